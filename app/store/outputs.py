"""The files of a design, by name."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from stripwright.base.dimensions import is_length
from stripwright.base.errors import InputError
from stripwright.base.files import safe_stem
from stripwright.base.json_file import json_bytes
from stripwright.base.printing import si
from stripwright.base.writing import Writer
from stripwright.engine.coupon import currents_of, on_coupon
from stripwright.engine.design import BuiltFilter
from stripwright.layout.export.registry import board_formats, drawing, export
from stripwright.layout.export.settings import ExportSettings
from stripwright.show.summary import description, headline
from stripwright.sim.judging.drawn import Drawn
from stripwright.sim.judging.wide_sweep import with_spurious_band
from stripwright.spec.job import Job
from stripwright.store.design_file import design_to_json
from stripwright.store.formats import chosen_formats, uses_of
from stripwright.store.subcircuit import has_subcircuit, subcircuit_text
from stripwright.synth.coverage import skirt_range


def destination(job: Job, folder: str | PathLike[str] | None, force: bool) -> tuple[Path, Writer]:
    """What was tuned never replaces what was built."""
    command = "tune" if job.is_of_drawing else "build"
    return Path(safe_stem(job.name) if folder is None else folder), Writer(command, job.sources, force)


def file_names(job: Job, formats: Iterable[str], settings: ExportSettings) -> list[str]:
    """Those that `design_files` will give, as far as they are known before the filter is designed."""
    ports = range(1, 1 + job.specification.ports)
    endings = {
        "json": [".json"],
        "spice": [],
        "s2p": [f".s{len(ports)}p"],
        "html": [".html", *["-moves.svg"] * job.is_of_drawing],
        "openems": ["-openems.py", "-openems.json", *(f"-openems-{port}.xml" for port in ports)],
    }
    for name, each in board_formats().items():
        endings[name] = [
            ending.replace(".dxf", settings.dxf_ending) for ending in each.uses if ending not in each.of_parts
        ]
    return [safe_stem(job.name) + ending for name in formats for ending in endings[name]]


def as_exported(design: BuiltFilter, settings: ExportSettings) -> BuiltFilter:
    """A through line or further layers make another coupon, and it is that one which is judged."""
    return on_coupon(design, settings) if design.coupon else design


def design_files(
    design: BuiltFilter, formats: Iterable[str] | None, settings: ExportSettings
) -> dict[str, bytes]:
    wanted, stem, board = chosen_formats(formats), safe_stem(design.name), design.board
    lengths = {name: value for name, value in design.dimensions.items() if design.circuit and is_length(name)}
    of_board = [name for name in wanted if name in board_formats()]
    files = export(board, design.fab, design.name, of_board, settings, lengths)
    if "json" in wanted:
        files[f"{stem}.json"] = json_bytes(design_to_json(design, settings.on(board.substrate)))
    if "s2p" in wanted:
        from stripwright.layout.export.touchstone import touchstone_bytes

        comments = (design.name, description(design), headline(design))
        sweep = design.sweep
        if design.full_wave:  # that of an earlier release ends with its last limit
            sweep = with_spurious_band(sweep, board, design.layout.frame, design.wide)
        files[f"{stem}.s{len(board.ports)}p"] = touchstone_bytes(
            sweep.frequencies, sweep.s, board.impedance, comments
        )
    if "spice" in wanted and has_subcircuit(design):
        files[f"{stem}.cir"] = subcircuit_text(design).encode()
    if "openems" in wanted:
        from stripwright.layout.export.openems import openems_files

        files |= openems_files(board, *skirt_range(design.spec), stem)
    if "html" in wanted:
        from stripwright.show.report.moves import moves_picture
        from stripwright.show.report.page import report_html

        currents = currents_of(design, settings) if design.full_wave else None
        digest = design_to_json(design, settings)["digest"]
        if isinstance(design.layout, Drawn):
            files[f"{stem}-moves.svg"] = moves_picture(design.layout.before, board, digest).encode()
        page = report_html(design, uses_of(files), compensation(design, wanted, settings), currents, digest)
        files[f"{stem}.html"] = page.encode()
    if not files:
        raise InputError(
            f"{design.name} has no parts that {' or '.join(wanted)} could hold. Choose another format."
        )
    return files


def compensation(design: BuiltFilter, formats: Iterable[str], settings: ExportSettings) -> str:
    """How the written copper differs from the finished copper. Empty if it does not."""
    substrate, wanted = design.board.substrate, set(formats)
    kinds = (
        ("the masks", drawing("mask"), settings.on(substrate).etch),
        ("the KiCad and Gerber files", drawing("grown"), substrate.etch),
    )
    written = [(words, etch or 0.0) for words, names, etch in kinds if wanted.intersection(names)]
    if not any(etch for _, etch in written):
        return ""
    if len({etch for _, etch in written}) == 1:
        written = [(" and ".join(words for words, _ in written), written[0][1])]
    moves = (
        f"{si(abs(etch), 'm', 3)} {'outward' if etch > 0 else 'inward'} in {words}"
        if etch
        else f"not in {words}"
        for words, etch in sorted(written, key=lambda kind: not kind[1])
    )
    return f"To allow for etching, each copper edge is moved {', and '.join(moves)}."
