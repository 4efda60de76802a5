"""The ideal networks against Pozar's Microwave Engineering, chapters 5 and 7, and against scikit-rf."""

import json

import numpy as np
import pytest
import skrf
from skrf.media import DefinedGammaZ0

import stripwright
from stripwright.base.errors import InputError, UnrealisableError
from stripwright.spec.reader import read_job
from stripwright.spec.writer import job_to_mapping

NARROW = {"passband": ["999 MHz", "1001 MHz"]}


def ideal(response, **keys):
    return stripwright.synthesize_component(NARROW | {"response": response} | keys)


def ohms(network, kind="line"):
    return [own.z0 for own in network.sections if own.kind == kind]


def at_centre(network):
    return network.to_skrf([1e9]).s[0]


def test_an_equal_wilkinson_divider():
    found = ideal("divider")
    assert (ohms(found), ohms(found, "resistor")) == (
        pytest.approx([70.71] * 2, abs=0.01),
        pytest.approx([100]),
    )
    assert at_centre(found) == pytest.approx(
        np.array([[0, 1, 1], [1, 0, 0], [1, 0, 0]]) * -1j / 2**0.5, abs=1e-6
    )


def test_an_unequal_wilkinson_divider():
    """Equation 7.37, with half as much power at port 3."""
    found = ideal("divider", split="3.0103 dB")
    assert ohms(found) + ohms(found, "resistor") == pytest.approx(
        [51.49, 102.99, 42.04, 59.46, 106.07], abs=0.02
    )
    assert np.abs(at_centre(found)) ** 2 == pytest.approx(
        np.array([[0, 2, 1], [2, 0, 0], [1, 0, 0]]) / 3, abs=1e-5
    )


def test_a_divider_of_two_sections_has_cohns_values():
    found = ideal("divider", passband=["1 GHz", "2 GHz"], order=2)
    assert ohms(found)[::2] == pytest.approx([50 * 1.6398, 50 * 1.2197], rel=0.002)
    assert ohms(found, "resistor") == pytest.approx([50 * 1.9602, 50 * 4.8204], rel=0.03)


@pytest.mark.parametrize("ways", [4, 8])
def test_a_tree_shares_alike_and_isolates(ways):
    s = np.abs(at_centre(ideal("divider", ways=ways)))
    assert s[1:, 0] == pytest.approx([ways**-0.5] * ways) and s[1:, 1:].max() < 1e-6


@pytest.mark.parametrize("order", [2, 3, 4])
def test_a_branch_line_hybrid(order):
    """Equation 7.61. Each further branch adds a quarter wave."""
    wanted = -np.array([[0, 1j, 1, 0], [1j, 0, 0, 1], [1, 0, 0, 1j], [0, 1, 1j, 0]]) / 2**0.5
    assert at_centre(ideal("hybrid", order=order)) == pytest.approx(wanted * (-1j) ** (order - 2), abs=1e-3)


def test_a_rat_race():
    """Equation 7.101."""
    wanted = -1j * np.array([[0, 1, 1, 0], [1, 0, 0, -1], [1, 0, 0, 1], [0, -1, 1, 0]]) / 2**0.5
    assert at_centre(ideal("hybrid", phase="180 deg")) == pytest.approx(wanted, abs=1e-6)


def test_couplers_of_one_and_of_three_sections():
    """Examples 7.7 and 7.8."""
    [single], triple = (
        ideal("coupler", coupling="20 dB").sections,
        ideal("coupler", coupling="20 dB", order=3),
    )
    assert (single.zeven, single.zodd) == pytest.approx((55.28, 45.23), abs=0.01)
    assert [own.zeven for own in triple.sections] == pytest.approx([50.63, 56.69, 50.63], abs=0.01)
    assert np.abs(at_centre(triple)[:, 0]) == pytest.approx([0, 0.995, 0.1, 0], abs=1e-3)


