"""Reasons to doubt the full-wave response of a file."""

from pathlib import Path

from shapely import MultiPoint

from stripwright.layout.board.hairlines import hairlines
from stripwright.layout.board.model import Board
from stripwright.layout.board.squaring import slight_turn
from stripwright.layout.readers.pcb.finder import Understood
from stripwright.sim.fullwave.solve import FullWave

_NO_PARTS = (
    "the copper has grounded pads but no chip capacitors, which a DXF or GDS cannot hold; "
    "if it should have some, simulate its design or board file"
)


def warnings(board: Board, result: FullWave, file: Path | None, found: Understood | None = None) -> list[str]:
    return [*doubts_of_copper(board, file, found), *result.warnings]


def doubts_of_copper(board: Board, file: Path | None, found: Understood | None) -> list[str]:
    """Those of the reader, and what looks amiss in the copper."""
    gaps = hairlines(board, found.frame.where) if found else hairlines(board)
    doubts = [*(found.warnings if found else ()), *board.artwork.remarks, *gaps]
    if board.walls and (angle := slight_turn(board)):
        doubts.append(
            f"the copper is {abs(angle):.2g}° askew to the walls, which spoils the mesh; straighten it"
        )
    if found or not file or file.suffix.lower() == ".json":
        return doubts
    copper, holes = board.artwork.copper, MultiPoint([(v.at.real, v.at.imag) for v in board.artwork.vias])
    longest = max(island.length for island in copper)
    pads = any(island.length < longest / 3 and island.intersects(holes) for island in copper)
    return doubts + [_NO_PARTS] * pads
