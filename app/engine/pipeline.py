"""From a job that names its topology to a finished filter.

The circuit model tunes a draft, and gives it its margin. The full-wave solver then confirms and corrects it.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from threadpoolctl import threadpool_limits

from stripwright.base.errors import InputError, StripwrightError, UnrealisableError
from stripwright.base.printing import hz, mm, share
from stripwright.engine.auto_margin import WORTH_SOLVING, Tried, for_yield, tried
from stripwright.engine.coupon import mounted
from stripwright.engine.design import BuiltFilter
from stripwright.engine.surfaces import savings
from stripwright.engine.tolerance import specimen_of, with_outlook
from stripwright.layout.board.boxing import NoRoomError
from stripwright.layout.board.pouring import Pour
from stripwright.layout.topologies.contract import MAX_ORDER, Frame
from stripwright.layout.topologies.registry import names, topology_for
from stripwright.sim.fullwave.limits import require_thin
from stripwright.sim.judging.keep_out import needed_clearance
from stripwright.sim.judging.leakage import against_leaks
from stripwright.sim.judging.margin import Margin
from stripwright.sim.judging.verdict import is_leaking_box, judge
from stripwright.sim.judging.wide_sweep import wide_sweep
from stripwright.sim.tolerance.deviations import ChipTolerance
from stripwright.sim.tuning.advice import is_spoilt_by_radiation, limit_advice, response_advice
from stripwright.sim.tuning.candidate import Candidate
from stripwright.sim.tuning.plans import plans
from stripwright.sim.tuning.search import first_cut, search
from stripwright.sim.tuning.space_mapping import SpaceMapping, mapped_range, tune_full_wave
from stripwright.sim.tuning.sweeps import Effort
from stripwright.spec.job import Job
from stripwright.substrates.model import Fab, Substrate
from stripwright.substrates.stack_keys import enclosed
from stripwright.substrates.words import unsold
from stripwright.synth.channels import lumped_order
from stripwright.synth.coverage import highest_required, mid_band, tuning_range
from stripwright.synth.specification import Specification

Tuning = Literal["auto", "none", "circuit", "em"]
Say = Callable[[str], None]
_WORK_FOR_YIELD = 12.0  # units; a board that has cost more is not solved again for its yield alone
_FLATTENED = "The band was widened, to move the peaks of the group delay and of the loss out of the passband."
_DEEPENED = "It was tuned to more rejection than was asked, to make up for what leaks round it on the coupon."
_TUNED_IN = "Tuned in {} full-wave sweeps, and judged on a finer mesh."
_WIDENED = "The band was widened, since loss spoils the return loss at its corners."


@dataclass(frozen=True)
class Method:
    """How a job is built. With no `margin`, that is `auto` where a rejection is asked, else `usual`."""

    tune: Tuning = "auto"
    margin: Literal["usual", "auto"] | Margin | None = None
    chips: ChipTolerance = field(default_factory=ChipTolerance)

    def __post_init__(self) -> None:
        if self.tune not in ("auto", "none", "circuit", "em"):
            raise InputError(f"tune is auto, none, circuit or em, not {self.tune!r}")
        if self.margin not in (None, "usual", "auto") and not isinstance(self.margin, Margin):
            raise InputError(f"margin is usual or auto, not {self.margin!r}")
        if self.margin == "auto" and self.tune == "none":
            raise InputError("--margin auto tunes the design. Leave out --tune none.")

    @property
    def is_full_wave(self) -> bool:
        return self.tune in ("auto", "em")


@dataclass(frozen=True)
class Draft:
    """What the circuit model makes of a job."""

    job: Job
    method: Method
    usual: Tried  # with no margin for yield
    of_usual_order: Tried
    best: Tried

    @property
    def seeks_yield(self) -> bool:
        return _seeks_yield(self.job, self.method)


def silent(_: str) -> None:
    """Progress that nobody watches."""


def design(job: Job, method: Method, say: Say = silent) -> BuiltFilter:
    draft = drafted(job, method, say)
    return with_savings(confirmed(draft, Effort(say)) if method.is_full_wave else finished(draft, draft.best))


def with_savings(built: BuiltFilter) -> BuiltFilter:
    with threadpool_limits(1):
        return replace(built, notes=(*built.notes, *savings(specimen_of(built), built.fab)))


def _with_keep_out(built: BuiltFilter, say: Say) -> BuiltFilter:
    """Walls and a pour are their own keep-out, and a suspended board has no ground to pour."""
    board = built.board
    if board.walls or board.clearance is not None or board.substrate.stack.is_suspended:
        return built
    say("finding the keep-out")
    try:
        return replace(built, board=replace(board, clearance=needed_clearance(board, built.spec, built.fab)))
    except StripwrightError:  # the usual one then stands
        return built


def drafted(job: Job, method: Method, say: Say = silent, most: int = MAX_ORDER) -> Draft:
    """A free order rises to at `most`."""
    assert job.topology
    topology, frame = topology_for(job.topology, job.specification, job.options), checked_frame(job, method)
    margin = method.margin if isinstance(method.margin, Margin) else Margin()
    if method.tune == "em" and not topology.mask:
        target = next(plans(topology, frame, frame.spec)).network(frame.spec).target
        require_thin(frame.laminate, mapped_range(frame.spec, target)[1])
    say(f"tuning the {topology.name} circuit")
    # The circuit's matrices are small: threads would only wait for one another.
    with threadpool_limits(1):
        found = (
            first_cut(topology, frame, margin)
            if method.tune == "none"
            else search(topology, frame, margin, say, most)
        )
        if not _seeks_yield(job, method):
            usual = Tried(found, None, 0.0)
            return Draft(job, method, usual, usual, usual)
        usual = tried(found, method.chips)
        same_order, best = for_yield(
            usual, frame.spec.order is None and found.order < most, method.chips, say
        )
    return Draft(job, method, usual, same_order, best)


def checked_frame(job: Job, method: Method) -> Frame:
    """What can be known at the start is said at the start."""
    frame = frame_of(job)
    if refusal := unsold(job.fab, frame.laminate):
        raise InputError(f"{refusal}.")
    if method.tune == "em":
        require_thin(frame.laminate, max(highest_required(frame.spec), tuning_range(frame.spec)[1]))
    return frame


def _seeks_yield(job: Job, method: Method) -> bool:
    spec = job.specification
    is_default = (
        method.margin is None
        and method.tune != "none"
        and bool(spec.reject or spec.channels or spec.min_yield)
    )
    return is_default or method.margin == "auto"


def confirmed(draft: Draft, effort: Effort) -> BuiltFilter:
    """Tuned and judged by the solver. Under `auto`, by the circuit if the solver refuses the board."""
    try:
        found = _by_full_wave(draft, effort)
    except StripwrightError as error:
        if draft.method.tune == "em" or isinstance(error, NoRoomError):
            raise
        return finished(draft, draft.best, fallback=str(error).partition(";")[0])
    built = finished(draft, found, _TUNED_IN.format(effort.sweeps), say=effort.say)
    rows = built.verdict.requirements
    only_leaks = found.candidate.is_met and any(each.leaks for each in rows)
    if only_leaks and (deeper := against_leaks(built.spec, rows)):
        with suppress(StripwrightError):
            if (again := _deepened(draft, deeper, effort)).met:
                return again
    return built


def _deepened(draft: Draft, deeper: Specification, effort: Effort) -> BuiltFilter:
    """Tuned to more rejection than is asked, to make up for the coupon's leak, but judged as it was asked."""
    effort.say("tuning again, for what the coupon leaks")
    effort.work = 0.0
    again = drafted(replace(draft.job, specification=deeper), draft.method, effort.say)
    found = _by_full_wave(again, effort)
    plan = found.candidate.plan
    layout = replace(plan.layout, frame=replace(plan.layout.frame, spec=draft.job.specification))
    found = replace(found, candidate=replace(found.candidate, plan=replace(plan, layout=layout)), batch=None)
    return finished(
        replace(again, job=draft.job), found, _DEEPENED, _TUNED_IN.format(effort.sweeps), say=effort.say
    )


