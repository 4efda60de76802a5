"""A board of parts by full wave: its files, what KiCad makes of them, and its measurement."""

import csv
import json
import re
from dataclasses import replace

import numpy as np
import pytest

import stripwright
from stripwright.sim.fullwave.solve import solve
from support.analyser import measured_file
from support.designs import example_design
from support.kicad import check_board, run_kicad

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    design, folder = example_design("lumped", "em"), tmp_path_factory.mktemp("lumped")
    design.write(folder, ["json", "kicad", "gerber", "assembly"])
    return design, folder


@pytest.mark.parametrize("ending", [".kicad_pcb", "-gerbers.zip", ".kicad_mod"])
def test_the_written_board_gives_the_designs_response(written, ending):
    design, folder = written
    found = stripwright.simulate(
        folder / f"lumped{ending}",
        np.linspace(100e6, 1.9e9, 19),
        refine=0.6,
        substrate={"base": "jlc7628", "mask": "typical"},
    )
    ours = np.interp(found.f, design.sweep.frequencies, -design.sweep.insertion_loss)
    assert design.met and found.s_db[:, 1, 0] == pytest.approx(ours, abs=0.15, rel=0.04)


def test_the_lists_agree_with_the_design_file(written):
    _, folder = written
    bom = {own["ref"]: own for own in json.loads((folder / "lumped.json").read_text())["bom"]}
    bought, placed = (
        list(csv.DictReader((folder / f"lumped-{name}.csv").read_text().splitlines()))
        for name in ("bom", "positions")
    )
    assert sorted(name for row in bought for name in row["Designator"].split(",")) == sorted(bom)
    for row in placed:
        value = float(row["Value"][:-2]) * {"pF": 1e-12, "nH": 1e-9}[row["Value"][-2:]]
        assert (value, row["Package"]) == (
            pytest.approx(bom[row["Designator"]]["value"], rel=1e-6, abs=0),
            bom[row["Designator"]]["package"],
        )


@pytest.mark.parametrize("name", ["lumped", "coupled-lc", "comb"])
def test_kicad_finds_no_fault_in_the_schematic_or_the_board_or_between_them(name, tmp_path):
    example_design(name).write(tmp_path, ["coupon"])
    for *command, ending in (("sch", "erc", "sch"), ("pcb", "drc", "--schematic-parity", "pcb")):
        run_kicad(
            9,
            tmp_path,
            "kicad-cli",
            *command,
            "--severity-all",
            "-o",
            tmp_path / "report",
            tmp_path / f"{name}.kicad_{ending}",
        )
        assert not re.search(r"(?m)^\[", report := (tmp_path / "report").read_text()), report
    example_design(name).write(tmp_path / "6", ["coupon"], kicad=6)
    assert not (checked := check_board(6, tmp_path / f"6/{name}.kicad_pcb")).violations, checked.report


def test_calibrate_finds_a_wrong_part_and_says_what_to_fit(written, tmp_path):
    design, _ = written
    chips, f = list(design.board.chips), np.linspace(50e6, 2e9, 201)
    chips[0] = chips[0].with_value(1.5 * chips[0].value)
    (path := tmp_path / "board.s2p").write_bytes(
        measured_file(f, solve(replace(design.board, chips=tuple(chips)), f, 0.8).s)
    )
    found = stripwright.calibrate(design, path)
    assert list(found.parts.values()) == pytest.approx([own.value for own in chips], rel=0.04, abs=0)
    assert found.changes == {"C1": pytest.approx(design.board.chips[0].value, rel=0.2, abs=0)}
    assert "Change C1" in str(found)
