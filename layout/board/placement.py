"""Between a board's coordinates, those in which the filter's lines run along x and y, and the user's."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import shapely

from stripwright.base.arrays import Complexes
from stripwright.base.printing import place

Points = TypeVar("Points", complex, Complexes)


@dataclass(frozen=True)
class Placement:
    origin: complex = 0j
    turn: complex = 1
    is_mirrored: bool = False
    y_runs_down: bool = False  # for the user, as in KiCad
    is_cut_out: bool = False  # of a larger board, whose ground it has brought along

    def of(self, at: Points) -> Points:
        """From the board's to the filter's."""
        return self.direction(at - self.origin)

    def direction(self, way: Points) -> Points:
        return (way / self.turn).conjugate() if self.is_mirrored else way / self.turn

    def shape(self, shape: shapely.Geometry) -> shapely.Geometry:
        return _mapped(shape, self.of)

    def back(self, at: Points) -> Points:
        return (at.conjugate() if self.is_mirrored else at) * self.turn + self.origin

    def seen(self, at: Points) -> Points:
        """From the filter's to the user's."""
        return self.back(at).conjugate() if self.y_runs_down else self.back(at)

    def shape_seen(self, shape: shapely.Geometry) -> shapely.Geometry:
        return _mapped(shape, self.seen)

    def shape_back(self, shape: shapely.Geometry) -> shapely.Geometry:
        return _mapped(shape, self.back)

    def shape_meant(self, shape: shapely.Geometry) -> shapely.Geometry:
        """From the user's to the filter's."""
        return _mapped(shape, lambda at: self.of(at.conjugate() if self.y_runs_down else at))

    def where(self, at: complex) -> str:
        return place(self.seen(at))


def _mapped(shape: shapely.Geometry, to: Callable[[Complexes], Complexes]) -> shapely.Geometry:
    def moved(own: np.ndarray) -> np.ndarray:
        found = to(own @ (1, 1j))
        return np.column_stack([found.real, found.imag])

    return shapely.transform(shape, moved)
