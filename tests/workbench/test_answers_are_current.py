"""Every result is of the input beside it, or says that it is not."""

import shlex
import subprocess
import sys
import zipfile

import numpy as np
import pytest
import yaml
from selenium.webdriver import ActionChains

from stripwright import read_design
from stripwright.spec.reader import read_job
from support.analyser import measured_file
from support.designs import example_design
from support.reports import Plot, numbers
from support.workbench import DIPLEXER, LOW, STEPPED, WIFI


def sizes(page):
    page.click("tab-results")
    found = dict(
        zip(page.browser.texts(".dimensions span"), page.browser.texts(".dimensions b"), strict=True)
    )
    page.click("tab-tune")
    return {title: numbers(size)[0] for title, size in found.items()}


@pytest.mark.slow
def test_confirming_locks_nothing_more(bench):
    page = bench(WIFI, "circuit", "tune")
    built = sizes(page)
    page.enter("size-gap1", "0.65")
    page.work("confirm")
    assert "by the full-wave solver" in page.text("standing") and page.count(".lock:checked") == 1
    assert sizes(page) == built | {"Gap 1–2": 0.65}
    page.type("size-gap1", "0.7")
    assert "MET" not in page.text("standing")
    page.work("retune")
    retuned = sizes(page)
    assert retuned["Gap 1–2"] == 0.7 and retuned["Length 1"] != built["Length 1"]


@pytest.mark.slow
def test_the_locks_are_the_specifications_fixed(bench):
    page = bench(WIFI, "circuit", "tune")
    built = sizes(page)
    page.type("size-gap1", "0.65")
    page.work("retune")
    page.click("size-tap", "lock-gap1")
    assert page.yaml == WIFI
    page.work("retune")
    assert sizes(page) == built
    page.paste(WIFI + "fixed: {tap_mm: 3}\n")
    assert page.find("lock-tap").is_selected() and page.value("size-tap") == "3"
    page.click("lock-width")
    assert set(yaml.safe_load(page.yaml)["fixed"]) == {"tap_mm", "width"}
    page.click("unlock")
    assert page.yaml == WIFI


@pytest.mark.slow
def test_a_change_marks_the_design_at_once_and_a_retune_follows_it(bench):
    page = bench(WIFI, "circuit", "results")
    page.paste(WIFI + "# only a comment\n")
    assert page.text("standing").startswith("MET")
    edit = "arguments[0].value = '2.6 to 2.7 GHz'; "
    edit += "arguments[0].dispatchEvent(new Event('input', {bubbles: 1}));"
    assert page.browser.run(edit + "return 'changing' in document.body.dataset", page.find("passband"))
    for tab in ("export", "results", "tune"):
        page.click(f"tab-{tab}")
        assert page.text("standing").startswith("Out of date: the passband changed.")
        assert not page.count("#export-all:enabled")
    page.work("retune")
    page.click("tab-results")
    assert "2.6 GHz to 2.7 GHz" in page.text("description") and not page.count(".stale")


def test_the_tools_follow_their_input_or_are_marked(bench):
    page = bench(STEPPED, "circuit")
    page.work("run-synthesis")
    assert "1.596" in page.text("panel-synthesis")  # Matthaei's g1 for order 3 and 0.5 dB
    page.click("tab-results")
    for slot in ("spread", "currents", "check"):
        page.work(f"run-{slot}")
    assert "%" in page.text("panel-spread") and "ripple" in page.text("panel-check")
    assert page.find("#panel-currents img").get_property("naturalWidth") and not page.count(".stale")
    page.type("currents.frequency", "2 GHz")
    assert page.count(".stale") == page.count("#panel-currents .stale") == 1
    page.type("ripple", "0.2 dB")
    assert page.count(".panel .stale") == 3
    page.work("build")
    assert page.count(".panel .stale") == 3 and "design" in page.text("#panel-spread .mark")
    page.click("tab-specify")
    assert page.text("#panel-synthesis .mark") == "Out of date: the ripple changed."


def test_a_cancelled_comparison_leaves_the_last_one_marked(bench):
    page = bench(LOW, tab="compare")
    page.choose("method.tune", "circuit")
    page.work("run-compare")
    assert {"stepped-impedance", "open-stub"} <= set(page.browser.texts(".card h3"))
    page.work("#card-open-stub button")
    assert "open-stub" in page.text("description")
    page.click("tab-compare")
    assert not page.count(".stale")
    page.choose("method.tune", "auto")
    page.type("order", "7")
    page.click("run-compare", "cancel")
    assert (
        "order" in page.text(".mark") and page.count(".stale .card") and not page.count("#progress, #partial")
    )


@pytest.mark.slow
def test_a_marker_lies_where_it_is_set_even_beyond_the_solvers_sweep(bench):
    page = bench(STEPPED, "auto", "results")
    solved, shown = (Plot(page.browser, "wide").trace(name)[0][-1] for name in ("full-wave", "circuit"))
    beyond = (solved + shown) / 2
    for key, frequency in (("wide", beyond), ("s21", 2e9)):
        page.pointer(f"#{key} .plot").perform()
        plot = Plot(page.browser, key)
        offset = round(plot.x_of(frequency) - plot.box["left"] - plot.box["width"] / 2)
        ActionChains(page.driver).move_by_offset(offset, -40).click().perform()
        page.settle()
        assert page.browser.boxes(f"#{key} .plot")[0] == plot.box
    far, near = page.browser.texts("#markers tbody tr")
    assert numbers(far)[1] == pytest.approx(beyond / 1e9, abs=0.1) and "circuit" in far
    assert numbers(near)[1] == pytest.approx(2, abs=0.05) and "full-wave" in near


