"""A match of stepped lines: quarter waves for a resistance, and any lengths for another load.

    P1 ═══━━━━━━▬▬▬▬▬▬═ P2

The load lies at port 2, after a short `load_feed`.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from stripwright.layout.board.model import Port
from stripwright.layout.lines.junctions import transverse_resonance
from stripwright.layout.parts.model import Part, Strip
from stripwright.layout.topologies.components import component, length_knobs, line, width_knob
from stripwright.layout.topologies.contract import Dimensions, Frame, Knob
from stripwright.layout.topologies.feeds import feed, feed_knobs
from stripwright.synth.components.matches import transformer
from stripwright.synth.networks.network import IdealNetwork

_WIDEST = 7  # times the feed


def load_feed(frame: Frame) -> tuple[dict[str, Knob], float]:
    """The feeds' dimensions, and the degrees of that to the load. It is as short as a pad allows."""
    length = max(frame.substrate.depth, frame.feed_width / 2 + 3 * frame.fab.min_gap)
    degrees = math.degrees(length * frame.beta(frame.feed_width, frame.spec.arithmetic_centre))
    return feed_knobs(frame) | {"load_feed": Knob("offset", length, tuned=False)}, round(degrees, 2)


def to_load(at: complex, d: Dimensions) -> list[Part]:
    return [Strip(at, end := at + d["load_feed"], d["feed_width"]), Port(end, d["feed_width"], 1)]


def knobs(frame: Frame, network: IdealNetwork) -> dict[str, Knob]:
    (found, lead), turns, widest = load_feed(frame), frame.options.line_turns, _WIDEST * frame.feed_width
    while (
        widest > 1.5 * frame.feed_width
        and transverse_resonance(widest, frame.substrate) < 1.6 * frame.spec.passband[1]
    ):
        widest /= 1.2
    ohms = round(frame.impedance(widest), 1), round(frame.impedance(1.5 * frame.fab.min_width), 1)
    for k, section in enumerate(transformer(frame.spec, frame.order, lead, ohms).sections, 1):
        width = width_knob(frame, section.z0 or 0.0, bool(turns))
        found[f"width{k}"] = replace(width, high=min(width.high, 1.3 * widest))
        found |= length_knobs(frame, f"length{k}", section, width.start, 0.0, 2 * frame.fab.min_gap, turns)
    return found


def place(frame: Frame, d: Dimensions) -> Iterator[Part]:
    at = 0j
    yield from feed(at, -1, d)
    for k in range(1, frame.order + 1):
        yield from (own := line(at, 1, 1j, f"length{k}", d[f"width{k}"], frame.options.line_turns, d))
        at = own[-1].end
    yield from to_load(at, d)


TOPOLOGY = component(
    lambda spec, order, options: transformer(spec, order),
    range(1, 8),
    name="transformer",
    also_called="quarter-wave, quarter-wave transformer, stepped transformer",
    realises={"match": ("chebyshev", "butterworth")},
    suits="a wide match to a load that is nearly a resistance",
    options=("line_turns",),
    knobs=knobs,
    place=place,
)
