"""A laminate and a fabrication process. SI units."""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from stripwright.base.constants import COPPER_CONDUCTIVITY

_DEBYE_LOW, _DEBYE_HIGH = 1e3, 1e12


@dataclass(frozen=True)
class Substrate:
    er: float
    height: float
    copper: float = 35e-6  # 0 is a thin perfect conductor
    loss_tangent: float = 0.0
    er_at: float | None = None  # where `er` and `loss_tangent` hold; None means at every frequency
    roughness: float = 0.0  # rms
    conductivity: float = COPPER_CONDUCTIVITY
    er_tolerance: float = 0.0  # each tolerance is plus or minus, in its quantity's own unit
    height_tolerance: float = 0.0
    copper_tolerance: float = 0.0
    name: str = "custom"
    source: str = ""
    etch: float = 0.0  # how far the process moves each copper edge inward; artwork is grown by it
    # From calibration: the fraction by which the circuit model puts a band too high, and in which topology.
    circuit_error: float = 0.0
    circuit_error_for: str = ""  # empty means in every one

    def at(self, frequency: float) -> "Substrate":
        """The same laminate with `er` and `loss_tangent` held at their values at `frequency`."""
        if self.er_at is None:
            return self
        value = self.permittivity(frequency)
        return replace(self, er=value.real, loss_tangent=abs(value.imag) / value.real, er_at=None)

    def permittivity(self, frequency: Any, log: Callable[[Any], Any] = cmath.log) -> Any:
        """Complex, at one frequency or, with NumPy's `log`, at an array of them.

        Wideband Debye model (Djordjevic, Biljic, Likar-Smiljanic and Sarkar, 2001), 1 kHz to 1 THz.
        """
        if self.er_at is None:
            return self.er * (1 - 1j * self.loss_tangent) + 0 * frequency
        known, wanted = (log((_DEBYE_HIGH + 1j * f) / (_DEBYE_LOW + 1j * f)) for f in (self.er_at, frequency))
        return self.er - self.loss_tangent * self.er / known.imag * (wanted - known.real)

    def circuit_scale(self, topology: str) -> float:
        """The circuit model gives the true response at f when it is evaluated at f times this."""
        return 1 + self.circuit_error * (self.circuit_error_for in ("", topology))

    def surface_resistance(self, frequency: float) -> float:
        """Ohms per square, with Hammerstad and Bekkadal's (1975) roughness factor.

        Copper thinner than its skin depth tends to its DC resistance.
        """
        if self.copper == 0:
            return 0.0
        depth = 1 / math.sqrt(math.pi * frequency * 4e-7 * math.pi * self.conductivity)
        rough = 1 + 2 / math.pi * math.atan(1.4 * (self.roughness / depth) ** 2)
        return rough / (self.conductivity * depth * -math.expm1(-self.copper / depth))


@dataclass(frozen=True)
class Fab:
    min_width: float = 0.15e-3
    min_gap: float = 0.15e-3
    via_drill: float = 0.4e-3  # the drill that designs use
    min_drill: float = 0.3e-3  # the smallest that the process allows
    annular_ring: float = 0.2e-3
    etch_tolerance: float = 25e-6  # plus or minus, on a strip's whole width
    via_tolerance: float = 50e-6  # plus or minus, on a hole's position
    name: str = "custom"
    source: str = ""

    @property
    def via_pad(self) -> float:
        return self.via_drill + 2 * self.annular_ring

    def finished(self, etch: float) -> "Fab":
        """The limits on finished copper that keep the artwork, grown by `etch`, within these."""
        return replace(
            self,
            min_gap=self.min_gap + 2 * max(etch, 0),
            min_width=self.min_width - 2 * min(etch, 0),
            annular_ring=self.annular_ring - min(etch, 0),
        )
