"""The zip for the board house, as gerbonara and gerbv read it."""

import csv
import io
import subprocess
import zipfile
from dataclasses import replace

import gerbonara
import numpy as np
import pytest
import shapely
from PIL import Image

from stripwright.layout.board.ground import circuit_of
from stripwright.substrates.library import load_substrate
from support.exporting import AWKWARD_NAME, CASES, case, flares, written
from support.programs import require
from support.reading import (
    assert_same_holes,
    assert_same_shape,
    copper_of,
    drill_holes,
    gerber_shape,
    unzipped,
)


def members(folder, board, fab, **settings):
    return unzipped(written(folder, board, fab, "gerber", **settings)["-gerbers.zip"].read_bytes())


@pytest.mark.parametrize("name", CASES)
def test_copper_holes_and_ground(tmp_path, name):
    board, fab = case(name)
    files = members(tmp_path, board, fab, name=AWKWARD_NAME, through_line=True)
    top, bottom, holes = (
        gerber_shape(files["F_Cu.gtl"]),
        gerber_shape(files["B_Cu.gbl"]),
        drill_holes(files["PTH.drl"]),
    )
    copper, outline = copper_of(board), board.artwork.outline
    assert_same_shape((top & copper.envelope) - flares(board), copper - flares(board))
    assert_same_holes([hole for hole in holes if outline.contains(hole[0])], board.artwork.vias)
    assert isinstance(bottom, shapely.Polygon) and not bottom.interiors
    for point, drill in holes:
        assert (top & bottom).contains(point.buffer(drill / 2 + 0.99 * fab.annular_ring))
    # Every other island is the through line or is stitched ground, and keeps its distance from the filter.
    others = [island for island in shapely.get_parts(top) if not island.intersects(copper)]
    assert sum(not any(island.contains(point) for point, _ in holes) for island in others) == 1
    feeds = shapely.union_all([shapely.Point(p.at.real, p.at.imag).buffer(3e-3) for p in board.ports])
    copper = shapely.MultiPolygon(circuit_of(board).copper)
    assert shapely.union_all(others).distance((copper - feeds) or copper) >= 3 * board.substrate.height
    assert not gerber_shape(files["F_Silkscreen.gto"]).intersects(gerber_shape(files["F_Mask.gts"]))


def test_gerbonara_sorts_the_layers(tmp_path):
    path = written(tmp_path, *case("capacitors"), "gerber", name=AWKWARD_NAME)["-gerbers.zip"]
    with zipfile.ZipFile(path) as archive:
        assert all(name.isascii() and "/" not in name for name in archive.namelist())
    with pytest.warns(SyntaxWarning, match="G90"):
        stack = gerbonara.LayerStack.open(path)
    assert stack["top copper"].file_attrs[".FileFunction"] == ("Copper", "L1", "Top")
    assert stack["bottom copper"].file_attrs[".FileFunction"] == ("Copper", "L2", "Bot")
    assert all(stack[layer].objects for layer in ("top mask", "bottom mask", "top paste", "top silk"))
    assert stack.outline.objects and stack.drill_pth.objects


@pytest.mark.parametrize("name", ["capacitors", "same-side"])
def test_gerbv_draws_the_same_copper_and_holes(tmp_path, name):
    board, fab = case(name)
    files = members(tmp_path, board, fab)
    left, bottom, right, top = (value / 0.0254 for value in board.artwork.outline.bounds)
    window = [f"--origin={left:.6f}x{bottom:.6f}", f"--window_inch={right - left:.6f}x{top - bottom:.6f}"]
    for member in ("F_Cu.gtl", "PTH.drl"):
        (tmp_path / member).write_text(files[member])
    colours = ["-b#000000", "-f#000000ff", "-f#ffffffff"]
    command = [
        require("gerbv"),
        "-xpng",
        "-D1016",
        "-B0",
        *window,
        *colours,
        "-oplot.png",
        "PTH.drl",
        "F_Cu.gtl",
    ]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    drawn = np.array(Image.open(tmp_path / "plot.png").convert("L"))[::-1] > 127
    rows, columns = np.indices(drawn.shape) + 0.5
    x, y = left * 0.0254 + columns * 25e-6, bottom * 0.0254 + rows * 25e-6
    holes = [shapely.Point(via.at.real, via.at.imag).buffer(via.drill / 2) for via in board.artwork.vias]
    expected = copper_of(board).difference(shapely.union_all(holes)) if holes else copper_of(board)
    assert drawn[shapely.contains_xy(expected.buffer(-40e-6), x, y)].all()
    assert not drawn[~shapely.contains_xy(expected.buffer(40e-6), x, y)].any()


def test_note_names_the_laminate_and_the_finish(tmp_path):
    files = members(tmp_path, *case("stepped"), through_line=True)
    note = " ".join(files["fabrication.txt"].split())
    for words in (
        "FR-4: er 4.5",
        "1.6 mm of dielectric",
        "35 um",
        "designed for bare copper",
        "Do not substitute",
        "Solder mask",
    ):
        assert words in note
    assert "9.1 mm at J1, 9.1 mm at J2" in note and "50.2 mm edge to edge" in note
    assert "parts.csv" not in files


def test_parts_list_has_each_capacitor(tmp_path):
    rows = csv.DictReader(io.StringIO(members(tmp_path, *case("capacitors"))["parts.csv"]))
    parts = [(row["Designator"], row["Value"], row["Package"], row["X (mm)"]) for row in rows]
    assert parts[:2] == [("C1", "1.2 pF", "0402", "3.5500"), ("C2", "1.2 pF", "0402", "5.4500")]


@pytest.mark.parametrize(
    ("substrate", "layers"), [("jlc7628", 4), ("oshpark-4layer", 4), ("ro4350b-20mil", 2)]
)
def test_top_layer_of_a_stack_gets_inner_planes(tmp_path, substrate, layers):
    board, fab = case("floating")
    files = members(tmp_path, replace(board, substrate=load_substrate(substrate)), fab)
    assert sum("FileFunction,Copper" in text for text in files.values()) == layers
    assert f"{layers} copper layers" in files["fabrication.txt"]


def test_mask_settings_leave_the_gerbers_alone(tmp_path):
    plain = members(tmp_path, *case("floating"))
    assert members(tmp_path, *case("floating"), etch=20e-6, mirror=True, negative=True) == plain
