"""Fabrication rules, measured on the finished polygons."""

from dataclasses import dataclass
from typing import Literal

import shapely

from stripwright.base.printing import mm, place
from stripwright.layout.board.model import GRID, Artwork
from stripwright.layout.board.necks import Neck, narrowest, necks
from stripwright.substrates.model import Fab

Rule = Literal["width", "gap", "drill", "annular ring"]

# Copper drawn at the limit must pass on our grid, and also once it is saved in inches to six places.
_SLACK = 50 * GRID


@dataclass(frozen=True)
class Measurements:
    """The least of each kind, with its `size` and `place`; None where the artwork has none."""

    width: Neck | None
    gap: Neck | None
    drill: Neck | None
    annular_ring: Neck | None


@dataclass(frozen=True)
class Violation:
    rule: Rule
    size: float
    limit: float
    place: complex

    def __str__(self) -> str:
        size = mm(self.size) if mm(self.size) != mm(self.limit) else f"{self.size * 1e3:.5f} mm"
        return f"{self.rule} of {size} at {place(self.place)} is under the limit of {mm(self.limit)}"


def measure(artwork: Artwork) -> Measurements:
    copper = _undrilled(artwork)
    return Measurements(
        width=narrowest(copper, inside=True),
        gap=narrowest(copper, inside=False),
        drill=min(_drills(artwork), key=lambda drill: drill.size, default=None),
        annular_ring=min(_rings(artwork, copper), key=lambda ring: ring.size, default=None),
    )


def violations(artwork: Artwork, fab: Fab) -> tuple[Violation, ...]:
    """Every miss, by rule. One narrow track or gap is one miss, however long or curved it is."""
    copper = _undrilled(artwork)
    rules: list[tuple[Rule, float, list[Neck]]] = [
        ("width", fab.min_width, necks(copper, fab.min_width - _SLACK, inside=True)),
        ("gap", fab.min_gap, necks(copper, fab.min_gap - _SLACK, inside=False)),
        ("drill", fab.min_drill, _drills(artwork)),
        ("annular ring", fab.annular_ring, _rings(artwork, copper)),
    ]
    return tuple(
        Violation(rule, found.size, limit, found.place)
        for rule, limit, candidates in rules
        for found in candidates
        if found.size < limit - _SLACK
    )


def _undrilled(artwork: Artwork) -> list[shapely.Polygon]:
    """The copper without the openings that some programs draw where the drill will go."""
    if not artwork.vias or not any(island.interiors for island in artwork.copper):
        return list(artwork.copper)
    holes = shapely.union_all(
        [shapely.Point(via.at.real, via.at.imag).buffer(0.505 * via.drill) for via in artwork.vias]
    )
    shapely.prepare(holes)
    return [
        shapely.Polygon(island.exterior, [ring for ring in island.interiors if not holes.covers(ring)])
        for island in artwork.copper
    ]


def _drills(artwork: Artwork) -> list[Neck]:
    return [Neck(via.drill, via.at) for via in artwork.vias]


def _rings(artwork: Artwork, copper: list[shapely.Polygon]) -> list[Neck]:
    """A hole that breaks out of the copper, or misses it, has a ring of zero."""
    if not artwork.vias:
        return []
    metal = shapely.MultiPolygon(copper)
    shapely.prepare(metal)
    boundary = metal.boundary
    rings = []
    for via in artwork.vias:
        centre = shapely.Point(via.at.real, via.at.imag)
        reach = boundary.distance(centre) if metal.contains(centre) else 0.0
        rings.append(Neck(max(0.0, reach - via.drill / 2), via.at))
    return rings
