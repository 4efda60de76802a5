"""The copper that the solver sees, and the cell size that each of its edges needs."""

from dataclasses import dataclass

import numpy as np
import shapely

from stripwright.base.arrays import Complexes, Floats, Integers
from stripwright.base.errors import InputError
from stripwright.layout.board.model import GRID, Board, Port

# An edge cell is at most this share of the substrate's height, the gap before it and the strip behind it.
_OF_HEIGHT, _OF_GAP, _OF_WIDTH = 0.2, 0.35, 0.2
_OF_BREADTH = 0.05  # and on a slant, at least this share of the patch behind it
_WEDGE_OF_BREADTH = 0.0125  # or this one if it ends in a wedge, where the current crowds
_OPENING, _SPREADING = 0.3, 0.1  # radians at an inner corner; and cells near it, over their distance from it
_IN_WEDGE = 0.16  # of the height, at the least
_SMALLEST = 1 / 60  # of the height; a hairline gap or a sharp tip must not exhaust the memory
_RESOLVED = 1000  # steps in the substrate's height; finer detail moves no response
SNAPPED = 3  # resolutions by which snapping and simplifying can have moved a point
_FAR_END, _CLEAR = 5, 10  # resolutions: from a feed's far end, and into a feed, safely beyond that
_UPRIGHT = 1e-3  # the slope under which an edge counts as running along an axis
_OPPOSED, _PARALLEL = -0.8, 0.999  # cosines between the normals of edges that face each other, or agree
_SQUARE_ON = 0.5  # cosine between an edge's normal and the way to its neighbour, above which that is ahead


@dataclass(frozen=True)
class Edges:
    """Straight edges with the copper on their left."""

    start: Complexes
    end: Complexes
    size: Floats  # of the cells along each
    at_ends: Floats  # (start or end, edge): the same where it turns a corner


def resolution(height: float) -> float:
    """Coordinates closer than this are one."""
    return height / _RESOLVED


def points(xy: Floats) -> Complexes:
    return xy[..., 0] + 1j * xy[..., 1]


def coordinates(at: Complexes) -> Floats:
    return np.stack([at.real, at.imag], axis=-1)


def polygons(shape: shapely.Geometry) -> list[shapely.Polygon]:
    """The parts that have an area; clipping also leaves points and lines."""
    return [part for part in shapely.get_parts(shapely.get_parts(shape)) if part.area > 0]


def sides(shapes: list[shapely.Polygon]) -> tuple[Complexes, Complexes, np.ndarray]:
    """Start, end and owner of every side, anticlockwise round the copper."""
    rings, owner = shapely.get_rings(shapely.orient_polygons(shapes), return_index=True)
    xy, ring = shapely.get_coordinates(rings, return_index=True)
    at, joined = points(xy), ring[1:] == ring[:-1]
    return at[:-1][joined], at[1:][joined], owner[ring[1:][joined]]


def following(start: Complexes, end: Complexes) -> Integers:
    """For each of `sides`, the next one in its ring."""
    after = np.arange(1, len(start) + 1)
    last = np.flatnonzero(np.append(end[:-1] != start[1:], True))
    after[last] = np.append(0, last[:-1] + 1)
    return after


def upright(start: Complexes, end: Complexes) -> np.ndarray:
    """Which edges run along an axis."""
    run = np.abs(coordinates(end - start))
    return run.min(axis=-1) < _UPRIGHT * run.max(axis=-1)


def feed_box(port: Port, length: float) -> shapely.Polygon:
    """The stretch of line that the solver adds outside a port."""
    half = 0.5j * port.facing * port.width
    corners = np.array([port.at - half, port.at + half + port.facing * length])
    return shapely.envelope(shapely.multipoints(coordinates(corners)))


def _snap(values: Floats, walls: Floats, tolerance: float) -> Floats:
    distinct, index = np.unique(values, return_inverse=True)
    group = np.cumsum(np.diff(distinct, prepend=distinct[0]) > tolerance)
    means = np.bincount(group, distinct) / np.bincount(group)
    for wall in walls:
        means[np.abs(means - wall) < SNAPPED * tolerance] = wall
    return means[group][index]


