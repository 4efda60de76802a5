"""The boards of a batch by the circuit model, made fast.

Most of what a deviation does is to move the band, so each response is first moved back. What is left of
S/S21, which is nearly a polynomial in the element values, is then a smooth function of the deviations, and
is interpolated between a few dozen real evaluations by a Gaussian kernel. Outside the passband, where S21
may be zero, S itself is interpolated.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from stripwright.base.arrays import Complexes, Floats, Integers, loss_db
from stripwright.sim.judging.requirements import Requirement
from stripwright.sim.sweep import Sweep
from stripwright.sim.tolerance.batch import Batch
from stripwright.sim.tolerance.deviations import Variable
from stripwright.sim.tolerance.variant import Variant
from stripwright.synth.attenuation import Edges
from stripwright.synth.coverage import (
    judged_passbands,
    judged_rejections,
    merged,
    notch_frequencies,
    rejection_frequencies,
    shown_range,
)
from stripwright.synth.specification import Rejection

_ACCURACY = 0.002  # root mean square, in any S-parameter of the passband
_SAMPLES, _QUICK_SAMPLES = 64, 8  # of the circuit: at most, and beside one for each variable
_BATCH = 12
_WIDTHS = (0.03, 0.1, 0.2, 0.4, 0.8, 1.6)
_STENCIL = 4
_BESIDE_EDGE, _SHARE = 1e-4, 0.05  # steps of the frequency and of a tolerance
_USUAL_MARGIN = 1.003
_PASSING = 12.0  # dB below the peak


class CircuitBatch(Batch):
    def __init__(self, variant: Variant, variables: Sequence[Variable], is_quick: bool = False) -> None:
        super().__init__(variant.asked, variant.order, variant.laminate, variables)
        self.variant, count = variant, len(variables)
        samples = 1 + count + _QUICK_SAMPLES if is_quick else _SAMPLES
        self._ports = variant.spec.ports
        reach = math.exp(np.abs(self.slopes).sum()) * _USUAL_MARGIN
        self._grid, self._inside = _grid(variant, reach)
        self._x = np.vstack([np.zeros(count), np.eye(count)])
        self._s = np.array([self._sample(x) for x in self._x])
        loss = loss_db(self._s[0, :, 1 : self._ports].sum(axis=1))
        self._passing = loss < loss.min() + _PASSING
        self._judged = self._inside & (loss < loss.min() + 3)
        change = np.abs(self._s[1:, self._judged] - self._s[0, self._judged]).max(axis=(1, 2), initial=0)
        strengths = change + 0.01
        random = np.random.default_rng(0)
        while True:
            # Crowded towards the ends of the tolerances, as interpolation points should be.
            batch = np.cos(np.pi * random.random((min(_BATCH, samples - len(self._x)), count)))
            self._x, self._s = np.vstack([self._x, batch]), np.vstack([self._s, [*map(self._sample, batch)]])
            fits = (self._fit(width * strengths) for width in _WIDTHS)
            self.error, self._rates, self._inverse = min(fits, key=lambda fit: fit[0])
            if self.error < _ACCURACY or len(self._x) >= samples:
                break

    @cached_property
    def slopes(self) -> Floats:
        """From the loss at the band's edges, against its slope there."""
        own = self.variant
        places = [(port, edge) for port, edge in zip(own.edge_ports, own.edges, strict=True) if edge]
        if not places:
            return np.zeros(len(self.variables))
        ports, edges = map(np.array, zip(*places, strict=True))

        def loss(variant: Variant, scale: float = 1.0) -> Floats:
            return loss_db(variant.circuit(edges * scale)[np.arange(len(edges)), ports, 0])

        nominal = loss(own)
        along = (loss(own, 1 + _BESIDE_EDGE) - nominal) / _BESIDE_EDGE
        moved = (loss(own.varied(self.variables, x)) for x in _SHARE * np.eye(len(self.variables)))
        return np.array([np.mean((nominal - each) / along) / _SHARE for each in moved])

    def judged(self, x: Floats) -> tuple[Requirement, ...]:
        return self.variant.varied(self.variables, x).requirements()

    def edges(self, x: Floats) -> Edges:
        return self.variant.varied(self.variables, x).edges

    def sweeps(self, points: Floats, frequencies: Floats, aligned: bool = False) -> Sweep:
        shifts = self.shift(points) * (not aligned)
        weights = _kernel(points, self._x, self._rates) @ self._inverse
        plain, ratios = (np.tensordot(weights, s - s[0], 1) + s[0] for s in (self._s, _ratios(self._s)))
        at = np.clip(frequencies / (1 + shifts[:, None]), self._grid[0], self._grid[-1])
        index, shares = _stencils(self._grid, at)
        passing, rows = self._passing[index].all(axis=2), np.arange(len(points))[:, None, None]
        both = np.stack([plain, ratios])[passing.astype(int)[..., None], rows, index]
        s = np.einsum("tfk,tfkc->tfc", shares, both)
        s[passing] = _from_ratios(s[passing])
        places = np.zeros((self._ports,) * 2, int)
        places[np.triu_indices(self._ports)] = np.arange(s.shape[-1] // 2)
        matrices = s.reshape(*passing.shape, 2, -1)[..., np.maximum(places, places.T)]
        return Sweep(frequencies, matrices[:, :, 0], matrices[:, :, 1])

    def _sample(self, x: Floats) -> Complexes:
        """Half of S, row by row, with loss and then without, over the grid. Passbands need the latter."""
        varied, f = self.variant.varied(self.variables, x), self._grid * (1 + self.shift(x))
        lossy = varied.circuit(f)
        lossless = lossy.copy()
        if self.needs_lossless:
            lossless[self._inside] = varied.circuit(f[self._inside], lossless=True)
        return np.hstack([s[:, *np.triu_indices(self._ports)] for s in (lossy, lossless)])

    def _fit(self, rates: Floats) -> tuple[float, Floats, Floats]:
        """First the error in predicting each sample from all the others."""
        inverse = np.linalg.inv(_kernel(self._x, self._x, rates) + 1e-11 * np.eye(len(self._x)))
        ratios = _ratios(self._s[:, self._judged])
        misses = np.tensordot(inverse, ratios - ratios[0], 1) / np.diag(inverse)[:, None, None]
        error = np.abs(_from_ratios(ratios - misses) - self._s[:, self._judged]).max(axis=(1, 2), initial=0)
        return float(np.sqrt(np.mean(error**2))), rates, np.asarray(inverse, float)


def _kernel(a: Floats, b: Floats, rates: Floats) -> Floats:
    return np.exp(-(((a[:, None] - b) * rates) ** 2).sum(axis=2))


def _ratios(s: Complexes) -> Complexes:
    """Each over the transmission, with 1 in place of S21. A multiplexer's is the sum over its channels."""
    halves = s.reshape(*s.shape[:-1], 2, s.shape[-1] // 2).copy()
    through = halves[..., 1 : _ports_of(halves)].sum(axis=-1, keepdims=True) + 1e-30
    halves[..., 1] = 1
    return (halves / through).reshape(s.shape)


def _from_ratios(ratios: Complexes) -> Complexes:
    halves = ratios.reshape(*ratios.shape[:-1], 2, ratios.shape[-1] // 2).copy()
    inverse = halves[..., 1:2] + 1e-30
    halves[..., 1] = 1 - halves[..., 2 : _ports_of(halves)].sum(axis=-1)
    return (halves / inverse).reshape(ratios.shape)


def _ports_of(halves: Complexes) -> int:
    return math.isqrt(2 * halves.shape[-1])


def _grid(variant: Variant, reach: float) -> tuple[Floats, NDArray[np.bool_]]:
    """Every frequency at which a trial may look, and which of them may fall in a judged passband."""
    spec, order = variant.spec, variant.order
    reach = max(reach, 1.002)
    count = 5 * (order + 1) * (2 if spec.response in ("highpass", "bandstop") else 1)
    bands = [(low / reach, high * reach) for low, high in judged_passbands(spec)]
    fine = [
        np.linspace(low or high / 500, high, math.ceil(count * (high - low) / (stated[1] - stated[0])))
        for (low, high), stated in zip(bands, judged_passbands(spec), strict=True)
    ]
    low, high = shown_range(spec)
    others = [np.linspace(low / reach, high * reach, 55)]
    required = (Rejection(each.start, each.stop, 0.0) for each in spec.require)
    for rejection in (*judged_rejections(spec), *required):
        wider = replace(rejection, start=rejection.start / reach, stop=rejection.stop * reach)
        points = rejection_frequencies(replace((spec.filters or (spec,))[0], reject=(wider,)), math.inf)
        others.append(np.linspace(points[0], points[-1], max(len(points), _STENCIL + 1)))
    if (notch := notch_frequencies(spec, reach)).size:
        fine = [notch, *(points[(points < 0.98 * notch[0]) | (points > 1.02 * notch[-1])] for points in fine)]
    grid = merged(*fine)
    for points in others:
        # Points that nearly coincide would spoil the interpolation.
        grid = merged(
            grid, points[np.abs(points[:, None] - grid).min(axis=1) > 0.4 * (points[1] - points[0])]
        )
    inside = np.any([(grid >= low) & (grid <= high) for low, high in bands], axis=0)
    return grid, np.convolve(inside, np.ones(_STENCIL + 1), "same") > 0


def _stencils(grid: Floats, at: Floats) -> tuple[Integers, Floats]:
    """Lagrange's weights of the grid points round each of `at`."""
    first = np.clip(np.searchsorted(grid, at) - _STENCIL // 2, 0, len(grid) - _STENCIL)
    index = first[..., None] + np.arange(_STENCIL)
    nodes, shares = grid[index], np.ones(index.shape)
    for j in range(_STENCIL):
        for k in set(range(_STENCIL)) - {j}:
            shares[..., j] *= (at - nodes[..., k]) / (nodes[..., j] - nodes[..., k])
    return index, shares
