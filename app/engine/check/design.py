"""`check` where there is a specification: one design on several substrates, or a design for each."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from stripwright.base.arrays import Floats
from stripwright.base.errors import InputError, UnrealisableError
from stripwright.engine.check.artwork import limit_misses, range_warnings
from stripwright.engine.check.boxed import pinned, solved_in
from stripwright.engine.check.result import Band, Copper, Findings, Lines, OnSubstrate
from stripwright.engine.check.tolerances import BatchMaker, missed, with_tolerances
from stripwright.engine.comparison import best_design
from stripwright.engine.coupon import judged_with, on_coupon
from stripwright.engine.design import BuiltFilter
from stripwright.engine.drafting import Method
from stripwright.engine.tolerance import YieldRequest, batch_of, circuit_batch, full_wave_batch, variant_of
from stripwright.layout.board.etching import made_on
from stripwright.layout.board.ground import circuit_of
from stripwright.layout.board.model import Board
from stripwright.layout.board.rules import violations
from stripwright.layout.lines.single import microstrip
from stripwright.sim.circuit.layout import Layout
from stripwright.sim.judging.solved import solved_against
from stripwright.sim.judging.verdict import MODEL_NAMES, Verdict, judge
from stripwright.sim.sweep import Sweep
from stripwright.sim.tolerance.batch import Batch, band_shift
from stripwright.sim.tolerance.deviations import ChipTolerance
from stripwright.sim.tolerance.variant import Variant
from stripwright.spec.job import Job
from stripwright.substrates.model import Fab, Substrate
from stripwright.substrates.stack import Enclosure
from stripwright.substrates.stack_keys import enclosed
from stripwright.substrates.words import unsold
from stripwright.synth.attenuation import Edges
from stripwright.synth.coverage import highest_required, merged, near_frequencies, skirt_range
from stripwright.synth.specification import Specification

Say = Callable[[str], None]


def check_design(
    design: BuiltFilter,
    others: Sequence[Substrate],
    fab: Fab,
    request: YieldRequest | None,
    say: Say,
    enclosure: Enclosure | None = None,
) -> Findings:
    """As it was designed first. Then in `enclosure`, if one is given, and in that on each of `others`."""
    fab = fab.finished(design.board.substrate.etch)
    copper, subjects = Copper.of(design.board.artwork, fab, circuit_of(design.board)), [design]
    if enclosure:
        boxed = solved_in(design, enclosure, say)
        # The solver judges both, so that they differ by the enclosure alone.
        subjects = [design if design.full_wave else solved_in(design, None, say), boxed]
    results: list[OnSubstrate] = []
    for subject in subjects:
        own = subject.board.substrate
        for laminate in (own, *(enclosed(each, own.enclosure) for each in others if subject is subjects[-1])):
            try:
                another = _on_another if subject.circuit else _drawn_on_another
                made = _as_designed(subject) if laminate == own else another(subject, laminate, say)
            except UnrealisableError as error:
                raise UnrealisableError(f"on {laminate.name}, {error}") from None
            first = results[0].band if results else None
            result = _described(made, copper, own, first.edges if first else None)
            result = with_tolerances(
                result, made.batch, made.board, subject.spec, fab, request, say, subject.margin
            )
            results.append(replace(result, misses=(*result.misses, *filter(None, [unsold(fab, laminate)]))))
    return Findings(design.name, "design", fab, copper, tuple(results), design.spec)


def check_specification(
    job: Job, laminates: Sequence[Substrate], request: YieldRequest | None, say: Say
) -> Findings:
    if not laminates and not job.substrate:
        raise InputError(
            "the specification names no substrate. Give --substrate; 'stripwright substrates' lists them."
        )
    results = []
    for laminate in laminates or filter(None, [job.substrate]):
        try:
            design = best_design(job.made(laminate), Method(), say)
        except UnrealisableError as error:
            results.append(OnSubstrate(job.made(laminate).fab.surfaced(laminate), misses=(str(error),)))
            continue
        (result,) = (checked := check_design(design, (), design.fab, request, say)).substrates
        advice = (miss for miss in design.verdict.misses if miss not in result.misses)
        results.append(
            replace(result, design=design, copper=checked.copper, misses=(*result.misses, *advice))
        )
    check = Findings(job.name, "specification", job.fab, None, tuple(results), job.specification)
    if not any(result.design for result in results):
        raise UnrealisableError("\n".join(check.misses))
    return check


@dataclass(frozen=True)
class _Made:
    """A design's artwork on one laminate."""

    design: BuiltFilter
    board: Board
    verdict: Verdict
    edges: Edges
    least_loss: float
    batch: BatchMaker


