"""The response of an ideal-line network: lossless TEM lines with no junction effects."""

import math
from collections.abc import Iterator
from functools import reduce
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from stripwright.base.arrays import Complexes, Floats
from stripwright.synth.coupling_matrix import matrix_response
from stripwright.synth.networks.network import IdealNetwork, Section
from stripwright.synth.transformation import normalised
from stripwright.synth.two_port import as_skrf, chain, positive_frequencies, scattering, series, shunt

if TYPE_CHECKING:
    import skrf


def network_response(network: IdealNetwork, frequencies: ArrayLike) -> Complexes:
    """S-parameters, shaped (frequency, port, port)."""
    hertz = positive_frequencies(frequencies)
    if network.wiring:
        return _wired(network, hertz)
    if len(network.ladders) == 1:
        return network.ladders[0].response(hertz)
    if network.stages:
        return reduce(_one_after_another, (network_response(stage, hertz) for stage in network.stages))
    if crossed := network.cross_coupled:
        return matrix_response(crossed.matrix, normalised(crossed.spec, hertz))
    if network.sections[0].kind == "resonator":
        stages = list(_coupled_resonators(network, hertz))
    else:
        stages = [_stage(section, hertz) for section in network.sections]
    return scattering(stages, network.impedance, network.impedance)


def _wired(network: IdealNetwork, hertz: Floats) -> Complexes:
    size, ports = 1 + max(map(max, network.wiring)), np.arange(network.ports)
    matrix = np.zeros((len(hertz), size + 1, size + 1), complex)
    for section, nodes in zip(network.sections, network.wiring, strict=True):
        matrix[:, np.array(nodes)[:, None], nodes] += network.impedance * _admittance(section, hertz)
    matrix[:, ports, ports] += 1
    volts = np.linalg.inv(matrix[:, :size, :size])[:, : len(ports), : len(ports)]
    return np.asarray(2 * volts - np.eye(len(ports)), complex)


def _admittance(section: Section, hertz: Floats) -> Complexes:
    """Coupled lines have the nodes of one line, and then those of the other."""
    if not section.degrees:
        own = (
            2j * math.pi * hertz * section.farad
            if section.farad
            else np.full(len(hertz), 1 / (section.z0 or 0) + 0j)
        )
        return own[:, None, None] * [[1, -1], [-1, 1]]
    angle = (
        math.radians(section.degrees) * hertz[:, None, None] / section.at_hz * (1 - 1e-10j)
    )  # for a half wave
    line = (np.cos(angle) * np.eye(2) - [[0, 1], [1, 0]]) / (1j * np.sin(angle))
    if section.zeven and section.zodd:
        return np.kron((np.array([[1, -1], [-1, 1]]) / section.zodd + 1 / section.zeven) / 2, line)
    return 1j * np.tan(angle) / section.z0 if section.kind == "open-stub" else line / section.z0


def _one_after_another(first: Complexes, second: Complexes) -> Complexes:
    ((a11, a12), (a21, a22)), ((b11, b12), (b21, b22)) = (np.moveaxis(s, 0, 2) for s in (first, second))
    echo = 1 / (1 - a22 * b11 + 1e-30)
    rows = [
        [a11 + a12 * b11 * a21 * echo, a12 * b12 * echo],
        [a21 * b21 * echo, b22 + b21 * a22 * b12 * echo],
    ]
    return np.moveaxis(np.array(rows), 2, 0)


def to_skrf(network: IdealNetwork, frequencies: ArrayLike) -> "skrf.Network":
    return as_skrf(frequencies, network_response(network, frequencies), network.impedance, network.impedance)


def _stage(section: Section, hertz: Floats) -> Complexes:
    angle = math.radians(section.degrees) * hertz / section.at_hz
    cos, sin = np.cos(angle), np.sin(angle)
    load = 2j * math.pi * hertz * (section.farad or 0.0)
    if section.kind == "series-capacitor":
        return series(1 / load)
    if section.zeven is not None and section.zodd is not None:
        total, difference = section.zeven + section.zodd, section.zeven - section.zodd
        a = total / difference * cos
        return chain(a, 0.5j * difference * (1 - a**2) / sin, 2j * sin / difference, a)
    assert section.z0 is not None
    if section.kind == "line":
        return chain(cos, 1j * section.z0 * sin, 1j * sin / section.z0, cos)
    if section.kind == "open-stub" or (section.kind == "resonator" and section.degrees == 180):
        return shunt(1j * sin / (cos * section.z0))
    return shunt(load - 1j * cos / (sin * section.z0))


def _coupled_resonators(network: IdealNetwork, hertz: Floats) -> Iterator[Complexes]:
    """Line resonators in shunt, joined by inverters that do not vary with frequency."""
    slopes = [_susceptance_slope(section) for section in network.sections]
    inverters = [
        math.sqrt(slopes[0] / (network.impedance * network.external_q[0])),
        *(k * math.sqrt(a * b) for k, (a, b) in zip(network.couplings, pairwise(slopes), strict=True)),
        math.sqrt(slopes[-1] / (network.impedance * network.external_q[1])),
    ]
    for k, inverter in enumerate(inverters):
        yield chain(0, 1j / inverter, 1j * inverter, 0)
        if k < len(slopes):
            yield _stage(network.sections[k], hertz)


def _susceptance_slope(resonator: Section) -> float:
    """(ω / 2) dB/dω at resonance."""
    assert resonator.z0 is not None
    if resonator.degrees == 180:
        return math.pi / (2 * resonator.z0)
    angle = math.radians(resonator.degrees)
    return (1 / math.tan(angle) + angle / math.sin(angle) ** 2) / (2 * resonator.z0)
