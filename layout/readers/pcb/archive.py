"""The text files of a zip or a folder, or one by itself. Nothing is unpacked to the disk."""

import io
import os
import re
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from stripwright.base.errors import InputError
from stripwright.base.files import read_bytes
from stripwright.base.text import text_in

MOST_BYTES, MOST_FILES, DEEPEST = 100_000_000, 300, 4  # unpacked, in all; and folders within folders
_NEVER_GERBER = re.compile(
    r"\.(pdf|png|jpg|svg|step|stp|wrl|xlsx|html|gds|dxf|zip|tgz|kicad_\w+)$", re.IGNORECASE
)
_OPENED = zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED  # zipfile unpacks the others without any limit


def _check(count: int, size: int, depth: int) -> None:
    for found, most, what in (
        (count, MOST_FILES, f"{MOST_FILES} files"),
        (size, MOST_BYTES, f"{MOST_BYTES // 10**6} MB"),
        (depth, DEEPEST, f"{DEEPEST} levels of folders"),
    ):
        if found > most:
            raise InputError(
                f"it holds more than {what}, the most that is read. Give one "
                "board's Gerber and drill files alone."
            )


def _is_hidden(name: str) -> bool:
    path = PurePosixPath(name)
    return path.name.startswith(".") or "__MACOSX" in path.parts


def members(path: Path) -> dict[str, str]:
    """Each file's text, by its path within. That of an empty file is a space, and a picture has none."""
    if path.is_dir():
        found = _of_folder(path)
    else:
        found = of_zip(path) if path.suffix.lower() == ".zip" else {path.name: read_bytes(path, MOST_BYTES)}
    return {name: _text(content) for name, content in sorted(found.items())}


def _text(content: bytes | None) -> str:
    return "" if content is None else text_in(content) or " " * (not content.strip())


def _of_folder(folder: Path) -> dict[str, bytes | None]:
    files: list[Path] = []
    for visited, (parent, folders, names) in enumerate(os.walk(folder)):
        folders[:] = [name for name in folders if not name.startswith(".")]
        files += [Path(parent, name) for name in names if Path(parent, name).is_file()]
        _check(len(files) + visited, 0, len(Path(parent).relative_to(folder).parts))
    listed = {name: file for file in files if not _is_hidden(name := file.relative_to(folder).as_posix())}
    wanted = {name: file for name, file in listed.items() if not _NEVER_GERBER.search(name)}
    _check(0, sum(file.stat().st_size for file in wanted.values()), 0)
    return {name: read_bytes(file, MOST_BYTES) if name in wanted else None for name, file in listed.items()}


def of_zip(path: Path, also: tuple[str, ...] = ()) -> dict[str, bytes | None]:
    """What cannot be a Gerber file is listed but not unpacked, unless it ends in one of `also`."""
    content = read_bytes(path, MOST_BYTES)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            listed = {
                each.filename.replace("\\", "/"): each for each in archive.infolist() if not each.is_dir()
            }
            depth = max((name.count("/") for name in listed), default=0)
            _check(len(listed), sum(each.file_size for each in listed.values()), depth)
            wanted = {
                name
                for name in listed
                if not _is_hidden(name) and (name.endswith(also) or not _NEVER_GERBER.search(name))
            }
            for name in sorted(name for name in wanted if listed[name].compress_type not in _OPENED):
                raise InputError(
                    f"{name} is packed by a method other than deflate, and is not opened. Make a plain zip."
                )
            # A member gives no more than its stated size, whatever it holds.
            found = {
                name: archive.open(each).read(each.file_size) if name in wanted else None
                for name, each in listed.items()
                if not _is_hidden(name)
            }
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, NotImplementedError, ValueError):
        raise InputError(
            "it is damaged, locked by a password, or not a zip. Pack the Gerber files again."
        ) from None
    if not wanted and any(name.lower().endswith(".zip") for name in listed):
        raise InputError("it holds another zip, which is not opened. Give that one.")
    return found
