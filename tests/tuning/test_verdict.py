import json
import math
import re

import numpy as np
import pytest

from stripwright.sim.fullwave.solve import solve
from support.building import BY_CIRCUIT, designed, half_power, loss, read_s2p, said, spec_file, usual
from support.designs import example_design

pytestmark = pytest.mark.usefixtures("no_yield")


@pytest.fixture
def build(stripwright, tmp_path):
    def call(keys, formats="json"):
        return stripwright(
            "build", spec_file(tmp_path, keys), "-o", tmp_path / "out", "--format", formats, *BY_CIRCUIT
        )

    return call


@pytest.mark.parametrize(
    "name", ["edge-coupled", "interdigital", "comb", "stepped-impedance", "open-stub-elliptic"]
)
def test_the_verdict_is_what_the_touchstone_file_shows(name, tmp_path):
    design = example_design(name, "circuit")
    design.write(tmp_path, ["json", "s2p"])
    verdict, spec = (
        json.loads((tmp_path / f"{design.name}.json").read_text())["verdict"],
        design.job.specification,
    )
    f, s = read_s2p(tmp_path / f"{design.name}.s2p")
    through, is_band = loss(s[:, 1, 0]), spec.response == "bandpass"
    middle = math.sqrt(spec.passband[0] * spec.passband[1]) if is_band else spec.passband[0] / 2

    def within(low, high):
        return (f >= low * (1 - 1e-7)) & (f <= high * (1 + 1e-7))

    band = within(spec.passband[0] * is_band, spec.passband[-1])
    read = {
        "return_loss": [loss(s[band][:, [0, 1], [0, 1]]).min()],
        "max_loss": [through[band].max()],
        "mid_band_loss": [np.interp(middle, f, through)],
        "reject": [through[within(each.start, each.stop)].min() for each in spec.reject],
    }
    for each in verdict["requirements"]:
        sign = 1 if each["kind"] in ("return_loss", "reject") else -1
        assert each["margin_db"] == pytest.approx(sign * (each["predicted_db"] - each["asked_db"]), abs=1e-4)
        if each["kind"] != "ripple":
            assert each["predicted_db"] == pytest.approx(read[each["kind"]].pop(0), abs=0.01)
    assert not read["reject"]
    assert verdict["edges_3db_hz"] == pytest.approx(half_power(f, s, middle)[not is_band :], rel=1e-3)
    assert verdict["insertion_loss_db"] == pytest.approx(np.interp(middle, f, through), abs=0.01)
    assert sum(verdict["loss_causes_db"].values()) == pytest.approx(verdict["insertion_loss_db"], abs=0.011)
    assert band.sum() >= 10 * design.order
    assert spec.passband[-1] < verdict["spurious_hz"] < f[-1]
    assert np.interp(verdict["spurious_hz"], f, through) == pytest.approx(
        verdict["spurious_loss_db"], abs=0.1
    )


@pytest.mark.parametrize(
    "name", ["edge-coupled", "open-stub-elliptic", "open-stub-bandstop", "shorted-stub-highpass"]
)
def test_no_leak_hides_between_the_judged_frequencies(name):
    design = example_design(name, "circuit")
    judged = [each for each in design.verdict.requirements if each.kind == "reject"]
    for asked, each in zip(design.job.specification.reject, judged, strict=True):
        f = np.linspace(asked.start or 1e6, asked.stop, 1500)
        assert loss(design.layout.circuit(f)(design.dimensions)[:, 1, 0]).min() > each.predicted - 0.1


def test_the_dk_tolerance_moves_the_band_by_a_little_under_half_of_itself():
    substrate = {"er": 10, "height": "0.635 mm", "er_tolerance": 0.3, "Df": 0}
    assert 0.8 * 0.015 < designed(usual("coupled-line", substrate=substrate)).verdict.figures.dk_shift < 0.015


