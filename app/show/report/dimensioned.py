"""A filter's artwork, with the place of each dimension on it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from stripwright.layout.board.model import Board, Chip, Port
from stripwright.layout.parts.assembly import upright_turn
from stripwright.layout.parts.model import Fan, Part, Strip
from stripwright.show.report.measures import Measure, Rectangle, locate, spans_of
from stripwright.show.report.picture import Picture, board_picture
from stripwright.sim.circuit.layout import Layout

_NUDGE = 1e-6  # of a dimension


def dimensioned(layout: Layout, dimensions: Mapping[str, float], board: Board) -> Picture:
    """With a balloon on each dimension that is a distance."""
    on_board = _placer(layout.parts(dimensions), board)
    measures = locate(dimensions, lambda sizes: _rectangles(layout.parts(sizes)))
    return board_picture(board, {name: on_board(measure) for name, measure in measures.items()})


def with_edges(picture: Picture, layout: Layout, dimensions: Mapping[str, float], board: Board) -> Picture:
    """With the edges that each dimension sets. One that is no distance gets the parts that it changes."""
    parts = layout.parts(dimensions)
    on_board, spans = (
        _placer(parts, board),
        spans_of(dimensions, lambda sizes: _rectangles(layout.parts(sizes))),
    )
    edges = {name: [edge for span in twins for edge in span.edges] for name, twins in spans.items()}
    for name in dimensions.keys() - edges.keys():
        nudged = (layout.parts({**dimensions, name: dimensions[name] * (1 + by)}) for by in (_NUDGE, -_NUDGE))
        edges[name] = max(([*_changed(parts, each)] for each in nudged), key=len)  # it may be at a limit
    # A strip's width shares its edges with the gaps beside it. The shorter are drawn last, and so are picked.
    names = sorted(
        dimensions, key=lambda name: ("width" not in name, -sum(abs(b - a) for a, b in edges[name]))
    )
    return replace(picture, edges={name: [*map(on_board, edges[name])] for name in names})


def _placer(parts: Sequence[Part], board: Board) -> Callable[[Measure], Measure]:
    turn, port = upright_turn(parts), next(part.at for part in parts if isinstance(part, Port))
    shift = board.ports[0].at - port * turn
    return lambda ends: (ends[0] * turn + shift, ends[1] * turn + shift)


def _changed(parts: Sequence[Part], nudged: Sequence[Part]) -> Iterator[Measure]:
    for one, other in zip(parts, nudged, strict=False):
        if isinstance(one, Strip) and isinstance(other, Strip) and abs(one.length - other.length) > 1e-13:
            yield one.start, one.end
        elif isinstance(one, Fan) and isinstance(other, Fan) and abs(one.angle - other.angle) > 1e-10:
            yield from pairwise(one.corners[1:-1])
        elif isinstance(one, Chip) and isinstance(other, Chip) and one.value != other.value:
            yield from pairwise(complex(*corner) for corner in one.body().exterior.coords)


def _rectangles(parts: Sequence[Part]) -> list[Rectangle]:
    """A fan counts as its axis, and all but strips and fans as points."""
    found = []
    for part in parts:
        if isinstance(part, Strip):
            side = 0.5j * part.width * part.direction
            found.append((part.start - side, part.end + side))
        else:
            found.append((part.at, part.at + (part.facing * part.length if isinstance(part, Fan) else 0)))
    return found
