"""The fewest parts to change on a board that has been measured, so that it meets its limits."""

from dataclasses import dataclass, replace

from stripwright.layout.board.model import Board, Chip
from stripwright.layout.topologies.contract import Dimensions
from stripwright.sim.circuit.layout import Layout
from stripwright.sim.fullwave.limits import STRAYS_REFINE
from stripwright.sim.judging.requirements import Requirement, requirements
from stripwright.sim.judging.solved import solved_against
from stripwright.sim.sweep import Sweep
from stripwright.sim.tuning.demands import Aim, demands

_REACH = 1.6  # the factor within which a value is tried
_FOLLOWED = 4  # ways that are followed at once
_WORTH_A_PART = 0.9  # of the cost


@dataclass(frozen=True)
class Mending:
    changes: dict[str, Chip]  # by reference
    before: tuple[Requirement, ...]
    after: tuple[Requirement, ...]


def mending(layout: Layout, dimensions: Dimensions, made: Board, offset: float) -> Mending:
    """`made` has the parts as they were found to be. A new one is taken to have its nominal value."""
    spec, order = layout.frame.spec, layout.frame.order
    solved, sweep = solved_against(made, spec, order, STRAYS_REFINE, offset=offset)
    before = requirements(spec, sweep)
    cost = Aim(spec, order, demands(layout, spec, False, by_circuit=False)).cost(before)
    coppers = {flag: solved.embedding(f, flag) for flag, f in cost.frequencies.items()}
    judging = [solved.embedding(sweep.frequencies, flag) for flag in (False, True)]
    offered = [
        (k, family.part(value))
        for k, (name, family) in enumerate(layout.families(dimensions).items())
        for value in family.values
        if 1 / _REACH < value / dimensions[name] < _REACH
    ]

    def chips(changes: dict[int, Chip]) -> list[Chip]:
        return [changes.get(k, own) for k, own in enumerate(made.chips)]

    def cost_of(changes: dict[int, Chip]) -> float:
        sweeps = {flag: own.fitted(own.of(chips(changes)))[0] for flag, own in coppers.items()}
        return cost.of(cost.readings(sweeps))[0]

    def judged(changes: dict[int, Chip]) -> tuple[Requirement, ...]:
        lossy, lossless = (own.fitted(own.of(chips(changes)))[0] for own in judging)
        return requirements(spec, Sweep(sweep.frequencies, lossy, lossless))

    found, ways = Mending({}, before, before), [dict[int, Chip]()]
    while not all(own.met for own in found.after) and len(ways[0]) < len(made.chips):
        longer = {frozenset((way | {k: chip}).items()) for way in ways for k, chip in offered if k not in way}
        best = sorted((dict(sorted(own, key=lambda pair: pair[0])) for own in longer), key=cost_of)[
            :_FOLLOWED
        ]
        if not best or cost_of(best[0]) > _WORTH_A_PART * cost_of(ways[0]):
            break
        ways = best
        found = replace(
            found, changes={made.references[k]: own for k, own in ways[0].items()}, after=judged(ways[0])
        )
    return found
