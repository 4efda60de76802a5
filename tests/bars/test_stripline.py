"""The cross-section and the open end of a bar. Lengths are in plate spacings."""

import math

import numpy as np
import pytest
from scipy.special import ellipk

from stripwright.bars.open_end import OpenEnd
from stripwright.bars.stripline import Section, capacitance, impedance, resistance_per_square
from stripwright.base.constants import EPS0, ETA0
from support import atlc
from support.line_errors import mode_impedances
from support.programs import require


def conformal_impedance(k):
    return ETA0 / 4 * ellipk(1 - k * k) / ellipk(k * k)


def thick_fringe(t):
    """The exact fringing capacitance of one corner of a wide bar, over ε0 (Cohn)."""
    x = 1 / (1 - t)
    return (2 * x * math.log(x + 1) - (x - 1) * math.log(x * x - 1)) / math.pi


def modes(width, gap, thickness, beside=None):
    walls = beside and (-beside, 2 * width + gap + beside)
    matrix = capacitance(Section(((0, width), (width + gap, 2 * width + gap)), thickness, 1.0, walls))
    return mode_impedances(matrix, matrix)


@pytest.mark.parametrize("width", [0.02, 0.1, 0.4, 1, 3])
def test_a_thin_strip_has_its_exact_impedance(width):
    exact = conformal_impedance(math.tanh(math.pi * width / 2))
    assert impedance(Section(((0, width),), 0.0, 1.0)) == pytest.approx(exact, rel=0.002)


@pytest.mark.parametrize("width", [0.1, 0.4, 1.5])
@pytest.mark.parametrize("gap", [0.05, 0.3, 1, 2])
def test_a_thin_pair_has_its_exact_impedances_and_coupling(width, gap):
    near, far = math.tanh(math.pi * width / 2), math.tanh(math.pi * (width + gap) / 2)
    exact, ours = conformal_impedance(np.array([near * far, near / far])), modes(width, gap, 0.0)
    assert ours == pytest.approx(exact, rel=0.003)
    assert np.diff(ours) == pytest.approx(np.diff(exact), rel=0.01)


@pytest.mark.parametrize("thickness", [0.05, 0.3, 0.6, 0.8])
def test_a_wide_thick_bar_has_its_exact_capacitance(thickness):
    exact = 4 * (1.5 / (1 - thickness) + thick_fringe(thickness))
    assert capacitance(Section(((0, 1.5),), thickness, 1.0))[0, 0] / EPS0 == pytest.approx(exact, rel=0.002)


def test_a_wall_is_the_plane_of_an_odd_mode():
    beside_a_wall = impedance(Section(((0.2, 0.6),), 0.3, 1.0, (0.0, 9.0)))
    assert beside_a_wall == pytest.approx(modes(0.4, 0.4, 0.3)[1], rel=1e-5)


@pytest.mark.parametrize("cells", [(8, 6, 6, 7, 7, 8), (8, 12, 6, 7, 7, 8), (14, 4, 10, 5, 5, 20)])
def test_thick_bars_in_a_box_agree_with_converged_atlc(cells):
    require("atlc")
    theirs = atlc.zero_cell_pair(cells, scales=(2, 3, 4))[:2]
    width, gap, thickness, _, _, beside = np.array(cells) / sum(cells[2:5])
    ours = modes(width, gap, thickness, beside)
    assert ours == pytest.approx(theirs, rel=0.005)
    assert np.diff(ours) == pytest.approx(np.diff(theirs), rel=0.02)


def test_resistance_is_the_slope_of_the_exact_inductance():
    def exact(recess):
        spacing, thickness, width = 1 + 2 * recess, 0.3 - 2 * recess, 1.5 - 2 * recess
        return 1 / (4 * (width / (spacing - thickness) + thick_fringe(thickness / spacing)))

    ours = resistance_per_square(Section(((0, 1.5),), 0.3, 1.0))[0, 0]
    assert ours == pytest.approx((exact(1e-6) - exact(0)) / 1e-6, rel=0.01)


@pytest.mark.parametrize("thickness", [0.2, 0.5])
def test_each_further_width_of_an_open_end_adds_the_exact_fringe(thickness):
    narrow, wide = (OpenEnd(Section(((0, w),), thickness, 1.0), 0).capacitance(5.0) for w in (1.0, 1.5))
    assert (wide - narrow) / 0.5 / EPS0 == pytest.approx(2 * thick_fringe(thickness), rel=0.01)


def test_a_tip_close_to_the_wall_is_a_plate_capacitor():
    end = OpenEnd(Section(((0, 0.4),), 0.3, 1.0), 0)
    assert end.capacitance(5e-4) - end.capacitance(1e-3) == pytest.approx(EPS0 * 0.4 * 0.3 * 1e3, rel=0.02)
