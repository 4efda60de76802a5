"""Opens any of the files that describe a whole board."""

import re
from contextlib import suppress
from pathlib import Path

import shapely

from stripwright.base.errors import InputError
from stripwright.base.files import read_bytes
from stripwright.base.text import decode_text
from stripwright.layout.readers.pcb.archive import MOST_BYTES, members
from stripwright.layout.readers.pcb.model import Choice, Pcb

_KICAD = (".kicad_pcb", ".kicad_mod")
_GERBER_START = re.compile(
    rb"^\W*%\s*(?:MO..\*\s*)?FS[LTD]?[AI]\w*X\d\dY|\*\s*%\s*FS[LTD]?[AI]\w*X\d\dY", re.MULTILINE
)
_DRILL_NAME = re.compile(r"\.(drl|xln|ncd|exc|drd)$|(drill|holes?)\.(gbr|ger|txt)$", re.IGNORECASE)
_WHOLE = Choice()
_HEAD = 20_000  # bytes


def is_pcb(path: Path) -> bool:
    if path.suffix.lower() in (*_KICAD, ".zip") or path.is_dir():
        return True
    if not path.is_file():  # a pipe can be read only once
        return False
    with suppress(OSError), path.open("rb") as stream:
        return is_gerber(stream.read(_HEAD))
    return False


def is_gerber(content: bytes) -> bool:
    return bool(_GERBER_START.search(content[:_HEAD].replace(b"\0", b"")))


def read_pcb(path: Path, choice: Choice = _WHOLE) -> Pcb:
    """A .kicad_pcb, a .kicad_mod, or Gerbers: in a zip, in a folder, or one alone."""
    is_kicad = path.suffix.lower() in _KICAD and not path.is_dir()
    try:
        if is_kicad:
            from stripwright.layout.readers.pcb.kicad import read_kicad

            if choice.files:
                raise InputError("--file is for a set of Gerbers. Leave it out.")
            return read_kicad(decode_text(read_bytes(path, MOST_BYTES), str(path)), choice)
        from stripwright.layout.readers.pcb.gerbers import read_gerbers

        _refuse_part_of_set(path)
        return read_gerbers(members(path), choice)
    except InputError as error:
        raise InputError(
            str(error) if str(path) in str(error)[: len(str(path)) + 12] else f"{path}: {error}"
        ) from None
    except (
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        ArithmeticError,
        shapely.errors.ShapelyError,
    ) as error:
        way_out = "Open it in KiCad, and save it again." if is_kicad else "Plot the files again."
        raise InputError(
            f"{path} is damaged: a shape in it is incomplete or impossible. {way_out}"
        ) from error


def _refuse_part_of_set(path: Path) -> None:
    """One layer alone would lose its vias without a sign."""
    if path.is_dir() or path.suffix.lower() == ".zip":
        return
    for other in sorted(path.parent.iterdir()):
        if _DRILL_NAME.search(other.name) and other != path:
            raise InputError(
                f"the drill file {other.name} lies beside it, and one layer alone has no vias. "
                "Give the folder, or copy this file to a folder of its own."
            )
