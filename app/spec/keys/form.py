"""The keys that say what shape the board must have."""

import re
from dataclasses import replace

from stripwright.base.errors import InputError
from stripwright.base.fields import Field, Kind, choice, label
from stripwright.base.node import Node
from stripwright.substrates.stack_keys import length_kind

_SIDE = length_kind("45 mm", "0.1 mm", "10000 mm")
_AVOIDED = choice({"vias": "via, holes, plated holes", "parts": "part, capacitors, components, chips"})


def items_of(node: Node, between: str = r"\s*;\s*|,\s+|(?<=[a-zA-Z]),|\s+(?:and|or)\s+") -> list[Node]:
    """Those of a list, or of a text that holds several."""
    if isinstance(node.value, str):
        return [replace(node, value=each) for each in re.split(between, node.value.strip(" []"))]
    return node.value if isinstance(node.value, list) else [node]


def _read_size(node: Node, key: str) -> tuple[float, float]:
    sides = items_of(node, r"(?i)\s*(?:[x×*]|\bby\b|, |(?<=[a-z]),)\s*")
    if len(sides) != 2:
        raise InputError(f"{label(node, key)}: needs a length and a width. Write it like [45 mm, 25 mm].")
    first, second = (side.value for side in sides)
    if isinstance(first, str) and isinstance(second, str) and re.fullmatch(r"[\d.,]+", first):
        sides[0] = replace(sides[0], value=first + second.lstrip("0123456789.,"))  # 45 x 25 mm
    return _SIDE.read(sides[0], key), _SIDE.read(sides[1], key)


FORM_FIELDS = {
    "max_size": Field(
        Kind(_read_size, {"type": ["array", "string"], "examples": [["45 mm", "25 mm"]]}),
        "The most that the copper may measure, feeds included, either way round.",
        "size, maximum size, board size",
    ),
    "ports": Field(
        choice({"any": "auto, free", "in-line": "aligned, collinear, coaxial, on axis"}),
        "in-line puts both feeds on one axis. Default: any.",
    ),
    "avoid": Field(
        Kind(
            lambda node, key: tuple(sorted({_AVOIDED.read(each, key) for each in items_of(node)})),
            {"type": ["array", "string"], "items": _AVOIDED.schema},
        ),
        "What the filter must do without: vias, parts or both.",
        "without",
    ),
    "minimise": Field(
        choice({"yield": "auto, none", "size": "area", "loss": "insertion loss"}),
        "What decides among the designs that meet the limits: size or loss. Default: the best yield.",
        "minimize",
    ),
}
