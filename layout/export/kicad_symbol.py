"""A symbol library with one symbol, to match the footprint. KiCad 6 and later read the same file."""

import math

from stripwright.base.files import safe_stem
from stripwright.layout.export.kicad_syntax import block, header, quoted

_FONT = "(font (size 1.27 1.27))"
_STROKE = "(stroke (width 0.254) (type default) (color 0 0 0 0))"


def symbol_bytes(name: str, grounded: bool, ports: int) -> bytes:
    """`grounded` adds a last pin, for a footprint with vias."""
    stem, half = safe_stem(name), 1.27 * max(3, ports - 1)
    properties = [
        _property(0, "Reference", "FL", round(half + 3.81, 2)),
        _property(1, "Value", name, round(half + 1.27, 2)),
        _property(2, "Footprint", f"{stem}:{stem}", 0, " hide"),
        _property(3, "Datasheet", "", 0, " hide"),
        _property(4, "ki_description", "Printed microstrip filter", 0, " hide"),
        _property(5, "ki_fp_filters", stem, 0, " hide"),
    ]
    body = [f"(rectangle (start -5.08 {half:g}) (end 5.08 {-half:g}) {_STROKE} (fill (type background)))"]
    for level in (-1.27, 0.0, 1.27):
        wave = (f"(xy {k * 0.3175:.4f} {level - 0.5 * math.sin(k * math.pi / 8):.4f})" for k in range(-8, 9))
        body.append(f"(polyline (pts {' '.join(wave)}) {_STROKE} (fill (type none)))")
    pins = [_pin(1, "IN" if ports == 2 else "COM", "-7.62 0 0")]
    for k in range(1, ports):
        level = (5.08 if ports == 3 else 2.54) * (ports / 2 - k)
        pins.append(_pin(k + 1, "OUT" if ports == 2 else f"P{k + 1}", f"7.62 {level:g} 180"))
    if grounded:
        pins.append(_pin(ports + 1, "GND", f"0 {-half - 2.54:g} 90"))
    symbol = block(
        f"symbol {quoted(stem)} (pin_names hide) (in_bom no) (on_board yes)",
        [
            *properties,
            block(f"symbol {quoted(stem + '_0_1')}", body),
            block(f"symbol {quoted(stem + '_1_1')}", pins),
        ],
    )
    return (block(f"kicad_symbol_lib {header(6)}", [symbol]) + "\n").encode()


def _property(number: int, key: str, value: str, y: float, hide: str = "") -> str:
    return f'(property "{key}" {quoted(value)} (id {number}) (at 0 {y} 0) (effects {_FONT}{hide}))'


def _pin(number: int, name: str, place: str) -> str:
    effects = f"(effects {_FONT})"
    names = f'(name "{name}" {effects}) (number "{number}" {effects})'
    return f"(pin passive line (at {place}) (length 2.54) {names})"
