"""Choosing formats, and what holds for all of them."""

import os
import subprocess
import sys
from pathlib import Path

import click
import numpy as np
import pytest
import skrf

from stripwright.base.errors import InputError
from stripwright.commands._export_flags import export_flags, export_from
from stripwright.layout.export.registry import board_formats, export
from stripwright.layout.export.settings import ExportSettings
from stripwright.layout.export.touchstone import touchstone_bytes
from support.exporting import AWKWARD_NAME, case

FORMATS = tuple(board_formats())
DEFAULT_FORMATS = ("gds", "dxf", "footprint", "coupon", "gerber")
_DIGEST = """
import hashlib, sys
from stripwright.layout.export.registry import export
from stripwright.layout.export.settings import ExportSettings
from support.sample_boards import SAMPLES
files = export(*SAMPLES["capacitors"], "demo", sys.argv[1:], ExportSettings())
print(hashlib.sha256(b"".join(files.values())).hexdigest(), "matplotlib" in sys.modules)
"""


def in_new_process(seed, formats):
    environment = {**os.environ, "PYTHONHASHSEED": str(seed), "PYTHONPATH": str(Path(__file__).parents[1])}
    environment["TZ"] = f"UTC+{seed}"  # so that a time stamp would differ within the same second
    command = [sys.executable, "-c", _DIGEST, *formats]
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout


@pytest.mark.slow
def test_default_formats_give_the_same_bytes_without_matplotlib():
    [output] = {in_new_process(seed, DEFAULT_FORMATS) for seed in range(6)}
    assert output.split()[1] == "False"


def test_other_formats_give_the_same_bytes():
    others = [name for name in FORMATS if name not in DEFAULT_FORMATS]
    assert in_new_process(1, others) == in_new_process(2, others)


@pytest.mark.parametrize("name", [AWKWARD_NAME, "/etc/x", "..\\..\\x", "..", "", "C:nul"])
def test_name_cannot_steer_a_file(tmp_path, name):
    files = export(*case("floating"), name, DEFAULT_FORMATS, ExportSettings())
    assert len(files) == 8
    assert all(
        (tmp_path / file).resolve().parent == tmp_path and not set(file) & set('\\:*"') for file in files
    )


def test_unknown_format_is_refused():
    with pytest.raises(InputError, match=r"no format 'step'.*gds"):
        export(*case("floating"), "demo", ["step"], ExportSettings())


def flags(line):
    command = click.command()(export_flags(lambda **flags: export_from(flags)))
    return command.main(line.split(), standalone_mode=False)


def test_flags():
    assert flags("") == (("json", "s2p", "html", "spice", *DEFAULT_FORMATS, "assembly"), ExportSettings())
    assert flags("--format gds,kicad --format GDS --kicad 6") == (
        ("gds", "footprint", "coupon"),
        ExportSettings(6),
    )
    formats, settings = flags("--format default,openems --etch -0.5mil --mirror --dxf-version r12 --layers 4")
    assert formats[-1] == "openems"
    recorded = {"etch_mm": -0.0127, "mirror": True, "negative": False, "dxf_version": "R12", "layers": 4}
    assert recorded.items() <= settings.to_json().items()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--format step", "no 'step'"),
        ("--format ,", "empty"),
        ("--etch 15", "--etch"),
        ("--etch 15mm", "Check its unit"),
        ("--format gerber --mirror", "--mirror acts only on"),
    ],
)
def test_wrong_flags(line, words):
    with pytest.raises(InputError, match=words):
        flags(line)


def test_wrong_setting():
    with pytest.raises(InputError, match="mm, um, inch, mil"):
        ExportSettings(dxf_unit="foot")


def test_touchstone_reads_back(tmp_path):
    frequencies = np.linspace(1e9, 24.000000001e9, 7)
    s = np.random.default_rng(1).normal(size=(7, 2, 2, 2)) @ (1, 1j)
    s[0, 0, 0] = 0
    path = tmp_path / "demo.s2p"
    path.write_bytes(touchstone_bytes(frequencies, s, 75.0, ["Port impedance", AWKWARD_NAME + "\n# GHz"]))
    network = skrf.Network()
    network.read_touchstone(path)
    assert network.f == pytest.approx(frequencies, abs=0.1)
    assert network.s == pytest.approx(s, abs=1e-8) and np.all(network.z0 == 75)
    assert [line for line in path.read_text("ascii").splitlines() if line[0] == "#"] == ["# Hz S RI R 75"]
