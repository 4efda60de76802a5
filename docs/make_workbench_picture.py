"""Photographs the workbench in Chromium for the README: python docs/make_workbench_picture.py"""

import sys
import tempfile
from pathlib import Path

DOCS = Path(__file__).parent
sys.path.insert(0, str(DOCS.parent / "tests"))

from support.browser import Browser  # noqa: E402
from support.designs import example_path  # noqa: E402
from support.workbench import Page, Server  # noqa: E402


def main() -> None:
    browser = Browser()
    with (
        browser.driver,
        tempfile.TemporaryDirectory() as home,
        Server(Path(home), example_path("hairpin").resolve()) as server,
    ):
        page = Page(browser, server, (1360, 800))
        page.work("build")
        page.click("tab-tune")
        page.type("size-gap1", "0.6")
        browser.driver.save_screenshot(DOCS / "images" / "workbench.png")


if __name__ == "__main__":
    main()
