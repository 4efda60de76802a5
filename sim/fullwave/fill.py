"""The impedance matrix, as a whole or applied to a few currents.

With k the free-space wavenumber, Z = jkη0 (L(k) - P/k²). P is static. L holds the static inductance
and all that varies with frequency.
"""

from collections.abc import Callable

import numpy as np

from stripwright.base.arrays import Floats
from stripwright.base.constants import EPS0, MU0
from stripwright.layout.lines.images import wave_er
from stripwright.sim.fullwave.assembly import Factors, system
from stripwright.sim.fullwave.cores import each
from stripwright.sim.fullwave.couplings import Couplings, Lookup
from stripwright.sim.fullwave.kernels import Kernels
from stripwright.sim.fullwave.mesh import Mesh
from stripwright.sim.fullwave.modes import Modes
from stripwright.sim.fullwave.network import Network
from stripwright.sim.fullwave.slices import Slices
from stripwright.sim.fullwave.sommerfeld import Tables
from stripwright.sim.fullwave.statics import compressed_statics, statics
from stripwright.sim.fullwave.waves import Waves, times


def _apply(couplings: Couplings, net: Network, currents: Floats) -> np.ndarray:
    charge, rising, parity = net.outflow @ currents, net.posts @ currents, net.parity
    cross = couplings.cross[parity]
    result = net.outflow.T @ (times(couplings.charge[parity], charge) + cross @ rising)
    result += net.posts.T @ (cross.T @ charge + couplings.post[parity] @ rising)
    for number, (moment, its_parity) in enumerate(net.moments):
        result += moment.T @ times(couplings.current[number % 2][its_parity], moment @ currents)
    return result


class Fill:
    """All couplings on one mesh."""

    def __init__(self, mesh: Mesh, kernels: Kernels, slices: Slices | None = None) -> None:
        self.mesh, self.kernels, self.stack = mesh, kernels, kernels.band.stack
        self.slices = slices
        self.tables, self.anchors = kernels.tables, kernels.anchors
        self.statics = (
            compressed_statics(mesh.cells, self.stack, mesh.symmetry, slices)
            if slices
            else statics(mesh.cells, self.stack, mesh.symmetry, mesh.walls)
        )
        self.waves: list[Waves] | list[Modes]  # by parity
        if box := kernels.box:
            self.waves = each(lambda parity: Modes(mesh, box, parity, self.tables), range(len(self.statics)))
        else:
            wavenumber = self.tables.nodes.max() * wave_er(self.stack) ** 0.5
            self.waves = [Waves(mesh, self.tables, self.anchors, wavenumber)] * len(self.statics)
        self._lookup = Lookup(mesh, self.tables, slices)
        self._post_inductance = self._lookup.post_inductances(self.stack)

    def apply_smooth(self, tables: Tables, currents: list[tuple[Network, Floats]]) -> list[np.ndarray]:
        """For each network, what the kernels at each node of `tables` make of its currents."""

        def at_node(table: np.ndarray) -> list[np.ndarray]:
            couplings = self._lookup.couplings(table)
            return each(lambda pair: _apply(couplings, *pair), currents)

        return [np.array(nodes) for nodes in zip(*map(at_node, tables.values), strict=True)]

    def inductance(self, net: Network, currents: Floats) -> Floats:
        """The static part of L, applied."""
        result = net.posts.T @ (self._post_inductance[net.parity] @ (net.posts @ currents))
        for number, (moment, parity) in enumerate(net.moments):
            result += moment.T @ times(self.statics[parity].inductance[number % 2], moment @ currents)
        henry = np.array([chip.henry for chip in net.chips])[:, None]
        return result + net.through_chips.T @ (henry / MU0 * (net.through_chips @ currents))

    def elastance(self, net: Network, currents: Floats) -> Floats:
        """P, applied."""
        farad = np.array([chip.farad for chip in net.chips])[:, None]
        result = net.outflow.T @ (self.statics[net.parity].potential @ (net.outflow @ currents))
        return result + net.through_chips.T @ (EPS0 / farad * (net.through_chips @ currents))

    def magnetic(self, k: float, nets: list[Network]) -> Couplings:
        """The real part of L(k), which the matrices of those networks are made from."""
        couplings = self._lookup.couplings(self.tables.at(np.array([k]))[0].real)
        for parity, static in enumerate(self.statics):
            for axis in range(1 if self.mesh.walls is None else 2):
                couplings.current[axis][parity] += static.inductance[axis]
            couplings.post[parity] += self._post_inductance[parity]
        in_box = [(waves, net) for net in nets if isinstance(waves := self.waves[net.parity], Modes)]
        each(lambda pair: pair[0].add_to(couplings, pair[1], k), in_box)
        return couplings

    def system(self, net: Network, k: float, magnetic: Couplings) -> Callable[[], Factors]:
        return system(net, k, self.statics[net.parity].potential, magnetic, self.mesh.posts.cell)
