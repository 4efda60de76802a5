"""The loss that another finish, or solder mask over the lines, would save."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from stripwright.base.errors import UnrealisableError
from stripwright.sim.tolerance.variant import Variant
from stripwright.substrates.finishes import FINISHES
from stripwright.substrates.model import Fab, Substrate
from stripwright.substrates.stack_keys import TYPICAL_MASK
from stripwright.synth.coverage import mid_band

_MATTERS = 0.15  # dB at mid-band
_LEAST_LOSS_FIRST = ("immersion-silver", "osp", "immersion-tin", "hasl", "enig")  # of those that are sold


def best_finish(laminate: Substrate, fab: Fab) -> str:
    return next((name for name in _LEAST_LOSS_FIRST if name in fab.finishes_on(laminate)), laminate.finish)


def savings(variant: Variant, fab: Fab) -> Iterator[str]:
    """By the circuit model, each at the middle of the band as that surface moves it."""
    laminate = variant.laminate
    if not laminate.stack.plated or not variant.spec.filters:
        return
    best = best_finish(laminate, fab)
    others = [(f"a finish of {FINISHES[best].title}", f"finish: {best}", replace(laminate, finish=best))]
    if all(layer.is_air for layer in laminate.above):
        others.append(("solder mask over the lines", "mask: typical", replace(laminate, mask=TYPICAL_MASK)))
    try:
        own = _heat(variant)
        found = [
            (words, key, own - _heat(variant.on(other))) for words, key, other in others if other != laminate
        ]
    except UnrealisableError:
        return
    for words, key, saved in found:
        if saved >= _MATTERS:
            yield f"With {words} it would lose about {saved:.2f} dB less: give the substrate `{key}`."


def _heat(variant: Variant) -> float:
    """The loss less the mismatch, in the worst channel."""
    middles = np.array([mid_band(own) for own in variant.expected.filters])
    power = np.abs(variant.circuit(middles)[:, :, 0]) ** 2
    return max(
        10 * math.log10(max(1 - row[0], 1e-30) / max(row[port], 1e-30)) for port, row in enumerate(power, 1)
    )
