"""`build --margin auto`: the margin that gives the best yield, by a pattern search over tuned designs."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from threadpoolctl import threadpool_limits

from stripwright.base.errors import InputError, UnrealisableError
from stripwright.base.printing import percent, share
from stripwright.engine.comparison import best_design
from stripwright.engine.design import BuiltFilter
from stripwright.engine.pipeline import Tuning, design
from stripwright.engine.tolerance import YieldRequest, specimen_of
from stripwright.layout.topologies.contract import MAX_ORDER
from stripwright.sim.judging.margin import Margin
from stripwright.sim.tolerance.reduced import ReducedModel
from stripwright.sim.tolerance.trials import draw, run_trials
from stripwright.spec.job import Job

_TRIALS, _SAMPLES, _DESIGNS = 300, 30, 30
_WORTH_A_RESONATOR = 0.1  # of yield
_ORDERS_RAISED = 2
_DEEPEST_SLACK = 12.0
# Guard and shift, as shares of the band's spread, and slack. A wider band and a smaller ripple both cost
# rejection, so each is also traded for the other, and paid for by a shift away from the nearer stop band.
_MOVES = (
    (0.4, 0, 2), (0, 0, 2), (0.4, 0, 0), (0, 0.2, 2), (0, -0.2, 2), (0, 0.2, 0), (0, -0.2, 0),
    (-0.4, 0, 2), (0.4, 0, -2), (-0.4, 0, 0), (0, 0, -2),
)  # fmt: skip


@dataclass(frozen=True)
class _Tried:
    design: BuiltFilter
    margin: Margin
    fraction: float
    room: float  # the mean shortfall of the trials, negated: it leads the way where every trial fails
    spread: float  # the fraction by which all tolerances together move the band

    @property
    def merit(self) -> tuple[bool, float]:
        return self.design.met, self.fraction + 0.05 * self.room


def design_for_yield(
    job: Job, tune: Tuning, request: YieldRequest, say: Callable[[str], None]
) -> BuiltFilter:
    """Never worse, in the trials of the search, than the usual design. Those are not the study's trials."""
    if tune == "none":
        raise InputError("--margin auto tunes the design. Leave out --tune none.")
    usual = best_design(job)
    search = _Search(request, say)
    first = search.judged(usual, usual.margin)
    best = search.climbed(first, usual.order)
    for order in range(usual.order + 1, min(usual.order + _ORDERS_RAISED, MAX_ORDER) + 1):
        if job.specification.order is not None or best.fraction >= 1 - _WORTH_A_RESONATOR:
            break
        larger = search.climbed(best, order)
        if larger.design.met and larger.fraction >= best.fraction + _WORTH_A_RESONATOR:
            best = larger
    chosen = best.design if tune == "circuit" else design(best.design.job, tune, best.margin, say)
    notes = (*usual.notes, *chosen.notes) if chosen.order == usual.order else chosen.notes
    return replace(chosen, job=usual.job, notes=(*dict.fromkeys(notes), _note(first, best)))


class _Search:
    def __init__(self, request: YieldRequest, say: Callable[[str], None]) -> None:
        self.request, self.say = request, say

    def judged(self, built: BuiltFilter, margin: Margin) -> _Tried:
        specimen = specimen_of(built)
        variables = self.request.variables(specimen, built.fab)
        with threadpool_limits(1):
            model = ReducedModel(specimen, variables, _SAMPLES)
            trials = run_trials(model, draw(_TRIALS, len(variables), self.request.seed + 1))
        room = -float(np.log1p(np.maximum(-trials.rooms.min(axis=1), 0)).mean())
        found = _Tried(built, margin, trials.passed / _TRIALS, room, float(np.abs(model.slopes).sum()))
        outcome = f"yield {share(found.fraction)}" if built.met else "not met"
        self.say(f"{_described(built, margin)}: {outcome}")
        return found

    def climbed(self, start: _Tried, order: int) -> _Tried:
        """Steps along whatever helps, and halves the steps when nothing does."""
        job = start.design.job
        job = replace(job, specification=replace(job.specification, order=order))
        tried: dict[Margin, _Tried | None] = {start.margin: start} if order == start.design.order else {}

        def attempt(margin: Margin, must_meet: bool) -> _Tried | None:
            try:
                built = design(job, "circuit", margin)
                # Where a rejection falls just short, the tuner gives up the margin that it was asked for.
                is_spoilt = must_meet and (not built.met or built.margin != margin)
                tried[margin] = None if is_spoilt else self.judged(built, margin)
            except UnrealisableError:
                tried[margin] = None
            return tried[margin]

        def improved(best: _Tried, size: float) -> _Tried | None:
            for margin in _steps(best.margin, size * max(start.spread, 1e-3), size):
                if len(tried) >= _DESIGNS or best.merit >= (True, 1.0):
                    break
                if margin in tried or any(_exceeds(margin, other) for other in tried if not tried[other]):
                    continue
                if (found := attempt(margin, best.design.met)) and found.merit > best.merit:
                    return found
            return None

        best = tried.get(start.margin) or attempt(start.margin, False)
        for size in (1.0, 0.5):
            while best and (better := improved(best, size)):
                best = better
        return best or start


def _steps(now: Margin, spread: float, size: float) -> Iterator[Margin]:
    for guard, shift, slack in _MOVES:
        yield Margin(
            round(max(0.0, now.guard + guard * spread), 5),
            round(now.shift + shift * spread, 5),
            min(_DEEPEST_SLACK, max(1.0, now.slack + slack * size)),
        )


def _exceeds(margin: Margin, other: Margin) -> bool:
    return margin.shift == other.shift and margin.guard >= other.guard and margin.slack >= other.slack


def _described(built: BuiltFilter, margin: Margin) -> str:
    ripple = margin.applied(built.spec).edge_loss
    return (
        f"order {built.order}, edges {margin.guard * 100:.2f} % outward, band {percent(margin.shift)}, "
        f"aiming at {ripple:.2g} dB of ripple"
    )


def _note(first: _Tried, best: _Tried) -> str:
    if best is first:
        return "No other margin gives a better yield than the usual one."
    return (
        f"For yield: {_described(best.design, best.margin)}. "
        f"The usual design, of order {first.design.order}, yields about {first.fraction * 100:.0f} %."
    )
