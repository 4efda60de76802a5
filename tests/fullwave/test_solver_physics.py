from dataclasses import replace

import numpy as np
import pytest
import shapely
import skrf
from scipy.interpolate import AAA
from skrf.media import MLine

from stripwright.base.constants import C0
from stripwright.layout.board.file import board_from_json, board_to_json
from stripwright.layout.lines.single import microstrip
from stripwright.sim.fullwave.solve import solve
from stripwright.substrates.model import Substrate
from support.fullwave_boards import (
    FR4,
    IDEAL,
    MM,
    ROGERS,
    board,
    comb,
    coupled,
    hairpin,
    interdigital,
    line,
    stepped,
)

FILTERS = {
    "coupled": (coupled(((0.75, 0.15), (1.05, 0.5)), 4.5), 8.5e9, 11.5e9),
    "interdigital": (interdigital(), 4e9, 6.2e9),
    "comb": (comb(), 2.2e9, 3.8e9),
    "hairpin": (hairpin(), 2.1e9, 2.9e9),
    "stepped": (stepped(((3, 5), (12, 4), (0.2, 6), (9, 7), (3, 5))), 1e6, 4e9),
}


def line_constants(s, length, frequency):
    """Impedance, effective permittivity and attenuation of a line shorter than half a wave."""
    s11, s21 = s[0, 0, 0], s[0, 1, 0]
    z0 = 50 * np.sqrt(((1 + s11) ** 2 - s21**2) / ((1 - s11) ** 2 - s21**2))
    gamma = np.arccosh((1 - s11**2 + s21**2) / (2 * s21)) / length
    return z0.real, (gamma.imag * C0 / (2 * np.pi * frequency)) ** 2, gamma.real * np.sign(gamma.imag)


def reference_line(width, substrate, frequency):
    return MLine(
        skrf.Frequency.from_f([frequency], unit="Hz"),
        w=width * MM,
        h=substrate.height,
        t=substrate.copper or None,
        ep_r=substrate.er,
        tand=0,
        rough=0,
        diel="frequencyinvariant",
        model="hammerstadjensen",
        disp="kirschningjansen",
    )


@pytest.mark.parametrize("er", [2.2, 4.4, 10.2])
@pytest.mark.parametrize("width", [0.1, 0.5, 3.0])
@pytest.mark.parametrize("frequency", [1e9, 10e9])
def test_thin_lines_match_kirschning_and_jansen(er, width, frequency):
    substrate, length = Substrate(er, 0.5 * MM, 0.0), 0.25 * C0 / frequency / er**0.5
    z0, eeff, _ = line_constants(solve(line(width, length / MM, substrate), [frequency]).s, length, frequency)
    expected = reference_line(width, substrate, frequency)
    assert eeff == pytest.approx(expected.ep_reff_f.real[0], rel=0.008)
    # Impedance has no one definition once a line disperses.
    assert z0 == pytest.approx(expected.z0_characteristic.real[0], rel=0.01 if frequency < 2e9 else 0.035)


@pytest.mark.parametrize("width", [0.2, 1.1, 4.0])
def test_thick_lines_and_their_loss_match_the_closed_forms(width):
    result, expected = solve(line(width, 16), [2e9]), microstrip(width * MM, ROGERS, 2e9)
    z0, _, loss = line_constants(result.s, 16 * MM, 2e9)
    assert z0 == pytest.approx(expected.z0, rel=0.01)
    radiated = line_constants(result.lossless, 16 * MM, 2e9)[2]
    assert loss - radiated == pytest.approx(expected.conductor_loss + expected.dielectric_loss, rel=0.05)


def test_roughness_raises_the_conductor_loss_by_its_factor():
    smooth = replace(ROGERS, loss_tangent=0)
    rough = replace(smooth, roughness=2e-6)
    results = [solve(line(substrate=substrate), [3e9]) for substrate in (smooth, rough)]
    plain, more = (np.log(abs(result.lossless / result.s))[0, 1, 0] for result in results)
    assert more / plain == pytest.approx(
        rough.surface_resistance(3e9) / smooth.surface_resistance(3e9), rel=0.01
    )