@pytest.mark.slow
def test_a_diplexer_shows_each_of_its_paths(bench):
    page = bench(DIPLEXER, "circuit", "results")
    sweep = example_design("diplexer", "circuit").sweep

    def expected(frequencies, to, fed):
        return np.interp(frequencies, sweep.frequencies, 20 * np.log10(abs(sweep.s[:, to, fed])))

    page.click("#s21 .plot", "keep")
    assert page.browser.texts("#markers th")[3:7] == ["S11", "S21", "S31", "S32"]
    at, *levels = numbers(page.browser.texts("#markers tbody tr")[0])[1:6]
    assert levels == pytest.approx(
        [expected(at * 1e9, *each) for each in ((0, 0), (1, 0), (2, 0), (2, 1))], abs=0.1
    )
    name = page.value("#kept input")
    page.click("tab-tune")
    page.browser.run("document.querySelector('#tuned-chart figure').id = 'tuned'")
    plot = Plot(page.browser, "tuned")
    for label, path in (("S21", (1, 0)), ("S31", (2, 0)), ("S32", (2, 1)), (f"S31, {name}", (2, 0))):
        frequencies, values = plot.trace(label)
        assert np.percentile(abs(values - expected(frequencies, *path)), 90) < 0.7, label
    between = plot.trace("S11")[0]
    assert ((between > 1.55e9) & (between < 2e9)).sum() > 10


@pytest.mark.slow
def test_a_measurement_stays_with_its_board_through_the_second(bench, tmp_path):
    page = bench(STEPPED, "circuit")
    first = read_design(page.download("export-json", tmp_path, "low.json"))
    kept = (first.sweep.frequencies > 0.3e9) & (first.sweep.frequencies < 8e9)
    (tmp_path / "m.s2p").write_bytes(measured_file(0.98 * first.sweep.frequencies[kept], first.sweep.s[kept]))
    page.drop(tmp_path / "m.s2p")
    assert page.browser.boxes(".measurement .calibrate")[0]["bottom"] < 400
    page.work(".calibrate")
    fit = page.text(".measurement .printed")
    page.click("tab-results")
    assert len(Plot(page.browser, "s21").trace("measured, m.s2p")[0]) > 20
    page.choose("substrate.mask", "typical")
    page.click("tab-import")
    page.work(".second")
    second = page.yaml
    substrate = read_job(yaml.safe_load(second)).substrate
    assert substrate.er > 1.02 * first.board.substrate.er and substrate.mask
    assert page.text("standing").startswith("MET") and not page.count("[data-trace^=measured]")
    page.click("tab-import")
    assert page.text(".measurement .result:not(.stale) .printed") == fit
    page.work(".calibrate")
    assert page.text(".measurement .printed") == fit
    page.work(".second")
    assert page.yaml == second


@pytest.mark.slow
def test_the_command_that_is_shown_makes_the_same_bytes(bench, tmp_path):
    page = bench(STEPPED, "auto", "export")
    page.type("export.etch", "12 um")
    page.click("export.mirror")
    with zipfile.ZipFile(page.download("export-all", tmp_path, "low.zip")) as files:
        ours = {name: files.read(name) for name in files.namelist()}
    (tmp_path / "low.yaml").write_bytes(ours.pop("low.yaml"))
    subprocess.run([sys.executable, "-m", *shlex.split(page.text(".command"))], cwd=tmp_path, check=True)
    assert {"low.gds", "low.html", "low.json", "low.s2p", "low-gerbers.zip"} <= ours.keys()
    assert [name for name in ours if (tmp_path / "low" / name).read_bytes() != ours[name]] == []

    page.paste("")
    page.drop(tmp_path / "low.zip")
    assert (
        page.text("standing").startswith("MET, by the full-wave") and "substrate: ro4350b-20mil" in page.yaml
    )


def test_a_setting_that_is_not_applied_is_named(bench, tmp_path):
    page = bench(STEPPED, "circuit", "export")
    page.type("export.etch", "20 um")
    page.download("export-gerber", tmp_path, "low-gerbers.zip")
    assert "“Etch allowance” is not applied to gerber" in page.text("panel-export")
    assert "--etch" not in page.text(".command")
    page.download("export-gds", tmp_path, "low.gds")
    assert "20 µm outward" in page.text("panel-export") and "not applied" not in page.text("panel-export")


@pytest.mark.parametrize(
    "band",
    [
        "passband: {from: 2 GHz, to: 2.5 GHz}",
        "passband: {stop: 2.5 GHz, start: 2 GHz}",
        "passband_GHz: [2, 2.5]",
        "center: 2.236068 GHz\nbandwidth: 500 MHz",
    ],
)
def test_each_form_of_the_passband_is_shown_and_can_be_dragged(bench, band):
    page = bench(f"type: BPF\norder: 3\n{band}\n")
    assert page.value("passband") == "2 GHz to 2.5 GHz" and page.value("response") == "bandpass"
    page.drag("handle-passband.1", 40, 0)
    low, high = read_job(yaml.safe_load(page.yaml)).specification.passband
    assert low == pytest.approx(2e9) and 2.55e9 < high < 2.7e9
