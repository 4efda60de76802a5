"""Yield by the full-wave model, mostly of one small low-pass."""

import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from distributed import LocalCluster

from stripwright import build, check, read_design
from stripwright.engine.tolerance import batch_of
from stripwright.layout.board.etching import made_on
from stripwright.sim.fullwave.solve import solve
from stripwright.sim.judging.solved import Solved, solved_against
from stripwright.sim.tolerance.deviations import ChipTolerance, draw
from stripwright.sim.tolerance.full_wave import FullWaveBatch
from stripwright.sim.tolerance.made import Made
from stripwright.store.design_reader import EditedDesignError
from support.building import BAND, designed
from support.designs import example_design


@pytest.fixture(scope="module")
def design():
    return example_design("textbook-chebyshev", "em")


@pytest.fixture(scope="module")
def study(design):
    with ThreadPoolExecutor(1) as executor:
        return design.with_yield(50, executor=executor).tolerance


def test_the_nominal_trial_is_the_full_wave_response(design):
    batch = batch_of(replace(design, coupon=None), design.fab, ChipTolerance())
    is_judged = design.full_wave.frequencies <= design.meshings[-1].high
    found = batch.sweeps(batch.origin[None], design.full_wave.frequencies[is_judged])
    assert found.s[0] == pytest.approx(design.solved().at(found.frequencies), abs=1e-5)
    assert found.s[0] == pytest.approx(design.full_wave.s[is_judged], abs=1e-4)  # interpolated otherwise


def test_the_models_corners_agree_with_full_solutions(study):
    assert study.is_full_wave and study.full_wave_corners[0].name == "nominal"
    for ours, solved in zip(study.corners, study.full_wave_corners[1:], strict=True):
        assert ours.shift == pytest.approx(solved.shift, abs=0.003)
        assert ours.requirements[0].predicted == pytest.approx(solved.requirements[0].predicted, abs=0.01)


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"topology": "comb"},
        {"temperature": ["-40 C", "85 C"]},
        {"enclosure": {"lid": "4mm", "length": "24mm", "width": "20mm"}},
    ],
    ids=["vias", "chips", "warm", "boxed"],
)
def test_trial_boards_are_as_the_solver_finds_them(keys):
    built = designed(BAND | {"center": "4 GHz", "order": 2, "topology": "interdigital"} | keys)
    solved, sweep = solved_against(built.board, built.spec, built.order, 1.0)
    batch = FullWaveBatch(solved, sweep, built.spec, built.order, built.fab, ChipTolerance(0.02e-12, 0))
    f, made = np.linspace(*built.spec.passband, 15), Made(solved.near.board)
    points = draw(2, len(batch.variables), 0)
    for x, ours in zip(points, batch.sweeps(points, f).s, strict=True):
        up, down = (
            Solved.again(made.at(batch.variables, own), solved.meshings).sampled(f).s for own in (x, -x)
        )
        (other,) = batch.sweeps(-x[None], f).s
        assert np.abs(ours - other - (up - down)).max() < 0.15 * np.abs(up - down).max()
    for x, slope in zip(np.eye(len(batch.variables)), batch.slopes, strict=True):
        assert batch.moved_by(x) == pytest.approx(slope, rel=0.1, abs=2e-4)


def test_a_drawing_has_its_designs_yield(design, study, stripwright, tmp_path):
    design.write(tmp_path, ["json", "dxf"])
    drawing, stored = (next(tmp_path.glob(f"{design.name}.{suffix}")) for suffix in ("dxf", "json"))
    outcome = stripwright("check", drawing, "--spec", stored, "--trials", 50, "--json")
    found = json.loads(outcome.out)["substrates"][0]["tolerance"]
    assert found["yield"] == pytest.approx(study.fraction, abs=0.1)
    assert [each["cause"] for each in found["sensitivities"]] == [each.cause for each in study.sensitivities]
    assert "--spec" in stripwright("check", drawing, "--substrate", "fr4-1.6mm", "--yield").err


def test_on_another_laminate_the_copper_is_solved(design):
    own, other = check(design, substrate="ro4003c-32mil").substrates
    assert other.band.model == own.band.model == "full-wave solver"
    f = np.linspace(0.02, 2, 1000) * design.spec.centre
    power = np.abs(solve(made_on(design.board, other.laminate), f, 1.3).s[:, 1, 0]) ** 2
    assert other.band.edges[0] == pytest.approx(f[np.argmax(power < power.max() / 2)], rel=0.01)


def test_the_design_file_gives_the_same_trials(design, study, tmp_path):
    (path,) = design.write(tmp_path, ["json"])
    again = read_design(path)
    assert again.verdict.model == "em"
    assert again.equivalent == pytest.approx(design.equivalent, abs=1e-9)
    usual = [each.usual for each in again.with_yield(50).tolerance.spreads]
    assert usual == pytest.approx([each.usual for each in study.spreads], abs=1e-3)
    content = json.loads(path.read_text())
    content["spec"]["reject"] = [{"at": "9 GHz", "by": "10 dB"}]
    path.write_text(json.dumps(content))
    with pytest.raises(EditedDesignError, match="does not cover"):
        read_design(path)


@pytest.mark.slow
def test_corners_on_a_dask_cluster(design, study, stripwright, tmp_path):
    (path,) = design.write(tmp_path, ["json"])
    quiet = {"dashboard_address": None, "worker_dashboard_address": None, "host": "127.0.0.1"}
    with LocalCluster(n_workers=2, threads_per_worker=1, local_directory=tmp_path, **quiet) as cluster:
        outcome = stripwright(
            "check", path, "--trials", 50, "--executor", cluster.scheduler_address, "--json"
        )
        solved = cluster.scheduler.n_tasks
    corners = json.loads(outcome.out)["substrates"][0]["tolerance"]["full_wave_corners"]
    assert solved == len(corners)
    assert [each["requirements"][0]["predicted_db"] for each in corners] == pytest.approx(
        [each.requirements[0].predicted for each in study.full_wave_corners], abs=1e-3
    )


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_skirt_that_reaches_3_db_only_far_beyond_the_band_leaves_the_study_finite():
    keys = {"response": "lowpass", "passband": "1.73 GHz", "order": 2, "ripple": "0.1 dB"}
    gentle = build(keys, topology="open-stub", substrate="rt5880-62mil")
    assert gentle.sweep.half_power_edges(gentle.spec)[0] > gentle.meshings[-1].high
    assert np.isfinite(batch_of(gentle, gentle.fab, ChipTolerance()).slopes).all()
    assert gentle.with_yield(100).tolerance.fraction > 0.5
