"""Tells ground on the copper side, such as pours, rails and the pads of a via fence, from the circuit."""

from dataclasses import replace

import numpy as np
import shapely

from stripwright.layout.board.model import GRID, Artwork, Board
from stripwright.layout.board.polygons import islands

_PAD = 0.4e-3  # beyond one and a half drills from a via, that its own pad may reach
_SPREAD = 0.3  # of an island's diagonal: no part of a stitched one is farther from a via
_EDGE_A_VIA = 15e-3  # the most in a stitched island; shorted stubs have far more edge to each via
_BROAD_DEPTHS, _BROAD = 6, 3e-3  # the radius of a disc that fits in no line
_SHORTEST_LINE = 2e-3  # or four depths, beyond a pour
_FENCE = 4  # vias; no resonator that is so short has so many
_MANY = 12  # vias; no part of a filter has so many


def pours(board: Board) -> shapely.Geometry:
    """The copper that only carries ground. Its current lies near the edges that face the circuit."""
    if not board.artwork.vias:
        return shapely.MultiPolygon()
    depth, drill = board.substrate.depth, max(via.drill for via in board.artwork.vias)
    holes = shapely.points([(via.at.real, via.at.imag) for via in board.artwork.vias])
    driven = [shapely.Point(port.at.real, port.at.imag) for port in board.ports] + [
        c.body() for c in board.chips
    ]
    # An opening of this radius leaves no line.
    radius = max(2 * depth, 1e-3, *(0.6 * port.width for port in board.ports))
    found = []
    for island in board.artwork.copper:
        own = holes[shapely.intersects(island, holes)]
        if not len(own):
            continue
        if shapely.dwithin(island, driven, 1e-6).any():
            cores = _opened(island, radius) if len(own) >= _MANY else ()
            cores = tuple(core for core in cores if shapely.intersects(core, own).sum() >= _MANY)
            if cores:
                found.append(_less_lines(island, shapely.union_all(cores), depth, drill))
        elif _is_near(island, own, 1.5 * drill + _PAD):
            found.append(island)
        elif _is_stitched(island, own) or _opened(island, max(_BROAD_DEPTHS * depth, _BROAD)):
            core = shapely.union_all(
                [*_opened(island, radius), _round(own, max(2 * depth, 3 * drill)) & island]
            )
            found.append(_less_lines(island, core, depth, drill, only_fingers=True))
    return shapely.MultiPolygon(islands(found))


def circuit_of(board: Board) -> Artwork:
    """The artwork without its pours and their vias."""
    if (ground := pours(board)).is_empty:
        return board.artwork
    return without(board.artwork, ground)


def circuit_size(board: Board) -> tuple[float, float]:
    """Along x and y, with its feeds."""
    left, bottom, right, top = shapely.total_bounds(circuit_of(board).copper).tolist()
    return right - left, top - bottom


def without(artwork: Artwork, ground: shapely.Geometry) -> Artwork:
    rest = islands([shapely.MultiPolygon(artwork.copper).difference(ground, grid_size=GRID)])
    copper = tuple(island for island in rest if not island.buffer(-10 * GRID).is_empty)
    vias = tuple(via for via in artwork.vias if not shapely.intersects_xy(ground, via.at.real, via.at.imag))
    return replace(artwork, copper=copper, vias=vias)


def _diagonal(shape: shapely.Geometry) -> float:
    return float(np.hypot(*np.ptp(np.reshape(shape.bounds, (2, 2)), axis=0)))


def _round(points: np.ndarray, radius: float) -> shapely.Geometry:
    return shapely.multipoints(points).buffer(radius, quad_segs=4)


def _is_near(island: shapely.Polygon, holes: np.ndarray, reach: float) -> bool:
    return bool(_round(holes, reach).covers(island))


def _is_stitched(island: shapely.Polygon, holes: np.ndarray) -> bool:
    is_dense = len(holes) > max(2, island.length / _EDGE_A_VIA)
    return is_dense and (len(holes) >= _FENCE or _is_near(island, holes, _SPREAD * _diagonal(island)))


def _opened(island: shapely.Polygon, radius: float) -> tuple[shapely.Polygon, ...]:
    inner = island.simplify(radius / 100).buffer(-radius, join_style="mitre")
    return islands([inner.buffer(1.02 * radius, join_style="mitre") & island])


def _less_lines(
    island: shapely.Polygon, core: shapely.Geometry, depth: float, drill: float, only_fingers: bool = False
) -> shapely.Geometry:
    """Without the lines that grow out of it. A bridge between two parts of a pour is not one of those."""
    near = core.buffer(max(4 * depth, _SHORTEST_LINE), quad_segs=4)
    lines = [
        part
        for part in islands([island - core])
        if part.area > (2 * depth) ** 2
        and not near.covers(part)
        and not (only_fingers and len(islands([part.buffer(drill / 10) & core])) > 1)
    ]
    # The solver joins cells only along x and y, so the cut must run that way.
    if only_fingers:
        cuts = [*lines, *(root.envelope for part in lines for root in islands([part & near]))]
    else:
        cuts = [part.buffer(depth / 10, join_style="mitre") for part in lines]
    return island - shapely.union_all(cuts) if cuts else island
