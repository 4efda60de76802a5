"""Our own files check to the same result, whoever has rewritten them."""

import pytest
import shapely

from stripwright.base.errors import InputError
from stripwright.layout.board.rules import violations
from stripwright.layout.board.runs import straight_runs
from stripwright.layout.export.dxf import dxf_bytes
from stripwright.layout.export.gds import gds_bytes
from stripwright.layout.readers.artwork import read_artwork
from stripwright.layout.readers.ports import find_ports
from stripwright.substrates.model import Fab
from support.drawings import rewritten_by_klayout
from support.sample_artwork import SAMPLE


def findings(artwork):
    return [
        *(value for miss in violations(artwork, Fab()) for value in (miss.size, miss.limit, miss.place)),
        *(value for port in find_ports(artwork) for value in (port.at, port.width, port.facing)),
        *(value for run in straight_runs(artwork) for value in (run.start, run.end, run.width, run.gap)),
        *(value for via in artwork.vias for value in (via.at, via.drill)),
        *artwork.outline.bounds,
    ]


def assert_same(artwork):
    assert findings(artwork) == pytest.approx(findings(SAMPLE), abs=2e-8)
    assert len(artwork.copper) == len(SAMPLE.copper)
    difference = shapely.MultiPolygon(artwork.copper) ^ shapely.MultiPolygon(SAMPLE.copper)
    assert difference.buffer(-1e-8).is_empty


@pytest.fixture(params=["dxf", "gds"])
def ours(request, tmp_path):
    path = tmp_path / f"ours.{request.param}"
    path.write_bytes(dxf_bytes(SAMPLE) if request.param == "dxf" else gds_bytes(SAMPLE, "sample"))
    return path


def test_the_sample_has_its_two_faults():
    assert [miss.rule for miss in violations(SAMPLE, Fab())] == ["gap", "annular ring"]


def test_as_written(ours):
    artwork = read_artwork(ours)
    assert_same(artwork)
    assert [(note.text, note.at, note.height) for note in artwork.notes] == [
        (note.text, pytest.approx(note.at), pytest.approx(note.height)) for note in SAMPLE.notes
    ]


@pytest.mark.parametrize(("version", "unit"), [("R2010", "inch"), ("R2000", "mil"), ("R12", "inch")])
def test_in_other_units(tmp_path, version, unit):
    (tmp_path / f"ours-{unit}.dxf").write_bytes(dxf_bytes(SAMPLE, version, unit))
    assert_same(read_artwork(tmp_path / f"ours-{unit}.dxf"))


@pytest.mark.parametrize("dbu", [0.001, 0.0001])
def test_rewritten_by_klayout_as_gds(ours, tmp_path, dbu):
    assert_same(read_artwork(rewritten_by_klayout(ours, tmp_path / "theirs.gds", dbu=dbu)))


@pytest.mark.parametrize("mode", range(5), ids=["polyline", "lwpolyline", "solid", "hatch", "line"])
def test_rewritten_by_klayout_as_dxf(ours, tmp_path, mode):
    theirs = rewritten_by_klayout(ours, tmp_path / "theirs.dxf", mode)
    with pytest.raises(InputError, match="--unit um if it is 14 mm across"):
        read_artwork(theirs)
    assert_same(read_artwork(theirs, unit="um"))
