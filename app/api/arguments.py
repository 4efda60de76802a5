"""Python values in the place of files and flags."""

from collections.abc import Callable, Mapping, Sequence
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any

from stripwright.base.errors import InputError
from stripwright.base.node import as_node
from stripwright.base.units import parse_length
from stripwright.substrates.library import named_file, read_fab, read_substrate
from stripwright.substrates.model import Fab, Substrate
from stripwright.substrates.stack import Enclosure
from stripwright.substrates.stack_keys import read_enclosure

Given = str | PathLike[str] | Mapping[str, object]  # a file or its content; for a substrate, a name too
Quantity = float | str  # a number in SI units, or text with its unit
Progress = Callable[[str], None]
Parts = Mapping[Any, str]  # values, by a part's reference or by its place (x, y)

ONLY_FOR_FILES = "ports, and the keywords that say how a file is read, are for files. Leave them out."
_EXAMPLES = {"files": "{'L2.art': 'inner1'}", "parts": "{'C3': '1.5pF'}"}
_LIKELY_MILLIMETRES = 0.1  # no strip or gap is this many metres


def substrate_of(given: Given) -> Substrate:
    return read_substrate(as_node(given), Path())


def enclosure_of(given: Mapping[str, object] | str | None, what: str = "enclosure") -> Enclosure | None:
    return None if given is None else read_enclosure(as_node(given, what))


def fab_of(given: Given) -> Fab:
    return read_fab(as_node(given), Path())


def file_of(given: Given | None, key: str) -> list[Path]:
    """The file that a substrate or fabrication profile comes from, if any: no output may replace it."""
    found = named_file(str(given), key) if isinstance(given, str | PathLike) else None
    return [found] if found else []


def quantity(given: Quantity, what: str, parse: Callable[[str, str], float]) -> float:
    """A number goes through `parse` too, which refuses an absurd one."""
    return parse(given if isinstance(given, str) else repr(number(given, what)), what)


def length(given: Quantity, what: str, signed: bool = False) -> float:
    if isinstance(given, str):
        return parse_length(given, what, signed=signed)
    if abs(number(given, what)) >= _LIKELY_MILLIMETRES:
        raise InputError(f"{what}: a number is in metres. Give {given:g}e-3, or text such as '{given:g} mm'.")
    return parse_length(f"{float(given) * 1e3!r} mm", what, signed=signed)


def number(given: object, what: str) -> float:
    if isinstance(given, bool) or not isinstance(given, Real):
        raise InputError(f"{what}: {given!r} is not a number.")
    return float(given)


def corners(region: Sequence[float] | None, what: str = "region") -> tuple[complex, complex] | None:
    if region is None:
        return None
    try:
        x0, y0, x1, y1 = map(float, region)
    except (TypeError, ValueError):
        raise InputError(
            f"{what} must be x0, y0, x1 and y1 in metres, such as (0, 0, 30e-3, 20e-3)."
        ) from None
    if not (x0 != x1 and y0 != y1 and all(abs(each) < 100 for each in (x0, y0, x1, y1))):
        raise InputError(f"--{what} has no area. Give two opposite corners, as X0,Y0,X1,Y1.")
    return complex(x0, y0), complex(x1, y1)


def points(ports: Sequence[tuple[float, float]]) -> list[complex]:
    try:
        return [complex(float(x), float(y)) for x, y in ports]
    except (TypeError, ValueError):
        raise InputError(
            "ports and other places must be points in metres, such as [(0, 2.5e-3), (30e-3, 2.5e-3)]."
        ) from None


def choice_of(
    footprint: str | None,
    region: Sequence[float] | None,
    files: Mapping[str, str] | None,
    parts: Parts | None,
    mask: str | None,
    ignore: Sequence[tuple[float, float]],
) -> dict[str, Any]:
    """What is said of a KiCad board or Gerbers. Whatever is not said is None."""
    if mask not in (None, "all", "none"):
        raise InputError(f"--mask is all or none, not {mask!r}. A substrate's `mask` gives its thickness.")
    for name, given in (("files", files), ("parts", parts)):
        if not isinstance(given, Mapping | None):
            raise InputError(f"{name} must be a mapping, such as {_EXAMPLES[name]}.")
    values = {
        key if isinstance(key, str) else points([key])[0]: str(own) for key, own in (parts or {}).items()
    }
    return {
        "footprint": footprint,
        "region": corners(region),
        "files": {str(name): str(use) for name, use in (files or {}).items()} or None,
        "parts": values or None,
        "mask": mask,
        "ignore": points(ignore) or None,
    }


def drawing_of(
    layer: str | None, drill_layer: str | None, unit: str | None, cell: str | None, join: Quantity | None
) -> dict[str, Any]:
    """How a drawing is read."""
    gap = None if join is None else length(join, "--join")
    return {"layer": layer, "drill_layer": drill_layer, "unit": unit, "cell": cell, "join": gap}
