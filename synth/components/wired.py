"""What the ideal networks of components share."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from stripwright.base.arrays import Complexes, Floats
from stripwright.synth.limits import limits_of
from stripwright.synth.networks.network import IdealNetwork, Section, SectionKind, Target
from stripwright.synth.networks.response import network_response
from stripwright.synth.specification import Specification

Link = tuple[Section, tuple[int, ...]]
_NARROWEST = 1.08  # either way from the centre: no component's own response is narrower
_ROOM = 0.05  # of each limit, that the ideal network must have to spare


def quarter(spec: Specification, ohms: float, kind: SectionKind = "line", count: float = 1) -> Section:
    return Section(kind, 90.0 * count, spec.arithmetic_centre, ohms)


def network_of(spec: Specification, links: Iterable[Link]) -> IdealNetwork:
    pairs, centre = list(links), spec.arithmetic_centre
    band = min(spec.passband[0], centre / _NARROWEST), max(spec.passband[1], centre * _NARROWEST)
    return IdealNetwork(
        tuple(section for section, _ in pairs),
        spec.impedance,
        Target((band,), np.zeros_like, 1, False),
        wiring=tuple(nodes for _, nodes in pairs),
        ports=replace(spec, require=()).ports,
    )


def band_of(spec: Specification, count: int = 13) -> Floats:
    """Crowded towards the edges."""
    return np.interp(np.cos(np.linspace(np.pi, 0, count)), [-1, 1], spec.passband)


def least_order(spec: Specification, network: Callable[[int], IdealNetwork], orders: Sequence[int]) -> int:
    """That at which the ideal network is matched and isolated. Tuning can mend its balance."""
    f = band_of(spec, 25)
    limits = [own for own in limits_of(spec) if own.in_band and own.is_match]
    for order in orders[:-1]:
        s = network_response(network(order), f)
        found = [(own, float(own.worst(f, s, s)[0])) for own in limits]
        if all(
            value > own.bound * (1 + _ROOM) if own.is_floor else value < 2 * own.bound for own, value in found
        ):
            return order
    return orders[-1]


def minimax(
    waves: Callable[[Floats], Complexes], starts: Iterable[Floats], low: Floats, high: Floats
) -> Floats:
    """For the least greatest wave. Each start is first taken to its least squares."""

    from scipy.optimize import least_squares, minimize

    def parted(x: Floats) -> Floats:
        return np.concatenate([(own := waves(x)).real, own.imag])

    found = (least_squares(parted, np.clip(x, low, high), bounds=(low, high), max_nfev=30).x for x in starts)
    start = min(found, key=lambda x: round(float(np.abs(waves(x)).max()), 3))
    worst = np.abs(waves(start)).max() + 1e-9
    best = minimize(
        lambda x: x[-1],
        np.append(start, 1.0),
        method="SLSQP",
        bounds=[*zip(low, high, strict=True), (0, 1)],
        constraints={"type": "ineq", "fun": lambda x: x[-1] - np.abs(waves(x[:-1]) / worst) ** 2},
        options={"maxiter": 40},
    ).x[:-1]
    return best if np.abs(waves(best)).max() < worst else start
