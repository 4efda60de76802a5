"""The LC multiplexer: singly terminated ladders in parallel at the common port.

Such ladders complement each other exactly only where their bands meet at 3 dB. With a gap between the bands
some susceptance is left over, so the parts are then trimmed until the specification is met.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from stripwright.base.arrays import Complexes, Floats, loss_db
from stripwright.base.errors import UnrealisableError
from stripwright.synth.attenuation import describe
from stripwright.synth.channels import channel_orders
from stripwright.synth.coverage import in_passband, judged_rejections, required_frequencies, shown_range
from stripwright.synth.ladder import Ladder, build_ladder
from stripwright.synth.performance import Check, delay_checks
from stripwright.synth.prototype import prototype
from stripwright.synth.specification import MAX_ORDER, Specification
from stripwright.synth.spice import parallel_netlist

_ORDERS_RAISED, _SPARE = 2, 0.04  # and the nepers by which trimming aims past each limit


@dataclass(frozen=True)
class Channel:
    specification: Specification
    g: tuple[float, ...]  # singly terminated, from the junction to the load
    ladder: Ladder  # as trimmed, from the junction


@dataclass(frozen=True)
class LumpedMultiplexer:
    specification: Specification
    channels: tuple[Channel, ...]
    checks: tuple[Check, ...]

    @property
    def met(self) -> bool:
        return all(check.met for check in self.checks)

    def response(self, frequencies: ArrayLike) -> Complexes:
        return in_parallel([channel.ladder for channel in self.channels], frequencies)

    def netlist(self, title: str = "multiplexer") -> str:
        """A SPICE deck, in which V(out1) and so on are the channels' transmissions."""
        ladders = {str(number): channel.ladder for number, channel in enumerate(self.channels, 1)}
        return parallel_netlist(ladders, title, *shown_range(self.specification))


def singly_terminated(spec: Specification, order: int) -> tuple[float, ...]:
    """From the end that an ideal source drives. Matthaei, Young and Jones (1964), section 4.06."""
    if spec.approximation not in ("chebyshev", "butterworth") or spec.zeros:
        raise UnrealisableError("an LC multiplexer has chebyshev or butterworth channels, with no `zeros`")
    angles = math.pi / (2 * order) * np.arange(2 * order)
    is_flat, a = spec.approximation == "butterworth", np.sin(angles[1::2])
    gamma = spec.epsilon ** (-1 / order) if is_flat else math.sinh(math.asinh(1 / spec.epsilon) / order)
    values = [a[0] / gamma]
    for k in range(1, order):
        d = (gamma**2 + (not is_flat) * math.sin(angles[k]) ** 2) * math.cos(angles[k]) ** 2
        values.append(a[k] * a[k - 1] / (d * values[-1]))
    return tuple(map(float, values[::-1]))


def in_parallel(ladders: Sequence[Ladder], frequencies: ArrayLike) -> Complexes:
    """S-parameters, with the common port first."""
    own = np.array([ladder.response(frequencies) for ladder in ladders])
    volts = 1 + own[:, :, 0, 0] + 1e-30
    passed = np.vstack([np.ones_like(volts[0]), own[:, :, 1, 0] / volts]).T
    s = 2 * passed[:, :, None] * passed[:, None] / (1 + (2 / volts - 1).sum(axis=0))[:, None, None]
    shorted = np.vstack([-np.ones_like(volts[0]), own[:, :, 1, 1] - own[:, :, 1, 0] ** 2 / volts]).T
    return s + shorted[:, :, None] * np.eye(len(ladders) + 1)


def lumped_multiplexer(spec: Specification) -> LumpedMultiplexer:
    """A free order rises by up to two if the least does not do."""
    least, tried = channel_orders(spec, MAX_ORDER - _ORDERS_RAISED), []
    for more in range(1 + _ORDERS_RAISED * any(not own.order for own in spec.channels)):
        tried.append(
            trimmed(
                spec, [own.order or order + more for own, order in zip(spec.channels, least, strict=True)]
            )
        )
        if tried[-1].met:
            break
    return max(tried, key=lambda each: min(check.margin for check in each.checks))


