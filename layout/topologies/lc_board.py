"""Lays out ladders of parts: series ones along the line, and shunt ones on legs to doubled vias.

              o o       o o
               C         C
    P1 ═══──────┴─ L ────┴── L ──┬──═══ P2
                                 C
                                o o

`c1` and `l1` are the parts' values, numbered as on the schematic. A coil that is printed has a `length`.
Coils that lie the same way are `coil_spacing` apart.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from stripwright.base.errors import UnrealisableError
from stripwright.base.printing import si
from stripwright.layout.board.coils import spacing_for
from stripwright.layout.board.model import Chip, Via
from stripwright.layout.board.pouring import least_pitch
from stripwright.layout.lines.junctions import guide
from stripwright.layout.parts.assembly import copper_reach
from stripwright.layout.parts.model import Part, Strip, placed
from stripwright.layout.stock.catalogue import LIBRARY
from stripwright.layout.stock.family import Family
from stripwright.layout.topologies.contract import Dimensions, Frame, Knob
from stripwright.layout.topologies.feeds import feed, feed_knobs
from stripwright.layout.topologies.lc_choices import henry_a_metre, stray_henry
from stripwright.layout.topologies.lc_rungs import Chain, Rung, Slot, rungs_of
from stripwright.synth.networks.network import IdealNetwork

_DAM, _BETWEEN_BODIES = 0.3e-3, 0.5e-3  # of solder mask between two lands; and room to place a part
_NODE = 4e-3  # about the length of track and lands that a node has
# Coupling changes a coil by twice its factor, so the first stays within the tolerance. The second is of the
# fractional bandwidth, which is about the coupling that a band-pass is meant to have.
_HARMLESS_COUPLING, _OF_BAND = 0.007, 0.03
_REACH, _OUT_OF_RANGE = 4.0, 1.5  # factors: by which tuning may move a value, and past a family's end
_TRIMMING = 0.15  # of a pair, unless the two are to share a current
_WAYS_OUT = (-1 + 0j, 1 + 0j, 1j)


def _channels(frame: Frame, network: IdealNetwork) -> tuple[tuple[Rung, ...], ...]:
    second = 0.5 if any(own.power for own in frame.spec.filters) else _TRIMMING
    return rungs_of(network.ladders, frame.options.coils or (), second * bool(frame.options.paired))


def _family(slot: Slot, frame: Frame) -> Family:
    if slot.kind == "capacitor":
        return frame.families["capacitor"][frame.options.capacitor_package or LIBRARY]
    return frame.families["inductor"][(frame.options.coils or ())[slot.coil]]


def lc_knobs(frame: Frame, network: IdealNetwork) -> dict[str, Knob]:
    """Each part starts at the value that has the ideal reactance together with its strays."""
    found, channels, coils = feed_knobs(frame), _channels(frame, network), []
    if frame.form.in_line and frame.spec.channels:
        raise UnrealisableError("its ports cannot all lie on one axis; leave out `ports: in-line`")
    line = max(2 * frame.fab.min_width, 0.3e-3)
    for rungs, spec in zip(channels, frame.spec.filters or (frame.spec,), strict=True):
        omega = 2 * math.pi * spec.centre
        for rung in rungs:
            stray, has_coil = (
                stray_henry(rung.position, frame),
                any(s.coil >= 0 for g in rung.chain for s in g),
            )
            for slot in (slot for group in rung.chain for slot in group):
                if slot.kind == "line":
                    length = max((slot.ideal - stray / 2) / henry_a_metre(line, frame), 2 * frame.fab.min_gap)
                    found[slot.name] = Knob("length", length, 1.5 * frame.fab.min_gap, 4 * length + _NODE)
                    found["line_width"] = Knob("width", line, frame.fab.min_width, tuned=False)
                    continue
                wanted = slot.ideal - stray
                if slot.kind == "capacitor":
                    lands = _NODE * guide(1e-3, frame.substrate).farad_per_metre * (rung.position == "shunt")
                    wanted = slot.ideal if has_coil else max(slot.ideal - lands, slot.ideal / 3)
                    wanted /= 1 + omega**2 * stray * wanted * (not has_coil)
                elif wanted > 0:
                    wanted /= 1 + omega**2 * wanted * _family(slot, frame).part(wanted).shunt_farad
                found[slot.name] = knob = _in_stock(max(wanted, slot.ideal / 5), _family(slot, frame))
                coils += [_family(slot, frame).part(knob.start)] * (slot.kind == "inductor")
    if len(coils) > 1:
        widths = (_OF_BAND * own.fractional_bandwidth for own in frame.spec.filters)
        coupling = min([_HARMLESS_COUPLING, *filter(None, widths)])
        spacing = max(spacing_for(coil, coupling) for coil in coils)
        found["coil_spacing"] = Knob("offset", math.ceil(spacing * 1e4) / 1e4, tuned=False)
    return found


def _in_stock(wanted: float, family: Family) -> Knob:
    least, most, unit = family.values[0], family.values[-1], "F" if family.kind == "capacitor" else "H"
    if not least / _OUT_OF_RANGE < wanted < most * _OUT_OF_RANGE:
        raise UnrealisableError(
            f"it needs {si(wanted, unit, 2)}, and the {family.kind}s of {family.name} run from "
            f"{si(least, unit)} to {si(most, unit)}"
        )
    start = min(max(wanted, least), most)
    stock = tuple(own for own in family.values if start / _REACH <= own <= start * _REACH) or family.values
    kind: Literal["capacitor", "inductor"] = "capacitor" if family.kind == "capacitor" else "inductor"
    return Knob(kind, min(max(start, stock[0]), stock[-1]), stock[0], stock[-1] * 1.0001, stock=stock)


@dataclass
class _Row:
    """Parts along x from the origin. The copper from `open_from` to `end` is yet to be drawn."""

    width: float
    parts: list[Part] = field(default_factory=list)
    open_from: float = 0.0
    end: float = 0.0
    girth: float = 0.0

    def close(self) -> None:
        self.parts.append(Strip(complex(self.open_from), complex(self.end), self.width))


def _land(own: Chip | Strip) -> float:
    return own.pad_length if isinstance(own, Chip) else 0.0


def _girth(own: Chip | Strip) -> float:
    return max(own.pad_width, own.sold.girth) if isinstance(own, Chip) else own.width


def _members(chain: Chain, frame: Frame, d: Dimensions) -> list[list[Chip | Strip]]:
    def member(slot: Slot) -> Chip | Strip:
        if slot.kind == "line":
            return Strip(complex(-d[slot.name] / 2), complex(d[slot.name] / 2), d["line_width"])
        return _family(slot, frame).part(d[slot.name])

    return [[*map(member, group)] for group in chain]


def _track_width(groups: Sequence[Sequence[Chip | Strip]], frame: Frame) -> float:
    """As wide as the widest land, so that it needs no step."""
    lands = (own.pad_width for group in groups for own in group if isinstance(own, Chip))
    return max([*lands, 4 * frame.fab.min_width, 0.6e-3])


def _add_group(row: _Row, group: Sequence[Chip | Strip]) -> None:
    """The first lies in the line, and any others beside it."""
    width, is_wide = row.width, len(group) > 1
    longest, fork = max(own.length + 2 * _land(own) for own in group), row.end + width / 2
    begin = row.end + (width + _DAM / 2) * is_wide
    join = begin + longest + _DAM / 2 + width / 2
    for own, side in zip(group, (0, 1, -1), strict=False):
        y = side * (max(_girth(own), width) / 2 + max(_girth(group[0]), width) / 2 + _BETWEEN_BODIES)
        middle = complex(begin + longest / 2, y)
        near, far = middle - own.length / 2, middle + own.length / 2
        row.parts += placed([own], middle)
        row.girth = max(row.girth, 2 * abs(y) + _girth(own))
        if side:
            corners = [complex(fork), complex(fork, y), near, far, complex(join, y), complex(join)]
            row.parts += [Strip(corners[k], corners[k + 1], width) for k in (0, 1, 3, 4)]
        else:
            row.parts.append(Strip(complex(row.open_from), near, width))
            row.open_from = far.real
    row.end = (join + width / 2 if is_wide else begin + longest) + _DAM


def _leg(groups: list[list[Chip | Strip]], beside: float, frame: Frame) -> _Row:
    """From the middle of a line that is `beside` wide, along x, to a bar with two vias."""
    row, pad, half = _Row(_track_width(groups, frame)), frame.fab.via_pad, least_pitch(frame.fab) / 2
    row.end = beside / 2 + _DAM / 2
    for group in groups:
        _add_group(row, group)
    row.end += pad / 2 - _DAM / 2
    row.close()
    half = max(half, (row.width - pad) / 2 + _DAM / 2)
    row.parts.append(Strip(complex(row.end, -half - pad / 2), complex(row.end, half + pad / 2), pad))
    row.parts += [Via(complex(row.end, side * half), frame.fab.via_drill) for side in (-1, 1)]
    row.girth = max(row.girth, row.width)
    return row


def _ladder(rungs: Sequence[Rung], lead: float, frame: Frame, d: Dimensions) -> _Row:
    """Along x. The legs take the two sides in turn, so two of one node stand opposite each other."""
    members = [_members(rung.chain, frame, d) for rung in rungs]
    in_line = [
        group for rung, own in zip(rungs, members, strict=True) if rung.position == "series" for group in own
    ]
    row, gap = _Row(_track_width(in_line, frame), end=lead), max(_BETWEEN_BODIES, frame.fab.min_gap)
    side, free, opposite = 1j, {1j: -math.inf, -1j: -math.inf}, None

    def shortfall(parts: Sequence[Part]) -> float:
        """How far along x these must move to keep their coils from the earlier ones that lie the same way."""
        new, old = (
            [p for p in own if isinstance(p, Chip) and p.kind == "inductor"] for own in (parts, row.parts)
        )
        apart = (one.at - other.at for one in new for other in old if one.axis == other.axis)
        return max([0.0, *(math.sqrt(max(d["coil_spacing"] ** 2 - by.imag**2, 0)) - by.real for by in apart)])

    for rung, groups in zip(rungs, members, strict=True):
        if rung.position == "series":
            for group in groups:
                row.end = (
                    max([row.end, *free.values()])
                    if len(group) > 1 or _girth(group[0]) > row.width
                    else row.end
                )
                trial = _Row(row.width, end=row.end)
                _add_group(trial, group)
                row.end += shortfall(trial.parts)
                _add_group(row, group)
                free = dict.fromkeys(free, row.end) if trial.girth > row.width else free
            opposite = None
            continue
        leg = _leg(groups, row.width, frame)
        half = max(leg.girth / 2, copper_reach(leg.parts)[1j])
        # Wherever the leg's vias clear the line's parts, only its own track needs room on the line.
        x = max(row.end + leg.width / 2 if opposite is None else opposite, free[side] + half)
        x += shortfall(placed(leg.parts, complex(x), side))
        x = x if opposite is None or x == opposite else max(x, row.end + leg.width / 2)
        row.parts += placed(leg.parts, complex(x), side)
        row.end, free[side] = max(row.end, x + leg.width / 2 + _DAM / 2), x + half + gap
        side, opposite = -side, x if opposite is None else None
    row.end = max(row.end, *free.values()) if rungs[-1].position == "shunt" else row.end
    row.close()
    return row


def lc_place(frame: Frame, network: IdealNetwork, d: Dimensions) -> Iterator[Part]:
    channels = _channels(frame, network)
    if len(channels) == 1:
        row = _ladder(channels[0], _DAM, frame, d)
        back = copper_reach(row.parts)[-1]  # the first leg's vias may lie beside the feed's wider line
        lead = [
            replace(p, start=complex(-back - _DAM)) if isinstance(p, Strip) and p.start == 0 else p
            for p in row.parts
        ]
        start = -back - _DAM
        yield from (*feed(complex(start), -1, d), *lead, *feed(complex(row.end), 1, d))
        return
    yield from _junction(channels, frame, d)


def _junction(channels: tuple[tuple[Rung, ...], ...], frame: Frame, d: Dimensions) -> Iterator[Part]:
    """Port 1 comes from below. The channels leave to the left, to the right and upwards."""
    parts: list[Part] = []
    for rungs, out in zip(channels, _WAYS_OUT, strict=False):
        lead = (
            copper_reach(parts)[1j] + _BETWEEN_BODIES
            if out == 1j
            else d["feed_width"] / 2 + 2 * _BETWEEN_BODIES
        )
        row = _ladder(rungs, lead, frame, d)
        parts += placed([*row.parts, *feed(complex(row.end), 1, d)], 0j, out)
    neck = -1j * (copper_reach(parts)[-1j] + _BETWEEN_BODIES)
    width = next(part.width for part in parts if isinstance(part, Strip) and part.start == 0)
    yield from (Strip(0j, neck, width), *feed(neck, -1j, d), *parts)
