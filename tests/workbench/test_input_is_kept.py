"""Whatever is typed, dragged or dropped is one step in one history, and nothing loses it."""

import zipfile

import pytest
import yaml
from selenium.webdriver import Keys

from support.designs import example_path
from support.reports import numbers
from support.workbench import LOW, STEPPED, WIFI, Page, Server

REJECTING = """\
response: lowpass
passband: 1 GHz
order: 5
reject:
  # the second harmonic
  - at: 2 GHz  # of 1 GHz
    by: 20 dB  # by the rules
  - 30 dB at 2.5 GHz
  - {from: 3 GHz, to: 3.5 GHz, by: 35 dB}  # Wi-Fi
"""
COMMENTS = "# the second harmonic", "# of 1 GHz", "# by the rules", "# Wi-Fi"
JPEG = b"\xff\xd8\xff\xe0\x00\x10JFIF" + bytes(range(256))
GERBER = "%FSLAX46Y46*%\n%MOMM*%\n%ADD10C,1.0*%\nD10*\nX0Y0D02*\nX9000000Y0D01*\nM02*\n"


def read(page):
    return yaml.safe_load(page.yaml)


def test_retyping_a_rejection_leaves_the_others_and_the_focus(either_bench):
    page = either_bench(REJECTING)
    page.type("reject.0", "")
    assert [page.value(f"reject.{k}") for k in (0, 1)] == ["", "30 dB at 2.5 GHz"]
    assert page.focus == "reject.0" and not page.count(".fault")
    page.click("order")
    page.type("reject.0", "25 dB at 1.8 GHz")
    assert read(page)["reject"] == ["25 dB at 1.8 GHz", *yaml.safe_load(REJECTING)["reject"][1:]]
    assert all(comment in page.yaml for comment in COMMENTS)
    page.click('[id="row-reject.1"] .remove')
    assert page.value("reject.1") == "35 dB from 3 to 3.5 GHz" and len(read(page)["reject"]) == 2


def test_undo_takes_back_one_step_of_any_kind_wherever_the_focus_is(either_bench):
    page = either_bench(REJECTING)
    page.type("order", "7")
    typed = page.yaml
    assert typed == REJECTING.replace("order: 5", "order: 7")
    page.drag("handle-passband.0", 40, 0)
    dragged = page.yaml
    assert dragged != typed
    page.control("z")
    assert page.yaml == typed and page.value("order") == "7" and page.value("passband") == "1 GHz"
    page.click("order")
    page.control("z")
    assert page.yaml == REJECTING and page.value("order") == "5" and page.focus == "order"
    page.control("y")
    page.click("redo")
    assert page.yaml == dragged


def test_undo_after_a_paste_and_typing_in_the_yaml(either_bench):
    page = either_bench(LOW)
    page.click("yaml")
    page.control("a")
    page.control("c")
    page.control(Keys.END)
    page.keys("max_loss: 2 dB")
    assert page.yaml == LOW + "max_loss: 2 dB" and page.value("max_loss") == "2 dB"
    page.control("a")
    page.control("v")
    assert page.yaml == LOW
    page.control("z")
    assert page.yaml == LOW + "max_loss: 2 dB"
    page.control("z")
    page.control("z")
    assert page.yaml == LOW and page.focus == "yaml"


def test_an_example_is_chosen_only_on_purpose_and_can_be_undone(either_bench):
    page = either_bench(REJECTING)
    page.click("start")
    page.keys(Keys.DOWN)
    assert page.yaml == REJECTING
    page.click("example-wifi")
    assert page.yaml == WIFI and not page.find("examples").is_displayed()
    page.click("undo")
    assert page.yaml == REJECTING


@pytest.mark.parametrize("key", ["substrate", "laminate"])
def test_own_figures_come_back_after_a_laminate(bench, key):
    own = {"er": 3.1, "height": "0.7 mm", "loss_tangent": 0.003, "copper": "2 oz"}
    page = bench(f"{REJECTING}{key}: {yaml.safe_dump(own, default_flow_style=True)}")
    assert page.value("substrate.base") == "custom" and page.value("substrate.er") == "3.1"
    page.choose("substrate.base", "ro4003c-32mil")
    assert read(page)[key] == {"base": "ro4003c-32mil", "copper": "2 oz"}
    assert page.text('[id="substrate.base"] :checked') == "RO4003C, 0.813 mm"
    page.choose("substrate.base", "custom")
    assert read(page)[key] == own


