"""SVG elements, built with everything escaped.

Charts and pictures have no size of their own. Their marks are placed in per cent of the box that holds them,
and their lettering and pens are in pixels, so they are as legible on a phone as on paper.
"""

from collections.abc import Iterable

from markupsafe import Markup, escape

INK, FAINT = "#1c2430", "#5b6675"
UNITS = 10_000  # across the box and down it, for paths


def tag(name: str, *children: str, **attributes: object) -> Markup:
    """`stroke_width` becomes `stroke-width`, and `class_` becomes `class`. None is left out."""
    pairs = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(value)}"'
        for key, value in attributes.items()
        if value is not None
    )
    return Markup(f"<{name}{pairs}>{''.join(map(escape, children))}</{name}>")


def percent(fraction: float) -> str:
    return f"{100 * fraction:.2f}%"


def at(point: complex, x: str = "x", y: str = "y") -> dict[str, str]:
    """The attributes for a point. The box's lower left corner is 0, and its upper right 1 + 1j."""
    return {x: percent(point.real), y: percent(1 - point.imag)}


def line(start: complex, end: complex, **style: object) -> Markup:
    return tag("line", **at(start, "x1", "y1"), **at(end, "x2", "y2"), **style)


def text(point: complex, words: str, dx: float = 0, dy: float = 0, anchor: str = "middle") -> Markup:
    """`dx` and `dy` are pixels, rightward and downward."""
    return tag("text", words, **at(point), dx=dx or None, dy=dy or None, text_anchor=anchor)


def pinned(point: complex, *children: str) -> Markup:
    """Marks that are drawn in pixels from `point`."""
    return tag("svg", *children, **at(point), overflow="visible")


def upright_text(point: complex, words: str, dx: float) -> Markup:
    turned = tag("text", words, transform=f"translate({dx}) rotate(-90)", text_anchor="middle")
    return pinned(point, turned)


def path_through(points: Iterable[complex]) -> str:
    return "M" + " ".join(f"{UNITS * point.real:.0f},{UNITS * (1 - point.imag):.0f}" for point in points)


def path(outline: str, **style: object) -> Markup:
    """Belongs in `stretched`."""
    return tag("path", d=outline, vector_effect="non-scaling-stroke", **style)


def stretched(*paths: str) -> Markup:
    """Fills the box, and cuts off what lies outside it."""
    return tag("svg", *paths, viewBox=f"0 0 {UNITS} {UNITS}", preserveAspectRatio="none", overflow="hidden")


def box(label: str, *children: str, **attributes: object) -> Markup:
    """Lettering spills over its edges, so it needs a margin."""
    font = {"font_family": "system-ui, sans-serif", "font_size": 12, "fill": FAINT}
    size = {"width": "100%", "height": "100%", "overflow": "visible"}
    return tag("svg", *children, role="img", aria_label=label, **size, **font, **attributes)
