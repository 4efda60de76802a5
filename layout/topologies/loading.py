"""The chips of a printed circuit. Their lands are those of its lines."""

import math
from dataclasses import replace

from stripwright.layout.board.chips import PACKAGES, STOCK, Package
from stripwright.layout.board.model import Chip
from stripwright.layout.stock.catalogue import LIBRARY
from stripwright.layout.stock.family import Family, series_between
from stripwright.layout.topologies.contract import Frame


def package_of(frame: Frame, smallest_from: float = math.inf) -> Package:
    stock, is_small = (
        frame.form.stock,
        frame.spec.centre > smallest_from and frame.fab.min_gap <= PACKAGES["0201"].span,
    )
    usual = "0201" if is_small else "0402"
    own = (chip.package for chip in stock.library if chip.kind == "capacitor")
    return PACKAGES[next(own, frame.options.capacitor_package or stock.package or usual)]


def capacitors(frame: Frame, package: Package) -> Family:
    def usual(farad: float) -> Chip:
        return Chip(
            0j,
            "x",
            package.span,
            package.width,
            farad,
            package.henry,
            package.ohm,
            package.name,
            package.land,
        )

    if not frame.form.stock.library or not (own := frame.families["capacitor"].get(LIBRARY)):
        return Family(package.name, "capacitor", STOCK, usual).of_series(frame.form.stock.series)

    def makers(farad: float) -> Chip:
        return replace(
            own.part(farad), length=package.span, width=package.width, pad_length=package.land, pad_width=0.0
        )

    return replace(own, part=makers)


def resistors(frame: Frame, near: float) -> tuple[float, ...]:
    return series_between(frame.form.stock.series or "E24", near / 3, 3 * near)
