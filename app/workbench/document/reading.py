"""What a specification's text asks for, or the key that is at fault."""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any
from urllib.parse import quote, unquote

from stripwright.base.errors import StripwrightError
from stripwright.base.node import Node
from stripwright.spec.job import Job
from stripwright.spec.reader import read_job
from stripwright.spec.writer import job_to_mapping
from stripwright.substrates.library import without_files
from stripwright.workbench.document.keys import Path, Values, is_key, proper
from stripwright.workbench.document.text import SOURCE, text_of

_PLACE = re.compile(r"⟦([^⟧]*)⟧(?:: )?")


@dataclass(frozen=True)
class Fault:
    path: Path  # empty if it lies in the YAML's syntax, or in no one key
    message: str


@dataclass(frozen=True)
class Reading:
    values: Values  # of all the entries that parse
    job: Job | None = None
    fault: Fault | None = None

    @cached_property
    def asked(self) -> Values | None:
        """The same for all texts that mean the same."""
        return job_to_mapping(self.job) if self.job else None


def dotted(path: Path) -> str:
    return ".".join(quote(step, safe="").replace(".", "%2E") for step in path)


def undotted(name: str) -> Path:
    return tuple(map(unquote, name.split("."))) if name else ()


@lru_cache(maxsize=32)
def reading_of(text: str) -> Reading:
    source = text_of(text)
    if source.fault:
        return Reading(source.values, fault=Fault((), source.fault.removeprefix(f"{SOURCE}, ")))
    try:
        with without_files():
            return Reading(source.values, read_job(_placed(source.typed, ())))
    except StripwrightError as error:
        return Reading(source.values, fault=_fault(str(error)))


def _placed(value: Any, path: Path) -> Node:
    """The reader starts each message with the place of the value, so each place is made its path."""
    if isinstance(value, dict):
        value = {key: _placed(item, (*path, proper(path, key, None)[0])) for key, item in value.items()}
    elif isinstance(value, list):
        value = [_placed(item, (*path, str(k))) for k, item in enumerate(value)]
    return Node(value, f"⟦{dotted(path)}⟧")


def _fault(message: str) -> Fault:
    place = _PLACE.match(message)
    path, rest = (undotted(place[1]), message[place.end() :]) if place else ((), message)
    named, _, after = rest.partition(": ")
    if named in path:
        rest = after
    elif is_key(path, named):
        path, rest = (*path, named), after
    return Fault(path, _PLACE.sub("", re.sub(r" \(also at ⟦[^⟧]*⟧\)", "", rest)))
