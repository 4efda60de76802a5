"""Tunes against the full-wave solver in a handful of sweeps, by space mapping (Bandler and others, 1994).

After each sweep the circuit model is fitted to it, which shows how far out each dimension is. The circuit
with those offsets, plus whatever the fit left over, is then tuned as if it were the solver.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from stripwright.base.arrays import Complexes, Floats
from stripwright.base.errors import UnrealisableError
from stripwright.layout.topologies.contract import MAX_ORDER, Dimensions
from stripwright.sim.fullwave.limits import CONFIRMING_REFINE
from stripwright.sim.fullwave.solve import FullWave, solve
from stripwright.sim.judging.margin import THIN_SLACK
from stripwright.sim.judging.requirements import requirements
from stripwright.sim.sweep import Sweep, characteristic, with_leaks_resolved
from stripwright.sim.tuning.candidate import Candidate
from stripwright.sim.tuning.extraction import extract, frequency_shift, scaled
from stripwright.sim.tuning.polish import Polisher
from stripwright.sim.tuning.search import rounded, search, tune_to
from stripwright.sim.tuning.tuner import Model, held_in_stock
from stripwright.synth.coverage import in_passband, merged, near_frequencies, skirt_range
from stripwright.synth.specification import Specification

_COARSE_SWEEPS, _POLISHING_SWEEPS = 3, 36
_ORDERS_RAISED = 2
_LARGEST_STEP = 0.25  # of a gap's logarithm; a retuning that needs more has lost the response's shape
# Work is counted, not timed, so that the result is the same on any machine. A unit is about a second.
_WORK_ALLOWED, _UNKNOWNS_A_UNIT = 36.0, 2400


@dataclass(frozen=True)
class Mapped:
    candidate: Candidate
    sweep: Sweep
    equivalent: dict[str, float]
    doubts: tuple[str, ...]  # the solver's own
    sweeps: int = 0


@dataclass
class _Effort:
    say: Callable[[str], None]
    sweeps: int = 0
    work: float = 0.0


def tune_full_wave(candidate: Candidate, say: Callable[[str], None]) -> Mapped:
    """From the circuit's best. A free order rises if the full-wave rejection falls short."""
    effort, layout = _Effort(say), candidate.plan.layout
    best = _Mapping(candidate, effort).run()
    for order in range(candidate.order + 1, min(candidate.order + _ORDERS_RAISED, MAX_ORDER) + 1):
        if layout.frame.spec.order or not best.candidate.lacks_rejection or effort.work > _WORK_ALLOWED / 2:
            break
        say(f"the rejection falls short; trying order {order}")
        frame = replace(layout.frame, order=order, spec=replace(layout.frame.spec, order=order))
        try:
            with threadpool_limits(1):
                start = search(layout.topology, frame, replace(candidate.margin, slack=1.0))
            higher = _Mapping(start, effort).run()
        except UnrealisableError:
            break
        if sum(higher.candidate.shortfall) >= sum(best.candidate.shortfall):
            break
        best = higher
    return replace(best, sweeps=effort.sweeps)


def _sampled(result: FullWave, frequencies: Floats) -> Sweep:
    return Sweep(frequencies, result.at(frequencies), result.at(frequencies, lossless=True))


