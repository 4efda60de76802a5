"""The requirements that a response does not show: power and size. Drawn copper has no circuit."""

import numpy as np

from stripwright.base.errors import InputError
from stripwright.engine.design import BuiltFilter
from stripwright.layout.board.ground import circuit_size
from stripwright.layout.board.model import Board
from stripwright.sim.judging.passband import Passband
from stripwright.sim.judging.power import power_doubts
from stripwright.sim.judging.requirements import Requirement, size_requirements
from stripwright.spec.job import Job

_SAME_EDGE = 0.02  # of its frequency
_SAME_LOSS = 0.5  # dB; on a gentle skirt, the loss of a coupon's feeds moves the edge further than that


def asks_for_power(job: Job) -> bool:
    return any(own.power for own in job.specification.filters)


def require_circuit(job: Job, design: BuiltFilter | None) -> None:
    if asks_for_power(job) and not design:
        raise InputError(
            "`power` cannot be judged on copper alone. Give --spec the design file that "
            "this copper was built as, or a specification without that."
        )


def beyond_response(
    job: Job, design: BuiltFilter | None, board: Board, band: Passband
) -> tuple[tuple[Requirement, ...], tuple[str, ...], tuple[str, ...]]:
    """Requirements, misses and warnings. Copper that has the design's band takes the design's figures."""
    if design and _is_alike(design, band):
        seen = design.verdict.figures
        doubts = [each for own in seen.channels or (seen,) if own.stress for each in power_doubts(own.stress)]
        return (
            tuple(each for each in design.verdict.requirements if each.kind == "size"),
            tuple(text for is_miss, text in doubts if is_miss),
            tuple(text for is_miss, text in doubts if not is_miss),
        )
    unjudged = ("`power` cannot be judged, since this copper's band is not the design's",) * asks_for_power(
        job
    )
    return size_requirements(job.form.max_size, circuit_size(board)), unjudged, ()


def _is_alike(design: BuiltFilter, band: Passband) -> bool:
    sweep, (low, high) = design.sweep, band.swept

    def is_same(own: float | None, other: float | None) -> bool:
        if not own or not other:
            return not other and not low < (own or 0) < high
        here, there = np.interp([own, other], sweep.frequencies, sweep.insertion_loss)
        apart = abs(own / other - 1)
        return apart < (3 if abs(here - there) < _SAME_LOSS else 1) * _SAME_EDGE

    return all(map(is_same, sweep.half_power_edges(design.spec), band.edges))
