"""GDSII: one cell, in micrometres on a nanometre grid."""

import datetime
import re
import tempfile
from pathlib import Path

import gdstk
import numpy as np

from stripwright.base.errors import InputError, UnrealisableError
from stripwright.layout.board.model import GRID, Artwork
from stripwright.layout.board.polygons import slit_ring
from stripwright.layout.export.text import ascii_text

COPPER, DRILL, OUTLINE, NOTES = 1, 2, 3, 10
_UNIT = 1e-6
_MOST_POINTS = 4000  # longer records draw a warning from KLayout
_CIRCLE = np.exp(2j * np.pi * np.arange(64) / 64)
_NO_DATE = datetime.datetime(2000, 1, 1)


def gds_bytes(artwork: Artwork, name: str) -> bytes:
    library = gdstk.Library("stripwright", unit=_UNIT, precision=GRID)
    cell = library.new_cell(re.sub(r"\W+", "_", ascii_text(name)).strip("_")[:32] or "filter")
    outlines = [(OUTLINE, artwork.outline)] if artwork.outline else []
    for layer, polygon in [(COPPER, island) for island in artwork.copper] + outlines:
        ring = slit_ring(polygon)
        if abs(ring).max() >= 2**31:
            raise UnrealisableError("GDS cannot hold copper beyond 2.147 m. Leave `gds` out of the formats.")
        cell.add(gdstk.Polygon((ring * (GRID / _UNIT)).tolist(), layer))
    for via in artwork.vias:
        cell.add(gdstk.Polygon(((via.at + via.drill / 2 * _CIRCLE) / _UNIT).tolist(), DRILL))
    for note in artwork.notes:
        text = ascii_text(note.text)[:512]
        cell.add(
            gdstk.Label(text, complex(note.at) / _UNIT, "sw", magnification=note.height / _UNIT, layer=NOTES)
        )
    # gdstk writes only to a path, and does not report a failed write.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "artwork.gds")
        library.write_gds(path, max_points=_MOST_POINTS, timestamp=_NO_DATE)
        content = path.read_bytes()
    if not content.endswith(b"\x00\x04\x04\x00"):  # ENDLIB
        raise InputError(f"the temporary folder {tempfile.gettempdir()} is full. Free some space there.")
    return content
