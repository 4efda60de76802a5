"""All that is on a board is in the model, on the list of what is left out, or refused."""

import re

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import stripwright as sw
from stripwright.layout.readers.pcb import shapes
from stripwright.layout.readers.pcb.files import read_pcb
from stripwright.show.understood import understood_figure, understood_rows
from stripwright.store.placed import placed_filter
from stripwright.substrates.library import load_substrate
from support.building import designed, usual
from support.designs import EXAMPLES, example_design, example_path
from support.kicad import check_board
from support.kicad_text import BROKEN, LINE, kicad, part, plane_without, ring, track, via, zone
from support.reading import assert_same_shape

GROUND, WIDE = zone("B.Cu"), track((0.8, 10), (29.2, 10), width=1.5)
FOUR = "F.Cu", "In1.Cu", "In2.Cu", "B.Cu"
SWEEP = "--start", "1GHz", "--stop", "3GHz", "--points", 5, "--refine", 0.5
F = np.array([1e9, 2e9, 3e9])

pytestmark = pytest.mark.filterwarnings("ignore:the file has no stack-up")


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("boards")

    def save(text, name="board.kicad_pcb"):
        (folder / name).write_text(text)
        return folder / name

    return save


def found(path, substrate=None, **flags):
    return placed_filter(path, substrate and load_substrate(substrate), flags.pop("ports", ()), flags)


def account(understood):
    return "\n".join(f"{title}: {words}" for title, words in understood_rows(understood))


@pytest.mark.parametrize("substrate", [None, "fr4-0.8mm"])
@pytest.mark.parametrize(
    "opening",
    [(14, 3.5, 16, 16.5), (14.9, 3.5, 15.1, 16.5), (11, 4, 19, 16), (14.2, 9.2, 15.8, 10.8)],
    ids=["slot", "slit", "window", "clearance under the line"],
)
def test_an_opening_in_the_ground_is_refused_with_its_place(saved, opening, substrate):
    path = saved(kicad(WIDE, plane_without("B.Cu", *opening), thickness=0.8))
    with pytest.raises(
        sw.InputError, match=r"opening in the ground on B.Cu, at \(15 mm, 10 mm\).*--ignore 15,10"
    ):
        found(path, substrate)
    assert "by --ignore" in account(found(path, substrate, ignore=[15e-3 + 10e-3j]))


def test_a_hatched_ground_is_refused(saved):
    bars = [track((x, 0), (x, 20), width=0.6, layer="B.Cu") for x in np.arange(0, 31, 1.3)]
    bars += [track((0, y), (30, y), width=0.6, layer="B.Cu") for y in np.arange(0, 21, 1.3)]
    with pytest.raises(sw.InputError, match="opening in the ground"):
        found(saved(kicad(WIDE, *bars, thickness=0.8)))


def test_a_clearance_that_does_not_matter_is_listed_and_drawn(saved):
    understood = found(saved(kicad(WIDE, plane_without("B.Cu", 14.4, 11.6, 15.6, 12.8), thickness=0.8)))
    assert re.search(r"Left out: an opening in the ground on B.Cu, at \(15 mm, 1[12]\.", account(understood))
    figure = understood_figure(understood, "a very long name " * 8)
    assert "left out" in [text.get_text() for text in figure.legends[0].get_texts()]
    low, high = figure.axes[0].get_ylim()
    assert low > 10 > high > 0  # as KiCad shows it
    figure.draw_without_rendering()
    assert figure.bbox.containsx(figure.texts[0].get_window_extent().x0)


@pytest.mark.parametrize("substrate", [None, "fr4-0.8mm"])
def test_a_small_boards_plane_is_not_its_circuit(saved, substrate):
    plane = zone("B.Cu", (0, 0), (13, 0), (13, 8), (0, 8))
    vias = [via(x, y) for x in (2, 11) for y in (1, 7)]
    text = kicad(track((0.8, 4), (12.2, 4), width=1.5), plane, *vias, size=(13, 8), thickness=0.8)
    understood = found(saved(text), substrate)
    assert [port.width for port in understood.board.ports] == pytest.approx([1.5e-3] * 2)
    assert "1 piece of circuit" in account(understood) and "the filter on F.Cu" in account(understood)


def test_a_tee_has_three_ports(saved):
    path = saved(kicad(LINE, track((15, 10), (15, 0.6), width=0.9), GROUND))
    s = sw.simulate(path, F[:1], refine=0.5).s[0]
    assert np.abs(s) == pytest.approx(np.where(np.eye(3), 1 / 3, 2 / 3), abs=0.06)


