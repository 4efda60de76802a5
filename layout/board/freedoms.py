"""The ways in which drawn copper can move and stay the same shape. Nobody has to name a dimension.

Each straight side may move along its normal, and each curve may move and grow. Linear ties then keep what is
symmetric, in line or of one width so, and what is left of those moves are the variables.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TypeVar

import numpy as np
import shapely
from scipy.linalg import null_space, qr
from scipy.spatial import KDTree

from stripwright.base.arrays import Complexes, Floats, Integers
from stripwright.base.errors import InputError, UnrealisableError
from stripwright.layout.board.edges import as_points, connected, segments
from stripwright.layout.board.ground import pours, without
from stripwright.layout.board.model import GRID, Board, Chip, Via
from stripwright.layout.board.polygons import rectangle, xy
from stripwright.layout.board.sides import GENTLE, sides_of
from stripwright.layout.board.spans import line_widths, spans_of
from stripwright.layout.board.squaring import main_direction

_Placed = TypeVar("_Placed", Via, Chip)
_SAME, _TWIN = 2e-6, 10e-6  # of two widths or places; and of mirror images, which rounding parts further
_COUPLED = 12  # depths of the ground, beyond which copper is no part of the circuit
_SQUARE, _FILLET = 0.02, math.radians(150)  # a sine; and the most that a rounded corner turns
_LOOSE = 0.02  # a tie between sides at an angle holds only so well, since that angle was rounded
_MOST_SIDES, _MOST_VARIABLES = 1500, 200
_TOO_MANY = "Put --hold round all that need not move, or choose a --region."


@dataclass(frozen=True)
class Freedoms:
    """Each array is shaped (thing, variable), and is the move for one unit."""

    board: Board
    vertices: Complexes
    vias: Complexes
    parts: Complexes
    port_widths: Floats

    @property
    def count(self) -> int:
        return self.vertices.shape[1]

    def moved(self, x: Floats) -> Board:
        board = self.board
        copper = shapely.transform(
            board.artwork.copper, lambda own: xy(_on_grid(own @ (1, 1j) + self.vertices @ x))
        )
        if not shapely.MultiPolygon(list(copper)).is_valid:
            raise UnrealisableError("two edges of the copper would cross")
        vias, parts = _shifted(board.artwork.vias, self.vias @ x), _shifted(board.chips, self.parts @ x)
        widths = zip(board.ports, np.round(self.port_widths @ x, 9).tolist(), strict=True)
        return replace(
            board,
            artwork=replace(board.artwork, copper=tuple(copper), vias=vias),
            chips=parts,
            ports=tuple(replace(port, width=port.width + by) for port, by in widths),
        )


def freedoms_of(board: Board, held: shapely.Geometry, may_widen_feeds: bool = False) -> Freedoms:
    """Ports, pours and whatever `held` touches stay. Vias and parts go with their copper."""
    return _Finder(board, held, may_widen_feeds).freedoms()


def _on_grid(points: Complexes) -> Complexes:
    return np.round(points / GRID) * GRID


def _shifted(things: Sequence[_Placed], moves: Complexes) -> tuple[_Placed, ...]:
    places = _on_grid(np.array([own.at for own in things]) + moves).tolist()
    return tuple(
        replace(own, at=at) if by else own for own, at, by in zip(things, places, moves, strict=True)
    )


class _Finder:
    """Its unknowns are each free side's growth, each free curve's move, and each part's move."""

    def __init__(self, board: Board, held: shapely.Geometry, may_widen_feeds: bool) -> None:
        self.board, self.held, self.ground = board, held, pours(board)
        self.sides = sides = sides_of(board.artwork.copper)
        self.edges, self.circuit = sides.edges, without(board.artwork, self.ground)
        self.axis = main_direction(shapely.MultiPolygon(self.circuit.copper))
        ends = sides.of_edge[sides.edges_at([port.at for port in board.ports])]
        self.feeds = np.array(self._neighbours(ends))
        self.is_inner = ~self._is_apart()
        self.is_inner[[*ends, *self.feeds.ravel()]] = False
        is_free = self.is_inner.copy()
        is_free[self.feeds] = may_widen_feeds
        is_free[sides.of_edge[sides.tree.query(held, "intersects")]] = False
        self.is_free, curves = is_free, np.flatnonzero(is_free & sides.is_curve)
        if (count := int(is_free.sum())) > _MOST_SIDES:
            raise InputError(f"the copper has {count} sides, and {_MOST_SIDES} can be tuned. {_TOO_MANY}")
        unknowns = np.eye(count + 2 * len(curves) + 2 * len(board.chips))
        self.growth = np.zeros((len(is_free), len(unknowns)))
        self.growth[is_free], self.shift = unknowns[:count], np.zeros(self.growth.shape, complex)
        pairs = unknowns[count::2] + 1j * unknowns[count + 1 :: 2]
        self.shift[curves], self.parts = pairs[: len(curves)], pairs[len(curves) :]

    def _neighbours(self, own: Integers) -> tuple[Integers, Integers]:
        """The sides before and after these."""
        (first, following), of_edge = self.sides.ends, self.sides.of_edge
        return of_edge[self.edges.before[first[own]]], of_edge[following[own]]

    def _is_apart(self) -> np.ndarray:
        """The sides of pours, and of lettering or other lines that lie far from all that the ports reach."""
        board, edges, copper = self.board, self.edges, self.circuit.copper
        near = shapely.STRtree(copper).query(copper, "dwithin", _COUPLED * board.substrate.depth)
        ports = shapely.multipoints(xy([port.at for port in board.ports]))
        groups = (shapely.MultiPolygon([copper[k] for k in own]) for own in connected(len(copper), near.T))
        apart = shapely.GeometryCollection([self.ground, *(g for g in groups if not g.dwithin(ports, _SAME))])
        shapely.prepare(apart)
        is_on = shapely.dwithin(apart, shapely.points(xy((edges.start + edges.end) / 2)), _SAME)
        return self.sides.summed(is_on * edges.length) > self.sides.length / 2

    def _offsets(self, edge: Integers) -> Floats:
        """Of these edges along their normals."""
        side = self.sides.of_edge[edge]
        return self.growth[side] + (self.shift[side] / self.sides.normals[edge, None]).real

    def freedoms(self) -> Freedoms:
        board, sides = self.board, self.sides
        vias = np.array([self._carried(via.at, self.axis) for via in board.artwork.vias], complex)
        vias = vias.reshape(len(board.artwork.vias), self.growth.shape[1])
        places = shapely.points(xy([via.at for via in board.artwork.vias] + [own.at for own in board.chips]))
        carried = np.vstack([vias, self.parts])
        still = carried[shapely.intersects(self.held, places)]
        exact = [*self._symmetries(), *self._widths(), *self._lines(), self.growth[self._round_parts()]]
        exact.append(np.subtract(*self.growth[self.feeds]))  # a port keeps its place
        basis = _satisfying(np.eye(self.growth.shape[1]), exact, 1e-9)
        basis = _satisfying(basis, [*self._steps(), *self._corners(), *self._soldered(), still], _LOOSE)
        if not basis.size:
            raise InputError("nothing of this copper is free to move. Hold less of it, or check the ports.")
        if (count := basis.shape[1]) > _MOST_VARIABLES:
            raise InputError(
                f"the copper has {count} dimensions, and {_MOST_VARIABLES} can be tuned. {_TOO_MANY}"
            )
        # Each variable then is one side's own move, with those that are tied to it.
        leading = np.sort(qr(np.round(basis.T, 9), mode="r", pivoting=True)[1][:count])
        basis = np.round(basis @ np.linalg.inv(basis[leading]), 9)
        self.growth, self.shift = self.growth @ basis, self.shift @ basis
        vertices = self._vertices()
        for curve in np.flatnonzero(self.is_free & sides.is_curve & (sides.ends[0] >= 0)).tolist():
            self._share_slide(vertices, curve)
        widths = self.growth[self.feeds].sum(axis=0)
        of_vias, of_parts = np.split(carried @ basis, [len(vias)])
        return Freedoms(board, sides.along(board.artwork.copper, vertices), of_vias, of_parts, widths)

    def _vertices(self) -> Complexes:
        """Where each two edges meet once they have moved."""
        edges, after = self.edges, self.sides.normals[:, None]
        before, offsets = after[edges.before], self._offsets(np.arange(len(after)))
        mean, half = (offsets + offsets[edges.before]) / 2, (offsets - offsets[edges.before]) / 2
        cosine = np.cos(edges.turn)[:, None]
        found = mean * (before + after) / np.maximum(1 + cosine, _SQUARE)
        return found + half * (after - before) / np.maximum(1 - cosine, 1e-12)

    def _share_slide(self, vertices: Complexes, curve: int) -> None:
        """A corner slides along the curve that ends there. All facets share that, lest the last turn over."""
        edges, (first, following) = self.edges, self.sides.ends
        chain = [first[curve]]
        while len(chain) == 1 or chain[-1] != following[curve]:
            chain.append(edges.after[chain[-1]])
        ways = edges.along[[chain[0], chain[-2]]]
        slides = ((vertices[[chain[0], chain[-1]]] - self.shift[curve]) / ways[:, None]).real
        share = (np.cumsum(edges.length[chain[:-1]]) / self.sides.length[curve])[:-1, None]
        inner = chain[1:-1]
        tangents = edges.along[inner] * np.exp(-0.5j * edges.turn[inner])
        vertices[inner] += tangents[:, None] * (slides[0] * (1 - share) + slides[1] * share)

    def _symmetries(self) -> Iterator[np.ndarray]:
        """A mirror or half a turn counts if it maps most of the sides. The feeds may differ."""
        sides, inner = self.sides, np.flatnonzero(self.is_inner)
        if not inner.size:
            return
        corners = self.edges.start[self.is_inner[sides.of_edge]] / self.axis
        middle = complex(*(xy(corners).min(axis=0) + xy(corners).max(axis=0))) / 2 * self.axis
        tree = KDTree(xy(sides.centre[inner] - middle))
        for turn, is_mirror in ((self.axis**2, True), (-(self.axis**2), True), (-1, False)):

            def image(way: Complexes, turn: complex = turn, is_mirror: bool = is_mirror) -> Complexes:
                return turn * (way.conj() if is_mirror else way)

            apart, nearest = tree.query(xy(image(sides.centre[inner] - middle)))
            twins = inner[nearest]
            is_alike = np.abs(image(sides.facing[inner]) - sides.facing[twins]) < 5 * _SQUARE
            is_twin = (
                (apart < _TWIN) & is_alike & (np.abs(sides.length[inner] - sides.length[twins]) < 3 * _TWIN)
            )
            if sides.length[inner] @ is_twin > sides.length[inner].sum() / 2:
                own, twins = inner[is_twin], twins[is_twin]
                yield self.growth[own] - self.growth[twins]
                yield image(self.shift[own]) - self.shift[twins]

    def _widths(self) -> Iterator[np.ndarray]:
        """Lines of one width keep one width, and the two curves of a bend keep one centre."""
        sides, straight = self.sides, line_widths(self.sides, self.circuit)
        of_curves = np.flatnonzero((sides.is_curve & self.is_free)[sides.of_edge])
        curved = spans_of(sides, of_curves, max(straight.size.max(initial=0), 2 * self.board.ports[0].width))
        one, other = sides.of_edge[np.array([curved.one, curved.other])]
        turns = sides.summed(self.edges.turn * (sides.of_edge == sides.of_edge[self.edges.before]))
        is_bend = curved.is_copper & curved.is_parallel & (turns[one] * turns[other] < 0)
        yield self.shift[one[is_bend]] - self.shift[other[is_bend]]
        one, other = sides.of_edge[np.array([straight.one, straight.other])]
        sizes, growth = straight.size, self.growth[one] + self.growth[other]
        for thinner, wider in pairwise(np.argsort(sizes, kind="stable")):
            if sizes[wider] - sizes[thinner] < _SAME:
                yield growth[[thinner]] - growth[[wider]]

    def _lines(self) -> Iterator[Floats]:
        """Sides stay in line across a branch, and so do the two ends of a hairpin."""
        sides, edges, (first, following) = self.sides, self.edges, self.sides.ends
        own = np.flatnonzero(~sides.is_curve & (self.is_inner | np.isin(np.arange(len(first)), self.feeds)))
        island, facing, centre = edges.island[first[own]], sides.facing[own], sides.centre[own]
        local = (centre - centre[:, None]) / facing[:, None]
        is_in_line = (np.abs(facing - facing[:, None]) < _SQUARE) & (np.abs(local.real) < _SAME)
        is_end = (edges.turn[first[own]] > GENTLE) & (edges.turn[following[own]] > GENTLE)
        arm = np.minimum(*(sides.length[beside] for beside in self._neighbours(own)))
        copper = shapely.buffer(self.board.artwork.copper, _SAME, join_style="mitre")
        for a, b in np.argwhere(np.triu(is_in_line & (island == island[:, None]), 1)):
            is_pair = is_end[a] and is_end[b] and abs(local[a, b]) < max(arm[a], arm[b]) / 2
            if is_pair or copper[island[a]].covers(shapely.LineString(xy(centre[[a, b]]))):
                yield self.growth[own[[a]]] - self.growth[own[[b]]]

    def _steps(self) -> Iterator[Floats]:
        """A line runs on across a step that nobody meant, and a pad that bulges from it goes with it."""
        sides = self.sides
        own = np.flatnonzero(sides.ends[0] >= 0)
        before, after = self._neighbours(own)
        is_through = (np.abs(sides.facing[before] - sides.facing[after]) < _SQUARE) & ~sides.is_curve[before]
        is_step = is_through & (sides.length[own] < _TWIN)
        is_bulge = is_through & sides.is_curve[own] & self._is_pad()[own] & self.is_free[own]
        yield (self.growth[before] - self.growth[after])[is_step | is_bulge]
        yield ((self.shift[own] * sides.facing[before, None].conj()).real - self.growth[before])[is_bulge]

    def _round_parts(self) -> np.ndarray:
        """The curves that keep their radius: rounded corners, and the pads of vias."""
        sides, edges, (first, following) = self.sides, self.edges, self.sides.ends
        is_smooth = (np.abs(edges.turn[first]) < GENTLE) & (np.abs(edges.turn[following]) < GENTLE)
        is_fillet = is_smooth & (first >= 0) & (np.abs(sides.summed(edges.turn)) < _FILLET)
        return sides.is_curve & (is_fillet | (self._is_pad() & ~is_smooth))

    def _is_pad(self) -> np.ndarray:
        """Whether each side keeps one distance from a via."""
        sides, edges, found = self.sides, self.edges, np.zeros(len(self.is_free), bool)
        for via in self.circuit.vias:
            apart = np.abs(edges.start - via.at)
            mean = sides.summed(apart * edges.length) / sides.length
            found |= (
                sides.summed(np.abs(apart - mean[sides.of_edge]) * edges.length) < 0.03 * mean * sides.length
            )
        return found

    def _corners(self) -> Iterator[Floats]:
        """A line stays a tangent to its curve, and a mitre goes with the corner that it cuts off."""
        sides, edges, (first, following) = self.sides, self.edges, self.sides.ends
        own = np.flatnonzero(first >= 0)
        before, after = self._neighbours(own)
        for curve, line, corner in ((own, before, first[own]), (own, after, following[own])):
            is_tangent = sides.is_curve[curve] & (np.abs(edges.turn[corner]) < GENTLE)
            curve, line = curve[is_tangent], line[is_tangent]
            yield self.growth[curve] + (self.shift[curve] / sides.facing[line, None]).real - self.growth[line]
        is_upright = ~sides.is_curve & (np.abs((sides.facing / self.axis) ** 4 - 1) < 4 * _SQUARE)
        is_mitre = ~sides.is_curve[own] & ~is_upright[own] & is_upright[before] & is_upright[after]
        is_mitre &= np.abs((sides.facing[before] * sides.facing[after].conj()).real) < _SQUARE
        own, before, after = own[is_mitre], before[is_mitre], after[is_mitre]
        cut_off = sum(self.growth[side] * sides.facing[side, None] for side in (before, after))
        yield self.growth[own] - (cut_off / sides.facing[own, None]).real

    def _soldered(self) -> Iterator[Floats]:
        """The edges on which a part's lands lie go with it."""
        for chip, move in zip(self.board.chips, self.parts, strict=True):
            way, reach = chip.direction, chip.length / 2 + (chip.pad_length or chip.width)
            touched = self.sides.tree.query(
                rectangle(chip.at, way, -reach, reach, chip.width), "dwithin", _SAME
            )
            normals = self.sides.normals[touched]
            yield self._offsets(touched) - (move / normals[:, None]).real
            if not (np.abs((normals / way).imag) > 0.5).any():
                beside = self._carried(chip.at + way * (chip.length / 2 + reach) / 2, way)
                yield ((move - beside) / way).imag[None]

    def _carried(self, at: complex, axis: complex) -> Complexes:
        """The move of a point in the copper: with the nearer edge, or with both if it is about half way."""
        move = np.zeros(self.growth.shape[1], complex)
        if shapely.intersects_xy(self.ground, at.real, at.imag):
            return move
        for way in (axis, 1j * axis):
            rays = segments(np.full(2, at), at + np.array([way, -way]))
            ray, edge = self.sides.tree.query(rays, "intersects")
            hits = shapely.shortest_line(
                shapely.intersection(rays[ray], self.sides.tree.geometries[edge]), shapely.points(xy([at]))
            )
            apart = np.abs(as_points(hits)[::2] - at)
            nearest = [np.flatnonzero(ray == k)[apart[ray == k].argmin()] for k in np.unique(ray)]
            near = edge[[k for k in nearest if apart[k] < 1.5 * apart.min()]]
            for own in near:
                side = self.sides.of_edge[own]
                outward = self.growth[side] / (self.sides.normals[own] / way).real
                is_curve = self.sides.is_curve[side]
                along = (self.shift[side] / way).real + outward * (not is_curve)
                move += way * along / len(near)
        return move


def _satisfying(basis: Floats, ties: list[np.ndarray], tolerance: float) -> Floats:
    """The combinations of these columns, which are orthonormal, that every row of `ties` takes to zero."""
    rows = np.vstack(ties) @ basis
    rows = np.vstack([rows.real, rows.imag])
    rows = rows[np.abs(rows).max(axis=1, initial=0) > tolerance / 10]
    if not rows.size:
        return basis
    rows = np.linalg.qr(rows, mode="r")
    return basis @ null_space(rows, tolerance / np.linalg.norm(rows, 2))
