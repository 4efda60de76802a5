"""What each variable of a shape does to its copper, to first order: to its lengths, widths and gaps."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree

from stripwright.base.arrays import Complexes, Floats, Integers
from stripwright.layout.board.edges import as_points, edges_of
from stripwright.layout.board.ground import circuit_of
from stripwright.layout.board.model import GRID, Artwork, Board, Via
from stripwright.layout.board.polygons import xy
from stripwright.layout.board.sides import ROUGHNESS, Sides, sides_of
from stripwright.layout.board.spans import Spans, line_widths, spans_of
from stripwright.substrates.model import Fab

_NOISE, _NUDGED = 3 * GRID, 20e-6
_IN_SIGHT, _OF_DIAGONAL = 6, 0.06  # depths of the ground, or that share: further than one step moves an edge
_LEFT_OF_A_SIDE = 0.3  # after one step
_TO_OUTLINE = 0.3e-3  # what board houses ask
_COUPLING = 3  # depths of the ground
_KEPT, _STILL = 30.0, 1e-3  # the weights of widths and gaps, and of any move, against that of lengths


@dataclass(frozen=True)
class Rules:
    """Each row times the variables' moves is what a distance gains, and `room` how much it may lose."""

    rows: Floats
    room: Floats
    unseen: float = 0.0  # by which a distance may be less, since the sides leave out the outline's roughness


@dataclass(frozen=True)
class Motions:
    """The arrays are shaped (thing, variable), for one unit of each."""

    board: Board
    sides: Sides
    vertices: Complexes
    vias: Complexes
    values: Floats  # of the parts, as shares
    noise: Floats  # for each variable: a smaller move comes from the grid of the vertices

    @classmethod
    def between(cls, board: Board, nudged: Sequence[Board], sizes: Floats) -> "Motions":
        """In each of `nudged` one variable has risen by its size, which moves it by a micrometre or so."""
        sides = sides_of(board.artwork.copper)
        at, vias = sides.edges.start, np.array([via.at for via in board.artwork.vias], complex)
        values = np.array([part.value for part in board.chips])

        corners = _corners(board)
        places = KDTree(xy(corners)).query(xy(at))[1]

        def moves(own: Board) -> tuple[Complexes, Complexes, Floats]:
            moved = _corners(own)
            # A step's two corners may be closer than a nudge, so their order counts where it has stayed.
            is_in_order = len(moved) == len(corners) and np.abs(moved - corners).max() < _NUDGED
            return (
                moved[places if is_in_order else KDTree(xy(moved)).query(xy(at))[1]] - at,
                np.array([via.at for via in own.artwork.vias], complex) - vias,
                np.array([part.value for part in own.chips]) / (values + 1e-300) - (values > 0),
            )

        found = (np.transpose(own) / sizes for own in zip(*map(moves, nudged), strict=True))
        return cls(board, sides, next(found), next(found), next(found), _NOISE / np.abs(sizes))

    @cached_property
    def is_circuit(self) -> np.ndarray:
        """For each vertex: whether it is no pour's."""
        return self._on_circuit(self.sides.edges.start)

    @cached_property
    def _circuit(self) -> Artwork:
        return circuit_of(self.board)

    def _on_circuit(self, points: Complexes) -> np.ndarray:
        return shapely.dwithin(shapely.MultiPolygon(self._circuit.copper), shapely.points(xy(points)), 1e-6)

    def _clean(self, rows: Floats) -> Floats:
        return rows * (np.abs(rows) > self.noise)

    @cached_property
    def offsets(self) -> Floats:
        """Of each edge, outward."""
        middle = (self.vertices + self.vertices[self.sides.edges.after]) / 2
        return self._clean((middle / self.sides.normals[:, None]).real)

    @cached_property
    def _lengthening(self) -> Floats:
        edges = self.sides.edges
        each = ((self.vertices[edges.after] - self.vertices) / edges.along[:, None]).real
        return self._clean(self.sides.summed(each))

    @cached_property
    def _reach(self) -> float:
        diagonal = np.hypot(*np.ptp(xy(self.sides.edges.start[self._is_moving]), axis=0))
        return max(_IN_SIGHT * self.board.substrate.depth, _OF_DIAGONAL * float(diagonal))

    @cached_property
    def _is_moving(self) -> np.ndarray:
        is_moving = np.asarray((np.abs(self.vertices) > self.noise).any(axis=1))
        return is_moving | ~is_moving.any()

    @cached_property
    def _spans(self) -> Spans:
        is_chosen = self._is_moving | self._is_moving[self.sides.edges.after]
        return spans_of(self.sides, np.flatnonzero(is_chosen), self._reach)

    def _growth(self, spans: Spans) -> Floats:
        return self._clean(spans.growth(self.sides, self.vertices))

    def effects(self, length: float, band: float) -> Floats:
        """Rows that each change the response about as much for 1: a side's move by `length`, a width's or
        a gap's by about half of itself, and a part's value by twice the `band`.
        """
        sides, spans = self.sides, self._spans.among(self._spans.is_parallel)
        share = np.sqrt(sides.edges.length / sides.length[sides.of_edge])
        scales = np.where(spans.is_copper, 0.4, 0.5) * spans.size
        of_spans = (self._growth(spans) / scales[:, None])[(spans.overlap > 0) | ~spans.is_copper]
        rows = [self.offsets * share[:, None] / length, np.abs(self.vias) / length, self.values / (2 * band)]
        return np.vstack([*rows, of_spans])

    def stretch(
        self, of_lengths: float, of_gaps: float = 0.0, widths: Callable[[Floats], Floats] = lambda own: own
    ) -> Floats:
        """The variables' moves by which lengths and gaps grow by these shares, and lines get those widths."""
        sides, spans, board = self.sides, self._spans, self.board
        first, following = sides.ends
        ends = sides.of_edge[sides.edges_at([port.at for port in board.ports])]
        is_length = np.ones(len(first), bool)
        is_length[sides.of_edge[[*sides.edges.before[first[ends]], *following[ends]]]] = False
        is_curved = sides.is_curve[sides.of_edge[np.array([spans.one, spans.other])]].all(axis=0)
        is_bend = (
            is_curved & spans.is_copper & (sides.edges.turn[spans.one] * sides.edges.turn[spans.other] < 0)
        )
        lines = line_widths(sides, self._circuit).joined(spans.among(is_bend))
        is_coupling = ~spans.is_copper & (sides.edges.island[spans.one] != sides.edges.island[spans.other])
        is_coupling &= spans.size < np.maximum(spans.overlap, _COUPLING * board.substrate.depth)
        is_coupling &= self._on_circuit(spans.start) & self._on_circuit(spans.end)
        gaps = spans.among(is_coupling & (spans.overlap > 0))
        rows = np.vstack([self._lengthening[is_length], self._growth(lines), self._growth(gaps)])
        sizes = np.concatenate([sides.length[is_length], lines.size, gaps.size])
        wanted = np.concatenate(
            [of_lengths * sides.length[is_length], widths(lines.size) - lines.size, of_gaps * gaps.size]
        )
        weights = np.where(np.arange(len(sizes)) < is_length.sum(), 1, _KEPT) / np.sqrt(
            np.maximum(sizes, board.substrate.depth / 4)
        )
        still = np.vstack([self.offsets, np.diag(self.noise)]) * np.sqrt(_STILL / sides.length.max())
        system = np.vstack([rows * weights[:, None], still])
        return np.linalg.lstsq(system, np.pad(wanted * weights, (0, len(still))))[0]

    def rules(self, fab: Fab) -> Rules:
        """Those of the process; and that no side turns over, and none leaves the outline."""
        rows, room = map(np.concatenate, zip(*self._each_rule(fab), strict=True))
        is_rough = len(edges_of(self.board.artwork.copper).start) > len(self.vertices)
        return Rules(rows[rows.any(axis=1)], room[rows.any(axis=1)], 2 * ROUGHNESS * is_rough)

    def _each_rule(self, fab: Fab) -> Iterator[tuple[Floats, Floats]]:
        sides, edges, spans, artwork = self.sides, self.sides.edges, self._spans, self.board.artwork
        room = spans.size - np.where(spans.is_copper, fab.min_width, fab.min_gap)
        # A wedge may be as narrow as it is at its tip.
        is_square = spans.is_parallel & (
            (spans.overlap > 0) | (edges.island[spans.one] != edges.island[spans.other])
        )
        yield self._growth(spans), np.where(is_square, room, np.maximum(room, 0))
        first, following = sides.ends
        # A short step may pass through nothing, and then face the other way.
        is_step = np.abs(edges.turn[first] + edges.turn[following]) < 0.01
        is_kept = ~is_step | (sides.length > self.board.substrate.depth)
        least = np.maximum(_LEFT_OF_A_SIDE * sides.length, np.minimum(sides.length, fab.min_width))
        yield self._lengthening[is_kept], (sides.length - least)[is_kept]
        for via, move in zip(artwork.vias, self.vias, strict=True):
            near, room = _beside(sides, via, fab)
            yield self._clean(self.offsets[near] - (move / sides.normals[near, None]).real), room
        if outline := (shapely.box(*self.board.walls) if self.board.walls else artwork.outline):
            at, moves = edges.start[self._is_moving], self.vertices[self._is_moving]
            arms = at - as_points(shapely.shortest_line(outline.exterior, shapely.points(xy(at))))[::2]
            arms, moves = (own[(np.abs(arms) > 1e-6) & (np.abs(arms) < self._reach)] for own in (arms, moves))
            rows = (moves * (np.abs(arms) / arms)[:, None]).real
            yield self._clean(rows), np.maximum(np.abs(arms) - _TO_OUTLINE, 0)


