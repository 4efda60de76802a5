"""The board in a design file, a board file, a drawing, a KiCad board or Gerbers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from stripwright.base.errors import InputError
from stripwright.layout.board.boxing import housed, remade
from stripwright.layout.board.file import read_board
from stripwright.layout.board.hairlines import with_gaps_closed
from stripwright.layout.board.model import Board
from stripwright.layout.readers.artwork import read_artwork
from stripwright.layout.readers.pcb.files import is_pcb
from stripwright.layout.readers.pcb.finder import Understood
from stripwright.layout.readers.upright import with_ports
from stripwright.store.placed import placed_filter, refuse_choice
from stripwright.substrates.library import usual_fab
from stripwright.substrates.model import Substrate
from stripwright.substrates.stack import Enclosure


def opened(
    path: Path,
    laminate: Substrate | None,
    points: Sequence[complex],
    reading: Mapping[str, Any],
    enclosure: Enclosure | None,
    spare: Substrate | None = None,
) -> tuple[Board, Understood | None]:
    """The board in any file, and how it was found on a larger one. `spare` is for a file with no laminate."""
    if not is_pcb(path):
        laminate = laminate or (None if path.suffix.lower() == ".json" else spare)
        return board_from(path, laminate, points, refuse_choice(path, reading), enclosure), None
    found = placed_filter(path, laminate, points, reading, spare)
    found = replace(found, board=housed(found.board, enclosure))
    return found.board, found


def board_from(
    path: Path,
    laminate: Substrate | None,
    points: Sequence[complex],
    reading: Mapping[str, Any],
    enclosure: Enclosure | None = None,
) -> Board:
    """A JSON file's board, or a drawing, as made on `laminate`. `reading` holds `read_artwork`'s keywords."""
    if path.suffix.lower() in (".yaml", ".yml"):
        raise InputError(
            f"{path} holds no copper. Run 'stripwright build' on it, and simulate the JSON file."
        )
    if path.suffix.lower() == ".json":
        if given := [name for name, value in reading.items() if value is not None and name != "join"]:
            raise InputError(f"--{given[0].replace('_', '-')} is for a DXF or GDS. Leave it out for {path}.")
        board = read_board(path)
        board = replace(board, artwork=with_gaps_closed(board.artwork, reading.get("join")))
    else:
        artwork = read_artwork(path, **reading)
        if not laminate:
            raise InputError(
                f"{path} holds no substrate. Give --substrate; 'stripwright substrates' lists them."
            )
        # A drawing is a mask, yet to be etched.
        board = Board(artwork, replace(usual_fab(laminate).surfaced(laminate), etch=0.0), ())
    return remade(
        with_ports(board, points), laminate, None if enclosure == board.substrate.enclosure else enclosure
    )
