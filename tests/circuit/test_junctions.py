"""Each junction between feeds, against the full-wave solver, on a board a 40th of a wavelength thick."""

import math

import numpy as np
import pytest

from stripwright.layout.board.model import Chip, Port, Via
from stripwright.layout.lines import junctions
from stripwright.layout.lines.single import microstrip, width_for
from stripwright.layout.parts.assembly import assemble
from stripwright.layout.parts.model import Strip
from stripwright.sim.circuit.model import Circuit
from stripwright.sim.fullwave.solve import solve
from stripwright.substrates.model import Substrate

H = 1e-3


def shapes(substrate, top):
    """The feeds' width and, by name, where the second feed begins and the parts between the feeds."""
    w, high, low = (width_for(z, substrate, top) for z in (50, 110, 22))
    q = complex(math.pi / 2 / microstrip(w, substrate, top).beta)
    chip = Chip(0.25e-3 + 0j, "x", 0.5e-3, 0.5e-3, 1e-12, 1e-10, 0.2, "0402", 0.5e-3)
    return w, {
        "step-narrow": (0.4 * q, [Strip(0j, 0.4 * q, high)]),
        "step-wide": (0.4 * q, [Strip(0j, 0.4 * q, low)]),
        "step-both": (
            q,
            [Strip(0j, 0.35 * q, high), Strip(0.35 * q, 0.65 * q, low), Strip(0.65 * q, q, high)],
        ),
        "tee": (0j, [Strip(0j, 0.7j * q, w)]),
        "tee-narrow": (0j, [Strip(0j, 0.8j * q, high)]),
        "tee-wide": (0j, [Strip(0j, 0.6j * q, min(low, 7 * H))]),
        "cross": (0j, [Strip(0j, 0.5j * q, 1.5 * w), Strip(0j, -0.5j * q, 1.5 * w)]),
        "via": (0j, [Strip(0j, 0.5j * q + 0.4e-3j, w), Via(0.5j * q, 0.4e-3)]),
        "via-large": (0j, [Strip(0j, 0.8j * q + 0.7e-3j, w), Via(0.8j * q, 1e-3)]),
        "mitres": (12e-3j, [Strip(0j, 12e-3j, w)]),
        "gap-tight": (0.2e-3 + 0j, []),
        "gap-wide": (1e-3 + 0j, []),
        "chip": (0.5e-3 + 0j, [chip]),
    }


@pytest.mark.parametrize("er", [2.2, 3.66, 10.2])
@pytest.mark.parametrize("name", shapes(Substrate(2.2, H, 0.0), 5e9)[1])
def test_a_junction_agrees_with_the_full_wave_solver(name, er):
    substrate, top = Substrate(er, H, 0.0), 7.5e9 / math.sqrt(er)
    width, found = shapes(substrate, top)
    (end, parts), feed, f = found[name], 8e-3, top * np.array([0.5, 0.75, 1.0])
    feeds = [Strip(-feed + 0j, 0j, width), Strip(end, end + feed, width)]
    parts = [*feeds, Port(-feed + 0j, width, -1 + 0j), Port(end + feed, width, 1 + 0j), *parts]
    circuit = Circuit(substrate, f, top).response(parts, 50.0)
    full_wave = solve(assemble(parts, substrate, 50.0), f).s
    assert np.abs(circuit - full_wave).max() < 0.05
    if name.startswith("gap"):
        assert abs(circuit[0, 1, 0]) == pytest.approx(abs(full_wave[0, 1, 0]), rel=0.12)


@pytest.mark.parametrize("ratio", [2, 3, 4, 5])
def test_a_steps_inductance_agrees_with_garg_and_bahl(ratio):
    """Their fit, as Qucs has it, for a narrow line as wide as the board is thick."""
    published = H * 1e-9 * (40.5 * (ratio - 1) - 75 * math.log10(ratio) + 0.2 * (ratio - 1) ** 2)
    henry, _ = junctions.step(H, ratio * H, Substrate(9.6, H, 0.0))
    assert henry == pytest.approx(published, rel=0.1, abs=0.01e-9)
