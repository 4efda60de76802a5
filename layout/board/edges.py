"""The boundary of copper as arrays of directed edges. Edge k starts at vertex k."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from stripwright.base.arrays import Complexes, Floats, Integers
from stripwright.layout.board.model import GRID


@dataclass(frozen=True)
class Edges:
    start: Complexes
    end: Complexes
    along: Complexes  # of unit length
    length: Floats
    turn: Floats  # radians to the left, at the start
    before: Integers
    after: Integers
    ring: Integers
    island: Integers
    travelled: Floats  # to the start; only differences within a ring have meaning
    perimeter: Floats  # of the edge's ring


def as_points(geometry: shapely.Geometry) -> Complexes:
    return shapely.get_coordinates(geometry) @ np.array([1, 1j])


def segments(start: Complexes, end: Complexes) -> NDArray[np.object_]:
    ends = np.stack([start, end], axis=-1)
    return shapely.linestrings(ends.real, ends.imag)


def connected(count: int, links: Iterable[Sequence[int]]) -> list[list[int]]:
    """The numbers below `count`, grouped by `links`. (SciPy has this, but is slow to import.)"""
    parent = list(range(count))

    def root(k: int) -> int:
        while parent[k] != k:
            parent[k] = parent[parent[k]]
            k = parent[k]
        return k

    for a, b in links:
        parent[root(a)] = root(b)
    groups: dict[int, list[int]] = {}
    for k in range(count):
        groups.setdefault(root(k), []).append(k)
    return list(groups.values())


def edges_of(
    copper: Sequence[shapely.Polygon], copper_on_left: bool = True, straight: float = 2 * GRID
) -> Edges:
    """Vertices within `straight` of a straight line are dropped, so that each side is one edge."""
    islands = shapely.orient_polygons(
        shapely.simplify(list(copper), straight), exterior_cw=not copper_on_left
    )
    rings, island = shapely.get_rings(islands, return_index=True)
    xy, ring = shapely.get_coordinates(rings, return_index=True)
    points = xy @ np.array([1, 1j])
    real = (np.diff(ring) == 0) & (np.diff(points) != 0)
    start, end, ring = points[:-1][real], points[1:][real], ring[:-1][real]
    count = np.bincount(ring)
    first = (np.cumsum(count) - count)[ring]
    place = np.arange(len(ring)) - first
    before, after = first + (place - 1) % count[ring], first + (place + 1) % count[ring]
    length = abs(end - start)
    along = (end - start) / length
    return Edges(
        start=start,
        end=end,
        along=along,
        length=length,
        turn=np.angle(along / along[before]),
        before=before,
        after=after,
        ring=ring,
        island=island[ring],
        travelled=np.cumsum(length) - length,
        perimeter=np.bincount(ring, length)[ring],
    )
