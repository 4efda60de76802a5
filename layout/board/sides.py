"""The boundary of copper as its sides: straight lines, and curves that were flattened into facets."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from stripwright.base.arrays import Complexes, Floats, Integers
from stripwright.layout.board.edges import Edges, as_points, connected, edges_of, segments
from stripwright.layout.board.polygons import xy

ROUGHNESS = 4e-6  # where two shapes overlap, their outline has steps and spikes of this size
_STRAIGHT = math.radians(3)  # a slighter kink is no corner
GENTLE = math.radians(31)  # a circle has twelve facets or more
_LONGER = 3.0  # times its neighbour: a line that runs into a curve, and no facet of that


@dataclass(frozen=True)
class Sides:
    edges: Edges
    of_edge: Integers
    is_curve: np.ndarray

    @property
    def normals(self) -> Complexes:
        """Of the edges, outward."""
        return -1j * self.edges.along

    def summed(self, by_edge: np.ndarray) -> np.ndarray:
        found = np.zeros((len(self.is_curve), *by_edge.shape[1:]), by_edge.dtype)
        np.add.at(found, self.of_edge, by_edge)
        return found

    @cached_property
    def length(self) -> Floats:
        return self.summed(self.edges.length)

    @cached_property
    def centre(self) -> Complexes:
        edges = self.edges
        return self.summed((edges.start + edges.end) / 2 * edges.length) / self.length

    @cached_property
    def facing(self) -> Complexes:
        """The mean outward normal, which is shorter on a curve."""
        return self.summed(self.normals * self.edges.length) / self.length

    @cached_property
    def ends(self) -> tuple[Integers, Integers]:
        """Each side's first edge, and the first of the side after it. A closed curve has -1 for both."""
        first, following = np.full((2, len(self.is_curve)), -1)
        corners = np.flatnonzero(self.of_edge != self.of_edge[self.edges.before])
        first[self.of_edge[corners]] = corners
        following[self.of_edge[self.edges.before[corners]]] = corners
        return first, following

    def along(self, copper: Sequence[shapely.Polygon], moves: Complexes) -> Complexes:
        """The moves of every corner of that copper, from those of the edges' starts."""
        at, edges = as_points(shapely.MultiPolygon(copper)), self.edges
        own = self.edges_at(at)
        share = np.clip(((at - edges.start[own]) / (edges.end - edges.start)[own]).real, 0, 1)[:, None]
        return moves[own] * (1 - share) + moves[edges.after[own]] * share

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(segments(self.edges.start, self.edges.end))

    def edges_at(self, points: Sequence[complex] | Complexes) -> Integers:
        """The nearest to each."""
        return self.tree.nearest(shapely.points(xy(points)))


def sides_of(copper: Sequence[shapely.Polygon]) -> Sides:
    edges = edges_of(copper, straight=ROUGHNESS)
    before, after, turn, length = edges.before, edges.after, edges.turn, edges.length
    is_gentle = np.abs(turn) < GENTLE
    is_curving = is_gentle & np.any([is_gentle[k] & (turn * turn[k] > 0) for k in (before, after)], axis=0)
    beside = np.maximum(length[before] * is_gentle, length[after] * is_gentle[after])
    is_facet = (is_curving | is_curving[after]) & (length < _LONGER * beside)
    is_joined = (is_facet == is_facet[before]) & (np.abs(turn) < np.where(is_facet, GENTLE, _STRAIGHT))
    groups = connected(len(turn), np.column_stack([np.arange(len(turn)), before])[is_joined].tolist())
    of_edge = np.empty(len(turn), int)
    for number, group in enumerate(groups):
        of_edge[group] = number
    return Sides(edges, of_edge, np.array([len(group) > 1 and is_facet[group[0]] for group in groups]))
