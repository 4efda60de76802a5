"""A design's tolerance study."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field, replace

from stripwright.base.errors import InputError
from stripwright.base.units import parse_capacitance, parse_share
from stripwright.engine.design import BuiltFilter
from stripwright.engine.executors import executor_named
from stripwright.sim.tolerance import trials
from stripwright.sim.tolerance.deviations import ChipTolerance, Variable, variables_of
from stripwright.sim.tolerance.specimen import Specimen
from stripwright.sim.tolerance.study import SEED, TRIALS, YieldStudy
from stripwright.substrates.model import Fab

_MARGIN_HINT = "`build --margin auto` spends spare rejection on a wider band and a smaller ripple."


@dataclass(frozen=True)
class YieldRequest:
    trials: int = TRIALS
    seed: int = SEED
    chips: ChipTolerance = field(default_factory=ChipTolerance)
    executor: Executor | None = None  # for full-wave corners

    def variables(self, specimen: Specimen, fab: Fab) -> tuple[Variable, ...]:
        return variables_of(specimen.drawn, specimen.laminate, fab, self.chips)

    def study(
        self, design: BuiltFilter, specimen: Specimen, fab: Fab, say: Callable[[str], None]
    ) -> YieldStudy:
        """`specimen` is the design's copper, on any laminate."""
        variables = self.variables(specimen, fab)
        found = trials.study(specimen, variables, self.trials, self.seed)
        has_usual_margin = design.margin.slack <= 1 and not design.margin.shift
        if found.remarks and has_usual_margin and all(each.nominal.met for each in found.spreads):
            found = replace(found, remarks=(*found.remarks, _MARGIN_HINT))
        if self.executor is None:
            return found
        from stripwright.sim.tolerance.full_wave import full_wave_corners

        say(f"solving the nominal board and {len(found.corners)} corners full-wave")
        corners = full_wave_corners(specimen, variables, found.corners, self.executor)
        return replace(found, full_wave_corners=corners)

    def applied(self, design: BuiltFilter, say: Callable[[str], None] = lambda _: None) -> BuiltFilter:
        return replace(design, tolerance=self.study(design, specimen_of(design), design.fab, say))


def specimen_of(design: BuiltFilter) -> Specimen:
    return Specimen.of(design.layout, design.dimensions, design.equivalent, design.full_wave)


def chip_tolerance(text: str | None, what: str) -> ChipTolerance:
    """From "0.05 pF" or "1 %"."""
    if text is None:
        return ChipTolerance()
    text = str(text).strip().removeprefix("±")
    share = parse_share(text, what)
    if share is not None and not 0 <= share <= 0.5:
        raise InputError(f"{what}: {text} is not from 0 to 50 %. Give the plus-or-minus part alone.")
    return ChipTolerance(parse_capacitance(text, what), 0.0) if share is None else ChipTolerance(0.0, share)


@contextmanager
def requested(
    trials: int | None,
    seed: int | None,
    capacitor_tolerance: str | None,
    em_corners: bool,
    executor: Executor | str | int | None,
) -> Iterator[YieldRequest]:
    """None stands for the default. An executor that is only named lasts as long as the block."""
    chips = chip_tolerance(capacitor_tolerance, "--capacitor-tolerance")
    executor = 1 if executor is None and em_corners else executor
    with executor_named(str(executor)) if isinstance(executor, str | int) else nullcontext(executor) as pool:
        yield YieldRequest(TRIALS if trials is None else trials, SEED if seed is None else seed, chips, pool)
