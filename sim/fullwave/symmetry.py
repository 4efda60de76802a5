"""Finds a board's mirror or point symmetry, which splits the problem into an even and an odd half."""

from dataclasses import dataclass

import numpy as np
import shapely

from stripwright.base.arrays import Complexes, Floats
from stripwright.layout.board.model import Board, Via
from stripwright.sim.fullwave.outline import SNAPPED, coordinates, feed_box, points, resolution

_SAME_VALUE = 1e-6  # twin parts differ by less, which is the rounding of a board file


@dataclass(frozen=True)
class Symmetry:
    """The map onto the other half. The half that is meshed lies below `centre` along `axis`."""

    centre: tuple[float, float]
    signs: tuple[int, int]  # -1 for each coordinate that the map reverses
    axis: int

    def image(self, xy: Floats) -> Floats:
        return (xy - self.centre) * self.signs + self.centre

    def image_of(self, at: Complexes) -> Complexes:
        return points(self.image(coordinates(at)))

    def holds(self, at: complex) -> bool:
        return (at.real, at.imag)[self.axis] < self.centre[self.axis]

    def half(self, copper: shapely.Geometry) -> shapely.Geometry:
        bounds = np.array(copper.bounds) + np.array([-1, -1, 1, 1])
        bounds[2 + self.axis] = self.centre[self.axis]
        return copper & shapely.box(*bounds)

    def twins(self, at: list[complex]) -> np.ndarray:
        """For each point, the index of the one nearest to its image."""
        return np.abs(self.image_of(np.array(at))[:, None] - at).argmin(axis=1)


def _maps_parts(symmetry: Symmetry, parts: list[tuple[complex, tuple]], tolerance: float) -> bool:
    if not parts:
        return True
    at = [place for place, _ in parts]
    twins = symmetry.twins(at)
    return bool(np.abs(symmetry.image_of(np.array(at)) - np.array(at)[twins]).max() < tolerance) and all(
        np.allclose(parts[twin][1], values, rtol=_SAME_VALUE, atol=0)
        for twin, (_, values) in zip(twins, parts, strict=True)
    )


def find_symmetry(
    board: Board,
    copper: shapely.Geometry,
    feed_length: float,
    ground: shapely.Geometry,
    stitches: tuple[Via, ...],
) -> Symmetry | None:
    """A symmetry of the copper, vias, chip parts, ports and box that cuts through no feed.

    `ground` and its `stitches` are not in the board, and must share it.
    """
    tolerance = SNAPPED * resolution(board.substrate.stack.nearest_ground)
    low, high = np.reshape(copper.bounds, (2, 2))
    vertices, middle = shapely.get_coordinates(copper), (low + high) / 2
    nearest = vertices[np.abs(vertices - middle).argmin(axis=0), [0, 1]]
    x, y = np.where(np.abs(nearest - middle) < tolerance / SNAPPED, nearest, middle)
    cuts = shapely.linestrings([[(x, low[1]), (x, high[1])], [(low[0], y), (high[0], y)]])
    feeds = [feed_box(port, feed_length) for port in board.ports]
    kinds: list[list[tuple[complex, tuple]]] = [
        [(port.at, (port.width,)) for port in board.ports],
        [(via.at, (via.drill,)) for via in (*board.artwork.vias, *stitches)],
        [(c.at, (*c.circuit, c.width, c.axis == "x")) for c in board.chips],
    ]
    if board.walls:
        kinds.append([(complex(*np.reshape(board.walls, (2, 2)).mean(axis=0)), ())])
    for axis in (0, 1):
        if shapely.intersects(cuts[axis], feeds).any():
            continue
        for signs in [((-1, 1), (1, -1))[axis], (-1, -1)]:
            symmetry = Symmetry((x, y), signs, axis)
            if all(_maps_parts(symmetry, parts, tolerance) for parts in kinds):
                strays = (shapely.transform(each, symmetry.image) ^ each for each in (copper, ground))
                if all(stray.buffer(-tolerance / 2).is_empty for stray in strays):
                    return symmetry
    return None
