"""Refuses a measurement that is not of this board, since four unknowns will fit almost any band a little."""

from collections.abc import Sequence

import numpy as np
import shapely

from stripwright.base.arrays import Complexes, Floats, loss_db
from stripwright.base.constants import C0
from stripwright.base.errors import InputError
from stripwright.base.printing import hz, mm
from stripwright.layout.board.model import Board
from stripwright.sim.calibration.fit import Fit
from stripwright.sim.calibration.model import REACH
from stripwright.sim.calibration.passband import Window, width
from stripwright.sim.calibration.unknowns import COVERAGE, ER, ETCH, HEIGHT, Unknowns

_DEAD = 45.0  # dB
_UNLIKE, _UNFITTED = 0.22, 0.06  # rms misses in |S|, before and after the fit
_WAVES = (0.005, 12)  # across a filter, at the least and the most
_WIDTH_MISS, _SKIRT_MISS = 0.12, 5.0  # a fraction; decibels
_FARTHEST = 0.2  # in ln(er) or ln(height), unless the tolerance is over a third of that
_CHECK_FILES = "Check that the two files belong together, the analyser's calibration, and the soldering."


def _not_this_filter(cause: str, way_out: str = _CHECK_FILES) -> InputError:
    return InputError(f"the measurement is not of this filter: {cause}. {way_out}")


def require_transmission(s: Complexes) -> None:
    if (least := loss_db(s[:, 1, 0]).min()) > _DEAD:
        raise _not_this_filter(
            f"S21 never rises above -{least:.0f} dB",
            "Check that the sweep covers the passband, and look for an open connector.",
        )


def require_band(window: Window, passbands: Sequence[Sequence[float]], board: Board) -> None:
    """What can be told before the solver is asked, perhaps for a mesh far beyond the memory."""
    span, substrate = f"{hz(window.low)} to {hz(window.high)}", board.substrate
    low, high = window.low / np.exp(REACH), window.high * np.exp(REACH)
    if passbands and not any(low < edges[-1] and edges[0] < high for edges in passbands):
        designed = " and ".join(" to ".join(map(hz, edges)) for edges in passbands)
        raise _not_this_filter(f"its band lies within {span}, and the design's is at {designed}")
    extent = np.ptp(shapely.get_coordinates(board.artwork.copper), axis=0).max()
    if not _WAVES[0] < extent * window.high * substrate.er**0.5 / C0 < _WAVES[1]:
        raise _not_this_filter(
            f"its band lies within {span}, which does not suit {mm(extent)} of copper",
            "Check that the two files belong together, and the unit in the option line.",
        )


def require_likeness(window: Window, slide: float, miss: float) -> None:
    """`miss` is what remains once the stated board's response is slid onto the measurement."""
    if miss > _UNLIKE or abs(slide) > 0.98 * REACH:
        raise _not_this_filter(
            f"from {hz(window.low)} to {hz(window.high)} it is unlike the board's response, "
            f"even if that is moved by up to {REACH - 0.01:.0%}"
        )


def require_fit(fit: Fit, unknowns: Unknowns) -> None:
    f, stated, found = fit.data.frequencies, unknowns.board.substrate, unknowns.substrate(fit.x)
    for down in (3, 20):
        ours, theirs = (width(fit.data.window.edges(f, s[:, 1], down)) for s in (fit.shown, fit.data.traces))
        if ours and theirs and _is_above_noise(fit, down) and abs(np.log(theirs / ours)) > _WIDTH_MISS:
            raise _not_this_filter(
                f"its band is {hz(theirs, 3)} wide at {down} dB, and the best fit's is {hz(ours, 3)}"
            )
    if fit.unexplained > _UNFITTED:
        raise _not_this_filter(f"the best fit still misses |S| by {fit.unexplained:.2f} rms")
    extra, where = fit.skirt_miss
    if fit.unexplained > _UNFITTED / 2 and abs(extra) > _SKIRT_MISS:
        raise _not_this_filter(
            f"the best fit misses S21 by {abs(extra):.0f} dB at {hz(where)}, as well as the passband"
        )
    far: Floats = np.abs(fit.x) / np.maximum(_FARTHEST, 3 * COVERAGE * unknowns.spread)
    needs = {
        f"er {found.er:.3g} where {stated.er:.3g} is stated": far[ER] > 1,
        f"a height of {mm(found.height)} where {mm(stated.height)} is stated": far[HEIGHT] > 1,
        f"every edge etched by {fit.x[ETCH] * 1e6:+.0f} um or more": not (
            0.99 * unknowns.low[ETCH] < fit.x[ETCH] < 0.99 * unknowns.high[ETCH]
        ),
    }
    if any(needs.values()):
        raise _not_this_filter(
            "it would need " + " and ".join(need for need, needed in needs.items() if needed),
            "If the board was made on another laminate, name that with --substrate.",
        )


def _is_above_noise(fit: Fit, down: float) -> bool:
    return bool(np.abs(fit.data.traces[:, 1]).max() * 10 ** (-down / 20) > 5 * fit.noise)
