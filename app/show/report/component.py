"""The charts of a divider, a hybrid, a coupler, a match or a bias tee."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle

from stripwright.base.arrays import loss_db
from stripwright.show.report.chart import CHANNELS, ORANGE, Axis, Chart, LimitLine, Trace, rounded_axis
from stripwright.show.report.sweeps import KEPT, worst_of
from stripwright.sim.judging.requirements import Requirement, judged
from stripwright.sim.sweep import Sweep
from stripwright.synth.coverage import judged_passbands, skirt_range
from stripwright.synth.limits import limits_of
from stripwright.synth.specification import Specification

_COLOURS = (*CHANNELS, *KEPT)
_TITLES = {
    "return_loss": "Reflection",
    "max_loss": "Loss",
    "mid_band_loss": "Loss",
    "phase_balance": "Phase difference",
}
_MOST_TRACES = 7  # a tree's other paths are like these


def component_charts(spec: Specification, sweep: Sweep, found: Sequence[Requirement]) -> list[Chart]:
    """The transmission, and then one for each limit, of which the reflection is the first."""
    own, f = [each for each in found if each.limit.in_band], sweep.frequencies
    if spec.component and spec.response == "divider" and spec.ports == 3 and not spec.component.phase_balance:
        unasked = limits_of(replace(spec, component=replace(spec.component, phase_balance=2.0), require=()))[
            -1
        ]
        own.append(judged(unasked, sweep))
    levels, x = -loss_db(sweep.loaded(spec).s[:, 1:, 0]), Axis(*skirt_range(spec))
    depth = max(
        10.0,
        *(
            each.asked + each.limit.about + 10
            for each in own
            if each.limit.entries[0][0] != each.limit.entries[0][1] and each.limit.quantity != "phase"
        ),
    )
    depth += (spec.component.coupling or 0.0) if spec.component else 0.0
    traces = (
        Trace(f"S{k}1", f, level, colour)
        for k, (level, colour) in enumerate(zip(levels.T, cycle(_COLOURS)), 2)
    )
    caption = "With all loss" + (", into the load." if spec.response == "match" else ".")
    y, bands = Axis(-depth, depth / 40, "dB"), judged_passbands(spec)
    transmission = Chart(
        "s21", "Transmission", caption, x, y, "dB", tuple(traces), passbands=bands, is_of_channels=True
    )
    return [
        transmission,
        *(_of_limit(each, number, sweep, x, each in found) for number, each in enumerate(own)),
    ]


def _of_limit(own: Requirement, number: int, sweep: Sweep, x: Axis, is_asked: bool) -> Chart:
    """Losses are drawn downward, as an analyser has them."""
    limit, f = own.limit, sweep.frequencies
    sign = 1 if limit.quantity == "phase" or own.kind == "directivity" else -1

    def shown(value: float) -> float:
        return sign * (value + limit.about)

    entries = limit.entries[:_MOST_TRACES]
    colours = (ORANGE, *_COLOURS) if own.kind == "return_loss" else _COLOURS
    names = [
        "S31/S41" if own.kind == "directivity" else replace(limit, entries=(entry,)).subject
        for entry in entries
    ]
    traces = [
        Trace(name, f, sign * (limit.values(f, sweep.s, entry) + limit.about), colour)
        for name, entry, colour in zip(names, entries, colours, strict=False)
    ]
    bounds = [own.asked, -own.asked][: 1 + (limit.is_two_sided and len(entries) == 1)]
    lines = (LimitLine(*limit.bands[0], shown(each), (sign * each > 0) != limit.is_floor) for each in bounds)
    reach = 1.6 * max(own.asked * (own.kind != "mid_band_loss"), own.predicted, 0.05)
    ends = (
        (0.0, max(40.0, own.asked + 20))
        if limit.is_floor
        else (-reach * (1 if len(bounds) > 1 else 0.1), reach)
    )
    return Chart(
        f"{own.kind}-{number}" if number else "s11",
        _TITLES.get(own.kind, own.kind.capitalize()),
        f"{'For' if is_asked else 'No limit was asked for'} the {own.name}.",
        x,
        rounded_axis(min(map(shown, ends)), max(map(shown, ends)), limit.unit),
        limit.unit,
        tuple(traces[::-1]),
        tuple(lines) * (is_asked and own.kind != "mid_band_loss"),
        (worst_of(own, has_dot=False),) * is_asked,
        limit.bands * (own.kind != "mid_band_loss"),
    )
