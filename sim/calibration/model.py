"""The board's full-wave response as the unknowns change, and the search for a band that has moved far."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import minimize_scalar

from stripwright.base.arrays import Complexes, Floats
from stripwright.sim.calibration.unknowns import ER, ETCH, Unknowns
from stripwright.sim.fullwave.extrapolation import raised
from stripwright.sim.fullwave.grading import Plan
from stripwright.sim.fullwave.parametric.making import parametric
from stripwright.sim.fullwave.parametric.model import Parametric
from stripwright.sim.fullwave.parametric.steps import NUDGE, Step
from stripwright.sim.fullwave.solve import solve
from stripwright.sim.sweep import path_to

REACH = 0.16  # the greatest slide, as a change of ln(frequency)
_POINTS = 801
_NODES = 151  # of a spline over a passband and its skirts: over ten to a ripple
_STEP = 1e-3

Curve = Callable[[Floats], Complexes]


def best_slide(curve: Curve, frequencies: Floats, s: Complexes) -> tuple[float, float]:
    """The slide that best lays the magnitudes of S11 and S21 over those of `s`, and the rms miss left."""

    def miss(slide: float) -> float:
        moved = curve(frequencies * np.exp(-slide))
        return float(np.sqrt(np.mean((np.abs(moved[:, :, 0]) - np.abs(s[:, :, 0])) ** 2)))

    slides, step = np.linspace(-REACH, REACH, 41 + int(1000 * REACH), retstep=True)
    best = min(slides, key=miss)
    found = minimize_scalar(miss, bounds=(best - step, best + step), options={"xatol": 1e-6})
    return float(found.x), float(found.fun)


class Model:
    """The board solved at `x`, over `band` and as far beside it as the response may slide."""

    def __init__(
        self,
        unknowns: Unknowns,
        x: Floats,
        band: Floats,
        refine: float,
        offset: float,
        like: Plan | None = None,
    ) -> None:
        self.unknowns, self.x = unknowns, x
        frequencies = np.linspace(band.min() * np.exp(-REACH), band.max() * np.exp(REACH), _POINTS)
        self.solution = raised(solve(unknowns.made(x), frequencies, refine, like=like), offset)
        self._paths: dict[tuple[float, float], Callable[[Floats], CubicSpline]] = {}

    @cached_property
    def _parametric(self) -> Parametric:
        sizes = np.where(np.arange(len(self.x)) == ETCH, NUDGE, _STEP)
        return parametric(
            self.solution, [Step(self.unknowns.made(self.x + own), own.sum()) for own in np.diag(sizes)]
        )

    def _point(self, x: Floats) -> Floats:
        """The matrix goes nearly as 1/er."""
        point = x - self.x
        point[ER] = -np.expm1(-point[ER])
        return point

    def error(self, x: Floats) -> float:
        return self._parametric.error(self._point(x))

    def solved(self, port: int) -> Curve:
        f = self.solution.frequencies
        spline = CubicSpline(f, path_to(self.solution.s, port))
        return lambda at: spline(np.clip(at, f[0], f[-1]))

    def __call__(self, frequencies: Floats, x: Floats, port: int) -> Complexes:
        if (band := (frequencies[0], frequencies[-1])) not in self._paths:
            nodes = np.linspace(*band, _NODES)
            at = self._parametric.within(self.unknowns.steps, nodes)
            self._paths[band] = lambda point: CubicSpline(nodes, at(point[None])[0])
        return path_to(self._paths[band](self._point(x))(frequencies), port)

    def slide_by_er(self, band: Floats, port: int) -> float:
        """d ln(frequency) / d ln(er), by least squares on the size of the transmission."""
        f, solved = np.linspace(band[0], band[-1], _NODES), self.solved(port)
        s21 = solved(f)[:, 1, 0]
        along = (np.abs(solved(f * (1 + _STEP))[:, 1, 0]) - np.abs(solved(f * (1 - _STEP))[:, 1, 0])) / (
            2 * _STEP
        )
        by_er = (self._parametric.derivatives(f)[ER, :, port, 0] * np.exp(-1j * np.angle(s21))).real
        return min(float(-(by_er @ along) / (along @ along)), -0.05)
