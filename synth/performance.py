"""A ladder or an ideal-line network, simulated and held against each requirement."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from stripwright.base.arrays import Complexes, Floats, loss_db
from stripwright.synth.attenuation import describe, half_power_edges, worst_rejection
from stripwright.synth.coverage import rejection_frequencies, with_dips_resolved
from stripwright.synth.delay import delay_frequencies, delay_spread
from stripwright.synth.ladder import Ladder
from stripwright.synth.networks.network import IdealNetwork
from stripwright.synth.networks.response import network_response
from stripwright.synth.order import ROUNDING_DB
from stripwright.synth.practical import lossless
from stripwright.synth.specification import HALF_POWER_DB, Specification
from stripwright.synth.synthesis import Synthesis
from stripwright.synth.transformation import frequencies_at, normalised

Simulation = Callable[[Floats], Complexes]


@dataclass(frozen=True)
class Check:
    requirement: str
    value: float  # the worst
    frequency: float  # where
    margin: float
    unit: str = "dB"

    @property
    def met(self) -> bool:
        return self.margin >= -ROUNDING_DB


@dataclass(frozen=True)
class Performance:
    checks: tuple[Check, ...]
    least_loss: float
    half_power_edges: tuple[float | None, ...]  # 3 dB below the passband's peak

    @property
    def met(self) -> bool:
        return all(check.met for check in self.checks)


def ladder_performance(synthesis: Synthesis, ladder: Ladder) -> Performance:
    """`ladder` is the synthesis's own, or a rounded, staggered or lossy form of it."""
    # Ripples crowd towards the edge as the zeros of a cosine do.
    omegas = synthesis.prototype.shape.ripple_edge * np.sin(np.linspace(1e-4, np.pi / 2, 1000))
    passband = _images(synthesis.specification, omegas)
    return _assess(synthesis, passband, ladder.response, lossless(ladder).response)


def network_performance(synthesis: Synthesis, network: IdealNetwork) -> Performance:
    passband = np.concatenate([np.linspace(low, high, 1000) for low, high in network.target.passbands])
    simulate = partial(network_response, network)
    return _assess(synthesis, passband, simulate, simulate)


def delay_checks(spec: Specification, simulate: Simulation, port: int = 1) -> list[Check]:
    if not spec.group_delay:
        return []
    f, most = np.concatenate(delay_frequencies(spec)), 1e9 * spec.group_delay
    spread, at = delay_spread(spec, f, simulate(f)[:, port, 0])
    return [Check(f"group delay variation {most:g} ns", 1e9 * spread, at, most - 1e9 * spread, "ns")]


def _images(spec: Specification, omegas: Floats) -> Floats:
    return np.unique([frequencies_at(spec, omega) for omega in omegas])


def _assess(
    synthesis: Synthesis, passband: Floats, simulate: Simulation, without_loss: Simulation
) -> Performance:
    spec = synthesis.specification
    s = simulate(passband)
    insertion = loss_db(s[:, 1, 0])

    def limit(name: str, values: Floats, wanted: float, sign: int) -> Check:
        worst = int(np.argmin(sign * values))
        value = float(values[worst])
        return Check(f"{name} {wanted:.4g} dB", value, float(passband[worst]), sign * (value - wanted))

    checks = []
    if spec.ripple is not None or spec.return_loss is None:
        ripple = loss_db(without_loss(passband)[:, 1, 0])
        checks.append(limit("ripple", ripple, spec.ripple or HALF_POWER_DB, -1))
    if spec.return_loss is not None:
        checks.append(limit("return loss", loss_db(s[:, 0, 0]), spec.return_loss, 1))
    if spec.max_loss is not None:
        checks.append(limit("loss", insertion, spec.max_loss, -1))
    if spec.flatness:
        checks.append(limit("flatness", insertion - insertion.min(), spec.flatness, -1))
    checks += delay_checks(spec, simulate)
    if spec.reject:
        stop_band = rejection_frequencies(spec, 3 * max(spec.passband[-1], *(r.start for r in spec.reject)))
        stop_band, attenuation = with_dips_resolved(stop_band, lambda f: loss_db(simulate(f)[:, 1, 0]))
        for rejection in spec.reject:
            frequency, value = worst_rejection(rejection, stop_band, attenuation)
            checks.append(Check(f"reject {describe(rejection)}", value, frequency, value - rejection.by))
    half_power = abs(float(normalised(spec, synthesis.half_power_edges[0])))
    sweep = np.union1d(passband, _images(spec, half_power * np.geomspace(0.1, 30, 6000)))
    edges = half_power_edges(spec, sweep, loss_db(simulate(sweep)[:, 1, 0]))
    return Performance(tuple(checks), max(0.0, float(insertion.min())), edges)
