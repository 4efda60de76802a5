"""The coupon as a KiCad board, with its zones already filled."""

import math
from collections.abc import Iterator
from itertools import pairwise

import shapely
import shapely.affinity

from stripwright.base.files import safe_stem
from stripwright.layout.board.model import Via
from stripwright.layout.export.gerber_job import ORDERED_FINISH
from stripwright.layout.export.kicad_footprint import footprint_items
from stripwright.layout.export.kicad_parts import identity, part_footprints
from stripwright.layout.export.kicad_syntax import (
    block,
    font,
    fp_text,
    header,
    length,
    points,
    quoted,
    shape,
    smd_pad,
    xy,
)
from stripwright.layout.mounting.coupon import Coupon
from stripwright.layout.mounting.launch import Launch
from stripwright.layout.mounting.nets import GROUND, nets_of, port_net
from stripwright.substrates.stack import Layer

_GROUND, _FIRST_SIGNAL = 1, 2
_BOTTOM_LAYER = 31
_OTHER_LAYERS = {
    "B.Paste": 34, "F.Paste": 35, "B.SilkS": 36, "F.SilkS": 37, "B.Mask": 38, "F.Mask": 39, "Dwgs.User": 40,
    "Cmts.User": 41, "Edge.Cuts": 44, "Margin": 45, "B.CrtYd": 46, "F.CrtYd": 47, "B.Fab": 48, "F.Fab": 49,
}  # fmt: skip
_PAPERS = {"A4": (0.297, 0.210), "A3": (0.420, 0.297), "A2": (0.594, 0.420), "A0": (1.189, 0.841)}
_PAGE_MARGIN = 0.030


def board_bytes(coupon: Coupon, kicad: int) -> bytes:
    return (block(f"kicad_pcb {header(kicad)}", _items(coupon, kicad)) + "\n").encode()


def _items(coupon: Coupon, kicad: int) -> Iterator[str]:
    left, bottom, right, top = coupon.outline.bounds
    # The board moves onto the page by whole millimetres; the drill origin marks the design's.
    origin = complex(math.ceil((_PAGE_MARGIN - left) * 1e3), -math.ceil((_PAGE_MARGIN + top) * 1e3)) * 1e-3
    needs = (right - left + 2 * _PAGE_MARGIN, top - bottom + 3 * _PAGE_MARGIN)
    paper = next((name for name, (x, y) in _PAPERS.items() if x >= needs[0] and y >= needs[1]), "A0")
    copper = coupon.buildup.names

    yield f"(general (thickness {length(coupon.thickness)}))"
    yield f'(paper "{paper}")'
    yield f'(title_block (title {quoted(coupon.name)}) (comment 1 "Filter test coupon"))'
    yield block(
        "layers",
        [
            f'({_BOTTOM_LAYER if name == "B.Cu" else number} "{name}" signal)'
            for number, name in enumerate(copper)
        ]
        + [f'({number} "{name}" user)' for name, number in _OTHER_LAYERS.items()],
    )
    yield block(
        "setup",
        [
            block("stackup", _stackup(coupon, copper)),
            "(pad_to_mask_clearance 0)",
            f"(aux_axis_origin {xy(origin)})",
            f"(grid_origin {xy(origin)})",
            "(pcbplotparams (useauxorigin true) (usegerberattributes true) (drillshape 0))",
        ],
    )
    wired = nets_of(coupon.board, coupon.footprint, coupon.fab) if coupon.board.chips else None
    names = ["", GROUND, *map(port_net, range(len(coupon.board.ports))), "THROUGH"][
        : _FIRST_SIGNAL + len(coupon.tracks)
    ]
    names = [*dict.fromkeys([*names, *(name for own in (wired.of_chips if wired else ()) for name in own)])]
    # A schematic's labels name their nets by its sheet.
    clauses = {name: f'(net {k} "{"/" * bool(wired and k > _GROUND)}{name}")' for k, name in enumerate(names)}
    yield from clauses.values()
    if wired:
        yield from part_footprints(coupon, wired, clauses.__getitem__, kicad, origin)
    else:
        of_pads = (*names[_FIRST_SIGNAL : _FIRST_SIGNAL + len(coupon.board.ports)], GROUND)
        nets = {str(pad): clauses[name] for pad, name in enumerate(of_pads, 1)}
        yield block(
            f'footprint {quoted(safe_stem(coupon.name))} (layer "F.Cu") (at {xy(origin)})',
            footprint_items(coupon.board, coupon.footprint, coupon.name, kicad, "FL1", nets, origin),
        )
    for net, track in enumerate(coupon.tracks, _FIRST_SIGNAL):
        for launch in track.launches:
            number = coupon.launches.index(launch)
            yield _connector(coupon, launch, f"J{number + 1}", clauses[names[net]], clauses[GROUND], origin)
            yield from (_via(coupon, via, net, origin) for via in coupon.risers[number : number + 1])
        for start, end in pairwise(track.points):
            ends = f"(start {xy(start + origin)}) (end {xy(end + origin)})"
            yield (
                f"(segment {ends} (width {length(track.width)}) (layer "
                f'"{coupon.buildup.filter_layer}") (net {net}))'
            )
    yield from (_via(coupon, via, _GROUND, origin) for via in coupon.stitches)

    yield shape("gr_poly", coupon.outline, "Edge.Cuts", 0.05e-3, origin)
    yield from (shape("gr_poly", opening, "F.Mask", shift=origin) for opening in coupon.openings)
    for label in coupon.labels:
        effects = font(label.height, "(justify left bottom)")
        yield f'(gr_text {quoted(label.text)} (at {xy(label.at + origin)}) (layer "F.SilkS") {effects})'
    for layer, grounds in zip(copper, coupon.grounds, strict=True):
        yield from (_ground_zone(coupon, area, layer, origin) for area in grounds)


