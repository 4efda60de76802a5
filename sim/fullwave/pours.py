"""Meshes ground on the copper side: finely only where it faces the circuit, and with one post for a via."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from stripwright.base.arrays import Floats
from stripwright.layout.board.ground import pours, without
from stripwright.layout.board.model import GRID, Board, Port, Via
from stripwright.layout.board.polygons import islands, rectangle
from stripwright.sim.fullwave import outline
from stripwright.sim.fullwave.grading import Grader, Plan
from stripwright.sim.fullwave.symmetry import Symmetry

_OF_DISTANCE = 0.6  # an edge cell, over its distance from the circuit
_COARSER = 1.5  # the longest cell, over the circuit's: no resonance here needs to be placed exactly
_BESIDE_CIRCUIT = 1.5  # depths: the cells that the circuit's edges ask of the ground next to them
_ROOM_BESIDE = 8  # depths to each side of an added feed that are cleared of ground
_COPLANAR = 3  # depths: a pour so near a port carries part of its return current
_APART = 0.35e-3  # grid lines along two straight edges may always be so close
_SLIVER = 0.02  # of a grid cell


@dataclass(frozen=True)
class Ground:
    copper: shapely.Geometry
    vias: tuple[Via, ...]


def separated(board: Board, feed_length: float) -> tuple[Board, Ground]:
    """The circuit, and the ground beside it with room made for the added feeds."""
    copper, depth = pours(board), board.substrate.depth
    if copper.is_empty:
        return board, Ground(copper, ())
    circuit = without(board.artwork, copper)
    vias = [via for via in board.artwork.vias if via not in circuit.vias]
    for port in board.ports if feed_length else ():
        room = rectangle(port.at, port.facing, 0, 2 * feed_length, port.width + 2 * _ROOM_BESIDE * depth)
        copper = shapely.MultiPolygon(islands([copper.difference(room, grid_size=GRID)]))
        vias += _returns(port, copper, vias, depth)
    vias = [via for via in vias if shapely.intersects_xy(copper, via.at.real, via.at.imag)]
    grounded = [
        part
        for part in islands([copper])
        if any(shapely.intersects_xy(part, v.at.real, v.at.imag) for v in vias)
    ]
    return replace(board, artwork=circuit), Ground(shapely.MultiPolygon(grounded), tuple(vias))


def _returns(port: Port, copper: shapely.Geometry, vias: list[Via], depth: float) -> list[Via]:
    """A coplanar port grounds the pour on both sides, as a connector's body does."""
    found, drill = [], min(via.drill for via in vias)
    for side in (-1, 1):
        edge = port.at + port.facing * complex(-drill / 2, side * port.width / 2)
        ray = shapely.LineString(
            outline.coordinates(edge + np.array([0, 1j * side * port.facing * _COPLANAR * depth]))
        )
        if len(met := outline.points(shapely.get_coordinates(ray & copper))):
            at = complex(met[np.abs(met - edge).argmin()] + 1j * side * port.facing * drill / 2)
            found += [Via(at, drill)] * all(abs(via.at - at) > (via.drill + drill) for via in vias)
    return found


def ground_cells(
    ground: Ground,
    circuit: shapely.Geometry,
    edges: outline.Edges,
    plan: Plan,
    depth: float,
    symmetry: Symmetry | None,
) -> list[shapely.Polygon]:
    """Whole cells of a graded grid, so that curves and clutter cost nothing. `edges` are the circuit's."""
    tolerance = outline.resolution(depth)
    copper = ground.copper.simplify(5 * tolerance)
    if copper.distance(circuit) < 10 * tolerance:  # a line grows out of it, and the two must meet exactly
        copper = copper.buffer(10 * tolerance, join_style="mitre").difference(circuit, grid_size=GRID)
    start, end, _ = outline.sides(outline.polygons(copper))
    lines = shapely.linestrings(np.stack([outline.coordinates(start), outline.coordinates(end)], axis=1))
    size = np.maximum(_OF_DISTANCE * shapely.distance(lines, circuit), 0.2 * depth)
    is_straight = outline.upright(start, end)
    size = np.where(is_straight, size, np.maximum(size / 2, 0.3 * depth))  # the grader doubles it on a slant
    sizes = np.append(size, np.full(len(edges.size), _BESIDE_CIRCUIT * depth))
    demands = outline.Edges(
        np.append(start, edges.start), np.append(end, edges.end), sizes, np.array([sizes, sizes])
    )
    coarse = Plan(plan.refine**0.5, _COARSER * plan.longest, plan.feed_length)
    grader = Grader(demands, (), np.reshape(copper.bounds, (2, 2)), coarse)
    worth = np.abs(end - start) / np.minimum(size, coarse.longest) * is_straight
    shapely.prepare(circuit)
    cells: list[shapely.Polygon] = []
    for island in outline.polygons(symmetry.half(copper) if symmetry else copper):
        box = np.reshape(island.bounds, (2, 2))
        own = np.flatnonzero((worth > 1) & shapely.dwithin(island, lines, tolerance))
        own = own[np.argsort(-worth[own].round(3), kind="stable")]
        ends = outline.coordinates(np.array([start[own], end[own]]))
        grid = [
            grader.lines(box, axis, _apart(ends[0, is_across, axis], size[own][is_across], box[:, axis]), [])
            for axis in (0, 1)
            for is_across in [np.abs(ends[1] - ends[0]).argmin(axis=1) == axis]
        ]
        cells += _covered(island, grid[0], grid[1], circuit)
    return cells


def _apart(places: Floats, sizes: Floats, bounds: Floats) -> list[float]:
    kept = list(bounds)
    for at, size in zip(places.tolist(), sizes.tolist(), strict=True):
        if bounds[0] < at < bounds[1] and min(abs(at - other) for other in kept) > min(size / 2, _APART):
            kept.append(at)
    return kept[2:]


def _covered(
    island: shapely.Polygon, xs: Floats, ys: Floats, circuit: shapely.Geometry
) -> list[shapely.Polygon]:
    """The cells that are mostly copper. One that reaches the circuit is trimmed to its true shape."""
    boxes = shapely.box(xs[:-1, None], ys[:-1], xs[1:, None], ys[1:]).ravel()
    shapely.prepare(island)
    boxes = boxes[shapely.intersects(island, boxes)]
    parts, is_close = island & boxes, shapely.intersects(circuit, boxes)
    trimmed = [
        part
        for box, own in zip(boxes[is_close], parts[is_close], strict=True)
        for part in outline.polygons(own)
        if part.area > _SLIVER * box.area
    ]
    return [*boxes[~is_close & (shapely.area(parts) > 0.45 * shapely.area(boxes))], *trimmed]


def ground_filaments(ground: Ground, symmetry: Symmetry | None) -> Floats:
    """Rows of x, y and radius. A via on the cut is two filaments, of which each half has one."""
    rows = []
    for via in ground.vias:
        at, radius = outline.coordinates(np.array(via.at)), via.drill / 2
        if symmetry and abs(at[symmetry.axis] - symmetry.centre[symmetry.axis]) < radius / 2:
            at[symmetry.axis] = symmetry.centre[symmetry.axis] - radius
            radius /= 2
        if not symmetry or symmetry.holds(complex(*at)):
            rows.append((*at, radius))
    return np.reshape(rows, (-1, 3))
