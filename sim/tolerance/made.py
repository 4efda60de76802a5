"""Any board as it is made, with each variable off its nominal value."""

from collections.abc import Sequence
from dataclasses import replace

import shapely

from stripwright.base.arrays import Floats
from stripwright.layout.board.etching import etched
from stripwright.layout.board.ground import circuit_of
from stripwright.layout.board.model import Board, Chip, Via
from stripwright.sim.fullwave.parametric.steps import NUDGE, Step
from stripwright.sim.tolerance.deviations import Variable, changed

_STRIP_DEPTHS = 6  # round a via: more than any strip's half width
_OF_TOLERANCE, _WARMER = 0.01, 1.0  # a step of a material or a part, and of the temperature in kelvins


class Made:
    """A variable's `part` numbers one of `parts`. The vias of a pour are not among those."""

    def __init__(self, board: Board) -> None:
        self.board, self._circuit = board, circuit_of(board)
        self.parts: list[Via | Chip] = [*self._circuit.vias, *board.chips]

    def at(self, variables: Sequence[Variable], x: Floats) -> Board:
        """`x` holds each variable as a share of its tolerance, from -1 to 1."""
        board = self.board
        for variable, share in zip(variables, x.tolist(), strict=True):
            board = self._changed(board, variable, variable.change(share)) if share else board
        return board

    def step(self, variable: Variable) -> Step:
        sizes = {"etch": 2 * NUDGE, "vias": NUDGE, "temperature": _WARMER}
        size = sizes.get(variable.cause, _OF_TOLERANCE * variable.tolerance)
        return Step(self._changed(self.board, variable, size), size)

    def require_etchable(self, tolerance: float) -> None:
        for depth in (-tolerance / 2, tolerance / 2):
            etched(replace(self.board, artwork=self._circuit), depth)

    def _changed(self, board: Board, variable: Variable, change: float) -> Board:
        laminate = board.substrate
        if variable.cause == "etch":
            return etched(board, -change / 2)
        if variable.cause == "temperature":
            growth = 1 + (laminate.expansion or 0.0) * change
            warm = tuple(own.warmer(change) for own in board.chips)
            return _enlarged(replace(board, substrate=laminate.warmer(change), chips=warm), growth)
        if variable.part < 0:
            return replace(board, substrate=changed(laminate, variable.cause, change))
        part = self.parts[variable.part]
        if isinstance(part, Via):
            moved = replace(part, at=part.at + change * self._along_strip(part))
            vias = tuple(moved if via == part else via for via in board.artwork.vias)
            return replace(board, artwork=replace(board.artwork, vias=vias))
        chips = (own.with_value(own.value + change) if own.at == part.at else own for own in board.chips)
        return replace(board, chips=tuple(chips))

    def _along_strip(self, via: Via) -> complex:
        """Towards +x or +y. Across its strip a via moves nothing, to first order."""
        at = shapely.Point(via.at.real, via.at.imag)
        island = min(self._circuit.copper, key=at.distance)
        near = island & at.buffer(via.drill + _STRIP_DEPTHS * self.board.substrate.depth)
        strip = min(shapely.get_parts(near), key=at.distance).centroid if near else at
        return 1 if abs(strip.x - at.x) > abs(strip.y - at.y) else 1j


def _enlarged(board: Board, factor: float) -> Board:
    artwork, box = board.artwork, board.substrate.walls
    return replace(
        board,
        artwork=replace(
            artwork,
            copper=tuple(shapely.transform(own, lambda xy: xy * factor) for own in artwork.copper),
            vias=tuple(replace(via, at=via.at * factor) for via in artwork.vias),
        ),
        substrate=board.substrate.within(box._replace(length=box.length * factor, width=box.width * factor))
        if box
        else board.substrate,
        ports=tuple(replace(port, at=port.at * factor, width=port.width * factor) for port in board.ports),
        chips=tuple(replace(own, at=own.at * factor, length=own.length * factor) for own in board.chips),
        box_corner=board.box_corner * factor,
    )
