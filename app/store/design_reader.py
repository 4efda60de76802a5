"""A design file, read back into a `BuiltFilter`. The verdict is judged afresh, never taken on trust."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from threadpoolctl import threadpool_limits

from stripwright.base.errors import InputError, StripwrightError
from stripwright.base.json_file import read_json
from stripwright.engine.coupon import judged_with, on_coupon
from stripwright.engine.design import BuiltFilter, SolvedCoupon
from stripwright.engine.frames import drawn_frame, frame_of
from stripwright.engine.tolerance import with_outlook
from stripwright.layout.board.file import NO_BOARD, board_from_json
from stripwright.layout.board.model import Board, Mounting
from stripwright.layout.export.settings import ExportSettings
from stripwright.layout.topologies.contract import MAX_ORDER, Dimensions, Frame
from stripwright.layout.topologies.registry import topology_for
from stripwright.sim.circuit.layout import Layout
from stripwright.sim.fullwave.limits import STOP_BAND_REFINE
from stripwright.sim.fullwave.solve import solve
from stripwright.sim.judging.drawn import DRAWN, Drawn
from stripwright.sim.judging.solved import Meshing, Solved
from stripwright.sim.judging.verdict import judge
from stripwright.sim.judging.wide_sweep import wide_sweep
from stripwright.sim.sweep import Sweep
from stripwright.sim.tolerance.deviations import ChipTolerance
from stripwright.spec.job import Job
from stripwright.spec.reader import job_from_mapping
from stripwright.store.design_file import FORMAT, OF_COUPON, OF_MESHES
from stripwright.store.drawn import drawn_from_json
from stripwright.store.parts import digest_of, parts_from_json
from stripwright.store.values import (
    dimensions_from_json,
    margin_from_json,
    meshing_from_json,
    sweep_from_json,
    texts_from_json,
)
from stripwright.substrates.model import Fab
from stripwright.synth.coverage import highest_required, merged, required_frequencies
from stripwright.synth.specification import Specification

_SAME_PLACE = 0.2e-6
_WAY_OUT = "Give the NAME.json that build wrote."


class EditedDesignError(InputError):
    """The board in a design file is valid, but is not the one that the rest of the file describes."""

    def __init__(self, message: str, board: Board, spec: Specification, fab: Fab) -> None:
        super().__init__(message)
        self.board, self.spec, self.fab = board, spec, fab


def read_design(path: str | PathLike[str]) -> BuiltFilter:
    return with_outlook(design_in(Path(path)), ChipTolerance())


def design_in(path: Path) -> BuiltFilter:
    """Without its yield. A coupon whose response the file does not hold is solved now."""
    design = design_from_json(read_json(path, _WAY_OUT), path)
    return design if design.coupon else on_coupon(design)


def stored_settings(path: Path) -> ExportSettings:
    """Those that the design was written with."""
    given = read_json(path, _WAY_OUT).get("export", {})
    try:
        own = {key: given[key] for key in vars(ExportSettings()) if key in given}
        return ExportSettings(etch=round(given["etch_mm"] * 1e-3, 9) if "etch_mm" in given else None, **own)
    except (TypeError, InputError) as error:
        raise InputError(f"{path}: `export` was edited: {error}") from None


def design_from_json(content: Any, path: Path) -> BuiltFilter:
    check_kind(content, path)
    if is_of_bars(content):
        raise InputError(f"{path} {NO_BOARD}")
    try:
        is_drawn = content.get("topology") == DRAWN
        job = replace(
            job_from_mapping(content, path.parent, is_drawn), sources=(path,), is_of_drawing=is_drawn
        )
        board = board_from_json(content.get("board"))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    try:
        with threadpool_limits(1):
            return _drawn(content, job, board) if is_drawn else _rebuilt(content, job, board, path.parent)
    except StripwrightError as error:
        cause = str(error).rstrip(".")
    except (LookupError, TypeError, ValueError, ArithmeticError, AssertionError, AttributeError):
        cause = "its `choices` and `dimensions` make no filter"
    way_out = (
        f"'stripwright tune {path}' judges and corrects its board afresh."
        if is_drawn
        else f"'stripwright build {path}' designs it afresh, and --fix holds a dimension."
    )
    raise EditedDesignError(
        f"{path} was edited: {cause}. {way_out}",
        board,
        job.specification,
        job.fab,
    )


def is_of_bars(content: Any) -> bool:
    return isinstance(content, dict) and content.get("medium") == "bars"


def check_kind(content: Any, path: Path) -> None:
    if not isinstance(content, dict) or not {"format", "spec"} <= content.keys():
        raise InputError(f"{path} is not a design file. {_WAY_OUT}")
    version = content["format"]
    if isinstance(version, int) and version > FORMAT:
        raise InputError(
            f"{path} is of format {version}, and this version reads {FORMAT}. Upgrade Stripwright."
        )
    if version != FORMAT:
        raise InputError(f"{path}: `format` must be {FORMAT}. {_WAY_OUT}")


def stored_order(content: Mapping[str, Any]) -> int:
    order = content.get("order")
    if type(order) is not int or not 1 <= order <= MAX_ORDER:
        raise InputError(f"`order` is not a whole number from 1 to {MAX_ORDER}")
    return order


def _drawn(content: Mapping[str, Any], job: Job, stored: Board) -> BuiltFilter:
    """Nothing but its digest says that the response is this copper's."""
    if content.get("digest") != digest_of(content):
        raise InputError("its `board`, its `spec` or its response is not as it was written")
    drawn, values, placement = drawn_from_json(content, frame := drawn_frame(job))
    board = replace(stored, substrate=frame.laminate, placement=placement)
    return _judged(content, job, drawn, values, {}, board, sweep_from_json(content, len(board.ports)), True)


