"""What holds for each response of each topology that is tuned to an ideal response."""

import math
from collections import Counter

import numpy as np
import pytest
import shapely
import skrf
from skrf.media import MLine

from stripwright.base.errors import UnrealisableError
from stripwright.engine.frames import frame_of
from stripwright.layout.board.rules import violations
from stripwright.layout.topologies.registry import all_topologies, candidates, names
from stripwright.sim.circuit.layout import Layout
from stripwright.sim.tuning.first_cuts import first_cuts
from stripwright.sim.tuning.variables import rounded
from stripwright.spec.reader import job_from_mapping
from stripwright.synth.component import COMPONENTS
from stripwright.synth.specification import Specification
from support.building import designed, said, usual
from support.filters import RESPONSES

KINDS = {
    (topology.name, response): topology
    for response in RESPONSES
    for topology in candidates(Specification(response, "chebyshev", (1e9, 2e9)[: 1 + ("band" in response)]))
    if not topology.shaping and not topology.is_lumped
}
FED = [(*kind, feed) for kind, topology in KINDS.items() for feed in topology.feeds or [None]]
every_kind = pytest.mark.parametrize(("name", "response"), KINDS)
every_feed = pytest.mark.parametrize(("name", "response", "feed"), FED)


def keys_for(name, response, feed, **keys):
    return usual(name, response, fab="fine-pcb", options={"feed": feed} if feed else {}) | keys


def point(at):
    return shapely.Point(at.real, at.imag)


def test_no_topology_escapes_these_tests():
    of_components = {name for name, own in all_topologies().items() if own.realises.keys() & {*COMPONENTS}}
    assert {name for name, _ in KINDS} == set(names()) - of_components - {
        "radial-stub",
        "coupled-notch",
        "open-loop",
        "cascade",
        "capacitor-stub",
        "multiplexer",
        "lumped",
        "coupled-lc",
    }


@pytest.mark.slow
@every_feed
def test_every_order_gives_valid_copper_with_an_island_a_resonator(name, response, feed):
    for order in range(2, 16):
        job = job_from_mapping(keys_for(name, response, feed, order=order))
        cut = next(first_cuts(Layout(KINDS[name, response], frame_of(job)), job.specification))
        board = cut.layout.board(rounded(cut.dimensions))
        copper, outline = board.artwork.copper, board.artwork.outline
        expected = order + 2 * (feed != "tapped") + len(board.chips) if feed else 1
        assert len(copper) == expected, order
        assert shapely.MultiPolygon(copper).is_valid
        assert not any(island.interiors for island in copper)
        assert all(outline.covers(island) for island in copper)
        assert len(board.ports) == 2
        for port in board.ports:
            assert outline.exterior.distance(point(port.at)) < 1e-8
            assert shapely.MultiPolygon(copper).distance(point(port.at)) < 1e-8
        for via in board.artwork.vias:
            ringed = point(via.at).buffer(via.drill / 2 + job.fab.annular_ring - 1e-7)
            assert via.drill == pytest.approx(job.fab.via_drill)
            assert any(island.covers(ringed) for island in copper), order


@every_kind
def test_order_one_is_met_or_refused_with_a_way_out(name, response):
    try:
        assert designed(usual(name, response, order=1)).met
    except UnrealisableError as refusal:
        assert "opolog" in str(refusal)
        assert name not in ("coupled-line", "comb", "interdigital", "stepped-impedance")


@every_kind
@pytest.mark.parametrize("impedance", [50, 75])
def test_the_feeds_have_the_system_impedance(name, response, impedance):
    design = designed(usual(name, response, impedance=impedance))
    centre = design.job.specification.centre
    laminate, copper = design.board.substrate.at(centre), shapely.MultiPolygon(design.board.artwork.copper)
    assert design.met, said(design)
    assert design.board.impedance == impedance
    for port in design.board.ports:
        inside = port.at - 1e-4 * port.facing
        across = [point(inside + side * 1j * port.facing * port.width) for side in (-1, 1)]
        width = copper.intersection(shapely.LineString(across)).length
        line = MLine(
            skrf.Frequency.from_f([centre], unit="Hz"),
            w=width,
            h=laminate.height,
            t=laminate.copper,
            ep_r=laminate.er,
            tand=0,
            rough=0,
            diel="frequencyinvariant",
        )
        assert width == pytest.approx(port.width, abs=1e-8)
        assert line.z0_characteristic[0].real == pytest.approx(impedance, rel=0.005)


