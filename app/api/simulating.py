"""The full-wave solver."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np
import skrf
from numpy.typing import ArrayLike

from stripwright.api.arguments import (
    ONLY_FOR_FILES,
    Given,
    Parts,
    Progress,
    Quantity,
    choice_of,
    drawing_of,
    enclosure_of,
    points,
    quantity,
    substrate_of,
)
from stripwright.api.design import Design
from stripwright.api.drawing import Drawing, board_of
from stripwright.base.arrays import Floats
from stripwright.base.errors import InputError
from stripwright.base.units import parse_impedance, parse_number
from stripwright.engine import simulation
from stripwright.layout.board.boxing import remade
from stripwright.sim.fullwave.solve import solve
from stripwright.store.boards import opened
from stripwright.substrates.library import usual_fab


def simulate(
    source: Design | Drawing | str | PathLike[str],
    frequencies: ArrayLike,
    *,
    substrate: Given | None = None,
    enclosure: Mapping[str, object] | str | None = None,
    refine: float = 1.0,
    impedance: Quantity | None = None,
    ports: Sequence[tuple[float, float]] = (),
    footprint: str | None = None,
    region: Sequence[float] | None = None,
    files: Mapping[str, str] | None = None,
    parts: Parts | None = None,
    mask: str | None = None,
    ignore: Sequence[tuple[float, float]] = (),
    layer: str | None = None,
    drill_layer: str | None = None,
    unit: str | None = None,
    cell: str | None = None,
    join: Quantity | None = None,
    progress: Progress | None = None,
) -> skrf.Network:
    """The full-wave response of a design, a `Drawing`, or any file that `stripwright simulate` takes.

    `frequencies` rise, in hertz, and `ports` and `region` are in metres. The rest are as the flags of
    `stripwright simulate`. A reason to doubt the result is issued as a `UserWarning`.
    """
    hertz, places = _rising(frequencies), points(ports)
    laminate = None if substrate is None else substrate_of(substrate)
    box = enclosure_of(enclosure)
    found = None
    reading = choice_of(footprint, region, files, parts, mask, ignore) | drawing_of(
        layer, drill_layer, unit, cell, join
    )
    path = Path(source) if isinstance(source, str | PathLike) else None
    if not path and (places or any(reading.values())):
        raise InputError(ONLY_FOR_FILES)
    if isinstance(source, Design):
        name, board = source.name, remade(source.board, laminate, box)
    elif isinstance(source, Drawing):
        if not laminate:
            raise InputError("a Drawing holds no substrate. Give one, such as substrate='ro4003c-32mil'.")
        name, board = "drawing", board_of(source, usual_fab(laminate).surfaced(laminate), box)
    elif path:
        name, (board, found) = path.stem, opened(path, laminate, places, reading, box)
    else:
        raise InputError(
            f"a {type(source).__name__} cannot be simulated. Give a Design, a Drawing or a path."
        )
    if impedance is not None:
        board = replace(board, impedance=quantity(impedance, "impedance", parse_impedance))
    result = solve(board, hertz, quantity(refine, "refine", parse_number), progress=progress)
    for doubt in simulation.warnings(board, result, path, found):
        warnings.warn(doubt, stacklevel=2)
    frequency = skrf.Frequency.from_f(hertz, unit="Hz")
    return skrf.Network(frequency=frequency, s=result.s, z0=board.impedance, name=name)


def _rising(frequencies: ArrayLike) -> Floats:
    try:
        hertz = np.atleast_1d(np.asarray(frequencies, float))
    except (TypeError, ValueError):
        hertz = None
    if hertz is None or hertz.ndim != 1 or (np.diff(hertz) <= 0).any():
        raise InputError(
            "frequencies must be rising numbers in hertz, such as numpy.linspace(2e9, 3e9, 201)."
        )
    return hertz
