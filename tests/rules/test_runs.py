import cmath
import math

import pytest
from shapely import LineString, Point, Polygon, box

from stripwright.layout.board.runs import straight_runs
from support.drawings import drawn


def found(*shapes, degrees=0):
    """(middle, length, width, gap) of each run, in millimetres, turned back."""
    back = cmath.rect(1e3, -math.radians(degrees))
    rows = set()
    for run in straight_runs(drawn(*shapes, degrees=degrees)):
        middle = (run.start + run.end) / 2 * back
        sizes = (round(size * 1e3, 3) if size else None for size in (run.length, run.width, run.gap))
        rows.add((complex(round(middle.real, 3), round(middle.imag, 3)), *sizes))
    return rows


@pytest.mark.parametrize("degrees", [0, 90, 37])
class TestAtAnyAngle:
    def test_a_low_pass_section_wider_than_it_is_long(self, degrees):
        shapes = box(0, -0.5, 5, 0.5), box(5, -5, 9, 5), box(9, -0.1, 15, 0.1)
        assert found(*shapes, degrees=degrees) == {(2.5, 5, 1, None), (7, 4, 10, None), (12, 6, 0.2, None)}

    def test_a_stub_divides_its_line(self, degrees):
        assert found(box(0, 0, 11, 1), box(5, 1, 6, 9), degrees=degrees) == {
            (2.5 + 0.5j, 5, 1, None),
            (8.5 + 0.5j, 5, 1, None),
            (5.5 + 5j, 8, 1, None),
        }

    def test_each_line_has_its_nearest_gap(self, degrees):
        assert found(box(0, 0, 10, 1), box(4, 1.2, 14, 2), box(0, 2.5, 10, 3.5), degrees=degrees) == {
            (5 + 0.5j, 10, 1, 0.2),
            (9 + 1.6j, 10, 0.8, 0.2),
            (5 + 3j, 10, 1, 0.5),
        }

    def test_a_hairpin_is_its_own_neighbour(self, degrees):
        runs = found(box(0, 0, 10, 4) - box(1, 1, 11, 3), degrees=degrees)
        assert runs == {(5.5 + 0.5j, 9, 1, 2), (5.5 + 3.5j, 9, 1, 2), (0.5 + 2j, 2, 1, None)}

    def test_a_slot_makes_two_lines_of_one(self, degrees):
        assert found(box(0, 0, 30, 3) - box(10, 1, 20, 2), degrees=degrees) == {
            (5 + 1.5j, 10, 3, None),
            (25 + 1.5j, 10, 3, None),
            (15 + 0.5j, 10, 1, 1),
            (15 + 2.5j, 10, 1, 1),
        }

    def test_curves_and_tapers_are_not_runs(self, degrees):
        ring = Point(0, 20).buffer(10.1, 32) - Point(0, 20).buffer(9.9, 32)
        taper = Polygon([(0, 3), (9, 3), (9, 4), (0, 4.2)])
        assert found(ring, taper, LineString([(0, 0), (5, 0)]).buffer(0.5), degrees=degrees) == {
            (2.5, 5, 1, None)
        }


def test_a_pair_states_how_far_it_is_coupled():
    first, _ = straight_runs(drawn(box(0, 0, 10, 1), box(4, 1.2, 14, 2)))
    assert first.neighbour_width == pytest.approx(0.8e-3)
