"""Quantities as people type them. Every spelling of a value gives the very same float.

Each parser takes `what`, the key or flag that starts its error messages. Quantities cannot be negative.
"""

import math
import re
from collections.abc import Mapping
from decimal import Decimal

from stripwright.base.errors import InputError
from stripwright.base.numerals import EXACT, plain, split_number
from stripwright.base.spelling import quoted

_LONGEST = 80  # characters


def _table(*rows: tuple[str, str]) -> dict[str, Decimal]:
    return {plain(unit): Decimal(scale) for scale, units in rows for unit in units.split("|")}


# Units have no letter case here, so "mhz" is megahertz. Nobody filters millihertz.
_FREQUENCY = _table(
    ("1", "|Hz|hertz|Гц"),
    ("1e3", "kHz|k|kilohertz|кГц"),
    ("1e6", "MHz|M|meg|megahertz|Mc|МГц"),
    ("1e9", "GHz|G|gig|gigahertz|Gc|ГГц"),
    ("1e12", "THz"),
)
_LENGTH = _table(
    ("1e-9", "nm"),
    ("1e-6", "um|µm|micron|microns|micrometre|micrometres|micrometer|micrometers|мкм"),
    ("1e-3", "mm|millimetre|millimetres|millimeter|millimeters|мм"),
    ("1e-2", "cm"),
    ("25.4e-9", "uin|µin"),
    ("25.4e-6", "mil|mils|thou|th"),
    ("25.4e-3", "in|inch|inches|\"|''"),
)
_COPPER = _LENGTH | _table(("35e-6", "oz|ounce|ounces|oz/ft2|oz/ft^2|oz/sqft|ozcu"))
_IMPEDANCE = _table(("1", "|ohm|ohms|Ω|R|Ом"), ("1e3", "k|kohm|kohms|kΩ"))
_CAPACITANCE = _table(("1e-15", "fF"), ("1e-12", "pF|p|picofarad|picofarads"), ("1e-9", "nF|n"))
_INDUCTANCE = _table(("1e-9", "nH|n|nanohenry"), ("1e-6", "uH|µH|u|µ|microhenry"))
_DECIBELS = _table(("1", "|dB|dBc|decibel|decibels|дБ"))
_ANGLE = _table(("1", "|°|deg|degs|degree|degrees"), (repr(180 / math.pi), "rad|radian|radians"))
_CONDUCTIVITY = _table(("1", "|S/m"), ("1e6", "MS/m"))
_TIME = _table(("1e-12", "ps"), ("1e-9", "ns|nsec"), ("1e-6", "us|µs"))
_POWER = _table(("1e-3", "mW"), ("1", "W|watt|watts"), ("1e3", "kW"))
_DRIFT = _table(("1e-6", "ppm|ppm/K|ppm/C|ppm/°C|ppm/degC"))
_HEAT_FLOW = _table(("1", "|W/m/K|W/mK|W/(mK)|W/(m·K)|W/m·K|W/m.K|W/(m.K)|W/m-K"))
_DEGREES = {"c": (1.0, 0.0), "k": (1.0, -273.15), "f": (5 / 9, -160 / 9)}
_NUMBER = _table(("1", ""))
_PERCENT = _table(("0.01", "%|percent|pct"))
_WRITTEN = _FREQUENCY | _LENGTH | _IMPEDANCE | _CAPACITANCE | _DECIBELS | _CONDUCTIVITY | _table(("1", "deg"))
_WRITTEN |= _INDUCTANCE | _TIME | _POWER | _DRIFT | _HEAT_FLOW


def _read(text: str, what: str, units: Mapping[str, Decimal], example: str) -> tuple[float, str]:
    """The value in SI units, and the unit as it was typed."""
    # The code printed on components puts the unit where the point would be: 49R9, 1p5, 2G4.
    tidy = re.sub(r"^(\d+)([rpgnu])(\d+)$", r"\1.\3\2", plain(text))
    split = split_number(tidy, what) if len(text) <= _LONGEST else None
    if split is None:
        raise InputError(f"{what}: {quoted(text)} is not a finite number. Write it like {example}.")
    number, unit = split[0], split[1].replace(" ", "").removesuffix(".")
    if number == 0 and not unit:
        return 0.0, unit
    if unit not in units:
        raise InputError(
            f"{what}: {quoted(text)} {_unit_fault(_before_unit(number, what), unit, units, example)}"
        )
    value = float(EXACT.multiply(number, units[unit]))
    if number and not 1e-30 < abs(value) < 1e30:
        raise InputError(f"{what}: {quoted(text)} is out of all range. Write it like {example}.")
    return value + 0.0, unit  # the sum turns -0.0 into 0.0


def _before_unit(number: float | Decimal, what: str) -> str:
    """A shell would split a flag's value at a space."""
    return f"{float(number):.12g}" + ("" if what.startswith("--") else " ")


def _unit_fault(number: str, unit: str, units: Mapping[str, Decimal], example: str) -> str:
    if "mm" in units and unit == "":
        return f"has no unit. Write {number}mm, {number}mil or {number}um."
    if "mm" in units and unit in ("m", "u", "μ"):
        return f"needs its whole unit. Did you mean {number}{'mm' if unit == 'm' else 'um'}?"
    if units is _NUMBER:
        return f"is not a plain number. Write it like {example}."
    fault = f"the unit {quoted(unit)}, which does not fit" if unit else "no unit"
    return f"has {fault}. Write it like {example}."


