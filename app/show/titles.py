"""Dimensions and laminates under the names that the trade gives them."""

import re
from collections.abc import Mapping

from stripwright.substrates.catalogue import families

_STAGES = {"band": "Band-pass", "lowpass": "Low-pass"}
_PARTS = {"width_high": "narrow lines' width", "width_low": "wide lines' width"}


def dimension_title(name: str, response: str) -> str:
    """`gap1` is "Gap 1–2", after the resonators on its two sides. A notch's gaps are to its through line."""
    found = re.fullmatch(r"(?s)(?:(ch\d|band|lowpass)_)?(.*?)(\d{0,2})", name)
    assert found
    stage, part, number = found.groups()
    if part == "gap" and number and response != "bandstop":
        number = f"{number}–{int(number) + 1}"
    words = (
        f"{part.upper()}{number}"
        if part in ("c", "l", "r")
        else f"{_PARTS.get(part, part.replace('_', ' '))} {number}".strip()
    )
    words = f"{_STAGES.get(stage, f'Channel {stage[2:]}')}: {words}" if stage else words
    return words[:1].upper() + words[1:]


def in_order(dimensions: Mapping[str, float]) -> dict[str, float]:
    """Each stage's together, and `gap10` after `gap9`."""
    return dict(
        sorted(dimensions.items(), key=lambda pair: re.sub(r"\d+", lambda own: own[0].zfill(2), pair[0]))
    )


def laminate_titles() -> dict[str, str]:
    """By their names in the library: "RO4003C, 0.813 mm" for `ro4003c-32mil`."""
    return {
        family.sheet_name(label): f"{family.title}, {round(sheet['height'] * 1e3, 3):g} mm"
        for family in families().values()
        for label, sheet in family.stock.items()
    }
