"""What a small step of one variable does to a board: to its edges, vias, ports, parts and stack."""

from dataclasses import dataclass

import numpy as np
import shapely

from stripwright.base.arrays import Complexes, Floats
from stripwright.layout.board.boxing import reaching_walls
from stripwright.layout.board.model import Board
from stripwright.sim.fullwave.outline import coordinates, polygons, sides
from stripwright.substrates.stack import Layer, Stack

NUDGE = 1e-6  # metres by which a step should move an edge: far over the grid, and far under a cell
# Half a difference of stacks is large against the error of their fitted images, and within 1 % of linear: so
# much of a permittivity or of the depth, and no more than so much of a thin layer.
_STACK_STEP, _THIN_STEP = 0.03, 0.15


@dataclass(frozen=True)
class Step:
    """The board once a variable has risen by `size`. An edge moves by about `NUDGE`."""

    board: Board
    size: float


def _metal(board: Board) -> shapely.Geometry:
    copper = shapely.MultiPolygon(board.artwork.copper)
    return shapely.union_all([copper, *(chip.body() for chip in board.chips)]) if board.chips else copper


def _nearest(at: Complexes, metal: shapely.Geometry) -> tuple[Complexes, Complexes]:
    """The nearest point of its outline to each, and the outward normal there."""
    start, end, _ = sides(polygons(metal))
    lines = shapely.linestrings(np.stack([coordinates(start), coordinates(end)], axis=1))
    own = shapely.STRtree(lines).nearest(shapely.points(coordinates(at)))
    run = (end - start)[own]
    return start[own] + run * np.clip(((at - start[own]) / run).real, 0, 1), -1j * run / np.abs(run)


class Outline:
    """Points on a board's copper edges, and how a step moves them and all else. Walls stand still."""

    def __init__(self, board: Board, near: Complexes) -> None:
        self.board = board
        self._feet, self.normals = _nearest(near, _metal(board))

    def prepared(self, step: Step) -> tuple[Board, complex]:
        """With the shift of its walls, or else of its ports, which is to be taken off every move."""
        moved, ports = reaching_walls(step.board), self.board.ports
        shift = sum(new.at - old.at for old, new in zip(ports, moved.ports, strict=True)) / len(ports)
        return moved, moved.box_corner - self.board.box_corner if moved.walls else shift

    def outward(self, moved: Board, shift: complex) -> Floats:
        def shape(board: Board) -> object:
            return board.artwork.copper, [chip.body() for chip in board.chips]

        if not shift and shape(moved) == shape(self.board):
            return np.zeros(len(self._feet))
        feet, normals = _nearest(self._feet + shift, _metal(moved))
        return ((feet - self._feet - shift) / normals).real

    def via_moves(self, moved: Board, shift: complex, at: Complexes) -> Complexes:
        """Of the via nearest to each point. A fence may have another count of them, and then stays."""
        before, after = (
            np.array([via.at for via in each.artwork.vias], complex) for each in (self.board, moved)
        )
        if not (before.size and after.size and at.size):
            return np.zeros(len(at), complex)
        own = before[np.abs(at[:, None] - before).argmin(axis=1)]
        moves = after[np.abs(own[:, None] + shift - after).argmin(axis=1)] - own - shift
        return np.where(np.abs(moves) < 100 * NUDGE, moves, 0)


def stacks_round(stack: Stack, moved: Stack) -> tuple[Stack, Stack, float] | None:
    """Two stacks on the way from one to the other, and how many steps lie between them. Losses are left."""
    if len(stack.layers) != len(moved.layers):  # one material has become two
        return stack, moved, 1.0
    before, after = (
        np.array(
            [
                *(figure for layer in own.layers for figure in (layer.er, layer.height, layer.anisotropy)),
                own.copper,
            ]
        )
        for own in (stack, moved)
    )
    is_length = np.array([*[False, True, False] * len(stack.layers), True])
    longest = np.minimum(_THIN_STEP * before, _STACK_STEP * np.maximum(before, stack.depth))
    allowed = np.where(is_length, longest, _STACK_STEP * before)
    change = np.abs(np.divide(after - before, allowed, where=before > 0, out=0 * before)).max()
    if change < 1e-10:
        return None

    def stepped(steps: float) -> Stack:
        *figures, copper = (before + steps * (after - before)).tolist()
        layers = tuple(
            Layer(er, height, old.loss_tangent, anisotropy)
            for old, (er, height, anisotropy) in zip(
                stack.layers, np.reshape(figures, (-1, 3)).tolist(), strict=True
            )
        )
        return stack._replace(
            below=layers[: len(stack.below)], above=layers[len(stack.below) :], copper=copper
        )

    steps = 1 / change
    lowest = stepped(-steps)
    is_possible = all(layer.er >= 1 for layer in lowest.layers) and all(
        layer.height >= lowest.copper for layer in lowest.above[:1]
    )
    return (lowest, stepped(steps), 2 * steps) if is_possible else (stack, stepped(steps), steps)


def with_losses_as_er(stack: Stack, moved: Stack) -> Stack:
    """Each er raised by the share that its loss tangent has gained. Loss is that change times -j."""
    if len(stack.layers) != len(moved.layers):
        return stack
    layers = tuple(
        old._replace(er=old.er * (1 + new.loss_tangent - old.loss_tangent))
        for old, new in zip(stack.layers, moved.layers, strict=True)
    )
    return stack._replace(below=layers[: len(stack.below)], above=layers[len(stack.below) :])
