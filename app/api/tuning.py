"""Tunes copper that is there already: a file's, a design's, or that of a function."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, Literal

import numpy as np
import shapely

from stripwright.api.arguments import (
    ONLY_FOR_FILES,
    Given,
    Parts,
    Progress,
    Quantity,
    choice_of,
    corners,
    drawing_of,
    enclosure_of,
    fab_of,
    file_of,
    length,
    number,
    points,
    quantity,
    substrate_of,
)
from stripwright.api.design import Design
from stripwright.api.drawing import Drawing, board_of, connections
from stripwright.base.errors import InputError, StripwrightError
from stripwright.base.fields import name_of_file
from stripwright.base.printing import place
from stripwright.base.units import parse_frequency
from stripwright.engine.drafting import Method, silent
from stripwright.engine.retuning import Original, Request, response_of, tuned_drawing, tuned_function
from stripwright.engine.simulation import doubts_of_copper
from stripwright.engine.tolerance import YieldRequest, chip_tolerance
from stripwright.layout.board.boxing import remade
from stripwright.layout.board.etching import made_on
from stripwright.layout.board.host import anchored
from stripwright.layout.board.model import Board
from stripwright.sim.judging.likeness import limits_like
from stripwright.spec.job import Job
from stripwright.spec.reader import read_job
from stripwright.store.boards import opened
from stripwright.store.kinds import kind_of
from stripwright.substrates.library import usual_fab
from stripwright.substrates.model import Substrate
from stripwright.substrates.stack import Enclosure
from stripwright.synth.specification import Specification

Box = Sequence[float]  # x0, y0, x1 and y1


def tune(
    source: Design | Drawing | str | PathLike[str] | Callable[..., Drawing],
    spec: Design | Given | None = None,
    *,
    start: Mapping[str, float] | Quantity | None = None,
    stop: Quantity | None = None,
    bounds: Mapping[str, tuple[float | None, float | None]] | None = None,
    substrate: Given | None = None,
    like: Given | None = None,
    fab: Given | None = None,
    enclosure: Mapping[str, object] | str | None = None,
    name: str | None = None,
    most: Quantity | None = None,
    hold: Box | Sequence[Box] = (),
    margin: Literal["usual", "auto"] | None = None,
    capacitor_tolerance: str | None = None,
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
) -> Design:
    """Correct drawn copper, as `stripwright tune` does, but write nothing.

    The keywords are its flags, in metres. `source` may also be a function that returns a `Drawing`. It is
    given the names and values of `start`, each of which stays within its `bounds`.
    A design that misses a requirement is returned too: look at its `met`.
    """
    reading = choice_of(footprint, region, files, parts, mask, ignore)
    reading |= drawing_of(layer, drill_layer, unit, cell, join)
    path = Path(source) if isinstance(source, str | PathLike) else None
    if not path and (len(ports) or any(reading.values())):
        raise InputError(ONLY_FOR_FILES)
    if like is not None and (substrate is None and spec is None):
        raise InputError("--like names the old laminate. Give the new one with --substrate.")
    job, process = _asked(source, spec, like is not None), None if fab is None else fab_of(fab)
    new, old = (None if own is None else substrate_of(own) for own in (substrate, like))
    process = process or (job.made(new).fab if job else usual_fab(new))
    spare = job.substrate if job else None
    if new and (fab is not None or not _has_substrate(source)):
        new = process.surfaced(new).in_place_of(spare) if spare and fab is None else process.surfaced(new)
    box, say = enclosure_of(enclosure, "--enclosure") or (job.enclosure if job else None), progress or silent
    method = Method("em", margin, chip_tolerance(capacitor_tolerance, "--capacitor-tolerance"))
    limit = None if most is None else length(most, "--most")
    read = (
        *filter(None, [path]),
        *file_of(substrate, "substrate"),
        *file_of(like, "substrate"),
        *file_of(fab, "fab"),
    )

    def request(own: Job) -> Request:
        title = tuned_name(name, path or (source.name if isinstance(source, Design) else None)) or own.name
        return Request(
            replace(own, name=title, fab=process, sources=(*own.sources, *read)), method, limit, say
        )

    if callable(source):
        if like is not None or len(hold) or stop is not None:
            raise InputError("like, hold and stop are for drawn copper. Give a function's values `bounds`.")
        assert job
        values = _values(start)
        place_it = _placing(source, values, _laminate(new or spare), box, job.specification.impedance)
        found = tuned_function(request(job), place_it, values, _bounds(bounds or {}, values))
    else:
        if bounds or isinstance(start, Mapping):
            raise InputError(
                "start and bounds name the values of a function. Leave them out for drawn copper."
            )
        board, doubts = _copper(source, old or new, spare, box, points(ports), reading)
        original = Original(board) if old else None
        if not job:
            original = Original(board, sweep := response_of(board, _span(start, stop), say))
            job = Job("drawing", Specification.of_limits(limits_like(sweep), board.impedance))
        elif start is not None or stop is not None:
            raise InputError("--start and --stop are for --like without a --spec. Leave them out.")
        board = made_on(board, _laminate(new or spare)) if old else board
        found = tuned_drawing(request(job), board, _held(hold, board), original)
        found = replace(found, verdict=replace(found.verdict, warnings=(*doubts, *found.verdict.warnings)))
    return Design.of(YieldRequest(chips=method.chips).applied(found) if margin == "auto" else found)


def tuned_name(given: str | None, source: Path | str | None) -> str:
    """Empty where neither says."""
    if given is not None and not given.strip():
        raise InputError("--name is empty. Give one, or leave it out.")
    stem = name_of_file(source.resolve()) if isinstance(source, Path) else source
    return given or (f"{stem}-tuned" if stem else "")


def _asked(source: object, spec: Design | Given | None, is_like: bool) -> Job | None:
    """A design has a specification of its own."""
    if spec is None and not is_like:
        is_stored = isinstance(source, str | PathLike) and kind_of(Path(source)) == "design"
        if not is_stored and not isinstance(source, Design):
            raise InputError("nothing says what the copper must do. Give --spec, or --like and --substrate.")
        spec = source  # type: ignore[assignment]
    if spec is None or isinstance(spec, Design):
        return spec.job if spec else None
    return read_job(spec, may_be_limits_alone=True)


def _has_substrate(source: object) -> bool:
    is_file = isinstance(source, str | PathLike)
    return isinstance(source, Design) or (is_file and kind_of(Path(str(source))) != "artwork")


def _laminate(given: Substrate | None) -> Substrate:
    if not given:
        raise InputError("the copper needs a substrate. Give one, or name it in the specification.")
    return given.settled()


def _copper(
    source: object,
    laminate: Substrate | None,
    spare: Substrate | None,
    box: Enclosure | None,
    ports: list[complex],
    reading: Mapping[str, Any],
) -> tuple[Board, list[str]]:
    """With the doubts of its reader. The `spare` laminate serves where the copper has none."""
    if isinstance(source, Design):
        return remade(source.board, laminate, None if box == source.board.substrate.enclosure else box), []
    if isinstance(source, Drawing):
        own = _laminate(laminate or spare)
        return board_of(source, usual_fab(own).surfaced(own), box), []
    if not isinstance(source, str | PathLike):
        raise InputError(f"a {type(source).__name__} cannot be tuned. Give a path, a Drawing or a function.")
    board, found = opened(Path(source), laminate, ports, reading, box, spare and spare.settled())
    return anchored(board), doubts_of_copper(board, Path(source), found)


def _held(hold: Box | Sequence[Box], board: Board) -> shapely.Geometry:
    boxes: Any = [hold] if len(hold) and np.isscalar(hold[0]) else hold
    found = []
    for low, high in (corners(own, "hold") or (0j, 0j) for own in boxes):
        found.append(board.placement.shape_meant(shapely.box(low.real, low.imag, high.real, high.imag)))
        if not shapely.intersects(found[-1], board.artwork.copper).any():
            raise InputError(
                f"--hold from {place(low)} to {place(high)} covers no copper. Check its corners."
            )
    return shapely.union_all(found)


def _span(start: Quantity | None, stop: Quantity | None) -> tuple[float, float] | None:
    ends = [quantity(own, "--start and --stop", parse_frequency) for own in (start, stop) if own is not None]
    if len(ends) == 1 or (ends and ends[0] >= ends[1]):
        raise InputError("--start and --stop go together, with --start the lower.")
    return (ends[0], ends[1]) if ends else None


def _values(start: object) -> dict[str, float]:
    if not isinstance(start, Mapping) or not start:
        raise InputError("a function needs the values to begin with, such as start={'length': 12e-3}.")
    found = {str(name): number(value, f"start[{name!r}]") for name, value in start.items()}
    for name in (name for name, value in found.items() if not math.isfinite(value)):
        raise InputError(f"start[{name!r}] is not finite.")
    return found


def _bounds(given: Mapping[str, Any], start: Mapping[str, float]) -> dict[str, tuple[float, float]]:
    found = {}
    for name, pair in given.items():
        if name not in start or not isinstance(pair, Sequence) or len(pair) != 2:
            raise InputError(f"bounds[{name!r}] must be (least, most), for one of {', '.join(start)}.")
        low, high = (
            own if end is None else number(end, f"bounds[{name!r}]")
            for end, own in zip(pair, (-math.inf, math.inf), strict=True)
        )
        if not low <= start[name] <= high or low == high:
            raise InputError(
                f"`{name}` starts at {start[name]:g}, which leaves it no room from {low:g} to {high:g}."
            )
        found[name] = low, high
    return found


def _placing(
    function: Callable[..., Drawing],
    start: Mapping[str, float],
    laminate: Substrate,
    box: Enclosure | None,
    impedance: float,
) -> Callable[[Mapping[str, float]], Board]:
    title = getattr(function, "__name__", "the function")

    def at(values: Mapping[str, float]) -> str:
        return f"{title}({', '.join(f'{name}={value:.6g}' for name, value in values.items())})"

    def board(values: Mapping[str, float]) -> Board:
        way_out = "" if values is start else " Give `bounds` that keep it from there."
        try:
            drawing = function(**values)
        except Exception as error:
            raise InputError(
                f"{at(values)} raised {type(error).__name__}: {str(error).rstrip('.')}.{way_out}"
            ) from error
        if not isinstance(drawing, Drawing):
            raise InputError(
                f"{title} returned a {type(drawing).__name__}. It must return a stripwright.Drawing."
            )
        try:
            return replace(board_of(drawing, laminate, box), impedance=impedance)
        except StripwrightError as error:
            raise InputError(f"in {at(values)}, {error}{way_out}") from None

    first = connections(board(start))

    def placed(values: Mapping[str, float]) -> Board:
        if connections(found := board(values)) != first:
            raise InputError(
                f"the copper of {at(values)} is connected otherwise than at the start: pieces have joined or "
                "parted, or a via, a port or a part has changed. Give `bounds` that keep it from there."
            )
        return found

    return placed
