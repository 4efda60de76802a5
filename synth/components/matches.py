"""From the system's impedance to a load: by stepped lines, by open stubs, or by coils and capacitors.

Each is listed from the source. `lead` is the degrees of plain line that lie before the load.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.polynomial.chebyshev import chebval

from stripwright.base.arrays import Complexes, Floats
from stripwright.base.errors import UnrealisableError
from stripwright.synth.component import Load
from stripwright.synth.components.wired import Link, band_of, minimax, network_of, quarter
from stripwright.synth.ladder import Branch, Ladder
from stripwright.synth.networks.network import IdealNetwork
from stripwright.synth.specification import Position, Specification

_DRAWN, _STARTS = 3000, 5
_SHORTEST, _LONGEST = math.radians(15), math.radians(140)
_REACTANCES = math.log(0.03), math.log(30)  # over the system's impedance


def load_of(spec: Specification) -> Load:
    assert spec.component and spec.component.load
    return spec.component.load


def require_bode_fano(spec: Specification) -> None:
    """For a load with one resonance (Fano, 1950). A measured one's Q is Yaghjian and Best's (2005)."""
    load, (low, high) = load_of(spec), spec.passband
    ohms = load.at(np.array([low, spec.centre, high]))
    slope = (ohms[2] - ohms[0]) / spec.fractional_bandwidth
    q = abs(slope + 1j * abs(ohms[1].imag)) / 2 if len(load.ohms) > 1 else abs(ohms[1].imag)
    # Over a band that is wide for it, a slope is no guide; nor can a match be worse than none.
    unmatched = -20 * math.log10(np.abs(load.reflection(band_of(spec), spec.impedance)).max() + 1e-9)
    most = max(
        20 / math.log(10) * math.pi * ohms[1].real / (q * spec.fractional_bandwidth + 1e-30), unmatched
    )
    if (asked := spec.return_loss or 0.0) > most:
        raise UnrealisableError(
            f"the Bode–Fano limit forbids this: with a load of Q {q / ohms[1].real:.3g}, "
            "no lossless match gives "
            f"more than {most:.1f} dB of return loss over this band. Ask for less, or for a band under "
            f"{100 * spec.fractional_bandwidth * most / asked:.2g} % wide."
        )


def stepped(spec: Specification, order: int, first: float, last: float) -> list[float]:
    """The exact quarter-wave transformer between two resistances. Pozar, tables 5.1 and 5.2."""
    ratio, edge = last / first, math.cos(math.pi / 2 * spec.passband[0] / spec.arithmetic_centre)
    angles, unit = np.linspace(0.1, np.pi / 2, 2 * order + 2), np.eye(order + 1)[-1]
    is_flat = spec.approximation == "butterworth"
    shape = (
        np.cos(angles) ** order if is_flat else chebval(np.cos(angles) / edge, unit) / chebval(1 / edge, unit)
    )

    from scipy.optimize import least_squares

    def misses(x: Floats) -> Floats:
        volts, amps = np.full(len(angles), ratio + 0j), np.ones(len(angles), complex)
        for ohms in np.exp(x[::-1]):
            volts, amps = _along(volts, amps, ohms, angles)
        return np.concatenate([(own := volts - amps - (ratio - 1) * shape).real, own.imag])

    start = math.log(ratio) * (np.arange(order) + 0.5) / order
    return (first * np.exp(least_squares(misses, start, xtol=1e-12, ftol=1e-12).x)).tolist()


def _along(
    volts: Complexes, amps: Complexes, ohms: Floats | float, angle: Floats
) -> tuple[Complexes, Complexes]:
    cos, sin = np.cos(angle), 1j * np.sin(angle)
    return volts * cos + amps * ohms * sin, amps * cos + volts / ohms * sin


def _best(
    spec: Specification,
    lead: float,
    step: Callable[[Complexes, Complexes, Floats, Floats], tuple[Complexes, Complexes]],
    low: Floats,
    high: Floats,
) -> Floats:
    """Each row of those bounds is of one `step`. The best of many that are drawn at random are improved."""
    f = band_of(spec)
    scale, ohms = f / spec.arithmetic_centre, load_of(spec).at(f) / spec.impedance
    at_load = _along(ohms, np.ones_like(ohms), 1.0, math.radians(lead) * scale)

    def reflection(x: Floats) -> Complexes:
        volts, amps = at_load
        for own in np.moveaxis(x.reshape(*x.shape[:-1], *low.shape, 1), (-3, -2), (0, 1))[::-1]:
            volts, amps = step(volts, amps, own, scale)
        return (volts - amps) / (volts + amps)

    drawn = np.random.default_rng(0).uniform(low.ravel(), high.ravel(), (_DRAWN, low.size))
    starts = drawn[np.argsort(np.abs(reflection(drawn)).max(axis=-1))[:_STARTS]]
    return minimax(reflection, starts, low.ravel(), high.ravel()).reshape(low.shape)


@lru_cache(maxsize=64)
def transformer(
    spec: Specification, order: int, lead: float = 0.0, ohms: tuple[float, float] = (15.0, 120.0)
) -> IdealNetwork:
    """Its lines lie within those `ohms`, unless they are the textbook's for a resistance."""
    load, z0 = load_of(spec).ohms, spec.impedance
    if len(load) == 1 and not load[0].imag and not lead:
        lines = [quarter(spec, own) for own in stepped(spec, order, z0, load[0].real)]
    else:
        low, high = (
            np.tile([math.log(own / z0), angle], (order, 1))
            for own, angle in zip(ohms, (_SHORTEST, _LONGEST), strict=True)
        )
        found = _best(spec, lead, lambda v, i, x, scale: _along(v, i, np.exp(x[0]), x[1] * scale), low, high)
        lines = [
            quarter(spec, z0 * math.exp(own), count=2 * angle / math.pi) for own, angle in found.tolist()
        ]
    return network_of(spec, zip(lines, pairwise([0, *range(2, order + 1), 1]), strict=True))


