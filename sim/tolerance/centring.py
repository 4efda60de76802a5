"""Predicts the yield at other margins from the trials of one tuned design, so that few need be built.

A tolerance mostly shifts and stretches a response. So each trial passes between two frequencies of its own,
which move as the design's edges are moved. Its rejection changes as that of the lumped filter does.
"""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from stripwright.base.arrays import Floats, loss_db
from stripwright.sim.judging.margin import OUTWARD, Margin
from stripwright.sim.tolerance.batch import BEYOND_AIM, Batch
from stripwright.sim.tolerance.deviations import at_each_temperature
from stripwright.sim.tolerance.study import SEED
from stripwright.sim.tolerance.trials import draw
from stripwright.synth.coverage import judged_passbands, judged_rejections
from stripwright.synth.mask import worst_rejection
from stripwright.synth.prototype import prototype, ripple_edges
from stripwright.synth.specification import HALF_POWER_DB
from stripwright.synth.transformation import normalised

_TRIALS = 300  # and of another seed than those that report the yield
_POINTS = 90  # from the inside of the passband to beyond each edge
_MOVES = 15  # tried for each edge
_FURTHEST = 1.5  # times the most that all tolerances together shift the band
_SLACKS = (1.0, 2.5, 4.0, 6.0, 9.0, 12.0)
_SLACK_COST = 0.004  # of yield a unit: a smaller ripple needs tighter gaps, and must earn them
_ALIKE = 0.005  # of yield; among margins so near the best, the narrowest band is taken
_FAR_LESS = 0.6  # of the lumped filter's rejection
_SPARE_DB = 0.4  # that the nominal board keeps over each rejection, for the error of this prediction


@dataclass(frozen=True)
class Prediction:
    margin: Margin
    gain: float  # of yield, over the design that the trials are of
    is_met: bool  # whether the nominal board keeps every rejection


