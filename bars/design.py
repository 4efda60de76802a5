"""From a job to a finished filter of bars."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace

import numpy as np
from threadpoolctl import threadpool_limits

from stripwright.bars.layout import AIR, BARS, BarDesign, BarLayout, machined
from stripwright.bars.verdict import Screws, judge_bars, screws
from stripwright.base.errors import InputError
from stripwright.engine.drafting import Method, draft_of
from stripwright.engine.frames import least_order
from stripwright.engine.tolerance import YieldRequest, outlook_of
from stripwright.layout.topologies.contract import Dimensions, Frame
from stripwright.layout.topologies.form import Form
from stripwright.layout.topologies.options import Options
from stripwright.sim.circuit.layout import Layout
from stripwright.sim.judging.margin import Margin
from stripwright.sim.judging.verdict import Verdict
from stripwright.sim.sweep import Sweep
from stripwright.sim.tolerance.study import YieldStudy
from stripwright.sim.tolerance.trials import study
from stripwright.spec.job import Job
from stripwright.synth.coverage import wide_frequencies
from stripwright.synth.networks.inverter import coupled_resonators

_OPTIONS = ("medium", "plate_spacing", "bar_thickness", "resonator_impedance", "feed")


@dataclass(frozen=True, repr=False)
class BuiltBars:
    """Bars in a box, their predicted response, and the verdict on it."""

    job: Job
    bars: BarDesign
    sweep: Sweep
    verdict: Verdict
    screws: Screws
    tuning: str
    margin: Margin
    tolerance: YieldStudy | None = None

    @property
    def name(self) -> str:
        return self.job.name

    @property
    def order(self) -> int:
        return self.bars.order

    @property
    def met(self) -> bool:
        return self.verdict.met

    @property
    def dimensions(self) -> Mapping[str, float]:
        return self.bars.dimensions | {"box_length": self.bars.box.length}


def bar_filter(job: Job, method: Method) -> BuiltBars:
    if method.tune == "em":
        raise InputError("the full-wave solver takes only boards; tune bars with --tune circuit")
    # The screws take the tolerances out, so the band is widened for yield only where that is asked.
    method = replace(method, margin=method.margin or (None if job.specification.min_yield else "usual"))
    best = draft_of(job, method, layout_of(job), machined).best
    free = {name: knob for name, knob in best.cut.knobs.items() if knob.tuned}
    at_limits = tuple(
        name
        for name, knob in free.items()
        if np.isclose(best.dimensions[name], [knob.low, knob.high], 1e-3, 0).any()
    )
    # To 0.01 mm, unless that would move a resonator by more than a 400th of the band.
    decimals = 5 if best.dimensions["length1"] * job.specification.fractional_bandwidth > 2e-3 else 6
    drawn = best.dimensions | {name: round(best.dimensions[name], decimals) for name in free}
    return as_drawn(
        job, best.layout, drawn, "none" if method.tune == "none" else "circuit", best.margin, at_limits
    )


def as_drawn(
    job: Job,
    layout: Layout,
    dimensions: Dimensions,
    tuning: str,
    margin: Margin,
    at_limits: tuple[str, ...] = (),
) -> BuiltBars:
    assert isinstance(layout, BarLayout)
    spec, order = job.specification, layout.frame.order
    with threadpool_limits(1):
        bars = BarDesign(spec, order, dict(dimensions), at_limits, layout.model(dimensions))
        sweep = bars.sweep(wide_frequencies(spec, order))
        verdict = judge_bars(bars, sweep, margin)
        fraction, remarks = outlook_of(machined(layout, dimensions), margin)
    verdict = replace(verdict.with_yield(fraction, spec.min_yield), yield_remarks=remarks)
    return BuiltBars(job, bars, sweep, verdict, screws(bars), tuning, margin)


def with_study(built: BuiltBars, request: YieldRequest) -> BuiltBars:
    with threadpool_limits(1):
        batch = machined(layout_of(built.job).but(order=built.order), built.bars.dimensions)
        found = study(batch, request.trials, request.seed)
    verdict = built.verdict.with_yield(found.fraction, built.bars.spec.min_yield)
    return replace(built, tolerance=found, verdict=verdict)


def layout_of(job: Job) -> BarLayout:
    """At the order that the lumped filter needs."""
    if job.specification.channels:
        raise InputError("a multiplexer is built on a board, not of bars. Leave out `medium: bars`.")
    _check(job.topology, job.options)
    if job.pour_gap:
        raise InputError("`pour` is for a board, and bars have none. Leave it out.")
    if job.form != Form() or job.specification.zeros:
        raise InputError(
            "`max_size`, `ports`, `avoid`, `minimise` and `zeros` are for a board, not for bars. "
            "Leave them out."
        )
    if job.specification.temperature or job.specification.power:
        raise InputError("`temperature` and `power` are for a board, not for bars. Leave them out.")
    if job.enclosure:
        raise InputError(
            "`enclosure` is for a board. Bars get a box of their own, from `plate_spacing`; leave it out."
        )
    coupled_resonators(job.specification, 1)  # refuses any other response before its order is sought
    return BarLayout(BARS, Frame(job.specification, least_order(job), AIR, job.fab, job.options, job.fixed))


def _check(topology: str | None, options: Options) -> None:
    if topology not in (None, "interdigital"):
        raise InputError(f"bars make an interdigital filter, not {topology}; change topology or medium")
    for option in fields(options):
        if option.name not in _OPTIONS and getattr(options, option.name) is not None:
            raise InputError(
                f"the option {option.name} does not apply to bars, which take {', '.join(_OPTIONS[1:])}"
            )
    if options.feed == "gap":
        raise InputError("bars have no gap feed; use tapped or coupled")
