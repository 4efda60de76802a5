import json
import os
import subprocess
import sys

import pytest
import shapely

from support.building import BAND, BASIC, BY_CIRCUIT, spec_file, usual
from support.designs import example_path
from support.reading import assert_same_shape, ezdxf_read, filled, klayout_polygons, klayout_read

SUFFIXES = (".gds", ".dxf", ".s2p", ".json", ".html", ".kicad_mod", ".kicad_pcb", "-gerbers.zip")


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_default_files_go_to_a_folder_named_after_the_design(stripwright, each_design_once, tmp_path):
    status, out, _ = stripwright("build", example_path("edge-coupled"))
    assert status == 0
    for suffix in SUFFIXES:
        assert (tmp_path / "wifi" / f"wifi{suffix}").stat().st_size > 0
        assert f"wifi{suffix}" in out
    written = json.loads((tmp_path / "wifi/wifi.json").read_text())
    assert (written["format"], written["order"]) == (1, 3)
    assert (written["verdict"]["met"], written["verdict"]["model"]) == (True, "em")
    assert len(written["verdict"]["requirements"]) == 5
    assert isinstance(written["spec"]["substrate"], dict) and isinstance(written["spec"]["fab"], dict)
    assert min(size for name, size in written["dimensions"].items() if "gap" in name) >= 0.15


@pytest.mark.parametrize("name", BASIC)
def test_gds_and_dxf_hold_the_design_files_copper(stripwright, tmp_path, name):
    assert (
        stripwright("build", spec_file(tmp_path, usual(name)), "--format", "json,gds,dxf", *BY_CIRCUIT).status
        == 0
    )
    written = json.loads((tmp_path / "filter/filter.json").read_text())
    copper = shapely.union_all([filled(ring, 1e-3) for ring in written["board"]["polygons"]])
    gds, dxf = klayout_read("filter/filter.gds"), ezdxf_read("filter/filter.dxf").modelspace()
    drawn = [filled(each.get_points("xy"), 1e-3) for each in dxf.query("LWPOLYLINE[layer=='COPPER']")]
    assert_same_shape(shapely.union_all(klayout_polygons(gds, 1, 0)), copper)
    assert_same_shape(shapely.union_all(drawn), copper)
    assert len(dxf.query("*[layer=='DRILL']")) == {"comb": 6, "interdigital": 3}.get(name, 0)
    assert all(key.endswith(("_mm", "_pF")) for key in written["dimensions"])
    assert ("c1_pF" in written["dimensions"]) == (name == "comb")


@pytest.mark.slow
def test_another_process_and_hash_seed_write_the_same_bytes(tmp_path):
    spec = spec_file(tmp_path, usual("comb", order=2))
    for seed in ("1", "2"):
        command = [sys.executable, "-m", "stripwright", "build", spec, "-o", seed]
        subprocess.run(command, env=os.environ | {"PYTHONHASHSEED": seed}, check=True, capture_output=True)
    first, second = contents(tmp_path / "1"), contents(tmp_path / "2")
    assert len(first) >= len(SUFFIXES)
    assert [name for name in first if first[name] != second[name]] == []


def test_an_untuned_miss_says_that_it_is_untuned(stripwright):
    status, out, _ = stripwright("build", example_path("edge-coupled"), "--tune", "none", "--format", "json")
    assert status == 1
    assert "--tune none" in out


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        (usual("hairpin", substrate={"er": 0, "height": "0.5 mm"}), ["er"]),
        (usual("hairpin", substrate={"er": "4.5 FR4", "height": "0.5 mm"}), ["er"]),
        (usual("hairpin", substrate={"er": 3, "height": "0.508m"}), ["height", "mm"]),
        (usual("hairpin", substrate=None), ["substrate"]),
        (usual("hairpin", order=16), ["15", "order"]),
        (usual("hairpin", options={"z_low": 20}), ["z_low", "hairpin"]),
        (usual("hairpin", "lowpass"), ["stepped-impedance"]),
        (usual("coupled-line", bandwidth="60 %"), ["too wide", "shorted-stub"]),
        (usual("stepped-impedance", order=5, options={"z_high": 130, "z_low": 85}), ["z_low", "under"]),
        (usual("shorted-stub", bandwidth="10 %"), ["Ω", "coupled-line"]),
        (usual("comb", options={"resonator_angle": 90}), ["resonator_angle"]),
        (usual("auto", "highpass", approximation="bessel"), ["chebyshev"]),
        (usual("stepped-impedance", substrate="ro3010-5mil"), ["thicker"]),
        (usual("open-stub", "bandstop", passband=["2.3 GHz", "2.6 GHz"]), ["%"]),
    ],
    ids=lambda value: "-".join(value) if isinstance(value, list) else "",
)
def test_a_refusal_names_its_cause_and_writes_nothing(stripwright, tmp_path, keys, named):
    spec = spec_file(tmp_path, keys)
    status, out, err = stripwright("build", spec)
    assert (status, out) == (2, "")
    assert [word for word in named if word not in err] == [], err
    assert list(tmp_path.iterdir()) == [spec]


