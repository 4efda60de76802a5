"""What the topologies of dividers, hybrids, couplers, matches and bias tees share."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from stripwright.layout.board.model import Port
from stripwright.layout.parts.assembly import copper_reach
from stripwright.layout.parts.joints import TOUCHING
from stripwright.layout.parts.model import Part, Strip
from stripwright.layout.parts.paths import meander
from stripwright.layout.topologies.contract import Dimensions, Frame, Knob, Topology
from stripwright.layout.topologies.folding import folded
from stripwright.layout.topologies.options import Options
from stripwright.synth.components.wired import least_order
from stripwright.synth.networks.network import IdealNetwork, Section
from stripwright.synth.specification import Specification

HAIR = 0.03e-3  # the least line between two junctions


def component(
    network: Callable[[Specification, int, Options], IdealNetwork], orders: Sequence[int], **rest: Any
) -> Topology:
    """It is tuned to its limits alone. Its order is the least of `orders` at which ideal lines serve."""
    return Topology(
        network=network,
        least_order=lambda spec, _: least_order(spec, lambda order: network(spec, order, Options()), orders),
        orders=orders,
        shaping=lambda spec, order: (),
        choices=rest.pop("choices", lambda frame: [frame.options]),
        **rest,
    )


def width_knob(frame: Frame, ohms: float, bends: bool = False, widest: float = 2.5) -> Knob:
    """A mitre's throat is the width over √2, and must be etched too."""
    least = frame.fab.min_width * (1.42 if bends else 1.0)
    width = max(frame.width(min(ohms, frame.impedance(least))), 1.02 * least)
    return Knob("width", width, least, widest * width)


def length_knobs(
    frame: Frame, name: str, section: Section, width: float, more: float, least: float, turns: int | None
) -> dict[str, Knob]:
    """The length of that line, with `more` for its junctions; and its slot, if it is folded."""
    length = max(math.radians(section.degrees) / frame.beta(width, section.at_hz) + more, 1.05 * least)
    own, slot = folded(frame, Knob("length", length, least, 2.5 * length + least), width, turns)
    return {name: own} | ({f"{name}_slot": slot} if slot else {})


def line(
    start: complex, along: complex, side: complex, name: str, width: float, turns: int | None, d: Dimensions,
    ends: tuple[float, float] = (0.0, 0.0),
) -> list[Strip]:  # fmt: skip
    """That of `length_knobs`. If it is folded, its `ends` are straight."""
    if not (slot := d.get(f"{name}_slot")):
        return [Strip(start, start + along * d[name], width)]
    return meander(start, along, side, ends, d[name] - sum(ends), width, slot, turns or 1)


def flush(parts: Iterable[Part], d: Dimensions) -> list[Part]:
    """With the feeds on each side ending in one line, clear of all other copper."""
    parts = list(parts)
    feeds = {
        port: next(own for own in parts if isinstance(own, Strip) and abs(own.end - port.at) < TOUCHING)
        for port in parts
        if isinstance(port, Port)
    }
    changed: dict[Part, Part] = {}
    body = copper_reach([own for own in parts if own not in feeds.values()])
    for port, feed in feeds.items():
        beside = ((own.at / own.facing).real for own in feeds if own.facing == port.facing)
        reach = max([body[port.facing] + d["feed_length"] / 2, *beside])
        end = port.at + port.facing * (reach - (port.at / port.facing).real)
        changed |= {port: replace(port, at=end), feed: replace(feed, end=end)}
    return [changed.get(own, own) for own in parts]
