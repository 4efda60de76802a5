"""Chooses and makes the tables of smooth kernels for one sweep."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from stripwright.base.arrays import Floats
from stripwright.layout.lines.images import DRIFT_STEP
from stripwright.sim.fullwave.sommerfeld import Tables, node_count, tabulate
from stripwright.sim.fullwave.walls import HERTZ, Spectrum, Split, short_waves
from stripwright.substrates.model import Substrate
from stripwright.substrates.stack import Stack

_NARROW_BAND, _SLOPE_NODES = 1.6, 3  # a slope is constant over a band narrower than this, else a parabola
_FEWEST_ANCHORS, _MOST_ANCHORS = 2, 3  # for such a band, and for a wider one: see waves.py
_MORE_FOR_MODES = 2  # nodes beyond the anchors, for a box's modes that resonate a little above the band


@dataclass(frozen=True)
class Band:
    low: float  # free-space wavenumbers
    high: float
    substrate: Substrate  # with its permittivities' dependence on frequency

    @property
    def held_at(self) -> float:
        """The matrices take each er at the geometric middle of the band, or of its top two octaves."""
        return float(np.sqrt(max(self.low, self.high / 4) * self.high) * HERTZ)

    @cached_property
    def stack(self) -> Stack:
        return self.substrate.at(self.held_at).stack

    @property
    def anchors(self) -> int:
        return _FEWEST_ANCHORS if self.high < _NARROW_BAND * self.low else _MOST_ANCHORS


@dataclass(frozen=True)
class Kernels:
    band: Band
    tables: Tables
    anchors: Tables
    slopes: Tables  # with the logarithm of the lossiest layer's er
    box: Spectrum | None  # if there are walls, the tables hold only the short waves
    split: Split | None

    def tables_on(self, stack: Stack) -> Tables:
        """Like `tables`, for a stack that is a little different."""
        return _table(stack, self.band, self.tables.reach, self.split, len(self.tables.nodes))


def _table(stack: Stack, band: Band, reach: float, split: Split | None, count: int) -> Tables:
    if split:
        return short_waves(stack, split, band.low, band.high, count)
    return tabulate(stack, reach, band.low, band.high, count)


def kernels_for(band: Band, reach: float, walls: Floats | None) -> Kernels:
    stack, low, high, box, split = band.stack, band.low, band.high, None, None
    if walls is None:
        # At least enough nodes to follow a polynomial through the anchors.
        nodes = max(node_count(stack, reach, low, high), 2 * band.anchors - 1)
    else:
        length, width = np.ptp(walls, axis=0).round(9).tolist()
        split = Split.of((length, width), stack.raised(DRIFT_STEP), high)
        nodes, box = band.anchors + _MORE_FOR_MODES, Spectrum.of(band.substrate, band.held_at, split, high)
    tables = _table(stack, band, reach, split, nodes)
    few = 1 if band.anchors == _FEWEST_ANCHORS else _SLOPE_NODES
    base, raised = (_table(own, band, reach, split, few) for own in (stack, stack.raised(DRIFT_STEP)))
    slopes = replace(base, values=(raised.values - base.values).real / np.float32(DRIFT_STEP))
    return Kernels(band, tables, tables.anchors(band.anchors), slopes, box, split)
