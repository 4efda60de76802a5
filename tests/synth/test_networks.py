import math
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
import skrf
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from stripwright.base.arrays import loss_db
from stripwright.base.errors import InputError, UnrealisableError
from stripwright.synth.coverage import rejection_frequencies
from stripwright.synth.networks.bandstop import open_stub_bandstop
from stripwright.synth.networks.inverter import (
    coupled_lines,
    coupled_resonators,
    end_coupled,
    quarter_wave_coupled,
)
from stripwright.synth.networks.open_stub import open_stub_lowpass
from stripwright.synth.networks.response import network_response, to_skrf
from stripwright.synth.networks.shorted_stub import shorted_stub_bandpass, shorted_stub_highpass
from stripwright.synth.networks.stepped import stepped_lowpass
from stripwright.synth.performance import network_performance
from stripwright.synth.specification import HALF_POWER_DB, Rejection, Specification
from stripwright.synth.synthesis import synthesize
from support.filters import APPROXIMATIONS, specification, specifications

CLASSICAL = ["butterworth", "chebyshev"]
BANDPASSES = {
    "interdigital": coupled_resonators,
    "hairpin": partial(coupled_resonators, degrees=180),
    "comb": partial(coupled_resonators, degrees=40, z0=70),
    "coupled lines": coupled_lines,
    "end-coupled": end_coupled,
    "quarter-wave": quarter_wave_coupled,
    "stubs": shorted_stub_bandpass,
    "lower stubs": partial(shorted_stub_bandpass, level=0.4),
}


def in_band(network):
    return np.concatenate([np.linspace(low, high, 202)[1:-1] for low, high in network.target.passbands])


def ratio_and_target(network):
    frequencies = in_band(network)
    s = network_response(network, frequencies)
    return np.abs(s[:, 0, 0] / s[:, 1, 0]), np.abs(network.target.characteristic(frequencies))


def loss(network, frequencies):
    return loss_db(network_response(network, frequencies)[:, 1, 0])


def assert_exact(network, spec):
    ratio, target = ratio_and_target(network)
    assert ratio == approx(target, abs=1e-7)
    assert ratio.max() <= spec.epsilon * (1 + 1e-6)
    assert loss(network, spec.passband) == approx(
        HALF_POWER_DB if spec.edges_at_3db else spec.edge_loss, rel=1e-5
    )


@pytest.mark.parametrize("approximation", CLASSICAL)
@given(data=st.data(), degrees=st.floats(20, 70))
def test_the_highpass_is_exact(approximation, data, degrees):
    spec = data.draw(specifications("highpass", approximation, order=st.integers(1, 15)))
    network = shorted_stub_highpass(spec, spec.order, degrees)
    assert_exact(network, spec)
    assert [s.degrees for s in network.sections] == ([degrees, 2 * degrees] * spec.order)[:-1]
    assert sum(network.target.passbands[0]) == approx(spec.centre * 180 / degrees)


@pytest.mark.parametrize("approximation", CLASSICAL)
@given(data=st.data())
def test_the_bandstop_is_exact(approximation, data):
    spec = data.draw(specifications("bandstop", approximation, order=st.integers(1, 15)))
    network = open_stub_bandstop(spec, spec.order)
    assert_exact(network, spec)
    assert [s.kind for s in network.sections] == (["open-stub", "line"] * spec.order)[:-1]
    assert loss(network, network.target.notches) > 150


@pytest.mark.parametrize("family", BANDPASSES)
@pytest.mark.parametrize("approximation", CLASSICAL)
def test_narrow_bandpasses_converge_on_their_targets(family, approximation):
    for order, at_3db in ((1, False), (2, False), (3, True), (4, False), (7, False)):
        spec = specification("bandpass", approximation, width=1e-4, ripple=0.5, edges_at_3db=at_3db)
        network = BANDPASSES[family](spec, order)
        ratio, target = ratio_and_target(network)
        assert ratio == approx(target, abs=0.01)
        assert np.abs(network.target.characteristic(np.array(network.target.passbands[0]))) == approx(
            spec.epsilon
        )
        assert loss(network, spec.passband) == approx(HALF_POWER_DB if at_3db else 0.5, abs=0.03)


@pytest.mark.parametrize("family", [stepped_lowpass, open_stub_lowpass])
@pytest.mark.parametrize("approximation", [*CLASSICAL, "bessel"])
@pytest.mark.parametrize("first", ["series", "shunt"])
def test_lowpasses_converge_on_their_targets_as_the_lines_shorten(family, approximation, first):
    for order in (1, 4, 5):
        network = family(specification("lowpass", approximation, ripple=0.5), order, 5e4, 0.05, first)
        ratio, target = ratio_and_target(network)
        assert ratio == approx(target, abs=1e-3)
        assert (network.sections[0].z0 > 50) == (first == "series")


