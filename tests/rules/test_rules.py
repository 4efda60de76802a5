import cmath
import math

import klayout.db as klayout
import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from shapely import LineString, Point, Polygon, box

from stripwright.layout.board.model import Artwork, Via
from stripwright.layout.board.rules import measure, violations
from stripwright.substrates.model import Fab
from support.drawings import drawn

FAB = Fab(min_width=0.15e-3, min_gap=0.15e-3, min_drill=0.3e-3, annular_ring=0.2e-3)


def track(points, width, **style):
    return LineString(points).buffer(width / 2, **{"cap_style": "flat", "join_style": "mitre", **style})


def bend(radius, width):
    return track([(radius * math.cos(t), radius * math.sin(t)) for t in np.linspace(0, 3, 300)], width)


FAULTS = {
    "thin line": ([box(0, 0, 2, 2), box(2, 1, 6, 1.1), box(6, 0, 8, 2)], "width", 0.1, 4 + 1.05j),
    "thin stub": ([box(0, 0, 5, 1), box(2, 1, 2.1, 4)], "width", 0.1, 2.05 + 2.5j),
    "thin island": ([box(0, 0, 5, 0.12)], "width", 0.12, 2.5 + 0.06j),
    "corners overlap": ([box(0, 0, 1, 1), box(0.94, 0.92, 2, 2)], "width", 0.1, 0.97 + 0.96j),
    "hole near an edge": ([box(0, 0, 4, 4) - box(1, 1, 3, 3.9)], "width", 0.1, 2 + 3.95j),
    "dot": ([Point(1, 1).buffer(0.05, 64)], "width", 0.1, 1 + 1j),
    "triangle": ([Polygon([(0, 0), (0.3, 0), (0.15, 0.09)])], "width", 0.09, 0.15 + 0.03j),
    "blunt taper": ([Polygon([(0, -0.3), (5, -0.04), (5, 0.04), (0, 0.3)])], "width", 0.08, 5),
    "parallel lines": ([box(0, 0, 6, 1), box(2, 1.1, 9, 2)], "gap", 0.1, 4 + 1.05j),
    "corner to corner": ([box(0, 0, 1, 1), box(1.06, 1.08, 2, 2)], "gap", 0.1, 1.03 + 1.04j),
    "corners pass": ([box(0, 0, 1, 1), box(0.9, 1.01, 2, 2)], "gap", 0.01, 0.95 + 1.005j),
    "corners touch": ([box(0, 0, 1, 1), box(1, 1, 2, 2)], "gap", 0, 1 + 1j),
    "point to side": ([box(0, 0, 4, 1), Polygon([(2, 1.1), (3, 3), (1, 3)])], "gap", 0.1, 2 + 1.05j),
    "hairpin": ([box(0, 0, 6, 2.1) - box(1, 1, 7, 1.1)], "gap", 0.1, 3.5 + 1.05j),
    "closed slot": ([box(0, 0, 6, 2) - box(1, 1, 5, 1.1)], "gap", 0.1, 3 + 1.05j),
    "discs": ([Point(0, 0).buffer(1, 128), Point(2.1, 0).buffer(1, 128)], "gap", 0.1, 1.05),
}

CLEAN = {
    "width at the limit": [box(0, 0, 2, 2), box(2, 1, 6, 1.15), box(6, 0, 8, 2)],
    "gap at the limit": [box(0, 0, 6, 1), box(2, 1.15, 9, 2)],
    "bend at the limit": [track([(0, 0), (3, 0), (3, 3), (6, 6)], 0.15)],
    "mitre": [Polygon([(0, 0), (3.6, 0), (5, 1.4), (5, 5), (4, 5), (4, 1), (0, 1)])],
    "small chamfer": [Polygon([(0, 0), (4.98, 0), (5, 0.02), (5, 1), (0, 1)])],
    "acute point": [Polygon([(0, 0), (5, 0), (5, 0.9)])],
    "acute notch": [box(0, 0, 6, 3) - Polygon([(1, 1.5), (7, 1), (7, 2)])],
    "small steps": [box(k, -0.5 - 0.01 * k, k + 1, 0.5 + 0.01 * k) for k in range(5)],
    "staircase": [box(0.02 * k, 0.02 * k, 1 + 0.02 * k, 1 + 0.02 * k) for k in range(30)],
    "shallow nub and dent": [box(0, 0, 5, 1) - box(1, 0.99, 1.1, 1), box(3, 1, 3.1, 1.01)],
    "fine disc": [Point(0, 0).buffer(0.4, 256)],
    "round end": [track([(0, 0), (4, 0)], 0.16, cap_style="round", quad_segs=64)],
    "concentric bends": [bend(2, 0.16), bend(2.32, 0.16)],
    "radial stub": [box(-3, -1, 3, 0), Point(0, -0.2).buffer(3, 64) & Polygon([(0, -0.2), (5, 4), (-5, 4)])],
}


@pytest.mark.parametrize("degrees", [0, 90, 37])
@pytest.mark.parametrize("name", FAULTS)
def test_a_planted_fault_is_found_once_with_its_size_and_place(name, degrees):
    shapes, rule, size, place = FAULTS[name]
    artwork = drawn(*shapes, degrees=degrees)
    (miss,) = violations(artwork, FAB)
    assert (miss.rule, miss.limit) == (rule, 0.15e-3)
    assert miss.size * 1e3 == pytest.approx(size, abs=2e-5)
    assert miss.place * 1e3 == pytest.approx(place * cmath.rect(1, math.radians(degrees)), abs=0.01)
    assert getattr(measure(artwork), rule).size == pytest.approx(miss.size, abs=5e-8)


