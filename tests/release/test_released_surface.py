"""What a release offered is still there. The release wrote its folder, which is never written again."""

import json
from pathlib import Path

import pytest
import shapely

import stripwright
from support import surface
from support.reading import assert_same_shape, filled, klayout_polygons, klayout_read
from support.remembered import remembered

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.txt"))
DESIGNS = [path for release in RELEASES for path in sorted(release.glob("*.json"))]
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def lost(release, part, offered):
    """A key that held null may have come to hold a value."""
    lines = (line.partition(": ") for line in (release / "surface.txt").read_text("utf-8").splitlines())
    promised = {fact for name, _, fact in lines if name == part}
    assert promised
    return sorted(promised - {*offered, *(fact.partition(" is ")[0] for fact in offered)})


@each_release
def test_every_command_and_flag(release):
    assert lost(release, "flags", surface.flags()) == []


@each_release
def test_every_name_and_argument(release):
    assert lost(release, "names", surface.names()) == []


@each_release
def test_every_file_name(release, tmp_path):
    assert lost(release, "files", surface.file_names(tmp_path)) == []


@each_release
@pytest.mark.parametrize("output", [*surface.PRINTING, *surface.BUILDING])
def test_every_json_key(release, output, tmp_path):
    reads_release = "{stored}" in surface.PRINTING.get(output, "")
    keys = remembered(
        (output, reads_release and release), lambda: surface.json_keys(output, release, tmp_path)
    )
    assert lost(release, output, keys) == []


@each_release
def test_there_is_a_design_file_of_every_topology(release):
    stored = {json.loads(path.read_text("utf-8"))["topology"] for path in release.glob("*.json")}
    schema = (release / "surface.txt").read_text("utf-8").splitlines()
    assert stored == {line.split()[-1] for line in schema if ".topology.anyOf[] may be" in line}


# Reading a design that was tuned by full wave solves its coupon, unless the file holds that.
@pytest.mark.parametrize(
    "path",
    [pytest.param(path, marks=[pytest.mark.slow] * (path.stat().st_size > 10**5)) for path in DESIGNS],
    ids=lambda path: f"{path.parent.name}/{path.stem}",
)
def test_a_released_design_file_opens_whole(no_yield, path, tmp_path):
    stored = json.loads(path.read_text("utf-8"))
    if stored.get("medium") == "bars":
        assert stripwright.build_bars(path, tune="none").order == stored["order"]
        return
    design = stripwright.read_design(path)
    gds, again = design.write(tmp_path, "gds, json")
    copper = shapely.union_all([filled(ring, 1e-3) for ring in stored["board"]["polygons"]])
    assert_same_shape(shapely.union_all(klayout_polygons(klayout_read(gds), 1, 0)), copper)
    written = json.loads(again.read_text("utf-8"))
    for key in ("name", "topology", "order", "tuning", "spec", "choices", "dimensions", "notes"):
        assert written[key] == stored[key]
    assert (design.board.substrate.finish, design.board.substrate.mask) == ("bare", None)
    if "full_wave" in stored:
        assert written["full_wave"]["rows"][: len(stored["full_wave"]["rows"])] == stored["full_wave"]["rows"]
    else:
        assert design.verdict.figures.insertion_loss == pytest.approx(
            stored["verdict"]["insertion_loss_db"], abs=0.05
        )
    assert design.verdict.figures.half_power_edges == pytest.approx(
        stored["verdict"]["edges_3db_hz"], rel=0.02
    )
