"""Tunes against the full-wave solver in a handful of sweeps, by space mapping (Bandler and others, 1994).

After each sweep the circuit model is fitted to it, which shows how far out each dimension is. The circuit
with those offsets, plus whatever the fit left over, is then tuned as if it were the solver.
"""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from stripwright.base.arrays import Complexes
from stripwright.base.errors import UnrealisableError
from stripwright.base.printing import share
from stripwright.layout.board.model import Board
from stripwright.layout.topologies.contract import MAX_ORDER, Dimensions
from stripwright.sim.fullwave.limits import CONFIRMING_REFINE, STOP_BAND_REFINE, highest_frequency
from stripwright.sim.fullwave.solve import FullWave, affordable_refine
from stripwright.sim.judging.margin import THIN_SLACK, Margin
from stripwright.sim.judging.requirements import requirements
from stripwright.sim.judging.solved import Solved, near_and_far
from stripwright.sim.sweep import Sweep, characteristic
from stripwright.sim.tuning.candidate import Candidate
from stripwright.sim.tuning.extraction import best_shift
from stripwright.sim.tuning.mask import Mask
from stripwright.sim.tuning.polish import Polisher
from stripwright.sim.tuning.search import at_margin, retuned_at, rounded
from stripwright.sim.tuning.stand_in import StandIn
from stripwright.sim.tuning.sweeps import Effort
from stripwright.synth.coverage import (
    beside_rejections,
    highest_required,
    in_passband,
    judged_rejections,
    merged,
    near_frequencies,
    notch_frequencies,
    skirt_range,
    tuning_range,
)
from stripwright.synth.networks.network import Target
from stripwright.synth.specification import Specification

_ROUGH_REFINE, _COARSE_REFINE = 0.55, 1.0  # for slopes alone, and for the first steps
_COARSEST, _COARSE_CELLS = 0.75, 1600  # for the first steps on a large board that is tuned to a mask
_COARSE_FAR, _AMPLE_DB = 0.8, 6.0
_HARMONICS = 1.3  # times the upper edge, from where a rejection is far
_COARSE_SWEEPS, _FINE_SWEEPS, _POLISHING_SWEEPS = 4, 2, 20
_SETTLED = 0.1  # a step so small, as `StandIn.change` measures it, needs no further coarse sweep
_NEARLY = 1.7  # times the S11/S21 allowed
_WORSE = 1.5  # times the least S11/S21 so far: such a step is taken back
_STUCK, _PATIENCE = 0.8, 4  # polishing ends when so many sweeps leave this share of the shortfall
_ORDERS_RAISED = 2
_ROUGH_REACH = 1.015  # the most by which the rough mesh moves a band
_ROUGH_SHIFTS = np.geomspace(1 / _ROUGH_REACH, _ROUGH_REACH, 601)
_SAFE_DB = 3.0  # a far rejection with so much to spare is not swept again at each small step
_ORDER_WORTH = 4.0  # dB of rejection, for which a higher order is quicker than small steps
_NOTABLE_DB = 1.0
_TOO_LOSSY = "tuning was stopped early, since no small change of a dimension can mend so great a loss"
_HANGS_ON_THE_MESH = (
    "a band that lay {} away would miss a requirement, the mesh can be that far out, and the "
    "board is too large for a finer one; ask for a slightly wider band"
)


@dataclass(frozen=True)
class Mapped:
    candidate: Candidate
    sweep: Sweep
    equivalent: dict[str, float]
    doubts: tuple[str, ...]  # the solver's own
    solved: Solved


def tune_full_wave(candidate: Candidate, effort: Effort) -> tuple["SpaceMapping", Mapped]:
    """From the circuit's best. A free order rises if the full-wave rejection falls short."""
    mapping = SpaceMapping(candidate, effort)
    best = mapping.run()
    step = candidate.plan.layout.topology.order_step
    for order in range(candidate.order + step, min(candidate.order + _ORDERS_RAISED, MAX_ORDER) + 1, step):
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


def mapped_range(spec: Specification, target: Target) -> tuple[float, float]:
    """The target's notches, and its own passbands, may reach further than the specification's."""
    low, high = tuning_range(spec)
    needed = [*target.notches, *(edge for band in target.passbands for edge in band if edge)]
    return min(low, min(needed) / 1.06), max(high, 1.06 * max(needed))


