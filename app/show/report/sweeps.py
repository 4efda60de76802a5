"""Charts of any sweep, against a specification's limits if there is one."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations, cycle

import numpy as np

from stripwright.base.arrays import Floats, loss_db
from stripwright.base.printing import hz
from stripwright.show.report.chart import (
    CHANNELS,
    GREY,
    ORANGE,
    Axis,
    Chart,
    LimitLine,
    Trace,
    Worst,
    rounded_axis,
)
from stripwright.sim.judging.requirements import Requirement
from stripwright.sim.sweep import Sweep
from stripwright.synth.coverage import judged_passbands, merged, shown_range, skirt_range
from stripwright.synth.limits import Limit, limits_of
from stripwright.synth.multiplexer import LumpedMultiplexer
from stripwright.synth.specification import Specification

KEPT = ("#b5338a", "#0b8a86", "#8a6d00", "#1c2430", "#4f9d1e", "#00a0d2", "#8a4bb8", "#96522c")
_WIDEST_STEP = 0.016  # of the frequency, between the points beside a rejection
_WORDS = {
    "reject": "rejection",
    "return_loss": "return loss",
    "max_loss": "insertion loss",
    "isolation": "isolation",
}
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
    pairs = [(to, 0) for to in ports] + [(to, fed) for fed, to in combinations(ports[1:4], 2)]
    waves = {f"S{to + 1}{fed + 1}": sweep.s[:, to, fed] for to, fed in pairs}
    return {name: -loss_db(own) for name, own in waves.items() if np.nan_to_num(own).any()}


def least_return_loss(spec: Specification) -> float | None:
    """That which is asked, or else that which the ripple implies."""
    if spec.edges_at_3db or not (spec.return_loss or spec.ripple):
        return None
    return spec.return_loss or 10 * math.log10(1 + spec.epsilon**-2)


def limit_lines(spec: Specification) -> Iterator[tuple[Limit, str, LimitLine]]:
    """The bounds on the size of an entry of S, each with the name of the trace that it binds."""
    for limit in limits_of(spec):
        (to, fed), own = limit.entries[0], spec.filters[limit.path[0] - 1] if spec.filters else spec
        if limit.kind == "ripple" and not own.return_loss and (implied := least_return_loss(own)):
            limit, to = Limit("return_loss", "return loss", "loss", implied, True, limit.bands, ((0, 0),)), 0
        is_size = limit.quantity in ("loss", "level") and not (
            limit.over or limit.is_spread or limit.is_two_sided
        )
        if is_size and limit.kind != "mid_band_loss" and not (limit.is_match and limit.skirts):
            colour = ORANGE if to == fed else GREY if fed else "" if limit.is_stop else CHANNELS[(to - 1) % 3]
            for band in limit.bands:
                line = LimitLine(
                    *band, -abs(limit.bound) - limit.about * limit.in_band, limit.ceiling is not None, colour
                )
                yield limit, f"S{max(to, fed) + 1}{min(to, fed) + 1}", line


def required_charts(sweep: Sweep, found: Sequence[Requirement]) -> list[Chart]:
    """One for each quantity that `require` bounds."""
    groups: dict[tuple[object, ...], list[Requirement]] = {}
    for each in (each for each in found if each.kind == "require"):
        groups.setdefault((each.limit.entries, each.limit.over, each.limit.quantity), []).append(each)
    charts = []
    for number, own in enumerate(groups.values(), 1):
        first, bounds = own[0].limit, [each.asked for each in own]
        lines = tuple(LimitLine(*each.limit.bands[0], each.asked, not each.limit.is_floor) for each in own)
        low, high = min(line.start for line in lines), max(line.stop for line in lines)
        spare, f = max((high - low) / 5, high / 30), sweep.frequencies
        values = first.values(f, sweep.s, first.entries[0])
        least, most = (
            min(*bounds, *(each.predicted for each in own)),
            max(*bounds, *(each.predicted for each in own)),
        )
        room, title = (
            max((most - least) / 2, abs(least) / 10, 0.1),
            first.subject[0].upper() + first.subject[1:],
        )
        charts.append(
            Chart(
                f"require-{number}",
                title,
                "A limit that was given under require.",
                Axis(max(0.0, low - spare), high + spare),
                rounded_axis(least - room, most + room, f"{first.subject}, {first.unit}"),
                first.unit,
                (Trace(first.subject, f, values, CHANNELS[0]),),
                lines,
                tuple(replace(worst_of(each), value=each.predicted) for each in own),
            )
        )
    return charts


def _margin(name: str, limit: LimitLine, f: Floats, level: Floats) -> Iterator[Worst]:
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
    f, levels = sweep.frequencies, levels_of(sweep.loaded(spec) if spec else sweep)
    colours = {"S11": ORANGE} | {f"S{port}1": colour for port, colour in enumerate(CHANNELS, 2)}
    limits = [each for each in (limit_lines(spec) if spec else ()) if each[1] in levels]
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
        tuple(
            worst
            for own, trace, limit in limits
            for worst in _margin(_WORDS.get(own.kind, trace), limit, f, levels[trace])
        ),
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
