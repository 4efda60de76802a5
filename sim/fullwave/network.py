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
    through_chips: (
        sparse.csr_array
    )  # a row a face across a chip part, scaled by the root of its impedance's share
    chips: list[Chip]  # for each of those rows
    drives: Floats  # (unknown, port): the currents that add up to each port's
    on_cut: Floats  # 1 for the currents that cross into the image

    @property
    def size(self) -> int:
        return len(self.drives)


def _chip_rows(
    mesh: Mesh, ends: Floats, middle: Floats, extent: Floats, halved: np.ndarray, size: int
) -> tuple[sparse.csr_array, list[Chip]]:
    """`ends` are the centres of a face's two cells, between which it takes its share of a part's impedance.

    That is spread from pad to pad. At one cut, the cells on either side would add a capacitance of their own,
    which grows as they shrink.
    """
    chips: list[Chip] = []
    faces: list[int] = []
    scales: list[float] = []
    for chip in mesh.chips:
        axis, at = "xy".index(chip.axis), np.array([chip.at.real, chip.at.imag])
        shares = np.ptp(np.clip((ends - at)[..., axis] / chip.length, -0.5, 0.5), axis=0)
        width, aside = extent[:, 1 - axis], np.abs(middle - at)[:, 1 - axis]
        found = np.flatnonzero((width > 0) & (aside < chip.width / 2) & (shares > 0))
        chips += [chip] * len(found)
        faces += list(found)
        scales += list(np.sqrt(shares[found] * chip.width / width[found] / (1 + halved[found])))
    return sparse.csr_array((scales, (range(len(faces)), faces)), shape=(len(faces), size)), chips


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
    into_cells = sparse.eye_array(len(rising), size, k=len(first), format="csr")
    return Network(
        parity,
        per_cell(1.0),
        moments,
        sparse.vstack([into_cells * share[:, None] for share in posts.shares], format="csr"),
        len(posts.shares),
        *_chip_rows(mesh, np.array([cells.centre[first], beyond]), middle, extent, own_image, size),
        drives,
        np.concatenate([crossing, np.zeros(len(rising))]),
    )
