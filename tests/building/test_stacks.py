"""A stack and an enclosure, from the specification to the verdict, the files and `check`."""

import json

import numpy as np
import pytest

from stripwright import UnrealisableError, build, check, read_design
from stripwright.substrates.keys import substrate_to_mapping
from stripwright.substrates.library import load_substrate
from support.building import BAND, BY_CIRCUIT, designed, spec_file, usual

SHEET = {"er": 3.66, "height": "0.508 mm", "loss_tangent": 0.0037}
STACKS = {
    "mask": {"substrate": {"base": "ro4350b-20mil", "mask": "typical", "finish": "enig"}},
    "stripline": {"substrate": {"base": "ro4350b-20mil", "above": [SHEET]}, "enclosure": {"lid": "20 mil"}},
    "suspended": {
        "substrate": {"base": "ro4350b-20mil", "below": [{"er": 1, "height": "0.5 mm"}], "er_in_plane": 3.9},
        "enclosure": {"lid": "1.5 mm"},
    },
    "box": {"enclosure": {"lid": "4 mm", "length": "80 mm", "width": "40 mm"}},
}
SMALL = BAND | {"center": "5 GHz", "order": 2, "topology": "interdigital", "return_loss": "12 dB"}


@pytest.mark.parametrize("stack", STACKS)
def test_a_design_holds_its_stack_through_its_file(no_yield, tmp_path, stack):
    design = designed(usual("hairpin", **STACKS[stack]))
    assert all(each.met for each in design.verdict.requirements)
    again = read_design(design.write(tmp_path, ["json"])[0])
    assert again.board.substrate == design.board.substrate != load_substrate("ro4350b-20mil")
    assert again.verdict.requirements == design.verdict.requirements
    assert build(tmp_path / "bandpass.json", tune="none").board.substrate == design.board.substrate


@pytest.mark.parametrize(
    "topology", ["coupled-line", "interdigital", "shorted-stub", "open-stub", "stepped-impedance"]
)
def test_topologies_build_in_stripline(topology):
    design = designed(usual(topology, **STACKS["stripline"], fab="fine-pcb"))
    assert all(each.met for each in design.verdict.requirements)


@pytest.mark.parametrize(
    ("topology", "stack", "why"),
    [("comb", "stripline", "chip capacitors"), ("interdigital", "suspended", "cross the air")],
)
def test_a_topology_that_makes_no_sense_says_why(topology, stack, why):
    with pytest.raises(UnrealisableError, match=why):
        designed(usual(topology, **STACKS[stack]))


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"enclosure": {"lid": "20 um"}}, "lid: 20 µm is not above the top of the copper"),
        ({"enclosure": {"lid": "3 mm", "length": "60 mm"}}, "no width"),
        ({"enclosure": {"length": "60 mm", "width": "30 mm"}}, "no lid"),
        ({"enclosure": {"lid": "3 mm", "length": "60 mm", "width": "9 mm"}}, "more than its 9 mm"),
        ({"substrate": SHEET | {"above": [{"height": "1 mm"}]}}, "above: layer 1 has no er"),
        ({"substrate": SHEET | {"below": [SHEET, {"er": 1}]}}, "below: layer 2 has no height"),
        ({"substrate": SHEET | {"above": [SHEET]}, "enclosure": {"lid": "0.3 mm"}}, "within the layers"),
        ({"substrate": SHEET | {"above": [SHEET], "mask": "typical"}}, "mask: cannot go with"),
        ({"substrate": SHEET | {"above": [SHEET | {"height": "10 um"}]}}, "above: the copper is sunk"),
        ({"substrate": SHEET | {"mask": "green"}}, "mask: 'green'"),
        ({"substrate": SHEET | {"finish": "chrome"}}, "finish"),
        ({"lid": "3 mm"}, "under 'enclosure:'"),
        (
            {"topology": "interdigital", "options": {"medium": "bars"}, "enclosure": {"lid": "3 mm"}},
            "Bars get a box",
        ),
    ],
)
def test_what_cannot_be_built_is_refused_by_its_key(stripwright, tmp_path, keys, named):
    outcome = stripwright(
        "build", spec_file(tmp_path, usual("hairpin") | keys), "-o", tmp_path / "out", "--tune", "none"
    )
    assert outcome.status == 2 and named in outcome.err, outcome.err
    assert not (tmp_path / "out").exists()


def test_the_box_that_a_refusal_asks_for_is_large_enough():
    box = {"lid": "4 mm", "length": "8 mm", "width": "40 mm"}
    with pytest.raises(UnrealisableError, match="a length of") as refusal:
        designed(usual("hairpin", enclosure=box))
    needed = float(str(refusal.value).split("a length of ")[1].split()[0])
    assert designed(usual("hairpin", enclosure=box | {"length": f"{needed + 0.01} mm"})).board.walls


def test_the_filter_is_centred_and_fed_from_the_walls(tmp_path):
    content = json.loads(designed(usual("hairpin", **STACKS["box"])).write(tmp_path, ["json"])[0].read_text())
    board, corners = content["board"], np.vstack(content["board"]["polygons"])
    assert (board["lid_mm"], board["walls_mm"]) == (4, [0, 0, 80, 40])
    assert [port["x"] for port in board["ports"]] == [0, 80]
    assert corners[:, 1].min() + corners[:, 1].max() == pytest.approx(40)
    assert content["verdict"]["box_resonances_hz"] == []


