"""What a topology places. Metres; a point is x + jy."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from stripwright.layout.board.model import Chip, Port, Via

_ARC_SIDES = 16


@dataclass(frozen=True)
class Strip:
    """A rectangle of copper about a centre line.

    Strips join where their centre lines meet. Two that meet at a right angle get a mitred corner. Only those
    along x or y take branches, and couple to their neighbours in the circuit model.
    """

    start: complex
    end: complex
    width: float

    @property
    def length(self) -> float:
        return abs(self.end - self.start)

    @cached_property
    def direction(self) -> complex:
        """Exact along an axis."""
        span = self.end - self.start
        if min(abs(span.real), abs(span.imag)) > 1e-12:
            return span / abs(span)
        if abs(span.real) > abs(span.imag):
            return 1 + 0j if span.real > 0 else -1 + 0j
        return 1j if span.imag > 0 else -1j


@dataclass(frozen=True)
class Fan:
    """A radial stub: a sector of `angle` radians, whose tip is cut off where it is `width` wide.

    That cut lies on the end of a strip, at `at`, and `length` runs from there to the arc.
    """

    at: complex
    facing: complex
    width: float
    length: float
    angle: float

    @property
    def tip(self) -> float:
        """How far behind `at` the arc has its centre."""
        return self.width / 2 / math.tan(self.angle / 2)

    @property
    def corners(self) -> list[complex]:
        arc = (self.length + self.tip) * np.exp(1j * self.angle * np.linspace(-0.5, 0.5, _ARC_SIDES + 1))
        own = [-0.5j * self.width, *(arc - self.tip).tolist(), 0.5j * self.width]
        return [self.at + self.facing * corner for corner in own]


@dataclass(frozen=True)
class Seam:
    """The parts after this one are a filter of their own, which joins those before it at `at`.

    The circuit model solves each by itself, and so leaves out any coupling across the seam.
    """

    at: complex


Part = Strip | Fan | Via | Chip | Port | Seam


def placed(parts: Iterable[Part], shift: complex, turn: complex = 1, flip: bool = False) -> list[Part]:
    """Flipped about the x axis if asked, then turned by a multiple of 90°, then shifted."""

    def way(own: complex) -> complex:
        return (own.conjugate() if flip else own) * turn + 0

    def moved(part: Part) -> Part:
        if isinstance(part, Strip):
            return Strip(way(part.start) + shift, way(part.end) + shift, part.width)
        at = way(part.at) + shift
        if isinstance(part, Port | Fan):
            return replace(part, at=at, facing=way(part.facing))
        if isinstance(part, Chip) and turn.imag:
            return replace(part, at=at, axis="y" if part.axis == "x" else "x")
        return replace(part, at=at)

    return [moved(part) for part in parts]
