"""Grid lines along one axis of one piece of copper: close at edges, far apart elsewhere."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from stripwright.base.arrays import Floats
from stripwright.layout.board.model import Via
from stripwright.sim.fullwave.outline import Edges, coordinates, upright

_GROWTH = 1.0  # neighbouring cells differ by e to this power
_AT_CORNER = 2.5  # a cell's length at the end of an edge, over its width
_ON_SLANT = 2.0  # a cell cut by a slanted edge, over one along a straight edge
_LONGEST_CUT = 2  # and its length over its width, on a shallow slope
_IN_VIA = 0.35  # of the drill
_NO_LENGTH = 1e-12  # metres, in place of a zero that would be divided by
_LINE_THIN = 1e-3  # of a cell: a demand that is thinner comes from one edge, not from an area
_SIDEWAYS = 1.5  # an edge beside a piece counts as this much farther off than one in line with it
_LEAST_STRETCH = 0.6  # of a cell; a corner nearer than this to a grid line gets none of its own
_SAMPLES, _SAMPLES_A_CELL = 65, 32  # of the wanted size along a stretch, to integrate its count of cells
_ROUND_UP = 0.2  # added to a count before rounding, since too few cells cost more than too many
# A stretch keeps the count of the earlier mesh's nearest one: near in place, as a share of the board, and in
# the logarithm of its count, so weighted. The count may be out by so many cells, and by a share of itself.
_SAME_STRETCH, _COUNT_WEIGHT = 0.1, 0.2
_KEPT_CELLS, _KEPT_SHARE = 0.9, 0.1


@dataclass(frozen=True)
class Plan:
    """The choices behind a mesh. A similar board that is meshed by them gets the same cell counts."""

    refine: float
    longest: float
    feed_length: float
    # For each stretch between fixed lines: axis, place as a share of the board, cells wanted and given.
    stretches: Floats = field(default_factory=lambda: np.empty((0, 5)), repr=False, compare=False)
    offset: float = 0.0  # the fraction by which the response is raised, for what the mesh reads too low
    error: float | None = None  # in frequency after that, as a fraction, once it has been estimated


def _demands(edges: Edges, vias: tuple[Via, ...], axis: int) -> tuple[Floats, Floats, Floats]:
    """The corners of boxes, and the size along `axis` that cells may have in each."""
    a, b = coordinates(edges.start), coordinates(edges.end)
    low, high = np.minimum(a, b), np.maximum(a, b)
    straight = upright(edges.start, edges.end)
    along = straight & ((high - low).argmax(axis=1) == axis)
    # Cut cells follow a shallow slope even when they are long.
    stretch = np.clip(
        (high - low)[:, axis] / np.maximum((high - low)[:, 1 - axis], _NO_LENGTH), 1, _LONGEST_CUT
    )
    size = edges.size * np.where(straight, 1, _ON_SLANT * stretch)
    centres = coordinates(np.array([via.at for via in vias], complex))
    drills = np.array([via.drill for via in vias])
    return (
        np.vstack([low[~along], a[along], b[along], centres - drills[:, None] / 2]),
        np.vstack([high[~along], a[along], b[along], centres + drills[:, None] / 2]),
        np.concatenate([size[~along], *(_AT_CORNER * edges.at_ends[:, along]), _IN_VIA * drills]),
    )


class Grader:
    """Places grid lines, and records how many it put where."""

    def __init__(self, edges: Edges, vias: tuple[Via, ...], bounds: Floats, plan: Plan) -> None:
        self._demands = [_demands(edges, vias, axis) for axis in (0, 1)]
        self._bounds, self._plan = bounds, plan
        self._growth = _GROWTH / plan.refine**0.5
        self.stretches: list[list[float]] = []

    def lines(self, box: Floats, axis: int, required: list[float], wished: list[float]) -> Floats:
        """Lines across `box`, through `required`, and through those of `wished` that leave no sliver."""
        low, high, size = self._demands[axis]
        growth, longest = self._growth, self._plan.longest
        apart = np.maximum(0, np.maximum(low - box[1], box[0] - high))
        size = size / self._plan.refine
        # From a line, cells grow at once; so the first has the size asked for only if it starts smaller.
        size = np.where(
            high[:, axis] - low[:, axis] < _LINE_THIN * size, size * growth / np.expm1(growth), size
        )
        near = size + growth * np.hypot(*apart.T) < longest
        low, high, size, aside = low[near, axis], high[near, axis], size[near], apart[near, 1 - axis]

        def size_at(at: Floats) -> Floats:
            beyond = np.maximum(0, np.maximum(low - at[:, None], at[:, None] - high))
            return (size + growth * np.hypot(beyond, _SIDEWAYS * aside)).min(axis=1, initial=longest)

        stops = [*box[:, axis], *required]
        inside = np.array([at for at in wished if box[0, axis] < at < box[1, axis]])
        for at, local in zip(inside, size_at(inside), strict=True):
            if min(abs(at - stop) for stop in stops) > _LEAST_STRETCH * local:
                stops.append(at)
        stops.sort()
        lines = [np.array(stops[:1])]
        for a, b in pairwise(stops):
            samples = _SAMPLES + _SAMPLES_A_CELL * int((b - a) / longest)
            at = a + (b - a) * (1 - np.cos(np.linspace(0, np.pi, samples))) / 2
            cells = np.concatenate([[0], np.cumsum(np.diff(at) / size_at((at[1:] + at[:-1]) / 2))])
            place = box.mean(axis=0)
            place[axis] = (a + b) / 2
            count = self._count(axis, place, cells[-1])
            lines += [np.interp(np.arange(1, count) * cells[-1] / count, cells, at), np.array([b])]
        return np.concatenate(lines)

    def _count(self, axis: int, place: Floats, wanted: float) -> int:
        place = (place - self._bounds[0]) / np.ptp(self._bounds, axis=0)
        count = max(1, round(wanted + _ROUND_UP))
        earlier = self._plan.stretches[self._plan.stretches[:, 0] == axis]
        if len(earlier):
            distance = np.hypot(*(earlier[:, 1:3] - place).T)
            distance += _COUNT_WEIGHT * np.abs(np.log(earlier[:, 3] / wanted))
            given = earlier[distance.argmin(), 4]
            if (
                distance.min() < _SAME_STRETCH
                and abs(given - wanted - _ROUND_UP) < _KEPT_CELLS + _KEPT_SHARE * wanted
            ):
                count = int(given)
        self.stretches.append([axis, *place, wanted, count])
        return count