def _size(text: str, what: str, units: Mapping[str, Decimal], example: str, zero: bool = False) -> float:
    value, _ = _read(text, what, units, example)
    if value < 0:
        raise InputError(f"{what}: {quoted(text)} is negative. Give its size, like {example}.")
    if value == 0 and not zero:
        raise InputError(f"{what}: must be more than zero, like {example}.")
    return value


def parse_frequency(text: str, what: str = "frequency", *, zero: bool = False) -> float:
    """Hertz. A bare number must be a million or more."""
    value = _size(text, what, _FREQUENCY, "2.4 GHz", zero)
    if 0 < value < 1e6 and not _read(text, what, _FREQUENCY, "")[1]:
        likely, other = ("GHz", "MHz") if value < 100 else ("MHz", "kHz")
        number = _before_unit(value, what)
        raise InputError(f"{what}: {quoted(text)} has no unit. Write {number}{likely} or {number}{other}.")
    if value > 1e13:
        raise InputError(f"{what}: {quoted(text)} is above 10 THz. Check its unit.")
    return value


def parse_length(text: str, what: str = "length", *, signed: bool = False) -> float:
    """Metres. A unit is needed, except by zero. A coordinate is `signed`."""
    if signed:
        return _read(text, what, _LENGTH, "0.5 mm or 20 mil")[0]
    return _size(text, what, _LENGTH, "0.5 mm or 20 mil", zero=True)


def parse_copper(text: str, what: str = "copper") -> float:
    """Metres, from a length or a foil weight: 1 oz is 35 µm."""
    return _size(text, what, _COPPER, "35 um or 1 oz", zero=True)


def parse_impedance(text: str, what: str = "impedance") -> float:
    return _size(text, what, _IMPEDANCE, "50 ohm")


def parse_decibels(text: str, what: str = "attenuation") -> float:
    """A loss, as positive decibels."""
    return _size(text, what, _DECIBELS, "0.5 dB or 20 dB", zero=True)


def parse_angle(text: str, what: str = "angle") -> float:
    """Degrees."""
    return _size(text, what, _ANGLE, "90 deg")


def parse_level_or_phase(text: str, what: str = "limit") -> tuple[float, bool]:
    """Decibels or degrees, of either sign, and whether it is degrees. Only the unit can tell."""
    known = {unit: factor for unit, factor in (_DECIBELS | _ANGLE).items() if unit}
    value, unit = _read(text, what, known, "-15 dB or -90 deg")
    if not unit:
        raise InputError(f"{what}: {quoted(text)} has no unit. Write 0 dB or 0 deg.")
    return value, unit in _ANGLE


def parse_capacitance(text: str, what: str = "capacitance") -> float:
    return _size(text, what, _CAPACITANCE, "1.5 pF")


def parse_inductance(text: str, what: str = "inductance") -> float:
    return _size(text, what, _INDUCTANCE, "47 nH")


def parse_conductivity(text: str, what: str = "conductivity") -> float:
    """Siemens per metre."""
    return _size(text, what, _CONDUCTIVITY, "5.8e7 S/m")


def parse_time(text: str, what: str = "time") -> float:
    return _size(text, what, _TIME, "2 ns")


def parse_power(text: str, what: str = "power") -> float:
    """Watts, from those or dBm."""
    if plain(text).endswith("dbm"):
        return 1e-3 * 10 ** (min(_read(text, what, _table(("1", "dBm")), "40 dBm")[0], 300) / 10)
    return _size(text, what, _POWER, "10 W or 40 dBm")


def parse_temperature(text: str, what: str = "temperature") -> float:
    """Degrees Celsius."""
    found = re.fullmatch(r"(.*?) ?(?:°|deg|degrees)? ?([cfk])(?:elsius|elvin)?", plain(text)[:_LONGEST])
    if not found and plain(text) != "0":
        raise InputError(f"{what}: {quoted(text)} is not a temperature with its unit. Write it like -40 C.")
    scale, offset = _DEGREES[found[2] if found else "c"]
    return round(scale * parse_number(found[1] if found else "0", what) + offset, 6)


def parse_drift(text: str, what: str = "drift") -> float:
    """The relative change for each kelvin, which may be negative."""
    return _read(text, what, _DRIFT, "50 ppm/K")[0]


def parse_thermal_conductivity(text: str, what: str = "thermal conductivity") -> float:
    return _size(text, what, _HEAT_FLOW, "0.6 W/m/K")


def parse_number(text: str, what: str = "number") -> float:
    """Any finite number without a unit."""
    return _read(text, what, _NUMBER, "3.66")[0]


def parse_count(text: str, what: str = "count") -> int:
    value = _read(re.sub(r"(?i)(?<=\d)(st|nd|rd|th)$", "", text.strip()), what, _NUMBER, "3")[0]
    if value < 1 or not value.is_integer():
        raise InputError(f"{what}: {quoted(text)} is not a whole number of 1 or more.")
    return int(value)


def parse_share(text: str, what: str = "share") -> float | None:
    """`8 %` as 0.08, or None when the text is not a percentage."""
    return _size(text, what, _PERCENT, "8 %", zero=True) if plain(text).endswith(tuple(_PERCENT)) else None


def exact(value: float, unit: str) -> str:
    """Text in a decimal `unit` that reads back as the very same float: 0.000508 is "0.508 mm"."""
    number = EXACT.divide(Decimal(repr(float(value))), _WRITTEN[plain(unit)])
    return f"{number.normalize(EXACT):f} {unit}"


def exact_frequency(value: float) -> str:
    return exact(value, "GHz" if value >= 1e9 else "MHz" if value >= 1e6 else "Hz")
