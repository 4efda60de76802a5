"""A board's parts as tables, under the headings that assembly houses look for."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

from stripwright.base.printing import mm
from stripwright.layout.board.chip_file import chip_text
from stripwright.layout.board.model import Board, Chip
from stripwright.layout.export.text import ascii_text
from stripwright.layout.mounting.coupon import Coupon

_KINDS = {
    "capacitor": "High-Q C0G (NP0) capacitor",
    "inductor": "Wire-wound chip coil",
    "resistor": "Thin-film resistor",
}


def description(chip: Chip) -> str:
    sold, is_small = chip.sold, chip.kind == "capacitor" and chip.farad < 5e-12
    within = f"{chip.tolerance * chip.farad * 1e12:.2g} pF" if is_small else f"{chip.tolerance * 100:.2g} %"
    if sold.winding:
        return f"{sold.winding}; spread or squeeze it to ±{within}"
    if sold.number:
        return f"{sold.number}, ±{within}"
    return f"{_KINDS[chip.kind]}, ±{within}" + f", {sold.volts:g} V" * bool(sold.volts)


def grouped(board: Board) -> list[tuple[list[str], Chip]]:
    """Like parts, with their references."""
    found: dict[tuple[str, ...], tuple[list[str], Chip]] = {}
    for reference, chip in zip(board.references, board.chips, strict=True):
        found.setdefault((chip.label, chip.package, description(chip)), ([], chip))[0].append(reference)
    return sorted(found.values(), key=lambda own: own[0][0][0])


def bom_to_json(board: Board) -> list[dict[str, Any]]:
    return [
        {"ref": reference, "kind": chip.kind, "value": float(f"{chip.value:.6g}"), "package": chip.package}
        | {"tolerance": float(f"{chip.tolerance:.4g}")}
        | {
            key: text
            for key, text in (("part_number", chip.sold.number), ("winding", chip.sold.winding))
            if text
        }
        for reference, chip in zip(board.references, board.chips, strict=True)
    ]


def bill_of_materials(board: Board) -> str:
    rows = (
        [
            *map(_text, (_value(own), ",".join(names), own.package)),
            len(names),
            _text(own.sold.number),
            _text(description(own)),
        ]
        for names, own in grouped(board)
    )
    return _csv(
        ["Comment", "Designator", "Footprint", "Quantity", "Manufacturer Part Number", "Description"], rows
    )


def positions(board: Board) -> str:
    rows = (
        [name, *_place(own.at), "Top", 90 * (own.axis == "y"), _value(own), _text(own.package)]
        for name, own in zip(board.references, board.chips, strict=True)
    )
    return _csv(["Designator", "Mid X", "Mid Y", "Layer", "Rotation", "Value", "Package"], rows)


def coupon_parts(coupon: Coupon) -> str:
    """With its connectors, and with the models that let its Gerbers be solved."""
    board, jack = coupon.board, f"Edge-launch SMA jack for a board of {mm(coupon.thickness)}"
    rows = [
        [
            name,
            ascii_text(own.label),
            _text(own.package),
            *_place(own.at),
            90 * (own.axis == "y"),
            _text(description(own)),
            chip_text(own),
        ]
        for name, own in zip(board.references, board.chips, strict=True)
    ]
    rows += [[f"J{k}", "SMA", "", *_place(own.at), "", jack, ""] for k, own in enumerate(coupon.launches, 1)]
    return _csv(
        ["Designator", "Value", "Package", "X (mm)", "Y (mm)", "Rotation", "Description", "Model"], rows
    )


def _value(chip: Chip) -> str:
    return ascii_text(chip.label).replace(" ", "").replace("ohm", "R" * (chip.value < 1000))


def _place(at: complex) -> list[str]:
    return [f"{at.real * 1e3:.4f}", f"{at.imag * 1e3:.4f}"]


def _text(text: str) -> str:
    """A spreadsheet would take these first signs for a formula's."""
    plain = ascii_text(text)
    return "'" * plain.startswith(("=", "+", "-", "@")) + plain


def _csv(head: list[str], rows: Iterable[Sequence[object]]) -> str:
    csv.writer(stream := io.StringIO()).writerows([head, *rows])
    return stream.getvalue()
