"""A filter seen from above, to scale, with its size and a numbered balloon on each dimension."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import shapely
from markupsafe import Markup

from stripwright.layout.board.model import Board
from stripwright.show.report import svg
from stripwright.show.report.measures import Measure

LAMINATE, COPPER, CHIP, PEN = "#f3efe2", "#dc9655", "#3d4450", "#14468c"
_RAIL = 17  # pixels from the outline to the balloons' centres
_PITCH = 21 / 250  # of balloons, in lengths of the picture's longer side on a phone


@dataclass(frozen=True)
class Picture:
    """Metres, with y up."""

    outline: shapely.Polygon
    ground: str  # the colour inside the outline
    shapes: tuple[tuple[str, str, shapely.Polygon], ...]  # kind, colour and shape, drawn in order
    labels: tuple[tuple[str, complex, complex], ...]  # words, where, and which way they stand off
    measures: Mapping[str, Measure] = field(default_factory=dict)  # by name, in the order of the balloons
    edges: Mapping[str, Sequence[Measure]] = field(default_factory=dict)  # that light up, by dimension

    @property
    def size(self) -> complex:
        left, bottom, right, top = self.outline.bounds
        return complex(right - left, top - bottom)

    @property
    def aspect(self) -> float:
        return round(self.size.real / self.size.imag, 4)

    @property
    def is_tall(self) -> bool:
        """The balloons stand along the longer sides."""
        return self.aspect < 1

    @property
    def rows(self) -> int:
        """Of balloons, on each of those sides."""
        return math.ceil(math.ceil(len(self.measures) / 2) * _PITCH)

    @property
    def lead(self) -> int:
        """Pixels by which the balloons stand further off, to clear a port's name on their side."""
        return 16 * any(abs(way.real if self.is_tall else way.imag) > 0.5 for *_, way in self.labels)

    @property
    def clearance(self) -> int:
        """Pixels that the balloons take on each of their sides."""
        return self.rows and self.lead + (_RAIL + 5) * self.rows

    def svg(self) -> Markup:
        """For a box that is `aspect` times as wide as it is high."""
        shapes = [("outline", self.ground, self.outline), *self.shapes]
        paths = [svg.path(self._path(shape), fill=colour, class_=kind) for kind, colour, shape in shapes]
        edge = svg.tag("rect", width="100%", height="100%", fill="none", stroke="#8d8a7c")
        labels = (
            svg.text(self._point(point), words, 12 * way.real, 4 - 11 * way.imag)
            for words, point, way in self.labels
        )
        names = svg.tag("g", *labels, class_="ports")
        marks = [svg.stretched(*paths, *self._edges()), edge, *self._size_lines(), *self._balloons(), names]
        return svg.box("The filter from above, to scale", *marks, fill_rule="evenodd")

    def _point(self, point: complex) -> complex:
        inside = point - complex(*self.outline.bounds[:2])
        return complex(inside.real / self.size.real, inside.imag / self.size.imag)

    def _path(self, shape: shapely.Polygon) -> str:
        rings = (ring.coords[:-1] for ring in (shape.exterior, *shape.interiors))
        return "".join(svg.path_through(self._point(complex(*xy)) for xy in ring) + "Z" for ring in rings)

    def _edges(self) -> Iterator[Markup]:
        """Unseen until a style sheet lights them."""
        for name, edges in self.edges.items():
            outline = "".join(svg.path_through(map(self._point, edge)) for edge in edges)
            yield svg.path(outline, fill="none", class_="edges", data_measure=name)

    def _size_lines(self) -> Iterator[Markup]:
        clear = self.clearance
        drop, aside = (_RAIL - 3, 28 + clear) if self.is_tall else (_RAIL - 3 + clear, 28)
        drop = max(drop, 2 * _RAIL - 6 if any(way.imag < -0.5 for *_, way in self.labels) else 0)
        across = (
            _dimension_line(0j, 1 + 0j, svg.FAINT),
            svg.text(0.5, f"{self.size.real * 1e3:.2f} mm", dy=15),
        )
        yield svg.tag("g", *across, transform=f"translate(0 {drop})")
        up = _dimension_line(0j, 1j, svg.FAINT), svg.upright_text(0.5j, f"{self.size.imag * 1e3:.2f} mm", -7)
        yield svg.tag("g", *up, transform=f"translate({-aside})")

    def _balloons(self) -> Iterator[Markup]:
        """Each half of the dimensions has them on its own side. A tall picture is worked out lying down."""
        turn = _lying if self.is_tall else complex
        spans = {name: [turn(self._point(end)) for end in ends] for name, ends in self.measures.items()}
        numbers = {name: number for number, name in enumerate(spans, 1)}
        by_height = sorted(spans, key=lambda name: round(sum(spans[name]).imag, 6))
        half = len(by_height) // 2
        for rail, names in enumerate((by_height[:half], by_height[half:])):
            wanted = sorted((_over(*spans[name]), numbers[name], name) for name in names)
            places = _apart([x for x, *_ in wanted], _PITCH / self.rows) if wanted else []
            for k, (x, (_, number, name)) in enumerate(zip(places, wanted, strict=True)):
                (start, end), foot = spans[name], complex(x, rail)
                nearer = min(start, end, key=lambda point: abs(point.imag - foot.imag))
                tip = (start + end + 2 * nearer) / 4 if _is_upright(start, end) else (start + end) / 2
                reach = (_RAIL + self.lead + (k % self.rows) * (_RAIL + 4)) * (1j if rail else -1j)
                marks = _balloon(number, turn(tip), turn(foot), turn(reach))
                yield svg.tag("g", *marks, _dimension_line(turn(start), turn(end), PEN), data_measure=name)


