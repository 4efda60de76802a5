"""Turns a board into cells, vertical filaments and feeds."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from stripwright.base.arrays import Floats, Integers
from stripwright.base.constants import C0
from stripwright.layout.board.model import Board, Chip, Port, Via
from stripwright.layout.lines.images import typical_er
from stripwright.sim.fullwave import outline
from stripwright.sim.fullwave.cells import Cells, grid_cells, measure
from stripwright.sim.fullwave.grading import Grader, Plan
from stripwright.sim.fullwave.memory import require_memory
from stripwright.sim.fullwave.pieces import confine, split
from stripwright.sim.fullwave.pours import ground_cells, ground_filaments, separated
from stripwright.sim.fullwave.symmetry import Symmetry, find_symmetry
from stripwright.substrates.stack import Stack, air_equivalent

_CELLS_PER_WAVE = 28  # the phase error falls as the fourth power, and is then far under that of the edges
_WIDE_SWEEP, _WIDE_SWEEP_SHARE = 2.0, 0.6  # top over bottom, and the share of the top that it is meshed for
_FILAMENTS = 12  # round one via; with radii of 1/12 of its own, they have the inductance of its wall
_CELLS_ACROSS_BOARD = 6  # at the least, however low the frequency
_FEED_HEIGHTS = 8  # of added feed, over which the source's own near field dies away
_FEED_CELLS, _FEED_ROUND_UP = 4, 0.4  # along it: at least so many, and rounded towards more
_ROUGH_EXCESS = 4  # a count of cells from the grids' bounding boxes is never more times too high


@dataclass(frozen=True)
class Posts:
    """Filaments of current into a cell, up from the ground and down from a lid."""

    at: Floats
    radius: Floats
    cell: Integers
    port: Integers  # -1 in a via
    shares: Floats  # of each one's current: a row for the ground and, if posts reach it, one for the lid


@dataclass(frozen=True)
class Feed:
    """The grid of the line added outside a port: distances from the port, and from the line's middle."""

    along: tuple[float, ...]
    across: tuple[float, ...]


@dataclass(frozen=True)
class Mesh:
    """The whole board or, with a symmetry, half of it."""

    cells: Cells
    posts: Posts
    symmetry: Symmetry | None
    chips: tuple[Chip, ...] = ()
    walls: Floats | None = None  # (low or high, axis)
    gaps: tuple[Port, ...] = ()  # the ports that are driven between a wall and the copper
    shapes: tuple[shapely.Polygon, ...] = ()  # of the cells, to draw them


def meshed_for(lowest: float, highest: float) -> float:
    """The frequency that sets the longest cell of a sweep.

    A sweep over octaves is there to find leaks, at whose frequencies 17 cells a wave still leave the edges
    as the larger error. So its top does not get the cells that a passband needs.
    """
    return min(highest, max(_WIDE_SWEEP_SHARE * highest, _WIDE_SWEEP * lowest))


def first_plan(board: Board, highest: float, refine: float) -> Plan:
    er = typical_er(board.substrate.at(highest).stack)
    extent = np.ptp(shapely.get_coordinates(board.artwork.copper), axis=0).max()
    longest = min(C0 / highest / er**0.5 / _CELLS_PER_WAVE, extent / _CELLS_ACROSS_BOARD)
    return Plan(refine, longest / refine, max(_FEED_HEIGHTS * board.substrate.depth, 2 * longest))


def _feed_cells(port: Port, feed: Feed) -> tuple[list[shapely.Polygon], Floats]:
    """The feed's cells, and rows of x, y and radius for a filament under each cell of its far end."""
    along, across = np.array(feed.along), np.array(feed.across)
    sideways = 1j if port.facing.real else 1
    corners = outline.coordinates(port.at + port.facing * along[:, None] + sideways * across)
    low, high = np.sort([corners[:-1, :-1], corners[1:, 1:]], axis=0)
    cells = shapely.box(low[..., 0], low[..., 1], high[..., 0], high[..., 1])
    return list(cells.ravel()), np.column_stack([(low + high)[-1] / 2, np.diff(across) / (2 * np.pi)])


def _via_filaments(vias: tuple[Via, ...], symmetry: Symmetry | None) -> Floats:
    ring = np.exp(2j * np.pi * (np.arange(_FILAMENTS) + 0.5) / _FILAMENTS) / 2
    rows = [
        (at.real, at.imag, via.drill / 2 / _FILAMENTS)
        for via in vias
        for at in via.at + via.drill * ring
        if not symmetry or symmetry.holds(at)
    ]
    return np.reshape(rows, (-1, 3))


def _posts(shapes: list[shapely.Polygon], filaments: dict[int, Floats], stack: Stack) -> Posts:
    """Joins each filament to the cell over it. One with no copper within its via's radius carries nothing."""
    rows = np.vstack(list(filaments.values()))
    port = np.concatenate([np.full(len(group), number) for number, group in filaments.items()])
    (_, cell), distance = shapely.STRtree(shapes).query_nearest(
        shapely.points(rows[:, :2]), return_distance=True, all_matches=False
    )
    joined = np.flatnonzero(distance < _FILAMENTS * rows[:, 2])
    # A source that draws on the ground and the lid in this ratio sends no wave between the two.
    balanced = air_equivalent(stack.below) / air_equivalent(stack.layers) if stack.closed else 0.0
    from_lid = balanced * (port[joined] >= 0)
    if stack.is_buried:
        again = joined[port[joined] < 0]
        joined, from_lid = np.append(joined, again), np.append(from_lid, np.ones(len(again)))
    shares = np.array([1 - from_lid, from_lid][: 1 + from_lid.any()])
    return Posts(rows[joined, :2], rows[joined, 2], cell[joined], port[joined], shares)


