"""The schematic of an LC ladder."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from stripwright.base.printing import si
from stripwright.layout.mounting.nets import GROUND
from stripwright.layout.mounting.schematic import Element, schematic_of
from stripwright.synth.ladder import Ladder

_INCHES = 0.1  # to a step of the grid


def schematic_figure(ladder: Ladder) -> Figure:
    drawing = schematic_of([*_elements(ladder)])
    low, high = drawing.corners
    figure = Figure(figsize=((high - low).real * _INCHES, (high - low).imag * _INCHES))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(low.real, high.real), ylim=(low.imag, high.imag))
    axes.set_axis_off()
    for stroke in drawing.strokes:
        axes.plot(np.real(stroke), np.imag(stroke), "k", linewidth=1.2)
    axes.plot(np.real(drawing.dots), np.imag(drawing.dots), "ko", markersize=4)
    for symbol in drawing.symbols:
        for at, text in symbol.texts:
            axes.text(at.real, at.imag, text, ha="center", va="center", fontsize=9)
    return figure


def _elements(ladder: Ladder) -> Iterator[Element]:
    yield Element("source", "connector", si(ladder.source, "Ω"), (net := "in", GROUND))
    for number, branch in enumerate(ladder.branches, start=1):
        far = f"after {number}" if branch.position == "series" else GROUND
        spans = [(net, f"in {number}"), (f"in {number}", far)]
        coil, capacitor = spans if branch.resonator == "series" else [(net, far)] * 2
        if branch.henry:
            yield Element(f"L{number}", "inductor", si(branch.henry, "H"), coil)
        if branch.farad:
            yield Element(f"C{number}", "capacitor", si(branch.farad, "F"), capacitor)
        net = net if far == GROUND else far
    yield Element("load", "connector", si(ladder.load, "Ω"), (net, GROUND))
