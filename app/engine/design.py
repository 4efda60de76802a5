"""A finished filter as a plain value. It knows nothing of how it is printed, drawn or stored."""

from collections.abc import Mapping
from dataclasses import dataclass

from stripwright.base.errors import InputError
from stripwright.layout.board.model import Board
from stripwright.sim.circuit.layout import Layout
from stripwright.sim.judging.drawn import DRAWN, Drawn
from stripwright.sim.judging.margin import Margin
from stripwright.sim.judging.solved import Meshing, Solved, solved_against
from stripwright.sim.judging.verdict import Verdict
from stripwright.sim.sweep import Sweep
from stripwright.sim.tolerance.study import YieldStudy
from stripwright.spec.job import Job
from stripwright.substrates.model import Fab
from stripwright.synth.networks.network import IdealNetwork
from stripwright.synth.specification import Specification


@dataclass(frozen=True)
class SolvedCoupon:
    """The test coupon's response from launch to launch, with the export settings that shape it."""

    sweep: Sweep
    through_line: bool
    layers: int | None
    refine: float


@dataclass(frozen=True, repr=False, kw_only=True)
class BuiltFilter:
    """A filter's copper, its predicted response, and the verdict on it."""

    job: Job  # whole only to store it, or to build from it again
    layout: Layout | Drawn
    dimensions: Mapping[str, float]  # metres and farads; of a user's function, its own values
    board: Board
    verdict: Verdict
    circuit: Sweep | None  # drawn copper has none
    full_wave: Sweep | None
    # Those at which the circuit model was tuned to the same limits: not `dimensions` after full-wave tuning.
    equivalent: Mapping[str, float]
    tuning: str
    margin: Margin
    notes: tuple[str, ...]
    coupon: SolvedCoupon | None = None  # only after full-wave tuning, and not between walls
    tolerance: YieldStudy | None = None
    meshings: tuple[Meshing, ...] = ()  # of `full_wave`, where they are known

    @property
    def name(self) -> str:
        return self.job.name

    @property
    def topology(self) -> str:
        return DRAWN if isinstance(self.layout, Drawn) else self.layout.topology.name

    @property
    def order(self) -> int:
        return self.layout.frame.order

    @property
    def is_lumped(self) -> bool:
        return isinstance(self.layout, Layout) and self.layout.topology.is_lumped

    @property
    def met(self) -> bool:
        return self.verdict.met

    @property
    def sweep(self) -> Sweep:
        """The response that was judged."""
        return self.full_wave or self.wide

    @property
    def wide(self) -> Sweep:
        """A response that goes on past the first spurious passband."""
        found = self.circuit or self.full_wave
        assert found
        return found

    @property
    def lines(self) -> Layout:
        """For all that needs a circuit."""
        if isinstance(self.layout, Drawn):
            raise InputError(f"{self.name} is drawn copper, which has no circuit or ideal lines.")
        return self.layout

    @property
    def spec(self) -> Specification:
        return self.job.specification

    @property
    def fab(self) -> Fab:
        return self.job.fab

    def solved(self) -> Solved:
        """By the full-wave solver once more, on the meshes that judged it."""
        if self.meshings:
            return Solved.again(self.board, self.meshings)
        return solved_against(self.board, self.spec, self.order, offset=0.0)[0]

    @property
    def mesh_offset(self) -> float:
        """By which the judged response was raised, for what its mesh reads too low."""
        return self.meshings[0].plan.offset if self.meshings else 0.0

    @property
    def ideal(self) -> IdealNetwork:
        """The ideal lines that the copper stands for."""
        return self.lines.topology.network(self.spec, self.order, self.layout.frame.options)
