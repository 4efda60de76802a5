"""A mesh's own error in frequency, from a second solution with edge cells twice as large (Richardson, 1911).

A mesh reads a band too low. That error falls as a power of the cell size between 1, which edges give, and 2.
"""

from dataclasses import replace

import numpy as np
from scipy.optimize import minimize_scalar

from stripwright.base.constants import C0
from stripwright.layout.board.ground import circuit_size
from stripwright.sim.fullwave.grading import Plan
from stripwright.sim.fullwave.solve import FullWave, solve

# Of the move between the two meshes. Those powers leave from a third to the whole of it.
_TAKEN_OUT, _LEFT = 1 / 2, 2 / 3
_LEAST = 6e-4  # over refine; two meshes may agree by chance
_REACH, _POINTS = 0.02, 161


def band_move(before: FullWave, after: FullWave) -> float:
    """The fraction by which the second's transmission lies higher, by least squares on its size."""
    low, high = before.frequencies[[0, -1]]
    reach = min(_REACH, (high / low - 1) / 8)
    f = np.linspace(low, high, 4 * _POINTS)
    curves = np.abs(before.at(f)[:, 1:, 0]).T
    at = np.linspace(low * (1 + reach), high / (1 + reach), _POINTS)
    wanted = np.abs(after.at(at)[:, 1:, 0]).T

    def miss(move: float) -> float:
        return float(np.sum(([np.interp(at / (1 + move), f, own) for own in curves] - wanted) ** 2))

    return float(minimize_scalar(miss, bounds=(-reach, reach), options={"xatol": 1e-6}).x)


def extrapolated(result: FullWave) -> FullWave:
    """Its plan holds what was taken out and what is left, and passes both on to similar boards."""
    plan = result.plan
    # The longest cells stay: their own error is far smaller, but would grow sixteenfold and hide the edges'.
    coarse = Plan(plan.refine / 2, plan.longest, plan.feed_length)
    move = band_move(solve(result.board, result.frequencies, coarse.refine, like=coarse), result)
    # Copper that is far shorter than a quarter wave only joins parts, and has less say.
    quarters = (
        4 * sum(circuit_size(result.board)) * result.frequencies[-1] * result.board.substrate.er**0.5 / C0
    )
    error = max(_LEFT * abs(move), _LEAST / plan.refine * min(1.0, quarters))
    return replace(result, plan=replace(plan, offset=_TAKEN_OUT * max(move, 0.0), error=error))


def raised(result: FullWave, offset: float) -> FullWave:
    """By what was found for a mesh of the same filter."""
    return replace(result, plan=replace(result.plan, offset=offset))
