"""A board's copper as a few coils and capacitors among its ports and parts, as SPICE can take it.

The circuit model gives the admittance between each two of those places. That is taken as a lossy coil beside
a capacitor, and all are then trimmed a little, until the response is the one that was judged.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import shapely
from scipy.optimize import least_squares
from scipy.sparse.csgraph import connected_components

from stripwright.base.arrays import Complexes, Floats, Integers, loss_db
from stripwright.layout.board.impedance import SKIN_AT
from stripwright.layout.board.model import Chip, Port, Via
from stripwright.layout.board.polygons import xy
from stripwright.layout.parts.joints import TOUCHING
from stripwright.layout.parts.model import Part, Strip
from stripwright.sim.circuit.model import Circuit, Wiring
from stripwright.substrates.model import Substrate

_RESISTIVE = 0.02
_SKIN_FROM = 0.2  # of the lower frequency
_FELT = 5e-4  # in S, for a branch to be kept
_TETHER = 0.003  # in S: what it costs to change a stray by a factor of e


@dataclass(frozen=True)
class Branch:
    """R, L and C in series. Node -1 is the ground, and the ports come first."""

    nodes: tuple[int, int]
    ohm: float = 0.0
    henry: float = 0.0
    farad: float = math.inf
    part: int = -1  # the number of the chip that it belongs to
    skin: tuple[float, float] = (0.0, 0.0)  # also in series: an R and an L in parallel


def branches_of(
    parts: Sequence[Part], laminate: Substrate, impedance: float, f: Floats, s: Complexes
) -> tuple[list[Branch], float]:
    """For the response `s`. With the most dB by which a transmission that passes still differs from it."""
    ends = np.array([max(f[0], f[-1] / 3), f[-1]]) if f[0] < f[-1] else f[0] * np.array([0.99, 1.01])
    (between, wiring), islands = _copper(parts, laminate, impedance, ends), _islands(parts)
    ports, size = len(wiring.ports), len(islands) - 1
    loads, places = (
        [Branch((k, -1), impedance) for k in range(ports)],
        [(k, k + 1) for k in range(ports, size, 2)],
    )
    found = [
        own
        for k, chip in enumerate(wiring.chips)
        for own in _of_chip(chip, k, places[k], ends, f[0] < ends[0])
    ]
    joined = (pair for pair in combinations(range(size + 1), 2) if islands[pair[0]] == islands[pair[1]])
    found += [own for i, j in joined for own in _coil((i, j if j < size else -1), between[:, i, j], ends)]

    def total(one: int, other: int) -> Complexes:
        """Between two islands. Their mutual inductance adds up to nothing in that."""
        return between[:, islands[:-1] == islands[one]][:, :, islands == islands[other]].sum(axis=(1, 2))

    for k in np.flatnonzero(islands != islands[-1]).tolist():
        found.append(_capacitor((k, -1), total(k, -1) / (islands == islands[k]).sum(), ends))
    for i, j in {(*sorted(islands[[i, j]]),): (i, j) for i, j in places}.values():
        if len({islands[i], islands[j], islands[-1]}) == 3:
            found.append(_capacitor((i, j), total(i, j), ends))

    def solved(branches: Sequence[Branch]) -> tuple[Complexes, Complexes]:
        """With its slope by the logarithm of each branch's admittance."""
        volts = np.linalg.inv(_admittance([*branches, *loads], f, size))[..., :ports]
        across = _incidence(branches, size) @ volts
        slopes = np.einsum("fb,fbi,fbj->bfij", -2 / impedance / _ohms(branches, f), across, across)
        return np.asarray(2 * volts[:, :ports] / impedance - np.eye(ports), complex), slopes

    felt = np.maximum(
        np.abs(solved(found)[1]).max(axis=(1, 2, 3)), impedance / np.abs(_ohms(found, f[-1:])[0])
    )
    found = [own for own, effect in zip(found, felt, strict=True) if effect > _FELT or own.part >= 0]
    is_free = np.array([own.part < 0 or (own.henry, own.farad) == (0, math.inf) for own in found])

    def trimmed(x: Floats) -> list[Branch]:
        factors = iter(np.exp(x).tolist())
        return [
            _scaled(own, next(factors)) if free else own for own, free in zip(found, is_free, strict=True)
        ]

    def parted(own: Complexes) -> Floats:
        return np.concatenate([own.real, own.imag], -1)

    def misses(x: Floats) -> Floats:
        return np.concatenate([parted((solved(trimmed(x))[0] - s).ravel()) / len(f) ** 0.5, _TETHER * x])

    def slopes(x: Floats) -> Floats:
        own = parted(solved(trimmed(x))[1][is_free].reshape(len(x), -1)).T
        return np.vstack([own / len(f) ** 0.5, _TETHER * np.eye(len(x))])

    found = trimmed(least_squares(misses, np.zeros(is_free.sum()), slopes, max_nfev=20).x)
    wanted, reached = (loss_db(own[:, 1:, 0]) for own in (s, solved(found)[0]))
    return found, float(np.abs(reached - wanted)[wanted < wanted.min() + 6].max())