def test_a_laminate_becomes_its_own_figures(bench):
    page = bench(REJECTING + "substrate: {base: RO4003C 32 mil, copper: 2 oz}\n")
    assert page.value("substrate.base") == "ro4003c-32mil"
    line = page.text("section")
    page.choose("substrate.base", "custom")
    assert "custom" not in page.yaml and page.value("substrate.copper") == "2 oz"
    assert page.value("substrate.height") == "0.813 mm" and page.text("section") == line


def test_fields_work_while_the_yaml_has_a_syntax_error(either_bench):
    broken = REJECTING.replace("passband: 1 GHz", "passband: [1 GHz")
    page = either_bench(broken)
    assert "line" in page.text("#obstacle.fault") and page.value("order") == "5"
    page.type("max_loss", "2 dB")
    page.click("order")
    assert page.yaml == broken + "max_loss: 2 dB\n" and page.value("max_loss") == "2 dB"
    page.type("passband", "1.1 GHz")
    assert "# passband: [1 GHz" in page.yaml and read(page)["passband"] == "1.1 GHz"


def test_dragging_keeps_comments_and_the_other_coordinate(bench):
    page = bench(REJECTING)
    page.drag("handle-reject.0.0", -60, 60)
    first = read(page)["reject"][0]
    assert 1.5 < numbers(first["at"])[0] < 1.9 and numbers(first["by"])[0] > 26
    assert all(comment in page.yaml for comment in COMMENTS)
    (before,) = page.browser.boxes('[id="handle-reject.1.0"]')
    page.drag("handle-reject.2.1", 60, 0)
    assert page.browser.boxes('[id="handle-reject.1.0"]')[0]["left"] == before["left"]
    page.drag("handle-reject.1.0", 0, 40)
    by, at = numbers(read(page)["reject"][1])
    assert at == 2.5 and by > 33
    page.drag("handle-reject.2.1", -320, 0)
    last = read(page)["reject"][2]
    assert last["from"] == "3 GHz" and numbers(last["to"])[0] > 3.05
    page.click("handle-passband.0")
    page.keys(Keys.LEFT * 3)
    assert 0.9 < numbers(page.yaml.split("passband:")[1])[0] * 1e-3 < 0.97


def test_two_tabs_share_the_document(either_bench):
    page = either_bench(LOW)
    driver, first = page.driver, page.driver.current_window_handle
    driver.switch_to.new_window("tab")
    other, second = Page(page.browser, page.server), driver.current_window_handle
    try:
        driver.switch_to.window(first)
        page.type("max_loss", "2 dB")
        driver.switch_to.window(second)
        other.click("tab-calculator")
        other.type("order", "5")
    finally:
        driver.close()
        driver.switch_to.window(first)
    assert Page(page.browser, page.server).yaml == LOW.replace("order: 3", "order: 5") + "max_loss: 2 dB\n"


@pytest.mark.parametrize("button", ["retune", "build"])
def test_a_typed_gap_is_locked_and_built(either_bench, button):
    page = either_bench(WIFI, "circuit", "tune")
    page.enter("size-gap1", "0.65")
    if button == "retune":
        page.press("lock-gap1")
    page.work(button)
    page.click("tab-tune")
    assert "by the circuit model" in page.text("standing") and read(page)["fixed"] == {"gap1": "0.65 mm"}
    assert page.value("size-gap1") == "0.65" and page.find("lock-gap1").is_selected()
    page.click("tab-results")
    assert numbers(page.text("li[data-measure=gap1] b")) == [0.65]


def test_the_buttons_stay_put_while_a_dimension_is_typed(either_bench):
    page = either_bench(WIFI, "circuit", "tune")
    places = page.browser.boxes("#retune, #confirm, #build, #lock-tap")
    for text in ("0.65", "0", "9"):
        page.type("size-gap1", text)
        assert page.browser.boxes("#retune, #confirm, #build, #lock-tap") == places
        assert page.focus == "size-gap1" and page.value("size-gap1") == text


