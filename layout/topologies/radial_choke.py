"""A bias tee: a blocking capacitor, and quarter-wave chokes that radial stubs short. The order counts them.

             P3
             │
             ├◀
             │
P1 ═══ C ════╧════ P2
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from stripwright.layout.board.chips import Package
from stripwright.layout.parts.model import Fan, Part, Strip
from stripwright.layout.topologies.components import HAIR, component, flush, length_knobs, line, width_knob
from stripwright.layout.topologies.contract import Dimensions, Frame, Knob
from stripwright.layout.topologies.feeds import feed, feed_knobs
from stripwright.layout.topologies.loading import capacitors, package_of
from stripwright.synth.components.couplers import bias_tee
from stripwright.synth.networks.network import IdealNetwork

_CHOKE, _ANGLE = 2.2, math.radians(70)  # times the system's impedance; and of a stub
_RADIUS = 0.66  # of a quarter wave on a wide line, at which such a stub is a short


def _package(frame: Frame) -> Package:
    return package_of(frame, smallest_from=12e9)


def knobs(frame: Frame, network: IdealNetwork) -> dict[str, Knob]:
    choke, turns, chip = network.sections[1], frame.options.line_turns, _package(frame)
    width = width_knob(frame, choke.z0 or 0.0, bool(turns))
    found = feed_knobs(frame) | {
        "width": replace(width, start=max(width.start, 4 / 3 * frame.fab.min_width), tuned=False)
    }
    radius = _RADIUS * math.pi / 2 / frame.beta(4 * frame.feed_width, choke.at_hz)
    for k in range(1, frame.order + 1):
        more, least = frame.feed_width / 2 * (k == 1), frame.feed_width + frame.fab.min_gap
        found |= length_knobs(frame, f"length{k}", choke, width.start, more, least, turns)
        found[f"radius{k}"] = Knob("length", radius, radius / 2.5, 1.6 * radius)
    # At its own resonance it is a short, if a value so small is needed for that.
    stock, omega = capacitors(frame, chip).values, 2 * math.pi * choke.at_hz
    farad = min(stock, key=lambda own: abs(math.log(own * omega**2 * chip.henry)))
    return found | {"c1": Knob("capacitor", farad, stock[0], stock[-1] * 1.0001, stock=stock)}


def place(frame: Frame, d: Dimensions) -> Iterator[Part]:
    chip, width, depth, turns = _package(frame), d["width"], frame.substrate.depth, frame.options.line_turns
    land = max(d["feed_width"], 1.2 * chip.width)
    near = -complex(width / 2 + chip.land + 2 * depth)
    far = near - chip.span
    parts: list[Part] = [
        *feed(far - chip.land, -1, d),
        Strip(far - chip.land, far, land),
        Strip(near, near + chip.land, land),
    ]
    parts += [Strip(near + chip.land, 0j, d["feed_width"]), *feed(0j, 1, d, width / 2)]
    parts.append(replace(capacitors(frame, chip).part(d["c1"]), at=(near + far) / 2))
    at, spread = 0j, 0.0
    for k in range(1, frame.order + 1):
        # A folded choke leaves the stubs' side free, and must still keep them from the line and each other.
        radius, side = d[f"radius{k}"], 1 if turns or k % 2 else -1
        before, spread = spread or d["feed_width"] / 2, radius * math.sin(_ANGLE / 2) + width
        folds = 2 * (turns or 0) * (d.get(f"length{k}_slot", 0.0) + width)
        lead = max(d["feed_width"] / 2, before + spread + 2 * depth - folds)
        parts += (choke := line(at, 1j, -side, f"length{k}", width, turns, d, (lead, 0.0)))
        at = choke[-1].end
        neck = at + side * (width / 2 + max(HAIR, frame.fab.min_gap))
        parts += [Strip(at, neck, width), Fan(neck, side, width, radius, _ANGLE)]
    end = at + 1j * (spread + depth)
    yield from flush([*parts, Strip(at, end, width), *feed(end, 1j, d)], d)


TOPOLOGY = component(
    lambda spec, order, options: bias_tee(spec, order, options.z_high or _CHOKE * spec.impedance),
    range(1, 4),
    name="radial-choke",
    also_called="bias line, radial bias tee",
    realises={"bias-tee": ("chebyshev",)},
    suits="a bias tee of up to about an octave",
    options=("z_high", "line_turns", "capacitor_package"),
    knobs=knobs,
    place=place,
)
