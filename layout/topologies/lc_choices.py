"""Chooses the family of each part of a ladder: the smallest that has the value, the Q and the rating."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from stripwright.base.errors import InputError, UnrealisableError
from stripwright.base.printing import hz, si
from stripwright.layout.board.impedance import impedances
from stripwright.layout.board.model import Chip
from stripwright.layout.lines.junctions import guide, via_inductance
from stripwright.layout.stock.catalogue import LIBRARY, PACKAGES
from stripwright.layout.stock.family import Family
from stripwright.layout.topologies.contract import Frame
from stripwright.layout.topologies.lc_rungs import PRINTED
from stripwright.layout.topologies.options import Options
from stripwright.synth.ladder import Ladder
from stripwright.synth.ratings import Rating, ratings
from stripwright.synth.specification import Position, Specification

LOWEST, HIGHEST = 1e6, 3e9
_SMALLEST_COIL, _NEAR_VALUE = 1.8e-9, 1.2  # and the factor within which a family must have the value
_SPARE = 1.5  # of each rating, since stock values and strays change the stress
_UNDER_RESONANCE = 1.8  # a coil's own lies so many times above the band
_LOSSES = {"bandpass": 4.0}  # dB that the coils may take where no limit says otherwise; else 2
_NOT_MUCH_WORSE, _BULKY = 1.4, 16e-3  # than the best coil; and a girth that only power is worth
_NARROW, _LEAST_PAIR = 0.15, 2.5e-12  # a band that needs pairs, and the smallest capacitor that gains by one
_SMALL_PARTS_FROM = 500e6


def henry_a_metre(width: float, frame: Frame) -> float:
    line = guide(width, frame.substrate)
    return line.z0**2 * line.farad_per_metre


def stray_henry(position: Position, frame: Frame) -> float:
    """About that of a chip's lands and tracks, and on the way to ground of its two vias."""
    vias = 0.6 * via_inductance(frame.fab.via_drill, 1e-3, frame.substrate)
    return 3e-3 * henry_a_metre(1e-3, frame) + vias * (position == "shunt")


def lc_choices(frame: Frame, options: Options, ladders: tuple[Ladder, ...]) -> Iterator[Options]:
    """The plainest first; then with pairs, or without; then with the best coils."""
    spec, needs = frame.spec, _needs(frame, ladders)
    if not LOWEST <= spec.passband[0] <= spec.passband[-1] <= HIGHEST:
        raise UnrealisableError(f"filters of parts are made from {hz(LOWEST)} to {hz(HIGHEST)}")
    is_narrow = any(0 < own.fractional_bandwidth < _NARROW for own in spec.filters)
    farads = [own.farad for ladder in ladders for own in ladder.branches if own.farad]
    tuning = [own.farad for ladder in ladders for own in ladder.branches if own.farad and own.resonator]
    whole = [own for own in needs if own[0].part.startswith("C")]
    halves = [(replace(own, rms_amps=own.rms_amps / 2), farad / 2, at, of) for own, farad, at, of in whole]
    packages = {False: _capacitor_package(frame, whole), True: _capacitor_package(frame, halves)}
    is_paired = is_narrow or packages[True][1] > packages[False][1]
    pairs = [is_paired, not is_paired] if min(tuning or farads, default=0.0) > _LEAST_PAIR else [False]
    pairs = pairs if options.paired is None else [options.paired]
    coils = [own for own in needs if own[0].part.startswith("L")]
    usual, best = (tuple(_coil_families(frame, coils, spare)) for spare in (1.0, 0.0))
    ways = [*((paired, usual) for paired in pairs), (pairs[0], best)]
    for paired, names in dict.fromkeys(ways):
        yield replace(options, paired=paired, coils=names, capacitor_package=packages[paired][0])  # type: ignore[arg-type]


_Need = tuple[Rating, float, Position, Specification]  # for one watt; with its value, place and channel


def _needs(frame: Frame, ladders: tuple[Ladder, ...]) -> list[_Need]:
    found = []
    for ladder, own in zip(ladders, frame.spec.filters or (frame.spec,), strict=True):
        for rating in ratings(ladder, own, 1.0):
            branch = ladder.branches[int(rating.part[1:]) - 1]
            value = branch.henry if rating.part.startswith("L") else branch.farad
            found.append((rating, value or 0.0, branch.position, own))
    return found


