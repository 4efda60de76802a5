"""A shape makes a board from variables. That is all that full-wave tuning knows of it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from stripwright.base.arrays import Floats
from stripwright.base.errors import StripwrightError
from stripwright.layout.board.model import Board, Chip
from stripwright.layout.board.motions import Rules
from stripwright.layout.topologies.contract import Dimensions
from stripwright.sim.circuit.layout import Layout
from stripwright.sim.fullwave.parametric.steps import NUDGE, Step
from stripwright.sim.tuning.optimiser import Bounds
from stripwright.sim.tuning.stocked import Stock
from stripwright.sim.tuning.variables import Variables, rounded

FARTHEST = 0.35  # the model is a fair guide until a dimension's logarithm has moved so far
_OF_VALUE = 2e-3  # the largest step of a model; it is that of a part's value


@dataclass(frozen=True)
class Vicinity:
    """A shape near one point."""

    steps: list[Step]
    units: Floats  # of each step's size, in one unit of its variable
    farthest: Floats  # that each variable may go in one round
    fullness: Callable[[Floats], float]
    stretched: Callable[[float], Floats]  # the point at which all lengths have grown by that logarithm
    rules: Rules | None = None  # beside the bounds
    stock: Stock = ()
    parts: Callable[[Floats], Sequence[Chip]] | None = None  # in place of `steps`, if nothing else moves


class Shape(Protocol):
    """Its variables are so scaled that a step of 1 in any changes the response about equally."""

    @property
    def bounds(self) -> Bounds: ...

    @property
    def band(self) -> float:
        """The share by which a step of 1 changes a length."""

    def board(self, x: Floats) -> Board: ...

    def fullness(self, x: Floats) -> float: ...

    def buildable(self, start: Floats, x: Floats) -> Floats:
        """What can be made, nearest to `x`, for which `start` was left."""

    def vicinity(self, x: Floats) -> Vicinity: ...


@dataclass(frozen=True)
class LaidOut:
    """The shape of a topology."""

    layout: Layout
    variables: Variables

    @property
    def bounds(self) -> Bounds:
        return self.variables.bounds

    @property
    def band(self) -> float:
        return self.variables.band

    def dimensions(self, x: Floats) -> dict[str, float]:
        return rounded(self.variables.dimensions(x))

    def board(self, x: Floats) -> Board:
        return self.layout.board(self.dimensions(x))

    def fullness(self, x: Floats) -> float:
        return self.layout.fullness(self.dimensions(x))

    @cached_property
    def fullness_near(self) -> Callable[[Floats], float]:
        """Without rounding, so that it has a slope. The values of parts move no copper."""
        layout, variables = self.layout, self.variables
        if not variables.are_parts:
            return lambda x: layout.fullness(variables.dimensions(x))
        found = layout.fullness({name: knob.start for name, knob in variables.knobs.items()})
        return lambda _: found

    def buildable(self, start: Floats, x: Floats) -> Floats:
        return self.variables.of(self.dimensions(x))

    def vicinity(self, x: Floats) -> Vicinity:
        layout, variables, dimensions = self.layout, self.variables, self.dimensions(x)
        chips = layout.restocked(dimensions) if layout.topology.is_lumped and variables.are_parts else None
        return Vicinity(
            [step_of(layout, dimensions, name) for name in variables.names if not chips],
            variables.scale * [dimensions[name] for name in variables.names],
            FARTHEST / variables.scale,
            self.fullness_near,
            lambda logarithm: variables.stretched(x, logarithm),
            stock=variables.stock,
            parts=(lambda own: chips(variables.dimensions(own))) if chips else None,
        )


def step_of(layout: Layout, dimensions: Dimensions, name: str) -> Step:
    def step(size: float) -> Step:
        return Step(layout.board({**dimensions, name: dimensions[name] + size}), size)

    size = min(NUDGE, _OF_VALUE * dimensions[name])
    try:
        return step(size)
    except StripwrightError:  # it is at a limit
        return step(-size)
