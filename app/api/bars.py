"""A finished filter of bars, as a program holds it."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from stripwright.bars.design import BuiltBars, with_study
from stripwright.bars.files import bar_files
from stripwright.bars.text import summary
from stripwright.engine.tolerance import YieldRequest
from stripwright.sim.tolerance.study import SEED, TRIALS
from stripwright.store.leftovers import write_all
from stripwright.store.outputs import destination
from stripwright.synth.two_port import as_skrf

if TYPE_CHECKING:
    import skrf


@dataclass(frozen=True, repr=False)
class BarFilter(BuiltBars):
    """Bars in a box, their predicted response, and the verdict on it."""

    @property
    def network(self) -> "skrf.Network":
        impedance = self.bars.spec.impedance
        network = as_skrf(self.sweep.frequencies, self.sweep.s, impedance, impedance)
        network.name = self.name
        return network

    def with_yield(self, trials: int = TRIALS, seed: int = SEED) -> "BarFilter":
        """With its `tolerance` study."""
        return BarFilter(**vars(with_study(self, YieldRequest(trials, seed))))

    def write(self, folder: str | PathLike[str] | None = None, *, force: bool = False) -> list[Path]:
        """Writes the drawing, response, design file and report, all or none."""
        return write_all(self.name, *destination(self.job, folder, force), bar_files(self))

    def __repr__(self) -> str:
        return f"<BarFilter {self.name}: order {self.order}, {'met' if self.met else 'not met'}>"

    def __str__(self) -> str:

        return summary(self)
