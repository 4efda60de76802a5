"""The Results view: the verdict, the artwork and the charts of a design."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np
from markupsafe import Markup

from stripwright.base.printing import hz
from stripwright.engine.design import BuiltFilter
from stripwright.show.report.chart import Axis, Chart
from stripwright.show.report.charts import charts_of
from stripwright.show.report.content import Heading, dimension_table
from stripwright.show.report.dimensioned import dimensioned, with_edges
from stripwright.show.report.page import heading_of
from stripwright.show.report.schematic import schematic_picture
from stripwright.show.report.smith import smith_svg
from stripwright.show.report.sweeps import least_return_loss, levels_of, overlaid, worst_of
from stripwright.show.titles import dimension_title, in_order, laminate_titles
from stripwright.sim.sweep import Sweep
from stripwright.synth.coverage import in_passband, shown_range
from stripwright.workbench.records import design_in, sweep_in
from stripwright.workbench.storage import Storage
from stripwright.workbench.views import forms
from stripwright.workbench.views.ideal import ideal
from stripwright.workbench.views.scene import Overlay, Scene, sweeps_of
from stripwright.workbench.views.templates import fragment


def results(scene: Scene) -> Markup:
    state, build = scene.state, scene.panel("build")
    if not scene.design:
        awaited = ideal(state.text, can_drag=False) if build.is_busy and state.reading.job else ""
        return fragment("results", "unbuilt", build=build, ideal=awaited)
    return fragment(
        "results",
        "view",
        build=build,
        heading=heading(scene.storage, state.shown),
        artwork=_artwork(scene.storage, state.shown),
        charts=_charts(scene.storage, state.shown, scene.overlay, state.markers),
        traces=state.traces,
        panels={slot: scene.panel(slot) for slot in ("spread", "currents", "check")},
        forms={
            "currents": forms.filled("currents", forms.CURRENTS, state),
            "check": forms.filled("check", forms.CHECK, state),
        },
    )


@lru_cache(maxsize=8)
def heading(storage: Storage, record: str) -> Heading:
    design = design_in(storage, record)
    found, name = heading_of(design), design.layout.frame.laminate.name
    return replace(
        found, description=found.description.replace(f"on {name}", f"on {laminate_titles().get(name, name)}")
    )


@lru_cache(maxsize=4)
def _artwork(storage: Storage, record: str) -> dict[str, Markup]:
    design = design_in(storage, record)
    own = design.lines, in_order(design.dimensions), design.board
    picture = with_edges(dimensioned(*own), *own)
    rows = [
        (number, name, dimension_title(name, design.spec.response), value)
        for number, name, value in dimension_table(own[1], picture.measures)
    ]
    return {
        "picture": fragment("results", "artwork", picture=picture),
        "schematic": schematic_picture(design.board, design.fab),
        "dimensions": fragment("results", "dimensions", rows=rows),
    }


@lru_cache(maxsize=4)
def _charts(storage: Storage, record: str, overlay: Overlay, markers: tuple[float, ...]) -> Markup:
    design, others = design_in(storage, record), sweeps_of(storage, overlay)
    spans = [sweep_in(storage, each)[1] for _, each in overlay]
    sweep, (low, high), spec = design.sweep, shown_range(design.spec), design.spec
    near = (sweep.frequencies >= low) & (sweep.frequencies <= high)
    judged = sweep_in(storage, record)[0]
    matches = [match for own in spec.filters if (match := least_return_loss(own))]
    kinds = [each.kind for each in design.verdict.requirements]
    return fragment(
        "results",
        "charts",
        charts=[overlaid(widened(chart, spans), others, markers) for chart in charts_of(design)],
        smith=smith_svg(
            sweep.s[near, 0, 0],
            in_passband(spec, sweep.frequencies[near]),
            np.array([_reflection(_own_at(design, judged, f)[1], f) for f in markers]),
            10 ** (-min(matches) / 20) if matches else None,
        ),
        matches=[
            worst_of(each)
            for each in design.verdict.requirements
            if each.kind == ("return_loss" if "return_loss" in kinds else "ripple")
        ],
        head=list(levels_of(sweep)),
        markers=[
            (f, hz(f, 5), [*_marker_rows(design, dict([_own_at(design, judged, f)]) | others, f)])
            for f in markers
        ],
    )


def widened(chart: Chart, spans: list[tuple[float, float]]) -> Chart:
    """To hold the passbands of other traces. The enlarged charts stay on this design's own."""
    if chart.key not in ("s21", "s11", "isolation", "wide", "response"):
        return chart
    lows, highs = zip((chart.x.low, chart.x.high), *spans, strict=True)
    return replace(chart, x=Axis(min(lows), max(highs)))


def _at(sweep: Sweep, values: np.ndarray, frequency: float) -> float:
    f = sweep.frequencies
    nearest = np.abs(f - frequency).argmin()  # the page knows a frequency to the hertz
    return float(
        values[nearest]
        if abs(f[nearest] - frequency) <= 1
        else np.interp(frequency, f, values, np.nan, np.nan)
    )


def _reflection(sweep: Sweep, frequency: float) -> complex:
    return complex(*(_at(sweep, part(sweep.s[:, 0, 0]), frequency) for part in (np.real, np.imag)))


def _own_at(design: BuiltFilter, judged: Sweep, frequency: float) -> tuple[str, Sweep]:
    """The circuit model stands in where the solver did not sweep."""
    is_solved = design.full_wave and np.isfinite(_reflection(judged, frequency))
    return ("full-wave", judged) if is_solved else ("circuit", design.wide)


def _marker_rows(design: BuiltFilter, sweeps: dict[str, Sweep], frequency: float) -> Iterator[list[str]]:
    def written(value: float, form: str) -> str:
        return form.format(value).replace("-", "−") if np.isfinite(value) else "–"

    for label, sweep in sweeps.items():
        f, levels = sweep.frequencies, levels_of(sweep)
        found = {name: _at(sweep, level, frequency) for name, level in levels.items()}
        # Of a multiplexer, that of the channel which passes most there.
        port = max(range(1, sweep.s.shape[1]), key=lambda k: found.get(f"S{k + 1}1", -np.inf))
        steps = np.angle(sweep.s[1:, port, 0] * sweep.s[:-1, port, 0].conj()) / np.diff(f) / (2 * np.pi)
        delay = (
            np.interp(frequency, (f[1:] + f[:-1]) / 2, -1e9 * steps, np.nan, np.nan) if len(f) > 1 else np.nan
        )
        gamma = _reflection(sweep, frequency) if "S11" in levels else complex(np.nan)
        z = design.board.impedance * (1 + gamma) / (1 - gamma + 1e-12)
        yield [
            label,
            *(written(found.get(name, np.nan), "{:.2f} dB") for name in levels_of(design.sweep)),
            written(float(delay), "{:.2f} ns"),
            written(z.real, f"{{:.1f}} {'−' if z.imag < 0 else '+'} j{abs(z.imag):.1f} Ω"),
        ]
