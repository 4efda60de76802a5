"""Reports on disk, beside the design file and the Touchstone file that they must agree with."""

import json
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
import skrf

from stripwright.layout.export.settings import ExportSettings
from stripwright.show.report.page import report_html
from stripwright.store.formats import uses_of
from stripwright.store.outputs import design_files


class Written(NamedTuple):
    page: Path

    @property
    def design_file(self):
        return json.loads(self.page.with_suffix(".json").read_text("utf-8"))

    @property
    def network(self):
        network = skrf.Network()
        network.read_touchstone(str(next(self.page.parent.glob("*.s?p"))))
        return network


def write_report(design, folder):
    files = design_files(design, ("json", "s2p"), ExportSettings())
    for name, content in files.items():
        (folder / name).write_bytes(content)
    page = (folder / next(iter(files))).with_suffix(".html")
    page.write_text(report_html(design, uses_of(files)), "utf-8")
    return Written(page)


def numbers(text):
    return [float(each.replace("−", "-")) for each in re.findall(r"[-−]?\d+(?:\.\d+)?", text)]


def facts(browser, within):
    return dict(zip(browser.texts(f"{within} dt"), browser.texts(f"{within} dd"), strict=True))


class Plot:
    """A chart, read as its reader would: by the numbers printed along its axes."""

    def __init__(self, browser, key):
        self.browser, self.selector = browser, f"#{key} .plot"
        self.box, words, ticks = browser.run(_READ_AXES, self.selector)
        unit = next(word for word in words if word.startswith("Frequency")).split()[-1]
        hertz = {"MHz": 1e6, "GHz": 1e9}[unit]
        across = [(x, numbers(text)[0] * hertz) for text, x, _, beside in ticks if not beside]
        up = [(y, numbers(text)[0]) for text, _, y, beside in ticks if beside]
        assert len(across) >= 2 and len(up) >= 3
        self.frequency, self.value = (np.poly1d(np.polyfit(*zip(*t, strict=True), 1)) for t in (across, up))

    def x_of(self, frequency):
        return (self.frequency - frequency).roots[0]

    def trace(self, label):
        """Frequencies and values of the points that show."""
        x, y = np.array(self.browser.run(_READ_TRACE, f'{self.selector} [data-trace="{label}"]')).T
        shown = (y > self.box["top"]) & (y < self.box["bottom"])
        shown &= (x > self.box["left"] + 1) & (x < self.box["right"] - 1)
        return self.frequency(x[shown]), self.value(y[shown])

    def masks(self):
        """Start, stop, top and bottom of each."""
        return [
            (*self.frequency([box["left"], box["right"]]), *self.value([box["top"], box["bottom"]]))
            for box in self.browser.boxes(f"{self.selector} .mask")
        ]


_READ_AXES = """
const plot = document.querySelector(arguments[0]);
const box = plot.getBoundingClientRect(), texts = [...plot.querySelectorAll("text")];
const ticks = texts.filter(text => /^−?[\\d.]+$/.test(text.textContent)).map(text => [
    text.textContent,
    box.left + text.x.baseVal[0].value,
    box.top + text.y.baseVal[0].value,
    text.getAttribute("text-anchor") == "end",
]);
return [box, texts.map(text => text.textContent), ticks];
"""
_READ_TRACE = """
const path = document.querySelector(arguments[0]), matrix = path.getScreenCTM();
return [...path.getAttribute("d").matchAll(/(-?\\d+),(-?\\d+)/g)]
    .map(([, x, y]) => new DOMPoint(+x, +y).matrixTransform(matrix)).map(point => [point.x, point.y]);
"""
