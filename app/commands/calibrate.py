"""`stripwright calibrate`: the real substrate, from a board and its measurement."""

from pathlib import Path
from typing import Any

import click

from stripwright.commands._board_flags import board_flags
from stripwright.commands._force_flag import force_flag
from stripwright.commands._progress import progress_line

_FILE = click.Path(path_type=Path)


@click.command("calibrate")
@click.argument("file", type=_FILE)
@click.argument("measured", type=_FILE, metavar="MEASURED.s2p", nargs=-1, required=True)
@click.option(
    "-o", "--output", type=_FILE, metavar="SUBSTRATE.yaml", help="Default: FILE's stem and -fitted.yaml."
)
@click.option(
    "--plot", type=_FILE, metavar="FILE", help="The overlay: .svg, .png or .pdf. Default: .svg beside -o."
)
@click.option(
    "--substrate",
    metavar="NAME|FILE",
    help="The laminate to start from: needed for a DXF or GDS, and replaces FILE's.",
)
@click.option(
    "--etch",
    metavar="LENGTH",
    help="How far the artwork's edges were grown. Default: as the design file says.",
)
@click.option(
    "--refine", metavar="X", help="The solver's mesh. Default: 1.3 for a design, 1 for a board file."
)
@click.option(
    "--measured-ports", metavar="A,B", help="The filter's, in a measurement of more; a common one first."
)
@board_flags
@force_flag
def command(
    file: Path,
    measured: tuple[Path, ...],
    output: Path | None,
    plot: Path | None,
    force: bool,
    **flags: Any,
) -> None:
    """Fit er, height, loss and etch to the measurement of FILE: a design, a drawing or any board.

    The measurement is a Touchstone or CSV file, or two .s1p files with S11 and S21.
    Build with the substrate file that this writes, for a corrected second board.
    """
    from stripwright.api.calibrating import calibrate, default_output, files_read, output_names
    from stripwright.base.writing import Writer
    from stripwright.spec.board_flags import board_keywords

    output, plot = output_names(output or default_output(file), plot)
    Writer("calibrate", files_read(file, measured, flags["substrate"]), force).check([output, plot])
    flags |= board_keywords(flags)
    flags["measured_ports"] = flags["measured_ports"] and flags["measured_ports"].split(",")
    with progress_line() as say:
        found = calibrate(file, measured, output=output, progress=say, **flags)
    found.write(output, plot, force=force)
    for warning in found.warnings:
        click.echo(f"warning: {warning}", err=True)
    click.echo(f"{found}\n\nWrote {output} and {plot}")
