"""Files of format 1 open, whole, in every later version. Those in format1/ are never to be written again."""

import json
import re
from dataclasses import astuple, replace
from pathlib import Path

import numpy as np
import pytest
import shapely

import stripwright
from stripwright.layout.board.model import AsSold, Chip
from stripwright.layout.topologies.registry import topology_for
from stripwright.sim.tolerance.deviations import widened
from stripwright.spec.reader import read_job
from stripwright.store import design_reader
from stripwright.store.parts import parts_from_json, parts_to_json
from support.designs import EXAMPLES, example_design
from support.reading import assert_same_shape, filled, klayout_polygons, klayout_read

pytestmark = pytest.mark.usefixtures("no_yield")

STORED = Path(__file__).parent / "format1"


@pytest.fixture(params=["as it is", "changed"])
def version(request, monkeypatch):
    """A later one might draw the same dimensions with other edges."""

    def changed(*arguments):
        own = topology_for(*arguments)
        return replace(own, place=lambda frame, sizes: widened(list(own.place(frame, sizes)), 10e-6))

    if request.param == "changed":
        monkeypatch.setattr(design_reader, "topology_for", changed)


@pytest.mark.parametrize("name", ["comb", "lowpass-em"])
def test_a_stored_design_keeps_its_copper(name, version, tmp_path):
    stored = json.loads((STORED / f"{name}.json").read_text())
    design = stripwright.read_design(STORED / f"{name}.json")
    assert (design.order, design.topology) == (stored["order"], stored["topology"])
    assert design.verdict.model == stored["verdict"]["model"]
    assert design.verdict.figures.half_power_edges == pytest.approx(
        stored["verdict"]["edges_3db_hz"], rel=0.05
    )

    gds, again, _ = design.write(tmp_path, "gds, json, html", etch=0)
    copper = shapely.union_all([filled(ring, 1e-3) for ring in stored["board"]["polygons"]])
    assert_same_shape(shapely.union_all(klayout_polygons(klayout_read(gds), 1, 0)), copper)
    assert read_job(STORED / f"{name}.json") == design.job
    assert stripwright.read_design(again).dimensions == design.dimensions
    assert json.loads(again.read_text())["dimensions"] == stored["dimensions"]


def test_a_stored_full_wave_response_is_kept(version):
    rows = json.loads((STORED / "lowpass-em.json").read_text())["full_wave"]["rows"]
    stored = np.array([row.split() for row in rows], float)
    network = stripwright.read_design(STORED / "lowpass-em.json").network
    assert network.s[:, 1, 0] == pytest.approx(stored[:, 5] + 1j * stored[:, 6])


def test_another_program_may_lay_the_json_out_afresh_but_not_edit_it(version, tmp_path):
    content = json.loads((STORED / "comb.json").read_text())
    path = tmp_path / "comb.json"
    path.write_text(re.sub(r": (\d+)\.0\b", r": \1", json.dumps(content, sort_keys=True)), "utf-16")
    assert stripwright.read_design(path).order == 3
    content["dimensions"]["gap1_mm"] += 0.05
    path.write_text(json.dumps(content))
    with pytest.raises(stripwright.InputError, match="was edited"):
        stripwright.read_design(path)


def test_a_miss_that_only_tuning_finds_is_kept(tmp_path):
    design = example_design("edge-coupled", "circuit")
    missed = replace(design, verdict=replace(design.verdict, misses=("the passband is far too wide",)))
    assert design.met and not stripwright.read_design(missed.write(tmp_path, "json")[0]).met


def to_nine_digits(value):
    """As the model of a part that is sold is kept."""
    if isinstance(value, tuple):
        return [*map(to_nine_digits, value)]
    return f"{value:.8e}" if isinstance(value, int | float) else value


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_kind_of_part_is_stored_whole(name):
    design = example_design(name)
    parts = design.layout.parts(design.dimensions)
    for stored, part in zip(parts_from_json(parts_to_json(parts)), parts, strict=True):
        if isinstance(part, Chip) and part.sold != AsSold():
            stored, part = (to_nine_digits(astuple(own)) for own in (stored, part))
        assert stored == part


def test_a_stored_specification_and_substrate_keep_their_meaning():
    job, designed = read_job(STORED / "comb.yaml"), read_job(STORED / "comb.json")
    assert job.specification == designed.specification and job.options == designed.options
    assert job.specification.passband == pytest.approx((1.236624e9, 1.366624e9))
    thermal = dict.fromkeys(("er_drift", "expansion", "height_expansion", "thermal_conductivity"))
    # The library's sheet has gained those. The design was for bare copper, and stays so.
    assert replace(job.substrate, **thermal, finish="bare") == designed.substrate
    assert job.substrate.finish == "enig"
    assert (job.substrate.er, job.substrate.etch, job.substrate.circuit_error) == (3.71, 15e-6, 0.003)
    assert (job.fab.min_gap, job.fab.via_drill) == (0.12e-3, 0.4e-3)


def test_a_stored_design_of_bars_builds_again():
    assert stripwright.build_bars(STORED / "bars.json", tune="none").order == 3


def test_a_stored_design_has_a_yield(version):
    assert stripwright.read_design(STORED / "lowpass-em.json").with_yield(20).tolerance.trials == 20