def test_a_wide_sweep_follows_the_debye_model():
    laminate, frequencies = replace(FR4, height=0.5 * MM, er_at=1e9), np.array([0.1e9, 1e9, 10e9])
    swept = solve(line(1, 30, laminate), frequencies)
    for frequency, s in zip(frequencies, swept.s, strict=True):
        fixed = solve(line(1, 30, laminate.at(frequency)), [frequency], like=swept.plan)
        assert s == pytest.approx(fixed.s[0], abs=2e-3)
    assert abs(solve(line(1, 30, laminate.at(1e9)), [10e9]).s[0] - swept.s[-1]).max() > 0.05


@pytest.mark.parametrize("name", FILTERS)
def test_filters_are_reciprocal_and_passive(name):
    design, start, stop = FILTERS[name]
    result = solve(design, np.linspace(start, stop, 201), 0.8)
    assert result.error < 1e-4
    assert result.s[:, 0, 1] == pytest.approx(result.s[:, 1, 0], abs=1e-9)
    assert np.linalg.norm(result.s, 2, axis=(1, 2)).max() < 1
    # Before any trimming, only what the sources radiate can break passivity, and that grows with frequency.
    assert result.gain < 2 * (2 * np.pi * stop / C0 * design.substrate.height) ** 2
    power = (np.abs(result.lossless[:, :, 0]) ** 2).sum(axis=1)
    assert (power > (np.abs(result.s[:, :, 0]) ** 2).sum(axis=1)).all()
    assert np.median(power) > 0.95


def test_refinement_converges_at_better_than_first_order():
    stub = board([(0, -0.55, 6, 0.55), (2.45, 0, 3.55, 5)], [(0, 1.1, -1), (6, 1.1, 1)], IDEAL)
    frequencies, levels = np.linspace(6e9, 11e9, 21), [0.5, 0.7, 1, 1.4]
    finest = solve(stub, frequencies, 3).s
    errors = [np.abs(solve(stub, frequencies, refine).s - finest).max() for refine in levels]
    assert np.polyfit(np.log(levels), np.log(errors), 1)[0] < -1
    assert errors[2] < 0.01


def test_sheens_low_pass_has_the_cut_off_that_fdtd_gives():
    # Sheen, Ali, Abouzahra and Kong (1990). openEMS with 0.075 mm cells: 6 dB down at 5.803 GHz.
    shapes = [(0, 0, 20.32, 2.54), (5.65, -5, 8.063, 0), (12.257, 2.54, 14.67, 7.54)]
    ports = [(6.8565 - 5j, 2.413, -1j), (13.4635 + 7.54j, 2.413, 1j)]
    frequencies = np.linspace(5e9, 6.3e9, 131)
    s21 = solve(board(shapes, ports, Substrate(2.2, 0.794 * MM, 0.0)), frequencies).s[:, 1, 0]
    assert np.interp(6, -20 * np.log10(abs(s21)), frequencies) == pytest.approx(5.803e9, rel=0.005)


@pytest.mark.parametrize("middle", [4.0, 3.0])
@pytest.mark.parametrize(
    ("key", "values"),
    [
        ("capacitors", {"pF": 100, "nH": 20, "ohm": 3}),
        ("inductors", {"nH": 220, "ohm": 1}),
        ("resistors", {"ohm": 68}),
        ("resistors", {"ohm": 470}),
    ],
)
def test_a_series_chip_has_its_own_impedance(middle, key, values):
    shapes = [(0, -0.55, middle - 0.25, 0.55), (middle + 0.25, -0.55, 8, 0.55)]
    keys = board_to_json(board(shapes, [(0, 1.1, -1), (8, 1.1, 1)], IDEAL), 3e7)
    read = board_from_json(
        keys | {key: [{"x": middle, "y": 0, "axis": "x", "length": 0.5, "width": 0.5} | values]}
    )
    (chip,), result = read.chips, solve(read, [3e7])
    assert board_to_json(read, 3e7)[key][0].items() >= values.items()
    jw = 2j * np.pi * 3e7
    for s, ohm in ((result.s, chip.ohm), (result.lossless, 0)):
        series = 50 * ((1 + s[0, 0, 0]) * (1 + s[0, 1, 1]) - s[0, 1, 0] ** 2) / (2 * s[0, 1, 0])
        assert series == pytest.approx(ohm + jw * chip.henry + 1 / chip.farad / jw, abs=0.6, rel=0.005)


