"""Limits as data: `require`, and the one list that judging, tuning and the yield all read."""

import json

import numpy as np
import pytest
import skrf

import stripwright as library
from stripwright.sim.judging.requirements import requirements
from stripwright.sim.sweep import Sweep
from stripwright.sim.tuning.cost import reading
from stripwright.spec.reader import job_from_mapping, read_job
from stripwright.spec.writer import job_to_mapping
from stripwright.synth.limits import limits_of
from support.building import BY_CIRCUIT, designed, loss, spec_file, usual
from support.designs import example_design

MANY = usual("hairpin", return_loss=15, ripple=0.2, max_loss=3, flatness=1, group_delay="2 ns") | {
    "reject": ["2 GHz:30 dB", "3-4 GHz:20 dB"],
    "require": [
        {"of": "S22", "at": "2.4 GHz", "max": "-12 dB"},
        {"of": "S21", "from": "2.4 GHz", "to": "2.5 GHz", "min": "-2 dB"},
        {"of": "S11/S21", "from": "2.4 GHz", "to": "2.5 GHz", "min": "-3 dB", "max": "1 dB"},
        {"of": "S21/S22", "from": "2.4 GHz", "to": "2.5 GHz", "min": "170 deg", "max": "200 deg"},
    ],
}


def random_boards(seed, f, count=3):
    chance = np.random.default_rng(seed)
    shape = (count, 1, 2, 2)
    size = chance.uniform(0.01, 0.95, shape) * (1 + 0.04 * np.sin(f / 1e8))[:, None, None]
    return size * np.exp(1j * (chance.uniform(-3, 3, shape) + (f / 2e9)[:, None, None] ** 2))


@pytest.mark.parametrize("seed", range(20))
def test_what_is_tuned_is_what_is_judged_for_one_board_or_many(seed):
    spec = job_from_mapping(MANY).specification
    f = np.unique([*np.linspace(1.9e9, 4.1e9, 221), *spec.passband, spec.centre])
    s = random_boards(seed, f)
    singly = [requirements(spec, Sweep(f, own, own)) for own in s]
    for k, limit in enumerate(limits_of(spec)):
        assert limit.worst(f, s, s)[0] == pytest.approx([own[k].predicted for own in singly])
        inside = (f >= limit.bands[0][0] - 1) & (f <= limit.bands[0][1] + 1)
        for own, found in zip(s[:, inside], singly, strict=True):
            read = np.array([reading(limit, entry, f[inside], own) for entry in limit.entries])
            size = np.ptp(read.real) if limit.is_spread else np.abs(read).max()
            assert (size <= 1) == found[k].met or abs(size - 1) < 0.02, limit.name


def test_a_ratio_and_a_phase_are_scikit_rfs(tmp_path):
    design = designed(MANY, "none")
    network = skrf.Network()
    network.read_touchstone(design.write(tmp_path, "s2p")[0])
    band = network["2.4-2.5ghz"]
    ratio = band.s_db[:, 0, 0] - band.s_db[:, 1, 0]
    turn = (band.s_deg[:, 1, 0] - band.s_deg[:, 1, 1] - 5) % 360 + 5
    found = [each.predicted for each in design.verdict.requirements if each.kind == "require"]
    assert found[1:] == pytest.approx(
        [band.s_db[:, 1, 0].min(), ratio.min(), ratio.max(), turn.min(), turn.max()], abs=0.05
    )


def test_a_required_limit_is_tuned_to_stored_and_charted(stripwright, tmp_path):
    plain, deep = usual("coupled-line"), "{of: S22, from: 2.44GHz, to: 2.5GHz, max: -24dB}"
    flags = "-o", tmp_path, "--format", "json,html", *BY_CIRCUIT
    status, out, _ = stripwright("build", spec_file(tmp_path, plain), "--require", deep, *flags)
    assert status == 0 and "S22 from 2.44 GHz to 2.5 GHz" in out
    design, f = library.read_design(tmp_path / "filter.json"), np.linspace(2.44e9, 2.5e9, 50)
    before, after = (
        loss(own.layout.circuit(f)(own.dimensions)[:, 1, 1]).min() for own in (designed(plain), design)
    )
    assert before < 22 < 24 < after
    assert design.verdict.yield_fraction < 1 and "require-1" in (tmp_path / "filter.html").read_text()
    row = json.loads((tmp_path / "filter.json").read_text())["verdict"]["requirements"][-1]
    assert (row["kind"], row["asked_db"], row["predicted_db"]) == (
        "require",
        -24,
        pytest.approx(-after, abs=0.1),
    )


