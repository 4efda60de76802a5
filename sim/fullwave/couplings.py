"""Reads the smooth kernels' tables between every two cells or posts of a mesh."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from stripwright.base.arrays import Floats
from stripwright.sim.fullwave.cores import bands, each
from stripwright.sim.fullwave.mesh import Mesh
from stripwright.sim.fullwave.slices import Compressed, Slices
from stripwright.sim.fullwave.sommerfeld import Tables, squared_distances
from stripwright.sim.fullwave.spectra import BETWEEN, CURRENT, post_inductance
from stripwright.substrates.stack import Stack

# Two cells' mean distance squared is that of their centres plus their variances. The mean distance itself
# lies a little under the root of that, and this share of the variances allows for it.
OF_VARIANCE = 0.75
_ROWS_AT_ONCE = 64  # few enough to stay in the cache
SCALAR, ALONG = (-1, -1), ((1, -1), (-1, 1))  # the sign of an image in a wall across x, and across y


@dataclass(frozen=True)
class Couplings:
    """Each kernel between cells or posts, as a list by parity. Those between cells may be compressed."""

    current: list[list[Any]]  # along x, and along y. Without walls they are one list
    charge: list[Any]
    cross: list[np.ndarray]  # cell to post
    post: list[np.ndarray]


def _by_parity(blocks: list[np.ndarray]) -> list[np.ndarray]:
    if len(blocks) == 1:
        return blocks
    direct, image = blocks
    return [direct + image, np.subtract(direct, image, out=direct)]


def reflections(points: Floats, walls: Floats | None) -> Iterator[tuple[np.ndarray, Floats]]:
    """The images in the four walls and the four corners, and which axes each reverses."""
    for chosen in product((None, 0, 1), repeat=2):
        if walls is not None and chosen != (None, None):
            mirrored = [
                at if n is None else 2 * own[n] - at
                for at, own, n in zip(points.T, walls.T, chosen, strict=True)
            ]
            yield np.array([n is not None for n in chosen]), np.column_stack(mirrored)


class _Pairs:
    """The table's level between each point of one set and each of another, or of the other's image."""

    def __init__(
        self, mesh: Mesh, tables: Tables, a: Floats, b: Floats, widened: Callable[..., np.ndarray]
    ) -> None:
        """`widened` takes squared distances, with their rows and columns, and allows for the points' size."""
        halves = [b, mesh.symmetry.image(b)] if mesh.symmetry else [b]
        self._direct = each(lambda own: tables.level(widened(squared_distances(a, own), ..., ...)), halves)
        self._echoes: list[list[tuple[np.ndarray, np.ndarray, np.ndarray]]] = [[] for _ in halves]
        for echoes, own in zip(self._echoes, halves, strict=True):
            for reversed_, images in reflections(own, mesh.walls) if len(a) and len(b) else ():
                rows, columns = within(a, images, tables.reach), within(images, a, tables.reach)
                squares = widened(squared_distances(a[rows], images[columns]), rows, columns)
                i, j = np.nonzero(squares < tables.reach**2)
                echoes.append((reversed_, rows[i] * len(b) + columns[j], tables.level(squares[i, j])))

    def looked_up(self, kernel: np.ndarray, *signs: tuple[int, int]) -> list[list[np.ndarray]]:
        """By parity, for each way that the walls reflect."""
        kernel = np.ascontiguousarray(kernel)
        found: list[list[np.ndarray]] = [[] for _ in signs]
        for level, echoes in zip(self._direct, self._echoes, strict=True):
            block = np.empty(level.shape, np.float32)
            # `take` widens its indices first, so it is given few at a time.
            for band in bands(len(level), _ROWS_AT_ONCE):
                kernel.take(level[band], out=block[band], mode="clip")
            for own, sign in zip(found, signs, strict=True):
                own.append(block if own is found[-1] else block.copy())
                for reversed_, places, levels in echoes:
                    own[-1].ravel()[places] += (kernel * np.float32(np.prod(np.array(sign)[reversed_])))[
                        levels
                    ]
        return [_by_parity(blocks) for blocks in found]


