"""Turns slanted copper so that its lines run along x and y, as the solver's cells do."""

import cmath
import math
from dataclasses import dataclass, replace

import numpy as np
import shapely

from stripwright.layout.board.edges import edges_of
from stripwright.layout.board.model import GRID, Artwork, Board, Port
from stripwright.layout.board.polygons import islands, moved, xy

SPARE = 2e-6
_PARALLEL = 0.01  # four times the angle within which two edges agree
_SLIGHT = 1.0  # degrees
_SQUARE = 2e-5  # radians; over a whole board, that is less than a micrometre or two


@dataclass(frozen=True)
class End:
    at: complex  # where the line's straight sides stop
    width: float
    facing: complex  # any direction, of unit length
    cap: shapely.Geometry  # the copper beyond

    @property
    def shape(self) -> shapely.Geometry:
        return self.cap | ahead(self.at, self.facing, -SPARE, 0, self.width)


def ahead(at: complex, facing: complex, start: float, stop: float, width: float) -> shapely.Polygon:
    return moved(shapely.box(start, -width / 2, stop, width / 2), facing, at)


def cut_off(copper: shapely.Geometry, end: End) -> shapely.Geometry:
    """Without all that hangs on the line beyond that plane."""
    slit = ahead(end.at, end.facing, 0, 10 * SPARE, end.width + 20 * SPARE)
    beyond = ahead(end.at, end.facing, 10 * SPARE, 11 * SPARE, end.width)
    behind = ahead(end.at, end.facing, -2 * SPARE, -SPARE, end.width / 2)
    parts = islands([copper - slit])
    return shapely.MultiPolygon(
        [part for part in parts if not part.intersects(beyond) or part.intersects(behind)]
    )


def as_port(copper: shapely.Geometry, end: End) -> tuple[shapely.Geometry, Port]:
    """The line cut square. One that is aslant is bent to the nearest axis, and keeps its length."""
    axis = complex(np.round(cmath.rect(1, round(cmath.phase(end.facing) / (math.pi / 2)) * math.pi / 2))) + 0
    bend = cmath.phase(axis / end.facing)
    if abs(bend) < 1e-3:
        at = complex(round(end.at.real / GRID), round(end.at.imag / GRID)) * GRID
        return cut_off(copper, End(at, end.width, axis, end.cap)), Port(
            at, round(end.width / GRID) * GRID, axis
        )
    half, side = end.width / 2, math.copysign(1, bend) * 1j
    mitre, straight = half * math.tan(abs(bend) / 2), end.width / 10
    at = end.at - end.facing * (2 * mitre + straight)
    inner, outer = at + side * end.facing * half, at - side * end.facing * half
    plane = at + (end.facing + axis) * mitre + axis * straight
    back = -end.facing * 10 * SPARE
    elbow = [
        inner + back,
        inner,
        plane + side * axis * half,
        plane - side * axis * half,
        outer + end.facing * mitre,
        outer + back,
    ]
    cut = cut_off(copper, End(at, end.width, end.facing, end.cap))
    return shapely.MultiPolygon(islands([cut, shapely.make_valid(shapely.Polygon(xy(elbow)))])), Port(
        plane, end.width, axis
    )


def main_direction(circuit: shapely.Geometry) -> complex:
    """That along or across which most edges run. Those near the axes are preferred."""
    edges = edges_of(islands([circuit]), straight=0.2e-6)
    folded, weights = edges.along**4, edges.length
    candidates = np.append(1, folded[np.argsort(-weights)[:30]])
    support = (np.abs(folded - candidates[:, None]) < _PARALLEL) @ weights
    best = 0 if support[0] > 0.5 * support.max() else support.argmax()
    agreeing = np.abs(folded - candidates[best]) < _PARALLEL
    angle = cmath.phase(folded[agreeing] @ weights[agreeing] ** 2) / 4
    return cmath.rect(1, angle * (abs(angle) > _SQUARE))


def slight_turn(board: Board) -> float:
    """The degrees by which it is askew, if that is too little to be meant; else 0."""
    angle = math.degrees(cmath.phase(main_direction(shapely.MultiPolygon(board.artwork.copper))))
    return angle * (abs(angle) < _SLIGHT)


def squared(board: Board) -> tuple[Board, complex]:
    """With the turn that takes it back. Walls and chip parts lie along the axes, and hold a board."""
    artwork = board.artwork
    copper = shapely.MultiPolygon(artwork.copper)
    if board.walls or (board.chips and not slight_turn(board)) or (turn := main_direction(copper)) == 1:
        return board, 1
    copper, ports = moved(copper, 1 / turn, 0), []
    for port in board.ports:
        copper, bent = as_port(copper, End(port.at / turn, port.width, port.facing / turn, shapely.Polygon()))
        ports.append(bent)
    vias = tuple(replace(via, at=via.at / turn) for via in artwork.vias)
    chips = tuple(replace(chip, at=chip.at / turn) for chip in board.chips)
    return replace(board, artwork=Artwork(islands([copper]), vias), ports=tuple(ports), chips=chips), turn
