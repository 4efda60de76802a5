"""An exact design has no margin, so tuning aims at a slightly wider band and a smaller ripple."""

import math
from dataclasses import dataclass, replace

import numpy as np

from stripwright.sim.sweep import Sweep
from stripwright.synth.attenuation import half_power_edges
from stripwright.synth.coverage import band_scale, in_passband
from stripwright.synth.specification import HALF_POWER_DB, Specification, ripple_factor

_OF_REFLECTION = 0.9  # of the reflection that is allowed, for each unit of allowance
_OF_BAND = 0.01  # by which each edge moves outward, for each unit of allowance
# For each edge, the way in which the passband grows.
OUTWARD = {"lowpass": (1,), "highpass": (-1,), "bandpass": (-1, 1), "bandstop": (1, -1)}


@dataclass(frozen=True)
class Margin:
    guard: float = 0.0  # a further fraction of its own frequency by which each edge moves outward
    shift: float = 0.0  # a fraction by which the whole response moves up
    allowance: float = 1.0  # how much of the usual allowance for rounding and model noise is taken

    @classmethod
    def seen_in(cls, spec: Specification, sweep: Sweep) -> "Margin":
        """That by which this response, which spans the skirts, is better than `spec` asks."""
        f, outward, upward, ripples = sweep.frequencies, [], [], []
        for own, seen in zip(spec.filters, sweep.channels, strict=True):
            level = HALF_POWER_DB if own.edges_at_3db else own.edge_loss
            edges = half_power_edges(own, f, seen.mismatch, level)
            moves = np.log([(new or old) / old for new, old in zip(edges, own.passband, strict=True)])
            outward.append(np.mean(moves * OUTWARD[own.response]))
            upward.append(np.mean(moves) * (len(moves) - 1))
            ripples.append(ripple_factor(seen.mismatch[in_passband(own, f)].max()) / own.epsilon)
        allowance = round(float(np.clip(math.log(max(ripples) + 1e-9) / math.log(_OF_REFLECTION), 0, 20)), 1)
        guard = math.expm1(min(outward)) - _OF_BAND * band_scale(spec.filters[0]) * allowance
        return cls(round(guard, 5), round(math.expm1(np.mean(upward)), 5), allowance)

    def widened(self, spec: Specification) -> Specification:
        """With the edges that it aims at, and its own ripple."""
        if spec.component:
            move = 1 + self.guard + _OF_BAND * band_scale(spec) * self.allowance
            return replace(spec, passband=(spec.passband[0] / move, spec.passband[1] * move))
        return spec.each(lambda own: replace(own, passband=self.applied(own).passband))

    def applied(self, spec: Specification) -> Specification:
        """The specification to aim at."""
        if spec.channels:
            return spec.each(self.applied)
        if not spec.filters:
            return spec
        move = 1 + self.guard + _OF_BAND * band_scale(spec) * self.allowance
        outward = OUTWARD[spec.response]
        edges = tuple(
            edge * move**sign * (1 + self.shift) for edge, sign in zip(spec.passband, outward, strict=True)
        )
        aimed = replace(spec, passband=edges)
        if spec.edge_loss >= HALF_POWER_DB and spec.approximation not in ("chebyshev", "elliptic"):
            return aimed
        ripple = 10 * math.log10(1 + (spec.epsilon * _OF_REFLECTION**self.allowance) ** 2)
        return replace(aimed, ripple=ripple, return_loss=None)
