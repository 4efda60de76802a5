"""The `options` of a specification. None leaves the choice to the topology."""

from dataclasses import dataclass
from typing import Literal

Feed = Literal["tapped", "coupled", "gap"]
MOST_TURNS = 4


@dataclass(frozen=True)
class Options:
    z_high: float | None = None
    z_low: float | None = None
    first: Literal["series", "shunt"] | None = None
    feed: Feed | None = None
    resonator_angle: float | None = None  # degrees, of a comb line at the band's centre
    resonator_impedance: float | None = None
    feed_length: float | None = None
    capacitor_package: Literal["0201", "0402", "0603", "0805", "1206"] | None = None
    coils: tuple[str, ...] | None = None  # the family of each, from port 1, or one for all
    paired: bool | None = None  # each capacitor that sets a frequency is two in parallel
    medium: Literal["microstrip", "bars"] | None = None
    plate_spacing: float | None = None  # bars only
    bar_thickness: float | None = None  # bars only
    line_turns: int | None = None  # U-turns in each line that is long enough
    stub_turns: int | None = None
    sides: int | None = None  # of the through line on which each resonator of a notch lies
    stages: "tuple[Stage, ...] | None" = None  # of a cascade, from port 1


@dataclass(frozen=True)
class Stage:
    """One filter within a larger one. None leaves the choice open."""

    topology: str | None = None
    order: int | None = None
    options: Options = Options()
