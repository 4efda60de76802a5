"""Finds the formats, which are the modules of `formats/`, and writes a board in them."""

import importlib
import pkgutil
from collections.abc import Iterable, Mapping
from functools import cache
from types import MappingProxyType
from typing import TYPE_CHECKING

from stripwright.base.errors import InputError
from stripwright.base.files import safe_stem
from stripwright.layout.export import formats
from stripwright.layout.export.contract import Format, Order
from stripwright.layout.export.settings import MASK_SETTINGS, ExportSettings
from stripwright.substrates.model import Fab

if TYPE_CHECKING:
    from stripwright.layout.board.model import Board


@cache
def board_formats() -> dict[str, Format]:
    modules = (f"{formats.__name__}.{module.name}" for module in pkgutil.iter_modules(formats.__path__))
    found = [importlib.import_module(module).FORMAT for module in modules]
    return {each.name: each for each in sorted(found, key=lambda each: each.rank)}


def drawing(copper: str) -> tuple[str, ...]:
    """The formats that draw this copper of an order."""
    return tuple(name for name, each in board_formats().items() if each.draws == copper)


def heeding(setting: str) -> tuple[str, ...]:
    """The formats on which a setting acts."""
    if setting in MASK_SETTINGS:
        return drawing("mask")
    return tuple(name for name, each in board_formats().items() if setting in each.heeds)


def export(
    board: "Board",
    fab: Fab,
    name: str,
    wanted: Iterable[str],
    settings: ExportSettings,
    dimensions: Mapping[str, float] = MappingProxyType({}),
) -> dict[str, bytes]:
    """File names, which start with `safe_stem(name)`, and their content. Equal input gives equal bytes."""
    order, known = Order(board, fab, name, settings.on(board.substrate), dimensions), board_formats()
    files: dict[str, bytes] = {}
    for each in dict.fromkeys(wanted):
        if each not in known:
            raise InputError(f"there is no format '{each}'. Use any of {', '.join(known)}.")
        files |= known[each].write(order)
    return {safe_stem(name) + ending: content for ending, content in files.items()}
