"""A test coupon: the filter on a board of its own, with connectors. It keeps the filter's coordinates.

┌─·─·─·─·─·─·─·─·─·─·─·─·─·─┐   a stitched ground rail runs round the edge
▓▓▓  label                ▓▓▓
═════╡     keep-out     ╞════   feeds run on to the launches
▓▓▓                       ▓▓▓
═════════════════════════════   the through line, on a side that has no port
└─·─·─·─·─·─·─·─·─·─·─·─·─·─┘

Walls stand on a stitched land of their own, just outside the keep-out.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from stripwright.base.errors import InputError
from stripwright.base.printing import mm
from stripwright.layout.board.model import GRID, Board, Note, Via
from stripwright.layout.board.polygons import islands, rectangle, xy
from stripwright.layout.board.pouring import fence, least_pitch
from stripwright.layout.lines.single import width_for
from stripwright.layout.lines.synthesis import wheeler
from stripwright.layout.mounting.buildup import Buildup
from stripwright.layout.mounting.footprint import Footprint, make_footprint
from stripwright.layout.mounting.launch import Launch, LaunchSize, launch_size, matched
from stripwright.substrates.model import Fab
from stripwright.substrates.stack import Stack, air_equivalent

EDGE_CLEARANCE = 0.3e-3
_LETTER_WIDTH = 1.1  # the widest that a label's letters run, in heights
_WALL_LAND = 1.5e-3  # the least width of the ground on which a shield's walls are soldered
_MASK_DAM = 1.5e-3  # covered feed between a launch and the filter, which stops the solder
_DAM_HEIGHTS = 2.5  # on a thick laminate it is longer, to keep the ground lands out of the filter's field
_BETWEEN_CONNECTORS = 2e-3  # leaves room for two coupling nuts
_INTO_LAND = 0.05e-3  # a track's round end then tapers the feed into a land that is narrower
_BELOW_DISPERSION = 1e9  # hertz
_LETTER = 1e-3
_LABEL_LENGTH = 22e-3  # the least
_SIDES = (-1j, 1j, -1 + 0j, 1 + 0j)

_Edges = dict[complex, float]  # how far a rectangle reaches in each of the four directions


@dataclass(frozen=True)
class Track:
    """A line with round ends and corners."""

    points: tuple[complex, ...]
    width: float
    launches: tuple[Launch, ...]  # those that it joins

    @property
    def length(self) -> float:
        return sum(abs(b - a) for a, b in pairwise(self.points))


@dataclass(frozen=True)
class Coupon:
    name: str
    board: Board
    fab: Fab
    footprint: Footprint
    outline: shapely.Polygon
    tracks: tuple[Track, ...]  # to each port, and perhaps the through line
    grounds: tuple[tuple[shapely.Polygon, ...], ...]  # on each copper layer, from the top
    stitches: tuple[Via, ...]
    risers: tuple[Via, ...]  # for each launch, if the filter is on an inner layer
    openings: tuple[shapely.Polygon, ...]  # in the top mask, besides the footprint's and the lands'
    labels: tuple[Note, ...]  # placed by their lower left corners

    @property
    def launches(self) -> tuple[Launch, ...]:
        return tuple(launch for track in self.tracks for launch in track.launches)

    @property
    def buildup(self) -> Buildup:
        return self.footprint.buildup

    @property
    def layers(self) -> int:
        return len(self.buildup.roles)

    @property
    def thickness(self) -> float:
        return self.buildup.thickness

    def lands_under(self, launch: Launch) -> tuple[shapely.Polygon, ...]:
        """The middle stays free under a suspended feed, and round a riser."""
        is_free = self.risers or self.buildup.roles[-1] == "cleared"
        return (*launch.grounds, launch.strap) if is_free else (launch.underside,)


def lay_out_coupon(
    board: Board, fab: Fab, name: str, through_line: bool = False, layers: int | None = None
) -> Coupon:
    footprint = make_footprint(board, fab, layers)
    height, pad, is_inner = board.substrate.depth, fab.via_pad, footprint.buildup.filter_at > 0
    widths = [_plain_width(board, port.width) for port in board.ports]
    size = [_launch_size(board, width, footprint.buildup, fab) for width in widths]
    site = _inset(footprint.keep_out, -max(_WALL_LAND, pad + 0.4e-3)) if board.walls else footprint.keep_out
    site = shapely.box(*shapely.total_bounds([site, board.artwork.outline]))
    feeds = _feeds(board, footprint, site, size)
    inside = _edges(site)
    for port, feed, launch in zip(board.ports, feeds, size, strict=True):
        _include(inside, [feed[-1] + side * 1j * port.facing * launch.outer for side in (-1, 1)])
    labels = _labels(board, name, inside, feeds, size)

    fed = {port.facing for port in board.ports}
    through_side = next((side for side in _SIDES if side not in fed), _SIDES[0])
    if through_line and through_side in fed:
        raise InputError("--through-line needs a free side, and this board has none. Leave it out.")
    through_at = inside[through_side] + _BETWEEN_CONNECTORS + size[0].outer
    if through_line:
        inside[through_side] = through_at + size[0].outer
        fed |= {1j * through_side, -1j * through_side}

    rail = max(1.5e-3, pad + 0.4e-3)
    depth = max(launch.depth for launch in size) + max(_MASK_DAM, _DAM_HEIGHTS * height)
    lead = board.mounting.lead
    edges = {
        side: reach + (depth + lead if side in fed else EDGE_CLEARANCE + rail)
        for side, reach in inside.items()
    }
    outline = _box(edges)

    def launch_at(point: complex, facing: complex, size: LaunchSize) -> Launch:
        return Launch(point + facing * (edges[facing] - _reach(point, facing)), facing, size)

    def joint(launch: Launch) -> complex:
        """Where a track meets the launch."""
        return (
            _on_grid(launch.heel + launch.facing * pad / 2)
            if is_inner
            else launch.heel + launch.facing * _INTO_LAND
        )

    tracks, openings = [], []
    for port, feed, launch, width in zip(board.ports, feeds, size, widths, strict=True):
        end = launch_at(feed[-1], port.facing, launch)
        tracks.append(Track((*feed[: 1 if len(feed) == 2 else None], joint(end)), width, (end,)))
    if through_line:
        one, other = (launch_at(through_side * through_at, way * through_side, size[0]) for way in (-1j, 1j))
        tracks.append(Track((joint(one), joint(other)), widths[0], (one, other)))
        # As bare as the filter, so that the two have the same loss and speed.
        if not board.substrate.mask and not board.substrate.stack.is_buried:
            bare = abs(other.at - one.at) - depth
            openings.append(rectangle(one.at, other.facing, depth, bare, 2 * size[0].inner))

    launches = [launch for track in tracks for launch in track.launches]
    plane = _inset(outline, EDGE_CLEARANCE)
    ring = plane - _inset(plane, rail) - shapely.union_all([launch.channel for launch in launches])
    stitches = _stitches(_inset(plane, rail / 2), launches, height, fab)
    if board.mounting.is_fenced:
        ground, posts = _fenced_pour(plane, site, tracks, stitches, height, fab)
        ring, stitches = shapely.union_all([ring, ground], grid_size=GRID), (*stitches, *posts)
    if board.walls:
        lands, posts = _wall_lands(board, site, fab)
        ring, stitches = shapely.union_all([ring, *lands], grid_size=GRID), (*stitches, *posts)
        openings += lands
    risers = tuple(Via(joint(launch), fab.via_drill) for launch in launches if is_inner)
    grounds = tuple(_grounds(footprint.buildup, plane, ring, launches, risers, fab))
    return Coupon(
        name,
        board,
        fab,
        footprint,
        outline,
        tuple(tracks),
        grounds,
        stitches,
        risers,
        tuple(openings),
        labels,
    )


def _plain_width(board: Board, feed_width: float) -> float:
    """A feed in a pour is coplanar, and must widen where it leaves that."""
    if board.clearance != 0:
        return feed_width
    return round(width_for(board.impedance, board.substrate, _BELOW_DISPERSION), 6)


def _launch_size(board: Board, feed_width: float, buildup: Buildup, fab: Fab) -> LaunchSize:
    """Over an inner feed, the land is a microstrip of the system's impedance on all the layers to ground."""
    stack = board.substrate.stack
    if not buildup.filter_at:
        return matched(launch_size(feed_width, stack.depth, fab), stack, fab)
    solid = (*stack.below, *filter(None, buildup.dielectrics[: buildup.filter_at]))
    height = sum(layer.height for layer in solid)
    width = height * wheeler(board.impedance, height / air_equivalent(solid), stack.copper / height)
    size = launch_size(max(round(width, 6), fab.via_pad), height, fab)
    return matched(size, Stack.slab(height / air_equivalent(solid), height, stack.copper), fab)


