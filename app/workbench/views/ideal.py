"""The Specify view: the ideal response between limits that can be dragged."""

from dataclasses import replace
from functools import lru_cache
from itertools import islice

from markupsafe import Markup

from stripwright.base.errors import StripwrightError
from stripwright.engine.ideal import ideal_response, whole_range
from stripwright.layout.lines.single import width_for
from stripwright.show.report.chart import Axis
from stripwright.show.report.section import section_of
from stripwright.show.report.sweeps import response_chart
from stripwright.substrates.stack_keys import enclosed
from stripwright.workbench.document.handles import handles_of
from stripwright.workbench.document.reading import reading_of
from stripwright.workbench.views.scene import Axes, Scene
from stripwright.workbench.views.templates import fragment

_STEPS_BACK = 5


def specify(scene: Scene, axes: Axes | None) -> Markup:
    """While the text has a fault, the last sound one is shown, and marked."""
    state = scene.state
    earlier = (step.text for step in islice(reversed(state.undos), _STEPS_BACK * bool(state.text.strip())))
    sound = next((text for text in (state.text, *earlier) if reading_of(text).job), None)
    return fragment(
        "specify",
        "view",
        ideal=sound and ideal(sound, axes),
        section=sound and _section(sound),
        is_old=sound != state.text,
        synthesis=scene.panel("synthesis"),
    )


@lru_cache(maxsize=8)
def ideal(text: str, axes: Axes | None = None, can_drag: bool = True) -> Markup:
    reading = reading_of(text)
    assert reading.job
    spec = reading.job.specification
    low, high, depth = axes if axes and 0 <= axes[0] < axes[1] else (*whole_range(spec), 0.0)
    try:
        orders, sweep = ideal_response(spec, low, high)
    except StripwrightError as error:
        return fragment("controls", "failure", words=str(error))
    chart = replace(response_chart("ideal", "Ideal response", sweep, spec, depth), x=Axis(low, high))
    least = "the least for ideal lines" if spec.component else "the least for a lumped filter"
    whence = "as given" if all(own.order for own in spec.filters or (spec,)) else least
    return fragment(
        "specify",
        "ideal",
        chart=chart,
        order=f"Order {' and '.join(map(str, orders))}, {whence}",
        handles=[
            each for each in handles_of(spec, reading.values) if can_drag and low <= each.frequency <= high
        ],
    )


@lru_cache(maxsize=8)
def _section(text: str) -> Markup | None:
    job = reading_of(text).job
    if not job or not job.substrate:
        return None
    spec, substrate = job.specification, enclosed(job.substrate, job.enclosure)
    try:
        width = width_for(spec.impedance, substrate.at(spec.centre), spec.centre)
    except StripwrightError as error:
        return fragment("controls", "failure", words=str(error))
    return fragment("specify", "section", section=section_of(substrate, width))
