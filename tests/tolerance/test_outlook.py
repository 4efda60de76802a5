"""The yield in every verdict, and the margin that raises it."""

import json
from functools import cache

import numpy as np
import pytest

import stripwright as library
from stripwright.engine.tolerance import variant_of
from stripwright.sim.tolerance.deviations import ChipTolerance, draw, variables_of
from support.building import designed, loss, spec_file, usual

NARROW = usual("hairpin", center="1.27 GHz", bandwidth="5 %", substrate="ro4003c-32mil")


@cache
def widened(rejection, order=3):
    return library.build(NARROW | {"reject": rejection, "order": order}, tune="circuit")


def by_the_circuit(design, count):
    """The share of boards with 10 dB of return loss and their rejection, with no reduced model."""
    variant, (rejection,) = variant_of(design), design.spec.reject
    variables = variables_of(variant.parts, variant.laminate, design.fab, ChipTolerance())
    f = np.linspace(*design.spec.passband, 25)
    boards = (variant.varied(variables, x) for x in draw(count, len(variables), 5))
    sweeps = np.array([each.circuit(np.append(f, rejection.start)) for each in boards])
    return np.mean(
        (loss(sweeps[:, :-1, 0, 0]).min(axis=1) >= 10) & (loss(sweeps[:, -1, 1, 0]) >= rejection.by)
    )


@pytest.mark.slow
def test_spare_rejection_buys_the_yield_that_the_verdict_states():
    plain, wide = designed(NARROW | {"reject": "1.1GHz:25dB"}, with_yield=True), widened("1.1GHz:25dB")
    assert plain.verdict.yield_fraction < 0.8 and wide.verdict.yield_fraction > 0.95
    for design in (plain, wide):
        assert by_the_circuit(design, 100) == pytest.approx(design.verdict.yield_fraction, abs=0.1)
    assert wide.met and wide.tolerance is None


def test_the_band_is_no_wider_than_the_yield_gains_by():
    """With 30 dB to spare it could be twice as wide. The tolerances shift it by under 1 %."""
    design = widened("0.9GHz:20dB")
    low, high = design.verdict.figures.ripple_edges
    assert design.verdict.yield_fraction > 0.95 and (high - low) / 1.27e9 < 0.05 + 0.025


def test_a_tight_rejection_is_kept_and_a_free_order_rises_for_yield_at_a_stated_cost():
    held, free = widened("1152MHz:24dB"), widened("1152MHz:24dB", None)
    assert held.met and held.verdict.yield_fraction < 0.9
    assert (free.met, free.order) == (True, 4) and free.verdict.yield_fraction >= 0.9
    extra = free.verdict.figures.insertion_loss - held.verdict.figures.insertion_loss
    assert any("raised to 4 for yield" in note and f"{extra:+.2f} dB" in note for note in free.notes)


def test_only_a_ripple_that_was_asked_for_fails_a_board(tmp_path):
    unasked, asked = (designed(NARROW | keys, with_yield=True) for keys in ({}, {"ripple": "0.1 dB"}))
    assert unasked.dimensions == asked.dimensions and unasked.met and asked.met
    assert unasked.verdict.yield_fraction > asked.verdict.yield_fraction + 0.2
    assert ["10 dB of return loss" in str(each) for each in (unasked, asked)] == [True, False]
    (path,) = unasked.write(tmp_path, "json")
    assert library.read_design(path).verdict.yield_fraction == unasked.verdict.yield_fraction
    content = json.loads(path.read_text())
    assert library.build(content, tune="none").spec.ripple_is_default
    content["spec"]["ripple"] = "0.2 dB"
    assert not library.build(content, tune="none").spec.ripple_is_default


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"topology": "comb", "center": "4 GHz"}, "capacitors"),
        ({"topology": "interdigital", "fab": {"via_tolerance": "0.2 mm"}, "center": "4 GHz"}, "vias"),
        ({"fab": {"etch_tolerance": "0.2 mm"}, "bandwidth": "12 %"}, "Etching"),
    ],
)
def test_the_main_cause_is_named(keys, cause):
    verdict = designed(NARROW | keys, with_yield=True).verdict
    assert verdict.yield_fraction < 0.9 and any(f"{cause} do" in each for each in verdict.yield_remarks)


@pytest.mark.slow
@pytest.mark.parametrize("flags", [(), ("--yield", "--trials", 40)])
def test_a_yield_of_nothing_stands_beside_met_and_changes_no_status(stripwright, tmp_path, flags):
    keys = usual("comb", center="5.8 GHz", bandwidth="3 %", ripple="0.05 dB", substrate="ro4003c-32mil")
    built = stripwright(
        "build", spec_file(tmp_path, keys), "-o", tmp_path, "--tune", "circuit", "--format", "json", *flags
    )
    checked = stripwright("check", tmp_path / "filter.json", *flags)
    assert (built.status, checked.status) == (0, 0)
    assert "MET, by the circuit model. Yield 0 %." in built.out and checked.out.endswith(
        "MET. Yield 0 %. Most boards will fail.\n"
    )
