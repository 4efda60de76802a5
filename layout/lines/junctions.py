"""What happens where strips meet or end.

Where a published model stops short of the shapes that filters need, its form is kept and its constants come
from the full-wave solver on the bare junction. tests/circuit holds each against the solver.
The models are for plain microstrip. In another stack they are estimates, which full-wave tuning corrects.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from stripwright.base.arrays import Complexes, Floats
from stripwright.base.constants import C0, EPS0, ETA0, MU0
from stripwright.layout.lines.cross_section import capacitances
from stripwright.layout.lines.hammerstad_jensen import static_line
from stripwright.layout.lines.single import open_end_extension, static_strip
from stripwright.layout.lines.synthesis import wheeler
from stripwright.substrates.model import Substrate

WIDEST_TEE = 7  # substrate heights
_SPREAD = 0.315  # a current's standard deviation in widths: 0.29 if it is even, and 0.35 with no ground


@dataclass(frozen=True)
class Guide:
    """A strip as the parallel-plate guide with the same impedance and speed."""

    z0: float
    eeff: float
    width: float

    @property
    def farad_per_metre(self) -> float:
        return math.sqrt(self.eeff) / (C0 * self.z0)


@lru_cache(maxsize=1024)
def guide(width: float, substrate: Substrate) -> Guide:
    z0, eeff = static_strip(width / substrate.depth, substrate.stack)
    return Guide(z0, eeff, ETA0 * slab_for(width, substrate).height / (z0 * math.sqrt(eeff)))


@lru_cache(maxsize=1024)
def slab_for(width: float, substrate: Substrate) -> Substrate:
    """The plain microstrip on which a strip of this width has the impedance and speed that it has here."""
    stack, u = substrate.stack, width / substrate.depth
    if stack.is_slab:
        return substrate
    (z0, eeff), (z_slab, e_slab) = (static_strip(u, each) for each in (stack, stack.nearest_slab()))
    height = stack.depth * wheeler(z_slab * e_slab**0.5, 1, 0) / wheeler(z0 * eeff**0.5, 1, 0)
    er = max(stack.er_below, eeff, 1.01)
    filling = (static_line(width / height, er, stack.copper / height)[1] - 1) / (er - 1)
    return Substrate(float(1 + max(eeff - 1, 0) / filling), height, stack.copper)


def transverse_resonance(width: float, substrate: Substrate) -> float:
    """The frequency at which half a wave fits across a strip and its fringe (Vendelin, 1970)."""
    er = max(substrate.stack.er_below, guide(width, substrate).eeff)
    return C0 / (math.sqrt(er) * (2 * width + 0.8 * substrate.depth))


@lru_cache(maxsize=1024)
def open_end(width: float, substrate: Substrate) -> float:
    """An open end's capacitance."""
    return open_end_extension(width, substrate) * guide(width, substrate).farad_per_metre


def step(narrow: float, wide: float, substrate: Substrate) -> tuple[float, float]:
    """Series inductance, and capacitance on the wide side, of a centred step in width.

    The inductance is that of current crowding out of the wide strip. The capacitance is the difference of
    the two open ends, less what the inner corners shield. Garg and Bahl's (1978) model ends at a ratio of 5,
    so the constants follow the full-wave solver: for 0.1 <= w/h <= 16 and 2.2 <= er <= 10.2, within
    0.01 nH a millimetre of height and an eighth of that difference. Below transverse resonance.
    """
    slab = slab_for(wide, substrate)
    h, ledge = slab.height, wide - narrow
    henry = MU0 * h / math.pi * math.log((9.5 * h + wide) / (9.5 * h + narrow)) * (ledge / wide) ** 0.75
    ends = open_end(wide, substrate) - open_end(narrow, substrate)
    return henry, ends * 1.12 * ledge / (ledge + (1.1 + 2 / slab.er) * h)


def mitred_bend(width: float, substrate: Substrate) -> tuple[float, float]:
    """Inductance of each arm, and capacitance, between planes through the inner corner.

    Kirschning, Jansen and Koster (1983): 0.2 <= w/h <= 6, 2.36 <= er <= 10.4, f·h <= 12 GHz·mm.
    """
    slab = slab_for(width, substrate)
    h, er = slab.height, slab.er
    u = width / h
    henry = 440e-9 * h * (1 - 1.062 * math.exp(-0.177 * u**0.947))
    return henry, 1e-12 * width * ((3.93 * er + 0.62) * u + 7.6 * er + 3.8)


