"""`tune`, as its users meet it. What it writes is read back and solved afresh."""

import json
import runpy
import xml.etree.ElementTree as ET
from dataclasses import replace

import ezdxf
import numpy as np
import pytest
import shapely
from shapely import affinity

import stripwright as sw
from stripwright import Drawing
from stripwright.layout.readers.artwork import read_artwork
from stripwright.store.boards import opened
from support.building import half_power, loss, spec_file
from support.designs import ROOT
from support.reading import assert_same_shape

MM = 1e-3
LAMINATE = "ro4003c-32mil"
BAND = {
    "response": "bandpass",
    "passband": ["4.9 GHz", "5.1 GHz"],
    "return_loss": "10 dB",
    "substrate": LAMINATE,
}
NOTCH = {
    "substrate": LAMINATE,
    "require": ["of: S21, from: 2.97 GHz, to: 3.03 GHz, max: -25 dB", "of: S21, at: 1 GHz, min: -1 dB"],
}


def stub(length=15 * MM, width=1.8 * MM):
    line = Drawing.line([(-8 * MM, 0), (8 * MM, 0)], 1.8 * MM)
    return Drawing([line, Drawing.stub((0, 0), 90, length, width)], [(-8 * MM, 0), (8 * MM, 0)])


def pair(scale=1.0):
    """Two tapped quarter-wave resonators, for about 5 GHz."""
    length, copper, vias = 8.3 * MM * scale, [], []
    for side in (-1, 1):
        x, root = side * 1.6 * MM, -side * length / 2
        copper.append(Drawing.stub((x, root - side * 0.5 * MM), side * 90, length + 0.5 * MM, 1.4 * MM))
        tap = root + side * 1.5 * MM
        copper.append(Drawing.line([(x, tap), (side * 8 * MM, tap)], 1.8 * MM))
        vias.append((x, root, 0.4 * MM))
    return Drawing(copper, [(side * 8 * MM, side * (1.5 * MM - length / 2)) for side in (-1, 1)], vias)


def saved(path, drawing, degrees=0.0, shift=(0.0, 0.0)):
    """As a CAD program would write it, in millimetres."""

    def placed(shape):
        return affinity.translate(affinity.rotate(shape, degrees, origin=(0, 0)), *shift)

    document = ezdxf.new(units=ezdxf.units.MM)
    for island in shapely.get_parts(shapely.union_all(drawing.copper)):
        document.modelspace().add_lwpolyline(
            shapely.get_coordinates(placed(island))[:-1] / MM, close=True, dxfattribs={"layer": "COPPER"}
        )
    for x, y, drill in drawing.vias:
        centre = np.array(placed(shapely.Point(x, y)).coords[0]) / MM
        document.modelspace().add_circle(centre, drill / 2 / MM, dxfattribs={"layer": "DRILL"})
    document.saveas(path)
    return path


def notch_of(source, substrate=LAMINATE):
    f = np.linspace(2e9, 4e9, 801)
    return f[np.abs(sw.simulate(source, f, substrate=substrate).s[:, 1, 0]).argmin()]


@pytest.fixture(scope="module")
def corrected(tmp_path_factory):
    """A drawing that is 4 % off, askew and away from its origin; and what the command makes of it."""
    from stripwright.cli import run

    folder = tmp_path_factory.mktemp("tune")
    source, spec = saved(folder / "old.dxf", stub(16.5 * MM), 20, (0.05, 0.03)), spec_file(folder, NOTCH)
    content = source.read_bytes()
    assert run(["tune", str(source), "--spec", str(spec), "-o", str(folder / "new")]) == 0
    assert source.read_bytes() == content
    return folder


def test_the_drawing_that_is_written_meets_the_limits_and_drops_back_in_place(corrected):
    old, new = corrected / "old.dxf", corrected / "new" / "old-tuned.dxf"
    assert notch_of(old) < 2.93e9 and notch_of(new) == pytest.approx(3e9, rel=0.005)
    before, after = (shapely.MultiPolygon(read_artwork(path).copper) for path in (old, new))
    for x in (-8, 8):  # the feeds' corners
        for y in (-0.9, 0.9):
            corner = affinity.translate(
                affinity.rotate(shapely.Point(x * MM, y * MM), 20, origin=(0, 0)), 0.05, 0.03
            )
            assert after.boundary.distance(corner) < 1e-7
    assert 0.1 * MM < before.hausdorff_distance(after) < 1.5 * MM


