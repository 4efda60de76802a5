"""The full-wave response of a board, by the planar method of moments. docs/solver.md gives the method."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from stripwright.base.arrays import Complexes, Floats
from stripwright.base.constants import C0
from stripwright.base.errors import InputError
from stripwright.layout.board.boxing import reaching_walls
from stripwright.layout.board.model import Board, Port
from stripwright.layout.board.polygons import moved
from stripwright.layout.board.squaring import squared
from stripwright.layout.lines.images import wave_er
from stripwright.sim.fullwave.cores import each, sharing_cores
from stripwright.sim.fullwave.currents import Currents, densities
from stripwright.sim.fullwave.fill import Fill
from stripwright.sim.fullwave.grading import Plan
from stripwright.sim.fullwave.kernels import Band, kernels_for
from stripwright.sim.fullwave.limits import COARSEST_REFINE, require_thin
from stripwright.sim.fullwave.memory import require_memory
from stripwright.sim.fullwave.mesh import Mesh, first_plan, mesh_board, meshed_for
from stripwright.sim.fullwave.network import network
from stripwright.sim.fullwave.ports import Source, calibrate, de_embed, passive
from stripwright.sim.fullwave.slices import slices_of
from stripwright.sim.fullwave.sweep import LUMPED, TOLERANCE, Swept, krylov_depth, sweep
from stripwright.substrates.model import Substrate

_LOWEST = 1e3  # hertz; it stands for DC, where the equation is singular
_NOTABLE_GAIN = 0.02  # in S; about what two sound solvers differ by
_WAVENUMBER = 2 * np.pi / C0  # in free space, of one hertz
_FINEST = 8  # refine: more than any memory holds
_GAIN_SAMPLES = 200  # frequencies; the gain is as smooth as the response
_DOUBTFUL = 10 * TOLERANCE  # an error of the sweep that would show in a return loss of 30 dB
_ROUNDING = 1e-6  # by which a frequency may lie outside the band that was swept
_REACH_SPARE = 1.05  # the tables go this far past the board's diagonal, for the cells' own size
_STANDARD_FEEDS = 2.5  # the calibration standard is two feeds long, and as wide as one
_REACHES_AN_OCTAVE = 4  # the reach is rounded up to these, so that similar boards share their tables
_NARROWEST, _WIDEST = 1.001, 1e-6  # a table's top over its bottom, and its bottom over its top
_REFINE_A_CELL = 0.65  # the power of the count of cells as which refine goes
_MESH_KEPT = 1.25  # an earlier mesh serves while its longest cell is under this many times the coarsest


@dataclass(frozen=True)
class FullWave:
    """S is shaped (frequency, port, port), at the port planes, referred to the board's impedance."""

    frequencies: Floats
    plan: Plan  # pass as `like` to mesh a similar board in the same way
    unknowns: int  # over both halves of a symmetric board
    solves: int  # matrices factorised
    error: float  # estimated, in any S-parameter, against solving this mesh in full at each frequency
    board: Board = field(repr=False)  # with its feeds run on to any walls
    swept: Swept = field(repr=False)
    sources: list[Source] = field(repr=False)  # for each port
    places: list[tuple[int, int]] = field(repr=False)  # each port's drive, and -1 if it lies in the image
    ports: tuple[Port, ...] = field(repr=False)  # as they lie in the mesh
    turn: complex = field(repr=False)  # from the mesh to the board

    @property
    def basis(self) -> tuple[int, int]:
        """The halves that were solved apart, and the currents that span the band in one."""
        return len(self.swept.models), len(self.swept.models[0].drives)

    @property
    def wavenumber(self) -> float:
        """Of one hertz, as this mesh needs it."""
        return _WAVENUMBER / (1 + self.plan.offset)

    @cached_property
    def s(self) -> Complexes:
        return self.at(self.frequencies)

    @cached_property
    def lossless(self) -> Complexes:
        """Without loss in conductors, dielectric and chip parts. Radiation and the skin's inductance stay."""
        return self.at(self.frequencies, lossless=True)

    @cached_property
    def peaks(self) -> Floats:
        """Where a box resonates with the copper in it. Its leak there can be far narrower than a step."""
        low, high = self.wavenumber * self.frequencies.min(), self.wavenumber * self.frequencies.max()
        with sharing_cores():
            return (
                np.sort(np.concatenate(each(lambda model: model.peaks(low, high), self.swept.models)))
                / self.wavenumber
            )

    def at(self, frequencies: Floats, lossless: bool = False) -> Complexes:
        """S at any frequencies within the swept band, at little cost."""
        return passive(self.untrimmed(frequencies, lossless))

    def currents(self, frequency: float) -> Currents:
        """With port 1 driven, at a frequency within the swept band."""
        k = self.wavenumber * frequency
        cells, density = densities(self.swept, k, *self.places[0])
        return Currents(frequency, tuple(moved(cells, self.turn, 0)), density)

    @cached_property
    def gain(self) -> float:
        """How far the lossless result exceeds passivity before it is trimmed: the ports' own error."""
        sampled = self.frequencies[:: 1 + len(self.frequencies) // _GAIN_SAMPLES]
        return max(0.0, float(np.linalg.norm(self.untrimmed(sampled, True), 2, axis=(1, 2)).max()) - 1)

    @property
    def warnings(self) -> list[str]:
        """Reasons to trust this result less than usual."""
        found = []
        if self.error > _DOUBTFUL:
            found.append(f"the sweep may be wrong by {self.error:.1g} in S; split it into narrower ones")
        if self.gain > _NOTABLE_GAIN:
            found.append(
                f"the ports radiate into the filter, which leaves S uncertain by about {self.gain:.2f}; "
                "a thinner substrate or longer feeds lessen that"
            )
        return found

    @sharing_cores()
    def untrimmed(self, frequencies: Floats, lossless: bool) -> Complexes:
        """Before any gain is trimmed off, so that S is still an analytic function of frequency."""
        k = self.wavenumber * np.atleast_1d(frequencies)
        low, high = self.wavenumber * self.frequencies.min(), self.wavenumber * self.frequencies.max()
        if k.min() < low * (1 - _ROUNDING) or k.max() > high * (1 + _ROUNDING):
            raise ValueError("a full-wave result holds only within the band that was swept")
        drive, side = np.array(self.places).T
        halves = each(
            lambda model: model.scattering(k, not lossless)[:, drive[:, None], drive], self.swept.models
        )
        raw = halves[0] if len(halves) == 1 else (halves[0] + np.outer(side, side) * halves[1]) / 2
        distinct = {id(source): source for source in self.sources}
        chains = {key: source.chain(k, not lossless) for key, source in distinct.items()}
        return de_embed(raw, [chains[id(source)] for source in self.sources], self.board.impedance)


def _check(board: Board, frequencies: Floats, refine: float) -> None:
    if not board.ports or not board.artwork.copper:
        raise InputError("the full-wave solver needs copper and at least one port")
    if not frequencies.size or not np.isfinite(frequencies).all() or frequencies.min() < _LOWEST:
        raise InputError("the full-wave solver needs frequencies of 1 kHz or more; raise the lowest")
    if not COARSEST_REFINE <= refine <= _FINEST:
        raise InputError(f"refine is {refine:g}; it must lie between {COARSEST_REFINE} and {_FINEST}")
    board.substrate.require_loss()
    require_thin(board.substrate, frequencies.max())


def _plan(board: Board, frequencies: Floats, refine: float, like: Plan | None) -> Plan:
    if like and like.refine == refine:
        coarsest = first_plan(board, meshed_for(0.0, frequencies.max()), refine)
        if like.longest < _MESH_KEPT * coarsest.longest:
            return like
    return first_plan(board, meshed_for(frequencies.min(), frequencies.max()), refine)


def _fill(mesh: Mesh, substrate: Substrate, low: float, high: float, feed_length: float) -> Fill:
    corners = mesh.cells.boxes.reshape(-1, 2)
    corners = np.vstack([corners, mesh.symmetry.image(corners)]) if mesh.symmetry else corners
    reach = _REACH_SPARE * max(np.hypot(*np.ptp(corners, axis=0)), _STANDARD_FEEDS * feed_length)
    reach = 2 ** (np.ceil(_REACHES_AN_OCTAVE * np.log2(reach)) / _REACHES_AN_OCTAVE)
    high = max(high, _NARROWEST * low, LUMPED / reach)
    band = Band(max(low, _WIDEST * high), high, substrate)
    vectors = band.anchors * krylov_depth(mesh, band)
    wavenumber, cells = high * wave_er(band.stack) ** 0.5, len(mesh.cells.area)
    slices = (
        None if mesh.walls is not None else slices_of(mesh.cells, mesh.symmetry, band.stack.depth, wavenumber)
    )
    require_memory(cells, bool(mesh.symmetry), vectors, substrate, slices.pairs if slices else cells**2)
    return Fill(mesh, kernels_for(band, reach, mesh.walls), slices)


def affordable_refine(board: Board, frequencies: Floats, wanted: float, least: float, cells: int) -> float:
    """The `wanted` one, or a coarser one down to `least` that leaves about so many cells to solve."""
    _check(board, frequencies, wanted)
    board = squared(reaching_walls(board))[0]
    count = len(mesh_board(board, _plan(board, frequencies, wanted, None))[0].cells.area)
    return round(float(np.clip(wanted * (cells / count) ** _REFINE_A_CELL, least, wanted)), 2)


@sharing_cores()
def solve(
    board: Board,
    frequencies: Floats,
    refine: float = 1.0,
    *,
    like: Plan | None = None,
    progress: Callable[[str], None] | None = None,
) -> FullWave:
    """Sweep `board`. `refine` 2 halves every cell. In a box, the port planes are the walls.

    With `like`, the `plan` of an earlier result at the same `refine`, the mesh keeps that one's cell
    counts, so that the result moves smoothly with the dimensions.
    """
    frequencies, say = np.atleast_1d(np.asarray(frequencies, float)), progress or (lambda _: None)
    _check(board, frequencies, refine)
    say("meshing")
    given = reaching_walls(board)
    board, turn = squared(given)
    mesh, feeds, plan = mesh_board(board, _plan(board, frequencies, refine, like))
    say(f"filling {len(mesh.cells.area)} cells")
    low, high = _WAVENUMBER / (1 + plan.offset) * np.array([frequencies.min(), frequencies.max()])
    fill = _fill(mesh, board.substrate, low, high, plan.feed_length)
    nets = [network(mesh, parity) for parity in range(len(fill.statics))]
    swept = sweep(fill, nets, say)
    say("calibrating the ports")
    sources = {feed: calibrate(feed, fill) for feed in set(feeds.values())}
    numbers = range(len(board.ports))
    twins = mesh.symmetry.twins([port.at for port in board.ports]) if mesh.symmetry else numbers
    meshed = [number if number in feeds else int(twins[number]) for number in numbers]
    return FullWave(
        frequencies,
        plan,
        sum(net.size for net in nets),
        swept.solves,
        max(swept.error, *(source.error for source in sources.values())),
        given,
        swept,
        [sources[feeds[number]] for number in meshed],
        [(list(feeds).index(own), 1 if own == number else -1) for number, own in enumerate(meshed)],
        board.ports,
        turn,
    )
