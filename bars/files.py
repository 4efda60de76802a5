"""The files of a filter of bars, by name, and its design file read back."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from stripwright.bars import text
from stripwright.bars.design import BuiltBars, as_drawn, layout_of
from stripwright.base.errors import InputError, StripwrightError
from stripwright.base.files import safe_stem
from stripwright.base.json_file import json_bytes, read_json
from stripwright.layout.topologies.options import Feed
from stripwright.show.results import dimensions_to_json, study_to_json, verdict_to_json
from stripwright.sim.judging.margin import Margin
from stripwright.sim.tuning.first_cuts import first_cuts
from stripwright.spec.reader import job_from_mapping
from stripwright.spec.writer import stored_job
from stripwright.store.design_file import FORMAT
from stripwright.store.design_reader import check_kind, is_of_bars, stored_order
from stripwright.store.formats import uses_of
from stripwright.store.values import dimensions_from_json, margin_from_json, margin_to_json


def bar_files(built: BuiltBars) -> dict[str, bytes]:
    from stripwright.bars.drawing import drawing_bytes
    from stripwright.bars.report import bars_html
    from stripwright.layout.export.touchstone import touchstone_bytes
    from stripwright.show.report.content import Heading

    bars, sweep, stem = built.bars, built.sweep, safe_stem(built.name)
    description, headline = text.description(bars), text.headline(built)
    title, machining = f"{built.name}: {description}", text.drawing_notes(bars)
    screws = text.screw_notes(built.screws)
    files = {
        f"{stem}.dxf": drawing_bytes(bars.box, [title, *machining, *screws]),
        f"{stem}.s2p": touchstone_bytes(sweep.frequencies, sweep.s, bars.spec.impedance, (title, headline)),
        f"{stem}.json": json_bytes(_design_file(built)),
    }
    figures, notes = text.figure_rows(bars, built.verdict), [screws[0], *text.notes(built)]
    heading = Heading(built.name, description, headline, built.verdict, figures, notes)
    page = bars_html(heading, bars, sweep, {"Machining": machining, "Screws": screws}, uses_of(files))
    return files | {f"{stem}.html": page.encode()}


def _design_file(built: BuiltBars) -> dict[str, Any]:
    screws = built.screws
    return {
        "format": FORMAT,
        "name": built.name,
        "topology": "interdigital",
        "medium": "bars",
        "order": built.order,
        "tuning": built.tuning,
        "margin": margin_to_json(built.margin),
        **stored_job(built.job),
        "dimensions": dimensions_to_json(built.dimensions),
        "end_capacitance_pF": round(built.bars.end_capacitance * 1e12, 5),
        "verdict": verdict_to_json(built.verdict),
        "screws": {
            "detuning_percent": round(screws.detuning * 100, 3),
            "shorten_bars_mm": round(screws.shortening * 1e3, 3),
            "most_capacitance_pF": round(screws.capacitance * 1e12, 5),
            "most_travel_mm": round(screws.travel * 1e3, 3),
        },
        **({"tolerance": study_to_json(built.tolerance)} if built.tolerance else {}),
    }


def read_bars(path: Path) -> BuiltBars | None:
    """None if the file is not of bars."""
    if not is_of_bars(content := read_json(path, "Give the NAME.json that build wrote.")):
        return None
    check_kind(content, path)
    try:
        job, order = replace(job_from_mapping(content, path.parent), sources=(path,)), stored_order(content)
        layout, drawn = layout_of(job).but(order=order), dimensions_from_json(content, "dimensions")
        drawn.pop("box_length", None)  # it follows from the rest
        feed: Feed = "tapped" if "tap" in drawn else "coupled"
        # As fixed dimensions, they are refused unless they make a box.
        held = layout.but(fixed=drawn, options=replace(job.options, feed=feed))
        if missing := next(first_cuts(held, job.specification)).knobs.keys() - drawn.keys():
            raise InputError(f"`dimensions` lacks {min(missing)}")
        margin = margin_from_json(content["margin"]) if "margin" in content else Margin()
        return as_drawn(job, layout, drawn, "none" if content.get("tuning") == "none" else "circuit", margin)
    except StripwrightError as error:
        raise InputError(
            f"{path} was edited: {error.cause.rstrip('.')}", f"'stripwright build {path}' designs it afresh."
        ) from None
