"""Finds where each named dimension lies on a filter, knowing nothing of its topology.

A dimension lies between two edges or centre lines that are that far apart, and that stay so when every
dimension is nudged by a different amount. The nudge rules out distances that agree by chance.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from stripwright.base.arrays import Floats

Rectangle = tuple[complex, complex]  # opposite corners
Measure = tuple[complex, complex]
Placing = Callable[[Mapping[str, float]], Sequence[Rectangle]]  # a filter's rectangles, from its dimensions

_NUDGE, _SAME = 1e-7, 1e-13  # metres


class Span(NamedTuple):
    cost: float  # how far sideways its two ends lie apart
    measure: Measure
    edges: list[Measure]  # the two lines between which it lies


def locate(dimensions: Mapping[str, float], place: Placing) -> dict[str, Measure]:
    """A dimension that is no distance among the rectangles is left out. Twins are kept clear of the rest."""
    found: dict[str, Measure] = {}
    for name, twins in spans_of(dimensions, place).items():
        taken = [sum(measure) / 2 for measure in found.values()]
        found[name] = max(
            (span.measure for span in twins),
            key=lambda ends: round(min((abs(sum(ends) / 2 - other) for other in taken), default=0), 9),
        )
    return found


def spans_of(dimensions: Mapping[str, float], place: Placing) -> dict[str, list[Span]]:
    """Every place at which each dimension is best seen."""
    lengths = {name: value for name, value in dimensions.items() if value > 100 * _NUDGE}
    nudged = {name: value + _NUDGE * math.sin(k * k) for k, (name, value) in enumerate(lengths.items(), 1)}
    boxes, moved = _bounds(place(dimensions)), _bounds(place({**dimensions, **nudged}))
    if boxes.shape != moved.shape:
        return {}
    found = {}
    for name, value in lengths.items():
        candidates = [each for axis in (0, 1) for each in _spans(boxes, moved, axis, value, nudged[name])]
        if candidates:
            best = min(each.cost for each in candidates)
            found[name] = [each for each in candidates if each.cost <= best + _SAME]
    return found


def _bounds(rectangles: Sequence[Rectangle]) -> Floats:
    """Rows of left, bottom, right and top."""
    corners = np.array(rectangles, complex)
    xy = np.stack([corners.real, corners.imag], -1)
    return np.hstack([xy.min(1), xy.max(1)])


def _lines(boxes: Floats, axis: int) -> Floats:
    """Every low edge, then every high edge, then every centre line."""
    low, high = boxes[:, axis], boxes[:, axis + 2]
    return np.concatenate([low, high, (low + high) / 2])


def _spans(boxes: Floats, moved: Floats, axis: int, size: float, nudged: float) -> list[Span]:
    """Ties go to edges before centre lines, to a strip's own size before a gap, and to the longer gap."""

    def point(along: float, aside: float) -> complex:
        return complex(aside, along) if axis else complex(along, aside)

    before, after, count = _lines(boxes, axis), _lines(moved, axis), len(boxes)
    pairs = np.argwhere(np.abs(before - before[:, None] - size) < _SAME)
    spans = []
    for first, second in pairs[np.abs(after[pairs[:, 1]] - after[pairs[:, 0]] - nudged) < _SAME].tolist():
        one, other = boxes[first % count], boxes[second % count]
        low, high = max(one[1 - axis], other[1 - axis]), min(one[3 - axis], other[3 - axis])
        centred, overlap = (first >= 2 * count) + (second >= 2 * count), high - low
        cost = max(0.0, -overlap) + _NUDGE * (centred + (overlap < _NUDGE))
        if first % count != second % count:
            cost += _NUDGE * size / (size + max(0.0, overlap))
        # A width is drawn off the middle, which is where the length of the same strip passes.
        side = low + overlap * (0.3 if size < overlap else 0.5)
        if overlap < 0:
            side = (one[1 - axis] + one[3 - axis]) / 2
        edges = []
        for k, box in ((first, one), (second, other)):
            ends = (low, high) if overlap > _NUDGE else (box[1 - axis], box[3 - axis])
            edges.append((point(before[k], ends[0]), point(before[k], ends[1])))
        spans.append(Span(cost, (point(before[first], side), point(before[second], side)), edges))
    return spans
