"""All the boards that one artwork may become within the tolerances, whichever model predicts them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from stripwright.base.arrays import Floats
from stripwright.sim.judging.requirements import Requirement, rooms
from stripwright.sim.sweep import Sweep
from stripwright.sim.tolerance.deviations import Variable, at_each_temperature, draw
from stripwright.sim.tolerance.study import SEED
from stripwright.substrates.model import Substrate
from stripwright.synth.attenuation import Edges
from stripwright.synth.coverage import required_frequencies
from stripwright.synth.limits import for_yield, limits_of
from stripwright.synth.specification import Specification

_AT_ONCE = 250
_ESTIMATED_FROM = 500  # boards: a standard error of at most 2.2 points


class Batch(ABC):
    """A point holds each variable as a share of its tolerance."""

    is_full_wave = False
    error = 0.0  # of `sweeps` against `judged`, in S over the passband

    def __init__(
        self, asked: Specification, order: int, laminate: Substrate, variables: Sequence[Variable]
    ) -> None:
        self.asked, self.order, self.laminate, self.variables = asked, order, laminate, variables
        self.spec = for_yield(asked)
        self.limits = limits_of(self.spec)
        self.needs_lossless = any(own.quantity == "mismatch" or own.skirts for own in self.limits)
        self.origin = np.zeros(len(variables))

    @abstractmethod
    def sweeps(self, points: Floats, frequencies: Floats, aligned: bool = False) -> Sweep:
        """The responses for all rows of `points`; if `aligned`, without their shifts."""

    @abstractmethod
    def judged(self, x: Floats) -> tuple[Requirement, ...]: ...

    @abstractmethod
    def edges(self, x: Floats) -> Edges:
        """Where the response is 3 dB below its peak."""

    def frequencies(self, per_ripple: int = 12) -> Floats:
        """Those at which a trial is judged."""
        return required_frequencies(self.spec, self.order, per_ripple)

    def each_sweep(self, points: Floats, frequencies: Floats) -> Iterator[Sweep]:
        """A few hundred boards at a time."""
        return (self.sweeps(points[k : k + _AT_ONCE], frequencies) for k in range(0, len(points), _AT_ONCE))

    def values(self, sweep: Sweep) -> Floats:
        """Shaped (board, limit)."""
        return np.transpose([own.worst(sweep.frequencies, sweep.s, sweep.lossless)[0] for own in self.limits])

    def rooms(self, points: Floats, per_ripple: int = 12) -> Floats:
        """As `Requirement.room`, shaped (point, limit)."""
        sweeps = self.each_sweep(points, self.frequencies(per_ripple))
        return rooms(self.limits, np.vstack([self.values(own) for own in sweeps]))

    @cached_property
    def failures(self) -> np.ndarray:
        """Of the boards that give the quick estimate, shaped (board, limit)."""
        ends = at_each_temperature(self.variables, draw(_ESTIMATED_FROM, len(self.variables), SEED))
        return np.min([self.rooms(own, per_ripple=6) for own in ends], axis=0) < 0

    @property
    def estimated_yield(self) -> float:
        return float(np.mean(~self.failures.any(axis=1)))

    @cached_property
    def nominal(self) -> tuple[Requirement, ...]:
        return self.judged(self.origin)

    @cached_property
    def nominal_edges(self) -> Edges:
        return self.edges(self.origin)

    @property
    @abstractmethod
    def slopes(self) -> Floats:
        """Of the band's logarithm, by each variable."""

    def moved_by(self, x: Floats) -> float | None:
        return band_shift(self.nominal_edges, self.edges(x))

    def shift(self, x: Floats) -> Floats:
        """As `moved_by`, to first order, for any number of points."""
        return np.expm1(x @ self.slopes)


def band_shift(before: Edges, after: Edges) -> float | None:
    """The fraction by which the band's centre, or its one edge, has moved."""
    ratios = [new / old for old, new in zip(before, after, strict=True) if old and new]
    return math.prod(ratios) ** (1 / len(ratios)) - 1 if len(ratios) == len(before) > 0 else None


def band_widening(before: Edges, after: Edges) -> float | None:
    """The fraction by which the 3 dB bandwidth has grown."""
    widths = [edges[1] - edges[0] for edges in (before, after) if len(edges) == 2 and edges[0] and edges[1]]
    return widths[1] / widths[0] - 1 if len(widths) == 2 else None
