"""The keys of a mapping, declared once for reading, for messages and for the JSON Schema."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from stripwright.base.errors import InputError
from stripwright.base.node import Node
from stripwright.base.numerals import plain
from stripwright.base.spelling import choose, fold, quoted, spellings, suggestion
from stripwright.base.units import parse_count

FORMAT = 1
Schema = dict[str, Any]
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_UNIT_IN_KEY = re.compile(r"(?i)(.+?)[_ (\[]+(mm|um|µm|mils?|oz|[kmg]?hz|db|ohms?|deg|pf|nh)[)\]]?")
_BOUNDS = {
    "least": re.compile(r"^(?:>=?|≥|at least|min(?:imum|\.)?) ?|,? ?min(?:imum|\.)?$"),
    "most": re.compile(r"^(?:<=?|≤|at most|max(?:imum|\.)?) ?|,? ?max(?:imum|\.)?$"),
}


@dataclass(frozen=True)
class Kind:
    read: Callable[[Node, str], Any]  # takes the value and its key
    schema: Schema


@dataclass(frozen=True)
class Field:
    kind: Kind
    about: str
    aliases: str = ""  # separated by commas


@dataclass(frozen=True)
class Entries:
    """A mapping as read: its values under their proper keys, and where each stood."""

    whole: Node
    nodes: dict[str, Node] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)

    def error(self, key: str, message: str) -> InputError:
        return InputError(f"{label(self.nodes.get(key, self.whole), key)}: {message}")


def label(node: Node, key: str) -> str:
    """The start of a message about a value: "wifi.yaml, line 4: ripple", or "--ripple"."""
    if fold(node.place) == fold(key):
        return node.place
    return f"{node.place}: {key}" if node.place else key


def text_of(node: Node, key: str) -> str:
    if not isinstance(node.value, str):
        found = "nothing" if node.value is None else "a list" if isinstance(node.value, list) else "a mapping"
        raise InputError(f"{label(node, key)}: needs one value, but has {found}.")
    return node.value.strip()


def pairs_of(node: Node, key: str, example: str) -> dict[str, Node]:
    if isinstance(node.value, dict):
        return node.value
    found = quoted(node.value) if isinstance(node.value, str) else "a list" if node.value else "nothing"
    raise InputError(f"{label(node, key)}: needs keys with values, such as '{example}', but has {found}.")


def quantity(
    parse: Callable[[str, str], float], example: str, limits: tuple[str, str] | None = None, bare: bool = True
) -> Kind:
    """A number with its unit, between `limits`. With `bare`, the schema allows a JSON number."""

    def read(node: Node, key: str) -> float:
        text, what = text_of(node, key), label(node, key)
        value = parse(text, what)
        if limits and not parse(limits[0], what) <= value <= parse(limits[1], what):
            raise InputError(
                f"{what}: {quoted(text)} is outside {limits[0]} to {limits[1]}. A usual value is {example}."
            )
        return value

    return Kind(read, {"type": ["string", "number"] if bare else "string", "examples": [example]})


def bound(side: Literal["least", "most"], kind: Kind) -> Kind:
    """`kind` as a limit, which may be marked as in a data sheet: `≥ 15 dB`, `3 dB max`."""

    def read(node: Node, key: str) -> Any:
        text = text_of(node, key)
        marked = {name for name, mark in _BOUNDS.items() if mark.search(plain(text))}
        if marked - {side}:
            raise InputError(
                f"{label(node, key)}: {quoted(text)} points the wrong way. Give the {side} that is allowed."
            )
        return kind.read(replace(node, value=_BOUNDS[side].sub("", plain(text))) if marked else node, key)

    return Kind(read, kind.schema)


def choice(aliases: Mapping[str, str]) -> Kind:
    """One of the keys of `aliases`, whose values list other names for it."""
    names = {name: _listed(others) for name, others in aliases.items()}
    # The enumeration gives editors their completions; any other string may be an alias.
    schema = {"anyOf": [{"enum": list(names)}, {"type": "string"}]}
    return Kind(lambda node, key: choose(text_of(node, key), label(node, key), names), schema)


def or_auto(kind: Kind) -> Kind:
    """`kind`, or None for the word `auto`."""

    def read(node: Node, key: str) -> Any:
        is_auto = isinstance(node.value, str) and fold(node.value) in ("auto", "automatic", "any", "none")
        return None if is_auto else kind.read(node, key)

    return Kind(read, kind.schema)


def _read_format(node: Node, key: str) -> int:
    number = parse_count(text_of(node, key), label(node, key))
    if number > FORMAT:
        raise node.error(
            f"this file has format {number}, and this Stripwright reads format {FORMAT}. Upgrade Stripwright."
        )
    return number


def _read_name(node: Node, key: str) -> str:
    name = " ".join(unicodedata.normalize("NFC", text_of(node, key)).split())
    if not 0 < len(name) <= 255 or _UNPRINTABLE.search(name):
        raise InputError(f"{label(node, key)}: needs 1 to 255 characters, with no control character.")
    return name


def name_of_file(path: Path) -> str:
    """A file's stem, as a value that `NAME` accepts."""
    return " ".join(_UNPRINTABLE.sub("_", unicodedata.normalize("NFC", path.stem)).split())


