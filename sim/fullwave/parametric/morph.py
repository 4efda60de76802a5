"""Moves the mesh with the copper's edges, and keeps every cell's neighbours.

The field of motion is the smoothest that gives each edge its own move along its normal. So whatever can move
as one piece does. All that is returned is a derivative: it is linear in the edges' moves.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from stripwright.base.arrays import Complexes, Floats
from stripwright.layout.board.model import Port
from stripwright.sim.fullwave.cells import SAME_LINE
from stripwright.sim.fullwave.mesh import Mesh
from stripwright.sim.fullwave.outline import coordinates, points, sides

_LEAST_BARE = 1e-3  # of a side; any less is the rounding of its faces
_HELD = 1e6  # the cells of feeds and vias are tied to their places, over their ties to their neighbours
_LOOSE = 1e-9  # and every cell so weakly, for copper that could slide along its own edges
_IN_FEED = 1e-5  # of a feed's length


@dataclass(frozen=True)
class Deformation:
    centre: Floats
    variance: Floats
    area: Floats
    faces: Floats  # of their middles


@dataclass(frozen=True)
class Rim:
    """The pieces of the cells' sides that are copper edges."""

    cell: np.ndarray
    middle: Floats
    normal: Floats  # outward, and as long as the piece


def rim_of(mesh: Mesh) -> Rim:
    cells, count = mesh.cells, len(mesh.cells.area)
    a, b, owner = sides(list(mesh.shapes))
    normal, middle = coordinates(-1j * (b - a)), coordinates((a + b) / 2)
    is_slanted = np.abs(normal).min(axis=1) > SAME_LINE
    cell, face, joined = cells.faces.round_cells(cells.centre)
    # Each upright side of a cell, less its faces.
    normals, middles = (
        np.vstack([normal[~is_slanted], joined]),
        np.vstack([middle[~is_slanted], cells.faces.middle[face]]),
    )
    axis = np.abs(normals).argmax(axis=1)
    side = 4 * np.append(owner[~is_slanted], cell) + 2 * axis + (normals[np.arange(len(axis)), axis] > 0)
    length = np.abs(normals).max(axis=1) * np.repeat([1, -1], [(~is_slanted).sum(), len(face)])
    left, whole = (np.bincount(side, own, 4 * count) for own in (length, np.maximum(length, 0)))
    bare = np.flatnonzero(left > _LEAST_BARE * whole + SAME_LINE)
    places = np.column_stack([np.bincount(side, length * own, 4 * count)[bare] for own in middles.T])
    ways = np.array([[-1.0, 0], [1, 0], [0, -1], [0, 1]])[bare % 4]
    return Rim(
        np.append(bare // 4, owner[is_slanted]),
        np.vstack([places / left[bare, None], middle[is_slanted]]),
        np.vstack([ways * left[bare, None], normal[is_slanted]]),
    )


class Morph:
    """`ways` are the outline's unit normals at the pieces of the rim, which a staircase's own are not.

    An added feed keeps its length, and widens evenly, as its calibration standard does.
    """

    def __init__(self, mesh: Mesh, rim: Rim, ways: Floats, feeds: list[Port], feed_length: float) -> None:
        self._mesh, self._rim, self._ways, self._feeds = mesh, rim, ways, feeds
        cells = mesh.cells
        self._places = points(np.vstack([cells.centre, cells.faces.middle, rim.middle]))
        self._feed = np.full(len(self._places), -1)
        for number, port in enumerate(feeds):
            own = (self._places - port.at) / port.facing
            is_along = np.abs(own.real / feed_length - 0.5) < 0.5 + _IN_FEED if feed_length else False
            self._feed[is_along & (np.abs(own.imag) < 0.51 * port.width)] = number
        posts = mesh.posts
        in_via = np.flatnonzero(posts.port < 0)
        counts = np.bincount(posts.cell[in_via], minlength=len(cells.area))
        # A cell goes with the via in it, round which it was drawn.
        self._with_vias = sparse.csr_array(
            (1 / counts[posts.cell[in_via]], (posts.cell[in_via], in_via)), (len(counts), len(posts.at))
        )
        self._is_held = (self._feed[: len(counts)] >= 0) | (counts > 0)
        self._solvers: dict[int, tuple[SuperLU, list[sparse.csr_array]]] = {}

    @cached_property
    def _ties(self) -> Floats:
        """Of each piece of the rim to its cell: its length over its distance."""
        rim = self._rim
        arm = np.abs(((rim.middle - self._mesh.cells.centre[rim.cell]) * rim.normal).sum(axis=1))
        return (rim.normal**2).sum(axis=1) / np.maximum(arm, 1e-3 * self._mesh.cells.area[rim.cell])

    def _solver(self, parity: int) -> tuple[SuperLU, list[sparse.csr_array]]:
        """With the matrices that give each face's move along x, and along y, from the cells'."""
        mesh, faces, count = self._mesh, self._mesh.cells.faces, len(self._mesh.cells.area)
        first, second = faces.cells.T
        to_wall, crossing, other = second == 2 * count, second >= count, second % count
        signs, beyond = np.ones((len(first), 2)), mesh.cells.centre[other]
        if mesh.symmetry:
            signs[crossing] = np.multiply(mesh.symmetry.signs, (-1) ** parity)
            beyond = np.where(crossing[:, None], mesh.symmetry.image(beyond), beyond)
        across = faces.extent == 0
        near, far = (np.abs((own - faces.middle)[across]) for own in (mesh.cells.centre[first], beyond))
        # A wall is a mirror, along which the copper may slide.
        other, far = np.where(to_wall, first, other), np.where(to_wall, near, far)
        signs[to_wall] = np.where(across[to_wall], -1, 1)
        ties, rows = faces.extent.sum(axis=1) / (near + far), np.tile(np.arange(len(first)), 2)

        def by_face(own: Floats, others: Floats) -> sparse.csr_array:
            return sparse.csr_array(
                (np.append(own, others), (rows, np.append(first, other))), (len(first), count)
            )

        inner = by_face(ties, -ties * ~crossing)  # a face on the cut has a twin for its other cell
        springs = [inner.T @ by_face(np.ones(len(first)), -own) for own in signs.T]
        held = _LOOSE + _HELD * self._is_held

        def of_rim(a: int, b: int) -> sparse.dia_array:
            own = np.bincount(self._rim.cell, self._ties * self._ways[:, a] * self._ways[:, b], count)
            return sparse.diags_array(own + held * (a == b))

        system = sparse.block_array(
            [[springs[0] + of_rim(0, 0), of_rim(0, 1)], [of_rim(0, 1), springs[1] + of_rim(1, 1)]]
        )
        return splu(system.tocsc()), [
            by_face(far / (near + far), own * near / (near + far)) for own in signs.T
        ]

    def deformed(
        self, outward: Floats, posts: Floats, shifts: Complexes, widenings: Floats, parity: int
    ) -> Deformation:
        """From the moves of the rim, the posts and the feeds. An odd image opposes them."""
        cells, rim, count = self._mesh.cells, self._rim, len(self._mesh.cells.area)
        if parity not in self._solvers:
            self._solvers[parity] = self._solver(parity)
        solver, to_faces = self._solvers[parity]
        given = np.zeros(len(self._places), complex)
        for number, port in enumerate(self._feeds):
            aside = ((self._places - port.at) / port.facing).imag * 1j * port.facing
            given += (self._feed == number) * (shifts[number] + widenings[number] * aside)
        fed, is_fed = coordinates(given), (self._feed >= 0)[:, None]
        pulls = [np.bincount(rim.cell, self._ties * outward * way, count) for way in self._ways.T]
        moves = solver.solve((pulls + _HELD * (fed[:count] + self._with_vias @ posts).T).ravel()).reshape(
            2, -1
        )
        of_rim = moves.T[rim.cell]
        of_rim += self._ways * (outward - (of_rim * self._ways).sum(axis=1))[:, None]
        of_faces = np.column_stack([rows @ own for rows, own in zip(to_faces, moves, strict=True)])
        of_sides = np.where(is_fed[count:], fed[count:], np.vstack([of_faces, of_rim]))
        area, x, y, xx, yy = (self._transport @ of_sides.T.ravel()).reshape(5, -1)
        centre, variance = np.column_stack([x, y]), np.column_stack([xx, yy])
        return Deformation(centre, variance, area, of_sides[: len(cells.faces.cells)])

    @cached_property
    def _transport(self) -> sparse.csr_array:
        """Reynolds's theorem: a cell's area, centre and variance follow from what its sides sweep."""
        cells, rim, faces, count = (
            self._mesh.cells,
            self._rim,
            self._mesh.cells.faces,
            len(self._mesh.cells.area),
        )
        cell, face, joined = faces.round_cells(cells.centre)
        side, total = (
            np.append(face, len(faces.cells) + np.arange(len(rim.cell))),
            len(faces.cells) + len(rim.cell),
        )
        cell, normal = np.append(cell, rim.cell), np.vstack([joined, rim.normal])
        arm = np.vstack([faces.middle[face], rim.middle]) - cells.centre[cell]
        spread = arm**2 + normal[:, ::-1] ** 2 / 12 - cells.variance[cell]
        weights = np.column_stack([cells.area[cell], arm, spread]) / cells.area[cell, None]
        return sparse.block_array(
            [
                [sparse.csr_array((own * way, (cell, side)), (count, total)) for way in normal.T]
                for own in weights.T
            ],
            format="csr",
        )
