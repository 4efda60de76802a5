"""Tunes copper that has no circuit: the whole band into its place, then to its limits, and then for yield."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from stripwright.base.arrays import Floats
from stripwright.layout.board.model import Board
from stripwright.sim.fullwave.limits import CONFIRMING_REFINE, highest_frequency
from stripwright.sim.judging.requirements import judged
from stripwright.sim.judging.solved import Solved
from stripwright.sim.sweep import Sweep
from stripwright.sim.tolerance.full_wave import FullWaveBatch
from stripwright.sim.tolerance.remarks import GOOD_YIELD
from stripwright.sim.tuning.demands import Aim, drawn_demands, likeness_demands
from stripwright.sim.tuning.free_shape import FreeShape
from stripwright.sim.tuning.settling import Settling, Trial
from stripwright.sim.tuning.solver import Solver
from stripwright.synth.coverage import tuning_range
from stripwright.synth.limits import interpolated, limits_of
from stripwright.synth.specification import Specification

BatchOf = Callable[[Trial], FullWaveBatch | None]  # None where the tolerances would ruin the copper
FARTHEST_SHIFT = 1.35  # the factor within which the band is looked for
_SWEEPS, _POINTS, _A_BAND = (
    4,
    2000,
    16,
)  # that look for it, at most; the most frequencies; and steps in a band
_OF_SHIFT = 2.0  # the cost of its logarithm, so that a band that is in place stays
_NEAR_ENOUGH = 0.05  # after a shift by no more, the model's own stretch reaches what is left


@dataclass(frozen=True)
class Retuning:
    shape: FreeShape
    solver: Solver
    batch_of: BatchOf
    seeks_yield: bool
    like: Sweep | None = None  # the response that the limits were read off

    def _settling(self, spec: Specification, batch: FullWaveBatch | None = None) -> Settling:
        frame = self.shape.frame
        wanted = [
            *drawn_demands(frame, spec, bool(batch)),
            *(likeness_demands(self.like, spec) if self.like else ()),
        ]
        return Settling(self.shape, Aim(spec, frame.order, wanted, batch, tuning_range(spec)), self.solver)

    def surveyed(self, board: Board) -> Sweep:
        """Coarsely, wherever its band may lie."""
        low, high = tuning_range(self.shape.frame.spec)
        low, high = (
            low / FARTHEST_SHIFT,
            max(high, min(high * FARTHEST_SHIFT, highest_frequency(board.substrate) / 1.02)),
        )
        f = np.geomspace(
            low, high, min(_POINTS, math.ceil(2 * _A_BAND * math.log(high / low) / self.shape.band))
        )
        found = Solved(self.solver.solved(board, f, self.solver.coarse(board, f))).sampled(f)
        self.solver.start_afresh()  # that mesh is for higher frequencies than any to come
        return found

    def _shift(self, sweep: Sweep) -> float:
        """The logarithm of the factor by which this response lies too high."""
        aim = self._settling(self.shape.frame.spec).aim
        cost, waves = aim.cost((), aim.span[1]), {False: sweep.s.T, True: sweep.lossless.T}

        def distance(shift: float) -> float:
            moved = {
                flag: interpolated(f * math.exp(shift), sweep.frequencies, waves[flag]).T
                for flag, f in cost.frequencies.items()
            }
            return cost.distance(cost.readings(moved)) + _OF_SHIFT * abs(shift)

        count = math.ceil(_A_BAND * math.log(FARTHEST_SHIFT) / self.shape.band)
        return min((math.log(FARTHEST_SHIFT) * np.arange(-count, count + 1) / count).tolist(), key=distance)

    def in_place(self, x: Floats, sweep: Sweep) -> Floats:
        """A band that is more than its width away gives a gradient no hold, so all lengths are scaled."""
        shift, gain = self._shift(sweep), 1.0
        for _ in range(_SWEEPS):
            if not shift:
                break
            x = self.shape.stretched(x, math.exp(gain * shift))
            if abs(shift) < min(_NEAR_ENOUGH, 2 * self.shape.band):
                break
            left = self._shift(self.surveyed(self.shape.board(x)))
            # Feeds, bends and chips do not scale, so the band moves less than the lengths do.
            shift, gain = left, float(np.clip(gain * shift / (shift - left or shift), 0.5, 3))
        return x

    def tuned(self, x: Floats, sweep: Sweep) -> tuple[Trial, FullWaveBatch | None]:
        """`sweep` is the survey of `x`. Copper that needs nothing is left as it is."""
        spec, first = self.shape.frame.spec, None
        settling, limits = self._settling(spec), (own.up_to(sweep.frequencies[-1]) for own in limits_of(spec))
        if all(
            judged(own, sweep).room > -0.5 for own in limits if own and own.bands[0][1] > sweep.frequencies[0]
        ):
            first = settling.judged(x, (), CONFIRMING_REFINE)
        if not first or not first.is_met or first.fullness > 1 or self.like:
            start = x if first else self.in_place(x, sweep)
            first = settling.settled(start, (), CONFIRMING_REFINE, not first, first)
        return self.centred(first, spec)

    def centred(self, found: Trial, spec: Specification) -> tuple[Trial, FullWaveBatch | None]:
        batch, goal = self.batch_of(found) if found.is_met else None, max(GOOD_YIELD, spec.min_yield or 0)
        if batch and self.seeks_yield and batch.estimated_yield < goal:
            self.solver.say("centring it for yield")
            self.solver.work = 0.0
            refine = found.solved.near.plan.refine
            other = self._settling(spec, batch).settled(found.x, found.requirements, refine, first=found)
            its = self.batch_of(other) if other is not found and other.is_met else None
            if (
                its
                and its.estimated_yield > batch.estimated_yield
                and other.fullness <= max(1, found.fullness)
            ):
                found, batch = other, its
        sure = self._settling(spec, batch if self.seeks_yield else None).made_sure(found)
        return sure, batch if sure.solved is found.solved else None

    def again(self, found: Trial, spec: Specification) -> tuple[Trial, FullWaveBatch | None]:
        """To a stricter specification."""
        self.solver.work = 0.0
        return self.centred(
            self._settling(spec).settled(found.x, found.requirements, CONFIRMING_REFINE), spec
        )
