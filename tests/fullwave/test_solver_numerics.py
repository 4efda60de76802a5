import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
import shapely
from scipy import integrate
from threadpoolctl import threadpool_limits

from stripwright.base.errors import InputError, UnrealisableError
from stripwright.layout.board.model import Port
from stripwright.sim.fullwave import memory, mesh, sweep
from stripwright.sim.fullwave.lapack import Symmetric, whiten
from stripwright.sim.fullwave.solve import solve
from stripwright.sim.fullwave.sommerfeld import Tables
from stripwright.sim.fullwave.statics import statics
from support.fullwave_boards import FR4, IDEAL, board, comb, coupled, hairpin, interdigital, line

BAND = np.linspace(4e9, 6.2e9, 45)


def meshed(design):
    return mesh.mesh_board(design, mesh.first_plan(design, 5e9, 1.0))[0]


def turned(design):
    """A quarter turn anticlockwise."""
    copper = tuple(shapely.transform(design.artwork.copper, lambda xy: xy[:, ::-1] * [-1, 1]))
    vias = tuple(replace(via, at=via.at * 1j) for via in design.artwork.vias)
    return replace(
        design,
        artwork=replace(design.artwork, copper=copper, vias=vias),
        ports=tuple(Port(port.at * 1j, port.width, port.facing * 1j) for port in design.ports),
        chips=tuple(replace(c, at=c.at * 1j, axis="xy"[c.axis == "x"]) for c in design.chips),
    )


@pytest.mark.parametrize(
    ("design", "signs"),
    [
        (interdigital(), (-1, 1)),
        (turned(interdigital()), (1, -1)),
        (interdigital((0.6, 0.8, 0.6)), (-1, -1)),
        (coupled(((0.75, 0.2), (1.05, 0.5)), 9), (-1, -1)),
        (comb(0.3e-12), (-1, 1)),
    ],
)
def test_symmetric_halves_give_what_the_whole_board_does(design, signs, monkeypatch):
    assert meshed(design).symmetry.signs == signs
    halves = solve(design, BAND)
    monkeypatch.setattr(mesh, "find_symmetry", lambda *_: None)
    assert halves.s == pytest.approx(solve(design, BAND).s, abs=0.02)


def test_one_different_part_breaks_the_symmetry():
    design = comb()
    chips = (replace(design.chips[0], farad=1.3e-12), *design.chips[1:])
    assert meshed(replace(design, chips=chips)).symmetry is None
    assert meshed(interdigital((0.6, 0.61))).symmetry is None
    vias = design.artwork.vias[1:]
    assert meshed(replace(design, artwork=replace(design.artwork, vias=vias))).symmetry is None


def test_ports_may_face_any_way():
    design = interdigital((0.5, 0.7))
    expected = solve(design, BAND, 0.7).s
    for _ in range(3):
        design = turned(design)
        assert solve(design, BAND, 0.7).s == pytest.approx(expected, abs=0.015)


def test_the_cells_tile_the_copper():
    design = hairpin((0.3, 0.4))
    plan = mesh.first_plan(design, 5e9, 1.0)
    feeds = sum(port.width for port in design.ports) * plan.feed_length
    assert meshed(design).cells.area.sum() == pytest.approx(
        shapely.area(design.artwork.copper).sum() + feeds, rel=1e-4
    )


def test_a_cells_static_potential_matches_direct_integration():
    grid = replace(meshed(line(substrate=IDEAL)), symmetry=None)
    (dx, dy), h = np.diff(grid.cells.boxes[0], axis=0)[0], IDEAL.height

    def weighted(y, x):
        return (dx - x) * (dy - y) * (1 / np.hypot(x, y) - 1 / np.sqrt(x * x + y * y + 4 * h * h))

    expected = integrate.dblquad(weighted, 0, dx, 0, dy, epsabs=0, epsrel=1e-6)[0] / (np.pi * (dx * dy) ** 2)
    assert statics(grid.cells, IDEAL.stack, None, None)[0].inductance[0][0, 0] == pytest.approx(
        expected, rel=5e-4
    )