def test_transformers():
    """Table 5.1 for a ratio of 4, and example 5.7."""
    flat = ideal("match", load="200 ohm", order=3, approximation="butterworth")
    assert ohms(flat) == pytest.approx(50 * np.array([1.1907, 2.0, 3.3591]), rel=2e-4)
    edge = 2 / np.pi * np.arccos(1 / np.cosh(np.arccosh(0.5**1.5 * (1 - 0.05**2) ** 0.5 / 0.05) / 3))
    rippled = ideal("match", load="100 ohm", order=3, passband=[f"{edge:.6f} GHz", f"{2 - edge:.6f} GHz"])
    assert ohms(rippled) == pytest.approx([57.5, 70.7, 87.0], abs=0.05)


def test_a_single_stub():
    """Example 5.2, whose shorted stubs are a quarter wave from these open ones."""
    stub, line = (own.degrees / 360 for own in ideal("match", load="60-80j ohm").sections)
    assert any((line, stub) == pytest.approx(own, abs=0.002) for own in ((0.110, 0.345), (0.260, 0.155)))


def test_an_l_section():
    """Example 5.1."""
    keys = {"load": "200-j100", "impedance": "100 ohm", "topology": "lc-match", "passband": "499 to 501 MHz"}
    values = sorted(
        own.farad * 1e12 if own.farad else own.henry * 1e9 for own in ideal("match", **keys).ladder.branches
    )
    assert any(values == pytest.approx(own, rel=0.01) for own in ([0.92, 38.8], [2.61, 46.1]))


def test_the_bode_fano_limit_is_named():
    """By equation 5.77, a Q of 10 over 20 % allows 13.6 dB."""
    with pytest.raises(UnrealisableError, match=r"Bode–Fano.*13\.6 dB"):
        ideal("match", load="5-50j ohm", passband=["0.905 GHz", "1.105 GHz"], return_loss="15 dB")


def test_a_measured_load_is_read_stored_and_matched(tmp_path):
    media = DefinedGammaZ0(skrf.Frequency(0.5, 1.5, 201, unit="ghz"), z0=75)
    load = media.resistor(20) ** media.capacitor(6e-12) ** media.short()
    load.write_touchstone(tmp_path / "load", form="db")
    keys = {"response": "match", "passband": "0.95 to 1.05 GHz", "load": str(tmp_path / "load.s1p")}
    assert read_job(job_to_mapping(job := read_job(keys))).specification == job.specification
    load = load["0.95-1.05ghz"]
    load.renormalize(50)
    assert (stripwright.synthesize_component(keys).to_skrf(load.f) ** load).s_db.max() < -15


@pytest.mark.parametrize("text", ["20-15j ohm", "20 - j15", "20,0-15i Ω", "(20-15J)", "20 − j15 ohms"])
def test_a_load_is_typed_in_many_ways(text):
    assert read_job(NARROW | {"response": "match", "load": text}).specification.component.load.ohms == (
        20 - 15j,
    )


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"response": "coupler"}, "coupling: is missing"),
        ({"response": "divider", "ways": 3}, "ways"),
        ({"response": "divider", "ways": 4, "split": "2 dB"}, "two ways"),
        ({"response": "divider", "directivity": "20 dB"}, "is for a coupler"),
        ({"response": "hybrid", "reject": "30 dB at 2 GHz"}, "does not apply to a hybrid"),
        ({"response": "bandpass", "order": 3, "load": "20"}, "is for a match"),
        ({"response": "match", "load": "twenty"}, "no impedance"),
        ({"response": "match", "load": "0+5j"}, "resistance"),
    ],
)
def test_what_makes_no_sense_is_refused(keys, words):
    with pytest.raises(InputError, match=words):
        read_job(NARROW | keys)


@pytest.mark.parametrize("topology", ["wilkinson", "rat-race", "line-coupler", "lc-match", "radial-choke"])
def test_new_writes_what_synth_reads(stripwright, tmp_path, topology):
    assert stripwright("new", tmp_path / "a.yaml", "--topology", topology).status == 0
    found = stripwright("synth", tmp_path / "a.yaml", "--json", "--plot", tmp_path / "a.svg")
    assert (json.loads(found.out)["topology"], found.status) == (topology, 0)
