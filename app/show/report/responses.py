"""The charts of a filter's response, each with its part of the specification's limits."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from stripwright.base.arrays import Floats, loss_db
from stripwright.show.report.chart import (
    BLUE,
    GREY,
    ORANGE,
    PURPLE,
    Axis,
    Chart,
    LimitLine,
    Trace,
    Worst,
    rounded_axis,
)
from stripwright.show.report.sweeps import with_gaps, worst_of
from stripwright.sim.judging.verdict import Verdict
from stripwright.sim.sweep import Sweep
from stripwright.synth.coverage import in_passband, judged_passbands, judged_rejections, merged, skirt_range
from stripwright.synth.networks.network import IdealNetwork
from stripwright.synth.networks.response import network_response
from stripwright.synth.specification import Specification

_NO_DELAY_BELOW = 15.0  # dB under the passband: near a notch, group delay means nothing

Quantity = Callable[[Sweep], Floats]


@dataclass(frozen=True)
class Responses:
    spec: Specification
    verdict: Verdict
    ideal: IdealNetwork | None  # drawn copper has none; its `circuit` is its response before it was tuned
    circuit: Sweep
    full_wave: Sweep | None = None

    def charts(self) -> list[Chart]:
        f = merged(self.wide.frequencies, np.linspace(self._skirts.low, self._skirts.high, 200))
        ideal = network_response(self.ideal, f) if self.ideal else None

        def traces(quantity: Quantity) -> tuple[Trace, ...]:
            own = Trace("circuit", self.circuit.frequencies, quantity(self.circuit), BLUE)
            found = (
                [replace(own, label="as drawn", colour=GREY, dashed=True)]
                if ideal is None
                else [Trace("ideal lines", f, quantity(Sweep(f, ideal, ideal)), GREY, dashed=True), own]
            )
            return (*found, self._judged("full-wave", quantity, ORANGE)) if self.full_wave else tuple(found)

        transmission = self._transmission(traces(_s21))
        wide = "The whole sweep, with the passbands that lines repeat."
        return [
            transmission,
            self._reflection(traces(_s11)),
            self._passband(transmission),
            self._ripple(traces(lambda sweep: -sweep.mismatch)),
            self._delay(traces(lambda sweep: _group_delay(sweep, self.spec))),
            replace(transmission, key="wide", title="Wide sweep", caption=wide, x=Axis(0.0, f[-1])),
        ]

    def overview(self) -> Chart:
        """S21 and S11 of the model that was judged."""
        chart = self._transmission((self._judged("S11", _s11, ORANGE), self._judged("S21", _s21, BLUE)))
        stops = tuple(limit for limit in chart.limits if limit.is_ceiling)  # S11 would cross the others
        return replace(chart, title="Response", y=replace(chart.y, title="dB"), limits=stops)

    @property
    def wide(self) -> Sweep:
        return self.circuit if self.ideal else self._sweep

    @property
    def _sweep(self) -> Sweep:
        return self.full_wave or self.circuit

    def _judged(self, label: str, quantity: Quantity, colour: str) -> Trace:
        f = with_gaps(self._sweep, self.spec).frequencies if self.full_wave else self._sweep.frequencies
        values = np.full(len(f), np.nan)
        values[np.isin(f, self._sweep.frequencies)] = quantity(self._sweep)
        return Trace(label, f, values, colour)

    @property
    def _skirts(self) -> Axis:
        """The passband, its skirts, and the start of each rejection that is near."""
        low, high = skirt_range(self.spec)
        span, swept = high - low, self.wide.frequencies
        near = [float(np.clip(self.spec.centre, each.start, each.stop)) for each in self.spec.reject]
        near = [f for f in near if low - span < f < high + span]
        low, high = min([low, *(f - span / 12 for f in near)]), max([high, *(f + span / 12 for f in near)])
        return Axis(low if low > span / 10 else 0.0, min(high, float(swept[-1])))

    @property
    def _zoom(self) -> Axis:
        bands = judged_passbands(self.spec)
        low, high = bands[0][0], bands[-1][1]
        spare = 0.0 if len(bands) > 1 else (high - low) / 7
        return Axis(max(0.0, low - spare), high + spare)

    def _passband_limits(self, kind: str, is_ceiling: bool) -> tuple[LimitLine, ...]:
        bands = judged_passbands(self.spec)
        if self.spec.edges_at_3db and kind != "edge":
            # These requirements leave out the skirts between each 3 dB edge and the ripple.
            inner = dict(zip(self.spec.passband, self.verdict.figures.ripple_edges, strict=True))
            bands = tuple((max(a, inner.get(a) or a), min(b, inner.get(b) or b)) for a, b in bands)
        levels = [-each.asked for each in self.verdict.requirements if each.kind == kind]
        return tuple(LimitLine(low, high, level, is_ceiling) for level in levels for low, high in bands)

    def _worst(self, *kinds: str, has_dot: bool = True) -> tuple[Worst, ...]:
        return tuple(worst_of(each, has_dot) for each in self.verdict.requirements if each.kind in kinds)

    def _in_band(self, trace: Trace) -> Floats:
        return trace.values[in_passband(self.spec, trace.frequencies) & np.isfinite(trace.values)]

    def _deepest(self, trace: Trace) -> float:
        """The passband's greatest loss, but for a skirt that has strayed far into it."""
        losses = -self._in_band(trace)
        return float(min(losses.max(), losses.min() + 15))

    def _transmission(self, traces: tuple[Trace, ...]) -> Chart:
        stops = [LimitLine(each.start, each.stop, -each.by, True) for each in judged_rejections(self.spec)]
        box = self.verdict.figures.box
        depth = max(60, self.verdict.figures.insertion_loss + 40, *(20 - stop.level for stop in stops))
        return Chart(
            "s21",
            "Transmission",
            "With all loss, as an analyser sees it."
            + " Dotted lines mark the empty box's resonances." * bool(box),
            self._skirts,
            Axis(-10 * np.ceil(depth / 10), depth / 40, "S21, dB"),
            "dB",
            traces,
            (*stops, *self._passband_limits("max_loss", False)),
            self._worst("reject", "max_loss"),
            judged_passbands(self.spec),
            resonances=tuple((each.name, each.frequency) for each in (*box.within, box.first_above))
            if box
            else (),
        )

    def _reflection(self, traces: tuple[Trace, ...]) -> Chart:
        other = self._judged("S22", lambda sweep: -loss_db(sweep.s[:, 1, 1]), PURPLE)
        if np.nanmax(np.abs(10 ** (other.values / 20) - 10 ** (traces[-1].values / 20))) > 0.015:
            traces = (*traces[:-1], other, traces[-1])
        limits, caption = (
            self._passband_limits("return_loss", True),
            "Return loss is judged at the worse port.",
        )
        if not limits:
            implied = -10 * math.log10(1 + self.spec.epsilon**-2)
            limits = tuple(replace(each, level=implied) for each in self._passband_limits("ripple", True))
            caption = "No return loss was asked for. The limit is the one that the ripple implies."
        depth = max([40, *(15 - limit.level for limit in limits)])
        return Chart(
            "s11",
            "Reflection",
            caption,
            self._skirts,
            Axis(-10 * np.ceil(depth / 10), depth / 40, "S11, dB"),
            "dB",
            traces,
            limits,
            self._worst("return_loss") or self._worst("ripple", has_dot=False),
        )

    def _passband(self, transmission: Chart) -> Chart:
        depth = max(1.5 * self._deepest(transmission.traces[-1]), 1.15 * (self.spec.max_loss or 0), 0.05)
        return replace(
            transmission,
            key="passband",
            title="Passband",
            caption="The insertion loss, enlarged.",
            x=self._zoom,
            y=Axis(-depth, depth / 40, "S21, dB"),
            limits=self._passband_limits("max_loss", False),
            worst=self._worst("max_loss", "mid_band_loss", "flatness"),
        )

    def _ripple(self, traces: tuple[Trace, ...]) -> Chart:
        limits = (*self._passband_limits("ripple", False), *self._passband_limits("edge", False))
        worst = self._worst("ripple", "edge")
        reached = 1.15 * self._deepest(traces[-1])
        depth = max([2 * self.spec.edge_loss, reached, *(-1.3 * each.level for each in limits)])
        caption = "Ripple is judged without metal and dielectric loss, as filter theory defines it."
        y = Axis(-depth, depth / 40, "Mismatch, dB")
        return Chart("ripple", "Ripple", caption, self._zoom, y, "dB", traces, limits, worst)

    def _delay(self, traces: tuple[Trace, ...]) -> Chart:
        longest = max(self._in_band(trace).max(initial=1e-3) for trace in traces)
        longest *= 1.6 if self.spec.response == "bandstop" else 1.25  # to hold the peaks at the edges
        caption = "From port to port." + " The ideal lines have no feed lines." * bool(self.ideal)
        limits: tuple[LimitLine, ...] = ()
        if most := self.spec.group_delay:
            ceiling = float(self._in_band(traces[-1]).min(initial=longest)) + 1e9 * most
            limits = tuple(LimitLine(*band, ceiling, True) for band in judged_passbands(self.spec))
        y = rounded_axis(0.0, longest, "Delay, ns")
        return Chart(
            "delay", "Group delay", caption, self._zoom, y, "ns", traces, limits, self._worst("group_delay")
        )


def _s21(sweep: Sweep) -> Floats:
    return -sweep.insertion_loss


def _s11(sweep: Sweep) -> Floats:
    return -loss_db(sweep.s[:, 0, 0])


def _group_delay(sweep: Sweep, spec: Specification) -> Floats:
    """Nanoseconds."""
    phase, loss = np.unwrap(np.angle(sweep.s[:, 1, 0])), sweep.insertion_loss
    delay = -np.gradient(phase, sweep.frequencies) / (2 * np.pi) * 1e9
    least = loss[in_passband(spec, sweep.frequencies)].min()
    return np.where(loss < least + _NO_DELAY_BELOW, delay, np.nan)
