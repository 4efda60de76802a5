from dataclasses import replace

import numpy as np
import pytest

from stripwright.bars.circuit import BarCircuit
from stripwright.bars.design import bar_filter
from stripwright.bars.verdict import screws
from stripwright.engine.drafting import Method
from stripwright.layout.topologies.options import Options
from stripwright.spec.job import Job
from stripwright.synth.attenuation import half_power_edges
from stripwright.synth.specification import Specification

SPEC = Specification("bandpass", "chebyshev", (1270e6, 1322e6), ripple=0.1, order=3)


class Screwed(BarCircuit):
    farad = 0.0

    def tip_capacitance(self, number, clearance):
        return super().tip_capacitance(number, clearance) + self.farad


def centre(design):
    sweep = design.sweep(np.linspace(1.2e9, 1.4e9, 201))
    return np.mean(half_power_edges(SPEC, sweep.frequencies, sweep.mismatch))


def test_shortened_bars_and_their_screws_span_the_stated_detuning():
    drawn = bar_filter(Job("bars", SPEC, options=Options(medium="bars")), Method()).bars
    advice, circuit = screws(drawn), Screwed(drawn.box, 50.0)
    lengths = {name: drawn.dimensions[name] - advice.shortening for name in ("length1", "length2")}
    cut = replace(drawn, dimensions=drawn.dimensions | lengths, circuit=circuit)
    assert centre(cut) / centre(drawn) - 1 == pytest.approx(advice.detuning, rel=0.1)
    circuit.farad = advice.capacitance
    assert centre(cut) / centre(drawn) - 1 == pytest.approx(-advice.detuning, rel=0.1)
    assert 0 < advice.travel < cut.box.width - lengths["length2"]
