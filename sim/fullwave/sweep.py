"""Finds a few currents that span the solution over a whole band.

One factorisation gives the resonant modes near its frequency, as Krylov vectors. The residual of the
true equations, with radiation, then estimates the error and corrects the basis through the same
factorisation. Where that is not enough, the worst frequency is factorised too.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from stripwright.base.arrays import Complexes, Floats
from stripwright.base.constants import ETA0
from stripwright.layout.lines.images import DRIFT_STEP, wave_er
from stripwright.sim.fullwave import losses
from stripwright.sim.fullwave.assembly import Factors
from stripwright.sim.fullwave.cores import each, factorising
from stripwright.sim.fullwave.couplings import Couplings
from stripwright.sim.fullwave.fill import Fill
from stripwright.sim.fullwave.kernels import Band, Kernels
from stripwright.sim.fullwave.mesh import Mesh
from stripwright.sim.fullwave.modes import Modes
from stripwright.sim.fullwave.network import Network
from stripwright.sim.fullwave.reduced import TERMINATION, Material, Reduced
from stripwright.sim.fullwave.slices import Slices
from stripwright.sim.fullwave.waves import Waves

TOLERANCE = 1e-4  # on any S-parameter
_ROUNDS = 12  # of enlarging the basis; two or three are usual
LUMPED = 0.02  # radians across the board; below that the full equations lose their loops to rounding
_TRIALS, _EVEN_CHECKS = 97, 12  # frequencies at which resonances are sought, and checks between those
_BESIDE_PEAK = 1 - 3e-4  # a box resonance is checked a real one's width away, since without loss it has none
_GAIN_A_ROUND = 5  # corrections that cut the error by less than this call for another factorisation
# The shortest new direction that is kept: among Krylov vectors, among those against the basis, and among
# corrections, where the floor also rises as the error nears the tolerance.
_KRYLOV_FLOOR, _BASIS_FLOOR, _CORRECTION_FLOOR, _NEAR_TOLERANCE = 1e-7, 1e-5, 1e-3, 0.1
_SECOND_PASS = 0.5  # a unit vector that a second orthogonalisation shortens to this was rounding noise
NO_CHARGE = (
    1e-11  # that of a unit loop; also added to the Gram matrix, which a floating island makes singular
)
# Krylov vectors: always, for each half wave of strip, and as many more if the band reaches down to DC.
_LEAST_DEPTH, _A_HALF_WAVE, _TO_DC = 8, 1.5, 2


@dataclass(frozen=True)
class Swept:
    """All that outlasts the matrices. The lists are by parity."""

    mesh: Mesh
    kernels: Kernels
    slices: Slices | None
    nets: list[Network]
    bases: list[Floats]  # (unknown, current)
    long_waves: Sequence[Waves | Modes]
    models: list[Reduced]
    solves: int
    error: float


def _new_directions(vectors: Floats, basis: Floats, floor: float) -> Floats:
    """Orthonormal columns for what `vectors` hold beyond `basis`, down to a length of `floor`."""
    for least in (floor, _SECOND_PASS):
        vectors = vectors - basis @ (basis.T @ vectors)
        squares, mix = np.linalg.eigh(vectors.T @ vectors)
        kept = squares > least**2
        vectors = vectors @ (mix[:, kept] / np.sqrt(squares[kept]))
    return vectors


def _of_real(matrix: Floats, columns: Complexes) -> Complexes:
    """Their product, without making the matrix complex."""
    return (matrix @ np.ascontiguousarray(columns).view(float)).view(complex)


class _Projector:
    def __init__(self, rows: sparse.csr_array) -> None:
        self.rows = rows
        self._gram = splu((rows @ rows.T + NO_CHARGE * sparse.eye_array(rows.shape[0])).tocsc())

    def without(self, vectors: Floats) -> Floats:
        """The nearest currents of which the rows make nothing."""
        for _ in range(2):
            vectors = vectors - self.rows.T @ self._gram.solve(self.rows @ vectors)
        return vectors


class _Space:
    """The growing basis of one network, and the matrices applied to it."""

    def __init__(self, fill: Fill, net: Network) -> None:
        self.fill, self.net, self.long_waves = fill, net, fill.waves[net.parity]
        self.basis = self.waiting = self.elastance = np.empty((net.size, 0))
        self.inductance = np.empty((len(fill.anchors.nodes), net.size, 0))  # L at each anchor, applied
        self.sources = self.long_waves.sources(net, self.basis)
        self.waves: np.ndarray = np.empty(
            (len(fill.tables.nodes), 0, 0), complex
        )  # the rest of L at each node, projected
        self.worst = 0.0  # the wavenumber at which to factorise next, if that is needed
        self.error, self.solves = np.inf, 0
        self._charges = _Projector(sparse.vstack([net.outflow, net.through_chips], format="csr"))
        self._copper_charges = _Projector(net.outflow) if net.chips else None

    def add(self, vectors: Floats, floor: float) -> None:
        """Loops are kept apart: one with a little charge would resonate falsely, and swamp the rest near DC.

        So are the currents through parts that leave no charge on the copper, where it would be far dearer.
        """
        known, loops = np.hstack([self.basis, self.waiting]), self._charges.without(vectors)
        uncharged = self._copper_charges or self._charges
        through = uncharged.without(vectors) if self._copper_charges else loops
        stars = _new_directions(vectors - through, known, floor)
        new = [self._charges.without(_new_directions(loops, known, floor)), stars - uncharged.without(stars)]
        if self._copper_charges:
            own = uncharged.without(_new_directions(through - loops, known, floor))
            new.append(own - self._charges.without(own))
        self.waiting = np.hstack([self.waiting, *new])

    def assemble(self, k: float, magnetic: Couplings) -> None:
        self._factors: Factors | None = None  # frees their memory first
        self._system = self.fill.system(self.net, k, magnetic)

    def _solve(self, columns: Floats) -> Floats:
        assert self._factors
        return self._factors.solve(columns)

    def expand(self, depth: int) -> None:
        """Factorises the assembled matrix, and takes Krylov vectors from it."""
        self._factors = self._system()
        del self._system
        self.solves += 1
        krylov, load = np.empty((self.net.size, 0)), self.net.drives
        while krylov.shape[1] < depth and load.size:
            block = self._solve(load)
            block = _new_directions(block / np.linalg.norm(block, axis=0), krylov, _KRYLOV_FLOOR)
            krylov, load = np.hstack([krylov, block]), self.fill.elastance(self.net, block)
        self.add(krylov, _BASIS_FLOOR)
        # With what a voltage across each part drives, the basis serves for any value of it.
        if (through := self.net.through_chips.toarray()).any():
            across = self._solve(through[through.any(axis=1)].T)
            self.add(across / np.linalg.norm(across, axis=0), _BASIS_FLOOR)

    def absorb(self, smooth: np.ndarray) -> None:
        """Takes in the waiting vectors, given the smooth part of L applied to them at each anchor."""
        new, self.waiting, waves = self.waiting, self.waiting[:, :0], self.long_waves
        smooth += self.fill.inductance(self.net, new)
        self.inductance = np.concatenate([self.inductance, smooth], axis=2)
        self.elastance = np.hstack([self.elastance, self.fill.elastance(self.net, new)])
        sources, old, count = waves.sources(self.net, new), self.basis.shape[1], new.shape[1]
        self.basis, self.sources = (
            np.hstack([self.basis, new]),
            np.concatenate([self.sources, sources], axis=2),
        )
        self.waves = np.pad(self.waves, ((0, 0), (0, count), (0, count)))
        testing = self.sources.reshape(-1, old + count).T
        for projected, table in zip(self.waves, waves.tables.values, strict=True):
            fields = np.ascontiguousarray(waves.fields(self.net, table, sources)).reshape(-1, count)
            projected[:, old:] = (testing @ fields.view(np.float32)).view(np.complex64)
            projected[old:, :old] = projected[:old, old:].T

    def model(self) -> Reduced:
        at_nodes = self.fill.anchors.weights(self.fill.tables.nodes)
        inductance: np.ndarray = self.waves + np.tensordot(at_nodes, self.basis.T @ self.inductance, 1)
        elastance = self.basis.T @ self.elastance
        loops = np.linalg.norm(self._charges.rows @ self.basis, axis=0) < NO_CHARGE
        elastance[loops] = elastance[:, loops] = 0
        inductance = (inductance + inductance.transpose(0, 2, 1)) / 2
        resonant = self.long_waves.resonant(self.sources) if isinstance(self.long_waves, Modes) else None
        drives = self.basis.T @ self.net.drives
        return Reduced(self.fill.tables, inductance, (elastance + elastance.T) / 2, drives, resonant)

    def improve(self, trial: Floats, last: bool) -> None:
        """Estimates the error at the trial wavenumbers and, if it is too great, finds more vectors."""
        model, drives = self.model(), self.net.drives
        peaks = _BESIDE_PEAK * model.peaks(trial[0], trial[-1])
        trial = np.sort(np.append(trial, peaks))
        currents = model.currents(trial)
        # Errors peak at resonances, so look where the currents do, and at even steps.
        strength = np.pad(np.linalg.norm(currents, axis=(1, 2)), 1, constant_values=0)
        chosen = (strength[1:-1] > strength[:-2]) & (strength[1:-1] > strength[2:])
        chosen[:: len(trial) // _EVEN_CHECKS] = chosen[-1] = True
        chosen |= np.isin(trial, peaks)
        k = np.repeat(trial[chosen], drives.shape[1])
        waves, solutions = self.long_waves, currents[chosen]
        on_grid = [
            waves.fields(self.net, waves.at(np.array([at]))[0], self.sources @ own.astype(np.complex64))
            for at, own in zip(trial[chosen], solutions, strict=True)
        ]
        currents = np.hstack(list(solutions))
        field = waves.tested(self.net, np.concatenate(on_grid, axis=2)) - _of_real(
            self.elastance, currents / k**2
        )
        for applied, weight in zip(self.inductance, self.fill.anchors.weights(k).T, strict=True):
            field += _of_real(applied, currents * weight)
        volts = np.tile(np.eye(drives.shape[1]), chosen.sum()) - TERMINATION * model.drives.T @ currents
        residual = drives @ volts / (1j * k * ETA0) - field
        correction = np.ascontiguousarray(self._solve(residual.view(float))).view(complex)
        # The formulation is variational, so the error in S is the residual times its correction.
        products = np.abs([(residual * correction).sum(axis=0), (residual.conj() * correction).sum(axis=0)])
        errors = 2 * TERMINATION * ETA0 * k * products.max(axis=0)
        before, self.error, self.worst = self.error, float(errors.max()), 0.0
        if self.error < TOLERANCE or last:
            return
        scaled = correction * (np.sqrt(errors / self.error) / np.linalg.norm(correction, axis=0))
        self.add(
            scaled.view(float), max(_CORRECTION_FLOOR, _NEAR_TOLERANCE * (TOLERANCE / self.error) ** 0.5)
        )
        self.worst = float(k[errors.argmax()]) if self.error > before / _GAIN_A_ROUND else 0.0


def _finish(space: _Space, smooth_slope: Floats) -> Reduced:
    fill, net, basis = space.fill, space.net, space.basis
    through, slope = net.through_chips @ basis, basis.T @ smooth_slope
    if isinstance(space.long_waves, Modes):
        slope += space.long_waves.slopes(space.sources, fill.kernels.slopes.nodes, DRIFT_STEP)
    material = Material(
        fill.kernels.band,
        *losses.squares(fill, net, basis),
        losses.elastance_slope(fill, net, basis),
        fill.kernels.slopes,
        (slope + slope.transpose(0, 2, 1)) / 2,
        through,
        fill.mesh.chips,
        fill.mesh.chips,
    )
    return replace(space.model(), material=material)


def krylov_depth(mesh: Mesh, band: Band) -> int:
    """Vectors to take from one factorisation: a few for each half wave of strip."""
    edge_length = (mesh.cells.exposed * np.sqrt(12 * mesh.cells.variance[:, ::-1])).sum()
    half_waves = edge_length / 2 * band.high * wave_er(band.stack) ** 0.5 / np.pi
    return int(
        _LEAST_DEPTH + len(mesh.chips) + half_waves * (_A_HALF_WAVE + _TO_DC * (1 - band.low / band.high))
    )


def _factorise(spaces: list[_Space], k: float, depth: int) -> None:
    magnetic = spaces[0].fill.magnetic(k, [space.net for space in spaces])
    each(partial(_Space.assemble, k=k, magnetic=magnetic), spaces)
    del magnetic
    with factorising(spaces[0].net.size, len(spaces)):
        each(partial(_Space.expand, depth=depth), spaces)


def sweep(fill: Fill, nets: list[Network], progress: Callable[[str], None]) -> Swept:
    band = fill.kernels.band
    lumped = min(band.high, LUMPED / fill.tables.reach)
    trial = np.linspace(max(band.low, lumped), band.high, _TRIALS)
    depth = krylov_depth(fill.mesh, band)
    spaces = [_Space(fill, net) for net in nets]
    progress(f"factorising {sum(net.size for net in nets)} unknowns")
    _factorise(spaces, float(np.sqrt(np.mean(trial[[0, -1]] ** 2))), depth)
    for round_ in range(_ROUNDS):
        growing = [space for space in spaces if space.waiting.size]
        if not growing:
            break
        progress(f"sweeping with {sum(s.basis.shape[1] + s.waiting.shape[1] for s in spaces)} currents")
        applied = fill.apply_smooth(fill.anchors, [(space.net, space.waiting) for space in growing])
        each(lambda pair: pair[0].absorb(pair[1]), list(zip(growing, applied, strict=True)))
        each(partial(_Space.improve, trial=trial, last=round_ == _ROUNDS - 1), growing)
        for space in growing:
            if space.worst:
                _factorise([space], space.worst, depth)
    slopes = fill.apply_smooth(fill.kernels.slopes, [(space.net, space.basis) for space in spaces])
    models = each(lambda pair: _finish(*pair), list(zip(spaces, slopes, strict=True)))
    bases, solves, error = (
        [s.basis for s in spaces],
        sum(s.solves for s in spaces),
        max(s.error for s in spaces),
    )
    return Swept(fill.mesh, fill.kernels, fill.slices, nets, bases, fill.waves, models, solves, error)
