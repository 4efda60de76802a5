"""Cells, which hold charge, and the faces between them, which carry current."""

from dataclasses import dataclass, fields, replace

import numpy as np
import shapely

from stripwright.base.arrays import Floats, Integers
from stripwright.sim.fullwave.outline import coordinates, polygons, sides
from stripwright.sim.fullwave.symmetry import Symmetry

# Charge crowds at an edge. Cells of even charge act as if the edge lay this many cells further in.
EDGE_BIAS = 0.13
# The same for the current in cells that an edge cuts, in units of the root of their area: at a shallow angle,
# and more at 45°. With `_CUT_GAIN` in edge_cells.py, these make a long strip the same at any angle.
_SLANT_BIAS, _DIAGONAL_BIAS = 0.06, 0.074
WALL_BIAS = 0.05  # two sheets lack side walls, which are worth this many thicknesses of width
SAME_LINE = 2e-10  # metres: a fifth of the grid on which every vertex lies
_SHORTEST_SIDE = 50 * SAME_LINE  # a slanted edge through a grid point leaves shorter ones, of no real length
_NEXT_LINE, _LEAST_OVERLAP = 10 * SAME_LINE, 20 * SAME_LINE  # each above the rounding of the one before
_SLIVER = 2e-3  # of a grid cell; a smaller piece holds no charge to speak of, and spoils the conditioning
_RECTANGULAR = 1 - 1e-9  # the share of its bounding box that a rectangle fills, after rounding


@dataclass(frozen=True)
class Faces:
    """Current flows from `cells[:, 0]` to `cells[:, 1]`. Indices past the last cell are its images,
    and the one past those is the box's wall.
    """

    cells: Integers
    middle: Floats
    extent: Floats  # in x and y; one is zero

    def round_cells(self, centres: Floats) -> tuple[Integers, Integers, Floats]:
        """Each cell with each of its faces, and the outward normal there, which is as long as the face."""
        cell, face = self.cells.ravel(), np.repeat(np.arange(len(self.cells)), 2)
        cell, face = cell[cell < len(centres)], face[cell < len(centres)]
        return cell, face, np.sign(self.middle[face] - centres[cell]) * self.extent[face, ::-1]


@dataclass(frozen=True)
class Cells:
    centre: Floats
    variance: Floats  # of x and y over the cell
    area: Floats
    boxes: Floats  # (cell, low or high, axis): the rectangle over which its fields are integrated
    exposed: Floats  # per axis, how many of its two sides are copper edges
    rim: Floats  # the length of copper edge that it holds
    bare: Floats  # (cell, low or high, axis): the share of that side that is a copper edge
    slant: Floats  # the outward normal of its slanted edge, which is shorter if that is short
    faces: Faces

    def among(self, chosen: np.ndarray) -> "Cells":
        """The faces are left as they are."""
        own = (field.name for field in fields(self) if field.name != "faces")
        return replace(self, **{name: getattr(self, name)[chosen] for name in own})

    def reshaped(self, centre: Floats, variance: Floats, area: Floats, thickness: float) -> "Cells":
        """The same cells a little elsewhere, or of copper that is a little thicker."""
        boxes = _boxes(centre, variance, area, self.bare, self.slant, thickness)
        upright = [
            (self.bare.sum(axis=1) * np.sqrt(12 * own[:, ::-1])).sum(axis=1)
            for own in (self.variance, variance)
        ]
        rim = upright[1] + (self.rim - upright[0]) * np.sqrt(area / self.area)
        return replace(self, centre=centre, variance=variance, area=area, boxes=boxes, rim=rim)


def diagonality(slant: Floats) -> Floats:
    """The sine of twice each edge's angle to the grid."""
    return 2 * np.abs(slant.prod(axis=1)) / np.maximum((slant**2).sum(axis=1), np.finfo(float).tiny)


def _boxes(
    centre: Floats, variance: Floats, area: Floats, bare: Floats, slant: Floats, thickness: float
) -> Floats:
    size = np.sqrt(12 * variance)[:, None]
    bias = (_SLANT_BIAS + _DIAGONAL_BIAS * diagonality(slant)) * np.sqrt(area)
    moved = centre + slant * (bias[:, None] + WALL_BIAS * thickness)
    return moved[:, None] + np.array([[-1], [1]]) * (
        size / 2 + bare * (EDGE_BIAS * size + WALL_BIAS * thickness)
    )


def grid_cells(piece: shapely.Polygon, xs: Floats, ys: Floats) -> list[shapely.Polygon]:
    """The cells of a grid, trimmed to the piece."""
    boxes = shapely.box(xs[:-1, None], ys[:-1], xs[1:, None], ys[1:]).ravel()
    if piece.area > _RECTANGULAR * piece.envelope.area:
        return list(boxes)
    shapely.prepare(piece)
    whole = shapely.covers(piece, boxes)
    cut = boxes[~whole & shapely.intersects(piece, boxes)]
    trimmed = zip(cut, piece & cut, strict=True)
    return [
        *boxes[whole],
        *(p for box, rest in trimmed for p in polygons(rest) if p.area > _SLIVER * box.area),
    ]


