"""What a format is given, and what it gives. Nothing slow is imported until a file is written."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from stripwright.layout.export.settings import ExportSettings
from stripwright.substrates.model import Fab

if TYPE_CHECKING:
    from stripwright.layout.board.model import Artwork, Board
    from stripwright.layout.mounting.coupon import Coupon


@dataclass(frozen=True)
class Order:
    """A board to be written, in each of the forms that files hold."""

    board: "Board"  # the finished copper
    fab: Fab
    name: str
    settings: ExportSettings
    dimensions: Mapping[str, float]  # named lengths, in metres

    @cached_property
    def mask(self) -> "Artwork":
        """In the place that it was read from; grown, inverted and mirrored as the settings ask."""
        from stripwright.layout.board.host import put_back
        from stripwright.layout.export.mask import mask_artwork

        return mask_artwork(replace(self.board, artwork=put_back(self.board)), self.settings)

    @cached_property
    def grown(self) -> "Board":
        """As a board house gets it."""
        from stripwright.layout.board.etching import etched

        return etched(self.board, -self.board.substrate.etch)

    @cached_property
    def coupon(self) -> "Coupon":
        from stripwright.layout.mounting.coupon import lay_out_coupon

        return lay_out_coupon(
            self.grown, self.fab, self.name, self.settings.through_line, self.settings.layers
        )


@dataclass(frozen=True)
class Format:
    name: str  # as `--format` takes it
    write: Callable[[Order], dict[str, bytes]]  # each file's content, by what follows the design's name
    uses: Mapping[str, str]  # what each file is for, by how its name ends
    draws: Literal["board", "mask", "grown"] = "board"  # which copper of the order
    heeds: tuple[str, ...] = ()  # the settings that it reads, beside those of the mask
    of_parts: tuple[str, ...] = ()  # the endings that only a board with parts has
    groups: tuple[str, ...] = ()  # such as "default"
    rank: int = 100  # its place in lists
