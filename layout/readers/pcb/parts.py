"""Chip parts as the solver takes them: a strip with R, L and C in series."""

import re
from dataclasses import replace

import numpy as np
import shapely

from stripwright.layout.board.chip_file import chip_in
from stripwright.layout.board.chips import PACKAGES
from stripwright.layout.board.model import Chip, PartKind
from stripwright.layout.readers.pcb.model import Component, TwoPadPart

_VALUE = re.compile(r"(\d*(?:[.,]\d+)?) ?([fpnuµμmrk]?)(\d*) ?(?:f|h|r|ohms?|ω)?(?![a-z0-9.])", re.IGNORECASE)
_PREFIXES = {
    "f": 1e-15,
    "p": 1e-12,
    "n": 1e-9,
    "u": 1e-6,
    "µ": 1e-6,
    "μ": 1e-6,
    "m": 1e-3,
    "r": 1.0,
    "k": 1e3,
}
_CONNECTOR = re.compile(r"(?<![a-z])(sma|smp|u\.?fl)(?![a-z])|coax|mmcx|bnc|2\.92|connector", re.IGNORECASE)
_BEYOND_PADS = 1.2
_KINDS: dict[str, PartKind] = {"C": "capacitor", "L": "inductor", "R": "resistor"}
_INDUCTOR_OHMS, _AS_PRINTED = 0.5, 1e-3


def value_of(kind: str, text: str) -> float | None:
    """From `1.5 pF`, `1p5`, `4n7` or `0R`. Only a resistor may be a bare number."""
    found = _VALUE.match(text.strip())
    if (
        not found
        or not found[1] + found[3]
        or (not found[2] and kind != "R")
        or (found[3] and not found[1].isdigit())
    ):
        return None
    number = float(found[1].replace(",", ".") + f".{found[3]}" * bool(found[3]))
    return number * (1e6 if found[2] == "M" else _PREFIXES.get(found[2].lower(), 1.0))


def kind_and_value(name: str, text: str) -> tuple[str, float] | None:
    """C, L or R by the value's unit, or else by the first letter of the part's reference."""
    unit = re.match(
        r"[\d.,]+ ?(?:[pnuµμm]?(f|h)|[km]?(r|ohm|ω))(?![a-z])|(short)", text.strip(), re.IGNORECASE
    )
    lettered = re.fullmatch(r"([CLR])\d+\w?", name.rpartition(" ")[2].upper())
    if unit and unit[3]:
        return "R", 0.0
    kind = {"f": "C", "h": "L"}.get((unit[1] or "").lower(), "R") if unit else lettered[1] if lettered else ""
    value = value_of(kind, text) if kind else None
    return None if value is None or (kind == "C" and not value) else (kind, value)


def is_connector(part: Component) -> bool:
    """SMA is also a diode's package."""
    return bool(
        re.fullmatch(r"(J|P|X|CN)\d+", part.reference)
        or (_CONNECTOR.search(part.kind) and not re.fullmatch(r"D\d+", part.reference))
    )


def is_printed(part: Component) -> bool:
    """It has far more copper than pads, or pads that touch, so nothing is soldered across them."""
    for layer, copper in part.copper.items():
        pads = [pad for pad in part.pads if layer in pad.layers]
        is_joined = len(pads) == 2 and len(shapely.get_parts(copper)) == 1
        if is_joined or copper.area > _BEYOND_PADS * sum(pad.shape.area for pad in pads):
            return True
    return part.is_copper


def chip_on(part: Component, value: str, model: str = "") -> TwoPadPart | None:
    """If it is soldered on two surface pads."""
    if is_connector(part) or is_printed(part) or len(part.pads) != 2:
        return None
    if part.pads[0].layers != part.pads[1].layers or len(part.pads[0].layers) > 1:
        return None
    ends, width = span_between(*(pad.shape for pad in part.pads))
    return TwoPadPart(part.reference, value, ends, width, part.pads[0].layers[0], part.is_fitted, model)


def span_between(one: shapely.Geometry, other: shapely.Geometry) -> tuple[tuple[complex, complex], float]:
    """The middles of two lands' inner edges, and their width."""
    a, b = (complex(*land.centroid.coords[0]) for land in (one, other))
    way = (b - a) / abs(b - a) if a != b else 1
    first, second = (shapely.get_coordinates(land) @ (1, 1j) for land in (one, other))
    ends = a + way * ((first - a) / way).real.max(), a + way * ((second - a) / way).real.min()
    return ends, float(min(np.ptp((each / way).imag) for each in (first, second)))


def chip_between(
    one: complex, other: complex, width: float, kind: str, value: float, model: str = ""
) -> Chip:
    """`kind` is C, L or R. With no `model` of that kind, it has the strays of the nearest usual package."""
    span = abs(other - one)
    package = min(PACKAGES.values(), key=lambda each: abs(each.width - width) + abs(each.span - span))
    farad, henry, ohm = {
        "C": (value, package.henry, package.ohm),
        "L": (np.inf, value, _INDUCTOR_OHMS),
        "R": (np.inf, package.henry, value),
    }[kind]
    is_along_x = abs((other - one).real) > abs((other - one).imag)
    middle = complex(round((one + other).real / 2, 9), round((one + other).imag / 2, 9))
    if model and (stated := chip_in(model)).kind == _KINDS[kind]:
        stated = stated if abs(stated.value - value) <= _AS_PRINTED * value else stated.with_value(value)
        return replace(stated, at=middle, axis="x" if is_along_x else "y", length=round(span, 9))
    return Chip(
        middle,
        "x" if is_along_x else "y",
        round(span, 9),
        min(round(width, 9), package.width),
        farad,
        henry,
        ohm,
        package.name,
        package.land,
        _KINDS[kind],
    )