def _islands(parts: Sequence[Part]) -> Integers:
    """A number for the copper at each port and terminal, and last for all that is grounded."""
    lines = shapely.linestrings([xy([own.start, own.end]) for own in parts if isinstance(own, Strip)])
    places = [own.at for own in parts if isinstance(own, Port)]
    places += [
        own.at + way * own.direction * own.length / 2
        for own in parts
        if isinstance(own, Chip)
        for way in (-1, 1)
    ]
    vias = shapely.multipoints(xy([own.at for own in parts if isinstance(own, Via)]).reshape(-1, 2))
    shapes = np.array([*shapely.points(xy(places)), vias, *lines])
    return connected_components(shapely.dwithin(shapes[:, None], shapes, 10 * TOUCHING))[1][: len(places) + 1]


def _copper(
    parts: Sequence[Part], laminate: Substrate, impedance: float, f: Floats
) -> tuple[Complexes, Wiring]:
    """The admittance between each two of its ports and terminals. The last column is to the ground."""
    wiring = Wiring(Circuit(laminate, f, f[0]), parts, impedance)
    nodes = [*wiring.ports, *(node for chip in wiring.chips for node in wiring.terminals[chip])]
    stand_ins = [Branch((k, -1), impedance) for k in range(len(nodes))]
    stand_ins += [Branch((k, k + 1), impedance) for k in range(len(wiring.ports), len(nodes), 2)]
    found = np.linalg.inv(wiring.netlist.impedances([(node, -1) for node in nodes], nodes, impedance))
    found -= _admittance(stand_ins, f, len(nodes))
    return np.concatenate(
        [-found * (1 - np.eye(len(nodes))), found.sum(axis=2, keepdims=True)], axis=2
    ), wiring


def _of_chip(chip: Chip, number: int, nodes: tuple[int, int], ends: Floats, to_dc: bool) -> list[Branch]:
    """A resistor across a coil makes its loss rise as the skin effect does, between two frequencies."""
    ohms, squares = chip.ohm + chip.skin_ohm * (ends / SKIN_AT) ** 0.5, (2 * np.pi * ends * chip.henry) ** 2
    across = float(np.ptp(ohms) / np.ptp(squares)) if chip.kind == "inductor" else 0.0
    series, siemens = float(np.mean(ohms - across * squares)), across + chip.shunt_siemens
    skin = (series - chip.ohm) * (to_dc and chip.kind == "inductor")
    return [
        Branch(
            nodes,
            series - skin,
            chip.henry,
            chip.farad,
            number,
            (skin, skin / (2 * np.pi * _SKIN_FROM * ends[0])),
        ),
        *([Branch(nodes, farad=chip.shunt_farad, part=number)] if chip.shunt_farad else []),
        *([Branch(nodes, 1 / siemens, part=number)] if siemens else []),
    ]


def _coil(nodes: tuple[int, int], admittance: Complexes, ends: Floats) -> list[Branch]:
    """From two frequencies. At low ones resistance would pass for a capacitance, which is then left out."""
    omega, farad = 2 * np.pi * ends, 0.0
    if np.abs(admittance.real).max() < _RESISTIVE * np.abs(admittance.imag).max():
        farad = float(np.linalg.solve(np.column_stack([omega, -1 / omega]), admittance.imag)[0])
    ohms = 1 / (admittance - 1j * omega * farad + 1e-30)
    coil = Branch(nodes, float(ohms.real.mean()), float((ohms.imag / omega).mean()))
    return [coil, *[Branch(nodes, farad=farad)] * bool(farad)]


def _capacitor(nodes: tuple[int, int], admittance: Complexes, ends: Floats) -> Branch:
    ohms = 1 / (admittance[-1] + 1e-30j)
    return Branch(nodes, float(ohms.real), farad=float(-1 / (2 * np.pi * ends[-1] * ohms.imag)))


def _scaled(own: Branch, factor: float) -> Branch:
    return replace(own, ohm=own.ohm / factor, henry=own.henry / factor, farad=own.farad * factor)


def _ohms(branches: Sequence[Branch], f: Floats) -> Complexes:
    ohm, henry, farad, skin, beside = np.transpose(
        [(own.ohm, own.henry, own.farad, *own.skin) for own in branches]
    )
    omega = 2 * np.pi * f[:, None]
    return (
        ohm
        + 1j * (omega * henry - 1 / (omega * farad))
        + skin * omega * beside / (omega * beside - 1j * skin + 1e-30)
    )


def _incidence(branches: Sequence[Branch], size: int) -> Floats:
    first, second = np.eye(size + 1, size)[np.transpose([own.nodes for own in branches])]
    return first - second


def _admittance(branches: Sequence[Branch], f: Floats, size: int) -> Complexes:
    incidence = _incidence(branches, size)
    return (incidence.T / _ohms(branches, f)[:, None]) @ incidence
