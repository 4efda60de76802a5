"""Every topology that fits a specification, and the best of them."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from stripwright.base.errors import InputError, StripwrightError, UnrealisableError
from stripwright.engine.design import BuiltFilter
from stripwright.engine.pipeline import USUAL_MARGIN, Tuning, design, frame_of
from stripwright.layout.topologies.registry import alternatives, candidates
from stripwright.sim.judging.margin import Margin
from stripwright.sim.judging.requirements import shortfall
from stripwright.spec.job import Job

_LIKE_LOSS = 0.5  # dB; a smaller difference is not worth a larger board


@dataclass(frozen=True)
class Ranking:
    designs: tuple[BuiltFilter, ...]  # the best first
    refusals: dict[str, str]  # by topology

    @property
    def reason(self) -> str:
        """Why the first is the best."""
        best, met = self.designs[0], sum(each.met for each in self.designs)
        if met == 0:
            return f"No topology meets the specification; {best.topology} comes nearest."
        if met == 1:
            return f"{best.topology} is the only topology that meets the specification."
        parts = "" if best.board.capacitors else " that needs no parts"
        return (
            f"Of the {met} topologies that meet the specification, {best.topology} is the smallest{parts} "
            f"and loses within {_LIKE_LOSS:g} dB of the least."
        )


def without_alternatives(message: str) -> str:
    """A comparison has tried them."""
    return message.partition(". Topologies to try")[0]


def compare(job: Job, tune: Tuning = "circuit") -> Ranking:
    if job.options.medium == "bars":
        raise InputError(
            "bars in a box have one topology, so there is nothing to compare. Build them, or leave out "
            "`medium: bars` and give a substrate to compare microstrip filters."
        )
    frame_of(job)  # a fault that is no topology's own is reported once
    designs, refusals = [], {}
    for topology in candidates(job.specification):
        try:
            designs.append(design(replace(job, topology=topology.name), tune))
        except StripwrightError as error:
            refusals[topology.name] = without_alternatives(str(error)).removeprefix(f"{topology.name} of ")
    if not designs:
        reasons = "".join(f"\n  {name}: {reason}" for name, reason in refusals.items())
        raise UnrealisableError(
            f"no topology can be built.{reasons or ' ' + alternatives(job.specification)}"
        )
    least_loss = min((each.verdict.figures.insertion_loss for each in designs if each.met), default=0.0)

    def rank(each: BuiltFilter) -> tuple[object, ...]:
        figures = each.verdict.figures
        lossy = figures.insertion_loss > least_loss + _LIKE_LOSS
        missed = (not each.met, *shortfall(each.verdict.requirements))
        return *missed, lossy, bool(each.board.capacitors), figures.size[0] * figures.size[1]

    return Ranking(tuple(sorted(designs, key=rank)), refusals)


def best_design(
    job: Job,
    tune: Tuning = "circuit",
    margin: Margin = USUAL_MARGIN,
    progress: Callable[[str], None] | None = None,
) -> BuiltFilter:
    """In the job's own topology, or else in the one that the circuit model ranks first."""
    if job.topology:
        return design(job, tune, margin, progress)
    comparison = compare(job)
    best = comparison.designs[0]
    if (tune, margin) != ("circuit", USUAL_MARGIN):
        best = design(best.job, tune, margin, progress)
    return replace(best, notes=(comparison.reason, *best.notes))
