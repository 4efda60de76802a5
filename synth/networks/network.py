"""What every ideal-line network is made of, and the response that its copper is tuned to."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from stripwright.base.arrays import Complexes, Floats
from stripwright.synth.generalised import Generalised
from stripwright.synth.ladder import Ladder
from stripwright.synth.specification import Specification

SectionKind = Literal[
    "line", "open-stub", "shorted-stub", "coupled", "series-capacitor", "resonator", "resistor"
]


@dataclass(frozen=True)
class Section:
    kind: SectionKind
    degrees: float
    at_hz: float
    z0: float | None = None
    zeven: float | None = None
    zodd: float | None = None
    farad: float | None = None  # a series gap, or the load of a comb resonator


@dataclass(frozen=True)
class Target:
    """The shape that tuning aims at.

    `characteristic` is S11/S21 without loss, up to a constant and a linear phase. It is real and signed
    for all but Bessel filters, and its size is epsilon at the passband edges.
    """

    passbands: tuple[tuple[float, float], ...]  # finite; a low-pass starts at 0
    characteristic: Callable[[Floats], Floats | Complexes]
    degree: int  # reflection zeros of the prototype, with those at DC and at negative frequency
    equal_ripple: bool
    notches: tuple[float, ...] = ()  # finite transmission zeros that must stay in place

    @property
    def epsilon(self) -> float:
        edges = [edge for band in self.passbands for edge in band if edge > 0]
        return float(np.abs(self.characteristic(np.array(edges))).max())


@dataclass(frozen=True)
class IdealNetwork:
    """Sections in order from the source. Coupled resonators also state their couplings."""

    sections: tuple[Section, ...]
    impedance: float
    target: Target
    couplings: tuple[float, ...] = ()
    external_q: tuple[float, ...] = ()  # input and output
    notes: tuple[str, ...] = ()
    cross_coupled: "CrossCoupled | None" = None
    stages: tuple["IdealNetwork", ...] = ()  # of a cascade, whose `sections` are all of theirs
    ladders: tuple[Ladder, ...] = ()  # of coils and capacitors, in place of lines: one for each channel
    # Where the sections are no chain, the nodes of each. The ports come first, and -1 is the ground.
    wiring: tuple[tuple[int, ...], ...] = ()
    ports: int = 2


@dataclass(frozen=True)
class CrossCoupled:
    """A band-pass with transmission zeros."""

    spec: Specification
    response: Generalised
    matrix: Floats


def alternate(stubs: Sequence[Section], lines: Sequence[Section]) -> tuple[Section, ...]:
    """n stubs with n - 1 lines between them."""
    return (stubs[0], *(section for pair in zip(lines, stubs[1:], strict=True) for section in pair))