def _corners(board: Board) -> Complexes:
    return as_points(shapely.MultiPolygon(board.artwork.copper))


def _beside(sides: Sides, via: Via, fab: Fab) -> tuple[Integers, Floats]:
    """The edges that face a via, and by how much each is beyond its annular ring."""
    point = shapely.Point(via.at.real, via.at.imag)
    near = sides.tree.query(point, "dwithin", 2 * (via.drill + fab.annular_ring))
    arms = as_points(shapely.shortest_line(sides.tree.geometries[near], point))[::2] - via.at
    is_facing = (arms * sides.normals[near].conj()).real > 0.9 * np.abs(arms)
    return near[is_facing], np.abs(arms[is_facing]) - via.drill / 2 - fab.annular_ring


def with_rings_mended(board: Board, fab: Fab, held: shapely.Geometry) -> Board:
    """A via goes with the end of its line, so one that is too near to that is first moved inward."""
    sides, own = sides_of(board.artwork.copper), set(circuit_of(board).vias)

    def mended(via: Via) -> Via:
        if via not in own or held.intersects(shapely.Point(via.at.real, via.at.imag)):
            return via
        near, room = _beside(sides, via, fab)
        is_lacking = (room < -10 * GRID) & ~sides.is_curve[sides.of_edge[near]]
        return replace(
            via, at=via.at + complex(np.round(room[is_lacking] @ sides.normals[near[is_lacking]], 9))
        )

    return replace(board, artwork=replace(board.artwork, vias=tuple(map(mended, board.artwork.vias))))
