import json
import subprocess
import sys
from dataclasses import fields, replace

import pytest
import skrf
from skrf.media import MLine

from stripwright.base.errors import InputError
from stripwright.base.units import parse_length
from stripwright.substrates.catalogue import families, profiles
from stripwright.substrates.keys import FAB_FIELDS, SUBSTRATE_FIELDS, substrate_to_mapping, substrate_yaml
from stripwright.substrates.library import load_fab, load_substrate
from stripwright.substrates.model import Fab, Substrate

SHEETS = [(family, label) for family in families().values() for label in family.stock]
THERMAL = {"er_drift", "expansion", "height_expansion", "thermal_conductivity"}
FIGURES = {field.name for field in fields(Substrate)} - {"assumed", "house"}
CALIBRATED = {"etch", "circuit_error", "circuit_error_for"}
STACKED = {"anisotropy", "above", "below", "mask", "mask_tolerance", "finish", "enclosure"}


@pytest.mark.parametrize(
    ("names", "er", "height"),
    [
        (
            'ro4350b-20mil|RO4350B 20 mil|Rogers RO4350B, 0.020"|ro4350b_0.508mm|'
            "20mil RO4350|RO4350B (0,51 mm)",
            3.66,
            0.508,
        ),
        ("ro4350b-6.6mil|ro4350b-168um|RO4350B6.6mil", 3.81, 0.168),
        ("ro4003c-32mil|RO4003-0.813mm|Rogers 4003C 0.032in", 3.524, 0.813),
        ("fr4-1.6mm|FR-4 1,6 mm|fr4-63mil|FR4-1600µm|fr-4-1.60mm", 4.5, 1.6),
        ("fr4-1.0mm|fr4-1mm", 4.5, 1.0),
        ("rt5880-0.787mm|rt5880-31mil|RT/duroid 5880 0.79mm|Rogers RT/duroid® 5880 31 mil", 2.189, 0.787),
        ("rt6010-25mil|duroid-6010-0.635mm", 10.7, 0.635),
        ("ro3003-10mil", 3.042, 0.254),
        ("ro3010-25mil", 11.2, 0.635),
        ("alumina-25mil|Al2O3 0.635 mm|Alumina 99.5% 25 mil", 9.8, 0.635),
        ("alumina96|alumina-96-25mil", 9.0, 0.635),
        ("fused-silica-10mil|quartz-254um", 3.78, 0.254),
        ("silicon-525um|HR-Si 0.525 mm", 11.9, 0.525),
        ("jlc7628|JLCPCB 7628|jlc7628-0.2104mm", 4.4, 0.2104),
        ("oshpark-4layer|OSH Park 4-layer|FR408HR", 3.61, 0.2),
    ],
)
def test_a_sheet_answers_to_any_spelling(names, er, height):
    (substrate,) = {load_substrate(name) for name in names.split("|")}
    assert (substrate.er, substrate.height) == pytest.approx((er, height * 1e-3), rel=1e-12)


def test_every_sheet_is_complete_and_as_thick_as_its_name(tmp_path):
    for family, label in SHEETS:
        sheet = load_substrate(family.sheet_name(label))
        assert sheet.name == family.sheet_name(label)
        assert sheet.height == pytest.approx(parse_length(label), rel=0.006)
        assert family.sheet(label).keys() >= FIGURES - CALIBRATED - STACKED - THERMAL - {
            "conductivity",
            "er_at",
        }
        (tmp_path / "saved.yaml").write_bytes(substrate_yaml(sheet, "Two lines,\x07\u2028er: 1"))
        assert load_substrate("saved.yaml", tmp_path) == sheet


def test_no_alias_is_claimed_twice():
    for family in families().values():
        label = next(iter(family.stock))
        assert {load_substrate(f"{alias} {label}").name for alias in family.aliases} == {
            family.sheet_name(label)
        }
    for name, profile in profiles().items():
        assert {load_fab(alias).name for alias in profile.aliases} == {name}


