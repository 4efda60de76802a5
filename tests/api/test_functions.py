"""Each function gives what its command gives, and refuses bad input with one of our errors."""

import json
import shutil

import numpy as np
import pytest
import skrf
import yaml
from pytest import approx

import stripwright as sw
from support.designs import example_design, example_path

WIFI, LAMINATE = example_path("edge-coupled"), "ro4350b-20mil"
LOWPASS = {"response": "lowpass", "passband": "2 GHz", "order": 3}


def test_the_main_job_writes_what_the_command_writes(stripwright, tmp_path):
    design = sw.build(str(WIFI), substrate="ro4003c-32mil", fab={"min_gap": "0.2 mm"}, order=4, tune="none")
    written = design.write(tmp_path / "python", kicad=6, mirror=True, etch=10e-6)
    flags = "--substrate", "ro4003c-32mil", "--fab", "{min_gap: 0.2 mm}", "--order", 4, "--tune", "none"
    masks = "--kicad", 6, "--mirror", "--etch", "10um"
    assert stripwright("build", WIFI, *flags, *masks, "-o", tmp_path / "command").status == (not design.met)
    assert {path.name: path.read_bytes() for path in written} == {
        path.name: path.read_bytes() for path in (tmp_path / "command").glob("wifi*")
    }
    touchstone = skrf.Network()
    touchstone.read_touchstone(str(tmp_path / "command" / "wifi.s2p"))
    assert design.network.s == approx(touchstone.s, abs=1e-6)
    assert "<svg" in design._repr_html_()


def test_a_file_a_mapping_and_keywords_are_alike():
    keys = yaml.safe_load(WIFI.read_text())
    for design in (sw.build(keys, tune="none"), sw.build(tune="none", **keys)):
        assert design.dimensions == example_design("edge-coupled").dimensions


def test_no_input_is_overwritten(tmp_path):
    (path,) = example_design("edge-coupled").write(tmp_path, ["json"])
    shutil.copy(path, tmp_path / "other.json")
    from_substrate = sw.build({**LOWPASS, "name": "other"}, substrate=tmp_path / "other.json", tune="none")
    for design in (sw.build(path, tune="none"), sw.read_design(path), from_substrate):
        with pytest.raises(sw.InputError, match="input"):
            design.write(tmp_path, "json")


def test_compare_ranks_what_is_met_first():
    found = sw.compare(LOWPASS, substrate=LAMINATE, tune="circuit")
    assert {each.topology for each in found.designs} | found.refusals.keys() == {
        "lumped",
        "radial-stub",
        "stepped-impedance",
        "open-stub",
    }
    assert found.designs[0].met and found.designs[0].topology in found.reason


def test_an_automatic_margin_comes_with_its_yield():
    said = []
    design = sw.build(LOWPASS, substrate=LAMINATE, topology="open-stub", margin="auto", progress=said.append)
    assert design.met and design.tolerance.fraction > 0.8 and "full-wave sweep 1" in said


def test_the_synthesis_has_the_textbook_values():
    result = sw.synthesize(response="bandpass", center="2 GHz", bandwidth="10 %", ripple=0.5, order=3)
    assert result.g == approx((1, 1.5963, 1.0967, 1.5963, 1), abs=1e-4)
    assert result.lines.external_q == approx((15.963, 15.963), rel=1e-3)
    f = np.linspace(1.5e9, 2.5e9, 11)
    x = (f / 2e9 - 2e9 / f) / 0.1
    chebyshev = 1 / np.sqrt(1 + (10**0.05 - 1) * (4 * x**3 - 3 * x) ** 2)
    assert abs(result.ladder.to_skrf(f).s[:, 1, 0]) == approx(chebyshev)
    assert [abs(result.transfer(2j * np.pi * each)) for each in f] == approx(chebyshev)


def test_the_synthesis_is_that_of_the_command(stripwright, tmp_path):
    result = sw.synthesize(WIFI, e_series="e24", inductor_q=80)
    flags = "--e-series", "E24", "--inductor-q", 80, "--spice", tmp_path / "wifi.cir"
    outcome = stripwright("synth", WIFI, *flags)
    assert (outcome.out, outcome.status) == (f"{result}\n", not result.met)
    assert (tmp_path / "wifi.cir").read_text("utf-8") == result.netlist()
    assert [section.kind for section in result.lines.sections] == ["coupled"] * (result.order + 1)
    assert result.lines.to_skrf([2.45e9, 4.9e9 - 1e6]).s_db[0, 1, 0] > -0.11


