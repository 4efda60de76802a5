"""The length and tap at which one bar resonates in its own place in the box, with its neighbours grounded.

A wall, or a pin's inductance, moves an end bar by about 1 %, which is the whole band of a narrow filter.
"""

import math
from dataclasses import replace

from stripwright.bars.box import BarBox
from stripwright.bars.open_end import OpenEnd
from stripwright.bars.stripline import capacitance
from stripwright.base.constants import C0, ETA0

_PASSES = 3


def pin_impedance(box: BarBox) -> float:
    """A round wire between the plates; a tap's also runs beside the wall that its bar stands on."""
    reach = 4 * box.plate_spacing / (math.pi * box.pin_diameter)
    if box.tap:
        reach *= math.tanh(math.pi * box.tap / box.plate_spacing)
    return ETA0 / (2 * math.pi) * math.acosh(max(reach / 2, 1.001))


def resonant_length(box: BarBox, number: int, beta: float, angle: float = math.pi / 2) -> float:
    """At which a bar, with the capacitance of its tip, is `angle` radians long."""
    per_metre, tip = capacitance(box.section())[number, number], OpenEnd(box.section(), number)
    length = box.bars[number].length
    for _ in range(_PASSES):
        clearance = max(box.width - length, box.plate_spacing / 20)
        length = (angle - math.atan(beta * tip.capacitance(clearance) / per_metre)) / beta
    return length


def tapped_end(box: BarBox, beta: float, port_impedance: float, external_q: float) -> tuple[float, float]:
    """The tap that gives `external_q` through the pin, and the angle of a bar that then resonates."""
    z0 = 1 / (C0 * capacitance(box.section())[0, 0])
    pins, slope = 2 if len(box.bars) == 1 else 1, 1j * math.tan(beta * box.bars[0].left)
    for _ in range(_PASSES):
        z_pin = pin_impedance(box)
        seen = z0 / z_pin * (z_pin + port_impedance * slope) / (port_impedance + z_pin * slope)
        # From the tap to the tip, by the share of the tip's voltage that the port must see.
        beyond = math.acos(min(math.sqrt(math.pi / 4 / (seen.real * external_q)), 0.9))
        tap = math.atan2(1, math.tan(beyond) + pins * seen.imag) / beta
        box = replace(box, tap=tap)
    return tap, beta * tap + beyond
