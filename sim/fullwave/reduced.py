"""A network projected on a few currents, which is cheap to solve at any frequency of its band."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from stripwright.base.arrays import Complexes, Floats
from stripwright.base.constants import C0, ETA0
from stripwright.layout.lines.multiconductor import permittivity, surface_impedance
from stripwright.sim.fullwave.sommerfeld import Tables
from stripwright.substrates.model import Substrate

TERMINATION = 50.0  # behind every drive; it keeps the currents finite at resonances
# Capacitance goes about as er plus this, for the field in the air. So its inverse, P, is not linear in er.
_AIR_SHARE = 0.5
_ENTRIES_AT_ONCE = 500_000  # of the matrices of one batch of frequencies, which is 8 MB


@dataclass(frozen=True)
class Material:
    """What the losses and the permittivity's change over the band add to a reduced network."""

    substrate: Substrate
    er: float  # at which the matrices were filled
    squares: Floats
    chip_ohms: Floats
    elastance_slope: Floats
    slope_tables: Tables
    inductance_slope: Floats  # at each node of those tables

    @property
    def matrices(self) -> list[Floats]:
        return [self.squares, self.chip_ohms, self.elastance_slope, *self.inductance_slope]

    def factors(self, k: Floats, lossy: bool) -> Complexes:
        """Of those, in L - P/k². Without loss the skin's own inductance stays, so resonances do not move."""
        frequencies = k * C0 / (2 * np.pi)
        change = permittivity(self.substrate, frequencies, lossy) - self.er
        skin = surface_impedance(self.substrate, frequencies, lossy)
        return np.column_stack([
            skin / (1j * k * ETA0),
            -1j * lossy / (k * ETA0),
            -change / (1 + change / (self.er + _AIR_SHARE)) / k**2,
            change[:, None] * self.slope_tables.weights(k),
        ])  # fmt: skip


@dataclass(frozen=True)
class Reduced:
    tables: Tables
    inductance: Complexes  # at each node of the tables
    elastance: Floats
    drives: Floats
    material: Material | None = None

    @cached_property
    def _matrices(self) -> Complexes:
        own = [*self.inductance, self.elastance, self.drives @ self.drives.T]
        return np.array([*own, *(self.material.matrices if self.material else ())])

    def without_radiation(self) -> "Reduced":
        """Radiation and surface waves are all that makes L complex."""
        return replace(self, inductance=self.inductance.real.astype(complex))

    def currents(self, k: Floats, lossy: bool = False) -> Complexes:
        """(wavenumber, current, drive), for one volt behind each drive's termination in turn."""
        factors: list[Floats | Complexes] = [self.tables.weights(k), -(k**-2), TERMINATION / (1j * k * ETA0)]
        factors += [self.material.factors(k, lossy)] if self.material else []
        batches = np.array_split(
            np.column_stack(factors), 1 + len(k) * len(self.drives) ** 2 // _ENTRIES_AT_ONCE
        )
        found = [
            np.linalg.solve(np.tensordot(each, self._matrices, 1), self.drives[None]) for each in batches
        ]
        return np.concatenate(found) / (1j * k * ETA0)[:, None, None]

    def scattering(self, k: Floats, lossy: bool) -> Complexes:
        """Between the drives, referred to their termination."""
        admittance = self.drives.T @ self.currents(k, lossy)
        return np.eye(self.drives.shape[1], dtype=complex) - 2 * TERMINATION * admittance
