"""What an etchant does to a board."""

from dataclasses import replace

import shapely

from stripwright.base.errors import UnrealisableError
from stripwright.base.printing import si
from stripwright.layout.board.model import GRID, Board
from stripwright.layout.board.polygons import islands, rectangle
from stripwright.substrates.model import Substrate
from stripwright.substrates.stack_keys import enclosed


def made_on(board: Board, laminate: Substrate) -> Board:
    """What the artwork of `board` becomes on `laminate`, whose etch may differ from that allowed for.

    It stays in its enclosure, and keeps its finish unless the laminate states one.
    """
    laminate = enclosed(laminate.in_place_of(board.substrate), board.substrate.enclosure)
    return etched(replace(board, substrate=laminate), laminate.etch - board.substrate.etch)


def etched(board: Board, depth: float) -> Board:
    """Every copper edge moved inward by `depth`, or outward if that is negative.

    The feeds run on beyond their ports, so their ends stay. A capacitor still reaches from pad to pad.
    """
    if depth == 0:
        return board
    reach = 4 * abs(depth)
    feeds = [rectangle(port.at, port.facing, -10 * GRID, reach, port.width) for port in board.ports]
    beyond = [rectangle(port.at, port.facing, 0, 2 * reach, port.width + reach) for port in board.ports]
    drawn = shapely.union_all([*board.artwork.copper, *feeds], grid_size=GRID).simplify(2 * GRID)
    copper = islands([drawn.buffer(-depth, join_style="mitre") - shapely.union_all(beyond)])
    if len(copper) != len(board.artwork.copper):
        way, harm = ("inward", "cuts a strip") if depth > 0 else ("outward", "closes a gap")
        raise UnrealisableError(
            f"moving each copper edge {si(abs(depth), 'm')} {way} {harm}",
            "Check the substrate's `etch`, or "
            f"raise the fabrication limit `{'min_width' if depth > 0 else 'min_gap'}`.",
        )
    return replace(
        board,
        artwork=replace(board.artwork, copper=copper),
        ports=tuple(replace(port, width=port.width - 2 * depth) for port in board.ports),
        chips=tuple(replace(chip, length=chip.length + 2 * depth) for chip in board.chips),
    )
