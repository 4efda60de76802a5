"""Other people's ways of writing Gerber and drill files, and what is refused."""

import json
import re
import zipfile

import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from shapely import affinity

from stripwright.base.errors import InputError
from stripwright.layout.readers.pcb.files import read_pcb
from stripwright.layout.readers.pcb.gerber_names import BOTTOM, DRAWING, TOP, Use, uses_of
from stripwright.layout.readers.pcb.parts import value_of
from stripwright.show.understood import understood_rows
from stripwright.store.placed import placed_filter
from stripwright.substrates.library import load_substrate
from support.reading import assert_same_shape

HOLES = [(5, 5), (12, 5), (5, 9.5), (17, 11)]


def gerber(body, unit="MM", form="LAX46Y46"):
    return f"%FS{form}*%\n%MO{unit}*%\n{body}\nM02*\n"


def pads():
    return gerber("%ADD10C,1.0*%\nD10*\n" + "\n".join(f"X{x * 1e6:.0f}Y{y * 1e6:.0f}D03*" for x, y in HOLES))


def folder(path, **files):
    for name, text in files.items():
        (path / ".".join(name.rsplit("_", 1))).write_text(text)
    return path


@pytest.mark.parametrize(
    ("names", "use"),
    [
        (
            "a-F_Cu.gbr a-F.Cu.gbr A.GTL a.cmp copper_top.gbr Gerber_TopLayer.GTL a.toplayer.ger",
            Use("copper", TOP),
        ),
        ("a-B_Cu.gbr A.GBL a.sol copper_bottom.gbr a.bottomlayer.ger", Use("copper", BOTTOM)),
        ("a-In2_Cu.gbr A.G2 a.ly2 Gerber_InnerLayer2.G2 copper_inner_2.gbr", Use("copper", 2)),
        ("A.GP1", Use("copper", 1, True)),
        ("a-F_Mask.gbr A.GTS a.stc soldermask_top.gbr Gerber_TopSolderMaskLayer.GTS", Use("mask", TOP)),
        ("a-Edge_Cuts.gbr A.GKO A.GM1 profile.gbr Gerber_BoardOutline.GKO", Use("outline")),
        ("a-F_Silkscreen.gbr A.GTO silkscreen_top.gbr a-drl_map.gbr a-F_Fab.gbr", DRAWING),
    ],
)
def test_layers_are_known_by_each_programs_names(names, use):
    assert {uses_of({name: ""})[name][:3] for name in names.split()} == {use[:3]}


def test_macros_arcs_and_clear_polarity(tmp_path):
    body = (
        "%AMRING*1,1,$1,0,0*1,0,$2,0,0*%\n%ADD11RING,4X2*%\n%ADD12C,0.5*%\nG75*\n"
        "G36*X0Y0D02*G01X20000000Y0D01*X20000000Y10000000D01*X0Y10000000D01*X0Y0D01*G37*\n"
        "%LPC*%\nD11*X5000000Y5000000D03*\nD12*X12000000Y5000000D02*G03X16000000Y5000000I2000000J0D01*\n"
        "%LPD*%\nG01*X14000000Y2000000D02*X14000000Y4000000D01*"
    )
    (copper,) = read_pcb(folder(tmp_path, a_gtl=gerber(body))).copper
    ring = shapely.Point(5, 5).buffer(2, 64) - shapely.Point(5, 5).buffer(1, 64)
    arc = (shapely.Point(14, 5).buffer(2, 64).exterior & shapely.box(0, 0, 20, 5)).buffer(0.25, 64)
    expected = (shapely.box(0, 0, 20, 10) - ring - arc) | shapely.LineString([(14, 2), (14, 4)]).buffer(
        0.25, 64
    )
    assert_same_shape(copper, shapely.transform(expected, lambda xy: xy * 1e-3), 2e-6)


def test_inches_with_trailing_zeros_left_out(tmp_path):
    text = gerber("%ADD10R,0.2X0.1*%\nD10*\nX015Y005D03*", "IN", "TAX24Y24")
    assert read_pcb(folder(tmp_path, a_gtl=text)).copper[0].bounds == pytest.approx(
        [0.03556, 0.01143, 0.04064, 0.01397]
    )


