"""What a run of copper is on a substrate, and the frequencies beyond which it is a microstrip no more."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from stripwright.base.constants import C0
from stripwright.layout.board.runs import Run
from stripwright.layout.lines.coupled import coupled_lines
from stripwright.layout.lines.junctions import transverse_resonance
from stripwright.layout.lines.single import microstrip
from stripwright.substrates.model import Substrate

_COUPLED = 5  # substrate heights; a neighbour farther off moves the impedance by under 1 %
_LOW_FREQUENCY = 1e9


@dataclass(frozen=True)
class LineFacts:
    """`z0` and `degrees` are those of the strip by itself, without its ends and junctions."""

    run: Run
    z0: float
    eeff: float
    degrees: float | None  # None with no frequency
    quarter_wave: float  # the frequency at which it is 90° long
    modes: tuple[float, float] | None  # even and odd impedances, beside a neighbour of its own width
    outside: tuple[str, ...]  # each formula's range that it misses


@dataclass(frozen=True)
class Onset:
    name: str
    frequency: float
    run: Run | None = None  # the line that sets it


def line_facts(run: Run, laminate: Substrate, frequency: float | None) -> LineFacts:
    """With no frequency, the line is taken at 1 GHz."""
    at = frequency or _LOW_FREQUENCY
    substrate = laminate.at(at)
    line, modes = microstrip(run.width, substrate, at), None
    outside = line.outside
    is_near = run.gap is not None and run.gap < _COUPLED * substrate.depth
    if is_near and run.gap and math.isclose(run.neighbour_width or 0, run.width, rel_tol=0.02):
        pair = coupled_lines(run.width, run.gap, substrate, at)
        modes, outside = (float(pair.even.z0), float(pair.odd.z0)), (*outside, *pair.outside)
    degrees = math.degrees(line.beta * run.length) if frequency else None
    found = float(line.z0), float(line.eeff), degrees, quarter_wave(run.length, run.width, laminate)
    return LineFacts(run, *found, modes, tuple(dict.fromkeys(outside)))


def quarter_wave(length: float, width: float, laminate: Substrate) -> float:
    frequency = _LOW_FREQUENCY
    for _ in range(3):
        eeff = microstrip(width, laminate.at(frequency), frequency).eeff
        frequency = min(1e12, C0 / (4 * length * math.sqrt(eeff)))
    return frequency


def physical_limits(runs: Sequence[Run], laminate: Substrate, frequency: float | None) -> tuple[Onset, ...]:
    """The lowest first.

    The slab's TE1 surface wave starts at c / (4 h sqrt(er - 1)). Its TM0 wave has no cut-off, and couples
    strongly once it is as slow as a narrow strip, whose permittivity is (er + 1) / 2. The slab's
    equation then reads tan(k h sqrt((er - 1) / 2)) = er.
    """
    substrate, limits = laminate.at(frequency or _LOW_FREQUENCY), []
    if runs:
        widest = max(runs, key=lambda run: round(run.width, 7))
        limits.append(Onset("transverse resonance", transverse_resonance(widest.width, substrate), widest))
    stack = substrate.stack
    if stack.is_buried:
        plates = (stack.depth + stack.headroom) * math.sqrt(stack.densest)
        limits.append(Onset("second parallel-plate wave", C0 / (2 * plates)))
    elif (er := stack.er_below) > 1:
        slab = C0 / (stack.depth * math.sqrt(er - 1))
        limits.append(Onset("TE1 surface wave", slab / 4))
        limits.append(Onset("TM0 surface wave", slab * math.atan(er) / (math.pi * math.sqrt(2))))
    return tuple(sorted(limits, key=lambda limit: limit.frequency))
