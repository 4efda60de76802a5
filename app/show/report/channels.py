"""The charts of a multiplexer: all its channels together, the isolation, and each channel enlarged."""

import math
from dataclasses import replace
from itertools import combinations

from stripwright.base.arrays import loss_db
from stripwright.show.report.chart import CHANNELS, ORANGE, Axis, Chart, LimitLine, Trace
from stripwright.show.report.responses import Responses
from stripwright.show.report.sweeps import with_gaps, worst_of
from stripwright.synth.coverage import judged_passbands, shown_range

_ENLARGED = ("passband", "delay")


def multiplexer_charts(whole: Responses) -> list[Chart]:
    spec, sweep = whole.spec, with_gaps(whole.full_wave, whole.spec) if whole.full_wave else whole.circuit
    own = [{chart.key: chart for chart in channel.charts()} for channel in _channels(whole)]
    low, high = shown_range(spec)
    across = Axis(low if low > high / 20 else 0.0, high)

    def together(key: str) -> Chart:
        charts = [each[key] for each in own]
        return replace(
            charts[0],
            x=across,
            y=replace(min((chart.y for chart in charts), key=lambda axis: axis.low), title="dB"),
            traces=tuple(
                replace(chart.traces[-1], label=f"S{port}1", colour=colour)
                for port, (chart, colour) in enumerate(zip(charts, CHANNELS, strict=False), 2)
            ),
            limits=tuple(limit for chart in charts for limit in chart.limits),
            worst=tuple(worst for chart in charts for worst in chart.worst),
            passbands=judged_passbands(spec),
            is_of_channels=True,
        )

    transmission = together("s21")
    reflection = replace(
        together("s11"),
        caption="In each channel's passband, return loss is judged at the common port and at its own.",
        traces=(
            *(
                Trace(f"S{k + 1}{k + 1}", sweep.frequencies, -loss_db(sweep.s[:, k, k]), colour, dashed=True)
                for k, colour in enumerate(CHANNELS[: len(own)], 1)
            ),
            Trace("S11", sweep.frequencies, -loss_db(sweep.s[:, 0, 0]), ORANGE),
        ),
        is_of_channels=False,
    )
    isolation = replace(
        transmission,
        key="isolation",
        title="Isolation",
        caption="Between the channels' ports, with the common port matched.",
        y=Axis(min(transmission.y.low, -20 - (spec.isolation or 0.0)), transmission.y.high, "dB"),
        traces=tuple(
            Trace(f"S{j + 1}{i + 1}", sweep.frequencies, -loss_db(sweep.s[:, j, i]), colour)
            for (i, j), colour in zip(combinations(range(1, len(own) + 1), 2), CHANNELS, strict=False)
        ),
        limits=tuple(LimitLine(*band, -(spec.isolation or 0.0), True) for band in judged_passbands(spec)),
        worst=tuple(worst_of(each) for each in whole.verdict.requirements if each.kind == "isolation"),
    )
    wide = replace(
        own[0]["wide"],
        y=transmission.y,
        traces=tuple(
            replace(trace, frequencies=seen.frequencies, values=-seen.insertion_loss)
            for trace, seen in zip(transmission.traces, whole.wide.channels, strict=True)
        ),
        caption=f"The whole sweep{' by the circuit model' * bool(whole.ideal)}, "
        "with the passbands that lines repeat.",
        limits=transmission.limits,
        worst=tuple(replace(each, value=math.nan) for each in transmission.worst),
        passbands=transmission.passbands,
    )
    enlarged = (
        replace(
            charts[key],
            key=f"{key}-{number}",
            title=f"{charts[key].title}, channel {number}",
            y=replace(charts[key].y, title=charts[key].y.title.replace("S21", f"S{number + 1}1")),
        )
        for number, charts in enumerate(own, 1)
        for key in _ENLARGED
    )
    return [transmission, reflection, isolation, wide, *enlarged]


def _channels(whole: Responses) -> list[Responses]:
    verdict = whole.verdict
    return [
        Responses(
            own,
            replace(
                verdict,
                requirements=tuple(each for each in verdict.requirements if each.limit.channel == k + 1),
                figures=verdict.figures.channels[k],
            ),
            whole.ideal and whole.ideal.stages[k],
            whole.circuit.channels[k],
            whole.full_wave and whole.full_wave.channels[k],
        )
        for k, own in enumerate(whole.spec.channels)
    ]
