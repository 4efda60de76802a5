"""The tasks on boards and measurements that were imported."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import stripwright
from stripwright.api.arguments import choice_of, points
from stripwright.base.errors import InputError
from stripwright.base.files import safe_stem
from stripwright.base.units import parse_frequency, parse_length
from stripwright.engine.simulation import warnings
from stripwright.show.calibration.plot import overlay_charts
from stripwright.show.report.charts import charts_of
from stripwright.show.simulation import simulation_files, summary
from stripwright.sim.fullwave.solve import solve
from stripwright.sim.sweep import Sweep
from stripwright.spec.board_flags import board_keywords, region_of
from stripwright.spec.reader import read_job
from stripwright.store.boards import opened
from stripwright.substrates.keys import substrate_to_mapping
from stripwright.workbench.document.text import text_of
from stripwright.workbench.importing import zipped
from stripwright.workbench.records import design_in, has_design, sweep_file
from stripwright.workbench.state import Json
from stripwright.workbench.tasks.context import TaskContext, written

_POINTS = 401


def _finding(form: dict[str, str]) -> dict[str, Any]:
    """The keywords that say where the filter is on a board."""
    lists = ("ports", "files", "parts", "ignore")
    typed = {key: [each for each in form.get(key, "").split(";") if each.strip()] for key in lists}
    return board_keywords({**typed, **{key: form.get(key) for key in ("footprint", "region", "mask")}})


def _drawing(form: dict[str, str]) -> dict[str, Any]:
    join = parse_length(form["join"], "--join") if "join" in form else None
    return {key: form.get(key) for key in ("layer", "drill_layer", "unit", "cell")} | {"join": join}


def _laminate(form: dict[str, str], text: str) -> dict[str, Any] | None:
    substrate = (
        read_job(text_of(text).typed, may_be_limits_alone=True).substrate if "laminate" in form else None
    )
    return substrate_to_mapping(substrate) if substrate else None


def simulate(context: TaskContext, board: str, form: dict[str, str], text: str = "") -> Json:
    path, given = context.storage.file(board), _finding(form)
    if not {"start", "stop"} <= form.keys():
        raise InputError("Give the sweep's Start and Stop, such as 2 GHz and 3 GHz.")
    low, high = parse_frequency(form["start"], "Start"), parse_frequency(form["stop"], "Stop")
    at = parse_frequency(form["currents"], "Current at") if "currents" in form else None
    if low >= high:
        raise InputError("Start must be below Stop. Swap or correct them.")
    if at and not low <= at <= high:
        raise InputError("“Current at” lies outside the sweep. Choose a frequency from Start to Stop.")
    job, ports = read_job(text_of(text).typed) if text else None, points(given.pop("ports"))
    reading = choice_of(**given) | _drawing(form)
    copper, found = opened(
        path, job.substrate if job else None, ports, reading, job.enclosure if job else None
    )
    result = solve(copper, np.linspace(low, high, _POINTS), progress=context.say)
    output = Path(f"{safe_stem(path.stem)}-em.s{len(copper.ports)}p")
    files = {
        name.name: own for name, own in simulation_files(copper, result, path, found, output, at).items()
    }
    return context.shown(
        "outcome",
        files | sweep_file(Sweep(result.frequencies, result.s, result.s)),
        path.name,
        text=summary(copper, result, found),
        warnings=warnings(copper, result, path, found),
        pictures=[name for name in files if name.endswith(".png")],
    )


def check_board(context: TaskContext, board: str, form: dict[str, str], text: str) -> Json:
    found = stripwright.check(
        context.storage.file(board),
        spec=text_of(text).typed,
        substrate=_laminate(form, text) or (),
        progress=context.say,
        **_finding(form),
        **_drawing(form),
    )
    return context.shown("outcome", text=str(found), warnings=found.warnings)


def tune_board(
    context: TaskContext, board: str, form: dict[str, str], moves: dict[str, str], text: str
) -> Json:
    found = stripwright.tune(
        context.storage.file(board),
        text_of(text).typed,
        substrate=_laminate(form, text),
        like=moves.get("like"),
        most=moves.get("most"),
        hold=[region_of(each, "--hold") for each in moves.get("hold", "").split(";") if each.strip()],
        progress=context.say,
        **_finding(form),
        **_drawing(form),
    )
    context.say("writing the files")
    files, stem = written(found.write), safe_stem(found.name)
    offered = {f"{stem}.zip": zipped(files)} | {Path(name).name: content for name, content in files.items()}
    return context.shown(
        "outcome",
        offered | sweep_file(found.sweep),
        found.name,
        text=str(found),
        warnings=found.verdict.warnings,
        charts=[replace(chart, key=f"{chart.key}-{board}") for chart in charts_of(found)[:2]],
        pictures=[f"{stem}-moves.svg"],
    )


def calibrate(
    context: TaskContext, board: str, uploads: list[str], form: dict[str, str], ports: str, text: str = ""
) -> Json:
    found = stripwright.calibrate(
        design_in(context.storage, board)
        if has_design(context.storage, board)
        else context.storage.file(board),
        [context.storage.file(each) for each in uploads],
        substrate=_laminate(form, text),
        measured_ports=ports.split(",") if ports else None,
        progress=context.say,
        **_finding(form),
        **_drawing(form),
    )
    files = written(lambda folder: found.write(folder / "fitted.yaml"))
    return context.shown(
        "outcome",
        files | {"substrate.json": json.dumps(found.substrate).encode()},
        text=str(found),
        warnings=found.warnings,
        charts=overlay_charts(found._study),
    )
