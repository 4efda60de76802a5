"""`stripwright tune`: from copper that is off to the same shape, corrected."""

from pathlib import Path
from typing import Any

import click

from stripwright.commands._board_flags import board_flags
from stripwright.commands._export_flags import export_flags, export_from
from stripwright.commands._force_flag import force_flag
from stripwright.commands._method_flags import margin_flag
from stripwright.commands._progress import progress_line
from stripwright.commands._yield_flags import asks_for_yield, yield_flags, yield_from

_FILE = click.Path(path_type=Path)
_PASSED_ON = (
    *(
        "spec",
        "substrate",
        "like",
        "start",
        "stop",
        "fab",
        "enclosure",
        "most",
        "margin",
        "capacitor_tolerance",
    ),
    *("layer", "drill_layer", "unit", "cell", "join"),
)


@click.command("tune")
@click.argument("file", type=_FILE)
@click.option("--spec", type=_FILE, metavar="FILE", help="What the copper must do. Default: a design's own.")
@click.option("-o", "--output", type=_FILE, metavar="DIR", help="Default: the name.")
@click.option("--name", metavar="NAME", help="Of the files. Default: FILE's stem and -tuned.")
@click.option("--most", metavar="LENGTH", help="Move no edge further than this, like 0.3mm.")
@click.option("--hold", multiple=True, metavar="X0,Y0,X1,Y1", help="Move nothing that this touches, in mm.")
@click.option("--substrate", metavar="NAME|FILE", help="Default: the file's own, or the specification's.")
@click.option("--like", metavar="NAME|FILE", help="The laminate that it was drawn for.")
@click.option("--start", metavar="F", help="With --like and no --spec, keep the response from here...")
@click.option("--stop", metavar="F", help="...to here. Default: its passband and skirts.")
@click.option("--fab", metavar="NAME|FILE", help="Default: the specification's rules, or cheap-pcb.")
@click.option(
    "--enclosure", metavar="MAPPING", help="Such as '{lid: 5mm, length: 74mm, width: 37mm}', or none."
)
@force_flag
@margin_flag
@board_flags
@export_flags
@yield_flags
def command(file: Path, output: Path | None, name: str | None, force: bool, **flags: Any) -> int:
    """Correct a DXF, a GDS, a board or design file, a KiCad board or Gerbers, and say whether it is met."""
    from stripwright.api.tuning import tune, tuned_name
    from stripwright.commands._writing import studied, written
    from stripwright.spec.board_flags import board_keywords, region_of
    from stripwright.spec.job import Job
    from stripwright.store.outputs import destination, file_names
    from stripwright.synth.specification import Specification

    formats, settings = export_from(flags)
    name, unread = tuned_name(name, file), Specification("any", "chebyshev", ())
    place, writer = destination(job := Job(name, unread, sources=(file,), is_of_drawing=True), output, force)
    writer.check(place / each for each in file_names(job, formats, settings))
    keywords = {key: flags[key] for key in _PASSED_ON} | board_keywords(flags)
    held = [region_of(each, "--hold") for each in flags["hold"]]
    with yield_from(flags) as request, progress_line() as say:
        design = tune(file, name=name, hold=held, progress=say, **keywords)
        design = studied(design, request, say) if asks_for_yield(flags) else design
    return written(design, output, formats, settings, force)
