"""The full-wave response of a board, by the planar method of moments. docs/full-wave.md gives the method."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from stripwright.base.arrays import Complexes, Floats
from stripwright.base.constants import C0
from stripwright.base.errors import InputError
from stripwright.layout.board.model import Board
from stripwright.sim.fullwave.cores import sharing_cores
from stripwright.sim.fullwave.fill import Fill
from stripwright.sim.fullwave.grading import Plan
from stripwright.sim.fullwave.limits import highest_frequency
from stripwright.sim.fullwave.memory import require_memory
from stripwright.sim.fullwave.mesh import Mesh, first_plan, mesh_board
from stripwright.sim.fullwave.network import network
from stripwright.sim.fullwave.ports import calibrate, chain, de_embed, passive
from stripwright.sim.fullwave.reduced import Reduced
from stripwright.sim.fullwave.sommerfeld import node_count, tabulate
from stripwright.sim.fullwave.sweep import TOLERANCE, Band, krylov_depth, sweep
from stripwright.substrates.model import Substrate

_LOWEST = 1e3  # hertz
_NOTABLE_GAIN = 0.02
_WAVENUMBER = 2 * np.pi / C0


@dataclass(frozen=True)
class FullWave:
    """S is shaped (frequency, port, port), at the port planes, referred to the board's impedance."""

    frequencies: Floats
    plan: Plan  # pass as `like` to mesh a similar board in the same way
    unknowns: int  # over both halves of a symmetric board
    solves: int  # matrices factorised
    error: float  # estimated, in any S-parameter, against solving this mesh in full at each frequency
    _models: list[Reduced] = field(repr=False)
    _standards: list[list[Reduced]] = field(repr=False)  # for each port
    _places: list[tuple[int, int]] = field(repr=False)  # each port's drive, and -1 if it lies in the image
    _impedance: float = field(repr=False)

    @cached_property
    def s(self) -> Complexes:
        return self.at(self.frequencies)

    @cached_property
    def lossless(self) -> Complexes:
        """Without loss in conductors, dielectric and chip parts. Radiation and the skin's inductance stay."""
        return self.at(self.frequencies, lossless=True)

    def at(self, frequencies: Floats, lossless: bool = False) -> Complexes:
        """S at any frequencies within the swept band, at little cost."""
        return passive(self._de_embedded(frequencies, lossless))

    @cached_property
    def gain(self) -> float:
        """How far the lossless result exceeds passivity before it is trimmed: the ports' own error."""
        sampled = self.frequencies[:: 1 + len(self.frequencies) // 200]
        return max(0.0, float(np.linalg.norm(self._de_embedded(sampled, True), 2, axis=(1, 2)).max()) - 1)

    @property
    def warnings(self) -> list[str]:
        """Reasons to trust this result less than usual."""
        found = []
        if self.error > 10 * TOLERANCE:
            found.append(f"the sweep may be wrong by {self.error:.1g} in S; split it into narrower ones")
        if self.gain > _NOTABLE_GAIN:
            found.append(
                f"the ports radiate into the filter, which leaves S uncertain by about {self.gain:.2f}; "
                "a thinner substrate or longer feeds lessen that"
            )
        return found

    @sharing_cores()
    def _de_embedded(self, frequencies: Floats, lossless: bool) -> Complexes:
        k = _WAVENUMBER * np.atleast_1d(frequencies)
        low, high = _WAVENUMBER * self.frequencies.min(), _WAVENUMBER * self.frequencies.max()
        if k.min() < low * (1 - 1e-6) or k.max() > high * (1 + 1e-6):
            raise ValueError("a full-wave result holds only within the band that was swept")
        drive, side = np.array(self._places).T
        halves = [model.scattering(k, not lossless)[:, drive[:, None], drive] for model in self._models]
        raw = halves[0] if len(halves) == 1 else (halves[0] + np.outer(side, side) * halves[1]) / 2
        distinct = {id(standard): standard for standard in self._standards}
        chains = {key: chain(standard, k, not lossless) for key, standard in distinct.items()}
        return de_embed(raw, [chains[id(standard)] for standard in self._standards], self._impedance)


def _check(board: Board, frequencies: Floats, refine: float) -> None:
    if not board.ports or not board.artwork.copper:
        raise InputError("the full-wave solver needs copper and at least one port")
    if not frequencies.size or not np.isfinite(frequencies).all() or frequencies.min() < _LOWEST:
        raise InputError("the full-wave solver needs frequencies of 1 kHz or more; raise the lowest")
    if not 0.3 <= refine <= 8:
        raise InputError(f"refine is {refine:g}; it must lie between 0.3 and 8")
    limit = highest_frequency(board.substrate.at(frequencies.max()))
    if frequencies.max() > limit:
        raise InputError(
            f"above {limit / 1e9:.3g} GHz this substrate is over a quarter wave thick, and a port no longer "
            "has one mode; lower the highest frequency or use a thinner substrate"
        )


def _fill(mesh: Mesh, substrate: Substrate, low: float, high: float, feed_length: float) -> tuple[Fill, Band]:
    middle = substrate.at(np.sqrt(max(low, high / 4) * high) / _WAVENUMBER)
    middle = replace(middle, er=max(middle.er, 1.001))  # the filling factor divides by er - 1
    corners = mesh.cells.boxes.reshape(-1, 2)
    corners = np.vstack([corners, mesh.symmetry.image(corners)]) if mesh.symmetry else corners
    reach = 1.05 * max(np.hypot(*np.ptp(corners, axis=0)), 2.5 * feed_length)
    reach = 2 ** (np.ceil(4 * np.log2(reach)) / 4)  # similar boards then share their tables
    high = max(high, 1.001 * low, 0.02 / reach)
    low = max(low, 1e-6 * high)
    er, span = middle.er, (middle.height, reach, low, high)
    nodes = node_count(er, *span)
    require_memory(len(mesh.cells.area), bool(mesh.symmetry), nodes * krylov_depth(mesh, er, low, high))
    tables = tabulate(er, *span, nodes)
    few = 1 if high < 1.6 * low else 3
    base, raised = tabulate(er, *span, few), tabulate(1.02 * er, *span, few)
    slopes = replace(base, values=(raised.values - base.values).real / np.float32(0.02 * er))
    return Fill(mesh, middle, tables), Band(low, high, substrate, slopes)


@sharing_cores()
def solve(
    board: Board,
    frequencies: Floats,
    refine: float = 1.0,
    *,
    like: Plan | None = None,
    progress: Callable[[str], None] | None = None,
) -> FullWave:
    """Sweep `board`. `refine` 2 halves every cell.

    With `like`, the `plan` of an earlier result at the same `refine`, the mesh keeps that one's cell
    counts, so that the result moves smoothly with the dimensions.
    """
    frequencies, say = np.atleast_1d(np.asarray(frequencies, float)), progress or (lambda _: None)
    _check(board, frequencies, refine)
    say("meshing")
    plan = first_plan(board, frequencies.max(), refine)
    if like and like.refine == refine and like.longest < 1.25 * plan.longest:
        plan = like
    mesh, feeds, plan = mesh_board(board, plan)
    say(f"filling {len(mesh.cells.area)} cells")
    low, high = _WAVENUMBER * frequencies.min(), _WAVENUMBER * frequencies.max()
    fill, band = _fill(mesh, board.substrate, low, high, plan.feed_length)
    nets = [network(mesh, parity) for parity in range(len(fill.statics))]
    swept = sweep(fill, nets, band, say)
    say("calibrating the ports")
    standards = {feed: calibrate(feed, fill, band) for feed in set(feeds.values())}
    numbers = range(len(board.ports))
    twins = mesh.symmetry.twins([port.at for port in board.ports]) if mesh.symmetry else numbers
    meshed = [number if number in feeds else int(twins[number]) for number in numbers]
    return FullWave(
        frequencies,
        plan,
        sum(net.size for net in nets),
        swept.solves,
        max(result.error for result in (swept, *standards.values())),
        swept.models,
        [standards[feeds[number]].models for number in meshed],
        [(list(feeds).index(own), 1 if own == number else -1) for number, own in enumerate(meshed)],
        board.impedance,
    )
