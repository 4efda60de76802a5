"""What `check` finds of bars in a box."""

from stripwright.bars.design import BuiltBars
from stripwright.bars.layout import AIR
from stripwright.engine.check.result import Band, Findings, Lines, OnSubstrate
from stripwright.engine.check.tolerances import missed
from stripwright.sim.judging.verdict import MODEL_NAMES


def findings_of(built: BuiltBars) -> Findings:
    spec, verdict = built.job.specification, built.verdict
    edges, least = verdict.figures.half_power_edges, float(built.sweep.insertion_loss.min())
    found = OnSubstrate(
        AIR,
        Lines(spec.centre, (), ()),
        Band(spec.response, edges, least, 0.0, MODEL_NAMES[verdict.model]),
        verdict.requirements,
        study=built.tolerance,
        yield_fraction=verdict.yield_fraction,
        yield_remarks=verdict.yield_remarks,
        misses=(*missed(verdict.requirements), *verdict.misses),
        warnings=verdict.warnings,
    )
    note = "The yield is that of the bars as they are machined, before any screw is turned."
    return Findings(built.name, "bars", built.job.fab, None, (found,), spec, notes=(note,))