def _rebuilt(content: Mapping[str, Any], job: Job, stored: Board, folder: Path) -> BuiltFilter:
    order, tuning, spec = stored_order(content), content.get("tuning"), job.specification
    if tuning not in ("none", "circuit", "em") or job.substrate is None:
        raise InputError("`tuning` or the substrate is missing")
    options = job_from_mapping({**content["spec"], "options": content.get("choices", {})}, folder).options
    topology = topology_for(str(content.get("topology")), spec, job.options)
    at_order = replace(job, topology=topology.name, specification=replace(spec, order=order))
    layout = Layout(topology, replace(frame_of(at_order), spec=spec, options=options, order=order))
    dimensions = equivalent = dimensions_from_json(content, "dimensions")
    is_untouched, full_wave = content.get("digest") == digest_of(content), None
    if tuning == "em":
        equivalent, full_wave = (
            dimensions_from_json(content, "circuit_equivalent"),
            sweep_from_json(content, spec.ports),
        )
        if equivalent.keys() != dimensions.keys():
            raise InputError("`circuit_equivalent` and `dimensions` have different names")
        if not is_untouched:
            _check_coverage(full_wave, layout.frame)
    if is_untouched and not _places_as_stored(layout, dimensions, stored):
        layout, board = (
            _as_stored(layout, content, equivalent),
            replace(stored, substrate=layout.frame.laminate),
        )
    elif not _same_board(board := layout.board(dimensions), stored, spec.centre):
        raise InputError("its `board` is not the one that its `spec` and `dimensions` give")
    board = replace(board, clearance=stored.clearance)
    return _judged(content, job, layout, dimensions, equivalent, board, full_wave, is_untouched)


def _judged(
    content: Mapping[str, Any],
    job: Job,
    layout: Layout | Drawn,
    dimensions: Dimensions,
    equivalent: Dimensions,
    board: Board,
    full_wave: Sweep | None,
    is_untouched: bool,
) -> BuiltFilter:
    mounting, coupon = _coupon(content, is_untouched, len(board.ports))
    board = replace(board, mounting=mounting)
    full_wave = full_wave and _to_the_top(full_wave, board, layout.frame)
    circuit = wide_sweep(layout, dimensions) if isinstance(layout, Layout) else None
    wide, margin = circuit or full_wave, margin_from_json(content.get("margin"))
    assert wide
    verdict = judge(
        layout,
        dimensions,
        board,
        "em" if full_wave else "circuit",
        full_wave or wide,
        wide,
        margin,
        _fallback(content),
    )
    if is_untouched or not verdict.met:  # what the tuner found cannot be found again without tuning
        advice = texts_from_json(content.get("verdict"), "misses")
        verdict = replace(verdict, misses=tuple(dict.fromkeys((*verdict.misses, *advice))))
    meshings = _meshings(content, job.specification) if full_wave and is_untouched else ()
    design = BuiltFilter(
        job=job,
        layout=layout,
        dimensions=dimensions,
        board=board,
        verdict=replace(verdict, mesh_error=meshings[0].plan.error if meshings else None),
        circuit=circuit,
        full_wave=full_wave,
        equivalent=equivalent,
        tuning=content["tuning"],
        margin=margin,
        notes=texts_from_json(content, "notes"),
        meshings=meshings,
    )
    return judged_with(design, coupon) if coupon else design


