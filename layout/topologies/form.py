"""What is asked of a filter's shape, beside its response."""

from dataclasses import dataclass, field
from typing import Literal

from stripwright.layout.stock.catalogue import Stock

Avoided = Literal["vias", "parts"]
PRINTED_IS_SMALL = 1e9  # hertz; above this, filters of parts are tried only for their size


@dataclass(frozen=True)
class Form:
    max_size: tuple[float, float] | None = None  # of the copper with its feeds, either way round
    in_line: bool = False  # both feeds lie on one axis
    avoid: tuple[Avoided, ...] = ()
    minimise: Literal["size", "loss"] | None = None  # in place of seeking the best yield
    stock: Stock = field(default_factory=Stock)

    def fullness(self, size: tuple[float, float]) -> float:
        """Of the size that is allowed, the share that this copper takes; 0 if any is."""
        sides = zip(sorted(size), sorted(self.max_size or ()), strict=False)
        return max((own / most for own, most in sides), default=0.0)
