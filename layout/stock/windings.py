"""Coils that are wound by hand, of enamelled copper: on a former that is then taken out, or on a toroid."""

import math
from typing import Any

from stripwright.base.constants import MU0
from stripwright.layout.board.impedance import SKIN_AT
from stripwright.layout.board.model import AsSold, Chip
from stripwright.layout.stock.family import Family, series_between

_RESISTIVITY, _HEAT_CONDUCTIVITY, _EXPANSION = 1.72e-8, 390.0, 17e-6  # of copper
_SURFACE_OHMS = math.sqrt(math.pi * SKIN_AT * MU0 * _RESISTIVITY)
_RISE, _SHED = 40.0, 840.0  # kelvins; and the W/m² that still air then takes, by Micrometals' rule
_LEADS = 6e-3
_CLOSEST, _FEWEST_IN_AIR, _FEWEST_ON_CORE = 1.4, 2, 6  # wire diameters from turn to turn, and turns
_WIRES = (1.25e-3, 1.0e-3, 0.8e-3, 0.63e-3, 0.5e-3, 0.4e-3, 0.315e-3)
_FILLED = 0.75  # of a core's inner rim; the rest keeps the winding's ends apart, and leaves room to adjust it


def turns_for(henry: float, radius: float, length: float) -> float:
    """Of one layer, by Wheeler (1928): within 1 % if it is longer than 0.8 radii."""
    return math.sqrt(henry * (length + 0.9 * radius) / (MU0 * math.pi * radius**2))


def _wire(length: float, diameter: float, crowding: float) -> dict[str, Any]:
    """`crowding` is the factor by which the neighbouring turns raise its resistance."""
    return {
        "ohm": _RESISTIVITY * length / (math.pi * diameter**2 / 4),
        "skin_ohm": crowding * _SURFACE_OHMS * length / (math.pi * diameter),
    }


def _mounted(name: str, span: float, wire: float, depth: float) -> dict[str, Any]:
    """It stands clear of the board, so its strip is a narrow one of about 100 Ω, whatever the board."""
    land = max(1.5e-3, wire + 1e-3)
    sizes = {
        "length": span,
        "width": min(max(depth / 2, 0.1e-3), 1e-3),
        "pad_length": land,
        "pad_width": land,
    }
    return {"at": 0j, "axis": "x", "farad": math.inf, "kind": "inductor", "package": name, **sizes}


def air_coils(name: str, sizes: list[float], tolerance: float, depth: float) -> Family:
    """Each has as many whole turns as fit between its lands when they are spread to give its value."""
    former, wire, span = (each * 1e-3 for each in sizes[:3])
    radius = (former + wire) / 2
    one_turn = 1 / turns_for(1.0, radius, span) ** 2

    def part(henry: float) -> Chip:
        turns = turns_for(henry, radius, span)
        whole = max(1, math.floor(turns + 1e-6))
        spread = (span + 0.9 * radius) * (whole / turns) ** 2 - 0.9 * radius
        length = turns * 2 * math.pi * radius + _LEADS
        by_leads = 8 * _HEAT_CONDUCTIVITY * math.pi * wire**2 / 4 * _RISE / length
        sold = AsSold(
            tolerance=tolerance,
            drift=_EXPANSION,
            watts=_SHED * math.pi * wire * length + by_leads,
            girth=former + 2 * wire,
            turns_area=turns * math.pi * radius**2,
            winding=f"{whole} turns of {wire * 1e3:g} mm wire on a {former * 1e3:g} mm former, "
            f"{max(spread, whole * wire) * 1e3:.1f} mm long",
        )
        # Medhurst (1947): about twice the straight wire's resistance, and 0.5 pF a centimetre of diameter.
        strays: dict[str, Any] = _wire(length, wire, 2.0) | {"shunt_farad": 0.5e-10 * 2 * radius}
        return Chip(**_mounted(name, span, wire, depth), **strays, henry=henry, sold=sold)

    def fits(henry: float) -> bool:
        whole = math.floor(turns_for(henry, radius, span))
        return whole >= _FEWEST_IN_AIR and turns_for(henry, radius, _CLOSEST * wire * whole) <= whole

    values = series_between("E24", one_turn, one_turn * (span / (_CLOSEST * wire)) ** 2)
    return Family(name, "inductor", tuple(filter(fits, values)), part, sizes[3] * 1e6)


def toroids(
    name: str, sizes: list[float], one_turn: float, mix: list[float], tolerance: float, depth: float
) -> Family:
    """It stands on its edge, with a land at each face."""
    (outer, inner, height), (eddy, drift, highest) = (each * 1e-3 for each in sizes), mix
    section, rim = (outer - inner) / 2 * height, outer - inner + 2 * height
    volume, surface = (math.pi * (outer + inner) / 2 * each for each in (section, rim))

    def most(wire: float) -> float:
        return _FILLED * math.pi * (inner - wire) / (1.1 * wire)

    def part(henry: float) -> Chip:
        turns = math.sqrt(henry / one_turn)
        wire = next((own for own in _WIRES if most(own) >= turns and own < inner / 8), _WIRES[-1])
        sold = AsSold(
            tolerance=tolerance,
            drift=drift * 1e-6,
            watts=_SHED * surface / 2,  # at full drive, hysteresis about doubles the small signal's loss
            girth=outer + 2 * _WIRES[0],
            turns_area=math.pi * ((outer + inner) / 4) ** 2,  # the winding is one turn round the axis too
            winding=f"{turns:.0f} turns of {wire * 1e3:g} mm wire on a {name} core",
        )
        strays: dict[str, Any] = _wire(turns * (rim + math.pi * wire) + _LEADS, wire, 1.5) | {
            "shunt_farad": 0.5e-10 * outer,
            "shunt_siemens": 2 * eddy * volume / (2 * math.pi * turns * section) ** 2,
        }
        return Chip(**_mounted(name, height + 1e-3, _WIRES[1], depth), **strays, henry=henry, sold=sold)

    counts = range(_FEWEST_ON_CORE, int(most(_WIRES[-1])) + 1)
    values = tuple(float(f"{one_turn * count**2:.3g}") for count in counts)
    return Family(name, "inductor", values, part, highest * 1e6)
