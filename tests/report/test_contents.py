"""What needs no browser."""

import os
import re
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from stripwright.engine.drafting import Method
from stripwright.engine.pipeline import design
from stripwright.show.report.chart import Axis, rounded_axis
from stripwright.show.report.charts import charts_of
from stripwright.show.report.measures import locate
from stripwright.show.report.page import report_html
from stripwright.spec.reader import job_from_mapping
from support.building import BY_CIRCUIT
from support.designs import COMPONENTS, MATCHES, ROOT, example_path

BAND = {"response": "bandpass", "passband": ["2.35 GHz", "2.55 GHz"], "topology": "hairpin", "order": 3}
LOW = {"response": "lowpass", "passband": "2 GHz", "topology": "stepped-impedance", "order": 4}
UNUSUAL = {
    "order 1": BAND | {"order": 1, "topology": "coupled-line"},
    "order 11": BAND | {"order": 11, "topology": "interdigital"},
    "narrow and lossy": BAND | {"passband": ["2.44 GHz", "2.46 GHz"], "substrate": "fr4-1.6mm"},
    "lossless": BAND | {"substrate": {"er": 3.5, "height": "0.5 mm", "copper": "0 um", "loss_tangent": 0}},
    "return loss alone": BAND | {"ripple": None, "return_loss": "26 dB"},
    "edges at 3 dB": BAND | {"edges": "3 dB", "max_loss": "4 dB"},
    "open and deep": BAND
    | {"reject": [{"above": "3 GHz", "by": "120 dB"}, {"below": "1 GHz", "by": "40 dB"}]},
    "megahertz": LOW | {"passband": "145 MHz"},
    "bessel": LOW | {"approximation": "bessel", "ripple": None},
    "shunt first": LOW | {"options": {"first": "shunt"}},
}


def first_cut(keys):
    keys = {"approximation": "chebyshev", "ripple": "0.1 dB", "substrate": "ro4003c-32mil"} | keys
    return design(
        job_from_mapping({key: value for key, value in keys.items() if value is not None}), Method("none")
    )


@pytest.mark.parametrize("keys", UNUSUAL.values(), ids=UNUSUAL)
def test_an_unusual_filter_gets_every_chart(keys):
    built = first_cut(keys)
    assert not re.search(r"\b(nan|inf|NaN|Infinity)\b", report_html(built, {}).partition("<script>")[0])
    for chart in charts_of(built):
        ElementTree.fromstring(chart.svg())
        judged = chart.shown[-1]
        assert ((judged.values > chart.y.low) & (judged.values < chart.y.high)).sum() > 3, chart.key


def test_the_steps_of_an_even_order_low_pass_are_those_with_equal_terminations():
    assert re.search(r"g5 +1\.0000", report_html(first_cut(LOW), {}))


def test_a_distance_that_agrees_by_chance_is_not_taken_for_a_dimension():
    def place(sizes):
        fixed, strip = (0j, 2e-3 + 1e-3j), (5e-3 + 0j, 5e-3 + sizes["length"] + 1e-3j)
        return [fixed, strip]

    found = locate({"length": 2e-3, "unused": 1e-3, "c1": 1e-12}, place)
    assert found == {"length": pytest.approx((5e-3 + 0.5e-3j, 7e-3 + 0.5e-3j))}


@given(st.floats(-1e3, 1e10), st.floats(1e-3, 1e3))
def test_an_axis_has_a_few_even_ticks_within_it(low, share):
    high = low + share * max(abs(low), 1)
    for axis in (Axis(low, high), rounded_axis(low, high, "")):
        places = [axis.place(tick) for tick in axis.ticks(7)]
        assert 2 <= len(places) <= 8 and places[0] > -1e-6 and places[-1] < 1 + 1e-6


def test_a_build_writes_the_same_page_every_time_without_matplotlib(tmp_path):
    script = (
        "import sys; from stripwright.cli import run; run(sys.argv[1:]); print('matplotlib' in sys.modules)"
    )
    for seed in "12":
        command = [
            sys.executable,
            "-c",
            script,
            "build",
            example_path("edge-coupled"),
            "-o",
            tmp_path / seed,
            *BY_CIRCUIT,
        ]
        done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONHASHSEED": seed})
        assert done.stdout.split()[-1] == b"False"
    first, second = ((tmp_path / seed / "wifi.html").read_text("utf-8") for seed in "12")
    assert first == second
    others = {path.name for path in (tmp_path / "1").iterdir()} - {"wifi.html", ".stripwright"}
    assert set(re.findall('<a href="(.*?)"', first)) == others


def test_the_gallery_shows_every_example():
    shown = re.findall(r"\]\(images/(.*)\.svg\)", (ROOT / "docs/gallery.md").read_text("utf-8"))
    assert sorted(shown) == sorted(path.stem for path in ROOT.glob("examples/*.yaml"))
    for name in shown:
        picture = ElementTree.parse(ROOT / "docs/images" / f"{name}.svg")
        traces = {each.get("data-trace") for each in picture.iterfind(".//*[@data-trace]")}
        if name in COMPONENTS:
            assert "S21" in traces and ("S31" in traces) == (name not in MATCHES)
            continue
        assert traces == {"S11", "S21", *["S31", "S22", "S33"] * (name == "diplexer")}
