"""From a job to a design."""

from collections.abc import Callable
from dataclasses import replace
from typing import Literal

from threadpoolctl import threadpool_limits

from stripwright.base.errors import InputError, UnrealisableError
from stripwright.engine.design import BuiltFilter
from stripwright.layout.topologies.contract import MAX_ORDER, Frame
from stripwright.layout.topologies.registry import names, topology_for
from stripwright.sim.judging.margin import Margin
from stripwright.sim.judging.verdict import judge
from stripwright.sim.judging.wide_sweep import wide_sweep
from stripwright.sim.sweep import Sweep
from stripwright.sim.tuning.advice import limit_advice, response_advice
from stripwright.sim.tuning.candidate import Candidate
from stripwright.sim.tuning.search import first_cut, search
from stripwright.spec.job import Job
from stripwright.synth.order import choose_order

Tuning = Literal["none", "circuit", "em"]
USUAL_MARGIN = Margin()
_WIDENED = ("The band was widened, since loss spoils the return loss at its corners.",)


def design(
    job: Job,
    tune: Tuning = "circuit",
    margin: Margin = USUAL_MARGIN,
    progress: Callable[[str], None] | None = None,
) -> BuiltFilter:
    """`job` names its topology."""
    assert job.topology
    if tune not in ("none", "circuit", "em"):
        raise InputError(f"tune is none, circuit or em, not {tune!r}")
    topology, frame = topology_for(job.topology, job.specification, job.options), frame_of(job)
    say = progress or (lambda _: None)
    # The circuit's matrices are small: threads would only wait for one another.
    with threadpool_limits(1):
        candidate = (
            first_cut(topology, frame, margin) if tune == "none" else search(topology, frame, margin, say)
        )
        notes: tuple[str, ...] = _WIDENED * (candidate.margin.guard > margin.guard)
        if tune != "em":
            return _finished(job, tune, candidate, frame.order, notes)
    from stripwright.sim.tuning.space_mapping import tune_full_wave

    mapped = tune_full_wave(candidate, say)
    notes += (f"Tuned in {mapped.sweeps} full-wave sweeps, the last on a finer mesh.",)
    finished = _finished(job, tune, mapped.candidate, frame.order, notes, mapped.sweep)
    verdict = replace(finished.verdict, warnings=(*finished.verdict.warnings, *mapped.doubts))
    return replace(finished, verdict=verdict, equivalent=mapped.equivalent)


def frame_of(job: Job) -> Frame:
    """At the order that the lumped filter needs."""
    if job.substrate is None:
        raise InputError(
            "artwork needs a substrate; add `substrate: ro4350b-20mil`, say, or give --substrate. "
            "`stripwright substrates` lists them"
        )
    order = choose_order(job.specification).order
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
    fab = job.fab.finished(job.substrate.etch)
    return Frame(job.specification, order, job.substrate, fab, job.options, job.fixed)


def _finished(
    job: Job,
    tune: Tuning,
    candidate: Candidate,
    least_order: int,
    remarks: tuple[str, ...],
    full_wave: Sweep | None = None,
) -> BuiltFilter:
    layout, dimensions = candidate.plan.layout, candidate.dimensions
    board, circuit = layout.board(dimensions), wide_sweep(layout, dimensions)
    verdict = judge(
        layout,
        dimensions,
        board,
        "em" if full_wave else "circuit",
        full_wave or circuit,
        circuit,
        candidate.margin,
    )
    notes = list(candidate.plan.network(job.specification).notes)
    if layout.frame.order > least_order:
        notes.append(f"The order was raised from {least_order}, with which real lines fall short.")
    if not verdict.met:
        advice = [*limit_advice(candidate, tune != "none")]
        if tune != "none" and not advice:
            advice += response_advice(candidate, verdict)
        verdict = replace(verdict, misses=(*verdict.misses, *advice))
        if tune == "none":
            notes.append("These are first-cut dimensions; leave out --tune none to have them tuned.")
    return BuiltFilter(
        job=job,
        layout=layout,
        dimensions=dimensions,
        board=board,
        verdict=verdict,
        circuit=circuit,
        full_wave=full_wave,
        equivalent=dimensions,
        tuning=tune,
        margin=candidate.margin,
        notes=(*notes, *remarks),
    )
