"""Whether a bar filter, as drawn, meets its specification, and what is left for its tuning screws."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from stripwright.bars.circuit import unloaded_q
from stripwright.bars.layout import MACHINING, BarDesign
from stripwright.bars.stripline import impedance
from stripwright.base.constants import C0, EPS0
from stripwright.base.printing import hz, mm
from stripwright.sim.judging.figures import Figures, response_figures
from stripwright.sim.judging.margin import Margin
from stripwright.sim.judging.requirements import Requirement, requirements
from stripwright.sim.judging.verdict import Verdict
from stripwright.sim.sweep import Sweep
from stripwright.synth.attenuation import half_power_edges, ideal_loss
from stripwright.synth.coverage import (
    highest_required,
)

_MODEL_ERROR = 0.01  # of one resonator's frequency
_WIDEST_PLATES, _WIDE_PLATES = 5, 8  # wavelengths over the plate spacing
_WIDE_BAND = 0.12  # a little past the usual range of bars
_TOO_WIDE = 1.25  # the half-power band over that of the ideal filter


@dataclass(frozen=True)
class Screws:
    """One screw a resonator, in the wall that its tip faces, and as thick as the bar."""

    detuning: float  # the fraction by which a resonator may be off, either way
    shortening: float  # of each bar, so that every error is one that a screw can lower
    capacitance: float  # the most that a screw must then add
    travel: float  # beyond the wall, at most, to add it


def screws(design: BarDesign) -> Screws:
    box, number = design.box, len(design.box.bars) // 2
    length, z0 = box.bars[number].length, impedance(box.section([number]))
    omega, clearance = 2 * math.pi * design.spec.centre, box.width - length
    angle, tip = omega * length / C0, design.end_capacitance
    # From cot θ = ω C Z0: the tip capacitance that a metre of bar is worth, and a unit of relative frequency.
    per_length = 1 / (C0 * z0 * math.sin(angle) ** 2)
    per_detuning = per_length * length + tip
    per_length += (tip - design.circuit.tip_capacitance(number, 1.01 * clearance)) / (0.01 * clearance)
    detuning = _MODEL_ERROR + MACHINING * per_length / per_detuning
    shortening, farad = detuning * per_detuning / per_length, 2 * detuning * per_detuning
    # A plate capacitor with no fringing, so the real travel is less.
    face = EPS0 * math.pi * min(box.bar_thickness, design.dimensions["width"]) ** 2 / 4
    room = clearance + shortening
    return Screws(detuning, shortening, farad, room - 1 / (1 / room + farad / face))


def judge_bars(design: BarDesign, sweep: Sweep, margin: Margin) -> Verdict:
    found = requirements(design.spec, sweep)
    doubts = list(_doubts(design))
    misses = [*_remedies(design, found), *(doubt for fatal, doubt in doubts if fatal)]
    warnings = [*(doubt for fatal, doubt in doubts if not fatal), *_surplus_band(design, sweep, margin)]
    return Verdict("circuit", found, tuple(misses), tuple(warnings), _figures(design, sweep))


def _figures(design: BarDesign, sweep: Sweep) -> Figures:
    spec, box, f, seen = (
        design.spec,
        design.box,
        sweep.frequencies,
        response_figures(design.spec, sweep, sweep),
    )
    # The next passband is where the bars are three quarters of a wave long.
    third = np.flatnonzero((f > 2.2 * spec.centre) & (f < 3.8 * spec.centre))
    peak = third[np.argmin(sweep.insertion_loss[third])]
    return replace(
        seen,
        loss_causes={"metal": seen.insertion_loss - seen.lossless_loss, "mismatch": seen.lossless_loss},
        unloaded_q=unloaded_q(box, spec.centre),
        spurious=(float(f[peak]), float(sweep.insertion_loss[peak])),
        size=(box.length, box.width),
        least_width=design.dimensions["width"],
        least_gap=min(value for name, value in design.dimensions.items() if "gap" in name),
    )


def _remedies(design: BarDesign, found: tuple[Requirement, ...]) -> Iterator[str]:
    missed = {each.kind for each in found if not each.met}
    if missed & {"ripple", "edge", "return_loss"}:
        limits = f" with {' and '.join(design.at_limits)} at the limit" if design.at_limits else ""
        yield (
            f"the passband is not the one asked for{limits}; free any fixed dimension, try the other feed, "
            "or bring the band within 1 to 10 %"
        )
    shaped = all(each.predicted < 2 * each.asked for each in found if each.kind == "ripple")
    if shaped and missed & {"max_loss", "mid_band_loss"}:
        yield "the metal loses too much; Q grows with plate_spacing, and a wider band loses less"
    if "flatness" in missed:
        yield "loss rounds the band's edges; ask for a wider band, or raise the Q with plate_spacing"
    if "reject" in missed:
        yield "the rejection falls short; a higher order steepens the skirts, but the band returns near 3 f0"


def _surplus_band(design: BarDesign, sweep: Sweep, margin: Margin) -> Iterator[str]:
    """With no rejection to hold it back, a band that is far too wide meets every requirement."""
    spec, f = margin.applied(design.spec), sweep.frequencies
    (low, high), (ideal_low, ideal_high) = (
        half_power_edges(spec, f, loss) for loss in (sweep.mismatch, ideal_loss(spec, design.order, f))
    )
    if low and high and ideal_low and ideal_high:
        ratio = (high - low) / (ideal_high - ideal_low)
        if ratio > _TOO_WIDE:
            yield (
                f"the 3 dB band is {ratio:.1f} times as wide as this response needs; "
                "free any fixed dimension, or try the other feed"
            )


def _doubts(design: BarDesign) -> Iterator[tuple[bool, str]]:
    """Reasons to distrust the model, each with whether it rules out a met verdict."""
    box, wavelength = design.box, C0 / design.spec.centre
    if box.plate_spacing > wavelength / _WIDE_PLATES:
        yield (
            box.plate_spacing > wavelength / _WIDEST_PLATES,
            (
                f"the plates are λ/{wavelength / box.plate_spacing:.1f} apart, too far for the static "
                f"model of the tips and pins; use a plate_spacing of {mm(wavelength / _WIDE_PLATES)} or less"
            ),
        )
    if design.spec.fractional_bandwidth > _WIDE_BAND:
        yield False, "bars suit bands of about 1 to 10 %; check one this wide in a field solver"
    top = highest_required(design.spec)
    if top > C0 / (2 * box.plate_spacing):
        yield (
            True,
            (
                f"waves pass between the plates above {hz(C0 / (2 * box.plate_spacing))}, and the model "
                f"cannot see them; use a plate_spacing under {mm(C0 / top / 2)}"
            ),
        )
    elif top > C0 / (2 * box.width):
        yield (
            False,
            (
                f"above {hz(C0 / (2 * box.width), 3)} the box is a waveguide, which leaks unless bars, "
                "pins and screws lie exactly midway between the plates"
            ),
        )
