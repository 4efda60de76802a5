"""Brings artwork that lies askew, or far from its origin, to where its feeds run along x and y."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from stripwright.base.errors import InputError
from stripwright.base.printing import place
from stripwright.layout.board.edges import edges_of
from stripwright.layout.board.model import GRID, Artwork, Board
from stripwright.layout.board.placement import Placement
from stripwright.layout.board.polygons import islands, moved
from stripwright.layout.readers.ports import find_ports, port_at

_FAR = 2.0  # metres
_ALIKE = 0.01  # four times the angle within which two edges agree
_SQUARE = 2e-5  # radians


def with_ports(board: Board, points: Sequence[complex] = ()) -> Board:
    """At `points`, which are in the file's coordinates; else its own; else those that are found."""
    if board.ports and not points:
        return board
    artwork = board.artwork
    corner = complex(*shapely.total_bounds(artwork.copper)[:2])
    is_free = not board.chips and not board.walls
    origin, turn = corner * (is_free and abs(corner) > _FAR), _feed_direction(artwork) if is_free else 1
    artwork = _moved(artwork, origin, turn)
    ports = tuple(port_at(artwork, (point - origin) / turn) for point in points)
    if len(set(ports)) < len(ports):
        raise InputError("two --port flags name the same line end. Give each port once.")
    placement = Placement(origin, turn) if origin or turn != 1 else board.placement
    return replace(board, artwork=artwork, ports=ports or find_ports(artwork), placement=placement)


def _feed_direction(artwork: Artwork) -> complex:
    """The axes if two square ends face along them. Else the way that fewest face, since a slanted filter has
    more resonators than feeds.
    """
    edges = edges_of(artwork.copper, straight=0.2e-6)
    square, folded = np.abs(edges.turn - np.pi / 2) < 1e-2, edges.along**4
    ends = folded[square & square[edges.after]][:500]
    counts = (np.abs(ends - ends[:, None]) < 5 * _ALIKE).sum(axis=1)
    if not (counts > 1).any():
        return 1
    way = (
        1
        if (np.abs(ends - 1) < _ALIKE).sum() > 1
        else ends[np.where(counts > 1, counts, len(ends) + 1).argmin()]
    )
    agreeing = np.abs(folded - way) < 2 * _ALIKE
    angle = cmath.phase(folded[agreeing] @ edges.length[agreeing] ** 2) / 4
    return cmath.rect(1, angle) if abs(angle) > _SQUARE else 1


def _moved(artwork: Artwork, origin: complex, turn: complex) -> Artwork:
    if not origin and turn == 1:
        return artwork

    def shape(own: shapely.Geometry) -> shapely.Geometry:
        return moved(moved(own, 1, -origin), 1 / turn, 0).simplify(30 * GRID)

    steps = [f"moved so that {place(origin)} is its origin"] * bool(origin)
    steps += [f"turned back by {math.degrees(cmath.phase(turn)):.3g}°"] * (turn != 1)
    return Artwork(
        islands(map(shape, artwork.copper)),
        tuple(replace(via, at=(via.at - origin) / turn) for via in artwork.vias),
        artwork.outline and shape(artwork.outline),
        tuple(replace(note, at=(note.at - origin) / turn) for note in artwork.notes),
        (*artwork.remarks, f"the artwork was {' and '.join(steps)}; places are given as it then lies"),
    )
