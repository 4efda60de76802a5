"""Locked dimensions, which are the specification's `fixed`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from stripwright.base.dimensions import UNITS, unit_of
from stripwright.base.errors import InputError
from stripwright.base.node import as_node
from stripwright.engine.design import BuiltFilter
from stripwright.spec.keys.options import read_fixed
from stripwright.spec.writer import options_to_mapping
from stripwright.workbench.document.fields import meant, shown
from stripwright.workbench.document.keys import Path, Values, at, plain
from stripwright.workbench.document.reading import Reading
from stripwright.workbench.document.text import rewritten, text_of

_MARK = "# goes with the locks"


@dataclass(frozen=True)
class Lock:
    typed: str  # less the usual unit
    value: float | None
    fault: str = ""


def in_units(name: str, value: float) -> float:
    """As finely as it is shown."""
    return round(value / UNITS[unit_of(name)], 4)


def _paths(values: Values) -> dict[str, Path]:
    """By the names that the design gives them. A channel may have its own."""
    channels = values["channels"] if isinstance(values.get("channels"), list) else []
    holders = {"": ("fixed",)} | {f"ch{k + 1}_": ("channels", str(k), "fixed") for k in range(len(channels))}
    return {
        prefix + name: (*holder, name)
        for prefix, holder in holders.items()
        if isinstance(held := at(values, holder), dict)
        for name in held
    }


def locks_in(values: Values) -> dict[str, Lock]:
    found = {}
    for name, path in _paths(values).items():
        text = shown(at(values, path), path)
        typed = text.removesuffix(f" {unit_of(name)}")
        try:
            (size,) = read_fixed(as_node({name: text}), "fixed").values()
            found[name] = Lock(typed, size)
        except InputError as error:
            found[name] = Lock(typed, None, str(error).removeprefix(f"{name}: "))
    return found


def is_same_structure(design: BuiltFilter, reading: Reading) -> bool:
    """Whether the design's dimensions are those that the specification's locks would name."""
    if not (job := reading.job):
        return True
    asked, own = options_to_mapping(job.options), options_to_mapping(design.layout.frame.options)
    return (
        [each.response for each in job.specification.filters or (job.specification,)]
        == [each.response for each in design.spec.filters or (design.spec,)]
        and job.topology in (None, design.topology)
        and job.specification.order in (None, design.order)
        and job.options.medium != "bars"
        and all(own.get(key, value) == value for key, value in asked.items() if key != "stages")
    )


def with_locks(text: str, design: BuiltFilter, typed: Mapping[str, str]) -> str:
    """A bare number is in the usual unit. The names hold for one structure, so that is written in too."""
    values = text_of(text).values
    paths = _paths(values)
    changes: dict[Path, Any] = {}
    for key, own in (("topology", design.topology), ("order", str(design.order))):
        if not design.spec.channels and (not values.get(key) or meant(key, values[key]) is None):
            changes[key,] = own
    for key, own in plain(as_node(options_to_mapping(design.layout.frame.options))).items():
        if at(values, ("options", key)) in (None, "auto"):
            changes["options", key] = own
    added = {path[0] for path in changes} - values.keys()
    for name, each in typed.items():
        has_unit = re.search(r"[^\d\s.,+\-−eE]", each)
        changes[paths.get(name, ("fixed", name))] = each.strip() + f" {unit_of(name)}" * (not has_unit)
    new = rewritten(text, changes)
    return re.sub(rf"(?m)^({'|'.join(added)}):.*$", rf"\g<0>  {_MARK}", new) if added else new


def unlocked(text: str, names: list[str] | None = None) -> str:
    """Without those locks, or without any."""
    paths = _paths(text_of(text).values)
    gone = dict.fromkeys(path for name, path in paths.items() if names is None or name in names)
    return with_structure_freed(rewritten(text, gone))


def with_structure_freed(text: str) -> str:
    """When the last lock has gone, so does what was written in for the locks."""
    marked = re.findall(rf"(?m)^(\w+):.*{_MARK}$", text)
    if not marked or _paths(text_of(text).values) or text_of(text).broken:
        return text
    return rewritten(adopted(text, *marked), {(key,): None for key in marked})


def adopted(text: str, *keys: str) -> str:
    """Those keys are the user's own from now on."""
    return re.sub(rf"(?m)^((?:{'|'.join(map(re.escape, keys))}):.*?) *{_MARK}$", r"\1", text)
