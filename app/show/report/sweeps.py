"""Charts of any sweep, against a specification's limits if there is one."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations, cycle

import numpy as np

from stripwright.base.arrays import Floats, loss_db
from stripwright.base.printing import hz
from stripwright.show.report.chart import CHANNELS, GREY, ORANGE, Axis, Chart, Limit, Trace, Worst
from stripwright.sim.judging.requirements import Requirement
from stripwright.sim.sweep import Sweep
from stripwright.synth.coverage import judged_passbands, judged_rejections, merged, shown_range, skirt_range
from stripwright.synth.multiplexer import LumpedMultiplexer
from stripwright.synth.specification import Specification

KEPT = ("#b5338a", "#0b8a86", "#8a6d00", "#1c2430", "#4f9d1e", "#00a0d2", "#8a4bb8", "#96522c")
_WIDEST_STEP = 0.016  # of the frequency, between the points beside a rejection
_DOTTED = ("reject", "isolation", "max_loss", "mid_band_loss", "return_loss", "ripple", "edge")


def worst_of(requirement: Requirement, has_dot: bool = True) -> Worst:
    judged = requirement.coupon if requirement.coupon and requirement.leaks else requirement
    words = f"{requirement.name}{' on the coupon' * requirement.leaks}: {judged.margin:+.2f} {judged.unit}"
    value = -requirement.predicted if has_dot and requirement.kind in _DOTTED else math.nan
    return Worst(requirement.at, value, requirement.met, words.replace(": -", ": −"))


def with_gaps(sweep: Sweep, spec: Specification) -> Sweep:
    """The solver sweeps beyond the skirts only where something is required. The rest is not a number."""
    f, (low, high) = sweep.frequencies, skirt_range(spec)
    usual = np.maximum(max((high - low) / 25, f[-1] / 380), _WIDEST_STEP * f[1:])
    gaps = 1 + np.flatnonzero(np.diff(f) > usual)
    s = np.insert(sweep.s, gaps, np.nan, axis=0)
    lossless = np.insert(sweep.lossless, gaps, np.nan, axis=0)
    return Sweep(np.insert(f, gaps, (f[gaps - 1] + f[gaps]) / 2), s, lossless)


def levels_of(sweep: Sweep) -> dict[str, Floats]:
    """In dB: S11, each transmission from port 1, and each isolation. What is all zero was not found."""
    ports = range(sweep.s.shape[1])
    pairs = [(to, 0) for to in ports] + [(to, fed) for fed, to in combinations(ports[1:], 2)]
    waves = {f"S{to + 1}{fed + 1}": sweep.s[:, to, fed] for to, fed in pairs}
    return {name: -loss_db(own) for name, own in waves.items() if np.nan_to_num(own).any()}


def least_return_loss(spec: Specification) -> float | None:
    """That which is asked, or else that which the ripple implies."""
    if spec.edges_at_3db or not (spec.return_loss or spec.ripple):
        return None
    return spec.return_loss or 10 * math.log10(1 + spec.epsilon**-2)


def _limits(spec: Specification) -> Iterator[tuple[str, str, Limit]]:
    """Each with its name, and that of the trace that it binds."""
    for port, (own, colour) in enumerate(zip(spec.filters, CHANNELS, strict=False), 2):
        for each in judged_rejections(own):
            yield "rejection", f"S{port}1", Limit(each.start, each.stop, -each.by, True)
        for band in judged_passbands(own):
            if match := least_return_loss(own):
                yield "return loss", "S11", Limit(*band, -match, True, ORANGE)
            if own.max_loss:
                yield "insertion loss", f"S{port}1", Limit(*band, -own.max_loss, False, colour)
    for (i, one), (j, other) in combinations(enumerate(spec.channels, 2), 2):
        for band in (*judged_passbands(one), *judged_passbands(other)):
            yield "isolation", f"S{j}{i}", Limit(*band, -(spec.isolation or 0.0), True, GREY)


def _margin(name: str, limit: Limit, f: Floats, level: Floats) -> Iterator[Worst]:
    """Over as much of the limit as was swept, which its words name."""
    low, high = max(limit.start, f[0]), min(limit.stop, f[-1])
    if low > high:
        return
    at = merged(np.array([low, high]), f[(f > low) & (f < high)])
    seen = np.interp(at, f, level)
    room = np.round((limit.level - seen) * (1 if limit.is_ceiling else -1), 1) + 0.0
    if np.isfinite(room).all():
        k = room.argmin()
        where = (
            f"at {hz(low)}"
            if low == high
            else f"{hz(low)} to {hz(high)}"
            if limit.start
            else f"to {hz(high)}"
        )
        words = f"{name} {where}: {room[k]:+.1f} dB".replace(": -", ": −")
        yield Worst(float(at[k]), float(seen[k]), bool(room[k] >= 0), words)


def response_chart(
    key: str, title: str, sweep: Sweep, spec: Specification | None, depth: float = 0.0
) -> Chart:
    """All of `levels_of`. Without a `depth` in dB, the chart reaches below the deepest limit."""
    f, levels = sweep.frequencies, levels_of(sweep)
    colours = {"S11": ORANGE} | {f"S{port}1": colour for port, colour in enumerate(CHANNELS, 2)}
    limits = [each for each in (_limits(spec) if spec else ()) if each[1] in levels]
    depth = depth or 10 * float(np.ceil(max([60, *(20 - limit.level for *_, limit in limits)]) / 10))
    return Chart(
        key,
        title,
        "",
        Axis(float(f[0]) * bool(f[0] > f[-1] / 50), float(f[-1])),
        Axis(-depth, depth / 40, "dB"),
        "dB",
        tuple(Trace(name, f, level, colours.get(name, GREY)) for name, level in levels.items()),
        tuple(limit for *_, limit in limits),
        tuple(worst for name, trace, limit in limits for worst in _margin(name, limit, f, levels[trace])),
        judged_passbands(spec) if spec else (),
    )


def multiplexer_chart(found: LumpedMultiplexer) -> Chart:
    f = np.linspace(*shown_range(found.specification), 1601)
    s = found.response(f)
    return response_chart("response", "", Sweep(f, s, s), found.specification)


def overlaid(chart: Chart, others: Mapping[str, Sweep], markers: Sequence[float] = ()) -> Chart:
    """With other responses, by their labels, on the charts that show what they hold."""
    kind, _, channel = chart.key.partition("-")
    through = [f"S{int(channel) + 1}1"] if channel.isdigit() else ["S21", "S31", "S41"]
    wanted = {
        **dict.fromkeys(("s21", "passband", "wide", "response"), through),
        "s11": ["S11"],
        "isolation": ["S32", "S42", "S43"],
    }.get(kind, [])
    added = []
    for (label, sweep), colour in zip(others.items(), cycle(KEPT)):
        is_named = kind == "response" or sweep.s.shape[1] > 2
        added += [
            Trace(f"{name}, {label}" if is_named else label, sweep.frequencies, level, colour, dashed=True)
            for name, level in levels_of(sweep).items()
            if name in wanted
        ]
    return replace(chart, traces=(*added, *chart.traces), markers=tuple(markers))
