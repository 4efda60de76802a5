"""The full-wave sweeps of one tuning: on what mesh they are, and what they cost."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from stripwright.base.arrays import Floats
from stripwright.base.errors import UnrealisableError
from stripwright.layout.board.model import Board
from stripwright.sim.fullwave.extrapolation import extrapolated
from stripwright.sim.fullwave.grading import Plan
from stripwright.sim.fullwave.limits import STOP_BAND_REFINE, highest_frequency
from stripwright.sim.fullwave.parametric.steps import Step
from stripwright.sim.fullwave.parts import revalued
from stripwright.sim.fullwave.solve import FullWave, affordable_refine, solve
from stripwright.sim.judging.requirements import Requirement, judged
from stripwright.sim.judging.solved import Modelled, Solved, near_and_far
from stripwright.sim.sweep import Sweep
from stripwright.sim.tuning.demands import Aim
from stripwright.synth.coverage import (
    merged,
    skirt_range,
)
from stripwright.synth.limits import limits_of

# Work is counted, not timed, so that the result is the same on any machine. A unit is about a second.
_WORK_A_SWEEP, _UNKNOWNS_A_UNIT = 0.15, 3600
_FEW, _PRODUCT_A_UNIT = 60, 200_000  # a wide band needs more currents than so many, and each costs
_FINEST, _WORTH_REFINING, _FINER_SWEEPS = 2.0, 1.2, 3
_SWEEPS_A_MODEL = 1.0
_COARSE, _COARSEST, _COARSE_CELLS = 0.8, 0.65, 1200  # refine for the first steps, and less on a large board
_AMPLE_DB = 6.0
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
    _with_parts: dict[tuple[float, bool], FullWave] = field(default_factory=dict)  # which may yet be changed

    @property
    def is_spent(self) -> bool:
        return self.work > self.allowed

    def solved(self, board: Board, frequencies: Floats, refine: float, is_far: bool = False) -> FullWave:
        """On the mesh of the last such sweep, so that results differ by their copper alone."""
        last = self._with_parts.get(kind := (refine, is_far))
        if last and np.array_equal(last.frequencies, frequencies) and (found := revalued(last, board)):
            return found
        self.sweeps += 1
        self.say(f"full-wave sweep {self.sweeps}")
        result = solve(board, frequencies, refine, like=self._meshes.get(kind))
        self._keep(result, kind)
        self.work += _work(result)
        return result

    def _keep(self, result: FullWave, kind: tuple[float, bool]) -> None:
        self._meshes[kind] = result.plan
        if result.board.chips:
            self._with_parts[kind] = result

    def modelled(self, solved: Solved, steps: Sequence[Step]) -> Modelled:
        self.work += _SWEEPS_A_MODEL * sum(map(_work, solved.results))
        return Modelled(solved, steps)

    def judged(
        self, board: Board, aim: Aim, known: Sequence[Requirement], refine: float | None
    ) -> tuple[Solved, Sweep, tuple[Requirement, ...]]:
        """With no `refine` it is coarse, and leaves out far rejections `known` to have much to spare."""
        spec, f = aim.spec, aim.frequencies(highest_frequency(board.substrate.at(aim.spec.centre)) / 1.02)
        near, far = near_and_far(f, max(aim.span[1], skirt_range(spec)[1]))
        if refine is None:
            if far.size and all(own.margin > _AMPLE_DB for own in known if own.at > near[-1]):
                far, f = far[:0], near
            own = self.solved(board, near, self.coarse(board, near))
        else:
            own = self._judging(board, near, refine)
        far_refine = _COARSE if refine is None else min(refine, STOP_BAND_REFINE)
        solved = Solved(own, self.solved(board, far, far_refine, is_far=True) if far.size else None)
        sweep = solved.judged(spec, f if refine else merged(f[::4], f[-1:]))
        limits = filter(None, (limit.up_to(f[-1]) for limit in limits_of(spec)))
        return solved, sweep, tuple(judged(limit, sweep) for limit in limits)

    def coarse(self, board: Board, frequencies: Floats) -> float:
        """The refine of the first steps."""
        self._coarse = self._coarse or affordable_refine(
            board, frequencies, _COARSE, _COARSEST, _COARSE_CELLS
        )
        return self._coarse

    def _judging(self, board: Board, frequencies: Floats, refine: float) -> FullWave:
        """As `solved`, with the error of that mesh estimated once."""
        result = self.solved(board, frequencies, refine)
        if result.plan.error is None:
            result = extrapolated(result)
            self._keep(result, (refine, False))
        return result

    def finer_refine(self, result: FullWave) -> float:
        """The finest mesh that is affordable for this board. The work allowed grows by a few such sweeps."""
        refine = min(
            _FINEST,
            2 * result.plan.refine,
            round(
                result.plan.refine * (_MOST_UNKNOWNS * (result.basis[0] / 2) ** 0.5 / result.unknowns) ** 0.5,
                1,
            ),
        )
        if refine < _WORTH_REFINING * result.plan.refine:
            raise UnrealisableError("the board is too large for a finer mesh")
        self.allowed = max(
            self.allowed, self.work + _FINER_SWEEPS * _work(result, refine / result.plan.refine)
        )
        return refine

    def start_afresh(self) -> None:
        """For another layout."""
        self._meshes.clear()
        self._with_parts.clear()
        self._coarse = 0.0
