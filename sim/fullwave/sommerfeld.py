"""What the grounded slab's Green's functions add to their static parts: radiation, surface waves, dispersion.

Sommerfeld integrals of the mixed-potential kernels (after Mosig), tabulated against distance at
Chebyshev points of the band. They are smooth in both, so any other value is interpolated.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special
from scipy.interpolate import CubicSpline

from stripwright.base.arrays import Complexes, Floats

_LEVELS = 16384  # of the look-up table, evenly spaced in the root of the distance
_STRIDE = 8  # of those levels; a straight line across so many is closer than their own step
_GAUSS_POINTS = 5  # in each panel of an integral
_TURN = 1.3  # the arc comes back to the real axis at this many times the slab's wavenumber, past every pole
_LIFT, _MOST_GROWTH = 0.3, 3  # its height: a share of its length, but J0 may grow by only so many nepers
_PANELS_A_LIFT = 4  # a pole is a lift away from the arc, and panels must be shorter than that
_HALVINGS = 9  # of the first panel, for the branch point of a low frequency near the origin
_TAIL = 60  # radians of J0's argument, some ten periods, after which its swings cancel
_EVEN_STOPS, _GROWING_STOPS, _FIRST_GROWTH = 16, 14, 0.02  # panels there: for J0, and for the spectrum's fall
_WINDOW_MIDDLE, _WINDOW_SLOPE = 0.55, 8  # of the error function that fades the tail, within 1e-6 at both ends
# Distances at which to integrate: so many for each neper beyond a tenth of the height, and for each radian.
_A_NEPER, _NEAR, _A_RADIAN = 5, 10, 1.5
_FIRST_PACE, _SPARE_POINTS = 0.1, 4  # the first lies just off zero, and a spline needs four
# Nodes in frequency, beyond one for each radian: always, for a band that reaches down to DC, and for each
# radian that the band adds across the slab. They keep the kernels' error under the sweep's tolerance.
_LEAST_NODES, _NODES_TO_DC, _NODES_A_SLAB_RADIAN = 2.5, 3, 4
_TABLES_KEPT = 6  # three a sweep, for the two bands of a tuning


@dataclass(frozen=True)
class Tables:
    """`values` is (node, kernel, level), for current-current, charge-charge, charge-post and post-post."""

    reach: float
    nodes: Floats
    values: np.ndarray
    power: int = 1  # of the wavenumber, in which they are interpolated

    def level(self, squared_distance: Floats) -> np.ndarray:
        root = np.sqrt(np.sqrt(squared_distance * np.float32(self.reach**-2)))
        return (root * np.float32(_LEVELS - 1) + np.float32(0.5)).astype(np.int16)

    def weights(self, k: Floats) -> Floats:
        """Each node's share in the value at each free-space wavenumber."""
        if len(self.nodes) == 1:
            return np.ones((len(k), 1))
        nodes = self.nodes**self.power
        known, wanted = (
            np.polynomial.chebyshev.chebvander(2 * (at - nodes.mean()) / np.ptp(nodes), len(nodes) - 1)
            for at in (nodes, k**self.power)
        )
        return np.linalg.solve(known.T, wanted.T).T

    def at(self, k: Floats) -> np.ndarray:
        """The values at other wavenumbers."""
        return np.tensordot(self.weights(k).astype(np.float32), self.values, 1)

    def anchors(self, count: int) -> "Tables":
        """The real parts at a few Chebyshev points in k², in which their fine detail is a polynomial."""
        low, high = self.nodes[[0, -1]] ** 2
        k = np.sqrt((high + low + (high - low) * np.polynomial.chebyshev.chebpts1(count)) / 2)
        return Tables(self.reach, k, np.ascontiguousarray(self.at(k).real), power=2)


def squared_distances(a: Floats, b: Floats) -> np.ndarray:
    """Between each point of `a` and each of `b`, in single precision."""
    origin = a.mean(axis=0) if len(a) else 0
    (ax, ay), (bx, by) = ((points - origin).T.astype(np.float32) for points in (a, b))
    return np.subtract.outer(ax, bx) ** 2 + np.subtract.outer(ay, by) ** 2


def _gauss(stops: Floats) -> tuple[Floats, Floats]:
    x, w = np.polynomial.legendre.leggauss(_GAUSS_POINTS)
    half = np.diff(stops)[..., None] / 2
    shape = (*stops.shape[:-1], -1)
    return (stops[..., :-1, None] + half * (1 + x)).reshape(shape), (half * w).reshape(shape)


