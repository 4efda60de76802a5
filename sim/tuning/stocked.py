"""Chooses the values of parts together, from those that are sold.

Rounding each by itself spoils a filter. Here each is rounded with the others making up for it, the coarsest
first, and the likeliest sets are then held against the limits.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, product

import numpy as np

from stripwright.base.arrays import Floats
from stripwright.base.errors import UnrealisableError
from stripwright.sim.tuning.optimiser import Bounds, Optimiser, Point, value

Stock = Sequence[Floats]  # for each variable the values that it may take, rising; none if it may take any
_KEPT, _TRIED, _NEIGHBOURS = 120, 24, 4  # sets in the search, sets that are judged, and values of one part
_SLACK = 0.03  # of the readings: what a step of 1 counts as, where the response does not feel it
_SWAPS, _SWAPS_TRIED = 6, 6
_SAME = 1e-6


def stocked(optimiser: Optimiser, start: Floats, bounds: Bounds, stock: Stock, steps: int) -> Point:
    """As `Optimiser.best`. If `start` is of stock values, the result is no worse."""
    point, (low, high) = optimiser.best(start, bounds, steps), (own.copy() for own in bounds)
    sold = [k for k, own in enumerate(stock) if own.size]
    if not sold:
        return point

    def spacing(k: int) -> float:
        return float(np.ptp(_near(stock[k], point.x[k], 2)))

    strengths = np.diag(_metric(point)) ** 0.5
    half = (len(sold) + 1) // 2
    sold.sort(key=lambda k: -strengths[k] * spacing(k))
    for group in filter(len, (sold[:half], sold[half:])):
        point = _least(optimiser, _likeliest(point, group, stock, (low, high)))
        low[group] = high[group] = point.x[group]
        point = optimiser.best(point.x, (low, high), steps // 2) if (low < high).any() else point
    if all(np.abs(stock[k] - start[k]).min() < _SAME for k in sold):
        point = min(point, optimiser.at(start), key=lambda own: _cost(optimiser, own))
    return _swapped(optimiser, point, sold, stock)


def _cost(optimiser: Optimiser, point: Point) -> float:
    return value(optimiser.cost, point.readings, point.fullness)


def _near(values: Floats, x: float, count: int) -> Floats:
    return values[np.argsort(np.abs(values - x), kind="stable")[:count]]


def _metric(point: Point) -> Floats:
    """Its quadratic form is the mean square by which a move changes the readings."""
    slopes = point.slopes()[0] / np.maximum(np.abs(point.readings), 1)
    return (slopes @ slopes.conj().T).real / slopes.shape[1] + _SLACK**2 * np.eye(len(slopes))


def _likeliest(point: Point, group: Sequence[int], stock: Stock, bounds: Bounds) -> Floats:
    """The sets nearest in that metric, by the K-best search of a lattice (Guo and Nilsson, 2006)."""
    is_free = bounds[0] < bounds[1]
    spread = np.zeros((len(is_free),) * 2)
    spread[np.ix_(is_free, is_free)] = np.linalg.inv(_metric(point)[np.ix_(is_free, is_free)])
    sets, misses = point.x[None], np.zeros(1)
    for k in group:
        moves = np.array([_near(stock[k], own, _NEIGHBOURS) - own for own in sets[:, k]])
        follows, misses = spread[k] / spread[k, k], (misses[:, None] + moves**2 / spread[k, k]).ravel()
        sets = (sets[:, None] + moves[..., None] * follows).reshape(len(misses), -1)
        kept = np.argsort(misses, kind="stable")[:_KEPT]
        sets, misses, spread = sets[kept], misses[kept], spread - np.outer(spread[k], follows)
    is_chosen = np.isin(np.arange(len(is_free)), group)
    return np.where(is_chosen, sets, np.clip(sets, *bounds))[:_TRIED]


def _least(optimiser: Optimiser, sets: Floats) -> Point:
    """Of those that can be laid out."""
    found, refusals = [], []
    for x in sets:
        try:
            found.append(optimiser.at(x))
        except UnrealisableError as error:
            refusals.append(error)
    if not found:
        raise refusals[0]
    return min(found, key=lambda own: _cost(optimiser, own))


def _swapped(optimiser: Optimiser, point: Point, sold: Sequence[int], stock: Stock) -> Point:
    """With one or two parts at a time changed for their neighbours, as long as that gains."""
    for _ in range(_SWAPS):
        slopes, moves = point.slopes()[0], np.array([*_swaps(point.x, sold, stock)]).reshape(-1, len(point.x))
        promised = [optimiser.cost.of(own)[0] for own in point.readings + moves @ slopes]
        found = _least(optimiser, np.vstack([point.x, point.x + moves[np.argsort(promised)[:_SWAPS_TRIED]]]))
        if np.array_equal(found.x, point.x):
            break
        point = found
    return point


def _swaps(x: Floats, sold: Sequence[int], stock: Stock) -> Iterator[Floats]:
    """Two that change together lie near each other, and go opposite ways."""
    unit = np.eye(len(x))
    moves = {
        k: [own * unit[k] for own in _near(stock[k], x[k], 3) - x[k] if abs(own) > _SAME]
        for k in sorted(sold)
    }
    yield from (move for own in moves.values() for move in own)
    for one, other in combinations(moves, 2):
        pairs = product(moves[one], moves[other]) if other - one <= _NEIGHBOURS else ()
        yield from (a + b for a, b in pairs if a.sum() * b.sum() < 0)
