"""What `stripwright synth --json` prints."""

import math
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from stripwright.engine.synthesis import LineCircuit, Study
from stripwright.show.synthesis.matrix import polynomials_json
from stripwright.synth.attenuation import describe
from stripwright.synth.ladder import Ladder
from stripwright.synth.order import Demand
from stripwright.synth.performance import Check, Performance
from stripwright.synth.transfer import TransferFunction

Json = dict[str, Any]


def study_json(study: Study) -> Json:
    data = _with_zeros(study.with_zeros) if study.with_zeros else _with_ladder(study)
    if (matrix := study.coupling_matrix) is not None:
        data["coupling_matrix"] = matrix.tolist()
    if study.ratings:
        data["ratings"] = [
            {"part": each.part, "peak_voltage_V": each.peak_volts, "rms_current_A": each.rms_amps}
            for each in study.ratings
        ]
    if study.topology:
        data |= {"topology": study.topology.label, **_lines(study.topology)}
        data["notes"] = [*dict.fromkeys([*data["notes"], *study.topology.network.notes])]
    return data


def _with_zeros(circuit: LineCircuit) -> Json:
    network, crossed = circuit.network, circuit.network.cross_coupled
    assert crossed
    return {
        "order": crossed.response.order,
        "ripple_db": crossed.spec.edge_loss,
        "epsilon": crossed.spec.epsilon,
        "ripple_edges_hz": crossed.spec.passband,
        "half_power_edges_hz": circuit.performance.half_power_edges,
        **polynomials_json(crossed),
        "couplings": network.couplings,
        "external_q": network.external_q,
        "response": _performance(circuit.performance),
        "notes": [],
    }


def _with_ladder(study: Study) -> Json:
    synthesis, (ideal, *departures) = study.synthesis, study.ladders
    decider = synthesis.choice.decided_by
    data = {
        "order": synthesis.order,
        "fractional_order": _finite(synthesis.choice.fractional),
        "decided_by": describe(decider.rejection) if decider and not synthesis.choice.given else None,
        "reject": [_demand(demand) for demand in synthesis.choice.demands],
        "ripple_db": synthesis.specification.edge_loss,
        "epsilon": synthesis.epsilon,
        "ripple_edges_hz": synthesis.ripple_edges,
        "half_power_edges_hz": synthesis.half_power_edges,
        "g": synthesis.g,
        "notches": synthesis.prototype.notches,
        "normalised": _transfer(synthesis.normalised),
        **_transfer(synthesis.transfer),
        "source_ohm": ideal.ladder.source,
        "load_ohm": ideal.ladder.load,
        "ladder": ladder_json(ideal.ladder),
        "response": _performance(ideal.performance),
        "departures": [
            {
                "label": each.label,
                "ladder": ladder_json(each.ladder),
                "response": _performance(each.performance),
            }
            for each in departures
        ],
        "notes": [*synthesis.prototype.notes],
    }
    if study.quarter_wave:
        network = study.quarter_wave.network
        data |= {"couplings": network.couplings, "external_q": network.external_q}
        data["quarter_wave"] = _lines(study.quarter_wave)
    return data


def _finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None


def _present(values: Json) -> Json:
    return {key: value for key, value in values.items() if value is not None}


def _demand(demand: Demand) -> Json:
    return {
        "requirement": describe(demand.rejection),
        "omega": _finite(demand.omega),
        "stop_edges_hz": demand.stop_edges,
        "fractional_order": _finite(demand.fractional),
    }


def _pairs(roots: Iterable[complex]) -> list[list[float]]:
    return [[root.real + 0.0, root.imag + 0.0] for root in roots]


def _transfer(transfer: TransferFunction) -> Json:
    return {
        "log10_gain": transfer.log10_gain,
        "poles": _pairs(transfer.poles),
        "zeros": _pairs(transfer.zeros),
        "numerator": transfer.numerator,
        "denominator": transfer.denominator,
    }


def ladder_json(ladder: Ladder) -> list[Json]:
    keys = ("position", "henry", "farad", "resonator", "ohms", "siemens")
    return [{key: value for key in keys if (value := getattr(branch, key))} for branch in ladder.branches]


def _performance(performance: Performance) -> Json:
    return {
        "met": performance.met,
        "least_loss_db": performance.least_loss,
        "half_power_edges_hz": performance.half_power_edges,
        "checks": [check_json(check) for check in performance.checks],
    }


def check_json(check: Check) -> Json:
    return {
        "requirement": check.requirement,
        f"value_{check.unit.lower()}": check.value,
        "at_hz": check.frequency,
        f"margin_{check.unit.lower()}": check.margin,
        "met": check.met,
    }


def _lines(circuit: LineCircuit) -> Json:
    return {
        "sections": [_present(asdict(section)) for section in circuit.network.sections],
        "sections_response": _performance(circuit.performance),
    }
