"""Nodal analysis, for all frequencies at once."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.linalg.lapack import zgbsv
from scipy.sparse.csgraph import reverse_cuthill_mckee

from stripwright.base.arrays import Complexes


class Netlist:
    """Admittance blocks between numbered nodes. Ground is implied."""

    def __init__(self) -> None:
        self._size = 0
        self._blocks: list[tuple[Sequence[int], Complexes]] = []

    def node(self) -> int:
        self._size += 1
        return self._size - 1

    def add(self, nodes: Sequence[int], admittance: Complexes) -> None:
        """`admittance` is shaped (frequency, node, node), and `nodes` are all different."""
        self._blocks.append((nodes, admittance))

    def shunt(self, node: int, admittance: Complexes) -> None:
        self.add([node], admittance[:, None, None])

    def series(self, first: int, second: int, admittance: Complexes) -> None:
        self.add([first, second], admittance[:, None, None] * np.array([[1, -1], [-1, 1]]))

    def voltages(self, ports: Sequence[int], impedance: float, waves: Complexes) -> Complexes:
        """At every node, shaped (frequency, node), for these incident voltages on the terminated ports."""
        matrix, driven = (
            np.zeros((len(waves), self._size, self._size), complex),
            np.zeros((len(waves), self._size), complex),
        )
        for nodes, block in self._blocks:
            matrix[:, np.array(nodes)[:, None], nodes] += block
        matrix[:, ports, ports] += 1 / impedance
        driven[:, ports] = 2 * waves / impedance
        return np.asarray(np.linalg.solve(matrix, driven[..., None])[..., 0], complex)

    def impedances(self, pairs: Sequence[tuple[int, int]], ports: Sequence[int], load: float) -> Complexes:
        """Between those pairs of nodes, with a `load` on each port. Node -1 is ground.

        A board of parts has many nodes with few neighbours each, so its matrix is solved as a band.
        """
        size, count = self._size, len(self._blocks[0][1])
        blocks = [*self._blocks, *(([port], np.full((count, 1, 1), 1 / load)) for port in ports)]
        rows = np.concatenate([np.repeat(nodes, len(nodes)) for nodes, _ in blocks])
        columns = np.concatenate([np.tile(nodes, len(nodes)) for nodes, _ in blocks])
        rank = np.argsort(reverse_cuthill_mckee(sparse.csr_array((0 * rows + 1, (rows, columns))), True))
        rows, columns = rank[rows], rank[columns]
        reach = int(np.abs(rows - columns).max())
        places = columns * (3 * reach + 1) + 2 * reach + rows - columns
        stamps = sparse.csr_array(
            (np.ones(len(places)), (places, np.arange(len(places)))), ((3 * reach + 1) * size, len(places))
        )
        values = np.concatenate([block.reshape(count, -1) for _, block in blocks], axis=1)
        drives = np.zeros((size + 1, len(pairs)))
        for number, pair in enumerate(pairs):
            drives[np.append(rank, size)[list(pair)], number] = 1, -1
        sources = np.asfortranarray(drives[:-1], complex)
        bands = ((stamps @ own).reshape(size, -1).T for own in values)
        return np.array([drives[:-1].T @ zgbsv(reach, reach, band, sources, True)[2] for band in bands])

    def scattering(self, ports: Sequence[int], impedance: float, lossless: bool = False) -> Complexes:
        """S-parameters between the nodes `ports`, shaped (frequency, port, port)."""
        size, pins, unit = self._size, np.array(ports), np.eye(len(ports))
        places = np.concatenate(
            [np.add.outer(size * np.array(nodes), nodes).ravel() for nodes, _ in self._blocks]
        )
        values = np.concatenate([block.reshape(len(block), -1).T for _, block in self._blocks])
        order = np.argsort(places, kind="stable")
        filled, firsts = np.unique(places[order], return_index=True)
        # Without loss every admittance is imaginary, and real arithmetic is three times as fast.
        summed = np.add.reduceat((values.imag if lossless else values)[order], firsts).T.copy()
        # A load on each port keeps the matrix regular where the filter alone is an open circuit.
        summed[:, np.searchsorted(filled, pins * (size + 1))] += 1 / impedance
        # A long sweep of a large filter goes in parts that fit the cache, through one matrix.
        step, drives, found = 1 + 50_000 // size**2, np.eye(size)[None, :, pins], []
        matrix = np.zeros((min(step, len(summed)), size * size), summed.dtype)
        for first in range(0, len(summed), step):
            part = summed[first : first + step]
            matrix[: len(part), filled] = part
            found.append(np.linalg.solve(matrix[: len(part)].reshape(-1, size, size), drives)[:, pins])
        loaded = np.concatenate(found) / impedance
        if lossless:  # that load was a susceptance, which gives way to the termination
            loaded = np.linalg.solve(1j * unit + (1 - 1j) * loaded, loaded)
        return 2 * loaded - unit