class _SlicedPairs:
    """As `_Pairs`, between the cells of a board in slices."""

    def __init__(self, slices: Slices, among: Callable[[Any, Any], _Pairs], far: _Pairs) -> None:
        self._slices, self._far = slices, far
        self._near = [among(cells[:first], cells) for cells, first in slices.windows()]

    def looked_up(self, kernel: np.ndarray, sign: tuple[int, int]) -> list[list[Compressed]]:
        *near, far = (pairs.looked_up(kernel, sign)[0] for pairs in (*self._near, self._far))
        return [
            [
                Compressed(self._slices, [own[parity] for own in near], grid * self._slices.is_far)
                for parity, grid in enumerate(far)
            ]
        ]


def within(points: Floats, others: Floats, reach: float) -> np.ndarray:
    """Which points are within reach of the others' bounding box."""
    beyond = np.maximum(others.min(axis=0) - points, points - others.max(axis=0))
    return np.flatnonzero(beyond.max(axis=1) < reach)


class Lookup:
    """The smooth kernels are read once a pair, at the mean distance between its points."""

    def __init__(self, mesh: Mesh, tables: Tables, slices: Slices | None) -> None:
        cells, posts = mesh.cells, mesh.posts
        spread = (OF_VARIANCE * cells.variance.sum(axis=1)).astype(np.float32)

        def apart(squares: np.ndarray, rows: Any, columns: Any) -> np.ndarray:
            return np.maximum(squares, np.outer(posts.radius[rows], posts.radius[columns]))

        self._mesh, self._apart, self._sides = mesh, apart, range(1, 1 + len(posts.shares))

        def among(a: Any, b: Any) -> _Pairs:
            return _Pairs(
                mesh,
                tables,
                cells.centre[a],
                cells.centre[b],
                lambda squares, i, j: squares + np.add.outer(spread[a][i], spread[b][j]),
            )

        self._cells = (
            _SlicedPairs(
                slices, among, _Pairs(mesh, tables, slices.grid, slices.grid, lambda squares, *_: squares)
            )
            if slices
            else among(..., ...)
        )
        self._cross = _Pairs(
            mesh, tables, cells.centre, posts.at, lambda squares, i, _: squares + spread[i][:, None]
        )
        self._posts = _Pairs(mesh, tables, posts.at, posts.at, apart)

    def couplings(self, table: np.ndarray) -> Couplings:
        """Those that one set of real kernels gives."""
        sides, along = self._sides, ALONG[: 1 if self._mesh.walls is None else 2]
        current, (charge,) = each(
            lambda job: self._cells.looked_up(table[job[0]], *job[1]),
            [(CURRENT, along), (BETWEEN[0, 0], [SCALAR])],
        )

        def joined(pairs: _Pairs, kinds: range) -> list[np.ndarray]:
            blocks = [[pairs.looked_up(table[BETWEEN[a, b]], SCALAR)[0] for b in sides] for a in kinds]
            return [
                np.block([[own[parity] for own in row] for row in blocks]) for parity in range(len(charge))
            ]

        return Couplings(
            [current[0], current[-1]], charge, joined(self._cross, range(1)), joined(self._posts, sides)
        )

    def post_inductances(self, stack: Stack) -> list[np.ndarray]:
        """The part that the tables leave out, by parity."""
        mesh, at, blocks = self._mesh, self._mesh.posts.at, []
        heights = np.diag([stack.depth, stack.headroom][: len(self._sides)])
        for half in [at, mesh.symmetry.image(at)] if mesh.symmetry else [at]:
            total = np.zeros((len(at), len(at)))
            for reversed_, images in [(np.zeros(2), half), *reflections(half, mesh.walls)]:
                distance = np.sqrt(self._apart(squared_distances(at, images), ..., ...))
                total += (-1) ** reversed_.sum() * post_inductance(distance, stack)
            blocks.append(np.kron(heights, total))
        return _by_parity(blocks)
