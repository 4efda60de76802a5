"""Pours, fences, launches and currents in the full-wave solver, and designs in a pour."""

import re
from dataclasses import replace

import numpy as np
import pytest
import shapely
from scipy import special

from stripwright import UnrealisableError, microstrip, read_design
from stripwright.base.constants import ETA0
from stripwright.layout.board.ground import circuit_of, pours
from stripwright.layout.board.model import Via
from stripwright.layout.board.pouring import Pour, beside, poured
from stripwright.layout.mounting.coupon import lay_out_coupon
from stripwright.layout.mounting.footprint import keep_out
from stripwright.layout.readers.pcb.of_coupon import coupon_board
from stripwright.sim.fullwave import pours as meshing
from stripwright.sim.fullwave.solve import solve
from stripwright.sim.judging.keep_out import HARMLESS
from stripwright.substrates.library import load_fab, load_substrate
from support.building import BAND, designed
from support.designs import EXAMPLES, IN_A_POUR, example_design
from support.exporting import written
from support.fullwave_boards import IDEAL, interdigital, line
from support.kicad import check_board

SMALL = BAND | {"center": "5 GHz", "order": 2, "topology": "interdigital", "return_loss": "12 dB"}


def in_pour(board, gap, highest=10e9):
    pour = Pour.of(gap, load_fab(), board.substrate, highest)
    return poured(
        replace(board, artwork=replace(board.artwork, outline=shapely.box(*beside(board, pour.reach)))), pour
    )


@pytest.mark.parametrize(("width", "gap"), [(1.0, 0.2), (0.4, 0.15), (1.5, 0.5)])
def test_grounded_coplanar_line_is_the_conformal_result(width, gap):
    """Ghione and Naldi (1987). Their magnetic wall in the slots fails as those grow past the height."""
    er, h = 4.4, 1.0
    slot, backed = (
        width / (width + 2 * gap),
        np.tanh(np.pi * width / 4 / h) / np.tanh(np.pi * (width + 2 * gap) / 4 / h),
    )
    air, filled = (special.ellipk(k * k) / special.ellipk(1 - k * k) for k in (slot, backed))
    eeff = (air + er * filled) / (air + filled)
    found = microstrip(
        {"er": er, "height": "1 mm", "copper": 0}, 1e6, width=width * 1e-3, ground_gap=gap * 1e-3
    )
    assert (found.z0, found.eeff) == pytest.approx((ETA0 / 2 / eeff**0.5 / (air + filled), eeff), rel=0.02)


def test_line_takes_a_ground_gap_both_ways(stripwright):
    asked = "line", "--substrate", "fr4-1.6mm", "--frequency", "2GHz", "--ground-gap", "0.25mm"
    width = re.search(r"width +([\d.]+) mm", stripwright(*asked, "--z0", "50").out)[1]
    assert 1.2 < float(width) < 1.8 and "50.0" in stripwright(*asked, "--width", f"{width}mm").out
    assert "70.00 Ω" in stripwright(*asked, "--zeven", "70", "--zodd", "40").out


def test_a_coplanar_line_is_matched_as_the_calculator_says():
    sheet = {"er": IDEAL.er, "height": "0.508 mm", "copper": 0}
    expected, f = microstrip(sheet, 4e9, z0=50, ground_gap=0.2e-3), np.linspace(1e9, 6e9, 21)
    s = solve(in_pour(line(expected.width * 1e3, 20, IDEAL), 0.2e-3), f).s
    assert (
        np.abs(s[:, 0, 0]).max()
        < 0.04
        < np.abs(solve(line(expected.width * 1e3, 20, IDEAL), f).s[:, 0, 0]).max()
    )
    assert -np.unwrap(np.angle(s[:, 1, 0]))[12] == pytest.approx(
        2 * np.pi * 20e-3 / expected.wavelength, rel=0.015
    )


