"""A simulated response, whichever model gave it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from stripwright.base.arrays import Complexes, Floats, loss_db
from stripwright.synth.attenuation import Edges, half_power_edges
from stripwright.synth.coverage import leak_frequencies
from stripwright.synth.limits import limits_of
from stripwright.synth.specification import Specification

# From variables to S, and to a function for its derivatives, shaped (variable, frequency, port, port).
Response = Callable[[Floats], tuple[Complexes, Callable[[], Complexes]]]


def through(s: Complexes) -> Complexes:
    """S21. Of a multiplexer it is the sum over the channels, of which one at a time passes."""
    return s[..., 1:, 0].sum(axis=-1)


def path_to(s: Complexes, port: int) -> Complexes:
    """The two-port from the first port to that one, with any others terminated."""
    return s[:, [0, port]][:, :, [0, port]]


def characteristic(s: Complexes) -> Complexes:
    """S11/S21."""
    return s[:, 0, 0] / (through(s) + 1e-100)


@dataclass(frozen=True)
class Sweep:
    """S-parameters shaped (frequency, port, port), with all loss, and with none but radiation.

    Those of many boards have the board first. Only limits read them.
    """

    frequencies: Floats
    s: Complexes
    lossless: Complexes

    @property
    def insertion_loss(self) -> Floats:
        """To all the other ports together."""
        return loss_db(np.linalg.norm(self.s[:, 1:, 0], axis=1))

    @property
    def channels(self) -> list["Sweep"]:
        """Between port 1 and each other port, as a two-port."""
        if self.s.shape[1] == 2:
            return [self]
        ports = range(1, self.s.shape[1])
        return [
            Sweep(self.frequencies, path_to(self.s, port), path_to(self.lossless, port)) for port in ports
        ]

    @property
    def return_loss(self) -> Floats:
        """At the worse port."""
        return np.minimum(loss_db(self.s[:, 0, 0]), loss_db(self.s[:, 1, 1]))

    @property
    def mismatch(self) -> Floats:
        """10 log(1 + |S11/S21|²) without loss: the attenuation that filter theory speaks of."""
        return 10 * np.log10(1 + np.abs(characteristic(self.lossless)) ** 2)

    def loaded(self, spec: Specification) -> "Sweep":
        """With a match's load in place."""
        if not (load := spec.component and spec.component.load):
            return self
        return Sweep(
            self.frequencies,
            *(load.terminating(self.frequencies, s, spec.impedance) for s in (self.s, self.lossless)),
        )

    def half_power_edges(self, spec: Specification) -> Edges:
        """Of each channel in turn."""
        pairs = zip(spec.filters, self.channels, strict=False)
        return tuple(
            edge
            for own, seen in pairs
            for edge in half_power_edges(own, self.frequencies, seen.insertion_loss)
        )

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
    stops = [(each.bands, entry) for each in limits_of(spec) if each.is_stop for entry in each.entries]
    for _ in range(4 * bool(stops)):
        f, s = sweep.frequencies, sweep.s
        leaks = np.unique(
            np.concatenate([leak_frequencies(bands, f, loss_db(s[:, i, j])) for bands, (i, j) in stops])
        )
        if not leaks.size:
            break
        sweep = sweep.joined(more(leaks))
    return sweep
