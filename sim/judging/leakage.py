"""What goes round a filter on an open board, and what would stop it."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from stripwright.base.arrays import Floats
from stripwright.layout.board.model import Board
from stripwright.sim.judging.box import box_for
from stripwright.sim.judging.requirements import Requirement
from stripwright.sim.sweep import Sweep
from stripwright.synth.coverage import highest_required
from stripwright.synth.limits import limits_of
from stripwright.synth.specification import Specification

_SPARE_DB = 0.5  # for the change in the leak itself, once the filter is tuned again
_SLIGHT_DB = 1.0  # few would build a box for so little
_STOPPED = 0.3  # in |S|


def lacking(found: tuple[Requirement, ...]) -> float:
    """The most decibels by which a rejection falls short on the coupon alone."""
    return max((-each.coupon.margin for each in found if each.leaks and each.coupon), default=0.0)


def leak_advice(found: tuple[Requirement, ...], board: Board, spec: Specification) -> Iterator[str]:
    if leaks := [(each.name, each.coupon.predicted) for each in found if each.leaks and each.coupon]:
        depths = " and ".join(f"the {name} is {db:.1f} dB" for name, db in leaks)
        short = lacking(found)
        less = f"ask for {math.ceil(10 * short) / 10:g} dB less, or else " * (short < _SLIGHT_DB)
        yield (
            f"from launch to launch {depths}, since the open board leaks round the filter; "
            f"{less}this depth needs a box: {box_for(board, highest_required(spec))}"
        )


def against_leaks(spec: Specification, found: tuple[Requirement, ...]) -> Specification | None:
    """With rejections so deep that each would hold beside its leak. None if a leak alone is too much."""
    asked = []
    for each in (stops := [each for each in found if each.limit.is_stop]):
        left = _size(each.asked)
        if each.leaks and each.coupon:
            left = (left - _size(each.coupon.predicted) + _size(each.predicted)) * _size(_SPARE_DB)
        if left <= 0:
            return None
        asked.append(round(-20 * math.log10(left), 6))
    depths = iter(asked)
    deeper = spec.each(
        lambda own: replace(own, reject=tuple(replace(each, by=next(depths)) for each in own.reject))
    )
    isolation = max((next(depths) for each in stops if each.kind == "isolation"), default=None)
    required = (replace(each, most=-next(depths)) if each.is_stop else each for each in spec.require)
    return replace(deeper, isolation=isolation, require=tuple(required))


def leak_round(own: Sweep, coupon: Sweep, spec: Specification) -> Floats:
    """By how much each |S| is greater on the coupon, where it is stopped and the verdict counts that."""
    size = np.abs(own.s)
    theirs = np.apply_along_axis(
        lambda s: np.interp(own.frequencies, coupon.frequencies, s), 0, np.abs(coupon.s)
    )
    is_counted = np.zeros(size.shape[1:], bool)
    for entry in (entry for limit in limits_of(spec) if limit.is_stop for entry in limit.entries):
        is_counted[entry] = True
    return np.where(is_counted & (size < _STOPPED), np.maximum(theirs - size, 0), 0)


def _size(db: float) -> float:
    return 10 ** (-db / 20)
