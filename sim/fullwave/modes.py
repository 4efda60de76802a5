"""The long waves in a box, as its modes. They take the place of the grid in waves.py."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from stripwright.base.arrays import Complexes, Floats
from stripwright.sim.fullwave.couplings import OF_VARIANCE, Couplings
from stripwright.sim.fullwave.mesh import Mesh
from stripwright.sim.fullwave.network import Network
from stripwright.sim.fullwave.sommerfeld import Tables
from stripwright.sim.fullwave.spectra import BETWEEN, CURRENT
from stripwright.sim.fullwave.walls import Spectrum
from stripwright.sim.fullwave.waves import spread, tested


def mode_fields(kernels: np.ndarray, sources: np.ndarray) -> np.ndarray:
    """The modes do not mix. `kernels` may have leading axes, which the result keeps."""
    currents, scalars = sources[:2], sources[2:]
    between = kernels[..., BETWEEN[: len(scalars), : len(scalars)], :, None]
    return np.concatenate(
        [kernels[..., [CURRENT], :, None] * currents, (between * scalars).sum(axis=-3)], axis=-3
    )


def _projected(kernels: np.ndarray, sources: np.ndarray) -> Any:
    count = sources.shape[-1]
    return sources.reshape(-1, count).T @ mode_fields(kernels, sources).reshape(len(kernels), -1, count)


@dataclass(frozen=True)
class Resonant:
    """The resonant modes, as a reduced network's currents drive them."""

    spectrum: Spectrum
    sources: Floats

    def inductance(self, k: Floats, lossy: bool) -> Complexes:
        return _projected(self.spectrum.exact(k, lossy), self.sources)


class Modes:
    """Those of one parity. Sources are shaped (kind, mode, column), with the kinds of waves.py."""

    def __init__(self, mesh: Mesh, spectrum: Spectrum, parity: int, tables: Tables) -> None:
        assert mesh.walls is not None
        self._mesh = mesh
        if mesh.symmetry:
            reversals = (spectrum.numbers + 1)[np.array(mesh.symmetry.signs) < 0].sum(axis=0)
            spectrum = spectrum.among(reversals % 2 == parity)
        self.spectrum, self.parity = spectrum, parity
        held = spectrum.substrate.at(spectrum.held_at).stack
        self.tables = replace(tables, values=spectrum.interpolated(tables.nodes, held).astype(np.float32))
        self._shapes = self.shapes(np.zeros(2))

    def shapes(self, shift: Floats) -> list[np.ndarray]:
        """Of current along x, current along y and charge in each cell, and at each post, all so far aside."""
        mesh, (m, n) = self._mesh, self.spectrum.numbers
        assert mesh.walls is not None
        corner, size = mesh.walls[0] - shift, np.ptp(mesh.walls, axis=0)
        # A half board's image drives each mode of its parity as much again.
        scale = np.sqrt((1 + bool(mesh.symmetry)) * (2 - (m == 0)) * (2 - (n == 0)) / size.prod())[:, None]

        def at(points: Floats, blur: Any) -> list[np.ndarray]:
            x, y = (
                np.exp(1j * np.pi * np.outer(np.arange(own.max(initial=0) + 1), at)).astype(np.complex64)[own]
                for own, at in zip((m, n), ((points - corner) / size).T, strict=True)
            )
            weight = np.float32(scale * blur)
            return [weight * a * b for a, b in ((x.real, y.imag), (x.imag, y.real), (x.imag, y.imag))]

        # The cells' size counts as it does in the table of short waves, so that the two add up.
        spread = OF_VARIANCE / 4 * mesh.cells.variance.sum(axis=1)
        return [
            *at(mesh.cells.centre, np.exp(np.float32(-np.outer(self.spectrum.q**2, spread)))),
            at(mesh.posts.at, 1.0)[2],
        ]

    def at(self, k: Floats) -> np.ndarray:
        values, resonant = self.tables.at(k), self.spectrum.is_resonant
        values[..., resonant] = self.spectrum.among(resonant).exact(k, lossy=False)
        return values

    def sources(self, net: Network, currents: Floats) -> np.ndarray:
        return spread(net, currents, self._shapes)

    def fields(self, net: Network, table: np.ndarray, sources: np.ndarray) -> np.ndarray:
        return mode_fields(table, sources).astype(np.complex64)

    def tested(self, net: Network, fields: np.ndarray) -> Complexes:
        return tested(net, fields, self._shapes)

    def resonant(self, sources: np.ndarray) -> Resonant | None:
        chosen = self.spectrum.is_resonant
        return (
            Resonant(self.spectrum.among(chosen), sources[:, chosen].astype(float)) if chosen.any() else None
        )

    def slopes(self, sources: np.ndarray, nodes: Floats, step: float) -> Any:
        """The share of the other modes in the slope of L with the logarithm of the lossiest layer's er."""
        held = self.spectrum.substrate.at(self.spectrum.held_at).stack
        base, raised = (self.spectrum.interpolated(nodes, stack) for stack in (held, held.raised(step)))
        return _projected((raised - base) / step, sources)

    def add_to(self, couplings: Couplings, net: Network, k: float) -> None:
        """Their share at one wavenumber, in the couplings that `net` reads."""
        kernels, (*currents, charge, posts) = self.at(np.array([k]))[0], self._shapes

        def between(a: np.ndarray, kernel: int, b: np.ndarray) -> np.ndarray:
            return a.T @ (kernels[kernel, :, None] * b)

        for axis, shape in enumerate(currents):
            couplings.current[axis][net.moments[axis][1]] += between(shape, CURRENT, shape)
        couplings.charge[self.parity] += between(charge, BETWEEN[0, 0], charge)
        sides = range(1, 1 + net.sides)
        couplings.cross[self.parity] += np.hstack(
            [between(charge, BETWEEN[0, side], posts) for side in sides]
        )
        couplings.post[self.parity] += np.block(
            [[between(posts, BETWEEN[a, b], posts) for b in sides] for a in sides]
        )
