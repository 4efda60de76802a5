import json
import shlex
from pathlib import Path

import click
import pytest

from stripwright.base.errors import InputError
from stripwright.commands._flags import job_from, specification_flags
from stripwright.layout.topologies.options import Options
from stripwright.synth.specification import Specification
from support.building import BY_CIRCUIT
from support.specifications import WIFI, job_in, wifi_with


@click.command()
@click.argument("spec", required=False, type=Path)
@specification_flags
def _command(spec, **flags):
    return job_from(spec, flags)


def job_of(line):
    return _command.main(shlex.split(line), standalone_mode=False)


def test_a_first_design_needs_no_file_and_no_ripple():
    job = job_of("--bandpass 2.35GHz 2.55GHz --order 3 --substrate ro4350b-20mil")
    assert job.specification == Specification(
        "bandpass", "chebyshev", (2.35e9, 2.55e9), ripple=0.1, order=3, ripple_is_default=True
    )
    assert (job.name, job.substrate.er) == ("bandpass", 3.66)


def test_a_centre_and_bandwidth_are_a_band_pass_unless_the_file_says_otherwise(tmp_path):
    band = "--center 2GHz --bandwidth 150% --order 3"
    assert job_of(band) == job_of("--bandpass 1GHz 4GHz --order 3")
    job_in(tmp_path, "{response: notch, passband: 5-6 GHz, order: 3}")
    spec = job_of(f"{shlex.quote(str(tmp_path / 'spec.yaml'))} {band}").specification
    assert (spec.response, spec.passband) == ("bandstop", (1e9, 4e9))


def test_build_works_from_flags_alone_and_again_from_its_design_file(stripwright, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flags = "--bandpass 2.35GHz 2.55GHz --order 3 --topology hairpin --substrate ro4350b-20mil"
    assert stripwright("build", *flags.split(), "--format", "json", *BY_CIRCUIT).status == 0
    again = "bandpass/bandpass.json --substrate ro4003c-32mil --name thick --format json"
    assert stripwright("build", *again.split(), *BY_CIRCUIT).status == 0
    first, second = (json.loads(Path(name, f"{name}.json").read_text()) for name in ("bandpass", "thick"))
    assert {key for key, value in first["spec"].items() if second["spec"][key] != value} == {
        "name",
        "substrate",
    }


def test_flags_say_all_that_a_file_does(tmp_path):
    assert job_in(tmp_path, WIFI) == job_of(
        "--name wifi --bandpass 2,35GHz '2550 MHz' --approximation Tchebycheff --ripple 0,5 "
        "--return-loss 15dB --max-loss 3 --reject 2GHz:30dB --reject 3-4GHz:25dB "
        "--order 3 --impedance 50R --topology edge-coupled "
        "--option feed=tap --fix gap1=0.2mm --fix c1=1.5pF --fab '{min_gap: 0.15mm}' "
        "--substrate '{Dk: 3.66, Df: 0.0037, height: 20 mil, copper: 1 oz}'"
    )


def test_flags_override_a_file_key_by_key(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    job_in(tmp_path, wifi_with("passband: [2.35 GHz, 2.55 GHz]", "Centre: 2.45 GHz\nBW: 8 %"))
    job = job_of(
        "spec.yaml --lowpass 1GHz --order auto --reject 3GHz:40dB --option z_low=20 --fix gap1_mm=0.3"
    )
    spec = job.specification
    assert (spec.response, spec.passband, spec.order, spec.ripple) == ("lowpass", (1e9,), None, 0.5)
    assert [rejection.by for rejection in spec.reject] == [40]
    assert job.options == Options(feed="tapped", z_low=20)
    assert job.fixed == {"gap1": 0.3e-3, "c1": 1.5e-12}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("--order 3", "no filter is specified"),
        ("--lowpass 1GHz --highpass 2GHz", "--lowpass and --highpass contradict"),
        ("--lowpass 1GHz --center 2GHz", "--center: repeats"),
        ("--center 2GHz --order 3", "--center: needs bandwidth"),
        ("--lowpass 1GHz --order 3 --order 5", "--order is given twice"),
        ("--lowpass 2.4 GHz --order 3", r"--lowpass: .*Write 2\.4GHz"),
        ("--lowpass 1GHz --order 3 --ripple 0.1 dB", "'dB' stands apart"),
        ("--lowpass 1GHz --reject 2GHz 30dB", "--reject: '2GHz' needs .*2GHz:30dB"),
        ("--lowpass 1GHz --order 3 --return-loss nan", "--return-loss: 'nan'"),
        ("--lowpass 1GHz --order 3 --option z_high", "--option: 'z_high' is not KEY=VALUE"),
        ("--lowpass 1GHz --order 3 --option zhgh=100", "--option: .*Did you mean 'z_high'"),
        ("--lowpass 1GHz --order 3 --fix gap1=1mm --fix gap1=2mm", "--fix: 'gap1' is given twice"),
        ("--lowpass 1GHz --order 3 --substrate ro4530b-20mil", "--substrate: .*Did you mean 'ro4350b'"),
    ],
)
def test_a_wrong_flag_is_named(line, message):
    with pytest.raises(InputError, match=f"^{message}"):
        job_of(line)
