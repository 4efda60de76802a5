"""A board as a part to place on another: its pads, solder lands, mask opening and keep-out."""

from dataclasses import dataclass

import shapely

from stripwright.base.errors import InputError
from stripwright.layout.board.model import GRID, Board, Chip, Port, Via
from stripwright.layout.board.polygons import islands, rectangle
from stripwright.layout.board.pouring import beside
from stripwright.layout.mounting.buildup import Buildup, buildup_of
from stripwright.substrates.model import Fab

_POUR_HEIGHTS = 4  # substrate heights from the filter's copper to any other, unless the solver has said
_USUAL_CLEARANCE = 0.2e-3  # KiCad's default between nets
_MASK_MARGIN = 0.2e-3  # keeps a pour covered though the mask is misregistered
_SLACK = 10 * GRID


@dataclass(frozen=True)
class PortPad:
    shape: shapely.Polygon
    anchor: complex  # a track as wide as the feed may end here without adding copper to the filter


@dataclass(frozen=True)
class Footprint:
    pads: tuple[PortPad, ...]
    copper: tuple[shapely.Polygon, ...]  # with `pads`, the board's copper
    via_pads: tuple[tuple[Via, float], ...]  # each with its diameter
    lands: tuple[shapely.Polygon, ...]  # where parts are soldered
    keep_out: shapely.Polygon
    openings: tuple[shapely.Polygon, ...]  # in the top solder mask
    under_openings: tuple[shapely.Polygon, ...]  # in the bottom one
    buildup: Buildup


def keep_out(board: Board) -> shapely.Polygon:
    """The rectangle that other copper must leave alone. It ends flush with the feeds, or at the walls."""
    if board.walls:
        return shapely.box(*board.walls)
    if board.clearance is not None:
        return shapely.box(*beside(board, board.clearance))
    clear = shapely.box(*beside(board, _POUR_HEIGHTS * board.substrate.depth))
    return shapely.box(*shapely.total_bounds([clear, board.artwork.outline]))


def make_footprint(
    board: Board, fab: Fab, layers: int | None = None, room: shapely.Polygon | None = None
) -> Footprint:
    """`room` takes the place of its own keep-out."""
    if len(board.ports) < 2:
        raise InputError(
            f"a footprint or coupon needs two ports or more, and this board has {len(board.ports)}."
        )
    copper = shapely.MultiPolygon(board.artwork.copper)
    pads, cuts = zip(*(_port_pad(copper, port, fab) for port in board.ports), strict=True)
    widest = [2 * copper.boundary.distance(shapely.Point(v.at.real, v.at.imag)) for v in board.artwork.vias]
    via_pads = tuple(
        (via, max(via.drill, min(via.drill + 2 * fab.annular_ring, fits)))
        for via, fits in zip(board.artwork.vias, widest, strict=True)
    )
    area, substrate = room or keep_out(board), board.substrate
    bare = tuple(shapely.get_parts(area.buffer(-min(_MASK_MARGIN, substrate.height), join_style="mitre")))
    lands = tuple(land for chip in board.chips for land in lands_of(chip, copper))
    return Footprint(
        pads=pads,
        copper=islands([copper.difference(shapely.union_all(cuts))]),
        via_pads=via_pads,
        lands=lands,
        keep_out=area,
        openings=lands if substrate.mask or substrate.stack.is_buried else bare,
        under_openings=bare * substrate.stack.is_suspended,
        buildup=buildup_of(substrate, layers),
    )


def _port_pad(copper: shapely.MultiPolygon, port: Port, fab: Fab) -> tuple[PortPad, shapely.Polygon]:
    """The end of a feed as a pad, and the part of the copper that it replaces.

    KiCad lets a track meet a net tie's copper only inside the pad, so a track's round end must stop
    short of the rest by the clearance. On a short, wide feed that moves the anchor off the pad's centre.
    """
    overlap = min(0.05e-3, port.width / 10)
    clearance = max(fab.min_gap, min(_USUAL_CLEARANCE, port.width))
    reach = port.width / 2 + clearance + 2 * overlap
    straight = _straight_length(copper, port, 2 * reach + clearance)
    length = max(straight - clearance, straight / 2)  # clear of a resonator that starts where the feed ends
    depth = min(length / 2, length - reach)
    shape = rectangle(port.at, -port.facing, min(0.0, depth - overlap), length, port.width)
    cut = rectangle(port.at, -port.facing, -_SLACK, max(0.0, length - overlap), port.width + _SLACK)
    return PortPad(shape, port.at - port.facing * depth), cut


def _straight_length(copper: shapely.MultiPolygon, port: Port, most: float) -> float:
    """How far the feed runs from `port` before anything joins it or its width changes."""

    def strip(width: float) -> shapely.Polygon:
        return rectangle(port.at, -port.facing, _SLACK, most, width)

    missing = strip(port.width - _SLACK).difference(copper)
    beside = strip(port.width + 2 * _SLACK).difference(strip(port.width + _SLACK)).intersection(copper)
    corners = shapely.get_coordinates([missing, beside]) @ (1, 1j)
    return float(min(((corners - port.at) / -port.facing).real, default=most))


def lands_of(chip: Chip, copper: shapely.MultiPolygon) -> list[shapely.Polygon]:
    """As much of them as the copper holds."""
    return [land.envelope for land in (each & copper for each in chip.lands()) if land.area > 0]
