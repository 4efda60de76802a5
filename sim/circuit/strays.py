"""A board's copper as a few coils and capacitors among its ports and parts, as SPICE can take it.

The circuit model gives the admittance between each two of those places. That is taken as a lossy coil beside a
capacitor, and all are then trimmed a little, until the response is the one that was judged.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from scipy.optimize import least_squares
from scipy.sparse.csgraph import connected_components

from stripwright.base.arrays import Complexes, Floats, loss_db
from stripwright.layout.board.impedance import SKIN_AT
from stripwright.layout.board.model import Chip
from stripwright.layout.parts.model import Part
from stripwright.sim.circuit.model import Circuit, Wiring
from stripwright.substrates.model import Substrate

_NEARLY_DC, _RESISTIVE = 1e-3, 0.002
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


def branches_of(
    parts: Sequence[Part], laminate: Substrate, impedance: float, f: Floats, s: Complexes
) -> tuple[list[Branch], float]:
    """For the response `s`. With the most dB by which a transmission that passes still differs from it."""
    ends = np.array([max(f[0], f[-1] / 3), f[-1]]) if f[0] < f[-1] else f[0] * np.array([0.99, 1.01])
    with_dc = np.array([_NEARLY_DC * ends[0], *ends])
    wiring = Wiring(Circuit(laminate, with_dc, ends[0]), parts, impedance)
    nodes = [*wiring.ports, *(node for chip in wiring.chips for node in wiring.terminals[chip])]
    ports, size = len(wiring.ports), len(nodes)
    loads = [Branch((k, -1), impedance) for k in range(size)]
    places = [(k, k + 1) for k in range(ports, size, 2)]
    copper = np.linalg.inv(wiring.netlist.impedances([(node, -1) for node in nodes], nodes, impedance))
    copper -= _admittance([*loads, *(Branch(own, impedance) for own in places)], with_dc, size)
    between = np.concatenate([-copper * (1 - np.eye(size)), copper.sum(axis=2, keepdims=True)], axis=2)
    islands = connected_components(
        np.pad(np.abs(between[0]) * impedance > 1, ((0, 1), (0, 0))), directed=False
    )[1]
    found = [own for k, chip in enumerate(wiring.chips) for own in _of_chip(chip, k, places[k], ends)]
    for i, j in combinations(range(size + 1), 2):
        found += _stray((i, j if j < size else -1), between[1:, i, j], ends, islands[i] == islands[j])

    def solved(branches: Sequence[Branch]) -> tuple[Complexes, Complexes]:
        """With its slope by the logarithm of each branch's admittance."""
        volts = np.linalg.inv(_admittance([*branches, *loads[:ports]], f, size))[..., :ports]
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


def _of_chip(chip: Chip, number: int, nodes: tuple[int, int], ends: Floats) -> list[Branch]:
    """A resistor across a coil makes its loss rise as the skin effect does, between two frequencies."""
    ohms, squares = chip.ohm + chip.skin_ohm * (ends / SKIN_AT) ** 0.5, (2 * np.pi * ends * chip.henry) ** 2
    across = float(np.ptp(ohms) / np.ptp(squares)) if chip.kind == "inductor" else 0.0
    siemens = across + chip.shunt_siemens
    return [
        Branch(nodes, float(np.mean(ohms - across * squares)), chip.henry, chip.farad, number),
        *([Branch(nodes, farad=chip.shunt_farad, part=number)] if chip.shunt_farad else []),
        *([Branch(nodes, 1 / siemens, part=number)] if siemens else []),
    ]


def _stray(nodes: tuple[int, int], admittance: Complexes, ends: Floats, is_joined: bool) -> list[Branch]:
    """From two frequencies. Only places that copper joins have a coil between them."""
    omega = 2 * np.pi * ends
    if is_joined:
        # At low frequencies resistance would pass for a capacitance, so that is left to the other branches.
        is_resistive = np.abs(admittance.real).max() > _RESISTIVE * np.abs(admittance.imag).max()
        farad = (
            0.0 if is_resistive else np.linalg.solve(np.column_stack([omega, -1 / omega]), admittance.imag)[0]
        )
        ohms = 1 / (admittance - 1j * omega * farad)
        coil = Branch(nodes, float(ohms.real.mean()), float((ohms.imag / omega).mean()))
        return [coil, *[Branch(nodes, farad=farad)] * bool(farad)]
    ohms = 1 / (admittance + 1e-30j)
    return [Branch(nodes, float(ohms.real.mean()), farad=float(-1 / (omega * ohms.imag).mean()))]


def _scaled(own: Branch, factor: float) -> Branch:
    return replace(own, ohm=own.ohm / factor, henry=own.henry / factor, farad=own.farad * factor)


def _ohms(branches: Sequence[Branch], f: Floats) -> Complexes:
    (ohm, henry, farad), omega = (
        np.transpose([(own.ohm, own.henry, own.farad) for own in branches]),
        2 * np.pi * f[:, None],
    )
    return ohm + 1j * (omega * henry - 1 / (omega * farad))


def _incidence(branches: Sequence[Branch], size: int) -> Floats:
    first, second = np.eye(size + 1, size)[np.transpose([own.nodes for own in branches])]
    return first - second


def _admittance(branches: Sequence[Branch], f: Floats, size: int) -> Complexes:
    incidence = _incidence(branches, size)
    return (incidence.T / _ohms(branches, f)[:, None]) @ incidence
