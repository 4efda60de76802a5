"""A value of the specification as one line of a form, and what typing there does."""

import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path as Folder
from typing import Any

from stripwright.base.document import parse_document
from stripwright.base.errors import InputError
from stripwright.base.node import as_node
from stripwright.spec.keys.component import OF_FILTERS, OWN_KEYS
from stripwright.spec.keys.job import FIELDS
from stripwright.spec.template import flow
from stripwright.substrates.keys import substrate_to_mapping
from stripwright.substrates.library import read_substrate, without_files
from stripwright.workbench.document.keys import Path, Values, at, plain
from stripwright.workbench.document.text import rewritten, text_of

OWN_FIGURES = "custom"  # in the place of a laminate's name
_BETWEEN = {"passband": " to ", "temperature": " to ", "max_size": " x "}
_NOT_THE_SHEET = ("copper", "mask", "finish", "above", "below", "etch")  # these stay on another laminate
_OF_A_CHANNEL = (
    "response",
    "passband",
    "center",
    "bandwidth",
    "reject",
    "order",
    "zeros",
    "topology",
    "options",
)


def shown(value: Any, path: Path) -> str:
    is_flat = isinstance(value, dict) and all(isinstance(each, str) for each in value.values())
    if path[-1] == "passband" and is_flat and value.keys() == {"from", "to"}:
        return f"{value['from']} to {value['to']}"
    if path[-2:-1] == ("reject",) and is_flat:
        if value.keys() >= {"from", "to"} and (unit := re.search(r" \w?Hz$", value["to"])):
            value = value | {"from": re.sub(rf"^([\d.]{{1,6}}){unit[0]}$", r"\1", value["from"])}
        where = (f"{key} {value[key]}" for key in sorted(value, key=lambda key: key == "to") if key != "by")
        return " ".join([value.get("by", ""), *where]).strip()
    if isinstance(value, list) and all(isinstance(each, str) for each in value):
        return _BETWEEN.get(path[-1], ", ").join(value)
    return flow(value) if isinstance(value, dict | list) else " ".join((value or "").splitlines())


def meant(key: str, value: Any) -> Any:
    """What the reader makes of a value of that key, or else the value itself."""
    with suppress(InputError):
        return FIELDS[key].kind.read(as_node(value), key)
    return value


def with_field(text: str, path: Path, typed: str, earlier: Iterable[str] = ()) -> str:
    """`earlier` are the texts that came before, the latest first."""
    values, value = text_of(text).values, _entered(typed)
    if (value or "") == shown(at(values, path), path) and not text_of(text).broken:
        return text
    changes: dict[Path, Any] = {path: value}
    if path == ("response",):
        changes = _for_response(values, value) | changes
    elif path == ("substrate", "base"):
        changes = _for_laminate(values, value, earlier)
    elif path[-1] == "passband":
        changes |= {(*path[:-1], key): None for key in ("center", "bandwidth")}
    elif path[0] == "channels" and path[2:] == ("response",) and not value:
        return without(text, path[:2])
    return rewritten(text, changes)


def without(text: str, path: Path) -> str:
    """An entry of a list goes altogether, and the rest move up."""
    source = text_of(text)
    if not isinstance(items := at(source.values, path[:-1]), list):
        return rewritten(text, {path: None})
    typed = at(source.typed, path[:-1])  # as they were spelt, unless their own key is spelt otherwise
    kept = [item for k, item in enumerate(typed if isinstance(typed, list) else items) if str(k) != path[-1]]
    return rewritten(text, {path[:-1]: kept or None})


def _entered(typed: str) -> Any:
    """What is in brackets is a list or a mapping, once it parses."""
    if typed.strip().startswith(("{", "[")):
        with suppress(InputError):
            return plain(parse_document(typed, "")) or None
    return typed.strip() or None


def _for_response(values: Values, response: Any) -> dict[Path, Any]:
    """A filter becomes the first channel of a multiplexer, and that channel a filter again."""
    was, becomes = (meant("response", each) == "multiplexer" for each in (values.get("response"), response))
    if becomes and not was and "channels" not in values:
        own = {key: values[key] for key in (*_OF_A_CHANNEL, "fixed") if values.get(key)}
        return {**{(key,): None for key in own if key != "response"}, ("channels",): [own] if own else None}
    if was and not becomes:
        channels = [each for each in at(values, ("channels",)) or () if isinstance(each, dict)]
        alike = [each for each in channels if meant("response", each.get("response")) == response]
        gone = {
            (key,): None for key in ("channels", "isolation", "topology", "options", "fixed") if key in values
        }
        return gone | {(key,): item for key, item in [*alike, *channels, {}][0].items()}
    # The keys of one kind would be refused in another.
    old, new = (
        OWN_KEYS.get(meant("response", each) or "", {}) for each in (values.get("response"), response)
    )
    stale = (
        ({*old, *OF_FILTERS * bool(new), "topology", "order", "options", "fixed"} - {*new})
        if old != new
        else set()
    )
    return {(key,): None for key in values if key in stale}


def _for_laminate(values: Values, name: Any, earlier: Iterable[str]) -> dict[Path, Any]:
    """Own figures are the last that were given, or else those of the laminate that is chosen now."""
    now = values["substrate"] if isinstance(values.get("substrate"), dict) else {}
    sheet = {"base": name}
    if name == OWN_FIGURES:
        given = (at(text_of(text).values, ("substrate",)) for text in earlier)
        own = (each for each in (now, *given) if isinstance(each, dict) and "er" in each)
        sheet = next((each for each in own if "base" not in each), {}) or _figures(now)
    kept = {key: now[key] for key in _NOT_THE_SHEET if key in now}
    return {("substrate", key): (sheet | kept).get(key) for key in (*sheet, *now)}


def _figures(substrate: Values) -> Values:
    with suppress(InputError), without_files():
        figures = plain(as_node(substrate_to_mapping(read_substrate(as_node(substrate), Folder()))))
        return {
            key: item for key, item in figures.items() if key not in ("name", "source") and item != "35 um"
        }
    return {"er": "3.66", "height": "0.508 mm", "loss_tangent": "0.0037"}