def test_the_table_has_every_figure(build):
    status, out, _ = build(usual("coupled-line", max_loss=4, reject=[{"at": "2 GHz", "by": 20}]))
    assert status == 0
    for part in (
        "Margin",
        "rejection at 2 GHz",
        "Ripple edges",
        "3 dB edges",
        "spurious",
        "Size",
        "gap",
        "Dk",
    ):
        assert part in out
    assert re.search(r"^MET, by the circuit model", out, re.MULTILINE)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        (usual("hairpin", max_loss=0.5), "copper"),
        (usual("hairpin", reject=[{"at": "2.3 GHz", "by": 30}]), "order"),
        (usual("hairpin", reject=[{"from": "4 GHz", "to": "5.5 GHz", "by": 40}]), "spurious"),
        (usual("coupled-line", fab="milled", options={"feed": "coupled"}), r"feed_gap.*0\.3 mm.*tapped"),
        (usual("stepped-impedance", fixed={"width_high": "0.1 mm"}), r"0\.1 mm.*limit of 0\.15 mm"),
        (
            usual("interdigital", center="1227.6 MHz", bandwidth="20 MHz", order=5, substrate="fr4-1.6mm"),
            "laminate's Q",
        ),
    ],
    ids=["loss", "order", "spurious", "gap", "width", "laminate"],
)
def test_a_miss_is_written_with_status_1_and_its_cause(build, tmp_path, keys, cause):
    status, out, _ = build(keys)
    assert status == 1
    assert "NOT MET" in out
    assert re.search(f"Missed: .*{cause}", out)
    assert json.loads((tmp_path / "out/filter.json").read_text())["verdict"]["met"] is False


@pytest.mark.slow
def test_a_board_a_tenth_of_a_wavelength_thick_is_not_met_and_a_thickness_that_works_is_named():
    keys = usual("coupled-line", center="30.25 GHz", bandwidth="500 MHz", fab="thin-film")
    thick = designed(keys | {"substrate": {"er": 9.8, "height": "1 mm", "Df": 0}})
    named = re.search(r"λ0/10 .*?([\d.]+ mm)", said(thick))
    assert not thick.met
    assert "z_low" not in said(thick)  # not an option of this topology
    assert "λ0" not in " ".join(
        designed(keys | {"substrate": {"er": 9.8, "height": named[1], "Df": 0}}).verdict.misses
    )


def test_a_thick_board_alone_rules_out_a_met_verdict():
    reject = [{"at": "10 GHz", "by": 0.01}]
    design = designed(usual("hairpin", substrate="rt5880-1.575mm", reject=reject))
    assert all(each.met for each in design.verdict.requirements)
    assert not design.met


def test_a_transverse_resonance_below_a_rejection_is_not_met():
    job = example_design("textbook-butterworth").job
    keys = usual("stepped-impedance", passband="2.5 GHz", approximation="butterworth", order=7)
    keys |= {"substrate": job.substrate.name, "reject": [{"at": "6 GHz", "by": 35}]}
    design = designed(keys | {"options": {"z_high": 150, "z_low": 10}})
    assert all(each.met for each in design.verdict.requirements)
    assert not design.met
    assert "resonates across" in said(design)


@pytest.mark.parametrize(("heights", "warns"), [(45, True), (55, False)])
def test_from_a_fiftieth_of_a_wavelength_full_wave_tuning_is_recommended(build, heights, warns):
    substrate = {"er": 3.66, "height": f"{299.8 / 5 / heights:.3f} mm", "Df": 0}
    status, _, err = build(usual("stepped-impedance", passband="5 GHz", substrate=substrate))
    assert status == 0
    assert ("--tune em" in err) == warns


