"""Tunes against the full-wave solver in a handful of sweeps, by space mapping (Bandler and others, 1994).

After each sweep the circuit model is fitted to it, which shows how far out each dimension is. The circuit
with those offsets, plus whatever the fit left over, is then tuned as if it were the solver.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from threadpoolctl import threadpool_limits

from stripwright.base.arrays import Complexes, Floats
from stripwright.base.errors import UnrealisableError
from stripwright.layout.topologies.contract import MAX_ORDER, Dimensions
from stripwright.sim.fullwave.limits import CONFIRMING_REFINE, highest_frequency
from stripwright.sim.fullwave.solve import FullWave
from stripwright.sim.judging.margin import THIN_SLACK, Margin
from stripwright.sim.judging.requirements import requirements
from stripwright.sim.sweep import Sweep, characteristic, with_leaks_resolved
from stripwright.sim.tuning.candidate import Candidate
from stripwright.sim.tuning.extraction import extract, frequency_shift, scaled
from stripwright.sim.tuning.polish import Polisher
from stripwright.sim.tuning.search import at_margin, rounded, tune_to
from stripwright.sim.tuning.sweeps import STOP_BAND_REFINE, Effort, Solved, near_and_far
from stripwright.sim.tuning.tuner import Model, held_in_stock
from stripwright.synth.coverage import (
    beside_rejections,
    in_passband,
    merged,
    near_frequencies,
    skirt_range,
    tuning_range,
)
from stripwright.synth.specification import Specification

_COARSE_SWEEPS, _POLISHING_SWEEPS = 3, 36
_ORDERS_RAISED = 2
_LARGEST_STEP = 0.25  # of a gap's logarithm; a retuning that needs more has lost the response's shape
_SAFE_DB = 3.0  # a far rejection with so much to spare is not swept again at each small step


@dataclass(frozen=True)
class Mapped:
    candidate: Candidate
    sweep: Sweep
    equivalent: dict[str, float]
    doubts: tuple[str, ...]  # the solver's own


def tune_full_wave(candidate: Candidate, effort: Effort) -> tuple["SpaceMapping", Mapped]:
    """From the circuit's best. A free order rises if the full-wave rejection falls short."""
    mapping = SpaceMapping(candidate, effort)
    best = mapping.run()
    for order in range(candidate.order + 1, min(candidate.order + _ORDERS_RAISED, MAX_ORDER) + 1):
        if mapping.spec.order or not best.candidate.lacks_rejection or effort.work > effort.allowed / 2:
            break
        effort.say(f"the rejection falls short; trying order {order}")
        try:
            with threadpool_limits(1):
                start = at_margin(candidate, replace(candidate.margin, slack=1.0), order)
            higher = (larger := SpaceMapping(start, effort)).run()
        except UnrealisableError:
            break
        if sum(higher.candidate.shortfall) >= sum(best.candidate.shortfall):
            break
        mapping, best = larger, higher
    return mapping, best


