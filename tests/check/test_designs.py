"""`check` on specifications and design files."""

import json

import pytest

from support.designs import EXAMPLES, IN_A_POUR, example_design, example_path

LOWPASS = example_path("textbook-chebyshev")


@pytest.fixture
def wifi(tmp_path):
    return example_design("edge-coupled", "circuit").write(tmp_path, ["json"])[0]


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_examples_pass_clean(stripwright, no_yield, tmp_path, name):
    (path,) = example_design(name, "circuit").write(tmp_path, ["json"])
    outcome = stripwright("check", path, "--json")
    found = json.loads(outcome.out)
    assert (outcome.status, found["misses"], found["violations"]) == (0, [], [])
    impedances = [line["z0"] for line in found["substrates"][0]["lines"]]
    if name in IN_A_POUR:  # which lowers the feed's impedance, and `check` gives that of the strip alone
        assert any(50 < own < 53 for own in impedances)
        return
    assert pytest.approx(50, abs=0.05) in impedances or name == "capacitor-stub"  # its feeds count as patches


def test_the_same_copper_on_other_substrates(stripwright, wifi):
    near, far = "{base: ro4350b-20mil, er: 3.665}", "{base: ro4350b-20mil, er: 4.2}"
    outcome = stripwright("check", wifi, "--substrate", near, "--substrate", far, "--json")
    own, alike, other = json.loads(outcome.out)["substrates"]
    assert (outcome.status, own["met"], alike["met"], other["met"]) == (1, True, True, False)
    assert alike["name"] != other["name"]
    slower = own["lines"][2]["degrees"] / other["lines"][2]["degrees"]
    assert other["band"]["shift_percent"] == pytest.approx(100 * (slower - 1), rel=0.05)
    assert other["lines"][0]["width_mm"] == own["lines"][0]["width_mm"]


def test_a_substrates_etch_narrows_the_same_artwork(stripwright, wifi):
    outcome = stripwright("check", wifi, "--substrate", "{base: ro4350b-20mil, etch: 20 um}", "--json")
    own, etched = (each["band"]["edges_3db_hz"] for each in json.loads(outcome.out)["substrates"])
    assert etched[1] - etched[0] < 0.98 * (own[1] - own[0])


def test_a_laminate_too_thick_for_the_model_is_a_miss(stripwright, wifi):
    outcome = stripwright("check", wifi, "--substrate", "{er: 3.66, height: 6 mm, Df: 0}")
    assert outcome.status == 1 and "surface waves" in outcome.out


def test_another_process_replaces_the_designs_own(stripwright, wifi):
    outcome = stripwright("check", wifi, "--fab", "{min_gap: 0.3 mm}")
    assert outcome.status == 1
    assert "MISSED in 2 places" in outcome.out and outcome.out.count("is under the limit of 0.3 mm") == 2


def test_an_edited_design_never_passes_but_its_board_is_measured(stripwright, wifi):
    content = json.loads(wifi.read_text())
    content["board"]["polygons"].append([[1, 1], [4, 1], [4, 1.1], [1, 1.1]])
    wifi.write_text(json.dumps(content))
    outcome = stripwright("check", wifi)
    assert outcome.status == 1 and "was edited" in outcome.out
    assert "width of 0.1 mm at (2.5 mm, 1.05 mm)" in outcome.out


@pytest.mark.slow
def test_a_specification_is_built_on_each_substrate(stripwright):
    flags = (
        "--substrate",
        "rt5880-20mil",
        "--substrate",
        "ro4003c-32mil",
        "--substrate",
        "{er: 60, height: 0.1 mm, Df: 0}",
    )
    outcome = stripwright("check", LOWPASS, *flags, "--json")
    soft, hard, film = json.loads(outcome.out)["substrates"]
    assert (outcome.status, soft["met"], hard["met"], film["built"]) == (1, True, True, False)
    assert soft["dimensions"] != hard["dimensions"]
    assert soft["figures"]["size_mm"][0] > hard["figures"]["size_mm"][0]
    rows = {row[2:].split("  ")[0]: row for row in stripwright("check", LOWPASS, *flags).out.splitlines()}
    assert rows["Verdict"].split() == ["Verdict", "ok", "ok", "cannot", "be", "built"]
    assert rows["Size"].count("mm") == rows["Mid-band loss"].count("dB") == 2


def test_yield_and_its_plot(stripwright, wifi, tmp_path):
    outcome = stripwright("check", wifi, "--trials", 40, "--plot", tmp_path / "envelope.svg")
    assert outcome.status == 0
    assert all(text in outcome.out for text in ("Sensitivities", "Worst corners", "40 trials, seed 1"))
    assert "40 trials, seed 1" in (tmp_path / "envelope.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "fault"),
    [
        (["missing.yaml"], "does not exist"),
        (["board.gtl"], "as a Gerber file"),
        ([example_path("bars"), "--fab", "milled"], "bars in a box"),
        ([LOWPASS, "--layer", "TOP"], "--layer does nothing for a specification"),
        ([LOWPASS, "--plot", "yield.txt"], ".svg"),
        ([LOWPASS, "--fab", "milled", "--fab", "cheap-pcb"], "twice"),
        ([LOWPASS, "--substrate", "{er: 60, height: 0.1 mm, Df: 0}"], "on custom"),
    ],
)
def test_refusals(stripwright, arguments, fault):
    outcome = stripwright("check", *arguments)
    assert (outcome.status, outcome.out) == (2, "") and fault in outcome.err
