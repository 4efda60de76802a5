"""What a design is tuned to: its limits first, then the usual margin, and last the shape of its response."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from stripwright.base.arrays import Floats
from stripwright.layout.topologies.contract import Frame
from stripwright.sim.circuit.layout import Layout
from stripwright.sim.judging.likeness import crossings
from stripwright.sim.judging.margin import OUTWARD, Margin
from stripwright.sim.judging.requirements import Requirement
from stripwright.sim.sweep import Sweep
from stripwright.sim.tolerance.batch import Batch
from stripwright.sim.tuning.cost import Cost, Demand, Priority
from stripwright.synth.attenuation import ideal_loss
from stripwright.synth.coverage import (
    band_scale,
    beside_rejections,
    highest_required,
    in_passband,
    judged_passbands,
    merged,
    near_frequencies,
    notch_frequencies,
    required_frequencies,
    tuning_range,
)
from stripwright.synth.limits import Limit, limits_of
from stripwright.synth.networks.network import Target
from stripwright.synth.prototype import ripple_edges
from stripwright.synth.specification import Rejection, Specification, loss_of

# Each rank outweighs all below it. Where not all can be had, the passband is kept, and the rest gives way.
_ASKED_OF_PASSBAND, _ASKED = Priority(30.0, 0.01, 100.0), Priority(10.0, 0.01, 100.0)
_MARGIN_OF_PASSBAND, _MARGIN = Priority(0.6, 0.07, 40.0), Priority(0.3, 0.1, 20.0)
_SHAPE, _SKIRT = Priority(0.2, 0.0, 20.0), Priority(0.03, 0.0, 10.0)  # 1 dB of skirt is worth 0.3 % of yield
_SHAPING = Priority(1.0, 0.3, 10.0, 3.0)  # all that makes a notch of it
_ZERO = replace(_SHAPING, weight=2.0)  # one that was asked for outweighs the margin
_BESIDE_BOARDS = 0.3
_LEAST_LOSS = Priority(2.0, 0.0, 40.0, 100.0)  # a tenth less loss is worth ten points of yield
# Beyond so many times the band, the circuit lacks the leakage, and puts resonances up to 12 % too high.
_HARMONICS, _BEYOND, _AMONG_HARMONICS = 2.4, 1.12, Priority(0.1, 0.7, 10.0)
_ON_SKIRTS = {3.0: Priority(3.0, 0.0, 60.0), 12.0: Priority(0.5, 0.0, 20.0)}  # by their mismatch, in dB
_SKIRT_LEVEL = 2.0  # S11/S21, which is 7 dB
_FLAT_LEVELS = (0.08, 0.3)  # of S11/S21, at which a band that has no ripple is held


@dataclass(frozen=True)
class Aim:
    """The solver sweeps `span` round the passband, and the rejections of `shaping` too."""

    spec: Specification
    order: int
    demands: Sequence[Demand]
    batch: Batch | None = None  # the boards within the tolerances, if the aim is their yield
    span: tuple[float, float] = (0.0, 0.0)
    shaping: tuple[Rejection, ...] = ()

    def cost(self, known: Sequence[Requirement], top: float = np.inf) -> Cost:
        """Up to `top`. Each rejection's worst frequency is looked at too: it may be a sharp resonance."""
        worst, batch = np.array([each.at for each in known if each.limit.is_stop]), self.batch
        wanted = [(cut_off, rank) for limit, rank in self.demands if (cut_off := limit.up_to(top))]
        of_boards = (
            filter(None, (limit.up_to(top) for limit in held(batch.spec, self.order))) if batch else ()
        )
        return Cost(wanted, merged(passing_frequencies(self.spec, self.order), worst), batch, [*of_boards])

    def frequencies(self, solvable: float) -> Floats:
        """Those that the solver judges. What is not asked for ends at `solvable`."""
        spec = self.spec
        channels = (np.linspace(*tuning_range(channel), 81) for channel in spec.channels)
        skirts = merged(np.linspace(*self.span, 161), *channels, notch_frequencies(spec, 1.03))
        held = replace(spec, reject=(*spec.reject, *self.shaping))
        f = merged(skirts, near_frequencies(held, self.order), beside_rejections(held))
        return f[f <= max(solvable, highest_required(held), skirts[-1])]


