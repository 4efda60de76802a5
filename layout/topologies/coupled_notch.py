"""A narrow band-stop: quarter-wave resonators, shorted at one end, beside a through line.

           o──────          o──────
    P1 ═══━━━━━━━━━━━━━━━━━━━━━━━━━═══ P2
                   o──────

Each lies `gap` from the line and `spacing` beyond the last. A wider notch has them on both `sides`.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from stripwright.layout.board.model import Via
from stripwright.layout.lines.single import open_end_extension
from stripwright.layout.parts.model import Part, Strip
from stripwright.layout.topologies import resonators
from stripwright.layout.topologies.contract import Dimensions, Frame, Knob, Topology
from stripwright.layout.topologies.feeds import feed, feed_knobs
from stripwright.layout.topologies.options import Options
from stripwright.synth.networks.network import IdealNetwork
from stripwright.synth.networks.notch import narrow_bandstop, usual_notch

_WIDEST = 0.4  # of the centre, between the edges


def choices(frame: Frame) -> Iterator[Options]:
    asked, highest = frame.options, frame.impedance(frame.fab.via_pad)
    impedances = [
        asked.resonator_impedance or min(highest, ratio * frame.spec.impedance) for ratio in (1.1, 1.5)
    ]
    for sides in [asked.sides] if asked.sides else (1, 2):
        yield from (replace(asked, sides=sides, resonator_impedance=own) for own in dict.fromkeys(impedances))


def knobs(frame: Frame, network: IdealNetwork) -> dict[str, Knob]:
    found = {"width": resonators.width_knob(frame, frame.fab.via_pad), **feed_knobs(frame)}
    width, line, depth = found["width"].start, found["feed_width"].start, frame.substrate.depth
    beta, via = frame.beta(width), resonators.via_angle(frame, width, frame.spec.centre)
    length = resonators.length_knob((math.pi / 2 - via) / beta - open_end_extension(width, frame.substrate))
    for k, stub in enumerate(network.sections[::2], 1):
        # A quarter wave with the coupling factor c has the reactance slope of a stub of Z0 (1 - c²) / c².
        coupling = (1 + (frame.options.sides or 1) * (stub.z0 or 0.0) / frame.spec.impedance) ** -0.5
        found |= {
            f"length{k}": length,
            f"gap{k}": resonators.gap_knob(frame, (width + line) / 2, coupling),
            f"line_width{k}": Knob("width", line * (1 - coupling**2), frame.fab.min_width, 1.6 * line),
        }
    least = max(depth, 2 * frame.fab.min_gap)
    spacing = Knob("offset", 1.5 * least, least, least + 1.5 / beta)
    return found | {f"spacing{k}": spacing for k in range(1, frame.order)}


def place(frame: Frame, d: Dimensions) -> Iterator[Part]:
    start, pad = 0j, frame.fab.via_pad
    lead = frame.substrate.depth  # keeps the wider feeds away from the resonators' ends
    yield from feed(start - lead, -1, d)
    for k in range(1, frame.order + 1):
        end, line = start + pad / 2 + d[f"length{k}"], d[f"line_width{k}"]
        yield Strip(start - lead * (k == 1), end + lead * (k == frame.order), line)
        for up in (1j, -1j) if frame.options.sides == 2 else (1j if k % 2 else -1j,):
            aside = up * (line / 2 + d[f"gap{k}"] + d["width"] / 2)
            yield from (
                Strip(start + aside, end + aside, d["width"]),
                Via(start + aside + pad / 2, frame.fab.via_drill),
            )
        if k < frame.order:
            start = end + d[f"spacing{k}"]
            yield Strip(end, start, min(line, d[f"line_width{k + 1}"]))
    yield from feed(end + lead, 1, d)


TOPOLOGY = Topology(
    name="coupled-notch",
    also_called="notch, coupled resonator notch, coupled-line notch, trap",
    realises={"bandstop": ("chebyshev", "butterworth")},
    suits="a notch whose edges are 1 to 20 % apart",
    options=("resonator_impedance", "sides"),
    network=lambda spec, order, options: narrow_bandstop(spec, order),
    choices=choices,
    knobs=knobs,
    place=place,
    shaping=usual_notch,
    needless=lambda frame: "the stop band is too wide for it" * (frame.spec.fractional_bandwidth > _WIDEST),
)