@pytest.mark.parametrize(("design", "start", "stop"), [(hairpin(), 1e8, 12e9), (comb(), 1e9, 14e9)])
def test_the_sweep_is_as_good_as_it_estimates(design, start, stop, monkeypatch):
    frequencies = np.linspace(start, stop, 240)
    swept = solve(design, frequencies, 0.6)
    assert swept.error < sweep.TOLERANCE
    monkeypatch.setattr(sweep, "TOLERANCE", 1e-9)
    for index in (3, 50, 101, 170, 239):
        alone = solve(design, frequencies[[index]], 0.6, like=swept.plan)
        assert swept.s[index] == pytest.approx(alone.s[0], abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(("width", "limit"), [(0.72, 1e-3), (1.045, 1e-2)])
def test_a_plan_makes_the_result_move_smoothly(width, limit):
    """The wider section's edges pass those of its neighbours, which changes the mesh's very layout."""
    designs = [coupled(((width + 0.01 * n, 0.204 + 0.002 * n), (1.07, 0.5)), 9 + 0.005 * n) for n in range(8)]
    plan = solve(designs[0], BAND).plan
    s = np.array([solve(design, BAND, like=plan).s for design in designs])
    assert np.abs(np.diff(s, axis=0)).max() > 0.04
    assert np.abs(np.diff(s, 4, axis=0)).max() < limit


def test_a_mitre_through_grid_points_leaves_no_face_without_width():
    for gap in np.linspace(0.3, 0.4, 6):
        faces = meshed(hairpin((gap, gap), arm=17.5 + gap)).cells.faces
        assert faces.extent.max(axis=1).min() > 1e-9


def test_a_tiny_step_in_width_costs_few_cells():
    def cells(step):
        shapes = [(0, -0.5, 4, 0.5), (4, -0.5 - step, 12, 0.5 + step), (3, 0, 5, 9)]
        return len(meshed(board(shapes, [(0, 1, -1), (12, 1 + 2 * step, 1)])).cells.area)

    assert cells(0.002) < 1.15 * cells(0)


def test_a_sweep_has_no_false_resonance():
    frequencies, gaps = np.linspace(4e9, 6.2e9, 1500), np.random.default_rng(1).uniform(0.2, 0.3, 3)
    for gap in gaps:
        s = solve(coupled(((0.75, gap), (1.05, 0.5)), 9), frequencies, 0.7).lossless
        assert np.abs(np.diff(s, 4, axis=0)).max() < 1e-4


def test_two_cores_give_what_one_does():
    results, steps = [], []
    for cores in (1, 2):
        with threadpool_limits(cores):
            results.append(solve(interdigital(), BAND, 0.7, progress=steps.append).s)
    assert results[0] == pytest.approx(results[1], abs=1e-6)
    assert {step.split()[0] for step in steps} >= {"meshing", "filling", "factorising", "sweeping"}


def test_the_memory_estimate_covers_what_is_used_without_much_to_spare(monkeypatch):
    estimates, estimate = [], memory.estimate
    monkeypatch.setattr(memory, "estimate", lambda *size: estimates.append(estimate(*size)) or 0)
    tracemalloc.start()
    solve(hairpin(), BAND)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < max(estimates) - estimate(0, False, 0, None, 0) < 2 * peak


def test_the_result_is_referred_to_the_boards_impedance():
    design = line(0.52, 10)
    assert abs(solve(design, [4e9]).s[0, 0, 0]) > 0.3
    assert abs(solve(replace(design, impedance=73.5), [4e9]).s[0, 0, 0]) < 0.02


def test_three_ports_split_the_power():
    tee = board([(0, -0.55, 6, 0.55), (2.45, 0, 3.55, 3)], [(0, 1.1, -1), (6, 1.1, 1), (3 + 3j, 1.1, 1j)])
    assert np.abs(solve(tee, [1e8]).s[0]) == pytest.approx(np.abs(np.eye(3) - 2 / 3), abs=5e-3)


def test_a_result_can_be_read_anywhere_in_its_band_and_nowhere_else():
    result = solve(interdigital(), BAND, 0.7)
    assert result.at(BAND[3:5]) == pytest.approx(result.s[3:5])
    with pytest.raises(ValueError, match="within the band"):
        result.at(np.array([7e9]))


@pytest.mark.parametrize(
    ("design", "frequency", "message"),
    [
        (board([(0, -0.5, 9, 0.5)], [(0, 1, -1), (12, 1, 1)]), 1e9, "port 2 .* not on the end"),
        (board([(0, -0.5, 9, 0.5), (10, -2, 11, 2)], [(0, 1, -1), (9, 1, 1)]), 1e9, "free of copper"),
        (line(3, 20, FR4), 30e9, "quarter wave thick"),
        (line(), 0, "1 kHz"),
    ],
)
def test_what_cannot_be_solved_is_refused(design, frequency, message):
    with pytest.raises(InputError, match=message):
        solve(design, [frequency])


def test_a_mesh_too_large_for_memory_is_refused(monkeypatch):
    monkeypatch.setattr(memory, "_installed", lambda: 1e9)
    with pytest.raises(UnrealisableError, match=r"GB of memory.*--refine"):
        solve(hairpin(), BAND, 4)


def test_a_board_drawn_a_thousand_times_too_large_is_refused():
    with pytest.raises(UnrealisableError, match="GB of memory"):
        solve(line(1100, 2e6), BAND)


def test_the_coarse_grid_of_waves_gives_what_every_cell_would(monkeypatch):
    """With as many anchors as nodes, only the radiation is left to the grid."""
    design, frequencies = hairpin(), np.linspace(1e9, 9e9, 60)
    split = solve(design, frequencies, 0.6).s
    monkeypatch.setattr(
        Tables, "anchors", lambda tables, _: replace(tables, values=tables.values.real.copy())
    )
    assert split == pytest.approx(solve(design, frequencies, 0.6).s, abs=1e-3)


def test_lapack_without_the_lock_agrees_with_numpy():
    random = np.random.default_rng(1)
    matrix, columns = random.normal(size=(70, 70)), random.normal(size=(70, 9))
    factors = Symmetric.overwriting(np.tril(matrix + matrix.T))
    for count in (1, 9, 1):
        assert factors.solve(columns[:, :count]) == pytest.approx(
            np.linalg.solve(matrix + matrix.T, columns[:, :count])
        )
    definite, rows = (
        (matrix @ matrix.T + 70 * np.eye(70)).astype(np.float32),
        np.array(columns.T, np.float32, order="C"),
    )
    expected = np.linalg.solve(np.linalg.cholesky(definite), columns)
    whiten(definite, rows)
    assert pytest.approx(expected, abs=1e-5) == rows.T