def _spectra(q: np.ndarray, k: float, er: float, h: float) -> np.ndarray:
    """The four kernels at radial wavenumber `q`, from the TE and TM responses, less their static limits."""
    kk = er * k * k
    u0, u = np.sqrt(q * q - k * k), np.sqrt(q * q - kk)
    tanh, still = np.tanh(u * h), np.tanh(q * h)
    te, te_still = 1 / (u0 + u / tanh), still / (q * (1 + still))
    tm = -u0 * u * tanh / (er * u0 + u * tanh) / k**2
    ratio = kk / (u * u)
    return np.array([
        te - te_still,
        (tm - te) / q**2 + still / (q * (er + still) * k**2),
        (-te - tm * ratio) / q**2,
        (tm * ratio**2 - te + h * ratio + te_still) / q**2,
    ])  # fmt: skip


def _integrals(rho: Floats, nodes: Floats, er: float, h: float) -> Complexes:
    """An arc over the poles and the branch point, then the real axis under a window that ends the tail."""
    turn = _TURN * nodes.max() * er**0.5
    lift = min(_LIFT * turn, _MOST_GROWTH / rho[-1])
    panels = int(_PANELS_A_LIFT * turn / lift) + 1
    arc, d_arc = _gauss(
        np.pi * np.concatenate([[0], 0.5 ** np.arange(_HALVINGS, 0, -1), np.arange(1, panels + 1)]) / panels
    )
    near = turn * arc / np.pi + 1j * lift * np.sin(arc)
    d_near = (turn / np.pi + 1j * lift * np.cos(arc)) * d_arc
    on_near = special.jv(0, np.outer(rho, near)) * near * d_near
    span = _TAIL / rho[:, None]
    stops = np.hstack(
        [
            turn + span * np.linspace(0, 1, _EVEN_STOPS),
            turn * (1 + span / turn / _EVEN_STOPS) ** np.linspace(_FIRST_GROWTH, 1, _GROWING_STOPS),
        ]
    )
    far, d_far = _gauss(np.sort(stops))
    window = special.erfc(((far - turn) / span - _WINDOW_MIDDLE) * _WINDOW_SLOPE) / 2
    on_far = special.j0(rho[:, None] * far) * far * d_far * window
    return np.array([
        _spectra(near, k, er, h) @ on_near.T + (_spectra(far, k, er, h) * on_far).sum(axis=-1) for k in nodes
    ]) / (2 * np.pi)  # fmt: skip


def node_count(er: float, height: float, reach: float, low: float, high: float) -> int:
    """Enough for the phase that the slowest surface wave gains across the board, over the band."""
    slowness = 1 + (er**0.5 - 1) * min(1, high * height * er**0.5)
    phase = (high - low) / 2 * reach * slowness
    count = phase + _LEAST_NODES + _NODES_TO_DC * ((high - low) / high) ** 0.5
    return int(count + _NODES_A_SLAB_RADIAN * (high - low) * height * er**0.5)


@lru_cache(maxsize=_TABLES_KEPT)
def tabulate(er: float, height: float, reach: float, low: float, high: float, count: int) -> Tables:
    """For free-space wavenumbers from `low` to `high`, and distances up to `reach`."""
    nodes = (low + high) / 2 - (high - low) / 2 * np.cos(np.pi * (np.arange(count) + 0.5) / count)
    levels = reach * np.linspace(0, 1, _LEVELS) ** 2
    pace = _A_NEPER * np.arcsinh(_NEAR * levels / height) + _A_RADIAN * high * er**0.5 * levels
    rho = np.interp(np.linspace(_FIRST_PACE, pace[-1], int(pace[-1]) + _SPARE_POINTS), pace, levels)
    # A spline costs more than the integrals, so it is read at every few levels and joined by straight lines.
    integrals = CubicSpline(rho, _integrals(rho, nodes, er, height), axis=-1)
    known = integrals(reach * (np.arange(0, _LEVELS + 1, _STRIDE) / (_LEVELS - 1)) ** 2).astype(np.complex64)
    between = (
        known[..., :-1, None] + np.diff(known)[..., None] * np.arange(_STRIDE, dtype=np.float32) / _STRIDE
    )
    return Tables(reach, nodes, between.reshape(count, -1, _LEVELS))