class SpaceMapping:
    """Of one layout. `start` is tuned by the circuit model."""

    def __init__(self, start: Candidate, effort: Effort) -> None:
        self.effort, self.layout, self.stand_in = effort, start.plan.layout, StandIn(start.plan)
        self.spec = self.layout.frame.spec
        self.solvable = highest_frequency(self.layout.frame.substrate) / 1.02  # safely under that limit
        # Another solver, or a finer mesh, will differ a little; so each edge gets a guard of about that size.
        guard = min(0.002, 0.03 * self.spec.fractional_bandwidth) or 0.004
        self._aim_at(
            start, replace(start.margin, guard=start.margin.guard + guard * (start.margin.slack == 1))
        )
        self.is_diverging = False  # the circuit is too unlike this board for mapping to work
        self.refine, self.coarse = CONFIRMING_REFINE, 0.0
        effort.start_afresh()

    def run(self, has_margin_to_give: bool = False) -> Mapped:
        """With margin to give, a missed rejection is left for a narrower band to mend."""
        return self._confirmed(self._mapped(self.start.dimensions), has_margin_to_give)

    def at_margin(self, margin: Margin) -> Mapped | None:
        """After `run`, from what that has learnt. None if the layout cannot take this margin."""
        if not self._moved_to(margin):
            return None
        dimensions = self._retuned()
        return self._confirmed(dimensions, False) if self.layout.fits(dimensions) else None

    def _aim_at(self, start: Candidate, margin: Margin) -> None:
        self.start, self.margin = start, margin
        self.widened = margin.widened(self.spec)
        even = np.linspace(*mapped_range(self.widened, start.plan.network(self.spec).target), 161)
        own = (np.linspace(*tuning_range(channel), 81) for channel in self.widened.channels)
        self.skirts = merged(even, *own, notch_frequencies(self.spec, 1.03))
        held = replace(self.spec, reject=(*self.spec.reject, *self.layout.wished))
        self.judged = merged(self.skirts, near_frequencies(held, start.order), beside_rejections(held))
        limit = max(self.solvable, highest_required(held), self.skirts[-1])
        self.judged = self.judged[self.judged <= limit]
        self.near, self.far = near_and_far(self.judged, max(self.skirts[-1], skirt_range(self.spec)[1]))

    def _moved_to(self, margin: Margin) -> bool:
        try:
            with threadpool_limits(1):
                start = retuned_at(self.start, margin)
        except UnrealisableError:
            return False
        if not start.shortfall[0]:
            self._aim_at(start, margin)
        return not start.shortfall[0]

    def _fit(self, dimensions: Dimensions, result: Solved) -> None:
        f = result.near.frequencies
        with threadpool_limits(1):
            self.stand_in.fit(dimensions, result, self.skirts[(self.skirts >= f[0]) & (self.skirts <= f[-1])])

    def _retuned(self) -> dict[str, float]:
        with threadpool_limits(1):
            return self.stand_in.retuned(self.start.dimensions, self.margin.applied(self.spec))

    def _stepped(self, dimensions: Dimensions, result: Solved) -> dict[str, float]:
        """One step of space mapping, from a sweep of these dimensions."""
        self._fit(dimensions, result)
        margin = self.stand_in.with_room_for_radiation(self.margin)
        # A smaller ripple alone is a small step, which retuning takes by itself.
        if (margin.guard, margin.shift) == (self.margin.guard, self.margin.shift):
            self.margin = margin
        else:
            self._moved_to(margin)
        return self._retuned()

    def _mapped(self, dimensions: dict[str, float]) -> dict[str, float]:
        """Space mapping on the coarse mesh. A step that makes the passband much worse is taken back."""
        before, least = dimensions, math.inf
        for _ in range(_COARSE_SWEEPS):
            result = self._coarse(self.layout.board(dimensions))
            passing = self.skirts[in_passband(self.widened, self.skirts)]
            worst = float(np.abs(characteristic(result.near.reactive.at(passing, lossless=True))).max())
            if worst > _WORSE * max(least, self.spec.epsilon):
                self.is_diverging = True
                return before
            before, least = dimensions, worst
            dimensions = self._stepped(dimensions, result)
            # A mask leaves many dimensions free to drift, so there a passband that is nearly met is enough.
            is_near_enough = self.layout.topology.mask and worst < _NEARLY * self.spec.epsilon
            if is_near_enough or self.stand_in.change(before, dimensions) < _SETTLED:
                break
        return dimensions

    def _coarse(self, board: Board) -> Solved:
        """Tuning to a mask needs the far rejections too, unless the circuit has them with much to spare."""
        if not self.layout.topology.mask:
            return Solved(self.effort.solved(board, self.skirts, _COARSE_REFINE))
        top = _HARMONICS * self.spec.passband[-1]
        is_close = any(each.margin < _AMPLE_DB and each.at > top for each in self.start.requirements)
        far = (
            self.effort.solved(board, self.far, _COARSE_FAR, is_far=True)
            if is_close and self.far.size
            else None
        )
        near = self.near if is_close or self.spec.response != "bandpass" else self.near[self.near < top]
        self.coarse = self.coarse or affordable_refine(board, near, _COARSE_REFINE, _COARSEST, _COARSE_CELLS)
        return Solved(self.effort.solved(board, near, self.coarse), far)

    def _confirmed(self, dimensions: dict[str, float], has_margin_to_give: bool) -> Mapped:
        """A verdict that hangs on the mesh's own error is settled on a finer mesh, or else doubted."""
        best = self._settled(dimensions, has_margin_to_give)
        doubts: tuple[str, ...] = (_TOO_LOSSY,) * best.candidate.is_hopelessly_lossy
        if best.candidate.is_met and self.refine == CONFIRMING_REFINE and self._hangs_on_the_mesh(best):
            try:
                self.refine = self.effort.finer_refine(best.solved.near)
                best = self._settled(best.candidate.dimensions, has_margin_to_give)
            except UnrealisableError:
                self.refine = CONFIRMING_REFINE
                doubts = (_HANGS_ON_THE_MESH.format(share(best.solved.near.plan.error or 0.0, 2)),)
        self._fit(best.candidate.dimensions, best.solved)
        return Mapped(
            best.candidate,
            best.sweep,
            self.stand_in.equivalent,
            (*best.solved.warnings, *doubts),
            best.solved,
        )

    def _hangs_on_the_mesh(self, judged: "_Judged") -> bool:
        ends = [end for each in judged_rejections(self.spec) for end in (each.start, each.stop) if end]
        worst = [each.at for each in judged.candidate.requirements]
        f = merged(
            self.judged[in_passband(self.spec, self.judged)][::2],
            np.array([*(edge for own in self.spec.filters for edge in own.passband), *ends, *worst]),
        )
        error = judged.solved.near.plan.error or 0.0
        moved = (replace(judged.solved.sampled(f / (1 + by)), frequencies=f) for by in (error, -error))
        found = (each for sweep in moved for each in requirements(self.spec, sweep))
        return any(each.margin < -_NOTABLE_DB for each in found if each.at <= self.near[-1])

    def _settled(self, dimensions: dict[str, float], has_margin_to_give: bool) -> "_Judged":
        """On the fine mesh: further mapping while that helps the passband, and then small steps."""
        best = first = self._judged(dimensions)
        far = [each for each in best.candidate.requirements if each.at > self.near[-1]]
        stale = best.solved.far if all(each.margin > _SAFE_DB for each in far) else None
        if self.layout.topology.mask and self._may_rise and best.candidate.lacks_rejection > _ORDER_WORTH:
            return best
        for _ in range(_FINE_SWEEPS):
            is_missed = (
                not best.candidate.is_met if self.layout.topology.mask else best.candidate.shortfall[0]
            )
            if (
                not is_missed
                or self.effort.is_spent
                or self.is_diverging
                or best.candidate.is_hopelessly_lossy
            ):
                break
            found = self._judged(self._stepped(best.candidate.dimensions, best.solved), far=stale)
            best, is_helping = min(best, found, key=_shortfall), _shortfall(found) < _shortfall(best) / 2
            if not is_helping:
                break
        if best.candidate.can_be_polished and (best.candidate.shortfall[0] or not has_margin_to_give):
            best = self._polished(best, stale)
        if stale and best is not first:  # a verdict is of the copper as written, at every frequency
            best = self._judged(
                best.candidate.dimensions, near=best.solved.near, margin=best.candidate.margin
            )
        return best

    @property
    def _may_rise(self) -> bool:
        is_free = not self.spec.order and not self.layout.topology.composition
        return is_free and self.effort.work < self.effort.allowed / 2

    def _polished(self, best: "_Judged", stale: FullWave | None) -> "_Judged":
        self._fit(best.candidate.dimensions, best.solved)
        polisher = Polisher(best.candidate, self.margin, self.stand_in.reading)
        thin = replace(self.margin, slack=THIN_SLACK) if self.margin.slack <= 1 else self.margin
        last, history = best, [_shortfall(best)]

        rough = _Rough(self, polisher.mask)
        is_near = any(not each.met and each.at <= self.near[-1] for each in best.candidate.requirements)
        for attempt in range(_POLISHING_SWEEPS):
            # Where ripple and rejection pull against each other, a higher order is the quicker way.
            may_rise = attempt > 2 and not self.spec.order and best.candidate.lacks_rejection
            is_stuck = attempt >= _PATIENCE and history[-1] > max(_STUCK * history[-1 - _PATIENCE], 0.2)
            if not best.candidate.can_be_polished or self.effort.is_spent or may_rise or is_stuck:
                break
            with threadpool_limits(1):
                polisher.tell(last.candidate.dimensions, last.solved.sampled(polisher.mask.frequencies))
                proposed = polisher.propose(partial(rough.readings, best) if is_near else None)
            if proposed is None:
                break
            last = self._judged(rounded(proposed), far=stale, margin=thin)
            best = min(best, last, key=_shortfall)
            history.append(_shortfall(best))
        return best

    def _judged(
        self,
        dimensions: dict[str, float],
        near: FullWave | None = None,
        far: FullWave | None = None,
        margin: Margin | None = None,
    ) -> "_Judged":
        """Makes whichever sweep is not given."""
        board = self.layout.board(dimensions)
        if self.far.size and not far:
            far = self.effort.solved(board, self.far, STOP_BAND_REFINE, is_far=True)
        solved = Solved(near or self.effort.judging(board, self.near, self.refine), far)
        sweep = solved.judged(self.spec, self.judged)
        found = requirements(self.spec, sweep)
        candidate = replace(
            self.start, margin=margin or self.margin, dimensions=dimensions, requirements=found, astray=False
        )
        return _Judged(candidate, sweep, solved)


