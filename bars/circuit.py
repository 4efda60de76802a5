"""The response of a bar filter: coupled TEM lines, cut wherever a bar ends or is tapped."""

import math
from collections.abc import Callable
from functools import cache, lru_cache
from itertools import pairwise

import numpy as np

from stripwright.bars.box import CONDUCTIVITY, BarBox
from stripwright.bars.open_end import OpenEnd
from stripwright.bars.resonance import pin_impedance
from stripwright.bars.stripline import Section, capacitance, impedance, resistance_per_square
from stripwright.base.arrays import Complexes, Floats
from stripwright.base.constants import C0, ETA0, MU0
from stripwright.layout.lines.multiconductor import Modes
from stripwright.sim.circuit.nodal import Netlist

_PERFECT = 1e-9  # ohms a square, so that a short keeps a finite admittance
_DECIMALS = 11  # of a metre: bar ends closer than this lie on one cut


class BarCircuit:
    """The model of `near`, and of boxes like it: each tip keeps the surroundings that it has there."""

    def __init__(self, near: BarBox, port_impedance: float) -> None:
        self.port_impedance = port_impedance
        count = len(near.bars)
        half = [cache(OpenEnd(near.section(), k).capacitance) for k in range((count + 1) // 2)]
        self._tips: list[Callable[[float], float]] = [half[min(k, count - 1 - k)] for k in range(count)]

    def tip_capacitance(self, number: int, clearance: float) -> float:
        return self._tips[number](clearance)

    def response(self, box: BarBox, frequencies: Floats, *, lossless: bool = False) -> Complexes:
        """S-parameters at the inner faces of the walls, shaped (frequency, 2, 2)."""
        netlist, omega = Netlist(), 2 * np.pi * frequencies
        surface = np.full_like(omega, _PERFECT) if lossless else surface_resistance(frequencies)
        nodes: dict[tuple[int, float], int] = {}

        def place(number: int, from_root: float) -> float:
            return round(box.y(box.bars[number], from_root), _DECIMALS)

        def node(number: int, y: float) -> int:
            if (number, y) not in nodes:
                nodes[number, y] = netlist.node()
            return nodes[number, y]

        tips = [self._tip(box, k) for k in range(len(box.bars))]
        spans = [(place(k, 0), place(k, length)) for k, (length, _) in enumerate(tips)]
        fed = [(k, place(k, box.tap or tips[k][0])) for k in (0, len(box.bars) - 1)]
        for low, high in pairwise(sorted({y for span in spans for y in span} | {y for _, y in fed})):
            if present := [k for k, span in enumerate(spans) if min(span) <= low and high <= max(span)]:
                lines = _modes(box.section(present), omega, None if lossless else surface)
                netlist.add([node(k, y) for y in (low, high) for k in present], lines.section(high - low))
        # Current spreads over the wall at a bar's root as the field does, which makes Z0/η0 squares.
        squares = impedance(box.section([len(box.bars) // 2])) / ETA0
        for k, (root, tip) in enumerate(spans):
            netlist.shunt(node(k, root), (1 / (surface * squares)).astype(complex))
            netlist.shunt(node(k, tip), 1j * omega * tips[k][1])
        ports = [netlist.node(), netlist.node()]
        z_pin, (wall, bar) = pin_impedance(box), box.pins()[0]
        pin_length = abs(bar - wall)
        if box.tap is None:
            # This pin runs on from the tip, whose lengthening already holds part of its inductance.
            pin_length -= (tips[0][0] - box.bars[0].length) * impedance(box.section([0])) / z_pin
        pin = Modes(np.ones((1, 1)), 1j * omega[:, None] / C0, np.full((1, 1), 1 / z_pin + 0j))
        for port, at in zip(ports, fed, strict=True):
            netlist.add([port, node(*at)], pin.section(pin_length))
        return netlist.scattering(ports, self.port_impedance)

    def _tip(self, box: BarBox, number: int) -> tuple[float, float]:
        """A bar's electrical length, and the capacitance that is left at its end.

        The tip's charge, and its displacement current to the wall, couple to the neighbouring bars as more
        bar would. So the tip is a lengthening as far as there is room, which adds about 4 % to a coupling.
        """
        length = box.bars[number].length
        farad, per_metre = (
            self.tip_capacitance(number, box.width - length),
            capacitance(box.section())[number, number],
        )
        extension = ((farad / per_metre) ** -4 + (box.width - length) ** -4) ** -0.25  # a smooth minimum
        return length + extension, farad - extension * per_metre


def surface_resistance(frequencies: Floats) -> Floats:
    return np.sqrt(np.pi * frequencies * MU0 / CONDUCTIVITY)


def unloaded_q(box: BarBox, frequency: float) -> float:
    """Of the middle resonator, with smooth metal and perfect joints."""
    number = len(box.bars) // 2
    section, beta = box.section([number]), 2 * math.pi * frequency / C0
    z0, length = impedance(section), box.bars[number].length
    carrying = length / 2 + math.sin(2 * beta * length) / (4 * beta)  # the integral of current squared
    squares = resistance_per_square(section)[0, 0] * carrying + z0 / ETA0
    return float(beta * z0 * carrying / (surface_resistance(np.array(frequency)) * squares))


def _modes(section: Section, omega: Floats, surface: Floats | None) -> Modes:
    phase = 1j * omega[:, None] / C0
    if surface is None:
        currents: Floats = np.linalg.cholesky(capacitance(section)).astype(float)
        series: Complexes = np.ones((1, len(currents)), complex)
    else:
        currents, resistance = _lossy_modes(section)
        series = np.sqrt(1 + surface[:, None] * resistance * C0 / phase)
    return Modes(currents, phase * series, np.divide(C0, series))


@lru_cache(maxsize=256)
def _lossy_modes(section: Section) -> tuple[Floats, Floats]:
    """In air all modes have one speed, and only their loss tells them apart."""
    root = np.linalg.cholesky(capacitance(section))
    resistance, vectors = np.linalg.eigh(root.T @ resistance_per_square(section) @ root)
    return root @ vectors, resistance
