"""The line calculator's result as text."""

from typing import Any

from stripwright.base.printing import hz, table

_ROWS = (
    ("effective εr", "eeff", "{:.4f}"),
    ("conductor loss", "conductor_loss_db_per_m", "{:.3g} dB/m"),
    ("dielectric loss", "dielectric_loss_db_per_m", "{:.3g} dB/m"),
    ("unloaded Q", "unloaded_q", "{:.0f}"),
)


def _length(millimetres: float) -> str:
    return f"{millimetres:.4g} mm" if millimetres < 1000 else f"{millimetres:.0f} mm"


def line_rows(result: dict[str, Any]) -> list[list[str]]:
    """A pair has a value for each mode."""

    def length(key: str) -> str:
        return _length(result[key])

    source = f", by {result['method'].title()}'s formula" if "method" in result else ""
    rows = [["width", length("width_mm") + source]]
    if "ground_gap_mm" in result:
        rows.append(["gap to ground", length("ground_gap_mm")])
    if "gap_mm" in result:
        rows += [["gap", length("gap_mm")], ["mode", "even", "odd"]]
        impedances, suffixes = ["zeven", "zodd"], ["_even", "_odd"]
    else:
        impedances, suffixes = ["z0"], [""]
    rows.append(["impedance", *(f"{result[key]:.2f} Ω" for key in impedances)])
    for label, key, form in _ROWS:
        values = [result[key + suffix] for suffix in suffixes]
        rows.append([label, *("no loss" if value is None else form.format(value) for value in values)])
    if result.get("coupling_db"):
        rows.append(["coupling", f"{result['coupling_db']:.2f} dB"])
    rows.append(["wavelength", length("wavelength_mm")])
    if "open_end_mm" in result:
        rows.append(["an open end adds", length("open_end_mm")])
    if "degrees" in result:
        rows.append([f"length of {result['degrees']:g}°", length("length_mm")])
    return rows


def as_text(result: dict[str, Any]) -> str:
    board = f"εr {result['er']:.4g}, {_length(result['height_mm'])} thick"
    model = ": ".join(filter(None, [result["model"], "; ".join(result.get("model_reasons", ()))]))
    heading = f"{result['substrate']} ({board}) at {hz(result['frequency_hz'])}"
    heading += "".join(f"\n  with {words}" for words in result.get("stack", ()))
    left_out = "".join(f"\nLeft out: {words}." for words in result["left_out"])
    return f"{heading}\n{table(line_rows(result), '  ')}\nFrom the {model}.{left_out}"
