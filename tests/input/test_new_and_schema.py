import json
import re
from pathlib import Path

import jsonschema
import pytest
import yaml

from stripwright.spec.keys.job import FIELDS
from stripwright.spec.keys.options import OPTION_FIELDS
from stripwright.spec.reader import read_job
from stripwright.spec.writer import job_to_mapping
from stripwright.substrates.catalogue import families, profiles
from stripwright.substrates.keys import FAB_FIELDS, SUBSTRATE_FIELDS
from support.specifications import WIFI, job_in, wifi_with

ROOT = Path(__file__).parents[2]
SCHEMA = ROOT / "docs" / "specification.schema.json"


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def errors_in(data):
    return list(jsonschema.Draft7Validator(json.loads(SCHEMA.read_text())).iter_errors(data))


@pytest.mark.parametrize(
    "flags",
    [
        "",
        "--lowpass 1GHz",
        "--highpass 1GHz",
        "--bandstop 2GHz 3GHz",
        "--topology stepped",
        "--center 2GHz --bandwidth 5%",
    ],
)
def test_a_new_file_reads_as_it_is_and_with_every_line_switched_on(stripwright, tmp_path, flags):
    assert stripwright("new", *flags.split()).status == 0
    text = Path("filter.yaml").read_text()
    assert read_job(Path("filter.yaml")).substrate.name == "ro4350b-20mil"
    everything = re.sub(r"(?m)^#(?=\w)", "", text)
    assert job_in(tmp_path, everything).specification.reject
    assert not errors_in(yaml.safe_load(text)) + errors_in(yaml.safe_load(everything))


def test_a_new_file_holds_its_flags(stripwright):
    Path("my board.yaml").write_text("er: 3\nheight: 1 mm")
    given = {"name": 'a: #"b', "substrate": "my board.yaml", "fab": "{min_gap: 4 mil}", "reject": "2GHz:30dB"}
    flags = [part for key, value in given.items() for part in (f"--{key}", value)]
    assert stripwright("new", "designs/v1.2", "--lowpass", "1GHz", "--option", "z_low=20", *flags).status == 0
    rest = {"response": "lowpass", "passband": 1e9, "options": {"z_low": 20}}
    assert read_job(Path("designs/v1.2.yaml")) == read_job(None, given | rest)


def test_new_overwrites_only_when_told_and_never_an_input(stripwright):
    Path("mine.yaml").write_text("{er: 3, height: 1 mm}")
    outcome = stripwright("new", "mine")
    assert outcome.status == 2 and "--force" in outcome.err
    assert stripwright("new", "mine", "--force", "--substrate", "mine.yaml").status == 2
    assert Path("mine.yaml").read_text() == "{er: 3, height: 1 mm}"
    assert stripwright("new", "-o", "mine.yaml", "--force").status == 0
    assert read_job(Path("mine.yaml")).name == "mine"


def test_new_writes_nothing_for_a_dash_or_a_wrong_flag(stripwright):
    assert "response: bandpass" in stripwright("new", "-").out
    assert stripwright("new", "--order", "99").status == 2
    assert not list(Path().iterdir())


def test_the_committed_schema_is_current(stripwright):
    assert stripwright("schema").out == SCHEMA.read_text(), f"run: stripwright schema -o docs/{SCHEMA.name}"
    jsonschema.Draft7Validator.check_schema(json.loads(SCHEMA.read_text()))


@pytest.mark.parametrize(
    ("page", "keys"),
    [
        ("specification", FIELDS | OPTION_FIELDS),
        ("substrates", SUBSTRATE_FIELDS | FAB_FIELDS | families() | profiles()),
    ],
)
def test_the_manual_has_a_row_for_every_key_and_library_name(page, keys):
    first_cells = re.findall(r"(?m)^\|[^|]*", (ROOT / "docs" / f"{page}.md").read_text())
    assert set(re.findall(r"`(.+?)`", "".join(first_cells))) >= keys.keys()


def test_the_schema_passes_good_files_and_marks_mistakes(tmp_path):
    assert not errors_in(yaml.safe_load(WIFI))
    assert not errors_in(job_to_mapping(job_in(tmp_path, WIFI)))
    for old, new in [
        ("ripple", "riple"),
        ("order: 3", "order: 31"),
        ("0.508 mm", "0.508"),
        (", by: 30 dB", ""),
    ]:
        assert errors_in(yaml.safe_load(wifi_with(old, new))), new
