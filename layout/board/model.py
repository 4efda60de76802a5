"""Finished copper: all that exporters, rule checks and the full-wave solver see.

Metres, seen from the copper side with y up. A point is the complex number x + jy.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
import shapely

from stripwright.base.printing import si
from stripwright.layout.board.placement import Placement
from stripwright.substrates.model import Substrate

GRID = 1e-9  # every vertex lies on this grid, which is also the GDS database unit
PartKind = Literal["capacitor", "inductor", "resistor"]
_VALUES = {"capacitor": ("farad", "F"), "inductor": ("henry", "H"), "resistor": ("ohm", "Ω")}
_LETTERS = {"capacitor": "C", "inductor": "L", "resistor": "R"}


@dataclass(frozen=True)
class Via:
    """A plated hole from the copper to ground, and in stripline to the lid too."""

    at: complex
    drill: float


@dataclass(frozen=True)
class Port:
    """The middle of a feed line's end. `facing` is 1, -1, 1j or -1j, and points away from the filter."""

    at: complex
    width: float
    facing: complex


@dataclass(frozen=True)
class AsSold:
    """What is known of a part beside its impedance. Zero, or no text, stands for what is not."""

    tolerance: float = 0.0  # plus or minus, as a share
    drift: float = 0.0  # the share that its value gains for each kelvin
    volts: float = 0.0  # its ratings: peak,
    amps: float = 0.0  # rms,
    watts: float = 0.0  # and the heat that it can shed
    girth: float = 0.0  # across its axis
    turns_area: float = 0.0  # a coil's magnetic moment for one ampere
    number: str = ""  # the maker's
    winding: str = ""  # of a coil that is wound by hand


@dataclass(frozen=True)
class Chip:
    """A part with two terminals. Its body is a flat strip, `length` from pad to pad, with a gap at `at`.

    Across the gap lie its capacitance, inductance and resistance in series. Only a capacitor's is finite.
    """

    at: complex
    axis: Literal["x", "y"]
    length: float
    width: float
    farad: float
    henry: float = 0.0  # beyond the strip's own inductance
    ohm: float = 0.0
    package: str = ""  # "0402"
    pad_length: float = 0.0  # of the solder land on the copper at each end of the body
    kind: PartKind = "capacitor"
    pad_width: float = 0.0  # if the lands are wider than the body
    skin_ohm: float = 0.0  # more resistance, at 1 GHz, which grows as the root of the frequency
    shunt_farad: float = 0.0  # in parallel with all that: a coil's own capacitance,
    shunt_siemens: float = 0.0  # and its core's loss
    sold: AsSold = AsSold()

    @property
    def value(self) -> float:
        return float(getattr(self, _VALUES[self.kind][0]))

    @property
    def unit(self) -> str:
        return _VALUES[self.kind][1]

    @property
    def label(self) -> str:
        return si(self.value, self.unit)

    @property
    def direction(self) -> complex:
        return 1 if self.axis == "x" else 1j

    @property
    def circuit(self) -> tuple[float, ...]:
        """All that its impedance depends on."""
        return self.farad, self.henry, self.ohm, self.skin_ohm, self.shunt_farad, self.shunt_siemens

    def lands(self) -> list[shapely.Polygon]:
        start, width = self.length / 2, self.pad_width or self.width
        stop = start + (self.pad_length or self.width)
        corners = np.array([start - 0.5j * width, stop + 0.5j * width])
        lands = (self.at + way * self.direction * corners for way in (-1, 1))
        return [shapely.multipoints(np.column_stack([own.real, own.imag])).envelope for own in lands]

    @property
    def tolerance(self) -> float:
        """As a share. If it is not known, codes B or G for a capacitor, J for a coil, F for a resistor."""
        usual = {"capacitor": min(max(0.1e-12 / self.farad, 0.02), 0.5), "inductor": 0.05, "resistor": 0.01}
        return self.sold.tolerance or usual[self.kind]

    def warmer(self, kelvins: float) -> "Chip":
        return self.with_value(self.value * (1 + self.sold.drift * kelvins))

    def with_value(self, value: float) -> "Chip":
        changes: dict[str, Any] = {_VALUES[self.kind][0]: value}
        return replace(self, **changes)

    def body(self) -> shapely.Polygon:
        dx, dy = (self.length / 2, self.width / 2)[:: 1 if self.axis == "x" else -1]
        return shapely.box(self.at.real - dx, self.at.imag - dy, self.at.real + dx, self.at.imag + dy)


def references(chips: Sequence[Chip]) -> list[str]:
    """C1, L1, C2 and so on."""
    letters = [_LETTERS[chip.kind] for chip in chips]
    return [f"{letter}{letters[: k + 1].count(letter)}" for k, letter in enumerate(letters)]


@dataclass(frozen=True)
class Note:
    at: complex
    text: str
    height: float


@dataclass(frozen=True)
class Artwork:
    """All that a DXF or GDS holds. `copper` is merged: one valid polygon an island, perhaps with holes."""

    copper: tuple[shapely.Polygon, ...]
    vias: tuple[Via, ...] = ()
    outline: shapely.Polygon | None = None
    notes: tuple[Note, ...] = ()
    remarks: tuple[str, ...] = field(default=(), compare=False)  # what was mended as it was read


@dataclass(frozen=True)
class Mounting:
    """How the test coupon is laid out round the filter."""

    lead: float = 0.0  # by which each feed is longer than its launch needs
    is_fenced: bool = False  # ground fills all but the keep-out and the feeds, behind a row of vias


@dataclass(frozen=True)
class Board:
    artwork: Artwork
    substrate: Substrate
    ports: tuple[Port, ...]
    chips: tuple[Chip, ...] = ()
    impedance: float = 50.0  # to which S-parameters are referred
    box_corner: complex = 0j  # the lower left one, if the substrate's enclosure has walls
    clearance: float | None = None  # that other copper must keep from this, where it is known
    mounting: Mounting = Mounting()
    placement: Placement = field(default=Placement(), compare=False)  # in the file that it was read from

    @property
    def references(self) -> list[str]:
        return references(self.chips)

    @property
    def has_coils(self) -> bool:
        """Its response then follows its parts, and its copper is only their strays."""
        return any(chip.kind == "inductor" for chip in self.chips)

    @property
    def walls(self) -> tuple[float, float, float, float] | None:
        """Left, bottom, right and top."""
        if not (box := self.substrate.walls):
            return None
        far = self.box_corner + complex(box.length, box.width)
        left, bottom, right, top = (
            round(at / GRID) * GRID for at in (self.box_corner.real, self.box_corner.imag, far.real, far.imag)
        )
        return left, bottom, right, top
