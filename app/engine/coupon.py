"""A design's coupon, which is what gets ordered and measured, solved from launch to launch."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from stripwright.base.constants import C0
from stripwright.base.errors import StripwrightError
from stripwright.base.printing import mm
from stripwright.engine.design import BuiltFilter, SolvedCoupon
from stripwright.layout.board.model import Board, Mounting
from stripwright.layout.export.settings import ExportSettings
from stripwright.layout.mounting.coupon import lay_out_coupon
from stripwright.layout.readers.pcb.of_coupon import coupon_board
from stripwright.sim.fullwave.currents import Currents
from stripwright.sim.fullwave.limits import CONFIRMING_REFINE
from stripwright.sim.fullwave.solve import affordable_refine, solve
from stripwright.sim.judging.leakage import lacking, leak_advice
from stripwright.sim.judging.requirements import with_coupon
from stripwright.sim.judging.solved import solved_against
from stripwright.sim.sweep import Sweep
from stripwright.synth.coverage import judged_passbands, mid_band, other_ranges, skirt_range

_CELLS, _COARSEST = 6000, 0.85  # a coupon with more cells gets a coarser mesh than the filter's
_WIDE, _FEWER_CELLS = 0.25, 1000  # a band so wide, with no rejection beside it, hardly feels the mesh
_SKIRT = 1.25  # times the upper edge. A coupon is many wavelengths large, so each further step costs much.
_FOR_PICTURES = 0.8
# A launch's radiation reaches the filter in a phase that turns with their distance, and fades as that grows.
_LEADS, _LONGEST_LEAD = (1 / 8, 1 / 3, 2 / 3), 25e-3  # free-space wavelengths, and metres
_DEFAULT = ExportSettings()


def board_of(design: BuiltFilter, settings: ExportSettings) -> Board:
    return coupon_board(
        lay_out_coupon(design.board, design.fab, design.name, settings.through_line, settings.layers)
    )


def on_coupon(
    design: BuiltFilter, settings: ExportSettings = _DEFAULT, refine: float = CONFIRMING_REFINE
) -> BuiltFilter:
    """Judged on the coupon that these settings give. A filter between walls has its ports in those."""
    old, shape = design.coupon, (settings.through_line, settings.layers)
    if not design.full_wave or design.board.walls or (old and (old.through_line, old.layers) == shape):
        return design
    spec, refine = design.spec, old.refine if old else refine
    coupon = lay_out_coupon(design.board, design.fab, design.name, *shape)  # which refuses unfit settings
    try:
        board = coupon_board(coupon)
        low, high = skirt_range(spec)
        high = min(high, _SKIRT * max(top for _, top in judged_passbands(spec)))
        is_wide = spec.response != "any" and all(
            not 0 < own.fractional_bandwidth < _WIDE for own in spec.filters
        )
        cells = _FEWER_CELLS if is_wide and all(start > high for start, _ in other_ranges(spec)) else _CELLS
        refine = affordable_refine(board, np.array([low, high]), refine, min(refine, _COARSEST), cells)
        _, sweep = solved_against(board, spec, design.order, refine, 1.0, design.mesh_offset, high)
    except StripwrightError as error:
        return _unsolved(judged_with(design, None), error.cause)
    sweep = _at_the_load(sweep, design.sweep) if spec.response == "match" else sweep
    return judged_with(design, SolvedCoupon(sweep, *shape, refine))


def _at_the_load(coupon: Sweep, own: Sweep) -> Sweep:
    """With port 2 moved back to where the load belongs, as an analyser's port extension does."""
    f, phases = coupon.frequencies, [np.unwrap(np.angle(each.s[:, 1, 0])) for each in (own, coupon)]
    lag = np.interp(f, own.frequencies, phases[0]) - phases[1]
    lag -= 2 * np.pi * np.round(np.polyfit(f, lag, 1)[1] / (2 * np.pi))
    turns = np.exp(0.5j * np.outer(f * (lag @ f) / (f @ f), [0, 1]))  # the two leads are alike
    return Sweep(f, *(s * turns[:, None] * turns[..., None] for s in (coupon.s, coupon.lossless)))


