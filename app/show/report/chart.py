"""A chart of traces against frequency, with limits. It draws itself as SVG; `show.figure` prints it."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from markupsafe import Markup

from stripwright.base.arrays import Complexes, Floats
from stripwright.base.printing import hz
from stripwright.show.report import svg

GREY, BLUE, ORANGE, PURPLE = "#6b7480", "#1660c4", "#dd6b0d", "#8a4bb8"
CHANNELS = BLUE, "#0b8a86", PURPLE
FORBIDDEN, MET, MISSED, GRID = "#46566e", "#17753c", "#c62f3e", "#e3e7ec"
_MARKERS_APART = 0.08  # of the chart's width
_NAMES_APART = 0.035  # of the chart's width
_HERTZ = {"Hz": 1.0, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9, "THz": 1e12}


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    title: str = ""

    def place(self, value: float) -> float:
        return (value - self.low) / (self.high - self.low)

    def ticks(self, most: int) -> list[float]:
        step = _round_step((self.high - self.low) / most)
        first, last = math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9)
        return [k * step for k in range(first, last + 1)]


@dataclass(frozen=True)
class Trace:
    """A value that is not a number breaks the line."""

    label: str
    frequencies: Floats
    values: Floats
    colour: str
    dashed: bool = False


@dataclass(frozen=True)
class LimitLine:
    """A trace must stay under a ceiling, and over any other limit."""

    start: float
    stop: float
    level: float
    is_ceiling: bool
    colour: str = ""  # of the one trace that it binds, where others may cross it. It is then not shaded.


@dataclass(frozen=True)
class Worst:
    """Where a requirement comes nearest to failing. A value that is not a number gets no dot."""

    frequency: float
    value: float
    met: bool
    words: str  # the requirement and its margin


@dataclass(frozen=True)
class Chart:
    key: str
    title: str
    caption: str
    x: Axis
    y: Axis
    unit: str
    traces: tuple[Trace, ...]  # the one that was judged comes last
    limits: tuple[LimitLine, ...] = ()
    worst: tuple[Worst, ...] = ()
    passbands: tuple[tuple[float, float], ...] = ()  # marked along the top
    shaded: bool = False  # between the first two traces
    resonances: tuple[tuple[str, float], ...] = ()  # of a box, by name
    markers: tuple[float, ...] = ()  # frequencies
    is_of_channels: bool = False  # each trace is a channel's, and all were judged

    @property
    def shown(self) -> list[Trace]:
        """The traces, cut to the chart's frequencies and one more at each end."""
        cut = []
        for trace in self.traces:
            first, last = np.searchsorted(trace.frequencies, (self.x.low, self.x.high))
            kept = slice(max(first - 1, 0), last + 1)
            cut.append(replace(trace, frequencies=trace.frequencies[kept], values=trace.values[kept]))
        return cut

    @property
    def hertz(self) -> tuple[str, float]:
        """The unit of the frequency axis, and its size."""
        unit = hz(self.x.high).split()[1]
        return unit, _HERTZ[unit]

    def svg(self) -> Markup:
        traces = svg.stretched(*self._shade(), *map(self._trace, self.shown))
        frame = svg.tag("rect", width="100%", height="100%", fill="none", stroke="#aab2bd")
        marks = [
            *self._axes(),
            *self._mask(),
            *self._resonances(),
            traces,
            frame,
            *self._dots(),
            *self._markers(),
        ]
        return svg.box(f"{self.title}: {self.y.title} against frequency", *marks)

    def readings(self) -> Markup:
        """JSON for the script that gives the values under the pointer. It holds only numbers and the unit."""
        traces = [
            {
                "hz": [round(f) for f in trace.frequencies.tolist()],
                "values": [round(v, 4) if math.isfinite(v) else None for v in trace.values.tolist()],
                "rests": not trace.dashed or all(each.dashed for each in self.traces),
            }
            for trace in self.shown
        ]
        content = {"x": [self.x.low, self.x.high], "y": [self.y.low, self.y.high], "unit": self.unit}
        return Markup(json.dumps(content | {"traces": traces}, separators=(",", ":")))

    def _point(self, frequency: float, value: float) -> complex:
        return complex(self.x.place(frequency), self.y.place(value))

    def _axes(self) -> Iterator[Markup]:
        unit, size = self.hertz
        for frequency in self.x.ticks(7):
            foot = complex(self.x.place(frequency))
            yield svg.line(foot, foot + 1j, stroke=GRID)
            yield svg.text(foot, f"{frequency / size:.8g}", dy=16)
        for value in self.y.ticks(8):
            left = 1j * self.y.place(value)
            yield svg.line(left, left + 1, stroke=GRID)
            yield svg.text(left, f"{value:.6g}".replace("-", "−"), -6, 4, "end")
        yield svg.text(0.5, f"Frequency, {unit}", dy=33)
        yield svg.upright_text(0.5j, self.y.title, -41)

    def _mask(self) -> Iterator[Markup]:
        tops = (svg.path_through(self.x.place(f) + 1j for f in band) for band in self.passbands)
        shapes = [svg.path(top, stroke=MET, stroke_width=6, class_="passband") for top in tops]
        for limit in self.limits:
            start, stop = (self._point(f, limit.level) for f in (limit.start, limit.stop))
            # A limit at one frequency gets enough width to be seen.
            spare = max(0.0, 0.008 - (stop - start).real) / 2
            start, stop = start - spare, stop + spare
            far = 1j * (max(1, start.imag) if limit.is_ceiling else min(0, start.imag))
            zone = svg.path_through([start.real + far, start, stop, stop.real + far])
            if not limit.colour:
                shapes.append(svg.path(zone, fill=FORBIDDEN, fill_opacity=0.13, class_="mask"))
            pen = {"stroke": limit.colour or FORBIDDEN, "stroke_dasharray": "7 3" if limit.colour else None}
            shapes.append(svg.path(svg.path_through([start, stop]), **pen, stroke_width=1.5, class_="limit"))
            if spare and 0 <= start.real <= stop.real <= 1:
                arrow = svg.tag("path", d=f"M0 0l-5 {-8 if limit.is_ceiling else 8}h10z", fill=FORBIDDEN)
                yield svg.pinned((start + stop) / 2, arrow)
        yield svg.stretched(*shapes)

    def _resonances(self) -> Iterator[Markup]:
        last_named = -1.0
        for name, frequency in self.resonances:
            if 0 <= (place := self.x.place(frequency)) <= 1:
                yield svg.line(
                    place, place + 1j, stroke=PURPLE, stroke_dasharray="2 3", class_="box-resonance"
                )
                if place > last_named + _NAMES_APART:
                    last_named = place
                    yield svg.upright_text(place + 0.12j, name, -3)

    def _markers(self) -> Iterator[Markup]:
        """Their names stand inside the frame, and step up where they would touch."""
        places = sorted((self.x.place(f), number) for number, f in enumerate(self.markers, 1))
        rows: list[float] = []
        for place, number in (each for each in places if 0 <= each[0] <= 1):
            row = next((k for k, last in enumerate(rows) if place > last + _MARKERS_APART), len(rows))
            rows[row : row + 1] = [place]
            yield svg.line(place, place + 1j, stroke=svg.INK, stroke_dasharray="1 3", class_="marker")
            side = (3, "start") if place < 1 - _MARKERS_APART else (-3, "end")
            yield svg.text(place, f"M{number}", side[0], -5 - 14 * row, side[1])

    def _points(self, trace: Trace) -> Complexes:
        across = (trace.frequencies - self.x.low) / (self.x.high - self.x.low)
        up = np.clip((trace.values - self.y.low) / (self.y.high - self.y.low), -20, 20)
        return across + 1j * up

    def _shade(self) -> Iterator[Markup]:
        if self.shaded:
            one, other = self.shown[:2]
            outline = svg.path_through([*self._points(one), *self._points(other)[::-1]])
            yield svg.path(outline, fill=one.colour, fill_opacity=0.2)

    def _trace(self, trace: Trace) -> Markup:
        points = self._points(trace)
        runs = np.split(points, np.flatnonzero(np.isnan(points)))
        pieces = [run[~np.isnan(run)].tolist() for run in runs]
        # "h0" makes a dot of a lone point.
        outline = "".join(svg.path_through(piece) + "h0" for piece in pieces if piece)
        pen = {"stroke_width": 1.2, "stroke_dasharray": "5 4"} if trace.dashed else {"stroke_width": 1.8}
        ends = {"stroke_linejoin": "round", "stroke_linecap": "round"}
        return svg.path(outline, fill="none", stroke=trace.colour, **pen, **ends, data_trace=trace.label)

    def _dots(self) -> Iterator[Markup]:
        for worst in self.worst:
            point = self._point(worst.frequency, worst.value)
            if 0 <= point.real <= 1 and 0 <= point.imag <= 1:
                ring = {"fill": "#fff", "stroke": MET} if worst.met else {"fill": MISSED, "stroke": "#fff"}
                radius = 3 if worst.met else 5
                yield svg.tag("circle", **svg.at(point, "cx", "cy"), r=radius, stroke_width=1.5, **ring)


def _round_step(least: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that is at least `least`."""
    decade = 10.0 ** math.floor(math.log10(least))
    return next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= least * (1 - 1e-9))


def rounded_axis(low: float, high: float, title: str) -> Axis:
    """Widened to end on ticks."""
    step = _round_step((high - low) / 7)
    return Axis(math.floor(low / step + 1e-9) * step, math.ceil(high / step - 1e-9) * step, title)
