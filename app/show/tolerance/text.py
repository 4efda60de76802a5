"""A tolerance study as rows of text. Each table's first row is its head."""

import math
from collections.abc import Sequence

from stripwright.base.printing import percent, share, si, table
from stripwright.sim.judging.requirements import Requirement
from stripwright.sim.tolerance.study import Cause, Corner, YieldStudy

Rows = list[tuple[str, ...]]

_NAMES: dict[Cause, str] = {
    "er": "εr",
    "height": "height",
    "etch": "strip width",
    "copper": "copper",
    "mask": "solder mask",
    "vias": "via position",
    "capacitors": "capacitors",
    "inductors": "inductors",
    "resistors": "resistors",
    "temperature": "temperature",
    "bar_length": "bar length",
    "bar_place": "bar place",
}


def yield_headline(study: YieldStudy) -> str:
    low, high = study.interval
    model = "full-wave model" if study.is_full_wave else "circuit model"
    interval = f"{share(low).removesuffix(' %')} to {math.ceil(1000 * high - 1e-6) / 10:g} %"
    return (
        f"Yield {share(study.fraction)} ({interval} at 95 % confidence): "
        f"{study.trials} trials, seed {study.seed}, {model}"
    )


def _spread_rows(study: YieldStudy) -> Rows:
    rows: Rows = [("Requirement", "Asked", "Nominal", "95 % of boards", "Worst trial", "Yield")]
    for spread in study.spreads:
        each = spread.nominal
        values = (_db(each, value) for value in (each.predicted, spread.usual, spread.worst))
        asked = f"{'≥' if each.limit.is_floor else '≤'} {each.asked:.4g} {each.unit}"
        rows.append((each.name, asked, *values, share(spread.passed / study.trials)))
    return rows


def _sensitivity_rows(study: YieldStudy) -> Rows:
    rows: Rows = [("Cause", "Tolerance", "Moves the band", "Bandwidth", "Alone, at its worse end")]
    for each in study.sensitivities:
        unit = {"capacitors": "F", "inductors": "H", "resistors": "Ω", "temperature": "K"}.get(
            each.cause, "m"
        )
        tolerance = f"{each.tolerance:.3g}" if each.cause == "er" else si(each.tolerance, unit, 3)
        changes = (_either_way(each.shift), _either_way(each.widening))
        rows.append((_NAMES[each.cause], f"±{tolerance}", *changes, outcome([each.worst])))
    return rows


def _corner_rows(corners: Sequence[Corner]) -> Rows:
    rows: Rows = [("Corner", "Ends of the tolerances", "Band", "Worst requirement")]
    for corner in corners:
        signs = ", ".join(
            f"{_NAMES[cause]} {''.join('+' if sign > 0 else '−' for sign in each)}"
            for cause, each in corner.signs.items()
        )
        rows.append((corner.name, signs, percent(corner.shift), outcome(corner.requirements)))
    return rows


def yield_tables(study: YieldStudy) -> dict[str, Rows]:
    """Every table that has rows, by its title."""
    tables = {
        "Requirements over the trials": _spread_rows(study),
        "Sensitivities": _sensitivity_rows(study),
        "Worst corners": _corner_rows(study.corners),
        "The same corners, by the full-wave solver": _corner_rows(study.full_wave_corners),
    }
    return {title: rows for title, rows in tables.items() if len(rows) > 1}


def yield_text(study: YieldStudy) -> str:
    tables = (f"{title}\n{table(rows, '  ')}" for title, rows in yield_tables(study).items())
    return "\n\n".join([*tables, "\n".join([*study.remarks, yield_headline(study)])])


def outcome(found: Sequence[Requirement]) -> str:
    """The requirement with the least room, its value, and whether it is met."""
    worst = min(found, key=lambda each: each.room)
    return f"{worst.name} {_db(worst, worst.predicted)}, {'ok' if worst.met else 'missed'}"


def _either_way(fraction: float | None) -> str:
    return percent(fraction).replace("+", "±").replace("-", "∓") if fraction is not None else "-"


def _db(each: Requirement, value: float) -> str:
    digits = 1 if each.limit.is_floor else 3 if each.kind == "ripple" and value < 1 else 2
    return f"{value:.{digits}f} {each.unit}"
