"""Copper of one's own, from shapely polygons."""

import cmath
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, get_args

import numpy as np
import shapely

from stripwright.api.arguments import number, points
from stripwright.base.errors import InputError
from stripwright.base.printing import place
from stripwright.layout.board.boxing import remade
from stripwright.layout.board.edges import as_points
from stripwright.layout.board.model import GRID, Artwork, Board, Chip, PartKind, Via
from stripwright.layout.board.polygons import islands, moved, xy
from stripwright.layout.parts.model import Fan
from stripwright.layout.readers.pcb.parts import chip_between
from stripwright.layout.readers.ports import port_at
from stripwright.substrates.model import Substrate
from stripwright.substrates.stack import Enclosure

Point = tuple[float, float]
_LARGEST, _LONGEST_PART = 1.0, 6e-3  # metres
_ON_END = 0.1e-3
_FACETS_A_TURN = 48
_LETTERS = {"capacitor": "C", "inductor": "L", "resistor": "R"}


@dataclass(frozen=True)
class Drawing:
    """Finished copper over a ground plane, in metres, with y up.

    `copper` is a shapely polygon or several, which may overlap. Each of `ports` is a point (x, y) at the
    square end of a line along x or y. Each of `vias` is (x, y, drill). Each of `parts` is a
    "capacitor", an "inductor" or a "resistor" across the gap at a point, as (x, y, kind, value in SI units).
    """

    copper: shapely.Geometry | Iterable[shapely.Geometry]
    ports: Sequence[Point]
    vias: Sequence[tuple[float, float, float]] = ()
    parts: Sequence[tuple[float, float, str, float]] = ()

    def __post_init__(self) -> None:
        for name in ("copper", "ports", "vias", "parts"):  # a generator can be read only once
            own = getattr(self, name)
            object.__setattr__(self, name, tuple(own) if isinstance(own, Iterable) else (own,))

    @staticmethod
    def line(path: Sequence[Point], width: float) -> shapely.Polygon:
        """A line through these points, with square ends. Each right angle gets the 50 % mitre."""
        corners = np.array(points(path))
        found = shapely.LineString(xy(corners)).buffer(width / 2, cap_style="flat", join_style="mitre")
        ways = np.diff(corners) / np.abs(np.diff(corners))
        for at, before, after in zip(corners[1:], ways, ways[1:], strict=False):
            if abs((after / before).real) < 1e-9:
                mitre = at + width / 2 * np.array([-before - after, before + after, 3 * (before - after)])
                found -= shapely.Polygon(xy(mitre)) & moved(
                    shapely.box(-1, -1, 1, 1), before * width / 2, at
                ).buffer(GRID / 10, join_style="mitre")
        return found

    @staticmethod
    def stub(at: Point, direction: float, length: float, width: float) -> shapely.Polygon:
        """A straight line from a point, in a `direction` in degrees from the x axis."""
        return moved(shapely.box(0, -width / 2, length, width / 2), _way(direction), points([at])[0])

    @staticmethod
    def bend(centre: Point, radius: float, start: float, stop: float, width: float) -> shapely.Polygon:
        """A curved line round a `centre`, from one direction in degrees to another."""
        count = math.ceil(abs(stop - start) / 360 * _FACETS_A_TURN)
        ways = np.array([*map(_way, np.linspace(start, stop, count + 1))])
        outer, inner = (xy(points([centre])[0] + (radius + side * width / 2) * ways) for side in (1, -1))
        is_ring = abs(stop - start) == 360
        return shapely.Polygon(outer, [inner]) if is_ring else shapely.Polygon([*outer, *inner[::-1]])

    @staticmethod
    def fan(at: Point, direction: float, length: float, width: float, angle: float = 60.0) -> shapely.Polygon:
        """A radial stub of that `angle`, which grows out of the end of a line so wide."""
        return shapely.Polygon(
            xy(Fan(points([at])[0], _way(direction), width, length, math.radians(angle)).corners)
        )


def _way(degrees: float) -> complex:
    """Exact along an axis."""
    return complex(np.round(cmath.rect(1, math.radians(degrees)), 15))


