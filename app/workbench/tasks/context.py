"""What a task works with."""

import tempfile
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from stripwright.workbench.state import Json
from stripwright.workbench.storage import Storage
from stripwright.workbench.views.templates import fragment
from stripwright.workbench.words import without_folders

_UNLISTED = ("sweep.npz", "substrate.json")


@dataclass(frozen=True)
class TaskContext:
    storage: Storage
    tell: Callable[[Json], None]

    def say(self, progress: str) -> None:
        self.tell({"progress": progress})

    def shown(self, view: str, files: Mapping[str, bytes] = {}, title: str = "", **values: object) -> Json:
        """Stores the files with a view of them, in which `files/~/` stands for their folder."""
        html = fragment("outcomes", view, files=[name for name in files if name not in _UNLISTED], **values)
        view = without_folders(html, self.storage.folder)
        return {"record": self.storage.put({**files, ".view": view.encode()}), "title": title}


def written(write: Callable[[Path], Iterable[Path]]) -> dict[str, bytes]:
    """What it writes into an empty folder, by the paths within that."""
    with tempfile.TemporaryDirectory() as folder:
        return {path.relative_to(folder).as_posix(): path.read_bytes() for path in write(Path(folder))}