def test_a_resonant_box_is_listed_drawn_and_never_passed_by_the_circuit(stripwright, tmp_path):
    keys = usual("hairpin", **STACKS["box"], reject=[{"at": "6 GHz", "by": "3 dB"}])
    outcome = stripwright("build", spec_file(tmp_path, keys), "-o", tmp_path, *BY_CIRCUIT)
    verdict = json.loads((tmp_path / "filter.json").read_text())["verdict"]
    assert outcome.status == 1 and "TM110 4.0" in outcome.out and len(verdict["box_resonances_hz"]) == 2
    assert (tmp_path / "filter.html").read_text().count('class="box-resonance"') >= 2
    width = (
        next(text for text in verdict["warnings"] if "first resonates" in text)
        .split("a width of ")[1]
        .split(" or ")[0]
    )
    narrower = designed(keys | {"enclosure": keys["enclosure"] | {"width": width}}, "none")
    assert not narrower.verdict.figures.box.within


def test_a_mask_is_a_tolerance_and_a_cause_of_loss():
    design = designed(usual("hairpin", **STACKS["mask"])).with_yield(50)
    (mask,) = (each for each in design.tolerance.sensitivities if each.cause == "mask")
    assert mask.tolerance == pytest.approx(10e-6) and -0.01 < mask.shift < -0.001
    assert (
        design.verdict.figures.loss_causes["mask"] > 0.05
        and "finish" not in design.verdict.figures.loss_causes
    )


@pytest.mark.slow
def test_both_sheets_of_a_stripline_vary():
    study = designed(usual("hairpin", **STACKS["stripline"])).with_yield(50).tolerance
    (er,) = (each for each in study.sensitivities if each.cause == "er")
    assert er.shift == pytest.approx(-0.05 / 3.66 / 2, rel=0.05)


@pytest.mark.slow
def test_leakage_through_a_box_counts_against_a_rejection():
    design = designed(SMALL | {"reject": [{"from": "7 GHz", "to": "9 GHz", "by": "19 dB"}]}, "em")
    snug, roomy = (
        check(design, enclosure={"lid": "3 mm", "length": length, "width": width}).substrates[1]
        for length, width in (("16 mm", "13 mm"), ("30 mm", "22 mm"))
    )
    assert design.met and not snug.box.within and snug.requirements[-1].met
    (resonance,) = roomy.box.within
    leak = roomy.requirements[-1]
    assert not leak.met and leak.at == pytest.approx(resonance.frequency, rel=0.03)
    assert roomy.yield_fraction < 0.1 and any("a width of" in miss for miss in roomy.misses)


@pytest.mark.slow
def test_check_and_simulate_put_a_board_under_a_lid(stripwright, tmp_path):
    (path,) = designed(SMALL).write(tmp_path, ["json"])
    own, covered = json.loads(stripwright("check", path, "--enclosure", "{lid: 1.5mm}", "--json").out)[
        "substrates"
    ]
    assert own["band"]["model"] == covered["band"]["model"] == "full-wave solver"
    assert 0.3 < covered["band"]["shift_percent"] < 5
    sweep = ["simulate", path, "--start", "4GHz", "--stop", "6GHz", "-o", tmp_path / "x.s2p"]
    assert "a lid 1.5 mm above" in stripwright(*sweep, "--enclosure", "lid: 1.5 mm").out
    for command in (sweep, ["check", path]):
        outcome = stripwright(*command, "--enclosure", "{lid: 3mm, length: 5mm, width: 30mm}")
        assert outcome.status == 2 and "more than its 5 mm" in outcome.err


def test_walls_through_a_board_files_copper_are_refused(stripwright, tmp_path):
    board = json.loads(designed(SMALL).write(tmp_path, ["json"])[0].read_text())["board"]
    (tmp_path / "cut.json").write_text(json.dumps(board | {"lid_mm": 3, "walls_mm": [0, 0, 30, 6]}))
    outcome = stripwright("simulate", tmp_path / "cut.json", "--start", "4GHz", "--stop", "6GHz")
    assert outcome.status == 2 and "a wall cuts" in outcome.err and "width" in outcome.err


def test_line_takes_a_lid(stripwright):
    asked = [
        "line",
        "--substrate",
        "{er: 2.2, height: 1.6 mm, copper: 0, above: [{er: 2.2, height: 1.6 mm}]}",
    ]
    asked += ["--frequency", "10GHz", "--z0", "50", "--json"]
    found = json.loads(stripwright(*asked, "--lid", "1.6mm").out)
    assert found["width_mm"] == pytest.approx(2.66, abs=0.01)  # Pozar's example 3.5
    assert "--lid: 1 mm is within" in stripwright(*asked, "--lid", "1mm").err


@pytest.mark.parametrize(
    "name", ["jlc7628-layer3", "{base: ro3003-5mil, mask: {er: 3.3}, finish: HASL, er_in_plane: 3.3}"]
)
def test_a_stack_reads_back_as_it_is_written(name):
    substrate = load_substrate(name)
    assert load_substrate(json.dumps(substrate_to_mapping(substrate))) == substrate
