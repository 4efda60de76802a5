import json
from functools import reduce
from operator import getitem

import pytest

from stripwright import build, read_design
from stripwright.base.errors import InputError
from support.designs import EXAMPLES, example_design, example_path

pytestmark = pytest.mark.usefixtures("no_yield")


def edited(folder, keys, value):
    (path,) = example_design("edge-coupled").write(folder, ["json"])
    content = json.loads(path.read_text())
    reduce(getitem, keys[:-1], content)[keys[-1]] = value
    path.write_text(json.dumps(content))
    return path


@pytest.mark.parametrize("name", [name for name in EXAMPLES if not name.startswith("textbook")])
def test_a_design_reads_back(name, tmp_path):
    design = example_design(name)
    again = read_design(design.write(tmp_path, ["json"])[0])
    for field in ("job", "layout", "dimensions", "board", "verdict", "tuning", "margin", "notes"):
        assert getattr(again, field) == getattr(design, field)


@pytest.mark.parametrize(
    ("keys", "value", "fault"),
    [
        (["format"], 2, "Upgrade"),
        (["format"], "one", "`format` must be 1"),
        (["order"], 5, "was edited"),
        (["order"], 10**9, "`order`"),
        (["topology"], "hairpin", "was edited"),
        (["tuning"], "em", "circuit_equivalent"),
        (["dimensions"], {}, "make no filter"),
        (["dimensions", "gap1_mm"], 0.5, "`board` is not the one"),
        (["dimensions", "gap1_mm"], "wide", "gap1_mm"),
        (["spec", "substrate", "er"], 3.8, "`board` is not the one"),
        (["spec", "ripple"], "much", "ripple"),
        (["board", "polygons", 0, 0], [0.0, 0.0], "board|polygons"),
        (["board"], None, "`board` must be an object"),
        (["margin"], {"guard": "x"}, "`margin`"),
        (["choices"], 7, "was edited"),
    ],
)
def test_an_edited_file_is_refused(tmp_path, keys, value, fault):
    with pytest.raises(InputError, match=fault):
        read_design(edited(tmp_path, keys, value))


def test_the_stored_verdict_is_not_trusted(tmp_path):
    assert not read_design(edited(tmp_path, ["verdict"], {"met": True})).met


@pytest.mark.parametrize(
    ("text", "fault"), [("{", "line 1"), ("[1]", "not a design file"), ("[" * 9999, "cannot be read as JSON")]
)
def test_other_files(tmp_path, text, fault):
    (tmp_path / "other.json").write_text(text)
    with pytest.raises(InputError, match=fault):
        read_design(tmp_path / "other.json")


def test_a_design_on_a_process_that_plates_up_reads_back(tmp_path):
    laminate = {"base": "ro4350b-20mil", "etch": "-20 um"}
    design = build(example_path("interdigital"), tune="none", substrate=laminate)
    again = read_design(design.write(tmp_path, ["json"])[0])
    assert (again.layout, again.board) == (design.layout, design.board)
