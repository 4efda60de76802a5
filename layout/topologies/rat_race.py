"""A 180° hybrid: a ring of one and a half wavelengths, drawn as a rectangle.

               P2
          ┌────╨────┐
    P1 ═══┤         │
    P3 ═══┤         │
          └────╥────┘
               P4

Arc 1 lies between ports 1 and 3. Arc 2 leads from each of those round a `corner` to the next, and arc 3 is
the long one. Their `length2` and `length3` are what lies along the top.
"""

from collections.abc import Iterator
from dataclasses import replace

from stripwright.layout.parts.model import Part, Strip
from stripwright.layout.topologies.components import component, flush, length_knobs, line, width_knob
from stripwright.layout.topologies.contract import Dimensions, Frame, Knob
from stripwright.layout.topologies.feeds import feed, feed_knobs
from stripwright.synth.components.couplers import rat_race
from stripwright.synth.networks.network import IdealNetwork


def knobs(frame: Frame, network: IdealNetwork) -> dict[str, Knob]:
    arc, turns = network.sections[0], frame.options.line_turns
    width = width_knob(frame, arc.z0 or 0.0, True, 1.5)
    least = (frame.feed_width + width.high) / 2 + frame.fab.min_gap
    found = feed_knobs(frame) | {f"width{k}": replace(width) for k in (1, 2, 3)}
    found |= length_knobs(
        frame, "length1", arc, width.start, 0.0, frame.feed_width + 2 * frame.fab.min_gap, None
    )
    corner = least if turns else max(least, 0.3 * found["length1"].start)
    for name in ("length2", "length3"):
        found |= length_knobs(frame, name, arc, width.start, width.start / 2 - corner, least, turns)
    return found | {"corner": Knob("offset", corner, tuned=False)}


def place(frame: Frame, d: Dimensions) -> Iterator[Part]:
    half, turns, clear = d["length1"] / 2, frame.options.line_turns, d["feed_width"] / 2
    parts: list[Part] = [Strip(-1j * half, 1j * half, d["width1"])]
    taps, far = {}, {}
    for side in (1j, -1j):
        corner = side * (half + d["corner"])
        near = line(corner, 1, -side, "length2", d["width2"], turns, d, (0.0, clear))
        beyond = line(near[-1].end, 1, -side, "length3", d["width3"], turns, d, (clear, 0.0))
        parts += [Strip(side * half, corner, d["width2"]), *near, *beyond]
        taps[side], far[side] = near[-1].end, beyond[-1].end
    parts.append(Strip(far[1j], far[-1j], d["width3"]))
    for at, facing in ((1j * half, -1), (taps[1j], 1j), (-1j * half, -1), (taps[-1j], -1j)):
        parts += feed(at, facing, d, d["width1"] / 2)
    yield from flush(parts, d)


TOPOLOGY = component(
    lambda spec, order, options: rat_race(spec),
    range(1, 2),
    name="rat-race",
    also_called="ratrace, ring, ring hybrid, hybrid ring",
    realises={"hybrid": ("chebyshev",)},
    phase=180,
    suits="a hybrid of 180 deg, up to about 25 % wide",
    options=("line_turns",),
    knobs=knobs,
    place=place,
)