def artwork_of(drawing: Drawing) -> Artwork:
    shapes: Any = drawing.copper
    for own in shapes:
        if not isinstance(own, shapely.Polygon | shapely.MultiPolygon):
            raise InputError(
                f"a Drawing's copper is shapely polygons, and not a {type(own).__name__}. "
                "Drawing.line gives a line its width."
            )
        if not np.isfinite(shapely.get_coordinates(own)).all() or not own.is_valid:
            raise InputError(f"a polygon of the Drawing is not valid: {shapely.is_valid_reason(own)}.")
    if not any(own.area for own in shapes):
        raise InputError("the Drawing has no copper.")
    if (size := np.abs(shapely.total_bounds(shapes)).max()) > _LARGEST:
        raise InputError(
            f"the Drawing reaches {size:.3g} m from its origin. Give it in metres, such as 12e-3."
        )
    # Shapes that abut would part in rounding, so they are united on a finer grid first.
    copper = islands([shapely.union_all(shapes, grid_size=GRID / 1000).simplify(GRID)])
    vias = tuple(Via(points([own[:2]])[0], number(own[2], "a via's drill")) for own in _rows(drawing.vias, 3))
    for via in vias:
        if via.drill <= 0 or not shapely.intersects_xy(copper, via.at.real, via.at.imag).any():
            raise InputError(f"the via at {place(via.at)} needs copper round it, and a drill above 0.")
    return Artwork(copper, vias)


def _rows(given: Sequence[Any], count: int) -> Sequence[Any]:
    if not all(isinstance(own, Sequence | np.ndarray) and len(own) == count for own in given):
        raise InputError(
            "a Drawing's vias are a list of (x, y, drill), and its parts of (x, y, kind, value)."
        )
    return given


def board_of(drawing: Drawing, laminate: Substrate, enclosure: Enclosure | None = None) -> Board:
    artwork = artwork_of(drawing)
    ports = tuple(port_at(artwork, at, "the port at") for at in points(drawing.ports))
    for at, port in zip(points(drawing.ports), ports, strict=True):
        if abs(((at - port.at) / port.facing).real) > _ON_END or abs(at - port.at) > port.width / 2:
            raise InputError(f"the port at {place(at)} is not at the square end of a line along x or y.")
    if len(set(ports)) != len(ports) or not ports:
        raise InputError("a Drawing needs its ports, each at the end of a line of its own.")
    parts = tuple(_part(artwork, *own) for own in _rows(drawing.parts, 4))
    board = Board(artwork, laminate, ports, parts)
    return remade(board, None, enclosure) if enclosure else replace(board, substrate=laminate)


def _part(artwork: Artwork, x: float, y: float, kind: str, value: float) -> Chip:
    """Along whichever axis the gap is shorter."""
    (at,), copper, found = points([(x, y)]), shapely.MultiPolygon(artwork.copper), []
    if kind not in get_args(PartKind) or not 0 < number(value, f"the {kind}'s value") < math.inf:
        raise InputError(f"the part at {place(at)} must be a {' or '.join(_LETTERS)}, with a value above 0.")
    for way in (1, 1j):
        hits = [copper & shapely.LineString(xy([at, at + side * way * _LONGEST_PART])) for side in (-1, 1)]
        if all(hits) and not copper.intersects(shapely.Point(x, y)):
            one, other = (min(as_points(own).tolist(), key=lambda end: abs(end - at)) for own in hits)
            across = (
                shapely.LineString(
                    xy(end + inward * way * 1e-6 + 1j * way * _LONGEST_PART * np.array([-1, 1]))
                )
                for end, inward in ((one, -1), (other, 1))
            )
            lands = (min(shapely.get_parts(copper & own), key=shapely.Point(x, y).distance) for own in across)
            found.append((one, other, min(land.length for land in lands)))
    if not found:
        raise InputError(
            f"the {kind} at {place(at)} lies in no gap between two pieces of copper along x or y."
        )
    return chip_between(*min(found, key=lambda own: abs(own[1] - own[0])), _LETTERS[kind], value)


def connections(board: Board) -> tuple[object, ...]:
    """All that no change of a dimension may alter."""
    copper = board.artwork.copper
    places = [port.at for port in board.ports] + [via.at for via in board.artwork.vias]
    on = shapely.STRtree(copper).nearest(shapely.points(xy(places))).tolist()
    holes = sum(len(island.interiors) for island in copper)
    return len(copper), holes, [on.index(own) for own in on], [own.kind for own in board.chips]
