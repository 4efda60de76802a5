"""The old outline over the new copper, with the size of each move. It is a whole SVG, with lengths in mm."""

from collections.abc import Iterable, Iterator

import numpy as np
import shapely
from markupsafe import Markup

from stripwright.layout.board.model import Artwork, Board
from stripwright.layout.board.moves import Move, moves_between
from stripwright.show.report import svg
from stripwright.show.report.picture import CHIP, COPPER, LAMINATE, PEN

_LETTERS_ACROSS, _LETTER_WIDTH = 75, 0.6  # the letters' height in the longer side, and their width in that
_CAPTION = "Blue is the old outline. Each figure is that edge's move in mm; + is outward."
_PLACES = [(along, apart) for apart in (0.3, 1.4, 2.6) for along in (0, 0.5, -0.5, 0.85, -0.85)]


def moves_picture(before: Artwork, board: Board, digest: str = "") -> Markup:
    artwork = board.artwork
    left, bottom, right, top = 1e3 * shapely.total_bounds([*before.copper, *artwork.copper])
    letter = max(right - left, 1.5 * (top - bottom)) / _LETTERS_ACROSS
    spare = max(5 * letter, (len(_CAPTION) * _LETTER_WIDTH * letter - right + left) / 2)
    view = left - spare, -top - 4 * letter, right - left + 2 * spare, top - bottom + 10 * letter
    box = {name: f"{value:.4f}" for name, value in zip(("x", "y", "width", "height"), view, strict=True)}

    def holes(own: Artwork) -> list[shapely.Polygon]:
        return [shapely.Point(via.at.real, via.at.imag).buffer(via.drill / 2, 6) for via in own.vias]

    return svg.tag(
        "svg",
        svg.tag("metadata", data_design=digest),
        svg.tag("rect", **box, fill=LAMINATE),
        _path(artwork.copper, fill=COPPER),
        _path(holes(artwork), fill=svg.INK),
        _path((chip.body() for chip in board.chips), fill=CHIP),
        _path([*before.copper, *holes(before)], fill="none", stroke=PEN, stroke_width=f"{letter / 14:.4f}"),
        *_labels(moves_between(before, artwork), letter),
        _text(complex((left + right) / 2, bottom - 4.8 * letter), _CAPTION),
        xmlns="http://www.w3.org/2000/svg",
        viewBox=" ".join(box.values()),
        role="img",
        aria_label="The old outline over the new copper",
        fill_rule="evenodd",
        font_family="system-ui, sans-serif",
        font_size=f"{letter:.4f}",
        text_anchor="middle",
    )


def _path(shapes: Iterable[shapely.Polygon], **style: object) -> Markup:
    rings = (shapely.get_coordinates(ring)[:-1] * 1e3 for own in shapes for ring in shapely.get_rings(own))
    return svg.tag(
        "path", d="".join(f"M{' '.join(f'{x:.4f},{-y:.4f}' for x, y in own)}Z" for own in rings), **style
    )


def _text(at: complex, words: str) -> Markup:
    return svg.tag("text", words, x=f"{at.real:.3f}", y=f"{-at.imag:.3f}", dy="0.35em", fill=svg.INK)


def _labels(moves: list[Move], letter: float) -> Iterator[Markup]:
    """Each beside its edge, with a leader. The smallest are left out where there is no room."""
    half, taken = complex(3.2 * _LETTER_WIDTH, 0.55) * letter, np.zeros(0, complex)
    for move in moves:
        clear = abs(half.real * move.outward.real) + abs(half.imag * move.outward.imag)
        for along, apart in _PLACES:
            foot = 1e3 * (move.at + along * move.along)
            at = foot + move.outward * (clear + apart * letter)
            if not (
                (np.abs((taken - at).real) < 2 * half.real) & (np.abs((taken - at).imag) < 2 * half.imag)
            ).any():
                taken, end = np.append(taken, at), at - move.outward * clear
                leader = f"M{foot.real:.3f},{-foot.imag:.3f} {end.real:.3f},{-end.imag:.3f}"
                yield svg.tag("path", d=leader, stroke=svg.INK, stroke_width=f"{letter / 14:.4f}")
                yield _text(at, f"{move.by * 1e3:+.3f}".replace("-", "−"))
                break
