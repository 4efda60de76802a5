"""What plain `build` gives: a verdict by full wave, with its yield."""

import json
import pickle
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest

import stripwright as library
from stripwright.layout.board.file import read_board
from stripwright.sim.fullwave import extrapolation, memory
from stripwright.sim.fullwave.extrapolation import extrapolated
from stripwright.sim.fullwave.solve import solve
from stripwright.sim.tuning import solver
from support.building import BAND, loss, spec_file, usual

# The circuit model alone calls this met, and its copper loses 15 dB.
X_BAND = {
    "response": "bandpass",
    "center": "10368 MHz",
    "bandwidth": "400 MHz",
    "reject": "9936MHz:20dB",
    "topology": "hairpin",
    "substrate": "ro4003c-20mil",
}


@pytest.mark.slow
def test_the_default_copper_meets_its_specification_in_a_fresh_sweep(stripwright, tmp_path):
    status, out, _ = stripwright("build", spec_file(tmp_path, X_BAND), "-o", tmp_path, "--format", "json")
    verdict = json.loads((tmp_path / "filter.json").read_text())["verdict"]
    assert (status, verdict["model"], verdict["fallback"]) == (0, "em", None)
    assert f"MET, by the full-wave solver. Yield {int(100 * verdict['yield'] + 1e-6)} %." in out
    assert "10 dB of return loss" in out and "Loss at the edges" in out and "edges are moved to" in out
    f = np.array([9936e6, *np.linspace(10170e6, 10570e6, 41)])
    s = extrapolated(solve(read_board(tmp_path / "filter.json"), f, 1.5)).s
    assert loss(s[0, 1, 0]) > 19.5 and loss(s[1:, 0, 0]).min() > 13
    # On a skirt, the loss is only as sure as the frequency.
    slopes = np.abs(np.gradient(loss(s[1:, 1, 0]), np.log(f[1:]), edge_order=2))[[0, -1]]
    apart = np.abs(loss(s[[1, -1], 1, 0]) - verdict["edge_loss_db"])
    assert (apart < 0.05 + slopes * verdict["mesh_error"] / 2).all()
    assert library.read_design(tmp_path / "filter.json").verdict.yield_fraction == pytest.approx(
        verdict["yield"], abs=0.01
    )


def test_a_far_rejection_is_judged_by_full_wave_in_a_sweep_of_its_own(monkeypatch):
    tops, solve = [], solver.solve
    monkeypatch.setattr(
        solver,
        "solve",
        lambda board, f, *more, **named: tops.append(f[-1]) or solve(board, f, *more, **named),
    )
    design = library.build(
        usual("interdigital", center="3 GHz", order=2, reject="6-7GHz:15dB"), margin="usual"
    )
    (rejection,) = (each for each in design.verdict.requirements if each.kind == "reject")
    alone = library.simulate(design, np.linspace(6e9, 7e9, 41), refine=1.3)
    assert rejection.predicted == pytest.approx(loss(alone.s[:, 1, 0]).min(), abs=0.5)
    assert sum(top > 7e9 for top in tops) <= 2 < len(tops)


@pytest.mark.slow
def test_a_verdict_that_hangs_on_the_mesh_is_settled_on_a_finer_one_or_doubted(no_yield, monkeypatch):
    refines, solve = [], solver.solve
    monkeypatch.setattr(
        solver,
        "solve",
        lambda board, f, refine, **named: refines.append(refine) or solve(board, f, refine, **named),
    )
    keys = usual("coupled-line", center="2 GHz", bandwidth="2 %", order=5, substrate="alumina-25mil")
    monkeypatch.setattr(extrapolation, "_LEAST", 4e-3)  # as on a board of many bends
    narrow = library.build(keys)
    assert narrow.met and refines[-1] == 2 and "finer one" not in str(narrow.verdict.warnings)
    monkeypatch.setattr(solver, "_MOST_UNKNOWNS", 100)
    assert "too large for a finer one" in str(library.build(keys).verdict.warnings)
    assert "finer one" not in str(library.build(keys | {"bandwidth": "8 %"}).verdict.warnings)


def test_a_board_that_the_solver_cannot_take_falls_back_and_says_so(stripwright, tmp_path, monkeypatch):
    monkeypatch.setattr(memory, "_installed", lambda: 1e8)
    arguments = "build", spec_file(tmp_path, usual("stepped-impedance")), "-o", tmp_path, "--format", "json"
    status, out, _ = stripwright(*arguments)
    (line,) = (line for line in out.splitlines() if line.startswith("MET"))
    assert status == 0 and "by the circuit model, since the full-wave solver cannot take this board" in line
    assert "GB of memory" in line
    assert "GB of memory" in library.read_design(tmp_path / "filter.json").verdict.fallback
    assert stripwright(*arguments, "--tune", "em").status == 2


def test_a_board_too_thick_for_the_solver_is_refused_before_any_tuning(monkeypatch):
    keys, said = usual("stepped-impedance", reject="40GHz:1dB", substrate="fr4-1.6mm"), []
    with pytest.raises(library.InputError, match="quarter wave thick"):
        library.build(keys, tune="em", progress=said.append)
    assert not said
    fallen = library.build(keys)
    assert not fallen.met and "quarter wave thick" in fallen.verdict.fallback
    assert "--tune em" not in str(fallen)


@pytest.mark.slow
def test_the_topology_is_chosen_by_yield_before_size():
    ranked = library.compare(BAND | {"order": 3, "substrate": "ro4003c-32mil"}, tune="circuit")
    met = [each for each in ranked.designs if each.met]
    yields, areas = np.array(
        [(each.verdict.yield_fraction, np.prod(each.verdict.figures.size)) for each in met]
    ).T
    assert yields[0] >= yields.max() - 0.05
    assert areas.argmin() != 0 and yields[areas.argmin()] < yields[0] - 0.05


def test_topologies_drafted_in_other_processes_are_the_same():
    keys = usual("auto", "lowpass")
    with ProcessPoolExecutor(1, get_context("spawn")) as executor:
        shared = library.compare(keys, tune="circuit", executor=executor)
    alone = library.compare(keys, tune="circuit")
    assert [each.dimensions for each in shared.designs] == [each.dimensions for each in alone.designs]
    assert pickle.loads(pickle.dumps(alone.designs[0])).verdict == alone.designs[0].verdict


def test_a_high_pass_that_reaches_beyond_the_solver_is_refused_at_the_start():
    keys = {"response": "highpass", "passband": "7.19 GHz", "order": 6, "impedance": 75}
    steps = []
    with pytest.raises(library.StripwrightError, match="quarter wave thick"):
        library.build(keys, substrate="fr4-1.6mm", tune="em", progress=steps.append)
    assert not any("circuit" in step for step in steps)


@pytest.mark.slow
def test_tuning_stops_when_the_loss_is_hopeless_and_says_so(no_yield):
    keys = {"response": "bandpass", "passband": "11.924-12.106 GHz", "order": 9, "impedance": 75}
    keys |= {"approximation": "butterworth", "topology": "interdigital", "substrate": "ro4350b-20mil"}
    steps = []
    design = library.build(keys, tune="em", progress=steps.append)
    assert not design.met and sum("full-wave sweep" in step for step in steps) <= 6
    assert "stopped early" in " ".join(design.verdict.warnings) and "lost at mid-band" in str(design)