@pytest.mark.parametrize(
    ("head", "row", "is_remarked"),
    [
        ("METRIC\nT1C0.4", lambda x, y: f"X{x:.3f}Y{y:.3f}", False),
        ("METRIC\nT1C0.4", lambda x, y: f"X{x - 101.3:.3f}Y{y + 44.1:.3f}", True),
        ("INCH,LZ\nT1C0.0157", lambda x, y: f"X{x / 25.4e-4:06.0f}Y{y / 25.4e-4:06.0f}", None),
        ("INCH,TZ\nT1C0.0157", lambda x, y: f"X{x / 25.4e-4:.0f}Y{y / 25.4e-4:.0f}", None),
        ("METRIC,TZ\nT1C0.4", lambda x, y: f"X{x * 1e3:.0f}Y{y * 1e3:.0f}", None),
    ],
    ids=["decimal", "another origin", "inch, leading zeros", "inch, trailing zeros", "no format"],
)
def test_holes_land_on_their_pads(tmp_path, head, row, is_remarked):
    drill = f"M48\n{head}\n%\nT1\n" + "\n".join(row(*hole) for hole in HOLES) + "\nM30\n"
    pcb = read_pcb(folder(tmp_path, a_gtl=pads(), a_drl=drill, a_NPTH_drl=drill))
    assert [hole.at for hole in pcb.holes] == pytest.approx(
        [complex(*hole) * 1e-3 for hole in HOLES], abs=3e-6
    )
    assert is_remarked in (None, "Drills" in pcb.notes)


