import time

import pytest

from support.browser import Firefox
from support.workbench import LOW, Page, Server


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    (home / "low.yaml").write_text(LOW)
    with Server(home, "low.yaml") as running:
        yield running


@pytest.fixture(scope="session")
def built_state(server):
    """Gives the state after a specification was built, which is done once."""
    states = {}

    def state(text, tune):
        if (text, tune) not in states:
            server.reset({"text": text, "settings": {"method.tune": tune, "method.margin": "usual"}})
            server.exchange({"do": "run", "slot": "build"})
            while server.exchange(tab="import")["busy"]:
                time.sleep(0.2)
            states[text, tune] = server.stored
            assert server.stored["shown"], server.stored["failures"]
        return states[text, tune]

    return state


@pytest.fixture(scope="session")
def firefox():
    opened = Firefox()
    yield opened
    opened.driver.quit()


def _opener(browser, server, built_state):
    """No test may leave a message in the console, or ask for anything elsewhere."""

    def opened(text="", built=None, tab="specify"):
        server.reset(built_state(text, built) if built else {"text": text})
        page = Page(browser, server)
        page.click(f"tab-{tab}")
        return page

    yield opened
    messages, requests = browser.messages(), browser.requests()
    browser.run("try { localStorage.clear(); sessionStorage.clear() } catch {}")
    browser.open("about:blank")
    assert messages == []
    assert all(each.startswith((f"http://127.0.0.1:{server.port}", "data:")) for each in requests)


@pytest.fixture
def bench(browser, server, built_state):
    """Opens the page on a text, which may have been `built` with that model."""
    yield from _opener(browser, server, built_state)


@pytest.fixture(params=["browser", pytest.param("firefox", marks=pytest.mark.slow)])
def either_bench(request, server, built_state):
    """The same, in Chromium and in Firefox."""
    yield from _opener(request.getfixturevalue(request.param), server, built_state)
