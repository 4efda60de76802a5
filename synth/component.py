"""What is asked of a divider, a hybrid, a coupler, a match or a bias tee, beside its band and its losses."""

from dataclasses import dataclass

import numpy as np

from stripwright.base.arrays import Complexes, Floats

COMPONENTS = ("divider", "hybrid", "coupler", "match", "bias-tee")


@dataclass(frozen=True)
class Load:
    """One impedance at every frequency, or those that were measured."""

    ohms: tuple[complex, ...]
    frequencies: tuple[float, ...] = (0.0,)

    def reflection(self, frequencies: Floats, impedance: float) -> Complexes:
        own = np.array(self.ohms, complex)
        return np.interp(frequencies, self.frequencies, (own - impedance) / (own + impedance))

    def at(self, frequencies: Floats) -> Complexes:
        reflection = self.reflection(frequencies, usual := abs(self.ohms[0]))
        return usual * (1 + reflection) / (1 - reflection)

    def terminating(self, frequencies: Floats, s: Complexes, impedance: float) -> Complexes:
        """A two-port's S in power waves, with this on its second port (Kurokawa, 1965)."""
        own, found = self.reflection(frequencies, impedance), np.empty_like(s)
        echo = 1 / (1 - s[..., 1, 1] * own)
        found[..., 0, 0] = s[..., 0, 0] + s[..., 0, 1] * s[..., 1, 0] * own * echo
        found[..., 1, 0] = found[..., 0, 1] = (
            s[..., 1, 0] * np.sqrt(np.maximum(1 - np.abs(own) ** 2, 0)) * echo
        )
        found[..., 1, 1] = (s[..., 1, 1] - own.conj()) * echo
        return found


@dataclass(frozen=True)
class Component:
    """Decibels and degrees. None stands for what its kind does not have."""

    ways: int | None = None
    split: float | None = None  # by which port 3 is under port 2
    balance: float | None = None
    phase: float | None = None
    phase_balance: float | None = None
    coupling: float | None = None
    directivity: float | None = None
    load: Load | None = None