def _heat(chip: Chip, need: _Need) -> float:
    """For one watt."""
    return need[0].rms_amps ** 2 * float(impedances([chip], np.array([need[3].passband[-1]]))[0, 0].real)


def _stands(chip: Chip, need: _Need) -> bool:
    watts, sold = _SPARE * (need[3].power or 0.0), chip.sold
    stress = need[0].peak_volts * watts**0.5, need[0].rms_amps * watts**0.5, _heat(chip, need) * watts
    return all(
        own <= (most or math.inf)
        for own, most in zip(stress, (sold.volts, sold.amps, sold.watts), strict=True)
    )


def _has(family: Family, value: float) -> bool:
    return max(ratio := family.nearest(value) / value, 1 / ratio) < _NEAR_VALUE or (
        family.values[0] < value < family.values[-1]
    )


def _offered(frame: Frame, families: dict[str, Family]) -> list[Family]:
    """The smallest chips only where their lesser strays count. A stated package is the only one."""
    if LIBRARY not in families and (package := frame.form.stock.package):
        return [families[package]]
    is_low = frame.spec.passband[-1] < _SMALL_PARTS_FROM
    return sorted(families.values(), key=lambda own: is_low and own.name == PACKAGES[0])


def _capacitor_package(frame: Frame, needs: list[_Need]) -> tuple[str | None, bool]:
    """With whether it stands the power. If none does, the largest; the verdict then says by how much."""
    families = frame.families["capacitor"]
    if LIBRARY in families:
        return None, True
    if (asked := frame.options.capacitor_package) and asked not in families:
        raise InputError(f"a filter of parts takes a capacitor_package of {', '.join(families)}")
    offered = [families[asked]] if asked else _offered(frame, families)
    offered = [
        own for own in offered if all(need[1] < _NEAR_VALUE * own.values[-1] for need in needs)
    ] or offered
    standing = (own for own in offered if all(_stands(own.part(need[1]), need) for need in needs))
    found = next(standing, None)
    return (found or max(offered, key=lambda own: own.name)).name, bool(found)


def _coil_families(frame: Frame, needs: list[_Need], share: float) -> Iterator[str]:
    """Each may take its part of that `share` of the loss that is allowed."""
    families, asked = frame.families["inductor"], frame.options.coils
    if asked:
        if len(asked) not in (1, len(needs)):
            raise InputError(
                f"`coils` names {len(asked)} families; give one, or one for each of {len(needs)}"
            )
        for name in set(asked) - {*families, PRINTED}:
            raise InputError(f"`coils` has no family {name}; use {', '.join([*families, PRINTED])}")
        yield from asked * (len(needs) // len(asked))
        return
    for need in needs:
        _, henry, position, spec = need
        henry, top = henry - stray_henry(position, frame), spec.passband[-1]
        if henry < _SMALLEST_COIL:
            yield PRINTED
            continue
        parts = {
            own.name: chip
            for own in _offered(frame, families)
            if top <= own.highest and _has(own, henry)
            for chip in [own.part(henry)]
            if (_UNDER_RESONANCE * 2 * math.pi * top) ** 2 * henry * chip.shunt_farad < 1
        }
        if not parts and henry < 5 * _SMALLEST_COIL:
            yield PRINTED
            continue
        if not parts:
            among = "in the library" if LIBRARY in families else "that is offered"
            raise UnrealisableError(
                f"it needs a coil of {si(henry, 'H', 2)}, and none {among} serves at {hz(top)}"
            )
        allowed = min(
            0.5 * (spec.max_loss or math.inf), spec.flatness or math.inf, _LOSSES.get(spec.response, 2.0)
        )
        heats = {name: _heat(chip, need) for name, chip in parts.items() if _stands(chip, need)}
        handy = [heat for name, heat in heats.items() if parts[name].sold.girth < _BULKY]
        most = max(
            share * allowed / 4.343 / len(needs), _NOT_MUCH_WORSE * min(handy or heats.values(), default=0)
        )
        strongest = max(parts, key=lambda name: parts[name].sold.watts)
        yield next((name for name, heat in heats.items() if heat <= most), strongest)
