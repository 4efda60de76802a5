"""A range of parts that share their lands."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from stripwright.layout.board.model import Chip, PartKind
from stripwright.synth.practical import E_SERIES

_SAME = 1e-4


@dataclass(frozen=True)
class Family:
    name: str
    kind: PartKind
    values: tuple[float, ...]  # those that can be had, rising
    part: Callable[[float], Chip]  # of any value, at the origin and along x
    highest: float = math.inf  # frequency at which it is of use

    def nearest(self, value: float) -> float:
        return min(self.values, key=lambda own: abs(math.log(own / value)))

    def of_series(self, series: str | None) -> "Family":
        """With only those values. Parts that are wound by hand, or are under 2 pF, follow no series."""
        if not series or self.part(self.values[0]).sold.winding:
            return self
        digits = {f"{own:.1e}"[:3] for own in E_SERIES[series]}
        kept = tuple(
            own for own in self.values if f"{own:.2e}"[:4] in {f"{each}0" for each in digits} or own < 2e-12
        )
        return replace(self, values=kept or self.values)


def series_between(series: str, low: float, high: float) -> tuple[float, ...]:
    every = (float(f"{digits}e{power}") for power in range(-14, 5) for digits in E_SERIES[series])
    return tuple(own for own in every if low / (1 + _SAME) <= own <= high * (1 + _SAME))


def between(value: float, values: Sequence[float], figures: Sequence[float]) -> float:
    """On logarithmic scales, and level beyond the ends."""
    return math.exp(np.interp(math.log(value), np.log(values), np.log(np.add(figures, 1e-30))))


def listed(name: str, parts: Sequence[Chip]) -> Family:
    """Of makers' own parts. Between two of them there is a model to tune with, but no part number."""
    parts = sorted({chip.value: chip for chip in parts}.values(), key=lambda chip: chip.value)
    values = tuple(chip.value for chip in parts)
    figures = np.array([chip.circuit for chip in parts]).T[1:]

    def part(value: float) -> Chip:
        nearest = parts[int(np.abs(np.log(np.divide(values, value))).argmin())]
        henry, ohm, skin, farad, siemens = (between(value, values, own) for own in figures)
        number = nearest.sold.number * math.isclose(nearest.value, value, rel_tol=_SAME)
        strays: dict[str, Any] = {
            "ohm": ohm,
            "skin_ohm": skin,
            "shunt_farad": farad,
            "shunt_siemens": siemens,
        }
        found = replace(nearest, henry=henry, sold=replace(nearest.sold, number=number), **strays)
        return found.with_value(value)

    return Family(name, parts[0].kind, values, part)
