import os
import tempfile
from typing import NamedTuple

import pytest
from hypothesis import settings

from stripwright.cli import run
from support.remembered import FOLDER_VARIABLE, remembered, yield_skipped

# Each of pytest's processes has one core. This is read when NumPy loads.
if os.environ.get("PYTEST_XDIST_WORKER"):
    os.environ.setdefault("OMP_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def pytest_configure(config):
    if not (config.option.file_or_dir or config.option.markexpr or config.option.keyword):
        config.option.markexpr = "not slow"
    if FOLDER_VARIABLE not in os.environ:
        folder = tempfile.TemporaryDirectory()
        config.add_cleanup(folder.cleanup)
        os.environ[FOLDER_VARIABLE] = folder.name


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def stripwright(capsys):
    """Runs the command line in this process."""

    def call(*arguments):
        status = run([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return call


@pytest.fixture
def each_design_once(monkeypatch):
    """For tests of what is done with a design: the same job and method are tuned only once a run."""
    from stripwright.engine import comparison

    best = comparison.best_design
    monkeypatch.setattr(
        comparison,
        "best_design",
        lambda job, method, *rest: remembered((job, method), lambda: best(job, method, *rest)),
    )


@pytest.fixture
def with_cures():
    """Turns off `no_cures`."""


@pytest.fixture(autouse=True)
def no_cures(request, monkeypatch):
    """Each cure that is tried is a further build, so only the tests that read them pay."""
    if "with_cures" not in request.fixturenames:
        monkeypatch.setattr("stripwright.engine.comparison.cures", lambda *_: ())


@pytest.fixture
def no_yield():
    with yield_skipped():
        yield


@pytest.fixture(scope="session")
def browser():
    from support.browser import Browser

    opened = Browser()
    yield opened
    opened.driver.quit()
