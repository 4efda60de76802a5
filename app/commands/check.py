"""`stripwright check`: dimensions against substrates, fabrication rules and tolerances."""

from pathlib import Path
from typing import Any

import click

from stripwright.base.errors import InputError
from stripwright.commands._board_flags import board_flags
from stripwright.commands._force_flag import force_flag
from stripwright.commands._progress import progress_line
from stripwright.commands._yield_flags import yield_flags
from stripwright.show.pictures import check_picture_name


@click.command("check")
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--substrate", multiple=True, metavar="NAME|FILE", help="Check on this. May be repeated.")
@click.option(
    "--fab", multiple=True, metavar="NAME|FILE", help="Default: the file's own rules, or cheap-pcb."
)
@click.option(
    "--enclosure", metavar="MAPPING", help="Such as '{lid: 5mm, length: 74mm, width: 37mm}', or none."
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON in place of text.")
@yield_flags
@click.option(
    "--plot", type=click.Path(path_type=Path), metavar="FILE", help="The trials' envelope: SVG, PNG or PDF."
)
@click.option(
    "--spec",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Hold the copper against this design or specification.",
)
@board_flags
@click.option("--frequency", metavar="F", help="For a drawing's electrical lengths. Default: its passband.")
@click.option("--start", metavar="F", help="Look for its passband from here...")
@click.option("--stop", metavar="F", help="...to here. Default: a range that suits its size.")
@click.option("--no-solve", is_flag=True, help="Leave out its passband, which takes the full-wave solver.")
@force_flag
def command(
    file: Path,
    fab: tuple[str, ...],
    as_json: bool,
    plot: Path | None,
    no_solve: bool,
    force: bool,
    **flags: Any,
) -> int:
    """Hold a specification, a design, a drawing, a KiCad board or Gerbers against substrates and rules."""
    from stripwright.api.checking import check, files_read
    from stripwright.base.json_file import json_bytes
    from stripwright.base.writing import Writer
    from stripwright.spec.board_flags import board_keywords

    if len(set(fab)) > 1:
        raise InputError("--fab is given twice. Keep one.")
    if plot:
        check_picture_name(plot)
        Writer("check", files_read(file, flags["substrate"], next(iter(fab), None)), force).check([plot])
        flags["with_yield"] = True
    flags |= board_keywords(flags)
    with progress_line() as say:
        found = check(file, fab=next(iter(fab), None), solve=not no_solve, progress=say, **flags)
    if plot and found.yields:
        click.echo(f"Wrote {found.plot(plot, force=force)}", err=True)
    for warning in found.warnings:
        click.echo(f"warning: {warning}", err=True)
    click.echo(json_bytes(found.to_json()).decode().rstrip() if as_json else str(found))
    return 0 if found.met else 1
