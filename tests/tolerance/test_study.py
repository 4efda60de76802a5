from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import pytest
import skrf
from scipy.optimize import brentq
from scipy.stats import binomtest
from skrf.media import MLine

from stripwright import Design
from stripwright.base.errors import InputError, UnrealisableError
from stripwright.engine.comparison import best_design
from stripwright.engine.drafting import Method
from stripwright.engine.tolerance import circuit_batch, variant_of
from stripwright.sim.judging.requirements import requirements
from stripwright.sim.sweep import Sweep
from stripwright.sim.tolerance import trials
from stripwright.sim.tolerance.deviations import ChipTolerance, Variable, variables_of
from stripwright.sim.tolerance.reduced import CircuitBatch
from stripwright.sim.tolerance.remarks import cannot_hold
from stripwright.spec.reader import read_job
from stripwright.substrates.model import Fab
from stripwright.synth.coverage import required_frequencies
from support.designs import example_design, example_path


@cache
def tuned(name):
    design = example_design(name, "circuit")
    variant = variant_of(design)
    return variant, variables_of(variant.parts, variant.laminate, design.fab, ChipTolerance())


@cache
def wifi_study():
    return trials.study(CircuitBatch(*tuned("edge-coupled")), 150, 7)


@pytest.mark.parametrize("name", ["edge-coupled", "interdigital", "open-stub-bandstop", "open-stub-elliptic"])
def test_the_reduced_model_follows_the_circuit(name):
    variant, variables = tuned(name)
    model, f = CircuitBatch(variant, variables), required_frequencies(variant.spec, variant.order)
    points = trials.draw(6, len(variables), 3)
    found = model.sweeps(points, f)
    for x, s, lossless in zip(points, found.s, found.lossless, strict=True):
        fast = Sweep(f, s, lossless)
        exact = variant.varied(variables, x).sweep(f)
        assert np.abs(np.abs(fast.s) - np.abs(exact.s)).max() < 0.01
        for a, b in zip(*(requirements(variant.spec, each) for each in (fast, exact)), strict=True):
            assert a.predicted == pytest.approx(b.predicted, rel=0.02, abs=0.002)


@pytest.mark.slow
def test_every_trial_has_the_circuits_own_verdict_and_lies_in_the_envelope():
    (variant, variables), study = tuned("edge-coupled"), wifi_study()
    boards = [variant.varied(variables, x) for x in trials.draw(150, len(variables), 7)]
    met = np.array([[each.met for each in board.requirements()] for board in boards])
    assert 10 < study.passed == met.all(axis=1).sum() < 140
    assert [each.passed for each in study.spreads] == pytest.approx(met.sum(axis=0), abs=1)
    envelope = study.envelope
    levels = 20 * np.log10([abs(board.circuit(envelope.frequencies[::15])[:, 1, 0]) for board in boards])
    assert envelope.s21_low[::15] == pytest.approx(levels.min(axis=0), abs=0.15)
    assert envelope.s21_high[::15] == pytest.approx(levels.max(axis=0), abs=0.15)


def test_with_one_cause_the_yield_is_the_share_of_its_range_that_passes():
    variant, variables = tuned("edge-coupled")[0], (Variable("er", 0.02),)

    def least_room(x):
        return min(each.room for each in variant.varied(variables, np.array([x])).requirements())

    exact = (brentq(least_room, 0, 1, xtol=1e-3) - brentq(least_room, -1, 0, xtol=1e-3)) / 2
    low, high = trials.study(CircuitBatch(variant, variables), 1000, 1).interval
    assert low < exact < high < low + 0.07


def test_the_shift_with_er_is_that_of_scikit_rfs_line():
    design, (variant, _) = example_design("edge-coupled", "circuit"), tuned("edge-coupled")
    laminate, centre = variant.laminate.at(variant.spec.centre), variant.spec.centre
    width = min(value for name, value in design.dimensions.items() if name.startswith("width"))
    shared = {"w": width, "h": laminate.height, "t": laminate.copper, "tand": 0, "rough": 0}
    low, high = (
        MLine(skrf.Frequency(centre, centre, 1, "Hz"), ep_r=er, diel="frequencyinvariant", **shared)
        .ep_reff_f[0]
        .real
        for er in (laminate.er, laminate.er + laminate.er_tolerance)
    )
    (found,) = (each for each in wifi_study().sensitivities if each.cause == "er")
    assert found.shift == pytest.approx((low / high) ** 0.5 - 1, rel=0.05)


