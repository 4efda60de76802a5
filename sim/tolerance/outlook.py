"""The yield that goes with every verdict: a quick estimate, its main cause, and what would raise it."""

from dataclasses import dataclass

import numpy as np

from stripwright.base.arrays import Floats
from stripwright.sim.tolerance.batch import Batch
from stripwright.sim.tolerance.corners import by_harm
from stripwright.sim.tolerance.deviations import at_each_temperature
from stripwright.sim.tolerance.remarks import remarks
from stripwright.sim.tolerance.study import SEED
from stripwright.sim.tolerance.trials import draw

_TRIALS = 500  # a standard error of at most 2.2 points


@dataclass(frozen=True)
class Outlook:
    fraction: float
    remarks: tuple[str, ...]


def estimated_yield(batch: Batch) -> float:
    return float((_least_rooms(batch, draw(_TRIALS, len(batch.variables), SEED)) >= 0).all(axis=1).mean())


def outlook(batch: Batch) -> Outlook:
    points = draw(_TRIALS, len(batch.variables), SEED)
    failed = _least_rooms(batch, points) < 0
    fraction, nominal = float(np.mean(~failed.any(axis=1))), batch.nominal
    cause = by_harm(batch)[0][0] if fraction < 1 and batch.variables else None
    weakest = nominal[int(failed.sum(axis=0).argmax())]
    return Outlook(fraction, remarks(batch, fraction, weakest, cause))


def _least_rooms(batch: Batch, points: Floats) -> Floats:
    return np.min(
        [batch.rooms(own, per_ripple=6) for own in at_each_temperature(batch.variables, points)], axis=0
    )