def _as_designed(design: BuiltFilter) -> _Made:
    model, sweep = design.verdict.model, design.sweep
    verdict = judge(design.layout, design.dimensions, design.board, model, sweep, design.wide, design.margin)
    design = replace(design, verdict=verdict)
    design = (
        on_coupon(design) if design.full_wave and not design.coupon else judged_with(design, design.coupon)
    )
    band = _band(sweep, design.spec)
    return _Made(design, design.board, design.verdict, *band, partial(batch_of, design))


def _on_another(design: BuiltFilter, laminate: Substrate, say: Say) -> _Made:
    """By the model that judged the design."""
    spec = design.spec
    with threadpool_limits(1):
        variant = variant_of(design).on(laminate)
        circuit = variant.sweep(near_frequencies(spec, design.order))
    board = made_on(design.board, laminate)
    if design.full_wave:
        say(f"solving on {laminate.name}")
        solved, sweep = solved_against(
            board, spec, design.order, scale=variant.scale, offset=design.mesh_offset
        )
        band = _band(sweep, variant.expected)
    else:
        sweep, band = circuit, _band(variant.sweep(_round_band(variant)), variant.expected)

    def batch(fab: Fab, chips: ChipTolerance, is_for_study: bool) -> Batch:
        if design.full_wave:
            return full_wave_batch(solved, sweep, spec, design.order, fab, chips, variant.scale)
        return circuit_batch(variant, fab, chips, is_for_study)

    # A layout places its feeds to suit its laminate, so here its parts are pinned.
    topology = replace(design.lines.topology, place=lambda frame, dimensions: variant.parts)
    layout, as_drawn = (
        Layout(topology, design.layout.frame).on(laminate),
        replace(design.board, substrate=laminate),
    )
    with threadpool_limits(1):
        verdict = judge(
            layout, design.dimensions, as_drawn, design.verdict.model, sweep, circuit, design.margin
        )
    return _Made(design, board, verdict, *band, batch)


def _drawn_on_another(design: BuiltFilter, laminate: Substrate, say: Say) -> _Made:
    """Its band is expected to move as a wave on its feed does."""
    spec, board = design.spec, made_on(design.board, laminate)
    before, after = (
        float(microstrip(board.ports[0].width, own.substrate.at(spec.centre), spec.centre).eeff)
        for own in (design.board, board)
    )
    scale = (before / after) ** 0.5
    say(f"solving on {laminate.name}")
    solved, sweep = solved_against(board, spec, design.order, scale=scale, offset=design.mesh_offset)
    as_drawn = replace(design.board, substrate=laminate)
    verdict = judge(pinned(design, laminate), design.dimensions, as_drawn, "em", sweep, sweep, design.margin)

    def batch(fab: Fab, chips: ChipTolerance, _: bool) -> Batch:
        return full_wave_batch(solved, sweep, spec, design.order, fab, chips, scale)

    return _Made(design, board, verdict, *_band(sweep, spec.scaled(scale)), batch)


def _round_band(variant: Variant) -> Floats:
    skirts = [edge * np.linspace(0.8, 1.2, 41) for edge in variant.edges if edge]
    passband = variant.expected.each(lambda own: replace(own, reject=()))
    return merged(near_frequencies(passband, variant.order), *skirts)


def _band(sweep: Sweep, expected: Specification) -> tuple[Edges, float]:
    low, high = skirt_range(expected)
    is_near = (sweep.frequencies >= low) & (sweep.frequencies <= high)
    return sweep.half_power_edges(expected), float(sweep.insertion_loss[is_near].min(initial=np.inf))


def _described(made: _Made, copper: Copper, own: Substrate, first: Edges | None) -> OnSubstrate:
    """`own` is the laminate that it was designed for, and the shift is from the `first` edges."""
    design, verdict, laminate, spec = made.design, made.verdict, made.board.substrate, made.design.spec
    shift = band_shift(first or made.edges, made.edges)
    band = Band(
        spec.response if spec.filters else None,
        made.edges,
        made.least_loss,
        shift,
        MODEL_NAMES[verdict.model],
    )
    lines = Lines.of(copper, laminate, spec.centre, own.etch)
    # The rules are held against the process that was asked for, which may not be the design's.
    of_rules = {str(each) for each in violations(design.board.artwork, design.layout.frame.fab)}
    misses = (*missed(verdict.requirements), *(miss for miss in verdict.misses if miss not in of_rules))
    outside = tuple(text for facts in lines.facts for text in facts.outside)  # these are listed by line
    doubts = [text for text in verdict.warnings if "see the yield" not in text and not text.endswith(outside)]
    if verdict.model == "em":
        doubts += limit_misses(lines, highest_required(spec))
    warnings = (*doubts, *range_warnings(lines))
    return OnSubstrate(
        laminate, lines, band, verdict.requirements, misses=misses, warnings=warnings, box=verdict.figures.box
    )
