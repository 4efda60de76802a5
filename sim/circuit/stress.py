"""What power does to the strips: their voltages and their heat, from the circuit's standing waves."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import ellipk, ellipkm1

from stripwright.base.arrays import Complexes, Floats
from stripwright.layout.board.impedance import impedances
from stripwright.layout.board.model import Chip, Port, references
from stripwright.layout.lines.single import Line, microstrip
from stripwright.layout.parts.model import Part
from stripwright.sim.circuit.model import Circuit, Wiring
from stripwright.sim.circuit.seams import incident, pieces_of
from stripwright.sim.circuit.slices import Slice
from stripwright.substrates.model import Substrate

_ALONG = np.linspace(0, 1, 9)[:, None, None]
_AS_TIGHT = 1.01


@dataclass(frozen=True)
class PartStress:
    """Peak volts, rms amperes and watts of heat, each with its rating. That is 0 where none is known."""

    reference: str
    volts: tuple[float, float]
    amps: tuple[float, float]
    watts: tuple[float, float]

    @property
    def ratings(self) -> list[tuple[str, tuple[float, float]]]:
        return [("voltage", self.volts), ("current", self.amps), ("heat", self.watts)]


@dataclass(frozen=True)
class Stress:
    """The worst at any of the frequencies. Voltages are peak values."""

    watts: float
    rise: float  # kelvins, of the hottest strip over the ground plane
    to_ground: float
    across_gap: float | None  # the tightest
    field: float  # volts a metre: the most across any gap, as if it were uniform
    parts: tuple[PartStress, ...] = ()


def stress(parts: Sequence[Part], circuit: Circuit, impedance: float, watts: float) -> Stress:
    pieces, seams = pieces_of(parts)
    wirings = [Wiring(circuit, piece) for piece in pieces]
    places = [part.at for piece in pieces for part in piece if isinstance(part, Port)]
    waves = incident([own.netlist.scattering(own.ports, impedance) for own in wirings], places, seams)
    waves *= math.sqrt(2 * watts * impedance)
    rise, peak, gaps = 0.0, 0.0, list[tuple[float, float]]()
    across_parts: dict[Chip, Floats] = {}
    for own, driven in zip(
        wirings, np.split(waves, np.cumsum([len(own.ports) for own in wirings]), axis=1), strict=False
    ):
        nodes = own.netlist.voltages(own.ports, impedance, driven)
        gaps += [(space, float(np.abs(nodes[:, i] - nodes[:, j]).max())) for i, j, space in own.gaps]
        across_parts |= {chip: np.abs(nodes[:, i] - nodes[:, j]) for chip, (i, j) in own.terminals.items()}
        for line in own.slices:
            volts, amps = _standing_waves(line, circuit, nodes[:, line.nodes])
            spaces = np.diff(np.ravel(line.edges))[1::2].tolist()
            gaps += zip(spaces, np.abs(np.diff(volts)).max(axis=(0, 1), initial=0).tolist(), strict=True)
            peak = max(peak, float(np.abs(volts).max()))
            rise = max(rise, *_rises(line, circuit, np.abs(volts), np.abs(amps)))
    tightest = min((space for space, _ in gaps), default=0.0)
    across = max((volts for space, volts in gaps if space < _AS_TIGHT * tightest), default=None)
    field, chips = (
        max((v / space for space, v in gaps), default=0.0),
        [p for p in parts if isinstance(p, Chip)],
    )
    in_parts = (
        _of_part(name, chip, across_parts[chip], circuit.medium.frequencies)
        for name, chip in zip(references(chips), chips, strict=True)
    )
    return Stress(watts, rise, peak, across, field, tuple(in_parts))


def _of_part(reference: str, chip: Chip, volts: Floats, frequencies: Floats) -> PartStress:
    ohms, sold = impedances([chip], frequencies)[:, 0], chip.sold
    amps = volts / np.abs(ohms) / math.sqrt(2)
    most = (float(own.max()) for own in (volts, amps, amps**2 * ohms.real))
    return PartStress(reference, *zip(most, (sold.volts, sold.amps, sold.watts), strict=True))


def _standing_waves(line: Slice, circuit: Circuit, ends: Complexes) -> tuple[Complexes, Complexes]:
    """Voltages and currents, shaped (place, frequency, strip)."""
    modes = circuit.modes_of(line.edges)
    near, far = (own @ modes.currents for own in np.split(ends, 2, axis=1))
    whole = modes.gamma * line.length
    ahead, behind = whole * (1 - _ALONG), whole * _ALONG
    volts = (near * np.sinh(ahead) + far * np.sinh(behind)) / np.sinh(whole)
    amps = modes.admittance * (near * np.cosh(ahead) - far * np.cosh(behind)) / np.sinh(whole)
    return volts @ np.linalg.inv(modes.currents), amps @ modes.currents.T


def _rises(line: Slice, circuit: Circuit, volts: Floats, amps: Floats) -> Iterator[float]:
    """All the metal's loss is put in the strip, and half the dielectric's, after Bahl and Gupta (1979)."""
    substrate = circuit.medium.substrate
    for k, (left, right) in enumerate(line.edges):
        alone = _line(round(right - left, 9), circuit)
        heat = (
            amps[..., k] ** 2 * alone.conductor_loss * alone.z0
            + volts[..., k] ** 2 * alone.dielectric_loss / alone.z0 / 2
        )
        yield float(heat.max()) / thermal_conductance(right - left, substrate)


@lru_cache(maxsize=32)
def _line(width: float, circuit: Circuit) -> Line:
    return microstrip(width, circuit.medium.substrate, circuit.medium.frequencies)


def thermal_conductance(width: float, substrate: Substrate) -> float:
    """Watts a metre and kelvin, from a strip to the ground when none leaves by the top.

    That is half of a stripline, and so Cohn's (1954) conformal result holds for any width.
    """
    m = 1 / math.cosh(min(math.pi * width / (4 * substrate.depth), 300)) ** 2
    return 2 * (substrate.thermal_conductivity or math.nan) * float(ellipkm1(m) / ellipk(m))
