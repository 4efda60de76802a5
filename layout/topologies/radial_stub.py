"""A low-pass of narrow lines and radial stubs, whose zeros are spread over the stop band.

            ◥█◤    ◥◤
    P1 ═══───┴──┬───┼──═══ P2
               ◢█◣ ◢◣

Each stub stands on a `neck`. Its `radius` runs from there to the arc, and its `chord` across the arc's ends.
One whose zero must be higher is a pair, one on each side, and has a `pair_radius`.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from stripwright.layout.lines.junctions import guide
from stripwright.layout.parts.model import Fan, Part, Strip
from stripwright.layout.topologies import high_low
from stripwright.layout.topologies.contract import Dimensions, Frame, Knob, Topology
from stripwright.layout.topologies.feeds import feed, feed_knobs
from stripwright.layout.topologies.options import Options
from stripwright.synth.networks.network import IdealNetwork
from stripwright.synth.networks.wide_stop import least_stubs, usual_stop_band, wide_stop_lowpass

_CONTRASTS = ((3.2, 0.5), (2.2, 0.5))
_NARROWEST, _WIDEST = math.radians(20), math.radians(130)


def _fan_for(frame: Frame, farad: float, zero: float, neck: float, room: float) -> tuple[int, float, float]:
    """The sides, radius and chord that give this capacitance, with the zero as near as can be."""
    found, henry_a_metre = (
        [],
        guide(neck, frame.substrate).z0 ** 2 * guide(neck, frame.substrate).farad_per_metre,
    )
    for sides in (1, 2):
        for angle in np.radians([30, 45, 60, 75, 90, 105]).tolist():
            step, radius, henry = frame.substrate.depth / 2, neck / angle, henry_a_metre * _clear(frame) / 2
            total = moment = 0.0
            while sides * total < farad:  # the zero follows from the mean inductance behind the charge
                line = guide(round(angle * (radius + step / 2), 5) or neck, frame.substrate)
                henry, added = henry + line.z0**2 * line.farad_per_metre * step, line.farad_per_metre * step
                total, moment, radius = total + added, moment + added * henry, radius + step
                step = min(radius / 6, max(farad / sides - total, farad / 200) / line.farad_per_metre)
            chord = 2 * radius * math.sin(angle / 2)
            miss = abs(math.log(2 * math.pi * zero * math.sqrt(0.9 * moment)))
            found.append((miss + 0.05 * sides + (chord > room / sides), sides, radius - neck / angle, chord))
    return min(found)[1:]


def _clear(frame: Frame) -> float:
    return max(frame.substrate.depth, 2 * frame.fab.min_gap)


def knobs(frame: Frame, network: IdealNetwork) -> dict[str, Knob]:
    lines, stubs = (
        [each for each in network.sections if each.kind == kind] for kind in ("line", "open-stub")
    )
    fab, edge = frame.fab, stubs[0].at_hz
    found = feed_knobs(frame) | {"width": high_low.held_width(frame, frame.options.z_high or 0.0)}
    width = found["width"].start
    neck, beta = max(width, frame.substrate.depth / 2), frame.beta(width, edge)
    found["neck_width"] = Knob("width", neck, fab.min_width, tuned=False)
    least = neck + 2 * fab.min_gap
    lengths = {k: max(1.2 * least, math.radians(line.degrees) / beta) for k, line in enumerate(lines, 1)}
    found |= {f"length{k}": Knob("length", own, least, 2 / beta + 2 * least) for k, own in lengths.items()}
    for k, stub in enumerate(stubs, 1):
        beside = [lengths[k], lengths[k + 1]]
        farad = math.tan(math.radians(stub.degrees)) / (stub.z0 or 1.0) / (2 * math.pi * edge)
        farad -= min(farad / 2, guide(width, frame.substrate).farad_per_metre * sum(beside) / 2)
        farad *= 1 - (stub.degrees / 90) ** 2
        sides, radius, chord = _fan_for(frame, farad, edge * 90 / stub.degrees, neck, 2 * max(beside))
        found |= {
            f"{'pair_' * (sides - 1)}radius{k}": Knob(
                "length", radius, max(fab.min_width, radius / 3), 3 * radius
            ),
            f"chord{k}": Knob("offset", chord, 1.5 * neck, 4 * radius + 2 * neck),
            f"neck{k}": Knob("gap", _clear(frame) / 2, fab.min_gap, 0.6 / beta + _clear(frame)),
        }
    return found


def place(frame: Frame, d: Dimensions) -> Iterator[Part]:
    n, neck = frame.order, d["neck_width"]
    xs = np.cumsum([d[f"length{k}"] for k in range(1, n + 2)]).tolist()
    sides = [(1j, -1j) if f"pair_radius{k + 1}" in d else (-1j if k % 2 else 1j,) for k in range(n)]
    chords, fans = [d[f"chord{k + 1}"] for k in range(n)], []
    for k in range(n):
        radius = d.get(f"radius{k + 1}") or d[f"pair_radius{k + 1}"]
        # Stubs that would come too near each other give way alike.
        shares = [
            2 * max(abs(xs[j] - xs[k]) - _clear(frame), neck) / (chords[j] + chords[k])
            for j in range(n)
            if j != k and set(sides[j]) & set(sides[k])
        ]
        angle = _angle(neck, radius, chords[k] * min([1.0, *shares]))
        fans += [
            Fan(xs[k] + up * (d["width"] / 2 + d[f"neck{k + 1}"]), up, neck, radius, angle) for up in sides[k]
        ]
    # The feeds begin where the outer stubs end, so that those keep clear of a connector.
    reach = [corner.real for fan in fans for corner in fan.corners]
    yield from feed(0j, -1, d, max(0.0, -min(reach)))
    yield Strip(0j, complex(xs[-1]), d["width"])
    yield from feed(complex(xs[-1]), 1, d, max(0.0, max(reach) - xs[-1]))
    yield from (part for fan in fans for part in (Strip(complex(fan.at.real), fan.at, neck), fan))


def choices(frame: Frame) -> Iterable[Options]:
    pairs = high_low.high_low_choices(frame, _CONTRASTS)
    return dict.fromkeys(replace(options, z_low=None) for options in pairs)


def _angle(neck: float, radius: float, chord: float) -> float:
    half = 0.0
    for _ in range(30):
        half = math.asin(min(math.sin(_WIDEST / 2), max(0.0, chord - neck * math.cos(half)) / (2 * radius)))
    return max(_NARROWEST, 2 * half)


TOPOLOGY = Topology(
    name="radial-stub",
    also_called="radial, radial stubs, fan stub, butterfly, butterfly stub, bow-tie",
    realises={"lowpass": ("chebyshev", "elliptic")},
    suits="a low-pass whose stop band must be wide",
    options=("z_high",),
    network=lambda spec, order, options: wide_stop_lowpass(
        spec, order, options.z_high or 2.6 * spec.impedance
    ),
    choices=choices,
    knobs=knobs,
    place=place,
    least_order=lambda spec, lumped: least_stubs(spec),
    shaping=usual_stop_band,
    needless=lambda frame: (
        "its order counts stubs, so it is tried only with a free order" * bool(frame.spec.order)
    ),
)
