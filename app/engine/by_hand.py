"""The response of a design whose dimensions are moved by hand. It is an estimate, and carries no verdict."""

from collections.abc import Mapping

import numpy as np

from stripwright.base.arrays import Complexes, Floats
from stripwright.base.errors import InputError
from stripwright.engine.design import BuiltFilter
from stripwright.engine.ideal import whole_range
from stripwright.layout.board.model import Board
from stripwright.layout.topologies.contract import Dimensions
from stripwright.sim.judging.solved import Modelled, Solved
from stripwright.sim.sweep import Sweep
from stripwright.sim.tuning.shapes import step_of
from stripwright.synth.coverage import (
    highest_required,
    judged_passbands,
    judged_rejections,
    merged,
    shown_range,
    skirt_range,
)

_POINTS = 101
_FARTHEST = 4.0  # times its own size
_TRUSTED = 0.05  # in S


class ByHand:
    """By the model that judged the design. The full-wave one is made afresh wherever a move outruns it."""

    def __init__(self, design: BuiltFilter) -> None:
        self._design, spec, (low, high) = design, design.spec, whole_range(design.spec)
        near = (np.linspace(*shown_range(own), _POINTS) for own in spec.filters)
        bands = *judged_passbands(spec), *((each.start, each.stop) for each in judged_rejections(spec))
        limits = [f for band in bands for f in band if low < f < high]
        top = max(skirt_range(spec)[1], highest_required(spec))
        self.frequencies = merged(*near, np.linspace(low or high / 200, high, _POINTS // 2), np.array(limits))
        self.frequencies = merged(self.frequencies.clip(design.sweep.frequencies[0], top))
        self._circuit = design.lines.circuit(self.frequencies)
        self._models: list[_Near] = []  # that of the design, and the latest other

    def moved(self, changes: Mapping[str, float]) -> tuple[Board, Sweep]:
        own, layout = self._design.dimensions, self._design.lines
        for name, value in changes.items():
            if not own[name] / _FARTHEST <= value <= own[name] * _FARTHEST:
                raise InputError(f"no estimate is made for a move by more than a factor of {_FARTHEST:g}")
        if changes and layout.parts({**own, **changes}) == layout.parts(own):
            raise InputError(
                "the copper does not follow: it is at a limit, or an earlier release laid it out"
            )
        dimensions = {**own, **changes}
        board = layout.board(dimensions)
        s = self._full_wave(dimensions, board) if self._design.full_wave else self._circuit(dimensions)
        return board, Sweep(self.frequencies, s, s)

    def _full_wave(self, dimensions: Dimensions, board: Board) -> Complexes:
        design = self._design
        self._models = self._models or [_Near(design, design.dimensions, design.solved(), self.frequencies)]
        best = min(self._models, key=lambda own: own.error(dimensions))
        if best.error(dimensions) > _TRUSTED:
            solved = Solved.again(board, self._models[0].model.solved.meshings)
            self._models[1:] = [best := _Near(design, dimensions, solved, self.frequencies)]
        return best.at(dimensions)


class _Near:
    """The full-wave model round one set of dimensions."""

    def __init__(
        self, design: BuiltFilter, dimensions: Dimensions, solved: Solved, frequencies: Floats
    ) -> None:
        steps = [step_of(design.lines, dimensions, name) for name in dimensions]
        self._dimensions, self.model = dimensions, Modelled(solved, steps)
        # The error goes as the square of a move, and each dimension may have its share of it.
        sizes = np.array([*dimensions.values()])
        errors = np.array([self.model.error(own) for own in np.diag(sizes)]) * len(sizes)
        self._at = self.model.within(sizes * np.sqrt(_TRUSTED / np.maximum(errors, 1)), frequencies)

    def _point(self, dimensions: Dimensions) -> Floats:
        return np.array([dimensions[name] - own for name, own in self._dimensions.items()])

    def error(self, dimensions: Dimensions) -> float:
        return self.model.error(self._point(dimensions))

    def at(self, dimensions: Dimensions) -> Complexes:
        return self._at(self._point(dimensions)[None])[0]
