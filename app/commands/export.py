"""`stripwright export`: a stored design's files, without tuning it again."""

from pathlib import Path
from typing import Any

import click

from stripwright.commands._export_flags import export_flags, export_from
from stripwright.commands._force_flag import force_flag
from stripwright.commands._progress import progress_line


@click.command("export")
@click.argument("design", type=click.Path(path_type=Path))
@click.option(
    "-o", "--output", type=click.Path(path_type=Path), metavar="DIR", help="Default: the design's name."
)
@force_flag
@export_flags
def command(design: Path, output: Path | None, force: bool, **flags: Any) -> int:
    """Write the files of a design file that build wrote, without tuning it again.

    The settings that it was written with hold, unless you give others.
    """
    from stripwright.api.design import read_design
    from stripwright.commands._writing import refuse_for_bars, written
    from stripwright.store.design_reader import stored_settings
    from stripwright.store.outputs import destination, file_names

    export_from(flags)  # a wrong flag is refused before anything is solved
    with progress_line() as say:
        say("judging the design afresh")
        found = read_design(design)
    if found.job.options.medium == "bars":
        refuse_for_bars(flags)
    formats, settings = export_from(flags, stored := stored_settings(design))
    own = destination(found.job, output, force)[0] / file_names(found.job, ["json"], settings)[0]
    if settings == stored and own.resolve() == design.resolve() and formats != ("json",):
        formats = tuple(name for name in formats if name != "json")  # it is there already
    return written(found, output, formats, settings, force)
