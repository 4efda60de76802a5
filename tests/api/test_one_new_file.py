"""A new topology, and a new format, each take one file and no entry anywhere else."""

import json
import os
import subprocess
import sys

import pytest

TOPOLOGY = """
from dataclasses import replace

from stripwright.layout.topologies import stepped_impedance

TOPOLOGY = replace(stepped_impedance.TOPOLOGY, name="toy", also_called="plaything", suits="tests")
"""
FORMAT = """
from stripwright.layout.export.contract import Format


def write(order):
    return {".islands": f"{len(order.mask.copper)} in {order.name}".encode()}


FORMAT = Format("islands", write, {".islands": "a count of the islands"}, draws="mask", groups=("default",))
"""
# The checkout stays as it is: each package is given a second folder, as if the file lay in its own.
WITH_THE_FILES = """
from stripwright.layout import topologies
from stripwright.layout.export import formats
topologies.__path__.append("topologies")
formats.__path__.append("formats")
from stripwright.cli import main
main()
"""
LOWPASS = ("--lowpass", "1.5GHz", "--order", "3", "--substrate", "ro4003c-32mil", "--name", "it")
LOWPASS += ("--tune", "circuit")


@pytest.fixture
def extended(tmp_path):
    for folder, name, text in (("topologies", "toy", TOPOLOGY), ("formats", "islands", FORMAT)):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / f"{name}.py").write_text(text)

    def call(*arguments):
        command, plain = (
            [sys.executable, "-c", WITH_THE_FILES, *arguments],
            {"PYTHONUTF8": "1", "OMP_NUM_THREADS": "1"},
        )
        done = subprocess.run(
            command, cwd=tmp_path, env=os.environ | plain, capture_output=True, encoding="utf-8"
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return call


def test_build_and_the_report_have_both(extended, tmp_path):
    assert "it.islands" in extended("build", *LOWPASS, "--topology", "Plaything", "--mirror")
    assert json.loads((tmp_path / "it" / "it.json").read_text("utf-8"))["topology"] == "toy"
    assert (tmp_path / "it" / "it.islands").read_text() == "1 in it"
    report = (tmp_path / "it" / "it.html").read_text("utf-8")
    assert "order 3, toy" in report and "it.islands</a></dt><dd>a count of the islands" in report
    assert "islands" in extended("build", "--help")


def test_compare_the_schema_and_a_new_file_have_the_topology(extended):
    assert "toy" in [
        each["topology"] for each in json.loads(extended("compare", *LOWPASS, "--json"))["topologies"]
    ]
    assert "toy" in json.loads(extended("schema"))["properties"]["topology"]["anyOf"][0]["enum"]
    assert "response: lowpass" in extended("new", "-", "--topology", "toy")
