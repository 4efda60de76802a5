"""The mask at 1:1, for toner transfer or a photo tool."""

import shapely

from stripwright.layout.board.model import Artwork
from stripwright.layout.export.mask import mask_changes
from stripwright.layout.export.settings import ExportSettings
from stripwright.layout.export.sheet import Fill, Mark, Sheet, Stroke, Text, placed

_PAPERS = ((297.0, 210.0), (210.0, 297.0), (420.0, 297.0))
_MARGIN = 12.0
_BAR = 50  # long enough for a ruler to show an error of 0.5 %
_BELOW = 24.0  # room for the bar and caption


def true_size_sheet(mask: Artwork, name: str, settings: ExportSettings) -> Sheet:
    """On A4 or A3 if it fits. All ink resists etching, so the outline holds only copper and drill marks."""
    left, bottom, right, top = shapely.total_bounds([*mask.copper, mask.outline]) * 1e3
    caption = ", ".join(["1:1", *(mask_changes(settings) or ["seen from the copper side"])])
    needs = (max(right - left, 150) + 2 * _MARGIN + 8, max(top - bottom, _BAR) + 2 * _MARGIN + _BELOW)
    width, height = next((paper for paper in _PAPERS if paper[0] >= needs[0] and paper[1] >= needs[1]), needs)
    shift = complex(width + 8 - left - right, height + _BELOW - bottom - top) / 2

    crops: list[Mark] = []
    for x, across in ((left, -1), (right, 1)):
        for y, up in ((bottom, -1j), (top, 1j)):
            corner = complex(x, y) + shift
            crops += [Stroke((corner + way, corner + 4 * way)) for way in (across, up)]
    origin = complex(_MARGIN, _MARGIN)
    # Printers often scale the two directions differently, so there is a bar for each.
    bars = [*_scale_bar(origin + 4, 1), *_scale_bar(origin + 4j, 1j)]
    words = [
        Text(origin + 8 + 11j, name[:80], 3.5),
        Text(origin + 8 + 6j, f"{caption}. Print at 100 %: each bar is {_BAR} mm."),
    ]
    copper: list[Mark] = [Fill(placed(island, 1e3, shift)) for island in mask.copper]
    # A bare dot of half the hole's size centres the drill, which then takes it away.
    dots = (shapely.Point(via.at.real, via.at.imag).buffer(via.drill / 4, quad_segs=8) for via in mask.vias)
    bare = "#000000" if settings.negative else "#ffffff"
    drills: list[Mark] = [Fill(placed(dot, 1e3, shift), bare) for dot in dots]
    groups = {"copper": copper, "drill-marks": drills, "scale": bars, "notes": [*crops, *words]}
    return Sheet(name, width, height, groups)


def _scale_bar(start: complex, way: complex) -> list[Mark]:
    across = 1j / way
    ticks = [(start + k * way, 2.5 if k % 10 == 0 else 1.2) for k in range(0, _BAR + 1, 5)]
    return [
        Stroke((start, start + _BAR * way), 0.2),
        *(Stroke((at, at + size * across)) for at, size in ticks),
    ]
