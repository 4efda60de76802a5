"""From a board and its measurement to the laminate and etch that it was really made with."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import permutations

import numpy as np
from threadpoolctl import threadpool_limits

from stripwright.base.arrays import Complexes, Floats
from stripwright.base.errors import InputError
from stripwright.base.printing import hz
from stripwright.layout.board.model import Board
from stripwright.sim.calibration.fit import Data, Fit, first_fit, refit, without_doubtful_phase
from stripwright.sim.calibration.fixture import COLUMNS, ROWS
from stripwright.sim.calibration.model import Model, best_slide
from stripwright.sim.calibration.passband import Window, find_window
from stripwright.sim.calibration.recognition import (
    require_band,
    require_fit,
    require_likeness,
    require_transmission,
)
from stripwright.sim.calibration.touchstone import Measurement
from stripwright.sim.calibration.unknowns import COVERAGE, ER, HEIGHT, PARTS, Unknowns
from stripwright.substrates.model import Fab, Substrate

_LEAST_POINTS, _MOST_POINTS = 15, 500
_ROUNDS = 6
_SETTLED = 0.004  # the model's error in S, at which it need not be made again
# The solver's own error, which a fit cannot tell from the board's: 0.2 % in frequency, 1 % in impedance.
_SOLVER_FREQUENCY, _SOLVER_HEIGHT, _SOLVER_LOSS, _SOLVER_ETCH = 0.002, 0.015, 0.0004, 3e-6


@dataclass(frozen=True)
class Calibration:
    unknowns: Unknowns
    fits: Sequence[Fit]  # one for each path that was measured; they share their unknowns
    as_stated: Sequence[Complexes]  # for each, the solver's S on the stated laminate
    slide_by_er: float  # d ln(frequency) / d ln(er)
    sweeps: int
    warnings: tuple[str, ...]  # of the solver and of the search

    @property
    def x(self) -> Floats:
        return self.fits[0].x

    def path_of(self, fit: Fit) -> str:
        """To go before what is said of it. A filter has only one."""
        return (
            f"channel {fit.data.port}: " if fit.data.window.has_edges else f"port {fit.data.port + 1}: "
        ) * (len(self.unknowns.board.ports) > 2)

    @cached_property
    def covariance(self) -> Floats:
        return self.unknowns.with_tails(self.x, self.fits[0].information)

    @cached_property
    def uncertainty(self) -> Floats:
        """Plus or minus, on each unknown."""
        loss = _SOLVER_LOSS + 0.05 * self.unknowns.substrate(self.x).loss_tangent
        solver = [_SOLVER_FREQUENCY / -self.slide_by_er, _SOLVER_HEIGHT, loss, _SOLVER_ETCH]
        solver += [2 * _SOLVER_FREQUENCY] * (len(self.x) - len(solver))
        # Where the data add nothing to the prior, neither does the solver's error.
        variance = np.diag(self.covariance)
        learnt = np.clip(1 - variance / (self.unknowns.spread**2 + self.x**2), 0, 1)
        return COVERAGE * np.sqrt(variance + (learnt * solver) ** 2)

    @property
    def substrate(self) -> Substrate:
        """As fitted, with the uncertainties as its tolerances."""
        found = self.unknowns.substrate(self.x)
        return replace(
            found,
            er_tolerance=float(min(found.er * self.uncertainty[ER], (found.er - 1) / 2)),
            height_tolerance=float(found.height * min(self.uncertainty[HEIGHT], 0.5)),
        )


def calibrate(
    board: Board,
    measurement: Measurement,
    fab: Fab,
    passbands: Sequence[Sequence[float]] = (),
    refine: float = 1.0,
    progress: Callable[[str], None] = lambda _: None,
    offset: float = 0.0,
    of_parts: bool = False,
    window: Window | None = None,
) -> Calibration:
    """`board` is the finished copper that was meant, from artwork grown by its substrate's `etch`.

    `passbands` are those that it was designed for, if they are known. The measurement's first port is the
    common one of a multiplexer, of which it may hold any channels in any order. `offset` is the mesh's.
    In a filter `of_parts`, their values are unknown too. Without a `window`, the measurement shows its own.
    """
    if not 2 <= measurement.s.shape[1] <= len(board.ports):
        raise InputError(
            f"the board has {len(board.ports)} and the measurement {measurement.s.shape[1]} ports. "
            "Give --port for each of the board's, or --measured-ports."
        )
    if measurement.may_be_swapped:
        rest = fab, passbands, refine, progress, offset, of_parts, window
        try:
            return calibrate(board, replace(measurement, may_be_swapped=False), *rest)
        except InputError as refusal:
            with suppress(InputError):
                return calibrate(board, measurement.swapped(), *rest)
            raise refusal from None
    paths = [
        _selected(measurement.between([1, port]), window) for port in range(2, 1 + measurement.s.shape[1])
    ]
    for data in paths:
        require_band(data.window, passbands, board)
    band = np.concatenate([data.frequencies for data in paths])
    unknowns = Unknowns.of(board, fab, float(f"{(band.min() + band.max()) / 2:.3g}"), of_parts)
    progress("full-wave sweep 1")
    model = stated = Model(unknowns, np.zeros(len(unknowns.steps)), band, refine, offset)
    paths, slide = _placed(paths, stated)
    by_er = stated.slide_by_er(paths[0].frequencies * np.exp(-slide), paths[0].port)
    x = np.zeros(len(model.x))
    x[PARTS if of_parts else ER] = np.expm1(-slide) if of_parts else slide / by_er
    x = np.clip(x, unknowns.low, unknowns.high)
    fits: Sequence[Fit] = ()
    sweeps, unsettled = 1, []
    for _ in range(_ROUNDS):
        if model.error(x) > _SETTLED:
            progress(f"full-wave sweep {(sweeps := sweeps + 1)}")
            model = Model(unknowns, x, band, refine, offset, stated.solution.plan)
        elif fits:
            break
        with threadpool_limits(1):
            fits = without_doubtful_phase(
                refit(fits or [first_fit(data, model, x) for data in paths], model), model
            )
        x = fits[0].x
    else:
        unsettled = ["the fit was still moving when it was stopped; trust it less than its uncertainties say"]
    for fit in fits:
        require_fit(fit, unknowns)
    as_stated = [fit.data.facing(stated.solved(fit.data.port)(fit.data.frequencies)) for fit in fits]
    return Calibration(unknowns, fits, as_stated, by_er, sweeps, (*model.solution.warnings, *unsettled))


def _placed(paths: list[Data], stated: Model) -> tuple[list[Data], float]:
    """Each at the port whose stated response is most like it, and how far the first has slid from that."""

    def likeness(data: Data, port: int) -> tuple[float, float]:
        solved = stated.solved(port)
        measured = data.traces[:, :2, None]
        return best_slide(lambda f: data.as_seen(solved(f)[:, :, 0])[:, :, None], data.frequencies, measured)

    ports = range(1, len(stated.unknowns.board.ports))
    found = [{port: likeness(data, port) for port in ports} for data in paths]
    best = min(
        permutations(ports, len(paths))
        if paths[0].window.has_edges or len(paths) < len(ports)
        else [(*ports,)],
        key=lambda own: sum(each[port][1] for each, port in zip(found, own, strict=True)),
    )
    for data, each, port in zip(paths, found, best, strict=True):
        require_likeness(data.window, *each[port])
    return [replace(data, port=port) for data, port in zip(paths, best, strict=True)], found[0][best[0]][0]


def _selected(measurement: Measurement, window: Window | None) -> Data:
    frequencies, s = measurement.frequencies, measurement.s
    if not window:
        require_transmission(s)
    window = window or find_window(frequencies, s[:, 1, 0])
    inside = np.flatnonzero((frequencies >= window.low) & (frequencies <= window.high))
    if len(inside) < _LEAST_POINTS:
        raise InputError(
            f"the measurement has {len(inside)} points on the passband and its skirts, {hz(window.low)} to "
            f"{hz(window.high)}, and {_LEAST_POINTS} are needed. Sweep that span with more points."
        )
    inside = inside[:: 1 + (len(inside) - 1) // _MOST_POINTS]
    traces = s[inside][:, ROWS, COLUMNS][:, : 2 if measurement.forward_only else 3]
    return Data(
        window,
        1,
        frequencies[inside],
        traces,
        bool(traces.imag.any()),
        False,
        measurement.has_reflection,
        measurement.is_relative,
    )
