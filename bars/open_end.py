"""The capacitance of a bar's open end, which faces a wall between the plates and its two neighbours.

Electrostatics in three dimensions: finite differences across the bar, and exact exponentials along it.
On each side of the plane of the tip the cross-section is uniform, so its field is a sum of modes, and
the potential on that plane is the one that stores least energy.
"""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from stripwright.bars.stripline import Section
from stripwright.base.arrays import Floats
from stripwright.base.constants import EPS0
from stripwright.layout.lines.cross_section import graded

Mask = NDArray[np.bool_]


class OpenEnd:
    """The tip of bar `number`. The other bars of `section` are grounded, and run on to the wall."""

    def __init__(self, section: Section, number: int, cells: tuple[int, int] = (6, 8)) -> None:
        self._grids = [_GriddedEnd(section, number, count) for count in cells]
        self._refinement = (cells[1] / cells[0]) ** 2

    def capacitance(self, clearance: float) -> float:
        """Farads beyond those of the uniform bar, with the wall `clearance` from the tip."""
        # On graded grids the error falls as the cell size squared, so two coarse ones are enough.
        coarse, fine = (grid.capacitance(clearance) for grid in self._grids)
        return fine + (fine - coarse) / (self._refinement - 1)


class _GriddedEnd:
    def __init__(self, section: Section, number: int, cells: int) -> None:
        b = self._spacing = section.plate_spacing
        edges, top = np.array(section.edges) / b, section.thickness / 2 / b
        walls = np.array(section.walls or (-np.inf, np.inf)) / b
        low, high = max(edges[number, 0] - 1, walls[0]), min(edges[number, 1] + 1, walls[1])
        x = _grid([low, *(edge for edge in edges.ravel() if low + 0.01 < edge < high - 0.01), high], cells)
        z = np.concatenate(
            [_grid([-top, top], cells)[cells // 2 :], _grid([top, 1 - top], 2 * cells)[1 : cells + 1]]
        )
        across, up = (axis.ravel() for axis in np.meshgrid(x, z, indexing="ij"))
        metal = [
            (across > left - 1e-9) & (across < right + 1e-9) & (up < top + 1e-9) for left, right in edges
        ]
        bar = metal[number]
        air = ~np.any(metal, axis=0) & (across > x[0]) & (across < x[-1]) & (up < z[-1])
        (x_stiffness, x_mass), (z_stiffness, z_mass) = _line_matrices(x), _line_matrices(z)
        stiffness = np.kron(x_stiffness, np.diag(z_mass)) + np.kron(np.diag(x_mass), z_stiffness)
        mass = np.outer(x_mass, z_mass).ravel()

        self._uniform = np.linalg.solve(stiffness[np.ix_(air, air)], -stiffness[np.ix_(air, bar)].sum(axis=1))
        rates, shapes = _modes(stiffness, mass, air)
        self._behind = shapes * rates @ shapes.T
        self._rates, shapes = _modes(stiffness, mass, air | bar)
        self._air_shapes, self._tip_shapes = shapes[air[air | bar]], shapes[bar[air | bar]].sum(axis=0)

    def capacitance(self, clearance: float) -> float:
        ahead = self._rates / np.tanh(self._rates * clearance / self._spacing)
        weighted = self._air_shapes * ahead
        potential = np.linalg.solve(
            self._behind + weighted @ self._air_shapes.T,
            self._behind @ self._uniform - weighted @ self._tip_shapes,
        )
        change, amplitudes = potential - self._uniform, potential @ self._air_shapes + self._tip_shapes
        return float(2 * EPS0 * self._spacing * (change @ self._behind @ change + ahead @ amplitudes**2))


def _grid(stops: list[float], cells: int) -> Floats:
    cuts = graded(cells)[0]
    return np.concatenate([stops[:1], *(a + (b - a) * cuts[1:] for a, b in pairwise(stops))])


def _line_matrices(nodes: Floats) -> tuple[Floats, Floats]:
    """Stiffness and lumped mass along one axis."""
    difference, steps = np.diff(np.eye(len(nodes)), axis=0), np.diff(nodes)
    return difference.T / steps @ difference, np.abs(difference).T @ steps / 2


def _modes(stiffness: Floats, mass: Floats, free: Mask) -> tuple[Floats, Floats]:
    """Decay rates along the bar, and the vectors that take a potential to each mode's amplitude."""
    root = np.sqrt(mass[free])[:, None]
    squares, vectors = np.linalg.eigh(stiffness[np.ix_(free, free)] / root / root.T)
    return np.sqrt(squares), root * vectors
