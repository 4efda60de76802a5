"""The schematic of a board with parts, as a picture."""

from markupsafe import Markup

from stripwright.layout.board.model import Board
from stripwright.layout.mounting.footprint import make_footprint
from stripwright.layout.mounting.nets import nets_of
from stripwright.layout.mounting.schematic import elements_of, schematic_of
from stripwright.show.report.svg import FAINT, INK, tag
from stripwright.substrates.model import Fab

_PIXELS = 9  # to a step of its grid, where the page has room


def schematic_picture(board: Board, fab: Fab) -> Markup:
    """Empty if it has no parts."""
    if not board.chips:
        return Markup()
    drawing = schematic_of(elements_of(board, nets_of(board, make_footprint(board, fab), fab)))
    (low, high), nets = drawing.corners, [net for _, net in drawing.labels]
    strokes = "".join(
        "M" + " ".join(f"{at.real:.2f},{-at.imag:.2f}" for at in own) for own in drawing.strokes
    )
    texts = (own for symbol in drawing.symbols for own in symbol.texts)
    size = high - low
    picture = tag(
        "svg",
        tag("path", d=strokes, fill="none", stroke=INK, stroke_width=0.16, stroke_linejoin="round"),
        *(tag("circle", cx=f"{at.real:g}", cy=f"{-at.imag:g}", r=0.4) for at in drawing.dots),
        *(
            tag("text", text, x=f"{at.real:g}", y=f"{0.5 - at.imag:.2f}", text_anchor="middle")
            for at, text in texts
        ),
        *(
            tag("text", net, x=f"{at.real:g}", y=f"{-0.4 - at.imag:.2f}", fill=FAINT, font_size=1.1)
            for at, net in drawing.labels
            if nets.count(net) > 1
        ),
        viewBox=f"{low.real:g} {-high.imag:g} {size.real:g} {size.imag:g}",
        style=f"width:{size.real * _PIXELS:.0f}px;max-width:100%;min-width:{size.real * 7:.0f}px",
        role="img",
        aria_label="The schematic",
        font_family="system-ui, sans-serif",
        font_size=1.4,
        fill=INK,
    )
    return tag("div", picture, style="overflow-x:auto", tabindex=0)
