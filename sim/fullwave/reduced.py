"""A network projected on a few currents, which is cheap to solve at any frequency of its band."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from stripwright.base.arrays import Complexes, Floats
from stripwright.base.constants import C0, ETA0
from stripwright.layout.board.impedance import impedances
from stripwright.layout.board.model import Chip
from stripwright.layout.lines.multiconductor import drift, finish_impedance, surface_impedance
from stripwright.sim.fullwave.cores import each
from stripwright.sim.fullwave.kernels import Band
from stripwright.sim.fullwave.modes import Resonant
from stripwright.sim.fullwave.sommerfeld import Tables

TERMINATION = 50.0  # behind every drive; it keeps the currents finite at resonances
# Capacitance goes about as er plus this, for the field in the air. So its inverse, P, is not linear in er.
_AIR_SHARE = 0.5
# A resonance of the box is sought in steps of this share, from so far below the empty box's first.
_PEAK_STEP, _LOADED, _HALVINGS = 0.01, 0.7, 9
_ENTRIES_AT_ONCE = 500_000  # of the matrices of one batch of frequencies, which is 8 MB


def beyond_series(parts: Sequence[Chip], solved: Sequence[Chip], f: Floats, lossy: bool) -> Complexes:
    """The ohms that each part has beyond the series L and C of the one that was solved."""
    plain = [replace(chip, shunt_farad=0.0) for chip in solved]
    return impedances(parts, f, lossy) - impedances(plain, f, lossy=False)


@dataclass(frozen=True)
class Material:
    """What the losses, the parts' strays and the dielectric's dispersion add to a reduced network."""

    band: Band
    squares: Floats
    plated: Floats
    elastance_slope: Floats
    slope_tables: Tables
    inductance_slope: Floats  # at each node of those tables
    through_parts: Floats  # (part, current)
    solved_parts: tuple[Chip, ...]  # whose series L and C the network holds
    parts: tuple[Chip, ...]  # those that lie in their places

    @property
    def matrices(self) -> list[Floats]:
        an_ohm = (np.outer(own, own) for own in self.through_parts)
        return [self.squares, self.plated, self.elastance_slope, *self.inductance_slope, *an_ohm]

    def factors(self, k: Floats, lossy: bool) -> Complexes:
        """Of those, in L - P/k². Without loss the skin's own inductance stays, so resonances do not move."""
        frequencies = k * C0 / (2 * np.pi)
        substrate, stack = self.band.substrate, self.band.stack
        steps, sheet = drift(substrate, frequencies, self.band.held_at, lossy), stack.below[0]
        change = steps * stack.lossiest
        return np.column_stack([
            surface_impedance(substrate, frequencies, lossy) / (1j * k * ETA0),
            finish_impedance(substrate, frequencies, lossy) / (1j * k * ETA0),
            -change / (1 + steps * sheet.loss_tangent * sheet.er / (sheet.er + _AIR_SHARE)) / k**2,
            change[:, None] * self.slope_tables.weights(k),
            beyond_series(self.parts, self.solved_parts, frequencies, lossy) / (1j * k * ETA0)[:, None],
        ])  # fmt: skip


@dataclass(frozen=True)
class Reduced:
    tables: Tables
    inductance: Complexes  # at each node of the tables
    elastance: Floats
    drives: Floats
    resonant: Resonant | None = None
    material: Material | None = None

    @cached_property
    def _matrices(self) -> Complexes:
        own = [*self.inductance, self.elastance, self.drives @ self.drives.T]
        return np.array([*own, *(self.material.matrices if self.material else ())])

    def _systems(self, k: Floats, lossy: bool, damped: bool) -> Iterator[Complexes]:
        """L - P/k² with the terminations, for a batch of wavenumbers at a time."""
        factors: list[Floats | Complexes] = [self.tables.weights(k), -(k**-2), TERMINATION / (1j * k * ETA0)]
        factors += [self.material.factors(k, lossy)] if self.material else []
        table, size = np.column_stack(factors), len(self.drives)
        entries = size * max(size, self.resonant.sources[..., 0].size if self.resonant else 0)
        for batch in np.array_split(np.arange(len(k)), min(len(k), 1 + len(k) * entries // _ENTRIES_AT_ONCE)):
            systems = np.tensordot(table[batch], self._matrices, 1)
            yield systems + self.resonant.inductance(k[batch], damped) if self.resonant else systems

    def systems(self, k: Floats, lossy: bool) -> Complexes:
        """What `currents` solves, at all those wavenumbers."""
        return np.concatenate(list(self._systems(k, lossy, damped=True)))

    def currents(self, k: Floats, lossy: bool = False) -> Complexes:
        """(wavenumber, current, drive), for one volt behind each drive's termination in turn."""

        # What a box's resonance draws off is radiation, and so stays in the lossless response.
        def solved(own: Floats) -> Complexes:
            batches = self._systems(own, lossy, damped=self.material is not None)
            return np.concatenate([np.linalg.solve(systems, self.drives[None]) for systems in batches])

        shares = 1 + min(len(k) - 1, len(k) * len(self.drives) ** 2 // (8 * _ENTRIES_AT_ONCE))
        return np.concatenate(each(solved, np.array_split(k, shares))) / (1j * k * ETA0)[:, None, None]

    def peaks(self, low: float, high: float) -> Floats:
        """The wavenumbers at which the box resonates with the copper in it, however sharply.

        There the determinant's phase jumps by π, once the jumps at the empty box's resonances are taken out.
        """
        poles = self.resonant.spectrum.poles.ravel() if self.resonant else np.array([np.inf])
        if (low := max(low, _LOADED * poles.min())) >= high:
            return np.empty(0)

        def phasor(k: Floats) -> Complexes:
            signs = np.concatenate(
                [np.linalg.slogdet(systems).sign for systems in self._systems(k, False, False)]
            )
            return signs * (-1) ** (k[:, None] > poles).sum(axis=1)

        grid = np.geomspace(low, high, 2 + int(np.log(high / low) / _PEAK_STEP))
        phases = phasor(grid)
        jumps = np.flatnonzero((phases[1:] / phases[:-1]).real < 0)
        below, above, before = grid[jumps], grid[jumps + 1], phases[jumps]
        for _ in range(_HALVINGS if len(jumps) else 0):
            middle = (below + above) / 2
            is_past = (phasor(middle) / before).real < 0
            below, above = np.where(is_past, below, middle), np.where(is_past, middle, above)
        return (below + above) / 2

    def scattering(self, k: Floats, lossy: bool) -> Complexes:
        """Between the drives, referred to their termination."""
        admittance = self.drives.T @ self.currents(k, lossy)
        return np.eye(self.drives.shape[1], dtype=complex) - 2 * TERMINATION * admittance