def test_every_figure_has_a_key():
    for kind, keys in ((Substrate, SUBSTRATE_FIELDS), (Fab, FAB_FIELDS)):
        named = {"er_in_plane" if field.name == "anisotropy" else field.name for field in fields(kind)}
        assert named - {"enclosure", "assumed"} == keys.keys() - {"base", "format", "er_on"}
    calibrated = replace(
        load_substrate("fr4-1.6mm"), etch=15e-6, circuit_error=0.01, circuit_error_for="comb"
    )
    assert substrate_to_mapping(calibrated.settled()).keys() == FIGURES - STACKED | {"finish"}


@pytest.mark.parametrize("frequency", [1e8, 1e9, 2.45e9, 2e10])
def test_permittivity_follows_frequency_as_in_scikit_rf(frequency):
    fr4 = load_substrate("fr4-1.6mm")
    band = skrf.Frequency.from_f([frequency], unit="Hz")
    line = MLine(band, w=3e-3, h=1.6e-3, ep_r=4.5, tand=0.02, diel="djordjevicsvensson", f_epr_tand=1e9)
    assert fr4.at(frequency).er == pytest.approx(line.ep_r_f[0].real, rel=1e-9)
    assert fr4.at(frequency).loss_tangent == pytest.approx(line.tand_f[0], rel=1e-9)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("RO4350B", "several thicknesses.*ro4350b-20mil"),
        ("ro4350b-20", "'20' has no unit"),
        (
            "ro4350b-0.5mm",
            "not a stock thickness.*Did you mean 'ro4350b-20mil'.*base: ro4350b, height: 0.5mm",
        ),
        ("ro4305b-20mil", "Did you mean 'ro4350b'"),
        ("absent.yaml", "absent.yaml does not exist"),
        ("{height: 1 mm}", "has no er"),
        ("{er: 3, height: 508 mm}", "height: '508 mm' is outside"),
        ("{er: 3, height: 35 um, copper: 0.508 mm}", "copper: .*Check both units"),
        ("{er: 3, height: 1 mm, Df: 2}", "loss_tangent: '2' is outside"),
        ("{er: 1, height: 1 mm, Df: 0.1, er_at: 1 GHz}", "loss_tangent: .*below 1"),
        ("{er: 3, height: 1 mm, er_tolerance: 3.05}", "er_tolerance: is too large"),
        ("{er: 3, hieght: 1 mm}", "Did you mean 'height'"),
        ("{er: 3, height: 1 mm, novelty: 1, format: 2}", "format 2"),
    ],
)
def test_a_wrong_substrate_is_refused_with_the_fix(name, message):
    with pytest.raises(InputError, match=message):
        load_substrate(name)


def test_what_a_mapping_leaves_out():
    usual = Substrate(4, 1e-3, 35e-6, er_tolerance=0.08, height_tolerance=50e-6, copper_tolerance=3.5e-6)
    usual = replace(usual, roughness=2e-6)
    assert load_substrate("{er: 4, height: 1 mm}") == usual
    assert load_substrate("{er: 4, height: 1 mm, er_tolerance: ±0,08, height_tolerance: +/- 5 %}") == usual
    air = load_substrate("{er: 1, height: 1 mm, copper: 0}")
    assert (air.er_tolerance, air.copper, air.copper_tolerance) == (0, 0, 0)


def test_a_mapping_may_start_from_the_library():
    assert load_substrate("{material: RO4350B, thickness: 20 mil}") == load_substrate("ro4350b-20mil")
    thin = load_substrate("{base: fr4, height: 1.5 mm, copper: 0.5 oz}")
    assert (thin.er, thin.height, thin.height_tolerance, thin.copper) == (4.5, 1.5e-3, 0.15e-3, 17.5e-6)
    assert "modified" in thin.name and "its own height, copper" in thin.source


