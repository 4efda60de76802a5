"""Which layer of a drawing is the copper, which the drills, and which the board's edge."""

from collections.abc import Mapping, Sequence

import numpy as np
import shapely

from stripwright.base.errors import InputError
from stripwright.base.printing import place
from stripwright.base.spelling import fold, quoted
from stripwright.layout.board.edges import as_points
from stripwright.layout.board.model import GRID, Via
from stripwright.layout.readers.drawing import Shape
from stripwright.layout.readers.regions import merged, nested, outlines

Layers = Mapping[str, Sequence[Shape]]

_NAMES = {
    "copper": {"copper", "fcu", "topcopper", "coppertop", "toplayer"},
    "drill": {"drill", "drills", "via", "vias", "holes"},
    "outline": {"outline", "edgecuts", "boardoutline"},
    "notes": {"notes", "defpoints", "dimensions"},
}
_OUR_NUMBERS = {"1/0": "copper", "2/0": "drill", "3/0": "outline", "10/0": "notes"}
_LARGEST_DRILL = 7e-3
_OVERHANG = 0.6e-3  # of copper past the board's edge, as when it is widened for etching


def roles(layers: Layers) -> dict[str, str]:
    """Layers known by their names, or by our numbers where the drawing bears those out."""
    numbered = {name: _OUR_NUMBERS.get(_number(name), "") for name in layers}
    owner = {role: name for name, role in numbered.items()}
    ours = "copper" in owner and "" not in owner
    if ours and "drill" in owner:
        ours = bool(_possible_holes(layers[owner["drill"]], squares=False))
    if ours and "outline" in owner:
        ours = edge(layers[owner["outline"]], layers[owner["copper"]]) is not None
    elif "notes" in owner:  # ours has an outline; another's 10/0 may as well be the copper
        ours = False
    if ours:
        return numbered
    return {name: role for name in layers for role, names in _NAMES.items() if fold(name) in names}


def named(layers: Layers, wanted: str, flag: str) -> list[str]:
    """The layers that a flag's value names: one, or several with commas between."""
    found = []
    for part in [wanted] if wanted in layers else wanted.split(","):
        part = part.strip()
        exact = [name for name in layers if name.casefold() == part.casefold()]
        matches = exact or [name for name in layers if _number(name) in (_number(part), f"{part}/0")]
        if not matches:
            raise InputError(
                f"nothing is drawn on layer {quoted(part)}. Give {flag} one of {listed(layers)}."
            )
        found += matches
    return list(dict.fromkeys(found))


def copper_layers(layers: Layers, known: Mapping[str, str]) -> list[str]:
    candidates = [name for name in layers if known.get(name) == "copper"]
    candidates = candidates or [name for name in layers if name not in known]
    if len(candidates) != 1:
        raise InputError(f"cannot tell which layer is the copper. Give --layer one of {listed(layers)}.")
    return candidates


def refuse_unclaimed_drills(layers: Layers, copper: Sequence[shapely.Polygon]) -> None:
    """A filter without its vias is another filter, so a layer that looks like vias is not passed over."""
    metal = shapely.MultiPolygon(copper)
    shapely.prepare(metal)
    for name, shapes in layers.items():
        centres = np.array([via.at for via in _possible_holes(shapes, squares=True)])
        if shapely.contains_xy(metal, centres.real, centres.imag).any():
            raise InputError(
                f"layer {name} may hold vias to ground. If so give --drill-layer {name}, "
                "and if not, --drill-layer none."
            )


def holes(shapes: Sequence[Shape], squares: bool = True) -> tuple[Via, ...]:
    """A polygon stands for the circle through its corners, and a square for the circle within it."""
    areas, loops = outlines(shapes)
    vias = []
    for part in merged([*areas, *nested(loops)]):
        hole = shapely.Polygon(part.interiors[0]) if len(part.interiors) == 1 else part  # less its pad
        centre = as_points(hole.centroid)[0]
        corners = abs(as_points(hole.exterior) - centre)
        across = 2 * hole.exterior.distance(hole.centroid)
        if 2 * corners.max() > (1.42 if squares else 1.1) * across:
            raise InputError(
                f"the hole at {place(centre)} is not round. Draw slots as rows of separate holes, "
                "or choose another --drill-layer."
            )
        drill = 2 * corners.max() if 2 * corners.max() < 1.1 * across else across
        at = complex(round(centre.real / GRID), round(centre.imag / GRID)) * GRID
        vias.append(Via(at, round(drill / (10 * GRID)) * 10 * GRID))
    return tuple(vias)


def edge(shapes: Sequence[Shape], copper: Sequence[Shape]) -> shapely.Polygon | None:
    """The board's edge, if these shapes make one round the copper."""
    try:
        areas, loops = outlines(shapes)
    except InputError:
        return None
    parts = merged([*areas, *loops])
    if not parts:
        return None
    board = max((shapely.Polygon(part.exterior) for part in parts), key=lambda part: part.area)
    points = np.concatenate([shape.points for shape in copper])
    return board if shapely.intersects_xy(board.buffer(_OVERHANG), points.real, points.imag).all() else None


def listed(layers: Layers) -> str:
    return ", ".join(map(quoted, sorted(layers)[:30])) + (" and others" if len(layers) > 30 else "")


def _number(name: str) -> str:
    """KLayout writes layer 1/0 to a DXF as L1D0."""
    layer, _, datatype = name.upper().removeprefix("L").partition("D")
    return f"{layer}/{datatype}" if layer.isdigit() and datatype.isdigit() else name


def _possible_holes(shapes: Sequence[Shape], squares: bool) -> tuple[Via, ...]:
    try:
        vias = holes(shapes, squares)
    except InputError:
        return ()
    return vias if all(via.drill < _LARGEST_DRILL for via in vias) else ()
