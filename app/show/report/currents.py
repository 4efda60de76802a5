"""The current on the copper. It draws itself as SVG; `show.figure` prints it."""

from dataclasses import dataclass

import numpy as np
import shapely

from stripwright.base.printing import hz
from stripwright.layout.board.model import Board
from stripwright.sim.fullwave.currents import DECADES_SHOWN, Currents

_WIDTH, _TALLEST, _MARGIN, _KEY = 1600, 1000, 60, 110
_LEVELS = 24
_RAMP = np.array([(10, 10, 30), (90, 25, 110), (190, 55, 80), (245, 140, 20), (250, 245, 150)])


@dataclass(frozen=True)
class CurrentMap:
    board: Board
    title: str
    shades: tuple[tuple[str, np.ndarray], ...]  # colours and their cells, in equal steps of decibels
    ends: tuple[str, str]  # of the scale

    def svg(self) -> bytes:
        left, bottom, right, top = shapely.total_bounds(self.board.artwork.copper)
        scale = min((_WIDTH - 2 * _MARGIN) / (right - left), _TALLEST / (top - bottom))
        origin = np.array([(_WIDTH - scale * (right - left)) / 2, _MARGIN])
        key, key_end = scale * (top - bottom) + 2 * _MARGIN, _WIDTH - _MARGIN - 140

        def placed(points: np.ndarray) -> np.ndarray:
            return ((points - (left, top)) * (scale, -scale) + origin).round().astype(int)

        def path(cell: shapely.Geometry) -> str:
            corners = placed(shapely.get_coordinates(cell))[:-1]
            x, y, *steps = np.diff(corners, axis=0, prepend=[[0, 0]]).ravel().tolist()
            return f"M{x} {y}l{' '.join(map(str, steps))}z"

        parts = []
        for level, (colour, cells) in enumerate(self.shades):
            swatch = f"M{key_end - 20 * (_LEVELS - level)} {key:.0f}h20v30h-20z"
            parts.append(f'<path fill="{colour}" stroke="{colour}" d="{"".join(map(path, cells))}{swatch}"/>')
        for number, port in enumerate(self.board.ports, 1):
            at = port.at + port.facing * _MARGIN / 2 / scale
            x, y = placed(np.array([at.real, at.imag]))
            parts.append(_text(x, y + 8, f"P{number}"))
        parts += [
            _text(_MARGIN, key + 24, self.title, "start"),
            _text(key_end - 20 * _LEVELS - 10, key + 24, self.ends[0], "end"),
            _text(key_end + 10, key + 24, self.ends[1], "start"),
        ]
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {key + _KEY / 2:.0f}" '
            f'font-family="sans-serif" font-size="26">{"".join(parts)}</svg>'
        ).encode()


def current_map(board: Board, currents: Currents) -> CurrentMap:
    cells, density = currents.within(shapely.box(*shapely.total_bounds(board.artwork.copper)))
    peak = density.max()
    levels = np.clip(_LEVELS * (1 + np.log10(density / peak + 1e-30) / DECADES_SHOWN), 0, _LEVELS - 1)
    return CurrentMap(
        board,
        f"{hz(currents.frequency)}, with 1 W offered to port 1",
        tuple((_colour(level), cells[levels.astype(int) == level]) for level in range(_LEVELS)),
        (f"{peak / 10**DECADES_SHOWN:.2g}", f"{peak:.0f} A/m"),
    )


def _colour(level: int) -> str:
    stops = np.linspace(0, _LEVELS - 1, len(_RAMP))
    return "#" + "".join(f"{round(np.interp(level, stops, own)):02x}" for own in _RAMP.T)


def _text(x: float, y: float, words: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{words}</text>'
