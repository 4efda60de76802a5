"""The modes of parallel strips over frequency, with dispersion and loss."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate, pairwise

import numpy as np

from stripwright.base.arrays import Complexes, Floats
from stripwright.base.constants import C0, MU0
from stripwright.layout.lines.cross_section import Edges
from stripwright.layout.lines.dispersion import dispersed_impedance, dispersed_permittivity
from stripwright.layout.lines.hammerstad_jensen import static_line
from stripwright.layout.lines.strip_rows import line_matrices
from stripwright.substrates.model import Substrate


def permittivity(substrate: Substrate, frequencies: Floats, lossy: bool) -> Complexes:
    value = substrate.permittivity(frequencies, np.log)
    return value.real + 1j * lossy * value.imag


def surface_impedance(substrate: Substrate, frequencies: Floats, lossy: bool) -> Complexes:
    """Ohms per square. The reactance is smooth copper's: a design Dk already holds what roughness adds."""
    smooth = replace(substrate, roughness=0.0)
    resistance, reactance = (
        np.array([copper.surface_resistance(frequency) for frequency in frequencies.tolist()])
        for copper in (substrate, smooth)
    )
    depths = substrate.copper * np.sqrt(np.pi * frequencies * MU0 * substrate.conductivity)
    # The reactance vanishes in copper thinner than the skin.
    return lossy * resistance + 1j * reactance * np.expm1(-depths) ** 2


@dataclass(frozen=True)
class Medium:
    """A substrate over a sweep. Cross-sections are solved on `substrate`, whose `er` is constant."""

    substrate: Substrate
    frequencies: Floats
    permittivity: Complexes
    surface_impedance: Complexes

    @classmethod
    def of(cls, substrate: Substrate, frequencies: Floats, centre: float, lossless: bool) -> "Medium":
        """Without loss the copper keeps its internal inductance, so that the response stays in place."""
        fixed = substrate.at(centre)
        surface = surface_impedance(fixed, frequencies, not lossless)
        return cls(fixed, frequencies, permittivity(substrate, frequencies, not lossless), surface)


@dataclass(frozen=True)
class Modes:
    currents: Floats  # (strip, mode)
    gamma: Complexes  # (frequency, mode)
    admittance: Complexes  # (frequency, mode), in the scale of `currents`

    def without_loss(self) -> "Modes":
        return Modes(self.currents, self.gamma - self.gamma.real, self.admittance.real.astype(complex))

    def section(self, length: float) -> Complexes:
        """The admittance matrix of a length of these lines: every near end, then every far end."""
        angle = self.gamma * length
        # A lossless line has no admittance matrix at zero length, nor at a whole number of half waves.
        sinh = np.sinh(angle)
        sinh = np.where(np.abs(sinh) < 1e-9, 1e-9j, sinh)
        scale = self.admittance / sinh
        own, across = (
            (self.currents * y[:, None, :]) @ self.currents.T for y in (scale * np.cosh(angle), -scale)
        )
        return np.concatenate([np.concatenate([own, across], 2), np.concatenate([across, own], 2)], 1)


def modes(sections: Sequence[Edges], medium: Medium) -> list[Modes]:
    """Each mode disperses as the single strip whose static permittivity is the mode's own.

    For one strip that is Kirschning and Jansen's model. Loss is a first-order change to each mode.
    The cross-sections go through the formulas together, which costs little more than one does.
    """
    substrate, frequency = medium.substrate, medium.frequencies[:, None]
    currents, *by_section = zip(*(_static_modes(edges, substrate) for edges in sections), strict=True)
    static, resistance, u = map(np.concatenate, by_section)
    er, fn = substrate.er, frequency * substrate.height * 1e-6
    eeff = dispersed_permittivity(u, er, static, fn)
    admittance = C0 * np.sqrt(static) / dispersed_impedance(u, er, 1.0, static, eeff, fn)
    filling = (eeff - 1) / (er - 1) if er > 1.001 else 1.0
    change = (medium.permittivity - er)[:, None]
    phase = 2j * np.pi * frequency * np.sqrt(eeff) / C0
    shunt = np.sqrt(1 + filling * change / eeff)
    series = np.sqrt(1 + medium.surface_impedance[:, None] * resistance * admittance / phase)
    gamma, admittance = phase * series * shunt, admittance * shunt / series
    spans = pairwise(accumulate(map(len, sections), initial=0))
    return [
        Modes(own, gamma[:, a:b], admittance[:, a:b]) for own, (a, b) in zip(currents, spans, strict=True)
    ]


@lru_cache(maxsize=4096)
def _static_modes(edges: Edges, substrate: Substrate) -> tuple[Floats, Floats, Floats, Floats]:
    filled, air, per_square = line_matrices(edges, substrate)
    root = np.linalg.cholesky(air)
    inverse = np.linalg.inv(root)
    static, vectors = np.linalg.eigh(inverse @ filled @ inverse.T)
    currents = root @ vectors
    resistance = np.einsum("im,ij,jm->m", currents, per_square, currents)
    return currents, static, resistance, np.interp(static, *_widths_by_permittivity(substrate))


@lru_cache(maxsize=64)
def _widths_by_permittivity(substrate: Substrate) -> tuple[Floats, Floats]:
    _, eeff, widened = static_line(
        np.geomspace(0.02, 100, 400), substrate.er, substrate.copper / substrate.height
    )
    return np.maximum.accumulate(eeff), widened
