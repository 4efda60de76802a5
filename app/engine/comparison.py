"""Every topology that fits a specification, and the best of them.

The circuit model designs them all. The full-wave solver then takes whichever ranks first, until one that it
has confirmed stays there.
"""

import math
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial

from threadpoolctl import threadpool_limits

from stripwright.base.constants import C0
from stripwright.base.errors import InputError, StripwrightError, UnrealisableError
from stripwright.engine.cures import cures
from stripwright.engine.design import BuiltFilter
from stripwright.engine.drafting import Draft, Method, Say, drafted, silent
from stripwright.engine.frames import checked_frame
from stripwright.engine.pipeline import confirmed, design, finished
from stripwright.engine.surfaces import savings
from stripwright.engine.tolerance import variant_of
from stripwright.layout.topologies.contract import MAX_ORDER, Frame
from stripwright.layout.topologies.registry import candidates, why_not_printed
from stripwright.sim.judging.requirements import is_only_too_large, shortfall
from stripwright.sim.tuning.solver import Solver
from stripwright.spec.job import Job

_LIKE_LOSS = 0.5  # dB; a smaller difference is not worth a larger board
_LIKE_YIELD = 0.05  # about what an estimate of it can tell apart
_LONGEST_QUARTER, _UNWIELDY = 0.15, 0.15  # metres: of a line that is tried, and of a board
_MOST_CONFIRMED = 4
_USUAL_ORDERS = 7  # a free order rises further only if no topology is met without that
_SHORT_PATIENCE = 12.0  # units of work for a topology while another, which the circuit meets, is waiting

Outcome = tuple[Draft, BuiltFilter] | str  # or why it cannot be built
Ready = Callable[[BuiltFilter], None]


@dataclass(frozen=True)
class Ranking:
    designs: tuple[BuiltFilter, ...]  # the best first
    refusals: dict[str, str]  # by topology

    @property
    def reason(self) -> str:
        """Why the first is the best."""
        best, met = self.designs[0], [each for each in self.designs if each.met]
        if not best.met and is_only_too_large(best.verdict.requirements):
            return f"No topology fits `max_size`; of those that meet the rest, {best.topology} comes nearest."
        if not best.met:
            return f"No topology meets the specification; {best.topology} comes nearest."
        if len(met) == 1:
            return f"{best.topology} is the only topology that meets the specification."
        opening = f"Of the {len(met)} topologies that meet the specification, {best.topology}"
        if minimise := best.job.form.minimise:
            return f"{opening} {'is the smallest' if minimise == 'size' else 'loses least'}."
        if any(_yield(each) > _yield(best) + _LIKE_YIELD for each in met):
            return f"{opening} yields best among those under {_UNWIELDY * 1e3:.0f} mm."
        rivals = [each for each in met[1:] if _yield(each) >= _yield(best) - _LIKE_YIELD]
        if not rivals:
            return f"{opening} has the best yield."
        parts = "" if best.board.chips else " that needs no parts"
        return (
            f"{opening} is the smallest{parts} among those that yield within {100 * _LIKE_YIELD:g} "
            f"points of the best and lose within {_LIKE_LOSS:g} dB of the least."
        )


def best_design(job: Job, method: Method, say: Say = silent, executor: Executor | None = None) -> BuiltFilter:
    """In the job's own topology, or else in the one that `compare` ranks first."""
    if job.topology:
        return design(job, method, say)
    if job.specification.component and len(found := candidates(job.specification)) == 1:
        return design(replace(job, topology=found[0].name), method, say)
    # First cuts seldom meet anything, so they are ranked as they would be once tuned.
    ranking = compare(
        job,
        replace(method, tune="circuit", margin="usual") if method.tune == "none" else method,
        say,
        executor,
    )
    best = design(ranking.designs[0].job, method, say) if method.tune == "none" else ranking.designs[0]
    return replace(best, notes=(ranking.reason, *best.notes))


def advised(built: BuiltFilter, method: Method, say: Say = silent) -> BuiltFilter:
    """With notes on what would cure a miss or a poor yield, and on what another surface would save."""
    with threadpool_limits(1):
        saved = tuple(savings(variant_of(built), built.fab))
    return replace(built, notes=(*built.notes, *saved, *map(str, cures(built, method, say))))


