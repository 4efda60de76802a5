"""The tasks that make a design, and study it."""

from collections.abc import Iterable
from typing import Any

import numpy as np

import stripwright
from stripwright.base.units import parse_frequency
from stripwright.layout.export.settings import ExportSettings
from stripwright.show.comparison import HEAD, comparison_row
from stripwright.show.report.charts import charts_of
from stripwright.show.report.currents import current_map
from stripwright.show.report.picture import board_picture
from stripwright.show.report.tolerances import tolerances_of
from stripwright.show.synthesis.multiplexer import multiplexer_text
from stripwright.show.tolerance.text import yield_headline
from stripwright.sim.fullwave.solve import solve
from stripwright.spec.reader import read_job
from stripwright.store.outputs import design_files
from stripwright.synth.coverage import mid_band
from stripwright.workbench.document.text import text_of
from stripwright.workbench.records import Recipe, design_in, stored_design
from stripwright.workbench.state import Json
from stripwright.workbench.tasks.context import TaskContext, written
from stripwright.workbench.views.templates import fragment

_LIKE_SIZE = 2.5  # times the best design's. A larger one would leave the rest too small to see.


def build(context: TaskContext, text: str, tune: Any, margin: Any) -> Json:
    spec = text_of(text).typed
    if read_job(spec).options.medium == "bars":
        bars = stripwright.build_bars(
            spec, tune="none" if tune == "none" else "circuit", margin=margin or None
        )
        return context.shown(
            "outcome", written(bars.write), "bars", text=str(bars), warnings=bars.verdict.warnings
        )
    design = stripwright.build(spec, tune=tune, margin=margin or None, progress=context.say)
    (design_file,) = design_files(design, ["json"], ExportSettings()).values()
    record = stored_design(context.storage, design, design_file, Recipe(text, tune, margin))
    return {"record": record, "title": f"{design.topology}, order {design.order}"}


def compare(context: TaskContext, text: str, tune: Any, margin: Any) -> Json:
    designs: dict[str, stripwright.Design] = {}

    def ready(design: stripwright.Design) -> None:
        designs[design.topology] = design
        context.tell({"partial": fragment("outcomes", "comparison", cards=_cards(designs.values()))})

    found = stripwright.compare(
        text_of(text).typed,
        topology="auto",
        tune=tune,
        margin=margin or None,
        progress=context.say,
        ready=ready,
    )
    return context.shown(
        "comparison", cards=_cards(found.designs), reason=found.reason, refusals=found.refusals
    )


def _cards(designs: Iterable[stripwright.Design]) -> list[Json]:
    """To one scale, which is set by those that fit. Any that would overflow at it is drawn smaller."""
    pictures = [(design, board_picture(design.board, {})) for design in designs]
    extents = [max(picture.size.real, 1.5 * picture.size.imag) for _, picture in pictures]
    fitting = [
        extent
        for extent, (design, _) in zip(extents, pictures, strict=True)
        if all(each.met for each in design.verdict.requirements if each.kind == "size")
    ] or extents
    reach = max(extent for extent in fitting if extent <= _LIKE_SIZE * fitting[0])
    return [
        {
            "design": design,
            "picture": picture,
            "facts": [*zip(HEAD, comparison_row(design), strict=True)][1:],
            "width": picture.size.real / max(reach, extent),
            "scale": min(1.0, reach / extent),
        }
        for extent, (design, picture) in zip(extents, pictures, strict=True)
    ]


def synthesis(context: TaskContext, text: str) -> Json:
    spec = text_of(text).typed
    if (job := read_job(spec)).specification.channels:
        joined = stripwright.synthesize_multiplexer(spec)
        files = {"ladders.cir": joined.netlist(job.name).encode()}
        return context.shown("outcome", files, text=multiplexer_text(joined))
    found = stripwright.synthesize(spec)
    files = {} if job.specification.zeros else {"ladder.cir": found.netlist().encode()}
    return context.shown("outcome", files, text=str(found))


def spread(context: TaskContext, design: str, form: dict[str, str]) -> Json:
    built = design_in(context.storage, design).with_yield()
    assert built.tolerance
    tolerances = tolerances_of(built.spec, built.tolerance, charts_of(built))
    return context.shown("spread", tolerances=tolerances, headline=yield_headline(built.tolerance))


def currents(context: TaskContext, design: str, form: dict[str, str]) -> Json:
    built = design_in(context.storage, design)
    at = parse_frequency(form["frequency"], "Frequency") if form else mid_band(built.spec)
    found = solve(built.board, np.array([at]), progress=context.say).currents(at)
    return context.shown(
        "outcome", {"currents.svg": current_map(built.board, found).svg()}, pictures=["currents.svg"]
    )


def check(context: TaskContext, design: str, form: dict[str, str]) -> Json:
    found = stripwright.check(
        design_in(context.storage, design),
        substrate=form.get("substrate", ()),
        fab=form.get("fab"),
        enclosure={key: form[key] for key in ("lid", "length", "width") if key in form} or None,
        progress=context.say,
    )
    return context.shown("outcome", text=str(found), warnings=found.warnings)
