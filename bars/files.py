"""The files of a filter of bars, by name."""

from typing import Any

from stripwright.bars import text
from stripwright.bars.design import BuiltBars
from stripwright.bars.drawing import drawing_bytes
from stripwright.bars.report import bars_html
from stripwright.base.files import safe_stem
from stripwright.base.json_file import json_bytes
from stripwright.layout.export.touchstone import touchstone_bytes
from stripwright.show.report.content import Heading
from stripwright.show.results import dimensions_to_json, verdict_to_json
from stripwright.spec.writer import stored_job
from stripwright.store.design_file import FORMAT
from stripwright.store.formats import uses_of


def bar_files(built: BuiltBars) -> dict[str, bytes]:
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
    }
