"""`stripwright synth`: the classical synthesis, step by step."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from stripwright.base.errors import InputError
from stripwright.commands._flags import job_from, specification_flags
from stripwright.commands._force_flag import force_flag
from stripwright.show.pictures import picture_bytes

if TYPE_CHECKING:
    from stripwright.engine.synthesis import Departures, Study
    from stripwright.spec.job import Job
    from stripwright.synth.multiplexer import LumpedMultiplexer
    from stripwright.synth.performance import Check

_OUTPUTS = ("spice", "schematic", "plot", "spurious", "chart")
_FILE: dict[str, Any] = {"type": click.Path(path_type=Path), "metavar": "FILE"}


@click.command("synth")
@click.argument("spec", required=False, type=click.Path(path_type=Path))
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.option(
    "--equal-terminations", is_flag=True, help="For an even-order Chebyshev ladder: load equals source."
)
@click.option("--stagger", metavar="SHARE", help="Tune neighbouring resonators this far apart, like 5%.")
@click.option("--e-series", metavar="SERIES", help="Round the parts to E6, E12, E24, E48, E96 or E192.")
@click.option("--inductor-q", metavar="Q", help="The inductors' Q at the centre or edge.")
@click.option("--capacitor-q", metavar="Q", help="The capacitors' Q at the centre or edge.")
@click.option("--spice", help="Write the ladder's netlist.", **_FILE)
@click.option("--schematic", help="Draw the ladder. Pictures are .svg, .png or .pdf.", **_FILE)
@click.option("--plot", help="Plot the ladder's response with the mask.", **_FILE)
@click.option(
    "--spurious", help="Plot the ladder against ideal lines, past their spurious passbands.", **_FILE
)
@click.option("--chart", help="Plot attenuation against normalised frequency for many orders.", **_FILE)
@force_flag
@specification_flags
def command(spec: Path | None, as_json: bool, equal_terminations: bool, force: bool, **flags: Any) -> int:
    """Show the order, g-values, transfer function, LC ladder, coupling matrix and ideal lines.

    Needs no substrate. Add '--option first=shunt' for the dual ladder.
    """
    import json

    from stripwright.base.writing import Writer
    from stripwright.engine.synthesis import left_out
    from stripwright.show.synthesis.text import left_out_text

    outputs = {kind: flags[kind] for kind in _OUTPUTS if flags[kind] is not None}
    if len({path.resolve() for path in outputs.values()}) < len(outputs):
        raise InputError("two outputs have the same file name. Give each its own.")
    job = job_from(spec, flags)
    writer = Writer("synth", job.sources, force)
    writer.check(outputs.values())
    if job.specification.component:
        told = _of_component(job, _departures(flags), outputs)
    elif job.specification.channels:
        told = _of_multiplexer(job, _departures(flags), outputs)
    else:
        told = _of_filter(job, _departures(flags), outputs, equal_terminations)
    unused = left_out(job)
    if as_json:
        text = json.dumps(told.json() | {"left_out": unused}, indent=2, allow_nan=False)
    else:
        text = told.text() + left_out_text(unused)
    writer.write(told.files)
    click.echo(text)
    for path in outputs.values():
        click.echo(f"wrote {path}", err=True)
    if missed := [check.requirement for check in told.checks if not check.met]:
        click.echo(f"missed by the {told.subject}: {'; '.join(missed)}", err=True)
    return 1 if missed else 0


class _Told(NamedTuple):
    text: Callable[[], str]
    json: Callable[[], dict[str, Any]]
    files: dict[Path, bytes]
    subject: str
    checks: "tuple[Check, ...]"


def _of_filter(job: "Job", departures: "Departures", outputs: dict[str, Path], is_equal: bool) -> _Told:
    from stripwright.engine.synthesis import study
    from stripwright.show.synthesis.json import study_json
    from stripwright.show.synthesis.text import study_text

    found = study(job, departures, is_equal)
    built, files = found.result, {path: _content(kind, path, found) for kind, path in outputs.items()}
    subject = built.label if found.with_zeros else f"ladder {built.label}".removesuffix(" ideal")
    return _Told(
        partial(study_text, found), partial(study_json, found), files, subject, built.performance.checks
    )


def _of_component(job: "Job", departures: "Departures", outputs: dict[str, Path]) -> _Told:
    from stripwright.engine.synthesis import Departures, component_study
    from stripwright.show.figure import charts_figure
    from stripwright.show.report.sweeps import response_chart
    from stripwright.show.synthesis.component import component_json, component_text

    if outputs.keys() - {"plot"} or departures != Departures():
        raise InputError(
            f"those flags are for an LC filter. A {job.specification.response} has --plot and --json."
        )
    found = component_study(job)
    chart = response_chart("response", "", found.sweep, job.specification)
    files = {path: picture_bytes(charts_figure({"": [chart]}), path) for path in outputs.values()}
    return _Told(
        partial(component_text, found), partial(component_json, found), files, "ideal network", found.checks
    )


def _multiplexer_plot(found: "LumpedMultiplexer", path: Path) -> bytes:
    from stripwright.show.figure import charts_figure
    from stripwright.show.report.sweeps import multiplexer_chart

    return picture_bytes(charts_figure({"": [multiplexer_chart(found)]}), path)


def _of_multiplexer(job: "Job", departures: "Departures", outputs: dict[str, Path]) -> _Told:
    from stripwright.engine.synthesis import multiplexer_study
    from stripwright.show.synthesis.multiplexer import multiplexer_json, multiplexer_text

    for kind in sorted(outputs.keys() - {"spice", "plot"}):
        raise InputError(f"--{kind} is for a single filter. A multiplexer has --spice and --plot.")
    found = multiplexer_study(job, departures)
    files = {
        path: found.netlist(job.name).encode() if kind == "spice" else _multiplexer_plot(found, path)
        for kind, path in outputs.items()
    }
    return _Told(
        partial(multiplexer_text, found), partial(multiplexer_json, found), files, "ladders", found.checks
    )


def _departures(flags: dict[str, Any]) -> "Departures":
    from stripwright.base.units import parse_number, parse_share
    from stripwright.engine.synthesis import Departures

    stagger = None
    if flags["stagger"] is not None and (stagger := parse_share(flags["stagger"], "--stagger")) is None:
        raise InputError("--stagger is a share of the centre frequency. Write it like 5%.")
    inductor_q, capacitor_q = (
        None if (text := flags[f"{part}_q"]) is None else parse_number(text, f"--{part}-q")
        for part in ("inductor", "capacitor")
    )
    return Departures(stagger, flags["e_series"] and flags["e_series"].upper(), inductor_q, capacitor_q)


def _content(kind: str, path: Path, found: "Study") -> bytes:
    from stripwright.engine.synthesis import NO_LADDER

    if found.with_zeros and kind in ("schematic", "chart"):
        raise InputError(f"--{kind}: {NO_LADDER}")
    if kind == "spice":
        return found.netlist().encode()

    from stripwright.show.synthesis import plots

    if kind == "schematic":
        from stripwright.show.synthesis.schematic import schematic_figure

        return picture_bytes(schematic_figure(found.ladders[-1].ladder), path)
    draw = {"plot": plots.response_figure, "spurious": plots.comparison_figure, "chart": plots.chart_figure}
    return picture_bytes(draw[kind](found), path)
