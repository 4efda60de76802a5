"""Short resonators side by side, shorted at one end and loaded by a chip capacitor at the other.

          o o o
          ╪ ╪ ╪
    P1 ═══┥ │ ┝═══ P2
          o o o

A length runs from the via's centre to the capacitor, and the tap is measured from the via.
A coupled feed is a further shorted line at each side.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from stripwright.base.errors import UnrealisableError
from stripwright.base.printing import si
from stripwright.layout.board.chips import Package
from stripwright.layout.board.model import Via
from stripwright.layout.lines.junctions import chip_strays, open_end
from stripwright.layout.parts.model import Part, Strip
from stripwright.layout.topologies import cautions, resonators
from stripwright.layout.topologies.contract import Dimensions, Frame, Knob, Topology, named, twin
from stripwright.layout.topologies.feeds import feed_knobs, necked_feed, tap_knobs, tapped_feed
from stripwright.layout.topologies.loading import capacitors, package_of
from stripwright.layout.topologies.options import Options
from stripwright.synth.networks.inverter import coupled_resonators
from stripwright.synth.networks.network import IdealNetwork

_ANGLES = (45.0, 35.0, 55.0)  # a shorter line couples more strongly; a longer one leaves more room to tap


def _package(frame: Frame) -> Package:
    return package_of(frame, smallest_from=6e9)


def _narrowest(frame: Frame) -> float:
    return max(frame.fab.via_pad, 1.2 * _package(frame).width)


def choices(frame: Frame) -> Iterator[Options]:
    for angle in [frame.options.resonator_angle] if frame.options.resonator_angle else _ANGLES:
        for options in resonators.resonator_choices(frame, TOPOLOGY.feeds, _narrowest(frame)):
            yield replace(options, resonator_angle=angle)


def knobs(frame: Frame, network: IdealNetwork) -> dict[str, Knob]:
    found = {"width": resonators.width_knob(frame, _narrowest(frame)), **feed_knobs(frame)}
    width, package, omega = found["width"].start, _package(frame), 2 * math.pi * frame.spec.centre
    family = capacitors(frame, package)
    stock = family.values
    z, beta, via = (
        frame.impedance(width),
        frame.beta(width),
        resonators.via_angle(frame, width, frame.spec.centre),
    )
    # The part's body, its ground pad and that pad's via are all in series with it.
    body = frame.impedance(package.width) * frame.beta(package.width) * package.span
    stray = omega * package.henry + body + z * math.tan(via + beta * (package.land + frame.fab.via_pad / 2))
    across, shielded = chip_strays(width, package.width, package.span, frame.substrate)
    wanted = 1 / (omega * (z * math.tan(math.radians(network.sections[0].degrees)) + stray)) - across
    if wanted < 0.1 * stock[0]:
        raise UnrealisableError(
            "lines so long resonate with no capacitor; lower resonator_angle, or the frequency"
        )
    if not 0.5 * stock[0] < wanted < 1.3 * stock[-1]:
        raise UnrealisableError(
            f"the resonators need capacitors of {si(wanted, 'F', 2)}, and chip parts run from "
            f"{si(stock[0], 'F')} to {si(stock[-1], 'F')}"
        )
    farad = frame.fixed.get("c1") or family.nearest(wanted)
    if omega * (farad + across) * stray >= 1:
        raise UnrealisableError(
            f"a capacitor of {si(farad, 'F')} resonates with its own pads and via below the band"
        )
    reactance = 1 / (omega * (farad + across)) - stray
    end = open_end(width, frame.substrate) - shielded
    angle = math.atan(reactance / (1 + reactance * omega * end) / z)
    length = resonators.length_knob((angle - via) / beta)
    found |= named(
        "length", [replace(length, low=max(length.low, package.land + frame.fab.via_pad))] * frame.order
    )
    found |= named("c", [Knob("capacitor", farad, stock[0], stock[-1], stock=stock)] * frame.order)

    # Stored energies, for a current of one at the short. Only those in the lines couple.
    double = math.sin(2 * angle) / 2
    total = angle + double + 2 * stray / z * math.cos(angle) ** 2
    weights = (angle + double - via) / total, -(angle - double) / total
    found |= named("gap", [resonators.gap_knob(frame, width, k, *weights) for k in network.couplings])
    ratio = resonators.external_ratio(frame, width, network.external_q[0], total / 2)
    if frame.options.feed == "coupled":
        leakage = math.hypot(1, z * math.tan(angle) / frame.spec.impedance)
        coupling = ratio * leakage / math.sin(angle)
        return found | {"feed_gap": resonators.gap_knob(frame, width, coupling, 1 - via / angle, 0.0)}
    tap = (resonators.tap_angle(ratio) - via) / beta
    return found | tap_knobs(frame, found["feed_width"].start, tap, 0.95 * length.start - package.land)


def place(frame: Frame, d: Dimensions) -> Iterator[Part]:
    n, width, chip, x = frame.order, d["width"], _package(frame), 0.0
    drill, tail, part = frame.fab.via_drill, 1j * frame.fab.via_pad / 2, capacitors(frame, chip).part
    for k in range(n):
        short, pad = complex(x, -d[twin("length", k, n)]), complex(x, chip.span)
        ground = pad + 1j * chip.land + tail
        yield from (Strip(short - tail, complex(x), width), Via(short, drill))
        yield from (Strip(pad, ground + tail, width), Via(ground, drill))
        yield replace(part(d[twin("c", k, n)]), at=complex(x, chip.span / 2), axis="y")
        for side in [-1] * (k == 0) + [1] * (k == n - 1):
            if "tap" in d:
                yield from tapped_feed(short + 1j * d["tap"], side, frame, d)
            else:
                foot = short + side * (width + d["feed_gap"])
                corner = complex(foot.real, width / 2)
                yield from (Strip(foot - tail, corner, width), Via(foot, drill))
                yield from necked_feed(corner, side, width, frame, d)
        if k < n - 1:
            x += width + d[twin("gap", k, n - 1)]


TOPOLOGY: Topology = Topology(
    name="comb",
    also_called="combline, comb lines",
    realises={"bandpass": ("butterworth", "chebyshev")},
    suits="3 to 15 % wide, below 6 GHz, the smallest",
    options=("resonator_impedance", "resonator_angle", "capacitor_package"),
    feeds=("tapped", "coupled"),
    network=lambda spec, order, options: coupled_resonators(
        spec, order, options.resonator_angle or _ANGLES[0], options.resonator_impedance
    ),
    choices=choices,
    knobs=knobs,
    place=place,
    cautions=partial(cautions.short_resonators, 6),
)
