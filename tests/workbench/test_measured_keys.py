"""A load or a library that is dropped on the page gives the job that the command reads from those files."""

import pytest
import skrf
from skrf.media import DefinedGammaZ0

from stripwright.spec.reader import read_job
from stripwright.workbench.document.reading import reading_of
from stripwright.workbench.importing import specification_in
from support.makers import makers_files

MATCH = "response: match\npassband: 0.95 to 1.05 GHz\nsubstrate: fr4-1.6mm\nload: antenna.s1p\n"
LADDER = "response: lowpass\npassband: 500 MHz\norder: 5\nsubstrate: fr4-1.6mm\nparts: {library: acme}\n"


@pytest.fixture(params=[MATCH, LADDER], ids=["load", "library"])
def named(request, tmp_path):
    """A specification file, and the files that it names."""
    media = DefinedGammaZ0(skrf.Frequency(0.5, 1.5, 201, unit="ghz"))
    (media.resistor(20) ** media.capacitor(6e-12) ** media.short()).write_touchstone(tmp_path / "antenna")
    library = sorted(makers_files(tmp_path / "acme").iterdir())
    (path := tmp_path / "job.yaml").write_text("name: job\n" + request.param)
    return path, [tmp_path / "antenna.s1p"] if request.param == MATCH else library


def test_serve_reads_the_files_that_its_specification_names(named):
    assert reading_of(specification_in(named[0], with_named_files=True)).job == read_job(named[0])


def test_the_page_asks_for_them_and_takes_them(bench, named):
    path, files = named
    page = bench(path.read_text())
    assert "cannot be read from here. Drop" in page.text("body *")
    page.drop(*files)
    assert reading_of(page.yaml).job == read_job(path) and not page.server.stored["measurements"]
    assert ("bead.s2p" in page.yaml) == (len(files) > 1)  # what is left out is said
    page.click("tab-specify")
    page.type("max_loss", "2 dB")
    assert reading_of(page.yaml).job == read_job(path, {"max_loss": "2 dB"})


def test_files_that_do_not_serve_are_refused_and_change_nothing(bench, named, tmp_path):
    page = bench(text := named[0].read_text())
    (tmp_path / "junk.s2p").write_text("# GHz S RI R 50\n1 2\n")
    page.drop(tmp_path / "junk.s2p")
    assert "junk.s2p" in page.text("#alert") and "/" not in page.text("#alert") and page.yaml == text
