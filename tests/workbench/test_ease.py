"""What a newcomer meets, and how the page looks."""

import itertools
import time
import zipfile

import numpy as np
import pytest
import yaml
from selenium.webdriver import ActionChains, Keys

from support.designs import example_path
from support.reports import Plot, numbers
from support.workbench import DIPLEXER, LOW, STEPPED, TABS, WIFI, Page, Server

RED = ".fault, .missed, [aria-invalid], #alert:not([hidden])"


def overlapping(boxes):
    return [
        (one, other)
        for one, other in itertools.combinations(boxes, 2)
        if min(one["right"], other["right"]) > max(one["left"], other["left"]) + 1
        and min(one["bottom"], other["bottom"]) > max(one["top"], other["top"]) + 1
    ]


@pytest.mark.slow
def test_a_newcomer_sees_a_finished_example_and_never_a_blank_page(browser, tmp_path):
    with Server(tmp_path) as server:
        page = Page(browser, server)
        while not page.count("#artwork"):
            assert page.count("#view svg") and not page.count(RED)
            time.sleep(0.2)  # leaves the cores to the build
        assert page.text("standing").startswith("MET, by the full-wave solver")
        assert "RO4003C, 0.813 mm" in page.text("description") and not page.count(RED)
        browser.open("about:blank")


def test_from_an_empty_page_to_a_design_with_no_red_on_the_way(bench):
    page = bench()
    steps = [
        (page.choose, "response", "lowpass", "Type the passband"),
        (page.type, "passband", "3 GHz", "Give an order"),
        (page.type, "reject.0", "15 dB at 6 GHz", "Choose a laminate"),
    ]
    for change, name, value, next_step in steps:
        assert not page.count(RED)
        change(name, value)
        assert next_step in page.text(".field .wanted") and next_step in page.text("obstacle")
    assert page.text("lumped").startswith("Order 4")
    page.click("build")
    assert page.text("#alert") == "Choose a laminate."
    page.choose("substrate.base", "ro4350b-20mil")
    page.choose("method.tune", "circuit")
    assert not page.count(RED)
    page.work("build")
    assert page.text("standing").startswith("MET")


def test_the_calculator_needs_no_filter_and_follows_its_fields(bench):
    page = bench(tab="calculator")
    page.choose("line.laminate", "custom")
    for name, value in (("er", "2.2"), ("height", "1.27 mm"), ("frequency", "2.5 GHz"), ("copper", "0")):
        page.type(f"line.{name}", value)
    assert numbers(page.text("#line dd"))[0] == pytest.approx(
        3.91, abs=0.03
    )  # Pozar, 2nd edition, example 3.7
    page.type("line.z0", "500 ohm")
    assert "z0" not in page.text("#line .failure") != ""
    page.choose("line.way", "modes")
    assert not page.count("line.z0") and page.text("line") == "Give the width and the gap."
    page.type("line.width", "3.91 mm")
    page.type("line.gap", "20 mm")
    assert numbers(page.browser.texts("#line dd")[3]) == pytest.approx([50, 50], abs=0.7)


def test_changing_the_kind_leaves_no_key_without_a_field(bench):
    page = bench(WIFI)
    page.choose("response", "multiplexer")
    assert page.value("channels.0.passband") == "2.4 GHz to 2.5 GHz" and not page.count(RED)
    page.choose("channels.1.response", "lowpass")
    page.type("channels.1.passband", "1 GHz")
    page.type("isolation", "25 dB")
    assert not page.count("#obstacle")
    page.choose("response", "bandpass")
    assert yaml.safe_load(page.yaml) == yaml.safe_load(WIFI)
    page.paste(DIPLEXER + "order: 3\ncolour: green\n")
    for key in ("colour", "order"):
        assert page.count(f'[id="{key}"][aria-invalid]')
        page.click(f"#row-{key} .remove")
    assert page.yaml == DIPLEXER


def test_a_fault_stays_at_its_field_and_in_sight(either_bench):
    page = either_bench(LOW + "reject: [20 dB at 6 GHz, {at: 7 GHz, by: lots}, 30 dB at 8 GHz]\n")
    for name in ("reject.0", "reject.2", "order"):
        page.click(name)
        assert page.count("[aria-invalid]") == page.count('[id="reject.1"][aria-invalid]') == 1
    page.paste(LOW + "power: much\n")
    assert page.find("power").is_displayed() and "Power" in page.text("obstacle")
    page.click("obstacle")
    assert page.focus == "power"
    page.click("build")
    assert "Power" in page.text("#alert")
    page.type("power", "")
    assert not page.count(RED)


