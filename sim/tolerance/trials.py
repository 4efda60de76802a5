"""Monte Carlo: boards drawn evenly from within every tolerance, each held against the specification."""

from dataclasses import dataclass, replace

import numpy as np

from stripwright.base.arrays import Floats, loss_db
from stripwright.base.errors import InputError
from stripwright.sim.judging.requirements import Requirement, rooms
from stripwright.sim.tolerance.batch import Batch
from stripwright.sim.tolerance.corners import sensitivities, worst_corners
from stripwright.sim.tolerance.deviations import at_each_temperature, draw
from stripwright.sim.tolerance.remarks import GOOD_YIELD, remarks
from stripwright.sim.tolerance.study import MAX_TRIALS, Envelope, Spread, YieldStudy
from stripwright.synth.coverage import merged, shown_range
from stripwright.synth.limits import Limit
from stripwright.synth.specification import ripple_factor

_REJUDGED = 0.03  # of the trials, at most


@dataclass(frozen=True)
class Trials:
    nominal: tuple[Requirement, ...]
    values: Floats  # (trial, requirement)
    envelope: Envelope

    @property
    def rooms(self) -> Floats:
        return rooms([each.limit for each in self.nominal], self.values)

    @property
    def passed(self) -> int:
        return int((self.rooms >= 0).all(axis=1).sum())


def require_trials(count: int, seed: int) -> None:
    if not isinstance(count, int) or not 1 <= count <= MAX_TRIALS:
        raise InputError(f"trials must be a whole number from 1 to {MAX_TRIALS}, not {count!r}")
    if not isinstance(seed, int) or seed < 0:
        raise InputError(f"the seed must be a whole number, 0 or more, not {seed!r}")


def study(batch: Batch, count: int, seed: int) -> YieldStudy:
    trials = run_trials(batch, draw(count, len(batch.variables), seed))
    tables = _spreads(trials), sensitivities(batch), worst_corners(batch)
    found = YieldStudy(count, seed, trials.passed, *tables, trials.envelope, batch.is_full_wave)
    if found.fraction >= GOOD_YIELD:
        return found
    weakest = min(found.spreads, key=lambda each: each.passed).nominal
    cause = next((each.cause for each in found.sensitivities), None)
    return replace(found, remarks=remarks(batch, found.fraction, weakest, cause))


def run_trials(batch: Batch, points: Floats) -> Trials:
    """The trials that lie within the batch's error of a limit are judged again, exactly."""
    spec = batch.spec
    ends = at_each_temperature(batch.variables, points)
    low, high, points = *shown_range(spec), np.concatenate(ends)
    f = merged(batch.frequencies(), np.linspace(low, high, 201))
    least, most, rows = np.full((len(f), 2), np.inf), np.full((len(f), 2), -np.inf), []
    for sweep in batch.each_sweep(points, f):
        rows.append(batch.values(sweep))
        s = sweep.loaded(spec).s
        waves = np.stack([s[..., 0, 0], np.linalg.norm(s[..., 1:, 0], axis=-1)], axis=-1)
        levels = np.minimum(-loss_db(waves), 0)
        least, most = np.minimum(least, levels.min(axis=0)), np.maximum(most, levels.max(axis=0))
    nominal, values = batch.nominal, np.vstack(rows)
    nearness = np.min([*map(_from_limit, batch.limits, values.T)], axis=0)
    for k in np.argsort(nearness)[: int(min(_REJUDGED * len(values), (nearness < batch.error).sum()))]:
        values[k] = [each.predicted for each in batch.judged(points[k])]
    signs = np.array([1 if each.is_floor else -1 for each in batch.limits])
    values = signs * (signs * values).reshape(len(ends), -1, len(nominal)).min(axis=0)
    shown = (f >= low) & (f <= high)
    bounds = (each[shown, port] for port in (1, 0) for each in (least, most))
    return Trials(nominal, values, Envelope(f[shown], *bounds))


def _from_limit(limit: Limit, values: Floats) -> Floats:
    """As a difference in S, or for a rejection as a share of it."""
    if limit.quantity == "mismatch":
        return np.abs(np.sqrt(10 ** (values / 10) - 1) - ripple_factor(limit.bound))
    if limit.is_spread or limit.quantity == "phase":
        return np.abs(rooms([limit], values[:, None])[:, 0])
    difference = np.abs(10 ** ((limit.bound - values) / 20) - 1)
    return difference * (1 if limit.is_stop else 10 ** (-abs(limit.bound) / 20))


def _spreads(trials: Trials) -> tuple[Spread, ...]:
    spreads = []
    for nominal, values, room in zip(trials.nominal, trials.values.T, trials.rooms.T, strict=True):
        worst_first = values[np.argsort(room)].tolist()
        spreads.append(
            Spread(nominal, int((room >= 0).sum()), worst_first[len(values) // 20], worst_first[0])
        )
    return tuple(spreads)
