"""Damaged input ends in a sound job or in an InputError, never in anything else."""

import contextlib
import json
import math
import random
import re

import numpy as np
import pytest
import yaml

from stripwright.base import units
from stripwright.base.errors import InputError
from stripwright.spec.keys.job import FIELDS
from stripwright.spec.keys.options import OPTION_FIELDS
from stripwright.spec.reader import job_from_mapping
from stripwright.spec.writer import job_to_mapping
from stripwright.substrates.keys import FAB_FIELDS, SUBSTRATE_FIELDS, fab_yaml, substrate_yaml
from stripwright.substrates.library import load_fab, load_substrate
from support.specifications import WIFI, job_in

ROUNDS = 400
PIECES = [
    *"{}[],:#&*!|>%@`'\"\\/?-+.~=_ \t\n\r\0\x1b\x85\u2028\ufeff\ud800½²٣µΩ±",
    *("0", "1", "7", "30", "1e9", "1e-320", "1e999", "-1", "nan", ".inf", "null", "true", "auto", "GHz"),
    *("mm", "oz", "dB", "pF", "%", "/0", "1/2", ",000", " to ", "---", "<<", "≥", "max", "!!binary "),
    *("&a ", "*a", "- ", ": ", "\\ud800", "\\x", "%YAML 9", "9" * 5000, "fr4", "milled", ".yaml"),
]
KEYS = [*FIELDS, *OPTION_FIELDS, *SUBSTRATE_FIELDS, *FAB_FIELDS, "spec", "at", "by", "above", "height_mm"]
VALUES = [
    "0",
    "1",
    "0.4",
    "3",
    "200",
    "1 um",
    "1 mm",
    "2 GHz",
    "1-2 GHz",
    "50 %",
    "3 dB",
    "fr4-1.6mm",
    "milled",
]


def damaged(text, rng):
    words = re.findall(r"\w+|\W", text)
    for _ in range(rng.randint(1, 3)):
        k = rng.randrange(len(words))
        words[k] = rng.choice(["", rng.choice(words), rng.choice(PIECES), words[k] + rng.choice(PIECES)])
    return "".join(words)


def saved(text, rng):
    content = bytearray(text.encode(rng.choice(["utf-8"] * 6 + ["utf-16", "utf-16-le"]), "surrogatepass"))
    if rng.random() < 0.1:
        content[rng.randrange(len(content))] = rng.randrange(256)
    return bytes(content[: rng.randrange(len(content))] if rng.random() < 0.1 else content)


def any_value(rng, depth=0):
    kind = rng.randrange(7 if depth < 2 else 5)
    if kind == 5:
        return [any_value(rng, depth + 1) for _ in range(rng.randrange(3))]
    if kind == 6:
        return {rng.choice(KEYS): any_value(rng, depth + 1) for _ in range(rng.randrange(3))}
    return rng.choice(
        [VALUES, VALUES, VALUES, PIECES, [None, True, 0, -1.5, 2e9, math.nan, 10**400, 1j]][kind]
    )


def accepted(read):
    """Runs `read` many times. Each job that it returns must survive a design file unchanged."""
    count = 0
    for _ in range(ROUNDS):
        try:
            job = read()
        except InputError as error:
            assert 20 < len(str(error)) < 1000 and "\n" not in str(error)
            continue
        text = json.dumps(job_to_mapping(job), allow_nan=False, ensure_ascii=False).encode()
        assert job_from_mapping(json.loads(text)) == job
        count += 1
    return count


@pytest.mark.parametrize("form", ["yaml", "design"])
def test_specification_files(tmp_path, form):
    rng = random.Random(1)
    design = json.dumps({"format": 1, "spec": job_to_mapping(job_in(tmp_path, WIFI))}, indent=1)
    text = WIFI if form == "yaml" else design
    assert 0 < accepted(lambda: job_in(tmp_path, saved(damaged(text, rng), rng))) < ROUNDS


@pytest.mark.parametrize("key", ["substrate", "fab"])
def test_substrate_and_fab_files(tmp_path, key):
    rng = random.Random(2)
    text = (
        substrate_yaml(load_substrate("fr4-1.6mm")) if key == "substrate" else fab_yaml(load_fab())
    ).decode()

    def read():
        (tmp_path / "part.yaml").write_bytes(saved(damaged(text, rng), rng))
        return job_from_mapping({"response": "LP", "passband": 1e9, "order": 3, key: "part.yaml"}, tmp_path)

    assert 0 < accepted(read) < ROUNDS


def test_any_value_under_any_key(tmp_path):
    rng = random.Random(3)
    clean = json.dumps(yaml.safe_load(WIFI))

    def read():
        data = json.loads(clean)
        part, keys = rng.choice(
            [
                (data, FIELDS),
                (data["options"], OPTION_FIELDS),
                (data["substrate"], SUBSTRATE_FIELDS),
                (data["fab"], FAB_FIELDS),
                (data["reject"][0], KEYS),
                (data["fixed"], KEYS + PIECES),
            ]
        )
        part[rng.choice(list(keys))] = any_value(rng)
        return job_from_mapping(data, tmp_path)

    assert 0 < accepted(read) < ROUNDS


def test_names_and_phrases(tmp_path):
    rng = random.Random(4)
    clean = {"response": "band-pass", "passband": "2.35-2.55 GHz", "reject": "30 dB from 3 to 4 GHz"}
    clean |= {"substrate": "RT/duroid 5880 31 mil", "fab": "{base: milled, min_gap: 0,2 mm}"}

    def read():
        key = rng.choice(list(clean))
        return job_from_mapping(clean | {key: damaged(clean[key], rng)}, tmp_path)

    assert 0 < accepted(read) < ROUNDS


def test_quantities():
    rng = random.Random(5)
    parsers = [parse for name, parse in vars(units).items() if name.startswith("parse_")]
    for _ in range(ROUNDS):
        text = damaged(rng.choice(VALUES), rng)
        for parse in parsers:
            with contextlib.suppress(InputError):
                assert np.isfinite(parse(text) or 0).all()
