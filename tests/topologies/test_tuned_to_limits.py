"""The structures that are tuned to their mask: radial stubs, notches, open loops and cascades."""

import numpy as np
import pytest
import shapely
from scipy import special

from stripwright import UnrealisableError, build, compare
from stripwright.base.constants import C0
from stripwright.layout.board.model import Port
from stripwright.layout.parts.assembly import assemble
from stripwright.layout.parts.model import Fan, Seam, Strip
from stripwright.sim.circuit.fans import fan_admittance
from stripwright.sim.circuit.model import Circuit
from stripwright.sim.fullwave.solve import solve
from stripwright.spec.writer import options_to_mapping
from stripwright.substrates.model import Substrate
from support.building import BAND, BARE, designed, loss, said
from support.designs import example_design, example_path

pytestmark = pytest.mark.usefixtures("no_yield")

SHEET = Substrate(3.55, 0.8e-3, 0.0)


def test_a_fan_on_a_thin_sheet_is_the_radial_line_of_the_textbook():
    sheet, f = Substrate(3.55, 0.02e-3, 0.0), np.array([1e9, 2e9, 6e9])
    inner, outer, angle, k = 1.5e-3, 10e-3, 1.2, 2 * np.pi * f * 3.55**0.5 / C0
    j0, j1, y0, y1 = special.j0, special.j1, special.y0, special.y1
    ratio = (j1(k * outer) * y1(k * inner) - y1(k * outer) * j1(k * inner)) / (
        y1(k * outer) * j0(k * inner) - j1(k * outer) * y0(k * inner)
    )
    exact = -ratio * inner * angle * 3.55**0.5 / (376.73 * sheet.height)
    found = fan_admittance(angle, inner, outer, 0j * f, Circuit(sheet, f, 2e9, lossless=True).single)
    np.testing.assert_allclose(found.imag, -exact * np.sign(-exact[0]), rtol=0.05)


def test_a_fans_zero_is_near_the_full_wave_one():
    line = [Strip(-6e-3 + 0j, 6e-3 + 0j, 1.8e-3), Port(-6e-3 + 0j, 1.8e-3, -1), Port(6e-3 + 0j, 1.8e-3, 1)]
    parts = [*line, Strip(0j, 1.4e-3j, 0.4e-3), Fan(1.4e-3j, 1j, 0.4e-3, 5e-3, 1.3)]
    f = np.linspace(3e9, 7e9, 401)
    circuit, full_wave = (
        Circuit(SHEET, f, 5e9).response(parts, 50),
        solve(assemble(parts, SHEET, 50), f, 0.8).s,
    )
    assert f[abs(circuit[:, 1, 0]).argmin()] == pytest.approx(f[abs(full_wave[:, 1, 0]).argmin()], rel=0.06)


def test_a_seam_in_a_plain_line_changes_nothing():
    stubs = [Strip(at, at + 9e-3j, 1e-3) for at in (5e-3 + 0j, 45e-3 + 0j)]
    first = [Port(0j, 1.8e-3, -1), Strip(0j, 20e-3 + 0j, 1.8e-3), stubs[0]]
    second = [Strip(20e-3 + 0j, 52e-3 + 0j, 1.8e-3), stubs[1], Port(52e-3 + 0j, 1.8e-3, 1)]
    circuit = Circuit(SHEET, np.linspace(1e9, 8e9, 30), 4e9)
    whole, cut = (circuit.response([*first, *seam, *second], 50) for seam in ([], [Seam(20e-3 + 0j)]))
    np.testing.assert_allclose(cut, whole, atol=1e-6)


@pytest.mark.parametrize(("order", "zeros"), [(3, [2.72]), (5, [2.25])])
def test_open_loops_put_their_zeros_where_they_are_asked(order, zeros):
    keys = BAND | {
        "bandwidth": "5 %",
        "order": order,
        "zeros": [f"{each} GHz" for each in zeros],
        "substrate": "ro4003c-32mil",
    }
    design = designed(keys | {"topology": "open-loop"})
    f, through = design.sweep.frequencies / 1e9, loss(design.sweep.s[:, 1, 0])
    assert design.met, said(design)
    assert len(design.board.artwork.copper) == order
    for zero in zeros:
        near = abs(f / zero - 1) < 0.04
        assert f[near][through[near].argmax()] == pytest.approx(zero, rel=0.015)


