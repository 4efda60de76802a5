"""KiCad boards and their Gerbers as we read them, against what the real KiCad plots."""

import numpy as np
import pytest
import shapely

from stripwright.layout.board.ground import circuit_of
from stripwright.layout.board.polygons import moved
from stripwright.layout.readers.pcb.files import read_pcb
from stripwright.layout.readers.pcb.finder import find_filter
from stripwright.layout.readers.pcb.model import Choice
from stripwright.sim.fullwave.solve import solve
from support.designs import example_design
from support.exporting import written
from support.kicad import check_board, check_footprint
from support.reading import assert_same_shape, copper_of

TOPOLOGIES = (
    "coupled-line",
    "hairpin",
    "interdigital",
    "comb",
    "end-coupled",
    "shorted-stub-bandpass",
    "open-stub-lowpass",
    "stepped-impedance",
)
PADS = """
(pad 1 smd rect (at 0 0 20) (size 2 1) (layers F.Cu F.Mask))
(pad 2 smd roundrect (at 3 0 65) (size 2 1) (layers F.Cu) (roundrect_rratio 0.25))
(pad 3 smd oval (at 6 1 20) (size 1 2.2) (layers F.Cu))
(pad 4 smd trapezoid (at 9 0 20) (size 2 1.2) (rect_delta 0.5 0) (layers F.Cu))
(pad 5 smd trapezoid (at 12 0 50) (size 2 1.2) (rect_delta 0 0.6) (layers F.Cu))
(pad 6 smd roundrect (at 0 4 20) (size 2 1.5) (layers F.Cu)
  (roundrect_rratio 0.2) (chamfer_ratio 0.3) (chamfer top_left))
(pad 7 thru_hole circle (at 3 4) (size 1.6 1.6) (drill 0.8) (layers *.Cu *.Mask))
(pad 8 thru_hole oval (at 6 4 20) (size 3 1.4) (drill oval 2 0.6 (offset 0.2 0.1)) (layers *.Cu))
(pad 9 smd custom (at 10 4 35) (size 0.6 0.6) (layers F.Cu) (options (anchor circle))
  (primitives (gr_poly (pts (xy 0 0) (xy 2 -0.5) (xy 1.5 1)) (width 0.1) (fill yes))
    (gr_line (start 0 0) (end -1 1) (width 0.3))))
(fp_arc (start 0 7) (mid 2 8) (end 4 7) (layer F.Cu) (width 0.4))
(fp_circle (center 7 8) (end 8 8) (layer F.Cu) (width 0.3) (fill none))
(fp_rect (start 10 7) (end 12 9) (layer F.Cu) (width 0.2) (fill solid))
"""
ON_THE_BACK = (
    PADS.replace("F.", "B.").replace("thru_hole", "smd").replace("*.Cu", "B.Cu").replace("(drill 0.8)", "")
)
EVERY_SHAPE = f"""(kicad_pcb (version 20211014) (generator test)
(layers (0 F.Cu signal) (31 B.Cu signal) (38 B.Mask user) (39 F.Mask user) (44 Edge.Cuts user))
(net 0 "") (gr_rect (start 0 0) (end 40 30) (layer Edge.Cuts) (width 0.1) (fill none))
(footprint all (layer F.Cu) (at 8 12 20) (fp_text reference FL1 (at 0 0) (layer F.Fab)) {PADS})
(footprint all (layer B.Cu) (at 22 18 -110) {ON_THE_BACK})
(segment (start 2 25) (end 9 28) (width 0.5) (layer F.Cu) (net 0))
(arc (start 12 27) (mid 14 25) (end 14.5 22) (width 0.35) (layer F.Cu) (net 0))
(via (at 35 5) (size 0.8) (drill 0.4) (layers F.Cu B.Cu) (net 0))
(zone (net 0) (net_name "") (layer F.Cu) (connect_pads (clearance 0.3)) (min_thickness 0.25)
  (filled_areas_thickness no) (fill yes) (polygon (pts (xy 26 2) (xy 38 2) (xy 38 12) (xy 28 14)))))
"""


@pytest.mark.parametrize("version", [6, 9])
def test_every_shape_is_read_as_kicad_plots_it(tmp_path, version):
    path = tmp_path / "shapes.kicad_pcb"
    path.write_text(EVERY_SHAPE)
    plots = check_board(version, path, refill=True, save=True).folder
    ours, theirs = read_pcb(path), read_pcb(plots)
    for layer in range(2):
        assert_same_shape(ours.copper[layer], theirs.copper[layer], 6e-6)  # KiCad draws curves to 5 µm
    assert_same_shape(ours.openings[0], theirs.openings[0], 6e-6)
    assert_same_shape(ours.outline, theirs.outline)
    places = [sorted((hole.at for hole in each.holes), key=lambda at: at.real) for each in (ours, theirs)]
    assert len(places[0]) == 5 and places[0] == pytest.approx(places[1], abs=1e-6)


def from_port(board):
    """The copper, with its first port at the origin."""
    return moved(copper_of(board), 1, -board.ports[0].at)


