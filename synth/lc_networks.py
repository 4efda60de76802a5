"""Networks of coils and capacitors between equal terminations, as a board of parts is built from them."""

import math
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

from stripwright.base.arrays import Complexes, Floats
from stripwright.base.errors import UnrealisableError
from stripwright.synth.coverage import judged_passbands
from stripwright.synth.ladder import Branch, Ladder, build_ladder
from stripwright.synth.multiplexer import trimmed
from stripwright.synth.networks.network import IdealNetwork, Target
from stripwright.synth.prototype import asked_floor, prototype, ripple_edges
from stripwright.synth.specification import Position, Specification

_DEEPER = 3.0  # dB by which the lobes between notches lie under what is asked, for the parts' tolerances
_USUAL_TANK, _LEAST_COUPLING = 2.0, 0.8e-12  # times the system's impedance; and farads


def _network(spec: Specification, order: int, ladder: Ladder, notes: tuple[str, ...] = ()) -> IdealNetwork:
    def characteristic(frequencies: Floats) -> Complexes:
        s = ladder.response(frequencies)
        return s[:, 0, 0] / (s[:, 1, 0] + 1e-100)

    bands = judged_passbands(replace(spec, passband=ripple_edges(spec, order, spec.response != "bandpass")))
    notches = (spec.centre,) * (spec.response == "bandstop")
    target = Target(bands, characteristic, order, spec.approximation in ("chebyshev", "elliptic"), notches)
    return IdealNetwork((), spec.impedance, target, notes=notes, ladders=(ladder,))


@lru_cache(maxsize=64)
def lc_ladder(spec: Specification, order: int, first: Position) -> IdealNetwork:
    lowpass = prototype(spec, order, True, asked_floor(spec) + _DEEPER if spec.has_notches else None)
    return _network(spec, order, build_ladder(spec, lowpass, first), lowpass.notes)


@lru_cache(maxsize=64)
def lc_multiplexer(spec: Specification, orders: tuple[int, ...]) -> IdealNetwork:
    ladders = [own.ladder for own in trimmed(spec, orders).channels]
    stages = tuple(map(_network, spec.channels, orders, ladders))
    target = replace(stages[0].target, passbands=judged_passbands(spec), notches=())
    return IdealNetwork((), spec.impedance, target, stages=stages, ladders=tuple(ladders))


def usual_tank(spec: Specification) -> float:
    """The reactance of a coupled tank's coil. It is lower where the coupling capacitors would be tiny."""
    return min(
        _USUAL_TANK * spec.impedance,
        spec.fractional_bandwidth / (2 * math.pi * spec.centre * _LEAST_COUPLING),
    )


@lru_cache(maxsize=64)
def coupled_tanks(spec: Specification, order: int, reactance: float) -> IdealNetwork:
    """Shunt resonators with capacitors between them. Matthaei, Young and Jones (1964), figure 8.11-1."""
    g, width, omega, z0 = (
        prototype(spec, order).g,
        spec.fractional_bandwidth,
        2 * math.pi * spec.centre,
        spec.impedance,
    )
    ends = [math.sqrt(width * z0 / (reactance * a * b)) for a, b in (g[:2], g[-2:])]  # inverters, times z0
    if max(ends) >= 1:
        raise UnrealisableError(f"tanks of {reactance:.3g} Ω cannot be coupled to the ports so strongly")
    inner = [width / (reactance * omega * math.sqrt(a * b)) for a, b in pairwise(g[1:-1])]
    outer = [own / (z0 * omega * math.sqrt(1 - own**2)) for own in ends]
    couplings = [outer[0], *inner, outer[1]]
    loads = [outer[0] * (1 - ends[0] ** 2), *inner, outer[1] * (1 - ends[1] ** 2)]
    tanks = [1 / (omega * reactance) - a - b for a, b in pairwise(loads)]
    if min(tanks) <= 0:
        raise UnrealisableError("the band is so wide that the couplings leave the tanks no capacitor")
    branches = [Branch(0, "series", farad=couplings[0])]
    for k, farad in enumerate(tanks, 1):
        branches += [
            Branch(k, "shunt", reactance / omega, farad, "parallel"),
            Branch(k, "series", farad=couplings[k]),
        ]
    return _network(spec, order, Ladder(tuple(branches), z0, z0))
