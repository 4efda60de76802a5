"""Tunes any shape by full wave: solve it, optimise on its parametric model, and again until they agree."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from stripwright.base.arrays import Complexes, Floats
from stripwright.base.errors import UnrealisableError
from stripwright.base.printing import share
from stripwright.sim.fullwave.limits import CONFIRMING_REFINE
from stripwright.sim.judging.requirements import Requirement, requirements, shortfall
from stripwright.sim.judging.solved import Solved
from stripwright.sim.sweep import Response, Sweep
from stripwright.sim.tuning.candidate import is_beyond_tuning
from stripwright.sim.tuning.demands import Aim
from stripwright.sim.tuning.optimiser import Optimiser, value
from stripwright.sim.tuning.shapes import Shape, Vicinity
from stripwright.sim.tuning.solver import Solver
from stripwright.sim.tuning.stocked import stocked
from stripwright.synth.specification import Specification

_ROUNDS, _STEPS = 10, 15
_MOST_STRAIN = 0.06  # of a current's energy, as 6 % of a length is: so far the model is a fair guide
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


@dataclass(frozen=True)
class Trial:
    """One point of a shape, solved and judged."""

    x: Floats
    solved: Solved
    sweep: Sweep
    requirements: tuple[Requirement, ...]
    fullness: float
    doubts: tuple[str, ...] = ()

    @property
    def is_met(self) -> bool:
        return not any(shortfall(self.requirements, of_match) for of_match in (True, False))

    @property
    def is_hopeless(self) -> bool:
        return is_beyond_tuning(self.requirements, self.fullness, self.solved.near.board.substrate)


@dataclass(frozen=True)
class Settling:
    shape: Shape
    aim: Aim
    solver: Solver

    def confirmed(
        self, x: Floats, known: Sequence[Requirement], is_rough: bool, refine: float = CONFIRMING_REFINE
    ) -> Trial:
        """`known` is what another model says of `x`. A verdict that hangs on the mesh gets a finer one."""
        return self.made_sure(self.settled(x, known, refine, is_rough))

    def made_sure(self, best: Trial) -> Trial:
        if best.is_met and _hangs_on_the_mesh(best, self.aim.spec):
            try:
                best = self.settled(best.x, best.requirements, self.solver.finer_refine(best.solved.near))
            except UnrealisableError:
                best = replace(
                    best, doubts=(_HANGS_ON_THE_MESH.format(share(best.solved.near.plan.error or 0, 2)),)
                )
        return replace(best, doubts=(*best.doubts, *[_HOPELESS] * best.is_hopeless))

    def judged(self, x: Floats, known: Sequence[Requirement], refine: float | None) -> Trial:
        found = self.solver.judged(self.shape.board(x), self.aim, known, refine)
        return Trial(x, *found, self.shape.fullness(x))

    def settled(
        self,
        x: Floats,
        known: Sequence[Requirement],
        refine: float,
        is_rough: bool = False,
        first: Trial | None = None,
    ) -> Trial:
        """A rough start's first steps are on a coarse mesh. A step that makes things worse is taken back.

        `first` is `x` on the mesh that judges, if it has been solved.
        """
        solver, is_coarse = self.solver, is_rough and bool(x.size)
        base, best, step = None, None, _Step(np.zeros(0), -math.inf, 1.0)
        for number in range(_ROUNDS):
            work = solver.work
            last = first if first and not number else self.judged(x, known, None if is_coarse else refine)
            here, before, known = _Near(self, last), best.cost if best else math.inf, last.requirements
            worth = _WORTH_A_SWEEP + _WORTH_A_SECOND * (solver.work - work)
            if not is_coarse:
                best = min(best or here, here, key=_Near.rank)
                is_agreed = last.is_met and step.share < 1 and here.cost < step.cost + worth
                is_stuck = not best.own.is_met and number > 4 and best.cost > _STUCK * before
                if is_agreed or is_stuck or solver.is_spent or last.is_hopeless or not x.size:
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
            x = self.shape.buildable(base.own.x, step.x)
            is_coarse = is_coarse and step.share > _LARGE_STEP and number < 3 and not last.is_hopeless
        assert best
        return best.own


class _Step(NamedTuple):
    x: Floats
    cost: float  # that the model expects there
    share: float  # of the model's reach


class _Near:
    """One solved board, with its cost, and the way to its model's best."""

    def __init__(self, settling: Settling, own: Trial) -> None:
        self.settling, self.own = settling, own
        self._cost = settling.aim.cost(own.requirements, own.solved.results[-1].frequencies[-1])
        sweeps = {flag: own.solved.at(f, flag) for flag, f in self._cost.frequencies.items()}
        self.cost = value(self._cost, self._cost.readings(sweeps), own.fullness)

    def rank(self) -> tuple[bool, float]:
        return not self.own.is_met or self.own.fullness > 1, self.cost

    def is_like(self, other: "_Near") -> bool:
        """Whether their costs can be compared."""
        one, another = ([result.plan.refine for result in near.own.solved.results] for near in (self, other))
        return one == another

    def optimum(self, trust: float) -> _Step:
        shape, start, (vicinity, optimiser, reach) = self.settling.shape, self.own.x, self._modelled
        low, high = np.clip([start - trust * reach, start + trust * reach], *shape.bounds)
        if optimiser.is_far_off(optimiser.at(start)):  # a band that is out of place gives a gradient no hold
            most = trust * _MOST_STRAIN
            count = 2 * math.ceil(4 * most / shape.band) + 1
            starts = map(vicinity.stretched, np.linspace(-most, most, count).tolist())
            start = min(starts, key=lambda x: self._cost.mismatch(optimiser.at(x).readings))
        found = stocked(optimiser, start, (low, high), vicinity.stock, _STEPS)
        share = round(float((np.abs(found.x - self.own.x) / reach).max(initial=0)), 2)
        return _Step(found.x, value(self._cost, found.readings, found.fullness), share)

    @cached_property
    def _modelled(self) -> tuple[Vicinity, Optimiser, Floats]:
        """With how far each variable may move."""
        home, vicinity = self.own.x, self.settling.shape.vicinity(self.own.x)
        if parts := vicinity.parts:
            exact = Optimiser(
                self._cost,
                lambda f, lossless: self.own.solved.embedding(f, lossless).following(parts, len(home)),
                vicinity.fullness,
            )
            return vicinity, exact, vicinity.farthest
        modelled, units = self.settling.solver.modelled(self.own.solved, vicinity.steps), vicinity.units

        def model(frequencies: Floats, lossless: bool) -> Response:
            own = modelled.following(frequencies, lossless)

            def response(x: Floats) -> tuple[Complexes, Callable[[], Complexes]]:
                s, slopes = own((x - home) * units)
                return s, lambda: slopes() * units[:, None, None, None]

            return response

        reach = np.minimum(vicinity.farthest, _MOST_STRAIN / (modelled.models[0].strains * units + 1e-9))
        rules = (own.rows, own.rows @ home - own.room) if (own := vicinity.rules) else None
        return vicinity, Optimiser(self._cost, model, vicinity.fullness, rules), reach


def _hangs_on_the_mesh(own: Trial, spec: Specification) -> bool:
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
