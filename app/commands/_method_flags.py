"""The flags that say how a specification is built."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any, TypeVar

import click

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from stripwright.spec.job import Job

_Command = TypeVar("_Command", bound=Callable[..., Any])
_TUNE = click.option(
    "--tune",
    type=click.Choice(["auto", "none", "circuit", "em"], case_sensitive=False),
    default="auto",
    show_default=True,
    help="em tunes with the full-wave solver, circuit with the circuit model, and none leaves the first cut. "
    "auto is em, or circuit where the solver cannot take the board.",
)
margin_flag = click.option(
    "--margin",
    type=click.Choice(["usual", "auto"], case_sensitive=False),
    help="auto spends spare rejection on a wider band, for yield. It is the default where there is a reject.",
)


def method_flags(command: _Command) -> _Command:
    return _TUNE(margin_flag(command))


def cores_for_topologies(job: "Job", is_compared: bool) -> AbstractContextManager["Executor | None"]:
    from stripwright.engine.executors import spare_cores
    from stripwright.layout.topologies.registry import candidates

    return spare_cores(len(candidates(job.specification)) if is_compared else 1)