class SpaceMapping:
    """`start` is tuned by the circuit model. An `earlier` mapping of its layout lends it its offsets."""

    def __init__(self, start: Candidate, effort: Effort, earlier: "SpaceMapping | None" = None) -> None:
        self.start, self.effort = start, effort
        self.plan, self.layout = start.plan, start.plan.layout
        self.spec = self.layout.frame.spec
        # Another solver, or a finer mesh, will differ a little; so each edge gets a guard of about that size.
        guard = min(0.002, 0.03 * self.spec.fractional_bandwidth) or 0.004
        has_usual_slack = start.margin.slack == 1 and not earlier
        self.margin = replace(start.margin, guard=start.margin.guard + guard * has_usual_slack)
        self.widened = replace(
            self.spec, passband=replace(start.margin, slack=0.0).applied(self.spec).passband
        )
        self.target = self.plan.network(self.spec).target
        self.skirts = np.linspace(*self._tuning_range(), 161)
        self.judged = merged(self.skirts, near_frequencies(self.spec, start.order))
        beside = beside_rejections(self.spec)
        self.judged = merged(
            self.judged, beside[beside < highest_frequency(self.layout.frame.substrate) / 1.02]
        )
        self.near, self.far = near_and_far(self.judged, max(self.skirts[-1], skirt_range(self.spec)[1]))
        self.offsets: dict[str, float] = earlier.offsets if earlier else {}  # circuit over real dimension
        self.last: tuple[Mapped, Solved] | None = None
        if not earlier:
            effort.start_afresh()

    def run(self, has_margin_to_give: bool = False) -> Mapped:
        """With margin to give, a missed rejection is left for a narrower band to mend."""
        return self._confirmed(self._mapped(self.start.dimensions), has_margin_to_give)

    def at_margin(self, margin: Margin) -> Mapped | None:
        """After `run`, from what that has learnt. None if the layout cannot take this margin."""
        assert self.last
        (before, solved), start = self.last, self.start
        try:
            with threadpool_limits(1):
                start = at_margin(start, margin, start.order)
        except UnrealisableError:
            return None
        if start.shortfall[0]:
            return None
        if start.plan is not self.plan:
            return SpaceMapping(start, self.effort).run()
        moved = SpaceMapping(start, self.effort, self)
        return moved._confirmed(
            moved._retuned(before.candidate.dimensions, solved.near, before.equivalent), False
        )

    def _confirmed(self, dimensions: dict[str, float], has_margin_to_give: bool) -> Mapped:
        solved = self._solved(dimensions)
        best = self._judged(dimensions, solved, self.margin.slack)
        if best.candidate.can_be_polished and (best.candidate.shortfall[0] or not has_margin_to_give):
            best, solved = self._polished(best, solved)
        self.last = replace(best, equivalent=self._fit(best.candidate.dimensions, solved.near)), solved
        return self.last[0]

    def _mapped(self, dimensions: dict[str, float]) -> dict[str, float]:
        """Space mapping on the coarse mesh. A step that makes the passband much worse is taken back."""
        before, least = dimensions, math.inf
        for _ in range(_COARSE_SWEEPS):
            result = self.effort.solved(self.layout.board(dimensions), self.skirts, 1.0)
            if self._worst(result) > 1.5 * max(least, self.spec.epsilon):
                return before
            before, least = dimensions, self._worst(result)
            dimensions = self._retuned(dimensions, result, self._fit(dimensions, result))
            if self._change(before, dimensions) < 0.1:
                break
        return dimensions

    def _polished(self, best: Mapped, solved: Solved) -> tuple[Mapped, Solved]:
        dimensions, kept, first = best.candidate.dimensions, solved, solved
        far = [each for each in best.candidate.requirements if each.at > self.near[-1]]
        stale = solved.far if all(each.margin > _SAFE_DB for each in far) else None
        self._fit(dimensions, solved.near)
        polisher = Polisher(self.plan, self.margin, dimensions, self.offsets)
        for attempt in range(_POLISHING_SWEEPS):
            # Where ripple and rejection pull against each other, a higher order is the quicker way.
            may_rise = attempt > 4 and not self.spec.order and best.candidate.lacks_rejection
            if not best.candidate.can_be_polished or self.effort.is_spent or may_rise:
                break
            with threadpool_limits(1):
                polisher.tell(dimensions, solved.sampled(polisher.frequencies))
                proposed = polisher.propose(probe=True)
            if proposed is None:
                break
            dimensions = rounded(proposed)
            solved = self._solved(dimensions, far=stale)
            found = self._judged(
                dimensions, solved, THIN_SLACK if self.margin.slack <= 1 else self.margin.slack
            )
            if sum(found.candidate.shortfall) < sum(best.candidate.shortfall):
                best, kept = found, solved
        if stale and kept is not first:  # a verdict is of the copper as written, at every frequency
            kept = self._solved(best.candidate.dimensions, near=kept.near)
            best = self._judged(best.candidate.dimensions, kept, best.candidate.margin.slack)
        return best, kept

    def _solved(
        self, dimensions: Dimensions, near: FullWave | None = None, far: FullWave | None = None
    ) -> Solved:
        """Sweeps whichever is not given."""
        board = self.layout.board(dimensions)
        if self.far.size and not far:
            far = self.effort.solved(board, self.far, STOP_BAND_REFINE, is_far=True)
        return Solved(near or self.effort.solved(board, self.near, CONFIRMING_REFINE), far)

    def _judged(self, dimensions: dict[str, float], solved: Solved, slack: float) -> Mapped:
        sweep = with_leaks_resolved(self.spec, solved.sampled(self.judged), solved.sampled)
        margin = replace(self.margin, slack=slack)
        found = requirements(self.spec, sweep)
        candidate = Candidate(self.plan, margin, dimensions, found, order_limit=self.start.order_limit)
        return Mapped(candidate, sweep, dimensions, solved.warnings)

    def _tuning_range(self) -> tuple[float, float]:
        """The target's notches, and its own passbands, may reach further than the specification's."""
        low, high = tuning_range(self.widened)
        needed = [*self.target.notches, *(edge for band in self.target.passbands for edge in band if edge)]
        return min(low, min(needed) / 1.06), max(high, 1.06 * max(needed))

    def _worst(self, result: FullWave) -> float:
        passing = result.frequencies[in_passband(self.widened, result.frequencies)]
        return float(np.abs(characteristic(result.at(passing, lossless=True))).max())

    def _fit(self, dimensions: Dimensions, result: FullWave) -> dict[str, float]:
        f, degree = self.skirts, self.target.degree
        fine = characteristic(result.at(f, lossless=True))
        start = {name: value * self.offsets.get(name, 1.0) for name, value in dimensions.items()}
        passing = f[np.abs(fine) < max(3.0, 2 * np.abs(fine).min())]
        chosen = passing[np.linspace(0, len(passing) - 1, min(len(passing), 6 * degree + 6)).astype(int)]
        chosen = merged(chosen, np.linspace(chosen[0], chosen[-1], 2 * degree))
        with threadpool_limits(1):
            if not self.offsets:
                start = scaled(self.plan, start, frequency_shift(self.plan, dimensions, f, fine))
            fitted = extract(
                self.plan, self.target, start, chosen, characteristic(result.at(chosen, lossless=True))
            )
        self.offsets = {name: fitted[name] / value for name, value in dimensions.items()}
        return fitted

    def _retuned(self, dimensions: Dimensions, result: FullWave, equivalent: Dimensions) -> dict[str, float]:
        aim = self._aim(result)
        # With these dimensions the offset circuit gives the response that it was first tuned to.
        moved = dict(self.start.dimensions)
        for name, knob in held_in_stock(self.plan.knobs).items():
            if knob.tuned:
                moved[name] = min(max(moved[name] / self.offsets[name], knob.low), knob.high)
        # What the fit left over belongs to the band where it lay, and counts once that is in place.
        for known in (None, result) if self._change(dimensions, moved, "length") < 0.25 else (None,):
            with threadpool_limits(1):
                tuned = tune_to(self.plan, aim, self._surrogate(known, equivalent), moved, near=True)
            if tuned.miss < 0.5 and self._change(moved, tuned.dimensions, "gap") < _LARGEST_STEP:
                moved = tuned.dimensions
        return rounded(moved)

    def _surrogate(self, result: FullWave | None, equivalent: Dimensions) -> Model:
        def model(frequencies: Floats) -> Callable[[Dimensions], Complexes]:
            circuit, left_over = self.layout.characteristic(frequencies), np.zeros(len(frequencies), complex)
            if result:
                swept = (frequencies >= result.frequencies[0]) & (frequencies <= result.frequencies[-1])
                fine = characteristic(result.at(frequencies[swept], lossless=True))
                left_over[swept] = fine - circuit(equivalent)[swept]
            return lambda real: (
                circuit({name: value * self.offsets[name] for name, value in real.items()}) + left_over
            )

        return model

    def _aim(self, result: FullWave) -> Specification:
        """Radiation adds a part to S11/S21 that no dimension removes, so the rest gets less ripple."""
        aim = self.margin.applied(self.spec)
        if aim.ripple is None or not self.layout.is_symmetric(self.start.dimensions):
            return aim
        k = characteristic(result.lossless)
        inside = in_passband(self.spec, result.frequencies) & (np.abs(k) < 2 * aim.epsilon)
        radiated = float(np.abs(k.real[inside]).max(initial=0.0))
        return replace(aim, ripple=10 * math.log10(1 + max(aim.epsilon**2 - radiated**2, aim.epsilon**2 / 4)))

    def _change(self, before: Dimensions, after: Dimensions, kind: str = "") -> float:
        """The largest step: lengths in bandwidths, and the rest in parts of themselves."""
        band = min(0.3, self.spec.fractional_bandwidth or 0.3)
        steps = (
            abs(math.log(after[name] / before[name])) / (band if knob.kind == "length" else 1.0)
            for name, knob in self.plan.knobs.items()
            if kind in ("", knob.kind)
        )
        return max(steps, default=0.0)
