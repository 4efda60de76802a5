"""A narrow band-pass of LC tanks to ground, with a capacitor between each two. `lc_board.py` lays it out.

P1 ═══─ C ──┬── C ──┬── C ─═══ P2
           L C     L C
"""

from collections.abc import Iterator
from dataclasses import replace

from stripwright.layout.topologies.contract import Frame, Topology
from stripwright.layout.topologies.lc_board import lc_knobs, lc_place
from stripwright.layout.topologies.lc_choices import lc_choices
from stripwright.layout.topologies.lumped import needs_no_parts
from stripwright.layout.topologies.options import Options
from stripwright.synth.lc_networks import coupled_tanks, usual_tank
from stripwright.synth.networks.network import IdealNetwork
from stripwright.synth.specification import Specification

_WIDEST = 0.25


def network(spec: Specification, order: int, options: Options) -> IdealNetwork:
    return coupled_tanks(spec, order, options.resonator_impedance or usual_tank(spec))


def choices(frame: Frame) -> Iterator[Options]:
    reactance = frame.options.resonator_impedance or float(f"{usual_tank(frame.spec):.3g}")
    options = replace(frame.options, resonator_impedance=reactance)
    return lc_choices(frame, options, network(frame.spec, frame.order, options).ladders)


TOPOLOGY = Topology(
    name="coupled-lc",
    also_called="coupled tanks, top-coupled, top C coupled, coupled resonator LC",
    realises={"bandpass": ("chebyshev", "butterworth", "bessel")},
    suits="LC tanks, 2 to 20 % wide, from 1 MHz to 1 GHz",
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
