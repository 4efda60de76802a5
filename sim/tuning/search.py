"""Finds the order and the layout that meet a specification in the circuit model."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from stripwright.base.errors import UnrealisableError
from stripwright.layout.topologies.contract import MAX_ORDER, Dimensions
from stripwright.layout.topologies.options import Stage
from stripwright.layout.topologies.stages import Member, members
from stripwright.sim.circuit.layout import Layout
from stripwright.sim.judging.margin import Margin
from stripwright.sim.tuning.by_circuit import judged, tuned
from stripwright.sim.tuning.candidate import Candidate
from stripwright.sim.tuning.first_cuts import TOO_LARGE, FirstCut, first_cuts
from stripwright.sim.tuning.orders import risen
from stripwright.sim.tuning.short_rows import corrected_start
from stripwright.sim.tuning.variables import starting_at
from stripwright.synth.coverage import judged_rejections, mid_band
from stripwright.synth.specification import Specification

_LONG = 7  # from this order a first cut is a fair guide, and a failure takes seconds
_LAYOUTS_TRIED, _WAYS_TRIED, _ORDERS_TRIED = 4, 2, 5
_ORDER_WORTH = 3.0  # dB of rejection that another layout of the same order will not make up


@dataclass(frozen=True)
class Search:
    """`layout` has the options that were asked for, and the order that the lumped filter needs."""

    layout: Layout
    say: Callable[[str], None] = lambda _: None
    most: int = MAX_ORDER
    margin: Margin = field(
        default_factory=Margin
    )  # of the ideal response that each layout is first fitted to
    _stages: dict[str, Candidate] = field(default_factory=dict)

    def untuned(self) -> Candidate:
        topology, frame = self.layout.topology, self.layout.frame
        order = self._least_order if topology.shaping or topology.has_zeros else frame.order
        cut = next(first_cuts(self.layout.but(order=order), Margin(allowance=0.0).applied(frame.spec)))
        return replace(judged(cut, cut.dimensions), margin=Margin(allowance=0.0))

    def best(self) -> Candidate:
        composition, frame = self.layout.topology.composition, self.layout.frame
        if not composition:
            return risen(self.of_order(self._least_order), self.higher, _ORDERS_TRIED)
        found, refusals = [], []
        for way in composition.ways(frame.spec, frame.options):
            try:
                found.append(risen(self._composed(way), self.higher, _ORDERS_TRIED - 2, patience=1))
            except UnrealisableError as error:
                refusals.append(error)
            if len(found) == _WAYS_TRIED or (found and found[-1].is_met and found[-1].overshoot == 1):
                break
        if not found:
            raise refusals[0]
        return min(found, key=merit)

    @property
    def _least_order(self) -> int:
        frame = self.layout.frame
        return frame.spec.order or self.layout.topology.least_order(frame.spec, frame.order)

    def higher(self, own: Candidate, steps: int = 1) -> Candidate | None:
        """With so many steps of order more, if that is free. Of several stages, the one to blame rises."""
        topology, frame = self.layout.topology, self.layout.frame
        if not topology.composition:
            order = min(
                own.order + steps * topology.order_step,
                self.most + topology.order_step - 1,
                topology.orders[-1],
            )
            if frame.spec.order or order <= own.order or own.order >= self.most:
                return None
            self.say(f"trying order {order}")
            return self.of_order(order)
        used = own.layout.frame.options.stages or ()
        ways = topology.composition.ways(frame.spec, frame.options)
        way = next(way for way in ways if [each.topology for each in way] == [each.topology for each in used])
        stages = members(topology.composition, frame, way)
        free = [k for k, each in enumerate(way) if not each.order and not _asked_order(frame.spec, k)]
        if not free:
            return None
        worst = min(own.requirements, key=lambda each: each.room)
        blamed = [
            k for k in free if worst.limit.is_stop and _rejects(stages[k], worst.at, worst.limit.channel, k)
        ]
        k = min(blamed or free, key=lambda k: used[k].order or 0)
        orders = [
            (each.order or 0) + steps * stages[k].topology.order_step * (j == k)
            for j, each in enumerate(used)
        ]
        self.say(f"trying order {orders[k]} for stage {k + 1}")
        return self._composed(
            tuple(replace(each, order=order) for each, order in zip(way, orders, strict=True))
        )

    def _composed(self, way: tuple[Stage, ...]) -> Candidate:
        """Each stage is designed alone, and then all are tuned as one."""
        composition, frame = self.layout.topology.composition, self.layout.frame
        assert composition
        alone = [self._alone(each) for each in members(composition, frame, way)]
        stages = tuple(
            Stage(each.layout.topology.name, each.order, each.layout.frame.options) for each in alone
        )
        whole = self.layout.but(
            order=max(each.order for each in alone[: len(frame.spec.filters)]),
            options=replace(frame.options, stages=stages),
        )
        cut = next(first_cuts(whole, Margin().applied(frame.spec)))
        start = cut.dimensions
        for member, stage in reversed([*zip(members(composition, whole.frame), alone, strict=True)]):
            start |= {member.name(name): value for name, value in member.untwinned(stage.dimensions).items()}
        start |= frame.fixed
        return tuned(replace(cut, knobs=starting_at(cut.knobs, start)), start, Margin())

    def _alone(self, member: Member) -> Candidate:
        """A stage that does not change is designed once."""
        key = f"{member.prefix} {member.topology.name} {{}}"
        if not (found := self._stages.get(key.format(member.frame.spec.order))):
            found = Search(Layout(member.topology, member.frame)).best()
            self._stages[key.format(member.frame.spec.order)] = self._stages[key.format(found.order)] = found
        return found

    def of_order(self, order: int) -> Candidate:
        layout = self.layout.but(order=order)
        topology, spec = layout.topology, layout.frame.spec
        found: list[Candidate] = []
        for cut, start in _attempts(layout, self.margin.applied(spec)):
            if found and cut.is_out_of_reach and order >= _LONG:
                continue
            try:
                found.append(own := tuned(cut, start, self.margin))
            except UnrealisableError:
                if cut.excess > 1 and not found:
                    raise
                continue
            if (
                (topology.shaping or topology.is_lumped)
                and not spec.order
                and own.lacks_rejection > _ORDER_WORTH
            ):
                break
            # Another layout of a band-pass has the same skirts; another pair of impedances has not.
            is_settled = not own.lacks_rejection or spec.response == "bandpass"
            has_room = own.overshoot == 1 or not cut.layout.fits(start)
            is_good = not (own.mismatch or own.is_on_a_limit) and is_settled and has_room and own.stands_power
            if own.overshoot > TOO_LARGE or (is_good and not layout.frame.form.minimise):
                break
        if not found:
            raise UnrealisableError(
                f"the lines of this {topology.name} filter overlap; choose another topology"
            )
        return min(found, key=merit)


def merit(own: Candidate) -> tuple[object, ...]:
    """The least is the best."""
    spec, minimise = own.layout.frame.spec, own.layout.frame.form.minimise
    costs = {
        "size": lambda: math.prod(own.layout.size(own.dimensions)),
        "loss": lambda: np.interp(mid_band(spec), own.sweep.frequencies, own.sweep.insertion_loss),
    }
    faults = own.shortfall, own.overshoot, not own.stands_power, own.is_on_a_limit
    return *faults, costs[minimise]() if minimise else 0.0


def _asked_order(spec: Specification, stage: int) -> int | None:
    return spec.filters[stage].order if stage < len(spec.filters) else None


def _rejects(stage: Member, frequency: float, channel: int, number: int) -> bool:
    """Whether it is this stage's part to reject that frequency, on the way to that channel."""
    ranges = judged_rejections(stage.frame.spec)
    return channel in (0, number + 1) and any(
        own.start <= frequency * 1.0001 <= own.stop * 1.001 for own in ranges
    )


def _attempts(layout: Layout, aim: Specification) -> Iterator[tuple[FirstCut, Dimensions]]:
    """Each with its start. Those that start under a fabrication limit wait until the rest have failed."""
    waiting = []
    for cut in islice(_varied(first_cuts(layout, aim)), _LAYOUTS_TRIED):
        start = cut.dimensions if cut.is_out_of_reach else corrected_start(cut, aim)
        if cut.is_out_of_reach or (cut.excess == 1 and cut.held_by_process(start)):
            waiting.append((cut, start))
        else:
            yield cut, start
    yield from waiting


def _varied(cuts: Iterator[FirstCut]) -> Iterator[FirstCut]:
    """After two failures with one kind of feed, the other kind has its turn, if it is within reach."""
    feeds: list[object] = []
    waiting: list[FirstCut] = []
    for cut in cuts:
        feed = cut.layout.frame.options.feed
        if cut.is_out_of_reach or (feed and feeds.count(feed) >= 2):
            waiting.append(cut)
        else:
            feeds.append(feed)
            yield cut
    yield from waiting