def trimmed(spec: Specification, orders: Sequence[int]) -> LumpedMultiplexer:
    from scipy.optimize import least_squares

    values = [singly_terminated(own, order) for own, order in zip(spec.channels, orders, strict=True)]
    starts = [
        build_ladder(own, replace(prototype(own, len(g)), g=(1.0, *g, 1.0)))
        for own, g in zip(spec.channels, values, strict=True)
    ]

    def ladders(x: Floats) -> list[Ladder]:
        """Each branch has a level, and a tuning in bandwidths."""
        moves, found = iter(x.reshape(-1, 2).tolist()), []
        for own, ladder in zip(spec.channels, starts, strict=True):
            branches = []
            for branch, (level, tuning) in zip(ladder.branches, moves, strict=False):
                shift = tuning * min(0.5, own.fractional_bandwidth)
                henry, farad = (
                    branch.henry and branch.henry * math.exp(shift + level),
                    branch.farad and branch.farad * math.exp(shift - level),
                )
                branches.append(replace(branch, henry=henry, farad=farad))
            found.append(replace(ladder, branches=tuple(branches)))
        return found

    f = required_frequencies(spec, max(orders), per_ripple=6)
    limits = _limits(spec, f)

    def misses(x: Floats) -> Floats:
        s = np.abs(in_parallel(ladders(x), f))
        over = [np.log(s[where, i, j] + 1e-12) + by * math.log(10) / 20 for _, where, i, j, by in limits]
        return np.concatenate([np.maximum(0, np.concatenate(over) + _SPARE), 1e-3 * x])

    best = ladders(least_squares(misses, np.zeros(2 * sum(orders)), bounds=(-3, 3), max_nfev=60).x)
    return _judged(spec, tuple(map(Channel, spec.channels, values, best)))


def changed(found: LumpedMultiplexer, change: Callable[[Ladder, Specification], Ladder]) -> LumpedMultiplexer:
    """With each ladder changed, as by rounding its parts, and judged anew."""
    return _judged(
        found.specification,
        tuple(replace(own, ladder=change(own.ladder, own.specification)) for own in found.channels),
    )


def _judged(spec: Specification, channels: tuple[Channel, ...]) -> LumpedMultiplexer:
    f, checks = required_frequencies(spec, max(len(own.g) for own in channels), per_ripple=40), []
    losses = loss_db(in_parallel([own.ladder for own in channels], f))
    for name, where, i, j, by in _limits(spec, f):
        worst = int(losses[where, i, j].argmin())
        value = float(losses[where, i, j][worst])
        checks.append(Check(name, value, float(f[where][worst]), value - by))
    for port, own in enumerate(spec.channels, 1):
        checks += delay_checks(own, partial(in_parallel, [each.ladder for each in channels]), port)
        band = in_passband(own, f)
        loss = losses[band, port, 0]
        for name, most, value in (
            ("loss", own.max_loss, loss.max()),
            ("flatness", own.flatness, np.ptp(loss)),
        ):
            if most is not None:
                checks.append(
                    Check(
                        f"channel {port}: {name} {most:g} dB",
                        float(value),
                        float(f[band][loss.argmax()]),
                        most - float(value),
                    )
                )
    return LumpedMultiplexer(spec, channels, tuple(checks))


def _limits(spec: Specification, f: Floats) -> list[tuple[str, np.ndarray, int, int, float]]:
    """Each with its name, its frequencies, its two ports and its dB."""
    found = []
    for port, own in enumerate(spec.channels, 1):
        loss = 10 * math.log10(1 + own.epsilon**-2)
        found.append((f"channel {port}: return loss {loss:.3g} dB", in_passband(own, f), 0, 0, loss))
        for each in judged_rejections(own):
            where = (f >= each.start / 1.000001) & (f <= each.stop * 1.000001)
            found.append((f"channel {port}: reject {describe(each)}", where, port, 0, each.by))
    for (i, one), (j, other) in combinations(enumerate(spec.channels, 1), 2):
        by = spec.isolation or 0.0
        found.append(
            (
                f"isolation of channels {i} and {j}, {by:g} dB",
                in_passband(one, f) | in_passband(other, f),
                i,
                j,
                by,
            )
        )
    return found
