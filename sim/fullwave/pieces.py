"""Cuts copper into pieces, mostly rectangles, so that each can have a grid of its own."""

from itertools import pairwise

import numpy as np
import shapely

from stripwright.base.arrays import Floats
from stripwright.sim.fullwave.outline import coordinates, following, polygons, sides, upright

_SHARP = 0.5  # radians; a gentler turn is part of a curve, and no place for a cut
_AGAINST_Y, _BY_TURN = 0.15, 1e-6  # handicaps that decide between cuts of equal length, which are common
_LONG_STRIP = 3  # widths of plain strip that are worth a grid of their own
_BEYOND_PART = 0.6  # widths from a via or chip to the cut, by which its near field has faded
_ON_PIECE = 1 / 100  # of its width: a corner this near belongs to it


def _inner_corners(piece: shapely.Polygon, tolerance: float) -> np.ndarray:
    """Sharp re-entrant corners at the end of an edge that runs along an axis."""
    start, end, _ = sides([piece.simplify(tolerance / 4)])
    after = following(start, end)
    turn = np.angle((end - start)[after] / (end - start))
    straight = upright(start, end)
    return coordinates(end[(turn < -_SHARP) & (straight | straight[after])])


def split(copper: shapely.Geometry, tolerance: float) -> list[shapely.Polygon]:
    """Pieces without such corners, by making the shortest cut through one again and again."""
    waiting, done = polygons(copper), []
    while waiting:
        piece = waiting.pop()
        bounds = np.reshape(piece.bounds, (2, 2))
        corners = _inner_corners(piece, tolerance)
        cuts = [
            (axis, at)
            for axis in (0, 1)
            for at in np.unique(corners[:, axis])
            if bounds[0, axis] + tolerance / 2 < at < bounds[1, axis] - tolerance / 2
        ]
        if not cuts:
            done.append(piece)
            continue
        ends = np.tile(bounds, (len(cuts), 1, 1))
        for line, (axis, at) in zip(ends, cuts, strict=True):
            line[:, axis] = at
        lines = shapely.linestrings(ends)
        inside = shapely.length(piece & lines) - shapely.length(piece.boundary & lines)
        costs = inside * (1 + _AGAINST_Y * np.array(cuts)[:, 0]) + _BY_TURN * tolerance * np.arange(len(cuts))
        axis, at = cuts[int(np.argmin(costs))]
        for side in (0, 1):
            box = bounds + np.array([[-1], [1]])
            box[side, axis] = at
            waiting += polygons(piece & shapely.box(*box.ravel()))
    return done


def confine(piece: shapely.Polygon, parts: Floats, corners: Floats) -> list[shapely.Polygon]:
    """Cuts a long strip just beyond its vias and chip parts, so that their fine grid ends there."""
    bounds = np.reshape(piece.bounds, (2, 2))
    axis, width = int(np.ptp(bounds, axis=0).argmax()), np.ptp(bounds, axis=0).min()
    parts, corners = (
        at[shapely.dwithin(piece, shapely.points(at), reach), axis]
        for at, reach in ((parts, width), (corners, _ON_PIECE * width))
    )
    cuts = []
    for a, b in pairwise(np.unique([*parts, *corners, *bounds[:, axis]])):
        if b - a > _LONG_STRIP * width:
            cuts += [a + _BEYOND_PART * width] * bool((parts <= a).any())
            cuts += [b - _BEYOND_PART * width] * bool((parts >= b).any())
    if not cuts:
        return [piece]
    boxes = np.tile(bounds + np.array([[-1], [1]]), (len(cuts) + 1, 1, 1))
    boxes[1:, 0, axis] = boxes[:-1, 1, axis] = cuts
    return [part for box in boxes for part in polygons(piece & shapely.box(*box.ravel()))]