def board_picture(board: Board, measures: Mapping[str, Measure]) -> Picture:
    artwork = board.artwork
    assert artwork.outline
    holes = (shapely.Point(via.at.real, via.at.imag).buffer(via.drill / 2, 6) for via in artwork.vias)
    shapes = (
        *(("copper", COPPER, island) for island in artwork.copper),
        *(("hole", svg.INK, hole) for hole in holes),
        *((chip.kind, CHIP, chip.body()) for chip in board.chips),
    )
    labels = tuple((f"P{number}", port.at, port.facing) for number, port in enumerate(board.ports, 1))
    return Picture(artwork.outline, LAMINATE, shapes, labels, measures)


def _is_upright(start: complex, end: complex) -> bool:
    return abs(start.real - end.real) < abs(start.imag - end.imag)


def _over(start: complex, end: complex) -> float:
    """Where a balloon would best stand: aside from an upright dimension, which its leader would hide."""
    middle = (start + end).real / 2
    return middle + _is_upright(start, end) * _PITCH * (0.5 if middle < 0.5 else -0.5)


def _lying(point: complex) -> complex:
    return complex(point.imag, point.real)


def _balloon(number: int, tip: complex, foot: complex, reach: complex) -> tuple[Markup, Markup]:
    """Its leader runs from `tip` to `foot` on the outline, and then on for `reach` pixels."""
    x, y, thin = reach.real + 0.0, -reach.imag + 0.0, {"stroke": PEN, "stroke_width": 0.7, "opacity": 0.55}
    balloon = (
        svg.tag("line", x2=x, y2=y, **thin),
        svg.tag("circle", cx=x, cy=y, r=9, fill="#fff", stroke=PEN),
        svg.tag("text", str(number), x=x, y=y + 4, text_anchor="middle", font_size=11, fill=PEN),
    )
    return svg.line(tip, foot, **thin), svg.pinned(foot, *balloon)


def _dimension_line(start: complex, end: complex, colour: str) -> Markup:
    tick = "M-4 0h8" if _is_upright(start, end) else "M0-4v8"
    ticks = (svg.pinned(point, svg.tag("path", d=tick)) for point in (start, end))
    return svg.tag("g", svg.line(start, end), *ticks, stroke=colour, class_="span")


def _apart(wanted: list[float], pitch: float) -> list[float]:
    """Ascending places from 0 to 1, moved so that no two balloons touch."""
    places = list(wanted)
    for k in range(1, len(places)):
        places[k] = max(places[k], places[k - 1] + pitch)
    return [min(place, 1 - (len(places) - 1 - k) * pitch) for k, place in enumerate(places)]
