"""A part as JSON, in a board file or wherever else its whole model is kept."""

import json
import math
from dataclasses import replace
from typing import Any

from stripwright.base.errors import InputError
from stripwright.layout.board.entry import LARGEST_MM, MM, Entry, in_mm, short
from stripwright.layout.board.model import AsSold, Chip, PartKind

# Each optional number's field, and its unit in SI.
_STRAYS = {
    "pad_width": ("pad_width", MM),
    "skin_ohm": ("skin_ohm", 1.0),
    "shunt_pF": ("shunt_farad", 1e-12),
    "shunt_mS": ("shunt_siemens", 1e-3),
}
_SOLD = {
    "tolerance_percent": ("tolerance", 0.01),
    "drift_ppm": ("drift", 1e-6),
    "volts": ("volts", 1.0),
    "amps": ("amps", 1.0),
    "watts": ("watts", 1.0),
    "girth": ("girth", MM),
    "turns_area_mm2": ("turns_area", MM**2),
}
_TEXTS = {"part_number": "number", "winding": "winding"}
_KEYS = " ".join(["x y axis length width nH ohm package pad_length", *_STRAYS, *_SOLD, *_TEXTS])


def chip_to_json(chip: Chip) -> dict[str, Any]:
    optional = {
        key: short(getattr(holder, field) / unit)
        for holder, keys in ((chip, _STRAYS), (chip.sold, _SOLD))
        for key, (field, unit) in keys.items()
    } | {key: getattr(chip.sold, field) for key, field in _TEXTS.items()}
    return {
        "x": in_mm(chip.at.real),
        "y": in_mm(chip.at.imag),
        "axis": chip.axis,
        "length": in_mm(chip.length),
        "width": in_mm(chip.width),
        **({"pF": short(chip.farad * 1e12)} if chip.kind == "capacitor" else {}),
        "nH": short(chip.henry * 1e9),
        "ohm": short(chip.ohm),
        "package": chip.package,
        "pad_length": in_mm(chip.pad_length),
        **{key: value for key, value in optional.items() if value},
    }


def chip_keys(kind: PartKind) -> str:
    return _KEYS + " pF" * (kind == "capacitor")


def chip_from_json(entry: Entry, kind: PartKind) -> Chip:
    def numbers(keys: dict[str, tuple[str, float]]) -> dict[str, Any]:
        return {field: entry.number(key, 0, 1e9, default=0.0) * unit for key, (field, unit) in keys.items()}

    texts: dict[str, Any] = {field: entry.text(key, "") for key, field in _TEXTS.items()}
    return Chip(
        at=entry.point(),
        axis=entry.choice("axis", "x", "y"),
        length=entry.length("length"),
        width=entry.length("width"),
        farad=entry.number("pF", 1e-6, 1e12) * 1e-12 if kind == "capacitor" else math.inf,
        henry=entry.number("nH", 0, 1e6, default=None if kind == "inductor" else 0.0) * 1e-9,
        ohm=entry.number("ohm", 0, 1e9, default=None if kind == "resistor" else 0.0),
        package=entry.text("package", ""),
        pad_length=entry.number("pad_length", 0, LARGEST_MM, default=0.0) * MM,
        kind=kind,
        sold=AsSold(**numbers(_SOLD), **texts),
        **numbers(_STRAYS),
    )


def chip_text(chip: Chip) -> str:
    """On one line, without its place."""
    own = chip_to_json(replace(chip, at=0j, axis="x"))
    return json.dumps({chip.kind: {key: own[key] for key in own if key not in ("x", "y", "axis")}})


def chip_in(text: str) -> Chip:
    try:
        ((kind, given),) = json.loads(text).items()
        entry = Entry({"x": 0, "y": 0, "axis": "x"} | given | {"kind": kind}, "part")
    except (ValueError, TypeError, AttributeError, RecursionError):
        raise InputError("this is not a part as Stripwright wrote it. Restore it, or remove it.") from None
    kind = entry.choice("kind", "capacitor", "inductor", "resistor")
    return chip_from_json(entry.only(chip_keys(kind) + " kind"), kind)
