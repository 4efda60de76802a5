"""`stripwright serve` in a process of its own, and its page as a user handles it."""

import json
import os
import re
import signal
import subprocess
import sys
import time
import urllib.error
import urllib.request
import uuid
from urllib.parse import urlsplit

from selenium.webdriver import ActionChains, Keys

from support.browser import DESK
from support.designs import example_path

_COMMAND = sys.executable, "-c", "from stripwright.cli import main; main()"
_PATIENCE, _HELD = 120, 0.1  # seconds


WIFI = example_path("wifi").read_text("utf-8")
LOW = "name: low\nresponse: lowpass\npassband: 3 GHz\norder: 3\nripple: 0.5 dB\nsubstrate: ro4350b-20mil\n"
STEPPED = LOW + "topology: stepped-impedance\n"
DIPLEXER = example_path("diplexer").read_text("utf-8")
TABS = "specify", "compare", "results", "tune", "import", "export", "calculator"


class Server:
    def __init__(self, home, *arguments, command=_COMMAND, environment=os.environ):
        own = {"XDG_STATE_HOME": str(home / "state"), "HOME": str(home), "STRIPWRIGHT_DEBUG": "1"}
        self.process = subprocess.Popen(
            [*command, "serve", "--no-browser", "--port", "0", *map(str, arguments)],
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            cwd=home,
            env={**environment, **own},
        )
        self.address = self.process.stdout.readline().strip()
        assert self.address, self.process.stderr.read()
        self.home = home
        self.port = urlsplit(self.address).port

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.send_signal(signal.SIGINT)
        said = self.process.communicate(timeout=_PATIENCE)[1]
        assert "Traceback" not in said, said

    @property
    def state_file(self):
        return next(self.home.glob("state/stripwright/*/state.json"))

    @property
    def stored(self):
        return json.loads(self.state_file.read_bytes())

    def exchange(self, *actions, tab=""):
        """As a page does."""
        asked = {"actions": [{"id": uuid.uuid4().hex, **each} for each in actions], "tab": tab}
        return json.loads(self.fetch("exchange", json.dumps(asked).encode())[1])

    def reset(self, state):
        """With no work left, and that state."""
        while found := re.search(r'"slot": "([^"]*)"', self.exchange(tab="import")["parts"]["status"]):
            self.exchange({"do": "cancel", "slot": found[1]})
        self.state_file.write_text(json.dumps(state))

    def fetch(self, path, body=None, base=None, **headers):
        """The status, and the content."""
        request = urllib.request.Request((base or self.address) + path, body, headers)
        try:
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as answer:
                return answer.status, answer.read()
        except urllib.error.HTTPError as error:
            return error.code, error.read()


class Page:
    """Its methods take an element's id, or a selector."""

    def __init__(self, browser, server, screen=DESK):
        self.browser, self.server, self.driver = browser, server, browser.driver
        browser.open(server.address, screen)
        self.settle()

    def wait(self, condition):
        began = time.monotonic()
        while not (found := condition()):
            waited = time.monotonic() - began
            assert waited < _PATIENCE, (self.browser.messages(), self.text("#alert, .failure"))
            time.sleep(0.01 + waited / 15)  # asking often would take a core from the work
        return found

    def settle(self):
        """Until the page shows what came of all that was done."""
        self.wait(lambda: self.count("body[data-view]:not([data-waiting], [data-uploading])"))

    def finish(self):
        """Until no long work is left."""
        self.settle()
        self.wait(lambda: not self.count("#progress"))

    def find(self, name):
        self.wait(lambda: self.count(name))
        return self.driver.find_element("css selector", _selector(name))

    def count(self, name):
        return self.browser.run("return document.querySelectorAll(arguments[0]).length", _selector(name))

    def text(self, name):
        return "\n".join(self.browser.texts(_selector(name)))

    def value(self, name):
        return self.find(name).get_property("value")

    def shows(self, name, words=""):
        return self.wait(lambda: words in self.text(name) and self.text(name))

    @property
    def yaml(self):
        self.settle()
        return self.value("yaml")

    @property
    def focus(self):
        return self.browser.run("return document.activeElement.id")

    def pointer(self, name):
        """A chain of actions that starts on it."""
        element = self.find(name)
        self.browser.run("arguments[0].scrollIntoView({block: 'center'})", element)
        return ActionChains(self.driver, duration=0).move_to_element(element)

    def press(self, name):
        """The button is held down for 100 ms, as people do."""
        self.pointer(name).click_and_hold().pause(_HELD).release().perform()

    def click(self, *names):
        for name in names:
            self.press(name)
            self.settle()

    def drag(self, name, right, down):
        chain = self.pointer(name).click_and_hold()
        for _ in range(4):
            chain.move_by_offset(right // 4, down // 4).pause(0.02)
        chain.release().perform()
        self.settle()

    def keys(self, *keys):
        """To whatever has the focus. It does not wait for what comes of them."""
        ActionChains(self.driver).send_keys(*keys).perform()

    def control(self, key):
        ActionChains(self.driver).key_down(Keys.CONTROL).send_keys(key).key_up(Keys.CONTROL).perform()

    def enter(self, name, text):
        """Clears the field and types, but does not wait."""
        self.press(name)
        self.control("a")
        self.keys(Keys.BACKSPACE, text)

    def type(self, name, text):
        self.enter(name, text)
        self.settle()

    def choose(self, name, value):
        self.browser.run(_SET, self.find(name), value)
        self.settle()

    def paste(self, text):
        self.choose("yaml", text)

    def drop(self, *paths):
        if not self.count("files"):
            self.click("tab-import")
        self.find("files").send_keys("\n".join(map(str, paths)))
        self.settle()

    def work(self, name):
        """Presses a button that starts long work, and waits for its end."""
        self.click(name)
        assert not self.text("#alert"), self.text("#alert")
        self.finish()

    def download(self, name, folder, file):
        self.browser.command("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(folder))
        self.click("tab-export")
        self.work(name)
        self.wait(lambda: (folder / file).exists() and not any(folder.glob("*.crdownload")))
        return folder / file

    def build(self, text, tune="circuit"):
        self.paste(text)
        self.choose("method.tune", tune)
        self.choose("method.margin", "usual")
        self.work("build")
        assert self.count("#standing") and not self.count(".failure"), self.text(".failure")


def _selector(name):
    return f'[id="{name}"]' if re.fullmatch(r"\w[\w.:-]*", name) else name


_SET = """
const [field, value] = arguments;
field.value = value;
for (const kind of ["input", "change"]) field.dispatchEvent(new Event(kind, {bubbles: true}));
"""
