"""The 1:1 prints and the drawing, as an XML parser and Poppler read them."""

import re
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
import shapely.affinity
from PIL import Image

from stripwright.layout.export.registry import export
from stripwright.layout.export.settings import ExportSettings
from support.exporting import AWKWARD_NAME, CASES, case, written
from support.programs import require
from support.reading import assert_same_holes, assert_same_shape, copper_of, filled

SVG = "{http://www.w3.org/2000/svg}"


def path_points(path):
    return np.array(re.findall(r"-?[\d.]+", path.get("d")), dtype=float).reshape(-1, 2) * (1, -1)


def at_origin(shape):
    return shapely.affinity.translate(shape, -shape.bounds[0], -shape.bounds[1])


@pytest.mark.parametrize("name", CASES)
def test_svg_is_true_size(tmp_path, name):
    board, fab = case(name)
    root = ElementTree.parse(written(tmp_path, board, fab, "svg", name=AWKWARD_NAME)[".svg"]).getroot()
    assert [root.get("width"), root.get("height")] == [
        f"{size}mm" for size in root.get("viewBox").split()[2:]
    ]
    copper, drills, scale, _ = root.findall(f"{SVG}g")
    assert all(path.get("stroke") == "none" for path in copper)
    drawn = shapely.union_all([filled(path_points(path), 1e-3) for path in copper])
    assert_same_shape(at_origin(drawn), at_origin(copper_of(board)), 1e-8)
    shift = np.subtract(copper_of(board).bounds[:2], drawn.bounds[:2])
    dots = [shapely.affinity.translate(filled(path_points(path), 1e-3), *shift) for path in drills]
    assert_same_holes(
        [(dot.centroid, 2 * (dot.bounds[2] - dot.bounds[0])) for dot in dots], board.artwork.vias
    )
    assert np.ptp(path_points(scale[0]), axis=0).tolist() == [50, 0]
    assert root.find(f"{SVG}title").text == AWKWARD_NAME.replace("\n", " ")


@pytest.mark.parametrize("mirror", [False, True])
def test_pdf_prints_true_size_on_a4(tmp_path, mirror):
    board, fab = case("corner")
    path = written(tmp_path, board, fab, "pdf", name=AWKWARD_NAME + " 滤波器", mirror=mirror)[".pdf"]
    subprocess.run(
        [require("pdftoppm"), "-r", "254", "-gray", "-singlefile", path, tmp_path / "page"], check=True
    )
    page = np.array(Image.open(tmp_path / "page.pgm"))[::-1] < 128  # ten dots a millimetre
    assert page.shape == pytest.approx((2100, 2970), abs=1)
    # The outline is 24 by 21 mm, centred 4 mm right of the middle of the page and 12 mm above it.
    window = page[1065:1275, 1405:1645][:, :: -1 if mirror else 1]
    rows, columns = np.indices(window.shape) + 0.5
    expected = shapely.contains_xy(copper_of(board), columns * 1e-4, rows * 1e-4 - 13e-3)
    assert (window != expected).sum() < 0.03 * expected.sum()
    words = subprocess.run(
        [require("pdftotext"), path, "-"], capture_output=True, text=True, check=True
    ).stdout
    assert '"Ω" [a]*(b) 50%%c ${x}' in words.replace("\u2126", "Ω") and ("mirrored" in words) == mirror


@pytest.mark.parametrize("name", CASES)
def test_drawing_measures_every_edge_on_the_page(name, monkeypatch):
    monkeypatch.setattr("stripwright.layout.export.pdf.pdf_bytes", lambda sheet: b"")
    board, fab = case(name)
    files = export(board, fab, "demo", ["drawing"], ExportSettings(), {"gap1": 0.2345e-3, "length1": 0.0181})
    root = ElementTree.fromstring(files["demo-drawing.svg"])
    width, height = map(float, root.get("viewBox").split()[2:])
    texts = list(root.iter(f"{SVG}text"))
    assert all(
        10 < float(text.get("x")) < width - 10 and 10 < float(text.get("y")) < height - 10 for text in texts
    )
    assert {"gap1", "length1", "18.1 mm"} <= {text.text for text in texts}
    corners = (shapely.get_coordinates(copper_of(board)) - board.artwork.outline.bounds[:2]) * 1e3
    for axis, upright in (("x", True), ("y", False)):
        ordinates = [
            text
            for text in root.find(f"{SVG}g").iter(f"{SVG}text")
            if upright == ("transform" in text.attrib)
        ]
        values = np.array([float(text.text) for text in ordinates])
        assert abs(values[:, None] - corners[:, "xy".index(axis)]).min(axis=0).max() < 0.00051
        assert abs(np.diff([float(text.get(axis)) for text in ordinates])).min() > 2.9
