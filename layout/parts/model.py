"""What a topology places. Metres; a point is x + jy."""

from dataclasses import dataclass
from functools import cached_property

from stripwright.layout.board.model import Capacitor, Port, Via


@dataclass(frozen=True)
class Strip:
    """A rectangle of copper about a centre line that runs along x or y.

    Strips join where their centre lines meet. Two that meet at a right angle get a mitred corner.
    """

    start: complex
    end: complex
    width: float

    @property
    def length(self) -> float:
        return abs(self.end - self.start)

    @cached_property
    def direction(self) -> complex:
        span = self.end - self.start
        if abs(span.real) > abs(span.imag):
            return 1 + 0j if span.real > 0 else -1 + 0j
        return 1j if span.imag > 0 else -1j


Part = Strip | Via | Capacitor | Port
