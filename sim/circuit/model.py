"""The circuit that placed parts make: coupled lines between junctions, with vias and chip capacitors."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from stripwright.base.arrays import Complexes, Floats
from stripwright.base.errors import UnrealisableError
from stripwright.layout.board.impedance import impedances
from stripwright.layout.board.model import Chip, Port, Via
from stripwright.layout.lines import junctions
from stripwright.layout.lines.cross_section import Edges
from stripwright.layout.lines.multiconductor import Medium, Modes, modes
from stripwright.layout.parts.joints import TOUCHING, Arm, Joint, along, find_joints
from stripwright.layout.parts.model import Fan, Part, Strip, placed
from stripwright.sim.circuit.fans import fan_admittance
from stripwright.sim.circuit.nodal import Netlist
from stripwright.sim.circuit.seams import joined, pieces_of
from stripwright.sim.circuit.slices import Conductor, slices
from stripwright.substrates.model import Substrate

_GAP_REACH = 10  # substrate heights; facing ends farther apart are plain open ends
_LENGTH_DECIMALS, _LINES_KEPT = 15, 500  # of a metre, to which two lines are the same; and how many are kept


class Circuit:
    """The circuit model on one substrate and sweep. It keeps the modes of each cross-section."""

    def __init__(self, substrate: Substrate, frequencies: Floats, centre: float, *, lossless: bool = False):
        self.medium = Medium.of(substrate, frequencies, centre, lossless)
        self.lossless = lossless
        self._modes: dict[Edges, Modes] = {}
        self._lines: dict[tuple[Edges, float], Complexes] = {}
        self._pieces: dict[tuple[object, float], Complexes] = {}

    def response(self, parts: Sequence[Part], impedance: float) -> Complexes:
        """S-parameters at the ports, shaped (frequency, port, port)."""
        pieces, seams = pieces_of(parts)
        if not seams:
            return self._solved(parts, impedance)
        responses = []
        for piece in pieces:
            # A tuner's step changes one piece, and at most moves the others.
            if (key := (_shape_of(piece), impedance)) not in self._pieces:
                if len(self._pieces) >= _LINES_KEPT:
                    self._pieces.clear()
                self._pieces[key] = self._solved(piece, impedance)
            responses.append(self._pieces[key])
        places = [part.at for piece in pieces for part in piece if isinstance(part, Port)]
        return joined(responses, places, seams)

    def _solved(self, parts: Sequence[Part], impedance: float) -> Complexes:
        wiring = Wiring(self, parts)
        return wiring.netlist.scattering(wiring.ports, impedance, self.lossless)

    def single(self, width: float) -> Modes:
        return self.modes_of(((0.0, width),))

    def modes_of(self, edges: Edges) -> Modes:
        self.prepare([edges])
        return self._modes[edges]

    def prepare(self, sections: Iterable[Edges]) -> None:
        """Finds the modes that `line` will need."""
        if new := [edges for edges in dict.fromkeys(sections) if edges not in self._modes]:
            self._modes.update(zip(new, modes(new, self.medium), strict=True))

    def line(self, edges: Edges, length: float) -> Complexes:
        # Mirror-image parts share a line, and a tuner's step leaves most lines as they were.
        key = edges, round(length, _LENGTH_DECIMALS)
        if key not in self._lines:
            if len(self._lines) >= _LINES_KEPT:
                self._lines.clear()
            # A junction can take line away. With its loss, that would be gain.
            own = self._modes[edges] if length > 0 else self._modes[edges].without_loss()
            self._lines[key] = own.section(key[1])
        return self._lines[key]


@dataclass(frozen=True)
class _Neck:
    """The series inductance of a step, from the wide side's node to the narrow side's."""

    at: complex
    wide: Arm
    narrow: Arm
    nodes: tuple[int, int]
    henry: float


class Wiring:
    def __init__(self, circuit: Circuit, parts: Sequence[Part], stand_in: float = 0.0) -> None:
        """A resistor of `stand_in` ohms takes each chip's place."""
        self.circuit, self.netlist, self._stand_in = circuit, Netlist(), stand_in
        self.substrate = circuit.medium.substrate
        self.jw: Complexes = np.asarray(2j * np.pi * circuit.medium.frequencies, complex)
        self.chips = [part for part in parts if isinstance(part, Chip)]
        self.strips = [part for part in parts if isinstance(part, Strip)]
        self.strips += [half for chip in self.chips for half in _body_halves(chip)]
        # For each strip: (distance from its start, whether a line leaves, node, length of the junction).
        self.stops: dict[int, list[tuple[float, int, int, float]]] = defaultdict(list)
        self.necks: list[_Neck] = []
        self.terminals: dict[Chip, tuple[int, int]] = {}
        self.gaps: list[tuple[int, int, float]] = []  # between facing ends: their nodes, and how far apart
        joints = find_joints(self.strips)
        ends = [joint for joint in joints if joint.kind == "end"]
        self.ports = [self._port(part, ends) for part in parts if isinstance(part, Port)]
        for fan in (part for part in parts if isinstance(part, Fan)):
            self._fan(fan, self._port(fan, ends))
        self._open_ends(ends)
        circuit.prepare(((0.0, arm.width),) for joint in joints if joint.kind == "tee" for arm in joint.arms)
        for joint in joints:
            if joint.kind != "end":
                {"step": self._step, "bend": self._bend, "kink": self._kink, "tee": self._tee}[joint.kind](
                    joint
                )
        self._necks()
        self._vias([part for part in parts if isinstance(part, Via)])
        self.slices = pieces = list(slices(self._conductors(), self.netlist, self.substrate.depth))
        circuit.prepare(piece.edges for piece in pieces)
        for piece in pieces:
            self.netlist.add(piece.nodes, circuit.line(piece.edges, piece.length))

    def _attach(self, at: complex, arm: Arm, trim: float = 0.0, node: int | None = None) -> int:
        """The node at which an arm's line begins, `trim` away from the joint."""
        strip = self.strips[arm.strip]
        node = self.netlist.node() if node is None else node
        self.stops[arm.strip].append((abs(at - strip.start), arm.direction == strip.direction, node, trim))
        return node

    def _conductors(self) -> list[Conductor]:
        conductors = []
        for number, strip in enumerate(self.strips):
            stops = sorted(self.stops[number])
            for (low, leaves, first, lead), (high, _, last, tail) in pairwise(stops):
                if not leaves:
                    continue
                if high - tail - low - lead < 20 * TOUCHING:
                    raise UnrealisableError("two junctions of this layout leave no line between them")
                start, end = (strip.start + strip.direction * x for x in (low + lead, high - tail))
                conductors.append(Conductor.of(Strip(start, end, strip.width), first, last))
        return conductors

    def _port(self, port: Port | Fan, ends: list[Joint]) -> int:
        end = next(joint for joint in ends if abs(joint.at - port.at) < TOUCHING)
        ends.remove(end)
        return self._attach(end.at, end.arms[0])

    def _fan(self, fan: Fan, node: int) -> None:
        inner, outer = fan.tip / math.cos(fan.angle / 4) ** 2, fan.tip + fan.length
        end = self.jw * junctions.open_end(fan.angle * outer, self.substrate)
        self.netlist.shunt(node, fan_admittance(fan.angle, inner, outer, end, self.circuit.single))

    def _kink(self, joint: Joint) -> None:
        """A turn of 45° or less reflects too little to count."""
        self._attach(joint.at, joint.arms[1], node=self._attach(joint.at, joint.arms[0]))

    def _open_ends(self, ends: list[Joint]) -> None:
        nodes = [self._attach(end.at, end.arms[0]) for end in ends]
        shunts = [junctions.open_end(end.arms[0].width, self.substrate) for end in ends]
        for i, j, space in _gaps(ends, _GAP_REACH * self.substrate.depth):
            series, shunt = junctions.gap(ends[i].arms[0].width, space, self.substrate)
            self.netlist.series(nodes[i], nodes[j], self.jw * series)
            shunts[i] = shunts[j] = shunt
            self.gaps.append((nodes[i], nodes[j], space))
        for node, farad in zip(nodes, shunts, strict=True):
            self.netlist.shunt(node, self.jw * farad)

    def _step(self, joint: Joint) -> None:
        narrow, wide = sorted(joint.arms, key=lambda arm: arm.width)
        henry, farad = junctions.step(narrow.width, wide.width, self.substrate)
        node = self._attach(joint.at, wide)
        self.netlist.shunt(node, self.jw * farad)
        if chip := next((chip for chip in self.chips if abs(chip.at - joint.at) < TOUCHING), None):
            ends = node, self._attach(joint.at, narrow)
            self._chip(chip, *(ends if narrow.direction == chip.direction else ends[::-1]))
        elif np.abs(self.jw[0]) * henry < 1e-7:
            self._attach(joint.at, narrow, node=node)
        else:
            self.necks.append(_Neck(joint.at, wide, narrow, (node, self._attach(joint.at, narrow)), henry))

    def _necks(self) -> None:
        if not self.necks:
            return
        places, ahead = np.array([(neck.at, neck.narrow.direction) for neck in self.necks]).T
        wide, narrow = np.array([(neck.wide.width, neck.narrow.width) for neck in self.necks]).T
        alike = (ahead[:, None] / ahead).real
        henry = alike * junctions.funnel_mutual(
            (places[:, None] - places) / ahead, wide, narrow, self.substrate
        )
        np.fill_diagonal(henry, [neck.henry for neck in self.necks])
        admittance = np.kron(np.linalg.inv(henry), [[1, -1], [-1, 1]]) / self.jw[:, None, None]
        self.netlist.add([node for neck in self.necks for node in neck.nodes], admittance)

    def _chip(self, chip: Chip, first: int, second: int) -> None:
        tip = _body_halves(chip)[0].start
        pad = max(
            strip.width
            for strip in self.strips
            if min(abs(strip.start - tip), abs(strip.end - tip)) < TOUCHING
        )
        across, shielded = junctions.chip_strays(pad, chip.width, chip.length, self.substrate)
        part = (
            self._stand_in
            or impedances([chip], self.circuit.medium.frequencies, not self.circuit.lossless)[:, 0]
        )
        self.terminals[chip] = first, second
        self.netlist.series(first, second, 1 / part + self.jw * across)
        for node in (first, second):
            self.netlist.shunt(node, -self.jw * shielded)

    def _bend(self, joint: Joint) -> None:
        width = joint.arms[0].width
        henry, farad = junctions.mitred_bend(width, self.substrate)
        arm, middle = 1 / (self.jw * henry), self.jw * farad
        first, second = (self._attach(joint.at, each, width / 2) for each in joint.arms)
        self.netlist.series(first, second, arm * arm / (2 * arm + middle))
        for node in (first, second):
            self.netlist.shunt(node, arm * middle / (2 * arm + middle))

    def _tee(self, joint: Joint) -> None:
        left, right, *branches = joint.arms
        frequencies = self.circuit.medium.frequencies
        tee = junctions.tee(
            (left.width, right.width), branches[0].width, len(branches), self.substrate, frequencies
        )
        centre, edge = self.netlist.node(), max(left.width, right.width) / 2
        self.netlist.shunt(centre, self.jw * tee.farad)
        for arm, shift, turns in zip((left, right), tee.main_shift, tee.turns, strict=True):
            scale = np.stack([turns, np.ones_like(turns)], axis=1)
            line = self.circuit.line(((0.0, arm.width),), -shift)
            self.netlist.add(
                [centre, self._attach(joint.at, arm)], line / (scale[:, :, None] * scale[:, None, :])
            )
        for arm in branches:
            line = self.circuit.line(((0.0, arm.width),), edge - tee.branch_shift)
            self.netlist.add([centre, self._attach(joint.at, arm, edge)], line)

    def _vias(self, vias: list[Via]) -> None:
        if not vias:
            return
        nodes, own, strips = [], [], []
        for via in vias:
            number, strip = next((k, s) for k, s in enumerate(self.strips) if along(s, via.at) is not None)
            nodes.append(self.netlist.node())
            strips.append(strip)
            own.append(junctions.via_inductance(via.drill, strip.width, self.substrate))
            for sign in (-1, 1):
                self._attach(via.at, Arm(number, sign * strip.direction, strip.width), node=nodes[-1])
        centres, radii = np.array([via.at for via in vias]), np.array([via.drill / 2 for via in vias])
        offsets = (centres[:, None] - centres) / strips[0].direction  # within a piece, they are parallel
        # Two vias in line close a loop. A lone via's current returns all along its strip, and between two
        # of those that undoes most of what their places along the strips would change.
        in_loop = (np.abs(offsets.imag) < TOUCHING).sum(axis=1) > 1
        seen = np.where(in_loop | in_loop[:, None], offsets, 1j * np.abs(offsets))
        henry = junctions.via_mutual(np.abs(seen.imag) + np.diag(radii), self.substrate, np.abs(seen.real))
        widths = np.array([strip.width for strip in strips])
        henry += junctions.funnel_mutual(offsets, widths, 2 * radii, self.substrate)
        np.fill_diagonal(henry, own)
        squares = np.diag(junctions.via_squares(radii, self.substrate))
        barrel = self.circuit.medium.surface_impedance[:, None, None] * squares
        self.netlist.add(nodes, np.linalg.inv(self.jw[:, None, None] * henry + barrel))


