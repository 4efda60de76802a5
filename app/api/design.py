"""A finished filter, as a program holds it."""

import warnings
from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from stripwright.api.bars import BarFilter
from stripwright.bars.files import read_bars
from stripwright.engine.design import BuiltFilter
from stripwright.engine.tolerance import YieldRequest, chip_tolerance
from stripwright.layout.export.settings import ExportSettings
from stripwright.show.summary import summary
from stripwright.show.tolerance.text import yield_text
from stripwright.sim.tolerance.study import SEED, TRIALS
from stripwright.store import design_reader
from stripwright.store.formats import chosen_formats
from stripwright.store.leftovers import write_all
from stripwright.store.outputs import as_exported, design_files, destination, file_names
from stripwright.synth.two_port import as_skrf

if TYPE_CHECKING:
    import skrf


@dataclass(frozen=True, repr=False, kw_only=True)
class Design(BuiltFilter):
    """A filter's copper, its predicted response, and the verdict on it."""

    @classmethod
    def of(cls, built: BuiltFilter) -> "Design":
        return cls(**vars(built))

    @property
    def network(self) -> "skrf.Network":
        network = as_skrf(self.sweep.frequencies, self.sweep.s, self.board.impedance, self.board.impedance)
        network.name = self.name
        return network

    def with_yield(
        self,
        trials: int = TRIALS,
        seed: int = SEED,
        *,
        capacitor_tolerance: str | None = None,
        executor: Executor | None = None,
    ) -> "Design":
        """This design with its `tolerance` study. On an `executor`, the corners are solved full-wave too."""

        chips = chip_tolerance(capacitor_tolerance, "capacitor_tolerance")
        return Design.of(YieldRequest(trials, seed, chips, executor).applied(self))

    def write(
        self,
        folder: str | PathLike[str] | None = None,
        formats: Iterable[str] | None = None,
        *,
        kicad: int = ExportSettings.kicad,
        etch: float | None = None,
        negative: bool = False,
        mirror: bool = False,
        dxf_version: str = ExportSettings.dxf_version,
        dxf_unit: str = ExportSettings.dxf_unit,
        through_line: bool = False,
        layers: int | None = None,
        force: bool = False,
    ) -> list[Path]:
        """Writes the default files, or those of `formats`, all or none. The folder's default is the name.

        The keywords are the flags of `stripwright build`, with `etch` in metres. A `UserWarning` names any
        file of an older design that is left in the folder.
        """

        formats = chosen_formats(formats)
        settings = ExportSettings(kicad, etch, negative, mirror, dxf_version, dxf_unit, through_line, layers)
        place, writer = destination(self.job, folder, force)
        writer.check(place / name for name in file_names(self.job, formats, settings))
        design = as_exported(self, settings)
        if self.met and not design.met:
            warnings.warn(
                f"with these settings the coupon misses: {'; '.join(design.verdict.misses)}", stacklevel=2
            )
        return write_all(self.name, place, writer, design_files(design, formats, settings), design, settings)

    def __repr__(self) -> str:
        order = f", order {self.order}" * bool(self.circuit)
        return f"<Design {self.name}: {self.topology}{order}, {'met' if self.met else 'not met'}>"

    def __str__(self) -> str:

        return summary(self, yield_text(self.tolerance) if self.tolerance else "")

    def _repr_html_(self) -> str:
        from stripwright.show.report.notebook import notebook_html

        return notebook_html(self)


def read_design(path: str | PathLike[str]) -> Design | BarFilter:
    """The design in a design file, of a board or of bars. Its verdict is judged afresh."""
    if bars := read_bars(Path(path)):
        return BarFilter(**vars(bars))
    return Design.of(design_reader.read_design(path))
