"""The full-wave sweeps of one tuning: on what mesh they are, and what they cost."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from stripwright.base.arrays import Floats
from stripwright.base.errors import StripwrightError, UnrealisableError
from stripwright.layout.board.model import Board
from stripwright.layout.topologies.contract import Dimensions
from stripwright.sim.circuit.layout import Layout
from stripwright.sim.fullwave.extrapolation import extrapolated
from stripwright.sim.fullwave.grading import Plan
from stripwright.sim.fullwave.limits import STOP_BAND_REFINE, highest_frequency
from stripwright.sim.fullwave.parametric.steps import NUDGE, Step
from stripwright.sim.fullwave.solve import FullWave, affordable_refine, solve
from stripwright.sim.judging.requirements import judged
from stripwright.sim.judging.solved import Modelled, Solved, near_and_far
from stripwright.sim.tuning.candidate import Candidate
from stripwright.synth.coverage import (
    beside_rejections,
    highest_required,
    merged,
    near_frequencies,
    notch_frequencies,
    skirt_range,
    tuning_range,
)
from stripwright.synth.limits import limits_of
from stripwright.synth.networks.network import Target
from stripwright.synth.specification import Specification

# Work is counted, not timed, so that the result is the same on any machine. A unit is about a second.
_WORK_A_SWEEP, _UNKNOWNS_A_UNIT = 0.15, 3600
_FEW, _PRODUCT_A_UNIT = 60, 200_000  # a wide band needs more currents than so many, and each costs
_FINEST, _WORTH_REFINING, _FINER_SWEEPS = 2.0, 1.6, 3
_SWEEPS_A_MODEL = 1.0
_COARSE, _COARSEST, _COARSE_CELLS = 0.8, 0.65, 1200  # refine for the first steps, and less on a large board
_AMPLE_DB = 6.0
_OF_VALUE = 2e-3  # the largest step of a model; it is that of a part's value
_MOST_UNKNOWNS = 13_000  # a sweep of some 20 s and 2 GB


def _work(result: FullWave, finer: float = 1.0) -> float:
    """Of such a sweep, on a mesh that is so many times finer."""
    unknowns, halves, currents = result.unknowns * finer**2, *result.basis
    return (
        _WORK_A_SWEEP
        + 2 / halves * (unknowns / _UNKNOWNS_A_UNIT) ** 2
        + unknowns * max(0, currents - _FEW) / _PRODUCT_A_UNIT
    )


@dataclass
class Solver:
    say: Callable[[str], None]
    allowed: float = 36.0
    sweeps: int = 0
    work: float = 0.0
    _coarse: float = 0.0
    _meshes: dict[tuple[float, bool], Plan] = field(default_factory=dict)

    @property
    def is_spent(self) -> bool:
        return self.work > self.allowed

    def solved(self, board: Board, frequencies: Floats, refine: float, is_far: bool = False) -> FullWave:
        """On the mesh of the last such sweep, so that results differ by their copper alone."""
        self.sweeps += 1
        self.say(f"full-wave sweep {self.sweeps}")
        kind = refine, is_far
        result = solve(board, frequencies, refine, like=self._meshes.get(kind))
        self._meshes[kind] = result.plan
        self.work += _work(result)
        return result

    def modelled(self, solved: Solved, steps: Sequence[Step]) -> Modelled:
        self.work += _SWEEPS_A_MODEL * sum(map(_work, solved.results))
        return Modelled(solved, steps)

    def judged(
        self, like: Candidate, dimensions: Dimensions, spec: Specification, refine: float | None
    ) -> Candidate:
        """With no `refine` it is coarse, and leaves out far rejections that `like` has with much to spare."""
        board, f = like.layout.board(dimensions), judged_frequencies(like, spec)
        near, far = near_and_far(f, _top_of_skirts(like, spec))
        if refine is None:
            if far.size and all(own.margin > _AMPLE_DB for own in like.requirements if own.at > near[-1]):
                far, f = far[:0], near
            self._coarse = self._coarse or affordable_refine(board, near, _COARSE, _COARSEST, _COARSE_CELLS)
            own = self.solved(board, near, self._coarse)
        else:
            own = self._judging(board, near, refine)
        far_refine = _COARSE if refine is None else STOP_BAND_REFINE
        solved = Solved(own, self.solved(board, far, far_refine, is_far=True) if far.size else None)
        sweep = solved.judged(spec, f if refine else merged(f[::4], f[-1:]))
        limits = filter(None, (limit.up_to(f[-1]) for limit in limits_of(spec)))
        found = tuple(judged(limit, sweep) for limit in limits)
        return replace(
            like, dimensions=dict(dimensions), sweep=sweep, requirements=found, has_shape=True, solved=solved
        )

    def _judging(self, board: Board, frequencies: Floats, refine: float) -> FullWave:
        """As `solved`, with the error of that mesh estimated once."""
        result = self.solved(board, frequencies, refine)
        if result.plan.error is None:
            result = extrapolated(result)
            self._meshes[refine, False] = result.plan
        return result

    def finer_refine(self, result: FullWave) -> float:
        """The finest mesh that is affordable for this board. The work allowed grows by a few such sweeps."""
        refine = min(
            _FINEST,
            round(
                result.plan.refine * (_MOST_UNKNOWNS * (result.basis[0] / 2) ** 0.5 / result.unknowns) ** 0.5,
                1,
            ),
        )
        if refine < _WORTH_REFINING:
            raise UnrealisableError("the board is too large for a finer mesh")
        self.allowed = max(
            self.allowed, self.work + _FINER_SWEEPS * _work(result, refine / result.plan.refine)
        )
        return refine

    def start_afresh(self) -> None:
        """For another layout."""
        self._meshes.clear()
        self._coarse = 0.0


def step_of(layout: Layout, dimensions: Dimensions, name: str) -> Step:
    def step(size: float) -> Step:
        return Step(layout.board({**dimensions, name: dimensions[name] + size}), size)

    size = min(NUDGE, _OF_VALUE * dimensions[name])
    try:
        return step(size)
    except StripwrightError:  # it is at a limit
        return step(-size)


def mapped_range(spec: Specification, target: Target) -> tuple[float, float]:
    """The target's notches, and its own passbands, may reach further than the specification's."""
    low, high = tuning_range(spec)
    needed = [*target.notches, *(edge for band in target.passbands for edge in band if edge)]
    return min(low, min(needed) / 1.06), max(high, 1.06 * max(needed))


def _top_of_skirts(own: Candidate, spec: Specification) -> float:
    return max(mapped_range(spec, own.cut.network(own.layout.frame.spec).target)[1], skirt_range(spec)[1])


def judged_frequencies(own: Candidate, spec: Specification) -> Floats:
    layout = own.layout
    even = np.linspace(*mapped_range(spec, own.cut.network(layout.frame.spec).target), 161)
    channels = (np.linspace(*tuning_range(channel), 81) for channel in spec.channels)
    skirts = merged(even, *channels, notch_frequencies(spec, 1.03))
    held = replace(spec, reject=(*spec.reject, *layout.shaping))
    f = merged(skirts, near_frequencies(held, own.order), beside_rejections(held))
    solvable = highest_frequency(layout.frame.substrate) / 1.02  # safely under that limit
    return f[f <= max(solvable, highest_required(held), skirts[-1])]
