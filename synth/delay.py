"""Group delay over a passband."""

import numpy as np

from stripwright.base.arrays import Complexes, Floats
from stripwright.synth.coverage import judged_passbands
from stripwright.synth.specification import Specification

DELAY_STEPS = 40  # across a passband; a narrower aperture would magnify the errors of a model


def delay_frequencies(spec: Specification) -> list[Floats]:
    """For each passband."""
    return [
        np.linspace(low or high / DELAY_STEPS, high, DELAY_STEPS + 1) for low, high in judged_passbands(spec)
    ]


def delays(frequencies: Floats, s21: Complexes) -> Floats:
    """Seconds."""
    return -np.gradient(np.unwrap(np.angle(s21)), frequencies, axis=-1, edge_order=2) / (2 * np.pi)


def delay_spread(spec: Specification, frequencies: Floats, s21: Complexes) -> tuple[float, float]:
    """The longest delay in the passband less the shortest, and where the longest is."""
    picks = [
        np.unique(np.searchsorted(frequencies, own * (1 - 1e-7)).clip(0, len(frequencies) - 1))
        for own in delay_frequencies(spec)
    ]
    found = np.concatenate([delays(frequencies[own], s21[own]) for own in picks])
    return float(np.ptp(found)), float(frequencies[np.concatenate(picks)[found.argmax()]])
