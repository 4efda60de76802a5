"""The report in a reader's hands: pointer, finger, keys, paper, and names that look like markup."""

import base64
import subprocess
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from selenium.webdriver import Keys

from stripwright import build
from stripwright.engine.tolerance import YieldRequest
from stripwright.show.report.page import report_html
from support.browser import DESK, PHONE
from support.building import usual
from support.designs import example_design
from support.programs import require
from support.reports import Plot, facts, numbers, write_report

HOSTILE = "</title></script><img src=//example.invalid/x onerror=alert(1)>'\"&amp;{{7*7}}<b>" + "Ω" * 90


@pytest.fixture(scope="module")
def wifi(tmp_path_factory):
    return write_report(
        example_design("edge-coupled", "circuit", with_yield=True), tmp_path_factory.mktemp("wifi")
    )


@pytest.fixture(scope="module")
def full_wave(tmp_path_factory):
    return write_report(example_design("edge-coupled", "em", with_yield=True), tmp_path_factory.mktemp("em"))


def point_at(browser, key, frequency, finger=False):
    browser.run("document.getElementById(arguments[0]).scrollIntoView()", key)
    plot = Plot(browser, key)
    point = {"x": plot.x_of(frequency), "y": plot.box["top"] + 100}
    if finger:
        browser.command("Input.dispatchTouchEvent", type="touchStart", touchPoints=[point])
        browser.command("Input.dispatchTouchEvent", type="touchEnd", touchPoints=[])
    else:
        browser.command("Input.dispatchMouseEvent", type="mouseMoved", **point)
    return reading(browser, key)


def reading(browser, key):
    """The frequency, and each trace's value."""
    (frequency,), cells = browser.texts(f"#{key} .readout b"), browser.texts(f"#{key} .readout span")
    values = {label: numbers(value)[0] for label, value in zip(cells[::2], cells[1::2], strict=True)}
    return numbers(frequency)[0] * 1e9, values


@pytest.mark.parametrize(("screen", "finger"), [(DESK, False), (PHONE, True)])
def test_the_values_under_the_pointer_are_those_of_the_touchstone_file(browser, wifi, screen, finger):
    browser.open(wifi.page, screen)
    network = wifi.network
    s21, s11, delay = network.s_db[:, 1, 0], network.s_db[:, 0, 0], network.s21.group_delay.real.ravel() * 1e9
    for key, asked, wanted in [("s21", 2.7e9, s21), ("s11", 2.2e9, s11), ("delay", 2.45e9, delay)]:
        frequency, values = point_at(browser, key, asked, finger)
        assert frequency == approx(asked, abs=6e6)
        assert list(values) == ["ideal lines", "circuit"]
        assert values["circuit"] == approx(wanted[np.argmin(abs(network.f - frequency))], abs=0.006)
        (box,) = browser.boxes(f"#{key} .readout")
        assert 0 < box["left"] < box["right"] < screen[0]
    assert browser.messages() == []


def test_the_ideal_lines_ripple_by_what_was_asked(browser, wifi):
    browser.open(wifi.page)
    frequencies, values = Plot(browser, "ripple").trace("ideal lines")
    assert values[(frequencies > 2.36e9) & (frequencies < 2.54e9)].min() == approx(-0.1, abs=0.01)


def test_the_reading_follows_the_arrow_keys_and_leaves_with_the_mouse(browser, wifi):
    browser.open(wifi.page)
    start, _ = point_at(browser, "s21", 2.7e9)
    browser.driver.find_element("css selector", "#s21 .plot").send_keys(Keys.RIGHT * 3)
    assert start < reading(browser, "s21")[0] < start + 20e6
    browser.command("Input.dispatchMouseEvent", type="mouseMoved", x=1, y=1)
    assert browser.texts(".readout") == []


def test_pointing_at_a_dimension_lights_it_on_the_artwork(browser, wifi):
    browser.open(wifi.page)
    browser.driver.execute_script("document.querySelector('li[data-measure]').scrollIntoView()")
    (row,) = browser.boxes("li[data-measure]:nth-child(3)")
    browser.command("Input.dispatchMouseEvent", type="mouseMoved", x=row["left"] + 40, y=row["top"] + 8)
    assert browser.texts("g.chosen text") == browser.texts("li.chosen i") == ["3"]


def test_a_full_wave_design_shows_three_models(browser, full_wave):
    browser.open(full_wave.page)
    assert "by the full-wave solver. Yield" in browser.texts(".headline")[0]
    assert browser.texts(".legend span") == ["ideal lines", "circuit", "full-wave"] * 6
    network = full_wave.network
    frequency, values = point_at(browser, "s21", 2.75e9)
    assert values["full-wave"] == approx(np.interp(frequency, network.f, network.s_db[:, 1, 0]), abs=0.1)
    assert values["circuit"] != values["full-wave"]
    assert browser.messages() == []


def test_no_full_wave_value_is_shown_where_none_was_swept(browser, full_wave):
    browser.open(full_wave.page)
    top, spurious = full_wave.network.f[-1], full_wave.design_file["verdict"]["spurious_hz"]
    assert spurious < top < 1.3 * spurious
    assert "full-wave" in point_at(browser, "wide", spurious)[1]
    assert "full-wave" not in point_at(browser, "wide", 1.1 * top)[1]