@pytest.mark.parametrize("approximation", ["elliptic", "inverse-chebyshev"])
@pytest.mark.parametrize("order", [3, 4, 5, 7])
def test_notch_stubs_keep_the_edge_and_put_the_zeros_in_place(approximation, order):
    spec = specification("lowpass", approximation, ripple=0.2, omega=3, by=45)
    network = open_stub_lowpass(spec, order, 5e4, 0.05)
    assert len(network.target.notches) == (order - 1) // 2
    stubs = network.sections[1::2]
    assert [s.at_hz * 90 / s.degrees for s in stubs][: (order - 1) // 2] == approx(network.target.notches)
    assert loss(network, network.target.notches).min() > 150
    assert loss(network, spec.passband) == approx(0.2, abs=0.005)


def test_an_order_with_rejection_to_spare_gives_the_stubs_a_deeper_floor():
    spec = specification("lowpass", "elliptic", ripple=0.1, omega=2, by=40)
    target = open_stub_lowpass(spec, 5, 120, 25).target
    assert loss_db(1 / target.characteristic(np.linspace(2e9, 2e10, 2000))).min() > 45


@pytest.mark.parametrize("order", [1, 2, 5, 6])
def test_equal_ripple_targets_have_all_their_zeros(order):
    bandpass = specification("bandpass", "chebyshev", width=0.8, ripple=0.1)
    highpass = specification("highpass", "chebyshev", ripple=0.1)
    for network, zeros in (
        (shorted_stub_bandpass(bandpass, order), order),
        (shorted_stub_highpass(highpass, order), 2 * order - 1),
    ):
        signs = np.sign(network.target.characteristic(in_band(network)))
        assert np.count_nonzero(np.diff(signs)) == zeros == network.target.degree


def test_commensurate_lines_are_a_quarter_wave_at_the_arithmetic_centre():
    spec = Specification("bandpass", "chebyshev", (1e9, 2e9), 0.1)
    for family in (coupled_lines, shorted_stub_bandpass, coupled_resonators):
        assert {(s.degrees, s.at_hz) for s in family(spec, 3).sections} == {(90, 1.5e9)}


def test_narrow_shorted_stubs_need_about_four_ohms():
    network = quarter_wave_coupled(Specification("bandpass", "chebyshev", (2.3275e9, 2.5725e9), 0.1), 3)
    assert [s.z0 for s in network.sections[::2]] == approx([3.8, 3.4, 3.8], abs=0.05)


def test_the_skrf_network_equals_one_built_from_skrf_lines():
    network = shorted_stub_highpass(specification("highpass", "chebyshev", ripple=0.1, impedance=75), 3)
    ours = to_skrf(network, np.linspace(0.2e9, 3.7e9, 30))
    parts = []
    for section in network.sections:
        gamma = 1j * math.radians(section.degrees) * ours.f / section.at_hz
        medium = skrf.media.DefinedGammaZ0(ours.frequency, z0_port=75, z0=section.z0, gamma=gamma)
        parts.append(medium.line(1, "m") if section.kind == "line" else medium.shunt_delay_short(1, "m"))
    assert ours.s == approx(skrf.network.cascade_list(parts).s, abs=1e-6)
    assert np.all(ours.z0 == 75)


@pytest.mark.parametrize("approximation", APPROXIMATIONS[2:])
def test_a_family_refuses_what_it_cannot_realise(approximation):
    for family in BANDPASSES.values():
        with pytest.raises(UnrealisableError, match="use butterworth or chebyshev"):
            family(specification("bandpass", approximation), 3)


def test_impossible_lines_are_refused():
    spec = specification("lowpass", "chebyshev", ripple=0.1)
    with pytest.raises(UnrealisableError, match="under the system's 50 Ω"):
        stepped_lowpass(spec, 5, 130, 85)
    with pytest.raises(UnrealisableError, match="over the system's 50 Ω"):
        open_stub_lowpass(spec, 5, 45, 20)
    with pytest.raises(UnrealisableError, match="first: series"):
        open_stub_lowpass(replace(spec, approximation="elliptic"), 5, 120, 20, "shunt")
    with pytest.raises(UnrealisableError, match="not a lowpass"):
        coupled_lines(spec, 3)
    wide = specification("bandpass", "chebyshev", width=1.5, ripple=0.1)
    with pytest.raises(UnrealisableError, match="no gap couples"):
        end_coupled(wide, 3)
    with pytest.raises(InputError, match="between 0° and 90°"):
        coupled_resonators(wide, 3, 120)


def test_a_resonance_narrower_than_the_sweeps_step_is_not_missed():
    spec = Specification("lowpass", "chebyshev", (1e9,), 0.1, reject=(Rejection(2e9, 4.5e9, 30),), order=9)
    network = stepped_lowpass(spec, 9, 150, 10)
    assert loss(network, rejection_frequencies(spec, 0)).min() > 5
    assert network_performance(synthesize(spec), network).checks[1].value < 1
