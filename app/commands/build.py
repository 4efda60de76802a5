"""`stripwright build`: from a specification to artwork."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from stripwright.base.errors import InputError, UnrealisableError
from stripwright.commands._export_flags import export_flags, export_from
from stripwright.commands._flags import job_from, specification_flags
from stripwright.commands._force_flag import force_flag
from stripwright.commands._method_flags import cores_for_topologies, method_flags
from stripwright.commands._progress import progress_line
from stripwright.commands._yield_flags import YIELD_KEYS, asks_for_yield, yield_flags, yield_from

if TYPE_CHECKING:
    from stripwright.engine.design import BuiltFilter
    from stripwright.spec.job import Job

_OF_BARS = ("dxf", "s2p", "json", "html")


@click.command("build")
@click.argument("spec", type=click.Path(path_type=Path), required=False)
@click.option(
    "-o", "--output", type=click.Path(path_type=Path), metavar="DIR", help="Default: the design's name."
)
@force_flag
@method_flags
@specification_flags
@export_flags
@yield_flags
def command(spec: Path | None, output: Path | None, tune: Any, force: bool, **flags: Any) -> int:
    """Turn a specification into artwork, and say whether it is met."""
    from stripwright.api.bars import BarFilter
    from stripwright.api.design import Design
    from stripwright.bars.design import bar_filter
    from stripwright.store.leftovers import OlderFilesWarning
    from stripwright.store.outputs import as_exported, compensation, destination, file_names

    job = job_from(spec, flags)
    is_of_bars = job.options.medium == "bars"
    if is_of_bars:
        _refuse_for_bars(flags)
    formats, settings = export_from({"formats": _OF_BARS} if is_of_bars else flags)
    place, writer = destination(job, output, force)
    writer.check(place / name for name in file_names(job, formats, settings))
    if is_of_bars:
        bars = BarFilter(**vars(bar_filter(job, tune)))
        write, text, verdict, grown = partial(bars.write, output), str(bars), bars.verdict, ""
    else:
        design = Design.of(as_exported(_design(job, tune, flags), settings))
        write, verdict = partial(design.write, output, formats, **vars(settings)), design.verdict
        text, grown = str(design), compensation(design, formats, settings)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", OlderFilesWarning)
        files = write(force=force)
    for warning in verdict.warnings:
        click.echo(f"warning: {warning}", err=True)
    for each in (each for each in caught if each.category is OlderFilesWarning):
        click.echo(f"warning: {each.message}", err=True)
    figures, _, closing = text.rpartition("\n\n")
    wrote = f"Wrote to {files[0].parent}: {', '.join(file.name for file in files)}"
    click.echo("\n\n".join(filter(None, [figures, grown, wrote, closing])))
    return 0 if verdict.met else 1


def _design(job: "Job", tune: Any, flags: Mapping[str, Any]) -> "BuiltFilter":
    from stripwright.engine.comparison import best_design
    from stripwright.engine.drafting import Method

    with yield_from(flags) as request, progress_line() as say:
        method = Method(tune, flags["margin"], request.chips)
        with cores_for_topologies(job, not job.topology) as cores:
            design = best_design(job, method, say, request.executor if flags["executor"] else cores)
        if flags["margin"] != "auto" and not asks_for_yield(flags):
            return design
        try:
            return request.applied(design, say)
        except UnrealisableError as error:  # the copper is valid, and is written all the same
            return replace(
                design, verdict=replace(design.verdict, misses=(*design.verdict.misses, str(error)))
            )


def _refuse_for_bars(flags: Mapping[str, Any]) -> None:
    """A flag that does nothing is refused, lest the user believe that it acted."""
    of_exports = export_flags(click.Command("exports")).params
    for option in command.params:
        given = flags.get(option.name or "")
        is_for_boards = option.name in ("margin", *YIELD_KEYS, *(each.name for each in of_exports))
        if is_for_boards and given is not False and given not in (None, (), "usual"):
            raise InputError(
                f"{option.opts[0]} is for boards; leave it out. Bars get DXF, S2P, JSON and HTML."
            )