class _Mapping:
    def __init__(self, start: Candidate, effort: _Effort) -> None:
        self.start, self.effort = start, effort
        self.plan, self.layout = start.plan, start.plan.layout
        self.spec = self.layout.frame.spec
        # Another solver, or a finer mesh, will differ a little; so each edge gets a guard of about that size.
        guard = min(0.002, 0.03 * self.spec.fractional_bandwidth) or 0.004
        self.margin = replace(start.margin, guard=start.margin.guard + guard * (start.margin.slack == 1))
        self.target = self.plan.network(self.spec).target
        self.skirts = np.linspace(*self._tuning_range(), 161)
        self.judged = merged(self.skirts, near_frequencies(self.spec, start.order))
        self.offsets: dict[str, float] = {}  # circuit dimension over real dimension
        self.last: FullWave | None = None

    def run(self) -> Mapped:
        dimensions = self._mapped(self.start.dimensions)
        result = self._sweep(dimensions, self.judged, CONFIRMING_REFINE)
        best = self._judged(dimensions, result, self.margin.slack)
        if best.candidate.can_be_polished:
            best, result = self._polished(best, result)
        return replace(best, equivalent=self._fit(best.candidate.dimensions, result))

    def _mapped(self, dimensions: dict[str, float]) -> dict[str, float]:
        """Space mapping on the coarse mesh. A step that makes the passband much worse is taken back."""
        before, least = dimensions, math.inf
        for _ in range(_COARSE_SWEEPS):
            result = self._sweep(dimensions, self.skirts, 1.0)
            if self._worst(result) > 1.5 * max(least, self.spec.epsilon):
                return before
            before, least = dimensions, self._worst(result)
            dimensions = self._retuned(dimensions, result, self._fit(dimensions, result))
            if self._change(before, dimensions) < 0.1:
                break
        return dimensions

    def _polished(self, best: Mapped, result: FullWave) -> tuple[Mapped, FullWave]:
        dimensions, kept = best.candidate.dimensions, result
        self._fit(dimensions, result)
        polisher = Polisher(self.plan, self.margin, dimensions, self.offsets)
        for attempt in range(_POLISHING_SWEEPS):
            # Where ripple and rejection pull against each other, a higher order is the quicker way.
            may_rise = attempt > 4 and not self.spec.order and best.candidate.lacks_rejection
            if not best.candidate.can_be_polished or self.effort.work > _WORK_ALLOWED or may_rise:
                break
            with threadpool_limits(1):
                polisher.tell(dimensions, _sampled(result, polisher.frequencies))
                proposed = polisher.propose(probe=True)
            if proposed is None:
                break
            dimensions = rounded(proposed)
            result = self._sweep(dimensions, self.judged, CONFIRMING_REFINE)
            found = self._judged(dimensions, result, THIN_SLACK)
            if sum(found.candidate.shortfall) < sum(best.candidate.shortfall):
                best, kept = found, result
        return best, kept

    def _judged(self, dimensions: dict[str, float], result: FullWave, slack: float) -> Mapped:
        sweep = with_leaks_resolved(self.spec, _sampled(result, self.judged), partial(_sampled, result))
        margin = replace(self.margin, slack=slack)
        found = requirements(self.spec, sweep)
        candidate = Candidate(self.plan, margin, dimensions, found, order_limit=self.start.order_limit)
        return Mapped(candidate, sweep, dimensions, tuple(result.warnings))

    def _tuning_range(self) -> tuple[float, float]:
        """With room for a first sweep that is some per cent out."""
        low, high = skirt_range(self.spec)
        guarded = self.margin.applied(self.spec).passband
        needed = [
            *guarded,
            *self.target.notches,
            *(edge for band in self.target.passbands for edge in band if edge),
        ]
        if self.spec.response == "lowpass":
            high = 1.45 * self.spec.centre
        return min(low, min(needed) / 1.06), max(high, 1.06 * max(needed))

    def _sweep(self, dimensions: Dimensions, frequencies: Floats, refine: float) -> FullWave:
        like = self.last.plan if self.last else None
        self.last = solve(self.layout.board(dimensions), frequencies, refine, like=like)
        self.effort.sweeps += 1
        self.effort.work += 0.2 + (self.last.unknowns / _UNKNOWNS_A_UNIT) ** 2
        self.effort.say(
            f"full-wave sweep {self.effort.sweeps}: {self.last.unknowns} unknowns, "
            f"ripple {10 * math.log10(1 + self._worst(self.last) ** 2):.3g} dB"
        )
        return self.last

    def _worst(self, result: FullWave) -> float:
        passing = result.frequencies[in_passband(self.spec, result.frequencies)]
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
