"""Tunes one layout by full wave: solve it, optimise on its parametric model, and again until they agree."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from stripwright.base.arrays import Complexes, Floats
from stripwright.base.errors import UnrealisableError
from stripwright.base.printing import share
from stripwright.sim.fullwave.limits import CONFIRMING_REFINE
from stripwright.sim.judging.requirements import requirements
from stripwright.sim.sweep import Response, Sweep
from stripwright.sim.tuning.by_circuit import cost_of, fullness_of, with_margin
from stripwright.sim.tuning.candidate import Candidate
from stripwright.sim.tuning.optimiser import Optimiser, Point, value
from stripwright.sim.tuning.solver import Solver, step_of
from stripwright.sim.tuning.variables import Variables, held_in_stock, rounded, starting_at
from stripwright.synth.specification import Specification

_ROUNDS, _STEPS = 10, 15
# As logarithms, the moves over which the model is a fair guide. docs/full-wave.md has its errors.
_REACH = {"length": 0.05, "capacitor": 0.1, "width": 0.2, "offset": 0.3, "gap": 0.35}
_WORTH_A_SWEEP = 0.03  # of the cost: about three points of yield, or half the usual margin
_STUCK = 0.9  # of the cost, left by a round that still misses
_NOTABLE_DB = 1.0
_HANGS_ON_THE_MESH = (
    "a band that lay {} away would miss a requirement, the mesh can be that far out, and the "
    "board is too large for a finer one; ask for a slightly wider band"
)
_HOPELESS = "tuning was stopped early, since no small change of a dimension can mend so great a miss"


def by_solver(start: Candidate, solver: Solver, spec: Specification) -> Candidate:
    """`spec` is the layout's own, or a stricter one. A verdict that hangs on the mesh gets a finer one."""
    tuning = _Tuning(start, solver, spec)
    if not start.solved:
        solver.start_afresh()
        start = replace(start, by_circuit=start.dimensions)
    best = tuning.settled(start, CONFIRMING_REFINE)
    if best.is_met and (solved := best.solved) and _hangs_on_the_mesh(best, spec):
        try:
            best = tuning.settled(best, solver.finer_refine(solved.near))
        except UnrealisableError:
            best = replace(best, doubts=(_HANGS_ON_THE_MESH.format(share(solved.near.plan.error or 0, 2)),))
    best = replace(best, doubts=(*best.doubts, *[_HOPELESS] * best.is_hopeless))
    return with_margin(best, start.is_centred or (best.is_met and start.batch is not None))


class _Tuning:
    def __init__(self, start: Candidate, solver: Solver, spec: Specification) -> None:
        self.solver, self.spec, self.batch = solver, spec, start.batch
        knobs = starting_at(held_in_stock(start.cut.knobs), start.dimensions)
        self.variables = own = Variables(knobs, start.cut.network(start.layout.frame.spec).target)
        self.reach = np.array([_REACH[knobs[name].kind] for name in own.names]) / own.scale

    def settled(self, start: Candidate, refine: float) -> Candidate:
        """A draft's first steps are on a coarse mesh. A step that makes things worse is taken back."""
        solver, dimensions, is_coarse = self.solver, start.dimensions, not (start.solved or start.is_hopeless)
        last, base, best, expected, trust, before = start, None, None, -math.inf, 1.0, math.inf
        for number in range(_ROUNDS):
            last = solver.judged(last, dimensions, self.spec, None if is_coarse else refine)
            here = _Near(self, last)
            print(
                f"  round {number} coarse={is_coarse} cost {here.cost:.3f} expected {expected:.3f} short {last.shortfall} work {solver.work:.1f}",
                flush=True,
            ) if DEBUG else None
            if not is_coarse:
                best = min(best or here, here, key=_Near.rank)
                is_stuck = not best.own.is_met and number > 2 and best.cost > _STUCK * before
                is_agreed = last.is_met and here.cost < expected + _WORTH_A_SWEEP
                if is_agreed or is_stuck or solver.is_spent or last.is_hopeless:
                    break
                before = base.cost if base and base.is_like(here) else math.inf
            is_worse = base is not None and base.is_like(here) and here.cost > base.cost
            base, trust = (base, trust / 2.5) if base and is_worse else (here, min(1.0, 1.5 * trust))
            found, expected, is_at_reach = base.optimum(trust)
            if not is_coarse and base.cost - expected < (
                _WORTH_A_SWEEP if base.own.is_met else 0.01 * base.cost
            ):
                break
            dimensions = rounded(self.variables.dimensions(found.x))
            is_coarse = is_coarse and is_at_reach and number < 3 and not last.is_hopeless
            expected = -math.inf if is_at_reach else expected
        assert best
        return best.own


