"""What is typed about a KiCad board or Gerbers, in flags or on the workbench, as the API's keywords."""

from collections.abc import Mapping, Sequence
from typing import Any

from stripwright.base.errors import InputError
from stripwright.base.units import parse_length


def point_of(text: str, flag: str = "--port") -> tuple[float, float]:
    """In metres."""
    parts = [part.strip() for part in text.split(",")]
    if len(parts) != 2:
        raise InputError(f"{flag} {text} is not a point. Give X,Y in millimetres, like 0,2.5.")
    x, y = (parse_length(part + " mm" * (not part[-1:].isalpha()), flag, signed=True) for part in parts)
    return x, y


def board_keywords(typed: Mapping[str, Any]) -> dict[str, Any]:
    """`ports`, `files`, `parts` and `ignore` are lists of text, and the others text or None."""
    parts = _pairs(typed["parts"], "--part", "C3=1.5pF")
    return {
        "ports": [point_of(each) for each in typed["ports"]],
        "footprint": typed["footprint"],
        "region": None if typed["region"] is None else region_of(typed["region"]),
        "files": _pairs(typed["files"], "--file", "L2.art=inner1"),
        "parts": {point_of(key, "--part") if "," in key else key: value for key, value in parts.items()},
        "mask": typed["mask"],
        "ignore": [point_of(each, "--ignore") for each in typed["ignore"]],
    }


def region_of(text: str, flag: str = "--region") -> tuple[float, ...]:
    if len(parts := text.split(",")) != 4:
        raise InputError(
            f"{flag} {text} is not two corners. Write X0,Y0,X1,Y1 in mm, such as 100,80,140,110."
        )
    return (*point_of(",".join(parts[:2]), flag), *point_of(",".join(parts[2:]), flag))


def _pairs(given: Sequence[str], flag: str, example: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for text in given:
        key, _, value = (each.strip() for each in text.rpartition("="))
        if not key or not value or found.setdefault(key, value) != value:
            raise InputError(f"{flag} {text} needs a name and one value for it. Write it like {example}.")
    return found
