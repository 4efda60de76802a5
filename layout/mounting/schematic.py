"""Lays a netlist out as a schematic: rows of series parts, with the shunt ones hanging from them.

Places are in steps of KiCad's grid, with y up. Rows that share a net are joined by its label.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from stripwright.layout.board.model import Board
from stripwright.layout.mounting.nets import GROUND, Nets, port_net

_REACH = 3  # from a part's middle to its pins
_SERIES, _SHUNT, _ABOVE, _BELOW = 12, 9, 7, 8  # the room of a part, in its row and beside another
_WIDEST = 80  # up to which short rows stand side by side
_ARC = 0.5 * np.exp(1j * np.linspace(np.pi, 0, 9))
_LEADS = [[-3, -2], [2, 3]]
# Each symbol's strokes, along x from its first pin.
STROKES: dict[str, list[list[complex]]] = {
    "capacitor": [[-3, -0.5], [0.5, 3], [-0.5 - 1.5j, -0.5 + 1.5j], [0.5 - 1.5j, 0.5 + 1.5j]],
    "inductor": [*_LEADS, [middle + own for middle in (-1.5, -0.5, 0.5, 1.5) for own in _ARC.tolist()]],  # type: ignore[list-item]
    "resistor": [*_LEADS, [-2 - 0.8j, 2 - 0.8j, 2 + 0.8j, -2 + 0.8j, -2 - 0.8j]],  # type: ignore[list-item]
    "ground": [[0, -1j], [-1 - 1j, 1 - 1j, -2j, -1 - 1j]],
    "connector": [[0, 4], [-1.5j, -4j], (1.5 * np.exp(2j * np.pi * np.arange(25) / 24)).tolist()],
}


@dataclass(frozen=True)
class Element:
    """A `connector` has its net and ground, and `printed` copper any number."""

    reference: str
    kind: str
    value: str
    nets: tuple[str, ...]

    @property
    def pins(self) -> list[complex]:
        if self.kind == "printed":
            return [complex(_REACH + 3, -2 * k) for k in range(len(self.nets))]
        return [4, -4j] if self.kind == "connector" else [-_REACH, _REACH]

    @property
    def strokes(self) -> list[list[complex]]:
        if self.kind != "printed":
            return STROKES[self.kind]
        low = -2j * len(self.nets)
        return [[-4 + 2j, 4 + 2j, 4 + low, -4 + low, -4 + 2j], *([pin - 2, pin] for pin in self.pins)]


@dataclass(frozen=True)
class Symbol:
    element: Element
    at: complex
    turn: complex = 1  # a connector is mirrored by -1, so that its ground stays below

    def placed(self, point: complex) -> complex:
        is_mirrored = self.element.kind == "connector" and self.turn == -1
        return self.at + self.turn * (point.conjugate() if is_mirrored else point)

    @property
    def texts(self) -> list[tuple[complex, str]]:
        """Each by its middle."""
        first = self.at + (4.6 + 0.8j if self.turn.imag else 4.2j + 0.8j * (self.element.kind == "printed"))
        return [(first, self.element.reference), (first - 1.7j, self.element.value)]


@dataclass
class Schematic:
    symbols: list[Symbol] = field(default_factory=list)
    wires: list[tuple[complex, complex]] = field(default_factory=list)
    grounds: list[complex] = field(default_factory=list)
    labels: list[tuple[complex, str]] = field(default_factory=list)  # on wires, by their lower left corners

    def join(self, *points: complex) -> None:
        self.wires += [(a, b) for a, b in pairwise(points) if a != b]

    @property
    def strokes(self) -> Iterator[list[complex]]:
        yield from map(list, self.wires)
        yield from ([at + point for point in own] for at in self.grounds for own in STROKES["ground"])
        yield from ([*map(own.placed, stroke)] for own in self.symbols for stroke in own.element.strokes)

    @property
    def dots(self) -> list[complex]:
        ends = [end for wire in self.wires for end in wire]
        ends += [own.placed(pin) for own in self.symbols for pin in own.element.pins]
        return [end for end in dict.fromkeys(ends) if ends.count(end) > 2]

    @property
    def corners(self) -> tuple[complex, complex]:
        """With room for the lettering."""
        points = np.concatenate([*self.strokes])
        return complex(points.real.min() - 3, points.imag.min() - 2), complex(
            points.real.max() + 7, points.imag.max() + 5
        )


def elements_of(
    board: Board, nets: Nets, connectors: Sequence[str] = (), name: str = "printed lines"
) -> list[Element]:
    """`connectors` are the nets of those beyond the ports' own. `name` is that of the printed copper."""
    ends = [*map(port_net, range(len(board.ports))), *connectors]
    return [
        *(Element(f"J{k}", "connector", "SMA", (net, GROUND)) for k, net in enumerate(ends, 1)),
        *(
            Element(name, chip.kind, chip.label, own)
            for name, chip, own in zip(board.references, board.chips, nets.of_chips, strict=True)
        ),
        *[Element("FL1", "printed", name, nets.tied)] * bool(nets.tied),
    ]


