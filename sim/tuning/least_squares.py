"""Levenberg and Marquardt's method within bounds, for few variables and a costly function.

SciPy's has no way to keep a Jacobian between fits, nor to step round a layout that cannot be placed.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from stripwright.base.arrays import Floats
from stripwright.base.errors import UnrealisableError

Misses = Callable[[Floats], Floats]

_NUDGE = 1e-4


@dataclass(frozen=True)
class Estimate:
    x: Floats
    misses: Floats
    slopes: Floats | None

    @property
    def worst(self) -> float:
        return float(np.abs(self.misses).max())


@dataclass(frozen=True)
class Tether:
    """Adds `weights` times each variable's distance from `home` to the misses."""

    home: Floats
    weights: Floats

    def added(self, x: Floats, misses: Floats) -> Floats:
        return np.concatenate([misses, self.weights * (x - self.home)])


def least_squares(
    function: Misses,
    start: Estimate,
    bounds: tuple[Floats, Floats],
    tolerance: float,
    jacobians: int,
    tether: Tether,
) -> Estimate:
    """Variables are scaled so that 1 is a large step. Between Jacobians, Broyden's update serves."""
    x, misses, slopes, radius, fresh = start.x, start.misses, start.slopes, 0.5, False
    for _ in range(12 * jacobians):
        if np.abs(misses).max() < tolerance:
            break
        if slopes is None:
            if jacobians == 0:
                break
            slopes, fresh, jacobians = _jacobian(function, x, misses, bounds[1]), True, jacobians - 1
        all_slopes, all_misses = np.vstack([slopes, np.diag(tether.weights)]), tether.added(x, misses)
        step = _step(all_slopes, all_misses, radius, bounds[0] - x, bounds[1] - x)
        cost = all_misses @ all_misses
        promised = cost - np.sum((all_misses + all_slopes @ step) ** 2)
        if fresh and (promised < 1e-2 * cost * min(1.0, radius / 0.05) or radius < 1e-5):
            break
        trial = _attempt(function, x + step)
        gained = -np.inf if trial is None else cost - np.sum(tether.added(x + step, trial) ** 2)
        if trial is not None and gained > 0 and step.any():
            slopes = slopes + np.outer(trial - misses - slopes @ step, step) / (step @ step)
            x, misses, fresh = x + step, trial, False
            if gained > 0.5 * promised:
                radius = min(1.5, max(radius, 2 * float(np.linalg.norm(step))))
            if gained < 0.3 * cost:
                slopes = None
        elif fresh:
            radius = float(np.linalg.norm(step)) / 3
        else:
            slopes = None
    return Estimate(x, misses, slopes)


def _attempt(function: Misses, x: Floats) -> Floats | None:
    try:
        misses = function(x)
    except UnrealisableError:
        return None
    return misses if np.isfinite(misses).all() else None


def _jacobian(function: Misses, x: Floats, misses: Floats, high: Floats) -> Floats:
    columns = []
    for axis, room in zip(np.eye(len(x)), high - x, strict=True):
        nudge = _NUDGE if room > _NUDGE else -_NUDGE
        moved = _attempt(function, x + nudge * axis)
        columns.append(np.zeros_like(misses) if moved is None else (moved - misses) / nudge)
    return np.array(columns).T


def _step(slopes: Floats, misses: Floats, radius: float, low: Floats, high: Floats) -> Floats:
    """The shortest best step within the radius. A variable that would pass a bound stays on it."""
    step, free = np.zeros(len(low)), np.ones(len(low), bool)
    while free.any():
        left, values, right = np.linalg.svd(slopes[:, free], full_matrices=False)
        pull = -values * (left.T @ (misses + slopes[:, ~free] @ step[~free]))
        dampings = (values[0] ** 2 + 1e-30) * np.geomspace(1e-14, 1e6, 160)
        steps = pull / (values**2 + dampings[:, None])
        within = np.linalg.norm(steps, axis=1) <= radius
        step[free] = right.T @ steps[np.argmax(within) if within.any() else -1]
        past = free & ((step < low) | (step > high))
        if not past.any():
            break
        step, free = np.clip(step, low, high), free & ~past
    return step
