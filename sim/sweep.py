"""A simulated response, whichever model gave it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from stripwright.base.arrays import Complexes, Floats, loss_db
from stripwright.synth.coverage import leak_frequencies
from stripwright.synth.specification import Specification


def characteristic(s: Complexes) -> Complexes:
    """S11/S21."""
    return s[:, 0, 0] / (s[:, 1, 0] + 1e-100)


@dataclass(frozen=True)
class Sweep:
    """S-parameters shaped (frequency, port, port), with all loss, and with none but radiation."""

    frequencies: Floats
    s: Complexes
    lossless: Complexes

    @property
    def insertion_loss(self) -> Floats:
        return loss_db(self.s[:, 1, 0])

    @property
    def return_loss(self) -> Floats:
        """At the worse port."""
        return np.minimum(loss_db(self.s[:, 0, 0]), loss_db(self.s[:, 1, 1]))

    @property
    def mismatch(self) -> Floats:
        """10 log(1 + |S11/S21|²) without loss: the attenuation that filter theory speaks of."""
        return 10 * np.log10(1 + np.abs(characteristic(self.lossless)) ** 2)

    def joined(self, other: "Sweep") -> "Sweep":
        frequencies, first = np.unique(
            np.concatenate([self.frequencies, other.frequencies]), return_index=True
        )
        return Sweep(
            frequencies,
            np.concatenate([self.s, other.s])[first],
            np.concatenate([self.lossless, other.lossless])[first],
        )


def with_leaks_resolved(spec: Specification, sweep: Sweep, more: Callable[[Floats], Sweep]) -> Sweep:
    """Homes in on each dip of the loss in a rejected range: a resonance can be narrower than a step."""
    for _ in range(4):
        leaks = leak_frequencies(spec, sweep.frequencies, sweep.insertion_loss)
        if not leaks.size:
            break
        sweep = sweep.joined(more(leaks))
    return sweep