NAME = Kind(_read_name, {"type": "string"})
# JSON can hold half of a surrogate pair, which no file that we write could.
TEXT = Kind(lambda node, key: text_of(node, key).encode(errors="replace").decode(), {"type": "string"})
FORMAT_FIELD = Field(Kind(_read_format, {"const": FORMAT}), "The version of this file format.")


def check_format(node: Node) -> None:
    """Refuse a newer file as such, before any key that is new in it can be called a mistake."""
    for key, value in node.value.items() if isinstance(node.value, dict) else ():
        if fold(key) == "format" and value.value is not None:
            _read_format(value, "format")


def unit_from_key(key: str, node: Node) -> tuple[str, Node]:
    """`height_mm: 0.5` as `height: 0.5 mm`."""
    found = _UNIT_IN_KEY.fullmatch(key.strip())
    if not found:
        return key, node

    def with_unit(item: Node) -> Node:
        return replace(item, value=f"{item.value} {found[2]}") if isinstance(item.value, str) else item

    if isinstance(node.value, list):
        return found[1], replace(node, value=[with_unit(item) for item in node.value])
    return found[1], with_unit(node)


def keyed(
    node: Node, fields: Mapping[str, Field], what: str, hints: Mapping[str, str] = {}
) -> dict[str, Node]:
    """The values of a mapping under their proper keys. A key with no value counts as left out.

    `hints` says where a folded key belongs that is not one of `fields`.
    """
    known = key_spellings(fields)
    found: dict[str, Node] = {}
    for typed, value in pairs_of(node, what, f"{next(iter(fields))}: ...").items():
        name, value = (typed, value) if fold(typed) in known else unit_from_key(typed, value)
        key = known.get(fold(name))
        if key is None:
            advice = hints.get(fold(name)) or suggestion(name, known)
            if ":" in typed:
                advice = "Put a space after the colon."
            raise value.error(f"{quoted(typed)} is not a key of {what}. {advice}")
        if key in found:
            also = f" (also at {found[key].place})" if found[key].place else ""
            raise value.error(f"'{key}' is given twice, here as {quoted(typed)}{also}. Keep one.")
        found[key] = value
    return {key: value for key, value in found.items() if value.value is not None}


def read_fields(node: Node, fields: Mapping[str, Field], what: str) -> Entries:
    return read_keyed(node, keyed(node, fields, what), fields)


def read_keyed(whole: Node, nodes: dict[str, Node], fields: Mapping[str, Field]) -> Entries:
    return Entries(whole, nodes, {key: fields[key].kind.read(node, key) for key, node in nodes.items()})


def key_spellings(fields: Mapping[str, Field]) -> dict[str, str]:
    return spellings({key: _listed(entry.aliases) for key, entry in fields.items()})


def mapping_schema(fields: Mapping[str, Field]) -> Schema:
    properties = {key: {"description": entry.about, **entry.kind.schema} for key, entry in fields.items()}
    return {"type": "object", "properties": properties, "additionalProperties": False}


def _listed(names: str) -> Iterable[str]:
    return [name for name in names.split(",") if name.strip()]
