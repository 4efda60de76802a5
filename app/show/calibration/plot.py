"""The overlay of a calibration."""

from dataclasses import replace

import numpy as np

from stripwright.base.arrays import Complexes, loss_db
from stripwright.engine.calibration import Study
from stripwright.show.report.chart import BLUE, ORANGE, PURPLE, Axis, Chart, Trace, rounded_axis
from stripwright.show.report.svg import INK
from stripwright.sim.calibration.fit import Fit


def overlay_charts(study: Study) -> list[Chart]:
    """The measurement, the board as stated and as fitted, and what is left over, of each path in turn."""
    result = study.result
    return [
        replace(
            chart, key=chart.key + f"-{k}" * bool(k), title=f"{result.path_of(fit).capitalize()}{chart.title}"
        )
        for k, (fit, stated) in enumerate(zip(result.fits, result.as_stated, strict=True))
        for chart in _of_path(fit, stated)
    ]


def _of_path(fit: Fit, stated: Complexes) -> list[Chart]:
    f, measured = fit.data.frequencies, fit.data.traces
    across, losses = Axis(float(f[0]), float(f[-1])), loss_db(measured)

    def overlay(key: str, title: str, port: int, depth: float) -> Chart:
        traces = (
            Trace("as stated", f, -loss_db(stated[:, port, 0]), BLUE, dashed=True),
            Trace("measured", f, -losses[:, port], INK),
            Trace("fitted, with connectors", f, -loss_db(fit.shown[:, port]), ORANGE),
        )
        return Chart(
            f"fit-{key}", title, "", across, Axis(-depth, depth / 40, f"S{port + 1}1, dB"), "dB", traces
        )

    misses = np.abs(fit.shown - measured if fit.data.phase else np.abs(fit.shown) - np.abs(measured))
    pens = zip(misses.T, ("S11", "S21", "S22"), (ORANGE, BLUE, PURPLE), strict=False)
    return [
        overlay("s21", "Transmission", 1, min(70, losses[:, 1].max() + 5)),
        *[overlay("s11", "Reflection", 0, min(40, losses[:, 0].max() + 8))] * fit.data.has_reflection,
        overlay("passband", "Passband", 1, losses[:, 1].min() + 5),
        Chart(
            "fit-left",
            "Left over" + ", in magnitude" * (not fit.data.phase),
            "",
            across,
            rounded_axis(0.0, max(float(misses.max()), 1e-3), "|fitted − measured|"),
            "",
            tuple(Trace(name, f, miss, colour) for miss, name, colour in pens),
        ),
    ]
