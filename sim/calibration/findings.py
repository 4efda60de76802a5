"""In words: how far to trust a calibration, and what it leaves unexplained."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from stripwright.base.arrays import loss_db
from stripwright.base.printing import hz
from stripwright.sim.calibration.fit import Fit
from stripwright.sim.calibration.inference import Calibration
from stripwright.sim.calibration.passband import offset, width
from stripwright.sim.calibration.unknowns import COVERAGE, LOSS, NAMES

_TANGLED = 0.8  # correlation
_POOR_CONNECTOR = 0.12  # reflection


def warnings(result: Calibration) -> Iterator[str]:
    yield from result.warnings
    unknowns = result.unknowns
    deviation = np.sqrt(np.diag(result.covariance))
    correlation = result.covariance / np.outer(deviation, deviation)
    pairs = [pair for pair in combinations(range(len(NAMES)), 2) if abs(correlation[pair]) > _TANGLED]
    if tangled := sorted({each for pair in pairs for each in pair}):
        yield (
            f"the data cannot separate {_listed([NAMES[k] for k in tangled])}, so the tolerances chose "
            "among equal fits. Together the values correct this filter; trust none alone, nor on a very "
            "different filter"
        )
    unseen = (deviation > 0.9 * unknowns.spread) & (np.abs(result.x) < deviation)
    if silent := [name for k, name in enumerate(NAMES) if unseen[k] and k not in tangled]:
        yield f"the data add little to the stated {_listed(silent)}"
    outside = (np.abs(result.x) > COVERAGE * unknowns.spread)[: len(NAMES)]
    if outside.any():
        yield (
            f"the data put {_listed([NAMES[k] for k in np.flatnonzero(outside)])} outside the tolerance, and "
            "the fit follows the data. Solder mask, plating or a lid would show in the same way"
        )
    if not all(fit.data.phase for fit in result.fits):
        yield "only magnitudes were fitted, since the phases are missing or fit no delay"
    for port in (fit.data.port + 1 for fit in result.fits if fit.data.turned):
        yield f"the data fit best with the analyser's port 1 on the board's port {port}, and are taken so"
    if any(own.kind == "capacitor" for own in unknowns.board.chips) and not unknowns.of_parts:
        yield (
            "the capacitors are taken at their stated values, so their error is blamed on the laminate; "
            "take the next board's from the same reel"
        )


def unexplained(result: Calibration) -> Iterator[str]:
    """Each feature in which the best fit still differs from the measurement by more than noise."""
    for fit in result.fits:
        yield from (result.path_of(fit) + text for text in _left_over(fit))
    if result.unknowns.board.substrate.loss_tangent > 0 and result.x[LOSS] < 0.98 * result.unknowns.low[LOSS]:
        yield "the board loses less than its stated copper alone would; check `roughness`"


def _left_over(fit: Fit) -> Iterator[str]:
    f, (ours, theirs), doubt = fit.data.frequencies, fit.smoothed, 2 * fit.noise
    edges = [fit.data.window.edges(f, s[:, 1]) for s in (fit.data.traces, fit.shown)]
    if abs(moved := offset(*edges) or 0.0) > 0.002:
        yield f"the measured 3 dB band is {moved * 100:+.2f} % from the fit's"
    measured, fitted = map(width, edges)
    if measured and fitted and abs(measured / fitted - 1) > 0.02:
        yield f"the 3 dB width is {hz(measured, 3)}, and the fit's is {hz(fitted, 3)}"
    measured, fitted = (float(loss_db(s[:, 1]).min()) for s in (theirs, ours))
    if abs(measured - fitted) > 0.2 + 9 * doubt:
        yield f"the least loss is {measured:.1f} dB, and the fit's is {fitted:.1f} dB"
    extra, where = fit.skirt_miss
    if abs(extra) > 1.5:
        side = "above" if extra > 0 else "below"
        yield f"on the skirts S21 is up to {abs(extra):.1f} dB {side} the fit, at {hz(where)}"
    for trace, name in [(0, "S11"), (2, "S22")][: ours.shape[1] - 1]:
        miss = np.abs(ours - theirs)[:, trace]
        if miss[worst := miss.argmax()] > 0.03 + doubt:
            measured, fitted = -loss_db(np.array([theirs[worst, trace], ours[worst, trace]]))
            yield f"{name} is {measured:.1f} dB at {hz(f[worst])}, and the fit's is {fitted:.1f} dB"
    for port, reflection in enumerate(fit.fixture.reflections, 1):
        if reflection > _POOR_CONNECTOR:
            yield (
                f"the fit needs a mismatch of {20 * np.log10(reflection):.0f} dB at the analyser's port "
                f"{port}, which is more than a sound connector has"
            )


def _listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
