"""Fits a circuit to the ideal response, which gives the optimiser its start. It knows no topology."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from stripwright.base.arrays import Complexes, Floats
from stripwright.layout.topologies.contract import Dimensions, Knob
from stripwright.sim.tuning.alignment import alignments, rough_shift
from stripwright.sim.tuning.goal import Goal, goal_for
from stripwright.sim.tuning.least_squares import Estimate, Misses, Tether, least_squares
from stripwright.sim.tuning.variables import Variables, held_in_stock, starting_at
from stripwright.synth.networks.network import Target

# Given frequencies, a function from dimensions to S11/S21 without loss.
Characteristic = Callable[[Floats], Callable[[Dimensions], Complexes]]

_TOLERANCE, _FAILED = 0.004, 0.5  # of epsilon
# A wider filter can mimic a maximally flat passband almost exactly, so there the tether stays.
_FLAT_TETHER = 0.1
_COUPLING = ("gap", "offset", "capacitor")


@dataclass(frozen=True)
class IdealFit:
    dimensions: dict[str, float]
    miss: float  # the largest distance from the target at the goal's frequencies, over epsilon


def fitted(
    knobs: Mapping[str, Knob], model: Characteristic, target: Target, *, symmetric: bool, near: bool = False
) -> IdealFit:
    """Deterministic. `near` says that the knobs start from an almost tuned filter."""
    goal = goal_for(target, symmetric)

    def tuned_from(start: Mapping[str, Knob]) -> IdealFit:
        return _tune(Variables(start, target), model, target, goal, symmetric, near)

    for_sale = {name for name, knob in knobs.items() if knob.stock and knob.tuned}
    if not for_sale:
        return tuned_from(knobs)
    held = held_in_stock(knobs)
    first = tuned_from(held)
    stuck = any(
        knob.kind == "length"
        and not (knob.tuned and 1.001 * knob.low < first.dimensions[name] < knob.high / 1.001)
        for name, knob in knobs.items()
    )
    if first.miss < 0.1 or near or not stuck:
        return first
    # The lines alone cannot make up for the parts first chosen, so find better ones and tune round those.
    free = tuned_from(knobs).dimensions
    for name in for_sale:
        stock = np.array(knobs[name].stock)
        free[name] = float(stock[np.argmin(np.abs(stock - free[name]))])
    second = tuned_from(starting_at(held, free))
    return min(first, second, key=lambda tuned: tuned.miss)


def _tune(
    variables: Variables, model: Characteristic, target: Target, goal: Goal, symmetric: bool, near: bool
) -> IdealFit:
    x = np.clip(variables.of({name: knob.start for name, knob in variables.knobs.items()}), *variables.bounds)

    def response(frequencies: Floats) -> Complexes:
        return model(frequencies)(variables.dimensions(x))

    is_band, found = target.passbands[0][0] > 0, []
    if is_band and not near:
        x = variables.stretched(x, rough_shift(response, target))
    for start in alignments(response, target, symmetric, near):
        problem = _Problem(variables, model, start.phase, symmetric, goal.frequencies.max())
        found.append(problem.solve(variables.stretched(x, start.shift), goal.aligned(start), near))
        if found[-1].miss < (_FAILED if goal.equal_ripple else _FAILED / 3):
            break
    return min(found, key=lambda tuned: tuned.miss)


@dataclass(frozen=True)
class _Problem:
    """Without symmetry the phase of S11/S21 is unknown too, so its constant and slope follow the knobs."""

    variables: Variables
    model: Characteristic
    phase: float
    symmetric: bool
    top: float

    def solve(self, start: Floats, goal: Goal, near: bool) -> IdealFit:
        lags = np.zeros(0 if self.symmetric else 2)
        x, (low, high) = np.append(start, lags), self.variables.bounds
        bounds = np.append(low, lags - 3), np.append(high, lags + 3)
        couples = np.append(
            [self.variables.knobs[name].kind in _COUPLING for name in self.variables.names], lags
        )
        fit = Estimate(x, self._misses(goal)(x), None)
        # Far from the target, the easiest way to a small S11/S21 is a band that is much too wide. So whatever
        # sets the couplings is tethered to its first cut, ever more loosely as the resonators come into tune.
        tether = math.inf
        while couples.any() and not near and fit.worst > 0.5 and tether > 0.5:
            tether = min(tether / 3, 2 * float(np.linalg.norm(fit.misses)))
            fit = least_squares(self._misses(goal), fit, bounds, 0.5, 2, Tether(x, tether * couples))
        last = Tether(x, couples * (0.0 if goal.equal_ripple else _FLAT_TETHER))
        for attempt in range(8 if len(x) else 0):
            jacobians = 4 if attempt or (tether < math.inf and not 0.5 < fit.worst < 1) else 12
            fit = least_squares(self._misses(goal), fit, bounds, _TOLERANCE, jacobians, last)
            if not goal.spacing.any() or fit.worst > 0.95:
                break
            goal, reached = goal.exchanged(self._turned(goal.probes)(fit.x)), fit.worst
            fit = replace(fit, misses=self._misses(goal)(fit.x))
            if fit.worst < 1.2 * reached + _TOLERANCE:
                break
        return IdealFit(self.variables.dimensions(fit.x), goal.worst(fit.misses))

    def _turned(self, frequencies: Floats) -> Callable[[Floats], Complexes]:
        response = self.model(frequencies)

        def at(x: Floats) -> Complexes:
            lag = 0.0 if self.symmetric else x[-2] + x[-1] * (frequencies / self.top - 1)
            return response(self.variables.dimensions(x)) * np.exp(-1j * (self.phase + lag))

        return at

    def _misses(self, goal: Goal) -> Misses:
        response = self._turned(goal.sweep)
        return lambda x: goal.misses(response(x))
