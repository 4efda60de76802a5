"""Writes a finished filter's files, and prints what was found."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from stripwright.api.bars import BarFilter
from stripwright.api.design import Design
from stripwright.base.errors import InputError, UnrealisableError
from stripwright.commands._export_flags import export_flags
from stripwright.engine.design import BuiltFilter
from stripwright.engine.tolerance import YieldRequest
from stripwright.layout.export.settings import ExportSettings
from stripwright.store.leftovers import OlderFilesWarning
from stripwright.store.outputs import as_exported, compensation

_OF_BOARDS = ("capacitor_tolerance", "em_corners", "executor")


def studied(design: BuiltFilter, request: YieldRequest, say: Callable[[str], None]) -> Design:
    try:
        return Design.of(request.applied(design, say))
    except UnrealisableError as error:  # the copper is valid, and is written all the same
        misses = (*design.verdict.misses, str(error))
        return Design.of(replace(design, verdict=replace(design.verdict, misses=misses)))


def written(
    found: Design | BarFilter,
    output: Path | None,
    formats: Sequence[str],
    settings: ExportSettings,
    force: bool,
) -> int:
    """Gives the exit status."""
    if isinstance(found, Design):
        found = Design.of(as_exported(found, settings))
        write, grown = (
            partial(found.write, output, formats, **vars(settings)),
            compensation(found, formats, settings),
        )
    else:
        write, grown = partial(found.write, output), ""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", OlderFilesWarning)
        files = write(force=force)
    for warning in (
        *found.verdict.warnings,
        *(own.message for own in caught if own.category is OlderFilesWarning),
    ):
        click.echo(f"warning: {warning}", err=True)
    figures, _, closing = str(found).rpartition("\n\n")
    wrote = f"Wrote to {files[0].parent}: {', '.join(file.name for file in files)}"
    click.echo("\n\n".join(filter(None, [figures, grown, wrote, closing])))
    return 0 if found.met else 1


def refuse_for_bars(flags: Mapping[str, Any]) -> None:
    """A flag that does nothing is refused, lest the user believe that it acted."""
    names = {option.name: option.opts[0] for option in export_flags(click.Command("exports")).params}
    for key, flag in (names | {key: "--" + key.replace("_", "-") for key in _OF_BOARDS}).items():
        if flags.get(key or ""):
            raise InputError(f"{flag} is for boards; leave it out. Bars get DXF, S2P, JSON and HTML.")