def _grounds(
    buildup: Buildup,
    plane: shapely.Polygon,
    rails: shapely.Geometry,
    launches: list[Launch],
    risers: tuple[Via, ...],
    fab: Fab,
) -> Iterator[tuple[shapely.Polygon, ...]]:
    """A plane above the filter leaves the launches free, and one below it leaves their vias free."""
    clear = fab.via_pad / 2 + max(fab.via_pad / 2, 2 * fab.min_gap)
    anti_pads = [shapely.Point(via.at.real, via.at.imag).buffer(clear, quad_segs=6) for via in risers]
    mouths = [
        rectangle(
            each.at,
            -each.facing,
            0,
            each.size.depth + each.size.inner - each.size.width / 2,
            2 * each.size.inner,
        )
        for each in launches
    ]
    for number, role in enumerate(buildup.roles):
        cut = mouths if number < buildup.filter_at else anti_pads
        yield islands([plane - shapely.union_all(cut) if role == "ground" else rails])


def _fenced_pour(
    plane: shapely.Polygon,
    site: shapely.Polygon,
    tracks: list[Track],
    stitches: tuple[Via, ...],
    height: float,
    fab: Fab,
) -> tuple[shapely.Geometry, list[Via]]:
    """Ground up to the keep-out, and as near to each track as its launch has it."""
    rim, closest = fab.via_pad / 2 + 1e-6, least_pitch(fab)
    ways = [
        shapely.LineString(xy([*(start.at for start in starts), *track.points, end.at])).buffer(
            end.size.inner, cap_style="square", join_style="mitre"
        )
        for track in tracks
        for *starts, end in [track.launches]
    ]
    window = shapely.union_all([site, *ways])
    core = _inset(plane - window, rim)
    posts = fence(core.boundary & _inset(window, -rim - 5 * GRID), 1.3 * closest, fab)
    # No patch of the pour is left large enough to resonate.
    left, bottom, right, top = plane.bounds
    pitch = _stitch_pitch(height, fab) * 1.5
    grid = [complex(x, y) for x in np.arange(left, right, pitch) for y in np.arange(bottom, top, pitch)]
    placed = [via.at for via in stitches]
    for at in (
        *(via.at for via in posts),
        *(at for at in grid if shapely.contains_xy(core, at.real, at.imag)),
    ):
        placed += [_on_grid(at)] * all(abs(at - other) > 0.99 * closest for other in placed)
    return _inset(core, -rim) & plane, [Via(at, fab.via_drill) for at in placed[len(stitches) :]]


