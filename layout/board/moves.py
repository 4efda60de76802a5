"""How far each side of some copper has moved."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial import KDTree

from stripwright.base.arrays import Complexes, Floats
from stripwright.layout.board.model import Artwork
from stripwright.layout.board.polygons import xy
from stripwright.layout.board.sides import Sides, sides_of

_STILL = 0.5e-6
_TURNED = 0.3  # between two normals, beyond which they are of different sides


@dataclass(frozen=True)
class Move:
    at: complex  # the middle of the side, as it is now
    along: complex  # from there to its end
    by: float  # outward

    @property
    def outward(self) -> complex:
        return -1j * self.along / abs(self.along)


def _middles(sides: Sides) -> tuple[Complexes, Complexes, Floats]:
    """With the normal there, and the length of straight copper."""
    edges, facing = sides.edges, sides.facing[sides.of_edge]
    order = np.argsort(-(sides.normals * facing.conj()).real - 1e-6 * edges.length, kind="stable")
    own = order[np.unique(sides.of_edge[order], return_index=True)[1]]
    at = np.where(sides.is_curve, (edges.start + edges.end)[own] / 2, sides.centre)
    return at, sides.normals[own], np.where(sides.is_curve, edges.length[own], sides.length)


def moves_between(before: Artwork, after: Artwork) -> list[Move]:
    """The largest first. The two have the same shape, and each side is paired with its like."""
    old, new = (_middles(sides_of(own.copper)) for own in (before, after))
    has_left = [
        KDTree(xy(other[0])).query(xy(own[0]))[0] > _STILL / 2 for own, other in ((old, new), (new, old))
    ]
    (then, faced, was), (now, facing, length) = (
        [own[left] for own in each] for each, left in zip((old, new), has_left, strict=True)
    )
    is_turned = np.abs(facing[:, None] ** 2 - faced**2) > 2 * _TURNED  # a short step may have turned over
    apart = np.abs(now[:, None] - then) ** 2 + (length[:, None] - was) ** 2
    own, its = linear_sum_assignment(apart + is_turned * apart.max(initial=0))
    is_alike = np.abs(facing[own] - faced[its]) < _TURNED
    own, its = own[is_alike], its[is_alike]
    by = ((now[own] - then[its]) / facing[own]).real
    found = map(Move, now[own].tolist(), (0.5j * facing * length)[own].tolist(), by.tolist())
    return sorted((each for each in found if abs(each.by) > _STILL), key=lambda each: -round(abs(each.by), 7))
