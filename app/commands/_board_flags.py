"""The flags that say how a drawing is read, and where a filter and its parts are on a board."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

Function = TypeVar("Function", bound=Callable[..., Any])

_FLAGS = (
    click.option(
        "--port", "ports", multiple=True, metavar="X,Y", help="A feed's end, in mm; once for each port."
    ),
    click.option(
        "--footprint", metavar="REF", help="Take this part of a KiCad board, with its pads as ports."
    ),
    click.option(
        "--region", metavar="X0,Y0,X1,Y1", help="Take this part of a KiCad board or Gerbers, in mm."
    ),
    click.option(
        "--file", "files", multiple=True, metavar="NAME=USE", help="What a Gerber is: L2.art=inner1."
    ),
    click.option(
        "--part", "parts", multiple=True, metavar="REF=VALUE", help="What a part is: C3=1.5pF, U1=open."
    ),
    click.option(
        "--mask", type=click.Choice(["all", "none"]), help="Solder mask over the filter on such a board."
    ),
    click.option(
        "--ignore", multiple=True, metavar="X,Y", help="Solve without what is left out at this place."
    ),
    click.option("--layer", metavar="NAME", help="The copper layer of a DXF or GDS."),
    click.option("--drill-layer", metavar="NAME", help="Its layer of plated holes, or 'none'."),
    click.option("--unit", metavar="UNIT", help="Its unit, such as mm or mil."),
    click.option("--cell", metavar="NAME", help="The cell of a GDS."),
    click.option(
        "--join", metavar="LENGTH", help="Close gaps, and join line ends, up to this size, like 5um."
    ),
)


def board_flags(command: Function) -> Function:
    for flag in reversed(_FLAGS):
        command = flag(command)
    return command
