"""Each part of each example's report, as Chromium shows it, against the files written beside it."""

import math
import re
from itertools import product

import numpy as np
import pytest
import shapely
from pytest import approx

from stripwright.layout.topologies.registry import names
from support.browser import DESK, PHONE
from support.building import BASIC
from support.designs import COMPONENTS, EXAMPLES, MATCHES, example_design
from support.reports import Plot, facts, numbers, write_report

CHARTS = ["Transmission", "Reflection", "Passband", "Ripple", "Group delay", "Wide sweep"]
FROM_A_LADDER = *BASIC, "hairpin", "end-coupled", "open-stub", "shorted-stub"


SLOW = "cascade", "open-loop", "radial-stub", "shorted-stub-bandpass", "shorted-stub-highpass", "wifi"


@pytest.fixture(
    scope="module", params=[pytest.param(own, marks=[pytest.mark.slow] * (own in SLOW)) for own in EXAMPLES]
)
def report(request, browser, tmp_path_factory):
    written = write_report(
        example_design(request.param, "circuit", with_yield=True), tmp_path_factory.mktemp("report")
    )
    browser.open(written.page)
    return written


def test_the_examples_cover_every_topology():
    assert {example_design(name, "circuit").topology for name in EXAMPLES} == set(names())


def test_it_asks_for_nothing_and_logs_nothing(browser, report):
    assert browser.requests() == [report.page.as_uri()]
    assert browser.messages() == []


def test_the_verdict_comes_first(browser, report):
    verdict = report.design_file["verdict"]
    sections = browser.run("return [...document.querySelectorAll('section')].map(each => each.id)")
    assert sections == [
        "verdict",
        "artwork",
        *["schematic"] * any(map(report.design_file["board"].get, ("capacitors", "inductors", "resistors"))),
        "cross-section",
        "response",
        "substrate",
        "fabrication",
        "synthesis",
        "files",
    ]
    state = "missed" if not verdict["met"] else "met" if verdict["yield"] >= 0.9 else "risky"
    (headline,) = browser.texts(f".headline.{state}")
    assert headline.startswith(f"{'MET' if verdict['met'] else 'NOT MET'}, by the circuit model. Yield ")
    assert numbers(headline) == approx([100 * verdict["yield"]], abs=1)
    assert browser.texts(".remark") == [
        *(f"Missed: {miss}" for miss in verdict["misses"]),
        *(f"Warning: {warning}" for warning in verdict["warnings"]),
    ]
    rows = browser.texts(".requirements tbody tr")
    for row, each in zip(rows, verdict["requirements"], strict=True):
        name, *values, result = row.split("\t")
        assert (name.removesuffix(", without loss"), result == "ok") == (each["name"], each["met"])
        unit = {"size": "mm", "phase_balance": "deg"}.get(each["kind"], "db")
        wanted = [each[f"{key}_{unit}"] for key in ("asked", "predicted", "margin")]
        assert numbers(" ".join(values)) == approx(wanted, abs=0.051 if "≥" in row else 0.0051)
    figures = facts(browser, "#verdict")
    assert numbers(figures["Size"]) == approx(verdict["size_mm"], abs=0.051)
    if report.page.stem in COMPONENTS:
        (waves,) = (value for name, value in figures.items() if name.startswith("At mid-band"))
        assert len(re.findall(r"S\d1", waves)) == len(report.design_file["board"]["ports"])
        return
    loss = max(numbers(value)[0] for name, value in figures.items() if "mid-band loss" in name.lower())
    assert loss == approx(verdict["insertion_loss_db"], abs=0.0051)


def test_the_artwork_is_to_scale(browser, report):
    board, (width, height) = report.design_file["board"], report.design_file["verdict"]["size_mm"]
    (outline,) = browser.boxes("#artwork .outline")
    scale = outline["width"] / width
    assert outline["height"] == approx(height * scale, abs=0.5)
    for box, polygon in zip(browser.boxes("#artwork .copper"), board["polygons"], strict=True):
        drawn = [box["left"] - outline["left"], outline["bottom"] - box["bottom"]]
        drawn += [box["right"] - outline["left"], outline["bottom"] - box["top"]]
        assert drawn == approx(np.array(shapely.Polygon(polygon).bounds) * scale, abs=0.5)
    assert len(browser.boxes("#artwork .hole")) == len(board.get("vias", []))
    assert len(browser.boxes("#artwork .capacitor")) == len(board.get("capacitors", []))
    assert {"P1", "P2", f"{width:.2f} mm", f"{height:.2f} mm"} <= set(browser.texts("#artwork text"))


