"""The circuit's response far beyond the passband, and the first unwanted passband in it."""

import numpy as np

from stripwright.layout.topologies.contract import Dimensions
from stripwright.sim.circuit.layout import Layout
from stripwright.sim.sweep import Sweep, with_leaks_resolved
from stripwright.synth.coverage import (
    far_frequencies,
    full_range,
    mid_band,
    wide_frequencies,
)
from stripwright.synth.specification import Specification

_SPURIOUS_WITHIN = 15.0  # dB of the wanted passband


def wide_sweep(layout: Layout, dimensions: Dimensions) -> Sweep:
    """The circuit's response: fine in the passband, and on past the first spurious one."""
    spec = layout.frame.spec
    stop, sweep = full_range(spec)[1], layout.sweep(dimensions, wide_frequencies(spec, layout.frame.order))
    for _ in range(2):
        spurious = first_spurious(spec, sweep)
        if spec.response not in ("lowpass", "bandpass") or (spurious and spurious[0] < stop / 1.1):
            break
        sweep = sweep.joined(layout.sweep(dimensions, far_frequencies(spec, stop, 1.8 * stop)[1:]))
        stop *= 1.8
    return with_leaks_resolved(spec, sweep, lambda f: layout.sweep(dimensions, f))


def first_spurious(spec: Specification, sweep: Sweep) -> tuple[float, float] | None:
    """The first peak of transmission above the stop band's beginning."""
    if spec.response not in ("lowpass", "bandpass"):
        return None
    above = sweep.frequencies > spec.passband[-1]
    f, loss = sweep.frequencies[above], sweep.insertion_loss[above]
    floor = float(np.interp(mid_band(spec), sweep.frequencies, sweep.insertion_loss))
    inner = loss[1:-1]
    peaks = (inner < loss[:-2]) & (inner <= loss[2:]) & (inner < floor + _SPURIOUS_WITHIN)
    found = np.flatnonzero(peaks & (np.maximum.accumulate(inner) > np.maximum(inner, floor) + 4))
    return (float(f[found[0] + 1]), float(inner[found[0]])) if len(found) else None