def gap(width: float, space: float, substrate: Substrate) -> tuple[float, float]:
    """Series capacitance, and shunt capacitance on each side, of two equal ends that face each other.

    The first term is Oliner's (1955) gap in stripline. Microstrip also couples through the air, far more at
    wide gaps; that term and the shunt follow the full-wave solver for 0.5 <= w/h <= 5, 0.1 <= s/h <= 3.5
    and 2.2 <= er <= 10.2, within 12 % and a tenth of an open end. In another stack the series part changes as
    the mutual capacitance of two long edges does.
    """
    stack = substrate.stack
    h, er = stack.depth, stack.er_below
    u, g = width / h, space / h
    within = -(er + 1) / math.pi * math.log(math.tanh(math.pi * g / 4))
    over = 0.43 * (1 + u / 4.8) / (1 + (g / 2.06) ** 1.7) / er**0.25
    series = EPS0 * (width + 0.05 * h) * (within + over + substrate.copper / space)
    if not stack.is_slab:
        edges = ((0.0, width), (width + space, 2 * width + space))
        own, on_slab = (capacitances(edges, each)[0][0, 1] for each in (stack, stack.nearest_slab()))
        series *= max(float(own / on_slab), 0.0)
    opened = (g * er**0.24 / (0.52 + 0.07 * u)) ** 1.62
    return series, open_end(width, substrate) * opened / (opened + 1)


def chip_strays(pad: float, body: float, span: float, substrate: Substrate) -> tuple[float, float]:
    """What the pads add across a chip part, and take from the capacitance to ground on each side.

    The body is a flat strip along which the voltage falls evenly, as it is in the full-wave solver. For chips
    of 0.4 to 3.3 pF on 3 <= er <= 10.2, that acts as a gap of a third of its length.
    """
    halves, _ = gap(body, span / 3, replace(substrate, copper=0.0))
    (wide, wide_shunt), (narrow, narrow_shunt) = (gap(width, span, substrate) for width in (pad, body))
    shielded = open_end(pad, substrate) - wide_shunt - open_end(body, substrate) + narrow_shunt
    return halves + wide - narrow, 0.75 * shielded


@dataclass(frozen=True)
class Tee:
    """Where each arm's line ends, measured from the crossing of the centre lines."""

    main_shift: tuple[float, float]
    branch_shift: float
    turns: tuple[Floats, Floats]  # of a transformer in each main arm, over frequency
    farad: float


def tee(
    mains: tuple[float, float], branch: float, sides: int, substrate: Substrate, frequency: Floats
) -> Tee:
    """Hammerstad's (1981) circuit and turns ratios, for a branch on one side or on both.

    His static terms fail once the branch's impedance is under half the main line's, as a filter's stubs are.
    These follow the full-wave solver for 0.15 <= w/h <= 7 and 2.2 <= er <= 10.2, within 0.3 heights of line.
    """
    substrate = slab_for(math.sqrt(mains[0] * mains[1]), substrate)
    h, side = substrate.height, guide(branch, substrate)
    arms, b = [guide(width, substrate) for width in mains], branch / h
    main = math.sqrt(mains[0] * mains[1])
    a, plate = main / h, math.sqrt(arms[0].width * arms[1].width)
    # Under a wide branch the main line's current spreads out, as if the line were shorter.
    first, second = (
        branch / 2 * b * sides / (b * sides + 1.34 * math.sqrt(b) + 4.86 * width / h) for width in mains
    )
    narrow = (0.286 * math.log(plate / h) + 0.181 - 0.229 * sides) / (1 + b / (1.35 * (1 + a)))
    shift = max(mains) / 2 + side.width * (0.262 + 0.08 * sides - narrow)
    # The branch covers the main line's edge, and the inner corners shield the rest.
    fringe = _fringe(main, substrate)
    farad = -sides * fringe * branch * (1 + (1.39 + 2.05 / substrate.er) / (b + 0.07))
    farad += (2 - sides) * 2 / 3 * branch * max(0.0, _fringe(branch, substrate) - fringe)
    farad += first * arms[0].farad_per_metre + second * arms[1].farad_per_metre
    farad += sides * (shift - max(mains) / 2) * side.farad_per_metre

    def turns(arm: Guide) -> Floats:
        ratio, term = sides * arm.z0 / side.z0, (2 * MU0 * h * frequency / (sides * arm.z0)) ** 2
        beside = 0.5 - (shift * sides - (sides - 1) * plate / 2) / arm.width
        # Past its range the ratio is held, so that the tee stays finite and passive.
        return np.sqrt(np.maximum(0.5, 1 - np.pi * term * (ratio**2 / 12 + min(0.25, beside**2))))

    return Tee((first, second), shift, (turns(arms[0]), turns(arms[1])), farad)