def test_a_slot_is_a_row_of_holes(tmp_path):
    drill = (
        "M48\nMETRIC\nT1C0.5\n%\nT1\nG00X5.0Y5.0\nM15\nG01X7.0Y5.0\nM16\nG05\nX12.0Y5.0G85X13.0Y5.0\nM30\n"
    )
    holes = read_pcb(folder(tmp_path, a_gtl=pads(), a_drl=drill)).holes
    assert [hole.at.real * 1e3 for hole in holes] == pytest.approx([5, 5.5, 6, 6.5, 7, 12, 12.5, 13])


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        ({f"{n}.txt": "" for n in range(301)}, "more than 300 files"),
        ({"a/b/c/d/e/f.gtl": ""}, "levels of folders"),
        ({"a.gtl": " " * 100_000_001}, "more than 100 MB"),
        ({"inner.zip": ""}, "another zip"),
        ({"readme.txt": "hello"}, "no Gerber file"),
        ({"a.gtl": pads(), "b.gtl": pads()}, "the same copper layer"),
        ({"a.gtl": pads()[:-8]}, "cut short"),
        ({"a.gtl": gerber("%SRX9000Y9000I1J1*%\n%ADD10C,1*%\nD10*X0Y0D03*\n%SR*%")}, "counting repeats"),
        ({"a.gtl": gerber("D77*X0Y0D03*")}, "cannot be read as Gerber"),
        ({"a.gtl": pads(), "a.gbrjob": "{"}, "a.gbrjob is damaged"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_an_archive_is_refused_with_its_cause(tmp_path, members, cause):
    with zipfile.ZipFile(tmp_path / "board.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    with pytest.raises(InputError, match=cause):
        read_pcb(tmp_path / "board.zip")
    assert [path.name for path in tmp_path.iterdir()] == ["board.zip"]


@pytest.mark.parametrize(
    ("kind", "text", "value"),
    [
        ("C", "1.5 pF", 1.5e-12),
        ("C", "1p5", 1.5e-12),
        ("C", "100n/50V", 1e-7),
        ("L", "4n7", 4.7e-9),
        ("R", "0R", 0),
        ("R", "49.9", 49.9),
        ("R", "1k5", 1500),
        ("C", "DNP", None),
        ("C", "C_Small", None),
        ("C", "10", None),
    ],
)
def test_a_parts_value(kind, text, value):
    assert value_of(kind, text) == (value if value is None else pytest.approx(value))


@pytest.mark.parametrize("name", ["a_gbl", "a_drl"])
def test_an_empty_layer_or_drill_file_is_refused(tmp_path, name):
    with pytest.raises(InputError, match="is empty"):
        read_pcb(folder(tmp_path, a_gtl=pads(), **{name: ""}))


def test_eagles_numbered_layers_and_its_silk_are_told_apart():
    names = ["copper_top_l1", "copper_inner_l2", "copper_bottom_l4", "silkscreen_bottom"]
    found = uses_of({f"{name}.gbr": "" for name in names}).values()
    assert [use[:2] for use in found] == [*(("copper", n) for n in (TOP, 2, BOTTOM)), DRAWING[:2]]


def area(tmp_path, body):
    (copper,) = read_pcb(folder(tmp_path, a_gtl=gerber(body))).copper
    return shapely.transform(copper, lambda xy: xy * 1e3)


def turned(shape, degrees):
    return affinity.rotate(shape, degrees, (0, 0))


BAR, FLASH = "%ADD10R,2X1*%", "D10*X0Y0D03*"
ELL = "%AML*4,1,4,0,0,2,0,2,1,1,1,0,0,0*%%ADD10L*%"
WEDGE = shapely.Polygon([(0, 0), (2, 0), (2, 1), (1, 1)])
DISC = shapely.Point(0, 0).buffer(1, 128)
CROSS = shapely.box(-2, -0.15, 2, 0.15) | shapely.box(-0.15, -2, 0.15, 2)


@pytest.mark.parametrize(
    ("body", "shape"),
    [
        (
            f"%ADD10R,1X1*%%SRX3Y1I2J0*%{FLASH}%SR*%",
            [shapely.box(x - 0.5, -0.5, x + 0.5, 0.5) for x in (0, 2, 4)],
        ),
        (f"%ADD10R,1X1*%%SRX1Y2I0J3*%{FLASH}", [shapely.box(-0.5, y - 0.5, 0.5, y + 0.5) for y in (0, 3)]),
        (f"{BAR}%LR90*%{FLASH}", shapely.box(-0.5, -1, 0.5, 1)),
        (f"{BAR}%LS1.5*%{FLASH}", shapely.box(-1.5, -0.75, 1.5, 0.75)),
        (f"{ELL}%LMX*%%LR30*%{FLASH}", turned(affinity.scale(WEDGE, -1, 1, origin=(0, 0)), 30)),
        (f"{ELL}%LMY*%{FLASH}", affinity.scale(WEDGE, 1, -1, origin=(0, 0))),
        (f"%ADD10P,2X4X45*%{FLASH}", shapely.box(*[side * 0.5**0.5 for side in (-1, -1, 1, 1)])),
        (f"%ADD10C,2X1*%{FLASH}", DISC - DISC.buffer(-0.5)),
        (f"%AMTH*7,0,0,2,1.4,0.3,45*%%ADD10TH*%{FLASH}", DISC - DISC.buffer(-0.3) - turned(CROSS, 45)),
        (f"%AMQ*22,1,2,1,1,0,90*%%ADD10Q*%{FLASH}", shapely.box(-1, 1, 0, 3)),
        (
            f"%AMR*0 a comment*$3=($1+01)x$2/-2*21,1,$1,-$3,0,0,0*%%ADD10R,3X1*%{FLASH}",
            shapely.box(-1.5, -1, 1.5, 1),
        ),
        (f"%AMV*20,1,1,0,0,2,0,90*%%ADD10V*%{FLASH}", shapely.box(-0.5, 0, 0.5, 2)),
        (
            f"{BAR}%ADD11R,1X0.5*%%ABD12*%{FLASH}%LPC*%D11*D03*%AB*%%LPD*%%LR90*%D12*X5000000Y0D03*",
            shapely.box(4.5, -1, 5.5, 1) - shapely.box(4.75, -0.5, 5.25, 0.5),
        ),
        (
            "G74*G36*X1000000Y0D02*G03*X0Y1000000I1000000D01*G01*Y0D01*X1000000D01*G37*",
            DISC & shapely.box(0, 0, 1, 1),
        ),
    ],
    ids=[
        *("repeat", "unclosed repeat", "rotation", "scale", "mirror in x", "mirror in y", "polygon", "hole"),
        *("thermal", "primitive 22", "one-letter macro", "vector", "block", "one quadrant"),
    ],
)
def test_each_command_draws_what_the_specification_says(tmp_path, body, shape):
    assert area(tmp_path, body).symmetric_difference(shapely.union_all(shape)).area < 5e-3


@pytest.mark.parametrize(
    "command", ["%MIA1B0*%", "%OFA5B0*%", "%IR90*%", "%ZZ1*%", "G99*", "%AMX*9,1,1*%%ADD11X*%"]
)
def test_a_command_that_is_not_carried_out_is_refused_by_name(tmp_path, command):
    with pytest.raises(InputError, match=re.escape(command.rpartition("%%")[2][:4].strip("%*"))):
        area(tmp_path, f"{BAR}{command}{FLASH}")


def drilled(tmp_path, drill, name="a_drl"):
    return read_pcb(folder(tmp_path, a_gtl=pads(), **{name: drill}))


def rows(row, holes=HOLES):
    return "\n".join(row(*hole) for hole in holes)


def in_inches(x, y):
    return f"X{x / 25.4e-4:06.0f}Y{y / 25.4e-4:06.0f}"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Drill_drl", "%\nT1C.015F095S3\n" + rows(lambda x, y: in_inches(x, y).rstrip("0")) + "\nM30\n"),
        (
            "nc_drl",
            f";T01 Holesize 1. = 15.000000 Tolerance PLATED MILS\n%\nG90\nT01\n{rows(in_inches)}\nM30",
        ),
        ("a_Drill_gbr", pads().replace("C,1.0", "C,0.381")),
        ("x_gbr", "%TF.FileFunction,Plated,1,2,PTH*%" + pads().replace("C,1.0", "C,0.381")),
    ],
    ids=["PADS", "Allegro", "Gerber by name", "Gerber by attribute"],
)
def test_each_programs_drill_file_gives_all_its_holes(tmp_path, name, text):
    holes = drilled(tmp_path, text, name).holes
    assert [hole.at for hole in holes] == pytest.approx([complex(*each) * 1e-3 for each in HOLES], abs=3e-6)
    assert [hole.drill for hole in holes] == pytest.approx([0.381e-3] * 4)