@pytest.mark.parametrize(
    "text",
    [
        "er: 3\nheight: 1 mm",
        "format: 1\nSubstrate:\n  er: 3\n  height: 1 mm\nfab: milled",
        "response: lowpass\nsubstrate: {er: 3, height: 1 mm}",
        json.dumps({"format": 1, "spec": {"response": "lowpass", "substrate": {"er": 3, "height": "1 mm"}}}),
    ],
)
def test_a_file_works_wherever_a_name_does(tmp_path, text):
    (tmp_path / "mine.txt").write_text(text)
    assert load_substrate("mine.txt", tmp_path) == load_substrate("{name: mine, er: 3, height: 1 mm}")


def test_a_key_beside_the_substrate_is_not_ignored(tmp_path):
    (tmp_path / "mine.yaml").write_text("substrate:\n  er: 3\n  height: 1 mm\ncopper: 2 oz")
    with pytest.raises(InputError, match=r"mine\.yaml, line 4: 'copper' stands beside"):
        load_substrate("mine.yaml", tmp_path)


def test_a_stray_file_does_not_hide_a_library_name(tmp_path):
    (tmp_path / "milled").write_text("min_gap: 1 mm")
    assert (load_fab("milled", tmp_path).min_gap, load_fab("./milled", tmp_path).min_gap) == (0.3e-3, 1e-3)


def test_fabrication_rules():
    assert replace(load_fab(), name="custom", source="") == Fab()
    assert [load_fab(name).min_gap for name in ("Fine PCB", "CNC", "thin_film")] == [76e-6, 0.3e-3, 50e-6]
    assert load_fab("{base: milled, min_gap: 0.2 mm}").min_width == 0.5e-3
    assert load_fab("{via_drill: 0.2 mm}").min_drill == 0.2e-3
    assert load_fab("{min_drill: 0.6 mm}").via_drill == 0.6e-3
    with pytest.raises(InputError, match=r"via_drill: 0\.2 mm is under min_drill"):
        load_fab("{via_drill: 0.2 mm, min_drill: 0.3 mm}")
    with pytest.raises(InputError, match="Did you mean 'milled'"):
        load_fab("miled")


def test_the_command_lists_every_name(stripwright):
    words = set(stripwright("substrates").out.replace(",", "").split())
    assert words >= {family.sheet_name(label) for family, label in SHEETS} | profiles().keys()
    assert "ro4350b-20mil    0.508 mm" in stripwright("substrates", "RO4350B").out
    outcome = stripwright("substrates", "miled")
    assert outcome.status == 2 and "Did you mean 'milled'" in outcome.err


@pytest.mark.parametrize(("name", "load"), [("fr4-1.6mm", load_substrate), ("milled", load_fab)])
def test_what_the_command_shows_can_be_saved_and_used(stripwright, tmp_path, name, load):
    path = tmp_path / "saved.yaml"
    path.write_text(shown := stripwright("substrates", name).out)
    assert load(str(path)) == load(name)
    assert stripwright("substrates", path).out == shown


def test_loading_a_substrate_imports_nothing_slow():
    code = (
        "import sys, stripwright.substrates.library as l; l.load_substrate('fr4-1.6mm'); print(*sys.modules)"
    )
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"numpy", "msgspec", "scipy"} & set(modules.split())


@pytest.mark.parametrize(
    ("name", "er"),
    [
        ("RO4835 20 mil", 3.66),
        ("RO3006 25mil", 6.5),
        ("TMM 10i 25mil", 9.8),
        ("Taconic TLY-5 20mil", 2.2),
        ("RF-35 20mil", 3.5),
        ("I-Tera MT40 20mil", 3.45),
        ("Megtron 6 20mil", 3.4),
        ("F4BM265 0.8mm", 2.65),
        ("sapphire 10mil", 11.5),
        ("JLC04161H-2116", 4.16),
    ],
)
def test_laminates_by_their_makers_names(name, er):
    assert load_substrate(name).er == er


@pytest.mark.parametrize(
    "name", ["RO3035", "RO4360", "ro4003-g2", "TMM10", "TLY-3", "RF-60", "Megtron 7", "rt5870"]
)
def test_another_material_is_never_offered_as_a_spelling(name):
    with pytest.raises(InputError, match="give its figures") as refusal:
        load_substrate(f"{name}-20mil")
    assert "Did you mean" not in str(refusal.value)
