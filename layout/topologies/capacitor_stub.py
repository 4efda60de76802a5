"""A high-pass of chip capacitors in series and shorted stubs. It is small, and blocks DC at both ports.

             o
             │
    P1 ═══╪══┷══╪══┯══╪═══ P2
                   │
                   o

`pad` is the line between two capacitors, and `stub_length` runs from its edge to the via's centre.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from stripwright.base.errors import UnrealisableError
from stripwright.base.printing import si
from stripwright.layout.parts.model import Part, Strip
from stripwright.layout.topologies import high_low, resonators
from stripwright.layout.topologies.contract import Dimensions, Frame, Knob, Topology
from stripwright.layout.topologies.feeds import feed, feed_knobs
from stripwright.layout.topologies.loading import capacitors, package_of
from stripwright.layout.topologies.stub_ladder import shorted_end
from stripwright.synth.networks.network import IdealNetwork
from stripwright.synth.networks.semi_lumped import capacitor_highpass, usual_skirt

_STUBS = 1.7  # times the system's impedance


def knobs(frame: Frame, network: IdealNetwork) -> dict[str, Knob]:
    chip, fab, found = package_of(frame), frame.fab, feed_knobs(frame)
    found["stub_width"] = high_low.held_width(frame, network.sections[1].z0 or 0.0)
    stub, stock = found["stub_width"].start, capacitors(frame, chip).values
    found["width"] = Knob(
        "width", max(1.2 * chip.width, min(frame.feed_width, 2.5 * chip.width)), tuned=False
    )
    found["pad"] = Knob("offset", 2 * (chip.land + fab.min_gap) + max(stub, fab.via_pad), tuned=False)
    for k, section in enumerate(network.sections[::2], 1):
        wanted = section.farad or 0.0
        if not stock[0] < wanted < stock[-1]:
            raise UnrealisableError(
                f"it needs a capacitor of {si(wanted, 'F', 2)}, "
                f"and chip parts run from {si(stock[0], 'F')} to {si(stock[-1], 'F')}"
            )
        found[f"c{k}"] = Knob(
            "capacitor", min(stock, key=lambda own: abs(own - wanted)), stock[0], stock[-1], stock=stock
        )
    least, via = fab.via_pad + fab.min_gap, resonators.via_angle(frame, stub, frame.spec.centre)
    for k, section in enumerate(network.sections[1::2], 1):
        length = max(least, (math.radians(section.degrees) - via) / frame.beta(stub))
        found[f"stub_length{k}"] = Knob("length", length, least, 3 * length)
    return found


def place(frame: Frame, d: Dimensions) -> Iterator[Part]:
    chip, width, x = package_of(frame), d["width"], 0j
    yield from (*feed(x - 2 * chip.land, -1, d), Strip(x - 2 * chip.land, x, width))
    for k in range(1, frame.order + 2):
        yield replace(capacitors(frame, chip).part(d[f"c{k}"]), at=x + chip.span / 2)
        start, x = x + chip.span, x + chip.span + (d["pad"] if k <= frame.order else 2 * chip.land)
        yield Strip(start, x, width)
        if k <= frame.order:
            root, up = (start + x) / 2, 1j if k % 2 else -1j
            yield from shorted_end(
                Strip(root, root + up * (width / 2 + d[f"stub_length{k}"]), d["stub_width"]), frame
            )
    yield from feed(x, 1, d)


TOPOLOGY = Topology(
    name="capacitor-stub",
    also_called="semi-lumped, quasi-lumped, lumped high-pass",
    realises={"highpass": ("chebyshev", "butterworth")},
    suits="a small high-pass that blocks DC, with chip capacitors",
    options=("z_high", "capacitor_package"),
    network=lambda spec, order, options: capacitor_highpass(
        spec, order, options.z_high or _STUBS * spec.impedance
    ),
    choices=lambda frame: [
        replace(
            frame.options,
            z_high=frame.options.z_high
            or min(
                _STUBS * frame.spec.impedance,
                max(1.01 * frame.spec.impedance, frame.impedance(4 / 3 * frame.fab.min_width)),
            ),
        )
    ],
    knobs=knobs,
    place=place,
    least_order=lambda spec, lumped: max(1, lumped // 2),
    shaping=usual_skirt,
    needless=lambda frame: "it needs chip capacitors, so it is tried only by name",
)