def _by_full_wave(draft: Draft, effort: Effort) -> Tried:
    usual, chips = draft.usual.candidate, draft.method.chips
    if draft.best is not draft.usual:
        mapping = SpaceMapping(draft.best.candidate, effort)
        with suppress(NoRoomError):
            found = _centred(mapping, tried(mapping.run(has_margin_to_give=True), chips, True), chips)
            if found.candidate.is_met and found.candidate.costs_nothing(usual):
                return found
    mapping, mapped = tune_full_wave(usual, effort)
    found = tried(mapped, chips, False)
    return _centred(mapping, found, chips) if draft.seeks_yield and found.candidate.is_met else found


def _centred(mapping: SpaceMapping, best: Tried, chips: ChipTolerance) -> Tried:
    """The solver's skirts are not the circuit's, so there may be more rejection to spend, or less."""
    is_costly = mapping.effort.is_spent or (best.candidate.is_met and mapping.effort.work > _WORK_FOR_YIELD)
    if best.merit >= (True, 1 - WORTH_SOLVING) or best.candidate.shortfall[0] or is_costly:
        return best
    with threadpool_limits(1):
        hope = best.predicted()
    if not hope.is_met or (best.candidate.is_met and hope.gain < WORTH_SOLVING):
        return best
    mapped = mapping.at_margin(hope.margin)
    if not mapped or not mapped.candidate.costs_nothing(best.candidate):
        return best
    return max(best, tried(mapped, chips, True), key=lambda each: each.merit)