@dataclass(frozen=True)
class _Judged:
    candidate: Candidate
    sweep: Sweep
    solved: Solved


class _Rough:
    """A very coarse mesh, on which a slope is cheap. Its band is first laid over the true one."""

    def __init__(self, mapping: SpaceMapping, mask: Mask) -> None:
        self.mapping, self.mask, self.shift = mapping, mask, 0.0

    def readings(self, like: _Judged, dimensions: Dimensions) -> Complexes:
        """The first call must be for the dimensions of `like`. Far rejections keep the circuit's slopes."""
        mapping, mask = self.mapping, self.mask
        band = np.array([mapping.near[0] / _ROUGH_REACH, mapping.near[-1] * _ROUGH_REACH])
        band[1] = min(band[1], max(mapping.near[-1], mapping.solvable))
        result = mapping.effort.solved(mapping.layout.board(dimensions), band, _ROUGH_REFINE)
        if not self.shift:
            even = np.linspace(band[0], band[1], 600)
            self.shift = best_shift(
                even,
                characteristic(result.at(even, True)),
                mapping.skirts,
                characteristic(like.solved.sampled(mapping.skirts).lossless),
                _ROUGH_SHIFTS,
            )
        f = np.clip(mask.frequencies / self.shift, *band)
        near = mask.at <= mapping.near[-1]
        own = mask.read(Sweep(mask.frequencies, result.at(f), result.at(f, lossless=True)))
        return np.where(near, own, mapping.stand_in.reading(mask)(dimensions))


def _shortfall(judged: _Judged) -> float:
    return sum(judged.candidate.shortfall)
