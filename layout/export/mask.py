"""From finished copper to the mask that makes it."""

from dataclasses import replace

import shapely

from stripwright.base.errors import UnrealisableError
from stripwright.base.printing import si
from stripwright.layout.board.model import Artwork, Board, Note
from stripwright.layout.board.polygons import islands
from stripwright.layout.export.settings import ExportSettings
from stripwright.layout.mounting.footprint import keep_out


def mask_changes(settings: ExportSettings) -> list[str]:
    """In words, how the mask differs from the finished copper."""
    changes = {
        f"edges moved {(settings.etch or 0) * 1e6:+g} um for etching": settings.etch,
        "negative": settings.negative,
        "mirrored": settings.mirror,
    }
    return [words for words, made in changes.items() if made]


def mask_artwork(board: Board, settings: ExportSettings) -> Artwork:
    """Compensated for etching, then inverted within the outline, then mirrored left to right in place."""
    changes = mask_changes(settings)
    if not changes:
        return board.artwork
    outline = board.artwork.outline or keep_out(board)
    copper, vias, notes = board.artwork.copper, board.artwork.vias, board.artwork.notes
    left, bottom, right, _ = outline.bounds
    if settings.etch:
        copper = _compensated(copper, settings.etch)
    if settings.negative:
        copper = islands([outline.difference(shapely.union_all(copper))])
    if settings.mirror:
        outline, *flipped = shapely.transform([outline, *copper], lambda xy: xy * (-1, 1) + (left + right, 0))
        copper = islands(flipped)
        vias = tuple(replace(via, at=left + right - via.at.conjugate()) for via in vias)
        notes = tuple(replace(note, at=left + right - note.at.conjugate()) for note in notes)
    height = (right - left) / 60
    warning = Note(complex(left, bottom - 2 * height), "Mask: " + ", ".join(changes), height)
    return Artwork(copper, vias, outline, (*notes, warning))


def _compensated(copper: tuple[shapely.Polygon, ...], etch: float) -> tuple[shapely.Polygon, ...]:
    finished = shapely.MultiPolygon(copper)
    mask = islands([finished.buffer(etch, join_style="mitre")])
    etched = shapely.MultiPolygon(mask).buffer(-etch, join_style="mitre")
    # Etching the mask gives the design back, unless a gap has closed or a strip has gone.
    # A step shorter than the compensation may be lost beside a mitre, and does no harm.
    wrong = shapely.get_parts(
        etched.symmetric_difference(finished).buffer(-abs(etch) / 50, join_style="mitre")
    )
    if len(mask) != len(copper) or any(part.area > 4 * etch**2 for part in wrong):
        harm = "closes a gap" if etch > 0 else "removes a strip"
        raise UnrealisableError(
            f"an etch compensation of {si(etch, 'm')} on each edge {harm} in the mask. "
            f"Use less, or raise the fabrication limit `{'min_gap' if etch > 0 else 'min_width'}` "
            f"above {si(2 * abs(etch), 'm')}."
        )
    return mask
