"""The report of the filter of bars in a box."""

import numpy as np
from pytest import approx

from support.browser import PHONE
from support.designs import example_path
from support.reports import Plot, Written, numbers


def test_a_build_of_bars_writes_its_report(browser, stripwright, tmp_path):
    assert stripwright("build", example_path("bars"), "-o", tmp_path).status == 0
    report = Written(tmp_path / "bars.html")
    design, network = report.design_file, report.network
    browser.open(report.page)
    assert browser.texts(".headline") == [
        f"MET, by the circuit model. Yield {int(100 * design['verdict']['yield'] + 1e-6)} % "
        "before any screw is turned."
    ]
    assert browser.texts("h2") == ["Bars and box", "Response", "Machining", "Screws", "Synthesis", "Files"]
    predicted = numbers(" ".join(browser.texts(".requirements td:nth-child(3)")))
    assert predicted == approx(
        [each["predicted_db"] for each in design["verdict"]["requirements"]], abs=0.051
    )

    sizes, (outline,) = design["dimensions"], browser.boxes(".outline")
    scale = outline["width"] / sizes["box_length_mm"]
    lengths = [box["height"] / scale for box in browser.boxes(".bar")]
    assert len(lengths) == design["order"]
    assert lengths[:2] == approx([sizes["length1_mm"], sizes["length2_mm"]], abs=0.1)
    assert f"{design['screws']['shorten_bars_mm']:.2f} mm shorter" in browser.texts("#screws")[0]

    frequencies, values = Plot(browser, "passband").trace("circuit")
    assert values == approx(np.interp(frequencies, network.f, network.s_db[:, 1, 0]), abs=0.01)
    assert browser.texts("#files a") == ["bars.dxf", "bars.s2p", "bars.json"]
    assert (browser.requests(), browser.messages()) == ([report.page.as_uri()], [])
    browser.resize(PHONE)
    assert browser.run("return document.documentElement.scrollWidth") == PHONE[0]