def _via(coupon: Coupon, via: Via, net: int, origin: complex) -> str:
    size = f"(size {length(coupon.fab.via_pad)}) (drill {length(via.drill)})"
    return f'(via (at {xy(via.at + origin)}) {size} (layers "F.Cu" "B.Cu") (net {net}))'


def _stackup(coupon: Coupon, copper: list[str]) -> Iterator[str]:
    substrate = coupon.board.substrate
    dielectrics = []
    for number, (layer, height) in enumerate(coupon.buildup.sheets):
        kind = (
            f'(type "{"core" if number % 2 or coupon.layers == 2 else "prepreg"}") '
            f"(thickness {length(height)})"
        )
        material = f" (material {quoted(substrate.name)})" * (layer == substrate.sheet)
        dielectrics.append(f"{kind}{material} {_electrical(layer)}" if layer else kind)
    yield '(layer "F.SilkS" (type "Top Silk Screen"))'
    yield '(layer "F.Paste" (type "Top Solder Paste"))'
    mask = (
        f"(thickness {length(substrate.mask.height)}) {_electrical(substrate.mask)}"
        if substrate.mask
        else "(thickness 0)"
    )
    yield f'(layer "F.Mask" (type "Top Solder Mask") {mask})'
    for number, name in enumerate(copper):
        if number:
            yield f'(layer "dielectric {number}" {dielectrics[number - 1]})'
        yield f'(layer "{name}" (type "copper") (thickness {length(substrate.copper)}))'
    yield '(layer "B.Mask" (type "Bottom Solder Mask") (thickness 0))'
    yield '(layer "B.Paste" (type "Bottom Solder Paste"))'
    yield '(layer "B.SilkS" (type "Bottom Silk Screen"))'
    yield f'(copper_finish "{ORDERED_FINISH[substrate.finish]}")'
    yield "(dielectric_constraints yes)"


def _electrical(layer: Layer) -> str:
    return f"(epsilon_r {layer.er:.5g}) (loss_tangent {layer.loss_tangent:.6f})"


def _connector(coupon: Coupon, launch: Launch, reference: str, net: str, ground: str, origin: complex) -> str:
    def local(area: shapely.Polygon) -> shapely.Polygon:
        return shapely.affinity.translate(area, -launch.at.real, -launch.at.imag)

    return block(
        f'footprint "SMA_edge_launch" (layer "F.Cu") (at {xy(launch.at + origin)})',
        [
            *[f'(path "/{identity(reference)}")'] * bool(coupon.board.chips),
            "(attr smd)",
            fp_text("reference", reference, launch.facing * 2e-3),
            fp_text("value", "SMA", launch.facing * 5e-3),
            shape("fp_poly", local(launch.underside), "F.CrtYd", line=0.05e-3),
            smd_pad("1", local(launch.signal), "F.Cu F.Mask", net),
            *(smd_pad("2", local(land), "F.Cu F.Mask", ground) for land in launch.grounds),
            *(smd_pad("2", local(land), "B.Cu B.Mask", ground) for land in coupon.lands_under(launch)),
        ],
    )


def _ground_zone(coupon: Coupon, area: shapely.Polygon, layer: str, origin: complex) -> str:
    corners = points(area, origin)
    rings = (points(shapely.Polygon(ring), origin) for ring in (area.exterior, *area.interiors))
    return block(
        f'zone (net {_GROUND}) (net_name "GND") (layer "{layer}") (hatch edge 0.5)',
        [
            f"(connect_pads yes (clearance {length(coupon.fab.min_gap)}))",
            # Without the second clause, the fill plots larger by half of the first.
            f"(min_thickness {length(coupon.fab.min_width)}) (filled_areas_thickness no)",
            "(fill yes (thermal_gap 0.5) (thermal_bridge_width 0.5))",
            *(block("polygon", [ring]) for ring in rings),  # those after the first are holes
            block(f'filled_polygon (layer "{layer}")', [corners]),
        ],
    )
