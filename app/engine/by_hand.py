"""The response of a design whose dimensions are moved by hand. It is an estimate, and carries no verdict."""

from collections.abc import Mapping

import numpy as np

from stripwright.base.arrays import Complexes
from stripwright.base.errors import InputError
from stripwright.engine.design import BuiltFilter
from stripwright.engine.ideal import whole_mask
from stripwright.engine.tolerance import specimen_of
from stripwright.layout.board.model import Board
from stripwright.sim.sweep import Sweep, through
from stripwright.synth.coverage import judged_passbands, judged_rejections, merged, shown_range

_POINTS = 101
_FARTHEST = 4.0  # times its own size


class ByHand:
    """The circuit model, with the difference that the full-wave solver found on the design as built."""

    def __init__(self, design: BuiltFilter) -> None:
        self._design, self._correction = design, specimen_of(design).correction
        spec, (low, high) = design.spec, whole_mask(design.spec)
        near = (np.linspace(*shown_range(own), _POINTS) for own in spec.filters)
        bands = *judged_passbands(spec), *((each.start, each.stop) for each in judged_rejections(spec))
        limits = [f for band in bands for f in band if low < f < high]
        self.frequencies = merged(*near, np.linspace(low or high / 200, high, _POINTS // 2), np.array(limits))
        known = design.sweep.frequencies  # beyond which the solver's correction is not
        self.frequencies = merged(self.frequencies.clip(known[0], known[-1]))
        self._circuit = design.layout.circuit(self.frequencies)
        self._middle = self._centroid(self._circuit(design.equivalent))

    def moved(self, changes: Mapping[str, float]) -> tuple[Board, Sweep]:
        own, equivalent = self._design.dimensions, self._design.equivalent
        for name, value in changes.items():
            if not own[name] / _FARTHEST <= value <= own[name] * _FARTHEST:
                raise InputError(f"no estimate is made for a move by more than a factor of {_FARTHEST:g}")
        layout = self._design.layout
        if changes and layout.parts({**own, **changes}) == layout.parts(own):
            raise InputError(
                "the copper does not follow: it is at a limit, or an earlier release laid it out"
            )
        board = layout.board({**own, **changes})
        s = self._circuit(
            {**equivalent, **{name: equivalent[name] * value / own[name] for name, value in changes.items()}}
        )
        sweep, shift = Sweep(self.frequencies, s, s), self._centroid(s) / self._middle - 1
        return board, self._correction.applied(sweep, shift) if self._correction else sweep

    def _centroid(self, s: Complexes) -> float:
        return float(np.average(self.frequencies, weights=np.abs(through(s)) ** 2 + 1e-30))
