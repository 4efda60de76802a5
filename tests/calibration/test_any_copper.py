"""A multiplexer, a drawing and a filter with its ports in line, each measured on a laminate that is off."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import skrf

import stripwright as sw
from stripwright.sim.fullwave.solve import solve
from support.building import BAND, designed

CHANNELS = [
    {"response": "lowpass", "passband": "2 GHz", "order": 3},
    {"response": "bandpass", "passband": ["4.6 GHz", "5.4 GHz"], "order": 2},
]
F = np.linspace(0.3e9, 6.6e9, 401)


def measured(design, f, refine):
    own = design.board.substrate
    s = solve(replace(design.board, substrate=own.with_er(1.04 * own.er)), f, refine).s
    noise = np.random.default_rng(0).normal(scale=0.002, size=(*s.shape, 2)) @ (1, 1j)
    return skrf.Network(frequency=skrf.Frequency.from_f(f, unit="Hz"), s=s + noise)


def assert_found(found, design):
    stated = design.board.substrate.at(found._study.substrate.er_at)
    assert found.er == pytest.approx(1.04 * stated.er, rel=0.012) and not found.unexplained


@cache
def diplexer():
    design = designed({"response": "diplexer", "channels": CHANNELS, "substrate": "ro4003c-32mil"})
    return design, measured(design, F, 0.6)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ports", "channels"), [([2, 0, 1], [1, 2]), ([0, 2], [2])], ids=["all", "one channel"]
)
def test_a_diplexers_channels_are_told_by_their_responses(ports, channels, tmp_path):
    design, network = diplexer()
    found = sw.calibrate(design, network.subnetwork(ports), refine=0.6)
    assert_found(found, design)
    assert sorted(fit.data.port for fit in found._study.result.fits) == channels
    assert all(f"Channel {number}" in str(found) for number in channels)
    assert "Channel 2: Transmission" in found.write(tmp_path / "fitted.yaml")[1].read_text()


def test_a_drawing_with_its_ports_in_line(tmp_path):
    keys = {"center": "4 GHz", "order": 2, "topology": "coupled-line", "ports": "in-line"}
    design = designed(BAND | keys)
    network = measured(design, np.linspace(3e9, 5e9, 101), 0.7)
    (drawing,) = design.write(tmp_path, ["dxf"])
    assert_found(sw.calibrate(design, network, refine=0.7), design)
    assert_found(sw.calibrate(drawing, network, substrate=BAND["substrate"], refine=0.7), design)
    with pytest.raises(sw.InputError, match="--substrate"):
        sw.calibrate(drawing, network)