def _shape_of(piece: Sequence[Part]) -> tuple[object, ...]:
    """The same wherever the piece lies."""
    origin = next(part.start for part in piece if isinstance(part, Strip))
    return tuple(
        (round(value.real, 14), round(value.imag, 14)) if isinstance(value, complex) else value
        for part in placed(piece, -origin)
        for value in vars(part).values()
    )


def _gaps(ends: list[Joint], reach: float) -> Iterator[tuple[int, int, float]]:
    """The ends that face each other with no strip between them, and how far apart."""
    points, inward = np.array([(end.at, end.arms[0].direction) for end in ends]).reshape(-1, 2).T
    ahead = (points[:, None] - points) / inward[:, None]
    spaces = np.where((np.abs(ahead.imag) < TOUCHING) & (ahead.real > 0), ahead.real, np.inf)
    for i, row in enumerate(spaces):
        j = int(row.argmin())
        if i < j and row[j] < reach and inward[i] == -inward[j]:
            if ends[i].arms[0].width != ends[j].arms[0].width:
                raise ValueError(f"the gap at {ends[i].at} joins two widths")
            yield i, j, float(row[j])


def _body_halves(chip: Chip) -> list[Strip]:
    half = chip.length / 2 * chip.direction
    return [Strip(chip.at - half, chip.at, chip.width), Strip(chip.at, chip.at + half, chip.width)]