def quadruplets_zeros(tune):
    """The design, and each zero as it is asked, where it lies, and its depth. Loss fills a zero in."""
    keys = BAND | {"bandwidth": "5 %", "order": 4, "zeros": ["2.25 GHz", "2.67 GHz"], "topology": "open-loop"}
    design = designed(keys | {"substrate": "ro4003c-32mil"}, tune)
    f = design.sweep.frequencies / 1e9
    through, lossless = loss(design.sweep.s[:, 1, 0]), loss(design.sweep.lossless[:, 1, 0])
    peaks = np.where(np.r_[False, np.diff(np.sign(np.diff(through))) < 0, False], through, 0)
    return design, [
        (zero, f[side][peaks[side].argmax()], lossless[side].max() - lossless[side][[0, -1]].max())
        for zero, side in ((2.25, (f > 2) & (f < 2.45)), (2.67, (f > 2.45) & (f < 2.9)))
    ]


def test_a_quadruplet_has_a_zero_on_each_side_and_says_where_stray_couplings_put_them():
    design, zeros = quadruplets_zeros("circuit")
    for zero, at, depth in zeros:
        assert depth > 5
        assert at == pytest.approx(zero, rel=0.005) or f"at {zero} GHz lies at {at:.4g} GHz" in said(design)


@pytest.mark.slow
def test_a_quadruplet_puts_its_zeros_where_they_are_asked():
    for zero, at, _ in quadruplets_zeros("em")[1]:
        assert at == pytest.approx(zero, rel=0.015)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"topology": "hairpin"}, "no cross coupling"),
        ({"topology": "open-loop", "order": 5}, "one on each side"),
        ({"topology": "open-loop", "order": 10}, "3 to 8"),
        ({"topology": "cascade"}, "needs a low-pass"),
    ],
)
def test_what_cannot_go_together_is_refused_by_name(keys, words):
    with pytest.raises(UnrealisableError, match=words):
        designed(BAND | {"order": 4, "zeros": ["2.2 GHz", "2.7 GHz"]} | keys)


@pytest.mark.parametrize("width", ["2 %", "18 %"])
def test_a_notch_with_no_rejection_asked_is_still_a_notch(width):
    design = designed(
        {
            **BAND,
            "response": "bandstop",
            "bandwidth": width,
            "order": 2,
            "substrate": "ro4350b-30mil",
            "topology": "coupled-notch",
            "fab": BARE,
        }
    )
    assert design.met, said(design)
    assert np.interp(2.45e9, design.sweep.frequencies, loss(design.sweep.s[:, 1, 0])) > 12


def test_a_cascade_is_one_piece_of_copper_that_stops_the_harmonics():
    design = example_design("cascade", "circuit")
    f, through = design.sweep.frequencies, loss(design.sweep.s[:, 1, 0])
    assert design.met and not design.board.artwork.vias
    assert through[(f > 3e9) & (f < 8e9)].min() > 30
    assert len(design.board.artwork.copper) == design.order
    assert shapely.MultiPolygon(design.board.artwork.copper).is_valid


def test_a_free_choice_takes_the_notch_and_lists_the_other():
    keys = {
        "response": "bandstop",
        "passband": "2.33-2.57 GHz",
        "reject": "2.44-2.46GHz:20dB",
        "substrate": "ro4350b-30mil",
    }
    found = compare(keys, tune="circuit", margin="usual")
    assert [each.topology for each in found.designs if each.met] == [
        "coupled-notch"
    ] and "open-stub" in found.refusals


def test_a_notch_under_a_lid_is_met_by_full_wave():
    keys = {
        "response": "bandstop",
        "passband": "5.4-6.2 GHz",
        "reject": "5.76-5.81GHz:20dB",
        "return_loss": 14,
    }
    design = designed(
        keys | {"substrate": "ro4350b-20mil", "topology": "coupled-notch", "enclosure": {"lid": "3 mm"}}, "em"
    )
    assert design.met and design.verdict.model == "em", said(design)


@pytest.mark.parametrize("name", ["coupled-notch", "diplexer"])
def test_fixed_dimensions_stay_as_they_are_given(name):
    design = example_design(name, "circuit")
    fixed = {key: f"{1.002e3 * value:.4f} mm" for key, value in design.dimensions.items()}
    options = options_to_mapping(design.layout.frame.options)
    again = build(example_path(name), tune="circuit", margin="usual", options=options, fixed=fixed)
    assert {key: f"{1e3 * value:.4f} mm" for key, value in again.dimensions.items()} == fixed


@pytest.mark.slow
@pytest.mark.parametrize("name", ["radial-stub", "diplexer"])
def test_each_is_met_under_a_lid(name):
    lidded = build(example_path(name), tune="circuit", margin="usual", enclosure={"lid": "5 mm"})
    assert all(each.met for each in lidded.verdict.requirements)
    assert lidded.dimensions != example_design(name, "circuit").dimensions
