"""The charts of a design."""

from dataclasses import replace

from stripwright.engine.design import BuiltFilter
from stripwright.show.report.channels import multiplexer_charts
from stripwright.show.report.chart import GREY, Chart, Trace
from stripwright.show.report.component import component_charts
from stripwright.show.report.responses import Responses
from stripwright.show.report.sweeps import levels_of, required_charts, response_chart, worst_of
from stripwright.sim.judging.drawn import Drawn
from stripwright.synth.coverage import judged_passbands


def charts_of(design: BuiltFilter) -> list[Chart]:
    """The transmission comes first, and the reflection second."""
    if design.spec.component:
        own = component_charts(design.spec, design.sweep, design.verdict.requirements)
    elif not design.spec.filters:
        own = _of_limits(design)
    else:
        own = multiplexer_charts(_responses(design)) if design.spec.channels else _responses(design).charts()
    return own + required_charts(design.sweep, design.verdict.requirements)


def overview_of(design: BuiltFilter) -> Chart:
    """Transmission and reflection together, by the model that was judged."""
    if design.spec.filters == (design.spec,):
        return _responses(design).overview()
    transmission, reflection, *_ = charts_of(design)
    return replace(
        transmission,
        title="Response",
        traces=(*reflection.traces[-1 if design.spec.component else 0 :], *transmission.traces),
    )


def _responses(design: BuiltFilter) -> Responses:
    if isinstance(design.layout, Drawn):
        return Responses(design.spec, design.verdict, None, design.layout.response, design.full_wave)
    return Responses(design.spec, design.verdict, design.ideal, design.wide, design.full_wave)


def _of_limits(design: BuiltFilter) -> list[Chart]:
    """Of copper whose specification is `require` alone."""
    drawn = design.layout
    assert isinstance(drawn, Drawn)
    before, words, found = levels_of(drawn.response), f"on {drawn.like}" if drawn.like else "as drawn", []
    for key, title, ports in (
        ("s21", "Transmission", range(1, len(design.board.ports))),
        ("s11", "Reflection", [0]),
    ):
        names = [f"S{port + 1}1" for port in ports]
        rows = [own for own in design.verdict.requirements if own.limit.subject in names and own.limit.bands]
        asked = tuple(own for own in design.spec.require if own.name in names)
        chart = response_chart(
            key, title, design.sweep, replace(design.spec, require=asked) if asked else None
        )
        old = (Trace(f"{own}, {words}", drawn.response.frequencies, before[own], GREY, True) for own in names)
        traces = (*old, *(own for own in chart.traces if own.label in names))
        worst = tuple(replace(worst_of(own), value=own.predicted) for own in rows)
        found.append(replace(chart, traces=traces, worst=worst, passbands=judged_passbands(design.spec)))
    return found