def test_it_writes_what_build_writes_and_the_picture(corrected):
    names = {path.name.removeprefix("old-tuned") for path in (corrected / "new").iterdir()}
    assert names >= {".json", ".s2p", ".html", ".gds", ".dxf", ".kicad_mod", ".kicad_pcb", "-gerbers.zip"}
    stored = json.loads((corrected / "new" / "old-tuned.json").read_text())
    verdict = stored["verdict"]
    assert stored["topology"] == "drawn" and verdict["met"] and verdict["coupon"] and verdict["yield"] >= 0.9
    words = [own.text for own in ET.parse(corrected / "new" / "old-tuned-moves.svg").iter() if own.text]
    figures = [float(own.replace("−", "-")) for own in words[:-1]]
    assert figures[0] < -0.3 and f"{figures[0]:.3f}"[1:] in (corrected / "new" / "old-tuned.html").read_text()


def test_its_design_file_is_exported_checked_and_tuned_again(corrected, stripwright, tmp_path):
    path = corrected / "new" / "old-tuned.json"
    assert stripwright("export", path, "-o", tmp_path, "--format", "dxf,gds,footprint").status == 0
    for ending in (".dxf", ".gds", ".kicad_mod"):
        assert (tmp_path / f"old-tuned{ending}").read_bytes() == path.with_suffix(ending).read_bytes()
    checked = sw.check(path, substrate={"base": LAMINATE, "er": 4.2})
    assert [bool(own.misses) for own in checked.substrates] == [False, True]
    again = sw.tune(path)
    assert again.met and "No edge was moved." in again.notes
    stored = json.loads(path.read_text())
    stored["board"]["polygons"][0][0][0] += 0.1
    (edited := tmp_path / "edited.json").write_text(json.dumps(stored))
    with pytest.raises(sw.InputError, match="was edited"):
        sw.read_design(edited)


def test_a_function_is_tuned_to_the_textbooks_quarter_wave():
    design = sw.tune(stub, NOTCH, start={"length": 19 * MM})
    line = sw.microstrip(LAMINATE, 3e9, width=1.8 * MM)
    # Hammerstad's tee puts the stub's reference plane 0.31 of the line's effective width from its middle.
    into_tee = 0.31 * 377 * 0.813 * MM / line.z0 / line.eeff**0.5
    assert design.met and design.topology == "drawn"
    assert design.dimensions["length"] == pytest.approx(
        into_tee + line.wavelength / 4 - line.open_end, rel=0.01
    )
    assert notch_of(stub(**design.dimensions)) == pytest.approx(3e9, rel=0.005)
    assert sw.check(stub(**design.dimensions), spec=NOTCH).met and not sw.check(stub(19 * MM), spec=NOTCH).met


@pytest.mark.parametrize(
    ("source", "keywords", "words"),
    [
        (stub(17 * MM), {"most": "0.1 mm"}, "all of the 0.1 mm that --most allows"),
        (
            stub(17 * MM, MM),
            {"hold": (-0.1 * MM, 16 * MM, 0.1 * MM, 18 * MM)},
            "The limit that binds is the S21 from 2.97 GHz",
        ),
        (
            stub,
            {"start": {"length": 18 * MM}, "bounds": {"length": (17 * MM, None)}},
            "`length` is at its bound",
        ),
    ],
)
def test_what_cannot_be_met_is_not_met_and_says_what_binds(source, keywords, words, no_yield):
    design = sw.tune(source, NOTCH, **keywords)
    assert not design.met and words in " ".join(design.verdict.misses)
    assert design.board.artwork.copper[0].bounds[3] >= 16.8999 * MM


@pytest.mark.slow
@pytest.mark.parametrize("scale", [0.88, 1.15])
def test_a_band_that_is_far_more_than_its_width_away_is_found(scale, tmp_path):
    design = sw.tune(saved(tmp_path / "pair.dxf", pair(scale)), BAND)
    design.write(tmp_path / "out", "dxf")
    f = np.linspace(4.9e9, 5.1e9, 21)
    old, new = (
        sw.simulate(path, f, substrate=LAMINATE).s
        for path in (tmp_path / "pair.dxf", tmp_path / "out" / "pair-tuned.dxf")
    )
    assert design.met and loss(old[:, 0, 0]).max() < 3 and loss(new[:, 0, 0]).min() > 10


