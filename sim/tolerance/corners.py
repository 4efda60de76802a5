"""The worst ends of the tolerances, and what each cause does alone."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np
from numpy.typing import NDArray

from stripwright.base.arrays import Floats
from stripwright.sim.tolerance.batch import Batch, band_shift, band_widening
from stripwright.sim.tolerance.deviations import Variable
from stripwright.sim.tolerance.study import Cause, Corner, Sensitivity

_ALONE = 48  # trials of each cause by itself
_ALL_TRIED = 7  # variables; with more, the search starts from as many random corners


def worst_corners(batch: Batch) -> tuple[Corner, ...]:
    """The band at its lowest and its highest, and the worst for each requirement."""
    if not batch.variables:
        return ()
    upward = _upward(batch)
    names = {tuple(-upward): ["lowest band"], tuple(upward): ["highest band"]}
    free = np.ones(len(upward), bool)
    for each, x in zip(batch.nominal, _worst_points(batch, free), strict=True):
        names.setdefault(tuple(x), []).append(each.name)
    corners = []
    for point, labels in names.items():
        signs = {
            cause: tuple(int(sign) for sign in np.array(point)[mask])
            for cause, mask in causes(batch.variables)
        }
        corners.append(
            Corner(", ".join(labels), signs, batch.moved_by(np.array(point)), batch.judged(np.array(point)))
        )
    return tuple(corners)


def point_of(corner: Corner) -> Floats:
    return np.array([sign for signs in corner.signs.values() for sign in signs], float)


def sensitivities(batch: Batch) -> tuple[Sensitivity, ...]:
    laminate, variables, found = batch.laminate, batch.variables, []
    for cause, mask in by_harm(batch):
        # Vias point both ways, so each is moved the way that lengthens its resonator.
        plus = np.where(mask, -_upward(batch) if cause == "vias" else 1.0, 0.0)
        edges = batch.edges(plus)
        points = _worst_points(batch, mask)
        x = points[batch.rooms(points).min(axis=1).argmin()]
        worst = min(batch.judged(x), key=lambda each: each.room)
        tolerance = max(each.tolerance for each in variables if each.cause == cause)
        if cause == "height":  # the layers under the sheet vary with it
            under = (layer.height for layer in laminate.below if not layer.is_air)
            tolerance *= 1 + sum(under) / laminate.height
        changes = band_shift(batch.nominal_edges, edges), band_widening(batch.nominal_edges, edges)
        found.append(Sensitivity(cause, tolerance, *changes, worst))
    return tuple(found)


def by_harm(batch: Batch) -> list[tuple[Cause, NDArray[np.bool_]]]:
    """First the cause by which boards fall short most, on average; among equals, that which leaves least."""
    count = len(batch.variables)
    # Each variable takes every one of these steps, so that no cause is favoured by its luck in the draw.
    steps = np.tile(np.linspace(-1, 1, _ALONE)[:, None], count)
    points = np.random.default_rng(0).permuted(steps, axis=0)

    def unharmed(mask: NDArray[np.bool_]) -> tuple[float, float]:
        rooms = batch.rooms(points * mask, per_ripple=6).min(axis=1).tolist()
        return sum(min(each, 0.0) for each in rooms), min(rooms)

    return sorted(causes(batch.variables), key=lambda each: unharmed(each[1]))


def causes(variables: Sequence[Variable]) -> Iterator[tuple[Cause, NDArray[np.bool_]]]:
    for cause in dict.fromkeys(each.cause for each in variables):
        yield cause, np.array([each.cause == cause for each in variables])


def _upward(batch: Batch) -> Floats:
    return np.where(batch.slopes < 0, -1.0, 1.0)


def _worst_points(batch: Batch, free: NDArray[np.bool_]) -> Floats:
    """A row for each requirement. The variables that are not `free` stay at zero."""
    count = int(free.sum())
    points = np.zeros((2 ** min(count, _ALL_TRIED), len(free)))
    if count <= _ALL_TRIED:
        points[:, free] = list(product((-1, 1), repeat=count))
    else:
        points[:, free] = np.random.default_rng(0).choice((-1, 1), (len(points), count))
        points[:2] = np.outer((-1, 1), _upward(batch) * free)
    worst = points[batch.rooms(points).argmin(axis=0)]
    flips = np.vstack([np.ones(len(free)), 1 - 2 * np.eye(len(free))[free]])
    for k in range(len(worst) if count > _ALL_TRIED else 0):
        for _ in range(count):
            best = batch.rooms(worst[k] * flips)[:, k].argmin()
            if best == 0:
                break
            worst[k] *= flips[best]
    return worst