def test_each_dimension_is_listed_and_drawn_at_its_length(browser, report):
    design = report.design_file
    columns = (browser.texts(f".dimensions {cell}") for cell in ("i", "span", "b"))
    listed = {}
    for k, name, value in zip(*columns, strict=True):
        unit, scale = {"µH": ("nH", 1e3), "Ω": ("ohm", 1)}.get(value.split()[1], (value.split()[1], 1))
        listed[f"{name}_{unit}"] = k, scale * numbers(value)[0]
    assert {key: value for key, (_, value) in listed.items()} == approx(design["dimensions"], abs=0.00051)
    lengths = {k: value for key, (k, value) in listed.items() if key.endswith("_mm")}
    (outline,), lines = browser.boxes("#artwork .outline"), browser.boxes("[data-measure] .span > line")
    scale = outline["width"] / design["verdict"]["size_mm"][0]
    sizes = [math.hypot(line["width"], line["height"]) / scale for line in lines]
    drawn = dict(zip(browser.texts("g[data-measure] text"), sizes, strict=True))
    assert drawn == approx({k: lengths[k] for k in drawn}, abs=0.5 / scale)
    # One that runs along a bend or across a fan is listed without a number.
    assert drawn.keys() == lengths.keys() - {""} and 2 * len(drawn) > sum(
        key.endswith("_mm") for key in listed
    )
    copper = shapely.MultiPolygon(map(shapely.Polygon, design["board"]["polygons"]))
    for line in lines:
        ends = [(line[x] - outline["left"], outline["bottom"] - line[y]) for x, y in _CORNERS]
        assert shapely.distance(shapely.points(np.array(ends) / scale), copper).min() < 1 / scale


_CORNERS = tuple(product(("left", "right"), ("top", "bottom")))


def test_the_traces_are_those_of_the_touchstone_file(browser, report):
    if report.page.stem in COMPONENTS:
        assert {"Transmission", "Reflection", "Loss"} <= set(browser.texts("figure h3"))
        if report.page.stem not in MATCHES:  # whose charts have the load in place, and whose file has not
            network, plot = report.network, Plot(browser, "s21")
            frequencies, values = plot.trace("S31")
            wanted = np.interp(frequencies, network.f, network.s_db[:, 2, 0])
            assert np.median(np.abs((values - wanted) / plot.value[1])) < 0.5
        return
    if len(report.design_file["board"]["ports"]) > 2:
        assert {"Isolation", "Passband, channel 2", "Wide sweep"} < set(browser.texts("figure h3"))
        return
    assert browser.texts("figure h3") == CHARTS
    network = report.network
    s21, s11, delay = network.s_db[:, 1, 0], network.s_db[:, 0, 0], network.s21.group_delay.real.ravel() * 1e9
    for key, wanted in {"s21": s21, "s11": s11, "passband": s21, "delay": delay, "wide": s21}.items():
        plot = Plot(browser, key)
        frequencies, values = plot.trace("circuit")
        assert len(values) > 30 and len(plot.trace("ideal lines")[0]) > 30
        # Each point that is drawn lies within half a pixel of one in the file.
        across = (frequencies[:, None] - network.f) / plot.frequency[1]
        assert np.hypot(across, (values[:, None] - wanted) / plot.value[1]).min(1).max() < 0.5, key


def test_the_mask_is_the_specification(browser, report):
    charts = {"reject": "wide", "return_loss": "s11", "max_loss": "passband", "ripple": "ripple"}
    for each in report.design_file["verdict"]["requirements"]:
        if each["kind"] in charts:
            plot = Plot(browser, charts[each["kind"]])
            pixel, is_ceiling = plot.frequency[1], each["kind"] in ("reject", "return_loss")
            levels = [
                bottom if is_ceiling else top
                for start, stop, top, bottom in plot.masks()
                if start - pixel < each["at_hz"] < stop + pixel
            ]
            assert approx(-each["asked_db"], abs=-plot.value[1]) in levels, each["name"]


def test_it_tells_how_the_filter_was_found_and_how_to_make_it(browser, report):
    design = report.design_file
    steps = dict(zip(browser.texts(".steps h3"), browser.texts(".steps pre"), strict=True))
    assert steps and all(steps.values())
    if design["topology"] in FROM_A_LADDER:
        assert {"Specification", "LC ladder", "Ideal lines, before tuning"} < set(steps)
        assert f"n = {design['order']}" in steps["Order"]
        last = design["order"] + 1
        assert f"g{last} " in steps["Prototype"] and f"g{last + 1} " not in steps["Prototype"]
    substrate, fabrication = facts(browser, "#substrate"), facts(browser, "#fabrication")
    assert numbers(substrate["Permittivity (Dk)"])[0] == design["spec"]["substrate"]["er"]
    assert numbers(substrate["Dielectric height"])[0] == approx(
        design["board"]["substrate"]["h_mm"], abs=5e-4
    )
    assert design["spec"]["fab"]["min_gap"] in fabrication["Process"]
    assert numbers(fabrication.get("Holes", "0"))[0] == len(design["board"].get("vias", []))


def test_it_links_to_the_other_files(browser, report):
    others = {path.as_uri() for path in report.page.parent.iterdir() if path != report.page}
    assert set(browser.run("return [...document.links].map(link => link.href)")) == others


def test_it_fits_a_phone(browser, report):
    browser.resize(PHONE)
    try:
        width = browser.run("return document.documentElement.scrollWidth")
        lettering = browser.boxes("svg text")
        still = browser.boxes("section:not(#schematic) svg text")  # that scrolls by itself
    finally:
        browser.resize(DESK)
    assert width == PHONE[0]
    assert all(box["left"] >= 0 and box["right"] <= width for box in still)
    assert min(max(box["width"], box["height"]) for box in lettering) >= 10
