"""The impedance matrix, as a whole or applied to a few currents.

With k the free-space wavenumber, Z = jkη0 (L(k) - P/k²). P is static. L holds the static inductance
and all that varies with frequency.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from stripwright.base.arrays import Floats
from stripwright.base.constants import EPS0, MU0
from stripwright.sim.fullwave.cores import bands, each
from stripwright.sim.fullwave.mesh import Mesh
from stripwright.sim.fullwave.network import Network
from stripwright.sim.fullwave.sommerfeld import Tables
from stripwright.sim.fullwave.statics import statics
from stripwright.substrates.model import Substrate

# Two cells' mean distance squared is that of their centres plus their variances. The mean distance itself
# lies a little under the root of that, and this share of the variances allows for it.
_OF_VARIANCE = 0.75
_ROWS_AT_ONCE = 40  # few enough to stay in the cache


@dataclass(frozen=True)
class Couplings:
    """Each kernel between cells or posts, as a list by parity."""

    current: list[np.ndarray]
    charge: list[np.ndarray]
    cross: list[np.ndarray]  # cell to post
    post: list[np.ndarray]


def _times(kernel: np.ndarray, x: np.ndarray) -> np.ndarray:
    """A symmetric kernel times real columns, in the kernel's precision and with real arithmetic."""
    real = kernel.real.dtype
    return (x.T.astype(real) @ kernel.view(real)).view(kernel.dtype).T


def _apply(couplings: Couplings, net: Network, currents: Floats) -> np.ndarray:
    charge, rising, parity = net.outflow @ currents, net.posts @ currents, net.parity
    cross = couplings.cross[parity]
    result = net.outflow.T @ (_times(couplings.charge[parity], charge) + cross @ rising)
    result += net.posts.T @ (cross.T @ charge + couplings.post[parity] @ rising)
    for moment, its_parity in net.moments:
        result += moment.T @ _times(couplings.current[its_parity], moment @ currents)
    return result


class Fill:
    """All couplings on one mesh."""

    def __init__(self, mesh: Mesh, substrate: Substrate, tables: Tables) -> None:
        self.mesh, self.substrate, self.tables = mesh, substrate, tables
        self.statics = statics(mesh, substrate)
        cells, posts, height = mesh.cells, mesh.posts, substrate.height
        maps = [lambda xy: xy, *([mesh.symmetry.image] if mesh.symmetry else [])]
        origin = cells.centre.mean(axis=0)

        def squared(a: Floats, b: Floats) -> Floats:
            a, b = (a - origin).astype(np.float32), (b - origin).astype(np.float32)
            return (a[:, None, 0] - b[:, 0]) ** 2 + (a[:, None, 1] - b[:, 1]) ** 2

        # The smooth kernels are read once a pair, at the mean distance between its points.
        spread = (_OF_VARIANCE * cells.variance.sum(axis=1)).astype(np.float32)[:, None]
        self._cells = [
            tables.level(squared(cells.centre, to(cells.centre)) + (spread + spread.T)) for to in maps
        ]
        self._cross = [tables.level(squared(cells.centre, to(posts.at)) + spread) for to in maps]
        apart = [
            np.maximum(squared(posts.at, to(posts.at)), np.outer(posts.radius, posts.radius)) for to in maps
        ]
        self._posts = [tables.level(square) for square in apart]
        # Two parallel filaments, each with its image in the ground (Grover, Inductance Calculations).
        self._post_inductance = self._by_parity([
            (2 * height * np.arcsinh(2 * height / rho) - np.hypot(2 * height, rho) + rho) / (4 * np.pi)
            for rho in np.sqrt(apart)
        ])  # fmt: skip

    @staticmethod
    def _by_parity(blocks: list[np.ndarray]) -> list[np.ndarray]:
        if len(blocks) == 1:
            return blocks
        direct, image = blocks
        return [direct + image, np.subtract(direct, image, out=direct)]

    def _smooth(self, table: np.ndarray) -> Couplings:
        """The couplings that one set of the four tabulated kernels gives."""
        levels = self._cells, self._cells, self._cross, self._posts
        return Couplings(*(
            self._by_parity([kernel.take(level, mode="clip") for level in pair])
            for kernel, pair in zip(np.ascontiguousarray(table), levels, strict=True)
        ))  # fmt: skip

    def apply_smooth(self, tables: Tables, currents: list[tuple[Network, Floats]]) -> list[np.ndarray]:
        """For each network, what the kernels at each node of `tables` make of its currents."""

        def at_node(table: np.ndarray) -> list[np.ndarray]:
            couplings = self._smooth(table)
            return [_apply(couplings, *pair) for pair in currents]

        return [np.array(nodes) for nodes in zip(*each(at_node, list(tables.values), most=2), strict=True)]

    def inductance(self, net: Network, currents: Floats) -> Floats:
        """The static part of L, applied."""
        result = net.posts.T @ (self._post_inductance[net.parity] @ (net.posts @ currents))
        for moment, parity in net.moments:
            result += moment.T @ (self.statics[parity].inductance @ (moment @ currents))
        henry = np.array([chip.henry for chip in net.chips])[:, None]
        return result + net.through_chips.T @ (henry / MU0 * (net.through_chips @ currents))

    def elastance(self, net: Network, currents: Floats) -> Floats:
        """P, applied."""
        farad = np.array([chip.farad for chip in net.chips])[:, None]
        result = net.outflow.T @ (self.statics[net.parity].potential @ (net.outflow @ currents))
        return result + net.through_chips.T @ (EPS0 / farad * (net.through_chips @ currents))

    def matrix(self, net: Network, k: float) -> Floats:
        """The real part of L(k) - P/k². It is symmetric, and only the lower triangle is set."""
        weights = self.tables.weights(np.array([k]))[0].astype(np.float32)
        smooth, parity = self._smooth(np.tensordot(weights, self.tables.values.real, 1)), net.parity
        current = [
            table + static.inductance for table, static in zip(smooth.current, self.statics, strict=True)
        ]
        charge = smooth.charge[parity] - self.statics[parity].potential / k**2
        terms = [
            (net.outflow.T.tocsr(), charge),
            *((rows.T.tocsr(), current[its]) for rows, its in net.moments),
        ]
        cross, post = smooth.cross[parity], smooth.post[parity] + self._post_inductance[parity]
        del smooth
        left = sparse.hstack([rows for rows, _ in terms], format="csr")
        matrix = np.zeros((net.size, net.size))

        def assemble(band: slice) -> None:
            half = np.empty((len(terms), len(charge), band.stop - band.start))
            for block, (rows, kernel) in zip(half, terms, strict=True):
                block[:] = (rows[band] @ kernel).T
            matrix[band, : band.stop] = (left[: band.stop] @ half.reshape(left.shape[1], -1)).T

        each(assemble, bands(net.size, _ROWS_AT_ONCE))
        rising = slice(net.size - len(post), None)
        coupling = net.outflow.T @ cross
        matrix[rising] += coupling.T
        matrix[rising, rising] += post + coupling[rising]
        series = np.array([chip.henry / MU0 - EPS0 / (chip.farad * k**2) for chip in net.chips])
        matrix[np.diag_indices(net.size)] += net.through_chips.power(2).T @ series
        return matrix
