"""From a specification to a finished filter."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Literal

from stripwright.api.arguments import Given, Progress
from stripwright.api.bars import BarFilter
from stripwright.api.design import Design
from stripwright.bars.design import bar_filter
from stripwright.base.errors import InputError
from stripwright.engine import comparison
from stripwright.engine.drafting import Method, Tuning, silent
from stripwright.engine.tolerance import YieldRequest
from stripwright.spec.job import Job
from stripwright.spec.reader import read_job


@dataclass(frozen=True)
class Comparison(comparison.Ranking):
    """Every topology that fits a specification."""

    designs: tuple[Design, ...]  # the best first


def build(
    spec: Given | None = None,
    *,
    tune: Tuning = "auto",
    margin: Literal["usual", "auto"] | None = None,
    substrate: Given | None = None,
    fab: Given | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **keys: object,
) -> Design:
    """Design a microstrip filter, as `stripwright build` does, but write nothing.

    `spec` is a specification or design file, or a mapping of its keys. `substrate`, `fab` and any other
    key override it, or stand alone. A design that misses a requirement is returned too: look at its `met`.
    """
    job = _job(spec, keys, substrate=substrate, fab=fab)
    if job.options.medium == "bars":
        raise InputError("this specification is of bars in a box, not of a board. Use build_bars for it.")
    method, say = Method(tune, margin), progress or silent
    built = comparison.advised(comparison.best_design(job, method, say, executor), method, say)
    return Design.of(YieldRequest().applied(built) if margin == "auto" else built)


def build_bars(
    spec: Given | None = None,
    *,
    tune: Literal["auto", "none", "circuit"] = "auto",
    margin: Literal["usual", "auto"] | None = None,
    **keys: object,
) -> BarFilter:
    """Design the filter of a specification that has `medium: bars` among its options."""
    job = _job(spec, keys)
    if job.options.medium != "bars":
        raise InputError("this specification is of a board. Use build, or add `medium: bars` to its options.")
    return BarFilter(**vars(bar_filter(job, Method(tune, margin))))


def compare(
    spec: Given | None = None,
    *,
    tune: Tuning = "auto",
    margin: Literal["usual", "auto"] | None = None,
    substrate: Given | None = None,
    fab: Given | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    ready: Callable[[Design], None] = lambda _: None,
    **keys: object,
) -> Comparison:
    """Design every topology that fits the specification, and rank them as `build` chooses.

    `ready` is called with each design as soon as it is judged, and again if the solver then confirms it.
    """
    job = _job(spec, keys, substrate=substrate, fab=fab)
    ranking = comparison.compare(
        job, Method(tune, margin), progress or silent, executor, lambda each: ready(Design.of(each))
    )
    return Comparison(tuple(map(Design.of, ranking.designs)), ranking.refusals)


def _job(spec: Given | None, keys: dict[str, object], **named: Given | None) -> Job:
    return read_job(spec, keys | {key: value for key, value in named.items() if value is not None})
