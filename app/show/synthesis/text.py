"""The steps of a synthesis, as text."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from textwrap import fill, indent

from stripwright.base.printing import hz, si, table
from stripwright.engine.synthesis import Study
from stripwright.show.synthesis.matrix import cross_couplings, matrix_text, polynomials_text
from stripwright.show.synthesis.transfer_text import number_text, transfer_text
from stripwright.synth.attenuation import describe
from stripwright.synth.ladder import Ladder
from stripwright.synth.networks.network import IdealNetwork, Section
from stripwright.synth.performance import Check, Performance
from stripwright.synth.synthesis import Synthesis

_WIDTH = 100


@dataclass(frozen=True)
class Step:
    title: str
    text: str  # for a fixed-width font


def synthesis_steps(synthesis: Synthesis) -> list[Step]:
    """From the specification to the ideal ladder."""
    return [
        _step("Specification", _specification(synthesis)),
        _step("Order", *_order(synthesis)),
        _step("Prototype", *_prototype(synthesis)),
        _step("Transfer function, normalised to an edge at 1 rad/s", transfer_text(synthesis.normalised)),
        _step("Transfer function, s in rad/s", transfer_text(synthesis.transfer)),
        _step("LC ladder", ladder_text(synthesis.ladder)),
    ]


def matrix_steps(network: IdealNetwork) -> list[Step]:
    """From the specification to the couplings, for a band-pass with zeros."""
    crossed = network.cross_coupled
    assert crossed
    spec = crossed.spec
    rows = [
        ["filter", f"generalised chebyshev bandpass, {spec.impedance:g} Ω"],
        ["ripple", f"{spec.edge_loss:.4g} dB: ε = {spec.epsilon:.4g}"],
        ["ripple edges", _edges(spec.passband)],
    ]
    return [
        _step("Specification", table(rows)),
        _step("Order and polynomials", polynomials_text(crossed)),
        _step("Coupling matrix, folded", matrix_text(crossed.matrix)),
    ]


def study_text(study: Study) -> str:
    steps = _ladder_steps(study)
    if own := study.with_zeros:
        steps = matrix_steps(own.network)
        steps += [
            _step("Couplings", couplings_text(own.network)),
            _step("Response", _performance(own.performance)),
        ]
    if study.topology:
        network = study.topology.network
        blocks = sections_text(network), _performance(study.topology.performance)
        steps.append(
            _step(f"Ideal lines for {study.topology.label}, before tuning", *blocks, *_notes(network.notes))
        )
    return steps_text(steps)


def left_out_text(keys: Sequence[str]) -> str:
    """A closing paragraph, if any of the specification's keys had no effect."""
    words = f"\n\nThese are ideal parts and lines, with none of a board's loss. Left out: {', '.join(keys)}."
    return words * bool(keys)


def steps_text(steps: Iterable[Step]) -> str:
    return "\n\n".join(f"{step.title}\n{indent(step.text, '  ')}" for step in steps)


def _ladder_steps(study: Study) -> list[Step]:
    ideal, *departures = study.ladders
    steps = [
        *synthesis_steps(study.synthesis),
        _step("Response of the ladder", _performance(ideal.performance)),
    ]
    for circuit in departures:
        steps.append(
            _step(f"Ladder {circuit.label}", ladder_text(circuit.ladder), _performance(circuit.performance))
        )
    if watts := study.synthesis.specification.power:
        rows = [
            [each.part, f"{si(each.peak_volts, 'V', 3)} peak", f"{si(each.rms_amps, 'A', 3)} rms"]
            for each in study.ratings
        ]
        steps.append(
            _step(f"What each part must stand in the passband, with a power of {watts:.3g} W", table(rows))
        )
    if study.quarter_wave:
        steps.append(_step("Couplings", couplings_text(study.quarter_wave.network)))
    if (matrix := study.coupling_matrix) is not None:
        steps.append(_step("Coupling matrix", matrix_text(matrix)))
    if study.quarter_wave and not study.topology:
        network = study.quarter_wave.network
        blocks = sections_text(network, equivalents=True), _performance(study.quarter_wave.performance)
        steps.append(_step("Shunt resonators joined by λ/4 lines, before tuning", *blocks))
    return steps


def _step(title: str, *blocks: str) -> Step:
    return Step(title, "\n\n".join(block for block in blocks if block))


def _notes(notes: Iterable[str]) -> list[str]:
    return [fill(note, _WIDTH) for note in notes]


def _edges(edges: Sequence[float | None]) -> str:
    """With enough digits to tell the edges of a narrow band apart."""
    digits = 4
    if len(edges) == 2 and edges[0] and edges[1] and edges[0] < edges[1]:
        digits = max(4, 3 + math.ceil(math.log10(edges[1] / (edges[1] - edges[0])) - 0.5))
    return " and ".join(hz(edge, digits) if edge else "none" for edge in edges)


def _specification(synthesis: Synthesis) -> str:
    spec = synthesis.specification
    edge = "edges" if len(spec.passband) == 2 else "edge"
    source = "" if spec.edge_loss == spec.ripple or spec.return_loss is None else ", from the return loss"
    rows = [
        ["filter", f"{spec.approximation} {spec.response}, {spec.impedance:g} Ω"],
        ["ripple", f"{spec.edge_loss:.4g} dB{source}: ε = {spec.epsilon:.4g}"],
        [f"ripple {edge}", _edges(synthesis.ripple_edges)],
        [f"3 dB {edge}", _edges(synthesis.half_power_edges)],
    ]
    if len(spec.passband) == 2:
        width = spec.passband[1] - spec.passband[0]
        rows.append(["centre", f"{hz(spec.centre)}, the geometric mean"])
        rows.append(["bandwidth", f"{hz(width)}, {100 * spec.fractional_bandwidth:.4g} %"])
    return table(rows)


