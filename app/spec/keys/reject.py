"""The rejection points of a specification, in each of their forms."""

import math
import re
from dataclasses import replace

from stripwright.base import units
from stripwright.base.errors import InputError
from stripwright.base.fields import (
    Field,
    Kind,
    bound,
    label,
    mapping_schema,
    quantity,
    read_fields,
    text_of,
)
from stripwright.base.node import Node
from stripwright.base.numerals import plain
from stripwright.base.printing import hz
from stripwright.base.spelling import quoted
from stripwright.spec.keys.band import FREQUENCY, range_ends
from stripwright.synth.specification import Rejection, Specification

_MAX_REJECTIONS = 100
_DECIBELS = r"(?:>=? ?|≥ ?|at least )?(?P<by>[-+]?[\d.,]+ ?dbc?)"
_PHRASES = (
    re.compile(rf"{_DECIBELS} ?(?:at|[@:=,])? ?(?P<where>.+)"),
    re.compile(rf"(?:at )?(?P<where>.+?) ?(?:by|[@:=, ]) ?{_DECIBELS}"),
    re.compile(r"(?P<where>.+?) ?[:=] ?(?P<by>[\d.,]+)"),
)


def _parse_start(text: str, what: str) -> float:
    return 0.0 if plain(text) == "dc" else units.parse_frequency(text, what, zero=True)


REJECTION_FIELDS = {
    "at": Field(FREQUENCY, "One frequency.", "f, freq, frequency"),
    "from": Field(quantity(_parse_start, "3 GHz", ("0", "1 THz")), "The start of a range.", "start"),
    "to": Field(FREQUENCY, "The end of a range.", "stop, end"),
    "above": Field(FREQUENCY, "Every frequency from this one up."),
    "below": Field(FREQUENCY, "Every frequency up to this one."),
    "by": Field(
        bound("least", quantity(units.parse_decibels, "30 dB", ("0.01 dB", "300 dB"))),
        "The least attenuation there.",
        "attenuation, rejection, dB",
    ),
}


def _from_phrase(node: Node, key: str) -> Node:
    """`30 dB at 2 GHz` or `3-4GHz:25dB` as the mapping that says the same."""
    text = text_of(node, key)
    found = next(filter(None, (phrase.fullmatch(plain(text[:200])) for phrase in _PHRASES)), None)
    if not found:
        raise InputError(
            f"{label(node, key)}: {quoted(text)} needs a frequency and an attenuation together. "
            "Write it like 2GHz:30dB, 3-4GHz:25dB or '40 dB above 5 GHz'."
        )
    if side := re.fullmatch(r"(above|below|>|<)=? ?(.+)", found["where"]):
        where = {"above" if side[1] in ("above", ">") else "below": side[2]}
    else:
        ends = range_ends(found["where"])
        where = dict(zip(["at"] if len(ends) == 1 else ["from", "to"], ends, strict=True))
    return replace(
        node, value={name: Node(text, node.place) for name, text in (where | {"by": found["by"]}).items()}
    )


def _read_rejection(node: Node, key: str) -> Rejection:
    mapping = _from_phrase(node, key) if isinstance(node.value, str) else node
    values = read_fields(mapping, REJECTION_FIELDS, key).values
    if "by" not in values:
        raise InputError(f"{label(node, key)}: needs an attenuation. Add 'by: 30 dB'.")
    if values.keys() - {"by"} not in ({"at"}, {"from", "to"}, {"above"}, {"below"}):
        raise InputError(f"{label(node, key)}: needs just one of 'at', 'from' with 'to', 'above' or 'below'.")
    start = next((values[name] for name in ("at", "from", "above") if name in values), 0.0)
    stop = next((values[name] for name in ("at", "to", "below") if name in values), math.inf)
    if start > stop:
        raise InputError(f"{label(node, key)}: from {hz(start, 7)} to {hz(stop, 7)} is reversed. Swap them.")
    return Rejection(start, stop, values["by"])


def _read_reject(node: Node, key: str) -> list[tuple[Rejection, Node]]:
    items = node.value if isinstance(node.value, list) else [node]
    if len(items) > _MAX_REJECTIONS:
        raise InputError(
            f"{label(node, key)}: has more than {_MAX_REJECTIONS} entries. Join them into ranges."
        )
    return [(_read_rejection(item, key), item) for item in items if item.value is not None]


_REJECTION = {"anyOf": [mapping_schema(REJECTION_FIELDS) | {"required": ["by"]}, {"type": "string"}]}
REJECT = Kind(_read_reject, {"anyOf": [{"type": "array", "items": _REJECTION}, _REJECTION]})


def check_outside_passband(rejection: Rejection, node: Node, specification: Specification) -> None:
    low, high = specification.passband[0], specification.passband[-1]
    below, above = rejection.stop < low, rejection.start > high
    between = low < rejection.start and rejection.stop < high
    is_outside, stopband = {
        "lowpass": (above, f"above {hz(high, 7)}"),
        "highpass": (below, f"below {hz(low, 7)}"),
        "bandpass": (below or above, f"below {hz(low, 7)} or above {hz(high, 7)}"),
        "bandstop": (between, f"between {hz(low, 7)} and {hz(high, 7)}"),
    }[specification.response]
    if not is_outside:
        where = " ".join(
            f"{key} {text}" for key, text in rejection_to_mapping(rejection).items() if key != "by"
        )
        raise InputError(
            f"{label(node, 'reject')}: {rejection.by:g} dB {where} is in the passband. "
            f"This {specification.response} can reject only {stopband}."
        )


def rejection_to_mapping(rejection: Rejection) -> dict[str, str]:
    if rejection.start == rejection.stop:
        where = {"at": rejection.start}
    elif math.isinf(rejection.stop):
        where = {"above": rejection.start}
    elif rejection.start == 0:
        where = {"below": rejection.stop}
    else:
        where = {"from": rejection.start, "to": rejection.stop}
    return {key: units.exact_frequency(f) for key, f in where.items()} | {
        "by": units.exact(rejection.by, "dB")
    }