def frame_of(job: Job) -> Frame:
    """At the order that the lumped filter needs."""
    if job.substrate is None:
        raise InputError(
            "artwork needs a substrate; add `substrate: ro4350b-20mil`, say, or give --substrate. "
            "`stripwright substrates` lists them"
        )
    order = lumped_order(job.specification)
    if order > MAX_ORDER:
        way_out = (
            "lower `order`" if job.specification.order else "ask for less rejection, or allow more ripple"
        )
        raise UnrealisableError(
            f"this filter is of order {order}, and artwork goes up to {MAX_ORDER}; {way_out}"
        )
    if job.substrate.circuit_error_for not in ("", *names()):
        raise InputError(
            f"the substrate's circuit_error_for is '{job.substrate.circuit_error_for}'; "
            f"use one of {', '.join(names())}"
        )
    spec = job.specification
    job.substrate.require_loss()
    job.substrate.require_thermal(bool(spec.temperature), any(own.power for own in spec.filters))
    fab = job.fab.finished(job.substrate.etch)
    substrate = enclosed(job.substrate, job.enclosure)
    pour = _pour(job.pour_gap, fab, substrate, highest_required(job.specification)) if job.pour_gap else None
    return Frame(job.specification, order, substrate, fab, job.options, job.fixed, pour, job.form)


def _pour(gap: float, fab: Fab, substrate: Substrate, highest: float) -> Pour:
    if gap < fab.min_gap:
        raise UnrealisableError(
            f"pour: a gap of {mm(gap)} is under the fabrication limit. Make it {mm(fab.min_gap)} or more."
        )
    if substrate.stack.is_suspended:
        raise UnrealisableError(
            "pour: its vias cannot cross the air `below` a suspended substrate. Leave it out."
        )
    return Pour.of(gap, fab, substrate, highest)


