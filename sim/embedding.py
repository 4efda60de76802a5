"""A board as its parts see it. That gives S for any values of them, exactly, from a small matrix."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from stripwright.base.arrays import Complexes, Floats
from stripwright.layout.board.impedance import impedances
from stripwright.layout.board.model import Chip
from stripwright.sim.sweep import Response

_NUDGE = 1e-6


@dataclass(frozen=True)
class Embedding:
    """The frequency comes first. A wave's square is its power, and currents are rms."""

    frequencies: Floats
    lossless: bool
    s: Complexes
    currents: Complexes  # (part, port), for a unit wave into each port
    admittance: Complexes  # (part, part): the current in one for a volt in series with another
    impedances: Complexes  # of the parts that are in it
    coupling: Floats  # (part, part): the most mutual inductance that two coils may have, over both their own
    scale: float = 1.0  # of the frequency at which its model takes them

    def joined(self, other: "Embedding") -> "Embedding":
        """With one at higher frequencies."""
        arrays = ("frequencies", "s", "currents", "admittance", "impedances")
        both: dict[str, Any] = {key: np.concatenate([vars(self)[key], vars(other)[key]]) for key in arrays}
        return replace(self, **both)

    def of(self, chips: Sequence[Chip], changes: Floats | None = None) -> Complexes:
        return impedances(chips, self.scale * self.frequencies, not self.lossless, changes)

    def fitted(self, ohms: Complexes) -> tuple[Complexes, Complexes]:
        """S and the currents with these impedances in the parts' places, by the compensation theorem."""
        change = ohms - self.impedances
        system = self.admittance * change[..., None, :] + np.eye(change.shape[-1])
        currents = np.linalg.solve(system, np.broadcast_to(self.currents, (*change.shape, self.s.shape[1])))
        s = self.s + self.currents.swapaxes(1, 2) @ (change[..., None] * currents) / 2
        if not self.lossless:  # only that response is held against a rejection
            s = with_leak(s, self.leak(currents * ohms[..., None]))
        return s, np.asarray(currents, complex)

    def leak(self, volts: Complexes) -> Floats:
        """The most that the coils' coupling could add to each transmission, to first order."""
        sizes, omega = np.abs(volts), 2 * np.pi * self.frequencies[:, None, None]
        return sizes.swapaxes(-1, -2) @ (self.coupling @ sizes) / (2 * omega) * (1 - np.eye(sizes.shape[-1]))

    def following(self, chips_at: Callable[[Floats], Sequence[Chip]], count: int) -> Response:
        """`chips_at` gives the parts for `count` variables. No part depends on more than one of those."""
        owners: list[np.ndarray] = []

        def response(x: Floats) -> tuple[Complexes, Callable[[], Complexes]]:
            ohms = self.of(chips := chips_at(x))
            s, currents = self.fitted(ohms)

            def slopes() -> Complexes:
                if not owners:
                    moved = (chips_at(x + _NUDGE * own) for own in np.eye(count))
                    owners.append(
                        np.array([[a != b for a, b in zip(own, chips, strict=True)] for own in moved])
                    )
                change = (self.of(chips_at(x + _NUDGE)) - ohms) / _NUDGE
                by_part = change[..., None, None] * currents[..., None] * currents[..., None, :] / 2
                return np.einsum("vp,fpij->vfij", owners[0], by_part)

            return s, slopes

        return response


def with_leak(s: Complexes, leak: Floats) -> Complexes:
    """It counts where little is passed. In a passband it is a small change of the coils' values."""
    return s * (1 + leak * (1 - np.abs(s)) ** 4 / (np.abs(s) + 1e-100))
