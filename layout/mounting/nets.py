"""The nets of a board with parts.

An island that only joins parts is one net. Any other is a printed component, whose pins are the places where
parts, ports and vias meet it.
"""

from dataclasses import dataclass

import shapely

from stripwright.layout.board.ground import pours
from stripwright.layout.board.model import Board
from stripwright.layout.board.polygons import islands
from stripwright.layout.mounting.footprint import Footprint
from stripwright.substrates.model import Fab

GROUND = "GND"
OVERLAP = 0.02e-3  # of a pin and the printed copper round it
_MERGED = 0.6  # of a pin's margin: two that come so near are one


@dataclass(frozen=True)
class Nets:
    of_chips: tuple[tuple[str, str], ...]  # of each one's lands, in their order
    wiring: tuple[tuple[str, shapely.Polygon], ...]  # whole islands
    pins: tuple[tuple[str, shapely.Polygon], ...]  # round the lands on the printed ones
    printed: shapely.MultiPolygon
    tied: tuple[str, ...]  # the nets that meet the printed copper


def port_net(number: int) -> str:
    return f"PORT{number + 1}"


def nets_of(board: Board, footprint: Footprint, fab: Fab) -> Nets:
    margin, poured = fab.min_gap + 2 * OVERLAP, pours(board)
    lands = [land for chip in board.chips for land in chip.lands()]
    named = [(port_net(k), pad.shape) for k, pad in enumerate(footprint.pads)]
    named += [
        (GROUND, shapely.Point(via.at.real, via.at.imag).buffer(size / 2)) for via, size in footprint.via_pads
    ]
    wiring, pins, printed, count = [], [], [], 0

    def names_on(area: shapely.Geometry) -> list[str]:
        return [*dict.fromkeys(name for name, shape in named if area.intersects(shape.centroid))]

    def net_of(area: shapely.Geometry) -> str:
        nonlocal count
        names = names_on(area)
        count += not names
        return names[0] if names else f"N{count}"

    for island in board.artwork.copper:
        own, names = [land for land in lands if island.intersects(land.centroid)], names_on(island)
        seeds = shapely.union_all([*own, *(shape for _, shape in named if island.intersects(shape.centroid))])
        near = seeds.buffer((1 + _MERGED) * margin, join_style="mitre").buffer(
            -_MERGED * margin, join_style="mitre"
        )
        areas = [
            area for area in islands([near & island]) if any(area.intersects(land.centroid) for land in own)
        ]
        is_across = any(all(land in own for land in chip.lands()) for chip in board.chips)
        is_grounded = all(names_on(area) for area in areas) and (
            own or poured.intersects(island.point_on_surface())
        )
        if len(names) < 2 and not is_across and (is_grounded if GROUND in names else own):
            wiring.append((net_of(island), island))
        else:
            printed.append(island)
            pins += [(net_of(area), area) for area in areas]

    def net_at(land: shapely.Polygon) -> str:
        return min([*wiring, *pins], key=lambda own: own[1].distance(land.centroid))[0]

    copper = shapely.MultiPolygon(printed)
    return Nets(
        tuple((net_at(one), net_at(other)) for one, other in zip(lands[::2], lands[1::2], strict=True)),
        tuple(wiring),
        tuple(pins),
        copper,
        tuple(dict.fromkeys([*names_on(copper), *(name for name, _ in pins)])),
    )
