"""What a check finds."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

from stripwright.base.errors import UnrealisableError
from stripwright.engine.design import BuiltFilter
from stripwright.layout.board.model import Artwork
from stripwright.layout.board.rules import Measurements, Violation, measure, violations
from stripwright.layout.board.runs import Run, straight_runs
from stripwright.layout.readers.pcb.finder import Understood
from stripwright.sim.judging.box import BoxModes
from stripwright.sim.judging.lines import LineFacts, Onset, line_facts, physical_limits
from stripwright.sim.judging.requirements import Requirement
from stripwright.sim.tolerance.study import YieldStudy
from stripwright.substrates.model import Fab, Substrate
from stripwright.synth.attenuation import Edges
from stripwright.synth.specification import Specification

Kind = Literal["specification", "design", "board", "artwork", "pcb", "bars"]


@dataclass(frozen=True)
class Copper:
    """What is measured on the polygons."""

    least: Measurements
    violations: tuple[Violation, ...]
    runs: tuple[Run, ...]

    @classmethod
    def of(cls, artwork: Artwork, fab: Fab, circuit: Artwork | None = None) -> "Copper":
        """`circuit` is the artwork without its pours, which have no lines."""
        return cls(measure(artwork), violations(artwork, fab), straight_runs(circuit or artwork))

    def placed(self, seen: Callable[[complex], complex]) -> "Copper":
        """In other coordinates."""
        least = {key: own and replace(own, place=seen(own.place)) for key, own in vars(self.least).items()}
        return Copper(
            Measurements(**least),
            tuple(replace(each, place=seen(each.place)) for each in self.violations),
            tuple(replace(run, start=seen(run.start), end=seen(run.end)) for run in self.runs),
        )


@dataclass(frozen=True)
class Lines:
    """The runs on one laminate."""

    frequency: float | None
    facts: tuple[LineFacts, ...]
    limits: tuple[Onset, ...]

    @classmethod
    def of(cls, copper: Copper, laminate: Substrate, frequency: float | None, allowed_for: float) -> "Lines":
        """`allowed_for` is the etch that the copper has had already, in place of the laminate's."""
        runs = [_widened(run, 2 * (allowed_for - laminate.etch)) for run in copper.runs]
        facts = tuple(line_facts(run, laminate, frequency) for run in runs)
        return cls(frequency, facts, physical_limits(runs, laminate, frequency))


def _widened(run: Run, by: float) -> Run:
    if by and min(run.width + by, (run.gap or math.inf) - by) <= 0:
        harm = "closes a gap" if by > 0 else "takes a strip away"
        raise UnrealisableError(f"the substrate's `etch` {harm}. Check its value and unit.")
    neighbour = run.neighbour_width and run.neighbour_width + by
    return replace(run, width=run.width + by, gap=run.gap and run.gap - by, neighbour_width=neighbour)


@dataclass(frozen=True)
class Band:
    """`shift` is the fraction by which it lies above the band on the first substrate."""

    response: str | None
    edges: Edges  # 3 dB below the peak
    loss: float  # the least, in dB
    shift: float | None
    model: str


@dataclass(frozen=True)
class OnSubstrate:
    """A specification has its own `design` and `copper` on each substrate where it can be built."""

    laminate: Substrate
    lines: Lines | None = None
    band: Band | None = None
    requirements: tuple[Requirement, ...] = ()
    design: BuiltFilter | None = None
    copper: Copper | None = None
    study: YieldStudy | None = None
    yield_fraction: float | None = None  # the study's, or else an estimate
    yield_remarks: tuple[str, ...] = ()
    misses: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    box: BoxModes | None = None

    @property
    def met(self) -> bool:
        return not self.misses

    @property
    def er(self) -> float:
        """At the frequency of the lines, where there is one."""
        frequency = self.lines.frequency if self.lines else None
        return self.laminate.at(frequency).er if frequency else self.laminate.er


@dataclass(frozen=True)
class Findings:
    name: str
    kind: Kind
    fab: Fab
    copper: Copper | None
    substrates: tuple[OnSubstrate, ...]
    specification: Specification | None = None
    faults: tuple[str, ...] = ()  # of the file as a whole
    notes: tuple[str, ...] = ()
    understood: Understood | None = None

    @property
    def misses(self) -> tuple[str, ...]:
        rules = map(str, self.copper.violations if self.copper else ())
        others = (f"on {each.laminate.name}, {miss}" for each in self.substrates for miss in each.misses)
        return (*self.faults, *rules, *others)

    @property
    def warnings(self) -> tuple[str, ...]:
        own = (f"on {each.laminate.name}: {text}" for each in self.substrates for text in each.warnings)
        return (*(self.understood.warnings if self.understood else ()), *own)