def test_a_pour_meshed_coarsely_acts_as_one_meshed_in_full(monkeypatch):
    board, f = in_pour(interdigital((0.6,)), 0.4e-3, 3e9), np.linspace(4.4e9, 5.8e9, 29)
    cheap, bare = solve(board, f, 0.6), solve(interdigital((0.6,)), f, 0.6)
    monkeypatch.setattr(meshing, "pours", lambda _: shapely.MultiPolygon())
    full = solve(board, f, 0.6)
    assert cheap.unknowns < full.unknowns / 2
    assert np.abs(cheap.s - full.s).max() < 0.25 * np.abs(bare.s - full.s).max()


@pytest.mark.parametrize("name", [name for name in EXAMPLES if name not in IN_A_POUR])
def test_no_part_of_a_filter_is_taken_for_a_pour(name):
    board = example_design(name).board
    assert pours(board).is_empty
    assert circuit_of(in_pour(board, 1e-3)).vias == board.artwork.vias


@pytest.mark.parametrize(("laminate", "top"), [("ro4350b-20mil", 12e9), ("fr4-1.6mm", 6e9)])
def test_a_through_line_coupon_is_matched(laminate, top):
    width = microstrip(laminate, top / 3, z0=50).width
    board = line(round(width * 1e3, 3), 12, load_substrate(laminate))
    board = replace(
        board, artwork=replace(board.artwork, outline=shapely.box(*beside(board, 5 * board.substrate.depth)))
    )
    s = solve(coupon_board(lay_out_coupon(board, load_fab(), "line")), np.linspace(0.1e9, top, 60)).s
    assert np.abs(s[:, [0, 1], [0, 1]]).max() < 0.1


def test_the_current_is_that_of_one_watt():
    currents = solve(line(1.1, 20, IDEAL), [2e9]).currents(2e9)
    cut = shapely.LineString([(7.3e-3, -1), (7.3e-3, 1)])
    widths = shapely.length(shapely.intersection(currents.cells, cut))
    assert currents.density @ widths == pytest.approx((2 / 50) ** 0.5, rel=0.03)
    across = currents.density[widths > 0]
    assert across.max() > 1.5 * across.min()  # it crowds at the edges


def test_a_filter_is_tuned_inside_its_pour(tmp_path):
    design = designed(SMALL | {"pour": {"gap": "0.5 mm"}}, "em")
    circuit = shapely.MultiPolygon(circuit_of(design.board).copper)
    assert design.met and circuit.distance(pours(design.board)) == pytest.approx(0.5e-3, abs=1e-6)
    assert read_design(design.write(tmp_path, ["json"])[0]).board.artwork.vias == design.board.artwork.vias
    assert (
        check_board(9, written(tmp_path, design.board, design.fab, "coupon")[".kicad_pcb"]).violations == []
    )
    tracks = lay_out_coupon(design.board, design.fab, "pour").tracks
    assert microstrip(SMALL["substrate"], 1e9, width=tracks[0].width).z0 == pytest.approx(50, rel=0.005)
    with pytest.raises(UnrealisableError, match="pour: a gap of"):
        designed(SMALL | {"pour": {"gap": "0.1 mm"}})


def test_a_pour_at_the_keep_out_is_harmless_and_the_report_has_the_coupon(tmp_path):
    design = designed(SMALL, "em")
    board, f = design.board, np.linspace(*design.spec.passband, 21)
    alone, at_edge, nearer = (
        np.abs(solve(each, f).s[:, 0, 0])
        for each in (board, *(in_pour(board, board.clearance / k) for k in (1, 4)))
    )
    assert np.abs(at_edge - alone).max() < 1.2 * HARMLESS < np.abs(nearer - alone).max()
    assert keep_out(board).bounds[3] == pytest.approx(
        shapely.total_bounds(board.artwork.copper)[3] + board.clearance
    )
    stored, page = design.write(tmp_path, ["json", "html"])
    assert read_design(stored).board.clearance == pytest.approx(board.clearance)
    assert "The coupon meets" in page.read_text() and "data:image/svg" in page.read_text()


@pytest.mark.parametrize("name", IN_A_POUR)
def test_no_leg_of_a_ladder_is_taken_for_its_pour(name):
    design = example_design(name)
    placed = [own for own in design.layout.parts(design.dimensions) if isinstance(own, Via)]
    assert 0 < len(circuit_of(design.board).vias) == len(placed) < len(design.board.artwork.vias)
