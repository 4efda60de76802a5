"""Each figure of a verdict means what it says."""

import math
import re

import numpy as np
import pytest

import stripwright as sw
from stripwright.spec.reader import read_job
from stripwright.synth.coverage import judged_rejections
from support.building import BY_CIRCUIT, designed, loss, said, spec_file, usual
from support.designs import FILTERS, example_design, example_path

ISM = {"response": "bandpass", "passband": ["2.4 GHz", "2.5 GHz"], "substrate": "ro4003c-32mil"}
HAIRPIN = ISM | {"topology": "hairpin", "order": 3}
STRIPLINE = {
    "substrate": {"base": "ro4003c-32mil", "above": [{"er": 3.55, "height": "32 mil"}]},
    "enclosure": {"lid": "32 mil"},
}


def in_band(design, low=2.4e9, high=2.5e9):
    f = design.network.f
    return loss(design.network.s[(f >= low) & (f <= high), 1, 0])


@pytest.mark.parametrize(
    ("keys", "start", "top"),
    [
        (ISM, 2.8, 5.5),
        (ISM, 6, 9),
        ({"response": "lowpass", "passband": "1 GHz"}, 1.5, 3),
        ({"response": "lowpass", "passband": "1 GHz"}, 2.5, 3.75),
    ],
)
def test_above_reaches_through_the_harmonics(keys, start, top):
    (judged,) = judged_rejections(read_job(keys | {"reject": f"30 dB above {start} GHz"}).specification)
    assert judged.stop == pytest.approx(top * 1e9)


def test_a_hairpin_misses_above_at_its_second_passband():
    design = designed(HAIRPIN | {"reject": "30 dB above 2.8 GHz"})
    (missed,) = (each for each in design.verdict.requirements if not each.met)
    assert 4.3e9 < missed.at < 5.1e9 and "spurious" in said(design)
    assert in_band(design, 2.8e9, 5.5e9).min() == pytest.approx(missed.predicted, abs=0.01)


@pytest.mark.slow
def test_the_free_choice_is_of_a_topology_that_stops_the_harmonic():
    design = designed(ISM | {"reject": "30 dB above 2.8 GHz"})
    assert design.met and in_band(design, 2.8e9, 5.5e9).min() > 30


def test_the_variation_of_s21_stands_beside_the_lossless_ripple():
    design = designed(HAIRPIN)
    printed = float(re.search(r"S21 varies by (\S+) dB", str(design))[1])
    assert printed == pytest.approx(np.ptp(in_band(design)), abs=0.01) and printed > 0.5
    assert "ripple, without loss" in str(design)


@pytest.mark.parametrize("most", [0.3, 0.2])
def test_flatness_is_tuned_for(most):
    design = designed(HAIRPIN | {"order": None, "reject": "2GHz:30dB", "flatness": f"{most} dB"})
    assert design.met and np.ptp(in_band(design)) <= most


def test_a_flatness_out_of_reach_is_named():
    design = designed(HAIRPIN | {"flatness": "0.05 dB", "fixed": {"gap1": "1.5 mm"}})
    assert not design.met and "flatter" in said(design)


@pytest.mark.parametrize("name", [*FILTERS, "diplexer"])
def test_the_parts_of_the_loss_add_up(name):
    seen = example_design(name).verdict.figures
    for own in seen.channels or [seen]:
        assert sum(own.loss_causes.values()) == pytest.approx(own.insertion_loss, abs=0.02)


def test_a_combs_low_yield_is_put_down_to_the_height_of_its_whole_stack():
    substrate = {"base": "jlc7628-layer3", "mask": "typical", "finish": "hasl"}
    design = designed(usual("comb", center="1090 MHz", bandwidth="6 %", substrate=substrate), with_yield=True)
    text = str(design.with_yield(50))
    (remark,) = (
        each for each in design.verdict.yield_remarks if "most harm" in each or "cannot hold" in each
    )
    assert "height does most harm" in remark and "cannot hold" not in text
    assert re.search(r"Alone, at its worse end\n +height +±129 µm", text)
    assert str(design).endswith("Most boards will fail.")


def test_a_laminate_that_holds_the_filter_is_not_said_not_to(stripwright, tmp_path):
    keys = ISM | {"passband": ["10.3 GHz", "10.45 GHz"], "reject": "9.5GHz:25dB", "topology": "hairpin"}
    design = sw.build(keys, substrate="ro4003c-20mil", tune="circuit")
    assert design.verdict.yield_fraction > 0.9
    _, out, err = stripwright("check", design.write(tmp_path, "json")[0])
    assert "cannot hold" not in out + err


def test_min_yield_is_sought_and_judged(stripwright, tmp_path):
    spec = spec_file(tmp_path, HAIRPIN | {"return_loss": 14, "min_yield": "95 %"})
    build = "build", spec, "-o", tmp_path / "out", "--format", "json"
    status, out, _ = stripwright(*build, *BY_CIRCUIT)
    assert status == 1 and re.search(r"yield +≥ 95 %.*MISSED", out)
    assert out.endswith("Most boards will fail.\n")
    assert stripwright("check", tmp_path / "out/filter.json").status == 1
    assert stripwright(*build, "--tune", "circuit").status == 0
    assert stripwright("check", tmp_path / "out/filter.json", "--trials", 200).status == 0


