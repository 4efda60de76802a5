"""What a tolerance study finds. Hertz, metres, farads and decibels."""

import math
from dataclasses import dataclass
from typing import Literal

from stripwright.base.arrays import Floats
from stripwright.sim.judging.requirements import Requirement

Cause = Literal[
    "bar_length",
    "bar_place",
    "er",
    "height",
    "etch",
    "copper",
    "mask",
    "vias",
    "capacitors",
    "inductors",
    "resistors",
    "temperature",
]

TRIALS, MAX_TRIALS, SEED = 1000, 1_000_000, 1
_Z95 = 1.959964


@dataclass(frozen=True)
class Sensitivity:
    """One cause alone. `shift` and `widening` are fractions at plus its tolerance; None for a lost edge."""

    cause: Cause
    tolerance: float  # plus or minus; for parts, that of the largest; for the height, down to the ground
    shift: float | None  # of the band's centre, or of its one edge
    widening: float | None  # of the 3 dB bandwidth
    worst: Requirement  # the one with the least room, at the worse end of the tolerance


@dataclass(frozen=True)
class Corner:
    """Every cause at one end of its tolerance."""

    name: str  # what it is the worst for
    signs: dict[Cause, tuple[int, ...]]  # one sign, or one for each via or part
    shift: float | None
    requirements: tuple[Requirement, ...]

    @property
    def met(self) -> bool:
        return all(each.met for each in self.requirements)


@dataclass(frozen=True)
class Envelope:
    """The least and the greatest of 20 log|S| over all trials, with loss."""

    frequencies: Floats
    s21_low: Floats
    s21_high: Floats
    s11_low: Floats
    s11_high: Floats


@dataclass(frozen=True)
class Spread:
    """One requirement over all trials."""

    nominal: Requirement
    passed: int
    usual: float  # the value that 95 % of the trials reach or better
    worst: float


@dataclass(frozen=True)
class YieldStudy:
    trials: int
    seed: int
    passed: int  # trials that meet every requirement
    spreads: tuple[Spread, ...]
    sensitivities: tuple[Sensitivity, ...]  # the most harmful first
    corners: tuple[Corner, ...]
    envelope: Envelope
    is_full_wave: bool = False  # or else by the circuit model
    remarks: tuple[str, ...] = ()  # what holds the yield down, and the way out
    full_wave_corners: tuple[Corner, ...] = ()  # the nominal board and `corners`, by the full-wave solver

    @property
    def fraction(self) -> float:
        """The yield."""
        return self.passed / self.trials

    @property
    def interval(self) -> tuple[float, float]:
        """The yield's 95 % confidence interval: Wilson's (1927) score interval."""
        weight = _Z95**2 / self.trials
        middle = self.fraction + weight / 2
        half = math.sqrt(weight * (self.fraction * (1 - self.fraction) + weight / 4))
        return max(0.0, (middle - half) / (1 + weight)), min(1.0, (middle + half) / (1 + weight))
