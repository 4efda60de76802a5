"""The most probable unknowns and fixture, given a measurement and the full-wave model."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.optimize import least_squares

from stripwright.base.arrays import Complexes, Floats
from stripwright.sim.calibration.fixture import EXPECTED, LEAST, SPREAD, Fixture, first_guesses
from stripwright.sim.calibration.model import Model
from stripwright.sim.calibration.passband import Window

# Noise averages out over a sweep. A model's error does not: it is smooth, and worth this many points a trace.
_INDEPENDENT_POINTS = 12
_LEAST_MODEL_ERROR = 0.01  # two sound solvers differ by about this much in S
_FIRST_MODEL_ERROR = 0.03  # of a model that was made far from the answer
_DOUBTFUL_PHASE = 0.05  # the rms miss in complex S beyond which the phases are not believed


@dataclass(frozen=True)
class Data:
    """One path through the board: from its first port to `port`, which a multiplexer has several of."""

    window: Window
    port: int
    frequencies: Floats
    traces: Complexes  # (frequency, trace): S11, S21 and, if it was measured, S22
    phase: bool = True  # whether the phases are fitted
    turned: bool = False  # whether the analyser's port 1 was on the board's port 2
    has_reflection: bool = True  # without it, S11 is zero here and in the model
    is_relative: bool = False  # the model takes the level of the measurement

    def facing(self, s: Complexes) -> Complexes:
        return s[:, ::-1, ::-1] if self.turned else s

    def shown(self, s: Complexes, fixture: Fixture) -> Complexes:
        return self.as_seen(fixture.traces(self.frequencies, self.facing(s))[:, : self.traces.shape[1]])

    def as_seen(self, traces: Complexes) -> Complexes:
        """With only what this instrument tells."""
        ours, theirs = np.abs(traces[:, 1]), np.abs(self.traces[:, 1])
        level = ours @ theirs / (ours @ ours) if self.is_relative else 1.0
        return traces if self.has_reflection else traces * [0, level]

    def misses(self, shown: Complexes) -> Floats:
        """(frequency, real quantity)."""
        ours, theirs = (each[:, int(not self.has_reflection) :] for each in (shown, self.traces))
        return (
            np.ascontiguousarray(ours - theirs).view(float) if self.phase else np.abs(ours) - np.abs(theirs)
        )


@dataclass(frozen=True)
class Fit:
    data: Data
    x: Floats
    fixture: Fixture
    shown: Complexes  # the model's traces, fixture included
    information: Floats  # the inverse covariance of x from all paths alone, whatever the fixtures
    cost: float

    @property
    def noise(self) -> float:
        """The standard deviation of one real quantity, from the misses' second differences."""
        return float(
            1.4826 * np.median(np.abs(np.diff(self.data.misses(self.shown), 2, axis=0))) / np.sqrt(6)
        )

    @property
    def unexplained(self) -> float:
        """The rms miss that is not noise."""
        return float(np.sqrt(max(0.0, np.mean(self.data.misses(self.shown) ** 2) - self.noise**2)))

    @property
    def smoothed(self) -> Floats:
        """The magnitudes of the model's traces and of the measured ones, with less noise."""
        span = 1 + 2 * (len(self.shown) // 60)
        return uniform_filter1d(np.abs([self.shown, self.data.traces]), span, axis=1, mode="nearest")

    @property
    def skirt_miss(self) -> tuple[float, float]:
        """The most decibels by which S21 stands above the model's, 3 to 30 dB down, and the frequency."""
        ours, theirs = self.smoothed[:, :, 1]
        higher, lower = np.maximum(ours, theirs) / theirs.max(), np.minimum(ours, theirs)
        on_skirt = (higher > 0.03) & (higher < 0.7) & (lower > max(3 * self.noise, 1e-6))
        extra = 20 * np.log10(np.where(on_skirt, theirs / (ours + 1e-15), 1.0))
        worst = np.abs(extra).argmax()
        return float(extra[worst]), float(self.data.frequencies[worst])


def first_fit(data: Data, model: Model, x: Floats) -> Fit:
    """Finds the delays and which way round the board was measured."""
    s = model(data.frequencies, x, data.port)
    lopsided = data.has_reflection and np.abs(s[:, 0, 0] - s[:, 1, 1]).max() > 0.05
    ways = [data, replace(data, turned=True)] if lopsided else [data]
    fits = [
        _fit([(way, fixture, _scatter(data, 0.0, _FIRST_MODEL_ERROR))], model, x)[0]
        for way in ways
        for fixture in first_guesses(data.frequencies, way.facing(s), data.traces)
    ]
    return min(fits, key=lambda fit: fit.cost)


def refit(fits: Sequence[Fit], model: Model) -> Sequence[Fit]:
    """Of all paths at once. A pass weighs the data against the priors by how well the last explained them."""
    for _ in range(2):
        paths = [(fit.data, fit.fixture, _scatter(fit.data, fit.noise, fit.unexplained)) for fit in fits]
        fits = _fit(paths, model, fits[0].x)
    return fits


def without_doubtful_phase(fits: Sequence[Fit], model: Model) -> Sequence[Fit]:
    if not any(fit.data.phase and fit.unexplained >= _DOUBTFUL_PHASE for fit in fits):
        return fits
    return refit([replace(fit, data=replace(fit.data, phase=False)) for fit in fits], model)


def _scatter(data: Data, noise: float, model_error: float) -> float:
    """The noise that would tell as little as this noise and this smooth error together."""
    repeats = max(1.0, len(data.frequencies) / _INDEPENDENT_POINTS)
    return float(np.sqrt(noise**2 + repeats * (model_error**2 + _LEAST_MODEL_ERROR**2)))


def _fit(paths: Sequence[tuple[Data, Fixture, float]], model: Model, x: Floats) -> list[Fit]:
    """Each path has a fixture of its own to start from, and the scatter of its data."""
    unknowns, count, unit = model.unknowns, len(x), model.unknowns.steps
    expected, spread, least = (np.tile(own, len(paths)) for own in (EXPECTED, SPREAD, LEAST))

    @lru_cache(maxsize=count + 1)
    def responses(*scaled: float) -> list[Complexes]:
        return [model(data.frequencies, np.array(scaled) * unit, data.port) for data, _, _ in paths]

    def shown(vector: Floats) -> list[tuple[Fixture, Complexes]]:
        fixtures = map(Fixture, np.split(vector[count:], len(paths)))
        each = zip(paths, responses(*vector[:count]), fixtures, strict=True)
        return [(fixture, data.shown(s, fixture)) for (data, _, _), s, fixture in each]

    def residuals(vector: Floats) -> Floats:
        each = zip(paths, shown(vector), strict=True)
        misses = (data.misses(traces).ravel() / scatter for (data, _, scatter), (_, traces) in each)
        return np.concatenate(
            [*misses, unknowns.surprise(vector[:count] * unit), (vector[count:] - expected) / spread]
        )

    low, high = (
        np.append(unknowns.low / unit, least),
        np.append(unknowns.high / unit, np.full(len(least), np.inf)),
    )
    start = np.clip(np.append(x / unit, [fixture.settings for _, fixture, _ in paths]), low, high)
    scale = np.append(np.ones(count), np.minimum(spread, 0.05))
    found = least_squares(residuals, start, bounds=(low, high), x_scale=scale, ftol=1e-4, max_nfev=40)
    slopes = np.delete(found.jac, np.s_[-len(start) : -len(expected)], axis=0)  # without the priors of x
    own, fixtures = slopes[:, :count] / unit, slopes[:, count:]
    own -= fixtures @ np.linalg.lstsq(fixtures, own)[0]
    return [
        Fit(data, found.x[:count] * unit, *seen, own.T @ own, float(found.cost))
        for (data, _, _), seen in zip(paths, shown(found.x), strict=True)
    ]