def test_the_full_wave_trace_runs_on_from_the_skirts_to_a_far_rejection(browser, tmp_path):
    design = build(usual("interdigital", center="3 GHz", order=2, reject="6-7GHz:15dB"), margin="usual")
    browser.open(write_report(design, tmp_path).page)
    outline = browser.run("return document.querySelector('#wide [data-trace=full-wave]').getAttribute('d')")
    assert outline.count("M") == 1


def test_the_yield_is_shown_where_it_was_run(browser, tmp_path):
    design = YieldRequest(trials=50).applied(example_design("edge-coupled", "circuit"))
    study = design.tolerance
    browser.open(write_report(design, tmp_path).page, PHONE)
    assert browser.run("return document.documentElement.scrollWidth") == PHONE[0]
    browser.resize(DESK)
    assert numbers(browser.texts("#verdict .made")[0])[0] == approx(100 * study.fraction, abs=0.1)
    shares = browser.texts("#yield table:first-of-type td:last-child")
    assert numbers(" ".join(shares)) == approx([2 * spread.passed for spread in study.spreads])
    assert {"Sensitivities", "Worst corners"} < set(browser.texts("#yield caption"))
    frequency, values = point_at(browser, "s21-spread", 2.6e9)
    assert values["lowest"] < values["nominal"] < values["highest"]
    envelope = study.envelope
    assert values["lowest"] == approx(np.interp(frequency, envelope.frequencies, envelope.s21_low), abs=0.1)
    assert browser.messages() == []


@pytest.mark.parametrize(
    "render", [lambda design: report_html(design, dict.fromkeys([HOSTILE, "javascript:alert(1)"], "")), None]
)
def test_users_text_stays_text(browser, tmp_path, render):
    design = example_design("edge-coupled", "circuit")
    laminate = replace(design.layout.frame.laminate, name=HOSTILE, source=HOSTILE)
    design = replace(
        design,
        job=replace(design.job, name=HOSTILE + "\ud800\u202e\x00", fab=replace(design.job.fab, name=HOSTILE)),
        layout=design.layout.on(laminate),
        verdict=replace(design.verdict, misses=(HOSTILE,), warnings=(HOSTILE,)),
        notes=(HOSTILE,),
    )
    page = tmp_path / "page.html"
    start = (
        "" if render else "<!DOCTYPE html><meta charset=utf-8><meta name=viewport content=width=device-width>"
    )
    page.write_text(start + (render(design) if render else design._repr_html_()), "utf-8")
    browser.open(page, PHONE)
    assert browser.texts("img") == []
    assert browser.texts(".remark") == [f"Missed: {HOSTILE}", f"Warning: {HOSTILE}"]
    assert browser.run("return document.documentElement.scrollWidth") == PHONE[0]
    assert (browser.requests(), browser.messages()) == ([page.as_uri()], [])
    if render:
        assert browser.texts("h1") == [HOSTILE] and browser.driver.title.startswith(HOSTILE)
        assert facts(browser, "#substrate")["Source"] == HOSTILE
        folders = browser.run("return [...document.links].map(link => new URL('.', link.href).href)")
        assert folders == [f"{tmp_path.as_uri()}/"] * 2


def test_it_prints_with_the_verdict_and_artwork_on_one_page_and_the_charts_on_the_next(
    browser, wifi, tmp_path
):
    pdftotext, pdf = require("pdftotext"), tmp_path / "wifi.pdf"
    browser.open(wifi.page)
    for width, height in [(8.27, 11.69), (8.5, 11)]:
        printed = browser.command("Page.printToPDF", paperWidth=width, paperHeight=height)
        pdf.write_bytes(base64.b64decode(printed["data"]))
        text = subprocess.run([pdftotext, pdf, "-"], capture_output=True, encoding="utf-8", check=True).stdout
        first, second, *rest = text.split("\f")[:-1]
        assert "MET, by the circuit model" in first and "feed_width" in first
        assert second.count("Frequency, GHz") == 6 and "Point at" not in second
        assert len(rest) <= 2 and "wifi.s2p" in rest[-1]


def test_the_notebook_view_shows_the_design_and_leaves_its_neighbours_alone(browser, tmp_path):
    design, page = example_design("edge-coupled", "circuit", with_yield=True), tmp_path / "notebook.html"
    neighbour = (
        "<div id=cell class='plot legend'><h1>a</h1><p class='headline aside'>b</p><pre>c</pre>"
        "<table><tr><th>d<td>e</table><dl><div><dt>f<dd>g</div></dl><svg><text>h</text></svg></div>"
    )
    read_styles = """return [...document.querySelectorAll('body, #cell, #cell *')].map(each => {
        const style = getComputedStyle(each);
        return [...style].filter(key => each != document.body || !/height|size|origin/.test(key))
            .map(key => style.getPropertyValue(key)).join()})"""
    styles = []
    for cell in ("", design._repr_html_()):
        page.write_text(
            f"<!DOCTYPE html><meta charset=utf-8><html style=overflow:scroll>{neighbour}{cell}", "utf-8"
        )
        browser.open(page)
        styles.append(browser.run(read_styles))
    assert styles[0] == styles[1]
    assert browser.texts(".stripwright .headline")[0].startswith("MET, by the circuit model. Yield")
    assert browser.texts(".stripwright .legend span") == ["S11", "S21"]
    assert len(browser.boxes(".copper")) == len(design.board.artwork.copper)
    assert all(box["width"] > 200 for box in browser.boxes("[data-trace], .outline"))
    assert browser.texts("script, .stripwright [id]") == []
