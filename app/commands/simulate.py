"""`stripwright simulate`: the full-wave response of a design, a board or a drawing."""

from pathlib import Path
from typing import Any

import click

from stripwright.base.errors import InputError
from stripwright.commands._board_flags import board_flags
from stripwright.commands._force_flag import force_flag
from stripwright.commands._progress import progress_line

_FILE = click.Path(path_type=Path)


@click.command("simulate")
@click.argument("file", type=_FILE)
@click.option("--start", required=True, metavar="F", help="The lowest frequency, like 2GHz.")
@click.option("--stop", required=True, metavar="F", help="The highest frequency.")
@click.option("--points", type=click.IntRange(2, 100_001), default=401, metavar="N", help="Default: 401.")
@click.option("-o", "--output", type=_FILE, metavar="OUT.s2p", help="Default: FILE's stem and -em.s2p, here.")
@click.option("--substrate", metavar="NAME|FILE", help="Needed for a DXF or GDS; replaces a board's own.")
@click.option(
    "--enclosure", metavar="MAPPING", help="Such as '{lid: 5mm, length: 74mm, width: 37mm}', or none."
)
@click.option("--refine", default="1", metavar="X", help="2 halves every cell. Default: 1.")
@click.option("--impedance", metavar="OHMS", help="Refer the result to this. Default: the board's, or 50.")
@board_flags
@click.option(
    "--currents", metavar="F", help="Draw the current density at this frequency, beside the output."
)
@click.option(
    "--openems", type=_FILE, metavar="DIR", help="Write an openEMS model there; solve only with -o."
)
@click.option("--openems-cell", metavar="LENGTH", help="That model's cell at copper edges, like 0.05mm.")
@force_flag
def command(
    file: Path,
    start: str,
    stop: str,
    points: int,
    output: Path | None,
    substrate: str | None,
    enclosure: str | None,
    refine: str,
    impedance: str | None,
    currents: str | None,
    openems: Path | None,
    openems_cell: str | None,
    force: bool,
    **reading: Any,
) -> None:
    """Solve a design file, a board file, a DXF, a GDS, a KiCad file or Gerbers with the full-wave solver."""
    from dataclasses import replace

    import numpy as np

    from stripwright.api import arguments
    from stripwright.base import units
    from stripwright.base.files import safe_stem
    from stripwright.base.node import Node
    from stripwright.base.writing import Writer
    from stripwright.engine.simulation import warnings
    from stripwright.layout.export.openems import openems_files
    from stripwright.show.simulation import simulation_files, simulation_paths, summary
    from stripwright.sim.fullwave.solve import solve
    from stripwright.spec.board_flags import board_keywords
    from stripwright.store.boards import opened
    from stripwright.substrates.library import load_substrate, named_file
    from stripwright.substrates.stack_keys import read_enclosure

    low, high = units.parse_frequency(start, "--start", zero=True), units.parse_frequency(stop, "--stop")
    if low >= high:
        raise InputError(f"--start {start} is not below --stop {stop}. Swap or correct them.")
    if openems_cell and not openems:
        raise InputError("--openems-cell applies only with --openems DIR; add that or leave it out.")
    frequencies = np.linspace(low, high, points)
    frequencies[0] = low or min(1e3, frequencies[1] / 2)  # a kilohertz stands for DC
    fineness, stem = units.parse_number(refine, "--refine"), safe_stem(file.stem or file.resolve().name)
    laminate = load_substrate(substrate) if substrate else None
    box = None if enclosure is None else read_enclosure(Node(enclosure, "--enclosure"))
    drawn_at = None if currents is None else units.parse_frequency(currents, "--currents")
    if drawn_at and not frequencies[0] <= drawn_at <= high:
        raise InputError(
            f"--currents {currents} lies outside the sweep. Choose a frequency from --start to --stop."
        )
    said = board_keywords(reading)
    ports = arguments.points(said.pop("ports"))
    reading = {key: value for key, value in reading.items() if key != "ports"} | arguments.choice_of(**said)
    reading["join"] = reading["join"] and units.parse_length(reading["join"], "--join")
    board, found = opened(file, laminate, ports, reading, box)
    if impedance:
        board = replace(board, impedance=units.parse_impedance(impedance, "--impedance"))

    files, lines = {}, []
    if openems:
        cell = units.parse_length(openems_cell, "--openems-cell") if openems_cell else None
        models = openems_files(board, frequencies[0], high, stem, cell)
        files = {openems / name: content for name, content in models.items()}
        lines.append(f"For openEMS's result, run: python {openems / f'{stem}-openems.py'}")
    read = [file, named_file(substrate) if substrate else None]
    writer = Writer("simulate", tuple(filter(None, read)), force)
    if output or drawn_at or not openems:
        output = output or Path(f"{stem}-em.s{len(board.ports)}p")
        writer.check([*files, *simulation_paths(board, found, output, drawn_at).values()])
        with progress_line() as say:
            result = solve(board, frequencies, fineness, progress=say)
        written = simulation_files(board, result, file, found, output, drawn_at)
        files |= written
        lines[:0] = [summary(board, result, found), f"Wrote {', '.join(map(str, written))}"]
        for warning in warnings(board, result, file, found):
            click.echo(f"warning: {warning}", err=True)
    writer.write(files)
    click.echo("\n".join(lines))
