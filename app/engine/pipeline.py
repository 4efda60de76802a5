"""From a job that names its topology to a finished filter.

The circuit model makes a draft. The full-wave solver then corrects it, and judges it and its coupon.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Literal

import numpy as np
from threadpoolctl import threadpool_limits

from stripwright.base.dimensions import unit_of
from stripwright.base.errors import StripwrightError
from stripwright.base.printing import hz, share
from stripwright.engine.coupon import mounted
from stripwright.engine.design import BuiltFilter
from stripwright.engine.drafting import Draft, Method, Say, drafted, silent
from stripwright.engine.tolerance import with_outlook
from stripwright.layout.board.boxing import NoRoomError
from stripwright.sim.fullwave.limits import COARSEST_REFINE
from stripwright.sim.judging.keep_out import needed_clearance
from stripwright.sim.judging.leakage import against_leaks
from stripwright.sim.judging.margin import Margin
from stripwright.sim.judging.solved import Solved
from stripwright.sim.judging.verdict import is_leaking_box, judge
from stripwright.sim.judging.wide_sweep import wide_sweep, with_spurious_band
from stripwright.sim.tolerance.full_wave import FullWaveBatch
from stripwright.sim.tuning.advice import is_spoilt_by_radiation, limit_advice, response_advice
from stripwright.sim.tuning.by_solver import by_solver
from stripwright.sim.tuning.candidate import Candidate
from stripwright.sim.tuning.orders import risen
from stripwright.sim.tuning.search import Search
from stripwright.sim.tuning.solver import Solver
from stripwright.spec.job import Job
from stripwright.synth.channels import lumped_order
from stripwright.synth.coverage import band_scale, mid_band

_ORDERS_RAISED = 2  # by the solver, beyond the draft's
_FLATTENED = "The band was widened, to move the peaks of the group delay and of the loss out of the passband."
DEEPENED = "It was tuned to more rejection than was asked, to make up for what leaks round it on the coupon."
_WIDENED = "The band was widened, since loss spoils the return loss at its corners."
_OF_PARTS = (
    "Coupling between the coils is an estimate, and is counted at its worst in the rejection. "
    "Coupling to a lid or a shield is not modelled."
)
_NOT_SOLVED = "The full-wave solver was not asked, since it could not mend so great a miss."


def design(job: Job, method: Method, say: Say = silent) -> BuiltFilter:
    draft = drafted(job, method, say)
    return confirmed(draft, Solver(say)) if method.is_full_wave else finished(draft, draft.best)


def confirmed(draft: Draft, solver: Solver) -> BuiltFilter:
    """Tuned and judged by the solver. Under `auto`, by the circuit if the solver refuses the board."""
    if draft.best.is_hopeless and draft.method.tune == "auto":
        return finished(draft, draft.best, _NOT_SOLVED)
    spec = draft.job.specification

    def higher(own: Candidate, steps: int) -> Candidate | None:
        if solver.work > solver.allowed / 2:
            return None
        with threadpool_limits(1):
            found = Search(draft.layout, solver.say).higher(own, steps)
            found = found and draft.for_yield(found)
        return found and by_solver(found, solver, spec)

    try:
        found = by_solver(draft.best, solver, spec)
        # A draft that misses its match has had the higher orders tried already.
        if found.lacks_rejection or (spec.component and found.mismatch and not draft.best.mismatch):
            found = risen(found, higher, _ORDERS_RAISED)
    except StripwrightError as error:
        if draft.method.tune == "em" or isinstance(error, NoRoomError):
            raise
        return finished(draft, draft.best, fallback=error.cause)
    built = finished(draft, found, _tuned_in(found, solver), say=solver.say)
    rows = built.verdict.requirements
    if found.is_met and any(each.leaks for each in rows) and (deeper := against_leaks(spec, rows)):
        solver.say("tuning again, for what the coupon leaks")
        solver.work = 0.0
        with suppress(StripwrightError):
            found = by_solver(found, solver, spec := deeper)
            found = risen(found, higher, _ORDERS_RAISED)
            again = finished(draft, found, DEEPENED, _tuned_in(found, solver), say=solver.say)
            return again if again.met else built
    return built


def _tuned_in(found: Candidate, solver: Solver) -> str:
    if found.layout.topology.is_lumped:
        return "The values were chosen together, on a full-wave solution of the copper."
    return f"Tuned in {solver.sweeps} full-wave sweeps, and judged on a finer mesh."


def finished(
    draft: Draft, chosen: Candidate, *remarks: str, fallback: str = "", say: Say = silent
) -> BuiltFilter:
    """With its verdict, on its coupon too, and the notes on how it came about."""
    layout, solved, is_tuned = chosen.layout, chosen.solved, draft.method.tune != "none"
    dimensions = layout.as_fed(chosen.dimensions)
    with threadpool_limits(1):
        board, circuit = layout.board(dimensions), wide_sweep(layout, dimensions)
    full_wave = with_spurious_band(chosen.sweep, board, layout.frame, circuit, solved) if solved else None
    with threadpool_limits(1):
        model: Literal["em", "circuit"] = "em" if solved else "circuit"
        verdict = judge(
            layout, dimensions, board, model, full_wave or circuit, circuit, chosen.margin, fallback
        )
        advice = [] if verdict.met else [*limit_advice(chosen, is_tuned)]
        is_open = (
            is_tuned and not verdict.met and not is_leaking_box(verdict.requirements, verdict.figures.box)
        )
        if is_open and (not advice or is_spoilt_by_radiation(chosen, verdict)):
            advice += response_advice(chosen, verdict, draft.is_compared)
        built = BuiltFilter(
            job=draft.job,
            layout=layout,
            dimensions=dimensions,
            board=board,
            verdict=replace(
                verdict,
                misses=(*verdict.misses, *advice),
                warnings=(*verdict.warnings, *(solved.warnings if solved else ()), *chosen.doubts),
                mesh_error=solved.near.plan.error if solved else None,
            ),
            circuit=circuit,
            full_wave=full_wave,
            equivalent=chosen.by_circuit if solved else dimensions,
            tuning=model if is_tuned else "none",
            margin=chosen.margin,
            notes=(),
            meshings=solved.meshings if solved else (),
        )
        built = replace(built, notes=(*built.ideal.notes, *_notes(draft, chosen, verdict.met), *remarks))
    if not solved:
        return with_outlook(built, draft.method.chips, chosen.batch)
    return as_ordered(built, solved, draft.method, say)


def as_ordered(
    built: BuiltFilter, solved: Solved, method: Method, say: Say, batch: FullWaveBatch | None = None
) -> BuiltFilter:
    """With its keep-out, on its coupon, and with the yield of that."""
    built = mounted(
        _with_keep_out(built, say), COARSEST_REFINE if built.is_lumped else solved.near.plan.refine, say
    )
    on_coupon = batch.on(built.coupon.sweep) if batch and built.coupon else batch
    return with_outlook(built, method.chips, on_coupon, solved)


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


def _notes(draft: Draft, found: Candidate, is_met: bool) -> Iterator[str]:
    usual, spec = draft.usual, draft.job.specification
    yield from draft.job.form.stock.remarks
    if sum(unit_of(name) == "nH" for name in found.dimensions) > 1:
        yield _OF_PARTS
    is_raised_for_yield = found.layout == draft.best.layout != usual.layout
    if (usual if is_raised_for_yield else found).order > (least := lumped_order(spec)) and spec.filters:
        made_of = "parts" if found.layout.topology.is_lumped else "lines"
        yield f"The order was raised from {least}, with which real {made_of} fall short."
    if draft.method.tune == "none" and not is_met:
        yield "These are first-cut dimensions; leave out --tune none to have them tuned."
    aim, width = found.margin.applied(spec), band_scale(spec)
    outward = found.margin.guard + 0.01 * width * found.margin.allowance
    if not found.is_centred:
        if (
            draft.method.tune != "none"
            and not found.mismatch
            and usual.margin != Margin()
            and outward > 0.02 * width
        ):
            yield _FLATTENED if any(each.limit.is_spread for each in found.requirements) else _WIDENED
        return
    if spec.filters != (spec,):
        yield "Its dimensions were centred for yield."
    else:
        edges = " and ".join(map(hz, aim.passband))
        yield (
            f"For yield, the {'edges are' if len(spec.passband) == 2 else 'edge is'} moved to {edges}, with "
            f"{aim.edge_loss:.2g} dB of ripple. "
            f"Without that, the circuit model yields about {share(usual.estimated_yield, 0)}."
        )
    if is_raised_for_yield:
        (loss, size), (less, smaller) = map(_loss_and_size, (draft.best, draft.of_usual_order))
        yield (
            f"The order was raised{f' to {found.order}' * (found.order > usual.order)} for yield, which is "
            f"about {share(draft.of_usual_order.estimated_yield, 0)} without that. "
            f"That changes the mid-band loss by {loss - less:+.2f} dB, "
            f"and the area by {size / smaller - 1:+.0%}."
        )


def _loss_and_size(own: Candidate) -> tuple[float, float]:
    middle = own.layout.sweep(own.dimensions, np.array([mid_band(own.layout.frame.spec)]))
    return float(middle.insertion_loss[0]), math.prod(own.layout.size(own.dimensions))
