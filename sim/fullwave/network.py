"""The mesh as a network: what each unknown current means for the cells' charges and current moments.

Currents cross faces, flow into a wall, or rise in posts. Within a cell the current is known by its mean and
by its slope along each axis, which follow from the flux through the faces, whatever the cell's shape.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from stripwright.base.arrays import Floats
from stripwright.layout.board.model import Chip
from stripwright.sim.fullwave.mesh import Mesh
from stripwright.sim.fullwave.outline import points

_DECIMALS = 14  # of a metre; rounding turns a moment that should vanish into a true zero


@dataclass(frozen=True)
class Network:
    """The whole board, or its even or odd half. Each matrix has a column for each unknown."""

    parity: int  # 1 is odd: the image's charge has the opposite sign
    outflow: sparse.csr_array  # a row a cell
    moments: list[tuple[sparse.csr_array, int]]  # mean in x and y, then slope in x and y, with their parities
    posts: sparse.csr_array  # a row a post for its current from the ground, then likewise from the lid
    sides: int  # how many of those two
    through_chips: sparse.csr_array  # a row a part, for its current; a half has that over the root of two
    chips: tuple[Chip, ...]
    drives: Floats  # (unknown, port): the currents that add up to each port's
    on_cut: Floats  # 1 for the currents that cross into the image

    @property
    def size(self) -> int:
        return len(self.drives)


def _chip_rows(mesh: Mesh, parity: int, ends: Floats, middle: Floats, weights: Floats) -> sparse.csr_array:
    """`ends` are the centres of each face's two cells, between which it takes its share of a part's voltage.

    That is spread from pad to pad. At one cut, the cells on either side would add a capacitance of their own,
    which grows as they shrink. The shares add up to nothing round any loop within a body, so a part is one
    branch, and has no resonance inside it.
    """
    rows, axes = np.zeros((len(mesh.chips), len(weights))), ["xy".index(chip.axis) for chip in mesh.chips]
    for row, chip, axis in zip(rows, mesh.chips, axes, strict=True):
        size = np.array([chip.length, chip.width])[[axis, 1 - axis]]
        places = (np.array([*ends, middle]) - [chip.at.real, chip.at.imag]) / size
        is_inside, along = (np.abs(places) < 0.5).all(axis=2), places[:2, :, axis]
        volts = np.where(is_inside[:2], along, np.sign(along) / 2)
        row[: len(middle)] = (volts[1] - volts[0]) * is_inside.any(axis=0)
    if mesh.symmetry and mesh.chips:
        signs = np.take(mesh.symmetry.signs, axes)[:, None] * (-1) ** parity
        rows = (rows + signs * rows[mesh.symmetry.twins([chip.at for chip in mesh.chips])]) / 2**0.5
    return sparse.csr_array(rows * weights)


def network(mesh: Mesh, parity: int) -> Network:
    cells, posts, symmetry = mesh.cells, mesh.posts, mesh.symmetry
    count = len(cells.area)
    first, second = cells.faces.cells.T
    to_wall = second == 2 * count
    crossing, second = (second >= count) & ~to_wall, second % count
    # A face on the cut has a twin that stands for it, or is its own image and carries only odd currents.
    own_image = crossing & (first == second)
    kept = ~crossing | (first < second) | (own_image & bool(parity))
    first, second, crossing, own_image = first[kept], second[kept], crossing[kept], own_image[kept]
    middle, extent = cells.faces.middle[kept], cells.faces.extent[kept]
    faces, size = np.arange(len(first)), len(first) + len(posts.cell)
    rising = np.arange(len(first), size)

    leaving = np.where(own_image, 0.5, 1)
    arriving = np.where(crossing & bool(parity), leaving, -leaving) * ~to_wall[kept]
    arrives_at = np.where(crossing[:, None], symmetry.image(middle), middle) if symmetry else middle
    cell, unknown = np.concatenate([first, second, posts.cell]), np.concatenate([faces, faces, rising])
    flux = np.concatenate([leaving, arriving, -np.ones(len(rising))])
    arm = np.vstack([middle, arrives_at, posts.at]) - cells.centre[cell]
    spread = arm**2 + np.vstack([extent, extent, 0 * posts.at]) ** 2 / 12
    # Twice the slope's own energy: that makes a line's phase error fourth order in the cell length.
    slope = (spread - cells.variance[cell]) / np.sqrt(2 * cells.variance[cell])

    def per_cell(values: Floats | float) -> sparse.csr_array:
        matrix = sparse.csr_array((flux * np.round(values, _DECIMALS), (cell, unknown)), shape=(count, size))
        matrix.eliminate_zeros()
        return matrix

    reversed_ = [sign < 0 for sign in symmetry.signs] if symmetry else [False, False]
    moments = [(per_cell(arm[:, axis]), parity ^ reversed_[axis]) for axis in (0, 1)]
    moments += [(per_cell(slope[:, axis]), parity) for axis in (0, 1)]
    ports = np.unique(posts.port[posts.port >= 0])
    drives = np.zeros((size, len(ports) + len(mesh.gaps)))
    drives[rising, : len(ports)] = posts.port[:, None] == ports
    for drive, gap in zip(drives.T[len(ports) :], mesh.gaps, strict=True):
        drive[faces] = to_wall[kept] & (np.abs(points(middle) - gap.at) < gap.width / 2)
    beyond = np.where(to_wall[kept, None], middle, cells.centre[second])
    beyond = np.where(crossing[:, None], symmetry.image(beyond), beyond) if symmetry else beyond
    weights = np.concatenate([leaving, np.zeros(len(rising))])
    into_cells = sparse.eye_array(len(rising), size, k=len(first), format="csr")
    return Network(
        parity,
        per_cell(1.0),
        moments,
        sparse.vstack([into_cells * share[:, None] for share in posts.shares], format="csr"),
        len(posts.shares),
        _chip_rows(mesh, parity, np.array([cells.centre[first], beyond]), middle, weights),
        mesh.chips,
        drives,
        np.concatenate([crossing, np.zeros(len(rising))]),
    )
