"""Filters of coils and capacitors, from the specification to the circuit model's verdict."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

import stripwright
from stripwright.base.errors import StripwrightError
from stripwright.layout.board.coils import mutual_bounds
from stripwright.layout.board.model import Artwork, Board, Port
from stripwright.layout.stock.catalogue import wound_families
from stripwright.sim.fullwave.solve import solve
from stripwright.substrates.model import Substrate
from support.building import designed, said
from support.filaments import line_impedance
from support.programs import require
from support.spice import through_ngspice

USUAL = {"topology": "lumped", "substrate": "fr4-1.6mm", "return_loss": "14 dB"}
LOWPASS = USUAL | {"response": "lowpass", "passband": "148 MHz", "reject": [{"at": "288 MHz", "by": "25 dB"}]}
KINDS = {
    "lowpass": LOWPASS,
    "highpass": USUAL | {"response": "highpass", "passband": "1.8 MHz", "order": 5},
    "elliptic": LOWPASS
    | {"approximation": "elliptic", "reject": [{"from": "220 MHz", "to": "500 MHz", "by": "30 dB"}]},
    "bandstop": USUAL | {"response": "bandstop", "passband": ["70 MHz", "130 MHz"], "order": 3},
    "tanks": USUAL
    | {"response": "bandpass", "passband": ["14 MHz", "14.7 MHz"], "order": 2, "topology": "coupled-lc"},
    "diplexer": USUAL
    | {
        "response": "multiplexer",
        "channels": [
            {"response": "lowpass", "passband": "150 MHz"},
            {"response": "highpass", "passband": "420 MHz"},
        ],
    },
}


@pytest.mark.parametrize("kind", KINDS)
def test_it_is_met_with_parts_that_are_sold_and_ngspice_agrees(kind, tmp_path):
    design = designed(KINDS[kind])
    assert design.met, said(design)
    for name, family in design.lines.families(design.dimensions).items():
        assert family.nearest(design.dimensions[name]) == pytest.approx(design.dimensions[name], rel=1e-6)
    require("ngspice")
    [path] = design.write(tmp_path, ["spice"])
    is_passed = np.abs(design.sweep.s[:, 1:, 0]).max(axis=1) > 0.7
    is_passed &= design.sweep.frequencies < 1.3 * design.spec.passband[-1]
    theirs = through_ngspice(path, design.sweep.frequencies[is_passed])
    ours = design.sweep.s[is_passed, 1:, 0]
    assert 20 * np.log10(np.abs(theirs).max(axis=1) / np.abs(ours).max(axis=1)) == pytest.approx(0, abs=0.2)


def test_the_package_and_the_series_are_kept_to():
    design = designed(LOWPASS | {"parts": {"package": "0805", "series": "E12"}})
    assert design.met and {own.package for own in design.board.chips} == {"0805"}
    assert {f"{own.value:.1e}"[:3] for own in design.board.chips} <= {
        "1.0",
        "1.2",
        "1.5",
        "1.8",
        "2.2",
        "2.7",
        "3.3",
        "3.9",
        "4.7",
        "5.6",
        "6.8",
        "8.2",
    }


def test_power_chooses_larger_parts_and_too_much_is_missed():
    assert all(
        own.sold.winding
        for own in designed(LOWPASS | {"power": "20 W"}).board.chips
        if own.kind == "inductor"
    )
    small = designed(
        LOWPASS
        | {
            "power": "20 W",
            "order": 5,
            "parts": {"package": "0603"},
            "options": {"first": "shunt", "paired": "no"},
        }
    )
    assert not small.met and "is rated for" in said(small)


def test_a_tiny_coil_is_printed():
    design = designed(
        USUAL
        | {"response": "bandpass", "passband": ["1.2 GHz", "1.6 GHz"], "order": 3, "substrate": "jlc7628"}
    )
    assert design.met and {"length1", "length2", "l1"} <= design.dimensions.keys(), said(design)


def test_parts_compete_unless_they_are_avoided():
    free = {key: value for key, value in LOWPASS.items() if key != "topology"}
    assert stripwright.build(free, tune="circuit", margin="usual").topology == "lumped"
    with pytest.raises(StripwrightError, match="avoid"):
        stripwright.build(LOWPASS | {"avoid": "parts"}, tune="circuit")


def test_the_coupling_of_two_coils_is_bounded_by_neumanns_formula():
    """Two coils in line, each as its turns, with their images in the ground."""
    coil, depth, apart = wound_families(1.6e-3)["air-5mm"].part(100e-9), 1.6e-3, 0.03
    angles, radius, height = np.linspace(0, 2 * np.pi, 40, endpoint=False), 3e-3, depth + coil.sold.girth / 2
    ring, turns = radius * np.exp(1j * angles), coil.sold.turns_area / (np.pi * radius**2)
    steps = np.cos(angles[:, None] - angles) * (2 * np.pi * radius / 40) ** 2
    mutual = sum(
        (steps / np.hypot(np.abs(ring[:, None] - ring + rise), apart)).sum() for rise in (0, 2j * height)
    )
    bound = mutual_bounds([coil, replace(coil, at=apart)], depth)[0, 1]
    assert 1 < bound / (1e-7 * turns**2 * mutual) < 1.3


def test_coupling_limits_the_rejection_that_is_promised():
    keys = LOWPASS | {
        "order": 7,
        "options": {"coils": "air-5mm"},
        "reject": [{"at": "500 MHz", "by": "30 dB"}],
    }
    near, far = (
        designed(keys | {"fixed": {"coil_spacing": spacing}}, "none") for spacing in ("12 mm", "40 mm")
    )
    assert near.verdict.requirements[-1].predicted < far.verdict.requirements[-1].predicted - 5


@pytest.mark.parametrize(("width", "height"), [(3e-3, 1.6e-3), (0.36e-3, 0.2e-3)])
def test_the_solver_has_a_lines_resistance_and_inductance_at_1_mhz(width, height):
    f, length = np.array([1e6, 3e6]), 0.03
    laminate, ports = (
        Substrate(er=4.3, height=height, copper=35e-6, loss_tangent=0.0),
        (Port(0j, width, -1), Port(length + 0j, width, 1)),
    )
    s = solve(Board(Artwork((shapely.box(0, -width / 2, length, width / 2),)), laminate, ports), f).s
    ours, theirs = (
        25 * ((1 + s[:, 0, 0]) ** 2 / s[:, 1, 0] - s[:, 1, 0]) / length,
        line_impedance(width, height, 35e-6, f),
    )
    assert ours.real == pytest.approx(theirs.real, rel=0.12)
    assert ours.imag == pytest.approx(theirs.imag, rel=0.02)
