"""The families of parts that a design may use: those of the data files, or of the user's own library."""

from dataclasses import dataclass, field
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import yaml

from stripwright.layout.board.model import Chip, PartKind
from stripwright.layout.stock import chips, windings
from stripwright.layout.stock.family import Family, listed

PACKAGES = ("0402", "0603", "0805", "1206")
LIBRARY = "library"


@dataclass(frozen=True)
class Stock:
    """What the user asks of the parts."""

    package: str | None = None
    series: str | None = None
    library: tuple[Chip, ...] = ()  # of makers' own parts
    remarks: tuple[str, ...] = field(default=(), compare=False)  # on how the library was read


@cache
def _data(name: str) -> dict[str, Any]:
    return yaml.safe_load((Path(__file__).parent / "families" / f"{name}.yaml").read_text("utf-8"))


@cache
def chip_family(kind: PartKind, package: str) -> Family:
    if kind == "capacitor":
        return chips.capacitors(_data(f"c0g-{package}"))
    return chips.coils(_data(f"chip-coil-{package}"))


@lru_cache(maxsize=16)
def wound_families(depth: float) -> dict[str, Family]:
    """On a board of that depth. The smallest of each kind comes first."""
    air, cores = _data("air"), _data("toroids")
    found = [
        windings.air_coils(name, sizes, air["tolerance"]["percent"] / 100, depth)
        for name, sizes in air["coils"].items()
    ]
    found += [
        windings.toroids(
            f"{core}-{mix}",
            sizes,
            henry * 1e-9,
            cores["mixes"][mix],
            cores["tolerance"]["percent"] / 100,
            depth,
        )
        for core, (*sizes, mixes) in cores["cores"].items()
        for mix, henry in mixes.items()
    ]
    return {each.name: each for each in found}


def families(kind: PartKind, stock: Stock, depth: float) -> dict[str, Family]:
    """By name. A library that has parts of this kind replaces all others."""
    if own := [chip for chip in stock.library if chip.kind == kind]:
        return {LIBRARY: listed(LIBRARY, own)}
    found = {name: chip_family(kind, name).of_series(stock.series) for name in PACKAGES}
    return found | (wound_families(depth) if kind == "inductor" else {})
