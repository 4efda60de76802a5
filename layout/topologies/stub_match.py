"""A match of open stubs, each followed by a line towards the load. The order is their number.

          │
    P1 ═══╧══════╤════ P2
                 │

A stub's length runs from the line's centre.
"""

import math
from collections.abc import Iterator

from stripwright.layout.lines.single import open_end_extension
from stripwright.layout.parts.model import Part
from stripwright.layout.topologies.components import component, length_knobs, line, width_knob
from stripwright.layout.topologies.contract import Dimensions, Frame, Knob
from stripwright.layout.topologies.feeds import feed
from stripwright.layout.topologies.transformer import load_feed, to_load
from stripwright.synth.components.matches import stubs
from stripwright.synth.networks.network import IdealNetwork

_WIDER = 1.5  # by which tuning may widen a line


def knobs(frame: Frame, network: IdealNetwork) -> dict[str, Knob]:
    (found, lead), width, options = load_feed(frame), frame.feed_width, frame.options
    least = _WIDER * width / 2 + frame.fab.min_gap
    degrees = math.degrees(1.2 * least * frame.beta(width, frame.spec.arithmetic_centre))
    sections = stubs(frame.spec, frame.order, lead, round(degrees, 1)).sections
    end = width / 3 - open_end_extension(width, frame.substrate)
    for k, (stub, own) in enumerate(zip(sections[::2], sections[1::2], strict=True), 1):
        for name in (f"stub_width{k}", f"width{k}"):
            found[name] = width_knob(frame, 1.02 * frame.spec.impedance, True, _WIDER)
        found |= length_knobs(frame, f"stub_length{k}", stub, width, end, least, options.stub_turns)
        found |= length_knobs(frame, f"length{k}", own, width, 0.0, least, options.line_turns)
    return found


def place(frame: Frame, d: Dimensions) -> Iterator[Part]:
    at, options, clear = 0j, frame.options, (_WIDER * d["feed_width"] / 2, 0.0)
    first = line(at, 1j, -1, "stub_length1", d["stub_width1"], options.stub_turns, d, clear)
    yield from feed(at, -1, d, d["stub_width1"] / 2 - min(own.end.real for own in first))
    for k in range(1, frame.order + 1):
        side = 1j if k % 2 else -1j
        yield from (own := line(at, 1, side, f"length{k}", d[f"width{k}"], options.line_turns, d, clear))
        yield from line(at, side, -1, f"stub_length{k}", d[f"stub_width{k}"], options.stub_turns, d, clear)
        at = own[-1].end
    yield from to_load(at, d)


TOPOLOGY = component(
    lambda spec, order, options: stubs(spec, order),
    range(1, 4),
    name="stub-match",
    also_called="single stub, double stub, stub tuner",
    realises={"match": ("chebyshev",)},
    suits="a match to a complex load",
    options=("line_turns", "stub_turns"),
    knobs=knobs,
    place=place,
)
