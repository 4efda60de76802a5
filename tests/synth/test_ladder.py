import math
import re
import subprocess
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import signal

from stripwright.base.arrays import loss_db
from stripwright.base.errors import InputError
from stripwright.synth.attenuation import ideal_loss
from stripwright.synth.performance import ladder_performance
from stripwright.synth.practical import preferred, rounded, staggered, with_finite_q
from stripwright.synth.prototype import g_values, prototype
from stripwright.synth.specification import HALF_POWER_DB, Specification
from stripwright.synth.spice import netlist
from stripwright.synth.synthesis import synthesize
from stripwright.synth.transformation import frequencies_at, normalised
from support.filters import APPROXIMATIONS, RESPONSES, specification, specifications
from support.programs import require

every_response = pytest.mark.parametrize("response", RESPONSES)
every_approximation = pytest.mark.parametrize("approximation", APPROXIMATIONS)


def simulated(ladder, frequencies):
    return loss_db(ladder.response(frequencies)[:, 1, 0])


def across(spec):
    return np.unique([frequencies_at(spec, omega) for omega in np.geomspace(0.02, 30, 150)])


@every_response
@every_approximation
@settings(max_examples=12)
@given(data=st.data(), first=st.sampled_from(["series", "shunt"]), equal=st.booleans())
def test_ladder_and_transfer_function_have_the_analytic_attenuation(
    response, approximation, data, first, equal
):
    spec = data.draw(specifications(response, approximation))
    found = synthesize(spec, first, equal)
    frequencies = across(spec)
    analytic = found.prototype.shape.loss(normalised(spec, frequencies))
    frequencies, analytic = frequencies[analytic < 280], analytic[analytic < 280]
    assert simulated(found.ladder, frequencies) == approx(analytic, abs=1e-4)
    assert loss_db(np.array([found.transfer(2j * math.pi * f) for f in frequencies])) == approx(
        analytic, abs=1e-4
    )
    assert simulated(found.ladder, found.ripple_edges) == approx(spec.edge_loss, rel=1e-4)
    assert simulated(found.ladder, found.half_power_edges) == approx(HALF_POWER_DB, rel=1e-4)
    assert (found.half_power_edges if spec.edges_at_3db else found.ripple_edges) == approx(spec.passband)
    assert all(pole.real < 0 for pole in found.transfer.poles)
    assert all(value > 0 for b in found.ladder.branches for value in (b.henry, b.farad) if value is not None)
    assert found.ladder.branches[0].position == first


@pytest.mark.parametrize("order", [1, 2, 7, 30])
def test_analytic_attenuation_is_the_defining_formula(order):
    omega = np.linspace(0, 3, 61)
    epsilon2 = 10**0.05 - 1
    chebyshev = np.polynomial.Chebyshev.basis(order)(omega)
    for approximation, function in (("butterworth", omega**order), ("chebyshev", chebyshev)):
        spec = Specification("lowpass", approximation, (1e6,), 0.5)
        assert ideal_loss(spec, order, 1e6 * omega) == approx(10 * np.log10(1 + epsilon2 * function**2))


def scipy_prototype(approximation, order, ripple, floor):
    """Zeros, poles and gain, with `ripple` dB at 1 rad/s."""
    epsilon = math.sqrt(10 ** (ripple / 10) - 1)
    if approximation == "butterworth":
        return signal.lp2lp_zpk(*signal.buttap(order), epsilon ** (-1 / order))
    if approximation == "inverse-chebyshev":
        stop_edge = math.cosh(math.acosh(math.sqrt(10 ** (floor / 10) - 1) / epsilon) / order)
        return signal.lp2lp_zpk(*signal.cheb2ap(order, floor), stop_edge)
    if approximation == "bessel":
        return signal.besselap(order, "mag")
    return (
        signal.cheb1ap(order, ripple)
        if approximation == "chebyshev"
        else signal.ellipap(order, ripple, floor)
    )