def judged_with(design: BuiltFilter, coupon: SolvedCoupon | None) -> BuiltFilter:
    """In place of any coupon that it had."""
    verdict, (stale_misses, stale_warnings) = design.verdict, _said(design)
    found = with_coupon(verdict.requirements, design.spec, coupon.sweep if coupon else None)
    design = replace(design, coupon=coupon, verdict=replace(verdict, requirements=found))
    misses, warnings = (
        tuple(dict.fromkeys([*(text for text in own if text not in stale), *fresh]))
        for own, stale, fresh in zip(
            (verdict.misses, verdict.warnings), (stale_misses, stale_warnings), _said(design), strict=True
        )
    )
    return replace(design, verdict=replace(design.verdict, misses=misses, warnings=warnings))


def mounted(design: BuiltFilter, refine: float, say: Callable[[str], None]) -> BuiltFilter:
    """On the plain coupon. If that leaks, on the shortest fenced one that does not, or else the tightest."""
    say("solving the coupon")
    best = plain = on_coupon(design, refine=refine)
    leaking = [each.coupon.at for each in plain.verdict.requirements if each.leaks and each.coupon]
    leads = (
        dict.fromkeys(round(min(share * C0 / max(leaking), _LONGEST_LEAD), 3) for share in _LEADS)
        if leaking
        else ()
    )
    for lead in leads:
        say(f"fencing the coupon, with feeds {mm(lead)} longer")
        board = replace(design.board, mounting=Mounting(lead, is_fenced=True))
        fenced = on_coupon(replace(design, board=board), refine=refine)
        if fenced.coupon and lacking(fenced.verdict.requirements) < lacking(best.verdict.requirements):
            best = fenced
        if not lacking(best.verdict.requirements):
            break
    return best


def currents_of(design: BuiltFilter, settings: ExportSettings) -> tuple[Board, dict[str, Currents]]:
    """On the coupon if that was solved, and else on the filter. They are by their captions."""
    spec, board = design.spec, board_of(design, settings) if design.coupon else design.board
    where = {
        f"At mid-band{f' of channel {k}' * bool(spec.channels)}.": mid_band(own)
        for k, own in enumerate(spec.filters or (spec,), 1)
    }
    if stops := [
        each for each in design.verdict.coupon or design.verdict.requirements if each.kind == "reject"
    ]:
        where["At the rejection that has least to spare."] = min(stops, key=lambda each: each.margin).at
    refine = min(_FOR_PICTURES, design.coupon.refine if design.coupon else 1.0)
    return board, {words: solve(board, np.array([f]), refine).currents(f) for words, f in where.items()}


def _said(design: BuiltFilter) -> tuple[list[str], list[str]]:
    """The misses and the warnings that come from its coupon."""
    return [*leak_advice(design.verdict.requirements, design.board, design.spec)], [*_spoilt(design)]


def _spoilt(design: BuiltFilter) -> Iterator[str]:
    """The launches are not the filter's, so in the passband they bring only a warning."""
    for each in design.verdict.requirements:
        if each.met and each.coupon and not each.coupon.met:
            yield (
                f"from launch to launch the coupon's {each.name} is {each.coupon.predicted:.3g} {each.unit}, "
                f"where {each.asked:.4g} {each.unit} is asked of the "
                f"{'filter' if design.spec.filters else 'design'}"
            )


def _unsolved(design: BuiltFilter, why: str) -> BuiltFilter:
    verdict = design.verdict
    if any(each.limit.is_stop for each in verdict.requirements):
        miss = (
            f"the rejection is not confirmed from launch to launch, since the coupon cannot be solved: {why}"
        )
        return replace(design, verdict=replace(verdict, misses=(*verdict.misses, miss)))
    return replace(
        design, verdict=replace(verdict, warnings=(*verdict.warnings, f"the coupon cannot be solved: {why}"))
    )
