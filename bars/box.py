"""An interdigital filter of rectangular bars in a closed, air-filled box.

Seen through the lid, with the origin at an inside corner:

    y = width   +----+--+-----------+
                |    |  |           |
                | __ |  | __        |      Bars stand on alternate side walls,
                ||  ||__||  |       |      midway between the two plates.
      tap  =====||  |    |  |=======|
    y = 0       ++--+----+--+-------+  x = length
"""

from dataclasses import dataclass

from stripwright.bars.stripline import Section

CONDUCTIVITY = 2.5e7  # S/m, of 6061 aluminium alloy


@dataclass(frozen=True)
class Bar:
    left: float
    right: float
    length: float
    from_top: bool  # it stands on the wall at y = width


@dataclass(frozen=True)
class BarBox:
    """Inside dimensions. With a coupled feed the first and last bars are transformers, not resonators."""

    length: float
    width: float
    plate_spacing: float
    bar_thickness: float
    bars: tuple[Bar, ...]
    pin_diameter: float
    tap: float | None  # of a pin's axis from its bar's root; None with a coupled feed

    @property
    def resonators(self) -> range:
        outer = self.tap is None
        return range(outer, len(self.bars) - outer)

    def y(self, bar: Bar, from_root: float) -> float:
        return self.width - from_root if bar.from_top else from_root

    def pins(self) -> list[tuple[complex, complex]]:
        """Each connector's pin, from the wall to its bar. Points are x + jy."""
        first, last = self.bars[0], self.bars[-1]
        if self.tap is None:
            ends = [((bar.left + bar.right) / 2, bar) for bar in (first, last)]
            return [(x + 1j * self.y(bar, self.width), x + 1j * self.y(bar, bar.length)) for x, bar in ends]
        start, end = 1j * self.y(first, self.tap), 1j * self.y(last, self.tap)
        return [(start, start + first.left), (end + self.length, end + last.right)]

    def section(self, numbers: list[int] | None = None) -> Section:
        """The cross-section through those bars, or through all."""
        bars = self.bars if numbers is None else [self.bars[k] for k in numbers]
        edges = tuple((bar.left, bar.right) for bar in bars)
        return Section(edges, self.bar_thickness, self.plate_spacing, (0.0, self.length))
