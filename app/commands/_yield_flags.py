"""The flags of a tolerance study."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any, TypeVar

import click

if TYPE_CHECKING:
    from stripwright.engine.tolerance import YieldRequest

_Command = TypeVar("_Command", bound=Callable[..., Any])

YIELD_KEYS = ("with_yield", "trials", "seed", "capacitor_tolerance", "em_corners", "executor")
_OPTIONS = (
    click.option(
        "--yield",
        "with_yield",
        is_flag=True,
        help="Find sensitivities, worst corners and the Monte Carlo yield. The next five imply it.",
    ),
    click.option("--trials", type=click.IntRange(1, 1_000_000), metavar="N", help="Default: 1000."),
    click.option("--seed", type=click.IntRange(0), metavar="N", help="Of the trials. Default: 1."),
    click.option(
        "--capacitor-tolerance", metavar="C", help="Such as 0.05pF or 1%. Default: each part's own."
    ),
    click.option("--em-corners", is_flag=True, help="Solve the worst corners full-wave too."),
    click.option(
        "--executor",
        metavar="N|ADDRESS|MODULE:FUNCTION",
        help="Solve them in N processes, on a Dask cluster, or on any concurrent.futures executor.",
    ),
)


def yield_flags(command: _Command) -> _Command:
    """Adds the flags to a command, which collects them with `**flags` for `yield_from`."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def asks_for_yield(flags: Mapping[str, Any]) -> bool:
    return any(flags[key] is not None and flags[key] is not False for key in YIELD_KEYS)


def yield_from(flags: Mapping[str, Any]) -> AbstractContextManager["YieldRequest"]:
    from stripwright.engine.tolerance import requested

    return requested(**{key: flags[key] for key in YIELD_KEYS[1:]})