@lru_cache(maxsize=64)
def stubs(spec: Specification, order: int, lead: float = 0.0, least: float = 8.0) -> IdealNetwork:
    """Each open stub is followed by a line of at `least` so many degrees. Pozar, sections 5.2 and 5.3."""

    def step(volts: Complexes, amps: Complexes, x: Floats, scale: Floats) -> tuple[Complexes, Complexes]:
        volts, amps = _along(volts, amps, 1.0, x[1] * scale)
        return volts, amps + 1j * np.tan(x[0] * scale) * volts

    shortest = math.radians(least)
    found = _best(
        spec,
        lead,
        step,
        np.tile([shortest / 2, shortest], (order, 1)),
        np.tile([3.0, shortest + math.pi], (order, 1)),
    )
    links: list[Link] = []
    for (stub, line), nodes in zip(
        (found * 2 / math.pi).tolist(), pairwise([0, *range(2, order + 1), 1]), strict=True
    ):
        links += [
            (quarter(spec, spec.impedance, "open-stub", stub), nodes[:1]),
            (quarter(spec, spec.impedance, count=line), nodes),
        ]
    return network_of(spec, links)


@lru_cache(maxsize=64)
def ladder(spec: Specification, order: int, first: Position) -> IdealNetwork:
    """Of `order` parts, in series and in shunt by turns. Two make the L section of Pozar, section 5.1."""

    def immittance(x: Floats, scale: Floats | float) -> Floats:
        """A series coil's or a shunt capacitor's if the second number is positive, and else the other's."""
        return np.exp(x[0]) * np.where(x[1] > 0, scale, -1 / scale)

    def step(volts: Complexes, amps: Complexes, x: Floats, scale: Floats) -> tuple[Complexes, Complexes]:
        own = 1j * immittance(x, scale)
        return np.where(x[2] > 0, volts + own * amps, volts), np.where(x[2] > 0, amps, amps + own * volts)

    is_series = (np.arange(order) % 2 == 0) == (first == "series")
    low = np.column_stack([np.full(order, _REACTANCES[0]), -np.ones(order), is_series - 0.6])
    found = _best(spec, 0.0, step, low, low + np.array([np.ptp(_REACTANCES), 2, 0.2]))
    omega, z0, branches = 2 * math.pi * spec.arithmetic_centre, spec.impedance, []
    for number, (x, in_series) in enumerate(zip(found, is_series.tolist(), strict=True), 1):
        reactance = float(z0 * immittance(x, 1.0) if in_series else -z0 / immittance(x, 1.0))
        henry, farad = (reactance / omega, None) if reactance > 0 else (None, -1 / (omega * reactance))
        branches.append(Branch(number, "series" if in_series else "shunt", henry, farad))
    return replace(network_of(spec, ()), ladders=(Ladder(tuple(branches), z0, z0),))