def finished(
    draft: Draft, chosen: Tried, *remarks: str, fallback: str = "", say: Say = silent
) -> BuiltFilter:
    """With its verdict, on its coupon too, and the notes on how it came about."""
    candidate, mapped, is_tuned = chosen.candidate, chosen.mapped, draft.method.tune != "none"
    layout, dimensions, full_wave = (
        candidate.plan.layout,
        candidate.plan.layout.as_fed(candidate.dimensions),
        mapped.sweep if mapped else None,
    )
    with threadpool_limits(1):
        board, circuit = layout.board(dimensions), wide_sweep(layout, dimensions)
        model: Literal["em", "circuit"] = "em" if mapped else "circuit"
        verdict = judge(
            layout, dimensions, board, model, full_wave or circuit, circuit, candidate.margin, fallback
        )
        advice = [] if verdict.met else [*limit_advice(candidate, is_tuned)]
        is_boxs_fault = is_leaking_box(verdict.requirements, verdict.figures.box)
        if (
            is_tuned
            and not verdict.met
            and not is_boxs_fault
            and (not advice or is_spoilt_by_radiation(candidate, verdict))
        ):
            advice += response_advice(candidate, verdict)
        doubts = mapped.doubts if mapped else ()
        built = BuiltFilter(
            job=draft.job,
            layout=layout,
            dimensions=dimensions,
            board=board,
            verdict=replace(
                verdict,
                misses=(*verdict.misses, *advice),
                warnings=(*verdict.warnings, *doubts),
                mesh_error=mapped.solved.near.plan.error if mapped else None,
            ),
            circuit=circuit,
            full_wave=full_wave,
            equivalent=mapped.equivalent if mapped else dimensions,
            tuning=model if is_tuned else "none",
            margin=candidate.margin,
            notes=(),
            meshings=mapped.solved.meshings if mapped else (),
        )
        notes = (*built.ideal.notes, *_notes(draft, chosen, verdict.met), *remarks)
    built = mounted(_with_keep_out(built, say), mapped.solved.near.plan.refine, say) if mapped else built
    return with_outlook(replace(built, notes=notes), draft.method.chips, chosen.batch)


def _notes(draft: Draft, chosen: Tried, is_met: bool) -> Iterator[str]:
    usual, found, spec = draft.usual.candidate, chosen.candidate, draft.job.specification
    is_raised_for_yield = found.order == draft.best.candidate.order > usual.order
    if (usual if is_raised_for_yield else found).order > (least := lumped_order(spec)):
        yield f"The order was raised from {least}, with which real lines fall short."
    if draft.method.tune == "none" and not is_met:
        yield "These are first-cut dimensions; leave out --tune none to have them tuned."
    if not chosen.for_yield:
        if usual.margin.guard and not isinstance(draft.method.margin, Margin):
            yield _FLATTENED if spec.group_delay or spec.flatness else _WIDENED
        return
    if spec.channels:
        yield f"For yield, each edge is moved outward by {share(found.margin.guard, 1)}."
        return
    aim = found.margin.applied(spec)
    edges = " and ".join(map(hz, aim.passband))
    yield (
        f"For yield, the {'edges are' if len(spec.passband) == 2 else 'edge is'} moved to {edges}, with "
        f"{aim.edge_loss:.2g} dB of ripple. "
        f"Without that, the circuit model yields about {share(draft.usual.fraction, 0)}."
    )
    if is_raised_for_yield:
        (loss, size), (less, smaller) = (
            _loss_and_size(each.candidate) for each in (draft.best, draft.of_usual_order)
        )
        yield (
            f"The order was raised to {found.order} for yield, which is about "
            f"{share(draft.of_usual_order.fraction, 0)} at order {usual.order}. "
            f"That changes the mid-band loss by {loss - less:+.2f} dB, "
            f"and the area by {size / smaller - 1:+.0%}."
        )


def _loss_and_size(candidate: Candidate) -> tuple[float, float]:
    layout = candidate.plan.layout
    middle = layout.sweep(candidate.dimensions, np.array([mid_band(layout.frame.spec)]))
    return float(middle.insertion_loss[0]), math.prod(layout.size(candidate.dimensions))