def assert_same_roots(ours, theirs):
    assert len(ours) == len(theirs)
    for these, those in ((ours, theirs), (theirs, ours)):
        assert all(min(abs(root - other) for other in those) <= 1e-7 * abs(root) for root in these)


@every_response
@every_approximation
def test_poles_zeros_and_gain_agree_with_scipy(response, approximation):
    ripple = HALF_POWER_DB if approximation == "bessel" else 0.2
    orders = (1, 3, 5, 9) if approximation in ("elliptic", "inverse-chebyshev") else (1, 2, 5, 12, 25, 30)
    for order in orders:
        spec = specification(response, approximation, edge=10.0, by=70, ripple=ripple, order=order)
        centre = 2 * math.pi * spec.centre
        band = (centre, centre * spec.fractional_bandwidth)
        transform, arguments = {
            "lowpass": (signal.lp2lp_zpk, (centre,)),
            "highpass": (signal.lp2hp_zpk, (centre,)),
            "bandpass": (signal.lp2bp_zpk, band),
            "bandstop": (signal.lp2bs_zpk, band),
        }[response]
        zeros, poles, gain = transform(*scipy_prototype(approximation, order, ripple, 70), *arguments)
        ours = synthesize(spec).transfer
        assert_same_roots(ours.poles, poles)
        assert_same_roots(ours.zeros, zeros)
        assert ours.log10_gain == approx(math.log10(gain), abs=1e-6)


