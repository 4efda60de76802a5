import json
import math
import re
from dataclasses import fields, replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from stripwright.base.errors import InputError
from stripwright.layout.topologies import registry
from stripwright.layout.topologies.options import Options
from stripwright.spec.keys.names import topology_names
from stripwright.spec.keys.options import OPTION_FIELDS
from stripwright.spec.reader import input_paths, job_from_mapping, read_job
from stripwright.spec.writer import job_to_mapping, stored_job
from stripwright.substrates.model import Fab, Substrate
from stripwright.synth.specification import Rejection, Specification
from support.specifications import WIFI, job_in, wifi_with

LOWPASS = {"response": "lowpass", "passband": "1 GHz", "order": 3}
BAND = "passband: [2.35 GHz, 2.55 GHz]"
POINT, RANGE = "{at: 2.0 GHz, by: 30 dB}", "{from: 3.0 GHz, to: 4.0 GHz, by: 25 dB}"


def test_every_key_reaches_the_job(tmp_path):
    job = job_in(tmp_path, WIFI)
    reject = Rejection(2e9, 2e9, 30), Rejection(3e9, 4e9, 25)
    assert job.specification == Specification(
        "bandpass", "chebyshev", (2.35e9, 2.55e9), 0.5, 15, 3, reject, 3, 50
    )
    assert (job.name, job.topology, job.options) == ("wifi", "coupled-line", Options(feed="tapped"))
    assert (job.substrate.er, job.substrate.height, job.substrate.loss_tangent) == (3.66, 0.508e-3, 0.0037)
    assert job.fab == Fab()
    assert job.fixed == {"gap1": 0.2e-3, "c1": 1.5e-12}


