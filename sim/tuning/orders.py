"""Raises a free order until real lines meet the limits, or until that is plainly of no use."""

import math
from collections.abc import Callable
from dataclasses import replace

from stripwright.base.errors import UnrealisableError
from stripwright.sim.judging.requirements import is_too_lossy
from stripwright.sim.tuning.candidate import Candidate, OrderLimit
from stripwright.synth.attenuation import ideal_loss
from stripwright.synth.coverage import judged_rejections

# With so many more of its topology's steps of order; None if no order may rise so far.
Higher = Callable[[Candidate, int], Candidate | None]
_FAR_MISSED, _PASSING = 10.0, 12.0  # dB


def risen(best: Candidate, higher: Higher, tries: int, patience: int = 2) -> Candidate:
    """One order more can gain nothing, where an even order gives up a pole to its terminations."""
    stalled, rate = 0, _ideal_rate(best)
    limit: OrderLimit = "gain"
    for _ in range(tries):
        lacking = best.lacks_rejection
        # A draft that is too large still rises, so that the size which is named would hold the right order.
        is_hopeless = best.is_hopeless and (best.solved or best.mismatch or best.overshoot == 1)
        if stalled == patience or is_hopeless or _passes_again(best) or not (best.mismatch or lacking):
            break
        if not best.mismatch and is_too_lossy(best.requirements):
            return replace(best, order_limit="loss")
        steps = stalled + (1 if best.mismatch else min(3, max(1, round(lacking / rate))))
        try:
            found = higher(best, steps)
        except UnrealisableError:
            stalled, limit = stalled + 1, "layout"
            continue
        if found is None:
            return replace(best, order_limit=limit if stalled else "patience")
        gained = lacking - found.lacks_rejection
        if is_too_lossy(found.requirements) and not found.mismatch and not is_too_lossy(best.requirements):
            return replace(best, order_limit="loss")
        if found.mismatch < best.mismatch / 2 or (
            found.mismatch <= best.mismatch and gained >= min(1, lacking) > 0
        ):
            if gained > 0 and not best.mismatch and best.layout.frame.spec.response == "bandpass":
                rate = min(rate, gained / steps)  # stray couplings flatten a skirt ever more
            best, stalled, limit = found, 0, "gain"
        else:
            stalled, limit = stalled + 1, "layout" if found.mismatch else "gain"
    return replace(best, order_limit=limit)


def _passes_again(best: Candidate) -> bool:
    """Whether a rejection is far missed in a spurious passband, which more resonators would only share."""
    spec = best.layout.frame.spec
    return (spec.response, best.mismatch, best.layout.topology.composition) == ("bandpass", 0, None) and any(
        each.limit.is_stop
        and each.margin < -_FAR_MISSED
        and each.at > max(1.6 * spec.centre, 1.2 * spec.passband[1])
        and abs(each.predicted) < _PASSING
        for each in best.requirements
    )


def _ideal_rate(own: Candidate) -> float:
    """The most dB that one order more adds to any rejection of the lumped filter. Lines add less."""
    spec = own.layout.frame.spec
    if not spec.reject or spec.has_notches or own.layout.topology.shaping:
        return math.inf
    ends = [end for each in judged_rejections(spec) for end in (each.start, each.stop) if end]
    return max(1.0, float((ideal_loss(spec, own.order + 1, ends) - ideal_loss(spec, own.order, ends)).max()))
