"""The machining drawing of a bar filter: a plan and an end view, full size in millimetres."""

from collections.abc import Sequence
from itertools import pairwise

from ezdxf.filemanagement import new
from ezdxf.layouts.layout import Modelspace

from stripwright.bars.box import BarBox
from stripwright.layout.export.dxf_document import document_bytes, literal, no_dates
from stripwright.layout.export.text import ascii_text

_LAYERS = {"CAVITY": 7, "BARS": 1, "PINS": 4, "SCREWS": 3, "DIMENSIONS": 5, "NOTES": 7}  # with colours


def drawing_bytes(box: BarBox, notes: Sequence[str]) -> bytes:
    """The same box gives the same bytes."""
    with no_dates():
        document = new("R2010", setup=["linetypes"], units=4)
        for name, colour in _LAYERS.items():
            document.layers.add(name, color=colour)
        sheet = _Sheet(document.modelspace(), min(box.width / 30, box.plate_spacing / 10))
        style = {"dimtxt": sheet.text_mm, "dimasz": sheet.text_mm / 2, "dimtsz": sheet.text_mm / 3}
        style |= {"dimgap": sheet.text_mm / 3, "dimexo": sheet.text_mm / 3, "dimexe": sheet.text_mm / 3}
        document.dimstyles.new("BARS", style | {"dimdec": 3, "dimzin": 8, "dimdsep": ord("."), "dimtad": 1})
        _plan(sheet, box)
        _end_view(sheet, box)
        for row, note in enumerate(notes):
            sheet.note(note, -1j * sheet.text * (11 + 1.8 * row))
        document.set_modelspace_vport(
            2.5e3 * max(box.width, box.length / 2), (500 * box.length, 200 * box.width)
        )
        return document_bytes(document)


class _Sheet:
    """Takes points as x + jy in metres."""

    def __init__(self, space: Modelspace, text: float) -> None:
        self.space, self.text, self.text_mm = space, text, round(text * 1e3, 4)

    def rectangle(self, a: complex, b: complex, layer: str) -> None:
        corners = a, complex(b.real, a.imag), b, complex(a.real, b.imag)
        self.space.add_lwpolyline(
            [_mm(corner) for corner in corners], close=True, dxfattribs={"layer": layer}
        )

    def dimension(self, a: complex, b: complex, through: complex, upright: bool = False) -> None:
        a, b = sorted((a, b), key=lambda z: (z.real, z.imag))  # their order sets the side of the text
        angle, layer = 90 if upright else 0, {"layer": "DIMENSIONS"}
        self.space.add_linear_dim(
            _mm(through), _mm(a), _mm(b), angle=angle, dimstyle="BARS", dxfattribs=layer
        ).render()

    def note(self, text: str, at: complex) -> None:
        plain = literal(ascii_text(text))
        self.space.add_text(plain, height=self.text_mm, dxfattribs={"layer": "NOTES"}).set_placement(_mm(at))


def _plan(sheet: _Sheet, box: BarBox) -> None:
    step = 3 * sheet.text
    sheet.rectangle(0j, complex(box.length, box.width), "CAVITY")
    sheet.note("PLAN, lid off", 1j * (box.width + step))
    sheet.dimension(0j, complex(box.length), -2.3j * step)
    sheet.dimension(0j, 1j * box.width, complex(-2.3 * step), upright=True)
    faces = [0.0, *(x for bar in box.bars for x in (bar.left, bar.right)), box.length]
    for left, right in pairwise(faces):
        sheet.dimension(complex(left), complex(right), -1.3j * step)
    for number, bar in enumerate(box.bars):
        root, tip, wall = (1j * box.y(bar, along) for along in (0, bar.length, box.width))
        sheet.rectangle(bar.left + root, bar.right + tip, "BARS")
        # Each on its side towards the middle, clear of the pins; transformers have more room outside.
        on_left = (2 * number >= len(box.bars)) == (number in box.resonators)
        side, offset = (bar.left, -0.3 * step) if on_left else (bar.right, 0.65 * step)
        sheet.dimension(side + root, side + tip, complex(side + offset), upright=True)
        middle = (bar.left + bar.right) / 2
        if number in box.resonators:
            outside = wall + 0.5j * step * (-1 if bar.from_top else 1)
            sheet.space.add_line(_mm(middle + tip), _mm(middle + outside), {"layer": "SCREWS"})
    for number, (wall, end) in enumerate(box.pins()):
        inward = (end - wall) / abs(end - wall)
        across = 0.5j * box.pin_diameter * inward
        sheet.rectangle(wall - across, end + across, "PINS")
        if box.tap:
            root = complex(wall.real, box.y(box.bars[-number], 0))
            sheet.dimension(root, wall, wall - inward * step, upright=True)


def _end_view(sheet: _Sheet, box: BarBox) -> None:
    """Seen from the first connector's end, with the plan's y axis."""
    step, bar = 3 * sheet.text, box.bars[0]
    left = box.length + 4 * step
    right, middle = left + box.plate_spacing, left + box.plate_spacing / 2
    near, far = middle - box.bar_thickness / 2, middle + box.bar_thickness / 2
    sheet.rectangle(complex(left), complex(right, box.width), "CAVITY")
    sheet.note("END VIEW, first bar", complex(left, box.width + step))
    sheet.rectangle(complex(near, box.y(bar, 0)), complex(far, box.y(bar, bar.length)), "BARS")
    sheet.dimension(complex(left), complex(right), -2.3j * step)
    for a, b in pairwise((left, near, far, right)):
        sheet.dimension(complex(a), complex(b), -1.3j * step)
    if box.tap:
        sheet.space.add_circle(
            _mm(complex(middle, box.y(bar, box.tap))), box.pin_diameter * 500, {"layer": "PINS"}
        )


def _mm(point: complex) -> tuple[float, float]:
    return round(point.real * 1e3, 6), round(point.imag * 1e3, 6)
