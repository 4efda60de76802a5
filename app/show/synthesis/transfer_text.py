"""A transfer function as text: its factors, poles and zeros."""

import math
from collections.abc import Iterable, Sequence

from stripwright.base.printing import table
from stripwright.synth.transfer import Factor, TransferFunction

_WIDTH = 88  # of the column beside the labels
_SUPERSCRIPT = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def number_text(value: float) -> str:
    if value == 0 or 0.01 <= abs(value) < 1000:
        return f"{value:.4f}"
    return _power_of_ten(math.log10(abs(value))) if value > 0 else "-" + number_text(-value)


def _power_of_ten(log10: float) -> str:
    if -2 <= log10 < 3:
        return f"{10**log10:.4f}"
    exponent = math.floor(log10 + 2.2e-5)  # so that 9.9996 rounds to 1.000 of the next decade
    return f"{10 ** (log10 - exponent):.3f}e{exponent}"


def _factor(factor: Factor) -> str:
    if factor == (1, 0):
        return "s"
    if len(factor) == 2:
        return f"(s + {number_text(factor[1])})"
    damping = f" + {number_text(factor[1])} s" if factor[1] else ""
    return f"(s²{damping} + {number_text(factor[2])})"


def _counted(texts: Iterable[str]) -> list[tuple[str, int]]:
    texts = list(texts)
    return [(text, texts.count(text)) for text in dict.fromkeys(texts)]


def _product(factors: Iterable[Factor]) -> list[str]:
    counted = _counted(map(_factor, factors))
    return [text + (str(count).translate(_SUPERSCRIPT) if count > 1 else "") for text, count in counted]


def _roots(roots: Iterable[complex]) -> list[str]:
    def text(root: complex) -> str:
        real = number_text(root.real) if root.real else ""
        return f"{real} ± j{number_text(root.imag)}".strip() if root.imag else real or "0"

    upper = sorted((root for root in roots if root.imag >= 0), key=lambda root: root.imag)
    return [text + (f" ({count} times)" if count > 1 else "") for text, count in _counted(map(text, upper))]


def _wrapped(label: str, items: Sequence[str], separator: str) -> list[list[str]]:
    """Table rows that break between items, never inside one."""
    rows = [[label, items[0]]]
    for item in items[1:]:
        if len(rows[-1][1]) + len(item) > _WIDTH:
            rows.append(["", item])
        else:
            rows[-1][1] += separator + item
    return rows


def transfer_text(transfer: TransferFunction) -> str:
    at_infinity = len(transfer.poles) - len(transfer.zeros)
    zeros = _roots(transfer.zeros) + [f"{at_infinity} at infinity"] * (at_infinity > 0)
    return table(
        [
            ["T(s)", "N(s) / D(s)"],
            *_wrapped("N(s)", [_power_of_ten(transfer.log10_gain), *_product(transfer.numerator)], " "),
            *_wrapped("D(s)", _product(transfer.denominator), " "),
            *_wrapped("poles", _roots(transfer.poles), ",  "),
            *_wrapped("zeros", zeros, ",  "),
        ]
    )
