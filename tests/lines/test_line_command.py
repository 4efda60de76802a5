import json
import subprocess
import sys

import pytest

LINE = ("line", "--substrate", "ro4350b-20mil", "--frequency", "2.45GHz")


@pytest.fixture
def line(stripwright):
    def call(*arguments):
        outcome = stripwright(*LINE, *arguments, "--json")
        assert outcome.status == 0
        return json.loads(outcome.out)

    return call


def test_one_line_both_ways(line):
    found = line("--z0", "50", "--angle", "90")
    assert found["length_mm"] == pytest.approx(299.792458 / 2.45 / 4 / found["eeff"] ** 0.5)
    assert line("--width", f"{found['width_mm']}mm")["z0"] == pytest.approx(50, rel=1e-6)


def test_a_pair_both_ways(line):
    found = line("--zeven", "70", "--zodd", "39", "--angle", "90")
    mean = (found["eeff_even"] ** 0.5 + found["eeff_odd"] ** 0.5) / 2
    assert found["length_mm"] == pytest.approx(299.792458 / 2.45 / 4 / mean)
    back = line("--width", f"{found['width_mm']}mm", "--gap", f"{found['gap_mm']}mm")
    assert (back["zeven"], back["zodd"]) == pytest.approx((70, 39), rel=1e-6)
    assert back["model"] == "closed forms"


def test_a_direct_formula_reports_what_its_width_really_gives(line):
    assert 48 < line("--z0", "50", "--method", "hammerstad")["z0"] < 49.5


def test_a_direct_formula_out_of_its_range_says_so(stripwright):
    outcome = stripwright(*LINE, "--z0", "220", "--method", "hammerstad")
    assert "by Hammerstad's formula" in outcome.out
    assert "the range of Hammerstad's direct formula" in outcome.err
    assert "not 220 Ω" in outcome.err
    assert not stripwright(*LINE, "--z0", "50", "--method", "wheeler").err


def test_q_is_the_phase_constant_over_twice_the_attenuation(line):
    found = line("--z0", "50")
    db_per_mm = (found["conductor_loss_db_per_m"] + found["dielectric_loss_db_per_m"]) / 1e3
    assert found["unloaded_q"] == pytest.approx(27.288 / (db_per_mm * found["wavelength_mm"]), rel=1e-4)


def test_a_pair_outside_the_closed_forms_says_so(stripwright):
    assert "cross-section solver: s/h" in stripwright(*LINE, "--width", "1mm", "--gap", "2mm").out


def test_a_range_miss_is_a_warning(stripwright):
    outcome = stripwright(*LINE, "--z0", "2")
    assert outcome.status == 0
    assert "w/h" in outcome.err
    assert "resonates across" in outcome.err


def test_the_open_end_has_a_range_of_its_own(stripwright, tmp_path):
    (tmp_path / "ceramic.yaml").write_text("{er: 80, height: 1 mm}")
    outcome = stripwright(
        "line", "--substrate", tmp_path / "ceramic.yaml", "--frequency", "50MHz", "--z0", 20
    )
    assert "open-end formula" in outcome.err


def test_a_lossless_line_is_valid_json(stripwright, tmp_path):
    (tmp_path / "air.yaml").write_text("{er: 1, height: 1 mm, copper: 0 um, loss_tangent: 0}")
    outcome = stripwright(
        "line", "--substrate", tmp_path / "air.yaml", "--frequency", "1GHz", "--z0", 50, "--json"
    )
    assert json.loads(outcome.out)["unloaded_q"] is None


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ("", "--z0"),
        ("--zeven 70", "--zodd"),
        ("--z0 50 --width 1mm", "does not define"),
        ("--width 1", "unit"),
        ("--width 0", "width"),
        ("--width 1mm --gap 0", "gap"),
        ("--z0 nan", "--z0"),
        ("--z0 900", "no strip"),
        ("--zeven 40 --zodd 60", "swapped"),
        ("--width 1mm --method wheeler", "--method"),
        ("--z0 50 --frequency 2450GHz", "quarter of a wavelength"),
    ],
)
def test_refusals(stripwright, arguments, named):
    outcome = stripwright(*LINE, *arguments.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert named in outcome.err


def test_loads_no_slow_library():
    arguments = [*LINE, "--zeven", "51", "--zodd", "49"]
    script = f"import sys; from stripwright.cli import run; assert run({arguments}) == 0; print(*sys.modules)"
    printed = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout
    assert not {"scipy", "msgspec", "skrf", "shapely", "matplotlib"} & set(printed.split())
