"""The rectilinear grid of an openEMS model."""

from itertools import pairwise

import numpy as np
import shapely

from stripwright.base.arrays import Floats
from stripwright.base.constants import C0
from stripwright.layout.board.edges import edges_of
from stripwright.layout.board.model import Board

_INSET = 1 / 3  # a grid line this many cells inside an edge cancels the method's edge bias
_CELLS_PER_WAVE = 30
FEED_CELLS = 20  # between the outer wall and a port's probes


def default_cell(board: Board) -> float:
    """A third of the least gap or feed width, and at most a fifth of the substrate's height."""
    copper, height = np.array(board.artwork.copper), board.substrate.height
    gaps = shapely.distance(copper[:, None], copper)
    narrowest = min(gaps[gaps > 0].min(initial=height), *(port.width for port in board.ports))
    return float(np.clip(narrowest / 3, height / 50, height / 5))


def _graded(fixed: list[float], low: float, high: float, fine: float, coarse: float) -> Floats:
    """Lines through `fixed`, `fine` apart beside them and growing to `coarse`."""
    groups: list[list[float]] = []
    for line in sorted(fixed):
        if groups and line - np.mean(groups[-1]) < 0.5 * fine:
            groups[-1].append(line)
        else:
            groups.append([line])
    stops = np.array([np.mean(group) for group in groups])
    lines = [low]
    for a, b in pairwise(sorted({low, high, *stops})):
        at = np.linspace(a, b, 1001)
        ends = stops[(stops >= a) & (stops <= b)]
        size = np.minimum(coarse, fine + 0.4 * np.abs(at[:, None] - ends).min(axis=1))
        count = np.concatenate([[0], np.cumsum(np.diff(at) * 2 / (size[1:] + size[:-1]))])
        lines += list(np.interp(np.linspace(0, count[-1], max(1, round(count[-1])) + 1), count, at)[1:])
    return np.array(lines)


def grid(board: Board, copper: tuple[shapely.Polygon, ...], stop: float, cell: float) -> list[Floats]:
    """Lines in x, y and z, with room for the feeds and for air round the board."""
    height = board.substrate.height
    coarse = max(cell, min(C0 / stop / board.substrate.er**0.5 / _CELLS_PER_WAVE, 25 * cell))
    margin, edges = max(10 * height, 5 * coarse), edges_of(copper)
    bounds = np.reshape(shapely.total_bounds(copper), (2, 2))
    mouth = (
        np.abs((edges.start + edges.end)[:, None] / 2 - [p.at for p in board.ports]).min(axis=1) < cell / 10
    )
    lines = []
    for axis, unit in enumerate((1, 1j)):
        fixed: list[float] = []
        for start, end, along in zip(
            *(v[~mouth] / unit for v in (edges.start, edges.end, edges.along)), strict=True
        ):
            if abs(along.real) < 1e-3:
                fixed += [start.real - np.sign(along.imag) * cell * d for d in (_INSET, _INSET - 1)]
            elif abs(along.imag) > 1e-3:
                first, last = np.sort([start.real, end.real]) / (1.5 * cell)
                fixed += list(1.5 * cell * np.arange(round(first), round(last) + 1))
        fixed += [(v.at / unit).real + d * v.drill for v in board.artwork.vias for d in (-0.45, 0, 0.45)]
        facing = [round((port.facing / unit).real) for port in board.ports]
        low, high = (
            bounds[end, axis] + way * (margin + FEED_CELLS * coarse * (way in facing))
            for end, way in enumerate((-1, 1))
        )
        lines.append(_graded(fixed or list(bounds[:, axis]), low, high, cell, coarse))
    return [
        *lines,
        _graded([height - cell, height, height + cell], 0, height + 2 * margin, cell, 1.5 * coarse),
    ]