@pytest.mark.parametrize("degrees", [0, 90, 37])
@pytest.mark.parametrize("name", CLEAN)
def test_sound_copper_raises_no_alarm(name, degrees):
    assert violations(drawn(*CLEAN[name], degrees=degrees), FAB) == ()


def test_a_long_or_bent_fault_is_one_miss():
    assert [miss.rule for miss in violations(drawn(bend(2, 0.1)), FAB)] == ["width"]
    assert [miss.rule for miss in violations(drawn(bend(2, 0.5), bend(2.6, 0.5)), FAB)] == ["gap"]
    assert len(violations(drawn(track([(0, 0), (3, 0), (3, 3), (0, 3), (0, 6)], 0.1)), FAB)) == 1


def test_two_faults_along_one_edge_are_two_misses():
    arms = box(1, 1.1, 5, 5) - box(2, 0, 4, 4)
    misses = violations(drawn(box(0, 0, 6, 1), arms), FAB)
    assert [miss.place * 1e3 for miss in misses] == pytest.approx([1.5 + 1.05j, 4.5 + 1.05j])


def test_a_gap_is_not_measured_through_copper():
    artwork = drawn(box(0, 0, 5, 1), box(0, 1.03, 5, 1.06), box(0, 1.09, 5, 2))
    assert [(miss.rule, round(miss.size * 1e6)) for miss in violations(artwork, FAB)] == [
        ("width", 30),
        ("gap", 30),
        ("gap", 30),
    ]


def test_a_mitre_that_cuts_the_line_too_thin_is_a_miss():
    cut = Polygon([(0, 0), (4.7, 0), (5, 0.3), (5, 5), (4.8, 5), (4.8, 0.2), (0, 0.2)])
    (miss,) = violations(drawn(cut), FAB)
    assert miss.size == pytest.approx(0.1e-3 / math.sqrt(2))


@pytest.mark.parametrize(
    ("at", "drill", "expected"),
    [
        (0.4 + 0.5j, 0.4, []),
        (2 + 0.5j, 0.25, [("drill", 0.25)]),
        (0.35 + 0.5j, 0.4, [("annular ring", 0.15)]),
        (0.1 + 0.5j, 0.4, [("annular ring", 0)]),
        (9 + 9j, 0.4, [("annular ring", 0)]),
    ],
)
def test_drills_and_rings(at, drill, expected):
    misses = violations(drawn(box(0, 0, 5, 1), vias=[(at, drill)]), FAB)
    assert [(miss.rule, round(miss.size * 1e3, 6)) for miss in misses] == expected
    assert all(miss.place == pytest.approx(at * 1e-3) for miss in misses)


def test_a_pad_drawn_with_its_hole_keeps_its_ring():
    artwork = drawn(box(0, 0, 1, 1) - Point(0.5, 0.5).buffer(0.2), vias=[(0.5 + 0.5j, 0.4)])
    assert measure(artwork).annular_ring.size == pytest.approx(0.3e-3)


def test_what_is_absent_measures_none():
    found = measure(drawn(box(0, 0, 5, 1)))
    assert found.width.size == pytest.approx(1e-3)
    assert (found.gap, found.drill, found.annular_ring) == (None, None, None)
    assert measure(Artwork((), (Via(0j, 1e-3),))).width is None


def test_a_miss_reads_well_even_when_it_is_slight():
    (miss,) = violations(drawn(box(0, 0, 6, 1), box(0, 1.1499, 6, 2)), FAB)
    assert str(miss) == "gap of 0.14990 mm at (3 mm, 1.075 mm) is under the limit of 0.15 mm"


@given(st.integers(0, 10**6))
def test_the_gap_between_convex_islands_is_their_distance(seed):
    random = np.random.default_rng(seed)
    one, other = (shapely.MultiPoint(random.random((8, 2)) + shift).convex_hull for shift in (0, (1.01, 0.5)))
    assert measure(drawn(one, other)).gap.size * 1e3 == pytest.approx(one.distance(other), abs=5e-6)


@given(st.integers(0, 10**6))
def test_the_least_width_and_gap_lie_within_klayouts(seed):
    """KLayout also measures shallow nubs and dents, so only its long edge pairs bound ours from above."""
    random = np.random.default_rng(seed)
    corners = random.integers(0, 4000, (12, 2)), random.integers(60, 1500, (12, 2))
    boxes = [[int(v) for v in (*low, *(low + size))] for low, size in zip(*corners, strict=True)]
    region = klayout.Region([klayout.Polygon(klayout.Box(*each)) for each in boxes]).merged()
    ours = measure(drawn(*(box(*np.divide(each, 1000)) for each in boxes)))
    for found, pairs in ((ours.width, region.width_check(9000)), (ours.gap, region.space_check(9000))):
        sizes = [(pair.distance(), min(pair.first.length(), pair.second.length())) for pair in pairs.each()]
        assert min(size for size, _ in sizes) - 1 <= found.size * 1e6
        assert found.size * 1e6 <= min((size for size, length in sizes if length >= size), default=9000) + 1
