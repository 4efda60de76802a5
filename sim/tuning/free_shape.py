"""The shape of any copper that follows some numbers: a drawing's edges, or a user's function.

Nothing is said of what those numbers mean. Their scale, and the fabrication rules, are read off the copper.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache

import numpy as np
from scipy.optimize import nnls

from stripwright.base.arrays import Floats
from stripwright.base.constants import C0
from stripwright.base.errors import UnrealisableError
from stripwright.layout.board.ground import circuit_size
from stripwright.layout.board.model import Board
from stripwright.layout.board.motions import Motions, Rules
from stripwright.layout.board.polygons import xy
from stripwright.layout.lines.single import microstrip
from stripwright.layout.topologies.contract import Frame
from stripwright.sim.fullwave.parametric.steps import NUDGE, Step
from stripwright.sim.tuning.optimiser import Bounds
from stripwright.sim.tuning.shapes import FARTHEST, Vicinity
from stripwright.synth.coverage import judged_passbands, other_ranges
from stripwright.synth.specification import Specification

_OF_VALUE = 2e-3  # the step of a part's value
_NARROWEST_BAND, _WIDEST_BAND = 0.005, 0.15  # commensurate lines should stay nearly so
_STRETCH_A_STEP, _HALVINGS, _MENDINGS = 0.05, 6, 4
_MOST_MENDED = 3.0  # a broken rule that needs a longer step would make another filter of it
_ROUNDING = 20e-9  # by which a distance may be under its rule


class FreeShape:
    """`probes` are small changes of the values. Values without `bounds` have no meaning, and are mixed.

    No edge moves further than `most`.
    """

    def __init__(
        self,
        place: Callable[[Floats], Board],
        start: Floats,
        probes: Floats,
        bounds: Bounds | None,
        frame: Frame,
        most: float | None = None,
    ) -> None:
        self._place, self._start, self.frame, self._most = place, start, frame, most
        self.band = _band_of(frame.spec)
        board = place(start)
        line = microstrip(board.ports[0].width, frame.substrate, frame.spec.centre)
        self._length = self.band * C0 / frame.spec.centre / math.sqrt(line.eeff) / 4
        probed = Motions.between(board, [place(start + own) for own in np.diag(probes)], probes)
        effects = probed.effects(self._length, self.band)
        self.is_idle = ~effects.any(axis=0)
        if bounds:
            self._basis = np.diag(units := 1 / np.where(self.is_idle, 1, np.linalg.norm(effects, axis=0)))
            self.bounds = (bounds[0] - start) / units, (bounds[1] - start) / units
        else:
            sizes, vectors = np.linalg.eigh(
                effects.T @ effects + np.eye(len(start)) / (30 * self._length) ** 2
            )
            self._basis = vectors / np.sqrt(sizes) @ vectors.T
            self.bounds = np.full(len(start), -np.inf), np.full(len(start), np.inf)
        moves = np.abs(np.vstack([probed.vertices, probed.vias]) @ self._basis).max(axis=0)
        values = np.abs(probed.values @ self._basis).max(axis=0, initial=0)
        self._nudges = 1 / np.maximum(np.maximum(moves / NUDGE, values / _OF_VALUE), 1)
        self._offsets = np.unique(np.round(probed.offsets @ self._basis, 8), axis=0)
        self._near = lru_cache(maxsize=4)(self._steps_and_motions)

    def values(self, x: Floats) -> Floats:
        return self._start + self._basis @ x

    def board(self, x: Floats) -> Board:
        return self._place(self.values(x))

    def fullness(self, x: Floats) -> float:
        form = self.frame.form
        return form.fullness(circuit_size(self.board(x))) if form.max_size else 0.0

    def _steps_and_motions(self, point: bytes) -> tuple[list[Step], Motions]:
        x = np.frombuffer(point)
        sizes = np.where(x + self._nudges > self.bounds[1], -self._nudges, self._nudges)
        boards = [self.board(x + own) for own in np.diag(sizes)]
        return [*map(Step, boards, sizes.tolist())], Motions.between(self.board(x), boards, sizes)

    def _rules(self, x: Floats) -> Rules:
        found = self._near(x.tobytes())[1].rules(self.frame.fab)
        if self._most is None:
            return found
        rows = np.vstack([self._offsets, -self._offsets])
        room = np.append(found.room, self._most + rows @ x)
        return Rules(np.vstack([found.rows, rows]), room, found.unseen)

    def _nearest(self, x: Floats, wanted: Floats) -> Floats:
        """The point that keeps the rules as they are at `x`. Those that cannot all be kept get no worse."""
        rules, eye = self._rules(x), np.eye(len(x))
        rows = np.vstack([rules.rows / NUDGE / 100, eye, -eye])
        is_mendable = rules.room > -_MOST_MENDED * np.linalg.norm(rules.rows, axis=1)
        for room in (rules.room * is_mendable, np.maximum(rules.room, 0)):
            room = np.concatenate([room / NUDGE / 100, x - self.bounds[0], self.bounds[1] - x])
            lacking, is_bound = -room - rows @ (wanted - x), np.isfinite(room)
            if (step := _least_step(rows[is_bound], lacking[is_bound])) is not None:
                return np.clip(wanted + step, *self.bounds)
        return x

    def buildable(self, start: Floats, x: Floats) -> Floats:
        for _ in range(_HALVINGS):
            with suppress(UnrealisableError):  # edges have crossed that were out of each other's sight
                own = x
                for _ in range(_MENDINGS):
                    if self._rules(own).room.min(initial=0) < -_ROUNDING:
                        own = self._nearest(own, own)
                self._near(own.tobytes())
                return own
            x = (start + x) / 2
        return start

    def stretched(
        self, x: Floats, lengths: float, gaps: float = 1.0, widths: Callable[[Floats], Floats] = lambda w: w
    ) -> Floats:
        """By these factors, in steps between which the rules are measured afresh."""
        count = math.ceil(max(abs(math.log(lengths)), abs(math.log(gaps)) / 3, 1e-9) / _STRETCH_A_STEP)
        for _ in range(count):
            step = self._near(x.tobytes())[1].stretch(
                lengths ** (1 / count) - 1,
                gaps ** (1 / count) - 1,
                lambda own: own * (widths(own) / own) ** (1 / count),
            )
            x = self.buildable(x, self._nearest(x, x + step))
        return x

    def vicinity(self, x: Floats) -> Vicinity:
        (steps, motions), form, rules = self._near(x.tobytes()), self.frame.form, self._rules(x)
        stretch = lru_cache(lambda: motions.stretch(1.0))
        corners, moves = motions.sides.edges.start, motions.vertices
        size = np.array(circuit_size(motions.board)) if form.max_size else np.zeros(2)
        is_circuit = motions.is_circuit if form.max_size else slice(None)

        def fullness(own: Floats) -> float:
            before, after = (xy(at[is_circuit]) for at in (corners, corners + moves @ (own - x)))
            return form.fullness(tuple(size + np.ptp(after, axis=0) - np.ptp(before, axis=0)))

        return Vicinity(
            steps,
            np.ones(len(x)),
            2 * FARTHEST / np.maximum(np.linalg.norm(motions.effects(self._length, self.band), axis=0), 0.3),
            fullness,
            lambda logarithm: self._nearest(x, x + math.expm1(logarithm) * stretch()),
            Rules(rules.rows, np.maximum(rules.room - rules.unseen, 0)),
        )


def _band_of(spec: Specification) -> float:
    """The width of its narrowest feature, as a share."""
    bands = [*judged_passbands(spec), *other_ranges(spec) * (not spec.filters)]
    bands += [(spec.passband[0], spec.passband[-1])] * (spec.response == "bandstop")
    widths = (2 * (high - low) / (high + low) for low, high in bands if low < high)
    return max(_NARROWEST_BAND, min([_WIDEST_BAND, *widths]))


def _least_step(rows: Floats, lacking: Floats) -> Floats | None:
    """The shortest step for which each row gains what it lacks, if any (Lawson and Hanson, 1974, ch. 23)."""
    if lacking.max(initial=0) <= 0:
        return np.zeros(rows.shape[1])
    system, aim = np.vstack([rows.T, lacking]), np.append(np.zeros(rows.shape[1]), 1)
    miss = system @ nnls(system, aim, maxiter=30 * len(rows))[0] - aim
    return -miss[:-1] / miss[-1] if miss[-1] < -1e-4 else None
