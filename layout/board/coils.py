"""How far the coils of a board may couple through the air, which no model of its copper holds."""

from collections.abc import Sequence

import numpy as np

from stripwright.base.arrays import Floats
from stripwright.base.constants import MU0
from stripwright.layout.board.model import Chip

_ASKEW = 0.25  # of two coils' coupling side by side, which remains if each is placed 5° off


def mutual_bounds(chips: Sequence[Chip], depth: float) -> Floats:
    """The size of each mutual inductance, between two magnetic dipoles and their images in the ground.

    That holds from about two diameters apart. The sign depends on how each is wound, and is not known.
    """
    places, axes = np.reshape([(chip.at, chip.direction) for chip in chips], (-1, 2)).T
    moments = np.array([chip.sold.turns_area for chip in chips])
    heights = np.array([depth + max(chip.sold.girth, chip.width) / 2 for chip in chips])
    apart = places[:, None] - places + np.eye(len(chips))

    def between(rise: Floats) -> Floats:
        distance = np.hypot(np.abs(apart), rise)
        along = 3 * (apart / axes).real * (apart / axes[:, None]).real / distance**2
        return (np.abs(along - (axes[:, None] / axes).real) + _ASKEW) / distance**3

    found = between(heights[:, None] - heights) + between(heights[:, None] + heights)
    return MU0 / (4 * np.pi) * np.outer(moments, moments) * found * (1 - np.eye(len(chips)))


def mutual_factors(chips: Sequence[Chip], depth: float) -> Floats:
    """Each of those over both inductances, which gives the coupling from the coils' voltages."""
    henries = np.array([chip.henry or np.inf for chip in chips])
    return mutual_bounds(chips, depth) / np.outer(henries, henries)


def spacing_for(coil: Chip, coupling: float) -> float:
    """At which two such coils in line have no more than that coupling factor."""
    return float((MU0 / np.pi * coil.sold.turns_area**2 / (coupling * coil.henry)) ** (1 / 3))
