"""The circuit model, corrected by what full-wave sweeps of one layout have shown, so that it can be tuned in
the solver's place.

Each dimension has an offset: the circuit gives the solver's response when its dimensions are the real ones
times those. The circuit cannot radiate, so it is fitted to the board as it would be without radiation.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from stripwright.base.arrays import Complexes, Floats
from stripwright.layout.topologies.contract import Dimensions
from stripwright.sim.fullwave.solve import FullWave
from stripwright.sim.judging.margin import SLACK_FACTOR, Margin
from stripwright.sim.judging.solved import Solved
from stripwright.sim.sweep import characteristic
from stripwright.sim.tuning.extraction import extract, extract_whole, frequency_shift, scaled
from stripwright.sim.tuning.mask import Mask, Reading
from stripwright.sim.tuning.plans import Plan
from stripwright.sim.tuning.search import rounded, tune_to
from stripwright.sim.tuning.to_mask import mask_of, to_mask
from stripwright.sim.tuning.tuner import Model, held_in_stock
from stripwright.synth.coverage import judged_passbands, merged
from stripwright.synth.specification import Specification

_LARGEST_STEP = 0.25  # of a gap's logarithm; a retuning that needs more has lost the response's shape
_IN_PLACE = 0.25  # bandwidths: so near, what the fit left over belongs to the right frequencies
# Shares of the S11/S21 that is allowed: for ripple and radiation together, and for radiation alone.
_BOTH_USE, _RADIATION_USES = 0.93, 0.7
_NEARLY_TUNED = 3.0  # times the S11/S21 allowed; a band that is further out says little about radiation
_DEEP = 10.0  # S11/S21
_MASK_REACH = 0.8  # of each variable, in one step
_SPARE = 1.2  # a corner moves out by this many times the width that radiation has spoilt
_MOST_WIDENING = 0.15  # of the bandwidth, at each edge and in one step


@dataclass
class StandIn:
    plan: Plan
    offsets: dict[str, float] = field(default_factory=dict)  # circuit dimension over real dimension
    equivalent: dict[str, float] = field(default_factory=dict)  # the circuit's, for the last sweep
    _last: tuple[Dimensions, Solved] | None = None

    def reading(self, mask: Mask) -> Reading:
        """As a function of the real dimensions, without what the fit left over."""
        circuit = mask.of_circuit(self.plan.layout)
        return lambda real: circuit(self._offset(real))

    def fit(self, dimensions: Dimensions, solved: Solved, skirts: Floats) -> None:
        """To a sweep of these dimensions. `skirts` are even steps over the passband and its skirts."""
        result = solved.near
        if self._last and self._last[1].near is result:
            return
        target = self.plan.network(self.plan.layout.frame.spec).target
        fine, start = _reactive(result, skirts), self._offset(dimensions)
        if not self.offsets:
            start = scaled(self.plan, start, frequency_shift(self.plan, dimensions, skirts, fine))
        if self.plan.layout.topology.mask and not self._has_resonators:
            self.equivalent = extract_whole(
                self.plan, target, start, solved.sampled(self._telling(solved, skirts))
            )
        else:
            passing = skirts[np.abs(fine) < max(3.0, 2 * np.abs(fine).min())]
            chosen = _some(passing, 6 * target.degree + 6)
            chosen = merged(chosen, np.linspace(chosen[0], chosen[-1], 2 * target.degree))
            self.equivalent = extract(self.plan, target, start, chosen, _reactive(result, chosen))
        self.offsets = {name: self.equivalent[name] / value for name, value in dimensions.items()}
        self._last = dimensions, solved

    def _telling(self, solved: Solved, skirts: Floats) -> Floats:
        """Where a mask's dimensions show: over its passbands, its skirts and its rejections."""
        mask = mask_of(self.plan, self.plan.layout.frame.spec)
        count = len(self.plan.layout.frame.spec.filters)
        f = merged(
            _some(mask.passing, 30 * count), _some(skirts, 30 * count), _some(mask.at[~mask.is_passing], 16)
        )
        return f[(f >= solved.near.frequencies[0]) & (f <= (solved.far or solved.near).frequencies[-1])]

    def retuned(self, tuned: Dimensions, aim: Specification) -> dict[str, float]:
        """The real dimensions for `aim`. `tuned` are those at which the plain circuit gives that."""
        assert self._last
        moved = dict(tuned)
        for name, knob in held_in_stock(self.plan.knobs).items():
            if knob.tuned:
                moved[name] = min(max(moved[name] / self.offsets[name], knob.low), knob.high)
        if self.plan.layout.topology.mask and not self._has_resonators:
            return rounded(self._to_mask(moved, aim))
        is_in_place = self.change(self._last[0], moved, "length") < _IN_PLACE
        if self.plan.layout.topology.mask:
            return rounded(self._to_mask(moved, aim) if is_in_place and self._is_nearly_tuned(aim) else moved)
        for with_left_over in (False, True) if is_in_place else (False,):
            found = tune_to(self.plan, aim, self._model(with_left_over), moved, near=True)
            if found.miss < 0.5 and self.change(moved, found.dimensions, "gap") < _LARGEST_STEP:
                moved = found.dimensions
        return rounded(moved)

    @cached_property
    def _has_resonators(self) -> bool:
        return bool(self.plan.network(self.plan.layout.frame.spec).couplings)

    def _is_nearly_tuned(self, aim: Specification) -> bool:
        assert self._last
        inner = np.linspace(aim.passband[0], aim.passband[1], 24)[2:-2]
        return bool(np.abs(_reactive(self._last[1].near, inner)).max() < 2 * _NEARLY_TUNED * aim.epsilon)

    def _to_mask(self, moved: Dimensions, aim: Specification) -> dict[str, float]:
        """From the last dimensions or from `moved`, whichever looks better."""
        assert self._last
        (last, solved), mask = self._last, mask_of(self.plan, aim)
        circuit = self.reading(mask)
        is_swept = mask.at < 1.01 * (solved.far or solved.near).frequencies[-1]
        left_over = (mask.read(solved.sampled(mask.frequencies)) - circuit(last)) * is_swept
        start = min(last, moved, key=lambda at: np.sum(mask.excess(circuit(at) + left_over).clip(0) ** 2))
        return to_mask(
            self.plan, mask, lambda at: circuit(at) + left_over, start, _MASK_REACH, is_near=True
        ).dimensions

    def with_room_for_radiation(self, margin: Margin) -> Margin:
        """Radiation adds a part to S11/S21 that no dimension removes, most of all in a band's corners. So the
        corners are moved out of the band that was asked for, and the ripple gets what is left.
        """
        assert self._last
        result, spec = self._last[1].near, self.plan.layout.frame.spec
        bands, aim = judged_passbands(spec), margin.applied(spec)
        f = merged(*(np.linspace(max(low, result.frequencies[0]), high, 60) for low, high in bands))
        reactive = _reactive(result, f)
        added = np.abs(characteristic(result.at(f, lossless=True)) - reactive) / spec.epsilon
        tuned = np.abs(reactive) < _NEARLY_TUNED * spec.epsilon
        if self.plan.layout.topology.mask or aim.ripple is None or spec.edges_at_3db or not tuned.any():
            return margin
        if spec.response == "bandpass" and tuned.all() and (usable := f[added < _RADIATION_USES]).size:
            width = spec.passband[1] - spec.passband[0]
            below, above = (
                np.minimum([usable[0] - f[0], f[-1] - usable[-1]], _MOST_WIDENING * width) / spec.centre
            )
            guard, shift = (
                margin.guard + _SPARE * (below + above) / 2,
                margin.shift + _SPARE * (above - below) / 2,
            )
            margin = replace(margin, guard=round(float(guard), 5), shift=round(float(shift), 5))
        ripple = math.sqrt(_BOTH_USE**2 - min(_RADIATION_USES, added[tuned].max()) ** 2)
        slack = round(math.log(ripple) / math.log(SLACK_FACTOR), 1)
        return replace(margin, slack=slack) if slack > max(1.0, margin.slack) else margin

    def change(self, before: Dimensions, after: Dimensions, kind: str = "") -> float:
        """The largest step: lengths in bandwidths, and the rest in parts of themselves."""
        band = min(0.3, *(own.fractional_bandwidth or 0.3 for own in self.plan.layout.frame.spec.filters))
        steps = (
            abs(math.log(after[name] / before[name])) / (band if knob.kind == "length" else 1.0)
            for name, knob in self.plan.knobs.items()
            if kind in ("", knob.kind)
        )
        return max(steps, default=0.0)

    def _offset(self, real: Dimensions) -> dict[str, float]:
        return {name: value * self.offsets.get(name, 1.0) for name, value in real.items()}

    def _model(self, with_left_over: bool) -> Model:
        """Without radiation, so that its ripples can be made equal."""
        assert self._last
        result, layout = self._last[1].near, self.plan.layout

        def model(frequencies: Floats) -> Callable[[Dimensions], Complexes]:
            circuit = layout.characteristic(frequencies)
            left_over, leaked = np.zeros((2, len(frequencies)), complex)
            swept = (frequencies >= result.frequencies[0]) & (frequencies <= result.frequencies[-1])
            if with_left_over and swept.any():
                fine, own = _reactive(result, frequencies[swept]), circuit(self.equivalent)[swept]
                # Near a transmission zero it is S21/S11 that is smooth.
                is_deep = np.abs(fine) > _DEEP
                left_over[swept], leaked[swept] = (fine - own) * ~is_deep, (1 / fine - 1 / own) * is_deep

            def corrected(real: Dimensions) -> Complexes:
                found = circuit(self._offset(real))
                return found / (1 + leaked * found) + left_over

            return corrected

        return model


def _some(frequencies: Floats, most: int) -> Floats:
    return frequencies[np.linspace(0, len(frequencies) - 1, min(len(frequencies), most)).astype(int)]


def _reactive(result: FullWave, frequencies: Floats) -> Complexes:
    return characteristic(result.reactive.at(frequencies, lossless=True))
