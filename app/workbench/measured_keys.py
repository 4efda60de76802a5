"""A match's `load` and a `library` of parts name measured files, which the page cannot open by name.

Their data are written into the text instead, as a design file holds them.
"""

import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path

from stripwright.base.errors import InputError
from stripwright.layout.board.chip_file import chip_text
from stripwright.layout.export.text import one_line
from stripwright.spec.job import Job
from stripwright.spec.keys.component import load_text, read_load
from stripwright.spec.keys.parts import read_library
from stripwright.workbench.document.keys import at
from stripwright.workbench.document.reading import reading_of
from stripwright.workbench.document.text import MOST_TEXT, rewritten

_LOAD, _LIBRARY = ("load",), ("parts", "library")
_MEANWHILE = {_LOAD: "25 ohm", _LIBRARY: None}  # with which the rest of the text can be read


def awaited(text: str) -> str:
    """The file or the folder that the text names, if it cannot be read for want of that."""
    reading = reading_of(text)
    if not reading.fault or reading.fault.path not in _MEANWHILE:
        return ""
    value = at(reading.values, reading.fault.path)
    return value if isinstance(value, str) else ""


def with_dropped(text: str, files: Sequence[Path]) -> str:
    """They stand for what is `awaited`."""
    if _key(text) == _LOAD:
        if len(files) > 1:
            raise InputError(f"`load` takes one file, and {len(files)} were dropped. Drop that one alone.")
        return with_found(text, files[0])
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, Path(awaited(text)).name.strip(".") or "library")  # it may name the package
        folder.mkdir()
        for file in files:
            shutil.copy(file, folder)
        try:
            return with_found(text, folder)
        except InputError as error:
            raise InputError(str(error).replace(str(folder), "what was dropped")) from None


def with_found(text: str, place: Path) -> str:
    """`place` is what is `awaited`."""
    key, remarks = _key(text), tuple[str, ...]()
    job = _rest(text, key)
    if key == _LOAD:
        value = load_text(read_load(place, job.specification))
    else:
        chips, remarks = read_library(place, job.specification, job.form.stock.package)
        value = [*map(chip_text, chips)]
    text = rewritten(text, {key: value}) + "".join(f"# {one_line(own)}\n" for own in remarks)
    if len(text) > MOST_TEXT:
        raise InputError(f"{len(value)} parts are too many for the page. Take the values that may serve.")
    return text


def _key(text: str) -> tuple[str, ...]:
    fault = reading_of(text).fault
    assert fault
    return fault.path


def _rest(text: str, key: tuple[str, ...]) -> Job:
    reading = reading_of(rewritten(text, {key: _MEANWHILE[key]}))
    if not reading.job:
        raise InputError("The files are read for the band, so mend the rest of the specification first.")
    return reading.job
