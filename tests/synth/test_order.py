import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import signal

from stripwright.base.errors import InputError, UnrealisableError
from stripwright.synth import attenuation, coverage
from stripwright.synth.order import choose_order
from stripwright.synth.prototype import ripple_edges
from stripwright.synth.specification import Rejection, Specification
from stripwright.synth.synthesis import synthesize
from support.filters import RESPONSES, specification, specifications

BAND = Specification("bandpass", "chebyshev", (2.35e9, 2.55e9), 0.1)


@pytest.mark.parametrize("approximation", ["butterworth", "chebyshev", "elliptic", "inverse-chebyshev"])
@settings(max_examples=15)
@given(data=st.data(), response=st.sampled_from(RESPONSES))
def test_the_order_is_the_lowest_that_rejects_enough(approximation, data, response):
    spec = data.draw(specifications(response, approximation, order=st.none(), omega=st.floats(2.5, 8)))
    choice, (rejection,) = choose_order(spec), spec.reject
    assert attenuation.ideal_loss(spec, choice.order, rejection.start) >= rejection.by - 1e-6
    assert choice.fractional <= choice.order + 1e-9
    if choice.order > 1:
        assert attenuation.ideal_loss(spec, choice.order - 1, rejection.start) < rejection.by
    if not spec.has_notches:
        assert math.ceil(choice.fractional) == choice.order


@pytest.mark.parametrize(
    ("approximation", "theirs"),
    [
        ("butterworth", signal.buttord),
        ("chebyshev", signal.cheb1ord),
        ("inverse-chebyshev", signal.cheb2ord),
        ("elliptic", signal.ellipord),
    ],
)
def test_fractional_orders_agree_with_scipy(approximation, theirs):
    for omega in np.geomspace(1.8, 20, 25):
        choice = choose_order(
            specification("lowpass", approximation, omega=omega, by=60, ripple=0.3, order=3)
        )
        assert math.ceil(choice.fractional) == theirs(1, omega, 0.3, 60, analog=True)[0]


def test_a_range_counts_at_its_end_nearest_the_passband():
    reject = (Rejection(0, 2e9, 30), Rejection(2.7e9, math.inf, 25), Rejection(3e9, 4e9, 40))
    choice = choose_order(replace(BAND, reject=reject))
    assert [demand.frequency for demand in choice.demands] == [2e9, 2.7e9, 3e9]
    assert (choice.order, choice.decided_by.rejection) == (4, reject[1])


def test_a_band_stop_is_symmetrised_and_takes_its_own_centre():
    spec = Specification("bandstop", "butterworth", (1e9, 4e9), reject=(Rejection(1.9e9, 2.5e9, 30),))
    assert choose_order(spec).decided_by.stop_edges == approx((1.6e9, 2.5e9))
    assert choose_order(replace(spec, reject=(Rejection(2e9, 2e9, 60),))).order == 1


def test_a_given_order_is_kept_though_it_falls_short():
    choice = choose_order(replace(BAND, order=2, reject=(Rejection(3e9, 3e9, 60),)))
    assert (choice.order, choice.given, choice.demands[0].met) == (2, True, False)


def test_an_elliptic_stop_band_is_as_deep_as_the_deepest_rejection():
    reject = (Rejection(1.1e9, 1.1e9, 15), Rejection(2e9, math.inf, 50))
    spec = Specification("lowpass", "elliptic", (1e9,), 0.1, reject=reject)
    choice = choose_order(spec)
    assert choice.decided_by.rejection == reject[0]
    assert choice.demands[1].reached == approx(50, abs=1e-3)
    assert (
        attenuation.ideal_loss(spec, choice.order - 1, 1.1e9)
        < 15
        <= attenuation.ideal_loss(spec, choice.order, 1.1e9)
    )


def test_bessel_order_is_found_by_search():
    spec = specification("lowpass", "bessel", omega=4, by=40)
    assert choose_order(spec).order == 5  # the charts give 34.4 dB at order 4 and 40.02 dB at order 5


