"""The passband of copper that comes with no specification, by the full-wave solver."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from stripwright.base.arrays import Floats, loss_db
from stripwright.base.errors import InputError
from stripwright.layout.board.model import Board
from stripwright.layout.board.runs import Run
from stripwright.sim.fullwave.limits import highest_frequency
from stripwright.sim.fullwave.solve import solve
from stripwright.sim.judging.lines import quarter_wave
from stripwright.synth.attenuation import Edges
from stripwright.synth.specification import HALF_POWER_DB, Response

_POINTS = 1201
_PASSES, _STOPS = 4.0, 12.0  # dB below the peak; a ripple is shallower than a stop band
_NOTCH = 4.0  # the ratio of its edges, at most
_NOTHING = 40.0  # dB of loss
_ROUGH = 0.6  # the refinement of the sweep that only looks for the band


@dataclass(frozen=True)
class Passband:
    """The lowest band of a sweep. `edges` are 3 dB below its peak; for a band-stop they are the notch's."""

    response: Response | None  # None if nothing passes, or everything
    edges: Edges
    least_loss: float
    swept: tuple[float, float]
    warnings: tuple[str, ...] = ()

    @property
    def centre(self) -> float | None:
        known = [edge for edge in self.edges if edge]
        return math.prod(known) ** (1 / len(known)) if known else None


def find_passband(board: Board, runs: Sequence[Run], span: tuple[float, float] | None) -> Passband:
    """Without a `span`, a rough sweep over the range that the copper's size suggests comes first."""
    if len(board.ports) < 2:
        raise InputError("a passband needs two ports; give --port X,Y once for each")
    if len(board.ports) > 2:
        raise InputError("a multiplexer has one for each channel; give --spec, or run simulate")
    if span:
        return _swept(board, span, 1.0)
    rough = _swept(board, _likely_span(board, runs), _ROUGH)
    edges = [edge for edge in rough.edges if edge]
    if not edges:
        return rough
    room = 1.06 + (edges[-1] / edges[0] - 1) / 2 if rough.response == "bandpass" else 1.5
    low = edges[0] / room if rough.response in ("bandpass", "highpass") else edges[0] / 10
    fine = _swept(board, (low, min(edges[-1] * room, rough.swept[1])), 1.0)
    # A wide band has skirts too gentle to be told from so near.
    return fine if fine.response == rough.response else _swept(board, rough.swept, 1.0)


def _likely_span(board: Board, runs: Sequence[Run]) -> tuple[float, float]:
    """The longest line of a filter is from a tenth of a wave to a half."""
    inner = [
        run
        for run in runs
        if all(min(abs(port.at - run.start), abs(port.at - run.end)) > 1e-6 for port in board.ports)
    ]
    left, bottom, right, top = np.array([island.bounds for island in board.artwork.copper]).T
    size = max(right.max() - left.min(), top.max() - bottom.min())
    longest = max(inner or runs, key=lambda run: run.length, default=Run(0, size / 2, board.ports[0].width))
    quarter = quarter_wave(longest.length, longest.width, board.substrate)
    ceiling = highest_frequency(board.substrate) / 2
    high = min(2.4 * quarter, ceiling)
    return high / 40, high


def _swept(board: Board, span: tuple[float, float], refine: float) -> Passband:
    f = np.geomspace(*span, _POINTS)
    result = solve(board, f, refine)
    return replace(passband_of(f, loss_db(result.s[:, 1, 0])), warnings=tuple(result.warnings))


def passband_of(f: Floats, loss: Floats) -> Passband:
    swept = float(f[0]), float(f[-1])
    if loss.min() > _NOTHING:
        return Passband(None, (), float(loss.min()), swept)
    # A harmonic's band may lose less than the wanted one, and so the first band counts if it comes near.
    first = int(np.argmax(loss < loss.min() + _STOPS / 2))
    stopped = np.flatnonzero(loss > loss[first] + _STOPS)
    start, stop = stopped[stopped < first].max(initial=0), stopped[stopped > first].min(initial=len(f))
    least = float(loss[start:stop].min())
    passing = start + np.flatnonzero(loss[start:stop] <= least + HALF_POWER_DB)

    def edge(k: int, outward: int) -> float | None:
        pair = [k, k + outward]
        return float(np.interp(least + HALF_POWER_DB, loss[pair], f[pair])) if 0 <= pair[1] < len(f) else None

    low, high = edge(passing[0], -1), edge(passing[-1], 1)
    if low:
        return Passband("bandpass" if high else "highpass", (low, high) if high else (low,), least, swept)
    if not high:
        return Passband(None, (), least, swept)
    again = stop + np.flatnonzero(loss[stop:] <= least + HALF_POWER_DB)
    # A low-pass has spurious peaks too, but they are narrow.
    if (
        len(again)
        and (loss[(f >= f[again[0]]) & (f < 1.25 * f[again[0]])] < least + _PASSES).all()
        and f[again[0]] < _NOTCH * high
    ):
        return Passband("bandstop", (high, edge(again[0], -1)), least, swept)
    return Passband("lowpass", (high,), least, swept)
