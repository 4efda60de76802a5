"""A verdict and a yield as JSON. They are written for people and programs, and never read back."""

from collections.abc import Mapping
from typing import Any

from stripwright.base.dimensions import UNITS, unit_of
from stripwright.sim.circuit.stress import Stress
from stripwright.sim.judging.box import BoxModes
from stripwright.sim.judging.figures import Figures
from stripwright.sim.judging.requirements import Requirement
from stripwright.sim.judging.verdict import Verdict
from stripwright.sim.tolerance.study import Corner, YieldStudy


def verdict_to_json(verdict: Verdict) -> dict[str, Any]:
    return {
        "met": verdict.met,
        "model": verdict.model,
        "fallback": verdict.fallback or None,
        "mesh_error": verdict.mesh_error and round(verdict.mesh_error, 6),
        "yield": verdict.yield_fraction,
        "yield_remarks": list(verdict.yield_remarks),
        "requirements": [requirement_to_json(each) for each in verdict.requirements],
        "coupon": [requirement_to_json(each) for each in verdict.coupon] or None,
        "misses": list(verdict.misses),
        "warnings": list(verdict.warnings),
        **figures_to_json(verdict.figures),
    }


def requirement_to_json(each: Requirement) -> dict[str, Any]:
    unit = each.unit.lower().replace("%", "percent")
    return {
        "name": each.name,
        "kind": each.kind,
        f"asked_{unit}": each.asked,
        f"predicted_{unit}": tidy(each.predicted),
        f"margin_{unit}": tidy(each.margin),
        "at_hz": tidy(each.at),
        "met": each.met,
        **({"channel": each.limit.channel} if each.limit.channel else {}),
    }


def figures_to_json(seen: Figures) -> dict[str, Any]:
    spurious_at, spurious_loss = seen.spurious or (None, None)
    return {
        "ripple_edges_hz": [tidy(edge) for edge in seen.ripple_edges],
        "edges_3db_hz": [tidy(edge) for edge in seen.half_power_edges],
        "passband_end_hz": tidy(seen.passband_end),
        "insertion_loss_db": tidy(seen.insertion_loss),
        "edge_loss_db": [tidy(loss) for loss in seen.edge_losses],
        "flatness_db": tidy(seen.flatness),
        "lossless_loss_db": tidy(seen.lossless_loss),
        "loss_causes_db": {name: tidy(db) for name, db in seen.loss_causes.items()},
        "unloaded_q": tidy(seen.unloaded_q),
        "spurious_hz": tidy(spurious_at),
        "spurious_loss_db": tidy(spurious_loss),
        "size_mm": [tidy(side, 1e3) for side in seen.size],
        "least_width_mm": tidy(seen.least_width, 1e3),
        "least_gap_mm": tidy(seen.least_gap, 1e3),
        "dk_shift_percent": tidy(seen.dk_shift, 100),
        **box_to_json(seen.box),
        **(_stress_to_json(seen.stress) if seen.stress else {}),
        **({"channels": [figures_to_json(own) for own in seen.channels]} if seen.channels else {}),
    }


def _stress_to_json(stress: Stress) -> dict[str, Any]:
    parts = [
        {
            "ref": own.reference,
            "peak_V": tidy(own.volts[0]),
            "rms_A": tidy(own.amps[0]),
            "heat_W": tidy(own.watts[0]),
        }
        for own in stress.parts
    ]
    return {
        "temperature_rise_K": tidy(stress.rise),
        "peak_voltage_V": tidy(stress.to_ground),
        "gap_voltage_V": tidy(stress.across_gap),
        **({"parts": parts} if parts else {}),
    }


def box_to_json(box: BoxModes | None) -> dict[str, Any]:
    return {"box_resonances_hz": [tidy(each.frequency) for each in box.within]} if box else {}


def study_to_json(study: YieldStudy) -> dict[str, Any]:
    """All but the envelope."""
    units = {
        "er": ("tolerance", 1.0),
        "capacitors": ("tolerance_pF", 1e12),
        "inductors": ("tolerance_nH", 1e9),
        "resistors": ("tolerance_ohm", 1.0),
        "temperature": ("tolerance_K", 1.0),
    }
    sensitivities = []
    for each in study.sensitivities:
        key, scale = units.get(each.cause, ("tolerance_mm", 1e3))
        changes = {"shift_percent": tidy(each.shift, 100), "widening_percent": tidy(each.widening, 100)}
        sensitivities.append(
            {
                "cause": each.cause,
                key: tidy(each.tolerance, scale),
                **changes,
                "worst": requirement_to_json(each.worst),
            }
        )
    return {
        "trials": study.trials,
        "seed": study.seed,
        "passed": study.passed,
        "yield": study.fraction,
        "interval_95": [tidy(end) for end in study.interval],
        "full_wave_correction": study.is_full_wave,
        "requirements": [
            {
                "name": each.nominal.name,
                "yield": each.passed / study.trials,
                f"reached_by_95_percent_{each.nominal.unit.lower()}": tidy(each.usual),
                f"worst_{each.nominal.unit.lower()}": tidy(each.worst),
            }
            for each in study.spreads
        ],
        "sensitivities": sensitivities,
        "corners": [_corner_to_json(each) for each in study.corners],
        "full_wave_corners": [_corner_to_json(each) for each in study.full_wave_corners],
        "remarks": list(study.remarks),
    }


def _corner_to_json(corner: Corner) -> dict[str, Any]:
    return {
        "name": corner.name,
        "signs": {cause: list(signs) for cause, signs in corner.signs.items()},
        "shift_percent": tidy(corner.shift, 100),
        "met": corner.met,
        "requirements": [requirement_to_json(each) for each in corner.requirements],
    }


def tidy(value: float | None, scale: float = 1.0) -> float | None:
    return None if value is None else float(f"{value * scale:.7g}")


def dimensions_to_json(dimensions: Mapping[str, float]) -> dict[str, float]:
    return {
        f"{name}_{unit_of(name)}": round(value / UNITS[unit_of(name)], 6)
        for name, value in dimensions.items()
    }
