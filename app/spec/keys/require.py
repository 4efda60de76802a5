"""Any further limit on an S-parameter, or on the ratio of two."""

import re

from stripwright.base import units
from stripwright.base.document import parse_document
from stripwright.base.errors import InputError
from stripwright.base.fields import TEXT, Field, Kind, label, mapping_schema, read_fields, text_of
from stripwright.base.node import Node
from stripwright.base.printing import hz
from stripwright.base.spelling import quoted
from stripwright.spec.keys.reject import REJECTION_FIELDS
from stripwright.synth.specification import Entry, Required

_MOST = 100
_EXAMPLE = "{of: S21, from: 2.4 GHz, to: 2.5 GHz, min: -2 dB}"
_ENTRY = r"S ?[(\[]? ?([1-9]) ?,? ?([1-9]) ?[)\]]?"
_BOUND = Kind(
    lambda node, key: units.parse_level_or_phase(text_of(node, key), label(node, key)),
    {"type": "string", "examples": ["-15 dB", "-90 deg"]},
)
_FIELDS = {
    "of": Field(TEXT, "Such as S21, or a ratio such as S31/S21.", "parameter"),
    **{key: REJECTION_FIELDS[key] for key in ("at", "from", "to")},
    "min": Field(_BOUND, "The least, in dB or in degrees.", "least, minimum"),
    "max": Field(_BOUND, "The most, in dB or in degrees.", "most, maximum"),
}


def _read_one(node: Node, key: str) -> Required:
    what = label(node, key)
    if isinstance(node.value, str) and ":" in node.value:  # as a flag gives it
        node = parse_document("{" + node.value.strip().strip("{}") + "}", node.place or key, lines=False)
    if not isinstance(node.value, dict):
        raise InputError(f"{what}: needs keys with values. Write it like {_EXAMPLE}.")
    values = read_fields(node, _FIELDS, key).values
    if not (found := re.fullmatch(rf"(?i){_ENTRY}(?: ?/ ?{_ENTRY})?", values.get("of", ""))):
        given = f"{quoted(values['of'])} is no S-parameter" if "of" in values else "`of` is missing"
        raise InputError(f"{what}: {given}. Write 'of: S21', or a ratio such as 'of: S31/S21'.")
    if values.keys() & {"at", "from", "to"} not in ({"at"}, {"from", "to"}):
        raise InputError(f"{what}: needs either 'at', or 'from' with 'to'.")
    start, stop = (values[end if end in values else "at"] for end in ("from", "to"))
    if start > stop:
        raise InputError(f"{what}: from {hz(start, 7)} to {hz(stop, 7)} is reversed. Swap them.")
    bounds = [values[side] for side in ("min", "max") if side in values]
    if len({is_phase for _, is_phase in bounds}) != 1:
        raise InputError(f"{what}: needs 'min', 'max' or both, in dB or else in degrees.")
    least, most = (values[side][0] if side in values else None for side in ("min", "max"))
    ports = [int(digit) - 1 for digit in found.groups() if digit]
    over: Entry | None = (ports[2], ports[3]) if ports[2:] else None
    asked = Required((ports[0], ports[1]), over, start, stop, least, most, bounds[0][1])
    if fault := _fault_of(asked):
        raise InputError(f"{what}: {fault}")
    return asked


def _fault_of(asked: Required) -> str | None:
    least, most = asked.least, asked.most
    if least is not None and most is not None and least >= most:
        return "'min' must be under 'max'. Swap them; a phase may go past 180 degrees, as from 175 to 185."
    if asked.entry == asked.over:
        return f"{asked.name} is always 1. Divide by another entry."
    if asked.is_phase:
        is_bounded = least is not None and most is not None and most - least < 360
        return None if is_bounded else "a phase needs both 'min' and 'max', less than 360 degrees apart."
    given = [each for each in (least, most) if each is not None]
    if not asked.over and max(given) >= 0:
        return (
            f"{asked.name} of a passive circuit is under 0 dB. Give it as an analyser shows it, "
            f"such as {-max(given) or -1:g} dB."
        )
    return "that is beyond 300 dB. Check the figure." if max(map(abs, given)) > 300 else None


def _read_require(node: Node, key: str) -> tuple[Required, ...]:
    items = node.value if isinstance(node.value, list) else [node]
    if len(items) > _MOST:
        raise InputError(f"{label(node, key)}: has more than {_MOST} entries. Join them into ranges.")
    return tuple(_read_one(item, key) for item in items if item.value is not None)


_SCHEMA = mapping_schema(_FIELDS) | {"required": ["of"]}
REQUIRE = Kind(_read_require, {"anyOf": [{"type": "array", "items": _SCHEMA}, _SCHEMA]})


def required_to_mapping(asked: Required) -> dict[str, str]:
    ends = {"at": asked.start} if asked.start == asked.stop else {"from": asked.start, "to": asked.stop}
    unit, bounds = "deg" if asked.is_phase else "dB", {"min": asked.least, "max": asked.most}
    return {
        "of": asked.name,
        **{key: units.exact_frequency(f) for key, f in ends.items()},
        **{key: units.exact(value, unit) for key, value in bounds.items() if value is not None},
    }
