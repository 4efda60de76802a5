"""Spends spare rejection on yield: a wider band, a smaller ripple, and perhaps one more resonator."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from stripwright.base.errors import UnrealisableError
from stripwright.engine.tolerance import circuit_batch, full_wave_batch
from stripwright.layout.topologies.contract import MAX_ORDER
from stripwright.sim.judging.margin import Margin
from stripwright.sim.tolerance.batch import Batch
from stripwright.sim.tolerance.centring import Centring, Prediction
from stripwright.sim.tolerance.deviations import ChipTolerance
from stripwright.sim.tolerance.outlook import estimated_yield
from stripwright.sim.tolerance.remarks import GOOD_YIELD
from stripwright.sim.tolerance.specimen import Specimen
from stripwright.sim.tuning.candidate import Candidate
from stripwright.sim.tuning.search import at_margin
from stripwright.sim.tuning.space_mapping import Mapped

# Of yield: the least gain for which a design is tuned again, by the circuit model and by full wave.
_WORTH_TUNING, WORTH_SOLVING = 0.02, 0.04
_OF_SHIFT = 0.7  # of the most that all tolerances together shift a multiplexer, as its guard
_ROUNDS = 2  # of predicting a margin and building it, at one order


@dataclass(frozen=True)
class Tried:
    """A tuned layout with its batch, which is None where the tolerances would ruin the copper."""

    candidate: Candidate
    batch: Batch | None
    fraction: float
    mapped: Mapped | None = None  # its full-wave tuning
    for_yield: bool = False  # whether its margin was chosen for yield

    @property
    def merit(self) -> tuple[bool, float]:
        return self.candidate.is_met, self.fraction

    def predicted(self, order: int | None = None) -> Prediction:
        if not self.batch:
            return Prediction(self.candidate.margin, 0.0, False)
        if self.batch.spec.channels:  # the isolation is tuned anew, so only the shift is foreseen
            guard, now = round(_OF_SHIFT * float(np.abs(self.batch.slopes).sum()), 5), self.candidate.margin
            is_worth_it = order is None and now.guard == 0 and not self.mapped
            return Prediction(replace(now, guard=guard), (1 - self.fraction) * is_worth_it, True)
        return Centring(self.batch, self.candidate.margin).best(order)


def tried(tuned: Candidate | Mapped, chips: ChipTolerance, for_yield: bool = False) -> Tried:
    mapped, candidate = (tuned, tuned.candidate) if isinstance(tuned, Mapped) else (None, tuned)
    layout, dimensions = candidate.plan.layout, candidate.dimensions
    frame = layout.frame
    try:
        batch = (
            full_wave_batch(mapped.solved, mapped.sweep, frame.spec, frame.order, frame.fab, chips)
            if mapped
            else circuit_batch(Specimen.of(layout, dimensions), frame.fab, chips, candidate.margin)
        )
    except UnrealisableError:
        return Tried(candidate, None, 0.0, mapped, for_yield)
    return Tried(candidate, batch, estimated_yield(batch), mapped, for_yield)


def for_yield(
    usual: Tried, may_rise: bool, chips: ChipTolerance, say: Callable[[str], None]
) -> tuple[Tried, Tried]:
    """The best at the usual order, and the best of all, by the circuit. Neither is worse than `usual`."""
    if not usual.candidate.is_met:
        return usual, usual
    best, order = (
        _improved(usual, chips, say),
        usual.candidate.order + usual.candidate.plan.layout.topology.order_step,
    )
    least = usual.candidate.plan.layout.frame.spec.min_yield or 0.0
    goal = least if best.fraction < least else max(least, GOOD_YIELD)
    if (
        not may_rise
        or usual.candidate.plan.layout.topology.composition
        or best.fraction >= goal
        or order > MAX_ORDER
    ):
        return best, best
    hope = best.predicted(order)
    if best.fraction + hope.gain < goal - 2 * _WORTH_TUNING:
        return best, best
    say(f"trying order {order} for yield")
    if not (higher := _built(best.candidate, hope.margin, order)):
        return best, best
    larger = _improved(tried(higher, chips, True), chips, say)
    return best, larger if larger.merit >= (True, goal) else best


def _improved(best: Tried, chips: ChipTolerance, say: Callable[[str], None]) -> Tried:
    for _ in range(_ROUNDS):
        if best.merit >= (True, 1 - _WORTH_TUNING) or (hope := best.predicted()).gain < _WORTH_TUNING:
            break
        say("widening the band for yield")
        now, order = best.candidate, best.candidate.order
        # A gap on its fabrication limit may allow half the step.
        built = _built(now, hope.margin, order) or _built(now, _halfway(now.margin, hope.margin), order)
        if not built or (found := tried(built, chips, True)).merit <= best.merit:
            break
        best = found
    return best


def _built(start: Candidate, margin: Margin, order: int) -> Candidate | None:
    """None unless the passband takes its shape, at no other cost."""
    try:
        found = at_margin(start, margin, order)
    except UnrealisableError:
        return None
    return found if not found.shortfall[0] and found.costs_nothing(start) else None


def _halfway(one: Margin, other: Margin) -> Margin:
    middle = np.mean([list(vars(each).values()) for each in (one, other)], axis=0).round(5)
    return replace(one, **dict(zip(vars(one), middle.tolist(), strict=True)))
