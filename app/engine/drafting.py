"""What the circuit model makes of a job that names its topology: order, layout, dimensions and yield."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal

import numpy as np
from threadpoolctl import threadpool_limits

from stripwright.base.errors import InputError, UnrealisableError
from stripwright.engine.frames import checked_frame
from stripwright.engine.tolerance import circuit_batch
from stripwright.layout.topologies.contract import MAX_ORDER, Dimensions
from stripwright.layout.topologies.registry import topology_for
from stripwright.sim.circuit.layout import Layout
from stripwright.sim.fullwave.limits import require_thin
from stripwright.sim.judging.margin import Margin
from stripwright.sim.tolerance.batch import Batch
from stripwright.sim.tolerance.deviations import ChipTolerance
from stripwright.sim.tolerance.remarks import GOOD_YIELD
from stripwright.sim.tolerance.variant import Variant
from stripwright.sim.tuning.by_circuit import BatchOf, centred
from stripwright.sim.tuning.by_solver import mapped_range
from stripwright.sim.tuning.candidate import Candidate
from stripwright.sim.tuning.first_cuts import first_cuts
from stripwright.sim.tuning.search import Search
from stripwright.spec.job import Job

Tuning = Literal["auto", "none", "circuit", "em"]
Say = Callable[[str], None]
_WORTH_A_LAYOUT, _WORTH_AN_ORDER = (
    0.03,
    0.15,
)  # of yield: what an estimate can tell apart, and a sixth of the boards


@dataclass(frozen=True)
class Method:
    """How a job is built. With no `margin`, that is `auto` for a rejection or a drawing, else `usual`."""

    tune: Tuning = "auto"
    margin: Literal["usual", "auto"] | None = None
    chips: ChipTolerance = field(default_factory=ChipTolerance)

    def __post_init__(self) -> None:
        if self.tune not in ("auto", "none", "circuit", "em"):
            raise InputError(f"tune is auto, none, circuit or em, not {self.tune!r}")
        if self.margin not in (None, "usual", "auto"):
            raise InputError(f"margin is usual or auto, not {self.margin!r}")
        if self.margin == "auto" and self.tune == "none":
            raise InputError("--margin auto tunes the design. Leave out --tune none.")

    @property
    def is_full_wave(self) -> bool:
        return self.tune in ("auto", "em")

    def seeks_yield(self, job: Job) -> bool:
        spec = job.specification
        is_default = self.tune != "none" and bool(
            spec.reject or spec.channels or spec.component or spec.min_yield or job.is_of_drawing
        )
        return self.margin == "auto" or (self.margin is None and is_default)


@dataclass(frozen=True)
class Draft:
    job: Job
    method: Method
    layout: Layout  # as it was asked for
    batch_of: BatchOf
    usual: Candidate  # with no margin for yield
    of_usual_order: Candidate
    best: Candidate
    is_compared: bool = False  # with the other topologies

    def for_yield(self, own: Candidate) -> Candidate:
        """Centred, if the method asks for that."""
        return centred(own, self.batch_of) if self.method.seeks_yield(self.job) else own


def silent(_: str) -> None:
    """Progress that nobody watches."""


def drafted(job: Job, method: Method, say: Say = silent, most: int = MAX_ORDER) -> Draft:
    """A free order rises to at `most`."""
    assert job.topology
    topology = topology_for(job.topology, job.specification, job.options)
    layout = Layout(topology, frame := checked_frame(job, method.tune == "em"))
    if method.tune == "em" and not topology.shaping:
        target = next(first_cuts(layout, frame.spec)).network(frame.spec).target
        require_thin(frame.laminate, mapped_range(frame.spec, target)[1])
    return draft_of(job, method, layout, partial(_batch, method.chips), say, most)


def draft_of(
    job: Job, method: Method, layout: Layout, batch_of: BatchOf, say: Say = silent, most: int = MAX_ORDER
) -> Draft:
    """Of any shape that has a circuit."""
    say(f"tuning the {layout.topology.name} circuit")
    search = Search(layout, say, most)
    # The circuit's matrices are small: threads would only wait for one another.
    with threadpool_limits(1):
        usual = search.untuned() if method.tune == "none" else search.best()
        if not method.seeks_yield(job) or usual.is_hopeless or not usual.is_met:
            return Draft(job, method, layout, batch_of, usual, usual, usual)
        say("centring it for yield")
        usual = replace(usual, batch=batch_of(usual.layout, usual.dimensions))
        draft = Draft(job, method, layout, batch_of, usual, usual, usual)
        best = draft.for_yield(usual)
        best = _other_layout(draft, search, best)
        return replace(draft, of_usual_order=best, best=_one_order_more(draft, search, best))


def _other_layout(draft: Draft, search: Search, own: Candidate) -> Candidate:
    """A gap on its fabrication limit keeps the band from widening. Another feed or width may have room."""
    if own.is_met and own.batch and own.is_on_a_limit and own.estimated_yield < 1 - _WORTH_A_LAYOUT:
        with suppress(UnrealisableError):
            found = draft.for_yield(_for_wider_band(search, own.batch).of_order(own.order))
            is_better = found.estimated_yield > own.estimated_yield - _WORTH_A_LAYOUT * (
                not found.is_on_a_limit
            )
            return found if found.is_met and found.costs_nothing(own) and is_better else own
    return own


def _one_order_more(draft: Draft, search: Search, own: Candidate) -> Candidate:
    """If that lifts the yield to what is asked or usual, or by much."""
    frame, least = own.layout.frame, own.layout.frame.spec.min_yield or 0.0
    goal = least if own.estimated_yield < least or frame.form.minimise else max(least, GOOD_YIELD)
    if own.is_met and own.batch and own.estimated_yield < goal:
        with suppress(UnrealisableError):
            if (found := _for_wider_band(search, own.batch).higher(own)) and found.costs_nothing(own):
                found = draft.for_yield(found)
                is_better = found.estimated_yield >= min(goal, own.estimated_yield + _WORTH_AN_ORDER)
                return found if found.is_met and is_better else own
    return own


def _for_wider_band(search: Search, batch: Batch) -> Search:
    """The tolerances seldom all pull one way, so they move a band by about half of the most that they can."""
    return replace(search, margin=Margin(round(float(np.abs(batch.slopes).sum()) / 2, 5), allowance=2.0))


def _batch(chips: ChipTolerance, layout: Layout, dimensions: Dimensions) -> Batch | None:
    try:
        return circuit_batch(Variant.of(layout, dimensions), layout.frame.fab, chips, is_for_study=False)
    except UnrealisableError:
        return None