def test_a_failure_speaks_of_the_page_and_goes_with_its_cause(bench):
    page = bench(LOW)
    page.choose("method.tune", "none")
    page.choose("method.margin", "auto")
    page.work("build")
    assert "first cut" in page.text(".failure") and "--" not in page.text(".failure")
    page.choose("method.margin", "")
    assert not page.count(RED)


def test_any_value_of_a_dimension_leaves_the_drawings_and_each_arrow_key_moves_it(either_bench):
    page = either_bench(WIFI, "circuit", "tune")
    for value, words in (("0", "0"), ("-1", "-1"), ("40", "factor of 4"), ("wide", "wide")):
        page.type("size-gap1", value)
        assert words in page.text(".failure") and "no unit" not in page.text(".failure")
        assert page.count("#tuned-chart svg") and page.count("#tuned-picture svg")
    page.type("size-gap1", "650 um")
    assert not page.count(".failure")
    page.click("unlock", "size-tap")
    page.browser.run("arguments[0].focus()", page.find("slide-gap1"))
    seen = [float(page.value("size-gap1"))]
    for _ in range(9):
        page.keys(Keys.RIGHT)
        page.settle()
        seen.append(float(page.value("size-gap1")))
    assert (np.diff(seen) > 0).all() and page.focus == "slide-gap1"
    assert page.count('[data-trace="S21, as built"]') and "rejection at 2 GHz" in page.text(".margins")


def test_a_dimension_is_lit_and_picked_on_the_artwork(bench):
    page = bench(WIFI, "circuit", "tune")
    page.pointer("knob-gap1").perform()
    assert page.text(".knob.chosen label") == "Gap 1–2" and page.count(".edges.chosen[data-measure=gap1]")
    page.click("tab-results")
    point = """const edge = arguments[0], {x, y} = edge.getPointAtLength(edge.getTotalLength() / 8);
        edge.scrollIntoView({block: "center"});
        return new DOMPoint(x, y).matrixTransform(edge.getScreenCTM()).toJSON()"""
    at = page.browser.run(point, page.find(".edges[data-measure=gap1]"))
    chain = ActionChains(page.driver)
    chain.w3c_actions.pointer_action.move_to_location(at["x"], at["y"])
    chain.click_and_hold().pause(0.1).release().perform()
    page.wait(lambda: page.focus == "size-gap1")


@pytest.mark.slow
def test_kept_traces_have_names_values_and_room(bench):
    page = bench(STEPPED, "circuit", "results")
    for edge in range(1, 6):
        page.click("keep")
        page.type("passband", f"{edge / 2} GHz")
        page.work("build")
    names = [each.get_property("value") for each in page.driver.find_elements("css selector", "#kept input")]
    assert len(set(names)) == 5
    page.type("#kept input", "<i>first</i>")
    page.type("passband", "0.5 GHz")
    assert Plot(page.browser, "s21").trace("<i>first</i>")[0].max() > 5e9
    page.click("#s21 .plot")
    assert "<i>first</i>" in page.text("markers") and page.count("#markers tbody tr") == 6


@pytest.mark.slow
def test_the_topologies_that_fit_set_the_scale(bench):
    page = bench(WIFI, tab="compare")
    page.choose("method.tune", "circuit")
    page.choose("method.margin", "usual")
    page.work("run-compare")
    cards = zip(page.browser.texts(".card"), page.browser.boxes(".to-scale > div"), strict=True)
    scales = [
        (
            box["width"] / numbers(text.partition(" mm")[0].rpartition("\n")[2])[0],
            max(box["width"], box["height"]),
        )
        for text, box in cards
        if "others' scale" not in text
    ]
    assert len(scales) > 1 and min(size for _, size in scales) > 80 and "others' scale" in page.text("view")
    assert [scale for scale, _ in scales] == pytest.approx([scales[0][0]] * len(scales), rel=0.02)


