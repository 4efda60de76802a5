"""The currents of a sweep's basis, as what they put on each cell and post."""

from dataclasses import dataclass

import numpy as np

from stripwright.base.arrays import Floats, single
from stripwright.sim.fullwave.sweep import NO_CHARGE, Swept

X, Y, CHARGE = range(3)  # the kinds of source on cells. Posts from the ground, and from the lid, follow.


@dataclass(frozen=True)
class Sources:
    """The columns are the even basis, and then the odd."""

    kinds: list[np.ndarray]  # each (cell or post, column)
    parities: Floats  # of each column: 1 or -1
    reversals: Floats  # for each kind, -1 if its image points the other way

    @classmethod
    def of(cls, swept: Swept) -> "Sources":
        halves = []
        for net, basis in zip(swept.nets, swept.bases, strict=True):
            charge = net.outflow @ basis
            charge[:, np.linalg.norm(charge, axis=0) < NO_CHARGE] = 0
            moments = (rows @ basis for rows, _ in net.moments[:2])
            halves.append([*moments, charge, *np.split(net.posts @ basis, net.sides)])
        kinds = [np.hstack(own).astype(np.float32) for own in zip(*halves, strict=True)]
        parities = np.repeat([1, -1][: len(halves)], [basis.shape[1] for basis in swept.bases])
        signs = swept.mesh.symmetry.signs if swept.mesh.symmetry else (1, 1)
        return cls(kinds, parities.astype(np.float32), single([*signs, 1, 1, 1]))

    def image(self, kind: int) -> np.ndarray:
        """The factor on each column in the image."""
        return self.parities * self.reversals[kind]
