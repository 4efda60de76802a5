"""The fit, on a response that another solver made."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from stripwright.base.errors import InputError
from stripwright.layout.board.etching import etched
from stripwright.layout.board.file import read_board
from stripwright.sim.calibration import findings
from stripwright.sim.calibration.inference import calibrate
from stripwright.sim.calibration.passband import find_window, offset
from stripwright.sim.calibration.touchstone import Measurement, read_measurement
from stripwright.sim.calibration.unknowns import Unknowns
from stripwright.sim.fullwave.solve import solve
from stripwright.substrates.model import Fab
from support.analyser import as_measured
from support.designs import example_design

BOARD = read_board(Path(__file__).with_name("interdigital.json"))
TRUTH = read_measurement(Path(__file__).with_name("interdigital.s2p"))
F = TRUTH.frequencies


def fitted(s, forward_only=False, frequencies=F, board=BOARD, refine=0.7):
    return calibrate(board, Measurement(frequencies, s, 50, forward_only), Fab(), refine=refine)


@cache
def plain():
    return fitted(as_measured(F, TRUTH.s), refine=1)


def centre_error(result, refine=0.7):
    """Of a fresh sweep on the fitted substrate, against the truth without its connectors."""
    made = etched(replace(BOARD, substrate=result.substrate), result.substrate.etch)
    return offset(
        *(result.fits[0].data.window.edges(F, s[:, 1, 0]) for s in (solve(made, F, refine).s, TRUTH.s))
    )


def test_a_laminate_far_outside_its_tolerance_is_found():
    found, stated = plain().substrate, BOARD.substrate
    assert found.er == pytest.approx(1.05 * stated.er, abs=found.er_tolerance)
    assert found.height == pytest.approx(0.94 * stated.height, abs=found.height_tolerance)
    assert found.er_tolerance < 0.015 * stated.er and found.height_tolerance < 0.05 * stated.height
    assert found.loss_tangent == pytest.approx(1.2 * stated.loss_tangent, abs=0.0015)
    assert abs(centre_error(plain(), 1)) < 0.001


def test_the_fixture_and_the_noise_are_found():
    fit = plain().fits[0]
    assert fit.fixture.delay == pytest.approx(0.14 / 3e8 + 4.5e-12, rel=0.05)
    assert fit.fixture.reflections == pytest.approx([0.043, 0.054], abs=0.02)
    assert fit.noise == pytest.approx(0.003, rel=0.2)


def test_it_says_what_it_cannot_separate_and_where_it_left_the_tolerance():
    said = "\n".join(findings.warnings(plain()))
    assert "cannot separate er, height and etch" in said
    assert "er and height outside the tolerance" in said
    assert not list(findings.unexplained(plain()))


@pytest.mark.slow
def test_a_noisy_one_way_analyser_with_a_metre_of_cable():
    result = fitted(as_measured(F, TRUTH.s, noise=0.02, cable=1.0) * 1.15, forward_only=True)
    assert result.fits[0].data.phase and result.fits[0].fixture.delay == pytest.approx(1.12 / 3e8, rel=0.02)
    assert abs(centre_error(result)) < 0.002


@pytest.mark.slow
@pytest.mark.parametrize("spoilt", [np.abs, np.conj])
def test_missing_or_reversed_phase_falls_back_on_magnitudes(spoilt):
    result = fitted(spoilt(as_measured(F, TRUTH.s)).astype(complex))
    assert "only magnitudes" in "".join(findings.warnings(result))
    assert abs(centre_error(result)) < 0.003


@pytest.mark.slow
def test_leakage_round_the_filter_is_named():
    s = as_measured(F, TRUTH.s) + 0.02 * np.array([[0, 1], [1, 0]])
    assert any("on the skirts S21" in each for each in findings.unexplained(fitted(s)))


def test_etch_is_found_when_the_laminate_is_known():
    known = replace(BOARD.substrate, er_tolerance=1e-4, height_tolerance=1e-7, etch=10e-6)
    board = replace(BOARD, substrate=known)
    result = fitted(as_measured(F, solve(etched(board, 30e-6), F, 0.7).s), board=board)
    assert result.substrate.etch == pytest.approx(40e-6, abs=5e-6)


def coupled_resonators(order, centre, share):
    """A Butterworth band-pass, from its poles."""
    p = 1j * (F / centre - centre / F) / share
    poles = np.exp(1j * np.pi * (2 * np.arange(order) + order + 1) / (2 * order))
    s21 = 0.9 / np.prod(p[:, None] - poles, axis=1)
    return np.stack([s21 * p**order, s21, s21, s21 * p**order], axis=1).reshape(-1, 2, 2)


IMPOSTORS = {
    "a through line": (F, np.tile([[0.0, 1], [1, 0]], (len(F), 1, 1))),
    "an open connector": (F, np.tile(np.eye(2), (len(F), 1, 1))),
    "another band": (1.3 * F, TRUTH.s),
    "another unit": (F / 1000, TRUTH.s),
    "another laminate": (0.88 * F, TRUTH.s),
    "another order": (F, coupled_resonators(5, 3.5e9, 0.14)),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", IMPOSTORS)
def test_what_is_not_this_filter_is_refused(name):
    frequencies, s = IMPOSTORS[name]
    with pytest.raises(InputError, match="not of this filter"):
        fitted(as_measured(frequencies, s, noise=0.001), frequencies=frequencies)


def test_too_few_points_are_refused():
    with pytest.raises(InputError, match="more points"):
        fitted(TRUTH.s[::10], frequencies=F[::10])


def test_without_data_the_uncertainty_is_the_priors():
    unknowns = Unknowns.of(BOARD, Fab(), 3.5e9)
    alone, sharp = (unknowns.with_tails(np.zeros(4), np.diag(k / unknowns.spread**2)) for k in (0, 1e4))
    # Student's distribution of three degrees has a deviation of 1.73, of which sampling misses the far tails.
    assert np.sqrt(np.diag(alone)) / unknowns.spread == pytest.approx(1.6, abs=0.2)
    assert np.sqrt(np.diag(sharp)) / unknowns.spread == pytest.approx(0.01, rel=0.03)


@pytest.mark.parametrize(
    "name",
    ["edge-coupled", "end-coupled", "stepped-impedance", "open-stub-bandstop", "shorted-stub-highpass"],
)
def test_the_first_band_is_found_in_a_wide_noisy_sweep(name):
    design = example_design(name)
    f = np.linspace(0.02, 3.5, 1601) * design.job.specification.centre
    s21 = as_measured(f, design.layout.circuit(f)(design.dimensions), noise=0.005)[:, 1, 0]
    window = find_window(f, s21)
    inside = (f >= window.low) & (f <= window.high)
    found = [edge for edge in window.edges(f[inside], s21[inside]) if edge]
    assert found == pytest.approx(design.verdict.figures.half_power_edges, rel=0.02)
