"""Files of an older design that a build leaves beside its own. One of them could be ordered by mistake."""

import contextlib
import json
import warnings
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any

from stripwright.base.errors import StripwrightError
from stripwright.base.files import safe_stem
from stripwright.base.writing import Writer
from stripwright.engine.design import BuiltFilter
from stripwright.layout.export.settings import ExportSettings
from stripwright.store.design_file import design_to_json
from stripwright.store.formats import formats_by_ending
from stripwright.store.outputs import design_files


class OlderFilesWarning(UserWarning):
    @classmethod
    def of(cls, paths: Collection[Path]) -> "OlderFilesWarning":
        return cls(
            "these files belong to an older design or to other export settings: "
            f"{', '.join(map(str, paths))}. "
            "Do not order from them; delete them, or build again with their formats."
        )


def older_files(
    folder: Path,
    stem: str,
    written: Collection[Path],
    design: BuiltFilter | None = None,
    settings: ExportSettings | None = None,
) -> list[Path]:
    """Those with a name that a build gives, but not what `design` would put in them. None is changed."""
    left: dict[str, list[Path]] = {}
    for ending, name in formats_by_ending().items():
        places = (
            folder / f"{stem}{ending}",
            *(inner / f"{stem}{ending}" for inner in _own_folders(folder, stem)),
        )
        for path in (each for each in places if each.is_file() and each not in written):
            left.setdefault(name, []).append(path)
    current = {
        path
        for name, paths in left.items()
        if design and settings
        for path in _current(design, settings, name, paths)
    }
    return sorted({path for paths in left.values() for path in paths} - current)


def _own_folders(folder: Path, stem: str) -> list[Path]:
    return [path for path in folder.iterdir() if path.name.startswith(stem) and path.is_dir()]


def _current(design: BuiltFilter, settings: ExportSettings, name: str, paths: list[Path]) -> Iterator[Path]:
    """The design file and the report hold more than the design, so they are known by its digest."""
    with contextlib.suppress(StripwrightError, OSError):
        if name in ("json", "html"):
            digest = design_to_json(design, settings)["digest"]
            yield from (path for path in paths if json.dumps(digest).encode() in path.read_bytes())
            return
        fresh = set(design_files(design, [name], settings).values())
        yield from (path for path in paths if path.read_bytes() in fresh)


def write_all(name: str, place: Path, writer: Writer, files: Mapping[str, bytes], *about: Any) -> list[Path]:
    """All or none, and with a warning of any older design's files. `about` tells those from its own."""
    paths = {place / own: content for own, content in files.items()}
    writer.write(paths)
    if older := older_files(place, safe_stem(name), paths, *about):
        warnings.warn(OlderFilesWarning.of(older), stacklevel=3)
    return list(paths)
