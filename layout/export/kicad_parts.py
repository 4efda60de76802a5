"""The footprints of a KiCad board with parts: each part's own, and the copper between them."""

import uuid
from collections.abc import Callable, Iterator

import shapely
from shapely.affinity import translate

from stripwright.layout.board.chip_file import chip_text
from stripwright.layout.board.model import Chip
from stripwright.layout.board.polygons import islands
from stripwright.layout.export.kicad_footprint import keep_out_zones, twin_pad, via_pad
from stripwright.layout.export.kicad_syntax import block, fp_text, length, points, quoted, shape, smd_pad, xy
from stripwright.layout.mounting.coupon import Coupon
from stripwright.layout.mounting.footprint import lands_of
from stripwright.layout.mounting.nets import GROUND, OVERLAP, Nets, port_net

NetClause = Callable[[str], str]
_METRIC = {"0201": "0603", "0402": "1005", "0603": "1608", "0805": "2012", "1206": "3216"}
_COURTYARD, _ANCHOR, _LETTER = 0.05e-3, 0.05e-3, 0.5e-3


def identity(reference: str) -> uuid.UUID:
    """What joins a footprint to its symbol."""
    return uuid.uuid5(uuid.NAMESPACE_OID, reference)


def footprint_name(part: Chip | str) -> str:
    if not isinstance(part, Chip):
        return {"connector": "SMA_edge_launch", "printed": "Printed_lines"}[part]
    letter = "L" if part.kind == "inductor" else part.kind[0].upper()
    metric = f"_{_METRIC[part.package]}Metric" if part.package in _METRIC else ""
    return f"{letter}_{''.join(own for own in part.package if own.isalnum() or own == '-') or 'chip'}{metric}"


def fields_of(chip: Chip) -> dict[str, str]:
    """`simulate` takes the part's strays from its `Model`."""
    given = {"MPN": chip.sold.number, "Winding": chip.sold.winding, "Model": chip_text(chip)}
    return {key: text for key, text in given.items() if text}


def part_footprints(coupon: Coupon, nets: Nets, net: NetClause, kicad: int, origin: complex) -> Iterator[str]:
    board, copper = coupon.board, shapely.MultiPolygon(coupon.board.artwork.copper)
    bridges = " allow_soldermask_bridges" * (kicad != 6)
    for reference, chip, names in zip(board.references, board.chips, nets.of_chips, strict=True):
        lands = [translate(own, -chip.at.real, -chip.at.imag) for own in lands_of(chip, copper)]
        body = translate(chip.body(), -chip.at.real, -chip.at.imag)
        extent = shapely.union_all([body, *lands]).envelope
        yield block(
            f'footprint "{footprint_name(chip)}" (layer "F.Cu") (at {xy(chip.at + origin)})',
            [
                *(f"(property {quoted(key)} {quoted(text)})" for key, text in fields_of(chip).items()),
                f'(path "/{identity(reference)}")',
                f"(attr smd{bridges * (not board.substrate.mask)})",
                fp_text("reference", reference, 0.7j * _LETTER, _LETTER),
                fp_text("value", chip.label, -0.7j * _LETTER, _LETTER),
                shape("fp_poly", body, "F.Fab", line=0.05e-3),
                shape("fp_poly", extent.buffer(_COURTYARD, join_style="mitre"), "F.CrtYd", line=0.05e-3),
                *(
                    smd_pad(str(number), land, "F.Cu F.Paste F.Mask", net(name))
                    for number, (land, name) in enumerate(zip(lands, names, strict=False), 1)
                ),
            ],
        )
    head, hidden = f'(layer "F.Cu") (at {xy(origin)})', "exclude_from_pos_files exclude_from_bom" + bridges
    bare = [
        shape("fp_poly", area, "F.Mask") for area in coupon.footprint.openings if not board.substrate.mask
    ]
    bare += [shape("fp_poly", area, "B.Mask") for area in coupon.footprint.under_openings]
    whole = [*bare, *keep_out_zones(coupon.footprint, origin)]
    if nets.wiring:
        wired = [*dict.fromkeys(name for name, _ in nets.wiring)]
        area = shapely.MultiPolygon([island for _, island in nets.wiring])
        items = ['(tags "printed wiring")', f"(attr board_only {hidden})", *_texts(coupon, "W1", "wiring", 2)]
        pads = _pads(coupon, wired, nets.wiring, area, net, is_tied=False)
        yield block(f'footprint "Wiring" {head}', [*items, *pads, *whole * (not nets.tied)])
    if not nets.printed.is_empty:
        numbers = ", ".join(str(k + 1) for k in range(len(nets.tied)))
        pins = shapely.union_all([area for _, area in nets.pins])
        cut = nets.printed - (nets.printed - pins).buffer(OVERLAP, join_style="mitre")
        lines = shapely.MultiPolygon(coupon.footprint.copper) & nets.printed - cut
        items = [
            '(tags "net tie printed lines")',
            f'(path "/{identity("FL1")}")',
            f"(attr {'board_only ' * (not nets.tied)}{hidden})",
            *[f'(net_tie_pad_groups "{numbers}")'] * (kicad != 6 and bool(numbers)),
            *_texts(coupon, "FL1", coupon.name, 1),
            *(shape("fp_poly", island, coupon.buildup.filter_layer) for island in islands([lines])),
            *_pads(coupon, [*nets.tied], nets.pins, nets.printed, net, is_tied=kicad != 6),
        ]
        yield block(f'footprint "{footprint_name("printed")}" {head}', [*items, *whole * bool(nets.tied)])


def _texts(coupon: Coupon, reference: str, value: str, row: int) -> list[str]:
    left, _, _, top = coupon.footprint.keep_out.bounds
    at = complex(left + 2e-3, top - row * 2 * _LETTER)
    return [fp_text("reference", reference, at, _LETTER), fp_text("value", value, at + 5e-3, _LETTER)]


def _pads(
    coupon: Coupon,
    names: list[str],
    areas: tuple[tuple[str, shapely.Polygon], ...],
    copper: shapely.MultiPolygon,
    net: NetClause,
    is_tied: bool,
) -> Iterator[str]:
    """Those areas, and the ports and vias that lie on that copper. Each net has one number."""
    layer, numbers = coupon.buildup.filter_layer, {name: str(k) for k, name in enumerate(names, 1)}
    found = []
    for name, area in areas:
        at = complex(*shapely.maximum_inscribed_circle(area, _ANCHOR).coords[0])
        at = complex(round(at.real, 6), round(at.imag, 6))
        head = f'pad "{numbers[name]}" smd custom (at {xy(at)}) (size {length(_ANCHOR)} {length(_ANCHOR)})'
        outline = block("gr_poly", [points(area, -at), "(width 0) (fill yes)"])
        options = (
            f'(layers "{layer}") {net(name)} (zone_connect 2) (options (clearance outline) (anchor rect))'
        )
        found.append((name, block(head, [options, block("primitives", [outline])])))
    for k, pad in enumerate(coupon.footprint.pads):
        if copper.intersects(pad.shape.centroid):
            found.append(
                (name := port_net(k), smd_pad(numbers[name], pad.shape, layer, net(name), pad.anchor))
            )
    for via, diameter in coupon.footprint.via_pads:
        if shapely.intersects_xy(copper, via.at.real, via.at.imag):
            yield via_pad(numbers[GROUND], via, diameter, net(GROUND))
            yield from [twin_pad(numbers[GROUND], via, diameter, layer, net(GROUND))] * is_tied
    # As in the filter's own footprint, the pads that come last are there twice.
    yield from (text for name, text in found for _ in range(1 + (is_tied and name == names[-1])))
