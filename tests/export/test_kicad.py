"""The footprint, symbol and coupon in the real KiCad 6 and 9."""

import re
from itertools import cycle

import pytest
import shapely

from stripwright.layout.mounting.coupon import lay_out_coupon
from stripwright.layout.mounting.footprint import keep_out
from support.exporting import AWKWARD_NAME, CASES, case, flares, written
from support.kicad import check_board, check_footprint, run_kicad
from support.reading import assert_same_holes, assert_same_shape, copper_of, gerber_shape, unzipped

both = pytest.mark.parametrize("version", [6, 9])


def assert_filter_plotted(checked, board):
    """Within the outline there is the design's copper and no other; under it, unbroken ground."""
    outline = board.artwork.outline
    expected = copper_of(board)
    for port in board.ports:  # a feed that ends short of the outline is carried on by a track
        far = port.at + port.facing
        track = shapely.LineString([(port.at.real, port.at.imag), (far.real, far.imag)])
        expected |= track.buffer(port.width / 2, cap_style="flat") & outline
    within = outline.buffer(-10e-6) - flares(board)  # KiCad draws a pour's edge to 5 µm
    assert_same_shape(checked.layer("F_Cu") & within, expected & within, 2e-6)
    assert checked.layer("B_Cu").buffer(1e-7).contains(outline)
    assert_same_holes([hole for hole in checked.holes() if outline.contains(hole[0])], board.artwork.vias)
    opened, copper = checked.layer("F_Mask"), copper_of(board) & outline.buffer(-0.2e-3)
    if board.substrate.mask:
        assert len(shapely.get_parts(opened & copper)) == 2 * len(board.chips)
    else:
        assert opened.buffer(1e-7).contains(copper)


# Each board meets both versions: one as a footprint, and the other as a coupon.
@pytest.mark.parametrize(("name", "version"), list(zip(CASES, cycle((6, 9)), strict=False)))
def test_placed_footprint_is_clean_and_exact(tmp_path, name, version):
    board, fab = case(name)
    path = written(tmp_path, board, fab, "footprint", kicad=version)[".kicad_mod"]
    checked = check_footprint(version, path, board, fab, degrees=[0, 90, 37][CASES.index(name) % 3])
    assert checked.violations == [], checked.report
    assert_filter_plotted(checked, board)
    assert len(shapely.get_parts(checked.layer("F_Paste"))) == 2 * len(board.chips) or not board.chips


@pytest.mark.slow
@pytest.mark.parametrize(("name", "version"), list(zip(CASES, cycle((9, 6)), strict=False)))
def test_coupon_is_clean_and_equals_its_gerbers(tmp_path, name, version):
    board, fab = case(name)
    through = CASES.index(name) % 4 < 2
    files = written(tmp_path, board, fab, "coupon", "gerber", kicad=version, through_line=through)
    checked = check_board(version, files[".kicad_pcb"])
    assert checked.violations == [], checked.report
    assert_filter_plotted(checked, board)
    ours = unzipped(files["-gerbers.zip"].read_bytes())
    for member in {"F_Cu.gtl", "B_Cu.gbl", "F_Mask.gts", "F_Paste.gtp", "Edge_Cuts.gm1"} & set(ours):
        assert_same_shape(checked.layer(member.split(".")[0]), gerber_shape(ours[member]), 2e-6)
    stitches = lay_out_coupon(board, fab, "demo", through).stitches
    assert_same_holes(checked.holes(), [*board.artwork.vias, *stitches])


@both
def test_four_layer_coupon_with_an_awkward_name_survives_a_refill(tmp_path, version):
    board, fab = case("capacitors")
    files = written(tmp_path, board, fab, "coupon", name=AWKWARD_NAME, kicad=version, layers=4)
    checked = check_board(version, files[".kicad_pcb"], refill=True)
    assert checked.violations == [], checked.report
    assert checked.value == '../é "Ω" [a]*(b) 50%%c $ {x} \\ <&> $^_$ 2.4'
    assert_filter_plotted(checked, board)
    assert checked.layer("In1_Cu").contains(keep_out(board))


@both
def test_control_without_the_net_tie_fails(tmp_path, version):
    board, fab = case("capacitors")
    path = written(tmp_path, board, fab, "footprint", kicad=version)[".kicad_mod"]
    path.write_text(re.sub(r"net tie |\(net_tie_pad_groups .*\)", "", path.read_text()))
    assert {"clearance", "shorting_items"} & set(check_footprint(version, path, board, fab).violations)


@both
def test_control_without_the_rules_or_the_fill_fails(tmp_path, version):
    files = written(tmp_path, *case("capacitors"), "coupon", kicad=version)
    files[".kicad_dru"].unlink()
    unfilled = re.sub(r"\(filled_polygon.*?\n    \)", "", files[".kicad_pcb"].read_text(), flags=re.DOTALL)
    files[".kicad_pcb"].write_text(unfilled)
    violations = check_board(version, files[".kicad_pcb"]).violations
    assert {"copper_edge_clearance", "unconnected_items"} <= set(violations)


@pytest.mark.parametrize(
    "damage", [("(width 0)", "(width 0.01)"), ("(zone_connect 2)", ""), ("not_allowed", "allowed")]
)
def test_control_that_passes_the_rules_fails_the_plot(tmp_path, damage):
    board, fab = case("capacitors")
    path = written(tmp_path, board, fab, "footprint", kicad=6)[".kicad_mod"]
    path.write_text(path.read_text().replace(*damage))
    checked = check_footprint(6, path, board, fab)
    with pytest.raises(AssertionError):
        assert_filter_plotted(checked, board)


@pytest.mark.parametrize(("name", "pins"), [("floating", ["1", "2"]), ("capacitors", ["1", "2", "3"])])
def test_symbol_loads_and_has_a_pin_for_each_pad(tmp_path, name, pins):
    """A symbol differs only by its name and by pin 3. KiCad 6 cannot load one without a display."""
    files = written(tmp_path, *case(name), "footprint", name=AWKWARD_NAME)
    loaded = tmp_path / "loaded.kicad_sym"
    run_kicad(9, tmp_path, "kicad-cli", "sym", "upgrade", "--force", "-o", loaded, files[".kicad_sym"])
    text, stem = loaded.read_text(), files[".kicad_mod"].stem
    assert sorted(re.findall(r'\(number "(\d)"', text)) == pins
    assert sorted(set(re.findall(r'\(pad "(\d)"', files[".kicad_mod"].read_text()))) == pins
    assert f'"Footprint" "{stem}:{stem}"' in text
    assert r'"Value" "../é \"Ω\" [a]*(b)' in text


def test_control_broken_symbol_does_not_load(tmp_path):
    path = written(tmp_path, *case("floating"), "footprint")[".kicad_sym"]
    path.write_text(path.read_text().replace("passive", "nonsense"))
    with pytest.raises(AssertionError, match="Unable to load"):
        run_kicad(9, tmp_path, "kicad-cli", "sym", "upgrade", "--force", path)
