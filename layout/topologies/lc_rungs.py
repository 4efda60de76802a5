"""A ladder's branches as the parts on a board: their names, and how they are joined."""

from collections import Counter
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from stripwright.synth.ladder import Ladder
from stripwright.synth.specification import Position

PRINTED = "printed"  # in place of a family: the coil is a narrow line


@dataclass(frozen=True)
class Slot:
    name: str  # of its dimension
    kind: Literal["capacitor", "inductor", "line"]
    ideal: float
    coil: int = -1  # its number among all the coils, the printed ones too


Chain = tuple[tuple[Slot, ...], ...]  # groups in series, each of parts in parallel


@dataclass(frozen=True)
class Rung:
    position: Position
    chain: Chain


@lru_cache(maxsize=64)
def rungs_of(
    ladders: tuple[Ladder, ...], coils: tuple[str, ...], second: float
) -> tuple[tuple[Rung, ...], ...]:
    """For each channel. Parts that are in parallel to ground have a rung each.

    Where capacitors are paired, the `second` has that share of the capacitance.
    """
    counts: Counter[str] = Counter()

    def named(stem: str) -> str:
        counts[stem] += 1
        return f"{stem}{counts[stem]}"

    def coil(henry: float) -> Slot:
        number = counts["l"] + counts["length"]
        if coils[number] == PRINTED:
            return Slot(named("length"), "line", henry, number)
        return Slot(named("l"), "inductor", henry, number)

    found = []
    for ladder in ladders:
        has_resonators, rungs = any(branch.resonator for branch in ladder.branches), list[Rung]()
        for branch in ladder.branches:
            is_pair = second and (branch.resonator or not has_resonators)
            shares = ((1 - second, second) if is_pair else (1.0,)) if branch.farad else ()
            own = (coil(branch.henry),) if branch.henry else ()
            capacitors = tuple(Slot(named("c"), "capacitor", share * (branch.farad or 0)) for share in shares)
            if branch.resonator == "series":
                rungs.append(Rung(branch.position, (own, capacitors)))
            elif branch.position == "series":
                rungs.append(Rung("series", (own + capacitors,)))
            else:
                rungs += [Rung("shunt", ((slot,),)) for slot in own + capacitors]
        found.append(tuple(rungs))
    return tuple(found)
