"""The boards of a batch by the parametric full-wave model, and its corners solved in full on any executor."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from copy import copy
from dataclasses import replace
from functools import cached_property

import numpy as np

from stripwright.base.arrays import Complexes, Floats
from stripwright.base.errors import UnrealisableError
from stripwright.layout.board.model import Board
from stripwright.sim.fullwave.grading import Plan
from stripwright.sim.fullwave.solve import solve
from stripwright.sim.judging.leakage import leak_round
from stripwright.sim.judging.requirements import Requirement, requirements
from stripwright.sim.judging.solved import Modelled, Solved
from stripwright.sim.sweep import Sweep
from stripwright.sim.tolerance.batch import Batch, band_shift
from stripwright.sim.tolerance.corners import point_of
from stripwright.sim.tolerance.deviations import ChipTolerance, Variable, variables_of
from stripwright.sim.tolerance.made import Made
from stripwright.sim.tolerance.study import Corner
from stripwright.substrates.model import Fab
from stripwright.synth.attenuation import Edges, half_power_edges
from stripwright.synth.coverage import in_passband, judged_rejections, merged, near_frequencies
from stripwright.synth.specification import Specification

_ROUND_EDGE = 1 + np.outer([-1, 1], np.geomspace(0.08, 5e-4, 20)).ravel()  # as far as a band may move
_BESIDE_EDGE, _MOST_ER = 1e-4, np.array([-0.3, 0.3])
_MOST_STRAIN = 0.5  # of a current's energy, beyond which no linear model holds
_DEEPER = 10.0  # dB below the worst of a rejection, where no trial's worst is
_BESIDE_LIMIT = 0.01  # in frequency, for whatever else moves a null than the band's shift


class FullWaveBatch(Batch):
    """`sweep` is the one that was judged, and `scale` where its band lies against the specification's."""

    is_full_wave = True

    def __init__(
        self,
        solved: Solved,
        sweep: Sweep,
        asked: Specification,
        order: int,
        fab: Fab,
        chips: ChipTolerance,
        scale: float = 1.0,
    ) -> None:
        made, laminate = Made(solved.near.board), solved.near.board.substrate
        super().__init__(
            asked, order, laminate, variables_of(made.parts, laminate, fab, chips, asked.temperature)
        )
        made.require_etchable(fab.etch_tolerance)
        # The permittivity comes first in the model, even if it is exact: it is what moves a band back.
        self._added = [] if laminate.er_tolerance else [Variable("er", 0.01 * laminate.er)]
        self._modelled = [*self._added, *self.variables]
        self._model = Modelled(solved, [*map(made.step, self._modelled)])
        for variable, strain in zip(self._modelled, self._model.models[0].strains, strict=True):
            if variable.part < 0 and strain * variable.tolerance > _MOST_STRAIN:
                raise UnrealisableError(f"the {variable.cause} makes quite another board of it")
        self.plan, self._sweep, self._leak = solved.near.plan, sweep, np.zeros(sweep.s.shape)
        # What passes from coil to coil is in the judged sweep, and not in the model.
        self._coupled = self._leak
        if solved.near.board.has_coils:
            is_swept = sweep.frequencies <= solved.results[-1].frequencies[-1]
            self._coupled = self._leak.copy()
            pure = solved.without_coupling(sweep.frequencies[is_swept])
            self._coupled[is_swept] = np.maximum(np.abs(sweep.s[is_swept]) - np.abs(pure), 0)
        self._expected = self.spec.scaled(scale)
        self._evaluators: dict[tuple[bytes, bool, bool], Callable[[Floats], Complexes]] = {}
        edges = np.array([*filter(None, sweep.half_power_edges(self._expected))])
        passing = sweep.frequencies[in_passband(self._expected, sweep.frequencies)]
        self._round_edges = merged(
            np.outer(edges, _ROUND_EDGE).ravel(), passing[:: 1 + len(passing) // 16], sweep.frequencies[:1]
        )

    def on(self, coupon: Sweep) -> "FullWaveBatch":
        """A board must reject as it is measured, so the coupon's leak counts. It moves with the band."""
        batch = copy(self)
        batch._leak = leak_round(self._sweep, coupon, self.spec)
        for name in ("nominal", "failures"):
            vars(batch).pop(name, None)
        return batch

    def _changes(self, points: Floats, aligned: bool) -> Floats:
        shares = np.pad(points, ((0, 0), (len(self._added), 0)))
        changes = np.column_stack([own.change(x) for own, x in zip(self._modelled, shares.T, strict=True)])
        if aligned and self._rates[0]:  # the band of a filter of parts hardly feels it
            changes[:, 0] -= np.clip(points @ self.slopes / self._rates[0], *_MOST_ER * self.laminate.er)
        changes[:, 0] /= 1 + changes[:, 0] / self.laminate.er  # the matrix goes nearly as 1/er
        return changes

    @cached_property
    def _rates(self) -> Floats:
        """Of the band's logarithm, by each modelled variable, from the slopes of the loss at its edges."""
        solved, found = self._model.solved, []
        low, high = solved.near.frequencies[0], solved.results[-1].frequencies[-1]
        for port, (own, seen) in enumerate(
            zip(self._expected.filters, self._sweep.channels, strict=False), 1
        ):
            # A gentle skirt may reach 3 dB only in the coarse sweep beyond, which has no model.
            for edge in (each for each in seen.half_power_edges(own) if each and each <= high):
                at = np.clip(edge * (1 + _BESIDE_EDGE * np.array([-1, 0, 1])), low, high)
                s = solved.sampled(at).s[:, port, 0]
                along = np.log(abs(s[2] / s[0])) / np.log(at[2] / at[0])
                found.append(-(self._model.derivatives(at[1:2])[:, 0, port, 0] / s[1]).real / along)
        return np.mean(found, axis=0) if found else np.zeros(len(self._modelled))

    @cached_property
    def slopes(self) -> Floats:
        return self._rates[len(self._added) :] * np.array([own.change(1.0) for own in self.variables])

    @cached_property
    def nominal(self) -> tuple[Requirement, ...]:
        s = self._sweep.s + self._leak * np.exp(1j * np.angle(self._sweep.s))
        return requirements(self.spec, replace(self._sweep, s=s))

    def _responses(
        self, points: Floats, frequencies: Floats, aligned: bool = False, lossless: bool = False
    ) -> Complexes:
        if (key := (frequencies.tobytes(), aligned, lossless)) not in self._evaluators:
            ends = np.vstack([np.eye(len(self.variables)), -np.eye(len(self.variables))])
            reach = np.abs(self._changes(ends, aligned)).max(axis=0, initial=0)
            self._evaluators[key] = self._model.within(reach, frequencies, lossless)
        return self._evaluators[key](self._changes(points, aligned))

    def sweeps(self, points: Floats, frequencies: Floats, aligned: bool = False) -> Sweep:
        lossy = self._responses(points, frequencies, aligned)
        lossless, is_passing = lossy.copy(), in_passband(self.spec, frequencies) | aligned
        if is_passing.any() and self.needs_lossless:
            lossless[:, is_passing] = self._responses(points, frequencies[is_passing], aligned, True)
        lossy = lossy if aligned else self._with_leaks(lossy, frequencies, self.shift(points))
        return Sweep(frequencies, lossy, lossless)

    def _with_leaks(self, s: Complexes, f: Floats, shifts: Floats) -> Complexes:
        known, sizes = self._sweep.frequencies, np.abs(s)
        leak = self._leak + self._coupled
        for i, j in zip(*np.nonzero(leak.any(axis=0)), strict=True):
            sizes[..., i, j] += np.interp(f / (1 + shifts[:, None]), known, leak[:, i, j])
        # A box's leak is narrower than a trial's steps, so each is given the worst one in each rejection.
        for each in judged_rejections(self.spec) if self.laminate.walls else ():
            inside = np.flatnonzero((known >= each.start) & (known <= each.stop))
            if (
                len(inside) > 2
                and (worst := inside[self._sweep.insertion_loss[inside].argmin()]) not in inside[[0, -1]]
            ):
                places = np.arange(len(s)), np.abs(f - known[worst] * (1 + shifts[:, None])).argmin(axis=1)
                sizes[places] = np.maximum(sizes[places], np.abs(self._sweep.s[worst]))
        return sizes * np.exp(1j * np.angle(s))

    def frequencies(self, per_ripple: int = 12) -> Floats:
        """Without those of a rejection at which the nominal board is far deeper than at its worst."""
        f, known = super().frequencies(per_ripple), self._sweep.frequencies
        reach, is_kept = 1 + np.abs(self.slopes).sum() + _BESIDE_LIMIT, in_passband(self.spec, f)
        for asked in self.spec.require:
            is_kept |= (f >= asked.start / reach) & (f <= asked.stop * reach)
        for port, own in enumerate(self.spec.filters, 1):
            sizes = np.abs(self._sweep.s[:, port, 0]) + self._leak[:, port, 0]
            for each in judged_rejections(own):
                inside = (f >= each.start) & (f <= each.stop)
                least = np.interp(f[inside], known, sizes).max() * 10 ** (-_DEEPER / 20)
                ratios = f[inside, None] / known[sizes > least]
                is_kept[inside] |= ((ratios < reach) & (ratios > 1 / reach)).any(axis=1)
                is_kept[np.flatnonzero(inside)[[0, -1]]] = True
        return f[is_kept]

    def judged(self, x: Floats) -> tuple[Requirement, ...]:
        found = self.sweeps(x[None], self.frequencies())
        return requirements(self.spec, Sweep(found.frequencies, found.s[0], found.lossless[0]))

    def edges(self, x: Floats) -> Edges:
        s = self._responses(x[None], self._round_edges)[0]
        return Sweep(self._round_edges, s, s).half_power_edges(self._expected)


def full_wave_corners(
    batch: Batch, board: Board, fab: Fab, chips: ChipTolerance, corners: Sequence[Corner], executor: Executor
) -> tuple[Corner, ...]:
    """The nominal board comes first. The others take its mesh, so that they differ by their copper alone."""
    spec, made, like = batch.spec, Made(board), batch.plan if isinstance(batch, FullWaveBatch) else None
    refine = like.refine if like else 1.0
    variables = variables_of(made.parts, board.substrate, fab, chips, spec.temperature)
    f, rows = near_frequencies(spec, batch.order), [Corner("nominal", {}, None, ()), *corners]
    nominal, plan = executor.submit(_solved, board, f, refine, like).result()
    futures = [
        executor.submit(_solved, made.at(variables, point_of(own)), f, refine, plan) for own in corners
    ]
    try:
        sweeps = [nominal, *(future.result()[0] for future in futures)]
    finally:
        for future in futures:
            future.cancel()
    edges = [half_power_edges(spec, f, sweep.insertion_loss) for sweep in sweeps]
    return tuple(
        replace(corner, shift=band_shift(edges[0], own), requirements=requirements(spec, sweep))
        for corner, own, sweep in zip(rows, edges, sweeps, strict=True)
    )


def _solved(board: Board, frequencies: Floats, refine: float, like: Plan | None) -> tuple[Sweep, Plan]:
    """Runs on a worker, and sends back only what is small."""
    result = solve(board, frequencies, refine, like=like)
    return Sweep(frequencies, result.s, result.lossless), result.plan
