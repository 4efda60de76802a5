"""Reading a curve of attenuation: its worst in a rejection, and its band edges."""

import math

import numpy as np
from numpy.typing import ArrayLike

from stripwright.base.arrays import Floats
from stripwright.base.printing import hz
from stripwright.synth.prototype import prototype
from stripwright.synth.specification import HALF_POWER_DB, Rejection, Specification
from stripwright.synth.transformation import normalised

Edges = tuple[float | None, ...]


def where(start: float, stop: float) -> str:
    if start == stop:
        return f"at {hz(start)}"
    if math.isinf(stop):
        return f"above {hz(start)}"
    return f"from {hz(start)} to {hz(stop)}" if start else f"below {hz(stop)}"


def describe(rejection: Rejection) -> str:
    """Such as "30 dB at 2 GHz" or "25 dB above 3 GHz"."""
    return f"{rejection.by:g} dB {where(rejection.start, rejection.stop)}"


def ideal_loss(spec: Specification, order: int, frequencies: ArrayLike) -> Floats:
    """The analytic attenuation in dB of the lumped, lossless filter."""
    return prototype(spec, order).shape.loss(normalised(spec, frequencies))


def worst_rejection(rejection: Rejection, frequencies: Floats, loss_db: Floats) -> tuple[float, float]:
    """The frequency and value of the least attenuation within a rejection. `frequencies` ascend.

    An end that falls between two frequencies is interpolated. A sweep that misses the rejection is an error.
    """
    swept = (frequencies[0] * (1 - 1e-12), frequencies[-1] * (1 + 1e-12))
    ends = [end for end in (rejection.start, rejection.stop) if swept[0] <= end <= swept[1]]
    inside = frequencies[(frequencies >= rejection.start) & (frequencies <= rejection.stop)]
    points = np.concatenate([ends, inside])
    if not points.size:
        raise ValueError(f"the sweep does not reach the rejection of {describe(rejection)}")
    losses = np.interp(points, frequencies, loss_db)
    worst = int(np.argmin(losses))
    return float(points[worst]), float(losses[worst])


def half_power_edges(
    spec: Specification, frequencies: Floats, loss_db: Floats, drop: float = HALF_POWER_DB
) -> tuple[float | None, ...]:
    """For each stated edge, where the loss passes `drop` dB above the least loss of its passband.

    The search starts from the point nearest the edge that is within `drop`, so neither a ripple nor a
    spurious passband is taken for the edge. None stands for an edge that the sweep does not hold.
    """
    if spec.channels:
        return tuple(
            edge for own in spec.channels for edge in half_power_edges(own, frequencies, loss_db, drop)
        )
    low, high = spec.passband[0], spec.passband[-1]
    margin = (high - low) / 2 + 0.05 * spec.centre  # an untuned band may lie beside the stated one
    searches = {
        "lowpass": [(high, 1, 0.0, high)],
        "highpass": [(low, -1, low, math.inf)],
        "bandpass": [(low, -1, low - margin, high + margin), (high, 1, low - margin, high + margin)],
        "bandstop": [(low, 1, 0.0, spec.centre), (high, -1, spec.centre, math.inf)],
    }[spec.response]
    edges: list[float | None] = []
    for edge, outward, start, stop in searches:
        near = (frequencies >= start) & (frequencies <= stop)
        if not near.any():
            edges.append(None)
            continue
        level = loss_db[near].min() + drop
        passing = np.flatnonzero(near & (loss_db <= level))
        k = int(passing[np.argmin(np.abs(frequencies[passing] - edge))])
        while 0 <= k < len(frequencies) and loss_db[k] <= level:
            k += outward
        pair = [k - outward, k]
        found = 0 <= k < len(frequencies)
        edges.append(float(np.interp(level, loss_db[pair], frequencies[pair])) if found else None)
    return tuple(edges)