@pytest.mark.parametrize("approximation", ["chebyshev", "elliptic", "inverse-chebyshev"])
@pytest.mark.parametrize("order", [4, 6, 10])
def test_transformed_even_orders_keep_their_ripples(approximation, order):
    spec = specification("lowpass", approximation, ripple=0.5, by=80, order=order)
    found = synthesize(spec, equal_terminations=True)
    assert found.ladder.load == found.ladder.source
    assert re.search("transformed|equal-termination", found.prototype.notes[0])
    loss = simulated(found.ladder, 1e9 * np.sin(np.linspace(0, np.pi / 2, 4000)))
    peaks = loss[signal.argrelmax(np.maximum(loss, 1e-6))]
    assert (loss[0], loss[-1]) == approx((0, 0.5), abs=1e-9)
    assert peaks == approx([0.5] * (0 if approximation == "inverse-chebyshev" else order // 2 - 1), abs=1e-4)
    if spec.has_notches:
        loss = simulated(found.ladder, np.geomspace(1e9, 1e11, 20000))
        assert loss[signal.argrelmin(loss)] == approx([80] * (order // 2 - 1), abs=1e-2)


@pytest.mark.parametrize("order", [29, 30])
@pytest.mark.parametrize("ripple", [1e-12, 1e-6, 3])
def test_high_order_chebyshev_values_keep_their_symmetry(order, ripple):
    spec = Specification("lowpass", "chebyshev", (1.0,), ripple)
    g = np.array(g_values(spec, order))
    assert g[:-1] * g[1:] == approx((g[:-1] * g[1:])[::-1], rel=1e-10)
    equal = g_values(spec, order, equal_terminations=True)
    assert equal == approx(equal[::-1], rel=1e-9)


def test_a_stop_band_too_shallow_for_a_ladder_is_deepened():
    found = prototype(specification("lowpass", "inverse-chebyshev", by=30), 7)
    assert 42 <= found.floor <= 44  # the known limit of order 7 is 41.9 dB
    assert "negative element" in found.notes[0]


@pytest.mark.parametrize(("first", "load"), [("series", 99.2), ("shunt", 25.2)])
def test_even_order_chebyshev_states_its_load(first, load):
    ladder = synthesize(Specification("lowpass", "chebyshev", (1e9,), 0.5, order=4), first).ladder
    assert ladder.load == approx(load, abs=0.01)
    network = ladder.to_skrf([1e9])
    assert (*network.z0[0], network.s_db[0, 1, 0]) == approx((50, load, -0.5), abs=0.01)


def test_a_wide_band_is_centred_geometrically():
    ladder = synthesize(Specification("bandpass", "chebyshev", (1e9, 2e9), 0.1, order=3)).ladder
    assert [branch.resonance for branch in ladder.branches] == approx([2**0.5 * 1e9] * 3)
    assert simulated(ladder, [1e9, 2e9]) == approx(0.1)


@pytest.mark.parametrize(
    ("value", "series", "nearest"),
    [
        (265.26e-9, "E24", 270e-9),
        (9.6e-12, "E12", 10e-12),
        (1e-9, "E6", 1e-9),
        (1.23e-12, "E6", 1.5e-12),  # nearer by ratio, though not by difference
        (4.97, "E96", 4.99),
        (9.19, "E192", 9.2),
        (5.1, "E48", 5.11),
    ],
)
def test_preferred_values(value, series, nearest):
    assert preferred(value, series) == nearest


def test_finite_q_gives_cohns_mid_band_loss():
    spec = specification("bandpass", "chebyshev", width=0.05, ripple=0.01, order=5)
    found = synthesize(spec)
    lossy = with_finite_q(found.ladder, spec.centre, 600, 3000)
    cohn = 4.343 * sum(found.g[1:-1]) / (spec.fractional_bandwidth * 500)
    assert simulated(lossy, [spec.centre]) == approx(cohn, rel=0.01)


def test_ripple_is_judged_without_loss_and_the_rest_with_it():
    spec = specification("bandpass", "chebyshev", ripple=0.1, max_loss=1.0, order=5)
    found = synthesize(spec)
    performance = ladder_performance(found, with_finite_q(found.ladder, spec.centre, 50))
    assert [check.met for check in performance.checks[:2]] == [True, False]


@pytest.mark.parametrize("order", [2, 4, 5])
def test_staggering_widens_the_band_at_the_price_of_loss(order):
    spec = specification("bandpass", "butterworth", width=0.1, order=order)
    found = synthesize(spec)
    ladder = staggered(found.ladder, 0.08)
    low, high = ladder_performance(found, ladder).half_power_edges
    assert high - low > 1.1 * (spec.passband[1] - spec.passband[0])
    assert simulated(ladder, [spec.centre]) > 1
    assert ladder.branches[1].resonance - ladder.branches[0].resonance == approx(0.08 * spec.centre)


def test_staggering_needs_resonators():
    with pytest.raises(InputError, match="two or more resonators"):
        staggered(synthesize(specification("lowpass", "butterworth")).ladder, 0.1)


def ngspice_loss(ladder, folder):
    deck = folder / "filter.cir"
    deck.write_text(netlist(ladder, "a\n.end", 0.11e9, 3.3e9, 101))
    output = subprocess.run(
        [require("ngspice"), "-b", deck], capture_output=True, text=True, check=True
    ).stdout
    rows = np.array(re.findall(r"^\d+\t(\S+)\t(\S+)", output, re.MULTILINE), dtype=float)
    assert len(rows) == 101
    return rows[:, 0], -rows[:, 1]


@every_response
@every_approximation
def test_ngspice_gives_the_analytic_attenuation(response, approximation, tmp_path):
    for order, first in ((1, "shunt"), (4, "series"), (5, "shunt")):
        spec = specification(response, approximation, ripple=0.5, order=order)
        frequencies, loss = ngspice_loss(synthesize(spec, first).ladder, tmp_path)
        assert loss == approx(ideal_loss(spec, order, frequencies), abs=0.01)


@every_response
@pytest.mark.parametrize("first", ["series", "shunt"])
def test_ngspice_agrees_on_rounded_lossy_ladders(response, first, tmp_path):
    spec = replace(specification(response, "elliptic", ripple=0.5, order=5), impedance=75)
    ladder = with_finite_q(rounded(synthesize(spec, first).ladder, "E12"), spec.centre, 40, 200)
    frequencies, loss = ngspice_loss(ladder, tmp_path)
    assert loss == approx(simulated(ladder, frequencies), abs=0.01)
