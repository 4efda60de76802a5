"""Headless Chromium and Firefox, driven by Selenium."""

import json
import os
import shutil

from selenium import webdriver

from support.programs import require

DESK, TABLET, PHONE = (1200, 900), (768, 1024), (360, 740)

_FLAGS = (
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-extensions",
    "--disable-dev-shm-usage",
)


class Browser:
    def __init__(self):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium-browser") or require("chromium")
        for flag in _FLAGS:
            options.add_argument(flag)
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            options.add_argument("--no-sandbox")  # Chromium does not start as root with its sandbox
        options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
        options.add_experimental_option("perfLoggingPrefs", {"enablePage": False})
        # With the driver's path given, Selenium downloads nothing.
        self.driver = webdriver.Chrome(options, webdriver.ChromeService(require("chromedriver")))

    def open(self, path, screen=DESK):
        """A file or an address. Forgets the messages and requests of earlier pages."""
        self.driver.get("about:blank")  # a page that is still open goes on asking its server
        self.resize(screen)
        self.messages(), self.requests()
        self.driver.get(path if isinstance(path, str) else path.as_uri())

    def resize(self, screen):
        metrics = {"width": screen[0], "height": screen[1], "deviceScaleFactor": 1, "mobile": screen == PHONE}
        self.command("Emulation.setDeviceMetricsOverride", **metrics)

    def command(self, name, **parameters):
        """One of the DevTools protocol."""
        return self.driver.execute_cdp_cmd(name, parameters)

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def texts(self, selector):
        """The text of each match, as rendered."""
        script = "return [...document.querySelectorAll(arguments[0])].map(e => e.innerText ?? e.textContent)"
        return self.run(script, selector)

    def boxes(self, selector):
        """Where each match lies in the window: left, top, right, bottom, width and height."""
        script = "return [...document.querySelectorAll(arguments[0])].map(e => e.getBoundingClientRect())"
        return self.run(script, selector)

    def messages(self):
        """What the console has shown since the last call."""
        return [entry["message"] for entry in self.driver.get_log("browser")]

    def requests(self):
        """The addresses asked for since the last call."""
        events = (json.loads(entry["message"])["message"] for entry in self.driver.get_log("performance"))
        return [e["params"]["request"]["url"] for e in events if e["method"] == "Network.requestWillBeSent"]


class Firefox(Browser):
    """It has no DevTools protocol, and tells of neither its console nor its requests."""

    def __init__(self):
        options = webdriver.FirefoxOptions()
        options.binary_location = shutil.which("firefox-esr") or require("firefox")
        options.add_argument("--headless")
        for key in ("network.captive-portal-service.enabled", "network.connectivity-service.enabled"):
            options.set_preference(key, False)
        self.driver = webdriver.Firefox(options, webdriver.FirefoxService(require("geckodriver")))

    def resize(self, screen):
        self.driver.set_window_size(*screen)

    def messages(self):
        return []

    def requests(self):
        return []