def compare(
    job: Job,
    method: Method,
    say: Say = silent,
    executor: Executor | None = None,
    ready: Ready = lambda _: None,
) -> Ranking:
    """On an `executor`, the topologies are drafted side by side. `ready` gets each design as it is judged."""
    if job.options.medium == "bars":
        raise InputError(
            "bars in a box have one topology, so there is nothing to compare. Build them, or leave out "
            "`medium: bars` and give a substrate to compare microstrip filters."
        )
    frame = checked_frame(job, method.tune == "em")  # a fault that is no topology's own is reported once
    refusals = {each.name: why for each in candidates(job.specification) if (why := each.needless(frame))}
    refusals |= _too_long(frame, refusals)
    names = [each.name for each in candidates(job.specification) if each.name not in refusals]
    say(f"tuning {len(names)} topologies")
    outcomes = _outcomes(job, names, method, _USUAL_ORDERS, say, executor, ready)
    if not any(_is_promising(each[1]) for each in outcomes.values() if not isinstance(each, str)):
        stopped = [
            name
            for name, each in outcomes.items()
            if not isinstance(each, str) and each[0].usual.order_limit == "patience"
        ]
        outcomes |= _outcomes(job, stopped, method, MAX_ORDER, say, executor, ready)
    refusals |= {name: each for name, each in outcomes.items() if isinstance(each, str)}
    drafts = {name: each[0] for name, each in outcomes.items() if not isinstance(each, str)}
    designs = {name: each[1] for name, each in outcomes.items() if not isinstance(each, str)}
    waiting = set(drafts) if method.is_full_wave else set()
    while designs and len(drafts) - len(waiting) < _MOST_CONFIRMED:
        first = _ranked(designs, waiting)[0].topology
        if first not in waiting:
            break
        waiting.remove(first)
        solver = Solver(partial(_about, first, say))
        if any(_is_promising(designs[name]) for name in waiting):
            solver.allowed = _SHORT_PATIENCE
        try:
            designs[first] = confirmed(drafts[first], solver)
            ready(designs[first])
        except StripwrightError as error:
            refusals[first] = error.cause
            del designs[first]
    if not designs:
        reasons = "".join(f"\n  {name}: {reason}" for name, reason in refusals.items())
        raise UnrealisableError(
            f"no topology can be built.{reasons}\n{why_not_printed(job.specification)}".strip()
        )
    ranked = _ranked(designs, waiting)
    best = next((each for each in ranked if each.topology not in waiting), ranked[0])
    return Ranking((best, *(each for each in ranked if each is not best)), refusals)


def _too_long(frame: Frame, needless: dict[str, str]) -> dict[str, str]:
    """The printed topologies, where parts serve and lines would be far too long."""
    others = [each for each in candidates(frame.spec) if each.name not in needless]
    quarter = C0 / frame.spec.passband[0] / math.sqrt(frame.substrate.er) / 4
    if quarter < _LONGEST_QUARTER or not any(each.is_lumped for each in others):
        return {}
    why = f"a quarter wave is about {quarter * 1e3:.0f} mm long, so it is tried only by name"
    return {each.name: why for each in others if not each.is_lumped}


def _outcomes(
    job: Job, names: list[str], method: Method, most: int, say: Say, executor: Executor | None, ready: Ready
) -> dict[str, Outcome]:
    jobs, work = [replace(job, topology=name) for name in names], partial(_outcome, method=method, most=most)
    found = executor.map(work, jobs) if executor else (work(each, say=say) for each in jobs)
    outcomes = {}
    for name, outcome in zip(names, found, strict=True):
        outcomes[name] = outcome
        if not isinstance(outcome, str):
            ready(outcome[1])
    return outcomes


def _outcome(job: Job, method: Method, most: int, say: Say = silent) -> Outcome:
    try:
        draft = replace(drafted(job, method, say, most), is_compared=True)
        return draft, finished(draft, draft.best)
    except StripwrightError as error:
        return error.cause


def _about(topology: str, say: Say, text: str) -> None:
    say(f"{topology}: {text}")


def _yield(built: BuiltFilter) -> float:
    return built.verdict.yield_fraction or 0.0


def _is_promising(built: BuiltFilter) -> bool:
    """A board too thick for the circuit model's verdict may still get the solver's."""
    return all(each.met for each in built.verdict.requirements)


def _is_unwieldy(built: BuiltFilter, among: dict[str, BuiltFilter]) -> bool:
    """That counts only beside a filter of parts."""
    has_rival = any(each.is_lumped for each in among.values())
    return has_rival and max(built.verdict.figures.size) > _UNWIELDY


def _ranked(designs: dict[str, BuiltFilter], waiting: set[str]) -> list[BuiltFilter]:
    """Those that are `waiting` have yet to go to the solver."""
    met = {
        name: each for name, each in designs.items() if (_is_promising(each) if name in waiting else each.met)
    }
    handy = [each for each in met.values() if not _is_unwieldy(each, designs)] or [*met.values()]
    best_yield = max(map(_yield, handy), default=0.0)
    contenders = [each for each in handy if _yield(each) >= best_yield - _LIKE_YIELD]
    least_loss = min((each.verdict.figures.insertion_loss for each in contenders), default=0.0)

    def rank(each: BuiltFilter) -> tuple[object, ...]:
        figures = each.verdict.figures
        sizes = tuple(one for one in each.verdict.requirements if one.kind == "size")
        electrical = tuple(one for one in each.verdict.requirements if one not in sizes)
        missed = (
            each.topology not in met,
            shortfall(electrical, True),
            shortfall(electrical, False),
            shortfall(sizes, False),
        )
        if minimise := each.job.form.minimise:
            return *missed, math.prod(figures.size) if minimise == "size" else figures.insertion_loss
        behind = best_yield - _yield(each)
        lossy = figures.insertion_loss > least_loss + _LIKE_LOSS
        return (
            *missed,
            _is_unwieldy(each, designs),
            behind * (behind > _LIKE_YIELD),
            lossy,
            bool(each.board.chips),
            math.prod(figures.size),
        )

    return sorted(designs.values(), key=rank)
