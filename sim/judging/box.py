"""What to say of a box that resonates, and what would stop it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from stripwright.base.printing import hz, mm
from stripwright.layout.board.ground import circuit_of
from stripwright.layout.board.model import Board
from stripwright.layout.lines.cavity import Resonance, resonances
from stripwright.substrates.model import Substrate
from stripwright.substrates.stack import Enclosure

_CLEAR = 1.1  # a resonance this many times the highest frequency is clear of it, though the copper lowers it
_BESIDE_COPPER = 2  # depths of the ground between the copper and a wall that is moved in
_HIGHEST_LID = 3  # times the one that it has
_USUAL_LID = 6  # depths of the ground, from where a lid hardly moves the band
_LISTED = 6


@dataclass(frozen=True)
class BoxModes:
    """Of the box with its layers but no copper."""

    within: tuple[Resonance, ...]  # up to the highest frequency judged
    first_above: Resonance

    @classmethod
    def of(cls, substrate: Substrate, top: float) -> "BoxModes | None":
        if not substrate.walls:
            return None
        reach = _CLEAR * top
        while not (above := [each for each in resonances(substrate, reach) if each.frequency > top]):
            reach *= 1.5
        return cls(resonances(substrate, top), above[0])

    def __str__(self) -> str:
        if not self.within:
            return f"none in range; the first is {self.first_above.name} at {hz(self.first_above.frequency)}"
        more = len(self.within) - _LISTED
        return ", ".join(
            f"{each.name} {hz(each.frequency)}" for each in self.within[:_LISTED]
        ) + f" and {more} more" * (more > 0)


def box_advice(board: Board, top: float) -> Iterator[str]:
    """If the box resonates up to `top`, or nearly."""
    substrate, box = board.substrate, board.substrate.walls
    if not box or not (found := resonances(substrate, _CLEAR * top)):
        return

    def is_clear(**sizes: float) -> bool:
        return not resonances(substrate.within(box._replace(**sizes)), _CLEAR * top)

    ways = []
    width = _last_clear(lambda size: is_clear(width=size), box.width / 100, box.width)
    _, bottom, _, upper = shapely.total_bounds(board.artwork.copper)
    if width and width > upper - bottom + 2 * _BESIDE_COPPER * substrate.depth:
        ways.append(f"a width of {mm(np.floor(width * 1e4) / 1e4)} or less")
    # More air over the board raises a resonance, until the box is as tall as it is wide.
    tallest = min(_HIGHEST_LID * box.lid, box.length, box.width)
    if not substrate.stack.is_buried and (
        lid := _last_clear(lambda size: is_clear(lid=size), tallest, box.lid)
    ):
        ways.append(f"a lid at {mm(np.ceil(lid * 1e4) / 1e4)}")
    if ways:
        way_out = (
            f"{', or '.join(ways)}{',' * (len(ways) > 1)} would move every "
            f"resonance above {hz(_CLEAR * top, 3)}"
        )
    else:
        narrow = f"a width of {mm(np.floor(width * 1e4) / 1e4)} or less" if width else "a far smaller box"
        way_out = (
            f"it takes {narrow} to clear that, which leaves the filter no room; "
            "use a narrower topology, or absorber"
        )
    yield f"the box first resonates at {hz(found[0].frequency)}, and {hz(top)} is judged; {way_out}"


def least_box(board: Board) -> Enclosure:
    """The one that holds the filter, and is as narrow as may be."""
    substrate, fed = board.substrate, {port.facing for port in board.ports}
    sides = np.ptp(np.reshape(shapely.total_bounds(circuit_of(board).copper), (2, 2)), axis=0)
    beside = (_BESIDE_COPPER * substrate.depth * len({way, -way} - fed) for way in (1, 1j))
    # Tuning it again in the box may make it a little larger.
    length, width = (
        math.ceil(2e3 * (1.03 * side + room)) / 2e3 for side, room in zip(sides, beside, strict=True)
    )
    lid = (
        substrate.enclosure.lid
        if substrate.enclosure
        else math.ceil(1e3 * _USUAL_LID * substrate.depth) / 1e3
    )
    return Enclosure(lid, length, width)


def enclosure_text(box: Enclosure) -> str:
    return f"`enclosure: {{lid: {mm(box.lid)}, length: {mm(box.length)}, width: {mm(box.width)}}}`"


def box_for(board: Board, top: float) -> str:
    words = enclosure_text(box := least_box(board))
    if found := resonances(board.substrate.within(box), _CLEAR * top):
        return (
            f"the least is {words}, and that resonates from {hz(found[0].frequency, 3)}, "
            "so line it with absorber or use a narrower topology"
        )
    return f"build it again with {words}"


def _last_clear(is_clear: Callable[[float], bool], clear: float, resonant: float) -> float | None:
    """By bisection, the size nearest to `resonant` that is clear."""
    if not is_clear(clear):
        return None
    for _ in range(11):
        middle = (clear * resonant) ** 0.5
        clear, resonant = (middle, resonant) if is_clear(middle) else (clear, middle)
    return clear
