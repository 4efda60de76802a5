"""Where the feed lines of artwork end."""

import itertools
import re
from collections.abc import Sequence
from typing import TypeVar

import numpy as np
import shapely

from stripwright.base.errors import InputError
from stripwright.base.printing import place
from stripwright.layout.board.edges import edges_of
from stripwright.layout.board.model import GRID, Artwork, Port
from stripwright.layout.board.squaring import End

_LABEL = re.compile(r"\s*p(?:ort)?[ _-]?([1-4])\s*", re.IGNORECASE)
Feed = TypeVar("Feed", Port, End)
_SAME = 2e-6
_EDGE_INSET = 0.6e-3  # board houses want copper kept this far from the edge, or less


def find_ports(artwork: Artwork) -> tuple[Port, ...]:
    """By labels P1, P2 and so on, else at the board's edge, else the two ends that stand out.

    Of two ports without labels, port 1 is the one further left, or else further down.
    """
    ends = _line_ends(artwork)
    labels = [(found[1], note.at) for note in artwork.notes if (found := _LABEL.fullmatch(note.text))]
    if (count := len(set(labels))) > 1 and {int(number) for number, _ in labels} == {*range(1, count + 1)}:
        labelled = [_nearest(ends, at, 2e-3) for _, at in sorted(set(labels), key=lambda label: label[0])]
        if len(distinct := dict.fromkeys(filter(None, labelled))) == count:
            return tuple(distinct)
    ends = [
        end for end in ends if not any(abs(via.at - end.at) < end.width + via.drill for via in artwork.vias)
    ]
    likely = _at_edge(artwork, ends)
    if branches := as_multiplexer(likely):
        return tuple(branches)
    if len(likely) != 2:
        likely = _standing_out(artwork, ends)
        pairs = [(a, b) for a, b in itertools.combinations(likely, 2) if abs(a.width - b.width) < _SAME]
        if len(likely) > 2:
            pairs = [(a, b) for a, b in pairs if a.facing == -b.facing]
        if len(pairs) > 1:
            pairs = [(a, b) for a, b in pairs if abs(((a.at - b.at) / a.facing).imag) < _SAME]
        if len(pairs) > 1:  # the broad sides of a low-pass's sections pair up too, across the filter
            length = max(abs(a.at - b.at) for a, b in pairs)
            pairs = [(a, b) for a, b in pairs if abs(a.at - b.at) > min(0.6 * length, 5 * a.width)]
        if len(pairs) != 1:
            raise InputError(
                "cannot tell where the two feed lines end. Give --port X,Y once for each. "
                + _offer(likely if len(likely) > 1 else ends)
            )
        likely = list(pairs[0])
    return tuple(sorted(likely, key=lambda port: (round(port.at.real / _SAME), port.at.imag)))


def as_multiplexer(ends: Sequence[Feed]) -> list[Feed]:
    """Three or four alike, each on its own side of the board, in the order that we give them; else none.

    The common port has no opposite, or else faces down. Then come those on its left and right.
    """
    sides = {complex(np.round(end.facing, 2)): end for end in ends}
    if not 3 <= len(sides) == len(ends) or np.ptp([end.width for end in ends]) > _SAME:
        return []
    common = next((side for side in sides if -side not in sides), -1j)
    found = [sides[side] for side in (common, -1j * common, 1j * common, -common) if side in sides]
    return found if len(found) == len(ends) else []


def port_at(artwork: Artwork, point: complex, what: str = "--port") -> Port:
    """The port at the line end nearest to `point`, which must lie within that line's width or 0.5 mm."""
    ends = _line_ends(artwork)
    if port := _nearest(ends, point, 0.5e-3):
        return port
    near = sorted(ends, key=lambda end: abs(end.at - point))[:3]
    raise InputError(f"{what} {place(point)} is not at the square end of a line along x or y. {_offer(near)}")


def _line_ends(artwork: Artwork) -> list[Port]:
    """Each side that lies along x or y between two outer right angles."""
    if not artwork.copper:
        return []
    edges = edges_of(artwork.copper, straight=30 * GRID)
    square = abs(edges.turn - np.pi / 2) < 1e-2
    facing = np.round(-1j * edges.along)
    upright = abs(-1j * edges.along - facing) < 1e-3
    middle = (edges.start + edges.end) / 2
    return [
        Port(complex(middle[k]), float(edges.length[k]), complex(facing[k]) + 0)
        for k in np.flatnonzero(square & square[edges.after] & upright)
    ]


def _nearest(ends: list[Port], point: complex, reach: float) -> Port | None:
    near = [end for end in ends if abs(point - end.at) <= max(reach, end.width)]
    return min(near, key=lambda end: abs(point - end.at), default=None)


def _at_edge(artwork: Artwork, ends: list[Port]) -> list[Port]:
    if artwork.outline is None:
        return []
    rim = artwork.outline.exterior
    insets = [rim.distance(shapely.Point(end.at.real, end.at.imag)) for end in ends]
    reach = min(min(insets, default=0.0), _EDGE_INSET) + _SAME
    return [end for end, inset in zip(ends, insets, strict=True) if inset <= reach]


def _standing_out(artwork: Artwork, ends: list[Port]) -> list[Port]:
    """The one or two ends that reach furthest on each side, with no other copper beside them there."""
    metal = shapely.MultiPolygon(artwork.copper)
    left, bottom, right, top = metal.bounds
    found = []
    for facing, limit in ((-1, -left), (1, right), (-1j, -bottom), (1j, top)):
        outermost = [end for end in ends if end.facing == facing and limit - (end.at / facing).real < _SAME]
        if len(outermost) not in (1, 2):
            continue
        depth = min(end.width for end in outermost) / 2
        far = 2 * max(map(abs, metal.bounds))
        a, b = complex(limit - depth, -far) * facing, complex(limit, far) * facing
        last_stretch = metal.intersection(shapely.box(a.real, a.imag, b.real, b.imag))
        own = depth * sum(end.width for end in outermost)
        if abs(last_stretch.area - own) < 0.01 * own and last_stretch.area < 0.4 * metal.area:
            found += outermost
    return found


def _offer(ends: list[Port]) -> str:
    if not ends:
        return "No line has a square end along x or y: turn the artwork, or square off its feeds."
    return f"Lines end at {', '.join(place(end.at) for end in ends[:8])}{' and elsewhere' * (len(ends) > 8)}."