def test_end_coupled_gaps_are_said_to_radiate():
    assert any("radiat" in each for each in example_design("end-coupled", "circuit").verdict.warnings)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "keys", "words"),
    [
        ("coupled-line", {"center": "5.8 GHz", "bandwidth": "3 %", "order": 4}, "radiate"),
        ("interdigital", {"center": "7 GHz", "bandwidth": "8 %", "order": 4}, "heights long"),
    ],
)
def test_a_thin_board_whose_band_the_solver_finds_narrower_is_doubted(name, keys, words):
    def built(centre):
        design = designed(usual(name, substrate="rt5880-0.787mm") | keys | {"center": centre})
        spec = design.job.specification
        f = spec.centre * (1 + spec.fractional_bandwidth * np.linspace(-1.5, 1.5, 201))
        solved = np.ptp(half_power(f, solve(design.board, f).s, spec.centre))
        return said(design), solved / np.ptp(design.verdict.figures.half_power_edges)

    text, width = built(keys["center"])
    assert words in text and "λ0" not in text and width < 0.9
    text, width = built("600 MHz")
    assert words not in text and width == pytest.approx(1, abs=0.1)


@pytest.mark.slow
def test_weak_skirts_are_named_when_no_rejection_is_asked():
    thin = {"er": 10.2, "height": "0.381 mm", "loss_tangent": 0.002}
    assert "no deeper than" in said(designed(usual("stepped-impedance", passband="6 GHz", substrate=thin)))
    keys = usual(
        "hairpin", center="5 GHz", bandwidth="9.5 %", substrate={"base": "ro4003c-32mil", "er": 3.55}
    )
    assert "wider than an ideal" in said(designed(keys | {"options": {"feed": "tapped"}}))
    assert "`reject`" not in said(designed(keys)) + said(designed(usual("stepped-impedance")))


def test_a_wide_stub_past_the_models_range_is_finite_and_doubted(build, tmp_path):
    keys = usual("open-stub", substrate="fr4-1.6mm", options={"z_low": 15})
    status, out, _ = build(keys | {"reject": [{"from": "19 GHz", "to": "20 GHz", "by": 0.01}]}, "s2p")
    f, s = read_s2p(tmp_path / "out/filter.s2p")
    assert status == 1 and "circuit model" in out
    assert f[-1] >= 20e9
    assert np.linalg.norm(s, 2, axis=(1, 2)).max() < 1 + 1e-6


def test_the_ripple_edge_and_the_3_db_edge_are_both_given():
    seen = designed(usual("stepped-impedance", passband="1 GHz", ripple=0.1)).verdict.figures
    assert seen.ripple_edges[0] == pytest.approx(1e9, rel=0.03)
    assert seen.half_power_edges[0] == pytest.approx(1.389e9, rel=0.08)  # of the lumped filter


def test_loss_on_thin_alumina_is_put_down_to_copper(build):
    keys = usual("coupled-line", center="2 GHz", bandwidth="10 %", ripple=0.5)
    keys |= {"substrate": {"er": 9.8, "height": "0.254 mm", "Df": 0, "finish": "bare"}}
    seen = designed(keys).verdict.figures
    cohn = 4.343 * (2 * 1.5963 + 1.0967) / (0.1 * seen.unloaded_q)
    assert seen.insertion_loss == pytest.approx(cohn, rel=0.25)
    assert seen.lossless_loss < 0.5
    assert next(iter(seen.loss_causes)) == "copper"
    assert all(word in build(keys).out for word in ("lossless", "Unloaded Q", "copper"))


def test_an_even_order_chebyshev_builds_between_equal_ports():
    low = designed(usual("stepped-impedance", order=4, ripple=0.5))
    assert designed(usual("coupled-line", order=4, ripple=0.5)).met
    assert low.met and "termination" in said(low)


def test_commensurate_lines_are_centred_arithmetically():
    keys = usual("shorted-stub", center=None, bandwidth=None, passband=["1 GHz", "2 GHz"])
    design = designed(keys)
    assert design.met
    assert design.verdict.figures.ripple_edges == pytest.approx((1e9, 2e9), rel=0.015)


def test_a_butterworth_whose_edge_loses_more_than_max_loss_is_told_a_cure_that_works():
    keys = usual("open-stub", approximation="butterworth", max_loss=1)
    assert (
        "this response loses 3.01 dB at its edge by design; give a `ripple` under `max_loss`"
        in designed(keys, "none").verdict.misses
    )
    assert designed(keys).met
    assert designed(keys | {"ripple": 0.5}).met
