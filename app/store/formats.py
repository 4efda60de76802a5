"""The names of the files that a design can be written as, and what each file is for."""

from collections.abc import Iterable

from stripwright.base.errors import InputError
from stripwright.layout.export.registry import board_formats
from stripwright.layout.export.settings import DXF_UNITS

# These need more than the board, so outputs.py writes them itself. All but openEMS come by default.
_OF_A_DESIGN = ("json", "s2p", "html", "spice")
_TOUCHSTONE = tuple(f".s{ports}p" for ports in range(2, 10))
_USES = {
    **dict.fromkeys(_TOUCHSTONE, "the predicted response, Touchstone"),
    ".json": "the design file: specification, dimensions and verdict",
    ".cir": "SPICE subcircuit of the parts and their strays",
    "-moves.svg": "the old outline over the new, with each move",
    "-openems.py": "openEMS script",
    "-openems.json": "settings of the openEMS script",
    ".xml": "openEMS model",
}


def format_names() -> tuple[str, ...]:
    return (*_OF_A_DESIGN, *board_formats(), "openems")


def format_groups() -> dict[str, tuple[str, ...]]:
    groups: dict[str, tuple[str, ...]] = {"default": _OF_A_DESIGN}
    for name, each in board_formats().items():
        groups |= {group: (*groups.get(group, ()), name) for group in each.groups}
    return groups | {"all": format_names()}


def chosen_formats(given: Iterable[str] | None, what: str = "formats") -> tuple[str, ...]:
    """Each once, with the groups spelt out. One text may hold several names."""
    names, groups = format_names(), format_groups()
    if given is None:
        return groups["default"]
    texts = [given] if isinstance(given, str) else map(str, given)
    chosen: list[str] = []
    for name in ",".join(texts).lower().replace(",", " ").split():
        name = "s2p" if f".{name}" in _TOUCHSTONE or name == "touchstone" else name
        if name not in names and name not in groups:
            raise InputError(f"{what} has no '{name}'. Use any of {', '.join([*names, *groups])}.")
        chosen += groups.get(name, (name,))
    if not chosen:
        raise InputError(f"{what} is empty. Name a format, such as gds, or leave it out.")
    return tuple(dict.fromkeys(chosen))


def format_uses(name: str) -> str:
    """What a format's first file is for."""
    own = {
        "json": _USES[".json"],
        "s2p": _USES[".s2p"],
        "html": "the report",
        "spice": _USES[".cir"],
        "openems": "a model for openEMS",
    }
    return own.get(name) or next(iter(board_formats()[name].uses.values()))


def formats_by_ending() -> dict[str, str]:
    """All that may follow the stem in the name of a file."""
    found = {ending: name for name, each in board_formats().items() for ending in each.uses}
    found |= {
        f"{ending.removesuffix('.dxf')}-{unit}.dxf": name
        for ending, name in found.items()
        if ending.endswith(".dxf")
        for unit in DXF_UNITS
    }
    models = ("-openems.py", "-openems.json", *(f"-openems-{port}.xml" for port in range(1, 65)))
    return found | {
        ".json": "json",
        ".cir": "spice",
        **dict.fromkeys((".html", "-moves.svg"), "html"),
        **dict.fromkeys(_TOUCHSTONE, "s2p"),
        **dict.fromkeys(models, "openems"),
    }


def uses_of(files: Iterable[str]) -> dict[str, str]:
    """By file name. The longest ending that fits decides."""
    uses = _USES | {ending: use for each in board_formats().values() for ending, use in each.uses.items()}
    return {name: uses.get(max(filter(name.endswith, uses), key=len, default=""), "") for name in files}
