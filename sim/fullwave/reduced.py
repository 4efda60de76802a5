"""A network projected on a few currents, which is cheap to solve at any frequency of its band."""

from dataclasses import dataclass

import numpy as np

from stripwright.base.arrays import Complexes, Floats
from stripwright.base.constants import C0, ETA0
from stripwright.layout.lines.multiconductor import surface_impedance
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

    def added(self, k: Floats, lossy: bool) -> Complexes:
        """To L - P/k². Without loss the skin's own inductance stays, so that resonances do not move."""
        frequencies = k * C0 / (2 * np.pi)
        laminates = [self.substrate.at(frequency) for frequency in frequencies]
        change = np.array([at.er * (1 - 1j * lossy * at.loss_tangent) - self.er for at in laminates])
        skin = surface_impedance(self.substrate, frequencies, lossy)
        factors = np.column_stack([
            skin / (1j * k * ETA0),
            -1j * lossy / (k * ETA0),
            -change / (1 + change / (self.er + _AIR_SHARE)) / k**2,
            change[:, None] * self.slope_tables.weights(k),
        ])  # fmt: skip
        return combine(
            factors, np.array([self.squares, self.chip_ohms, self.elastance_slope, *self.inductance_slope])
        )


def combine(factors: np.ndarray, matrices: np.ndarray) -> Complexes:
    return np.tensordot(factors.astype(complex), matrices, 1)


@dataclass(frozen=True)
class Reduced:
    tables: Tables
    inductance: Complexes  # at each node of the tables
    elastance: Floats
    drives: Floats
    material: Material | None = None

    def currents(self, k: Floats, lossy: bool = False) -> Complexes:
        """(wavenumber, current, drive), for one volt behind each drive's termination in turn."""
        factors = np.column_stack([self.tables.weights(k), -(k**-2), TERMINATION / (1j * k * ETA0)])
        matrix = combine(factors, np.array([*self.inductance, self.elastance, self.drives @ self.drives.T]))
        if self.material:
            matrix += self.material.added(k, lossy)
        return np.linalg.solve(matrix, self.drives[None]) / (1j * k * ETA0)[:, None, None]

    def scattering(self, k: Floats, lossy: bool) -> Complexes:
        """Between the drives, referred to their termination."""
        chunks = np.array_split(k, 1 + len(k) * len(self.drives) ** 2 // _ENTRIES_AT_ONCE)
        admittance = np.concatenate(
            [self.drives.T @ self.currents(part, lossy) for part in chunks if len(part)]
        )
        return np.eye(self.drives.shape[1], dtype=complex) - 2 * TERMINATION * admittance
