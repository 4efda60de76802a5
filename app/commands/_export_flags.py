"""The flags that choose which files are written, and how."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

import click

from stripwright.base.errors import InputError
from stripwright.base.units import parse_length
from stripwright.layout.export.registry import heeding
from stripwright.layout.export.settings import (
    DXF_UNITS,
    DXF_VERSIONS,
    KICAD_VERSIONS,
    LAYER_COUNTS,
    MASK_SETTINGS,
    ExportSettings,
)
from stripwright.store.formats import chosen_formats, format_groups, format_names

_Command = TypeVar("_Command", bound=Callable[..., Any])

# A flag that no chosen format heeds is refused, lest the user believe that it acted.
_OF_SOME_FORMATS = (*MASK_SETTINGS, "dxf_version", "dxf_unit", "through_line", "layers")
_OPTIONS = (
    click.option(
        "--format",
        "formats",
        multiple=True,
        metavar="NAME,...",
        help=f"What to write, from {', '.join([*format_names(), *format_groups()])}. "
        f"The default is {', '.join(format_groups()['default'])}.",
    ),
    click.option(
        "--kicad",
        type=click.Choice(KICAD_VERSIONS),
        help="Your KiCad's version. The default files are for 7 and later.",
    ),
    click.option(
        "--etch",
        metavar="LENGTH",
        help="Move each edge of a mask outward by this much, such as 15um. Default: the substrate's etch.",
    ),
    click.option("--negative/--no-negative", default=None, help="Masks show where copper is removed."),
    click.option("--mirror/--no-mirror", default=None, help="Flip masks left to right, for toner transfer."),
    click.option(
        "--dxf-version", type=click.Choice(DXF_VERSIONS, case_sensitive=False), help="Default: R2010."
    ),
    click.option(
        "--dxf-unit", type=click.Choice(tuple(DXF_UNITS), case_sensitive=False), help="Default: mm."
    ),
    click.option(
        "--through-line/--no-through-line",
        default=None,
        help="Add a plain line to the coupon, for calibration.",
    ),
    click.option(
        "--layers",
        type=click.Choice(LAYER_COUNTS),
        help="Copper layers of the coupon. Default: 2, or 4 on a four-layer stack of the library.",
    ),
)


def export_flags(command: _Command) -> _Command:
    """Adds the flags to a command, which collects them with `**flags` for `export_from`."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def export_from(
    flags: Mapping[str, Any], stored: ExportSettings | None = None
) -> tuple[tuple[str, ...], ExportSettings]:
    chosen = chosen_formats(flags.get("formats") or None, "--format")
    given = {key: flags[key] for key in ("kicad", *_OF_SOME_FORMATS) if flags.get(key) is not None}
    for key in _OF_SOME_FORMATS:
        if given.get(key) and not set(heeding(key)) & set(chosen):
            raise InputError(
                f"--{key.replace('_', '-')} acts only on {', '.join(heeding(key))}. "
                f"Add one of them to --format."
            )
    if "etch" in given:
        given["etch"] = parse_length(given["etch"], "--etch", signed=True)
    return chosen, replace(stored or ExportSettings(), **given)
