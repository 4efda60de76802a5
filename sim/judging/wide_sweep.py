"""The response far beyond the passband, and the first unwanted passband in it."""

from contextlib import suppress

import numpy as np

from stripwright.base.errors import StripwrightError
from stripwright.layout.board.model import Board
from stripwright.layout.topologies.contract import Dimensions, Frame
from stripwright.sim.circuit.layout import Layout
from stripwright.sim.fullwave.limits import COARSEST_REFINE, highest_frequency
from stripwright.sim.fullwave.solve import solve
from stripwright.sim.judging.solved import Solved
from stripwright.sim.sweep import Sweep, with_leaks_resolved
from stripwright.synth.coverage import (
    far_frequencies,
    full_range,
    highest_required,
    mid_band,
    other_ranges,
    skirt_range,
    wide_frequencies,
)
from stripwright.synth.specification import Specification

_PAST_SPURIOUS, _BEYOND_REFINE = 1.1, 0.55
_SPURIOUS_WITHIN, FAINT_SPURIOUS = 15.0, 30.0  # dB of the wanted passband


def wide_sweep(layout: Layout, dimensions: Dimensions) -> Sweep:
    """The circuit's response: fine in the passband, and on past the first spurious one."""
    spec = layout.frame.spec
    stop, sweep = full_range(spec)[1], layout.sweep(dimensions, wide_frequencies(spec, layout.frame.order))
    for _ in range(2):
        spurious = first_spurious(spec, sweep)
        if spec.response not in ("lowpass", "bandpass") or (spurious and spurious[0] < stop / 1.1):
            break
        sweep = sweep.joined(layout.sweep(dimensions, far_frequencies(spec, stop, 1.8 * stop)[1:]))
        stop *= 1.8
    return with_leaks_resolved(spec, sweep, lambda f: layout.sweep(dimensions, f))


def first_spurious(
    spec: Specification, sweep: Sweep, within: float = _SPURIOUS_WITHIN
) -> tuple[float, float] | None:
    """The first peak of transmission above the stop band's beginning."""
    if spec.response not in ("lowpass", "bandpass"):
        return None
    above = sweep.frequencies > spec.passband[-1]
    f, loss = sweep.frequencies[above], sweep.insertion_loss[above]
    floor = float(np.interp(mid_band(spec), sweep.frequencies, sweep.insertion_loss))
    inner = loss[1:-1]
    peaks = (inner < loss[:-2]) & (inner <= loss[2:]) & (inner < floor + within)
    found = np.flatnonzero(peaks & (np.maximum.accumulate(inner) > np.maximum(inner, floor) + 4))
    return (float(f[found[0] + 1]), float(inner[found[0]])) if len(found) else None


def shown_top(frame: Frame, circuit: Sweep) -> float:
    """Through the first spurious passband, as the circuit has it, or as far as the solver can go."""
    spec = frame.spec
    found = [first_spurious(*pair) for pair in zip(spec.filters, circuit.channels, strict=False)]
    tops = (_PAST_SPURIOUS * own[0] if own else full_range(spec)[1] for own in found)
    top = max(tops, default=highest_required(spec))
    return min(top, highest_frequency(frame.laminate.at(top)) / 1.02)


def with_spurious_band(
    sweep: Sweep, board: Board, frame: Frame, circuit: Sweep, solved: Solved | None = None
) -> Sweep:
    """A full-wave sweep, carried on to `shown_top` on a coarse mesh. `solved` fills the gaps in it."""
    spec, (low, high), top = frame.spec, sweep.frequencies[[0, -1]], shown_top(frame, circuit)
    if solved and high > 1.01 * (start := skirt_range(spec)[1]):
        f = far_frequencies(spec, start, high)
        is_judged = np.any([(f >= a) & (f <= b) for a, b in ((0, low), *other_ranges(spec))], axis=0)
        sweep = sweep.joined(solved.sampled(f[~is_judged])) if not is_judged.all() else sweep
    if top > 1.01 * high:
        f = far_frequencies(spec, high, top)
        with suppress(StripwrightError):  # the circuit's figures then stand
            sweep = sweep.joined(
                Solved(solve(board, f, COARSEST_REFINE if board.has_coils else _BEYOND_REFINE)).sampled(f[1:])
            )
    return sweep
