"""The charts and tables of a tolerance study."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from stripwright.base.arrays import Floats
from stripwright.show.report.chart import BLUE, ORANGE, Axis, Chart, LimitLine, Trace
from stripwright.show.report.sweeps import limit_lines, worst_of
from stripwright.show.tolerance.text import Rows, yield_tables
from stripwright.sim.tolerance.study import YieldStudy
from stripwright.synth.coverage import in_passband, judged_passbands
from stripwright.synth.limits import for_yield
from stripwright.synth.specification import Specification


@dataclass(frozen=True)
class Tolerances:
    remarks: Sequence[str]
    charts: Sequence[Chart]
    tables: dict[str, Rows]


def tolerances_of(spec: Specification, study: YieldStudy, nominal: Sequence[Chart]) -> Tolerances:
    """`nominal` are the design's own charts, whose judged traces are drawn over the envelopes."""
    judged = {
        f"{chart.key}-spread": chart.traces
        if chart.is_of_channels
        else [replace(chart.traces[-1], label="nominal", colour=ORANGE)]
        for chart in nominal
    }
    charts = [
        replace(chart, traces=(*chart.traces, *judged.get(chart.key, ())))
        for chart in envelope_charts(spec, study)
    ]
    return Tolerances(study.remarks, charts, yield_tables(study))


def envelope_charts(spec: Specification, study: YieldStudy) -> list[Chart]:
    """Transmission, reflection, and for a filter its passband enlarged. The margins are the worst trial's."""
    envelope, f = study.envelope, study.envelope.frequencies
    bands, lines = judged_passbands(spec), [*limit_lines(for_yield(spec))]
    stops, losses, matches = (
        [replace(line, colour="") for limit, _, line in lines if limit.kind == kind and not limit.about]
        for kind in ("reject", "max_loss", "return_loss")
    )

    def chart(
        key: str,
        title: str,
        extremes: tuple[Floats, Floats],
        depth: float,
        limits: list[LimitLine],
        *kinds: str,
    ) -> Chart:
        spreads = (each for each in study.spreads if each.nominal.kind in kinds)
        return Chart(
            f"{key}-spread",
            title,
            f"All {study.trials} trials lie between the dashed lines. The margins are the worst trial's.",
            Axis(float(f[0]) * bool(f[0] > f[-1] / 20), float(f[-1])),
            Axis(-depth, depth / 40, "S11, dB" if key == "s11" else "dB" if spec.channels else "S21, dB"),
            "dB",
            tuple(
                Trace(label, f, own, BLUE, dashed=True)
                for label, own in zip(("highest", "lowest"), extremes, strict=True)
            ),
            tuple(limits),
            tuple(
                worst_of(replace(each.nominal, predicted=each.worst, coupon=None), False) for each in spreads
            ),
            judged_passbands(spec),
            shaded=True,
        )

    def below(limits: list[LimitLine], least: float) -> float:
        return 10 * float(np.ceil(max([least, *(18 - each.level for each in limits)]) / 10))

    passed, reflected = (envelope.s21_high, envelope.s21_low), (envelope.s11_high, envelope.s11_low)
    charts = [
        chart("s21", "Transmission", passed, below(stops, 60), stops + losses, "reject", "max_loss"),
        chart("s11", "Reflection", reflected, below(matches, 40), matches, "return_loss", "ripple"),
    ]
    if spec.channels or not bands:
        return charts
    deepest = min(15.0, -float(envelope.s21_low[in_passband(spec, f)].min()))
    depth, low, high = 1.3 * max(deepest, spec.max_loss or 0.05), bands[0][0], bands[-1][1]
    across = Axis(max(0.0, low - (high - low) / 7), min(float(f[-1]), high + (high - low) / 7))
    return [
        *charts,
        replace(chart("passband", "Passband", passed, depth, losses, "max_loss", "flatness"), x=across),
    ]