def _order(synthesis: Synthesis) -> Iterator[str]:
    choice, is_band = synthesis.choice, len(synthesis.specification.passband) == 2
    rows = [["reject", "Ω", "order needed", *["symmetrised edges"] * is_band]]
    for demand in choice.demands:
        needed = f"{demand.fractional:.3f}" if math.isfinite(demand.fractional) else "none is enough"
        symmetrised = [_edges(demand.stop_edges)] * is_band
        rows.append([describe(demand.rejection), f"{demand.omega:.4g}", needed, *symmetrised])
    if choice.demands:
        yield table(rows)
    if choice.given or not (decider := choice.decided_by):
        yield f"n = {choice.order}, as given"
        return
    yield f"n = {choice.order}, decided by {describe(decider.rejection)}"
    if choice.order - decider.fractional >= 1 and choice.order > 1:
        yield from _notes([f"Order {choice.order - 1} falls short in the form that this ladder can have."])


def _prototype(synthesis: Synthesis) -> Iterator[str]:
    lowpass = synthesis.prototype
    rows = []
    for k, g in enumerate(lowpass.g):
        notch = lowpass.notch_of(k) if k else None
        partner = (
            [f"resonated by {number_text(1 / (g * notch**2))} at Ω = {number_text(notch)}"] if notch else []
        )
        rows.append([f"g{k}", number_text(g), *partner])
    yield table(rows)
    if lowpass.floor is not None:
        yield f"The stop band is {lowpass.floor:g} dB deep."
    yield from _notes(lowpass.notes)


def ladder_text(ladder: Ladder) -> str:
    rows = [["source", si(ladder.source, "Ω")]]
    for number, branch in enumerate(ladder.branches, start=1):
        row: list[str] = [branch.position]
        if branch.henry:
            row.append(f"L{number} = {si(branch.henry, 'H', 5)}")
        if branch.farad:
            row.append(f"C{number} = {si(branch.farad, 'F', 5)}")
        if branch.resonance:
            row.append(f"in {branch.resonator}, resonant at {hz(branch.resonance)}")
        losses = [f"{si(branch.ohms, 'Ω', 3)} in L{number}"] if branch.ohms else []
        losses += [f"{si(1 / branch.siemens, 'Ω', 3)} across C{number}"] if branch.siemens else []
        rows.append([*row, ", ".join(losses)])
    text = table([*rows, ["load", si(ladder.load, "Ω")]])
    if not math.isclose(ladder.load, ladder.source):
        text += "\n\nAn even-order Chebyshev ladder needs this unequal load; --equal-terminations avoids it."
    return text


def checks_text(checks: Iterable[Check]) -> str:
    rows = [["requirement", "worst", "at", ""]]
    for check in checks:
        digits = 3 if check.value < 10 else 1
        verdict = "met" if check.met else f"MISSED by {-check.margin:.3g} {check.unit}"
        rows.append(
            [check.requirement, f"{check.value:.{digits}f} {check.unit}", hz(check.frequency), verdict]
        )
    return table(rows)


def _performance(performance: Performance) -> str:
    edges, checks = _edges(performance.half_power_edges), checks_text(performance.checks)
    return f"{checks}\nleast loss {performance.least_loss:.3f} dB; 3 dB below that at {edges}"


def couplings_text(network: IdealNetwork) -> str:
    rows = [["external Q", " and ".join(f"{q:.5g}" for q in network.external_q)]]
    rows += [[f"k{k},{k + 1}", f"{value:.4g}"] for k, value in enumerate(network.couplings, 1)]
    return table(rows + (cross_couplings(network.cross_coupled) if network.cross_coupled else []))


def sections_text(network: IdealNetwork, equivalents: bool = False) -> str:
    rows = [_section(section, equivalents) for section in network.sections]
    for row, nodes in zip(rows, network.wiring, strict=False):
        row += [
            *[""] * (3 - len(row)),
            " – ".join(f"P{k + 1}" if k < network.ports else f"n{k + 1 - network.ports}" for k in nodes),
        ]
    for own in (branch for ladder in network.ladders for branch in ladder.branches):
        values = [si(value, unit) for value, unit in ((own.henry, "H"), (own.farad, "F")) if value]
        rows.append([own.position, f" in {own.resonator} with ".join(values)])
    return table(rows)


def _section(section: Section, equivalents: bool) -> list[str]:
    impedances = {
        "R" if section.kind == "resistor" else "Z0": section.z0,
        "Zeven": section.zeven,
        "Zodd": section.zodd,
    }
    values = [f"{name} = {si(value, 'Ω')}" for name, value in impedances.items() if value]
    if section.farad:
        values.append(f"C = {si(section.farad, 'F')}")
    row = [section.kind, ", ".join(values)]
    if section.degrees:
        row.append(f"{section.degrees:.2f}° at {hz(section.at_hz)}")
    if equivalents and section.kind == "shorted-stub" and section.z0:
        farad = 1 / (8 * section.at_hz * section.z0)  # the same susceptance slope as the stub
        henry = 1 / ((2 * math.pi * section.at_hz) ** 2 * farad)
        row.append(f"or {si(henry, 'H')} in parallel with {si(farad, 'F')}")
    return row