@pytest.mark.parametrize("rise", [1.0, 3.0])
def test_a_slanted_line_is_like_a_straight_one(rise):
    path = shapely.LineString([(0, 0), (2, 0), (14, rise), (16, rise)])
    slanted = board([path.buffer(0.55, cap_style="flat")], [(0, 1.1, -1), (16 + 1j * rise, 1.1, 1)])
    ours, straight = (
        line_constants(solve(design, [2e9]).s, path.length * MM, 2e9)
        for design in (slanted, line(1.1, path.length))
    )
    assert ours[:2] == pytest.approx(straight[:2], rel=0.012)


def test_a_ring_resonates_when_its_mean_line_is_a_wave_long():
    substrate, centre = Substrate(3.66, 0.8 * MM, 0.0), shapely.Point(0, 0)
    shapes = [centre.buffer(8.5, 32) - centre.buffer(7.5, 32), (-12, -0.5, -9.3, 0.5), (9.3, -0.5, 12, 0.5)]
    frequencies = np.linspace(3.4e9, 3.9e9, 1001)
    s21 = solve(board(shapes, [(-12, 1, -1), (12, 1, 1)], substrate), frequencies).s[:, 1, 0]
    peak = frequencies[np.abs(s21).argmax()]
    eeff = reference_line(1.0, substrate, peak).ep_reff_f.real[0]
    assert peak == pytest.approx(C0 / (2 * np.pi * 8 * MM * eeff**0.5), rel=0.008)


def test_a_sweep_reaches_down_to_dc():
    frequencies = np.geomspace(1e3, 6e9, 60)
    through = solve(stepped(substrate=replace(FR4, copper=0)), frequencies, 0.7).s
    assert through[:15, 1, 0] == pytest.approx(1, abs=1e-3)
    shorted = solve(interdigital(substrate=IDEAL), frequencies, 0.7).s
    assert shorted[:15, 0, 0] == pytest.approx(-1, abs=1e-3)
    assert solve(line(), [1e4]).s[0, 1, 0] == pytest.approx(1, abs=1e-3)


def test_a_film_thinner_than_its_skin_is_a_resistor():
    s = solve(line(substrate=replace(ROGERS, copper=5e-8)), [1e5]).s[0]
    series = 100 * s[0, 0] / s[1, 0]
    assert 1 < series.real / (20 / 1.1 / (ROGERS.conductivity * 5e-8)) < 2
    assert abs(series.imag) < 0.01 * series.real


@pytest.mark.parametrize(
    ("er", "height", "width", "length", "by_finite_elements"),
    [(3.66, 0.254, 0.8, 4.3, 9.786e9), (4.4, 1.6, 2.0, 12.0, 2.9597e9)],
)
def test_a_shorted_resonator_agrees_with_finite_elements(er, height, width, length, by_finite_elements):
    """The references are from benchmarks/finite_elements.py. A line some way off probes the resonance."""
    probe = (length + 3 * height, -height / 4, length + 5 * height, height / 4)
    design = board(
        [(-0.4, -width / 2, length, width / 2), probe],
        [(probe[2], height / 2, 1)],
        Substrate(er, height * MM, 0.0),
        [(0, 0.4)],
    )
    scales = np.linspace(0.95, 1.05, 401)
    s = solve(design, scales * by_finite_elements).untrimmed(scales * by_finite_elements, lossless=True)
    poles = AAA(scales, s[:, 0, 0], rtol=1e-7).poles()
    assert poles[np.abs(poles - 1).argmin()].real == pytest.approx(1, abs=0.0025)


def test_a_sweep_over_octaves_is_meshed_more_coarsely_and_still_places_its_leaks():
    design, top = coupled(((0.75, 0.2), (1.05, 0.5)), 18), np.linspace(6e9, 9e9, 61)
    wide, narrow = solve(design, [1e9, top[-1]]), solve(design, top)
    assert wide.unknowns < 0.85 * narrow.unknowns
    assert np.abs(narrow.s[:, 1, 0]).max() > 0.5
    assert np.abs(wide.at(top)) == pytest.approx(np.abs(narrow.s), abs=0.02)
