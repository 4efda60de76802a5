"""The `options` of a specification. None leaves the choice to the topology."""

from dataclasses import dataclass
from typing import Literal

Feed = Literal["tapped", "coupled", "gap"]


@dataclass(frozen=True)
class Options:
    z_high: float | None = None
    z_low: float | None = None
    first: Literal["series", "shunt"] | None = None
    feed: Feed | None = None
    resonator_angle: float | None = None  # degrees, of a comb line at the band's centre
    resonator_impedance: float | None = None
    feed_length: float | None = None
    capacitor_package: Literal["0201", "0402", "0603", "0805"] | None = None
    medium: Literal["microstrip", "bars"] | None = None
    plate_spacing: float | None = None  # bars only
    bar_thickness: float | None = None  # bars only
