"""What was made of a KiCad board or a set of Gerbers, as text and as a picture."""

from typing import TYPE_CHECKING

import shapely

from stripwright.base.printing import mm
from stripwright.layout.board.ground import pours
from stripwright.layout.board.polygons import xy
from stripwright.layout.readers.pcb.account import listed
from stripwright.layout.readers.pcb.finder import Understood
from stripwright.substrates.model import Substrate
from stripwright.substrates.words import surface_words, surroundings

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def substrate_rows(substrate: Substrate) -> list[tuple[str, str]]:
    stack = (
        f"{substrate.name}: er {substrate.er:.4g}, {mm(substrate.height)}, "
        f"copper {substrate.copper * 1e6:g} um"
    )
    losses = f"loss tangent {substrate.loss_tangent:.2g}, roughness {substrate.roughness * 1e6:.2g} um"
    return [
        ("Substrate", f"{stack}, {losses}"),
        *(("With", words) for words in (surface_words(substrate), *surroundings(substrate))),
    ]


def understood_rows(found: Understood) -> list[tuple[str, str]]:
    vias = ("Vias", f"{len(found.board.artwork.vias)} to ground")
    left_out = (("Left out", line) for line in listed(found.omitted, found.frame))
    return [*substrate_rows(found.board.substrate), *found.facts.items(), vias, *left_out]


def understood_figure(found: Understood, name: str) -> "Figure":
    from matplotlib.collections import EllipseCollection
    from matplotlib.patches import Patch, PathPatch
    from matplotlib.path import Path

    from stripwright.show.figure import board_figure

    board, frame = found.board, found.frame
    figure = board_figure(board, f"What is solved of {name}", frame)
    axes, ground, key = figure.axes[0], pours(board), []
    for label, colour, shape in (
        ("not solved", "#e3e7ec", found.beyond),
        ("circuit", "#d98c4a", shapely.MultiPolygon(board.artwork.copper)),
        ("ground", "#7fa68a", ground),
        ("inner ground", "#9db8d9", found.inner & ground),
        ("chip parts", "#303030", shapely.MultiPolygon([chip.body() for chip in board.chips])),
        ("left out", "#c0306099", shapely.union_all([each.shape for each in found.omitted])),
    ):
        parts = [
            part for part in shapely.get_parts(shapely.get_parts(frame.shape_seen(shape))) if part.area > 1e-9
        ]
        rings = shapely.get_rings(shapely.orient_polygons(parts)) if parts else []
        if len(rings):
            path = Path.make_compound_path(
                *(Path(shapely.get_coordinates(ring) * 1e3, closed=True) for ring in rings)
            )
            axes.add_artist(PathPatch(path, facecolor=colour, linewidth=0))
            key.append(Patch(facecolor=colour, label=label))
    if vias := board.artwork.vias:
        sizes, places = (
            [via.drill * 1e3 for via in vias],
            1e3 * xy([frame.seen(via.at) for via in vias]),
        )
        axes.add_collection(
            EllipseCollection(
                sizes, sizes, 0, units="xy", offsets=places, offset_transform=axes.transData, color="black"
            )
        )
    figure.legend(handles=key, loc="outside lower center", ncols=len(key), frameon=False)
    return figure