def test_they_are_written_as_they_are_read():
    job = job_from_mapping(MANY | {"minimise": "area"})
    assert job.form.minimise == "size" and job_from_mapping(job_to_mapping(job)) == job
    for typed in ("s21", "S(2,1)", "S 21", "S[2, 1]"):
        own = read_job(MANY | {"require": {"of": typed, "at": "2 GHz", "max": "−30dB"}}).specification
        assert (own.require[0].name, own.require[0].most) == ("S21", -30)


@pytest.mark.parametrize(
    ("entry", "fault"),
    [
        ({"of": "S21", "at": "2 GHz", "max": "30 dB"}, "such as -30 dB"),
        ({"of": "S21", "at": "2 GHz", "max": "-30"}, "no unit"),
        ({"of": "S21", "at": "2 GHz"}, "'min', 'max' or both"),
        ({"of": "S21", "at": "2 GHz", "min": "-3 dB", "max": "9 deg"}, "or else in degrees"),
        ({"of": "S21", "at": "2 GHz", "min": "-1 dB", "max": "-3 dB"}, "must be under"),
        ({"of": "S21", "at": "2 GHz", "max": "90 deg"}, "both 'min' and 'max'"),
        ({"of": "S21", "from": "2 GHz", "max": "-3 dB"}, "'from' with 'to'"),
        ({"of": "S21", "from": "3 GHz", "to": "2 GHz", "max": "-3 dB"}, "reversed"),
        ({"of": "S31", "at": "2 GHz", "max": "-3 dB"}, "needs 3 ports"),
        ({"of": "Z21", "at": "2 GHz", "max": "-3 dB"}, "no S-parameter"),
        ({"of": "S21/S21", "at": "2 GHz", "max": "-3 dB"}, "always 1"),
        ("S21", "keys with values"),
    ],
)
def test_a_limit_that_cannot_be_meant_is_refused(entry, fault):
    with pytest.raises(library.InputError, match=fault):
        read_job(usual("hairpin", require=[entry]))


def test_copper_is_checked_against_limits_alone(stripwright, tmp_path):
    design = designed(usual("stepped-impedance"))
    (drawing,) = design.write(tmp_path, "gds")
    passes = {"of": "S21", "from": "0.5 GHz", "to": "1.8 GHz", "min": "-1 dB"}
    keys = {"substrate": "ro4350b-20mil", "require": [passes]}
    status, out, _ = stripwright("check", drawing, "--spec", spec_file(tmp_path, keys), "--trials", 20)
    assert status == 0 and "Yield 100" in out
    keys["require"].append({"of": "S21", "at": "2.2 GHz", "max": "-20 dB"})
    status, out, _ = stripwright("check", drawing, "--spec", spec_file(tmp_path, keys))
    assert status == 1 and "S21 at 2.2 GHz is" in out
    assert "response" in stripwright("build", spec_file(tmp_path, keys)).err
    assert (
        "needs a `response`"
        in stripwright("check", drawing, "--spec", spec_file(tmp_path, keys | {"max_loss": 1})).err
    )


def test_a_diplexer_is_matched_at_each_channels_port_too():
    design = example_design("diplexer", "circuit")
    spec, s = design.spec, design.sweep.s.copy()
    assert design.met
    s[:, 2, 2] = 0.5
    found = requirements(spec, Sweep(design.sweep.frequencies, s, s))
    assert [(each.name, round(each.predicted)) for each in found if not each.met] == [
        ("channel 2: return loss", 6)
    ]
