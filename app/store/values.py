"""Dimensions, a margin, a sweep and its mesh, as a design file holds them."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from stripwright.base.dimensions import UNITS, unit_of
from stripwright.base.errors import InputError
from stripwright.sim.fullwave.grading import Plan
from stripwright.sim.judging.margin import Margin
from stripwright.sim.judging.solved import Meshing
from stripwright.sim.sweep import Sweep


def sweep_to_json(sweep: Sweep) -> dict[str, Any]:
    """A line of text a frequency, since an indented list would take a line a number."""
    parts, ports = (
        np.stack([sweep.s, sweep.lossless], axis=1).reshape(len(sweep.s), -1).view(float),
        sweep.s.shape[1],
    )
    entries = "S11, S12, S21 and S22" if ports == 2 else "S by rows"
    return {
        "columns": f"Hz; {entries} as real and imaginary parts; the same without loss",
        "rows": [
            " ".join([repr(f), *(f"{value:.8g}" for value in row)])
            for f, row in zip(sweep.frequencies.tolist(), parts, strict=True)
        ],
    }


def meshing_to_json(meshing: Meshing) -> dict[str, Any]:
    plan = meshing.plan
    return {
        "hz": [meshing.low, meshing.high],
        "refine": plan.refine,
        "longest_m": float(plan.longest),
        "feed_m": float(plan.feed_length),
        "offset": plan.offset,
        "error": plan.error,
        "stretches": " ".join(f"{value:.5g}" for value in plan.stretches.ravel()),
    }


def meshing_from_json(given: Mapping[str, Any]) -> Meshing:
    stretches = np.array(given["stretches"].split(), float).reshape(-1, 5)
    plan = Plan(
        given["refine"], given["longest_m"], given["feed_m"], stretches, given["offset"], given["error"]
    )
    return Meshing(plan, *given["hz"])


def _is_number(value: object) -> bool:
    return type(value) in (int, float) and math.isfinite(value)  # type: ignore[arg-type]


def dimensions_from_json(content: Mapping[str, Any], key: str) -> dict[str, float]:
    if not isinstance(content.get(key), dict):
        raise InputError(f"`{key}` is missing")
    found = {}
    for label, value in content[key].items():
        name, _, unit = label.rpartition("_")
        if unit != unit_of(name) or not _is_number(value) or not 0 < value <= 1e6:
            raise InputError(f"`{key}.{label}` is not a positive number of {unit_of(name)}")
        found[name] = float(f"{value * UNITS[unit]:.12g}")
    return found


def margin_to_json(margin: Margin) -> dict[str, float]:
    return {"guard": margin.guard, "shift": margin.shift, "slack": margin.allowance}


def margin_from_json(given: object) -> Margin:
    names = margin_to_json(Margin()).keys()
    if not isinstance(given, dict) or not given.keys() <= names or not all(map(_is_number, given.values())):
        raise InputError(f"`margin` must hold numbers for {', '.join(sorted(names))}")
    return Margin(*(margin_to_json(Margin()) | given).values())


def texts_from_json(holder: object, key: str) -> tuple[str, ...]:
    items = holder.get(key) if isinstance(holder, dict) else None
    return tuple(item for item in items if isinstance(item, str)) if isinstance(items, list) else ()


def sweep_from_json(content: Mapping[str, Any], ports: int) -> Sweep:
    try:
        rows = np.array([row.split() for row in content["full_wave"]["rows"]], float)
        f, s = rows[:, 0], rows[:, 1:].copy().view(complex).reshape(len(rows), 2, ports, ports)
    except (LookupError, TypeError, ValueError, AttributeError):
        raise InputError(f"`full_wave` is missing, or is not rows of {1 + 4 * ports**2} numbers") from None
    if not np.isfinite(rows).all() or np.diff(f).min() <= 0:
        raise InputError("`full_wave` is not finite numbers at rising frequencies")
    return Sweep(f, s[:, 0], s[:, 1])
