"""Chip capacitors and wire-wound chip coils, from the figures of their data files."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from stripwright.layout.board.impedance import SKIN_AT
from stripwright.layout.board.model import AsSold, Chip
from stripwright.layout.stock.family import Family, between, series_between
from stripwright.layout.stock.windings import turns_for

MM, NH, PF = 1e-3, 1e-9, 1e-12
_TERMINALS = 0.01  # ohms, at DC
_Q_OF_STRAY = 150.0  # of a coil's own capacitance; with it Q peaks where the makers' curves do
_COIL_DRIFT = 75e-6  # the makers allow 25 to 125 ppm/K; C0G lies about zero


def _body(data: Mapping[str, Any]) -> dict[str, Any]:
    lands = data["lands_mm"]
    return {
        "at": 0j,
        "axis": "x",
        "length": lands["span"] * MM,
        "width": data["body_mm"] * MM,
        "package": data["package"],
        "pad_length": lands["length"] * MM,
        "pad_width": lands["width"] * MM,
    }


def capacitors(data: Mapping[str, Any]) -> Family:
    """RF ranges come in steps of 0.1 pF at the low end, in E24 up to 1 nF, and in E12 from there."""
    ohms, ranges, grade, body = data["ohms_at_1_GHz"], data["up_to_pF"], data["tolerance"], _body(data)
    top = max(ranges.values()) * PF
    values = (
        *(tenths * 1e-13 for tenths in range(3, 20)),
        *series_between("E24", 2 * PF, min(top, 1000 * PF)),
        *series_between("E12", 1100 * PF, top),
    )

    def part(farad: float) -> Chip:
        sold = AsSold(
            tolerance=min(max(grade["percent"] / 100, grade["pF"] * PF / farad), 0.5),
            volts=max(
                (volts for volts, most in ranges.items() if farad < 1.01 * most * PF), default=min(ranges)
            ),
            watts=data["watts"],
        )
        skin = between(farad / PF, [*ohms], [*ohms.values()])
        return Chip(**body, farad=farad, henry=data["nH"] * NH, ohm=_TERMINALS, skin_ohm=skin, sold=sold)

    return Family(data["package"], "capacitor", values, part)


def coils(data: Mapping[str, Any]) -> Family:
    """The resistance grows as the root of the frequency, and is that which gives the stated Q."""
    body, grade = _body(data), data["tolerance"]
    henries, qs, at, resonances, ohms, amps = (
        np.array(data["figures"], float).T * np.c_[[NH, 1, 1e6, 1e6, 1, 1]]
    )
    # A meter sees the coil's own capacitance too, which lowers Q as the self-resonance nears.
    loss = (1 - (at / resonances) ** 2) / qs - at / resonances / _Q_OF_STRAY
    skins = (2 * np.pi * at * henries * loss - ohms) / np.sqrt(at / SKIN_AT)
    farads, radius = 1 / ((2 * np.pi * resonances) ** 2 * henries), body["width"] / 2

    def part(henry: float) -> Chip:
        ohm, skin, farad, most = (between(henry, henries, own) for own in (ohms, skins, farads, amps))
        sold = AsSold(
            tolerance=max(grade["percent"] / 100, grade["nH"] * NH / henry),
            drift=_COIL_DRIFT,
            amps=most,
            watts=data["watts"],
            turns_area=turns_for(henry, radius, body["length"]) * math.pi * radius**2,
        )
        across = math.sqrt(farad / henry) / _Q_OF_STRAY
        strays: dict[str, Any] = {"ohm": ohm, "skin_ohm": skin, "shunt_farad": farad, "shunt_siemens": across}
        return Chip(**body, **strays, farad=math.inf, henry=henry, kind="inductor", sold=sold)

    return Family(data["package"], "inductor", tuple(float(f"{own}e-9") for own in data["sold_nH"]), part)