@pytest.mark.slow
def test_work_that_lands_late_overwrites_nothing(bench):
    page = bench(WIFI, "circuit", "tune")
    built = page.text("standing")
    page.choose("method.tune", "auto")
    page.type("size-gap1", "0.65")
    page.click("retune")
    page.type("size-gap1", "0.7")
    assert page.count("#progress")
    page.finish()
    assert page.value("size-gap1") == "0.7" and "MET" not in page.text("standing")
    page.click("retune", "undo", "undo")
    page.choose("method.tune", "circuit")
    assert page.count("#progress")
    page.finish()
    assert page.yaml == WIFI and page.text("standing") == built


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("note.txt", b"Ask Ann: the passband is too wide.\norder: more boards\n", "text, but not a spec"),
        ("top.gbr", GERBER.encode(), "one Gerber layer"),
        ("empty.yaml", b"", "empty"),
        ("photo.jpg", JPEG, "a picture"),
        ("radio.kicad_pro", b'{"board": {}}', "a KiCad project"),
        ("blob.bin", JPEG, "of a kind that is not read"),
        ("bad.s2p", b"# GHz S RI R 50\n1 2 3 4\n", "line 2"),
    ],
)
def test_a_file_that_is_refused_is_named_and_changes_nothing(bench, tmp_path, name, content, words):
    page = bench(REJECTING)
    (tmp_path / name).write_bytes(content)
    page.type("order", "7")
    before = page.server.stored
    page.drop(example_path("hairpin"), tmp_path / name)
    assert page.text("#alert").startswith(name) and words in page.text("#alert")
    assert page.server.stored | {"done": []} == before | {"done": []}
    page.type("order", "3")
    assert not page.find("alert").is_displayed()


@pytest.mark.slow
def test_a_refusal_leaves_the_board_its_result_and_the_running_work(bench, tmp_path):
    page = bench(STEPPED, "circuit")
    page.drop(page.download("export-gerber", tmp_path, "low-gerbers.zip"))
    assert numbers(page.value(".board input[id$=stop]"))[0] > 3
    page.work(".simulate")
    result = page.text(".board .result")
    assert "low-gerbers-em.s2p" in result and "return loss" in page.text(".board .margins")
    zipfile.ZipFile(tmp_path / "none.zip", "w").close()
    page.drop(tmp_path / "none.zip")
    assert page.text("#alert") == "none.zip holds no files."
    page.type(".board input[id$=start]", "9 GHz")
    page.work(".simulate")
    assert "Start must be below Stop" in page.text(".failure") and page.text(".board .result.stale") == result
    page.type(".board input[id$=start]", "1 GHz")
    assert not page.count(".failure")

    page.choose("method.tune", "auto")
    page.click("build")
    (tmp_path / "photo.jpg").write_bytes(JPEG)
    page.drop(tmp_path / "photo.jpg")
    assert "a picture" in page.text("#alert") and "Building" in page.text("#progress")
    page.click(".simulate", "tab-results")
    page.finish()
    assert "by the full-wave solver" in page.text("standing")


@pytest.mark.slow
def test_a_reload_and_a_restart_lose_nothing(browser, tmp_path):
    with Server(tmp_path, example_path("wifi").resolve()) as server:
        page = Page(browser, server)
        assert page.yaml == WIFI
        page.build(STEPPED)
        page.enter("max_loss", "2.9 dB")
        page = Page(browser, server)
        assert page.yaml == STEPPED + "max_loss: 2.9 dB\n"
    page.enter("order", "5")
    page.shows("#alert", "does not answer")
    assert page.count("body[data-changing]")
    with Server(tmp_path, example_path("wifi").resolve(), "--port", server.port) as server:
        page = Page(browser, server)
        assert page.yaml == STEPPED.replace("order: 3", "order: 5") + "max_loss: 2.9 dB\n"
        assert "Out of date" in page.text("standing")
        page.click("undo", "undo")
        assert page.text("standing").startswith("MET") and browser.messages() == []
        browser.open("about:blank")
