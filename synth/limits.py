"""Every electrical requirement as data: a quantity of S, a band and a bound.

Judging, tuning, yield and charts all read this one list. S is shaped (..., frequency, port, port), so that
one call serves any number of boards.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, Literal

import numpy as np

from stripwright.base.arrays import Complexes, Floats, loss_db
from stripwright.synth.attenuation import where
from stripwright.synth.component import Component, Load
from stripwright.synth.coverage import judged_passbands, judged_rejections, mid_band
from stripwright.synth.delay import DELAY_STEPS, delays
from stripwright.synth.specification import HALF_POWER_DB, Entry, Required, Specification

USABLE_LOSS = 10.0  # dB at mid-band, beyond which a filter with no `max_loss` is a miss
_USABLE_EXCESS = 3.0  # the same for a component, beyond its ideal split
STAND_IN_RETURN_LOSS = 10.0  # dB, the usual least for a usable match

Kind = Literal[
    "ripple",
    "edge",
    "return_loss",
    "max_loss",
    "mid_band_loss",
    "reject",
    "isolation",
    "balance",
    "phase_balance",
    "coupling",
    "directivity",
    "group_delay",
    "flatness",
    "require",
    "size",
    "yield",
]
# A loss is in positive dB, and a level in negative. The mismatch is 10 log(1 + |S11/S21|²) without loss.
Quantity = Literal["loss", "level", "mismatch", "phase", "delay", "size", "yield"]
Band = tuple[float, float]
_UNITS = {"phase": "deg", "delay": "ns", "size": "mm", "yield": "%"}
_SAME = 2e-8  # frequencies that differ by less are one


@dataclass(frozen=True)
class Limit:
    kind: Kind
    name: str
    quantity: Quantity
    bound: float  # in its `unit`
    is_floor: bool = False
    bands: tuple[Band, ...] = ()
    entries: tuple[Entry, ...] = ((1, 0),)  # the worst of them counts
    over: Entry | None = None  # by which each is divided
    is_spread: bool = False  # it bounds the greatest value less the least
    channel: int = 0  # of a multiplexer, from 1
    # Edges that are stated at 3 dB, from which the skirts are left out until they fall to `ripple`.
    skirts: tuple[float, ...] = ()
    ripple: float = 0.0
    about: float = 0.0  # the value that is expected; a phase is taken within half a turn of it
    # A component's limits hold in its one band, and bound what a value has beyond `about`.
    in_band: bool = False
    is_two_sided: bool = False  # with several entries and no `over`, each is over the strongest
    load: tuple[Load, float] | None = None  # on port 2, with the impedance that S is referred to

    @property
    def unit(self) -> str:
        return _UNITS.get(self.quantity, "dB")

    @property
    def subject(self) -> str:
        """Such as "S21", or "phase of S31/S21"."""
        entries = (f"S{to + 1}{fed + 1}" for to, fed in filter(None, (self.entries[0], self.over)))
        return "phase of " * (self.quantity == "phase") + "/".join(entries)

    @property
    def path(self) -> Entry:
        """The transmission of its filter or channel."""
        return self.channel or 1, 0

    @property
    def ceiling(self) -> float | None:
        """The greatest size of S, if that is what it bounds."""
        if (
            self.over
            or self.is_two_sided
            or (self.quantity, self.is_floor) not in (("loss", True), ("level", False))
        ):
            return None
        return 10 ** (-abs(self.bound) / 20)

    @property
    def is_stop(self) -> bool:
        return self.ceiling is not None and not self.in_band and all(to != fed for to, fed in self.entries)

    @property
    def is_match(self) -> bool:
        """Whether it shapes the passband."""
        is_loss = self.kind in ("max_loss", "mid_band_loss")
        return self.kind in ("ripple", "edge", "return_loss") or (self.in_band and not is_loss)

    @property
    def is_of_passband(self) -> bool:
        """As `is_match`, or a `require` that says the same."""
        if self.kind != "require" or self.over or self.quantity != "level":
            return self.is_match
        return self.is_floor != (self.entries[0][0] == self.entries[0][1])

    def up_to(self, top: float) -> "Limit | None":
        """As much of it as a sweep that ends there can judge."""
        bands = tuple((low, min(high, top)) for low, high in self.bands if low <= top)
        return replace(self, bands=bands) if bands else None

    def wave(self, f: Floats, s: Complexes, entry: Entry) -> Complexes:
        s = self.load[0].terminating(f, s, self.load[1]) if self.load else s
        wave = s[..., entry[0], entry[1]]
        if self.over:
            return wave / (s[..., self.over[0], self.over[1]] + 1e-100)
        is_among = self.is_two_sided and len(self.entries) > 1
        return wave / np.abs(s[..., *np.transpose(self.entries)]).max(axis=-1) if is_among else wave

    def values(self, f: Floats, s: Complexes, entry: Entry) -> Floats:
        """At each of those frequencies, which lie in one band."""
        wave = self.wave(f, s, entry)
        if self.quantity == "mismatch":
            return 10 * np.log10(1 + np.abs(s[..., 0, 0] / (wave + 1e-100)) ** 2)
        if self.quantity == "phase":
            return self.about * (not self.in_band) + np.angle(
                wave * np.exp(-1j * np.radians(self.about)), deg=True
            )
        if self.quantity == "delay":
            return 1e9 * delays(f, wave)
        return loss_db(wave) * (-1 if self.quantity == "level" else 1) - self.about * self.in_band

    def worst(self, f: Floats, s: Complexes, lossless: Complexes) -> tuple[Floats, Floats]:
        """The worst value, and its frequency. The ends of a band are interpolated."""
        sign, places, found = -1 if self.is_floor else 1, [], []
        for band in self.bands:
            own, at = self._samples(f, band)
            is_counted = self._is_counted(at, f[own], lossless[..., own, :, :])
            waves = (lossless if self.quantity == "mismatch" else s)[..., own, :, :]
            for entry in self.entries:
                values = interpolated(at, f[own], self.values(f[own], waves, entry))
                found.append(
                    np.where(is_counted, np.abs(values) if self.is_two_sided else sign * values, np.nan)
                )
                places.append(at)
        values = np.concatenate(found, axis=-1)
        worst = sign * np.nanmax(values, axis=-1) - (np.nanmin(values, axis=-1) if self.is_spread else 0)
        return worst, np.concatenate(places)[np.nanargmax(values, axis=-1)]

    def _samples(self, f: Floats, band: Band) -> tuple[np.ndarray, Floats]:
        """The part of a sweep that is read for this band, and the frequencies that are judged."""
        low, high = band
        if self.quantity == "delay":  # at a fixed aperture, since a narrower one magnifies a model's errors
            steps = np.linspace(low or high / DELAY_STEPS, high, DELAY_STEPS + 1)
            own = np.unique(np.searchsorted(f, steps * (1 - 5 * _SAME)).clip(0, len(f) - 1))
            return own, f[own]
        if low > f[-1] * (1 + _SAME) or high < f[0] * (1 - _SAME):
            raise ValueError(f"the sweep does not reach the {self.name}")
        own = spanning(f, band)
        return own, np.unique(f[own].clip(low, high))

    def _is_counted(self, at: Floats, f: Floats, lossless: Complexes) -> np.ndarray:
        is_counted = np.ones((*lossless.shape[:-3], len(at)), bool)
        if self.skirts:
            mismatch = interpolated(at, f, replace(self, quantity="mismatch").values(f, lossless, self.path))
            for inward in (slice(None), slice(None, None, -1)):
                if np.isclose(self.skirts, at[inward][0], rtol=1e-6).any():
                    own = mismatch[..., inward]
                    is_falling = own[..., :-1] > np.maximum(self.ripple, own[..., 1:])
                    is_counted[..., inward][..., :-1] &= ~np.logical_and.accumulate(is_falling, axis=-1)
            is_counted[~is_counted.any(axis=-1)] = True
        return is_counted


def spanning(f: Floats, band: Band) -> np.ndarray:
    """The places in a sweep that lie in this band, with one beyond an end that falls between two."""
    first, last = np.searchsorted(f, [band[0] * (1 + _SAME), band[1] * (1 - _SAME)]).tolist()
    return np.arange(max(first - 1, 0), min(max(last + 1, first), len(f)))


def stencil(at: Floats, f: Floats) -> tuple[np.ndarray, np.ndarray, Floats]:
    """For linear interpolation: the places below and above each of `at`, and the share of the second."""
    place = np.interp(at, f, np.arange(len(f)))
    return np.floor(place).astype(int), np.ceil(place).astype(int), place % 1


def interpolated(at: Floats, f: Floats, values: np.ndarray) -> np.ndarray:
    below, above, share = stencil(at, f)
    return values[..., below] * (1 - share) + values[..., above] * share


def limits_of(spec: Specification) -> tuple[Limit, ...]:
    found = [
        each
        for number, own in enumerate(spec.filters, 1)
        for each in _of_filter(own, number * bool(spec.channels))
    ]
    for (i, one), (j, other) in combinations(enumerate(spec.channels, 1), 2):
        name = "isolation" + f" of channels {i} and {j}" * (len(spec.channels) > 2)
        bands = judged_passbands(one) + judged_passbands(other)
        found.append(Limit("isolation", name, "loss", spec.isolation or 0.0, True, bands, ((j, i),)))
    found += _of_component(spec, spec.component) if spec.component else ()
    return (*found, *(limit for each in spec.require for limit in _required(each)))


def for_yield(spec: Specification) -> Specification:
    """A ripple that nobody asked for fails no board. A return loss stands in for it."""
    return spec.each(
        lambda own: replace(own, return_loss=STAND_IN_RETURN_LOSS) if own.ripple_is_default else own
    )


def _of_filter(spec: Specification, channel: int) -> Iterator[Limit]:
    port, bands, middle = channel or 1, judged_passbands(spec), mid_band(spec)
    skirts = spec.passband if spec.edges_at_3db else ()

    def limit(kind: Kind, name: str, quantity: Quantity, bound: float) -> Limit:
        name = f"channel {channel}: " * bool(channel) + name
        own = Limit(kind, name, quantity, bound, False, bands, ((port, 0),), channel=channel)
        return replace(own, skirts=skirts, ripple=spec.edge_loss)

    if spec.return_loss is None or not (spec.ripple is None or spec.ripple_is_default):
        yield limit("ripple", "ripple", "mismatch", spec.ripple or HALF_POWER_DB)
    if spec.edges_at_3db:
        yield replace(limit("edge", "3 dB edge", "mismatch", HALF_POWER_DB), skirts=())
    if spec.return_loss is not None:
        match = limit("return_loss", "return loss", "loss", spec.return_loss)
        yield replace(match, is_floor=True, entries=((0, 0), (port, port)))
    if spec.max_loss is not None:
        yield limit("max_loss", "insertion loss", "loss", spec.max_loss)
    else:
        usable = limit("mid_band_loss", "mid-band loss", "loss", USABLE_LOSS)
        yield replace(usable, bands=((middle, middle),), skirts=())
    if spec.flatness:
        yield replace(limit("flatness", "flatness", "loss", spec.flatness), is_spread=True)
    if spec.group_delay:
        delay = limit("group_delay", "group delay variation", "delay", 1e9 * spec.group_delay)
        yield replace(delay, is_spread=True, skirts=())
    for each in judged_rejections(spec):
        stop = limit("reject", f"rejection {where(each.start, each.stop)}", "loss", each.by)
        yield replace(stop, is_floor=True, bands=((each.start, each.stop),), skirts=())


def _of_component(spec: Specification, own: Component) -> Iterator[Limit]:
    kind, ports, bands = spec.response, range(replace(spec, require=()).ports), judged_passbands(spec)
    load = (own.load, spec.impedance) if own.load else None

    def limit(
        kind: Kind, name: str, bound: float | None, entries: Iterable[Entry], **more: Any
    ) -> Iterator[Limit]:
        if bound is not None:
            found = Limit(kind, name, "loss", bound, False, bands, tuple(entries), in_band=True, load=load)
            yield replace(found, **more)

    matched = {"match": [0], "bias-tee": [0, 1]}.get(kind, ports)
    yield from limit("return_loss", "return loss", spec.return_loss, ((k, k) for k in matched), is_floor=True)
    shares = ideal_shares(spec)
    for share in dict.fromkeys(shares.values()):
        paths, about = [entry for entry in shares if shares[entry] == share], -10 * math.log10(share)
        name = f"loss to port {paths[0][0] + 1}" if len(paths) < len(shares) else "loss"
        name = f"{name} beyond {about:.2f} dB" if about else "insertion loss"
        yield from limit("max_loss", name, spec.max_loss, paths, about=about)
        if spec.max_loss is None:
            middle = ((mid_band(spec),) * 2,)
            yield from limit(
                "mid_band_loss", f"mid-band {name}", _USABLE_EXCESS, paths, about=about, bands=middle
            )
    isolated = {
        "divider": [(j, i) for i, j in combinations(ports[1:], 2)],
        "hybrid": [(3, 0), (2, 1)],
        "bias-tee": [(2, 0), (2, 1)],
    }
    yield from limit("isolation", "isolation", spec.isolation, isolated.get(kind, ()), is_floor=True)
    if kind == "coupler":
        name = f"coupling's distance from {own.coupling:g} dB"
        yield from limit("coupling", name, own.balance, [(2, 0)], about=own.coupling, is_two_sided=True)
        yield from limit("directivity", "directivity", own.directivity, [(3, 0)], over=(2, 0), is_floor=True)
    elif len(ports) > 4:
        yield from limit("balance", "balance", own.balance, shares, is_two_sided=True)
    elif kind in ("divider", "hybrid"):
        lags = {0: 90.0 * (own.phase == 90)} | ({3: 180.0} if own.phase == 180 else {})
        for fed, lag in lags.items():
            ratio: dict[str, Any] = {"entries": [(2, fed)], "over": (1, fed), "is_two_sided": True}
            whence = f" from port {fed + 1}" * (len(lags) > 1)
            yield from limit("balance", f"balance{whence}", own.balance, about=own.split or 0.0, **ratio)
            name = f"phase's distance from {lag:g} deg{whence}"
            yield from limit("phase_balance", name, own.phase_balance, about=-lag, quantity="phase", **ratio)


def ideal_shares(spec: Specification) -> dict[Entry, float]:
    """Of the power, along each path of a component that is to lose little."""
    own = spec.component
    assert own
    if own.split:
        upper = 1 / (1 + 10 ** (-own.split / 10))
        return {(1, 0): upper, (2, 0): 1 - upper}
    if own.coupling:
        return {(1, 0): 1 - 10 ** (-own.coupling / 10)}
    ways = own.ways or (2 if spec.response == "hybrid" else 1)
    return {(to, fed): 1 / ways for fed in (0, 3)[: 1 + (own.phase == 180)] for to in range(1, ways + 1)}


def _required(asked: Required) -> Iterator[Limit]:
    bounds = {True: asked.least, False: asked.most}
    place = where(asked.start, asked.stop)
    for is_floor, bound in bounds.items():
        if bound is not None:
            yield Limit(
                "require",
                f"{'phase of ' * asked.is_phase}{asked.name} {place}",
                "phase" if asked.is_phase else "level",
                bound,
                is_floor,
                ((asked.start, asked.stop),),
                (asked.entry,),
                asked.over,
                about=float(np.mean([each for each in bounds.values() if each is not None])),
            )
