"""Large boards made from small ones."""

from dataclasses import replace

import shapely
import shapely.affinity

from stripwright.layout.board.model import Artwork, Via
from stripwright.layout.board.polygons import islands


def row_of(board, copies, symmetric=False):
    """Copies of a filter with opposite ports, in cascade. A grounded pad beside it spoils its symmetry."""
    first, last = board.ports
    step = last.at - first.at
    shifts = [number * step * (1 - 1e-4) for number in range(copies)]
    copper = [
        shapely.affinity.translate(own, by.real, by.imag) for by in shifts for own in board.artwork.copper
    ]
    vias = [replace(via, at=via.at + by) for by in shifts for via in board.artwork.vias]
    chips = tuple(replace(chip, at=chip.at + by) for by in shifts for chip in board.chips)
    if not symmetric:
        left, bottom, *_ = shapely.total_bounds(copper)
        copper.append(shapely.box(left + 2e-3, bottom - 4e-3, left + 3e-3, bottom - 3e-3))
        vias.append(Via(complex(left + 2.5e-3, bottom - 3.5e-3), 0.4e-3))
    ports = first, replace(last, at=last.at + shifts[-1])
    return replace(board, artwork=Artwork(islands(copper), tuple(vias)), ports=ports, chips=chips)
