"""The keys under `options` and `fixed`."""

import re
from dataclasses import replace

from stripwright.base import units
from stripwright.base.dimensions import unit_of
from stripwright.base.errors import InputError
from stripwright.base.fields import (
    Field,
    Kind,
    choice,
    label,
    or_auto,
    pairs_of,
    quantity,
    read_fields,
    text_of,
    unit_from_key,
)
from stripwright.base.node import Node
from stripwright.base.spelling import quoted
from stripwright.layout.topologies.options import MOST_TURNS, Options, Stage
from stripwright.spec.keys.form import items_of
from stripwright.spec.keys.names import topology_names
from stripwright.synth.specification import MAX_ORDER

IMPEDANCE = quantity(units.parse_impedance, "50 ohm", ("1 ohm", "1000 ohm"))
_DIMENSION = quantity(units.parse_length, "2 mm", ("0.1 um", "1000 mm"), bare=False)
_YES_OR_NO = choice({"yes": "true, on", "no": "false, off"})
_BY_UNIT = {
    "mm": _DIMENSION,
    "pF": quantity(units.parse_capacitance, "1.5 pF", ("1 fF", "1000 nF"), bare=False),
    "ohm": quantity(units.parse_impedance, "100 ohm", ("1 ohm", "10000 ohm")),
    "nH": quantity(units.parse_inductance, "47 nH", ("0.1 nH", "1000 uH"), bare=False),
}


def _read_order(node: Node, key: str) -> int:
    order = units.parse_count(text_of(node, key), label(node, key))
    if order > MAX_ORDER:
        raise InputError(f"{label(node, key)}: {order} is above {MAX_ORDER}, the highest that is designed.")
    return order


def _read_stages(node: Node, key: str) -> tuple[Stage, ...]:
    """Each is a mapping, or its topology alone."""
    stages = []
    for item in items_of(node):
        item = replace(item, value={"topology": item}) if isinstance(item.value, str) else item
        values = read_fields(item, _STAGE_FIELDS, "a stage").values
        stages.append(Stage(values.get("topology"), values.get("order"), values.get("options", Options())))
    return tuple(stages)


def _count(least: int, most: int) -> Kind:
    numbers = choice({str(number): "" for number in range(least, most + 1)})
    schema = {"type": ["integer", "string"], "minimum": least, "maximum": most}
    return or_auto(Kind(lambda node, key: int(numbers.read(node, key)), schema))


ORDER = or_auto(Kind(_read_order, {"type": ["integer", "string"], "minimum": 1, "maximum": MAX_ORDER}))
TOPOLOGY = or_auto(
    Kind(lambda node, key: choice(topology_names()).read(node, key), {"anyOf": [{"type": "string"}]})
)
_STAGE_FIELDS = {
    "topology": Field(TOPOLOGY, "Of this stage."),
    "order": Field(ORDER, "Of this stage."),
    "options": Field(
        Kind(lambda node, key: Options(**read_fields(node, OPTION_FIELDS, key).values), {"type": "object"}),
        "Of this stage.",
    ),
}
OPTION_FIELDS: dict[str, Field] = {
    "z_high": Field(or_auto(IMPEDANCE), "Impedance of the narrow lines.", "Zh, Z hi, Z max, high impedance"),
    "z_low": Field(or_auto(IMPEDANCE), "Impedance of the wide lines.", "Zl, Z lo, Z min, low impedance"),
    "first": Field(
        or_auto(choice({"series": "series inductor", "shunt": "parallel, shunt capacitor"})),
        "The position of the first element.",
        "first element",
    ),
    "feed": Field(
        or_auto(choice({"tapped": "tap, tapped line", "coupled": "coupled line", "gap": "end gap"})),
        "How the end resonators meet the ports.",
    ),
    "resonator_angle": Field(
        or_auto(quantity(units.parse_angle, "45 deg", ("5 deg", "90 deg"))),
        "Electrical length of a comb line at the band's centre, or of a highpass stub at its edge.",
    ),
    "resonator_impedance": Field(or_auto(IMPEDANCE), "Impedance of the resonators.", "resonator Z"),
    "feed_length": Field(or_auto(_DIMENSION), "Length of each feed line."),
    "capacitor_package": Field(
        or_auto(choice({"0201": "201", "0402": "402", "0603": "603", "0805": "805", "1206": "3216"})),
        "Inch size code of the capacitors alone.",
        "package, capacitor size",
    ),
    "coils": Field(
        Kind(
            lambda node, key: tuple(text_of(own, key) for own in items_of(node)),
            {"type": ["array", "string"]},
        ),
        "The family of each coil from port 1, or one for all: such as 0805, air-5mm, T50-6 or printed.",
        "coil, inductors",
    ),
    "paired": Field(
        or_auto(Kind(lambda node, key: _YES_OR_NO.read(node, key) == "yes", {"type": ["boolean", "string"]})),
        "Whether each capacitor that sets a frequency is two in parallel.",
    ),
    "medium": Field(
        or_auto(choice({"microstrip": "pcb", "bars": "bar, rectangular bars"})),
        "Printed lines, or metal bars between two plates.",
    ),
    "plate_spacing": Field(or_auto(_DIMENSION), "Bars only: the distance between the ground plates."),
    "bar_thickness": Field(or_auto(_DIMENSION), "Bars only: their thickness."),
    "line_turns": Field(_count(0, MOST_TURNS), "U-turns in each long line. Default: as max_size needs."),
    "stub_turns": Field(_count(0, MOST_TURNS), "U-turns in each long stub. Default: as max_size needs."),
    "sides": Field(_count(1, 2), "Sides of the through line on which each resonator of a notch lies."),
    "stages": Field(
        Kind(_read_stages, {"type": ["array", "string"]}),
        "The filters of a cascade, from port 1: each a topology, or its topology, order and options.",
    ),
}


def fixed_by_name(node: Node, key: str = "fixed") -> dict[str, Node]:
    found: dict[str, Node] = {}
    for typed, value in pairs_of(node, key, "gap1: 0.2 mm").items():
        name, value = unit_from_key(typed, value)
        name = re.sub(r"[-_ ]+", "_", re.sub(r"[-_ ]+(?=\d)", "", name.strip().lower()))
        if not re.fullmatch(r"[a-z]\w{0,39}", name):
            raise value.error(f"{quoted(typed)} is not the name of a dimension, such as gap1 or c1.")
        if name in found:
            raise value.error(f"{quoted(name)} is given twice in {key}. Keep one.")
        found[name] = value
    return found


def read_fixed(node: Node, key: str) -> dict[str, float]:
    return {
        name: _BY_UNIT[unit_of(name)].read(value, name) for name, value in fixed_by_name(node, key).items()
    }