def _fringe(width: float, substrate: Substrate) -> float:
    """The capacitance of one edge of a strip, a metre."""
    return (guide(width, substrate).farad_per_metre - EPS0 * substrate.er * width / substrate.height) / 2


def via_inductance(drill: float, width: float, substrate: Substrate) -> float:
    """Of a via at a strip's end, where the strip counts as uniform line up to the via's centre.

    It is `via_mutual` at the via's own radius, less the line that the barrel displaces, plus the crowding of
    a wide strip's current. Those two terms follow the full-wave solver, within 0.02 nH a millimetre of
    height for 0.2 <= drill/h <= 1.6 and w/h <= 8. A large via's is negative: it shorts ahead of its centre.
    """
    h = substrate.depth
    crowding = MU0 * h / math.pi * math.log1p(width / (7 * h))
    displaced = MU0 / (4 * math.pi) * (2 * h + 1.4 * drill - math.hypot(2 * h, drill / 2))
    return float(via_mutual(drill / 2, substrate)) + (crowding - displaced) * _downward(substrate)


def _downward(substrate: Substrate) -> float:
    """The share of a via's current that runs to the ground below. In stripline the rest runs to the lid."""
    stack = substrate.stack
    return stack.headroom / (stack.depth + stack.headroom) if stack.is_buried else 1.0


def via_squares(radius: Floats, substrate: Substrate) -> np.ndarray:
    """A barrel's ohms for one ohm per square."""
    return _downward(substrate) * substrate.depth / (2 * np.pi * radius)


def via_mutual(across: Floats | float, substrate: Substrate, along: Floats | float = 0.0) -> Floats:
    """Between two vias that end parallel strips, from Grover's (1946) partial inductances with images.

    The vias' own mutual inductance falls only as 1/distance. But lines that end there couple less than the
    endless ones of a cross-section, by almost as much: side by side, what remains falls as the cube.
    `across` and `along` are the vias' distances across the strips and along them.
    """
    span, distance = 2 * substrate.depth, np.hypot(across, along)
    imaged = np.hypot(span, distance)
    ends = imaged - distance + along * np.log((along + distance) / (along + imaged))
    henry = MU0 / (4 * np.pi) * (span * np.arcsinh(span / distance) - (imaged - distance) - ends)
    return henry * _downward(substrate)


def funnel_mutual(offsets: Complexes, wide: Floats, narrow: Floats, substrate: Substrate) -> Floats:
    """The matrix of what strips side by side lose in mutual inductance where their currents gather.

    At a via or a neck the current leaves a wide strip's edges for its middle, and so draws away from the
    neighbour. Summed over the transverse modes of the strip's planar guide, it is as if it ran narrow for
    0.17 of that guide's width: 12/π² times Σ ±1/m³, over 2π. That is derived, not fitted, and was held
    against the full-wave solver for 0.9 <= w/h <= 3.1 and gaps from 0.4 h.
    `offsets` has the distances along and across the strips as x + jy.
    """

    height = slab_for(float(wide[0]), substrate).height

    def per_metre(widths: Floats) -> Floats:
        """Each current as two filaments, as far apart as it is spread."""
        spread = _SPREAD * widths
        apart = [distance + a * spread + b * spread[:, None] for a in (-1, 1) for b in (-1, 1)]
        return MU0 / (4 * np.pi) * np.log1p((2 * height / np.array(apart)) ** 2).mean(axis=0)

    is_beside = np.abs(offsets.imag) > (wide + wide[:, None]) / 2
    distance = np.where(is_beside, np.abs(offsets), np.inf)
    reach = 0.17 * np.array([guide(width, substrate).width for width in wide.tolist()])
    return (reach + reach[:, None]) / 2 * (per_metre(narrow) - per_metre(wide))
