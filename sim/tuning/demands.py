"""What a design is tuned to: its limits first, then the usual margin, and last the shape of its response."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from stripwright.base.arrays import Floats
from stripwright.sim.circuit.layout import Layout
from stripwright.sim.judging.margin import OUTWARD, Margin
from stripwright.sim.tuning.cost import Demand, Priority
from stripwright.synth.coverage import band_scale, in_passband, judged_passbands, required_frequencies
from stripwright.synth.limits import Limit, limits_of
from stripwright.synth.networks.network import Target
from stripwright.synth.prototype import ripple_edges
from stripwright.synth.specification import Specification, loss_of

# Each rank outweighs all below it. Where not all can be had, the passband is kept, and the rest gives way.
_ASKED_OF_PASSBAND, _ASKED = Priority(30.0, 0.01, 100.0), Priority(10.0, 0.01, 100.0)
_MARGIN_OF_PASSBAND, _MARGIN = Priority(0.6, 0.07, 40.0), Priority(0.3, 0.1, 20.0)
_SHAPE, _SKIRT = Priority(0.2, 0.0, 20.0), Priority(0.03, 0.0, 10.0)  # 1 dB of skirt is worth 0.3 % of yield
_SHAPING = Priority(1.0, 0.3, 10.0, 3.0)  # a zero that was asked for, or all that makes a notch of it
_BESIDE_BOARDS = 0.3
_LEAST_LOSS = Priority(2.0, 0.0, 40.0, 100.0)  # a tenth less loss is worth ten points of yield
# Beyond so many times the band, the circuit lacks the leakage, and puts resonances up to 12 % too high.
_HARMONICS, _BEYOND, _AMONG_HARMONICS = 2.4, 1.12, Priority(0.1, 0.7, 10.0)
_SKIRT_LEVEL = 2.0  # S11/S21, which is 7 dB
_FLAT_LEVELS = (0.08, 0.3)  # of S11/S21, at which a band that has no ripple is held


def demands(layout: Layout, spec: Specification, is_for_yield: bool, by_circuit: bool) -> list[Demand]:
    """`spec` is the layout's own, or a stricter one. For yield, the boards say what margin is needed."""
    frame, found = layout.frame, []
    # Another solver, or a finer mesh, will differ a little; so each edge gets a guard of about that size.
    aim = Margin(0.0 if by_circuit else min(0.002, 0.03 * spec.fractional_bandwidth) or 0.004).widened(spec)
    for asked, wider in zip(held(spec, frame.order), held(aim, frame.order), strict=True):
        is_first = asked.is_match or asked.is_spread
        margin = _MARGIN_OF_PASSBAND if is_first else _MARGIN
        found.append((asked, _ASKED_OF_PASSBAND if is_first else _ASKED))
        found.append((wider, replace(margin, weight=margin.weight * (_BESIDE_BOARDS if is_for_yield else 1))))
        (low, high), harmonics = asked.bands[-1], _HARMONICS * spec.filters[asked.path[0] - 1].passband[-1]
        if by_circuit and layout.topology.shaping and asked.kind == "reject" and high > harmonics:
            found.append((replace(asked, bands=((max(low, harmonics), _BEYOND * high),)), _AMONG_HARMONICS))
        if frame.form.minimise == "loss" and asked.kind in ("ripple", "return_loss"):
            found.append(
                (Limit("max_loss", "loss", "loss", 0.01, False, asked.bands, (asked.path,)), _LEAST_LOSS)
            )
    stops = (each for each in limits_of(replace(spec, reject=layout.shaping)) if each.kind == "reject")
    found += [
        (each, _SKIRT if is_for_yield and spec.zeros in ((), "auto") else _SHAPING)
        for each in stops
        if layout.shaping
    ]
    if not layout.topology.shaping:
        target = layout.topology.network(Margin().applied(spec), frame.order, frame.options).target
        found += [*_skirts(aim, target), *_flat_top(aim, target)]
        if not is_for_yield and all(limit.kind != "ripple" for limit, _ in found):
            # Loss would hide a passband that has lost its shape from the return loss.
            shaped = held(replace(aim, ripple=aim.edge_loss, return_loss=None), frame.order)
            found += [(limit, _MARGIN_OF_PASSBAND) for limit in shaped if limit.kind == "ripple"]
    return found


def held(spec: Specification, order: int) -> list[Limit]:
    """The limits that tuning can mend. Skirts that fall from an edge at 3 dB are left out of their bands."""
    found = []
    for limit in (each for each in limits_of(spec) if each.kind != "mid_band_loss"):
        if limit.skirts:
            inner = dict(zip(limit.skirts, ripple_edges(spec.filters[limit.path[0] - 1], order), strict=True))
            bands = tuple((inner.get(low, low), inner.get(high, high)) for low, high in limit.bands)
            limit = replace(limit, bands=bands)
        found.append(limit)
    return found


def passing_frequencies(spec: Specification, order: int) -> Floats:
    f = required_frequencies(aim := Margin().widened(spec), order, per_ripple=7)
    return f[in_passband(aim, f)]


def _skirts(aim: Specification, target: Target) -> Iterator[Demand]:
    """The easiest way to a good match is a band that is far too wide."""
    level, width = max(_SKIRT_LEVEL, 3 * target.epsilon), band_scale(aim)
    for edge, outward in zip(aim.passband, OUTWARD[aim.response], strict=True):
        f = edge * (1 + width * np.linspace(0, 0.5 if aim.response == "bandstop" else 1, 200)) ** outward
        sizes = np.abs(target.characteristic(f))
        k = int(np.argmax(sizes >= min(level, sizes.max())))
        yield Limit("reject", "skirt", "loss", loss_of(sizes[k]), True, ((f[k], f[k]),)), _SKIRT


def _flat_top(aim: Specification, target: Target) -> Iterator[Demand]:
    """The limits alone would let a maximally flat band ripple by its whole 3 dB."""
    for level in (each for each in _FLAT_LEVELS if each < target.epsilon and not target.equal_ripple):
        bands = []
        for low, high in judged_passbands(aim):
            f = np.linspace(low, high, 200)
            flat = f[np.abs(target.characteristic(np.maximum(f, high / 200))) < level]
            bands += [(flat[0], flat[-1])] if flat.size else []
        if bands:
            yield Limit("ripple", "flat top", "mismatch", loss_of(1.5 * level), False, tuple(bands)), _SHAPE
