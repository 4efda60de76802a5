"""A maker's part from its measured S-parameters: the equivalent circuit that fits them near one band."""

import math
import re
from dataclasses import replace

import numpy as np

from stripwright.base.arrays import Complexes, Floats
from stripwright.base.errors import InputError
from stripwright.layout.board.impedance import SKIN_AT, impedances
from stripwright.layout.board.model import Chip, PartKind
from stripwright.layout.stock.catalogue import chip_family

_FEWEST = 8  # frequencies
_WORST_FIT, _LEAST_Q = 0.05, 5.0
_BELOW = 3.0  # times under the band, from where it is fitted
# Murata's numbers end in the value, the tolerance's letter (IEC 60062) and two or three more signs.
_LETTER = re.compile(r"(?:LQ[A-Z]|G[A-Z]M)\w*(?:\dN\d|\d\dN|R\d\d|\dR\d|\d{3})([A-Z])[A-Z]?\w\d[A-Z]?")
_SHARES = {"F": 0.01, "G": 0.02, "H": 0.03, "J": 0.05, "K": 0.1, "M": 0.2}
_STEPS = {"W": 0.05, "B": 0.1, "C": 0.25, "S": 0.3, "D": 0.5}  # pF or nH


def tolerance_in(number: str, kind: PartKind, value: float) -> float:
    """As a share. Where the number does not tell, it is that of the commonest grades, J and C."""
    letter = found[1] if (found := _LETTER.fullmatch(number)) else ""
    unit = (1e-12 if kind == "capacitor" else 1e-9) / value
    usual = max(_SHARES["J"], _STEPS["C"] * unit)
    return min(_SHARES.get(letter) or _STEPS.get(letter, 0.0) * unit or usual, 0.5)


def impedance_of(s: Complexes, reference: float) -> Complexes:
    """Of a part that was measured in series between two ports, or in shunt across them."""
    s11, s21, s22 = s[:, 0, 0], s[:, 1, 0] + 1e-30, s[:, 1, 1]
    in_series, in_shunt = (np.median(np.abs(s21 + sign * s11 - 1)) for sign in (1, -1))
    if in_series <= in_shunt:
        return reference * ((1 + s11) * (1 + s22) - s21**2) / (2 * s21)
    return reference * 2 * s21 / ((1 - s11) * (1 - s22) - s21**2)


def fitted_part(f: Floats, ohms: Complexes, band: tuple[float, float], package: str, number: str) -> Chip:
    """`band` is where it must be right. Its lands and ratings are those usual in its package."""
    kind: PartKind = "capacitor" if np.median(ohms[:3].imag) < 0 else "inductor"
    beyond = np.maximum(np.log(band[0] / _BELOW / f), np.log(f / band[1]))
    near = np.sort(np.argsort(beyond)[: max(_FEWEST, int((beyond <= 0).sum()))])
    f, ohms = f[near], ohms[near]
    omega, dual = 2 * np.pi * f, ohms if kind == "capacitor" else 1 / ohms
    # A capacitor's reactance, and a coil's susceptance, is ω·stray - 1/(ω·value).
    stray, inverse = _fitted([omega, -1 / omega], dual.imag, np.abs(dual) + np.abs(dual[0]) * f[0] / f)
    series = ohms if kind == "capacitor" else 1 / (dual - 1j * omega * stray)
    ohm, skin = _fitted([1 + 0 * f, np.sqrt(f / SKIN_AT)], series.real, np.abs(series.real) + 1e-3)
    if not 0 < inverse < math.inf:
        raise InputError("near the band it is neither a capacitor nor a coil")
    usual = chip_family(kind, package).part(value := float(f"{1 / inverse:.4g}"))
    strays = {"henry" if kind == "capacitor" else "shunt_farad": stray, "ohm": ohm, "skin_ohm": skin}
    sold = replace(usual.sold, number=number, tolerance=tolerance_in(number, kind, value))
    found = replace(usual, **strays, sold=sold)  # type: ignore[arg-type]
    model = impedances([found], f)[:, 0]
    reactance = (omega * value) ** (-1 if kind == "capacitor" else 1)
    if np.median(np.abs(model - ohms) / np.maximum(np.abs(ohms), reactance)) > _WORST_FIT:
        raise InputError(f"near the band it is no plain {kind}")
    if (reactance / (ohm + skin * np.sqrt(f / SKIN_AT) + 1e-30))[np.abs(f - band[0]).argmin()] < _LEAST_Q:
        raise InputError(f"in the band its Q is under {_LEAST_Q:g}")
    return found


def _fitted(terms: list[Floats], wanted: Floats, sizes: Floats) -> list[float]:
    """Their factors, none negative, for the least relative error."""
    from scipy.optimize import nnls

    columns = np.transpose(terms / sizes)
    scales = np.linalg.norm(columns, axis=0)
    return [float(f"{own:.6g}") for own in nnls(columns / scales, wanted / sizes)[0] / scales]
