"""Slanted and curved edges, chips, and the estimate of a mesh's error."""

import numpy as np
import pytest
import shapely
from scipy.interpolate import AAA
from shapely import affinity

from stripwright.layout.board.model import Chip
from stripwright.sim.fullwave import solve as solver
from stripwright.sim.fullwave.extrapolation import band_move, extrapolated
from stripwright.substrates.model import Substrate
from support.fullwave_boards import IDEAL, MM, board, hairpin, interdigital, stepped

THIN = Substrate(3.55, 0.813 * MM, 0.0)


def resonance(shapes, near, substrate=THIN, **parts):
    """The pole of S11 at a line that ends too far away to load it."""
    x, h = shapely.total_bounds(shapes)[2] + 4 * substrate.height / MM, substrate.height / MM
    copper = board([*shapes, (x, -h / 4, x + 2 * h, h / 4)], [(x + 2 * h, h / 2, 1)], substrate, **parts)
    f = np.linspace(0.9, 1.1, 1001)
    fit = AAA(f, solver.solve(copper, f * near, 1.3).untrimmed(f * near, False)[:, 0, 0], rtol=1e-8)
    poles = fit.poles()[np.abs(fit.residues()) > 1e-9]
    return poles[np.abs(poles - 1).argmin()].real * near


@pytest.mark.parametrize("degrees", [9, 25, 40])
def test_a_strip_resonates_alike_at_any_angle(degrees, monkeypatch):
    monkeypatch.setattr(solver, "squared", lambda board: (board, 1))
    strip = shapely.box(0, -0.6, 20, 0.6)
    turned = affinity.rotate(strip, degrees, origin=(20, 0))
    assert resonance([turned], 4.4e9) == pytest.approx(resonance([strip], 4.4e9), rel=0.0035)


# The frequencies below are from benchmarks/finite_elements.py.
def test_a_radial_stub_is_as_finite_elements_find_it():
    half = np.radians(35)
    arc = 6 - 0.2 / np.tan(half) + 7 * np.exp(1j * np.linspace(-half, half, 97))
    fan = shapely.Polygon([(6, 0.2), (6, -0.2), *zip(arc.real, arc.imag, strict=True)])
    shapes = [fan, shapely.box(0, -0.2, 6, 0.2), shapely.box(-0.4, -0.4, 0.5, 0.4)]
    assert resonance(shapes, 1.87e9, vias=[(0j, 0.4)]) == pytest.approx(1.87044e9, rel=0.0025)


@pytest.mark.parametrize(("length", "farad", "exact"), [(6, 1.2e-12, 2.79949e9), (4, 0.3e-12, 5.88345e9)])
def test_a_chip_adds_no_capacitance_of_its_mesh(length, farad, exact):
    shapes = [shapely.box(-0.4, -0.55, length, 0.55), shapely.box(length + 0.5, -0.4, length + 1.8, 0.4)]
    chip = Chip((length + 0.25) * MM + 0j, "x", 0.5 * MM, 0.5 * MM, farad)
    found = resonance(shapes, exact, IDEAL, vias=[(0j, 0.4), (length + 1.4 + 0j, 0.4)], chips=[chip])
    assert found == pytest.approx(exact, rel=0.001)


@pytest.mark.parametrize("refine", [1, 2])
@pytest.mark.parametrize("far_end", [8.5, 9], ids=["symmetric", "not"])
def test_a_chip_is_one_branch_with_no_resonance_inside_it(refine, far_end):
    """By circuit theory, the inverse of S21 is then linear in the part's impedance, and smooth."""
    f, shapes = np.linspace(5e9, 18e9, 261), [(0, -0.55, 4, 0.55), (4.5, -0.55, far_end, 0.55)]

    def inverse(farad):
        chip = Chip(4.25 * MM + 0j, "x", 0.5 * MM, 0.5 * MM, farad, 0.1e-9)
        copper = board(shapes, [(0j, 1.1, -1), (far_end + 0j, 1.1, 1)], IDEAL, chips=[chip])
        return 1 / solver.solve(copper, f, refine).untrimmed(f, False)[:, 1, 0]

    small, middle, large = map(inverse, (0.8e-12, 1.2e-12, 2.4e-12))  # of evenly spaced reactances
    assert middle == pytest.approx((small + large) / 2, abs=1e-3)
    assert np.abs(np.diff(middle, 3)).max() < 1e-3


@pytest.mark.parametrize(
    ("copper", "low", "high"),
    [(interdigital(), 4e9, 6.2e9), (hairpin((0.3,)), 2.1e9, 2.9e9), (stepped(), 0.1e9, 3e9)],
    ids=["interdigital", "hairpin", "stepped"],
)
def test_extrapolation_comes_nearer_to_a_fine_mesh_and_knows_what_is_left(copper, low, high):
    f = np.linspace(low, high, 41)
    plain, fine = solver.solve(copper, f, 1.3), solver.solve(copper, f, 2.6)
    better = extrapolated(plain)
    assert abs(band_move(better, fine)) < min(0.7 * band_move(plain, fine), better.plan.error) < 0.004
    assert solver.solve(copper, f, 1.3, like=better.plan).s == pytest.approx(better.s, abs=1e-3)
