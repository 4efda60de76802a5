"""A better start for a long row of coupled resonators, from tuning shorter ones.

A first cut is wrong in the same ways at any order: the taps detune the end resonators, and the stray
couplings widen the band. A short filter finds those errors quickly and surely.
"""

import re
from dataclasses import replace

from stripwright.base.errors import StripwrightError
from stripwright.sim.tuning.first_cuts import FirstCut, first_cuts
from stripwright.sim.tuning.ideal_fit import fitted
from stripwright.sim.tuning.variables import starting_at
from stripwright.synth.specification import Specification

_SHORT_ORDERS = (5, 9)


def corrected_start(cut: FirstCut, aim: Specification) -> dict[str, float]:
    """The first cut, corrected as the shorter filters' were. It may lie under a fabrication limit."""
    frame = cut.layout.frame
    orders = [order for order in _SHORT_ORDERS if order + 2 <= frame.order]
    if not orders or cut.layout.topology.has_zeros or not cut.network(aim).couplings:
        return cut.dimensions
    # Equal ripple pins every dimension, which a flat band does not.
    aim = replace(
        aim, approximation="chebyshev", ripple=min(aim.edge_loss, 0.1), return_loss=None, edges_at_3db=False
    )
    ratios: dict[str, float] = {}
    for order in orders:
        try:
            short = next(first_cuts(cut.layout.but(order=order, fixed={}), aim))
            knobs = starting_at(short.without_process_limits().knobs, _corrected(short, ratios))
            tuned = fitted(knobs, short.layout.characteristic, short.network(aim).target, symmetric=True)
        except StripwrightError:
            break
        if tuned.miss > 0.1:
            break
        ratios = {name: tuned.dimensions[name] / start for name, start in short.dimensions.items()}
    return _corrected(cut, ratios)


def _corrected(cut: FirstCut, ratios: dict[str, float]) -> dict[str, float]:
    """Dimensions that the shorter filter lacks follow its innermost."""
    innermost = {re.sub(r"\d+$", "", name): ratio for name, ratio in ratios.items()}
    return {
        name: knob.start * (ratios.get(name) or innermost.get(re.sub(r"\d+$", "", name), 1.0))
        if knob.tuned and not knob.stock
        else knob.start
        for name, knob in cut.knobs.items()
    }
