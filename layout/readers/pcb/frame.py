"""Between a board's coordinates, those in which the filter's lines run along x and y, and the user's."""

from dataclasses import dataclass
from typing import TypeVar

import shapely

from stripwright.base.arrays import Complexes
from stripwright.base.printing import place
from stripwright.layout.board.polygons import moved, xy

Points = TypeVar("Points", complex, Complexes)


@dataclass(frozen=True)
class Placement:
    origin: complex = 0j
    turn: complex = 1
    is_mirrored: bool = False
    y_runs_down: bool = False  # for the user, as in KiCad

    def of(self, at: complex) -> complex:
        """From the board's to the filter's."""
        return self.direction(at - self.origin)

    def direction(self, way: complex) -> complex:
        return (way / self.turn).conjugate() if self.is_mirrored else way / self.turn

    def shape(self, shape: shapely.Geometry) -> shapely.Geometry:
        return moved(shape, self.direction(1), self.of(0), self.is_mirrored)

    def back(self, at: Points) -> Points:
        return (at.conjugate() if self.is_mirrored else at) * self.turn + self.origin

    def seen(self, at: Points) -> Points:
        """From the filter's to the user's."""
        return self.back(at).conjugate() if self.y_runs_down else self.back(at)

    def shape_seen(self, shape: shapely.Geometry) -> shapely.Geometry:
        return shapely.transform(shape, lambda own: xy(self.seen(own @ (1, 1j))))

    def where(self, at: complex) -> str:
        return place(self.seen(at))