def _stitch_pitch(height: float, fab: Fab) -> float:
    """About three substrate heights, since high frequencies use thin laminates."""
    return max(1.5 * least_pitch(fab), min(3 * height, 4e-3))


def _wall_lands(board: Board, site: shapely.Polygon, fab: Fab) -> tuple[list[shapely.Polygon], list[Via]]:
    """Ground under the walls, with a window for each feed, and vias that carry the walls on down."""
    assert board.walls
    box, pad, reach = shapely.box(*board.walls), fab.via_pad, site.length
    beside = max(2 * board.substrate.depth, 2 * fab.min_gap)
    windows = shapely.union_all(
        [rectangle(port.at, port.facing, -pad, reach, port.width + 2 * beside) for port in board.ports]
    )
    path = _inset(box, -pad / 2).exterior - _inset(windows, -pad / 2)
    return list(islands([site - box - windows])), fence(path, 1.3 * least_pitch(fab), fab)


def _on_grid(point: complex) -> complex:
    """Whole micrometres, so that the drill file and the copper agree exactly."""
    return complex(round(point.real, 6), round(point.imag, 6))


def _reach(point: complex, side: complex) -> float:
    return (point / side).real


def _edges(shape: shapely.Polygon) -> _Edges:
    left, bottom, right, top = shape.bounds
    return dict(zip(_SIDES, (-bottom, top, -left, right), strict=True))


def _box(edges: _Edges) -> shapely.Polygon:
    return shapely.box(-edges[-1], -edges[-1j], edges[1], edges[1j])


