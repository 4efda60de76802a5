"""The placed parts in a design file, and the digest that shows the file to be as it was written.

Where a topology puts its parts depends on the line models, which improve. With these two, a design file
keeps its own copper in a version that would draw it otherwise.
"""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from stripwright.layout.board.chip_file import chip_in, chip_text
from stripwright.layout.board.model import AsSold, Chip, Port, Via
from stripwright.layout.parts.model import Fan, Part, Seam, Strip

# Part of format 1: another key here would turn every stored file into an edited one.
_DIGESTED = (
    *("topology", "order", "tuning", "spec", "choices", "dimensions", "board"),
    *("parts", "circuit_equivalent", "circuit_equivalent_parts", "full_wave"),
)


def digest_of(content: Mapping[str, Any], keys: Iterable[str] = _DIGESTED) -> str:
    """The same for any layout of the JSON, and whether or not a whole number has a decimal point."""
    plain = json.loads(json.dumps({key: content.get(key) for key in keys}), parse_int=float)
    return hashlib.sha256(json.dumps(plain, sort_keys=True).encode()).hexdigest()


def parts_to_json(parts: Iterable[Part]) -> list[str]:
    """A line of text a part, in SI units, since an indented list would take a line a number."""
    return [_row(part) for part in parts]


def parts_from_json(rows: Iterable[str]) -> tuple[Part, ...]:
    return tuple(map(_part, rows))


def _row(part: Part) -> str:
    if isinstance(part, Strip):
        return _joined("strip", part.start, part.end.real, part.end.imag, part.width)
    if isinstance(part, Fan):
        return _joined(
            "fan", part.at, part.facing.real, part.facing.imag, part.width, part.length, part.angle
        )
    if isinstance(part, Seam):
        return _joined("seam", part.at)
    if isinstance(part, Via):
        return _joined("via", part.at, part.drill)
    if isinstance(part, Port):
        return _joined("port", part.at, part.width, part.facing.real, part.facing.imag)
    if part.kind != "capacitor" or part.sold != AsSold():
        return f"{_joined(f'chip:{part.axis}', part.at)} {chip_text(part)}"
    sizes = part.length, part.width, part.farad, part.henry, part.ohm, part.pad_length
    return _joined(f"capacitor:{part.axis}:{part.package}", part.at, *sizes)


def _joined(kind: str, at: complex, *numbers: float) -> str:
    return " ".join([kind, *(repr(float(number) + 0.0) for number in (at.real, at.imag, *numbers))])


def _part(row: str) -> Part:
    if row.startswith("chip:"):
        kind, *place, text = row.split(maxsplit=3)
        return replace(chip_in(text), at=complex(*map(float, place)), axis="x" if kind == "chip:x" else "y")
    kind, *words = row.split()
    x, y, *rest = map(float, words)
    at = complex(x, y)
    if kind == "strip":
        return Strip(at, complex(rest[0], rest[1]), rest[2])
    if kind == "fan":
        return Fan(at, complex(rest[0], rest[1]), *rest[2:])
    if kind == "seam":
        return Seam(at)
    if kind == "via":
        return Via(at, rest[0])
    if kind == "port":
        return Port(at, rest[0], complex(rest[1], rest[2]))
    _, axis, package = kind.split(":")
    length, width, farad, henry, ohm, pad_length = rest
    return Chip(at, "x" if axis == "x" else "y", length, width, farad, henry, ohm, package, pad_length)