def test_a_merged_drill_file_keeps_its_unplated_tool_apart(tmp_path):
    tools = (
        "; #@! TA.AperFunction,Plated,PTH,ViaDrill\nT1C0.4\n; #@! TA.AperFunction,NonPlated,NPTH,Hole\nT2C3.0"
    )
    pcb = drilled(tmp_path, f"M48\nMETRIC\n{tools}\n%\nT1\nX5.0Y5.0\nT2\nX12.0Y5.0\nM30")
    assert [hole.drill for hole in pcb.holes] == [0.4e-3]
    assert [each.shape.centroid.x for each in pcb.omitted if "unplated" in each.what] == pytest.approx(
        [12e-3]
    )


@pytest.mark.parametrize("arc", ["G03X12.0Y5.0A3.5", "G03X12.0Y5.0I3.5J0"])
def test_a_routed_arc_is_a_row_of_holes_along_it(tmp_path, arc):
    holes = drilled(tmp_path, f"M48\nMETRIC\nT1C0.5\n%\nT1\nG00X5.0Y5.0\nM15\n{arc}\nM16\nM30").holes
    assert [abs(hole.at - (8.5e-3 + 5e-3j)) for hole in holes] == pytest.approx([3.5e-3] * 23, abs=2e-6)
    assert min(hole.at.imag for hole in holes) == pytest.approx(1.5e-3, abs=2e-5)


@pytest.mark.parametrize(("line", "words"), [("G91", "relative"), ("M25", "'M25'"), ("hello", "'hello'")])
def test_a_drill_command_that_is_not_carried_out_is_refused_by_name(tmp_path, line, words):
    with pytest.raises(InputError, match=words):
        drilled(tmp_path, f"M48\nMETRIC\nT1C0.4\n%\nT1\n{line}\nX5.0Y5.0\nM30")


