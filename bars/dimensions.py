"""The named dimensions of a bar filter: their first cut, and the box that they make.

All bars have one cross-section, so the gaps alone set the couplings (Dishal, 1965).
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from stripwright.bars.box import Bar, BarBox
from stripwright.bars.open_end import OpenEnd
from stripwright.bars.resonance import resonant_length, tapped_end
from stripwright.bars.stripline import Section, capacitance, impedance
from stripwright.base.constants import C0
from stripwright.base.errors import InputError, UnrealisableError
from stripwright.base.printing import hz, mm
from stripwright.layout.lines.newton import invert
from stripwright.layout.topologies.contract import Dimensions, Knob, named, twin
from stripwright.layout.topologies.options import Options
from stripwright.synth.networks.network import IdealNetwork

_RESONATOR_IMPEDANCE = 70.0  # near the best Q for a given plate spacing
_WIDEST_SPACING = 40e-3  # chosen when none is given
_THINNEST_PIN = 0.5e-3
# In plate spacings. A near end wall keeps the tap's pin short, and so its inductance small.
_THICKNESS, _TIP_CLEARANCE, _WALL_GAP, _PIN = 0.3, 0.3, 0.4, 0.125
_NARROWEST, _WIDEST = 0.02, 3.0  # of a bar or a gap


def place(order: int, d: Dimensions) -> BarBox:
    lengths = [d[twin("length", k, order)] for k in range(order)]
    gaps = [d[twin("gap", k, order - 1)] for k in range(order - 1)]
    coupled = "feed_gap" in d
    if coupled:
        lengths, gaps = [d["feed_length"], *lengths, d["feed_length"]], [d["feed_gap"], *gaps, d["feed_gap"]]
    bars, x = [], d["wall_gap"]
    for k, (length, gap) in enumerate(zip(lengths, [*gaps, d["wall_gap"]], strict=True)):
        bars.append(Bar(x, x + d["width"], length, from_top=(k + coupled) % 2 == 1))
        x += d["width"] + gap
    return BarBox(
        x, d["box_width"], d["plate_spacing"], d["bar_thickness"], tuple(bars), d["pin"], d.get("tap")
    )


def first_cut(network: IdealNetwork, options: Options, fixed: Mapping[str, float]) -> dict[str, Knob]:
    """Every dimension. Those in `fixed` are held, and the rest are cut to suit them."""
    centre, order = network.sections[0].at_hz, len(network.sections)
    knobs: dict[str, Knob] = {}

    def held(name: str, value: float) -> float:
        knobs[name] = Knob("width", fixed.get(name, value), tuned=False)
        return knobs[name].start

    usual = min(float(f"{C0 / centre / 12:.2g}"), _WIDEST_SPACING)
    b = held("plate_spacing", options.plate_spacing or usual)
    t = held("bar_thickness", options.bar_thickness or float(f"{_THICKNESS * b:.2g}"))
    _check_plates(b, t, centre)
    width = held(
        "width", fixed.get("width") or _width(options.resonator_impedance or _RESONATOR_IMPEDANCE, t, b)
    )
    alone = Section(((0.0, width),), t, b)
    z0, beta = impedance(alone), 2 * math.pi * centre / C0
    tip = OpenEnd(alone, 0).capacitance(_TIP_CLEARANCE * b)
    length = math.atan(1 / (beta * C0 * tip * z0)) / beta
    box_width = held("box_width", float(f"{length + _TIP_CLEARANCE * b:.3g}"))
    if not length + _NARROWEST * b < box_width < 1.8 * length:
        raise InputError(f"fixed box_width: bars about {mm(length)} long need a box a little wider than that")
    held("wall_gap", float(f"{_WALL_GAP * b:.2g}"))

    def gap_knob(coupling: float) -> Knob:
        return Knob("gap", _gap(coupling, alone), _NARROWEST * b, _WIDEST * b)

    knobs |= named("length", [Knob("length", length, length / 2, box_width - _NARROWEST * b)] * order)
    knobs |= named("gap", [gap_knob(math.pi / 4 * k) for k in network.couplings])
    # The share of a resonator's tip voltage that the port must see.
    share = math.sqrt(math.pi / 4 * network.impedance / (z0 * network.external_q[0]))
    tap = math.asin(min(share, 0.9)) / beta
    feed = options.feed or ("tapped" if tap / 2 >= min(_THINNEST_PIN, _PIN * b) else "coupled")
    pin = held("pin", float(f"{min(_PIN * b, t, tap / 2 if feed == 'tapped' else width):.2g}"))
    if feed == "tapped":
        knobs["tap"] = Knob("offset", tap, 0.6 * pin, 0.8 * length)
    else:
        held("feed_length", length)
        knobs["feed_gap"] = gap_knob(share * z0 / network.impedance)
    if unknown := sorted(set(fixed) - set(knobs)):
        raise InputError(f"fixed: this filter has no {unknown[0]}; its dimensions are {', '.join(knobs)}")
    knobs |= {name: replace(knobs[name], start=value, tuned=False) for name, value in fixed.items()}
    box = place(order, {name: knob.start for name, knob in knobs.items()})
    _check_fit(box)
    for name, value in _in_place(box, network, beta).items():
        if name not in fixed:
            knobs[name] = replace(knobs[name], start=min(max(value, knobs[name].low), knobs[name].high))
    return knobs


def _in_place(box: BarBox, network: IdealNetwork, beta: float) -> dict[str, float]:
    """The lengths and the tap, now that each bar has its neighbours, its wall and its pin."""
    order, end = len(box.resonators), box.resonators[0]
    found, angle = {}, math.pi / 2
    if order > 2:
        inner = resonant_length(box, len(box.bars) // 2, beta)
        found = {twin("length", k, order): inner for k in range(order)}
    if box.tap:
        found["tap"], angle = tapped_end(box, beta, network.impedance, network.external_q[0])
    return found | {"length1": resonant_length(box, end, beta, angle)}


def _check_plates(spacing: float, thickness: float, centre: float) -> None:
    wavelength = C0 / centre
    if not wavelength / 1000 <= spacing <= wavelength / 4:
        raise UnrealisableError(
            f"plates {mm(spacing)} apart do not suit {hz(centre)}: the spacing must be well under the bars' "
            f"length of {mm(wavelength / 4)}, and over a 250th of it. "
            f"Try plate_spacing: {mm(wavelength / 12)}."
        )
    if not _NARROWEST <= thickness / spacing <= 0.8:
        raise UnrealisableError(
            f"bars {mm(thickness)} thick do not suit plates {mm(spacing)} apart. "
            f"Give a bar_thickness from {mm(_NARROWEST * spacing)} to {mm(0.8 * spacing)}."
        )


def _check_fit(box: BarBox) -> None:
    """Only fixed dimensions can fail this."""
    if max(bar.length for bar in box.bars) >= box.width:
        raise InputError(f"fixed: a bar must be shorter than the box_width of {mm(box.width)}")
    if box.pin_diameter > box.bar_thickness:
        raise InputError(f"fixed pin: it must be no thicker than the bars, {mm(box.bar_thickness)}")
    shortest = min(bar.length for bar in box.bars)
    if box.tap and not box.pin_diameter / 2 < box.tap < shortest:
        raise InputError(
            f"fixed: the tap must be from the pin's radius up to the bar's length, {mm(shortest)}"
        )


def _width(z0: float, thickness: float, spacing: float) -> float:
    def of(width: float) -> float:
        return impedance(Section(((0.0, width),), thickness, spacing))

    width = _solve(of, z0, spacing)
    if width is None:
        raise UnrealisableError(
            f"bars {mm(thickness)} thick between plates {mm(spacing)} apart have "
            f"{of(_WIDEST * spacing):.0f} to {of(_NARROWEST * spacing):.0f} Ω, not {z0:g} Ω. "
            "Change resonator_impedance or bar_thickness."
        )
    return float(f"{width:.3g}")


def _gap(coupling: float, alone: Section) -> float:
    """The gap at which two bars' mutual capacitance is `coupling` times their own."""
    width = alone.edges[0][1]

    def of(gap: float) -> float:
        matrix = capacitance(replace(alone, edges=((0.0, width), (width + gap, 2 * width + gap))))
        return float(abs(matrix[0, 1]) / matrix[0, 0])

    gap = _solve(of, coupling, alone.plate_spacing)
    if gap is None:
        way = "Narrow" if coupling > 0.1 else "Widen"
        raise UnrealisableError(
            f"no gap between these bars gives the coupling of {coupling:.2g} that this band needs. "
            f"{way} the band: bars suit about 1 to 10 %."
        )
    return gap


def _solve(function: Callable[[float], float], wanted: float, spacing: float) -> float | None:
    found = invert(
        lambda x: np.array([function(float(x[0]))]),
        np.array([wanted]),
        np.array([spacing / 2]),
        _NARROWEST * spacing,
        _WIDEST * spacing,
    )
    return None if found is None else float(found[0])
