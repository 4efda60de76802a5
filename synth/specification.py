"""What the filter must do, electrically. Hertz, ohms and decibels."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

from stripwright.synth.component import Component

Response = Literal[
    "lowpass", "highpass", "bandpass", "bandstop", "multiplexer",
    "divider", "hybrid", "coupler", "match", "bias-tee", "any",
]  # fmt: skip
Approximation = Literal["butterworth", "chebyshev", "bessel", "elliptic", "inverse-chebyshev"]
Entry = tuple[int, int]  # of S: the port that a wave leaves, and the one that is driven, from 0
Position = Literal["series", "shunt"]

HALF_POWER_DB = 10 * math.log10(2)
MAX_ORDER = 30


def ripple_factor(loss: float) -> float:
    """|S11/S21| of a lossless network that attenuates by `loss` dB."""
    return math.sqrt(math.expm1(loss * math.log(10) / 10))


def loss_of(factor: float) -> float:
    """The reverse of `ripple_factor`."""
    return 10 * math.log10(1 + factor**2)


@dataclass(frozen=True)
class Rejection:
    """At least `by` dB from `start` to `stop`.

    They are equal for one point. `start` may be 0 and `stop` infinite, for "below" and "above".
    """

    start: float
    stop: float
    by: float


@dataclass(frozen=True)
class Required:
    """Bounds on an entry of S, or on the ratio of two, from `start` to `stop`: in dB, or in degrees."""

    entry: Entry
    over: Entry | None
    start: float
    stop: float
    least: float | None
    most: float | None
    is_phase: bool = False

    @property
    def name(self) -> str:
        return "/".join(f"S{to + 1}{fed + 1}" for to, fed in filter(None, (self.entry, self.over)))

    @property
    def is_stop(self) -> bool:
        """Whether it has a ceiling on a transmission."""
        return self.most is not None and not (self.over or self.is_phase) and self.entry[0] != self.entry[1]

    @property
    def is_of_passband(self) -> bool:
        """Whether it asks for a match, or for something to be passed."""
        bound = self.most if self.entry[0] == self.entry[1] else self.least
        return bound is not None

    @property
    def ports(self) -> int:
        return 1 + max(*self.entry, *(self.over or (0,)))


@dataclass(frozen=True)
class Specification:
    response: Response
    approximation: Approximation
    passband: tuple[float, ...]  # one edge, or two for a band-pass or band-stop
    ripple: float | None = None
    return_loss: float | None = None
    max_loss: float | None = None
    reject: tuple[Rejection, ...] = ()
    order: int | None = None
    impedance: float = 50.0
    edges_at_3db: bool = False  # the passband is given at half power, not at the ripple
    ripple_is_default: bool = False  # nobody asked for it: it only shapes the design
    zeros: tuple[float, ...] | Literal["auto"] = ()  # of a band-pass's transmission
    flatness: float | None = None  # the most by which S21, with all loss, may vary over the passband
    min_yield: float | None = None  # from 0 to 1
    group_delay: float | None = None  # seconds by which it may vary over the passband
    power: float | None = None  # watts offered to port 1
    temperature: tuple[float, ...] = ()  # the lowest and the highest, in degrees Celsius
    # Of a multiplexer, whose `passband` then runs from their lowest edge to their highest.
    channels: tuple["Specification", ...] = ()
    isolation: float | None = None  # between any two channels' ports, or a component's isolated ones
    require: tuple[Required, ...] = ()
    component: Component | None = None  # of all that is no filter, and has one band

    @classmethod
    def of_limits(cls, asked: tuple[Required, ...], impedance: float) -> "Specification":
        """For copper that is no filter of ours. Its `passband` is only the span of its limits."""
        high = max(each.stop for each in asked)
        span = min(each.start or high / 50 for each in asked) / 1.02, high * 1.02
        return cls("any", "chebyshev", span, impedance=impedance, require=asked)

    @property
    def filters(self) -> tuple["Specification", ...]:
        """That of each port after the first. A plain filter is its own one channel."""
        return self.channels or (self,) * (self.response != "any" and not self.component)

    @property
    def ports(self) -> int:
        """The fewest that its copper can have."""
        ways = (self.component and self.component.ways) or len(self.filters)
        own = {"hybrid": 4, "coupler": 4, "bias-tee": 3}.get(self.response, 1 + ways)
        return max([2, own, *(each.ports for each in self.require)])

    def each(self, change: Callable[["Specification"], "Specification"]) -> "Specification":
        """With each of its `filters` changed."""
        if not self.channels:
            return change(self)
        channels = tuple(map(change, self.channels))
        edges = [edge for channel in channels for edge in channel.passband]
        return replace(self, channels=channels, passband=(min(edges), max(edges)))

    def scaled(self, factor: float) -> "Specification":
        """With its passbands moved. Its rejections stay."""
        return self.each(lambda own: replace(own, passband=tuple(edge * factor for edge in own.passband)))

    @property
    def edge_loss(self) -> float:
        """The prototype's passband attenuation in dB: the stricter of ripple and return loss."""
        limits = [channel.edge_loss for channel in self.channels] + (
            [] if self.ripple is None else [self.ripple]
        )
        if self.return_loss is not None:
            limits.append(-10 * math.log1p(-(10 ** (-self.return_loss / 10))) / math.log(10))
        return min(limits, default=HALF_POWER_DB)

    @property
    def epsilon(self) -> float:
        return ripple_factor(self.edge_loss)

    @property
    def centre(self) -> float:
        """The geometric centre of a band, or the one edge of a low-pass or high-pass."""
        return math.sqrt(self.passband[0] * self.passband[-1])

    @property
    def arithmetic_centre(self) -> float:
        """The frequency about which the response of commensurate lines is symmetric."""
        return (self.passband[0] + self.passband[-1]) / 2

    @property
    def has_notches(self) -> bool:
        """Whether the approximation has transmission zeros at finite frequencies."""
        return self.approximation in ("elliptic", "inverse-chebyshev")

    @property
    def fractional_bandwidth(self) -> float:
        return (self.passband[-1] - self.passband[0]) / self.centre
