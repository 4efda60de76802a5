"""A test coupon: the filter on a board of its own, with connectors. It keeps the filter's coordinates.

┌─·─·─·─·─·─·─·─·─·─·─·─·─·─┐   a stitched ground rail runs round the edge
▓▓▓  label                ▓▓▓
═════╡     keep-out     ╞════   feeds run on to the launches
▓▓▓                       ▓▓▓
═════════════════════════════   the through line, on a side that has no port
└─·─·─·─·─·─·─·─·─·─·─·─·─·─┘
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import shapely

from stripwright.base.printing import mm
from stripwright.layout.board.model import Board, Note, Via
from stripwright.layout.board.polygons import islands, rectangle
from stripwright.layout.mounting.footprint import Footprint, make_footprint
from stripwright.layout.mounting.launch import Launch, LaunchSize, launch_size
from stripwright.substrates.model import Fab

EDGE_CLEARANCE = 0.3e-3
_LETTER_WIDTH = 1.1  # the widest that a label's letters run, in heights
_FOUR_LAYER_THICKNESS = 1.6e-3
_FOUR_LAYER_STACKS = ("jlc7628", "oshpark-4layer")  # library laminates that are never a whole board
_MASK_DAM = 1.5e-3  # covered feed between a launch and the filter, which stops the solder
_DAM_HEIGHTS = 2.5  # on a thick laminate it is longer, to keep the ground lands out of the filter's field
_BETWEEN_CONNECTORS = 2e-3  # leaves room for two coupling nuts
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
    layers: int
    footprint: Footprint
    outline: shapely.Polygon
    tracks: tuple[Track, ...]  # to port 1, to port 2, and perhaps the through line
    plane: shapely.Polygon  # ground, on every layer but the top
    rails: tuple[shapely.Polygon, ...]  # ground, on top
    stitches: tuple[Via, ...]
    openings: tuple[shapely.Polygon, ...]  # in the top mask, besides the footprint's and the lands'
    labels: tuple[Note, ...]  # placed by their lower left corners

    @property
    def launches(self) -> tuple[Launch, ...]:
        return tuple(launch for track in self.tracks for launch in track.launches)

    @property
    def thickness(self) -> float:
        substrate = self.board.substrate
        if self.layers == 2:
            return substrate.height + 2 * substrate.copper
        return max(_FOUR_LAYER_THICKNESS, 3 * substrate.height + 4 * substrate.copper)


def lay_out_coupon(
    board: Board, fab: Fab, name: str, through_line: bool = False, layers: int | None = None
) -> Coupon:
    layers = layers or (4 if board.substrate.name.startswith(_FOUR_LAYER_STACKS) else 2)
    footprint = make_footprint(board, fab)
    height, pad = board.substrate.height, fab.via_pad
    size = [launch_size(port.width, height, fab) for port in board.ports]
    feeds = _feeds(board, footprint, size)
    inside = _edges(footprint.keep_out)
    for port, feed, launch in zip(board.ports, feeds, size, strict=True):
        _include(inside, [feed[-1] + side * 1j * port.facing * launch.outer for side in (-1, 1)])
    labels = _labels(board, name, inside, feeds, size)

    fed = {port.facing for port in board.ports}
    through_side = next(side for side in _SIDES if side not in fed)
    through_at = inside[through_side] + _BETWEEN_CONNECTORS + size[0].outer
    if through_line:
        inside[through_side] = through_at + size[0].outer
        fed |= {1j * through_side, -1j * through_side}

    rail = max(1.5e-3, pad + 0.4e-3)
    depth = max(launch.depth for launch in size) + max(_MASK_DAM, _DAM_HEIGHTS * height)
    edges = {
        side: reach + (depth if side in fed else EDGE_CLEARANCE + rail) for side, reach in inside.items()
    }
    outline = _box(edges)

    def launch_at(point: complex, facing: complex, size: LaunchSize) -> Launch:
        return Launch(point + facing * (edges[facing] - _reach(point, facing)), facing, size)

    tracks, openings = [], []
    for port, feed, launch in zip(board.ports, feeds, size, strict=True):
        end = launch_at(feed[-1], port.facing, launch)
        tracks.append(Track((*feed[: 1 if len(feed) == 2 else None], end.anchor), port.width, (end,)))
    if through_line:
        one, other = (launch_at(through_side * through_at, way * through_side, size[0]) for way in (-1j, 1j))
        tracks.append(Track((one.anchor, other.anchor), size[0].width, (one, other)))
        # Bare like the filter, so that the two have the same loss and speed.
        bare = abs(other.at - one.at) - depth
        openings.append(rectangle(one.at, other.facing, depth, bare, 2 * size[0].inner))

    launches = [launch for track in tracks for launch in track.launches]
    plane = _inset(outline, EDGE_CLEARANCE)
    ring = plane - _inset(plane, rail) - shapely.union_all([launch.channel for launch in launches])
    stitches = _stitches(_inset(plane, rail / 2), launches, height, fab)
    return Coupon(
        name, board, fab, layers, footprint, outline, tuple(tracks), plane, islands([ring]), stitches,
        tuple(openings), labels,
    )  # fmt: skip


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


def _feeds(board: Board, footprint: Footprint, size: list[LaunchSize]) -> list[tuple[complex, ...]]:
    """Each feed from its pad until it is in line with its connector. Two on one side fan out at 45°."""
    one, other = board.ports
    apart = _reach(other.at - one.at, 1j * one.facing)
    short = size[0].outer + size[1].outer + _BETWEEN_CONNECTORS - abs(apart)
    feeds: list[tuple[complex, ...]] = []
    for port, pad, away in zip(board.ports, footprint.pads, (-apart, apart), strict=True):
        clear = _edges(footprint.keep_out | pad.shape)[port.facing]
        leaves = port.at + port.facing * (clear - _reach(port.at, port.facing))
        if one.facing == other.facing and short > 0:
            bend = leaves + port.facing * port.width
            feeds.append(
                (pad.anchor, bend, bend + port.facing * complex(1, math.copysign(1, away)) * short / 2)
            )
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
    left, bottom = -inside[-1], inside[1j] if side == 1j else -inside[-1j] - band
    inside[side] += band
    fits = math.floor((inside[1] - left - _LETTER) / (_LETTER_WIDTH * _LETTER))
    lines = [f"er {substrate.er:.3g} h {mm(substrate.height)}", name]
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
    """Along the rail, about three substrate heights apart, since high frequencies use thin laminates."""
    pad = fab.via_pad
    closest = max(pad + 0.2e-3, 2.5 * fab.via_drill)
    pitch = max(1.5 * closest, min(3 * height, 4e-3))
    in_lands = [point for launch in launches for point in launch.via_points(pad, closest)]
    channels = shapely.union_all([launch.channel.buffer(pad / 2 + closest) for launch in launches])
    on_rail = []
    for start, end in pairwise(shapely.get_coordinates(path) @ (1, 1j)):
        steps = math.ceil(abs(end - start) / pitch)
        on_rail += [start + (end - start) * k / steps for k in range(steps)]
    on_rail = [point for point in on_rail if not shapely.contains_xy(channels, point.real, point.imag)]
    # Whole micrometres, so that the drill file and the copper agree exactly.
    return tuple(Via(complex(round(p.real, 6), round(p.imag, 6)), fab.via_drill) for p in in_lands + on_rail)
