"""The plots of `stripwright synth`."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, FuncFormatter, LogLocator

from stripwright.base.arrays import Complexes, Floats, loss_db
from stripwright.base.errors import InputError
from stripwright.engine.synthesis import Study
from stripwright.synth.networks.response import network_response
from stripwright.synth.prototype import prototype
from stripwright.synth.specification import Specification
from stripwright.synth.sweep import sweep, sweep_limits
from stripwright.synth.synthesis import Synthesis
from stripwright.synth.transformation import frequencies_at, passbands

_FORBIDDEN: dict[str, Any] = {"color": "tab:red", "alpha": 0.18, "linewidth": 0}


def response_figure(study: Study) -> Figure:
    """Each ladder against its limits, with its passband and group delay."""
    synthesis, spec = study.synthesis, study.synthesis.specification
    figure = Figure(figsize=(10, 5.4), layout="constrained")
    grid = figure.add_gridspec(2, 2, width_ratios=(3, 2))
    whole, detail, delay = (figure.add_subplot(cell) for cell in (grid[:, 0], grid[0, 1], grid[1, 1]))
    limits = sweep_limits(synthesis)
    frequencies = sweep(synthesis, *limits)
    near = _passband_view(synthesis, limits)
    close = np.linspace(*near, 1201)[1:]
    responses: dict[str, Callable[[Floats], Complexes]] = {
        each.label: each.ladder.response for each in study.ladders
    }
    if study.with_zeros:
        responses = {
            "no zeros": responses["ideal"],
            study.with_zeros.label: partial(network_response, study.with_zeros.network),
        }
    for label, response in responses.items():
        s = response(frequencies)
        (curve,) = whole.plot(frequencies, -loss_db(s[:, 1, 0]), label=f"S21, {label}")
        if label == study.result.label:
            whole.plot(frequencies, -loss_db(s[:, 0, 0]), color="gray", linewidth=0.8, label="its S11")
        through, beside = (response(close * step)[:, 1, 0] for step in (1, 1 + 1e-7))
        detail.plot(close, -loss_db(through), color=curve.get_color())
        seconds = np.angle(through * beside.conj()) / (2 * np.pi * close * 1e-7)
        delay.plot(close, np.where(loss_db(through) < 30, seconds, np.nan), color=curve.get_color())
    worst = max(circuit.performance.least_loss for circuit in study.ladders) + spec.edge_loss
    _frame(whole, synthesis, limits, _depth(spec))
    _frame(detail, synthesis, near, 2.5 * max(worst, (spec.max_loss or 0) / 2))
    _frequency_axis(delay, near)
    delay.yaxis.set_major_formatter(EngFormatter("s"))
    delay.set(ylabel="group delay", ylim=(0, None))
    whole.legend(loc="best", fontsize="small")
    figure.suptitle(_title(synthesis))
    return figure


def _passband_view(synthesis: Synthesis, limits: tuple[float, float]) -> tuple[float, float]:
    spec = synthesis.specification
    if spec.response == "bandpass":
        low, high = frequencies_at(spec, 1.3)
        return low, high
    return {"lowpass": (0.0, 1.25 * spec.centre), "highpass": (0.8 * spec.centre, limits[1])}.get(
        spec.response, limits
    )


def comparison_figure(study: Study) -> Figure:
    """The ladder against ideal lines, past the lines' first spurious passband."""
    synthesis, spec = study.synthesis, study.synthesis.specification
    if study.lines is None or not study.lines.network.sections:
        raise InputError("there are no lines to compare the ladder with; give a `topology`, or --topology")
    network = study.lines.network
    longest = max(network.sections, key=lambda section: section.degrees / section.at_hz)
    half_wave = longest.at_hz * 180 / longest.degrees
    limits = 0.0, max(2.2 * half_wave, 3.6 * spec.passband[-1], sweep_limits(synthesis)[1])
    # Spurious passbands are as narrow as the wanted one, and a coarse sweep would step over them.
    points = int(min(100_000, max(4000, 40 * limits[1] / (spec.passband[-1] - spec.passband[0] or math.inf))))
    frequencies = np.union1d(np.linspace(*limits, points)[1:], sweep(synthesis, *limits))
    figure = Figure(figsize=(9, 4.8), layout="constrained")
    axes = figure.add_subplot()
    axes.plot(frequencies, -loss_db(synthesis.ladder.response(frequencies)[:, 1, 0]), label="LC ladder")
    lines = network_response(network, frequencies)[:, 1, 0]
    axes.plot(frequencies, -loss_db(lines), label=f"{study.lines.label}, ideal lines")
    _frame(axes, synthesis, limits, _depth(spec))
    figure.legend(loc="outside lower center", ncols=2)
    axes.set_title(_title(synthesis))
    return figure


