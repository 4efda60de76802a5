"""The reflection at port 1 on a Smith chart."""

import numpy as np
from markupsafe import Markup

from stripwright.base.arrays import Complexes
from stripwright.show.report import svg
from stripwright.show.report.chart import FORBIDDEN, GREY, ORANGE

_CIRCLES = (0.2, 0.5, 1.0, 2.0, 5.0)
_SWEPT = np.tan(np.linspace(0, np.pi / 2, 60)[:-1]) ** 1.5


def smith_svg(s11: Complexes, in_band: np.ndarray, markers: Complexes, most: float | None) -> Markup:
    """For a square box. The passband is drawn heavier, and must stay within a reflection of `most`."""

    def placed(reflection: Complexes) -> list[complex]:
        return ((reflection + 1 + 1j) / 2).tolist()

    def curve(impedance: Complexes, colour: str = "#d5dae1") -> Markup:
        return svg.path(
            svg.path_through(placed((impedance - 1) / (impedance + 1))), fill="none", stroke=colour
        )

    both = np.concatenate([[-1e6], -_SWEPT[::-1], _SWEPT, [1e6]]) * 1j
    grid = [curve(both, GREY), *(curve(r + both * (1 + r)) for r in _CIRCLES)]
    grid += [curve(np.append(_SWEPT, 1e6) + 1j * x) for x in (0, *_CIRCLES, *np.negative(_CIRCLES))]
    bands = [
        run for run in np.split(np.arange(len(s11)), 1 + np.flatnonzero(np.diff(in_band))) if in_band[run[0]]
    ]
    traces = [
        svg.path(
            svg.path_through(placed(s11[own])), fill="none", stroke=ORANGE, stroke_width=pen, data_trace="S11"
        )
        for own, pen in ((np.arange(len(s11)), 0.8), *((band, 2.4) for band in bands))
    ]
    if most:
        limit = svg.path_through(placed(most * np.exp(1j * np.linspace(0, 2 * np.pi, 61))))
        grid.append(svg.path(limit, fill="none", stroke=FORBIDDEN, stroke_width=1.5, class_="limit"))
    labels = (svg.text(r / (r + 1) + 0.5j, f"{r:g}", -2, 12, "end") for r in _CIRCLES)
    dots = (
        svg.pinned(
            at, svg.tag("circle", r=3.5, fill=svg.INK, class_="marker"), svg.tag("text", f"M{k}", x=6, y=-5)
        )
        for k, at in enumerate(placed(markers), 1)
        if np.isfinite(at)
    )
    return svg.box("Smith chart of S11", svg.stretched(*grid, *traces), *labels, *dots)
