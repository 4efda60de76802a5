"""The specification's text under editing, held against PyYAML and the command's own reader."""

import re

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from stripwright.base.document import parse_document
from stripwright.spec.reader import read_job
from stripwright.spec.template import specification_text
from stripwright.workbench.document.fields import with_field
from stripwright.workbench.document.history import History, merged
from stripwright.workbench.document.reading import reading_of
from stripwright.workbench.views.specification import form_of
from stripwright.workbench.words import for_the_page
from support.designs import EXAMPLES, ROOT, example_path
from support.workbench import WIFI

TEMPLATE = specification_text(read_job(example_path("wifi")), {"substrate": "ro4350b-30mil", "fab": "jlcpcb"})
PATHS = "name", "order", "passband", "reject.0", "reject.1", "reject.2", "substrate.mask", "enclosure.lid"
ODD = {
    "decimal commas": WIFI.replace("[2.4 GHz, 2.5 GHz]", "[2,4 GHz, 2,5 GHz]").replace("2.0 GHz", "2,0 GHz"),
    "tabs": WIFI.replace("  - ", "\t- "),
    "dashes at the margin": WIFI.replace("  - ", "- "),
    "a fence": f"```yaml\n{WIFI}```\n",
    "pasted spaces": WIFI.replace(": ", ":\u00a0"),
    "a document's start": f"---\n{WIFI}",
    "indented": re.sub("(?m)^", "  ", WIFI),
    "no last line end": WIFI.rstrip(),
    "aliases": WIFI.replace("max_loss: 3", "flatness: &same 3 dB\nmax_loss: *same #"),
    "JSON": '{"response": "lowpass", // why\n "passband": "1 GHz", "order": 3, "max_loss": "3 dB"}',
}


@pytest.mark.parametrize("name", [*EXAMPLES, "template"])
def test_a_new_key_changes_no_other_line(name):
    text = TEMPLATE if name == "template" else example_path(name).read_text("utf-8")
    assert with_field(text, ("vswr",), "1.5") == text + "vswr: 1.5\n"


@pytest.mark.parametrize("text", ODD.values(), ids=ODD)
def test_whatever_the_reader_forgives_means_the_same_after_an_edit(text):
    edited = with_field(text, ("max_loss",), "2 dB")
    assert reading_of(edited).job == read_job(parse_document(text, ""), {"max_loss": "2 dB"})
    assert "A band-pass" in edited or "why" in edited


@given(
    st.lists(st.tuples(st.sampled_from(PATHS), st.text("ab1 .,:#-'\"&*!|>%@`µ\\", max_size=8)), max_size=4)
)
def test_what_is_typed_is_what_the_yaml_holds_and_no_comment_is_lost(edits):
    text = TEMPLATE
    for name, typed in edits:
        path = tuple(name.split("."))
        text = with_field(text, path, typed)
        value = yaml.load(text, yaml.BaseLoader)
        for step in path if typed.strip() else ():
            value = value[int(step) if step.isdigit() else step]
        assert not typed.strip() or value == typed.strip()
    assert all(comment in text for comment in re.findall("#.*", TEMPLATE))


@given(st.integers(0, len(WIFI)), st.integers(0, 9), st.text("a1 :[]{},-#\n'\t", max_size=5))
def test_any_text_has_a_form_and_takes_a_value(place, cut, typed):
    text = with_field(WIFI[:place] + typed + WIFI[place + cut :], ("power",), "7 W")
    assert {each.name: each.value for group in form_of(text, "") for each in group.fields}["power"] == "7 W"


@pytest.mark.parametrize(
    ("change", "field"),
    [
        (("by: 25 dB", "by: lots"), "reject.1"),
        (("at: 2.0 GHz", "at: 2.45 GHz"), "reject.0"),
        (("ro4350b-30mil", "{base: ro4350b-30mil, Cu: thick}"), "substrate.copper"),
        (("ro4350b-30mil", "balsa"), "substrate.base"),
        (("name: wifi", "options: {feed: sideways}"), "options.feed"),
        (("name: wifi", "fixed: {gap_1: 3}"), "fixed.gap1"),
        (("name: wifi", "nmae.x: 1"), "nmae%2Ex"),
        (("name: wifi", "RL: 3 dB"), "return_loss"),
    ],
)
def test_a_fault_finds_its_field(change, field):
    found = [each for group in form_of(WIFI.replace(*change), "") for each in group.fields if each.fault]
    assert [each.name for each in found] == [field] and "⟦" not in found[0].fault


@given(st.lists(st.tuples(st.sampled_from("abc"), st.sampled_from(["", "one", "two", "undo", "redo"]))))
def test_undoing_everything_gives_the_start_and_redoing_it_the_end(steps):
    history = History("start")
    for text, gesture in steps:
        moves = {"undo": history.undone(), "redo": history.redone()}
        history = moves.get(gesture) or history.changed(text, "", gesture)
    end, count = history.text, len(history.undos)
    for _ in range(count):
        history = history.undone()
    assert history.text == "start"
    for _ in range(count):
        history = history.redone()
    assert history.text == end


def test_two_changes_of_one_text_are_both_kept():
    assert merged("a\nb\nc\n", "a\nB\nc\nd\n", "A\nb\nc\ne\n") == "A\nB\nc\ne\nd\n"
    assert merged("a\nb\n", "a\nours\n", "a\ntheirs\n") == "a\nours\n"


def test_no_flag_that_the_page_could_meet_is_left_in_a_message():
    folders = "sim", "layout/readers", "layout/topologies", "layout/board", "substrates", "synth", "bars"
    sources = [
        *(path for folder in folders for path in (ROOT / folder).rglob("*.py")),
        ROOT / "app/engine/pipeline.py",
    ]
    left = {
        flag
        for path in sources
        for flag in re.findall(r"(?<![\w-])--[a-z][\w-]+", for_the_page(path.read_text("utf-8")))
    }
    assert not left
