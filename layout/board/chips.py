"""Chip capacitors that can be bought: typical figures for high-Q C0G parts."""

from dataclasses import dataclass

from stripwright.synth.practical import E_SERIES

_E24 = E_SERIES["E24"]
# RF ranges come in steps of 0.1 pF at the low end, and in the E24 series from there.
STOCK = tuple(
    tenths * 1e-13 for tenths in sorted({*range(2, 20), *_E24, *(10 * value for value in _E24[:17])})
)


@dataclass(frozen=True)
class Package:
    name: str
    span: float  # between the two lands
    width: float
    land: float  # the length of each
    henry: float = 0.1e-9  # beyond a flat strip of the body's size
    ohm: float = 0.2


PACKAGES = {
    package.name: package
    for package in (
        Package("0201", 0.3e-3, 0.3e-3, 0.3e-3),
        Package("0402", 0.5e-3, 0.5e-3, 0.5e-3),
        Package("0603", 0.8e-3, 0.8e-3, 0.7e-3, 0.15e-9),
        Package("0805", 1.0e-3, 1.25e-3, 0.9e-3, 0.2e-9),
        Package("1206", 1.8e-3, 1.6e-3, 1.1e-3, 0.3e-9),
    )
}
