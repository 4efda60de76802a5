"""Each limit, with what a response or a board gives for it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

import numpy as np

from stripwright.base.arrays import Floats
from stripwright.sim.sweep import Sweep
from stripwright.synth.limits import Kind, Limit, limits_of
from stripwright.synth.specification import Specification


@dataclass(frozen=True)
class Requirement:
    """`at` is the frequency of the worst value, or 0 if it has none."""

    limit: Limit
    predicted: float
    at: float = 0.0
    coupon: "Requirement | None" = None  # the same, from launch to launch

    @property
    def kind(self) -> Kind:
        return self.limit.kind

    @property
    def name(self) -> str:
        return self.limit.name

    @property
    def asked(self) -> float:
        return self.limit.bound

    @property
    def unit(self) -> str:
        return self.limit.unit

    @property
    def margin(self) -> float:
        return self.predicted - self.asked if self.limit.is_floor else self.asked - self.predicted

    @property
    def room(self) -> float:
        return float(rooms([self.limit], np.array([self.predicted]))[0])

    @property
    def met(self) -> bool:
        return self.margin >= 0 and not self.leaks

    @property
    def leaks(self) -> bool:
        """Whether it is a rejection that the filter has, and its coupon has not."""
        return self.limit.is_stop and self.margin >= 0 and self.coupon is not None and not self.coupon.met


def rooms(limits: Sequence[Limit], values: Floats) -> Floats:
    """Margins as shares of what is asked, by which those of different kinds are ranked."""
    # A level or a phase may be bounded at zero, so its share is of no less than so many of its unit.
    sizes = [max(abs(each.bound), {"level": 1.0, "phase": 10.0}.get(each.quantity, 0)) for each in limits]
    signs = [1 if each.is_floor else -1 for each in limits]
    return (values - [each.bound for each in limits]) * signs / np.array(sizes)


def judged(limit: Limit, sweep: Sweep) -> Requirement:
    value, at = limit.worst(sweep.frequencies, sweep.s, sweep.lossless)
    return Requirement(limit, float(value), float(at))


def requirements(spec: Specification, sweep: Sweep) -> tuple[Requirement, ...]:
    """`sweep` must hold `required_frequencies`."""
    return tuple(judged(limit, sweep) for limit in limits_of(spec))


def size_requirements(most: tuple[float, float] | None, size: tuple[float, float]) -> tuple[Requirement, ...]:
    sides = zip(("copper width", "copper length"), sorted(most or ()), sorted(size), strict=False)
    return tuple(
        Requirement(Limit("size", name, "size", 1e3 * asked), round(1e3 * own, 4))
        for name, asked, own in sides
    )[::-1]


def yield_requirements(least: float | None, fraction: float | None) -> tuple[Requirement, ...]:
    """A yield that cannot be given is none."""
    limit = Limit("yield", "yield", "yield", round(100 * (least or 0), 9), is_floor=True)
    return (Requirement(limit, round(100 * (fraction or 0.0), 9)),) * bool(least)


def flatness(spec: Specification, sweep: Sweep) -> float:
    """By how much S21 varies over the passband, with all loss."""
    limit = next(each for each in limits_of(replace(spec, flatness=1.0)) if each.kind == "flatness")
    return judged(limit, sweep).predicted


def with_coupon(
    found: tuple[Requirement, ...], spec: Specification, coupon: Sweep | None
) -> tuple[Requirement, ...]:
    """`found` begins with the requirements of `spec`."""
    return tuple(
        replace(each, coupon=own)
        for each, own in zip_longest(found, requirements(spec, coupon) if coupon else ())
    )


def is_missed_in_yield(spec: Specification, found: tuple[Requirement, ...]) -> bool:
    """Whether any miss is of a requirement that the yield counts."""
    return any(
        not each.met
        and each.kind != "size"
        and not (each.kind == "ripple" and spec.filters[each.limit.path[0] - 1].ripple_is_default)
        for each in found
    )


def is_too_lossy(found: tuple[Requirement, ...]) -> bool:
    return any(not each.met for each in found if each.kind in ("max_loss", "mid_band_loss"))


def is_only_too_large(found: tuple[Requirement, ...]) -> bool:
    return {each.kind for each in found if not each.met} == {"size"}


def shortfall(found: Sequence[Requirement], of_match: bool) -> float:
    """How badly the passband's match, or else all the rest, is missed: 0 when it is met."""
    return sum(max(0.0, -each.room) for each in found if each.limit.is_match == of_match)