STUB = "%ADD11R,1X1*%D11*X500000Y10000000D02*X29500000D01*X15000000D02*Y3000000D01*"
PLANE = gerber("G36*X0Y0D02*X30000000D01*Y20000000D01*X0D01*Y0D01*G37*")
SET = {"a_gtl": gerber(STUB), "a_gbl": PLANE, "a_gko": PLANE}


def account(path, **flags):
    found = placed_filter(path, load_substrate("ro4350b-20mil"), (), flags)
    return found.board, "\n".join(f"{title}: {words}" for title, words in understood_rows(found))


def test_a_lone_hole_of_another_origin_is_put_on_its_pad_or_refused(tmp_path):
    drill, pad = "M48\nMETRIC\nT1C0.4\n%\nT1\nX115.0Y-47.0\nM30", "%ADD12C,0.8*%D12*X15000000Y3000000D03*"
    with pytest.raises(InputError, match="lie on no pads"):
        account(folder(tmp_path, **SET | {"a_gtl": gerber(STUB + pad), "a_drl": drill}))
    marked = gerber(f"{STUB}%TA.AperFunction,ViaPad*%{pad}")
    board, words = account(folder(tmp_path, a_gtl=marked))
    assert [via.at for via in board.artwork.vias] == pytest.approx(
        [15e-3 + 3e-3j]
    ) and "origin is taken" in words
    (tmp_path / "a.drl").unlink()
    with pytest.raises(InputError, match="a via's pad that has no hole"):
        account(tmp_path)


@pytest.mark.parametrize(
    ("copper", "others"),
    [
        (
            "Top.pho Layer2.pho Layer3.pho Bottom.pho",
            {"SMT.pho": "mask", "SMB.pho": "mask", "SST.pho": "drawing"},
        ),
        ("b1.2.Top b1.2.Bot", {"b1.2.StopTop": "mask", "b1.2.StopBot": "mask", "b1.2.PosiTop": "drawing"}),
        (
            " ".join(
                f"b.{each}.ger"
                for each in ("toplayer", *(f"internalplane{n}" for n in range(1, 5)), "bottomlayer")
            ),
            {"b.topsoldermask.ger": "mask", "b.boardoutline.ger": "outline"},
        ),
        ("lpf_mid_900.GTL lpf_mid_900.GBL", {"lpf_mid_900.GTS": "mask"}),
        ("low_profile_Top.gbr low_profile_Bottom.gbr", {"low_profile_TopMask.gbr": "mask"}),
        ("band_stop_Top.gbr band_stop_Bottom.gbr", {"band_stop_Outline.gbr": "outline"}),
    ],
    ids=["PADS", "Target", "OSH Park", "mid", "profile", "stop"],
)
def test_a_set_is_sorted_out_by_all_but_the_projects_name(tmp_path, copper, others):
    for name in (*copper.split(), *others):
        (tmp_path / name).write_text(PLANE)
    assert read_pcb(tmp_path).names == tuple(copper.split())
    uses = uses_of(dict.fromkeys([*copper.split(), *others], ""))
    assert {name: uses[name].kind for name in others} == others


def test_what_the_files_say_goes_before_their_names(tmp_path):
    ordered = {
        f"a_{suffix}": f"G04 Layer_Physical_Order={n}*\n{pads()}"
        for n, suffix in enumerate(["GTL", "GP1", "G1", "GBL"], 1)
    }
    assert read_pcb(folder(tmp_path, **ordered)).names == ("a.GTL", "a.GP1", "a.G1", "a.GBL")
    with pytest.raises(InputError, match=r"order of .* is not stated"):
        read_pcb(folder(tmp_path, a_G1=pads()))
    films = {
        "p.art": "G04 Layer:  ETCH/TOP*",
        "s.art": "G04 Layer:  ETCH/BOTTOM*",
        "m.art": "G04 Layer:  PIN/SOLDERMASK_TOP*",
    }
    assert list(uses_of(films).values()) == [Use("copper", TOP), Use("copper", BOTTOM), Use("mask", TOP)]
    job = '{"FilesAttributes": [{"Path": "top.gbr", "FileFunction": "Copper,L2,Bot"}]}'
    assert uses_of({"top.gbr": ""}, job) == {"top.gbr": Use("copper", BOTTOM)}


