"""The distances between sides that face each other: a drawing's widths and gaps, found without names."""

from dataclasses import dataclass, fields

import numpy as np
import shapely

from stripwright.base.arrays import Complexes, Floats, Integers
from stripwright.layout.board.edges import as_points, segments
from stripwright.layout.board.model import Artwork
from stripwright.layout.board.runs import straight_runs
from stripwright.layout.board.sides import Sides

_OPPOSED, _PARALLEL = -0.5, -0.966  # cosines between two normals: within 60°, and within 15°
_SHORTEST = 0.5e-6


@dataclass(frozen=True)
class Spans:
    """Each runs from `start` on the edge `one` to `end` on the edge `other`."""

    one: Integers
    other: Integers
    start: Complexes
    end: Complexes
    overlap: Floats  # the length over which two parallel edges run side by side; else 0
    is_copper: np.ndarray
    is_parallel: np.ndarray

    @property
    def size(self) -> Floats:
        return np.abs(self.end - self.start)

    def among(self, chosen: np.ndarray) -> "Spans":
        return Spans(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def joined(self, other: "Spans") -> "Spans":
        return Spans(*(np.append(getattr(self, own.name), getattr(other, own.name)) for own in fields(self)))

    def growth(self, sides: Sides, moves: Complexes) -> Floats:
        """To first order, from the vertices' moves, which are shaped (vertex, variable)."""
        edges = sides.edges

        def at(edge: Integers, points: Complexes) -> Complexes:
            share = (np.abs(points - edges.start[edge]) / edges.length[edge])[:, None]
            return moves[edge] * (1 - share) + moves[edges.after[edge]] * share

        way = (self.end - self.start) / self.size
        return ((at(self.other, self.end) - at(self.one, self.start)) / way[:, None]).real


def spans_of(sides: Sides, chosen: Integers, reach: float) -> Spans:
    """The shortest between each two sides in sight of each other, of which one has a `chosen` edge."""
    edges, normals, lines = sides.edges, sides.normals, sides.tree.geometries
    first, other = sides.tree.query(lines[chosen], "dwithin", reach)
    one, other = np.sort([chosen[first], other], axis=0)
    cosine = (normals[one] / normals[other]).real
    one, other, cosine = (own[cosine < _OPPOSED] for own in (one, other, cosine))
    start, end = as_points(shapely.shortest_line(lines[one], lines[other])).reshape(-1, 2).T
    local = (np.array([edges.end[other], edges.start[other]]) - edges.start[one]) / edges.along[one]
    low, high = np.maximum(local[0].real, 0), np.minimum(local[1].real, edges.length[one])
    overlap = np.maximum(high - low, 0) * (np.abs(local[0].imag - local[1].imag) < _SHORTEST)
    # Between parallel edges any chord is as short, and that in the middle touches no corner.
    middle = edges.start[one] + edges.along[one] * (low + high) / 2
    start, end = np.where(overlap > 0, [middle, middle + end - start], [start, end])
    outward = [((end - start) / normals[one]).real, ((start - end) / normals[other]).real]
    found = Spans(one, other, start, end, overlap, outward[0] < 0, cosine < _PARALLEL)
    found = found.among((np.abs(outward).min(axis=0) > _SHORTEST) & (outward[0] * outward[1] > 0))
    found = found.among(np.argsort(found.size, kind="stable"))
    pairs = np.sort(sides.of_edge[np.array([found.one, found.other])], axis=0)
    found = found.among(np.unique(pairs, axis=1, return_index=True)[1])
    inset = (found.end - found.start) / found.size * _SHORTEST / 4
    blocked = sides.tree.query(segments(found.start + inset, found.end - inset), "crosses")[0]
    return found.among(~np.isin(np.arange(len(inset)), blocked))


def line_widths(sides: Sides, artwork: Artwork) -> Spans:
    """Across the middle of each straight line."""
    runs = straight_runs(artwork)
    middle = np.array([(run.start + run.end) / 2 for run in runs], complex)
    half = np.array([0.5j * run.width * (run.end - run.start) / run.length for run in runs], complex)
    start, end, always = middle - half, middle + half, np.ones(len(runs), bool)
    lengths = np.array([run.length for run in runs])
    return Spans(sides.edges_at(start), sides.edges_at(end), start, end, lengths, always, always)
