"""Copper that was read from somebody's file, as it goes back there."""

import cmath
import math
from dataclasses import replace

import numpy as np
import shapely

from stripwright.base.printing import place
from stripwright.layout.board.ground import pours, without
from stripwright.layout.board.model import Artwork, Board, Note
from stripwright.layout.board.polygons import islands, moved
from stripwright.layout.board.pouring import beside

_MARGIN, _FARTHEST_GROUND = 5, 12  # depths of the ground


def as_whole_board(board: Board) -> Board:
    """With an outline and its ports' names, if it has none, and no keep-out beside a pour of its own."""
    artwork, has_pour = board.artwork, not pours(board).is_empty
    outline = artwork.outline or shapely.box(*beside(board, _MARGIN * board.substrate.depth * (not has_pour)))
    named = {note.text.strip().upper() for note in artwork.notes}
    labels = [Note(port.at, f"P{k}", min(1e-3, port.width)) for k, port in enumerate(board.ports, 1)]
    notes = (*artwork.notes, *labels * named.isdisjoint(note.text for note in labels))
    artwork = replace(artwork, outline=outline, notes=notes)
    return replace(board, artwork=artwork, clearance=0.0 if has_pour else board.clearance)


def anchored(board: Board) -> Board:
    """One that lies far out on a larger board gets its origin at port 1, by which its footprint is placed."""
    artwork, placement, at = board.artwork, board.placement, complex(np.round(board.ports[0].at, 6))
    copper = shapely.MultiPolygon(artwork.copper)
    if not placement.is_cut_out or copper.distance(shapely.Point(0, 0)) < copper.envelope.length / 4:
        return board
    return replace(
        board,
        artwork=Artwork(
            islands([moved(copper, 1, -at)]),
            tuple(replace(via, at=via.at - at) for via in artwork.vias),
            artwork.outline and moved(artwork.outline, 1, -at),
        ),
        ports=tuple(replace(port, at=port.at - at) for port in board.ports),
        chips=tuple(replace(part, at=part.at - at) for part in board.chips),
        box_corner=board.box_corner - at,
        placement=replace(placement, origin=placement.back(at)),
    )


def without_host(board: Board) -> tuple[Board, shapely.Polygon | None]:
    """Less the ground of a board from which it was cut out, and with the room that this leaves it."""
    if not board.placement.is_cut_out or (ground := pours(board)).is_empty:
        return board, None
    own = replace(board, artwork=without(board.artwork, ground))
    circuit = shapely.MultiPolygon(own.artwork.copper)
    free = shapely.box(*beside(own, _FARTHEST_GROUND * board.substrate.depth)) & (
        board.artwork.outline or circuit.envelope
    )
    rooms = [part for part in islands([free - ground, circuit]) if part.intersects(circuit)]
    return own, shapely.Polygon(max(rooms, key=lambda part: part.area).exterior)


def put_back(board: Board) -> Artwork:
    """In the coordinates of its file."""
    placement, artwork = board.placement, without_host(board)[0].artwork
    if (placement.origin, placement.turn, placement.is_mirrored) == (0, 1, False):
        return artwork
    return Artwork(
        islands(map(placement.shape_back, artwork.copper)),
        tuple(replace(via, at=placement.back(via.at)) for via in artwork.vias),
        artwork.outline and placement.shape_back(artwork.outline),
        tuple(replace(note, at=placement.back(note.at)) for note in artwork.notes),
    )


def swapping_words(board: Board) -> str:
    """How its footprint takes the place of the old copper. Empty unless it was cut out of a board."""
    placement, angle = board.placement, math.degrees(cmath.phase(board.placement.turn))
    turned = f", turned by {round(angle, 3):g}°" * (abs(angle) > 1e-3)
    return placement.is_cut_out * (
        f"The footprint and the masks hold the filter without the board's ground. Take the old copper and "
        f"its vias away, and place the footprint at {place(placement.seen(0j))}{turned}"
        f"{', flipped top to bottom to the back' * placement.is_mirrored}."
    )