@pytest.mark.parametrize(
    "names", ["a.gtl a.g1 a-In3_Cu.gbr a.gbl", "a.gtl a-In2_Cu.gbr a.gbl", "a-In1_Cu.gbr a.gbl"]
)
def test_a_set_that_lacks_a_layer_is_refused(tmp_path, names):
    for name in names.split():
        (tmp_path / name).write_text(PLANE)
    with pytest.raises(InputError, match=r"missing|not stated"):
        read_pcb(tmp_path)


def test_a_job_file_that_only_names_its_material_gives_the_librarys_laminate(tmp_path):
    foil = {"Type": "Copper", "Thickness": 0.035}
    job = {"MaterialStackup": [foil, {"Type": "Dielectric", "Thickness": 0.508, "Material": "RO4350B"}, foil]}
    found = placed_filter(folder(tmp_path, **SET, a_gbrjob=json.dumps(job)), None, (), {})
    assert found.board.substrate.er == pytest.approx(load_substrate("ro4350b-20mil").er, abs=1e-3)


@given(
    name=st.from_regex(r"zz[q-y]{1,6}\.(gbr|txt|art|qq|pdf)", fullmatch=True),
    text=st.sampled_from(
        [PLANE, "notes", "", "\0\0\1", "X100Y100D03*\nM02*", "%TF.FileFunction,Zz*%" + PLANE]
    ),
)
def test_an_unknown_file_is_listed_or_refused(tmp_path_factory, name, text):
    path = folder(tmp_path_factory.mktemp("set"), **SET)
    (path / name).write_text(text)
    if "*" in text and not name.endswith(".pdf"):
        with pytest.raises(InputError, match=f"--file {name}=USE"):
            account(path)
    assert re.search(f"Left out: {name}", account(path, files={name: "ignore"} if "*" in text else {})[1])


def test_a_file_and_a_part_can_be_said_to_be_what_they_are(tmp_path):
    broken = "%ADD11R,1X1*%D11*X500000Y10000000D02*X14250000D01*X15750000D02*X29500000D01*"
    paste = gerber("%ADD10R,0.5X0.5*%D10*X14500000Y10000000D03*X15500000D03*")
    folder(tmp_path, one_art=gerber(broken), two_art=PLANE, a_gtp=paste)
    files = {"one.art": "top", "TWO.art": "bottom"}
    with pytest.raises(InputError, match=r"solder paste, at \(14.5 mm, 10 mm\).*--part X,Y"):
        account(tmp_path, files=files)
    board, _ = account(tmp_path, files=files, parts={15e-3 + 10e-3j: "4.7nH"})
    assert [(chip.henry, chip.length) for chip in board.chips] == [pytest.approx((4.7e-9, 0.5e-3))]


def test_a_lone_gerber_has_no_slits_under_its_own_step(stripwright, tmp_path):
    """As ADS writes it: rectangles whose sizes have more digits than their places."""
    body = "%ADD10R,0.19996X0.04*%%ADD11R,0.19996X0.2*%" + "".join(
        f"D{10 + k % 2}*X{2000 * k}Y0D03*" for k in range(7)
    )
    (tmp_path / "cond.gbr").write_text(gerber(body, "IN", "LAX24Y24"))
    status, out, err = stripwright("check", tmp_path / "cond.gbr", "--substrate", "ro4350b-20mil")
    assert (status, err) == (0, "") and "1 piece of circuit" in out and "3 dB" in out
    (tmp_path / "holes.drl").write_text("")
    assert "holes.drl lies beside it" in stripwright("check", tmp_path / "cond.gbr").err


@pytest.mark.parametrize("method", [zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_only_stored_and_deflated_members_are_opened(tmp_path, method):
    with zipfile.ZipFile(tmp_path / "board.zip", "w", method) as archive:
        archive.writestr("a.gtl", pads())
    with pytest.raises(InputError, match="other than deflate"):
        read_pcb(tmp_path / "board.zip")