def test_the_stricter_of_ripple_and_return_loss_sets_the_prototype():
    assert replace(BAND, return_loss=20).edge_loss == approx(0.04365, abs=1e-5)
    assert replace(BAND, return_loss=10).edge_loss == 0.1


def test_the_edge_may_be_given_at_half_power():
    spec = Specification("lowpass", "chebyshev", (1e9,), 0.1, order=3)
    assert synthesize(spec).half_power_edges == approx([1.389e9], rel=1e-4)
    assert ripple_edges(replace(spec, passband=(1.389e9,), edges_at_3db=True), 3) == approx([1e9], rel=1e-4)


@pytest.mark.parametrize(
    ("spec", "error", "words"),
    [
        (BAND, InputError, "nothing sets the order"),
        (replace(BAND, order=31), InputError, "1 to 30"),
        (replace(BAND, reject=(Rejection(1e9, 3e9, 30),)), InputError, "reaches into the passband"),
        (replace(BAND, reject=(Rejection(3e9, 3e9, 9000),)), InputError, "at most 300 dB"),
        (replace(BAND, order=3, ripple=4, edges_at_3db=True), InputError, "no single 3 dB edge"),
        (replace(BAND, approximation="elliptic", order=3), InputError, "depth of its stop band"),
        (specification("lowpass", "butterworth", omega=1.1), UnrealisableError, "needs order 49"),
        (specification("lowpass", "bessel", omega=1.5), UnrealisableError, "too gentle"),
        (
            specification("lowpass", "inverse-chebyshev", omega=1.01, by=25),
            UnrealisableError,
            "negative element",
        ),
    ],
)
def test_refusals_name_their_cause(spec, error, words):
    with pytest.raises(error, match=words):
        choose_order(spec)


def test_rejection_frequencies_cover_points_and_open_ranges():
    reject = (Rejection(0, 1e9, 30), Rejection(2e9, 2e9, 30), Rejection(3e9, math.inf, 30))
    spec = replace(BAND, reject=reject)
    frequencies = coverage.rejection_frequencies(spec, 8e9)
    assert {1e9, 2e9, 3e9, 8e9} <= set(frequencies)
    assert 0 < frequencies[0] < 1e7
    assert np.diff(frequencies[frequencies >= 3e9]).max() <= 25e6


def test_worst_rejection_looks_inside_the_range_and_at_its_ends():
    frequencies, loss = np.array([1.0, 2, 3, 4, 5]), np.array([0.0, 40, 25, 50, 10])
    assert attenuation.worst_rejection(Rejection(2, 4, 30), frequencies, loss) == (3, 25)
    assert attenuation.worst_rejection(Rejection(1.5, 4, 30), frequencies, loss) == (1.5, 20)
    assert attenuation.worst_rejection(Rejection(4, math.inf, 30), frequencies, loss) == (5, 10)
    with pytest.raises(ValueError, match="does not reach"):
        attenuation.worst_rejection(Rejection(6, 7, 30), frequencies, loss)


@pytest.mark.parametrize("response", RESPONSES)
def test_half_power_edges_follow_the_peak_and_ignore_flat_loss(response):
    spec = specification(response, "chebyshev", ripple=1.0, order=4)
    frequencies = np.linspace(1e7, 5e9, 20000)
    loss = attenuation.ideal_loss(spec, 4, frequencies) + 5
    assert attenuation.half_power_edges(spec, frequencies, loss) == approx(
        synthesize(spec).half_power_edges, rel=1e-5
    )


def test_an_edge_outside_the_sweep_is_none():
    frequencies = np.linspace(2.4e9, 3e9, 100)
    low, high = attenuation.half_power_edges(BAND, frequencies, attenuation.ideal_loss(BAND, 3, frequencies))
    assert (low, high) == (None, approx(2.591e9, rel=1e-3))