@pytest.mark.parametrize("name", TOPOLOGIES)
def test_a_coupon_reads_the_same_from_every_file(tmp_path, name):
    design = example_design(name)
    files = written(
        tmp_path, design.board, design.fab, "coupon", "gerber", through_line=TOPOLOGIES.index(name) % 2
    )
    plotted = check_board(9, files[".kicad_pcb"]).folder
    kicad, zipped, theirs = (
        find_filter(read_pcb(path), Choice(), substrate)
        for path, substrate in (
            (files[".kicad_pcb"], None),
            (files["-gerbers.zip"], None),
            (plotted, design.board.substrate),
        )
    )
    for other in (zipped, theirs):
        assert_same_shape(from_port(kicad.board), from_port(other.board), 2e-6)
        assert len(other.board.artwork.vias) == len(kicad.board.artwork.vias)
    assert kicad.board.substrate == zipped.board.substrate
    assert (
        kicad.board.substrate.at(design.spec.centre).stack.below
        == design.board.substrate.at(design.spec.centre).stack.below
    )
    assert not kicad.warnings and not zipped.warnings
    unknown = [each.what for each in theirs.omitted if each.matters]  # their plots name parts, but no values
    assert {f"{name}, which has no value" for name in design.board.references} <= set(unknown)
    assert bool(unknown) == bool(design.board.chips)
    assert not any(each.matters for each in (*kicad.omitted, *zipped.omitted))
    for chips in (kicad.board.chips, zipped.board.chips):
        assert np.ravel([(c.farad, c.length, c.henry) for c in chips]) == pytest.approx(
            np.ravel([(c.farad, c.length, c.henry) for c in design.board.chips]), abs=0, rel=1e-6
        )
    assert shapely.MultiPolygon(circuit_of(zipped.board).copper).buffer(2e-6).covers(copper_of(design.board))


def test_those_files_give_one_response(tmp_path):
    design, f = example_design("interdigital"), np.linspace(3e9, 4.2e9, 25)
    files = written(tmp_path, design.board, design.fab, "coupon", "gerber")
    paths = files[".kicad_pcb"], files["-gerbers.zip"], check_board(9, files[".kicad_pcb"]).folder
    first, *others = (
        solve(find_filter(read_pcb(path), Choice(), design.board.substrate).board, f, 0.6).s for path in paths
    )
    assert np.abs(others - first).max() < 0.01
    assert np.abs(np.abs(first) - np.abs(solve(design.board, f, 0.6).s)).max() < 0.08


@pytest.mark.parametrize(
    ("name", "degrees", "flip"), [("comb", 30, False), ("hairpin", 0, True), ("interdigital", 115, True)]
)
def test_a_footprint_turned_or_on_the_back_is_the_same_filter(tmp_path, name, degrees, flip):
    design = example_design(name)
    path = written(tmp_path, design.board, design.fab, "footprint")[".kicad_mod"]
    check_footprint(9, path, design.board, design.fab, degrees, flip)
    alone = find_filter(read_pcb(path), Choice(), design.board.substrate).board
    placed = find_filter(read_pcb(tmp_path / "host.kicad_pcb"), Choice("fl1"), design.board.substrate).board
    assert len(placed.artwork.copper) > len(alone.artwork.copper)  # the host's pour
    for board in (alone, placed):
        assert_same_shape(shapely.MultiPolygon(circuit_of(board).copper), copper_of(design.board), 2e-6)
        assert [port.at for port in board.ports] == pytest.approx(
            [port.at for port in design.board.ports], abs=2e-6
        )
        assert len(board.chips) == len(design.board.chips) and not board.substrate.mask


def test_resonators_that_grow_out_of_a_pour_are_found(tmp_path):
    boxes = [
        (0, 0, 60, 15),
        (0, 45, 60, 60),
        (0, 0, 22, 17),
        (38, 0, 60, 17),
        (0, 24, 22, 60),
        (38, 24, 60, 60),
    ]
    boxes += [(0, 19.7, 26, 21.3), (34, 19.7, 60, 21.3), (25, 14, 27, 42), (29, 18, 31, 46), (33, 14, 35, 42)]
    copper = [
        f"(gr_rect (start {a} {b}) (end {c} {d}) (layer F.Cu) (width 0) (fill solid))" for a, b, c, d in boxes
    ]
    vias = [
        f"(via (at {x} {y}) (size 0.8) (drill 0.4) (layers F.Cu B.Cu))"
        for x in range(2, 60, 4)
        for y in (14, 46)
    ]
    path = tmp_path / "grown.kicad_pcb"
    path.write_text(f"""(kicad_pcb (version 20211014) (layers (0 F.Cu signal) (31 B.Cu signal))
        (gr_rect (start 0 0) (end 60 60) (layer Edge.Cuts) (width 0.1) (fill none))
        (gr_rect (start 0 0) (end 60 60) (layer B.Cu) (width 0) (fill solid)) {" ".join(copper + vias)})""")
    board = find_filter(read_pcb(path), Choice(), example_design("hairpin").board.substrate).board
    assert [port.width for port in board.ports] == pytest.approx([1.6e-3] * 2)
    circuit = shapely.MultiPolygon(circuit_of(board).copper)
    assert all(shapely.intersects_xy(circuit, x * 1e-3, -30e-3) for x in (26, 30, 34))
    assert circuit.area < 300e-6
