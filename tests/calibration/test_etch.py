"""A substrate's `etch` reaches every file that goes to fabrication, and never the design's own copper."""

import json
import re
import zipfile
from dataclasses import replace

import gerbonara
import pytest
import shapely

from stripwright.base.errors import InputError, UnrealisableError
from stripwright.layout.board.etching import etched
from stripwright.layout.board.file import read_board
from stripwright.layout.board.rules import measure
from stripwright.layout.readers.artwork import read_artwork
from stripwright.store.boards import board_from
from stripwright.substrates.keys import substrate_yaml
from stripwright.substrates.library import load_substrate
from stripwright.substrates.model import Fab
from support.building import BY_CIRCUIT
from support.designs import example_design, example_path


def build(stripwright, folder, etch, *flags):
    substrate = f"{{base: ro4350b-20mil, etch: {etch} um}}"
    flags = ("--tune", "none", "--format", "json,gds,footprint,gerber", "--substrate", substrate, *flags)
    assert stripwright("build", example_path("edge-coupled"), "-o", folder, *BY_CIRCUIT, *flags).status < 2
    return read_board(folder / "wifi.json")


def least_gap(rings):
    shapes = shapely.get_parts(shapely.union_all([shapely.Polygon(ring) for ring in rings]))
    return min(a.distance(b) for k, a in enumerate(shapes) for b in shapes[:k]) * 1e-3


def drawn_gaps(folder):
    footprint = [
        [(float(x), float(y)) for x, y in re.findall(r"\(xy (\S+) ([^)]+)\)", text.partition("(layer")[0])]
        for text in (folder / "wifi.kicad_mod").read_text().split("(fp_poly")[1:]
        if re.search(r"\(layer (\S+?)\)", text)[1] == '"F.Cu"'
    ]
    top = zipfile.ZipFile(folder / "wifi-gerbers.zip").read("wifi-F_Cu.gtl").decode()
    regions = [
        each.outline for each in gerbonara.GerberFile.from_string(top).objects if hasattr(each, "outline")
    ]
    return measure(read_artwork(folder / "wifi.gds")).gap.size, least_gap(footprint), least_gap(regions)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("etch", "flags", "on_masks"),
    [(20, (), 20), (-15, (), -15), (20, ("--etch", "5um"), 5), (20, ("--etch", "0"), 0)],
)
def test_artwork_is_grown_and_the_board_is_not(stripwright, tmp_path, etch, flags, on_masks):
    gap = measure(build(stripwright, tmp_path, etch, *flags).artwork).gap.size
    expected = [gap - 2e-6 * grown for grown in (on_masks, etch, etch)]
    assert drawn_gaps(tmp_path) == pytest.approx(expected, abs=1e-8)
    assert json.loads((tmp_path / "wifi.json").read_text())["export"]["etch_mm"] == on_masks / 1000


@pytest.mark.parametrize("name", ["comb", "hairpin"])
def test_etching_undoes_growth_and_keeps_ports_and_parts_joined(name):
    board = example_design(name).board
    thin = etched(board, 20e-6)
    copper = shapely.MultiPolygon(thin.artwork.copper)
    assert all(shapely.dwithin(copper, shapely.Point(p.at.real, p.at.imag), 2e-9) for p in thin.ports)
    assert all(shapely.dwithin(chip.body(), thin.artwork.copper, 2e-9).sum() == 2 for chip in thin.chips)
    back, drawn = (shapely.MultiPolygon(each.artwork.copper) for each in (etched(thin, -20e-6), board))
    assert back.symmetric_difference(drawn).area < 1e-4 * drawn.area


def test_growth_that_closes_a_gap_is_refused():
    with pytest.raises(UnrealisableError, match="closes a gap"):
        etched(example_design("edge-coupled").board, -0.3e-3)


def test_the_key_reads_back_and_needs_its_unit(tmp_path):
    substrate = replace(load_substrate("fr4-1.6mm"), etch=-12.5e-6)
    (tmp_path / "mine.yaml").write_bytes(substrate_yaml(substrate))
    assert load_substrate("mine.yaml", tmp_path) == substrate
    for wrong in ("15", "15 mm"):
        with pytest.raises(InputError, match="etch"):
            load_substrate(f"{{base: fr4-1.6mm, etch: {wrong}}}")


def test_limits_on_finished_copper_keep_the_artwork_legal():
    over, under = Fab().finished(20e-6), Fab().finished(-20e-6)
    assert (over.min_gap, over.min_width) == pytest.approx((0.19e-3, 0.15e-3))
    assert (under.min_gap, under.min_width) == pytest.approx((0.15e-3, 0.19e-3))


@pytest.mark.parametrize(
    ("etch", "flags", "said"),
    [
        (20, (), "20 µm outward in the masks and the KiCad and Gerber files."),
        (20, ("--etch", "0"), "20 µm outward in the KiCad and Gerber files, and not in the masks."),
        (0, ("--etch", "-5um", "--format", "html,gds"), "5 µm inward in the masks."),
        (0, ("--format", "html,gds"), None),
    ],
)
def test_the_summary_and_the_report_say_what_was_grown(stripwright, tmp_path, etch, flags, said):
    substrate = f"{{base: ro4350b-20mil, etch: {etch} um}}"
    flags = "--tune", "none", "--substrate", substrate, "-o", tmp_path, *flags
    out = stripwright("build", example_path("edge-coupled"), *BY_CIRCUIT, *flags).out
    for text in (out, (tmp_path / "wifi.html").read_text("utf-8")):
        assert said in text if said else "To allow for etching" not in text


@pytest.mark.parametrize("as_board", [False, True])
def test_check_takes_off_only_the_etch_that_was_not_allowed_for(stripwright, tmp_path, as_board):
    path = tmp_path / "wifi.json"
    build(stripwright, tmp_path, 20)
    if as_board:
        path.write_text(json.dumps(json.loads(path.read_text())["board"]))
    others = [f"--substrate={{base: ro4350b-20mil, etch: {etch} um, name: e{etch}}}" for etch in (20, 60)]
    found = json.loads(stripwright("check", path, *others, *["--no-solve"] * as_board, "--json").out)
    own, same, more = (max(line["z0"] for line in each["lines"]) for each in found["substrates"])
    assert same == pytest.approx(own, rel=2e-3)
    assert 1.01 * own < more < 1.15 * own


def test_simulate_takes_off_the_same(stripwright, tmp_path):
    gap = measure(build(stripwright, tmp_path, 20).artwork).gap.size
    laminate = load_substrate("{base: ro4350b-20mil, etch: 50 um}")
    for name in ("wifi.json", "wifi.gds"):
        made = board_from(tmp_path / name, laminate, (), {})
        assert measure(made.artwork).gap.size == pytest.approx(gap + 60e-6, abs=1e-8)
