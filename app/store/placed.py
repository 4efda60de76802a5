"""The filter on a KiCad board or in a set of Gerbers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import shapely

from stripwright.base.errors import InputError
from stripwright.layout.board.etching import made_on
from stripwright.layout.board.hairlines import closed_up
from stripwright.layout.readers.pcb.account import refuse_what_matters
from stripwright.layout.readers.pcb.files import read_pcb
from stripwright.layout.readers.pcb.finder import Understood, find_filter
from stripwright.layout.readers.pcb.model import Choice
from stripwright.substrates.model import Substrate

# The flags that only such a file takes, by their keywords.
CHOOSING = {key: key.removesuffix("s") for key in ("footprint", "region", "files", "parts", "mask", "ignore")}
_WIDEST_SLIT, _FINE = 30e-6, 0.5e-6


def placed_filter(
    path: Path,
    laminate: Substrate | None,
    points: Sequence[complex],
    flags: Mapping[str, Any],
    spare: Substrate | None = None,
) -> Understood:
    """`flags` may hold the fields of a `Choice`. The files are yet to be etched. `spare` is for those
    that hold no stack-up.
    """
    for name in (
        name for name, value in flags.items() if value is not None and name not in (*CHOOSING, "join")
    ):
        raise InputError(f"--{name.replace('_', '-')} is for a DXF or GDS. Leave it out for {path}.")
    choice = Choice(ports=points, **{key: flags[key] for key in CHOOSING if flags.get(key) is not None})
    pcb = read_pcb(path, choice)
    laminate = laminate or (None if pcb.stackup else spare)
    # A slit under the step of the file's coordinates comes from rounding them.
    if join := flags.get("join") or min(pcb.resolution, _WIDEST_SLIT) * (pcb.resolution > _FINE):
        pcb = replace(pcb, copper=tuple(closed_up(layer, join) for layer in pcb.copper))
    try:
        found = find_filter(pcb, choice, laminate and replace(laminate, etch=0.0))
        refuse_what_matters(found.omitted, found.frame)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except shapely.errors.GEOSException as error:
        raise InputError(
            f"{path}: its copper is too tangled to cut the filter out. Give a --region round it."
        ) from error
    if not laminate or not laminate.etch:
        return found
    return replace(found, board=made_on(found.board, replace(found.board.substrate, etch=laminate.etch)))


def refuse_choice(path: object, flags: Mapping[str, Any]) -> dict[str, Any]:
    """For any other source. The rest of the flags are given back."""
    for name in (name for name in CHOOSING if flags.get(name) is not None):
        raise InputError(f"--{CHOOSING[name]} is for a KiCad board or Gerbers. Leave it out for {path}.")
    return {name: value for name, value in flags.items() if name not in CHOOSING}