def chart_figure(study: Study) -> Figure:
    """The design chart: attenuation against |Ω| - 1 for a family of orders, with the rejections marked."""
    synthesis = study.synthesis
    spec, demands = synthesis.specification, synthesis.choice.demands
    marks = [(d.omega - 1, d.rejection.by) for d in demands if math.isfinite(d.omega)]
    limits = min([0.1, *(x / 2 for x, _ in marks)]), max([10, *(2 * x for x, _ in marks)])
    beyond = np.geomspace(*limits, 1500)
    figure = Figure(figsize=(8, 5.6), layout="constrained")
    axes = figure.add_subplot()
    first = max(1, synthesis.order - 7)
    for order in range(first, max(10, synthesis.order) + 1):
        chosen = order == synthesis.order
        lowpass = synthesis.prototype if chosen else prototype(spec, order)
        axes.semilogx(
            beyond, lowpass.shape.loss(1 + beyond), linewidth=2.6 if chosen else 1, label=f"n = {order}"
        )
    if marks:
        axes.plot(*zip(*marks, strict=True), "k^", label="asked")
    edge = "3 dB edge" if spec.edges_at_3db else "ripple edge"
    axes.set(xlim=limits, ylim=(0, _depth(spec)), xlabel=f"|Ω| − 1, with Ω = 1 at the {edge}")
    axes.set(ylabel="attenuation, dB", title=f"{spec.approximation.capitalize()}, {spec.edge_loss:.4g} dB")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.grid(which="both", alpha=0.3)
    figure.legend(loc="outside right upper")
    return figure


def _title(synthesis: Synthesis) -> str:
    spec = synthesis.specification
    return f"{spec.approximation.capitalize()} {spec.response}, order {synthesis.order}"


def _depth(spec: Specification) -> float:
    return max([70.0, *(rejection.by + 30 for rejection in spec.reject)])


def _frequency_axis(axes: Axes, limits: tuple[float, float]) -> None:
    axes.set_xlim(limits)
    axes.xaxis.set_major_formatter(EngFormatter("Hz"))
    axes.locator_params(axis="x", nbins=5)
    axes.grid(alpha=0.3)


def _frame(axes: Axes, synthesis: Synthesis, limits: tuple[float, float], depth: float) -> None:
    """Axes in dB, with the regions that S21 must stay out of shaded."""
    spec, top = synthesis.specification, depth / 25
    allowed = spec.max_loss or spec.edge_loss
    for low, high in passbands(replace(spec, passband=synthesis.ripple_edges)):
        axes.fill_between([low, min(high, limits[1])], -allowed, -depth, **_FORBIDDEN)
    for rejection in spec.reject:
        if rejection.start == rejection.stop:
            axes.plot([rejection.start] * 2, [-rejection.by, top], color="tab:red", alpha=0.4, linewidth=3)
        else:
            axes.fill_between(
                [rejection.start, min(rejection.stop, limits[1])], -rejection.by, top, **_FORBIDDEN
            )
    _frequency_axis(axes, limits)
    axes.set(ylim=(-depth, top), ylabel="dB")