@pytest.mark.parametrize("count", [1, 3, 5])
def test_every_connector_is_a_port(saved, count):
    ends = [(5, 10), (25, 10), (10, 5), (15, 15), (20, 5)][:count]
    lines = [track((5, 10), (25, 10)), *(track((x, 10), (x, y)) for x, y in ends[2:])]
    jacks = [part(f"J{n}", "SMA", places=[(0, 0)], at=at) for n, at in enumerate(ends, 1)]
    assert len(found(saved(kicad(*lines, *jacks, GROUND))).board.ports) == count


def test_a_connectors_ground_land_is_no_port(saved):
    lands = " ".join(
        f'(pad {n} smd rect (at 0 {y}) (size 4 1) (layers F.Cu) (net "{net}"))'
        for n, y, net in ((1, 0, "RF"), (2, 3, "GND"), (2, -3, "GND"))
    )
    jacks = [part(f"J{n}", "SMA", lands, [], (x, 10)) for n, x in ((1, 2.2), (2, 27.8))]
    ports = found(saved(kicad(track((2, 10), (28, 10)), *jacks, GROUND))).board.ports
    assert [port.at.imag for port in ports] == pytest.approx([-10e-3] * 2)


@pytest.mark.parametrize(
    "vias", [[], [(2, 2), (28, 18)], [(x, y) for x in range(2, 30, 2) for y in (7, 13)]], ids=len
)
def test_a_line_may_end_inside_a_pour(saved, vias):
    pour = plane_without("F.Cu", 4, 8.5, 26, 11.5)
    path = saved(kicad(track((5.5, 10), (24.5, 10)), pour, GROUND, *(via(*at) for at in vias)))
    s = sw.simulate(path, F[:1], refine=0.5, ports=[(5.5e-3, 10e-3), (24.5e-3, 10e-3)]).s[0]
    assert abs(s[1, 0]) > 0.95


