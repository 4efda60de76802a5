"""Some hundreds of random changes, after each of which the form, the YAML and the disk must agree."""

import random
import re

import pytest
import yaml
from selenium.webdriver import Keys

from support.workbench import WIFI, Page

TYPED = {
    "order": ["3", "4", "", "x"],
    "return_loss": ["12 dB", "15dB", ""],
    "max_loss": ["3 dB", "2,5 dB", "", "# none", "a: b"],
    "passband": ["2.4 to 2.5 GHz", "2.35-2.55 GHz", ""],
    "reject.0": ["30 dB at 2 GHz", "", "20 dB below 1.9 GHz"],
    "reject.1": ["25 dB at 3 GHz", "", "3-4GHz:25dB"],
    "substrate.copper": ["2 oz", ""],
}
CHOSEN = {
    "substrate.base": ["ro4003c-32mil", "ro4350b-30mil"],
    "substrate.mask": ["typical", ""],
    "ports": ["in-line", ""],
}
FIELDS = """return Object.fromEntries(
    [...document.querySelectorAll("#form [data-value], .knob input:not([type=range])")]
    .map(e => [e.id, e.type == "checkbox" ? e.checked : e.value]))"""


def leaves(value):
    if isinstance(value, dict | list):
        return [
            leaf for item in (value.values() if isinstance(value, dict) else value) for leaf in leaves(item)
        ]
    return [value] * (value not in (None, "", "null"))


def check_agreement(page):
    """The YAML is read by PyYAML, which the page's editing does not use."""
    text, fields = page.yaml, page.browser.run(FIELDS)
    assert text == page.server.stored["text"]
    values = yaml.load(re.sub(r"(?m)^oops.*\n?", "", text), yaml.BaseLoader)
    if isinstance(values["substrate"], str):
        values["substrate"] = {"base": values["substrate"]}
    for name in fields.keys() & {*TYPED, *CHOSEN, "reject.2"}:
        value = values
        for step in name.split("."):
            value = (dict(enumerate(value)).get(int(step)) if step.isdigit() else value.get(step)) or {}
        rest = fields[name]
        if isinstance(value, dict):  # the two ends of a range share their unit
            rest = re.sub(r"(from [\d.]+)( to [\d.]+( \wHz))", r"\1\3\2", rest)
        for leaf in sorted(leaves(value), key=len, reverse=True):
            assert leaf in rest, (name, text)
            rest = rest.replace(leaf, "", 1)
        assert set(rest.split()) <= {"at", "from", "to", "above", "below"}, (name, text)
    for name in (name[5:] for name in fields if name.startswith("lock-") and page.count("#knobs:enabled")):
        held = values.get("fixed", {}).get(name)
        assert fields[f"lock-{name}"] == bool(held) and held in (None, f"{fields[f'size-{name}']} mm"), text


@pytest.mark.slow
def test_all_views_agree_throughout_and_undo_leads_back_to_the_start(either_bench):
    page = either_bench(WIFI, "circuit")
    chance = random.Random(page.browser.driver.name)  # so that each browser takes another walk
    texts, at = [WIFI], 0  # what the history should hold

    def among(selector):
        return chance.choice(
            page.browser.run(f"return [...document.querySelectorAll('{selector}')].map(e => e.id)") or [""]
        )

    for _ in range(125):
        kind = chance.choices(
            ["type", "choose", "drag", "tune", "yaml", "undo", "redo", "reload"], [6, 2, 4, 3, 2, 5, 2, 1]
        )[0]
        if kind in ("drag", "tune") and not page.count(f"view-{'specify' if kind == 'drag' else kind}"):
            page.click(f"tab-{'specify' if kind == 'drag' else kind}")
        if kind == "type" and page.count(name := chance.choice(list(TYPED))):
            page.enter(name, chance.choice(TYPED[name]) + Keys.ENTER)
        elif kind == "choose":
            page.choose(name := chance.choice(list(CHOSEN)), chance.choice(CHOSEN[name]))
        elif kind == "drag" and (name := among(".result:not(.stale) .handle")):
            page.drag(name, chance.randint(-40, 40), chance.randint(-20, 40))
        elif kind == "tune" and (name := among("#knobs:enabled input[type]")):
            page.drag(name, chance.randint(-30, 30), 0) if name.startswith("slide") else page.press(name)
        elif kind == "yaml":
            line = chance.choice(["# a note\n", "oops: [\n"])
            page.paste(page.yaml.replace("oops: [\n", "") if "oops" in page.yaml else page.yaml + line)
        elif kind in ("undo", "redo"):
            page.control("zy"[kind == "redo"]) if chance.random() < 0.5 else page.press(kind)
            at = max(0, at - 1) if kind == "undo" else min(len(texts) - 1, at + 1)
            assert page.yaml == texts[at]
        elif kind == "reload":
            page = Page(page.browser, page.server)
            assert page.yaml == texts[at]
        check_agreement(page)
        if page.yaml != texts[at]:
            texts, at = [*texts[: at + 1], page.yaml], at + 1
        assert "# A band-pass" in page.yaml
    assert at > 25
    for text in texts[:at][::-1]:
        page.control("z")
        assert page.yaml == text
    page.click("tab-results")
    assert page.count("#undo[aria-disabled]") and page.text("standing").startswith("MET")
