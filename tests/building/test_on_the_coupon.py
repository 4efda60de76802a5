"""A rejection is met only if it holds from launch to launch."""

import re
from dataclasses import replace

import numpy as np
import pytest
import yaml

import stripwright as sw
from stripwright.engine.coupon import board_of
from stripwright.layout.board.ground import circuit_of
from stripwright.layout.board.model import Mounting
from stripwright.layout.export.settings import ExportSettings
from stripwright.sim.judging.leakage import leak_advice
from stripwright.sim.judging.requirements import Requirement
from stripwright.synth.limits import Limit
from support.building import designed, loss, said, usual
from support.designs import example_path
from support.kicad import check_board
from support.remembered import built

TRANSVERTER = {
    "response": "bandpass",
    "passband": ["10.3 GHz", "10.45 GHz"],
    "return_loss": 15,
    "reject": ["9.936GHz:25dB", "9.504GHz:50dB"],
    "topology": "hairpin",
    "order": 4,
    "substrate": {"base": "ro4003c-20mil", "finish": "immersion-silver"},
}
SMALL = usual("stepped-impedance", passband="3 GHz", substrate="fr4-1.6mm", reject="6GHz:8dB")
DEEP = usual("interdigital", center="5 GHz", substrate="ro4003c-32mil", reject="1.5-2GHz:66.5dB", ripple=0.3)


def ordered(design, folder, frequencies):
    """S21 in dB of the Gerbers, read as anybody's are."""
    (gerbers,) = design.write(folder, "gerber")
    return loss(sw.simulate(gerbers, frequencies, refine=1.3).s[:, 1, 0])


def test_the_summary_has_the_coupons_figures_and_they_are_those_of_the_gerbers(tmp_path):
    design = designed(SMALL, "em")
    printed = float(re.search(r"Coupon's mid-band loss +(\S+) dB", str(design))[1])
    middle, stopped = ordered(design, tmp_path, [1.5e9, 6e9])
    assert printed == pytest.approx(middle, abs=0.05) and printed > design.verdict.figures.insertion_loss
    assert design.verdict.coupon[-1].predicted == pytest.approx(stopped, abs=0.3)
    assert "Coupon's return loss" in str(design) and "On coupon" in str(design)


def test_a_stored_design_keeps_its_coupon(tmp_path, monkeypatch):
    design = designed(SMALL, "em")
    (path,) = design.write(tmp_path, "json")
    monkeypatch.setattr("stripwright.engine.coupon.solved_against", None)
    kept = [each.predicted for each in sw.read_design(path).verdict.coupon]
    assert kept == pytest.approx([each.predicted for each in design.verdict.coupon], abs=1e-3)


@pytest.mark.slow
def test_a_fence_and_longer_feeds_make_the_rejection_hold(tmp_path):
    design = built(TRANSVERTER, "em", False)
    assert design.met and design.board.mounting.is_fenced, said(design)
    assert ordered(design, tmp_path, [9.504e9, 9.936e9])[0] > 50
    plain = replace(design, board=replace(design.board, mounting=Mounting()))
    assert ordered(plain, tmp_path / "plain", [9.504e9, 9.936e9])[0] < 47
    assert sw.read_design(design.write(tmp_path, "json")[0]).board.mounting == design.board.mounting


@pytest.mark.slow
def test_a_depth_that_no_coupon_holds_is_not_met_and_the_box_that_is_named_holds_it():
    design = designed(DEEP, "em")
    assert not design.met and "MISSED on the coupon" in str(design), str(design)
    box = yaml.safe_load(re.search(r"needs a box: .*`(enclosure: .*?)`", said(design))[1])
    assert designed(DEEP | box | {"order": None}, "em").met


@pytest.mark.parametrize(("on_coupon", "less"), [(14.86, "ask for 0.2 dB less"), (9.0, None)])
def test_a_slight_shortfall_has_a_cheaper_cure_than_a_box(on_coupon, less):
    design = designed(usual("hairpin"))
    row = Requirement(Limit("reject", "rejection", "loss", 15.0, is_floor=True), 15.2, 2e9)
    (advice,) = leak_advice(
        (replace(row, coupon=replace(row, predicted=on_coupon)),), design.board, design.spec
    )
    assert "needs a box" in advice and (less in advice if less else "less" not in advice)


@pytest.mark.parametrize(("version", "through_line"), [(9, False), (6, True)])
def test_a_fenced_coupon_passes_kicads_checks(tmp_path, version, through_line):
    design = designed(usual("hairpin"))
    fenced = replace(design, board=replace(design.board, mounting=Mounting(4e-3, is_fenced=True)))
    board = fenced.write(tmp_path, "coupon", kicad=version, through_line=through_line)[0]
    assert check_board(version, board).violations == []


@pytest.mark.slow
def test_the_first_example_is_one_to_order(tmp_path):
    design = sw.build(example_path("wifi"))
    assert design.met and design.board.substrate.finish == "enig"
    assert all(each.met for each in design.verdict.coupon) and design.verdict.coupon
    assert design.verdict.yield_fraction >= 0.9 and max(design.verdict.figures.size) < 30e-3
    assert design.verdict.figures.least_gap > 2 * design.fab.min_gap
    through = ordered(design, tmp_path, [2e9, 2.4e9, 2.45e9, 2.5e9, *np.linspace(3e9, 4e9, 11)])
    assert through[0] > 30 and through[1:4].max() < 3 and through[4:].min() > 25


@pytest.mark.parametrize(
    "keys",
    [
        {"topology": "shorted-stub", "passband": "1.56-2.12 GHz", "order": 7, "substrate": "rt5880-1.575mm"},
        {
            "topology": "hairpin",
            "passband": "2.3-2.5 GHz",
            "order": 3,
            "substrate": {"base": "ro4003c-32mil", "above": [{"er": 3.55, "height": "32 mil"}]},
            "enclosure": {"lid": "32 mil"},
        },
    ],
    ids=["broad stubs", "stripline"],
)
def test_the_coupon_can_be_made_ready_for_the_solver(keys):
    design = designed(keys | {"response": "bandpass"}, "none")
    board = board_of(design, ExportSettings())
    assert len(board.ports) == 2
    assert sum(each.area for each in circuit_of(board).copper) > sum(
        e.area for e in design.board.artwork.copper
    )
