"""How soon the workbench is usable, and how closely it follows a slider: python benchmarks/workbench.py

Chromium is already running, as a user's browser would be. Both times end with the new chart in the page.
"""

import statistics
import sys
import tempfile
import time
from pathlib import Path

import yaml

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support.browser import Browser
from support.building import usual
from support.designs import example_path
from support.workbench import Page, Server

TOPOLOGIES = "stepped-impedance", "coupled-line", "hairpin", "interdigital", "comb"
MOVE = """
const [place, done] = arguments, slider = document.querySelector(".knob[id^=knob-length] [type=range]");
const began = performance.now();
new MutationObserver((_, observer) => {
    observer.disconnect();
    requestAnimationFrame(() => done(performance.now() - began));
}).observe(document.getElementById("tuned-chart"), {subtree: true, attributes: true});
slider.stepUp(place);
slider.dispatchEvent(new Event("input", {bubbles: true}));
"""


def start(browser: Browser) -> float:
    with tempfile.TemporaryDirectory() as home:
        began = time.perf_counter()
        with Server(Path(home), example_path("wifi").resolve()) as server:
            Page(browser, server).find("#limits svg")
            taken = time.perf_counter() - began
            browser.open("about:blank")
    return taken


def moves(page: Page, topology: str) -> list[float]:
    """Milliseconds."""
    page.build(yaml.safe_dump(usual(topology, order=5)), "auto")
    page.click("tab-tune")
    time.sleep(2)
    return [page.browser.driver.execute_async_script(MOVE, 1) for _ in range(20)]


def main() -> None:
    browser = Browser()
    with browser.driver, tempfile.TemporaryDirectory() as home:
        starts = [start(browser) for _ in range(5)]
        print(f"usable after {statistics.median(starts):.2f} s, at worst {max(starts):.2f} s")
        with Server(Path(home), example_path("wifi").resolve()) as server:
            page = Page(browser, server)
            for topology in TOPOLOGIES:
                times = moves(page, topology)
                print(f"{topology}: {statistics.median(times):.0f} ms, at worst {max(times):.0f} ms")


if __name__ == "__main__":
    main()
