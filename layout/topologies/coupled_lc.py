"""A narrow band-pass of LC tanks to ground, with a capacitor between each two. `lc_board.py` lays it out.

P1 ═══─ C ──┬── C ──┬── C ─═══ P2
           L C     L C
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from stripwright.base.errors import UnrealisableError
from stripwright.base.printing import si
from stripwright.layout.topologies.contract import Frame, Topology
from stripwright.layout.topologies.lc_board import lc_knobs, lc_place
from stripwright.layout.topologies.lc_choices import lc_choices, stray_henry
from stripwright.layout.topologies.lumped import needs_no_parts
from stripwright.layout.topologies.options import Options
from stripwright.synth.lc_networks import coupled_tanks, usual_tank
from stripwright.synth.networks.network import IdealNetwork
from stripwright.synth.specification import Specification

_WIDEST = 0.25
_LEAST_COIL = 1.5  # times the strays in series with it


def network(spec: Specification, order: int, options: Options) -> IdealNetwork:
    return coupled_tanks(spec, order, options.resonator_impedance or usual_tank(spec))


def choices(frame: Frame) -> Iterator[Options]:
    reactance = frame.options.resonator_impedance or float(f"{usual_tank(frame.spec):.3g}")
    henry, stray = reactance / (2 * math.pi * frame.spec.centre), stray_henry("shunt", frame)
    if henry < _LEAST_COIL * stray:
        raise UnrealisableError(
            f"its tanks need coils of {si(henry, 'H', 2)}, and their lands and vias alone have "
            f"{si(stray, 'H', 2)}. Take a thinner substrate, or a printed topology such as comb."
        )
    options = replace(frame.options, resonator_impedance=reactance)
    return lc_choices(frame, options, network(frame.spec, frame.order, options).ladders)


TOPOLOGY = Topology(
    name="coupled-lc",
    also_called="coupled tanks, top-coupled, top C coupled, coupled resonator LC",
    realises={"bandpass": ("chebyshev", "butterworth", "bessel")},
    suits="LC tanks, 2 to 20 % wide, from 1 MHz to about 1 GHz",
    options=("resonator_impedance", "capacitor_package", "coils", "paired"),
    network=network,
    choices=choices,
    knobs=lc_knobs,
    place=lambda frame, d: lc_place(frame, network(frame.spec, frame.order, frame.options), d),
    needless=lambda frame: (
        needs_no_parts(frame)
        or "so wide a band suits the plain ladder, which is `lumped`"
        * (frame.spec.fractional_bandwidth > _WIDEST)
    ),
    is_lumped=True,
)
