"""Where a response has its edges, from the response alone, since a board file states no passband."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d

from stripwright.base.arrays import Complexes, Floats, loss_db

_OUT_OF_BAND = 12.0  # dB below the peak

Edges = tuple[float | None, float | None]


@dataclass(frozen=True)
class Window:
    """The stretch of a sweep that holds the first passband, cut-off or notch, with its skirts."""

    low: float
    high: float
    bandpass: bool
    has_edges: bool = True  # the response of a divider, a coupler or a match has none

    def edges(self, frequencies: Floats, s21: Complexes, down: float = 3.0) -> Edges:
        """Below and above the passband, or else the stop band, at `down` decibels under the peak."""
        if not self.has_edges:
            return None, None
        loss = loss_db(uniform_filter1d(np.abs(s21), 1 + 2 * (len(s21) // 150), mode="nearest"))
        level = loss.min() + down
        passing = np.flatnonzero(loss < level)
        if self.bandpass:
            pairs = [(passing[0], passing[0] - 1), (passing[-1], passing[-1] + 1)]
        else:
            below = passing[passing < loss.argmax()].max(initial=-1)
            above = passing[passing > loss.argmax()].min(initial=len(loss))
            pairs = [(below, below + 1), (above, above - 1)]
        low, high = (
            float(np.interp(level, loss[[*pair]], frequencies[[*pair]]))
            if min(pair) >= 0 and max(pair) < len(loss) and loss[pair[1]] >= level
            else None
            for pair in pairs
        )
        return low, high


def centre(edges: Edges) -> float | None:
    """Midway between two edges, or the only one."""
    found = [edge for edge in edges if edge]
    return sum(found) / len(found) if found else None


def offset(edges: Edges, reference: Edges) -> float | None:
    """The fraction by which `edges` lie above `reference`, judged on the edges that both have."""
    pairs = [(one, other) for one, other in zip(edges, reference, strict=True) if one and other]
    return sum(one for one, _ in pairs) / sum(other for _, other in pairs) - 1 if pairs else None


def width(edges: Edges) -> float | None:
    low, high = edges
    return high - low if low and high else None


def find_window(frequencies: Floats, s21: Complexes) -> Window:
    """Not the whole sweep: far from the band, connectors and the enclosure outweigh the laminate."""
    loss = median_filter(loss_db(s21), 3, mode="nearest")
    passing = loss < loss.min() + _OUT_OF_BAND
    turns = frequencies[1:][passing[1:] != passing[:-1]]
    # Noise makes several turns of one edge, so a turn counts only if the response goes well past it.
    clear = np.flatnonzero(np.abs(loss - loss.min() - _OUT_OF_BAND) > 3)
    if len(clear):
        turns = frequencies[clear[1:][passing[clear[1:]] != passing[clear[:-1]]]]
    first, last = float(frequencies[0]), float(frequencies[-1])
    if not len(turns):
        return Window(max(first, last / 10), last, bool(loss[[0, -1]].max() > loss.min() + 3))
    edge, following = float(turns[0]), float(turns[1]) if len(turns) > 1 else np.inf
    skirt = 0.5 * (following - edge)
    if loss[0] < loss.min() + 3 or (passing[0] and loss[frequencies < edge].min() > loss[0] - 3):
        notch = following < 2.2 * edge
        low, high = (edge - 6 * skirt, following + 6 * skirt) if notch else (0.0, 1.3 * edge)
        return Window(max(first, low, edge / 8), min(last, high, 1.3 * following), False)
    if passing[0]:  # the sweep starts on the lower skirt
        return Window(first, min(last, edge + 0.5 * (edge - first)), True)
    if following > 3 * edge and last > 1.5 * edge:
        return Window(max(first, 0.6 * edge), min(last, 2.5 * edge), False)
    return Window(
        max(first, edge - skirt, 0.6 * edge), min(last, following + skirt, 1.15 * following + skirt / 4), True
    )
