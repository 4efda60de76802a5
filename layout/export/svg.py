"""A sheet as SVG, sized in millimetres."""

from collections.abc import Iterable
from html import escape

from stripwright.layout.board.model import GRID
from stripwright.layout.board.polygons import slit_ring
from stripwright.layout.export.sheet import Fill, Mark, Sheet, Stroke, placed
from stripwright.layout.export.text import one_line

_ANCHORS = {"left": "start", "center": "middle", "right": "end"}


def svg_bytes(sheet: Sheet) -> bytes:
    width, height = _number(sheet.width), _number(sheet.height)
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" '
        f'viewBox="0 0 {width} {height}" font-family="DejaVu Sans, Arial, sans-serif">',
        f"<title>{escape(one_line(sheet.title))}</title>",
    ]
    for name, marks in sheet.groups.items():
        lines += [f'<g id="{name}">', *(_element(mark, sheet.height) for mark in marks), "</g>"]
    return "\n".join([*lines, "</svg>", ""]).encode()


def _number(value: float) -> str:
    return f"{value:.6f}".rstrip("0").rstrip(".")


def _element(mark: Mark, height: float) -> str:
    def path(points: Iterable[complex]) -> str:
        return "M" + " L".join(f"{_number(point.real)} {_number(height - point.imag)}" for point in points)

    if isinstance(mark, Fill):
        # One ring with no stroke is what KiCad imports as a filled polygon of the exact size.
        ring = slit_ring(placed(mark.shape, 1e-3, 0)) @ (1, 1j) * GRID * 1e3
        return f'<path d="{path(ring)} Z" fill="{mark.colour}" stroke="none"/>'
    if isinstance(mark, Stroke):
        pen = f'stroke="{mark.colour}" stroke-width="{mark.width:g}"'
        return f'<path d="{path(mark.points)}" fill="none" {pen}/>'
    x, y = _number(mark.at.real), _number(height - mark.at.imag)
    turn = f' transform="rotate(-90 {x} {y})"' if mark.upright else ""
    style = f'font-size="{mark.size:g}" text-anchor="{_ANCHORS[mark.align]}"{turn}'
    return f'<text x="{x}" y="{y}" {style}>{escape(one_line(mark.text))}</text>'
