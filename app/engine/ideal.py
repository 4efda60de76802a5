"""The ideal response of a specification, quick enough to follow its limits as they are moved."""

from dataclasses import replace

import numpy as np

from stripwright.base.arrays import Complexes, Floats
from stripwright.layout.topologies.options import Options
from stripwright.sim.sweep import Sweep
from stripwright.synth.channels import alone, channel_orders
from stripwright.synth.components.matches import load_of, require_bode_fano
from stripwright.synth.coverage import shown_range
from stripwright.synth.networks.cross_coupled import cross_coupled
from stripwright.synth.networks.network import IdealNetwork
from stripwright.synth.networks.response import network_response
from stripwright.synth.specification import Specification
from stripwright.synth.synthesis import synthesize
from stripwright.synth.zeros import needed_order

_POINTS, _NO_OPTIONS = 601, Options()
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
    if spec.component:
        _, order, network = ideal_component(spec)
        return [order], Sweep(f, s := network_response(network, f), s)
    orders = channel_orders(spec) if spec.channels else [needed_order(spec)]
    pairs = zip(alone(spec) if spec.channels else (spec,), orders, strict=True)
    own = np.array([_lumped(replace(channel, order=order), order, f) for channel, order in pairs])
    s = np.zeros((len(f), len(own) + 1, len(own) + 1), complex)
    s[:, 0, 0], s[:, 1:, 0] = own[:, :, 0, 0].prod(axis=0), own[:, :, 1, 0].T
    return orders, Sweep(f, s, s)


def ideal_component(
    spec: Specification, name: str | None = None, options: Options = _NO_OPTIONS
) -> tuple[str, int, IdealNetwork]:
    """Its topology, its order and its network. Without a `name`, the textbook's first choice."""
    from stripwright.layout.topologies.registry import candidates, topology_for

    if spec.response == "match":
        require_bode_fano(spec)
        name = name or (
            "stub-match"
            if any(own.imag for own in load_of(spec).ohms) and spec.approximation == "chebyshev"
            else "transformer"
        )
    topology = topology_for(name or candidates(spec)[0].name, spec, options)
    order = spec.order or topology.least_order(spec, 1)
    return topology.name, order, topology.network(spec, order, options)


def _lumped(spec: Specification, order: int, frequencies: Floats) -> Complexes:
    if spec.zeros:
        return network_response(cross_coupled(spec, order), frequencies)
    return synthesize(spec).ladder.response(frequencies)
