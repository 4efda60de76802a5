"""Tunes one layout by full wave: solve it, optimise on its parametric model, and again until they agree."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from stripwright.base.arrays import Complexes, Floats
from stripwright.base.errors import UnrealisableError
from stripwright.base.printing import share
from stripwright.sim.fullwave.limits import CONFIRMING_REFINE
from stripwright.sim.judging.requirements import requirements
from stripwright.sim.sweep import Response, Sweep
from stripwright.sim.tuning.by_circuit import cost_of, fullness_of, with_margin
from stripwright.sim.tuning.candidate import Candidate
from stripwright.sim.tuning.optimiser import Optimiser, value
from stripwright.sim.tuning.solver import Solver, step_of
from stripwright.sim.tuning.variables import Variables, held_in_stock, rounded, starting_at
from stripwright.synth.specification import Specification

_ROUNDS, _STEPS = 10, 15
# The model is a fair guide until a move changes a current's energy by this share, as 6 % of a length does;
# and until a dimension's logarithm has moved so far.
_MOST_STRAIN, _FARTHEST = 0.06, 0.35
# Of the cost, where 0.01 is about a point of yield: the least gain for which a board is solved again, and
# what each unit of its work adds to that.
_WORTH_A_SWEEP, _WORTH_A_SECOND = 0.01, 0.012
_STUCK, _STUCK_STEP = 0.9, 0.01  # of the cost of a miss: left by a round, and promised by a step
_LARGE_STEP = 0.7  # of the reach; after one, the next board is still solved coarsely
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
        self.variables = Variables(knobs, start.cut.network(start.layout.frame.spec).target)

    def settled(self, start: Candidate, refine: float) -> Candidate:
        """A draft's first steps are on a coarse mesh. A step that makes things worse is taken back."""
        solver, dimensions = self.solver, start.dimensions
        is_coarse = bool(self.variables.names) and not (start.solved or start.is_hopeless)
        last, base, best, step = start, None, None, _Step(np.zeros(0), -math.inf, 1.0)
        for number in range(_ROUNDS):
            work = solver.work
            last = solver.judged(last, dimensions, self.spec, None if is_coarse else refine)
            here, before = _Near(self, last), best.cost if best else math.inf
            worth = _WORTH_A_SWEEP + _WORTH_A_SECOND * (solver.work - work)
            if not is_coarse:
                best = min(best or here, here, key=_Near.rank)
                is_agreed = last.is_met and step.share < 1 and here.cost < step.cost + worth
                is_stuck = not best.own.is_met and number > 4 and best.cost > _STUCK * before
                if is_agreed or is_stuck or solver.is_spent or last.is_hopeless or not self.variables.names:
                    break
            trust = 1.0
            if base and base.is_like(here):
                # As in any trust region, by the share of the promise that was kept.
                kept = (base.cost - here.cost) / max(base.cost - step.cost, 1e-9)
                trust = min(1.0, step.share * (2.0 if kept > 0.7 else 0.6 if kept > 0 else 0.35))
                here = here if kept > 0 else base
            base, step = here, here.optimum(trust)
            least_gain = worth if base.own.is_met else _STUCK_STEP * base.cost
            if not is_coarse and base.cost - step.cost < least_gain:
                break
            dimensions = rounded(self.variables.dimensions(step.x))
            is_coarse = is_coarse and step.share > _LARGE_STEP and number < 3 and not last.is_hopeless
        assert best
        return best.own


class _Step(NamedTuple):
    x: Floats
    cost: float  # that the model expects there
    share: float  # of the model's reach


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

    def optimum(self, trust: float) -> _Step:
        variables, (optimiser, reach) = self.tuning.variables, self._modelled
        low, high = np.clip([self._x - trust * reach, self._x + trust * reach], *variables.bounds)
        start = self._x
        if optimiser.is_far_off(optimiser.at(start)):  # a band that is out of place gives a gradient no hold
            most = trust * _MOST_STRAIN
            count = 2 * math.ceil(4 * most / variables.band) + 1
            starts = (variables.stretched(start, own) for own in np.linspace(-most, most, count))
            start = min(starts, key=lambda x: self._cost.mismatch(optimiser.at(x).readings))
        found = optimiser.best(start, (low, high), _STEPS)
        share = round(float((np.abs(found.x - self._x) / reach).max(initial=0)), 2)
        return _Step(found.x, value(self._cost, found.readings, found.fullness), share)

    @cached_property
    def _modelled(self) -> tuple[Optimiser, Floats]:
        """With how far each variable may move."""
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

        reach = np.minimum(
            _FARTHEST / variables.scale, _MOST_STRAIN / (modelled.models[0].strains * units + 1e-9)
        )
        return Optimiser(self._cost, model, fullness_of(layout, variables)), reach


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
