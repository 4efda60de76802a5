import json
import math
from concurrent.futures import ThreadPoolExecutor

import pytest

from stripwright import read_design
from stripwright.engine.executors import executor_named
from support.designs import example_design, example_path

LOWPASS = example_path("textbook-chebyshev")


@pytest.mark.slow
def test_the_yield_goes_into_the_design_file_only_when_it_is_run(stripwright, tmp_path):
    def written(*flags):
        outcome = stripwright("build", LOWPASS, "-o", tmp_path, "--format", "json", *flags)
        assert outcome.status == 0
        return json.loads((tmp_path / "textbook-chebyshev.json").read_text()), outcome.out

    assert "tolerance" not in written()[0]
    content, text = written("--yield", "--trials", 100, "--seed", 0)
    found = content["tolerance"]
    assert (found["trials"], found["seed"]) == (100, 0)
    assert found["interval_95"][0] < found["yield"] <= found["interval_95"][1]
    assert f"Yield {found['passed']} %" in text


def test_margin_auto_raises_the_yield_and_keeps_the_specification(stripwright, tmp_path):
    flags = ("--format", "json", "--margin", "auto", "--trials", 200, "--reject", "2GHz:8dB")
    assert stripwright("build", LOWPASS, "-o", tmp_path, *flags).status == 0
    path, usual = tmp_path / "textbook-chebyshev.json", example_design("textbook-chebyshev", "circuit")
    assert (
        json.loads(path.read_text())["tolerance"]["interval_95"][0]
        > usual.with_yield(200).tolerance.interval[1]
    )
    design = read_design(path)
    assert design.met and design.job.specification.ripple == 0.5


def test_valid_copper_is_written_even_if_no_yield_can_be_given(stripwright, tmp_path):
    flags = ("--format", "gds", "--yield", "--fab", "{etch_tolerance: 0.9 mm}")
    outcome = stripwright("build", LOWPASS, "-o", tmp_path, *flags)
    assert outcome.status == 1 and "no yield can be given" in outcome.out
    assert (tmp_path / "textbook-chebyshev.gds").exists()


@pytest.mark.parametrize(
    ("name", "flags", "fault"),
    [
        ("edge-coupled", ("--margin", "auto", "--tune", "none"), "--tune none"),
        ("edge-coupled", ("--executor", "0"), "a number of processes"),
        ("edge-coupled", ("--executor", "no_such_module:make"), "must be importable"),
        ("edge-coupled", ("--executor", "builtins:dict"), "must return"),
        ("edge-coupled", ("--capacitor-tolerance", "0.1"), "unit"),
        ("bars", ("--tune", "em"), "takes only boards"),
        *(
            ("bars", flags, f"{flags[0]} is for boards")
            for flags in [
                ("--format", "gds"),
                ("--mirror",),
                ("--kicad", "6"),
                ("--capacitor-tolerance", "1%"),
                ("--em-corners",),
            ]
        ),
    ],
)
def test_flags_that_cannot_be_heeded(stripwright, tmp_path, name, flags, fault):
    outcome = stripwright("build", example_path(name), "-o", tmp_path / "out", *flags)
    assert outcome.status == 2 and fault in outcome.err
    assert not (tmp_path / "out").exists()


def test_bars_heed_tune(stripwright, tmp_path):
    assert stripwright("build", example_path("bars"), "-o", tmp_path, "--tune", "none").status < 2
    assert json.loads(next(tmp_path.glob("*.json")).read_text())["tuning"] == "none"


def test_executors_by_name():
    with executor_named("concurrent.futures:ThreadPoolExecutor") as executor:
        assert isinstance(executor, ThreadPoolExecutor)
    with executor_named("1") as executor:
        assert executor.submit(math.sqrt, 9).result() == 3
