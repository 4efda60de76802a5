"""The unknowns of a board, and what was believed of them before it was measured."""

from dataclasses import dataclass, replace

import numpy as np

from stripwright.base.arrays import Floats
from stripwright.layout.board.etching import etched
from stripwright.layout.board.model import Board, Chip
from stripwright.layout.board.rules import measure
from stripwright.substrates.model import Fab, Substrate

NAMES = ("er", "height", "loss tangent", "etch")
ER, HEIGHT, LOSS, ETCH = range(4)
PARTS = slice(len(NAMES), -1)
COVERAGE = 2.0  # a tolerance, and an uncertainty, is this many standard deviations

_UNSTATED_ER, _UNSTATED_HEIGHT = 0.05, 0.10
_SAMPLES = 40_000
_FREEDOM = 3  # of the priors' Student distribution, whose long tails let clear data overrule a tolerance


@dataclass(frozen=True)
class Unknowns:
    """A vector `x` holds ln(er) and ln(height) over their stated values, and changes of loss and etch.

    In a filter of parts, the share by which each part is off follows, and last that of the coils' loss.
    """

    board: Board  # its substrate has er and loss at the measured band
    spread: Floats  # standard deviations
    low: Floats
    high: Floats
    steps: Floats  # a usual move of each, in which the fit counts

    @classmethod
    def of(cls, board: Board, fab: Fab, frequency: float, of_parts: bool = False) -> "Unknowns":
        stated = board.substrate.at(frequency)
        stated = replace(
            stated,
            er_at=board.substrate.er_at and frequency,
            er_tolerance=stated.er_tolerance or _UNSTATED_ER * stated.er,
            height_tolerance=stated.height_tolerance or _UNSTATED_HEIGHT * stated.height,
        )
        least = measure(board.artwork)
        strip, gap = (min(each.size if each else np.inf, 0.4e-3) for each in (least.width, least.gap))
        tolerances = [
            stated.er_tolerance / stated.er,
            stated.height_tolerance / stated.height,
            0.5 * stated.loss_tangent + 0.003,  # it also takes up rough or plated copper
            (fab.etch_tolerance or Fab.etch_tolerance) / 2,
        ]
        found = cls(
            replace(board, substrate=stated),
            np.array(tolerances) / COVERAGE,
            np.array([max(-0.5, -np.log(stated.er) - 1e-9), -0.35, -stated.loss_tangent - 1e-12, -0.3 * gap]),
            np.array([0.5, 0.35, 0.1, 0.3 * strip]),
            np.array([0.02, 0.04, 0.002, min(strip, gap) / 20]),
        )
        if not of_parts:
            return found
        rows = [(own.tolerance / COVERAGE, -0.6, 1.5, 0.02) for own in board.chips] + [(0.2, -0.7, 4.0, 0.1)]
        return cls(
            found.board, *np.hstack([[found.spread, found.low, found.high, found.steps], np.transpose(rows)])
        )

    @property
    def of_parts(self) -> bool:
        return len(self.steps) > len(NAMES)

    def substrate(self, x: Floats) -> Substrate:
        stated = self.board.substrate
        found = stated.with_er(float(stated.er * np.exp(x[ER]))).with_loss_tangent(
            float(stated.loss_tangent + x[LOSS])
        )
        # The layers above keep their heights, so that the result still fits under the same lid.
        found = found.with_height(float(stated.height * np.exp(x[HEIGHT])), with_cover=False)
        return replace(found, etch=float(stated.etch + x[ETCH]))

    def made(self, x: Floats) -> Board:
        """The board as it came from the maker."""
        board = replace(self.board, substrate=self.substrate(x))
        if self.of_parts:
            chips = (_off(own, by, x[-1]) for own, by in zip(board.chips, x[PARTS].tolist(), strict=True))
            board = replace(board, chips=tuple(chips))
        return etched(board, float(x[ETCH]))

    def surprise(self, x: Floats) -> Floats:
        """Residuals whose squares sum to -2 ln(prior)."""
        return np.sign(x) * np.sqrt((_FREEDOM + 1) * np.log1p((x / self.spread) ** 2 / _FREEDOM))

    def with_tails(self, x: Floats, information: Floats) -> Floats:
        """The posterior's second moments about its peak `x`, by importance sampling.

        The curvature at the peak would understate them wherever the priors' long tails decide.
        """
        scale = self.spread**2 + x**2
        root = np.linalg.cholesky(np.linalg.inv(information + np.diag(1 / (9 * scale))))
        normal = np.random.default_rng(0).standard_normal((_SAMPLES, len(x)))
        steps = normal @ root.T
        # At the peak the data pull as hard as the priors, and the other way.
        pull = (_FREEDOM + 1) * x / (_FREEDOM * self.spread**2 + x**2)
        cost = (steps @ information * steps + self.surprise(x + steps) ** 2 - normal**2).sum(axis=1) / 2
        cost -= steps @ pull
        weights = np.exp(cost.min() - cost)
        return (steps.T * weights) @ steps / weights.sum()


def _off(chip: Chip, share: float, loss: float) -> Chip:
    factor = float(1 + loss * (chip.kind == "inductor"))
    losses = {name: factor * getattr(chip, name) for name in ("ohm", "skin_ohm", "shunt_siemens")}
    return replace(chip, **losses).with_value(chip.value * (1 + share))
