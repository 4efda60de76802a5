"""`stripwright export`, and how far the Touchstone file reaches."""

import json

import numpy as np
import pytest

import stripwright as library
from stripwright.sim.tuning import search
from support.building import BY_CIRCUIT, designed, loss, read_s2p, spec_file, usual
from support.designs import example_path


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name[0] != "."}


@pytest.fixture
def built(stripwright, tmp_path, monkeypatch, no_yield):
    flags = "-o", tmp_path / "first", "--mirror", "--etch", "15um", *BY_CIRCUIT
    assert stripwright("build", spec_file(tmp_path, usual("hairpin")), *flags).status == 0
    monkeypatch.delattr(search.Search, "best")  # nothing may be tuned from here on
    return tmp_path / "first" / "filter.json"


def test_it_writes_what_build_wrote_with_the_same_settings(stripwright, tmp_path, built):
    status, out, _ = stripwright("export", built, "-o", tmp_path / "again")
    assert status == 0 and "MET" in out
    assert files_in(tmp_path / "again") == files_in(built.parent)


def test_a_flag_replaces_a_stored_setting(stripwright, tmp_path, built):
    stripwright("export", built, "-o", tmp_path / "plain", "--format", "gds,json", "--no-mirror")
    assert (tmp_path / "plain" / "filter.gds").read_bytes() != built.with_suffix(".gds").read_bytes()
    settings = json.loads((tmp_path / "plain" / "filter.json").read_text())["export"]
    assert (settings["mirror"], settings["etch_mm"]) == (False, 0.015)


def test_further_files_may_go_beside_the_design_file_which_stays(stripwright, built):
    before = files_in(built.parent)
    for formats in ((), ("--format", "svg")):
        status, _, err = stripwright("export", built, "-o", built.parent, *formats)
        assert (status, err) == (0, "")
    after = files_in(built.parent)
    assert (
        after.pop("filter.svg") and after.pop("filter.html") and before.pop("filter.html")
    )  # it lists files
    assert after == before


def test_what_is_no_design_is_refused(stripwright, tmp_path, built):
    content = json.loads(built.read_text())
    (tmp_path / "edited.json").write_text(json.dumps(content | {"export": {"kicad": 99}}))
    for path, fault in (
        (example_path("hairpin"), "NAME.json"),
        (tmp_path / "edited.json", "`export` was edited"),
    ):
        status, _, err = stripwright("export", path, "-o", tmp_path / "none")
        assert status == 2 and fault in err and not (tmp_path / "none").exists()


def test_the_touchstone_file_holds_the_first_spurious_band_by_full_wave(tmp_path, no_yield):
    design = designed(usual("interdigital", center="3 GHz", order=2), "em")
    f, s = read_s2p(design.write(tmp_path, "s2p")[0])
    at, lost = design.verdict.figures.spurious
    assert f[-1] > 1.02 * at and np.diff(f).max() < 0.012 * f[-1]
    assert np.interp(at, f, loss(s[:, 1, 0])) == pytest.approx(lost, abs=0.01)
    finer = library.simulate(design, at * np.linspace(0.97, 1.03, 61))
    assert loss(finer.s[:, 1, 0]).min() == pytest.approx(lost, abs=1)