@pytest.mark.parametrize(
    ("items", "words", "flags"),
    [
        ([BROKEN, part("C3", "C_Small")], "C3, whose value 'C_Small' is not known", {"parts": {"c3": "1p5"}}),
        ([BROKEN, part("D1", "BAR64")], "D1, whose value", {"parts": {"D1": "0.3pF"}}),
        (
            [BROKEN, part("U1", "", places=[(-0.5, 0), (0.5, 0), (0, 3)])],
            "U1, a part of",
            {"parts": {"U1": "open"}},
        ),
        (
            [LINE, '(gr_text "REV A" (at 15 11.5) (layer F.Cu))'],
            "the text 'REV A'",
            {"ignore": [15e-3 + 11.5e-3j]},
        ),
        (
            [
                LINE,
                part(
                    "H1", "", "(pad '' np_thru_hole circle (at 0 1.3) (size 1 1) (drill 1) (layers *.Cu))", []
                ),
            ],
            "an unplated hole",
            {"ignore": [15e-3 + 11.3e-3j]},
        ),
        (
            [LINE, "(gr_rect (start 12 10) (end 18 14) (layer F.Cu) (width 0.2) (fill cross_hatch))"],
            "'fill cross_hatch' in a gr_rect",
            {"ignore": [15e-3 + 12e-3j]},
        ),
        (
            [LINE, "(gr_rect (start 12 11) (end 18 14) (layer Edge.Cuts) (width 0.1))"],
            "a cut-out",
            {"ignore": [15e-3 + 12e-3j]},
        ),
        (
            [LINE, "(gr_rect (start 0 0) (end 15 20) (layer F.Mask) (width 0) (fill yes))"],
            "solder mask over 50 % of the filter",
            {"mask": "none"},
        ),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_what_could_change_the_response_is_refused_with_a_way_on(saved, items, words, flags):
    path = saved(kicad(*items, GROUND))
    with pytest.raises(sw.InputError, match=f"{words}.*--{next(iter(flags)).removesuffix('s')}"):
        found(path)
    assert len(found(path, **flags).board.ports) == 2


def test_a_via_that_leads_the_signal_to_another_layer_is_refused(saved):
    text = kicad(WIDE, via(15, 10, net="RF"), plane_without("B.Cu", 14.6, 9.6, 15.4, 10.4), thickness=1.6)
    with pytest.raises(sw.InputError, match=r"a via that does not reach the ground, at \(15 mm, 10 mm\)"):
        found(saved(text))


def test_the_flags_reach_the_command(stripwright, saved, tmp_path):
    path = saved(kicad(BROKEN, part("C3", "?"), plane_without("B.Cu", 5, 8, 7, 12)))
    command = "simulate", path, *SWEEP, "-o", tmp_path / "a.s2p"
    assert stripwright(*command).status == 2 and not list(tmp_path.iterdir())
    status, out, _ = stripwright(*command, "--part", "C3=2.2pF", "--ignore", "6,10", "--mask", "none")
    assert status == 0 and "C3 2.2pF" in out and "by --ignore" in out and "no solder mask" in out
    for flags, words in (
        (("--part", "C9=1pF"), "no part is called 'C9'"),
        (("--part", "C3=big"), "is no value"),
        (("--part", "C3"), "like C3=1.5pF"),
        (("--part", "C3=1pF", "--ignore", "25,2"), "nothing is left out there"),
        (("--file", "a=top"), "--file is for a set of Gerbers"),
    ):
        assert words in stripwright("check", path, *flags).err


def test_a_part_that_is_not_fitted_is_open(saved):
    understood = found(saved(kicad(BROKEN, part("R1", "0R", "(attr smd dnp)"), GROUND)))
    assert not understood.board.chips and "R1, which is left open" in account(understood)


def test_a_locked_reference_is_still_the_parts_name(saved):
    old = part("", "").replace(
        '(property "Reference" "")', '(fp_text reference locked "C1" (at 0 0) (layer F.Fab))'
    )
    old = old.replace('(property "Value" "")', '(fp_text value locked "1p5" (at 0 0) (layer F.Fab))')
    assert "C1 1p5" in account(found(saved(kicad(BROKEN, old, GROUND))))


def test_each_layer_has_its_own_pad_as_kicad_plots_it(tmp_path):
    stack = '(padstack (mode front_inner_back) (layer "Inner" {}) (layer "B.Cu" {}))'
    pad = stack.format("(shape circle) (size 1.2 1.2)", "(shape rect) (size 3 1.5) (offset 0.4 0)")
    items = [
        '(net 0 "") (net 1 "A") (net 2 "B")',
        via(5, 5, "(remove_unused_layers yes) (keep_end_layers yes)").replace('"GND"', "1"),
        via(5, 9, "(remove_unused_layers yes) (keep_end_layers no)").replace('"GND"', "2"),
        via(5, 13, stack.format("(size 0.45)", "(size 1.1)")).replace('"GND"', "0"),
        track((5, 5), (9, 5), width=0.2, layer="In2.Cu").replace('""', "1"),
        track((5, 9), (9, 9), width=0.2).replace('""', "2"),
        part("FL1", "", f"(pad 1 thru_hole oval (at 0 0) (size 2 3) (drill 0.8) (layers *.Cu) {pad})", []),
    ]
    text = kicad(*items, layers=FOUR, version=20241229).replace("(setup (stackup ))", "")
    for number, (old, name) in zip((0, 4, 6, 2), enumerate(FOUR), strict=True):
        text = text.replace(f'({old} "{name}"', f'({number} "{name}"')
    (tmp_path / "a.kicad_pcb").write_text(text)
    ours, theirs = (
        read_pcb(tmp_path / "a.kicad_pcb"),
        read_pcb(check_board(9, tmp_path / "a.kicad_pcb").folder),
    )
    assert [len(layer.geoms) for layer in ours.copper] == [4, 2, 3, 3]
    for own, plotted in zip(ours.copper, theirs.copper, strict=True):
        assert_same_shape(own, plotted, 6e-6)


def test_a_footprints_zone_and_a_rounded_rectangle_are_read(saved):
    copper = f"(zone (layer F.Cu) (polygon {ring([(0, 0), (4, 0), (4, 1), (0, 1)])}))"
    copper += "(fp_rect (start 0 3) (end 4 5) (radius 0.5) (layer F.Cu) (width 0) (fill yes))"
    (top,) = read_pcb(saved(f"(footprint a (version 20241229) {copper})", "a.kicad_mod")).copper
    assert top.area * 1e6 == pytest.approx(4 + 8 - (4 - np.pi) * 0.25, abs=2e-3)


def test_kicad_5_may_rename_its_layers(saved):
    text = kicad(LINE, GROUND, version=20171130).replace('(1 "B.Cu"', '(31 "B.Cu"')
    assert "ground on B.Cu" in account(found(saved(text.replace("F.Cu", "Top").replace("B.Cu", "Bottom"))))


def test_a_filled_zone_with_nothing_left_needs_no_filling(saved):
    empty = zone("F.Cu", filled=False).replace("(polygon", "(fill yes (thermal_gap 0.5)) (polygon")
    assert len(found(saved(kicad(LINE, GROUND, empty))).board.ports) == 2


def test_nothing_after_a_stray_bracket_is_lost(saved):
    with pytest.raises(sw.InputError, match="brackets close before its end"):
        found(saved(kicad(LINE, GROUND, ")", track((15, 10), (15, 15)))))
    known = via(3, 3, "(teardrops (curved_edges no)filter_ratio 0.9) (enabled yes))")
    assert found(saved(kicad(known, LINE, GROUND))).board.artwork.vias


def stackup(core, mask="(thickness 0.01)", finish="None"):
    rows = [("F.Mask", "Top Solder Mask", mask), ("F.Cu", "copper", "(thickness 0.035)")]
    rows += [("d", "core", f"(thickness 0.508) {core}"), ("B.Cu", "copper", "(thickness 0.035)")]
    return " ".join(f'(layer "{a}" (type "{b}") {c})' for a, b, c in rows) + f'(copper_finish "{finish}")'


def test_kicads_placeholders_give_way_to_typical_values(saved):
    core = '(material "FR4") (epsilon_r 4.3) (loss_tangent 0.02)'
    untouched = found(saved(kicad(LINE, GROUND, stackup=stackup(core))))
    own = untouched.board.substrate
    assert (own.mask.height, own.finish, own.roughness) == (20e-6, "enig", 2e-6)
    assert re.search("Typical values: for the finish, .*roughness, .*mask", account(untouched))
    stated = found(saved(kicad(LINE, GROUND, stackup=stackup(core, "(thickness 0.015)", "HAL SnPb"))))
    assert (stated.board.substrate.mask.height, stated.board.substrate.finish) == (
        pytest.approx(15e-6),
        "hasl",
    )
    assert "for the copper's roughness, which" in account(stated)


@pytest.mark.parametrize("figures", ["", "(epsilon_r 4.5) (loss_tangent 0.02)"])
def test_a_materials_name_decides_where_the_figures_are_placeholders(saved, figures):
    named = found(saved(kicad(LINE, GROUND, stackup=stackup(f'(material "Rogers RO4350B") {figures}'))))
    assert named.board.substrate.er == pytest.approx(load_substrate("ro4350b-20mil").er, abs=1e-3)
    path = saved(kicad(LINE, GROUND, stackup=stackup(f'(material "Unobtanium 9") {figures}')))
    with pytest.raises(sw.InputError, match=r"no permittivity for 'Unobtanium 9'.*--substrate"):
        found(path)
    assert found(path, "ro4003c-20mil").board.substrate.name == "ro4003c-20mil"


def test_every_place_is_in_kicads_coordinates(stripwright, saved, tmp_path):
    hairline = track((0.6, 10), (15, 10)) + track((15, 11.01), (29.4, 11.01))
    path = saved(kicad(hairline, track((15, 10), (20, 10)), GROUND))
    _, out, err = stripwright("check", path, "--no-solve")
    places = re.findall(
        r"\(\S+ mm, (\S+) mm\)",
        out + err + stripwright("simulate", path, *SWEEP, "-o", tmp_path / "a.s2p").err,
    )
    assert len(places) > 6 and all(9 < float(y) < 12 for y in places)
    assert "-0 mm" not in out


def test_only_what_is_round_the_filter_is_united(saved, monkeypatch):
    pads = " ".join(f"(pad {n} smd rect (at {x} 0) (size 1 1) (layers F.Cu))" for n, x in ((1, -5), (2, 5)))
    printed = part("FL1", "", f"(fp_line (start -4.9 0) (end 4.9 0) (width 0.8) (layer F.Cu)) {pads}", [])
    far = [track((x, y), (x + 0.5, y), width=0.2) + via(x, y) for x in range(60, 100) for y in range(25)]
    counts, united = [], shapes.united
    monkeypatch.setattr(
        shapes, "united", lambda every: counts.append(len(every := list(every))) or united(every)
    )
    path = saved(kicad(printed, *far, zone("B.Cu", (0, 0), (100, 0), (100, 30), (0, 30)), size=(100, 30)))
    assert len(found(path, footprint="FL1").board.ports) == 2 and max(counts) < 10
    assert len(found(path, region=(11e-3 + 5e-3j, 19e-3 + 15e-3j)).board.ports) == 2 and max(counts) < 10


KNOWN_TEXT = kicad(
    BROKEN, part("C1", "1p"), via(3, 3), GROUND, "(gr_line (start 5 10) (end 5 14) (width 1) (layer F.Cu))"
)
OPENINGS = [
    each.end()
    for each in re.finditer(
        r"\((kicad_pcb|segment|via|zone|filled_polygon|gr_line|pts|footprint \S+|pad \d smd rect) ",
        KNOWN_TEXT,
    )
]


@given(
    at=st.sampled_from(OPENINGS),
    word=st.from_regex(r"zz[a-z]{1,8}", fullmatch=True),
    rest=st.sampled_from(["", "1 2", "(layer F.Cu)", "(at 15 10) (layer B.Cu)", "(xy 1 2) (layers *.Cu)"]),
)
def test_an_unknown_keyword_is_listed_or_refused(saved, at, word, rest):
    try:
        told = account(found(saved(f"{KNOWN_TEXT[:at]}({word} {rest}) {KNOWN_TEXT[at:]}")))
    except sw.InputError as error:
        told = str(error)
    assert word in told


@given(x=st.integers(2, 28), y=st.integers(2, 18))
def test_copper_on_a_further_layer_is_listed_or_refused(saved, x, y):
    text = kicad(
        LINE, zone("In1.Cu"), track((x, y), (x, y + 1), layer="B.Cu"), layers=("F.Cu", "In1.Cu", "B.Cu")
    )
    assert "Left out: the copper on B.Cu" in account(found(saved(text), "fr4-0.8mm"))


def test_a_track_across_a_buried_filter_is_refused(saved):
    items = track((0.6, 10), (29.4, 10), layer="In1.Cu"), track((15, 5), (15, 15)), GROUND
    with pytest.raises(sw.InputError, match=r"F\.Cu that lies across the filter"):
        found(saved(kicad(*items, layers=("F.Cu", "In1.Cu", "B.Cu"))), "fr4-0.8mm")


@pytest.mark.parametrize("name", EXAMPLES)
def test_nothing_that_matters_is_left_out_of_our_own_coupons(tmp_path, name):
    design = example_design(name)
    path = design.write(tmp_path, "gerber" if EXAMPLES.index(name) % 2 else "coupon")[0]
    board = found(path).board
    assert len(board.ports) == len(design.board.ports)
    assert board.substrate.mask == design.board.substrate.mask


STRIPLINE = {
    "substrate": {"base": "ro4003c-32mil", "above": [{"er": 3.55, "height": "32 mil"}]},
    "enclosure": {"lid": "32 mil"},
}


@pytest.mark.parametrize("form", ["gerber", "coupon"])
@pytest.mark.parametrize("name", ["slanted", "coupled-line", "coupled-notch", "diplexer", "hairpin"])
def test_our_stripline_coupons_are_read(tmp_path, name, form):
    design = sw.build(example_path(name), tune="none", **STRIPLINE)
    board = found(design.write(tmp_path, form)[0]).board
    assert board.substrate.stack.is_buried and len(board.ports) == len(design.board.ports)
    assert (
        shapely.MultiPolygon(board.artwork.copper).area
        > shapely.MultiPolygon(design.board.artwork.copper).area
    )


@pytest.mark.parametrize(
    "keys",
    [
        {"substrate": {"base": "ro4003c-32mil", "mask": "typical"}},
        {"substrate": "jlc7628-layer3"},
        {"substrate": "jlc7628", "bandwidth": "15 %"},
        {"substrate": {"base": "ro4003c-32mil", "above": [{"er": 3.55, "height": "0.3 mm"}]}},
        {"pour": {"gap": "0.5 mm"}},
    ],
    ids=["mask", "third layer", "four layers", "embedded", "pour"],
)
def test_our_coupons_in_other_stacks_are_read(tmp_path, keys):
    design = designed(usual("hairpin", **keys), "none")
    for path in (design.write(tmp_path, form, through_line=True)[0] for form in ("gerber", "coupon")):
        board = found(path).board
        assert len(board.ports) == 2 and board.substrate.mask == design.board.substrate.mask


def test_a_products_board_asks_where_its_filter_is(saved):
    with pytest.raises(sw.InputError, match=r"10,001 tracks and vias.*--footprint"):
        found(saved(kicad(LINE, GROUND, track((1, 1), (2, 1)) * 10_000)))