@every_feed
def test_an_odd_order_looks_the_same_from_both_ports(name, response, feed):
    s = designed(keys_for(name, response, feed), "none").sweep.s
    np.testing.assert_allclose(s[:, 0, 0], s[:, 1, 1], atol=1e-4)


@pytest.mark.slow
@every_kind
@pytest.mark.parametrize("fab", ["cheap-pcb", "milled"])
def test_a_fabrication_limit_is_held_or_named(name, response, fab):
    try:
        design = designed(usual(name, response, fab=fab))
    except UnrealisableError as refusal:
        assert "limit" in str(refusal)
        return
    limits, copper = design.job.fab, design.board.artwork.copper
    gap = min((a.distance(b) for k, a in enumerate(copper) for b in copper[:k]), default=math.inf)
    thinned = [island.buffer(-0.499 * limits.min_width, join_style="mitre") for island in copper]
    whole = all(isinstance(each, shapely.Polygon) and not each.is_empty for each in thinned)
    if gap < 0.999 * limits.min_gap or not whole or violations(design.board.artwork, limits):
        assert not design.met
        assert "limit" in said(design)


@pytest.mark.slow
@pytest.mark.parametrize("package", ["0402", "0805"])
@pytest.mark.parametrize("centre", ["433 MHz", "2.45 GHz"])
def test_comb_capacitors_can_be_bought_and_lie_on_pads_between_two_vias(centre, package):
    keys = usual("comb", center=centre, substrate="ro4003c-60mil", options={"capacitor_package": package})
    design = designed(keys)
    artwork, e24 = (
        design.board.artwork,
        "10 11 12 13 15 16 18 20 22 24 27 30 33 36 39 43 47 51 56 62 68 75 82 91",
    )
    assert design.met, said(design)
    assert len(design.board.chips) == 3
    islands = Counter()
    for chip in design.board.chips:
        picofarads = chip.farad * 1e12
        assert picofarads == pytest.approx(float(f"{picofarads:.2g}"))
        assert picofarads < 2 or f"{picofarads:.1e}"[:3].replace(".", "") in e24.split()
        assert chip.package == package
        along = 1 if chip.axis == "x" else 1j
        for side in (-1, 1):
            ends = [chip.at + side * along * (chip.length / 2 + x) for x in (1e-8, chip.pad_length)]
            land = shapely.LineString(map(point, ends)).buffer(chip.width / 2, cap_style="flat")
            (island,) = [each for each in artwork.copper if each.covers(land)]
            (via,) = [each for each in artwork.vias if island.contains(point(each.at))]
            assert land.distance(point(via.at)) > via.drill / 2  # or the solder runs down the hole
            islands[island] += 1
    assert set(islands.values()) == {1}


def test_interdigital_vias_alternate():
    vias = sorted(designed(usual("interdigital", order=5)).board.artwork.vias, key=lambda via: via.at.real)
    steps = np.diff([via.at.imag for via in vias])
    assert (steps[1:] * steps[:-1] < 0).all()
    assert np.abs(steps).min() > 10e-3


@pytest.mark.parametrize(("first", "is_narrow"), [("series", True), ("shunt", False)])
def test_a_stepped_low_pass_starts_with_the_element_asked_for(first, is_narrow):
    design = designed(usual("stepped-impedance", options={"first": first, "z_high": 100, "z_low": 25}))
    x, port = design.dimensions["feed_length"] + design.dimensions["length1"] / 2, design.board.ports[0]
    width = design.board.artwork.copper[0].intersection(shapely.LineString([(x, 0), (x, 1)])).length
    assert design.met
    assert (width < port.width) == is_narrow
    assert design.layout.frame.impedance(width) == pytest.approx(100 if is_narrow else 25, rel=1e-3)
