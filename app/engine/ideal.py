"""The ideal response of a specification, quick enough to follow its limits as they are moved."""

from dataclasses import replace

import numpy as np

from stripwright.base.arrays import Complexes, Floats
from stripwright.sim.sweep import Sweep
from stripwright.synth.channels import alone, channel_orders
from stripwright.synth.coverage import shown_range
from stripwright.synth.networks.cross_coupled import cross_coupled
from stripwright.synth.networks.response import network_response
from stripwright.synth.specification import Specification
from stripwright.synth.synthesis import synthesize
from stripwright.synth.zeros import needed_order

_POINTS = 601
_NEAR = 3  # a rejection within so many times the skirts' span is brought into view


def whole_range(spec: Specification) -> tuple[float, float]:
    """A range of frequencies that shows the passbands and the start of each rejection."""
    low, high = shown_range(spec)
    span = high - low
    ends = [
        f
        for own in spec.filters
        for each in own.reject
        for f in (each.start, each.stop)
        if f and low - _NEAR * span < f < high + _NEAR * span
    ]
    return max(0.0, min([low, *ends]) - span / 10), max([high, *ends]) + span / 10


def ideal_response(spec: Specification, low: float, high: float) -> tuple[list[int], Sweep]:
    """Each channel's order, and the lumped filters. A multiplexer's are shown as if they did not interact."""
    f = np.linspace(max(low, high / 1e4), high, _POINTS)
    orders = channel_orders(spec) if spec.channels else [needed_order(spec)]
    pairs = zip(alone(spec) if spec.channels else (spec,), orders, strict=True)
    own = np.array([_lumped(replace(channel, order=order), order, f) for channel, order in pairs])
    s = np.zeros((len(f), len(own) + 1, len(own) + 1), complex)
    s[:, 0, 0], s[:, 1:, 0] = own[:, :, 0, 0].prod(axis=0), own[:, :, 1, 0].T
    return orders, Sweep(f, s, s)


def _lumped(spec: Specification, order: int, frequencies: Floats) -> Complexes:
    if spec.zeros:
        return network_response(cross_coupled(spec, order), frequencies)
    return synthesize(spec).ladder.response(frequencies)
