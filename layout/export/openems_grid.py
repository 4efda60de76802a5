"""The rectilinear grid of an openEMS model."""

from itertools import pairwise

import numpy as np
import shapely

from stripwright.base.arrays import Floats
from stripwright.base.constants import C0
from stripwright.layout.board.edges import edges_of
from stripwright.layout.board.model import Board
from stripwright.layout.board.rules import measure
from stripwright.layout.export.openems_stack import levels
from stripwright.layout.lines.images import wave_er

_INSET = 1 / 3  # a grid line this many cells inside an edge cancels the method's edge bias
_CELLS_PER_WAVE = 30
FEED_CELLS = 20  # between the outer wall and a port's probes


def default_cell(board: Board) -> float:
    """A third of the least gap or width, and at most a fifth of the substrate's height."""
    least, height = measure(board.artwork), board.substrate.stack.nearest_ground
    narrowest = min((own.size for own in (least.width, least.gap) if own), default=height)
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
    stack = board.substrate.stack
    height = stack.depth
    coarse = max(cell, min(C0 / stop / wave_er(stack) ** 0.5 / _CELLS_PER_WAVE, 25 * cell))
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
        walls = board.walls[axis::2] if board.walls else None
        low, high = (
            walls[end]
            if walls and way not in facing
            else bounds[end, axis] + way * (margin + FEED_CELLS * coarse * (way in facing))
            for end, way in enumerate((-1, 1))
        )
        fixed = [at for at in [*fixed, *(walls or ())] if low + cell / 2 < at < high - cell / 2]
        lines.append(_graded(fixed or list(bounds[:, axis]), low, high, cell, coarse))
    faces = [upper for _, _, upper in levels(board.substrate)]
    top = faces[-1] + 2 * margin * (not stack.closed)
    faces = [height - cell, height, height + cell, *(z for z in faces if abs(z - height) > 1.5 * cell)]
    return [*lines, _graded([z for z in faces if z < top - cell / 2], 0, top, cell, 1.5 * coarse)]
