import json

import numpy as np
import pytest

from stripwright.layout.board.file import board_from_json
from stripwright.layout.board.ground import pours
from stripwright.sim.fullwave.extrapolation import raised
from stripwright.sim.fullwave.solve import solve
from stripwright.sim.tuning import solver
from support.building import designed, loss, read_s2p, said, spec_file, usual

pytestmark = pytest.mark.usefixtures("no_yield")

SMALL = {
    "interdigital": usual("interdigital", center="5 GHz", substrate="ro4003c-32mil", return_loss=18),
    "coupled-line": usual("coupled-line", order=2, center="10 GHz", bandwidth="6 %", return_loss=18),
    "stepped-impedance": usual("stepped-impedance", passband="3 GHz", substrate="fr4-1.6mm", return_loss=18),
}


@pytest.mark.parametrize("name", SMALL)
def test_a_few_sweeps_meet_the_specification_in_the_solver(stripwright, tmp_path, monkeypatch, name):
    meshes = []

    def counted(board, frequencies, refine, **more):
        if not pours(board).area:  # the coupon, with its rail, is judged and not tuned
            meshes.append(refine)
        return solve(board, frequencies, refine, **more)

    monkeypatch.setattr(solver, "solve", counted)
    spec = spec_file(tmp_path, SMALL[name])
    status, out, err = stripwright("build", spec, "--tune", "em", "-o", tmp_path, "--format", "json,s2p")
    written = json.loads((tmp_path / "filter.json").read_text())
    assert status == 0, out
    assert written["verdict"]["model"] == "em"
    assert "sweep" not in err  # progress is one line on a terminal, not a log
    assert f"Tuned in {len(meshes)} full-wave sweeps" in out
    assert len(meshes) <= 7
    assert meshes[-1] > meshes[0]

    f, s = read_s2p(tmp_path / "filter.s2p")
    edges = written["verdict"]["ripple_edges_hz"]
    band = (f > (edges[0] if edges[1:] else 0.1 * edges[0])) & (f < edges[-1])
    again = raised(
        solve(board_from_json(written["board"]), f[band], meshes[-1]), written["meshes"][0]["offset"]
    ).s
    assert np.abs(again - s[band]).max() < 0.03
    assert loss(again[:, 0, 0]).min() > 15


def test_an_interrupt_leaves_the_earlier_files_whole(stripwright, tmp_path, monkeypatch):
    def interrupted(*arguments, **more):
        raise KeyboardInterrupt

    arguments = (
        "build",
        spec_file(tmp_path, SMALL["interdigital"]),
        "-o",
        tmp_path,
        "--format",
        "json,s2p,gds",
    )
    stripwright(*arguments)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    monkeypatch.setattr(solver, "solve", interrupted)
    assert stripwright(*arguments, "--tune", "em").status == 130
    assert len(before) == 5  # with the specification and the ledger
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.slow
def test_a_passband_that_radiation_spoils_is_put_down_to_it():
    keys = usual("end-coupled", order=2, ripple="0.01 dB", substrate="ro4003c-32mil", fab="cheap-pcb")
    design = designed(keys, "em")
    assert not design.met and "dB is radiated" in said(design)
