"""The coupon's schematic, with its symbols inside it. KiCad 6 and later read the same file."""

import cmath
import uuid
from collections.abc import Iterable, Iterator, Mapping

from stripwright.layout.export.kicad_parts import fields_of, footprint_name, identity
from stripwright.layout.export.kicad_syntax import block, quoted
from stripwright.layout.mounting.coupon import Coupon
from stripwright.layout.mounting.nets import nets_of
from stripwright.layout.mounting.schematic import STROKES, Element, Symbol, elements_of, schematic_of

_GRID, _MARGIN = 1.27, 16  # millimetres, and steps of it
_PAPERS = {"A4": 297 + 210j, "A3": 420 + 297j, "A2": 594 + 420j, "A1": 841 + 594j, "A0": 1189 + 841j}
_STROKE, _FONT = "(stroke (width 0) (type default) (color 0 0 0 0))", "(font (size 1.27 1.27))"
_NAMES = {"capacitor": "C", "inductor": "L", "resistor": "R", "connector": "Coaxial", "printed": "Lines"}
_POWER = {
    "GND": ("power_in", STROKES["ground"]),
    "PWR_FLAG": ("power_out", [[0, 1j, 1 + 1.5j, 2j, -1 + 1.5j, 1j]]),
}


def schematic_bytes(coupon: Coupon) -> bytes:
    return (block("kicad_sch (version 20211123) (generator stripwright)", _items(coupon)) + "\n").encode()


def _items(coupon: Coupon) -> Iterator[str]:
    board, more = coupon.board, len(coupon.launches) - len(coupon.board.ports)
    nets = nets_of(board, coupon.footprint, coupon.fab)
    elements = elements_of(board, nets, ["THROUGH"] * more, coupon.name)
    drawing, chips = schematic_of(elements), dict(zip(board.references, board.chips, strict=True))
    (low, high), instances = drawing.corners, []
    origin, size = (
        complex(round(low.real) - _MARGIN, round(high.imag) + _MARGIN),
        (high - low + _MARGIN * (2 + 3j)) * _GRID,
    )

    def xy(point: complex) -> str:
        return _xy((point - origin).conjugate())

    def placed(name: str, place: str, fields: Mapping[str, tuple[str, complex | None]], turn: int = 0) -> str:
        """A field with no place is hidden."""
        reference, own = fields["Reference"][0], identity(fields["Reference"][0])
        texts = (
            f"(property {quoted(key)} {quoted(text)} (id {number}) (at {xy(at or origin)} {turn % 180}) "
            f"(effects {_FONT}{' hide' * (at is None)}))"
            for number, (key, (text, at)) in enumerate(fields.items())
        )
        value, footprint = (quoted(fields.get(key, ("",))[0]) for key in ("Value", "Footprint"))
        instances.append(
            f'(path "/{own}" (reference "{reference}") (unit 1) (value {value}) (footprint {footprint}))'
        )
        listed = "no" if name in ("Lines", *_POWER) else "yes"
        head = f'symbol (lib_id "stripwright:{name}") {place} (unit 1) (in_bom {listed})'
        head += f" (on_board yes) (uuid {own})"
        return block(head, texts)

    def part(symbol: Symbol) -> str:
        own, (first, second) = symbol.element, symbol.texts
        is_mirrored = own.kind == "connector" and symbol.turn == -1
        turn = 0 if is_mirrored else round(cmath.phase(symbol.turn) / cmath.pi * 180) % 360
        chip = chips.get(own.reference)
        hidden = {
            "Footprint": footprint_name(chip or own.kind),
            "Datasheet": "",
            **(fields_of(chip) if chip else {}),
        }
        fields = {"Reference": first[::-1], "Value": second[::-1]} | {
            key: (text, None) for key, text in hidden.items()
        }
        return placed(
            _NAMES[own.kind], f"(at {xy(symbol.at)} {turn}){' (mirror y)' * is_mirrored}", fields, turn
        )

    paper = next(
        (name for name, own in _PAPERS.items() if own.real >= size.real and own.imag >= size.imag), "A0"
    )
    yield f"(uuid {uuid.uuid5(uuid.NAMESPACE_OID, coupon.name)})"
    yield f'(paper "{paper}")'
    yield f"(title_block (title {quoted(coupon.name)}))"
    kinds = {own.kind: own for own in elements}.values()
    power = (_symbol(name, "#PWR", strokes, [(0j, name)], kind) for name, (kind, strokes) in _POWER.items())
    yield block("lib_symbols", [*map(_of_element, kinds), *power])
    yield from (f"(junction (at {xy(at)}) (diameter 0) (color 0 0 0 0))" for at in drawing.dots)
    yield from (f"(wire (pts (xy {xy(a)}) (xy {xy(b)})) {_STROKE})" for a, b in drawing.wires)
    for at, net in drawing.labels:
        yield f'(label "{net}" (at {xy(at)} 0) (effects {_FONT} (justify left bottom)))'
    yield from map(part, drawing.symbols)
    flag = origin + complex(_MARGIN, 2 - _MARGIN)
    for number, (name, at) in enumerate(
        [("PWR_FLAG", flag), *(("GND", at) for at in (flag, *drawing.grounds))], 1
    ):
        yield placed(
            name, f"(at {xy(at)} 0)", {"Reference": (f"#PWR{number:02}", None), "Value": (name, None)}
        )
    yield '(sheet_instances (path "/" (page "1")))'
    yield block("symbol_instances", instances)


def _xy(point: complex) -> str:
    return f"{round(point.real * _GRID, 4) + 0.0:g} {round(point.imag * _GRID, 4) + 0.0:g}"


def _of_element(own: Element) -> str:
    return _symbol(
        _NAMES[own.kind], own.reference.rstrip("0123456789"), own.strokes, [(at, "~") for at in own.pins]
    )


def _symbol(
    name: str,
    letter: str,
    strokes: Iterable[Iterable[complex]],
    pins: list[tuple[complex, str]],
    kind: str = "passive",
) -> str:
    effects, is_power = f"(effects {_FONT})", kind != "passive"
    lines = (
        f"(polyline (pts {' '.join(f'(xy {_xy(at)})' for at in own)}) {_STROKE} (fill (type none)))"
        for own in strokes
    )
    ends = (
        f"(pin {kind} line (at {_xy(at)} 0) (length 0){' hide' * (kind == 'power_in')} "
        f'(name "{text}" {effects}) (number "{number}" {effects}))'
        for number, (at, text) in enumerate(pins, 1)
    )
    return block(
        f'symbol "stripwright:{name}"{" (power)" * is_power} (pin_numbers hide) (pin_names hide) '
        "(in_bom yes) (on_board yes)",
        [
            f'(property "Reference" "{letter}" (id 0) (at 0 5.08 0) {effects})',
            f'(property "Value" "{name}" (id 1) (at 0 2.54 0) {effects})',
            block(f'symbol "{name}_1_1"', [*lines, *ends]),
        ],
    )
