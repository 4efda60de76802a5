"""One tuned layout, and how near it comes to its specification."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from stripwright.layout.board.rules import violations
from stripwright.layout.lines.cavity import resonances
from stripwright.sim.circuit.layout import Layout
from stripwright.sim.judging.margin import Margin
from stripwright.sim.judging.power import power_doubts, stress_in
from stripwright.sim.judging.requirements import Requirement, shortfall
from stripwright.sim.judging.solved import Solved
from stripwright.sim.sweep import Sweep
from stripwright.sim.tolerance.batch import Batch
from stripwright.sim.tuning.first_cuts import TOO_LARGE, FirstCut
from stripwright.substrates.model import Substrate

# A higher order would lose too much, would gain too little, has no layout that works, or was not tried.
OrderLimit = Literal["loss", "gain", "layout", "patience"]

_HEADROOM = 1.06  # the full-wave solver often needs a gap some per cent tighter
_HOPELESS_DB, _LEAKING_DB = 3.0, 10.0
_SHAPELESS = 1e-6  # worse than a tuned passband, but better than any that is missed


@dataclass(frozen=True)
class Candidate:
    cut: FirstCut
    dimensions: dict[str, float]
    sweep: Sweep
    requirements: tuple[Requirement, ...]
    margin: Margin = field(default_factory=Margin)
    has_shape: bool = True  # of the ideal response, whatever the requirements say
    order_limit: OrderLimit | None = None  # why a free order rose no further
    batch: Batch | None = None  # its boards within the tolerances, by the circuit model
    is_centred: bool = False  # on those, for yield
    solved: Solved | None = None  # if the solver gave the sweep
    by_circuit: dict[str, float] = field(default_factory=dict)  # the dimensions that it then began with
    doubts: tuple[str, ...] = ()

    @property
    def layout(self) -> Layout:
        return self.cut.layout

    @property
    def order(self) -> int:
        return self.layout.frame.order

    @property
    def mismatch(self) -> float:
        """How badly the passband's match is missed."""
        return shortfall(self.requirements, of_match=True) + _SHAPELESS * (not self.has_shape)

    @property
    def shortfall(self) -> tuple[float, float]:
        """By which candidates are ranked."""
        return self.mismatch, shortfall(self.requirements, of_match=False)

    @property
    def is_met(self) -> bool:
        return not any(self.shortfall)

    @property
    def estimated_yield(self) -> float:
        return self.batch.estimated_yield if self.batch else 0.0

    @cached_property
    def overshoot(self) -> float:
        return self.layout.overshoot(self.dimensions)

    @cached_property
    def stands_power(self) -> bool:
        layout = self.layout
        found = filter(None, (stress_in(layout, self.dimensions, own) for own in layout.frame.spec.filters))
        return not any(is_miss for stress in found for is_miss, _ in power_doubts(stress))

    @property
    def keeps_the_rules(self) -> bool:
        return not violations(self.layout.bare_copper(self.dimensions), self.layout.frame.fab)

    def costs_nothing(self, other: "Candidate") -> bool:
        """Whether it fits and stands its power, wherever `other` does. Yield is not bought with those."""
        return (self.overshoot == 1 or other.overshoot > 1) and (self.stands_power or not other.stands_power)

    @property
    def is_on_a_limit(self) -> bool:
        """Whether tuning took a gap or a tap near its least, which leaves no room to correct it."""
        return not self.layout.topology.shaping and any(
            knob.kind in ("gap", "offset") and knob.tuned and self.dimensions[name] < _HEADROOM * knob.low
            for name, knob in self.cut.knobs.items()
        )

    @property
    def is_hopeless(self) -> bool:
        return is_beyond_tuning(
            self.requirements, self.overshoot, self.layout.frame.laminate if self.solved else None
        )

    @property
    def lacks_rejection(self) -> float:
        """The dB by which the worst rejection falls short."""
        return max([0.0, *(-each.margin for each in self.requirements if each.limit.is_stop)])


def is_beyond_tuning(found: Sequence[Requirement], fullness: float, solved_on: Substrate | None) -> bool:
    """Whether it is too large, too lossy, or in too leaky a box for any change of a dimension to mend."""
    is_lossy = any(own.kind == "mid_band_loss" and own.margin < -_HOPELESS_DB for own in found)
    leaks = (own.at for own in found if own.limit.is_stop and own.margin < -_LEAKING_DB)
    is_leaking = solved_on and any(resonances(solved_on, 1.1 * at) for at in leaks)
    return is_lossy or bool(is_leaking) or fullness > TOO_LARGE