def test_a_yield_that_does_not_count_the_miss_says_so():
    """No ripple is asked for, so it shapes the design and fails no board."""
    keys = usual("stepped-impedance")
    fixed = {name: f"{1e3 * size:.4f} mm" for name, size in designed(keys).dimensions.items()}
    fixed["length2"] = f"{1.12e3 * designed(keys).dimensions['length2']:.4f} mm"
    design = designed(keys | {"fixed": fixed}, with_yield=True)
    assert not design.met and design.verdict.yield_fraction > 0.9
    assert str(design).endswith("but that does not count what is missed.")


def test_in_a_box_the_size_is_the_filters_own():
    box = {"enclosure": {"lid": "5 mm", "length": "45 mm", "width": "30 mm"}, "max_size": "30x25mm"}
    boxed, alone = designed(HAIRPIN | box), designed(HAIRPIN | {"max_size": "30x25mm"})
    sizes = [
        [each.predicted for each in d.verdict.requirements if each.kind == "size"] for d in (boxed, alone)
    ]
    assert sizes[0] == pytest.approx(sizes[1], rel=0.1) and max(sizes[0]) < 30
    assert boxed.verdict.figures.size[0] < 30e-3


def test_gerbers_are_held_to_the_designs_power(stripwright, tmp_path):
    keys = usual("stepped-impedance", passband="3 GHz", substrate="fr4-1.6mm", power="300 W")
    design = designed(keys, "em")
    gerbers, stored = design.write(tmp_path / "out", "gerber, json")
    status, out, _ = stripwright("check", gerbers, "--spec", stored)
    assert status == 1 and f"{design.verdict.figures.stress.rise:.0f} K" in out
    status, _, err = stripwright("check", gerbers, "--spec", spec_file(tmp_path, keys))
    assert status == 2 and "`power` cannot be judged" in err


@pytest.mark.slow
def test_gerbers_are_judged_in_the_designs_box(tmp_path):
    box = {"lid": "4 mm", "length": "24 mm", "width": "15 mm"}
    design = designed(usual("hairpin", center="5.85 GHz", return_loss=15, enclosure=box), "em")
    gerbers, stored = design.write(tmp_path, "gerber, json")
    for checked in (sw.check(gerbers, spec=stored), sw.check(gerbers, spec=stored, enclosure=box)):
        (found,) = checked.to_json()["substrates"]
        assert design.met and checked.met, checked.misses
        assert found["band"]["edges_3db_hz"] == pytest.approx(
            design.verdict.figures.half_power_edges, rel=0.003
        )


@pytest.mark.parametrize(
    "keys",
    [
        STRIPLINE,
        {"enclosure": {"lid": "3 mm"}},
        {"enclosure": {"lid": "10 mm", "length": "25 mm", "width": "20 mm"}},
        {"pour": {"gap": "0.5 mm"}},
    ],
)
def test_the_circuit_model_does_not_vouch_for_what_it_only_estimates(keys):
    design = designed(
        HAIRPIN | {"passband": "3.3-3.6 GHz", "topology": "interdigital", "return_loss": 12} | keys
    )
    assert all(each.met for each in design.verdict.requirements)
    assert not design.met and "--tune em" in design.verdict.misses[0]


@pytest.mark.slow
def test_the_margin_never_costs_the_power():
    keys = STRIPLINE | {"response": "bandstop", "passband": "2.3-2.6 GHz", "reject": "2.44-2.46GHz:20dB"}
    keys |= {"topology": "coupled-notch", "power": "17 W"}
    keys["substrate"] = keys["substrate"] | {"finish": "bare"}
    plain, wide = (sw.build(keys, tune="circuit", margin=margin) for margin in ("usual", None))
    assert plain.verdict.figures.stress.rise < 100 and wide.verdict.figures.stress.rise < 100


def test_a_diplexer_that_only_its_box_spoils_is_told_only_that():
    box = {"lid": "6 mm", "length": "120 mm", "width": "80 mm"}
    design = sw.build(example_path("diplexer"), tune="circuit", margin="usual", enclosure=box)
    assert all(each.met for each in design.verdict.requirements)
    assert "box resonates" in design.verdict.misses[0] and "could not be tuned" not in said(design)


def test_synth_rates_each_part_for_the_power(stripwright):
    flags = "--lowpass", "100MHz", "--order", 1, "--ripple", "0.001dB", "--power", "100W"
    volts, amps = re.search(r"(\S+) V peak +(\S+) A rms", stripwright("synth", *flags).out).groups()
    henry = sw.synthesize(response="lowpass", passband=1e8, order=1, ripple=0.001).ladder.branches[0].henry
    assert float(amps) == pytest.approx(math.sqrt(100 / 50), rel=0.01)
    assert float(volts) == pytest.approx(2 * 2 * math.pi * 1e8 * henry, rel=0.01)
    status, _, err = stripwright("synth", example_path("diplexer"), "--power", "1W")
    assert status == 2 and "`power`" in err
