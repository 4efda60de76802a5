"""The dimensions that are tuned, as the numbers that a fit or the optimiser moves."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from stripwright.base.arrays import Floats
from stripwright.base.dimensions import is_length
from stripwright.layout.topologies.contract import Dimensions, Knob
from stripwright.synth.networks.network import Target

_PARTS = ("capacitor", "inductor")


class Variables:
    """The tuned knobs as logarithms, scaled so that a step of 1 changes the response about equally."""

    def __init__(self, knobs: Mapping[str, Knob], target: Target) -> None:
        low, high = max(target.passbands, key=lambda band: band[0] / band[1])
        if len(target.passbands) == 2 and target.notches:  # a band-stop
            low, high = target.passbands[0][1], target.passbands[1][0]
        band = min(0.3, 2 * (high - low) / (high + low))
        steps = {"length": band, "offset": 0.3, "width": 0.4, "gap": 0.5, "resistor": 0.5} | dict.fromkeys(
            _PARTS, 2 * band
        )
        self.knobs, self.band = knobs, band
        if any(knob.kind == "width" and knob.tuned for knob in knobs.values()):
            steps["length"] = min(band, 0.08)  # commensurate lines should stay nearly so
        self.names = [name for name, knob in knobs.items() if knob.tuned]
        self.scale = np.array([steps[knobs[name].kind] for name in self.names])
        self.bounds = (
            self.of({name: max(knob.low, knob.start / 1e3) for name, knob in knobs.items()}),
            self.of({name: max(knob.low, min(knob.high, knob.start * 1e3)) for name, knob in knobs.items()}),
        )

    @property
    def are_parts(self) -> bool:
        """Whether they move no copper."""
        return all(self.knobs[name].kind in _PARTS for name in self.names)

    @property
    def stock(self) -> list[Floats]:
        return [
            np.log(self.knobs[name].stock) / own for name, own in zip(self.names, self.scale, strict=True)
        ]

    def of(self, dimensions: Dimensions) -> Floats:
        return np.log([dimensions[name] for name in self.names]) / self.scale

    def stretched(self, x: Floats, logarithm: float) -> Floats:
        """With all lengths and parts scaled alike."""
        is_length = np.array([self.knobs[name].kind in ("length", *_PARTS) for name in self.names], bool)
        return np.clip(x + is_length * logarithm / self.scale, *self.bounds)

    def dimensions(self, x: Floats) -> dict[str, float]:
        tuned = zip(self.names, np.exp(x[: len(self.names)] * self.scale).tolist(), strict=True)
        return {name: knob.start for name, knob in self.knobs.items()} | dict(tuned)


def held_in_stock(knobs: Mapping[str, Knob]) -> dict[str, Knob]:
    """With the parts that must be bought held at their values."""
    return {name: replace(knob, tuned=knob.tuned and not knob.stock) for name, knob in knobs.items()}


def starting_at(knobs: Mapping[str, Knob], dimensions: Dimensions) -> dict[str, Knob]:
    return {name: replace(knob, start=dimensions[name]) for name, knob in knobs.items()}


def rounded(dimensions: Dimensions) -> dict[str, float]:
    """Lengths to 0.1 µm, and parts to 1 fF or 1 fH."""
    return {name: round(value, 7 if is_length(name) else 15) for name, value in dimensions.items()}