def test_lines_both_ways_and_as_the_command_has_them(stripwright):
    line = sw.microstrip(LAMINATE, "2.45 GHz", z0=50)
    shown = json.loads(
        stripwright("line", "--substrate", LAMINATE, "--frequency", "2.45G", "--z0", 50, "--json").out
    )
    assert (line.width * 1e3, line.unloaded_q) == approx((shown["width_mm"], shown["unloaded_q"]))
    assert sw.microstrip(LAMINATE, 2.45e9, width=line.width).z0 == approx(50)
    pair = sw.coupled_lines(LAMINATE, 2.45e9, zeven=70, zodd="40 Ω")
    back = sw.coupled_lines(LAMINATE, 2.45e9, width=pair.width, gap=pair.gap)
    assert (back.even.z0, back.odd.z0) == approx((70, 40), rel=1e-5)
    air = sw.microstrip({"er": 1, "height": "1 mm", "copper": "0 um", "loss_tangent": 0}, 1e9, width="1 mm")
    assert (air.z0, air.unloaded_q) == (approx(126.4, abs=0.2), np.inf)


def test_a_design_and_its_files_simulate_alike(tmp_path):
    design = sw.build(LOWPASS, substrate=LAMINATE, topology="stepped-impedance", tune="none")
    gds, stored = design.write(tmp_path, "gds json")
    f, ends = np.linspace(1e9, 3e9, 5), [(port.at.real, port.at.imag) for port in design.board.ports]
    own = sw.simulate(design, f, refine=0.5)
    assert own.s_db[:, 1, 0] == approx(np.interp(f, design.network.f, design.network.s_db[:, 1, 0]), abs=0.5)
    assert sw.simulate(gds, f, substrate=LAMINATE, ports=ends, refine=0.5).s == approx(own.s, abs=2e-3)
    own.renormalize(75)
    assert sw.simulate(stored, f, refine=0.5, impedance=75).s == approx(own.s, abs=2e-3)


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: sw.build(WIFI, ordr=3), "order"),
        (lambda: sw.build(WIFI, tune="fast"), "none, circuit or em"),
        (lambda: sw.build(WIFI, margin="wide"), "usual or auto"),
        (lambda: sw.build("no-such.yaml"), "no-such.yaml"),
        (lambda: sw.build(7), "specification"),
        (lambda: sw.build(), "response"),
        (lambda: sw.build(LOWPASS), "needs a substrate"),
        (lambda: sw.build(example_path("bars")), "build_bars"),
        (lambda: sw.build_bars(WIFI), "medium: bars"),
        (lambda: example_design("edge-coupled").write(formats="gdx"), "has no 'gdx'"),
        (lambda: example_design("edge-coupled").write(etch=15), "Check its unit"),
        (lambda: example_design("edge-coupled").write(etch="15 um"), "number of metres"),
        (lambda: example_design("edge-coupled").with_yield(0), "trials"),
        (lambda: sw.synthesize(WIFI, e_series="E7"), "E24"),
        (lambda: sw.synthesize(WIFI, stagger="5 %"), "stagger"),
        (lambda: sw.microstrip(LAMINATE, 2.45, z0=50), "frequency"),
        (lambda: sw.microstrip(LAMINATE, float("nan"), z0=50), "frequency"),
        (lambda: sw.microstrip(LAMINATE, 2e9, width=-1e-3), "negative"),
        (lambda: sw.microstrip(LAMINATE, 2e9, width=1.1), "in metres"),
        (lambda: sw.microstrip(LAMINATE, 2e9, z0=50, width=1e-3), "width alone"),
        (lambda: sw.microstrip(LAMINATE, [2e9], z0=50), "not a number"),
        (lambda: sw.coupled_lines(LAMINATE, 2e9, zeven=70, gap=1e-3), "zeven with zodd"),
        (lambda: sw.simulate(example_design("edge-coupled"), [3e9, 2e9]), "rising"),
        (lambda: sw.simulate(example_design("edge-coupled"), [2, 3]), "1 kHz"),
        (lambda: sw.simulate(example_design("edge-coupled"), [2e9], layer="top"), "for files"),
        (lambda: sw.simulate("a.gds", [2e9], ports=[1, 2]), "points in metres"),
        (lambda: sw.simulate({}, [2e9]), "Give a Design"),
    ],
)
def test_bad_arguments_are_refused(call, said, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(sw.InputError, match=said):
        call()
    assert not list(tmp_path.iterdir())
