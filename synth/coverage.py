"""Which frequencies are judged, and how finely. No other module decides that.

Lines repeat their response, so neither a passband nor a stop band can go on for ever.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from stripwright.base.arrays import Floats
from stripwright.synth.specification import Rejection, Specification

# "Above f" is judged through the harmonics, so many times the upper edge, and at least to so many times f.
_HARMONICS, _OPEN_RANGE = {"lowpass": 3.0, "bandpass": 2.2}, 1.5
_BESIDE_BAND = 1.2  # the factor to which a component is swept
_NARROW_NOTCH = 0.4  # of the centre, between the edges
_LOWEST = 1e-3  # of a range's upper end: stands for DC, where line models are singular
_NEARLY_DC = 2e3  # hertz, under which it need not go


def judged_passbands(spec: Specification) -> tuple[tuple[float, float], ...]:
    """A high-pass is matched to twice its edge, and a band-stop to twice its centre."""
    if spec.channels:
        return tuple(sorted(band for channel in spec.channels for band in judged_passbands(channel)))
    if spec.response == "any":  # limits that only stop have those ranges in their place
        passing = [each for each in spec.require if each.is_of_passband] or spec.require
        return tuple(sorted({(each.start, each.stop) for each in passing}))
    low, high = spec.passband[0], spec.passband[-1]
    if spec.component:
        return ((low, high),)
    return {
        "lowpass": ((0.0, high),),
        "highpass": ((low, 2 * low),),
        "bandpass": ((low, high),),
        "bandstop": ((0.0, low), (high, max(2 * spec.centre, 1.02 * high))),
    }[spec.response]


def judged_rejections(spec: Specification) -> tuple[Rejection, ...]:
    if spec.channels:
        return tuple(each for channel in spec.channels for each in judged_rejections(channel))
    harmonics = _HARMONICS.get(spec.response, 0.0) * spec.passband[-1]
    return tuple(
        replace(each, stop=max(harmonics, _OPEN_RANGE * each.start)) if math.isinf(each.stop) else each
        for each in spec.reject
    )


def band_scale(spec: Specification) -> float:
    """The fractional bandwidth, up to a half, by which steps and margins at an edge are sized."""
    return min(0.5, spec.fractional_bandwidth or 0.5)


def other_ranges(spec: Specification) -> list[tuple[float, float]]:
    """Those that have limits, beside the passbands."""
    return [(each.start, each.stop) for each in judged_rejections(spec)] + [
        (each.start, each.stop) for each in spec.require
    ]


def highest_required(spec: Specification) -> float:
    return max(high for _, high in (*judged_passbands(spec), *other_ranges(spec)))


def rejection_frequencies(spec: Specification, ceiling: float) -> Floats:
    """Ascending frequencies that cover every rejection, ends included. Open ranges end at `ceiling`.

    The step is a hundredth of the edge or an eighth of a narrower band, but no range takes more than 400.
    A lone resonance can be narrower than that: see `with_dips_resolved`.
    """
    width = spec.passband[-1] - spec.passband[0]
    step = min(spec.centre / 100, width / 8 or math.inf)
    points = [np.empty(0)]
    for rejection in spec.reject:
        stop = rejection.stop if math.isfinite(rejection.stop) else max(ceiling, rejection.start)
        start = rejection.start or max(_LOWEST * stop, min(stop, _NEARLY_DC))
        points.append(np.linspace(start, stop, min(400, 1 + math.ceil((stop - start) / step))))
    return np.unique(np.concatenate(points))


def with_dips_resolved(
    frequencies: Floats, loss_at: Callable[[Floats], Floats], rounds: int = 8
) -> tuple[Floats, Floats]:
    """Ascending frequencies and their loss, with points added to home in on each local minimum of the loss.

    Each round makes the step round a minimum four times finer.
    """
    loss = loss_at(frequencies)
    for _ in range(rounds):
        dips = 1 + np.flatnonzero((loss[1:-1] < loss[:-2]) & (loss[1:-1] < loss[2:]))
        added = np.setdiff1d(np.linspace(frequencies[dips - 1], frequencies[dips + 1], 10)[1:-1], frequencies)
        if not added.size:
            break
        places = np.searchsorted(frequencies, added)
        frequencies, loss = np.insert(frequencies, places, added), np.insert(loss, places, loss_at(added))
    return frequencies, loss


def mid_band(spec: Specification) -> float:
    if spec.channels:
        return mid_band(spec.channels[0])
    return spec.centre if spec.response == "bandpass" else sum(judged_passbands(spec)[0]) / 2


def in_passband(spec: Specification, frequencies: Floats) -> NDArray[np.bool_]:
    bands = judged_passbands(spec)
    inside = [(frequencies >= low * (1 - 2e-8)) & (frequencies <= high * (1 + 2e-8)) for low, high in bands]
    return np.any([frequencies < 0, *inside], 0)


def required_frequencies(spec: Specification, order: int, per_ripple: int = 12) -> Floats:
    """Every passband, its edges included, and every other range that has a limit."""
    ranges = replace(spec, reject=tuple(Rejection(each.start, each.stop, 0.0) for each in spec.require))
    asked = rejection_frequencies(ranges, math.inf)
    if spec.channels:
        return merged(asked, *(required_frequencies(own, order, per_ripple) for own in spec.channels))
    ripples = 2 * order if spec.response in ("highpass", "bandstop") else order
    crowded = (1 - np.cos(np.linspace(0, np.pi, per_ripple * (ripples + 1) + 1))) / 2
    bands = [
        np.interp(crowded, [0, 1], [low, high]) if low else high * np.sqrt(crowded[1:])
        for low, high in judged_passbands(spec)
    ]
    stops = rejection_frequencies(replace(spec, reject=judged_rejections(spec)), math.inf)
    return merged(*bands, stops, asked, notch_frequencies(spec))


def notch_frequencies(spec: Specification, reach: float = 1.0) -> Floats:
    """Over a narrow band-stop and its shoulders, which steps that suit its passbands would miss.

    `reach` is the factor by which it may lie higher or lower.
    """
    if spec.response != "bandstop" or spec.fractional_bandwidth > _NARROW_NOTCH:
        return np.empty(0)
    (low, high), width = spec.passband, spec.passband[1] - spec.passband[0]
    count = min(400, math.ceil(32 * (high * reach - low / reach) / width))
    shoulders = np.minimum(width * np.geomspace(0.04, 5, 14), low / 2)
    inside = np.linspace(low / reach, high * reach, count + 1)
    return merged(low / reach - shoulders, inside, high * reach + shoulders)


def skirt_range(spec: Specification) -> tuple[float, float]:
    """The passband with enough of its skirts to hold the half-power edges."""
    if spec.channels:
        return _spanning(skirt_range, spec)
    low, high = spec.passband[0], spec.passband[-1]
    if spec.response == "any":
        return low, high
    if spec.component:
        return low / _BESIDE_BAND, high * _BESIDE_BAND
    if spec.response == "bandpass":
        reach = 1 + min(1.5 * spec.fractional_bandwidth, 0.25 + 0.25 * spec.fractional_bandwidth)
        return low / reach, high * reach
    top = judged_passbands(spec)[-1][1]
    return {"lowpass": (high / 50, 2 * high), "highpass": (0.4 * low, top), "bandstop": (low / 50, top)}[
        spec.response
    ]


def near_frequencies(spec: Specification, order: int) -> Floats:
    if spec.channels:
        own = (near_frequencies(channel, order) for channel in spec.channels)
        return merged(*own, required_frequencies(spec, order), np.linspace(*skirt_range(spec), 81))
    beside = 1 + band_scale(spec) * np.linspace(-0.06, 0.06, 17)
    edges = np.outer(spec.passband, beside).ravel()  # where the ripple band really ends
    return merged(required_frequencies(spec, order), np.linspace(*skirt_range(spec), 161), edges)


def far_frequencies(spec: Specification, start: float, stop: float) -> Floats:
    """Close enough that a spurious passband as narrow as the wanted one cannot hide between two."""
    step = min(0.01, spec.fractional_bandwidth / 4 or 1.0)
    return np.geomspace(start, stop, min(600, 2 + math.ceil(math.log(stop / start) / step)))


def full_range(spec: Specification) -> tuple[float, float]:
    """Through the third harmonic, and every rejection."""
    return spec.passband[0] / 50, max(3.5 * spec.passband[-1], 1.05 * highest_required(spec))


def merged(*parts: Floats) -> Floats:
    """Ascending, and distinct even when printed to ten digits."""
    points = np.unique(np.concatenate(parts))
    return points[np.diff(points, prepend=-np.inf) > 1e-8 * points]


def shown_range(spec: Specification) -> tuple[float, float]:
    """The passband and its skirts, as far as any rejection that lies close by."""
    if spec.channels:
        return _spanning(shown_range, spec)
    low, high = skirt_range(spec)
    below = [each.stop / 1.01 for each in spec.reject if low / 1.2 < each.stop < low]
    above = [each.start * 1.01 for each in spec.reject if high < each.start < 1.2 * high]
    return min([low, *below]), max([high, *above])


def wide_frequencies(spec: Specification, order: int) -> Floats:
    """Fine in the passband, and on over the whole of `full_range`."""
    (low, high), (start, stop) = skirt_range(spec), full_range(spec)
    below, above = np.linspace(start, low, 40), far_frequencies(spec, high, stop)
    return merged(near_frequencies(spec, order), below, above)


def leak_frequencies(ranges: Sequence[tuple[float, float]], f: Floats, loss: Floats) -> Floats:
    """Further points round each sharp dip of the loss in a rejected range, where a resonance may hide."""
    dips = 1 + np.flatnonzero((loss[1:-1] < loss[:-2]) & (loss[1:-1] < loss[2:]))
    sharp = dips[np.maximum(loss[dips - 1], loss[dips + 1]) > loss[dips] + 0.2]
    rejected = [k for k in sharp if any(low <= f[k] <= high for low, high in ranges)]
    between = [np.linspace(f[k - 1], f[k + 1], 9)[[1, 2, 3, 5, 6, 7]] for k in rejected]
    return merged(*between) if between else np.empty(0)


def beside_rejections(spec: Specification) -> Floats:
    """Just outside each rejection, where a board that its tolerances have shifted will be judged."""
    ends = [end for band in other_ranges(spec) for end in band if end]
    return np.outer(ends, 1 + np.array([-0.03, -0.015, -0.005, 0.005, 0.015, 0.03])).ravel()


def tuning_range(spec: Specification) -> tuple[float, float]:
    """What full-wave tuning sweeps again and again, with room for a first board that is some per cent out."""
    if spec.channels:
        return _spanning(tuning_range, spec)
    low, high = skirt_range(spec)
    edges = [edge for band in judged_passbands(spec) for edge in band if edge]
    high = 1.45 * spec.centre if spec.response == "lowpass" else high
    return min(low, min(edges) / 1.06), max(high, 1.06 * max(edges))


def _spanning(
    span: Callable[[Specification], tuple[float, float]], spec: Specification
) -> tuple[float, float]:
    lows, highs = zip(*map(span, spec.channels), strict=True)
    return min(lows), max(highs)