def _piece_lines(piece: shapely.Polygon, corners: Floats, board: Board, grader: Grader) -> list[Floats]:
    tolerance = outline.resolution(board.substrate.stack.nearest_ground)
    box = np.reshape(piece.bounds, (2, 2))
    corners = corners[shapely.dwithin(piece, shapely.points(corners), tolerance)]
    vias = [
        via
        for via in board.artwork.vias
        if piece.distance(shapely.Point(via.at.real, via.at.imag)) < via.drill / 2
    ]
    lines = []
    for axis, along in enumerate((np.real, np.imag)):
        middles = {
            float(along(c.at)) for c in board.chips if c.axis == "xy"[axis] and piece.intersects(c.body())
        }
        required = [at for at in middles if box[0, axis] + tolerance < at < box[1, axis] - tolerance]
        rims = [float(along(via.at)) + side * via.drill / 2 for via in vias for side in (-1, 1)]
        lines.append(grader.lines(box, axis, required, [*np.unique(corners[:, axis]), *rims]))
    return lines


def mesh_board(board: Board, plan: Plan) -> tuple[Mesh, dict[int, Feed | Port], Plan]:
    """The mesh, the ports that lie in it, and the plan that repeats it. A port in the open gets a feed."""
    stack, walls = board.substrate.stack, np.reshape(board.walls, (2, 2)) if board.walls else None
    height, length = stack.nearest_ground, 0.0 if board.walls else plan.feed_length
    tolerance = outline.resolution(height)
    board, ground = separated(board, length)
    copper = outline.conductor(board, length)
    require_memory(int(max(copper.area / plan.longest, copper.length / 2) / plan.longest / 2), False)
    symmetry = find_symmetry(board, copper, plan.feed_length, ground.copper, ground.vias)
    edges = outline.sized_edges(
        copper, np.array([p.at + p.facing * length for p in board.ports]), height, ground.copper
    )
    grader = Grader(edges, board.artwork.vias, np.reshape(copper.bounds, (2, 2)), plan)
    straight = outline.upright(edges.start, edges.end)
    corners = outline.coordinates(np.concatenate([edges.start[straight], edges.end[straight]]))

    inner = symmetry.half(copper) if symmetry else copper
    shapes: list[shapely.Polygon] = []
    feeds: dict[int, Feed | Port] = {}
    filaments = {-1: _via_filaments(board.artwork.vias, symmetry)}
    for number, port in enumerate(board.ports):
        if symmetry and not symmetry.holds(port.at):
            continue
        if board.walls:
            feeds[number] = port
            continue
        axis = int(port.facing.real == 0)
        plane = corners[np.abs(corners[:, axis] - (port.at.real, port.at.imag)[axis]).argmin(), axis]
        if abs(step := plane - (port.at.real, port.at.imag)[axis]) < outline.SNAPPED * tolerance:
            port = replace(port, at=port.at + step * 1j**axis)
        spare = 2 * outline.SNAPPED * tolerance
        inner -= outline.feed_box(replace(port, width=port.width + spare), length + spare)
        box = np.reshape(outline.feed_box(port, length).bounds, (2, 2))
        across = grader.lines(box, 1 - axis, [], []) - box[:, 1 - axis].mean()
        along = np.linspace(0, length, max(_FEED_CELLS, round(length / plan.longest + _FEED_ROUND_UP)) + 1)
        feeds[number] = feed = Feed(tuple(along), tuple(across.round(12)))
        cells, filaments[number] = _feed_cells(port, feed)
        shapes += cells

    parts = outline.coordinates(
        np.array([v.at for v in board.artwork.vias] + [c.at for c in board.chips], complex)
    )
    pieces = [piece for strip in split(inner, tolerance) for piece in confine(strip, parts, corners)]
    grids = [(piece, _piece_lines(piece, corners, board, grader)) for piece in pieces]
    rough = sum(len(xs[1:]) * len(ys[1:]) * piece.area / piece.envelope.area for piece, (xs, ys) in grids)
    require_memory(int(rough / _ROUGH_EXCESS), bool(symmetry))  # before millions of cells are drawn
    shapes += [cell for piece, lines in grids for cell in grid_cells(piece, *lines)]
    if ground.vias:
        shapes += ground_cells(ground, copper, edges, plan, stack.depth, symmetry)
        filaments[-1] = np.vstack([filaments[-1], ground_filaments(ground, symmetry)])
    require_memory(len(shapes), bool(symmetry))
    cells_ = measure(shapes, symmetry, stack.copper, walls)
    gaps = tuple(port for port in feeds.values() if isinstance(port, Port))
    mesh = Mesh(cells_, _posts(shapes, filaments, stack), symmetry, board.chips, walls, gaps, tuple(shapes))
    return mesh, feeds, replace(plan, stretches=np.array(grader.stretches))


def mesh_standard(feed: Feed, stack: Stack) -> Mesh:
    """A feed joined to its mirror image, in the plane x = 0."""
    symmetry = Symmetry((0.0, 0.0), (-1, 1), 0)
    shapes, filaments = _feed_cells(Port(0j, feed.across[-1] - feed.across[0], -1 + 0j), feed)
    posts = _posts(shapes, {0: filaments}, stack)
    return Mesh(measure(shapes, symmetry, stack.copper), posts, symmetry, shapes=tuple(shapes))
