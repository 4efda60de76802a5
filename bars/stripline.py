"""Rectangular bars midway between two plates, in air, by boundary elements.

The plates and end walls are in the Green's function. Only the upper half of each bar has panels, since
every field here is symmetric about the mid-plane.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from stripwright.base.arrays import Complexes, Floats
from stripwright.base.constants import C0, EPS0, MU0
from stripwright.layout.lines.cross_section import Edges, graded, mean_log_distance

_FACE_PANELS, _SIDE_PANELS = 12, 5
_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)
_REACH = 4.0  # plate spacings, over which a field falls to 4e-6


@dataclass(frozen=True)
class Section:
    edges: Edges  # (left, right) of each bar
    thickness: float
    plate_spacing: float
    walls: tuple[float, float] | None = None  # x of the two end walls


@lru_cache(maxsize=1024)
def capacitance(section: Section) -> Floats:
    """The Maxwell capacitance matrix in F/m."""
    b = section.plate_spacing
    start, end, match = _panels(section) / b
    mean_logs = np.zeros((len(match), len(match)))
    for sign, shift in _wall_images(section):
        first, second = (shift + sign * ends.real + 1j * ends.imag for ends in (start, end))
        rows, columns = np.nonzero(np.abs(match.real[:, None] - first.real) < _REACH)
        rows, columns = np.unique(rows), np.unique(columns)
        for a, z in ((first, second), (first.conj(), second.conj())):
            mean_logs[np.ix_(rows, columns)] += sign * _between_plates(match[rows], a[columns], z[columns])
    owner = np.repeat(np.eye(len(section.edges)), len(match) // len(section.edges), axis=0)
    matrix = -4 * np.pi * EPS0 * owner.T @ np.linalg.solve(mean_logs, owner)
    return (matrix + matrix.T) / 2


def impedance(section: Section) -> float:
    """Of the first bar, with any others grounded."""
    return float(1 / (C0 * capacitance(section)[0, 0]))


def resistance_per_square(section: Section) -> Floats:
    """Ω/m for a surface resistance of one ohm, by Wheeler's (1942) incremental-inductance rule."""
    step = 1e-4 * section.thickness
    receded = Section(
        tuple((left + step, right - step) for left, right in section.edges),
        section.thickness - 2 * step,
        section.plate_spacing + 2 * step,
        section.walls and (section.walls[0] - step, section.walls[1] + step),
    )
    return (inductance(receded) - inductance(section)) / (step * MU0)


def inductance(section: Section) -> Floats:
    return MU0 * EPS0 * np.linalg.inv(capacitance(section))


def _panels(section: Section) -> Complexes:
    """Rows of panel starts, ends and match points."""
    top = 0.5j * section.thickness
    # A side is half of one that is graded at both ends.
    cuts, middles = graded(2 * _SIDE_PANELS)
    side = 2 * np.array([cuts[:-1], cuts[1:], middles])[:, :_SIDE_PANELS]
    cuts, middles = graded(_FACE_PANELS)
    face = np.array([cuts[:-1], cuts[1:], middles])
    pieces = []
    for left, right in section.edges:
        pieces.append(left + top + (right - left) * face)
        if top:
            pieces += [x + top * (1 - side) for x in (left, right)]
    return np.concatenate(pieces, axis=1)


def _wall_images(section: Section) -> list[tuple[int, float]]:
    """Each image of a charge at x has the `sign` given and lies at shift + sign·x, in plate spacings."""
    if section.walls is None:
        return [(1, 0.0)]
    left, right = np.array(section.walls) / section.plate_spacing
    period = 2 * (right - left)
    count = int(_REACH / period + 0.5)
    same = [(1, k * period) for k in range(-count, count + 1)]
    return same + [(-1, 2 * left + k * period) for k in range(-count, count + 2)]


def _between_plates(points: Complexes, start: Complexes, end: Complexes) -> Floats:
    """The mean over each panel of ln|tanh(π d / 2)|: a charge at distance d, and alternating images.

    With its mirror in the mid-plane, that is the Green's function of plates one unit apart.
    """
    total = mean_log_distance(points, start, end)
    for position in _GAUSS:
        d = points[:, None] - (start + position * (end - start))
        sinh, sin = np.sinh(np.clip(np.pi / 2 * d.real, -30, 30)) ** 2, np.sin(np.pi / 2 * d.imag) ** 2
        total += np.log((sinh + sin) / (sinh + 1 - sin) / (d.real**2 + d.imag**2)) / 4
    return total