def _of_limits(frame: Frame, spec: Specification, aim: Specification, is_for_yield: bool) -> Iterator[Demand]:
    for asked, wider in zip(held(spec, frame.order), held(aim, frame.order), strict=True):
        is_first = asked.is_of_passband or asked.is_spread
        margin = _MARGIN_OF_PASSBAND if is_first else _MARGIN
        yield asked, _ASKED_OF_PASSBAND if is_first else _ASKED
        yield wider, replace(margin, weight=margin.weight * (_BESIDE_BOARDS if is_for_yield else 1))
        if frame.form.minimise == "loss" and asked.kind in ("ripple", "return_loss"):
            yield Limit("max_loss", "loss", "loss", 0.01, False, asked.bands, (asked.path,)), _LEAST_LOSS


def _guarded(spec: Specification) -> Specification:
    """Another solver, or a finer mesh, will differ a little; so each edge gets a guard of about that size."""
    return Margin(min(0.002, 0.03 * spec.fractional_bandwidth) or 0.004).widened(spec)


def drawn_demands(frame: Frame, spec: Specification, is_for_yield: bool) -> list[Demand]:
    """Of copper that has no ideal lines. Where no rejection holds its skirts, the lumped filter's do."""
    found = [*_of_limits(frame, spec, aim := _guarded(spec), is_for_yield)]
    if spec.filters == (spec,) and not spec.reject:
        found += _skirts(
            aim, lambda f: np.sqrt(10 ** (ideal_loss(aim, frame.order, f) / 10) - 1), aim.epsilon
        )
    return found


def likeness_demands(old: Sweep, spec: Specification) -> Iterator[Demand]:
    """Loss would hide a shift from the limits, so the skirts without loss are held where they were."""
    low, high = tuning_range(spec)
    for level, priority in _ON_SKIRTS.items():
        for (at, port), is_floor in product(crossings(old, level), (False, True)):
            if low < at < high:
                limit = Limit("reject", "skirt", "mismatch", level, is_floor, ((at, at),), channel=port)
                yield limit, priority


def demands(layout: Layout, spec: Specification, is_for_yield: bool, by_circuit: bool) -> list[Demand]:
    """`spec` is the layout's own, or a stricter one. For yield, the boards say what margin is needed."""
    frame, aim = layout.frame, Margin().widened(spec) if by_circuit else _guarded(spec)
    found = [*_of_limits(frame, spec, aim, is_for_yield)]
    for asked in held(spec, frame.order) if by_circuit and layout.topology.shaping and spec.filters else ():
        (low, high), harmonics = asked.bands[-1], _HARMONICS * spec.filters[asked.path[0] - 1].passband[-1]
        if asked.kind == "reject" and high > harmonics:
            found.append((replace(asked, bands=((max(low, harmonics), _BEYOND * high),)), _AMONG_HARMONICS))
    stops = (each for each in limits_of(replace(spec, reject=layout.shaping)) if each.kind == "reject")
    rank = _ZERO if spec.zeros not in ((), "auto") else _SKIRT if is_for_yield else _SHAPING
    found += [(each, rank) for each in stops if layout.shaping]
    if not layout.topology.shaping and not spec.channels:
        target = layout.topology.network(Margin().applied(spec), frame.order, frame.options).target
        found += [*_skirts(aim, target.characteristic, target.epsilon), *_flat_top(aim, target)]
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


def _skirts(
    aim: Specification, characteristic: Callable[[Floats], np.ndarray], epsilon: float
) -> Iterator[Demand]:
    """The easiest way to a good match is a band that is far too wide."""
    level, width = max(_SKIRT_LEVEL, 3 * epsilon), band_scale(aim)
    for edge, outward in zip(aim.passband, OUTWARD[aim.response], strict=True):
        f = edge * (1 + width * np.linspace(0, 0.5 if aim.response == "bandstop" else 1, 200)) ** outward
        sizes = np.abs(characteristic(f))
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