def _faces(start: Floats, end: Floats, owner: Integers, count: int) -> Faces:
    """Overlaps of sides that face each other on one line."""
    found = []
    for axis in (0, 1):
        run = np.abs(start - end)
        on_line = np.flatnonzero((run[:, axis] < SAME_LINE) & (run[:, 1 - axis] > _SHORTEST_SIDE))
        on_line = on_line[np.argsort(start[on_line, axis], kind="stable")]
        at, a, b = start[on_line, axis], start[on_line, 1 - axis], end[on_line, 1 - axis]
        line = np.cumsum(np.diff(at, prepend=at[0]) > _NEXT_LINE)
        # Lay all lines end to end, so that one search finds every overlap.
        shift = line * 2 * np.ptp([a, b])
        low, high = np.minimum(a, b), np.maximum(a, b)
        before, after = np.flatnonzero((b > a) != axis), np.flatnonzero((b > a) == axis)
        after = after[np.argsort((low + shift)[after])]
        first = np.searchsorted((high + shift)[after], (low + shift)[before] + _LEAST_OVERLAP)
        many = np.maximum(
            0, np.searchsorted((low + shift)[after], (high + shift)[before] - _LEAST_OVERLAP) - first
        )
        i = np.repeat(before, many)
        j = after[np.repeat(first - np.cumsum(many) + many, many) + np.arange(many.sum())]
        since, until = np.maximum(low[i], low[j]), np.minimum(high[i], high[j])
        order = slice(None, None, 1 - 2 * axis)
        found.append((
            np.column_stack([owner[on_line[i]], owner[on_line[j]]]),
            np.column_stack([at[i], (since + until) / 2][order]),
            np.column_stack([0 * since, until - since][order]),
        ))  # fmt: skip
    cells, middle, extent = (np.vstack(column) for column in zip(*found, strict=True))
    own = cells.min(axis=1) < count
    return Faces(np.sort(cells[own], axis=1), middle[own], extent[own])


def measure(
    shapes: list[shapely.Polygon], symmetry: Symmetry | None, thickness: float, walls: Floats | None = None
) -> Cells:
    count = len(shapes)
    a, b, owner = sides(shapes)
    start, end = coordinates(a), coordinates(b)
    area, centre = shapely.area(shapes), shapely.get_coordinates(shapely.centroid(shapes))

    def total(values: Floats, cell: Integers = owner) -> Floats:
        return np.column_stack([np.bincount(cell, column, count) for column in values.T])

    p, q = start - centre[owner], end - centre[owner]
    swept = p[:, 0] * q[:, 1] - p[:, 1] * q[:, 0]
    variance = total(swept[:, None] * (p * p + p * q + q * q)) / (12 * area[:, None])
    every_side = [(start, end, owner)]
    if symmetry:
        images = [symmetry.image(start), symmetry.image(end)][:: symmetry.signs[0] * symmetry.signs[1]]
        every_side.append((images[0], images[1], owner + count))
    if walls is not None:
        a, b, _ = sides([shapely.box(*walls.ravel())])
        every_side.append((coordinates(b), coordinates(a), np.full(len(a), 2 * count)))
    starts, ends, owners = (np.concatenate(column) for column in zip(*every_side, strict=True))
    faces = _faces(starts, ends, owners, count)

    normal = (end - start)[:, ::-1] * [1, -1]  # outward, as long as the side
    slanted = (np.abs(normal).min(axis=1) > SAME_LINE)[:, None]
    cell, _, joined = faces.round_cells(centre)
    size = np.sqrt(12 * variance)  # of the rectangle with that variance
    bare = [
        total(np.maximum(0, sign * normal * ~slanted)) - total(np.maximum(0, sign * joined), cell)
        for sign in (-1, 1)
    ]
    share = np.clip(np.round(np.array(bare) / size[:, ::-1], 4), 0, 1)
    slope = total(normal * slanted)
    slope /= np.maximum(np.hypot(*slope.T), np.sqrt(area))[:, None]
    boxes = _boxes(centre, variance, area, share.swapaxes(0, 1), slope, thickness)
    exposed = share.sum(axis=0) + np.hypot(*slope.T)[:, None]
    rim = (share.sum(axis=0) * size[:, ::-1]).sum(axis=1) + np.hypot(*total(normal * slanted).T)
    return Cells(centre, variance, area, boxes, exposed, rim, share.swapaxes(0, 1), slope, faces)