import os

DEBUG = os.environ.get("DBG")


class _Near:
    """One solved board, with its cost, and the way to its model's best."""

    def __init__(self, tuning: _Tuning, own: Candidate) -> None:
        assert own.solved
        self.tuning, self.own, self.solved = tuning, own, own.solved
        self._cost = cost_of(own, tuning.spec, tuning.batch, self.solved.results[-1].frequencies[-1])
        self._x = tuning.variables.of(own.dimensions)
        sweeps = {flag: self.solved.at(f, flag) for flag, f in self._cost.frequencies.items()}
        self.cost = value(self._cost, self._cost.readings(sweeps), own.layout.fullness(own.dimensions))

    def rank(self) -> tuple[bool, float]:
        return not self.own.is_met or self.own.overshoot > 1, self.cost

    def is_like(self, other: "_Near") -> bool:
        """Whether their costs can be compared."""
        return [own.plan.refine for own in self.solved.results] == [
            own.plan.refine for own in other.solved.results
        ]

    def optimum(self, trust: float) -> tuple[Point, float, bool]:
        """With its cost, and whether it lies as far off as the model is trusted."""
        variables, reach = self.tuning.variables, trust * self.tuning.reach
        optimiser = self._optimiser
        low, high = (
            np.maximum(variables.bounds[0], self._x - reach),
            np.minimum(variables.bounds[1], self._x + reach),
        )
        start = self._x
        if optimiser.is_far_off(optimiser.at(start)):  # a band that is out of place gives a gradient no hold
            most = trust * _REACH["length"]
            count = 2 * math.ceil(4 * most / variables.band) + 1
            starts = (variables.stretched(start, own) for own in np.linspace(-most, most, count))
            start = min(starts, key=lambda x: self._cost.mismatch(optimiser.at(x).readings))
        found = optimiser.best(start, (low, high), _STEPS)
        print("   moves", np.round((found.x - self._x) * variables.scale, 3)) if DEBUG else None
        is_at_reach = bool((np.abs(found.x - self._x) > 0.99 * reach).any())
        return found, value(self._cost, found.readings, found.fullness), is_at_reach

    @cached_property
    def _optimiser(self) -> Optimiser:
        variables, layout, dimensions = self.tuning.variables, self.own.layout, self.own.dimensions
        steps = [step_of(layout, dimensions, name) for name in variables.names]
        units = variables.scale * [dimensions[name] for name in variables.names]
        modelled = self.tuning.solver.modelled(self.solved, steps)

        def model(frequencies: Floats, lossless: bool) -> Response:
            own = modelled.following(frequencies, lossless)

            def response(x: Floats) -> tuple[Complexes, Callable[[], Complexes]]:
                s, slopes = own((x - self._x) * units)
                return s, lambda: slopes() * units[:, None, None, None]

            return response

        return Optimiser(self._cost, model, fullness_of(layout, variables))


def _hangs_on_the_mesh(own: Candidate, spec: Specification) -> bool:
    assert own.solved
    f, near = own.sweep.frequencies, own.solved.near
    error = near.plan.error or 0.0
    is_near = f <= near.frequencies[-1]
    for by in (error, -error):
        s, lossless = own.sweep.s.copy(), own.sweep.lossless.copy()
        moved = own.solved.sampled(f[is_near] / (1 + by))
        s[is_near], lossless[is_near] = moved.s, moved.lossless
        if any(each.margin < -_NOTABLE_DB for each in requirements(spec, Sweep(f, s, lossless))):
            return True
    return False
