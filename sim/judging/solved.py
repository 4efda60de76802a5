"""A board solved at every frequency that its specification judges, and the model of boards near it.

Cells follow the highest frequency of a sweep. So rejections far above the passband get a sweep of their own,
and the many sweeps that tune the passband do not pay for them.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
from scipy.interpolate import make_interp_spline

from stripwright.base.arrays import Complexes, Floats
from stripwright.layout.board.model import Board
from stripwright.sim.embedding import Embedding, with_leak
from stripwright.sim.fullwave.extrapolation import extrapolated, raised
from stripwright.sim.fullwave.grading import Plan
from stripwright.sim.fullwave.limits import CONFIRMING_REFINE, STOP_BAND_REFINE, highest_frequency
from stripwright.sim.fullwave.parametric.making import parametric
from stripwright.sim.fullwave.parametric.steps import Step
from stripwright.sim.fullwave.parts import embedding_of
from stripwright.sim.fullwave.solve import FullWave, solve
from stripwright.sim.sweep import Response, Sweep, with_leaks_resolved
from stripwright.synth.coverage import (
    beside_rejections,
    highest_required,
    merged,
    near_frequencies,
    skirt_range,
)
from stripwright.synth.specification import Specification

_SHARED = 1.25  # a rejection up to this many times the top of the skirts is swept with them
_ACROSS_PEAK = 1 + np.array([-8e-3, -2e-3, -5e-4, 0, 5e-4, 2e-3, 8e-3])
_BESIDE = 1.031  # as far as `beside_rejections` looks
_ACROSS_BAND, _FOR_LEAK = 161, 60  # frequencies


@dataclass(frozen=True)
class Meshing:
    """What repeats a sweep."""

    plan: Plan
    low: float
    high: float


@dataclass(frozen=True)
class Solved:
    near: FullWave
    far: FullWave | None = None

    @classmethod
    def again(cls, board: Board, meshings: Sequence[Meshing]) -> "Solved":
        return cls(
            *(
                solve(board, np.linspace(own.low, own.high, _ACROSS_BAND), own.plan.refine, like=own.plan)
                for own in meshings
            )
        )

    @property
    def results(self) -> list[FullWave]:
        return [self.near, self.far] if self.far else [self.near]

    @property
    def meshings(self) -> tuple[Meshing, ...]:
        return tuple(Meshing(own.plan, *own.frequencies[[0, -1]].tolist()) for own in self.results)

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(text for own in self.results for text in own.warnings))

    def judged(self, spec: Specification, frequencies: Floats) -> Sweep:
        """At those frequencies, and wherever between them the box or the lines leak."""
        peaks = np.concatenate([result.peaks for result in self.results])
        beside = np.outer(peaks, _ACROSS_PEAK).ravel().clip(frequencies[0], frequencies[-1])
        return with_leaks_resolved(spec, self.sampled(merged(frequencies, beside)), self.sampled)

    def shares(self, frequencies: Floats) -> Iterator[tuple[int, Floats]]:
        """Each result's number and frequencies, which rise. A hair outside the sweeps takes their end."""
        swept = np.clip(frequencies, self.near.frequencies[0], self.results[-1].frequencies[-1])
        is_far = swept > self.near.frequencies[-1] * (1 + 1e-9)
        return ((number, swept[own]) for number, own in enumerate((~is_far, is_far)) if own.any())

    def at(self, frequencies: Floats, lossless: bool = False) -> Complexes:
        """With what may pass from coil to coil."""
        s = self.without_coupling(frequencies, lossless)
        return with_leak(s, np.exp(self._leak(frequencies))) if self._leak and not lossless else s

    @cached_property
    def _leak(self) -> Callable[[Floats], Floats] | None:
        """Its logarithm, which is smooth wherever it counts."""
        if sum(bool(chip.sold.turns_area) for chip in self.near.board.chips) < 2:
            return None
        ends = [own.frequencies[:: -1 - len(own.frequencies) // _FOR_LEAK] for own in self.results]
        copper = self.embedding(f := merged(self.near.frequencies[:1], *ends), False)
        leak = np.log(copper.leak(copper.currents * copper.impedances[..., None]) + 1e-30)
        line = make_interp_spline(f, leak, min(1, len(f) - 1))
        return lambda own: line(own.clip(f[0], f[-1]))

    def without_coupling(self, frequencies: Floats, lossless: bool = False) -> Complexes:
        return np.concatenate(
            [self.results[number].at(f, lossless) for number, f in self.shares(frequencies)]
        )

    def embedding(self, frequencies: Floats, lossless: bool) -> Embedding:
        found = (embedding_of(self.results[number], f, lossless) for number, f in self.shares(frequencies))
        return reduce(Embedding.joined, found)

    def sampled(self, frequencies: Floats) -> Sweep:
        return Sweep(frequencies, self.at(frequencies), self.at(frequencies, True))


class Modelled:
    """As `Parametric`, over both sweeps."""

    def __init__(self, solved: Solved, steps: Sequence[Step]) -> None:
        self.solved, self.models = solved, [parametric(own, steps) for own in solved.results]

    def derivatives(self, frequencies: Floats) -> Complexes:
        return np.concatenate(
            [self.models[number].derivatives(f) for number, f in self.solved.shares(frequencies)], 1
        )

    def following(self, frequencies: Floats, lossless: bool = False) -> Response:
        parts = [self.models[number].following(f, lossless) for number, f in self.solved.shares(frequencies)]

        def response(point: Floats) -> tuple[Complexes, Callable[[], Complexes]]:
            found = [own(point) for own in parts]
            return np.concatenate([s for s, _ in found]), lambda: np.concatenate([d() for _, d in found], 1)

        return response

    def error(self, point: Floats) -> float:
        """Round the passband."""
        return self.models[0].error(point)

    def within(
        self, reach: Floats, frequencies: Floats, lossless: bool = False
    ) -> Callable[[Floats], Complexes]:
        parts = [
            self.models[number].within(reach, f, lossless) for number, f in self.solved.shares(frequencies)
        ]
        return lambda points: np.concatenate([own(points) for own in parts], axis=1)


def near_and_far(frequencies: Floats, top_of_skirts: float) -> tuple[Floats, Floats]:
    """The second is empty if one sweep serves."""
    if frequencies[-1] <= _SHARED * top_of_skirts:
        return frequencies, frequencies[:0]
    count = int(np.searchsorted(frequencies, top_of_skirts, "right"))
    # They overlap, so that any frequency between two of the far ones can be looked at.
    return frequencies[:count], frequencies[count - 1 :]


def solved_against(
    board: Board,
    spec: Specification,
    order: int,
    refine: float = CONFIRMING_REFINE,
    scale: float = 1.0,
    offset: float | None = None,
    top_of_skirts: float | None = None,
) -> tuple[Solved, Sweep]:
    """Any board. If its band is expected at `scale` times the specification's, that is swept too.

    The mesh's error is estimated, unless the `offset` is known.
    """
    frequencies = merged(near_frequencies(spec, order), beside_rejections(spec))
    if scale != 1:
        frequencies = merged(frequencies, np.linspace(*skirt_range(spec), _ACROSS_BAND) * scale)
    top_of_skirts = top_of_skirts or skirt_range(spec)[1] * max(1, scale)
    top = min(max(top_of_skirts, _BESIDE * highest_required(spec)), highest_frequency(board.substrate) / 1.02)
    frequencies = frequencies[frequencies <= max(highest_required(spec), top)]
    near, far = near_and_far(frequencies, top_of_skirts)
    result = solve(board, near, refine)
    result = extrapolated(result) if offset is None else raised(result, offset)
    solved = Solved(result, solve(board, far, min(refine, STOP_BAND_REFINE)) if far.size else None)
    return solved, solved.judged(spec, frequencies)