class Centring:
    """The trials of a design that was tuned to `margin`."""

    def __init__(self, batch: Batch, margin: Margin) -> None:
        self.batch, self.margin, self.spec, self.order = (
            batch,
            margin,
            batch.spec,
            batch.order,
        )
        self.aim = margin.applied(batch.asked)
        count = len(batch.variables)
        # The first trial is the nominal board.
        drawn = at_each_temperature(batch.variables, draw(_TRIALS, count, SEED + 1))
        self.points = np.vstack([np.zeros(count), *drawn])
        self.rays = self._rays()
        sweeps = list(batch.sweeps(self.points, self.rays.ravel(), aligned=True))
        self.s, self.lossless = np.array([(sweep.s, sweep.lossless) for sweep in sweeps]).swapaxes(0, 1)
        self.nominal = batch.nominal
        self.stops, self.rejections, self.spare = self._rejections()

    def best(self, order: int | None = None) -> Prediction:
        """At the design's own order, unless another is given."""
        order, asked = order or self.order, self.batch.asked
        present = max(0.0, float(self._yields([self.margin], self.order)[0]))
        reach = max(_FURTHEST * float(np.abs(self.batch.slopes).sum()), self.margin.guard)
        moves = list(product(np.linspace(0, reach, _MOVES), repeat=len(asked.passband)))
        signs = OUTWARD[asked.response]
        tried: list[tuple[float, Margin]] = []
        for slack in _SLACKS:
            # The mean move is the guard. What the two differ by is a shift.
            margins = [
                Margin(
                    round(float(np.mean(own)), 5),
                    round(float(np.dot(signs, own - np.mean(own)) / 2), 5),
                    slack,
                )
                for own in moves
            ]
            tried += zip(self._yields(margins, order).tolist(), margins, strict=True)
        worth = [fraction - _SLACK_COST * margin.slack for fraction, margin in tried]
        near_best = (each for each, value in zip(tried, worth, strict=True) if value >= max(worth) - _ALIKE)
        fraction, margin = min(near_best, key=lambda each: (each[1].guard, each[1].slack))
        return Prediction(margin, fraction - present, fraction >= 0)

    def _yields(self, margins: list[Margin], order: int) -> Floats:
        """All have one slack. A margin with which the nominal board would miss a rejection gets -1."""
        aims = [margin.applied(self.batch.asked) for margin in margins]
        old, new = np.array(self.aim.passband), np.array([aim.passband for aim in aims])[:, None]
        limits = self._limits(aims[0].epsilon / self.aim.epsilon, order / self.order)
        stretch = np.ptp(new, axis=2, keepdims=True) / np.ptp(old) if len(old) == 2 else new / old
        limits = (new + (limits - old) * stretch) * (1 + self.batch.shift(self.points))[:, None]
        passed = ((limits - self.spec.passband) * OUTWARD[self.spec.response] >= 0).all(axis=2)
        if not self.stops.size:
            return passed[:, 1:].mean(axis=1)
        before, after = prototype(self.aim, self.order).shape, prototype(aims[0], order).shape
        gained = np.array([after.loss(normalised(aim, self.stops)) for aim in aims])
        lumped = before.loss(normalised(self.aim, self.stops))
        gained -= lumped
        # Where lines give far less than the lumped filter, something else sets the rejection: it falls less.
        share = self.rejections / np.maximum(lumped, self.rejections)
        gained = np.where((gained < 0) & (share < _FAR_LESS), gained * share, gained)
        passed &= (self.spare + gained[:, None] >= 0).all(axis=2)
        is_met = (self.spare[0] + gained >= np.clip(self.spare[0], 0, _SPARE_DB)).all(axis=1)
        return np.where(is_met, passed[:, 1:].mean(axis=1), -1)

    def _rays(self) -> Floats:
        """A row for each edge, from the inside of its passband outward."""
        bands, spec = judged_passbands(self.spec), self.spec
        low, high = self.aim.passband[0], self.aim.passband[-1]
        beyond = BEYOND_AIM * min(high - low or low, low)
        if spec.response == "bandpass":
            starts = [(low + high) / 2] * 2
        else:
            starts = [band[0] or band[1] / 50 for band in bands[:1]] if spec.response != "highpass" else []
            starts += [bands[-1][1]] if spec.response != "lowpass" else []
        ends = np.array(self.aim.passband) + beyond * np.array(OUTWARD[spec.response])
        crowded = np.sin(np.linspace(0, np.pi / 2, _POINTS))
        return np.array([start + (end - start) * crowded for start, end in zip(starts, ends, strict=True)])

    def _limits(self, ripple: float, loss: float) -> Floats:
        """(trial, edge): how far out each trial passes, with its ripple factor and its loss so scaled."""
        s, lossless = self.s, self.lossless
        # A smaller ripple takes this share off the nominal reflection, and leaves what a tolerance adds.
        less = 1 - ripple / np.sqrt(1 - (1 - ripple**2) * np.minimum(np.abs(lossless[0, :, 0, 0]) ** 2, 1))
        reflected = np.abs(s - s[0] * less[:, None, None])[..., [0, 1], [0, 1]].max(axis=2)
        before, after = (
            np.abs(each[..., 0, 0]) for each in (lossless, lossless - lossless[0] * less[:, None, None])
        )
        before, mismatch = (-10 * np.log10(1 - np.minimum(each**2, 0.999)) for each in (before, after))
        values = {
            "ripple": mismatch,
            "edge": mismatch,
            "return_loss": loss_db(reflected),
            "max_loss": (loss_db(s[..., 1, 0]) - before) * loss + mismatch,
        }
        failing = np.zeros(mismatch.shape, bool)
        for each in self.nominal:
            if each.kind in values:
                missed = values[each.kind] < each.asked if each.is_floor else values[each.kind] > each.asked
                failing |= missed & (each.kind == "edge" or self._rippling)
        failing = failing.reshape(len(failing), *self.rays.shape)
        first = np.where(failing.any(axis=2), failing.argmax(axis=2), _POINTS)
        return self.rays[np.arange(len(self.rays)), np.maximum(first - 1, 0)]

    @property
    def _rippling(self) -> np.ndarray:
        """Where the ripple is judged: everywhere, unless the edges are stated at 3 dB."""
        if not self.spec.edges_at_3db or self.aim.edge_loss >= HALF_POWER_DB:
            return np.ones(self.rays.size, bool)
        inner = np.array(ripple_edges(self.aim, self.order))[:, None]
        return ((inner - self.rays) * np.array(OUTWARD[self.spec.response])[:, None] > 0).ravel()

    def _rejections(self) -> tuple[Floats, Floats, Floats]:
        """The ends and the worst point of each rejection, the nominal dB there, and each trial's to spare."""
        f = self.batch.frequencies(per_ripple=1)
        losses, stops, spare = [sweep.insertion_loss for sweep in self.batch.sweeps(self.points, f)], [], []
        for each in judged_rejections(self.spec):
            parts = {replace(each, start=end, stop=end) for end in (each.start, each.stop) if end} | {each}
            for part in sorted(parts, key=lambda part: (part.start, part.stop)):
                worst = np.array([worst_rejection(part, f, loss) for loss in losses])
                stops.append(worst[0])
                spare.append(worst[:, 1] - each.by)
        at, nominal = np.reshape(stops, (-1, 2)).T
        return at, nominal, np.array(spare).T
