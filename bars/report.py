"""The report of a filter of bars in a box."""

from collections.abc import Mapping, Sequence

import shapely

from stripwright.bars.box import BarBox
from stripwright.bars.dimensions import place
from stripwright.bars.layout import BarDesign
from stripwright.show.report import svg
from stripwright.show.report.content import Heading, dimension_table, render
from stripwright.show.report.measures import Measure, Rectangle, locate
from stripwright.show.report.picture import Picture
from stripwright.show.report.responses import Responses
from stripwright.show.report.steps import steps_to
from stripwright.sim.sweep import Sweep
from stripwright.synth.networks.inverter import coupled_resonators

_AIR, _ALUMINIUM, _BRASS = "#f7f9fb", "#b4bdc8", "#d9b45a"


def bars_html(
    heading: Heading,
    design: BarDesign,
    sweep: Sweep,
    making: Mapping[str, Sequence[str]],
    files: Mapping[str, str],
) -> str:
    """`making` holds the workshop's notes by title, and `files` the use of each file beside it."""
    ideal = coupled_resonators(design.spec, design.order)
    measures = locate(
        design.dimensions, lambda sizes: [shape for *_, shape in _parts(place(design.order, sizes))]
    )
    return render(
        "page.jinja",
        heading=heading,
        subject="Bars and box",
        picture=box_picture(design.box, measures),
        view="The inside of the box, with the lid off. Mirror-image bars share one dimension.",
        dimensions=dimension_table(design.dimensions, measures),
        method="The circuit is of coupled TEM lines, from the cross-section solver.",
        charts=Responses(design.spec, heading.verdict, ideal, sweep).charts(),
        tolerances=None,
        making={title: [("", note) for note in notes] for title, notes in making.items()},
        steps=steps_to(ideal, design.spec, design.order, None),
        files=files,
    )


def box_picture(box: BarBox, measures: Mapping[str, Measure]) -> Picture:
    cavity, *shapes = ((kind, colour, _polygon(shape)) for kind, colour, shape in _parts(box))
    for bar in (box.bars[k] for k in box.resonators):
        axis = [((bar.left + bar.right) / 2, box.y(bar, along)) for along in (bar.length, box.width)]
        shapes.append(
            ("screw", svg.FAINT, shapely.LineString(axis).buffer(box.width / 500, cap_style="flat"))
        )
    ports = tuple(
        (f"P{k}", wall, (wall - end) / abs(wall - end)) for k, (wall, end) in enumerate(box.pins(), 1)
    )
    return Picture(cavity[2], _AIR, tuple(shapes), ports, measures)


def _parts(box: BarBox) -> list[tuple[str, str, Rectangle]]:
    """Kind, colour and place; the cavity comes first."""
    parts = [("cavity", _AIR, (0j, complex(box.length, box.width)))]
    for bar in box.bars:
        corners = complex(bar.left, box.y(bar, 0)), complex(bar.right, box.y(bar, bar.length))
        parts.append(("bar", _ALUMINIUM, corners))
    for wall, end in box.pins():
        across = 0.5j * box.pin_diameter * (end - wall) / abs(end - wall)
        parts.append(("pin", _BRASS, (wall - across, end + across)))
    return parts


def _polygon(rectangle: Rectangle) -> shapely.Polygon:
    one, other = rectangle
    return shapely.box(one.real, one.imag, other.real, other.imag)