@pytest.mark.slow
def test_like_gives_the_old_response_on_another_laminate(stripwright, tmp_path):
    old = sw.tune(pair(), BAND, name="pair")
    old.write(tmp_path, "dxf")
    status, out, _ = stripwright(
        "tune", tmp_path / "pair.dxf", "--substrate", "fr4-0.8mm", "--like", LAMINATE, "-o", tmp_path
    )
    f = np.linspace(4e9, 6e9, 401)

    def edges(s):
        return half_power(f, s, f[np.abs(s[:, 1, 0]).argmax()])

    before, unchanged, after = (
        edges(sw.simulate(tmp_path / name, f, substrate=laminate).s)
        for name, laminate in (
            ("pair.dxf", LAMINATE),
            ("pair.dxf", "fr4-0.8mm"),
            ("pair-tuned.dxf", "fr4-0.8mm"),
        )
    )
    assert status == 0 and "Most boards" not in out
    assert after == pytest.approx(before, rel=0.01) and unchanged[1] < 0.95 * before[1]


@pytest.mark.slow
def test_a_measurement_and_tune_give_the_second_board(stripwright, tmp_path):
    from support.analyser import as_measured, measured_file

    source, real = saved(tmp_path / "old.dxf", stub(15.8 * MM)), {"base": LAMINATE, "er": 3.9}
    f = np.linspace(1e9, 5e9, 201)
    (tmp_path / "old.s2p").write_bytes(
        measured_file(f, as_measured(f, sw.simulate(source, f, substrate=real).s))
    )
    fitted = tmp_path / "fitted.yaml"
    assert (
        stripwright("calibrate", source, tmp_path / "old.s2p", "--substrate", LAMINATE, "-o", fitted).status
        == 0
    )
    spec = spec_file(tmp_path, NOTCH)
    assert stripwright("tune", source, "--spec", spec, "--substrate", fitted, "-o", tmp_path).status == 0
    assert notch_of(source, real) < 2.92e9
    assert notch_of(tmp_path / "old-tuned.dxf", real) == pytest.approx(3e9, rel=0.006)


@pytest.mark.slow
def test_the_footprint_takes_the_old_ones_place_on_a_kicad_board(stripwright, tmp_path):
    first = sw.tune(stub, NOTCH | {"name": "notch"}, start={"length": 15.3 * MM})
    first.write(tmp_path, "kicad")
    higher = NOTCH | {"require": ["of: S21, from: 3.12 GHz, to: 3.18 GHz, max: -25 dB", NOTCH["require"][1]]}
    board, spec = tmp_path / "notch.kicad_pcb", spec_file(tmp_path, higher)
    status, out, _ = stripwright("tune", board, "--footprint", "FL1", "--spec", spec, "-o", tmp_path / "new")
    assert status == 0 and "place the footprint at" in out
    old, new = (
        opened(path, first.board.substrate, (), {}, None)[0]
        for path in (tmp_path / "notch.kicad_mod", tmp_path / "new" / "notch-tuned.kicad_mod")
    )
    assert [port.at for port in new.ports] == pytest.approx([port.at for port in old.ports], abs=2e-6)
    assert len(new.artwork.copper) == 1 and not new.artwork.vias
    assert notch_of(tmp_path / "new" / "notch-tuned.kicad_mod") == pytest.approx(3.15e9, rel=0.006)


@pytest.mark.slow
def test_the_dual_band_example_is_met():
    example = runpy.run_path(str(ROOT / "examples" / "dual_band.py"))
    assert sw.tune(example["dual_band"], example["LIMITS"], start=example["START"], margin="usual").met


def test_a_parts_value_is_tuned_as_the_textbook_has_it(no_yield):
    def coupled(farad):
        halves = [Drawing.line([(side * 0.25 * MM, 0), (side * 5 * MM, 0)], 1.8 * MM) for side in (-1, 1)]
        return Drawing(halves, [(-5 * MM, 0), (5 * MM, 0)], parts=[(0, 0, "capacitor", farad)])

    limits = {"substrate": LAMINATE, "require": "of: S21, at: 100 MHz, min: -3.06 dB, max: -2.96 dB"}
    design = sw.tune(coupled, limits, start={"farad": 13e-12}, margin="usual")
    # Half the power passes where the reactance equals the two ports' 100 ohms.
    assert design.met and design.dimensions["farad"] == pytest.approx(1 / (2 * np.pi * 1e8 * 100), rel=0.03)


