"""`max_size`, `ports` and `avoid`."""

import re

import numpy as np
import pytest
import shapely

from stripwright import InputError, UnrealisableError, read_design
from stripwright.layout.board.squaring import squared
from stripwright.sim.fullwave.solve import solve
from stripwright.spec.reader import job_from_mapping
from support.building import designed, half_power, said, usual

pytestmark = pytest.mark.usefixtures("no_yield")

HIGH_PASS = {"response": "highpass", "passband": "2 GHz", "reject": "1GHz:40dB", "substrate": "ro4003c-32mil"}


def copper_size(design):
    low, high = np.reshape(shapely.total_bounds(design.board.artwork.copper), (2, 2))
    return sorted(1e3 * (high - low))


@pytest.mark.parametrize(
    "text", ["45x25mm", "45 mm × 25 mm", ["45 mm", "25 mm"], "45mm,25mm", "4.5 by 2.5 cm"]
)
def test_a_size_is_read_as_people_write_it(text):
    assert job_from_mapping(HIGH_PASS | {"max_size": text}).form.max_size == pytest.approx((0.045, 0.025))


@pytest.mark.parametrize("text", ["45 mm", [45, 25], ["1 mm", "2 mm", "3 mm"], {"length": "4 mm"}])
def test_an_unclear_size_is_refused(text):
    with pytest.raises(InputError, match="max_size"):
        job_from_mapping(HIGH_PASS | {"max_size": text})


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keys", "most"),
    [
        (HIGH_PASS, (30, 50)),
        (usual("open-stub", "bandstop", passband=["0.7 GHz", "1.75 GHz"]), (45, 60)),
        (usual("stepped-impedance", passband="433 MHz", order=5), (25, 75)),
    ],
)
def test_lines_are_folded_until_the_copper_fits(keys, most):
    straight, small = designed(keys), designed(keys | {"max_size": [f"{side} mm" for side in most]})
    assert not np.less_equal(copper_size(straight), most).all()
    assert small.met, said(small)
    assert np.less_equal(copper_size(small), most).all()
    judged = [each.predicted for each in small.verdict.requirements if each.kind == "size"]
    assert sorted(judged) == pytest.approx(copper_size(small), abs=1e-3)


@pytest.mark.slow
def test_what_cannot_fit_names_a_size_that_does():
    printed = HIGH_PASS | {"avoid": "parts"}
    missed = designed(printed | {"max_size": "20x15mm"})
    assert not missed.met
    assert designed(printed | {"max_size": re.search(r"max_size: \[(.*?)\]", said(missed))[1]}).met


@pytest.mark.parametrize(
    "keys",
    [
        usual("hairpin", order=4),
        usual("interdigital", order=2),
        usual("coupled-line", options={"feed": "coupled"}, fab="fine-pcb"),
        usual("coupled-line", options={"feed": "tapped"}),
        usual("coupled-line", pour={"gap": "3 mm"}),
        usual(
            "coupled-line",
            center="5 GHz",
            enclosure={"lid": "4 mm", "length": "50 mm", "width": "14 mm"},
            options={"feed": "coupled"},
            fab="fine-pcb",
        ),
    ],
)
def test_ports_in_line_lie_on_one_axis_at_the_boards_edges(tmp_path, keys):
    design = designed(keys | {"ports": "in-line"})
    first, second = design.board.ports
    assert all(each.met for each in design.verdict.requirements), said(design)
    assert design.met != ("enclosure" in keys)  # the circuit model does not vouch for walls
    assert all("--tune em" in miss for miss in design.verdict.misses)
    assert first.facing == -second.facing and abs(((second.at - first.at) / second.facing).imag) < 1e-8
    for port in design.board.ports:
        assert (
            design.board.artwork.outline.exterior.distance(shapely.Point(port.at.real, port.at.imag)) < 1e-8
        )
    assert read_design(design.write(tmp_path, ["json"])[0]).board.ports == design.board.ports


def test_a_slanted_filter_has_the_straight_ones_response_and_no_longer_feeds():
    keys = usual("coupled-line", center="8 GHz", order=2, options={"feed": "coupled"}, fab="fine-pcb")
    straight, slanted = designed(keys), designed(keys | {"ports": "in-line"})
    f = np.linspace(6e9, 10e9, 201)
    before, after = (half_power(f, solve(each.board, f, 0.8).s, 8e9) for each in (straight, slanted))
    assert squared(slanted.board)[1] != 1 == squared(straight.board)[1]
    assert after == pytest.approx(before, rel=1e-3)
    assert slanted.board.artwork.copper[0].area < 1.2 * straight.board.artwork.copper[0].area


def test_what_is_to_be_avoided_is_refused_by_name():
    with pytest.raises(UnrealisableError, match="needs vias, which `avoid`"):
        designed(usual("interdigital", avoid="vias"))
    with pytest.raises(UnrealisableError, match="needs parts"):
        designed(usual("comb", avoid=["parts"]))
