"""The derivatives of `losses.squares`, as halves of symmetric matrices: on all metal, and under a finish."""

import numpy as np

from stripwright.base.arrays import single
from stripwright.sim.fullwave.cells import Cells
from stripwright.sim.fullwave.losses import crowding_in
from stripwright.sim.fullwave.parametric.near import Near
from stripwright.sim.fullwave.parametric.sources import Sources, X, Y
from stripwright.sim.fullwave.sweep import Swept
from stripwright.substrates.stack import Stack


class MetalLoss:
    def __init__(self, swept: Swept, sources: Sources, near: Near) -> None:
        self._mesh, self._kinds, self._planes = swept.mesh, sources.kinds, near.planes
        self._area, copper = single(swept.mesh.cells.area)[:, None], swept.kernels.band.stack.copper
        self._own = _own_weights(swept.mesh.cells, copper) if copper else np.empty(0)
        self._excess = [near.planes[0][axis].fields[0, 0] for axis in (X, Y) if copper]
        # The planes' kernel is too smooth to tell how the lower face's excess lies, but for its share.
        along = [(self._kinds[axis], own) for axis, own in enumerate(self._excess)]
        shares = np.sum(
            [(np.vdot(own * self._area, own), np.vdot(moment, own)) for moment, own in along], axis=0
        )
        self._share = single(shares[0] / shares[1] if copper else 0)

    def _none(self) -> np.ndarray:
        return np.zeros((2, *[self._kinds[X].shape[1]] * 2), np.float32)

    def by_motion(
        self, moments: list[np.ndarray], sides: np.ndarray, moved: Cells, copper: float, size: float
    ) -> np.ndarray:
        """The cells become `moved`, and their copper so thick, when the variable rises by `size`."""
        found = self._none()
        gains = single((_own_weights(moved, copper) - self._own) / (2 * size)) if copper else self._own
        for axis, excess in enumerate(self._excess):
            current, change = self._kinds[axis], moments[axis]
            of_kernels = [own[axis].moved(sides)[0] for own in self._planes]
            of_excess, of_planes = (
                current.T @ of_kernels[k] + change.T @ self._planes[k][axis].fields[0, 0] for k in (0, -1)
            )
            widened = single((moved.area - self._mesh.cells.area) / (2 * size))[:, None] * excess
            lopsided = (excess.T @ (self._area * of_kernels[0] + widened) + self._share * of_excess) / 2
            own = current.T @ (single(self._own[:, axis]) * change + gains[:, axis] * current)
            found += [own[0] + of_planes + lopsided, (own[1] - of_excess + lopsided) / 2]
        return found

    def by_stack(self, number: int, before: Stack, after: Stack) -> np.ndarray:
        found = self._none()
        for axis, excess in enumerate(self._excess):
            changes = [self._planes[k][axis].fields[1 + number, 0] for k in (0, -1)]
            of_excess, of_planes = (self._kinds[axis].T @ own / 2 for own in changes)
            lopsided = excess.T @ (self._area * changes[0]) / 2
            found += [of_planes + lopsided, (lopsided - of_excess) / 2]
        for rising, height in zip(self._kinds[3:], ("depth", "headroom"), strict=False):
            longer = (getattr(after, height) - getattr(before, height)) * bool(self._excess)
            found[0] += rising.T @ (rising * longer / (4 * np.pi * self._mesh.posts.radius[:, None]))
        return found


def _own_weights(cells: Cells, copper: float) -> np.ndarray:
    """Of the square of each cell's own moment, as (all or plated, axis of the current, cell, 1)."""
    crowding, on_side = crowding_in(cells, copper)
    return (np.array([crowding, crowding + on_side]) / (2 * cells.area[:, None])).swapaxes(1, 2)[
        :, ::-1, :, None
    ]
