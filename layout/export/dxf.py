"""DXF: closed polylines of no width, one an island."""

import shapely
from ezdxf.document import Drawing

from stripwright.layout.board.model import GRID, Artwork
from stripwright.layout.board.polygons import slit_ring
from stripwright.layout.export.dxf_document import document_bytes, literal, no_dates
from stripwright.layout.export.settings import DXF_UNITS

_INSUNITS = {"inch": 1, "mm": 4, "mil": 9, "um": 13}
_COLOURS = {"COPPER": 1, "DRILL": 4, "OUTLINE": 2, "NOTES": 8}
_DECIMALS = 9


def dxf_bytes(artwork: Artwork, version: str = "R2010", unit: str = "mm") -> bytes:
    with no_dates():
        document = Drawing.new(version)
        if version != "R12":  # which has no place for a unit
            document.units = _INSUNITS[unit]
            document.header["$MEASUREMENT"] = int(unit in ("mm", "um"))
        _draw(document, artwork, DXF_UNITS[unit])
        return document_bytes(document)


def _draw(document: Drawing, artwork: Artwork, unit: float) -> None:
    space = document.modelspace()

    def on(layer: str) -> dict[str, str]:
        if layer not in document.layers:
            document.layers.add(layer, color=_COLOURS[layer])
        return {"layer": layer}

    def scaled(point: complex) -> tuple[float, float]:
        return round(point.real / unit, _DECIMALS), round(point.imag / unit, _DECIMALS)

    def polyline(polygon: shapely.Polygon, layer: str) -> None:
        add = space.add_polyline2d if document.acad_release == "R12" else space.add_lwpolyline
        add((slit_ring(polygon) * (GRID / unit)).round(_DECIMALS).tolist(), close=True, dxfattribs=on(layer))

    for island in artwork.copper:
        polyline(island, "COPPER")
    for via in artwork.vias:
        space.add_circle(scaled(via.at), round(via.drill / 2 / unit, _DECIMALS), dxfattribs=on("DRILL"))
    if artwork.outline:
        polyline(artwork.outline, "OUTLINE")
    for note in artwork.notes:
        height = round(note.height / unit, _DECIMALS)
        space.add_text(literal(note.text), height=height, dxfattribs=on("NOTES")).set_placement(
            scaled(note.at)
        )
    left, bottom, right, top = shapely.total_bounds([*artwork.copper, artwork.outline])
    centre = scaled(complex(left + right, bottom + top) / 2)
    document.set_modelspace_vport(round(1.2 * max(right - left, top - bottom) / unit, 3), centre)
