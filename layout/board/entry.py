"""The values of a board file's JSON objects, each checked as it is taken."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from stripwright.base.errors import InputError
from stripwright.base.spelling import spellings, suggestion

MM = 1e-3
LARGEST_MM = 1e4
_REMARKS = ("name", "comment", "description", "source")


def in_mm(length: float) -> float:
    """As a board file keeps it, to a nanometre."""
    return round(float(length) / MM, 6) + 0.0


def short(value: float) -> float:
    return float(f"{value:.9g}")


def shown(value: object) -> str:
    text = json.dumps(value, default=str, ensure_ascii=False)
    return text if len(text) < 40 else text[:37] + "..."


class Entry:
    """A JSON object, and its place in the file for messages."""

    def __init__(self, values: object, place: str) -> None:
        if not isinstance(values, Mapping):
            raise InputError(f"`{place}` must be an object with keys, not {shown(values)}.")
        self.values, self.place = values, place

    def only(self, keys: str) -> "Entry":
        """Itself, unless it has another key than these, or than one that holds a remark."""
        known = keys.split()
        for key in self.values:
            if key not in (*known, *_REMARKS) and not str(key).startswith(("_", "$")):
                raise InputError(
                    f"{shown(key)} is not a key of `{self.place}`. "
                    f"{suggestion(str(key), spellings(dict.fromkeys(known, ())))}"
                )
        return self

    def get(self, key: str, default: object = None) -> Any:
        if key not in self.values and default is None:
            raise InputError(f"`{self.place}` has no `{key}`. Add it.")
        return self.values.get(key, default)

    def wrong(self, key: str, wanted: str) -> InputError:
        return InputError(f"`{self.place}.{key}` must be {wanted}, not {shown(self.values[key])}.")

    def number(self, key: str, low: float, high: float, default: float | None = None) -> float:
        value = self.get(key, default)
        if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
            raise self.wrong(key, f"a number from {low:g} to {high:g}")
        return float(value)

    def length(self, key: str) -> float:
        return self.number(key, 1e-6, LARGEST_MM) * MM

    def point(self) -> complex:
        return complex(*(self.number(key, -LARGEST_MM, LARGEST_MM) * MM for key in "xy"))

    def text(self, key: str, default: str | None = None) -> str:
        if not isinstance(value := self.get(key, default), str):
            raise self.wrong(key, "text")
        return value

    def choice(self, key: str, *choices: str) -> Any:
        if (value := self.get(key)) not in choices:
            raise self.wrong(key, "one of " + ", ".join(choices))
        return value

    def items(self, key: str) -> list[object] | tuple[object, ...]:
        if not isinstance(value := self.get(key, []), list | tuple):
            raise self.wrong(key, "a list")
        return value

    def entries(self, key: str, keys: str) -> Iterator["Entry"]:
        return (Entry(item, f"{key}[{k}]").only(keys) for k, item in enumerate(self.items(key)))
