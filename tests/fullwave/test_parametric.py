"""The parametric model against boards that are drawn, meshed and solved afresh."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import shapely

from stripwright.layout.board.boxing import remade
from stripwright.layout.board.pouring import Pour, beside, poured
from stripwright.sim.fullwave import slices
from stripwright.sim.fullwave.parametric.making import parametric
from stripwright.sim.fullwave.parametric.steps import NUDGE, Step
from stripwright.sim.fullwave.solve import solve
from stripwright.substrates.library import load_fab
from stripwright.substrates.stack import Enclosure, Layer
from stripwright.substrates.stack_keys import TYPICAL_MASK
from support.fullwave_boards import MM, ROGERS, comb, coupled, hairpin, interdigital

STRIPLINE = replace(ROGERS, above=(Layer(3.66, 0.8 * MM, 0.0037),), enclosure=Enclosure(0.8 * MM))


def in_pour(board):
    pour = Pour.of(1 * MM, load_fab(), board.substrate, 6e9)
    outline = shapely.box(*beside(board, pour.reach))
    return poured(replace(board, artwork=replace(board.artwork, outline=outline)), pour)


def fingers(substrate=ROGERS, around=lambda board: board):
    """Only the first gap moves, which breaks the symmetry."""
    return lambda gap, length: around(interdigital((0.6 + gap, 0.6), 8.6 + length, 1.5, substrate))


# Each board from the millimetres by which a gap and a length grow, and its band.
BOARDS = {
    "vias": (fingers(), 4.2e9, 6e9),
    "mitres": (lambda gap, length: hairpin((0.3 + gap / 2, 0.3), 17.5 + 2 * length), 2.1e9, 2.9e9),
    "staircase": (lambda gap, length: coupled(((0.75, 0.2), (1, 0.5 + gap)), 4.5 + length / 2), 9e9, 11e9),
    "mask": (fingers(replace(ROGERS, mask=TYPICAL_MASK)), 4.2e9, 6e9),
    "stripline": (fingers(STRIPLINE), 3.8e9, 5.4e9),
    "box": (fingers(around=lambda own: remade(own, None, Enclosure(3 * MM, 14 * MM, 14 * MM))), 4.2e9, 6e9),
    "pour": (fingers(around=in_pour), 4.2e9, 6e9),
}  # fmt: skip
USUAL = np.array([0.05, 0.08, 0.05, 0.02 * MM])  # of the gap, the length, er and the height


def board_at(name, point):
    board = BOARDS[name][0](*point[:2])
    own = board.substrate
    return replace(board, substrate=own.with_er(own.er + point[2]).with_height(own.height + point[3]))


def model_of(name):
    f, sizes = np.linspace(*BOARDS[name][1:], 41), [NUDGE / MM, NUDGE / MM, 1e-3, NUDGE]
    steps = [Step(board_at(name, point), point.sum()) for point in np.diag(sizes)]
    return parametric(solve(board_at(name, 0 * USUAL), f), steps), f


modelled = cache(model_of)


def solved(model, board, f):
    return solve(board, f, like=model.solution.plan).s


def miss(name, point, model, f):
    """As a share of what the move does."""
    theirs = solved(model, board_at(name, point), f)
    return np.abs(model.at(point, f) - theirs).max() / np.abs(model.solution.s - theirs).max()


@pytest.mark.parametrize("name", BOARDS)
def test_all_variables_move_at_once(name):
    model, f = modelled(name)
    assert model.at(0 * USUAL, f) == pytest.approx(model.solution.s, abs=1e-6)
    assert miss(name, USUAL * [1, 1, 1, -1] / 2, model, f) < 0.04


def test_a_board_in_slices(monkeypatch):
    monkeypatch.setattr(slices, "_FEWEST_CELLS", 0)
    monkeypatch.setattr(slices, "_WORTHWHILE", 1)
    monkeypatch.setitem(
        BOARDS,
        "long",
        (lambda gap, length: coupled(((0.75, 0.2 + gap), (1.05, 0.5)), 18 + length), 2.2e9, 2.8e9),
    )
    model, f = model_of("long")
    assert model.solution.swept.slices
    assert miss("long", USUAL * [0.2, 1, 1, -1] / 2, model, f) < 0.04


@pytest.mark.parametrize("variable", range(3))
def test_a_derivative_is_the_difference_of_two_solutions(variable):
    model, f = modelled("vias")
    step = USUAL * np.eye(4)[variable] / 4
    up, down = (solved(model, board_at("vias", sign * step), f) for sign in (1, -1))
    assert (
        np.abs(2 * model.derivatives(f)[variable] * step.sum() - (up - down)).max()
        < 0.02 * np.abs(up - down).max()
    )


def test_one_via_moves_alone():
    board, f = interdigital(), np.linspace(4.2e9, 6e9, 41)
    first, *others = board.artwork.vias

    def moved(by):
        return replace(
            board, artwork=replace(board.artwork, vias=(replace(first, at=first.at + 1j * by), *others))
        )

    model = parametric(solve(board, f), [Step(moved(NUDGE), NUDGE)])
    assert model.solution.swept.mesh.symmetry
    ours = model.at([50e-6], f) - model.at([-50e-6], f)
    theirs = solved(model, moved(50e-6), f) - solved(model, moved(-50e-6), f)
    assert np.abs(ours - theirs).max() < 0.05 * np.abs(theirs).max()


def changed(board, numbers, field, by):
    chips = [
        replace(chip, **{field: getattr(chip, field) + by * (k in numbers)})
        for k, chip in enumerate(board.chips)
    ]
    return replace(board, chips=tuple(chips))


@pytest.mark.parametrize(("field", "change"), [("farad", 0.4e-12), ("henry", 0.5e-9), ("ohm", 3.0)])
@pytest.mark.parametrize("chips", [(0, 2), (1,)])
def test_a_part_may_change_by_much(field, change, chips):
    f, board = np.linspace(2.2e9, 3.8e9, 41), comb()
    model = parametric(solve(board, f), [Step(changed(board, chips, field, change / 100), change / 100)])
    theirs = solved(model, changed(board, chips, field, change), f)
    assert np.abs(model.at([change], f) - theirs).max() < 2e-3 < np.abs(model.solution.s - theirs).max() / 50


def test_one_of_two_twin_parts_changes_alone():
    f, board = np.linspace(2.2e9, 3.8e9, 41), comb()
    model = parametric(solve(board, f), [Step(changed(board, [2], "farad", 1e-15), 1e-15)])
    ours = model.at([5e-14], f) - model.at([-5e-14], f)
    up, down = (solved(model, changed(board, [2], "farad", by), f) for by in (5e-14, -5e-14))
    assert np.abs(ours - (up - down)).max() < 0.05 * np.abs(up - down).max()


def test_many_points_are_as_each_alone():
    model, f = modelled("vias")
    points = np.random.default_rng(1).uniform(-1, 1, (10, 4)) * USUAL
    for point, found in zip(points, model.within(USUAL, f)(points), strict=True):
        assert found == pytest.approx(model.at(point, f), abs=2e-3)


@pytest.mark.parametrize("size", [1, 3])
def test_it_knows_its_error(size):
    model, f = modelled("vias")
    point = size * USUAL * [1, 1, 0, 0]
    error = np.abs(model.at(point, f) - solved(model, board_at("vias", point), f)).max()
    assert error / 3 < model.error(point) < 3 * error
