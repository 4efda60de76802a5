"""The keys under `parts`, and the folder of makers' Touchstone files that one of them names."""

import re
from collections import Counter
from pathlib import Path
from typing import Any

from stripwright.base.errors import InputError
from stripwright.base.fields import Entries, Field, Kind, choice, or_auto, text_of
from stripwright.base.files import read_bytes
from stripwright.base.spelling import quoted
from stripwright.base.text import decode_text
from stripwright.layout.board.chip_file import chip_in, chip_text
from stripwright.layout.board.model import Chip
from stripwright.layout.stock.catalogue import PACKAGES, Stock
from stripwright.layout.stock.makers import fitted_part, impedance_of
from stripwright.substrates.library import may_read_files
from stripwright.synth.coverage import highest_required
from stripwright.synth.specification import Specification

PART_FIELDS = {
    "package": Field(
        or_auto(choice({name: name.lstrip("0") for name in PACKAGES if name[0] == "0"} | {"1206": "3216"})),
        "Inch size code of all chips. Default: the smallest that serves, or wound coils where none does.",
        "size, case",
    ),
    "series": Field(
        choice({name: name[1:] for name in ("E6", "E12", "E24")}), "Of values. Default: all sold."
    ),
    "library": Field(
        Kind(lambda node, key: node, {"type": ["string", "array"]}),
        "A folder of makers' two-port Touchstone files, relative to this file.",
        "folder, models",
    ),
}
_MOST_FILES, _MOST_BYTES, _NAMED = 3000, 5_000_000, 3
_USUAL_PACKAGE = "0603"
_NUMBER = re.compile(r"(?im)^!.*?\b(?:part ?(?:number|no\.?|name)|p/n)\s*[:=]\s*(\S+)")
_FIXTURE = re.compile(r"(?i)[_ -]+(series|shunt)$")
# Murata's numbers state the size by its metric length.
_SIZE = re.compile(r"(?<!\d)(0201|0402|0603|0805|1206)(?!\d)|\b(?:G[A-Z]M|LQ[A-Z])(03|15|18|21|2B|31)")
_BY_LENGTH = {"03": "0201", "15": "0402", "18": "0603", "21": "0805", "2B": "0805", "31": "1206"}


def stock_from(entries: Entries | None, spec: Specification, folder: Path) -> Stock:
    values = entries.values if entries else {}
    package, series, node = (values.get(key) for key in PART_FIELDS)
    if not entries or not node:
        return Stock(package, series)
    try:
        if isinstance(node.value, list):  # as a design file holds them
            return Stock(package, series, tuple(chip_in(text_of(own, "library")) for own in node.value))
        if not may_read_files():
            raise InputError("a folder cannot be read from here. Drop its .s2p files on the page, together.")
        place = folder / Path(text_of(node, "library")).expanduser()
        return Stock(package, series, *read_library(place, spec, package))
    except InputError as error:
        raise entries.error("library", str(error)) from None


def stock_to_mapping(stock: Stock) -> dict[str, Any]:
    given = {"package": stock.package, "series": stock.series, "library": [*map(chip_text, stock.library)]}
    return {key: value for key, value in given.items() if value}


def read_library(
    folder: Path, spec: Specification, asked: str | None
) -> tuple[tuple[Chip, ...], tuple[str, ...]]:
    """The parts of each kind share their lands, so they are all of the commonest package."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Name one that holds .s2p files.")
    files = sorted(own for own in folder.rglob("*.[sS]2[pP]") if own.is_file() and own.name[0] != ".")
    if not 0 < len(files) <= _MOST_FILES:
        raise InputError(f"{folder} holds {len(files)} .s2p files, and from 1 to {_MOST_FILES} are read.")
    found, refusals = [], []
    for path in files:
        try:
            found.append((path.name, *_part(path, folder, spec, asked)))
        except InputError as error:
            refusals.append(f"{quoted(path.name)}: {error.cause.removeprefix(path.name).lstrip(':, ')}")
    sizes = Counter((chip.kind, chip.package) for _, chip, _ in found)
    usual = {kind: package for (kind, package), _ in sizes.most_common()[::-1]}
    refusals += [
        f"{quoted(name)}: it is of {own.package}" for name, own, _ in found if own.package != usual[own.kind]
    ]
    kept = [(chip, is_known) for _, chip, is_known in found if chip.package == usual[chip.kind]]
    some = "; ".join(refusals[:_NAMED]) + f"; and {len(refusals) - _NAMED} more" * (len(refusals) > _NAMED)
    if not kept:
        raise InputError(f"no file in {folder} gives a capacitor or a coil. {some}.")
    remarks = [f"Left out of the library: {some}."] * bool(refusals)
    remarks += [
        f"The library's files name no size, so its parts have lands for {_USUAL_PACKAGE}. "
        "For another, give `package`."
    ] * (not all(is_known for _, is_known in kept))
    return tuple(chip_in(chip_text(chip)) for chip, _ in kept), tuple(remarks)


def _part(path: Path, folder: Path, spec: Specification, asked: str | None) -> tuple[Chip, bool]:
    """With whether its package is known."""
    from stripwright.sim.calibration.touchstone import measurement_in

    text = decode_text(read_bytes(path, _MOST_BYTES), path.name)
    stated, data = _NUMBER.search(text), measurement_in(text, path.name, spec.impedance)
    number = stated[1] if stated else _FIXTURE.sub("", path.stem)
    size = _SIZE.search(f"{number} {path.relative_to(folder.parent).parent}")
    package = (size[1] or _BY_LENGTH[size[2]]) if size else asked or _USUAL_PACKAGE
    if package != (asked or package) or package not in PACKAGES:
        raise InputError(f"it is of {package}")
    band = spec.passband[0], max(spec.passband[-1], min(highest_required(spec), 3 * spec.passband[-1]))
    ohms = impedance_of(data.s, spec.impedance)
    return fitted_part(data.frequencies, ohms, band, package, number), bool(size or asked)
