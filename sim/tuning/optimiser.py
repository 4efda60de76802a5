"""The one optimiser. It moves variables until a model's response costs least, and knows nothing else.

Each step takes the readings as linear in the variables, and finds the best of that within a trust region.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import LinearConstraint, minimize

from stripwright.base.arrays import Complexes, Floats
from stripwright.base.errors import UnrealisableError
from stripwright.sim.sweep import Response
from stripwright.sim.tuning.cost import Cost

Model = Callable[[Floats, bool], Response]  # at these frequencies, and whether without loss
Bounds = tuple[Floats, Floats]
_NUDGE = 1e-5
_TETHER = 0.02  # the cost of moving a variable by 1, so that what the limits leave free stays put
_WORTH_A_STEP, _SLOW = 0.002, 0.01  # a fifth of a point of yield; and a share of the cost
_FAR_OFF, _BLUNT = 1.2, 3.0  # a mismatch of twice the limit; there the worst point alone is a poor guide
# Copper that is too large costs as a missed limit does, and 0.5 % too much counts as a tenth more reflection.
_OF_SIZE, _PER_SIZE, _SIZE_SHARPNESS = 10.0, 20.0, 100.0


@dataclass(frozen=True)
class Point:
    x: Floats
    readings: Complexes
    fullness: float  # its size over the greatest allowed
    slopes: Callable[[], tuple[Complexes, Floats]]  # of both


class Optimiser:
    """`rules` are rows, whose products with the variables have the floors that follow them."""

    def __init__(
        self,
        cost: Cost,
        model: Model,
        fullness: Callable[[Floats], float] = lambda _: 0.0,
        rules: tuple[Floats, Floats] | None = None,
    ) -> None:
        self.cost, self._fullness, self._rules = cost, fullness, rules
        self._responses = {flag: model(f, flag) for flag, f in cost.frequencies.items()}

    def at(self, x: Floats) -> Point:
        found, fullness = {flag: own(x) for flag, own in self._responses.items()}, self._fullness(x)

        def slopes() -> tuple[Complexes, Floats]:
            nudged = {flag: np.concatenate([s[None], s + _NUDGE * ds()]) for flag, (s, ds) in found.items()}
            readings = self.cost.readings(nudged)
            sizes = [self._fullness(own) if fullness else 0.0 for own in x + _NUDGE * np.eye(len(x))]
            return (readings[1:] - readings[0]) / _NUDGE, (np.array(sizes) - fullness) / _NUDGE

        return Point(x, self.cost.readings({flag: s for flag, (s, _) in found.items()}), fullness, slopes)

    def is_far_off(self, point: Point) -> bool:
        return self.cost.mismatch(point.readings) > _FAR_OFF

    def best(self, start: Floats, bounds: Bounds, steps: int) -> Point:
        point = self.at(np.clip(start, *bounds))
        if self.is_far_off(point):
            point = self._descended(point, bounds, steps, _BLUNT)
        return self._descended(point, bounds, steps, np.inf)

    def _descended(self, point: Point, bounds: Bounds, steps: int, sharpest: float) -> Point:
        home, radius, slow = point.x, 0.3, 0

        def total(own: Point) -> float:
            return value(self.cost, own.readings, own.fullness, sharpest) + _TETHER * np.sum(
                (own.x - home) ** 2
            )

        for _ in range(steps if len(home) else 0):
            before, slopes = total(point), point.slopes()
            for _ in range(6):
                box = np.maximum(bounds[0], point.x - radius), np.minimum(bounds[1], point.x + radius)
                x, promised = self._least(point, slopes, box, home, sharpest)
                if before - promised < _WORTH_A_STEP:
                    return point
                try:
                    found = self.at(x)
                    # Along a curved limit a straight step overshoots. The same slopes then bring it back.
                    if total(found) > (before + 3 * promised) / 4:
                        found = min(
                            found, self.at(self._least(found, slopes, box, home, sharpest)[0]), key=total
                        )
                    kept = (before - total(found)) / (before - promised)
                except UnrealisableError:
                    kept = -np.inf
                longest = float(np.abs(x - point.x).max())
                radius = (
                    min(1.0, max(radius, 2 * longest)) if kept > 0.7 else longest / (1 if kept > 0.3 else 2.5)
                )
                if kept > 0:
                    point = found
                    break
            slow = (slow + 1) * (total(point) > (1 - _SLOW) * before)
            if slow == 3 or kept <= 0:
                break
        return point

    def _least(
        self, point: Point, slopes: tuple[Complexes, Floats], box: Bounds, home: Floats, sharpest: float
    ) -> tuple[Floats, float]:
        """The best place in the box if the readings were linear, and its cost."""

        def linear(x: Floats) -> tuple[float, Floats]:
            step, moved = x - point.x, x - home
            of_limits, gradient = self.cost.of(point.readings + step @ slopes[0], sharpest)
            of_size, pull = _of_size(float(point.fullness + step @ slopes[1]))
            return (
                of_limits + of_size + _TETHER * float(moved @ moved),
                (slopes[0] @ gradient.conj()).real + pull * slopes[1] + 2 * _TETHER * moved,
            )

        options = {"maxiter": 100, "ftol": _WORTH_A_STEP / 100}
        limits = {"bounds": np.transpose(box), "constraints": self._binding(point.x, box)}
        found = minimize(linear, point.x, jac=True, method="SLSQP", options=options, **limits)
        return np.clip(found.x, *box), float(found.fun)

    def _binding(self, x: Floats, box: Bounds) -> list[LinearConstraint]:
        """The rules that could be broken within the box. One that is broken at `x` may get no worse."""
        if not self._rules:
            return []
        rows, floors = self._rules
        is_binding = np.minimum(rows * box[0], rows * box[1]).sum(axis=1) < floors
        sizes = np.linalg.norm(rows[is_binding], axis=1)
        rows, floors = rows[is_binding] / sizes[:, None], floors[is_binding] / sizes
        own = np.unique(np.round(np.column_stack([rows, floors]), 2), axis=0, return_index=True)[1]  # twins
        return [LinearConstraint(rows[own], np.minimum(floors, rows @ x)[own])] if own.size else []


def value(cost: Cost, readings: Complexes, fullness: float, sharpest: float = np.inf) -> float:
    return cost.of(readings, sharpest)[0] + _of_size(fullness)[0]


def _of_size(fullness: float) -> tuple[float, float]:
    """With its slope."""
    exponent = _SIZE_SHARPNESS * _PER_SIZE * (fullness - 0.999)
    beyond = float(np.logaddexp(0, exponent)) / _SIZE_SHARPNESS
    share = (1 + np.tanh(exponent / 2)) / 2
    return _OF_SIZE * float(np.log1p(beyond)), _OF_SIZE * _PER_SIZE * share / (1 + beyond)
