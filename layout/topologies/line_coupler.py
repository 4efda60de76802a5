"""A directional coupler of one, three or five sections of coupled lines.

     P1           P2
     ║            ║
     └─══════════─┘
     ┌─══════════─┐
     ║            ║
     P3           P4

In microstrip the odd mode is the faster, which spoils the directivity. A narrow `neck` at each end of a line
is a series inductance. That delays the odd mode more, since its impedance is the lower (Müller and Jacob,
2010). `gap` is that of the middle section. Towards the ends, each line steps outward by a `jog`.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from stripwright.layout.lines.coupled import width_and_gap_for
from stripwright.layout.parts.model import Part, Strip
from stripwright.layout.parts.paths import path
from stripwright.layout.topologies.components import HAIR, component, flush, length_knobs, line, width_knob
from stripwright.layout.topologies.contract import Dimensions, Frame, Knob, twin
from stripwright.layout.topologies.feeds import feed, feed_knobs
from stripwright.synth.components.couplers import coupled_lines
from stripwright.synth.networks.network import IdealNetwork

_NECK, _REACTANCE = 2.0, 0.25  # its impedance and its reactance, over the system's


def knobs(frame: Frame, network: IdealNetwork) -> dict[str, Knob]:
    fab, z0, found, middle = frame.fab, frame.spec.impedance, feed_knobs(frame), frame.order // 2
    neck, lower, pitches = width_knob(frame, _NECK * z0, bends=True), math.sqrt(1 - _REACTANCE**2), []
    for k, own in enumerate(network.sections[: middle + 1], 1):
        width, gap = width_and_gap_for(
            lower * (own.zeven or 0), lower * (own.zodd or 0), frame.substrate, own.at_hz
        )
        found[f"width{k}"] = Knob("width", width, max(fab.min_width, width / 2), 1.6 * width)
        shorter = replace(own, degrees=math.degrees(math.asin(lower)) - 5)
        found |= length_knobs(frame, f"length{k}", shorter, width, 0.0, frame.feed_width, None)
        if frame.options.line_turns:
            found |= length_knobs(
                frame, f"length{k}", shorter, 2 * width + gap, 0.0, frame.feed_width, frame.options.line_turns
            )
        pitches.append(width + gap)
    length = _REACTANCE * z0 / frame.impedance(neck.start) / frame.beta(neck.start) - width / 2 - neck.start
    neck = replace(
        neck, start=min(neck.start, 0.9 * width), low=min(neck.low, 0.9 * width), high=max(width, neck.low)
    )
    least = 1.1 * neck.start * 1.5 + HAIR
    for k, (outer, inner) in enumerate(pairwise(pitches), 1):
        found[f"jog{k}"] = Knob("offset", max((outer - inner) / 2, 1.05 * least), least)
    neck = replace(neck, high=min(neck.high, 1.5 * neck.start)) if middle else neck
    return found | {
        "gap": Knob("gap", gap, fab.min_gap),
        "neck_width": neck,
        "neck": Knob("offset", max(length, 1.2 * fab.min_gap), fab.min_gap, 1 / frame.beta(neck.start)),
    }


def _beside(centre: list[Strip], by: float, width: float) -> list[Strip]:
    """So far to the left of a line with square corners."""
    ways = [0j, *(own.direction for own in centre), 0j]
    points = [centre[0].start, *(own.end for own in centre)]
    return path([at + 1j * by * (a + b) for at, (a, b) in zip(points, pairwise(ways), strict=True)], width)


def place(frame: Frame, d: Dimensions) -> Iterator[Part]:
    n, neck, parts = frame.order, d["neck_width"], list[Part]()
    middle, run = (d["gap"] + d[f"width{n // 2 + 1}"]) / 2, neck / 2 + 1.05 * frame.fab.min_gap
    halves = [middle + sum(d[f"jog{j + 1}"] for j in range(min(k, n - 1 - k), n // 2)) for k in range(n)]
    for side in (1, -1):
        x, rise = 0.0, 1j * side * (d["width1"] / 2 + d["neck"])
        start = 1j * side * halves[0]
        parts += [
            *feed(start - run + rise, 1j * side, d),
            *path([start - run + rise, start - run, start], neck),
        ]
        for k, half in enumerate(halves):
            width, ends = d[twin("width", k, n)], (d["feed_width"] / 2,) * 2
            centre = line(
                complex(x), 1, 1j, twin("length", k, n), 2 * half + width, frame.options.line_turns, d, ends
            )
            parts += _beside(centre, side * half, width)
            x, end = centre[-1].end.real + 2 * run, centre[-1].end + 1j * side * half
            if k < n - 1:
                onward = complex(x, side * halves[k + 1])
                parts += path([end, end + run, onward - run, onward], neck)
        parts += [*path([end, end + run, end + run + rise], neck), *feed(end + run + rise, 1j * side, d)]
    yield from flush(parts, d)


TOPOLOGY = component(
    lambda spec, order, options: coupled_lines(spec, order),
    range(1, 6, 2),
    name="line-coupler",
    also_called="directional coupler, coupled-line coupler",
    realises={"coupler": ("chebyshev",)},
    suits="a coupler of about 10 to 30 dB",
    options=("line_turns",),
    order_step=2,
    knobs=knobs,
    place=place,
)
