"""The boards of a batch whose parts make its response: exact in those, and linear in all else."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from scipy.interpolate import make_interp_spline

from stripwright.base.arrays import Complexes, Floats, loss_db
from stripwright.layout.board.model import Chip
from stripwright.sim.circuit.of_parts import embedding
from stripwright.sim.embedding import Embedding
from stripwright.sim.judging.leakage import leak_round
from stripwright.sim.judging.requirements import Requirement, requirements
from stripwright.sim.judging.solved import Solved
from stripwright.sim.sweep import Sweep
from stripwright.sim.tolerance.batch import Batch
from stripwright.sim.tolerance.deviations import Variable
from stripwright.sim.tolerance.variant import Variant
from stripwright.synth.attenuation import Edges
from stripwright.synth.coverage import in_passband

_BESIDE_EDGE, _SHARE = 1e-4, 0.01  # steps of the frequency and of a tolerance
_DENSE, _EVERY = 1.03, 4
# Beside the parts. A quick estimate takes the first two. Doubled vias feel no shift along their bar.
_FELT = ("height", "temperature", "er", "etch")


class PartsBatch(Batch):
    """By the circuit model, unless it is put `on` a full-wave solution."""

    def __init__(self, variant: Variant, variables: Sequence[Variable], is_quick: bool = False) -> None:
        places = [k for k, part in enumerate(variant.parts) if isinstance(part, Chip)]
        variables = [
            own for own in variables if own.part in places or own.cause in _FELT[: 2 if is_quick else None]
        ]
        super().__init__(variant.asked, variant.order, variant.laminate, variables)
        self.variant, self._chips = variant, [part for part in variant.parts if isinstance(part, Chip)]
        self._owners = np.array([[own.part == k for k in places] for own in variables]).reshape(
            -1, len(places)
        )
        self._others = np.flatnonzero(~self._owners.any(axis=1)).tolist()
        self._models: dict[tuple[bytes, bool], tuple[Embedding, Complexes]] = {}
        self._copper = lambda f, lossless: embedding(
            variant.parts, variant.laminate, variant.spec, f, lossless
        )
        self._leak: Callable[[Floats], Floats] = lambda _: np.zeros(1)

    def on(self, solved: Solved, sweep: Sweep, coupon: Sweep | None) -> "PartsBatch":
        """Of the same board. The circuit still gives what the laminate's tolerances add."""
        batch = PartsBatch(self.variant, self.variables)
        batch.is_full_wave, batch._copper = True, solved.embedding
        if coupon:
            batch._leak = make_interp_spline(sweep.frequencies, leak_round(sweep, coupon, self.spec), 1)
        return batch

    def frequencies(self, per_ripple: int = 12) -> Floats:
        """A stop band of parts has no sharp peak, so beside its ends it needs few."""
        f = super().frequencies(per_ripple)
        is_far = ~in_passband(self.spec, f)
        is_dense = np.pad(is_far[:-2] & is_far[2:] & (f[2:] < _DENSE * f[:-2]), 1)
        return f[~(is_dense & is_far) | (np.arange(len(f)) % _EVERY == 0)]

    def _model(self, f: Floats, lossless: bool) -> tuple[Embedding, Complexes]:
        """With the slope of S by each of the other variables."""
        if (key := (f.tobytes(), lossless)) not in self._models:
            own, unit = self.variant, np.eye(len(self.variables))
            s = own.circuit(f, lossless)
            moved = [own.varied(self.variables, _SHARE * unit[k]).circuit(f, lossless) for k in self._others]
            slopes = (np.reshape(moved, (-1, *s.shape)) - s) / _SHARE
            self._models[key] = self._copper(f, lossless), slopes
        return self._models[key]

    def _responses(self, points: Floats, f: Floats, lossless: bool, shifts: Floats) -> Complexes:
        """With each band moved back by its shift."""
        (copper, slopes), values = self._model(f, lossless), np.array([chip.value for chip in self._chips])
        tolerances = np.array([own.tolerance for own in self.variables])
        changes = (values + points * tolerances @ self._owners) * (1 + shifts[:, None]) - values
        shares = [self.variables[k].change(points[:, k]) / tolerances[k] for k in self._others]
        others = np.tensordot(np.reshape(shares, (-1, len(points))).T, slopes, 1)
        return copper.fitted(copper.of(self._chips, changes))[0] + others

    def sweeps(self, points: Floats, frequencies: Floats, aligned: bool = False) -> Sweep:
        shifts = self.shift(points) * aligned
        lossy = self._responses(points, frequencies, False, shifts)
        lossless, is_passing = lossy.copy(), in_passband(self.spec, frequencies) | aligned
        if is_passing.any() and self.needs_lossless:
            lossless[:, is_passing] = self._responses(points, frequencies[is_passing], True, shifts)
        leak = np.maximum(self._leak(frequencies), 0) * (not aligned)
        return Sweep(frequencies, lossy + leak * np.exp(1j * np.angle(lossy)), lossless)

    @cached_property
    def slopes(self) -> Floats:
        """From the loss at the band's edges, against its slope there."""
        own, count = self.variant, len(self.variables)
        places = [(port, edge) for port, edge in zip(own.edge_ports, own.edges, strict=True) if edge]
        if not places:
            return np.zeros(count)
        ports, edges = map(np.array, zip(*places, strict=True))
        points, shifts = np.eye(count + 2, count) * _SHARE, np.eye(count + 2)[-1] * _BESIDE_EDGE
        s = self._responses(points, edges, False, shifts)
        *moved, nominal, beside = loss_db(s[:, np.arange(len(edges)), ports, 0])
        return np.mean((nominal - moved) / (beside - nominal), axis=1) * _BESIDE_EDGE / _SHARE

    def judged(self, x: Floats) -> tuple[Requirement, ...]:
        found = self.sweeps(x[None], self.frequencies())
        return requirements(self.spec, Sweep(found.frequencies, found.s[0], found.lossless[0]))

    def edges(self, x: Floats) -> Edges:
        return self.variant.varied(self.variables, x).edges
