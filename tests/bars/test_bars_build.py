import io
import json
from dataclasses import replace
from pathlib import Path

import ezdxf
import numpy as np
import pytest
import skrf

from stripwright import build_bars, read_design
from stripwright.bars.files import bar_files
from stripwright.base.errors import InputError

EXAMPLE = Path(__file__).parents[2] / "examples" / "bars.yaml"
USUAL = {"response": "bandpass", "center": "2.4 GHz", "bandwidth": "5 %", "ripple": "0.1 dB", "order": 3}


@pytest.fixture
def build(stripwright, tmp_path):
    """Builds the usual filter with some keys changed, or left out as None. Gives the design file too."""

    def call(options=(), **changes):
        keys = {key: value for key, value in (USUAL | changes).items() if value is not None}
        (tmp_path / "f.json").write_text(json.dumps(keys | {"options": {"medium": "bars", **dict(options)}}))
        outcome = stripwright("build", tmp_path / "f.json", "-o", tmp_path / "out")
        written = tmp_path / "out" / "f.json"
        return outcome, json.loads(written.read_text()) if written.exists() else None

    return call


@pytest.fixture(scope="module")
def example():
    return build_bars(EXAMPLE)


@pytest.fixture(scope="module")
def design(example):
    return json.loads(bar_files(example)["bars.json"])


@pytest.fixture(scope="module")
def network(example, tmp_path_factory):
    path = tmp_path_factory.mktemp("bars") / "bars.s2p"
    path.write_bytes(bar_files(example)["bars.s2p"])
    result = skrf.Network()
    result.read_touchstone(path)
    return result


def test_the_example_has_a_passive_chebyshev_response(example, network):
    assert example.met
    assert network.is_passive()
    assert network.is_reciprocal(1e-6)
    x = (network.f / 1296e6 - 1296e6 / network.f) / 0.04
    ideal = 10 * np.log10(1 + (10**0.01 - 1) * (4 * x**3 - 3 * x) ** 2)
    assert np.abs(ideal + network.s_db[:, 1, 0])[np.abs(x) < 1].max() < 0.35
    assert np.abs(ideal + network.s_db[:, 1, 0])[np.abs(x) < 3].max() < 3


def test_loss_follows_from_the_unloaded_q(design):
    # Cohn's formula, with the 0.1 dB prototype of order 3.
    expected = 4.343 * (1.0316 + 1.1474 + 1.0316) / (0.04 * design["verdict"]["unloaded_q"])
    assert design["verdict"]["insertion_loss_db"] == pytest.approx(expected, rel=0.1)


def test_the_drawing_holds_the_design_and_dimensions_all_of_it(example, design):
    document = ezdxf.read(io.StringIO(bar_files(example)["bars.dxf"].decode()))
    assert not document.audit().has_errors
    assert document.units == ezdxf.units.MM
    d, space = design["dimensions"], document.modelspace()
    *plan, end_view = (np.ptp(bar.get_points("xy"), axis=0) for bar in space.query('*[layer=="BARS"]'))
    assert np.allclose(plan, [(d["width_mm"], d[f"length{k}_mm"]) for k in (1, 2, 1)])
    assert end_view[0] == pytest.approx(d["bar_thickness_mm"])
    assert len(space.query('LINE[layer=="SCREWS"]')) == 3
    labels = {
        float(text.plain_text())
        for dimension in space.query("DIMENSION")
        for text in dimension.get_geometry_block().query("MTEXT")
    }
    assert {round(size, 3) for name, size in d.items() if name != "pin_mm"} <= labels
    assert any(f"Pins are {d['pin_mm']:g} mm" in note.dxf.text for note in space.query("TEXT"))


def test_the_design_file_builds_the_same_bytes(example, stripwright, tmp_path):
    (tmp_path / "bars.json").write_bytes(bar_files(example)["bars.json"])
    assert stripwright("build", tmp_path / "bars.json", "-o", tmp_path / "out").status == 0
    for name in ("bars.dxf", "bars.s2p"):
        assert (tmp_path / "out" / name).read_bytes() == bar_files(example)[name]


