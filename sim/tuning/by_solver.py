"""Tunes one layout by full wave, from the circuit's draft."""

from dataclasses import replace

from stripwright.sim.fullwave.limits import CONFIRMING_REFINE, STRAYS_REFINE
from stripwright.sim.tuning.by_circuit import with_margin
from stripwright.sim.tuning.candidate import Candidate
from stripwright.sim.tuning.demands import Aim, demands
from stripwright.sim.tuning.settling import Settling
from stripwright.sim.tuning.shapes import LaidOut
from stripwright.sim.tuning.solver import Solver
from stripwright.sim.tuning.variables import Variables, held_in_stock, starting_at
from stripwright.synth.coverage import tuning_range
from stripwright.synth.networks.network import Target
from stripwright.synth.specification import Specification


def by_solver(start: Candidate, solver: Solver, spec: Specification) -> Candidate:
    """`spec` is the layout's own, or a stricter one."""
    layout, target = start.layout, start.cut.network(start.layout.frame.spec).target
    is_lumped = layout.topology.is_lumped
    knobs = start.cut.knobs if is_lumped else held_in_stock(start.cut.knobs)
    variables = Variables(starting_at(knobs, start.dimensions), target)
    wanted = demands(layout, spec, bool(start.batch), by_circuit=False)
    aim = Aim(spec, start.order, wanted, start.batch, mapped_range(spec, target), layout.shaping)
    if not start.solved:
        solver.start_afresh()
    shape, is_rough = LaidOut(layout, variables), not (start.solved or start.is_hopeless or is_lumped)
    found = Settling(shape, aim, solver).confirmed(
        variables.of(start.dimensions),
        start.requirements,
        is_rough,
        STRAYS_REFINE if is_lumped else CONFIRMING_REFINE,
    )
    dimensions = shape.dimensions(found.x)
    best = replace(
        start,
        dimensions=dimensions,
        sweep=found.sweep,
        requirements=found.requirements,
        has_shape=True,
        solved=found.solved,
        by_circuit=dimensions if is_lumped else start.by_circuit if start.solved else start.dimensions,
        doubts=found.doubts,
    )
    return with_margin(best, start.is_centred or (best.is_met and start.batch is not None))


def mapped_range(spec: Specification, target: Target) -> tuple[float, float]:
    """The target's notches, and its own passbands, may reach further than the specification's."""
    low, high = tuning_range(spec)
    needed = [*target.notches, *(edge for band in target.passbands for edge in band if edge)]
    return min(low, min(needed) / 1.06), max(high, 1.06 * max(needed))
