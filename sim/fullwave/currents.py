"""The current density on the copper, from a swept network."""

from dataclasses import dataclass

import numpy as np
import shapely

from stripwright.base.arrays import Floats
from stripwright.sim.fullwave.reduced import TERMINATION
from stripwright.sim.fullwave.sweep import Swept

DECADES_SHOWN = 3  # of current density, in a picture


@dataclass(frozen=True)
class Currents:
    frequency: float
    cells: tuple[shapely.Polygon, ...]
    density: Floats  # the peak, in A/m, for one watt offered to port 1

    def within(self, frame: shapely.Polygon) -> tuple[np.ndarray, Floats]:
        """Cells and densities without the solver's added feeds, which are no part of the board."""
        cells = shapely.intersection(self.cells, frame)
        shown = shapely.area(cells) > 1e-3 * shapely.area(self.cells)
        return cells[shown], self.density[shown]


def densities(swept: Swept, k: float, drive: int, side: int) -> tuple[tuple[shapely.Polygon, ...], Floats]:
    """`side` is -1 for a port in the image."""
    mesh, volts = swept.mesh, np.sqrt(8 * TERMINATION)
    even, *odd = (
        np.array([rows @ own for rows, _ in net.moments[:2]]) * volts / mesh.cells.area
        for model, net, basis in zip(swept.models, swept.nets, swept.bases, strict=True)
        for own in [basis @ model.currents(np.array([k]), lossy=True)[0, :, drive]]
    )
    if not mesh.symmetry:
        return mesh.shapes, np.linalg.norm(even, axis=0)
    halves = [np.linalg.norm(even + sign * side * odd[0], axis=0) / 2 for sign in (1, -1)]
    return (*mesh.shapes, *shapely.transform(mesh.shapes, mesh.symmetry.image)), np.concatenate(halves)
