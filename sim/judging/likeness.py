"""The limits that only a response like a given one meets."""

from collections.abc import Iterator

import numpy as np

from stripwright.base.arrays import Floats, loss_db
from stripwright.base.errors import InputError
from stripwright.base.printing import hz
from stripwright.sim.sweep import Sweep
from stripwright.synth.specification import HALF_POWER_DB, Entry, Required

_DEPTHS = (10.0, 20.0, 30.0)  # dB, at which the skirts are held; any deeper is the laminate's own leak
_PASSING, _UNRIPPLED, _BEST_MATCH = 6.0, 15.0, 20.0  # dB of return loss
_SPARE = 1.0  # dB
_GUARD, _OF_BAND = 0.002, 0.02  # of an edge's frequency, and of the narrowest band: what two meshes differ by


def limits_like(sweep: Sweep) -> tuple[Required, ...]:
    """Another laminate has other losses, so each level is the worse of that with them and without."""
    f, levels = sweep.frequencies, np.minimum(loss_db(sweep.s), loss_db(sweep.lossless))
    found = [((0, 0), *each) for each in _matched(levels[:, 0, 0], loss_db(sweep.lossless[:, 0, 0]))]
    if not found:
        raise InputError(
            f"this copper passes nothing from {hz(f[0])} to {hz(f[-1])} on the old laminate. "
            "Check its ports, or give --start and --stop round its band."
        )
    for port in range(1, levels.shape[1]):
        for depth in _DEPTHS:
            found += [((port, 0), own, depth) for own in _stretches(levels[:, port, 0] > depth)]
    narrowest = min((f[own[-1]] - f[own[0]]) / f[own[-1]] for entry, own, _ in found if entry == (0, 0))
    guard = max(_GUARD, _OF_BAND * min(narrowest, 0.25))

    def limit(entry: Entry, own: np.ndarray, level: float) -> Iterator[Required]:
        low, high = f[own[0]] * (1 + guard), f[own[-1]] * (1 - guard)
        if high > low * (1 + 2 * guard):
            yield Required(
                entry, None, float(f"{low:.4g}"), float(f"{high:.4g}"), None, round(_SPARE - level, 1)
            )

    return tuple(own for each in found for own in limit(*each))


def _stretches(is_in: np.ndarray) -> list[np.ndarray]:
    places = np.flatnonzero(is_in)
    return np.split(places, 1 + np.flatnonzero(np.diff(places) > 1)) if places.size else []


def _matched(return_loss: Floats, lossless: Floats) -> Iterator[tuple[np.ndarray, float]]:
    """Each passband from ripple edge to ripple edge, with the return loss of its worst ripple."""
    for band in _stretches(lossless > _PASSING):
        own = return_loss[band]
        ripples = own[1:-1][(own[1:-1] < own[:-2]) & (own[1:-1] <= own[2:])]
        level = min(ripples.min() if ripples.size else _UNRIPPLED, _BEST_MATCH, own.max() - _SPARE)
        inside = band[own >= level]
        yield np.arange(inside[0], inside[-1] + 1), float(level)


def crossings(sweep: Sweep, level: float) -> list[tuple[float, int]]:
    """Where the mismatch passes that level on a skirt, with the port that is fed there, counted from 0."""
    f, beyond = sweep.frequencies, 10 * np.log10(_ratio(sweep)) - level
    found = []
    for k in np.flatnonzero(beyond[:-1] * beyond[1:] < 0).tolist():
        at = f[k] + (f[k + 1] - f[k]) * beyond[k] / (beyond[k] - beyond[k + 1])
        found.append((float(at), 1 + int(np.abs(sweep.lossless[k, 1:, 0]).argmax())))
    return found


def _ratio(sweep: Sweep) -> Floats:
    """1 + |S11/S21|², to whichever port gets most."""
    waves = np.abs(sweep.lossless[:, :, 0])
    return 1 + (waves[:, 0] / (waves[:, 1:].max(axis=1) + 1e-100)) ** 2


def unlikeness(old: Sweep, new: Sweep) -> tuple[float, float]:
    """The largest share by which an edge at half power has moved, without loss; and how far it may."""
    low, high = new.frequencies[[0, -1]]
    before = np.array([at for at, _ in crossings(old, HALF_POWER_DB) if low < at < high])
    after = np.array([at for at, _ in crossings(new, HALF_POWER_DB)] or [np.inf])
    moves = np.abs(after / before[:, None] - 1).min(axis=1)
    narrowest = np.diff(np.log(before)).min(initial=0.25)
    return float(min(moves.max(initial=0), 1)), 2 * max(_GUARD, _OF_BAND * float(narrowest))
