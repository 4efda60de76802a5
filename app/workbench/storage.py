"""What the workbench keeps on disk: its state, and a folder for each result or upload."""

import re
import secrets
import shutil
import time
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from stripwright.base.errors import InputError
from stripwright.base.files import safe_stem
from stripwright.base.writing import Writer

_RECORD = re.compile(r"[0-9a-f]{16}")
_GRACE = 3600  # seconds for which a record is kept though nothing names it, since work may be using it
MOST_UPLOADED = 30_000_000  # bytes


@dataclass(frozen=True)
class Storage:
    folder: Path

    def put(self, files: Mapping[str, bytes]) -> str:
        """The name of a new record that holds them."""
        record = secrets.token_hex(8)
        Writer(None).write({self.folder / record / name: content for name, content in files.items()})
        return record

    def upload(self, name: str, content: bytes) -> str:
        """Only the last part of `name` counts, less what a file system would not take."""
        return self.put({safe_stem(re.split(r"[/\\]", name)[-1][-100:]): content})

    def files(self, record: str) -> dict[str, Path]:
        """A name that comes from the page is only ever looked up among these."""
        if not _RECORD.fullmatch(record) or not (self.folder / record).is_dir():
            raise InputError("That result is no longer kept. Build it, or drop its file, again.")
        return {path.name: path for path in sorted((self.folder / record).iterdir())}

    def file(self, record: str, name: str | None = None) -> Path:
        """Without a name, the one file of an upload."""
        files = self.files(record)
        if not (found := files.get(name) if name else next(iter(files.values()), None)):
            raise InputError("That result has no such file. Build it, or drop its file, again.")
        return found

    def tidy(self, state: str) -> None:
        """Deletes the records that are not named in it."""
        named = set(_RECORD.findall(state))
        for path in self.folder.iterdir():
            if (
                _RECORD.fullmatch(path.name)
                and path.name not in named
                and path.stat().st_mtime < time.time() - _GRACE
            ):
                shutil.rmtree(path, ignore_errors=True)
