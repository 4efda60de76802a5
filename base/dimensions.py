"""A filter's named dimensions are in SI units, and their names tell which: `c1` is a capacitor, and so on."""

import re
from functools import cache

from stripwright.base.printing import mm, si

UNITS = {"mm": 1e-3, "pF": 1e-12, "nH": 1e-9, "ohm": 1.0}  # in which they are stored and typed


@cache
def unit_of(name: str) -> str:
    part = re.fullmatch(r"(?:\w+_)?([clr])\d*", name)
    return {"c": "pF", "l": "nH", "r": "ohm"}[part[1]] if part else "mm"


def is_length(name: str) -> bool:
    return unit_of(name) == "mm"


def dimension_text(name: str, value: float) -> str:
    return mm(value) if is_length(name) else si(value, {"pF": "F", "nH": "H", "ohm": "Ω"}[unit_of(name)])
