"""What may move in a drawing. The copper is measured here with shapely alone, before and after."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from shapely import affinity

from stripwright import Drawing, InputError
from stripwright.api.drawing import board_of
from stripwright.layout.board.freedoms import freedoms_of
from stripwright.layout.board.moves import moves_between
from stripwright.layout.board.rules import violations
from stripwright.layout.board.runs import straight_runs
from stripwright.layout.topologies.contract import Frame
from stripwright.layout.topologies.options import Options
from stripwright.sim.tuning.free_shape import FreeShape
from stripwright.substrates.library import load_substrate
from stripwright.substrates.model import Fab
from stripwright.synth.specification import Specification
from support.designs import example_design
from support.reading import assert_same_shape, copper_of

MM, NOTHING = 1e-3, shapely.Polygon()
LAMINATE = load_substrate("ro4350b-20mil")


def shaken(board, seed, by=20e-6, **holding):
    freedoms = freedoms_of(board, holding.get("held", NOTHING))
    return freedoms.moved(np.random.default_rng(seed).uniform(-by, by, freedoms.count))


def images(copper):
    middle = copper.envelope.centroid
    return [affinity.scale(copper, *signs, origin=middle) for signs in ((-1, 1), (1, -1), (-1, -1))]


def is_same(one, other):
    return (one ^ other).buffer(-0.05e-6).is_empty


def drawn(*copper, vias=(), parts=(), reach=10):
    """Between feeds of 1 mm along y = 0."""
    feeds = [Drawing.line([(side * reach * MM, 0), (side * 3 * MM, 0)], MM) for side in (-1, 1)]
    return board_of(Drawing([*feeds, *copper], [(-reach * MM, 0), (reach * MM, 0)], vias, parts), LAMINATE)


def shape_of(board, most=None):
    freedoms, spec = freedoms_of(board, NOTHING), Specification("bandpass", "chebyshev", (2.4e9, 2.5e9))
    x, frame = np.zeros(freedoms.count), Frame(spec, 5, board.substrate, Fab(), Options())
    return FreeShape(freedoms.moved, x, x + 1e-6, None, frame, most), x


SAMPLES = ["hairpin", "interdigital", "comb", "coupled-line", "radial-stub", "stepped-impedance", "slanted"]


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("seed", [1, 2])
def test_any_move_keeps_the_shape(name, seed):
    before = example_design(name).board
    after = shaken(before, seed)
    old, new = copper_of(before), copper_of(after)
    assert (old ^ new).area > 1e-8 and after.ports == before.ports
    assert after.artwork.outline == before.artwork.outline
    symmetries = [is_same(old, image) for image in images(old)]
    assert any(symmetries) or name == "radial-stub"
    assert symmetries == [is_same(new, image) for image in images(new)]
    for one, other in zip(before.artwork.copper, after.artwork.copper, strict=True):
        ways = [
            np.diff(shapely.get_coordinates(own.simplify(1e-7).normalize()) @ (1, 1j)) for own in (one, other)
        ]
        lines = [np.sort(np.round(np.angle(own[abs(own) > 2 * MM] ** 2), 3) % 3.142) for own in ways]
        assert set(lines[1]) <= set(np.round(np.angle(ways[0] ** 2), 3) % 3.142)
    widths = [{round(run.width, 7) for run in straight_runs(own.artwork)} for own in (before, after)]
    assert len(widths[1]) <= len(widths[0])


def test_each_resonator_and_each_gap_can_move_by_itself():
    design = example_design("interdigital")
    freedoms, sizes = freedoms_of(design.board, NOTHING), design.dimensions
    for name in (name for name in sizes if name.startswith(("length", "gap"))):
        other = design.layout.board({**sizes, name: sizes[name] + 10e-6})
        # The ports stay, so the wanted copper is laid on the same middle, and its feeds are left out.
        apart = np.subtract(*(copper_of(own).envelope.centroid.coords[0] for own in (design.board, other)))
        wanted = shapely.get_coordinates(affinity.translate(copper_of(other), *apart)) @ (1, 1j)
        at = shapely.get_coordinates(design.board.artwork.copper) @ (1, 1j)
        moves = wanted[np.abs(at[:, None] - wanted).argmin(axis=1)] - at
        is_inner = np.all(
            [np.abs(np.abs((at - port.at).imag) - port.width / 2) > 1e-6 for port in design.board.ports],
            axis=0,
        )
        rows, aim = (
            np.concatenate([own.real, own.imag]) for own in (freedoms.vertices[is_inner], moves[is_inner])
        )
        assert np.abs(aim).max() > 4e-6, name
        assert np.abs(rows @ np.linalg.lstsq(rows, aim)[0] - aim).max() < 0.1e-6, name


def test_vias_and_parts_go_with_their_copper():
    before = example_design("comb").board
    after = shaken(before, 3, by=50e-6)

    def to_ends(board):
        metal = copper_of(board)
        holes = (shapely.Point(via.at.real, via.at.imag) for via in board.artwork.vias)
        ends = [min(abs(own.y - y) for y in min(metal.geoms, key=own.distance).bounds[1::2]) for own in holes]
        return ends + [
            (chip.body().buffer(20e-6, join_style="mitre") & metal).area ** 0.5 for chip in board.chips
        ]

    assert max(abs(a.at - b.at) for a, b in zip(before.chips, after.chips, strict=True)) > 10e-6
    assert to_ends(after) == pytest.approx(to_ends(before), rel=0.05)
    assert all((chip.body() & copper_of(after)).area < 1e-11 for chip in after.chips)


def test_what_is_held_and_a_pour_stay():
    from stripwright.layout.board.pouring import Pour, poured

    plain = example_design("hairpin").board
    board = poured(plain, Pour.of(1.5 * MM, Fab(), plain.substrate, 3e9))
    middle = plain.artwork.copper[len(plain.artwork.copper) // 2]
    after = shaken(board, 4, held=middle.envelope)
    stayed = [
        own for own in board.artwork.copper if any(is_same(own, other) for other in after.artwork.copper)
    ]
    assert middle in stayed and len(stayed) == 1 + len(board.artwork.copper) - len(plain.artwork.copper) > 1
    assert after.artwork.vias == board.artwork.vias
    with pytest.raises(InputError, match="nothing of this copper is free"):
        freedoms_of(board, board.artwork.outline)


def test_a_curved_bend_keeps_its_width_and_a_round_end_stays_round():
    arms = [Drawing.stub((side * 2.5 * MM, -2 * MM), 90, 10 * MM, 1.2 * MM) for side in (-1, 1)]
    tips = [shapely.Point(side * 2.5 * MM, -2 * MM).buffer(0.6 * MM, 8) for side in (-1, 1)]
    before = drawn(*arms, *tips, Drawing.bend((0, 8 * MM), 2.5 * MM, 0, 180, 1.2 * MM))
    for seed in range(3):
        after = copper_of(shaken(before, seed, by=100e-6))
        cuts = [[(0, 0), (0, 1)], [(0, 4 * MM), (1, 4 * MM)]]
        apex, arm = ((after & shapely.LineString(cut)).length for cut in cuts)
        assert apex == pytest.approx(arm, abs=3e-6) and abs(arm - 1.2 * MM) > 1e-6
        tip = after & shapely.box(0, -1, 1, after.bounds[1] + arm / 2)
        assert tip.area == pytest.approx(np.pi * arm**2 / 8, rel=0.02)


def test_a_ring_can_grow():
    shape, x = shape_of(drawn(Drawing.bend((0, 0), 2.2 * MM, 0, 360, MM)))
    before, after = (
        max(shape.board(own).artwork.copper, key=lambda p: len(p.interiors))
        for own in (x, shape.stretched(x, 1.04))
    )
    assert after.length / before.length == pytest.approx(1.04, abs=0.005)
    assert after.area / after.length == pytest.approx(before.area / before.length, rel=0.005)


def test_lettering_far_from_the_circuit_stays():
    label = shapely.box(0, 20 * MM, MM, 22 * MM)
    after = shaken(drawn(Drawing.line([(-3 * MM, 0), (3 * MM, 0)], 0.4 * MM), label), 1)
    assert_same_shape(max(after.artwork.copper, key=lambda own: own.bounds[1]), label, 2e-9)


@pytest.mark.parametrize("name", ["hairpin", "interdigital", "coupled-line"])
def test_the_fabrication_rules_hold_however_far_it_is_pushed(name):
    shape, x = shape_of(board := example_design(name).board)
    assert not violations(board.artwork, Fab())
    random = np.random.default_rng(5)
    for _ in range(4):
        x = shape.buildable(x, x + random.uniform(-1.5, 1.5, len(x)))
        assert not violations(shape.board(x).artwork, Fab())
    assert np.abs(x).max() > 1


def test_a_drawing_that_breaks_a_rule_is_mended_by_the_least_move():
    board = drawn(Drawing.line([(-2.9 * MM, 0), (2.9 * MM, 0)], MM))
    shape, x = shape_of(board)
    assert len(violations(board.artwork, Fab())) == 2
    mended = shape.board(shape.buildable(x, x)).artwork
    assert not violations(mended, Fab())
    assert sum(abs(move.by) for move in moves_between(board.artwork, mended)) == pytest.approx(
        0.1 * MM, rel=0.01
    )


def test_no_edge_moves_further_than_is_allowed():
    shape, x = shape_of(board := example_design("hairpin").board, most=0.1 * MM)
    after = copper_of(shape.board(shape.stretched(x, 1.05)))
    for limit, holds in ((0.1001 * MM, True), (0.09 * MM, False)):
        assert copper_of(board).buffer(limit, join_style="mitre").covers(after) == holds


def test_moves_are_told_from_the_two_outlines():
    before = drawn(
        stub := Drawing.stub((0, 0), 90, 8 * MM, 0.4 * MM),
        line := shapely.box(-3 * MM, -0.3 * MM, 3 * MM, 0.3 * MM),
    )
    shorter = drawn(affinity.scale(stub, 1, 0.75, origin=(0, 0)), line)
    (move,) = moves_between(before.artwork, shorter.artwork)
    assert (move.by, move.at) == pytest.approx((-2 * MM, 6j * MM))
    assert not moves_between(before.artwork, replace(before.artwork))
