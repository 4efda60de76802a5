"""Quantities and tables as text."""

import math
from collections.abc import Sequence

_PREFIXES = dict(zip(range(-15, 13, 3), ["f", "p", "n", "µ", "m", "", "k", "M", "G", "T"], strict=True))


def si(value: float, unit: str, digits: int = 4) -> str:
    """`si(2.45e9, "Hz")` is "2.45 GHz"."""
    if value == 0 or not math.isfinite(value):
        return f"{value:g} {unit}"
    rounded = float(f"{value:.{digits}g}")
    power = min(12, max(-15, 3 * math.floor(math.log10(abs(rounded)) / 3)))
    power = max(power, -12) if unit == "F" and abs(rounded) >= 1e-13 else power  # as parts are sold
    return f"{rounded / 10.0**power:.{max(digits, 3)}g} {_PREFIXES[power]}{unit}"


def hz(frequency: float, digits: int = 4) -> str:
    return si(frequency, "Hz", digits)


def mm(length: float) -> str:
    """A length in metres, printed in millimetres to the micrometre."""
    return f"{length * 1e3:z.3f}".rstrip("0").rstrip(".") + " mm"


def table(rows: Sequence[Sequence[str]], indent: str = "") -> str:
    """Left-aligned columns, two spaces apart."""
    widths = [max(len(row[k]) for row in rows if k < len(row)) for k in range(max(map(len, rows), default=0))]
    lines = ("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=False)) for row in rows)
    return "\n".join(indent + line.rstrip() for line in lines)


def place(point: complex) -> str:
    """A point x + jy in metres."""
    return f"({mm(point.real)}, {mm(point.imag)})"


def share(fraction: float, decimals: int = 1) -> str:
    """Rounded down, so that a yield never claims more than was found."""
    return f"{math.floor(100 * 10**decimals * fraction + 1e-6) / 10**decimals:g} %"


def percent(fraction: float | None) -> str:
    return "-" if fraction is None else f"{round(fraction * 100, 2) + 0.0:+.2f} %"
