"""The choices that change how a board is written, but not the board."""

from dataclasses import dataclass, replace
from typing import Any

from stripwright.base.errors import InputError
from stripwright.substrates.model import Substrate

KICAD_VERSIONS = (6, 7, 8, 9)
DXF_VERSIONS = ("R2010", "R2000", "R12")
DXF_UNITS = {"mm": 1e-3, "um": 1e-6, "inch": 25.4e-3, "mil": 25.4e-6}
LAYER_COUNTS = (2, 4)
MASK_SETTINGS = ("etch", "negative", "mirror")
_LARGEST_ETCH = 0.5e-3


@dataclass(frozen=True)
class ExportSettings:
    """`etch`, `negative` and `mirror` act on GDS, DXF, PDF and SVG, not on KiCad and Gerber files."""

    kicad: int = 7  # 7, 8 and 9 share one dialect
    etch: float | None = None  # how far each copper edge moves outward; None follows the substrate
    negative: bool = False
    mirror: bool = False
    dxf_version: str = "R2010"
    dxf_unit: str = "mm"
    through_line: bool = False  # on the coupon
    layers: int | None = None  # of the coupon, all ground but the top; None follows the substrate

    def __post_init__(self) -> None:
        choices = {
            "kicad": KICAD_VERSIONS,
            "dxf_version": DXF_VERSIONS,
            "dxf_unit": tuple(DXF_UNITS),
            "layers": LAYER_COUNTS,
        }
        for field, allowed in choices.items():
            if (value := getattr(self, field)) not in (*allowed, getattr(ExportSettings, field)):
                raise InputError(f"{field} cannot be {value!r}. Use one of {', '.join(map(str, allowed))}.")
        if isinstance(self.etch, str):
            raise InputError(f"etch cannot be {self.etch!r}. Give a number of metres, such as 15e-6.")
        if self.etch and not abs(self.etch) <= _LARGEST_ETCH:
            raise InputError(
                f"an etch compensation of {self.etch * 1e3:g} mm is more than any process takes off an edge. "
                "Check its unit; it is usually 5 to 35 um."
            )

    @property
    def dxf_ending(self) -> str:
        """R12 cannot state its unit, and a plain NAME.dxf is always in millimetres."""
        is_plain = self.dxf_unit == "mm" and self.dxf_version != "R12"
        return ".dxf" if is_plain else f"-{self.dxf_unit}.dxf"

    def on(self, substrate: Substrate) -> "ExportSettings":
        """With the substrate's `etch`, unless these have their own."""
        return self if self.etch is not None else replace(self, etch=substrate.etch)

    def to_json(self) -> dict[str, Any]:
        return {
            "etch_mm": round((self.etch or 0.0) * 1e3, 6),
            "negative": self.negative,
            "mirror": self.mirror,
            "dxf_version": self.dxf_version,
            "dxf_unit": self.dxf_unit,
            "kicad": self.kicad,
            "through_line": self.through_line,
            "layers": self.layers,
        }
