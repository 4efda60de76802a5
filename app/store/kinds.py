"""Tells what kind of file a user has given."""

import json
import re
from pathlib import Path

from stripwright.base.errors import InputError
from stripwright.base.files import read_bytes
from stripwright.engine.check.result import Kind
from stripwright.layout.readers.drawing import MAX_BYTES
from stripwright.layout.readers.gds import SIGNATURE
from stripwright.layout.readers.gds_text import TEXT_START
from stripwright.layout.readers.pcb.files import is_pcb

_DXF_START = re.compile(rb"AutoCAD Binary DXF|(\xef\xbb\xbf)?\s*(999\s|0\s+SECTION)")
DRAWINGS = (".dxf", ".gds", ".gds2", ".gdsii")
MEASUREMENTS = (*(f".s{ports}p" for ports in range(1, 10)), ".ts", ".csv")
_NOT_READ = {
    "a drill file, without the others of its zip or folder": (".drl", ".xln"),
    "empty or damaged as a Gerber file": (".gbr", ".gtl", ".gbl"),
    "a picture or a report": (".svg", ".pdf", ".png", ".html"),
    "a drawing that is not DXF or GDS": (".dwg", ".oas"),
    "a response, which `calibrate` takes": MEASUREMENTS,
}


def kind_of(path: Path) -> Kind:
    if is_pcb(path):
        return "pcb"
    suffix = path.suffix.lower()
    for what, suffixes in _NOT_READ.items():
        if suffix in suffixes:
            raise InputError(
                f"{path} is {what}. Give a specification, a design or board file, a "
                "DXF, a GDS, a KiCad file or Gerbers."
            )
    if suffix in DRAWINGS:
        return "artwork"
    if not path.is_file():  # a pipe can be read only once
        return "specification"
    content = read_bytes(path, MAX_BYTES)
    if content.startswith(SIGNATURE) or TEXT_START.match(content) or _DXF_START.match(content):
        return "artwork"
    # Keys are looked for as text, so that a damaged file goes to the reader that can say what is wrong.
    text = content.replace(b"\0", b"")

    def has(key: str) -> bool:
        return bool(re.search(json.dumps(key).encode() + rb"\s*:", text))

    if has("spec") and (has("dimensions") or has("polygons")):
        return "design"
    return "board" if has("polygons") else "specification"