def test_the_worst_corners_are_those_of_an_exhaustive_search():
    variant, variables = tuned("edge-coupled")
    every = [variant.varied(variables, np.array(x)).requirements() for x in product((-1, 1), repeat=4)]
    corners = wifi_study().corners
    worst = np.min([[each.margin for each in found] for found in every], axis=0)
    found = np.min([[each.margin for each in corner.requirements] for corner in corners], axis=0)
    assert found == pytest.approx(worst, abs=0.02)
    assert corners[0].shift == min(each.shift for each in corners) < 0 < corners[1].shift


def test_with_vias_no_trial_is_worse_than_the_corners():
    study = trials.study(CircuitBatch(*tuned("interdigital")), 200, 1)
    assert "vias" in [each.cause for each in study.sensitivities]
    for k, spread in enumerate(study.spreads):
        worst = replace(spread.nominal, predicted=spread.worst)
        assert min(corner.requirements[k].margin for corner in study.corners) <= worst.margin + 0.02


@pytest.mark.parametrize(("passed", "count"), [(0, 1000), (1, 1), (81, 263), (1000, 1000)])
def test_the_interval_is_wilsons(passed, count):
    study = replace(wifi_study(), passed=passed, trials=count)
    assert study.interval == pytest.approx(binomtest(passed, count).proportion_ci(method="wilson"), abs=1e-7)


def test_the_seed_alone_sets_the_trials():
    design = example_design("textbook-chebyshev", "circuit")
    first, again, other = (design.with_yield(60, seed).tolerance.spreads for seed in (1, 1, 2))
    assert first == again != other


def test_with_no_tolerances_every_board_is_the_nominal_one():
    study = trials.study(CircuitBatch(tuned("textbook-chebyshev")[0], ()), 5, 1)
    assert (study.passed, study.corners, study.sensitivities, study.remarks) == (5, (), (), ())


@pytest.mark.parametrize(
    "wrong", [{"trials": 0}, {"trials": 2.5}, {"seed": -1}, {"capacitor_tolerance": "80 %"}]
)
def test_wrong_arguments(wrong):
    with pytest.raises(InputError):
        example_design("edge-coupled").with_yield(**wrong)


def test_an_etch_that_can_close_a_gap_is_named():
    with pytest.raises(UnrealisableError, match="within the tolerances"):
        circuit_batch(tuned("edge-coupled")[0], Fab(etch_tolerance=0.3e-3), ChipTolerance())


def test_fr4_is_said_not_to_hold_a_narrow_filter():
    job = read_job(example_path("edge-coupled"), {"substrate": "fr4-1.6mm", "max_loss": "9 dB", "reject": []})
    narrow = Design.of(best_design(job, Method("circuit"))).with_yield(50).tolerance
    assert narrow.fraction < 0.3
    assert narrow.remarks[0].startswith("FR-4 (fr4-1.6mm) cannot hold this design")
    assert cannot_hold(CircuitBatch(*tuned("edge-coupled"))) is None
    assert cannot_hold(CircuitBatch(*tuned("stepped-impedance"))) is None


@pytest.mark.parametrize("name", ["edge-coupled", "comb", "open-stub-bandstop", "stepped-impedance"])
def test_on_a_far_laminate_the_band_is_where_a_long_sweep_finds_it(name):
    own = variant_of(example_design(name))
    other = own.on(replace(own.laminate, er=2.5 * own.laminate.er))
    f = np.linspace(0.02, 1.1, 400) * own.spec.centre
    power = abs(other.circuit(f)[:, 1, 0]) ** 2
    crossings = f[np.flatnonzero(np.diff(power > power.max() / 2))]
    assert other.edges[0] == pytest.approx(crossings[0], rel=0.01)


def test_a_calibrated_circuit_error_moves_the_trials_as_it_moves_the_design():
    design = example_design("edge-coupled")
    fitted = replace(design.board.substrate, circuit_error=0.02, circuit_error_for=design.topology)
    plain = variant_of(design)
    moved = variant_of(replace(design, layout=design.layout.on(fitted)))
    for variant in (moved, plain.on(fitted)):
        assert variant.edges == pytest.approx([edge / 1.02 for edge in plain.edges], rel=3e-4)
    for_another = plain.on(replace(fitted, circuit_error_for="comb"))
    assert for_another.edges == pytest.approx(plain.edges, rel=1e-4)