@pytest.mark.parametrize(
    ("clean", "others"),
    [
        ("bandpass", "Band-Pass|BPF|band pass|BP"),
        ("chebyshev", "Tchebycheff|Tschebyscheff|Chebychev|Čebyšev|Chebyshev Type I|equiripple"),
        ("coupled-line", "edge-coupled|Parallel Coupled|coupled_lines"),
        ("return_loss", "Return Loss|return-loss|returnLoss|RL"),
        ("ripple: 0.5 dB", "ripple: 0,5 dB|ripple_db: 0.5|Ripple (dB): 0.5"),
        (
            BAND,
            "passband: [2,35 GHz, 2,55 GHz]|passband: [2.35e9,2.55e9]|passband: [2350000000,2550000000]|"
            "passband: 2.35-2.55 GHz|passband: 2350 MHz – 2550 MHz|passband: 2,35 to 2,55 GHz|"
            "passband: 2.35GHz..2.55GHz|passband: 2.35 GHz, 2.55 GHz|passband: [2,35 GHz; 2,55 GHz]|"
            "passband: {from: 2.35 GHz, to: 2.55 GHz}|passband_mhz: [2350, 2550]|"
            "passband: 2350000000-2550000000",
        ),
        (POINT, "30 dB at 2 GHz|30dB@2GHz|2GHz:30dB|2e9:30|{at: 2,0 GHz, by: 30}|at 2 GHz by 30 dB"),
        (RANGE, "25 dB from 3 GHz to 4 GHz|3-4GHz:25dB|25dB@3000-4000MHz"),
        (BAND, "passband: 2.45 GHz ± 100 MHz|passband: 2450MHz+/-0.1GHz|passband: (2.35 GHz, 2.55 GHz)"),
        ("0.5 dB", "<0.5 dB|≤ 0,5 dB|0.5 dB max|max. 0.5|at most 0.5 dB"),
        ("15 dB", "'>15 dB'|≥15 dB|15 dB min.|15 dB, minimum"),
        (POINT, "{at: 2 GHz, by: ≥ 30 dB}|≥30 dB at 2 GHz|'2GHz:>30dB'"),
        ("er: 3.66", "Dk: 3,66|εr: 3.66|Dielectric Constant: '3.66'"),
        ("loss_tangent", "Df|tan δ|tanD"),
        ("height: 0.508 mm", 'thickness: 20 mil|h: 0.020"|height_mm: 0.508'),
        ("gap1: 0.2 mm, c1: 1.5 pF", "gap1_mm: 0.2, c1_pF: 1.5|Gap 1: 200 um, C1: 1p5"),
        ("order: 3", "order: 3.0|order: 3rd|format: 1\norder: 3|edges: ripple\norder: 3"),
    ],
)
def test_other_spellings_give_the_same_job(tmp_path, clean, others):
    expected = job_in(tmp_path, WIFI)
    for other in others.split("|"):
        assert job_in(tmp_path, wifi_with(clean, other)) == expected, other


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("ripple:", "riple:", "line 5: 'riple' is not a key.*Did you mean 'ripple'"),
        ("ripple: 0.5 dB", "riple:", "line 5: 'riple' is not a key"),
        ("order: 3", "z_high: 120", "line 11: .*under 'options:'"),
        ("order: 3", "Dk: 4.4", "line 11: .*under 'substrate:'"),
        ("{feed:", "{fed:", "line 14: .*Did you mean 'feed'"),
        ("coupled-line", "hairpn", "line 13: topology: .*Did you mean 'hairpin'"),
        ("response: bandpass\n", "", "response: is missing"),
        (BAND, "", "passband: is missing"),
        (BAND, "passband: [2.35, 2.55]", "line 4: passband: '2.35' has no unit. Write 2.35 GHz"),
        (BAND, "passband: [1,500 MHz, 1,600 MHz]", "line 4: passband: 1,500 is ambiguous"),
        (BAND, "passband: [2.55 GHz, 2.35 GHz]", "line 4: passband: .*reversed"),
        (BAND, "passband: [2.35 GHz, 2350 MHz]", "line 4: passband: .*no band"),
        (BAND, "passband: [2.35 MHz, 2.55 GHz]", "line 4: passband: .*Check their units"),
        (BAND, "passband: [2,3 GHz]", "line 4: passband: a bandpass has two edges.*2.3 GHz"),
        ("bandpass", "lowpass", "line 4: passband: a lowpass has one edge"),
        (BAND, "center: 2.45 GHz", "line 4: center: needs bandwidth"),
        (BAND, "center: 2.45 GHz\nbandwidth: 0.08", "line 5: bandwidth: .*8 %"),
        (BAND, "center: 2.45 GHz\nbandwidth: 200 GHz", "line 5: bandwidth: .*Check the units"),
        (BAND, f"{BAND}\ncenter: 2.45 GHz", "line 5: center: repeats"),
        ("0.5 dB", ".nan", "line 5: ripple: .*not a finite number"),
        ("0.5 dB", "0", "line 5: ripple: .*outside"),
        ("0.5 dB", "[0.5 dB]", "line 5: ripple: needs one value"),
        ("15 dB", "< 15 dB", "line 6: return_loss: .*wrong way. Give the least"),
        ("return_loss", "S11", "line 6: .*Did you mean 'return_loss'"),
        (BAND, "passband: [2350,2550 MHz]", "line 4: passband: .*comma with no space"),
        (BAND, "passband: 2.45 GHz ± 100 GHz", "line 4: passband: .*Check the units"),
        ("15 dB", "-15 dB", "line 6: return_loss: .*negative"),
        ("at: 2.0 GHz", "at: 2.4 GHz", "line 9: reject: 30 dB at 2.4 GHz is in the passband"),
        ("at: 2.0 GHz", "above: 2.0 GHz", "line 9: reject: .*in the passband"),
        ("at: 2.0 GHz", "at: 2.0 GHz, to: 2.1 GHz", "line 9: reject: needs just one"),
        (", by: 30 dB", "", "line 9: reject: needs an attenuation"),
        ("to: 4.0 GHz", "to: 2.9 GHz", "line 10: reject: .*reversed"),
        ("order: 3", "order: 31", "line 11: order: 31 is above 30"),
        ("order: 3", "order: 0", "line 11: order: .*1 or more"),
        ("order: 3", "order: yes", "line 11: order: "),
        ("order: 3", "edges: 30 dB", "line 11: edges: '30 dB' is not known"),
        ("50 ohm", "50k", "line 12: impedance: .*outside"),
        ("feed: tapped", "z_high: 130, z_low: 85", "line 14: z_low: .*must be under the system's 50"),
        ("feed: tapped", "z_high: 40", "line 14: z_high: .*above the system's"),
        ("feed: tapped", "plate_spacing: 5 mm, bar_thickness: 6 mm", "line 14: bar_thickness: "),
        ("er: 3.66", "er: 0", "line 15: er: '0' is outside 1 to 200"),
        ("er: 3.66", 'er: "4.5 FR4"', "line 15: er: "),
        ("0.508 mm", "0.508m", "line 15: height: .*0.508 mm"),
        ("gap1: 0.2 mm", "gap1: 1.5 pF", "line 17: gap1: .*does not fit"),
        ("gap1: 0.2 mm", "gap1: 0.2 mm, gap1_mm: 0.3", "line 17: 'gap1' is given twice"),
        ("order: 3", "novelty: 1\nformat: 2", "line 12: this file has format 2.*Upgrade"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_line(tmp_path, old, new, message):
    with pytest.raises(InputError, match=rf"spec\.yaml[,:] {message}"):
        job_in(tmp_path, wifi_with(old, new))


@pytest.mark.parametrize(
    ("response", "passband", "outside", "inside"),
    [
        ("lowpass", "2 GHz", "above 3 GHz", "at 2 GHz"),
        ("highpass", "2 GHz", "below 1 GHz", "from 1 GHz to 3 GHz"),
        ("bandstop", "2-3 GHz", "from 2.4 GHz to 2.5 GHz", "at 1 GHz"),
    ],
)
def test_each_response_rejects_only_in_its_stopband(response, passband, outside, inside):
    band = {"response": response, "passband": passband}
    assert job_from_mapping(band | {"reject": f"30 dB {outside}"}).specification.reject[0].by == 30
    with pytest.raises(InputError, match="is in the passband"):
        job_from_mapping(band | {"reject": f"30 dB {inside}"})


def test_above_and_below_are_open_ranges():
    reject = [
        {"below": "1 GHz", "by": 40},
        {"from": "DC", "to": "1 GHz", "by": 40},
        {"above": "5 GHz", "by": 20},
    ]
    job = job_from_mapping({"response": "BPF", "passband": "2-3 GHz", "reject": reject})
    assert job.specification.reject == (Rejection(0, 1e9, 40),) * 2 + (Rejection(5e9, math.inf, 20),)
    assert job_from_mapping(job_to_mapping(job)) == job


@pytest.mark.parametrize("bandwidth", ["8 %", "196 MHz"])
def test_the_centre_is_the_geometric_mean(bandwidth):
    job = job_from_mapping({"response": "bandpass", "centre": "2.45 GHz", "bandwidth": bandwidth, "order": 3})
    low, high = job.specification.passband
    assert (math.sqrt(low * high), high - low) == pytest.approx((2.45e9, 196e6), rel=1e-12)


def test_defaults(tmp_path):
    job = job_in(tmp_path, json.dumps(LOWPASS), "my filter.v2.json")
    assert job.specification == Specification(
        "lowpass", "chebyshev", (1e9,), ripple=0.1, order=3, ripple_is_default=True
    )
    assert (job.name, job.topology, job.substrate, job.fab.name) == ("my filter.v2", None, None, "cheap-pcb")
    for extra in ({"approximation": "butterworth"}, {"return_loss": 20}):
        assert job_from_mapping(LOWPASS | extra).specification.ripple is None
    assert job_from_mapping(LOWPASS | {"topology": "Auto"}).topology is None
    with pytest.raises(InputError, match="order: is missing"):
        job_from_mapping(LOWPASS | {"order": None})


@pytest.mark.parametrize("edges", ["3 dB", "-3dB", 3, "3.01 dB", "half-power"])
def test_edges_at_half_power(edges):
    assert job_from_mapping(LOWPASS | {"edges": edges}).specification.edges_at_3db
    with pytest.raises(InputError, match="edges: cannot be at 3 dB"):
        job_from_mapping(LOWPASS | {"edges": edges, "ripple": 4})


def test_every_topology_and_option_can_be_named():
    assert set(registry.names()) <= set(topology_names())
    assert list(OPTION_FIELDS) == [option.name for option in fields(Options)]
    assert job_from_mapping(LOWPASS | {"topology": "combline"}).topology == "comb"


def test_python_values_are_taken_as_they_are():
    substrate, fab = Substrate(np.float64(3.66), 0.508e-3), Fab(min_gap=0.1e-3)
    options = Options(120, 20, "shunt", "gap", 45, 70, 3e-3, "0402", None, None, "bars", 0.01, 0.002)
    band = {"response": "bandpass", "passband": np.array([2e9, 3e9]), "order": np.int64(3)}
    job = job_from_mapping(band | {"substrate": substrate, "fab": fab, "options": options})
    assert (job.specification.passband, job.substrate, job.fab, job.options) == (
        (2e9, 3e9),
        substrate,
        fab,
        options,
    )
    with pytest.raises(InputError, match="type object"):
        job_from_mapping(LOWPASS | {"order": object()})


@given(st.floats(1e6, 1e11), st.floats(0.01, 150), st.floats(1e-3, 3), st.floats(1e-5, 1e-2))
def test_a_design_file_gives_back_the_very_same_job(centre, percent, ripple, length):
    job = job_from_mapping(
        {
            "response": "bandpass",
            "center": centre,
            "bandwidth": f"{percent!r} %",
            "ripple": ripple,
            "order": 4,
        }
        | {"edges": "3 dB", "substrate": {"base": "fr4", "height": f"{length * 1e3} mm"}, "fab": "milled"}
    )
    job = replace(job, fixed={"gap1": length, "c2": length * 1e-9}, options=Options(feed_length=length))
    design = json.dumps({"format": 1, "order": 4, "spec": job_to_mapping(job), "board": {}}, allow_nan=False)
    assert job_from_mapping(json.loads(design)) == job


def test_a_design_file_is_built_from_its_spec_unless_it_is_newer(tmp_path):
    job = job_in(tmp_path, WIFI)
    design = {"format": 1, **stored_job(job), "board": {"copper": [[[0.0, 1.5]] * 20_000]}}
    assert job_in(tmp_path, json.dumps(design), "other.json") == job
    with pytest.raises(InputError, match=r"format 2.*Upgrade"):
        job_in(tmp_path, json.dumps({"format": 2, "spec": "of a new shape"}))


def test_paths_start_from_the_file_that_names_them(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("sub/parts").mkdir(parents=True)
    Path("sub/parts/board.yaml").write_text("{er: 3, height: 1 mm}")
    Path("board.yaml").write_text("{er: 4, height: 1 mm}")
    spec = Path("sub/spec.yaml")
    spec.write_text(re.sub("substrate:.*", lambda _: r"substrate: parts\board.yaml", WIFI))
    assert read_job(spec).substrate.er == 3
    assert input_paths(spec) == (spec, Path("sub/parts/board.yaml"))
    assert read_job(spec, {"substrate": Path("board.yaml")}).substrate.er == 4
    assert read_job(spec, {"substrate": "board.yaml", "fab": "milled"}).sources == (spec, Path("board.yaml"))
