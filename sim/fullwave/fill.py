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
from stripwright.sim.fullwave.sommerfeld import Tables, squared_distances
from stripwright.sim.fullwave.statics import statics
from stripwright.sim.fullwave.waves import Waves, times
from stripwright.substrates.model import Substrate

# Two cells' mean distance squared is that of their centres plus their variances. The mean distance itself
# lies a little under the root of that, and this share of the variances allows for it.
_OF_VARIANCE = 0.75
_ROWS_AT_ONCE = 64  # few enough to stay in the cache


@dataclass(frozen=True)
class Couplings:
    """Each kernel between cells or posts, as a list by parity."""

    current: list[np.ndarray]
    charge: list[np.ndarray]
    cross: list[np.ndarray]  # cell to post
    post: list[np.ndarray]


def _apply(couplings: Couplings, net: Network, currents: Floats) -> np.ndarray:
    charge, rising, parity = net.outflow @ currents, net.posts @ currents, net.parity
    cross = couplings.cross[parity]
    result = net.outflow.T @ (times(couplings.charge[parity], charge) + cross @ rising)
    result += net.posts.T @ (cross.T @ charge + couplings.post[parity] @ rising)
    for moment, its_parity in net.moments:
        result += moment.T @ times(couplings.current[its_parity], moment @ currents)
    return result


def _first_rows(matrix: sparse.csr_array, count: int) -> sparse.csr_array:
    """Without the copy that a slice makes."""
    end = matrix.indptr[count]
    parts = matrix.data[:end], matrix.indices[:end], matrix.indptr[: count + 1]
    return sparse.csr_array(parts, shape=(count, matrix.shape[1]), copy=False)


class Fill:
    """All couplings on one mesh."""

    def __init__(self, mesh: Mesh, substrate: Substrate, tables: Tables, anchors: Tables) -> None:
        self.mesh, self.substrate, self.tables, self.anchors = mesh, substrate, tables, anchors
        self.statics = statics(mesh, substrate)
        self.waves = Waves(mesh, tables, anchors, tables.nodes.max() * substrate.er**0.5)
        cells, posts, height = mesh.cells, mesh.posts, substrate.height
        maps = [lambda xy: xy, *([mesh.symmetry.image] if mesh.symmetry else [])]
        # The smooth kernels are read once a pair, at the mean distance between its points.
        spread = (_OF_VARIANCE * cells.variance.sum(axis=1)).astype(np.float32)[:, None]
        self._cells = each(
            lambda to: tables.level(squared_distances(cells.centre, to(cells.centre)) + (spread + spread.T)),
            maps,
        )
        self._cross = [tables.level(squared_distances(cells.centre, to(posts.at)) + spread) for to in maps]
        apart = [
            np.maximum(squared_distances(posts.at, to(posts.at)), np.outer(posts.radius, posts.radius))
            for to in maps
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

    def smooth(self, table: np.ndarray) -> Couplings:
        """The couplings that one set of the four real kernels gives."""
        levels = self._cells, self._cells, self._cross, self._posts

        def looked_up(number: int) -> list[np.ndarray]:
            kernel, blocks = np.ascontiguousarray(table[number]), []
            for level in levels[number]:
                blocks.append(np.empty(level.shape, np.float32))
                # `take` widens its indices first, so it is given few at a time.
                for band in bands(len(level), _ROWS_AT_ONCE):
                    kernel.take(level[band], out=blocks[-1][band], mode="clip")
            return self._by_parity(blocks)

        return Couplings(*each(looked_up, range(len(levels))))

    def apply_smooth(self, tables: Tables, currents: list[tuple[Network, Floats]]) -> list[np.ndarray]:
        """For each network, what the kernels at each node of `tables` make of its currents."""

        def at_node(table: np.ndarray) -> list[np.ndarray]:
            couplings = self.smooth(table)
            return each(lambda pair: _apply(couplings, *pair), currents)

        return [np.array(nodes) for nodes in zip(*map(at_node, tables.values), strict=True)]

    def inductance(self, net: Network, currents: Floats) -> Floats:
        """The static part of L, applied."""
        result = net.posts.T @ (self._post_inductance[net.parity] @ (net.posts @ currents))
        for moment, parity in net.moments:
            result += moment.T @ times(self.statics[parity].inductance, moment @ currents)
        henry = np.array([chip.henry for chip in net.chips])[:, None]
        return result + net.through_chips.T @ (henry / MU0 * (net.through_chips @ currents))

    def elastance(self, net: Network, currents: Floats) -> Floats:
        """P, applied."""
        farad = np.array([chip.farad for chip in net.chips])[:, None]
        result = net.outflow.T @ (self.statics[net.parity].potential @ (net.outflow @ currents))
        return result + net.through_chips.T @ (EPS0 / farad * (net.through_chips @ currents))

    def magnetic(self, k: float) -> Couplings:
        """The real part of L(k), which the matrices of both parities are made from."""
        couplings = self.smooth(self.tables.at(np.array([k]))[0].real)
        for parity, static in enumerate(self.statics):
            couplings.current[parity] += static.inductance
            couplings.post[parity] += self._post_inductance[parity]
        return couplings

    def matrix(self, net: Network, k: float, magnetic: Couplings) -> Floats:
        """The real part of L(k) - P/k². It is symmetric, and only the lower triangle is set."""
        parity = net.parity
        # Charge needs double precision, since a loop's must cancel. The rest does with single.
        charges, moments = (
            net.outflow.T.tocsr(),
            [rows.T.tocsr().astype(np.float32) for rows, _ in net.moments],
        )
        all_moments, potential = sparse.hstack(moments, format="csr"), self.statics[parity].potential
        cross, post = magnetic.cross[parity], magnetic.post[parity]
        matrix, charge = np.zeros((net.size, net.size)), potential * -(k**-2)
        charge += magnetic.charge[parity]
        for band in bands(net.size, _ROWS_AT_ONCE):
            half = np.empty((len(moments), len(potential), band.stop - band.start), np.float32)
            for block, rows, (_, its) in zip(half, moments, net.moments, strict=True):
                block[:] = (rows[band] @ magnetic.current[its]).T
            volts = charges[band] @ charge
            block = _first_rows(charges, band.stop) @ np.ascontiguousarray(volts.T)
            block += _first_rows(all_moments, band.stop) @ half.reshape(all_moments.shape[1], -1)
            matrix[band, : band.stop] = block.T
        rising = slice(net.size - len(post), None)
        coupling = net.outflow.T @ cross
        matrix[rising] += coupling.T
        matrix[rising, rising] += post + coupling[rising]
        series = np.array([chip.henry / MU0 - EPS0 / (chip.farad * k**2) for chip in net.chips])
        matrix[np.diag_indices(net.size)] += net.through_chips.power(2).T @ series
        return matrix