def _include(edges: _Edges, points: list[complex]) -> None:
    for side in _SIDES:
        edges[side] = max(edges[side], *(_reach(point, side) for point in points))


def _inset(shape: shapely.Polygon, distance: float) -> shapely.Polygon:
    return shape.buffer(-distance, join_style="mitre")


def _feeds(
    board: Board, footprint: Footprint, site: shapely.Polygon, size: list[LaunchSize]
) -> list[tuple[complex, ...]]:
    """Each feed from its pad until it is in line with its connector. Those on one side fan out at 45°."""
    feeds: list[tuple[complex, ...]] = []
    for port, pad, launch in zip(board.ports, footprint.pads, size, strict=True):
        across = 1j * port.facing
        beside = sorted(_reach(own.at, across) for own in board.ports if own.facing == port.facing)
        rank, pitch = beside.index(_reach(port.at, across)), 2 * launch.outer + _BETWEEN_CONNECTORS
        is_crowded = any(b - a < pitch for a, b in pairwise(beside))
        pitch = max([pitch, *(b - a for a, b in pairwise(beside))])
        aside = (beside[0] + beside[-1] + (2 * rank + 1 - len(beside)) * pitch) / 2 - beside[rank]
        clear = _edges(site | pad.shape)[port.facing]
        leaves = port.at + port.facing * (clear - _reach(port.at, port.facing))
        if is_crowded and abs(aside) > GRID:
            bend = leaves + port.facing * port.width
            feeds.append((pad.anchor, bend, bend + port.facing * complex(abs(aside), aside)))
        else:
            feeds.append((pad.anchor, leaves))
    return feeds


def _labels(
    board: Board, name: str, inside: _Edges, feeds: list[tuple[complex, ...]], size: list[LaunchSize]
) -> tuple[Note, ...]:
    """The name and laminate beside the filter, and each port's number. Makes room for them in `inside`."""
    substrate = board.substrate
    wider = max(0.0, _LABEL_LENGTH - inside[1] - inside[-1]) / 2
    inside[1] += wider
    inside[-1] += wider
    side = -1j if any(port.facing == 1j for port in board.ports) else 1j
    band = 4.2 * _LETTER
    crossing = (
        feed[-1].real - launch.outer
        for port, feed, launch in zip(board.ports, feeds, size, strict=True)
        if port.facing == side
    )
    right = min(crossing, default=inside[1])
    inside[-1] = max(inside[-1], _LABEL_LENGTH - right)
    left, bottom = -inside[-1], inside[1j] if side == 1j else -inside[-1j] - band
    inside[side] += band
    fits = math.floor((right - left - _LETTER) / (_LETTER_WIDTH * _LETTER))
    lines = [f"er {substrate.er:.3g} h {mm(substrate.depth)}", name]
    labels = [
        Note(
            complex(left + _LETTER / 2, bottom + (0.7 + 1.7 * k) * _LETTER),
            line if len(line) <= fits else line[: fits - 3] + "...",
            _LETTER,
        )
        for k, line in enumerate(lines)
    ]
    for number, (port, feed, launch) in enumerate(zip(board.ports, feeds, size, strict=True), 1):
        dam = inside[port.facing] - _reach(feed[-1], port.facing) + _MASK_DAM / 2
        centre = feed[-1] + port.facing * complex(dam, launch.outer - _LETTER)
        labels.append(Note(centre - (1 + 1j) * _LETTER / 2, str(number), _LETTER))
    return tuple(labels)


def _stitches(path: shapely.Polygon, launches: list[Launch], height: float, fab: Fab) -> tuple[Via, ...]:
    pad = fab.via_pad
    closest = least_pitch(fab)
    pitch = _stitch_pitch(height, fab)
    in_lands = [point for launch in launches for point in launch.via_points(pad, closest)]
    channels = shapely.union_all([launch.channel.buffer(pad / 2 + closest) for launch in launches])
    on_rail = []
    for start, end in pairwise(shapely.get_coordinates(path) @ (1, 1j)):
        steps = math.ceil(abs(end - start) / pitch)
        on_rail += [start + (end - start) * k / steps for k in range(steps)]
    on_rail = [point for point in on_rail if not shapely.contains_xy(channels, point.real, point.imag)]
    return tuple(Via(_on_grid(point), fab.via_drill) for point in in_lands + on_rail)
