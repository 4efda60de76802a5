"""The charts of a design."""

from dataclasses import replace

from stripwright.engine.design import BuiltFilter
from stripwright.show.report.channels import multiplexer_charts
from stripwright.show.report.chart import Chart
from stripwright.show.report.responses import Responses
from stripwright.show.report.sweeps import required_charts


def charts_of(design: BuiltFilter) -> list[Chart]:
    """The transmission comes first, and the reflection second."""
    own = multiplexer_charts(_responses(design)) if design.spec.channels else _responses(design).charts()
    return own + required_charts(design.sweep, design.verdict.requirements)


def overview_of(design: BuiltFilter) -> Chart:
    """Transmission and reflection together, by the model that was judged."""
    if not design.spec.channels:
        return _responses(design).overview()
    transmission, reflection, *_ = charts_of(design)
    return replace(transmission, title="Response", traces=(*reflection.traces, *transmission.traces))


def _responses(design: BuiltFilter) -> Responses:
    return Responses(design.spec, design.verdict, design.ideal, design.circuit, design.full_wave)
