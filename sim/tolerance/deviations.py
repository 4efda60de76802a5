"""The ways in which a real board differs from the drawn one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from stripwright.base.arrays import Floats
from stripwright.layout.board.model import Chip, Port, Via
from stripwright.layout.parts.joints import TOUCHING, along, find_joints
from stripwright.layout.parts.model import Fan, Part, Seam, Strip
from stripwright.sim.tolerance.study import Cause
from stripwright.substrates.model import ROOM_TEMPERATURE, Fab, Substrate

_OF_PARTS: dict[str, Cause] = {"capacitor": "capacitors", "inductor": "inductors", "resistor": "resistors"}


@dataclass(frozen=True)
class ChipTolerance:
    """Of capacitors: plus or minus, whichever is more. With neither, each part has that of its family."""

    farad: float | None = None
    share: float = 0.0

    def of(self, chip: Chip) -> float:
        if chip.kind == "capacitor" and self.farad is not None:
            return min(max(self.farad, self.share * chip.farad), chip.farad / 2)
        return chip.tolerance * chip.value


@dataclass(frozen=True)
class Variable:
    """One quantity that varies by itself. `part` numbers a via or a chip among the parts."""

    cause: Cause
    tolerance: float
    part: int = -1
    offset: float = 0.0  # of the middle of its range from the nominal value

    def change(self, share: Any) -> Any:
        """It is none at 0 and reaches the ends of the range at ±1, and is smooth between."""
        return share * (self.tolerance + share * self.offset)


def variables_of(
    parts: Sequence[Part],
    laminate: Substrate,
    fab: Fab,
    chips: ChipTolerance,
    temperature: Sequence[float] = (),
) -> tuple[Variable, ...]:
    laminate.require_thermal(bool(temperature), False)
    low, high = temperature or (ROOM_TEMPERATURE, ROOM_TEMPERATURE)
    found = [
        Variable("er", laminate.er_tolerance),
        Variable("height", laminate.height_tolerance),
        Variable("etch", fab.etch_tolerance),
        Variable("copper", laminate.copper_tolerance * (laminate.copper > 0)),
        Variable("mask", laminate.mask_tolerance * bool(laminate.mask)),
        *(Variable("vias", fab.via_tolerance, k) for k, part in enumerate(parts) if isinstance(part, Via)),
        *(
            Variable(cause, chips.of(part), k)
            for kind, cause in _OF_PARTS.items()
            for k, part in enumerate(parts)
            if isinstance(part, Chip) and part.kind == kind
        ),
        Variable("temperature", (high - low) / 2, offset=(high + low) / 2 - ROOM_TEMPERATURE),
    ]
    return tuple(each for each in found if each.tolerance > 0 or each.offset)


def draw(count: int, variables: int, seed: int) -> Floats:
    """A data sheet states only limits, so no value within them is taken as likelier than another."""
    return np.random.default_rng(seed).uniform(-1, 1, (count, variables))


def at_each_temperature(variables: Sequence[Variable], points: Floats) -> Floats:
    """Each board at both ends of the range, as it must pass at both. Shaped (end, point, variable)."""
    is_warmth = np.array([each.cause == "temperature" for each in variables], bool)
    return np.array([np.where(is_warmth, end, points) for end in (-1.0, 1.0)[: 1 + is_warmth.any()]])


def deviated(
    parts: Sequence[Part], laminate: Substrate, variables: Sequence[Variable], x: Floats
) -> tuple[list[Part], Substrate]:
    """`x` holds each variable as a share of its tolerance, from -1 to 1."""
    moved, wider, grown = list(parts), 0.0, 1.0
    for variable, share in zip(variables, np.asarray(x, float).tolist(), strict=True):
        change, part = variable.change(share), parts[variable.part]
        if variable.cause == "etch":
            wider = change
        elif variable.cause == "temperature":
            laminate, grown = laminate.warmer(change), 1 + (laminate.expansion or 0.0) * change
            moved = [own.warmer(change) if isinstance(own, Chip) else own for own in moved]
        elif variable.part < 0:
            laminate = changed(laminate, variable.cause, change)
        elif isinstance(part, Chip):
            moved[variable.part] = part.with_value(part.value + change)
        elif isinstance(part, Via):
            moved[variable.part] = _slid(part, parts, change)
    return [_enlarged(part, grown) for part in widened(moved, wider)], laminate


def _enlarged(part: Part, factor: float) -> Part:
    sizes = vars(part).keys() & ("at", "start", "end", "width", "length")
    return part if factor == 1 else replace(part, **{name: getattr(part, name) * factor for name in sizes})


def changed(laminate: Substrate, cause: Cause, change: float) -> Substrate:
    if cause == "er":
        return laminate.with_er(laminate.er + change)
    if cause == "height":
        return laminate.with_height(laminate.height + change)
    if cause == "mask" and laminate.mask:
        return replace(laminate, mask=laminate.mask._replace(height=laminate.mask.height + change))
    return replace(laminate, copper=laminate.copper + change)


def _slid(via: Via, parts: Sequence[Part], distance: float) -> Via:
    """Along its strip, towards +x or +y. Across the strip a via moves nothing, to first order."""
    strip = next(part for part in parts if isinstance(part, Strip) and along(part, via.at) is not None)
    return replace(via, at=via.at + distance * (1 if strip.direction.real else 1j))


def widened(parts: Sequence[Part], amount: float) -> list[Part]:
    """With every copper edge moved outward by half of `amount`. Ports and chips' lands stay in place."""
    if amount == 0:
        return list(parts)
    held = [part.at for part in parts if isinstance(part, Port | Fan | Seam)]
    for chip in (part for part in parts if isinstance(part, Chip)):
        half = chip.length / 2 * chip.direction
        held += [chip.at - half, chip.at + half]
    moves = {}
    for joint in find_joints([part for part in parts if isinstance(part, Strip)]):
        if joint.kind in ("end", "step") and all(abs(joint.at - at) > TOUCHING for at in held):
            moves[joint.at] = -max(joint.arms, key=lambda arm: arm.width).direction * amount / 2

    def moved(point: complex) -> complex:
        return point + next((move for at, move in moves.items() if abs(at - point) < TOUCHING), 0)

    def grown(part: Part) -> Part:
        if isinstance(part, Strip):
            return Strip(moved(part.start), moved(part.end), part.width + amount)
        if isinstance(part, Fan):
            return replace(part, width=part.width + amount, length=part.length + amount / 2)
        return replace(part, width=part.width + amount) if isinstance(part, Port) else part

    return [grown(part) for part in parts]