def _meshings(content: Mapping[str, Any], spec: Specification) -> tuple[Meshing, ...]:
    if content.get("meshes_digest") != digest_of(content, OF_MESHES):
        return ()
    found = tuple(map(meshing_from_json, content["meshes"]))
    return found if found[-1].high >= highest_required(spec) / 1.001 else ()


def _coupon(
    content: Mapping[str, Any], is_untouched: bool, ports: int
) -> tuple[Mounting, SolvedCoupon | None]:
    if not is_untouched or content.get("coupon_digest") != digest_of(content, OF_COUPON):
        return Mounting(), None
    own = content["coupon"]
    solved = SolvedCoupon(sweep_from_json(own, ports), own["through_line"], own["layers"], own["refine"])
    return Mounting(round(own["lead_mm"] * 1e-3, 9), own["fenced"]), solved


def _to_the_top(sweep: Sweep, board: Board, frame: Frame) -> Sweep:
    """A release may judge a range further than the one that wrote the file did."""
    needed = required_frequencies(frame.spec, frame.order)
    beyond = needed[needed > sweep.frequencies[-1] * 1.001]
    if not beyond.size:
        return sweep
    beyond = merged(sweep.frequencies[-1:], beyond)
    return sweep.joined(Solved(solve(board, beyond, STOP_BAND_REFINE)).judged(frame.spec, beyond))


def _fallback(content: Mapping[str, Any]) -> str:
    verdict = content.get("verdict")
    reason = verdict.get("fallback") if isinstance(verdict, dict) else None
    return reason if isinstance(reason, str) else ""


def _places_as_stored(layout: Layout, dimensions: Dimensions, stored: Board) -> bool:
    try:
        return _same_board(layout.board(dimensions), stored, layout.frame.spec.centre)
    except (StripwrightError, LookupError):  # this version refuses that copper, or names it otherwise
        return False


def _as_stored(layout: Layout, content: Mapping[str, Any], equivalent: Dimensions) -> Layout:
    """With the parts where the version that wrote the file put them."""
    drawn = parts_from_json(content["parts"])
    modelled = parts_from_json(content.get("circuit_equivalent_parts", content["parts"]))
    topology = replace(layout.topology, place=lambda _, sizes: modelled if sizes == equivalent else drawn)
    return replace(layout, topology=topology)


def _check_coverage(sweep: Sweep, frame: Frame) -> None:
    needed, f = required_frequencies(frame.spec, frame.order), sweep.frequencies
    if f[0] > 1.001 * needed[0] or f[-1] < needed[-1] / 1.001:
        raise InputError("`full_wave` does not cover the specification")


def _same_board(ours: Board, theirs: Board, frequency: float) -> bool:
    def numbers(board: Board) -> list[complex]:
        stack = board.substrate.at(frequency).stack
        return [
            *(
                value
                for each in stack.layers
                for value in (each.er * 1e-3, each.height, each.loss_tangent * 1e-2, each.anisotropy * 1e-2)
            ),
            *(stack.copper, stack.plated, stack.closed, *(board.walls or ())),
            *(value for via in board.artwork.vias for value in (via.at, via.drill)),
            *(value for port in board.ports for value in (port.at, port.width)),
            *(value for chip in board.chips for value in (chip.at, np.log(chip.value or 1.0) * 1e-3)),
        ]

    first, second = (shapely.MultiPolygon(board.artwork.copper) for board in (ours, theirs))
    a, b = numbers(ours), numbers(theirs)
    return (
        len(a) == len(b)
        and np.allclose(a, b, rtol=0, atol=_SAME_PLACE)
        and first.buffer(_SAME_PLACE).covers(second)
        and second.buffer(_SAME_PLACE).covers(first)
    )
