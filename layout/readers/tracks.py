"""The area that a centre line of some width covers."""

import shapely

from stripwright.base.arrays import Complexes
from stripwright.layout.board.edges import as_points
from stripwright.layout.readers.drawing import Shape
from stripwright.layout.readers.regions import check_crossings


def track(layer: str | None, centre: Complexes, width: float, round_ends: bool = False) -> list[Shape]:
    """Corners are mitred, as both formats draw them."""
    if len(centre) < 2:
        return []
    check_crossings([centre])
    covered = shapely.linestrings(centre.real, centre.imag).buffer(
        width / 2, quad_segs=64, cap_style="round" if round_ends else "flat", join_style="mitre"
    )
    return [
        Shape("area", layer, as_points(part.exterior), tuple(map(as_points, part.interiors)))
        for part in shapely.get_parts(covered)
        if not part.is_empty
    ]
