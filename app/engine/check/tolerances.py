"""The yield of a board that is checked."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from stripwright.base.errors import UnrealisableError
from stripwright.base.printing import hz
from stripwright.engine.check.result import OnSubstrate
from stripwright.engine.tolerance import YieldRequest, outlook_of, without_yield
from stripwright.layout.board.model import Board
from stripwright.sim.judging.margin import Margin
from stripwright.sim.judging.requirements import Requirement, yield_requirements
from stripwright.sim.tolerance.batch import Batch
from stripwright.sim.tolerance.deviations import ChipTolerance
from stripwright.sim.tolerance.remarks import cannot_hold
from stripwright.substrates.model import Fab
from stripwright.synth.specification import Specification

BatchMaker = Callable[[Fab, ChipTolerance, bool], Batch]  # the last says whether it is for a study


def with_tolerances(
    result: OnSubstrate,
    make: BatchMaker,
    board: Board,
    spec: Specification,
    fab: Fab,
    request: YieldRequest | None,
    say: Callable[[str], None],
    margin: Margin,
) -> OnSubstrate:
    study, plain = None, None
    fraction: float | None
    try:
        batch = make(fab, request.chips if request else ChipTolerance(), bool(request))
        study = request.study(batch, board, fab, say) if request else None
        (fraction, remarks), plain = outlook_of(batch, margin), cannot_hold(batch)
    except UnrealisableError as error:
        if request:
            return replace(result, misses=(*result.misses, str(error)))
        fraction, remarks = without_yield(error)
    fraction = study.fraction if study else fraction
    held = yield_requirements(spec.min_yield, fraction)
    return replace(
        result,
        study=study,
        requirements=result.requirements + held,
        misses=(*result.misses, *missed(held)),
        yield_fraction=fraction,
        yield_remarks=tuple(
            each for each in remarks if each != plain and each not in (study.remarks if study else ())
        ),
        warnings=(*result.warnings, *(each for each in remarks if each == plain and not study)),
    )


def missed(found: Sequence[Requirement]) -> Iterator[str]:
    for each in found:
        if each.margin < 0:  # one that only the coupon misses has its own words
            where = "" if " at " in each.name or not each.at else f" at {hz(each.at)}"
            limit = "at least" if each.limit.is_floor else "at most"
            predicted, asked = (f"{value:.4g} {each.unit}" for value in (each.predicted, each.asked))
            yield f"{each.name} is {predicted}{where}, and must be {limit} {asked}"