@pytest.mark.parametrize(
    ("feed", "changes"),
    [
        ("tapped", {"topology": "interdigital", "order": 4, "center": "435 MHz", "bandwidth": "10 %"}),
        ("coupled", {"topology": "interdigital", "order": 2, "impedance": "75 ohm"}),
        ("tapped", {"center": "1296 MHz", "bandwidth": "1 %"}),
        ("coupled", {"approximation": "butterworth", "ripple": None}),
        ("tapped", {"order": 1, "ripple": "1 dB"}),
    ],
)
def test_either_feed_is_met_with_or_without_a_topology(build, feed, changes):
    outcome, design = build({"feed": feed}, **changes)
    assert outcome.status == 0
    assert design["verdict"]["warnings"] == []
    assert ("tap_mm" if feed == "tapped" else "feed_gap_mm") in design["dimensions"]


def test_a_tap_too_near_the_wall_gives_way_to_a_coupled_feed(build):
    outcome, _ = build(center="10.368 GHz", bandwidth="1 %")
    assert outcome.status == 0
    assert "coupled feed" in outcome.out


def test_stock_sizes_are_kept_and_the_rest_tuned_round_them(build):
    outcome, design = build(fixed={"width": "6 mm", "pin": "1.27 mm", "box_width": "32 mm"})
    assert outcome.status == 0
    assert [design["dimensions"][f"{name}_mm"] for name in ("width", "pin", "box_width")] == [6, 1.27, 32]


def test_a_narrow_third_harmonic_cannot_hide_between_two_points(build):
    outcome, design = build(bandwidth="1 %", reject=[{"from": "3 GHz", "to": "14 GHz", "by": "5 dB"}])
    assert outcome.status == 1
    assert design["verdict"]["requirements"][-1]["predicted_db"] < 4


@pytest.mark.parametrize(
    ("options", "changes", "status", "said"),
    [
        ({}, {"max_loss": "0.04 dB"}, 1, "Q grows with plate_spacing"),
        ({}, {"reject": [{"at": "2.6 GHz", "by": "60 dB"}]}, 1, "higher order"),
        ({}, {"reject": [{"at": "16 GHz", "by": "3 dB"}]}, 1, "waves pass between the plates"),
        ({"plate_spacing": "26 mm"}, {"order": 2}, 1, "too far for the static model"),
        ({}, {"fixed": {"gap1": "14 mm"}}, 1, "free any fixed dimension"),
        ({}, {"fixed": {"gap1": "5 mm"}}, 0, "times as wide"),
        ({}, {"bandwidth": "20 %"}, 0, "1 to 10 %"),
        ({}, {"substrate": "ro4350b-20mil"}, 0, "substrate is not used"),
    ],
)
def test_misses_and_doubts_are_named(build, options, changes, status, said):
    outcome, design = build(options, **changes)
    assert (outcome.status, design["verdict"]["met"]) == (status, status == 0)
    assert said in outcome.out + outcome.err


@pytest.mark.parametrize(
    ("options", "changes", "said"),
    [
        ({}, {"topology": "hairpin"}, "interdigital"),
        ({}, {"response": "lowpass", "passband": "1 GHz", "center": None, "bandwidth": None}, "band"),
        ({}, {"approximation": "bessel"}, "butterworth or chebyshev"),
        ({}, {"order": 16}, "15"),
        ({}, {"fixed": {"gap9": "3 mm"}}, "no gap9"),
        ({}, {"fixed": {"length1": "40 mm"}}, "shorter than the box_width"),
        ({}, {"fixed": {"box_width": "10 mm"}}, "box_width"),
        ({}, {"fixed": {"tap": "35 mm"}}, "tap"),
        ({}, {"fixed": {"pin": "5 mm"}}, "no thicker than the bars"),
        ({"feed": "gap"}, {}, "tapped or coupled"),
        ({"z_high": 100}, {}, "z_high"),
        ({"plate_spacing": "50 mm"}, {}, "Try plate_spacing"),
        ({"plate_spacing": "10"}, {}, "unit"),
        ({"bar_thickness": "9 mm"}, {}, "Give a bar_thickness"),
        ({"resonator_impedance": 300}, {}, "not 300 Ω"),
    ],
)
def test_bad_input_is_refused_and_nothing_written(build, tmp_path, options, changes, said):
    outcome, _ = build(options, **changes)
    assert (outcome.status, outcome.out) == (2, "")
    assert said in outcome.err
    assert not (tmp_path / "out").exists()


