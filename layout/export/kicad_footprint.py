"""The filter as a KiCad footprint: a net tie with a pad for each port. The next number is every via."""

from collections.abc import Iterator, Mapping

from stripwright.base.files import safe_stem
from stripwright.base.printing import mm
from stripwright.layout.board.chip_file import chip_text
from stripwright.layout.board.host import without_host
from stripwright.layout.board.model import Board, Via
from stripwright.layout.export.kicad_syntax import (
    block,
    fp_text,
    header,
    length,
    points,
    quoted,
    shape,
    smd_pad,
    xy,
)
from stripwright.layout.mounting.footprint import Footprint, make_footprint
from stripwright.substrates.model import Fab
from stripwright.substrates.words import surroundings

# The feeds are tracks and our own pads are pads, so both must be allowed.
_KEEP_OUT = (
    "(keepout (tracks allowed) (vias not_allowed) (pads allowed) (copperpour not_allowed) "
    "(footprints allowed))"
)


def footprint_bytes(board: Board, fab: Fab, name: str, kicad: int) -> bytes:
    """Its origin is the design's."""
    board, room = without_host(board)
    items = footprint_items(board, make_footprint(board, fab, room=room), name, kicad, "REF**", {}, 0)
    return (
        block(f'footprint {quoted(safe_stem(name))} {header(kicad)} (layer "F.Cu")', items) + "\n"
    ).encode()


def footprint_items(
    board: Board,
    footprint: Footprint,
    name: str,
    kicad: int,
    reference: str,
    nets: Mapping[str, str],
    at: complex,
) -> Iterator[str]:
    """`nets` maps pad numbers to their clauses. `at` is where a board places the footprint."""
    substrate = board.substrate
    pins = [str(number) for number in range(1, len(footprint.pads) + 2)]
    layer = footprint.buildup.filter_layer
    description = (
        f"Microstrip filter, only for {substrate.name}: er {substrate.er:.4g}, "
        f"{mm(substrate.depth)} above an unbroken ground plane. "
        + "".join(f"Designed with {words}. " for words in surroundings(substrate))
        + ("Keep the solder mask on it." if substrate.mask else "Keep the solder mask off it.")
    )
    yield f"(descr {quoted(description)})"
    # KiCad 6 knows a net tie by these first two words, and refuses the later keywords.
    yield '(tags "net tie microstrip filter")'
    if kicad == 6:
        yield "(attr exclude_from_pos_files exclude_from_bom)"
    else:
        yield "(attr exclude_from_pos_files exclude_from_bom allow_soldermask_bridges)"
        yield f'(net_tie_pad_groups "{", ".join(pins if footprint.via_pads else pins[:-1])}")'
    left, bottom, right, top = footprint.keep_out.bounds
    yield fp_text("reference", reference, complex((left + right) / 2, top - 1e-3))
    yield fp_text("value", name, complex((left + right) / 2, bottom + 1e-3))
    for own, chip in zip(board.references, board.chips, strict=True):
        yield f'(property "Model {own}" {quoted(chip_text(chip))})'
        yield shape("fp_poly", chip.body(), "F.Fab", line=0.05e-3)
        yield fp_text("user", f"{own} {chip.label}", chip.at, 0.3e-3)
    yield from (shape("fp_poly", island, layer) for island in footprint.copper)
    yield from (shape("fp_poly", land, "F.Paste") for land in footprint.lands)
    yield from (shape("fp_poly", area, "F.Mask") for area in footprint.openings)
    yield from (shape("fp_poly", area, "B.Mask") for area in footprint.under_openings)
    yield shape("fp_poly", footprint.keep_out, "F.CrtYd", line=0.05e-3)
    for pin, pad in zip(pins, footprint.pads, strict=False):
        yield smd_pad(pin, pad.shape, layer, nets.get(pin, ""), pad.anchor)
    yield from (via_pad(pins[-1], *own, nets.get(pins[-1], "")) for own in footprint.via_pads)
    yield from _twin_pads(footprint, nets) if kicad != 6 else ()
    yield from keep_out_zones(footprint, at)


def via_pad(number: str, via: Via, diameter: float, net: str) -> str:
    # Without zone_connect 2, the resonator would reach ground through thermal spokes.
    hole = f"(drill {length(via.drill)}) (layers *.Cu) (zone_connect 2)"
    return f'(pad "{number}" thru_hole {_circle(via, diameter)} {hole} {net})'


def twin_pad(number: str, via: Via, diameter: float, layer: str, net: str) -> str:
    return f'(pad "{number}" smd {_circle(via, diameter)} (layers "{layer}") (zone_connect 2) {net})'


def keep_out_zones(footprint: Footprint, at: complex) -> Iterator[str]:
    """Unlike all else in a placed footprint, its zones are in the board's coordinates."""
    area = block("polygon", [points(footprint.keep_out, at)])
    for name in footprint.buildup.free_layers:
        yield block(f'zone (net 0) (net_name "") (layer "{name}") (hatch edge 0.5)', [_KEEP_OUT, area])


def _twin_pads(footprint: Footprint, nets: Mapping[str, str]) -> Iterator[str]:
    """A second copy of each pad that may come last, as KiCad sorts them. It adds no copper.

    KiCad 9.0 forgets to tie a net tie's last pad to the copper under it, and reports a short at random.
    """
    layer, pad = footprint.buildup.filter_layer, footprint.pads[-1]
    last, ground = str(len(footprint.pads)), str(len(footprint.pads) + 1)
    yield from (twin_pad(ground, *own, layer, nets.get(ground, "")) for own in footprint.via_pads)
    if not footprint.via_pads:
        yield smd_pad(last, pad.shape, layer, nets.get(last, ""), pad.anchor)


def _circle(via: Via, diameter: float) -> str:
    return f"circle (at {xy(via.at)}) (size {length(diameter)} {length(diameter)})"
