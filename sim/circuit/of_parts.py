"""The circuit of a board whose parts make its response.

With a resistor in each part's place, such copper has no resonance. It is therefore solved at a few dozen
frequencies, once, and the parts are put in afterwards.
"""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline
from scipy.special import wrightomega

from stripwright.base.arrays import Complexes, Floats
from stripwright.base.constants import C0
from stripwright.layout.board.coils import mutual_factors
from stripwright.layout.board.model import Chip
from stripwright.layout.parts.assembly import copper_size
from stripwright.layout.parts.model import Part
from stripwright.sim.circuit.model import Circuit, Wiring
from stripwright.sim.embedding import Embedding
from stripwright.substrates.model import Substrate
from stripwright.synth.specification import Specification

_STEP = 0.35  # of the frequency's logarithm, plus the radians across the board
_LOWEST, _HIGHEST = 1e-3, 4.0  # times the centre; each range reaches so far, or a power of that


def embedding(
    parts: Sequence[Part], laminate: Substrate, spec: Specification, frequencies: Floats, lossless: bool
) -> Embedding:
    chips, z0 = [part for part in parts if isinstance(part, Chip)], spec.impedance
    low, high = (
        spec.centre * reach ** max(1, math.ceil(math.log(end / spec.centre, reach)))
        for end, reach in ((frequencies.min(), _LOWEST), (frequencies.max(), _HIGHEST))
    )
    spline, radian = _copper(tuple(map(_blank, parts)), laminate, (low, spec.centre, high), z0, lossless)
    between = spline(np.log(frequencies / radian) + frequencies / radian) / z0
    count = between.shape[1] - len(chips)
    return Embedding(
        frequencies,
        lossless,
        2 * between[:, :count, :count] - np.eye(count),
        2 * between[:, count:, :count] / z0**0.5,
        (np.eye(len(chips)) - between[:, count:, count:]) / z0,
        np.full((len(frequencies), len(chips)), complex(z0)),
        mutual_factors(chips, laminate.depth),
    )


def with_parts(
    parts: Sequence[Part], laminate: Substrate, spec: Specification, frequencies: Floats, lossless: bool
) -> Complexes:
    own = embedding(parts, laminate, spec, frequencies, lossless)
    return own.fitted(own.of([part for part in parts if isinstance(part, Chip)]))[0]


def _blank(part: Part) -> Part:
    if not isinstance(part, Chip):
        return part
    return Chip(part.at, part.axis, part.length, part.width, math.inf)


@lru_cache(maxsize=24)
def _copper(
    parts: tuple[Part, ...], laminate: Substrate, span: tuple[float, ...], z0: float, lossless: bool
) -> tuple[BSpline, float]:
    """The impedances among its ports and parts, and the frequency at which it is a radian long."""
    radian = C0 / (2 * math.pi * sum(copper_size(parts)) * math.sqrt(laminate.er))
    low, high = (math.log(end / radian) + end / radian for end in span[::2])
    places = np.linspace(low, high, math.ceil((high - low) / _STEP) + 1)
    wiring = Wiring(Circuit(laminate, radian * wrightomega(places), span[1], lossless=lossless), parts, z0)
    pairs = [(port, -1) for port in wiring.ports] + [wiring.terminals[chip] for chip in wiring.chips]
    return make_interp_spline(places, wiring.netlist.impedances(pairs, wiring.ports, z0), 5), radian