def test_the_first_cut_is_near_but_not_met_and_there_is_no_full_wave_tuning(design):
    first = build_bars(EXAMPLE, tune="none")
    assert not first.met
    cut = json.loads(bar_files(first)["bars.json"])["dimensions"]
    for name, error in {"length1_mm": 0.005, "length2_mm": 0.002, "gap1_mm": 0.03, "tap_mm": 0.07}.items():
        assert cut[name] == pytest.approx(design["dimensions"][name], rel=error)
    with pytest.raises(InputError, match="only boards"):
        build_bars(EXAMPLE, tune="em")


def test_warnings_go_to_standard_error(build):
    outcome, _ = build(bandwidth="20 %")
    assert "warning: " in outcome.err and "1 to 10 %" not in outcome.out


def test_the_other_commands_know_bars(example, stripwright, tmp_path):
    example.write(tmp_path)
    assert "nothing to compare" in stripwright("compare", EXAMPLE).err
    sweep = "--start", "1GHz", "--stop", "2GHz"
    assert "bars in a box" in stripwright("simulate", tmp_path / "bars.json", *sweep).err
    band = "--bandpass", "1.27GHz", "1.32GHz", "--order", 3
    assert "Ideal lines for interdigital" in stripwright("synth", *band, "--option", "medium=bars").out


def test_bars_are_read_back_checked_and_exported(example, stripwright, tmp_path):
    example.write(tmp_path)
    again = read_design(tmp_path / "bars.json")
    assert again.dimensions == pytest.approx(example.dimensions) and str(again) == str(example)
    status, out, _ = stripwright("check", tmp_path / "bars.json", "--trials", 50)
    assert status == 0 and "bar length" in out and "MET. Yield" in out
    assert "no substrate" in stripwright("check", tmp_path / "bars.json", "--substrate", "fr4-1.6mm").err
    assert stripwright("export", tmp_path / "bars.json", "-o", tmp_path / "out").status == 0
    assert (tmp_path / "out" / "bars.dxf").read_bytes() == (tmp_path / "bars.dxf").read_bytes()


def test_an_edited_bar_is_judged_afresh(design, stripwright, tmp_path):
    def checked(**sizes):
        (tmp_path / "f.json").write_text(json.dumps(design | {"dimensions": design["dimensions"] | sizes}))
        return stripwright("check", tmp_path / "f.json")

    assert checked(length2_mm=design["dimensions"]["length2_mm"] - 1).status == 1
    assert "shorter than the box_width" in checked(length2_mm=90).err


def test_the_yield_is_that_of_boxes_machined_within_the_tolerance():
    built = build_bars(USUAL | {"bandwidth": "8 %", "center": "1.3 GHz", "options": {"medium": "bars"}})
    box, chance, f = built.bars.box, np.random.default_rng(4), np.linspace(*built.bars.spec.passband, 31)

    def passes():
        errors = chance.uniform(-0.05e-3, 0.05e-3, (len(box.bars), 2))
        bars = tuple(
            replace(bar, length=bar.length + longer, left=bar.left + by, right=bar.right + by)
            for bar, (longer, by) in zip(box.bars, errors, strict=True)
        )
        s21 = built.bars.circuit.response(replace(box, bars=bars), f, lossless=True)[:, 1, 0]
        return -20 * np.log10(np.abs(s21).min()) <= 0.1

    assert 0.05 < built.verdict.yield_fraction < 0.95
    assert np.mean([passes() for _ in range(100)]) == pytest.approx(built.verdict.yield_fraction, abs=0.12)
