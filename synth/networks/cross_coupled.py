"""Half-wave resonators joined by a coupling matrix. Like all such networks, good to about 15 % bandwidth."""

from dataclasses import replace

import numpy as np

from stripwright.synth.coupling_matrix import folded
from stripwright.synth.networks.network import CrossCoupled, IdealNetwork, Section, Target
from stripwright.synth.networks.targets import require
from stripwright.synth.specification import Rejection, Specification
from stripwright.synth.transformation import frequencies_at, normalised
from stripwright.synth.zeros import response_with_zeros, zero_frequencies

_BESIDE = 0.05  # of Ω


def cross_coupled(spec: Specification, order: int, z0: float | None = None) -> IdealNetwork:
    require(spec, "cross-coupled resonators", "bandpass", ("chebyshev",))
    response = response_with_zeros(spec, order)
    if spec.edges_at_3db:
        omega = np.linspace(1, 3, 2000)
        half_power = float(omega[np.argmax(np.abs(response.characteristic(omega)) >= 1)])
        spec = replace(spec, passband=frequencies_at(spec, 1 / half_power), edges_at_3db=False)
    matrix, width = folded(response), spec.fractional_bandwidth
    # A resonator that couples to itself is tuned away from the centre.
    tunings = [frequencies_at(spec, abs(own))[int(own < 0)] for own in np.diag(matrix)[1:-1].tolist()]
    main = np.diag(matrix, 1).tolist()
    return IdealNetwork(
        tuple(Section("resonator", 180.0, tuning, z0 or spec.impedance) for tuning in tunings),
        spec.impedance,
        Target(
            ((spec.passband[0], spec.passband[1]),),
            lambda frequencies: response.characteristic(normalised(spec, frequencies)),
            order,
            equal_ripple=True,
            notches=zero_frequencies(spec, response),
        ),
        tuple(width * each for each in main[1:-1]),
        (1 / (width * main[0] ** 2), 1 / (width * main[-1] ** 2)),
        cross_coupled=CrossCoupled(spec, response, matrix),
    )


def at_zeros(spec: Specification, order: int) -> tuple[Rejection, ...]:
    """A zero that no rejection has placed is held by one: what the ideal filter gives a little beside it."""
    if spec.reject and spec.zeros in ((), "auto"):
        return ()
    response = response_with_zeros(spec, order)
    depths = [
        float(response.loss(zero * np.array([1 - _BESIDE, 1 + _BESIDE])).min()) for zero in response.zeros
    ]
    held = (
        Rejection(at, at, depth) for at, depth in zip(zero_frequencies(spec, response), depths, strict=True)
    )
    return tuple(held)
