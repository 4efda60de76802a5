"""The schematic of an LC ladder."""

import schemdraw
from matplotlib.figure import Figure
from schemdraw import elements

from stripwright.base.printing import si
from stripwright.synth.ladder import Branch, Ladder

Point = tuple[float, float]
Part = tuple[type[elements.Element2Term], str]

_INCHES_PER_UNIT = 0.42
_HEIGHT = 4.0  # from the signal line down to ground
_PART = 2.2  # the length of one part with its leads
_LABEL = 2.3  # the room that a label takes beside an upright part


def schematic_figure(ladder: Ladder) -> Figure:
    figure = Figure()
    axes = figure.add_axes((0, 0, 1, 1))
    drawing = schemdraw.Drawing(canvas=axes, show=False, fontsize=10, lw=1.3)
    _upright(drawing, 0, [(elements.SourceSin, "")])
    _place(drawing, (elements.Resistor, f"source\n{si(ladder.source, 'Ω')}"), (0, 0), (3, 0), "top")
    x, room = 3.0, 0.0  # `room` is what the last shunt branch's labels need before the next upright part
    for number, branch in enumerate(ladder.branches, start=1):
        parts = _parts(branch, number)
        if branch.position == "series":
            width = _across(drawing, x, parts, branch.resonator == "parallel", max(room, 3.2))
            x, room = x + width, 0.0
            continue
        _wire(drawing, (x, 0), (x + room, 0))
        x += room
        for k, column in enumerate([[part] for part in parts] if branch.resonator == "parallel" else [parts]):
            if k:
                _wire(drawing, (x, 0), (x + room, 0))
                x += room
            _upright(drawing, x, column)
            drawing.add(elements.Dot().at((x, 0)))
            room = _LABEL + 0.9
    _wire(drawing, (x, 0), (x + room, 0))
    _upright(drawing, x + room, [(elements.Resistor, f"load\n{si(ladder.load, 'Ω')}")])
    drawing.draw(show=False)
    left, right, bottom, top = -1.2, x + room + _LABEL + 0.5, -_HEIGHT - 1.2, 3.2
    axes.set(xlim=(left, right), ylim=(bottom, top))
    axes.set_axis_off()
    figure.set_size_inches((right - left) * _INCHES_PER_UNIT, (top - bottom) * _INCHES_PER_UNIT)
    return figure


def _parts(branch: Branch, number: int) -> list[Part]:
    parts: list[Part] = []
    if branch.henry:
        parts.append((elements.Inductor, f"L{number}\n{si(branch.henry, 'H')}"))
    if branch.farad:
        parts.append((elements.Capacitor, f"C{number}\n{si(branch.farad, 'F')}"))
    return parts


def _wire(drawing: schemdraw.Drawing, start: Point, end: Point) -> None:
    if start != end:
        drawing.add(elements.Line().endpoints(start, end))


def _place(drawing: schemdraw.Drawing, part: Part, start: Point, end: Point, side: str) -> None:
    symbol, label = part
    drawing.add(symbol().endpoints(start, end).label(label, loc=side))


def _upright(drawing: schemdraw.Drawing, x: float, parts: list[Part]) -> None:
    """Parts in series from the signal line to ground."""
    step = _HEIGHT / len(parts)
    for k, part in enumerate(parts):
        _place(drawing, part, (x, -k * step), (x, -(k + 1) * step), "bottom")
    drawing.add(elements.Ground().at((x, -_HEIGHT)).theta(0))


def _across(drawing: schemdraw.Drawing, x: float, parts: list[Part], parallel: bool, least: float) -> float:
    """Parts in the signal line. Returns the width that they take."""
    width = max(least, (1 if parallel else len(parts)) * _PART + 1.4)
    start, end = x + 0.7, x + width - 0.7
    _wire(drawing, (x, 0), (start, 0))
    _wire(drawing, (end, 0), (x + width, 0))
    if parallel:
        _place(drawing, parts[0], (start, 0), (end, 0), "top")
        _place(drawing, parts[1], (start, 1.7), (end, 1.7), "top")
        for side in (start, end):
            _wire(drawing, (side, 0), (side, 1.7))
            drawing.add(elements.Dot().at((side, 0)))
    else:
        step = (end - start) / len(parts)
        for k, part in enumerate(parts):
            _place(drawing, part, (start + k * step, 0), (start + (k + 1) * step, 0), "top")
    return width
