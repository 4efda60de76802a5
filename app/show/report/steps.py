"""The synthesis behind a filter, at the order that was built."""

from dataclasses import replace
from textwrap import fill

from stripwright.base.errors import StripwrightError
from stripwright.layout.topologies.contract import Topology
from stripwright.show.synthesis.text import Step, couplings_text, matrix_steps, sections_text, synthesis_steps
from stripwright.synth.networks.network import IdealNetwork
from stripwright.synth.specification import Position, Specification
from stripwright.synth.synthesis import synthesize


def steps_to(
    network: IdealNetwork,
    spec: Specification,
    order: int,
    first: Position | None,
    topology: Topology | None = None,
) -> list[Step]:
    """From the specification to the ideal lines."""
    if spec.component:
        return [Step("Ideal network, before tuning", sections_text(network))]
    if network.ladders:
        return [
            *(_lumped_steps(spec, order, first or "series")[:2] if not spec.channels else ()),
            Step("Ideal parts, before tuning", sections_text(network)),
        ]
    if spec.channels:
        return [
            Step(f"Channel {number}: ideal lines, before it is joined", sections_text(own))
            for number, own in enumerate(network.stages, 1)
        ]
    try:
        steps = (
            matrix_steps(network) if network.cross_coupled else _lumped_steps(spec, order, first or "series")
        )
        if (
            topology and topology.shaping and not network.cross_coupled
        ):  # no ladder of this order is its source
            steps = steps[:1]
    except StripwrightError as error:
        steps = [Step("LC ladder", f"These lines have no lumped counterpart: {error}")]
    if network.couplings:
        steps.append(Step("Couplings", couplings_text(network)))
    return [
        *steps,
        Step("Ideal lines, before tuning", "\n\n".join([sections_text(network), *map(fill, network.notes)])),
    ]


def _lumped_steps(spec: Specification, order: int, first: Position) -> list[Step]:
    # Only coupled resonators can absorb the unequal load of an even-order Chebyshev ladder.
    equal_terminations = spec.response != "bandpass"
    least = synthesize(spec, first, equal_terminations)
    if least.order == order:
        return synthesis_steps(least)
    built = synthesize(replace(spec, order=order), first, equal_terminations)
    choice = next(step for step in synthesis_steps(least) if step.title == "Order")
    choice = replace(
        choice, text=f"{choice.text}\nThat is for a lumped filter. This one is built with n = {order}."
    )
    return [choice if step.title == choice.title else step for step in synthesis_steps(built)]
