"""The board that was measured, from its design file or from any file of its copper."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from stripwright.base.errors import InputError
from stripwright.base.json_file import read_json
from stripwright.base.printing import si
from stripwright.engine.calibration import Subject
from stripwright.engine.design import BuiltFilter
from stripwright.layout.board.file import read_board
from stripwright.layout.export.settings import ExportSettings
from stripwright.layout.readers.pcb.files import is_pcb
from stripwright.store.boards import opened
from stripwright.store.design_reader import EditedDesignError, design_from_json
from stripwright.store.kinds import DRAWINGS
from stripwright.store.placed import refuse_choice
from stripwright.substrates.model import Substrate
from stripwright.substrates.stack_keys import enclosed


def read_subject(
    source: Path | BuiltFilter,
    stated: Substrate | None,
    grown: float | None,
    points: Sequence[complex] = (),
    choice: Mapping[str, Any] = {},
) -> Subject:
    """`stated` replaces the board's own laminate, and `grown` the etch by which its artwork was grown."""
    recorded: float | None
    if isinstance(source, Path) and (is_pcb(source) or source.suffix.lower() in DRAWINGS):
        if grown is not None:
            raise InputError("--etch is for a design or board file. Any other file is the artwork itself.")
        board, found = opened(
            source, stated, points, choice, None
        )  # so the etch that is fitted counts from them
        return Subject(
            source.name,
            replace(board, substrate=board.substrate.settled()),
            warnings=found.warnings if found else (),
        )
    given = [
        name for name, value in refuse_choice("a design or board file", choice).items() if value is not None
    ]
    for name in given + ["port"] * bool(points):
        raise InputError(f"--{name.replace('_', '-')} does nothing for a design or board file; leave it out.")
    if isinstance(source, BuiltFilter):
        subject, recorded = (
            Subject(source.name, source.board, source.fab, source),
            source.board.substrate.etch,
        )
    else:
        subject, recorded = _in_file(source)
    own, warnings = subject.board.substrate, subject.warnings
    stated = enclosed((stated or own).in_place_of(own).settled(), own.enclosure)
    stated.require_loss()
    if grown is None:
        grown = stated.etch if recorded is None else recorded
        if recorded is not None and abs(recorded - own.etch) > 1e-9:
            warnings += (
                f"the board is taken to come from the masks, grown by {si(grown, 'm')} an edge; if it "
                f"came from the KiCad or Gerber files, give --etch {own.etch * 1e6:g}um",
            )
    stated = replace(stated, etch=ExportSettings(etch=grown).etch or 0.0)  # which refuses an absurd one
    return replace(subject, board=replace(subject.board, substrate=stated), warnings=warnings)


def _in_file(path: Path) -> tuple[Subject, float | None]:
    """With the growth of its masks, which only a design file records."""
    if path.suffix.lower() in (".yaml", ".yml", ".s2p"):
        raise InputError(
            f"{path} is not a design or board file. Give build's NAME.json first, then the measurement."
        )
    content = read_json(path, "Give a design or board file.")
    if not (isinstance(content, dict) and {"format", "spec"} <= content.keys()):
        return Subject(path.name, read_board(path)), None
    subject = _designed(content, path)
    return subject, _mask_growth(content, subject.board.substrate.etch)


def _designed(content: Any, path: Path) -> Subject:
    try:
        design = design_from_json(content, path)
    except EditedDesignError as edited:
        warning = f"{path} was edited, so only its `board` is used"
        return Subject(path.name, edited.board, edited.fab, warnings=(warning,))
    return Subject(path.name, design.board, design.fab, design)


def _mask_growth(content: Any, otherwise: float) -> float:
    export = content.get("export")
    grown = export.get("etch_mm") if isinstance(export, dict) else None
    return grown * 1e-3 if isinstance(grown, int | float) else otherwise
