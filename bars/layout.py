"""Bars as one more shape and model, which the search, the optimiser and the yield take as they do a board."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from stripwright.bars.box import BarBox
from stripwright.bars.circuit import BarCircuit
from stripwright.bars.dimensions import first_cut, place
from stripwright.base.arrays import Complexes, Floats, loss_db
from stripwright.layout.topologies.contract import Dimensions, Topology
from stripwright.sim.circuit.layout import Layout
from stripwright.sim.sweep import Sweep
from stripwright.sim.tolerance.batch import Batch
from stripwright.sim.tolerance.deviations import Variable
from stripwright.sim.tolerance.reduced import CircuitBatch
from stripwright.sim.tolerance.study import Cause
from stripwright.sim.tolerance.variant import Variant
from stripwright.substrates.model import Substrate
from stripwright.synth.coverage import merged, skirt_range, with_dips_resolved
from stripwright.synth.networks.inverter import coupled_resonators
from stripwright.synth.specification import Specification

MACHINING = 0.05e-3  # plus or minus
AIR = Substrate(1.0, 1.0, name="air")
BARS = Topology(
    name="interdigital",
    realises={"bandpass": ("butterworth", "chebyshev")},
    suits="1 to 10 % wide",
    options=("medium", "plate_spacing", "bar_thickness", "resonator_impedance"),
    network=lambda spec, order, options: coupled_resonators(spec, order),
    choices=lambda frame: [frame.options],
    knobs=lambda frame, network: first_cut(network, frame.options, frame.fixed),
    place=lambda frame, dimensions: (),  # it has no copper
)
_ALIKE = 0.02  # gaps that differ by less give a tip the same capacitance, to a thousandth


class BarLayout(Layout):
    def model(self, dimensions: Dimensions) -> BarCircuit:
        rough = {
            name: math.exp(_ALIKE * round(math.log(value) / _ALIKE)) if "gap" in name else value
            for name, value in dimensions.items()
        }
        box = place(self.frame.order, rough)
        bars = tuple(replace(bar, length=0.0) for bar in box.bars)  # a tip's model takes any clearance
        return _circuit_round(replace(box, bars=bars, tap=None), self.frame.spec.impedance)

    def circuit(self, frequencies: Floats, *, lossless: bool = False) -> Callable[[Dimensions], Complexes]:
        """The tips keep the surroundings that they have in the first call, so that slopes are smooth."""
        models: list[BarCircuit] = []

        def response(dimensions: Dimensions) -> Complexes:
            models[:] = models or [self.model(dimensions)]
            return models[0].response(place(self.frame.order, dimensions), frequencies, lossless=lossless)

        return response


_circuit_round = lru_cache(maxsize=16)(BarCircuit)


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


@dataclass(frozen=True, kw_only=True)
class _Machined(Variant):
    """The variables are each bar's length, and then its place along the box."""

    box: BarBox
    model: BarCircuit

    def varied(self, variables: Sequence[Variable], x: Floats) -> "_Machined":
        errors = MACHINING * np.reshape(x, (2, -1)).T
        bars = tuple(
            replace(bar, length=bar.length + longer, left=bar.left + moved, right=bar.right + moved)
            for bar, (longer, moved) in zip(self.box.bars, errors.tolist(), strict=True)
        )
        return replace(self, box=replace(self.box, bars=bars))

    def circuit(self, frequencies: Floats, lossless: bool = False) -> Complexes:
        return self.model.response(self.box, frequencies, lossless=lossless)


def machined(layout: Layout, dimensions: Dimensions) -> Batch:
    """All that the workshop may make of the drawing, before any screw is turned."""
    assert isinstance(layout, BarLayout)
    frame, box = layout.frame, place(layout.frame.order, dimensions)
    causes: tuple[Cause, ...] = ("bar_length", "bar_place")
    variables = [Variable(cause, MACHINING, k) for cause in causes for k in range(len(box.bars))]
    own = _Machined(frame.spec, frame.order, BARS.name, AIR, (), box=box, model=layout.model(dimensions))
    return CircuitBatch(own, variables, is_quick=True)
