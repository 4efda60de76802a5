"""The passband of a specification, in each of its forms."""

import math
import re
from dataclasses import replace

from stripwright.base import units
from stripwright.base.errors import InputError
from stripwright.base.fields import (
    Entries,
    Field,
    Kind,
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
from stripwright.synth.component import COMPONENTS

_NARROWEST = 1e-6  # of the centre frequency
_RANGE = re.compile(r"(?:from )?(.+?) ?(?:\bto\b|\.{2,}|(?<!e)-|~|;|, |(?<=hz),|(?<=hz) (?=\d)) ?(.+)")

FREQUENCY = quantity(units.parse_frequency, "2.45 GHz", ("1 Hz", "1 THz"))


EDGE_FIELDS = {
    "from": Field(FREQUENCY, "The lower edge.", "start, low, lower, min, f1"),
    "to": Field(FREQUENCY, "The upper edge.", "stop, end, high, upper, max, f2"),
}


def range_ends(text: str) -> list[str]:
    """The one frequency in `text`, or the two of a range. In `2.35-2.55 GHz` they share the unit."""
    found = _RANGE.fullmatch(plain(text).strip("()[] ")) if len(text) < 200 else None
    if not found:
        return [text]
    low, high = found.groups()
    unit = re.search(r"[a-z]+$", high)
    shares_unit = unit and re.fullmatch(r"[\d.,]{1,6}", low)
    return [f"{low} {unit[0]}" if unit and shares_unit else low, high]


def _read_passband(node: Node, key: str) -> tuple[float, ...]:
    if isinstance(node.value, dict):
        edges = read_fields(node, EDGE_FIELDS, key).values
        if len(edges) != 2:
            raise InputError(f"{label(node, key)}: needs both 'from' and 'to'.")
        return edges["from"], edges["to"]
    items = node.value if isinstance(node.value, list) else [node]
    if len(items) == 1 and len(parts := re.split(r"±|\+/?-", text_of(items[0], key))) == 2:
        middle, half = (FREQUENCY.read(replace(items[0], value=part), key) for part in parts)
        if half >= middle:
            raise InputError(f"{label(node, key)}: ± {hz(half)} reaches down to DC. Check the units.")
        return middle - half, middle + half
    if len(items) == 1:
        items = [replace(items[0], value=end) for end in range_ends(text_of(items[0], key))]
    return tuple(FREQUENCY.read(item, key) for item in items)


def _read_bandwidth(node: Node, key: str) -> tuple[float, float]:
    """The width in hertz and as a share of the centre. One of the two is zero."""
    text, what = text_of(node, key), label(node, key)
    if (share := units.parse_share(text, what)) is not None:
        return 0.0, share
    if re.fullmatch(r"\d{0,5}([.,]\d+)?", text):
        raise InputError(f"{what}: {quoted(text)} has no unit. Write it like 8 % or 200 MHz.")
    return FREQUENCY.read(node, key), 0.0


_EDGE_LIST = {"type": "array", "items": FREQUENCY.schema, "minItems": 1, "maxItems": 2}
PASSBAND = Kind(_read_passband, {"anyOf": [_EDGE_LIST, FREQUENCY.schema, mapping_schema(EDGE_FIELDS)]})
BANDWIDTH = Kind(_read_bandwidth, {"type": ["string", "number"], "examples": ["8 %", "200 MHz"]})


def decibels(example: str, low: str, high: str) -> Kind:
    return quantity(units.parse_decibels, example, (low, high))


def passband_from(entries: Entries) -> tuple[float, ...]:
    values, response = entries.values, entries.values["response"]
    wanted = 2 if response in ("bandpass", "bandstop", *COMPONENTS) else 1
    example = "'passband: [2.35 GHz, 2.55 GHz]'" if wanted == 2 else "'passband: 2.5 GHz'"
    key = next((key for key in ("bandwidth", "center") if key in values), "passband")
    if key != "passband" and "passband" in values:
        raise entries.error(key, "repeats what passband says. Give passband, or center with bandwidth.")
    if key != "passband" and wanted == 1:
        raise entries.error(key, f"does not describe a {response}. Give its one edge, as {example}.")
    if key not in values:
        raise entries.error(key, f"is missing. Add {example}.")
    edges = values["passband"] if key == "passband" else _around_centre(entries, key)
    read = ", ".join(hz(edge, 7) for edge in edges[:5]) or "none"
    if len(edges) != wanted:
        count = "two edges" if wanted == 2 else "one edge"
        comma = " A comma with no space after it marks decimals." * (len(edges) < wanted)
        raise entries.error(
            key, f"a {response} has {count}, but {len(edges)} read as: {read}. Write {example}.{comma}"
        )
    if wanted == 2 and edges[0] > edges[1]:
        raise entries.error(key, f"the edges {read} are reversed. Put the lower one first.")
    if wanted == 2 and edges[1] - edges[0] < _NARROWEST * edges[1]:
        raise entries.error(key, f"the edges {read} leave no band between them. Move them apart.")
    if wanted == 2 and edges[1] > 500 * edges[0]:
        raise entries.error(key, f"the edges {read} are over 500 to 1 apart. Check their units.")
    return edges


def _around_centre(entries: Entries, key: str) -> tuple[float, float]:
    if missing := {"center", "bandwidth"} - entries.values.keys():
        raise entries.error(key, f"needs {missing.pop()} too, as in 'center: 2.45 GHz' and 'bandwidth: 8 %'.")
    centre, (hertz, share) = entries.values["center"], entries.values["bandwidth"]
    half = float(f"{hertz + share * centre:.15g}") / 2
    if half >= centre:
        raise entries.error(
            key, f"{hz(2 * half)} is 200 % of the center or more. Check the units, or give passband."
        )
    middle = math.hypot(centre, half)  # so that the centre is the edges' geometric mean
    return middle - half, middle + half
