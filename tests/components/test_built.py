"""Components as copper. Each verdict is held against its own S-parameters, read as a user would."""

from dataclasses import replace

import numpy as np
import pytest
import skrf

import stripwright
from stripwright.engine.coupon import judged_with
from stripwright.engine.tolerance import YieldRequest
from stripwright.sim.fullwave.solve import solve
from support.analyser import measured_file
from support.building import designed, said
from support.designs import example_design, example_path

USUAL = {"substrate": "ro4003c-32mil", "passband": ["0.9 GHz", "1 GHz"], "max_loss": "0.6 dB"}


def levels(design):
    band = design.network[f"{design.spec.passband[0] * 0.9999:.0f}-{design.spec.passband[1] * 1.0001:.0f}hz"]
    assert design.met and len(band) > 10, said(design)
    return band, band.s_db


def test_an_unequal_divider():
    _, db = levels(designed(USUAL | {"response": "divider", "split": "3 dB", "balance": "0.3 dB"}))
    assert db[:, 1, 0] - db[:, 2, 0] == pytest.approx(3, abs=0.3)
    assert db[:, [0, 1, 2, 2], [0, 1, 2, 1]].max() < -15 and db[:, 1, 0].min() > -1.77 - 0.6


def test_a_tree():
    _, db = levels(designed(USUAL | {"response": "divider", "ways": 4}))
    assert db[:, 1:, 0] == pytest.approx(-6.3, abs=0.3) and db[:, 1:, 1:].max() < -15


@pytest.mark.parametrize(
    ("phase", "size", "lags"), [(90, [45, 45], {0: 90}), (180, [70, 55], {0: 0, 3: 180})]
)
def test_a_folded_hybrid(phase, size, lags):
    keys = {"response": "hybrid", "phase": f"{phase} deg", "max_size": [f"{side} mm" for side in size]}
    band, db = levels(design := designed(USUAL | keys | {"max_loss": "1.2 dB"}))
    assert design.layout.frame.options.line_turns and db[:, 3, 0].max() < -15
    for fed, lag in lags.items():
        assert np.angle(
            band.s[:, 2, fed] / band.s[:, 1, fed] * np.exp(1j * np.radians(lag)), deg=True
        ) == pytest.approx(0, abs=10)


def test_a_coupler_has_more_directivity_than_plain_lines():
    """Those give about 5 dB at this coupling."""
    _, db = levels(designed(USUAL | {"response": "coupler", "coupling": "20 dB", "directivity": "18 dB"}))
    assert db[:, 2, 0] == pytest.approx(-20, abs=1) and (db[:, 2, 0] - db[:, 3, 0]).min() > 18


@pytest.mark.parametrize(
    ("band", "topology"), [("27 to 29 MHz", "lc-match"), ("2.3 to 2.5 GHz", "transformer")]
)
def test_a_match_is_matched_with_its_load(band, topology):
    keys = {"response": "match", "load": "150-60j ohm", "passband": band, "max_loss": "1 dB"}
    network, _ = levels(design := designed(USUAL | keys | ({"topology": topology} if "GHz" in band else {})))
    load = skrf.Network(frequency=network.frequency, s=np.full(len(network), (100 - 60j) / (200 - 60j)))
    assert design.topology == topology
    assert -(network**load).s_db.max() == pytest.approx(design.verdict.requirements[0].predicted, abs=0.01)


def test_a_bias_tee_passes_dc_to_port_2_alone():
    design = designed(USUAL | {"response": "bias-tee"})
    _, db = levels(design)
    [dc] = design.layout.sweep(design.dimensions, np.array([1e5])).s
    assert db[:, 2, :2].max() < -20 and abs(dc[1, 2]) > 0.9 and abs(dc[0, 2]) < 0.01


@pytest.mark.slow
def test_the_yield_counts_what_the_verdict_counts():
    """The launches are not the coupler's, so what they spoil brings a warning, and fails no board."""
    design = stripwright.build(USUAL | {"response": "coupler", "coupling": "15 dB", "order": 1})
    spoilt = replace(design.coupon.sweep, s=design.coupon.sweep.s + 0.1)
    design_on_it = judged_with(design, replace(design.coupon, sweep=spoilt))
    assert design_on_it.met and "coupon's directivity" in " ".join(design_on_it.verdict.warnings)
    one, other = (YieldRequest(200).applied(own).tolerance.fraction for own in (design, design_on_it))
    assert one == other > 0.5


@pytest.mark.slow
def test_a_hybrid_by_full_wave_is_stored_checked_calibrated_and_tuned(tmp_path):
    design = example_design("hybrid", "em")
    design.write(tmp_path, ["json", "dxf"])
    assert design.met and design.verdict.coupon
    assert stripwright.check(tmp_path / "hybrid.json").met
    laminate, f = design.board.substrate, np.linspace(4e9, 7.5e9, 141)
    made = solve(replace(design.board, substrate=laminate.with_er(1.04 * laminate.er)), f, 1.3)
    (tmp_path / "board.s2p").write_bytes(measured_file(f, made.s[:, :2, :2]))
    found, true = stripwright.calibrate(design, tmp_path / "board.s2p"), 1.04 * laminate.at(5.75e9).er
    assert (
        abs(found.er - true) < float(found.substrate["er_tolerance"]) < true - true / 1.04
        and not found.unexplained
    )
    assert stripwright.tune(tmp_path / "hybrid.dxf", spec=example_path("hybrid")).met