def test_several_boards_and_loose_gerbers_are_all_taken(bench, tmp_path):
    page = bench(STEPPED, "circuit")
    drawing = page.download("export-dxf", tmp_path, "low.dxf")
    with zipfile.ZipFile(page.download("export-gerber", tmp_path, "low-gerbers.zip")) as files:
        files.extractall(tmp_path / "loose")
    page.drop(drawing, tmp_path / "low-gerbers.zip")
    page.drop(*(tmp_path / "loose").iterdir())
    assert page.browser.texts(".board h2 output")[0] == "Gerbers.zip" and page.count(".board") == 3
    for name in ("low.dxf", "Gerbers.zip"):
        (board,) = (each["record"] for each in page.server.stored["boards"] if each["name"] == name)
        page.work(f"#import-{board} .check")
        assert "ripple" in page.text(f"panel-check_board:{board}"), page.text(".failure")


def test_a_substrate_file_and_bars(bench, tmp_path):
    page = bench(LOW)
    (tmp_path / "mine.yaml").write_text("Dk: 3.2\nheight: 0.6 mm\nDf: 0.003\n")
    page.drop(tmp_path / "mine.yaml")
    assert page.value("substrate.er") == "3.2" and page.value("order") == "3" and "name: mine" in page.yaml
    page.drop(example_path("bars"))
    page.work("build")
    assert "MET" in page.text("panel-build") and "bars.dxf" in page.text(".files")


@pytest.mark.slow
@pytest.mark.parametrize("screen", [(390, 800), (1280, 800), (1920, 1080)])
@pytest.mark.parametrize("text", [WIFI, DIPLEXER], ids=["wifi", "diplexer"])
def test_nothing_overlaps_or_is_cut_off(bench, screen, text):
    page = bench(text, "circuit", "results")
    page.browser.resize(screen)
    page.click("#s21 .plot", "#s11 .plot")
    assert not overlapping(page.browser.boxes("#artwork g[data-measure] circle, #artwork .ports text"))
    assert not overlapping(page.browser.boxes("#s21 h3, #s21 .legend span, #s21 .plot > svg > text"))
    outside = """return [...document.querySelectorAll("button, input, select, textarea, td, text, li, p")]
        .filter(e => e.checkVisibility() && !e.closest("#markers"))
        .filter(e => e.getBoundingClientRect().left < 0 || e.getBoundingClientRect().right > innerWidth)
        .map(e => e.outerHTML)"""
    for tab in TABS:
        page.click(f"tab-{tab}")
        assert page.browser.run(outside) == [], tab
        widths = page.browser.run(
            "const e = document.getElementById('view'); return [e.scrollWidth, e.clientWidth]"
        )
        assert widths[0] <= widths[1] > min(360, screen[0] / 2), tab
        assert not overlapping(page.browser.boxes("header > :not(div), #bar > *, [role=tab]")), tab


def test_it_works_by_keyboard_in_light_and_dark_and_text_stays_text(bench):
    page = bench(STEPPED.replace("name: low", 'name: "<b id=mine>low</b>"') + "'<b id=mine>': 1\n")
    assert "<b id=mine>" in page.text("obstacle")
    page.click("aside .remove")
    page.choose("method.tune", "circuit")
    page.click("yaml")
    page.control(Keys.ENTER)
    page.shows("description", "<b id=mine>")
    page.find("tab-results").send_keys(Keys.HOME)
    unnamed = (
        "return [...document.querySelectorAll('input, select')].filter(e => !e.labels.length && !e.ariaLabel)"
    )
    for tab in TABS:
        page.find(f"view-{tab}")
        assert not page.browser.run(unnamed) and not page.count("mine")
        page.keys(Keys.RIGHT)
    light = numbers(page.find("html > body").value_of_css_property("background-color"))[0]
    page.find("theme").send_keys(Keys.ENTER)
    assert numbers(page.find("html > body").value_of_css_property("background-color"))[0] < 50 < 200 < light


@pytest.mark.slow
def test_a_drawing_is_tuned_to_the_limits_and_shows_what_moved(bench, tmp_path):
    page = bench(STEPPED, "circuit")
    page.drop(page.download("export-dxf", tmp_path, "low.dxf"))
    (board,) = (each["record"] for each in page.server.stored["boards"])
    page.type("passband", "3.3 GHz")
    page.work(f"#import-{board} .tune")
    said = page.text(f"panel-tune_board:{board}")
    assert (
        "MET, by the full-wave solver" in said
        and "largest move of an edge" in said
        and "low-tuned.zip" in said
    )
    loaded = (
        "return [...document.querySelectorAll('.board img')].map(own => own.complete && own.naturalWidth > 0)"
    )
    assert page.browser.driver.execute_script(loaded) == [True]
