"""KiCad's S-expressions: millimetres, with y down."""

import re
from collections.abc import Iterable

import shapely

from stripwright.layout.board.model import GRID
from stripwright.layout.board.polygons import slit_ring
from stripwright.layout.export.text import one_line


def header(kicad: int) -> str:
    return f"(version {20211014 if kicad == 6 else 20221018}) (generator stripwright)"


def block(head: str, items: Iterable[str]) -> str:
    body = "".join(f"\n  {line}" for item in items for line in item.split("\n"))
    return f"({head}{body}\n)"


def quoted(text: str) -> str:
    """A space breaks up what KiCad would take as a variable, ${x}, or as markup: ~{x}, ^{x}, _{x}."""
    plain = re.sub(r"([$~^_@])\{", r"\1 {", one_line(text))
    return '"' + plain.replace("\\", "\\\\").replace('"', '\\"') + '"'


def length(metres: float) -> str:
    return f"{round(metres * 1e3, 6) + 0.0:.6f}".rstrip("0").rstrip(".")


def xy(point: complex) -> str:
    return f"{length(point.real)} {length(-point.imag)}"


def points(polygon: shapely.Polygon, shift: complex = 0) -> str:
    """Reversed, since y turns over: KiCad 6 connects nothing to a stored fill that runs the other way."""
    corners = [f"(xy {xy(complex(x, y) * GRID + shift)})" for x, y in slit_ring(polygon)[::-1].tolist()]
    return block("pts", (" ".join(corners[k : k + 4]) for k in range(0, len(corners), 4)))


def shape(keyword: str, polygon: shapely.Polygon, layer: str, line: float = 0.0, shift: complex = 0) -> str:
    """Filled, or with `line` an outline. A fill must state its zero width, or every edge grows."""
    style = f'(layer "{layer}") (width {length(line)}) (fill {"none" if line else "solid"})'
    return block(keyword, [points(polygon, shift), style])


def font(height: float, extra: str = "") -> str:
    size = f"(size {length(height)} {length(height)}) (thickness {length(0.15 * height)})"
    return f"(effects (font {size}){extra and ' '}{extra})"


def fp_text(kind: str, text: str, at: complex, height: float = 1e-3) -> str:
    return f'(fp_text {kind} {quoted(text)} (at {xy(at)}) (layer "F.Fab") {font(height)})'


def smd_pad(
    number: str, area: shapely.Polygon, layers: str, net: str = "", anchor: complex | None = None
) -> str:
    """`area` is a rectangle along the axes. Tracks snap to `anchor`, by default its centre."""
    left, bottom, right, top = area.bounds
    centre = complex(left + right, bottom + top) / 2
    anchor = centre if anchor is None else anchor
    parts = [
        f'pad "{number}" smd rect (at {xy(anchor)}) (size {length(right - left)} {length(top - bottom)})',
        f"(drill (offset {xy(centre - anchor)}))" if abs(centre - anchor) > GRID else "",
        "(layers " + " ".join(f'"{layer}"' for layer in layers.split()) + ")",
        net,
    ]
    return "(" + " ".join(filter(None, parts)) + ")"