def _raises_beyond(length):
    return stub(length + 0 / (length > 17 * MM))


def _parts_beyond(length):
    own = stub(length)
    return (
        own
        if length > 17 * MM
        else replace(own, copper=[*own.copper, shapely.box(3 * MM, 3 * MM, 4 * MM, 4 * MM)])
    )


@pytest.mark.parametrize(
    ("source", "keywords", "words"),
    [
        (
            _raises_beyond,
            {"start": {"length": 18 * MM}},
            r"_raises_beyond\(length=0.01.*ZeroDivisionError.*`bounds`",
        ),
        (_parts_beyond, {"start": {"length": 18 * MM}}, "is connected otherwise than at the start"),
        (stub, {"start": {"lenght": 18 * MM}}, "TypeError.*lenght"),
        (stub, {"start": {"length": 18}}, "Give it in metres"),
        (stub, {}, "needs the values to begin with"),
        (stub, {"start": {"length": 18 * MM}, "bounds": {"length": (0, 0.01)}}, "no room"),
        (stub, {"start": {"length": 18 * MM}, "bounds": {"width": (0, 0.01)}}, "one of length"),
        (
            lambda length, unused: stub(length),
            {"start": {"length": 18 * MM, "unused": 1}},
            "`unused` changes nothing",
        ),
        (
            lambda length: stub(length).copper,
            {"start": {"length": 18 * MM}},
            "must return a stripwright.Drawing",
        ),
        (replace(stub(), ports=[(-8 * MM, 0), (0, -5 * MM)]), {}, "the port at .* is not at the square end"),
        (replace(stub(), vias=[(5 * MM, 5 * MM, 0.3 * MM)]), {}, "needs copper round it"),
        (replace(stub(), parts=[(0, 0, "capacitor", 1e-12)]), {}, "lies in no gap"),
        (replace(stub(), copper=shapely.LineString([(0, 0), (MM, 0)])), {}, "not a LineString"),
        (stub(), {"hold": (0.1, 0.1, 0.2, 0.2)}, "covers no copper"),
        (stub(), {"most": 0.3}, "a number is in metres"),
        (stub(), {"start": {"length": 1}}, "values of a function"),
        (stub(), {"spec": None}, "nothing says what the copper must do"),
        (stub(), {"spec": BAND | {"power": "1 W"}}, "`power` cannot be judged"),
        (
            stub(),
            {"spec": {"require": "of: S31, at: 1 GHz, max: -20 dB", "substrate": LAMINATE}},
            "has 3 ports",
        ),
    ],
)
def test_bad_input_is_refused_with_its_cause(source, keywords, words):
    with pytest.raises(sw.InputError, match=words):
        sw.tune(source, **({"spec": NOTCH} | keywords))


def test_the_users_own_file_is_never_replaced(stripwright, tmp_path):
    source, spec = saved(tmp_path / "old.dxf", stub()), spec_file(tmp_path, NOTCH)
    status, _, err = stripwright("tune", source, "--spec", spec, "-o", tmp_path, "--name", "old", "--force")
    assert status == 2 and "is an input" in err and len([*tmp_path.iterdir()]) == 2


def test_the_helpers_draw_what_they_say():
    bent = Drawing.line([(0, 0), (5, 0), (5, 4)], 1)
    assert_same_shape(
        bent, shapely.Polygon([(0, -0.5), (4.5, -0.5), (5.5, 0.5), (5.5, 4), (4.5, 4), (4.5, 0.5), (0, 0.5)])
    )
    assert Drawing.stub((1, 2), 90, 3, 1).bounds == (0.5, 2, 1.5, 5)
    assert Drawing.bend((0, 0), 3, 0, 90, 1).area == pytest.approx(np.pi / 2 * 3, rel=0.005)
    assert Drawing.fan((0, 0), 0, 5, 1e-6, 90).area == pytest.approx(np.pi / 4 * 25, rel=0.005)