@pytest.mark.parametrize("role", ["specification", "substrate"])
def test_no_output_overwrites_an_input(stripwright, tmp_path, role):
    keys = usual("stepped-impedance")
    held = keys if role == "specification" else {"er": 3.66, "height": "0.5 mm"}
    (tmp_path / "filter.json").write_text(json.dumps(held))
    spec = "filter.json" if held is keys else spec_file(tmp_path, keys | {"substrate": "filter.json"})
    before = contents(tmp_path)
    status, _, err = stripwright("build", spec, "-o", ".", "--format", "gds,json")
    assert status == 2 and "filter.json" in err
    assert contents(tmp_path) == before


NEEDLESS = "open-loop", "lumped", "coupled-lc"  # a free choice leaves them out here


@pytest.mark.slow
def test_each_row_of_compare_is_what_build_gives(stripwright, tmp_path):
    spec = spec_file(tmp_path, BAND | {"reject": [{"at": "2 GHz", "by": 22}]})
    status, out, _ = stripwright("compare", spec, "--json", *BY_CIRCUIT)
    rows = json.loads(out)["topologies"]
    assert status == 0
    assert list(tmp_path.iterdir()) == [spec]
    assert {row["topology"] for row in rows} >= {*BASIC[1:], "hairpin", "end-coupled", "shorted-stub"}
    assert {row["built"] for row in rows} == {True, False}
    for row in rows:
        status, _, err = stripwright(
            "build", spec, "--topology", row["topology"], "--format", "json", *BY_CIRCUIT
        )
        if not row["built"] and row["topology"] in NEEDLESS:
            continue
        if not row["built"]:
            assert status == 2 and row["reason"][-30:] in err
            continue
        written = json.loads((tmp_path / "filter/filter.json").read_text())
        assert status == (not row["met"])
        assert all(row[key] == written[key] for key in ("order", "dimensions", "verdict"))
        assert row["vias"] == len(written["board"].get("vias", []))


@pytest.mark.slow
def test_with_no_topology_build_takes_the_first_of_compare_and_says_why(stripwright, tmp_path):
    spec = spec_file(tmp_path, BAND | {"order": 2})
    head, first, *rest = stripwright("compare", spec).out.splitlines()
    status, out, _ = stripwright("build", spec, "--format", "json")
    best = json.loads((tmp_path / "filter/filter.json").read_text())["topology"]
    assert status == 0
    assert all(
        word in head.lower() for word in ("yield", "size", "loss", "margin", "spurious", "gap", "vias")
    )
    assert first.startswith(best)
    assert any(line.startswith("shorted-stub") and "Ω" in line for line in rest)
    assert best in rest[-1] and rest[-1] in out


def test_compare_exits_1_when_nothing_meets(stripwright, tmp_path):
    keys = usual("auto", "lowpass", reject=[{"at": "2.2 GHz", "by": 40}])
    status, out, _ = stripwright("compare", spec_file(tmp_path, keys), *BY_CIRCUIT)
    assert status == 1
    assert out.count("not met") >= 2


def test_help_loads_no_heavy_module():
    script = (
        "import sys; from stripwright.cli import run\n"
        "assert [run([*words, '--help']) for words in ([], ['build'], ['compare'])] == [0, 0, 0]\n"
        "print(*sys.modules, file=sys.stderr)"
    )
    loaded = subprocess.run([sys.executable, "-c", script], check=True, capture_output=True, text=True).stderr
    heavy = {"numpy", "scipy", "shapely", "skrf", "ezdxf", "gdstk", "matplotlib", "msgspec", "jinja2"}
    assert "click" in loaded.split()
    assert not heavy & set(loaded.split())


def test_the_least_length_that_can_be_fixed_is_refused_for_its_size(stripwright, tmp_path):
    flags = "--fix", "gap1=0.1um", "--order", 3, "-o", tmp_path, *BY_CIRCUIT
    status, out, err = stripwright("build", example_path("edge-coupled"), *flags)
    assert status and "must be a length" not in err and "gap" in out + err and "0.15 mm" in out + err
