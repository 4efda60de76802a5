"""Corrects the cells along the copper's edges: for thin layers, and where a slanted edge cuts them.

Charge crowds at an edge, so a solder mask or a thin suspended sheet holds more of the field than cells of
even charge can see. A long strip, cut into such cells, is held against the cross-section solver, and the
difference goes into the edge cells' own potential.

Among cut cells, charge can crowd into the smallest, while current must pass through their neighbours too.
Their bias suits the current, so their potential is raised to give the charge its own.
"""

from functools import lru_cache

import numpy as np

from stripwright.base.arrays import Floats
from stripwright.layout.lines import cross_section
from stripwright.layout.lines.images import DRIFT_STEP, static_potential
from stripwright.layout.lines.layered import anchored
from stripwright.sim.fullwave.cells import EDGE_BIAS, WALL_BIAS, Cells, diagonality
from stripwright.sim.fullwave.gaussians import overlaps, rates_for, sheet_weights
from stripwright.substrates.stack import Stack

_DEPTHS = np.geomspace(0.01, 0.3, 5)  # of an edge cell, over the distance to the nearest ground
_ACROSS = np.cumsum([0, 1, 2.5, 4, 4, 2.5, 1])  # the strip's grid, in edge cells
_OF_SQUARE = 2.11  # the spatial frequency, times its side, at which a sheet has a square's own potential
_CUT_GAIN = 0.145  # of a cell's own potential, at 45°


def edge_potentials(cells: Cells, stack: Stack, drifted: bool) -> Floats:
    """What each cell's own potential gains."""
    # Only the fringe is at fault, and that reaches no further than the ground is deep.
    cut = np.hypot(*cells.slant.T) * diagonality(cells.slant) / (1 + cells.area / stack.nearest_ground**2)
    sheet = static_potential(_OF_SQUARE / np.sqrt(cells.area), stack.raised(DRIFT_STEP * drifted))
    return _CUT_GAIN * cut * sheet / cells.area + (0 if stack.is_slab else _for_layers(cells, stack, drifted))


def _for_layers(cells: Cells, stack: Stack, drifted: bool) -> Floats:
    length = np.maximum(cells.rim, np.sqrt(cells.area))
    depth = np.log(cells.area / length / stack.nearest_ground)
    return np.interp(depth, np.log(_DEPTHS), _corrections(stack)[int(drifted)]) * cells.rim / length**2


@lru_cache(maxsize=16)
def _corrections(stack: Stack) -> Floats:
    """In volts for a line charge of ε0: as the stack is, then drifted, at each of the depths."""
    found, slab = [], stack.nearest_slab()
    for depth in _DEPTHS * stack.nearest_ground:
        edges = ((0.0, depth * _ACROSS[-1]),)
        true, on_slab = (np.ravel(cross_section.matrices(edges, each)[:3]) for each in (stack, slab))
        air, *cut_on_slab = (
            _charges(_potentials(depth, each)).sum() for each in (stack.emptied(), slab, slab.emptied())
        )
        departure = np.abs(true[:2] / on_slab[:2] - 1).max()
        eeff = anchored(true[0] / true[1], on_slab[0] / on_slab[1], np.divide(*cut_on_slab), departure)
        rise = true[2] / true[0] * DRIFT_STEP / stack.lossiest if stack.lossiest else 0.0
        found.append(
            [
                _needed(_potentials(depth, stack, drifted), air * eeff * (1 + drifted * rise))
                for drifted in (False, True)
            ]
        )
    return np.array(found).T


def _potentials(depth: float, stack: Stack, drifted: bool = False) -> Floats:
    """Between the cells of an endless strip, as statics.py has them."""
    lines = depth * _ACROSS
    lines[[0, -1]] += np.array([-1, 1]) * (EDGE_BIAS * depth + WALL_BIAS * stack.copper)
    cells, rates = np.column_stack([lines[:-1], lines[1:]]), rates_for(depth, stack)
    means = overlaps(cells, cells, rates).odd
    low, *upward = (
        means @ (weights * np.sqrt(np.pi) / rates) for weights in sheet_weights(rates, stack, drifted)
    )
    return low - upward[0] @ np.linalg.solve(upward[1], upward[0]) if upward else low


def _charges(potentials: Floats) -> np.ndarray:
    return np.linalg.solve(potentials, np.ones(len(potentials)))


def _needed(potentials: Floats, capacitance: float) -> float:
    """By Newton's method."""
    at_edges, added = np.diag([1.0, *[0] * (len(potentials) - 2), 1]), 0.0
    for _ in range(3):
        charges = _charges(potentials + added * at_edges)
        added += (charges.sum() - capacitance) / (charges @ at_edges @ charges)
    return added
