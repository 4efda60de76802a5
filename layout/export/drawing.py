"""A dimensioned drawing: every edge and hole measured from the outline's corner, and a table."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping

import numpy as np
import shapely

from stripwright.base.arrays import Floats
from stripwright.base.printing import mm
from stripwright.layout.board.model import Board
from stripwright.layout.export.fabrication_note import copper_words, finish_words, laminate_words
from stripwright.layout.export.sheet import Fill, Mark, Sheet, Stroke, Text, corners, placed
from stripwright.layout.mounting.footprint import keep_out
from stripwright.substrates.model import Fab
from stripwright.substrates.words import mask_words, surroundings

_PAGE = complex(297, 210)  # the least; it grows for a large table or many edges
_MARGIN = 12.0
_LEADERS = 26.0  # room for the ordinates, left of the board and below it
_PITCH = 3.0  # of ordinates
_ROW, _COLUMN = 4.2, 54.0  # of the table
_SCALES = (100, 50, 40, 20, 10, 8, 6, 5, 4, 3, 2.5, 2, 1.5, 1, 0.5, 0.25, 0.2, 0.1, 0.05, 0.01)
_COPPER, _FAINT = "#d98c4a", "#a0a0a0"


def drawing_sheet(board: Board, fab: Fab, name: str, dimensions: Mapping[str, float]) -> Sheet:
    outline = board.artwork.outline or keep_out(board)
    left, bottom, right, top = outline.bounds
    datum, size = complex(left, bottom), complex(right - left, top - bottom) * 1e3
    features = [*(shapely.get_coordinates([*board.artwork.copper, outline]) @ (1, 1j))]
    features += [via.at for via in board.artwork.vias]
    points = (np.array(features) - datum) * 1e3
    across, up = _ordinates(points.real, points.imag), _ordinates(points.imag, points.real)

    rows = [(key, mm(value)) for key, value in dimensions.items()]
    rows += [
        (f"{name} {own.package}", own.label) for name, own in zip(board.references, board.chips, strict=True)
    ]
    notes = _notes(board, fab)
    width = max(_PAGE.real, len(across) * _PITCH + _LEADERS + 3 * _MARGIN)
    columns = int((width - 2 * _MARGIN) // _COLUMN)
    table_rows = math.ceil(len(rows) / columns)
    panel = _MARGIN + (table_rows + len(notes) + 3) * _ROW
    corner = complex(_MARGIN + _LEADERS, panel + _LEADERS)
    height = max(_PAGE.imag, corner.imag + max(len(up) * _PITCH, 80) + 2 * _MARGIN)
    room = complex(width, height) - corner - 2 * _MARGIN * (1 + 1j)
    fits = min(room.real / size.real, room.imag / size.imag)
    scale = next((scale for scale in _SCALES if scale <= fits), fits)
    origin = corner + (room - size * scale) / 2

    measures = [
        *_leaders(across, scale, origin, 1, (corner - origin).real, room.real),
        *_leaders(up, scale, origin, 1j, (corner - origin).imag, room.imag),
    ]
    ratio = f"{scale:g}:1" if scale >= 1 else f"1:{1 / scale:g}"
    title = f"{name[:60]}: {size.real:.3f} × {size.imag:.3f} mm, scale {ratio}"
    words: list[Mark] = [
        Stroke((complex(_MARGIN, panel), complex(width - _MARGIN, panel)), 0.35),
        Text(complex(_MARGIN, panel - 1.4 * _ROW), title, 4),
        *(Text(complex(_MARGIN, panel - (k + 2.6) * _ROW), note) for k, note in enumerate(notes)),
    ]
    for k, (key, value) in enumerate(rows):
        cell = complex(
            _MARGIN + k // table_rows * _COLUMN, _MARGIN + (table_rows - 1 - k % table_rows) * _ROW
        )
        words += [Text(cell, key), Text(cell + _COLUMN / 2, value)]
    picture = list(_picture(board, outline, scale * 1e3, origin - datum * scale * 1e3))
    return Sheet(name, width, height, {"ordinates": measures, "board": picture, "notes": words})


def _notes(board: Board, fab: Fab) -> list[str]:
    substrate = board.substrate
    notes = [
        "Finished copper, seen from the copper side, in millimetres from the outline's lower left corner. "
        f"Widths ±{fab.etch_tolerance * 1e6:.3g} µm.",
        f"{laminate_words(substrate)}. Thickness "
        f"{mm(substrate.height)}{'' if substrate.below else ', over a full ground plane'}. "
        f"Copper: {copper_words(substrate)}.",
        f"Solder mask on the filter: {mask_words(substrate.mask)}."
        if substrate.mask
        else "No solder mask on the filter.",
        f"Finish: {finish_words(substrate)}",
        *(f"Designed with {words}." for words in surroundings(substrate)),
        *_box_notes(board),
    ]
    drills = Counter(mm(via.drill) for via in board.artwork.vias)
    if drills:
        holes = ", ".join(f"{count} × Ø {size}" for size, count in drills.items())
        notes.append(f"Plated holes to ground: {holes}, placed to ±{fab.via_tolerance * 1e6:.3g} µm.")
    return notes


def _box_notes(board: Board) -> Iterator[str]:
    if not board.walls:
        return
    (left, bottom, right, top), stack = board.walls, board.substrate.stack
    sizes = " × ".join(
        f"{size * 1e3:.3f}" for size in (right - left, top - bottom, stack.depth + stack.headroom)
    )
    yield (
        f"The outline is the box's inner wall. Inside: {sizes} mm, the last from the ground plane to the lid."
    )
    walls = {-1: "left", 1: "right", -1j: "lower", 1j: "upper"}
    for number, port in enumerate(board.ports, 1):
        at = (port.at - complex(left, bottom)) * 1e3
        yield (
            f"Connector P{number}: in the {walls[port.facing]} wall at x = "
            f"{at.real:.3f}, y = {at.imag:.3f}, with the "
            f"underside of its pin {(stack.depth + stack.copper) * 1e3:.3f} above the ground plane."
        )


def _picture(board: Board, outline: shapely.Polygon, scale: float, shift: complex) -> Iterator[Mark]:
    yield Stroke(corners(placed(outline, scale, shift).exterior), 0.25)
    yield from (Fill(placed(island, scale, shift), _COPPER) for island in board.artwork.copper)
    for via in board.artwork.vias:
        hole = placed(shapely.Point(via.at.real, via.at.imag).buffer(via.drill / 2), scale, shift)
        yield from (Fill(hole, "#ffffff"), Stroke(corners(hole.exterior)))
    for name, chip in zip(board.references, board.chips, strict=True):
        body = placed(chip.body(), scale, shift)
        yield from (
            Fill(body, "#505050"),
            Text(complex(body.bounds[2] + 0.8, body.centroid.y - 0.8), name, 2.2),
        )
    for number, port in enumerate(board.ports, 1):
        yield Text(port.at * scale + shift - 3.5 * port.facing - 1j, f"P{number}", align="center")


def _ordinates(values: Floats, reaches: Floats) -> dict[float, float]:
    """Each distinct coordinate, to the micrometre and in order, with how far in its nearest feature lies."""
    nearest: dict[float, float] = {}
    for value, reach in sorted(zip(values.round(3) + 0.0, reaches, strict=True)):
        nearest.setdefault(value, reach)
    return nearest


def _leaders(
    ordinates: dict[float, float], scale: float, origin: complex, way: complex, start: float, room: float
) -> Iterator[Mark]:
    """A line from each feature out to its number, with a jog where numbers would collide."""
    inward = 1j / way
    spread = _spread([value * scale for value in ordinates], start, start + room)
    for (value, reach), place in zip(ordinates.items(), spread, strict=True):
        foot, end = origin + way * value * scale, origin + way * place - 12 * inward
        yield Stroke((foot + inward * reach * scale, foot - 2 * inward, end + inward, end), 0.1, _FAINT)
        baseline = 0.8 if way == 1 else -0.8j
        yield Text(end - inward / 2 + baseline, f"{value:.3f}", 2.2, "right", upright=way == 1)


def _spread(wanted: list[float], low: float, high: float) -> list[float]:
    """The places nearest to `wanted` that are a pitch apart and within bounds, by isotonic regression."""
    pools: list[list[float]] = []
    for k, place in enumerate(wanted):
        pools.append([place - k * _PITCH])
        while len(pools) > 1 and np.mean(pools[-2]) > np.mean(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    levels = np.clip([np.mean(pool) for pool in pools for _ in pool], low, high - (len(wanted) - 1) * _PITCH)
    return (levels + np.arange(len(wanted)) * _PITCH).tolist()