def conductor(board: Board, feed_length: float) -> shapely.Geometry:
    """The artwork, the chip parts' bodies and the added feeds as one shape, free of rounding steps."""
    tolerance = resolution(board.substrate.stack.nearest_ground)
    feeds = [feed_box(port, feed_length) for port in board.ports]
    shapes = [
        *board.artwork.copper,
        *(chip.body() for chip in board.chips),
        *(feeds if feed_length else ()),
    ]
    for number, (port, feed) in enumerate(zip(board.ports, feeds, strict=True), 1):
        where = f"port {number}"
        behind = feed_box(port, -_CLEAR * tolerance)
        if shapely.area(shapely.intersection(behind, board.artwork.copper)).sum() < 0.5 * behind.area:
            raise InputError(f"{where} is not on the end of a line of its width; check its place and facing")
        others = [shape for shape in shapes if shape is not feed]
        if shapely.intersects(feed.buffer(-_CLEAR * tolerance), others).any():
            raise InputError(
                f"{where} needs {feed_length * 1e3:.3g} mm free of copper in front of it; "
                "lengthen its feed, or check which way it faces"
            )
    walls = np.reshape(board.walls or (), (-1, 2)).T
    snapped = shapely.transform(
        shapes,
        lambda xy: np.column_stack([_snap(*pair, tolerance) for pair in zip(xy.T, walls, strict=True)]),
    )
    parts = [part for shape in shapely.make_valid(snapped) for part in polygons(shape)]
    return shapely.union_all(parts, grid_size=GRID).simplify(tolerance / 4)


def _breadth(copper: shapely.Geometry, at: complex, inward: complex) -> float:
    """Of the copper behind a point on its edge."""
    ray = shapely.LineString(coordinates(at + inward * np.array([_CLEAR * GRID, 1.0])))
    return float(np.abs(points(shapely.get_coordinates(ray & copper.boundary)) - at).min(initial=1.0) % 1.0)


def sized_edges(
    copper: shapely.Geometry, far_ends: Complexes, height: float, ground: shapely.Geometry
) -> Edges:
    """Every edge but the feeds' far ends, whose effect is calibrated out."""
    start, end, _ = sides(polygons(copper))
    lines = shapely.linestrings(np.stack([coordinates(start), coordinates(end)], axis=1))
    i, j = shapely.STRtree(lines).query(lines, "dwithin", height * _OF_HEIGHT / _OF_WIDTH)
    outward = -1j * (end - start) / np.abs(end - start)
    opposed = (outward[i] * outward[j].conj()).real < _OPPOSED
    i, j = i[opposed], j[opposed]
    link = np.diff(points(shapely.get_coordinates(shapely.shortest_line(lines[i], lines[j]))).reshape(-1, 2))
    ahead = (link[:, 0] * outward[i].conj()).real
    square_on = np.abs(ahead) > _SQUARE_ON * np.abs(link[:, 0])
    wanted = np.abs(link[:, 0]) * np.where(ahead > 0, _OF_GAP, _OF_WIDTH)
    # A slanted edge nears another only at the tip of a wedge, but asks for its size all along.
    is_wedge = ~upright(start, end)[i] & ((outward[i] * outward[j].conj()).real > -_PARALLEL)
    wanted = np.maximum(wanted, is_wedge * _IN_WEDGE * height)
    size = np.full(len(start), _OF_HEIGHT * height)
    np.minimum.at(size, i[square_on], wanted[square_on])
    if not ground.is_empty:
        gaps = shapely.distance(lines, ground)
        size = np.where(gaps > _CLEAR * resolution(height), np.minimum(size, _OF_GAP * gaps), size)
    size = np.maximum(size, _SMALLEST * height)
    # A slanted edge asks for its size over all the area that it spans, which on a broad patch is too much.
    for k in np.flatnonzero(~upright(start, end) & (size >= _IN_WEDGE * height)).tolist():
        share = _OF_BREADTH if size[k] == _OF_HEIGHT * height else _WEDGE_OF_BREADTH
        size[k] = max(size[k], share * _breadth(copper, (start[k] + end[k]) / 2, -outward[k]))

    # A step in width that is small beside a cell disturbs little, so its claim on the mesh fades with it.
    after = following(start, end)
    before, length = np.argsort(after), np.abs(end - start)
    step = ((outward[before] * outward[after].conj()).real > _PARALLEL) & upright(start, end)
    step &= np.minimum(length[before], length[after]) > 2 * size
    fading = np.where(step, np.maximum(1, 0.5 * np.minimum(size[before], size[after]) / length), 1)
    real = np.abs((start + end)[:, None] / 2 - far_ends).min(axis=1) > _FAR_END * resolution(height)
    at_ends = size * fading * np.array([fading[before], fading[after]])
    found = [(start[real], end[real], (size * fading)[real], at_ends[:, real])]
    # Where a line opens into a fan, its current spreads along slanted edges, whose cells must grow slowly.
    is_inner = np.angle(outward[after] / outward) < -_OPENING
    for corner, far, own, other in (
        (end, start, np.arange(len(start)), after),
        (end, end[after], after, np.arange(len(start))),
    ):
        for k in np.flatnonzero(is_inner & ~upright(start, end)[own] & (size[other] < size[own])).tolist():
            sizes = size[other[k]] * 2.0 ** np.arange(-1, np.log2(size[own[k]] / size[other[k]]))
            reach = np.minimum(sizes / _SPREADING / length[own[k]], 1) * (far[k] - corner[k])
            found.append((np.full(len(sizes), corner[k]), corner[k] + reach, sizes, np.array([sizes, sizes])))
    return Edges(*map(np.hstack, zip(*found, strict=True)))
