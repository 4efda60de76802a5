"""Installs a copy of the checkout with no network, and runs it where the checkout cannot be imported."""

import os
import shutil
import site
import subprocess
import sys
import tomllib
import zipfile

import pytest

from support.building import BASIC, spec_file, usual
from support.designs import ROOT
from support.programs import require
from support.workbench import Page, Server

FOLDERS = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["package-dir"]
OFFLINE = ("--quiet", "--no-deps", "--no-build-isolation", "--no-index", "--no-cache-dir")
# One process for all the builds, since the imports take longer than they do.
BUILD_EACH = """
import runpy, sys
script, *specifications = sys.argv[1:]
for specification in specifications:
    sys.argv = [script, "build", specification, *["--tune", "circuit"] * (specification != specifications[0])]
    try:
        runpy.run_path(script, run_name="__main__")
    except SystemExit as ended:
        assert not ended.code, specification
"""


def call(*command, **more):
    done = subprocess.run(command, capture_output=True, text=True, **more)
    assert done.returncode == 0, done.stdout + done.stderr


def copy_of_the_checkout(folder):
    for name in FOLDERS.values():
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__", ".*"))
    for path in [ROOT / "pyproject.toml", ROOT / "README.md", ROOT / ".gitignore", ROOT / "LICENSE"]:
        shutil.copy(path, folder)
    return folder


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    call(
        sys.executable, "-m", "pip", "wheel", *OFFLINE, "-w", folder, copy_of_the_checkout(folder / "source")
    )
    return next(folder.glob("*.whl"))


@pytest.fixture
def git_url(tmp_path):
    git = require("git"), "-C", copy_of_the_checkout(tmp_path / "source")
    call(*git, "init")
    call(*git, "add", ".")
    call(
        *git,
        "-c",
        "user.name=Test",
        "-c",
        "user.email=test@example.com",
        "commit",
        "--no-gpg-sign",
        "-m",
        "Copy",
    )
    return f"git+{(tmp_path / 'source').as_uri()}"


def test_the_wheel_holds_every_source_and_data_file_and_nothing_else(wheel):
    source = wheel.parent / "source"
    expected = {
        f"{package.replace('.', '/')}/{path.relative_to(source / folder).as_posix()}"
        for package, folder in FOLDERS.items()
        for path in (source / folder).rglob("*")
        if path.is_file()
    }
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == expected
    assert {"py", "yaml", "jinja", "typed"} <= {name.rpartition(".")[2] for name in expected}


@pytest.mark.slow
@pytest.mark.parametrize(("origin", "topologies"), [("wheel", BASIC), ("git_url", BASIC[:1])])
def test_the_installed_command_builds_the_basic_topologies(request, tmp_path, origin, topologies):
    target, source = tmp_path / "installed", request.getfixturevalue(origin)
    call(sys.executable, "-m", "pip", "install", *OFFLINE, "--no-compile", "--target", target, source)
    specifications = [spec_file(tmp_path, usual(name), name) for name in topologies]
    # With -S no .pth file is read, so an editable install cannot make up for a missing module.
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(target), *site.getsitepackages()])}
    script = target / "bin" / "stripwright"
    call(sys.executable, "-S", "-c", BUILD_EACH, script, *specifications, cwd=tmp_path, env=environment)
    for name in topologies:
        assert {".gds", ".dxf", ".s2p", ".json", ".html"} <= {
            path.suffix for path in (tmp_path / name).iterdir()
        }


@pytest.mark.slow
def test_the_workbench_runs_from_the_wheel(wheel, browser, tmp_path):
    target = tmp_path / "installed"
    call(sys.executable, "-m", "pip", "install", *OFFLINE, "--no-compile", "--target", target, wheel)
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(target), *site.getsitepackages()])}
    command = sys.executable, "-S", target / "bin" / "stripwright"
    with Server(tmp_path, command=command, environment=environment) as server:
        page = Page(browser, server)
        page.finish()
        assert page.text("standing").startswith("MET") and browser.messages() == []
        browser.open("about:blank")
