"""Finds the order, gaps, lengths and tap of a bar filter."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from stripwright.bars.box import BarBox
from stripwright.bars.circuit import BarCircuit
from stripwright.bars.dimensions import first_cut, place
from stripwright.base.arrays import Complexes, Floats, loss_db
from stripwright.base.errors import UnrealisableError
from stripwright.layout.topologies.contract import MAX_ORDER, Dimensions
from stripwright.layout.topologies.options import Options
from stripwright.sim.judging.margin import Margin
from stripwright.sim.judging.requirements import Requirement, requirements
from stripwright.sim.sweep import Sweep, characteristic
from stripwright.sim.tuning.tuner import Model, starting_at, tune
from stripwright.synth.coverage import merged, required_frequencies, skirt_range, with_dips_resolved
from stripwright.synth.networks.inverter import coupled_resonators
from stripwright.synth.order import choose_order
from stripwright.synth.specification import Specification

_ORDERS_RAISED = 2


@dataclass(frozen=True)
class BarDesign:
    spec: Specification
    order: int
    dimensions: dict[str, float]  # as drawn
    at_limits: tuple[str, ...]  # the dimensions that tuning would have moved further
    circuit: BarCircuit

    @property
    def box(self) -> BarBox:
        return place(self.order, self.dimensions)

    @property
    def end_capacitance(self) -> float:
        """Farads at the tip of the middle resonator."""
        box, number = self.box, len(self.box.bars) // 2
        return self.circuit.tip_capacitance(number, box.width - box.bars[number].length)

    def sweep(self, frequencies: Floats) -> Sweep:
        """With more points at each spurious peak, which is narrower than the passband and could hide."""
        above = frequencies[frequencies > skirt_range(self.spec)[1]]
        if len(above) > 2:
            peaks, _ = with_dips_resolved(
                above, lambda f: loss_db(self.circuit.response(self.box, f)[:, 1, 0]), rounds=3
            )
            frequencies = merged(frequencies, peaks)
        lossy, lossless = (
            self.circuit.response(self.box, frequencies, lossless=flag) for flag in (False, True)
        )
        return Sweep(frequencies, lossy, lossless)

    def requirements(self) -> tuple[Requirement, ...]:
        return requirements(self.spec, self.sweep(required_frequencies(self.spec, self.order)))


def design_bars(
    spec: Specification, options: Options, fixed: Mapping[str, float], tuned: bool = True
) -> BarDesign:
    """A free order rises if that mends the rejection."""
    coupled_resonators(spec, 1)  # refuses any other response before its order is sought
    least = choose_order(spec).order
    if least > MAX_ORDER:
        raise UnrealisableError(
            f"this filter is of order {least}, and bars go up to {MAX_ORDER}; ask for less"
        )
    first = _of_order(spec, least, options, fixed, tuned)
    if spec.order is None and tuned and _lacks_rejection(first):
        for order in range(least + 1, min(least + _ORDERS_RAISED, MAX_ORDER) + 1):
            higher = _of_order(spec, order, options, fixed, tuned)
            if not _lacks_rejection(higher):
                return higher
    return first


def _lacks_rejection(design: BarDesign) -> bool:
    return any(each.kind == "reject" and not each.met for each in design.requirements())


def _of_order(
    spec: Specification, order: int, options: Options, fixed: Mapping[str, float], tuned: bool
) -> BarDesign:
    network = coupled_resonators(Margin().applied(spec) if tuned else spec, order)
    knobs = first_cut(network, options, fixed)
    dimensions = {name: knob.start for name, knob in knobs.items()}
    # The second pass takes the tips' capacitance in the surroundings that the first has left.
    for near in (False, True) if tuned else ():
        model = _model(BarCircuit(place(order, dimensions), spec.impedance), order)
        dimensions = tune(
            starting_at(knobs, dimensions), model, network.target, symmetric=True, near=near
        ).dimensions
    free = {name: knob for name, knob in knobs.items() if knob.tuned}
    at_limits = [
        name
        for name, knob in free.items()
        if np.isclose(dimensions[name], [knob.low, knob.high], 1e-3, 0).any()
    ]
    # To 0.01 mm, unless that would move a resonator by more than a 400th of the band.
    decimals = 5 if dimensions["length1"] * spec.fractional_bandwidth > 2e-3 else 6
    dimensions |= {name: round(value, decimals) for name, value in dimensions.items() if name in free}
    return BarDesign(
        spec, order, dimensions, tuple(at_limits), BarCircuit(place(order, dimensions), spec.impedance)
    )


def _model(circuit: BarCircuit, order: int) -> Model:
    def over(frequencies: Floats) -> Callable[[Dimensions], Complexes]:
        return lambda d: characteristic(circuit.response(place(order, d), frequencies, lossless=True))

    return over
