"""A design's tolerance study."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field, replace

from threadpoolctl import threadpool_limits

from stripwright.base.errors import InputError, UnrealisableError
from stripwright.base.units import parse_capacitance, parse_share
from stripwright.engine.design import BuiltFilter
from stripwright.engine.executors import executor_named
from stripwright.layout.board.model import Board
from stripwright.sim.judging.drawn import Drawn
from stripwright.sim.judging.margin import Margin
from stripwright.sim.judging.solved import Solved
from stripwright.sim.sweep import Sweep
from stripwright.sim.tolerance import trials
from stripwright.sim.tolerance.batch import Batch
from stripwright.sim.tolerance.deviations import ChipTolerance, variables_of
from stripwright.sim.tolerance.full_wave import FullWaveBatch, full_wave_corners
from stripwright.sim.tolerance.parts import PartsBatch
from stripwright.sim.tolerance.reduced import CircuitBatch
from stripwright.sim.tolerance.remarks import GOOD_YIELD, estimated_remarks, no_yield
from stripwright.sim.tolerance.study import SEED, TRIALS, YieldStudy
from stripwright.sim.tolerance.variant import Variant
from stripwright.substrates.model import Fab
from stripwright.synth.limits import STAND_IN_RETURN_LOSS
from stripwright.synth.specification import Specification

_STAND_IN = (
    f"No ripple was asked for, so a board counts towards the yield with {STAND_IN_RETURN_LOSS:g} dB of "
    "return loss over the passband."
)
_NOT_ASKED = "Nobody asked for these limits, so they give no yield. For that, give a --spec too."
_MARGIN_HINT = "Give a `reject`, and spare rejection is spent on a wider band, which raises the yield."


@dataclass(frozen=True)
class YieldRequest:
    trials: int = TRIALS
    seed: int = SEED
    chips: ChipTolerance = field(default_factory=ChipTolerance)
    executor: Executor | None = None  # for full-wave corners

    def __post_init__(self) -> None:
        trials.require_trials(self.trials, self.seed)

    def study(self, batch: Batch, board: Board, fab: Fab, say: Callable[[str], None]) -> YieldStudy:
        with _within_tolerances():
            found = trials.study(batch, self.trials, self.seed)
        if self.executor is None:
            return found
        say(f"solving the nominal board and {len(found.corners)} corners in full")
        corners = full_wave_corners(batch, board, fab, self.chips, found.corners, self.executor)
        return replace(found, full_wave_corners=corners)

    def applied(self, design: BuiltFilter, say: Callable[[str], None] = lambda _: None) -> BuiltFilter:
        """The verdict takes the study's figure in place of its own estimate."""
        found = self.study(batch_of(design, design.fab, self.chips, True), design.board, design.fab, say)
        return replace(
            design, tolerance=found, verdict=design.verdict.with_yield(found.fraction, design.spec.min_yield)
        )


@contextmanager
def _within_tolerances() -> Iterator[None]:
    try:
        with threadpool_limits(1):
            yield
    except UnrealisableError as error:
        raise UnrealisableError(no_yield(error)) from None


def circuit_batch(variant: Variant, fab: Fab, chips: ChipTolerance, is_for_study: bool = True) -> Batch:
    variables = variables_of(variant.parts, variant.laminate, fab, chips, variant.asked.temperature)
    with _within_tolerances():
        return (PartsBatch if variant.is_lumped else CircuitBatch)(variant, variables, not is_for_study)


def full_wave_batch(
    solved: Solved,
    sweep: Sweep,
    spec: Specification,
    order: int,
    fab: Fab,
    chips: ChipTolerance,
    scale: float = 1.0,
) -> FullWaveBatch:
    try:
        return FullWaveBatch(solved, sweep, spec, order, fab, chips, scale)
    except UnrealisableError as error:
        raise UnrealisableError(no_yield(error)) from None


def batch_of(
    design: BuiltFilter,
    fab: Fab,
    chips: ChipTolerance,
    is_for_study: bool = False,
    solved: Solved | None = None,
) -> Batch:
    """By the model that judged the design."""
    if not design.full_wave or design.is_lumped:
        found = circuit_batch(variant_of(design), fab, chips, is_for_study or bool(design.full_wave))
        if isinstance(found, PartsBatch) and design.full_wave:
            return found.on(
                solved or design.solved(), design.sweep, design.coupon.sweep if design.coupon else None
            )
        return found
    batch = full_wave_batch(solved or design.solved(), design.sweep, design.spec, design.order, fab, chips)
    return batch.on(design.coupon.sweep) if design.coupon else batch


def outlook_of(batch: Batch, margin: Margin) -> tuple[float, tuple[str, ...]]:
    """The estimated yield, and what is to be said of it."""
    with _within_tolerances():
        fraction, remarks, asked = batch.estimated_yield, estimated_remarks(batch), batch.asked
    is_hinted = (
        fraction < GOOD_YIELD
        and not (asked.reject or asked.channels or asked.min_yield or not asked.filters)
        and margin == Margin()
    )
    return fraction, (
        *[_STAND_IN] * any(own.ripple_is_default for own in asked.filters),
        *remarks,
        *[_MARGIN_HINT] * is_hinted,
    )


def without_yield(error: UnrealisableError) -> tuple[None, tuple[str, ...]]:
    return None, (str(error).replace("no", "No", 1),)


def with_outlook(
    design: BuiltFilter, chips: ChipTolerance, batch: Batch | None = None, solved: Solved | None = None
) -> BuiltFilter:
    """`batch` and `solved` are of the same copper, if they have been made."""
    fraction: float | None
    if isinstance(design.layout, Drawn) and design.layout.like:
        return replace(design, verdict=replace(design.verdict, yield_remarks=(_NOT_ASKED,)))
    try:
        batch = batch or batch_of(design, design.fab, chips, solved=solved)
        fraction, remarks = outlook_of(batch, design.margin)
    except UnrealisableError as error:
        fraction, remarks = without_yield(error)
    verdict = design.verdict.with_yield(fraction, design.spec.min_yield)
    return replace(design, verdict=replace(verdict, yield_remarks=remarks))


def variant_of(design: BuiltFilter) -> Variant:
    """The circuit that gives about the judged response."""
    return Variant.of(design.lines, design.equivalent)


def chip_tolerance(text: str | None, what: str) -> ChipTolerance:
    """From "0.05 pF" or "1 %"."""
    if text is None:
        return ChipTolerance()
    text = str(text).strip().removeprefix("±")
    share = parse_share(text, what)
    if share is not None and not 0 <= share <= 0.5:
        raise InputError(f"{what}: {text} is not from 0 to 50 %. Give the plus-or-minus part alone.")
    return ChipTolerance(parse_capacitance(text, what)) if share is None else ChipTolerance(0.0, share)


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
