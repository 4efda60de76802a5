"""Chain (ABCD) matrices over frequency, shaped (frequency, 2, 2)."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from stripwright.base.arrays import Complexes, Floats
from stripwright.base.errors import InputError

if TYPE_CHECKING:
    import skrf


def positive_frequencies(frequencies: ArrayLike) -> Floats:
    """Hertz as an array. DC becomes a microhertz, where no reactance is infinite."""
    hertz = np.atleast_1d(np.asarray(frequencies, dtype=float))
    if not np.all(np.isfinite(hertz) & (hertz >= 0)):
        raise InputError("frequencies must be finite and not negative")
    return np.maximum(hertz, 1e-6)


def chain(a: ArrayLike, b: ArrayLike, c: ArrayLike, d: ArrayLike) -> Complexes:
    entries = np.stack(np.broadcast_arrays(a, b, c, d), axis=-1).astype(complex)
    return entries.reshape(*entries.shape[:-1], 2, 2)


def series(impedance: ArrayLike) -> Complexes:
    return chain(1, impedance, 0, 1)


def shunt(admittance: ArrayLike) -> Complexes:
    return chain(1, 0, admittance, 1)


def scattering(stages: Iterable[Complexes], source: float, load: float) -> Complexes:
    """S of reciprocal stages in cascade, each port referred to its own resistance."""
    total, shrunk = chain(1, 0, 0, 1), np.ones(1)
    for stage in stages:
        # Rescaling at each stage keeps a deep transmission zero from overflowing.
        total = total @ stage
        size = np.abs(total).max(axis=(-2, -1))
        total, shrunk = total / size[..., None, None], shrunk / size
    a, b = total[..., 0, 0] * load, total[..., 0, 1]
    c, d = total[..., 1, 0] * source * load, total[..., 1, 1] * source
    through = 2 * np.sqrt(source * load) * shrunk
    return chain(a + b - c - d, through, through, b + d - a - c) / (a + b + c + d)[..., None, None]


def as_skrf(frequencies: ArrayLike, s: Complexes, source: float, load: float) -> "skrf.Network":
    import skrf

    sweep = skrf.Frequency.from_f(np.atleast_1d(frequencies), unit="Hz")
    return skrf.Network(frequency=sweep, s=s, z0=np.tile([source, *[load] * (s.shape[1] - 1)], (len(s), 1)))