def schematic_of(elements: Sequence[Element]) -> Schematic:
    rows, at = _Rows(drawing := Schematic(), left := list(elements)), 0j
    while left:
        starts = [net for own in left if own.kind != "printed" for net in own.nets if net != GROUND]
        if starts:
            end = rows.add(next((net for net in rows.seen if net in starts), starts[0]), at)
        else:
            end = _add_alone(drawing, left.pop(), at)
        is_short = (end - at).real < 2 * _SERIES and end.real < _WIDEST
        at = end + 2 * _SHUNT if is_short else complex(0, round(drawing.corners[0].imag) - 2 * _ABOVE - 2)
    return drawing


def _add_alone(drawing: Schematic, element: Element, at: complex) -> complex:
    drawing.symbols.append(symbol := Symbol(element, at))
    for pin, net in zip(element.pins, element.nets, strict=True):
        drawing.join(end := symbol.placed(pin), beyond := end + (10 if net == GROUND else 2))
        drawing.grounds += [beyond] * (net == GROUND)
        drawing.labels += [(beyond, net)] * (net != GROUND)
    return at


@dataclass
class _Rows:
    drawing: Schematic
    left: list[Element]
    seen: list[str] = field(default_factory=list)

    def _groups(self, net: str, but: str = "") -> dict[str, list[Element]]:
        """The parts at a net that are in parallel, by their other net."""
        found: dict[str, list[Element]] = {}
        for own in self.left:
            if own.kind not in ("connector", "printed") and net in own.nets:
                found.setdefault(own.nets[own.nets[0] == net], []).append(own)
        return {far: group for far, group in found.items() if far != but}

    def _leads_down(self, net: str, far: str) -> bool:
        """Whether the parts to `far` go to ground, alone or as a series resonator."""
        beyond = self._groups(far, net)
        is_pin = any(far in own.nets for own in self.left if own.kind in ("connector", "printed"))
        return far == GROUND or (not is_pin and [*beyond] == [GROUND])

    def _connector(self, net: str, at: complex, turn: int) -> None:
        if own := next((own for own in self.left if own.kind == "connector" and net in own.nets), None):
            self.left.remove(own)
            self.drawing.symbols.append(symbol := Symbol(own, at - 4 * turn, turn))
            self.drawing.grounds.append(symbol.placed(own.pins[1]))

    def _group(self, group: list[Element], net: str, at: complex, way: complex) -> complex:
        """From `at` onwards, side by side. Gives its far end."""
        length, beside = (_SERIES - 2, 1j * _ABOVE) if way == 1 else (_BELOW, _SHUNT)
        starts = [at + k * beside for k in range(len(group))]
        for own, start in zip(group, starts, strict=True):
            self.left.remove(own)
            middle = start + way * length / 2
            self.drawing.symbols.append(Symbol(own, middle, way if own.nets[0] == net else -way))
            self.drawing.join(start, middle - way * _REACH)
            self.drawing.join(middle + way * _REACH, start + way * length)
        self.drawing.join(*starts)
        self.drawing.join(*(start + way * length for start in starts))
        return at + way * length

    def _shunt(self, group: list[Element], net: str, far: str, at: complex) -> int:
        """Gives how many parts wide it is."""
        drawing, below = self.drawing, [] if far == GROUND else self._groups(far)[GROUND]
        drawing.join(at, at - 2j)
        end = self._group(group, net, at - 2j, -1j)
        if below:
            drawing.join(end, end - 2j)
            drawing.labels.append((end - 1j, far))
            end = self._group(below, far, end - 2j, -1j)
        drawing.grounds.append(end)
        return max(len(group), len(below))

    def add(self, net: str, at: complex) -> complex:
        """As far as parts in series lead from that net. Gives its end."""
        drawing = self.drawing
        self._connector(net, at, 1)
        while True:
            self.seen.append(net)
            drawing.labels.append((at, net))
            step = 5
            for far, group in self._groups(net).items():
                for own in (
                    [[own] for own in group] if far == GROUND else [group] * self._leads_down(net, far)
                ):
                    drawing.join(at, at := at + step)
                    step = _SHUNT * self._shunt(own, net, far, at)
            if not (onward := self._groups(net)):
                break
            drawing.join(at, at := at + (2 if step == 5 else max(4, step - _SHUNT)))
            far, group = next(iter(onward.items()))
            at, net = self._group(group, net, at, 1), far
        is_port = any(own.kind == "connector" and net in own.nets for own in self.left)
        if is_port:
            drawing.join(at, at := at + step)
        elif (at, net) == drawing.labels[-1]:  # nothing is joined here but the label
            drawing.join(at, at := at + 1)
            drawing.labels[-1] = at, net
        self._connector(net, at, -1)
        return at
