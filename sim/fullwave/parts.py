"""The parts in a solved board. One solution of the copper serves for any values of them."""

from dataclasses import replace

import numpy as np

from stripwright.base.arrays import Floats
from stripwright.base.constants import ETA0
from stripwright.layout.board.boxing import reaching_walls
from stripwright.layout.board.coils import mutual_factors
from stripwright.layout.board.impedance import impedances
from stripwright.layout.board.model import Board
from stripwright.sim.embedding import Embedding
from stripwright.sim.fullwave.cores import sharing_cores
from stripwright.sim.fullwave.ports import passive
from stripwright.sim.fullwave.reduced import TERMINATION
from stripwright.sim.fullwave.solve import FullWave
from stripwright.sim.fullwave.sweep import Swept


def port_drives(solution: FullWave) -> Floats:
    """(current, port), over both halves of a symmetric board."""
    models, (drive, side) = solution.swept.models, np.array(solution.places).T
    return (
        np.vstack([own.drives[:, drive] * side**parity for parity, own in enumerate(models)])
        / len(models) ** 0.5
    )


def through_parts(swept: Swept) -> Floats:
    """(part, current), over both halves too."""
    return np.hstack([net.through_chips @ basis for net, basis in zip(swept.nets, swept.bases, strict=True)])


def revalued(solution: FullWave, board: Board) -> FullWave | None:
    """The solution of a board that differs in its parts' values alone; None for any other."""

    def copper(own: Board) -> object:
        return replace(own, chips=()), [chip.body() for chip in own.chips]

    board, swept = reaching_walls(board), solution.swept
    if not board.chips or swept.mesh.symmetry or copper(board) != copper(solution.board):
        return None
    (model,) = swept.models
    assert model.material
    models = [replace(model, material=replace(model.material, parts=board.chips))]
    return replace(solution, board=board, swept=replace(swept, models=models))


@sharing_cores()
def embedding_of(solution: FullWave, frequencies: Floats, lossless: bool) -> Embedding:
    swept, board, k, lossy = solution.swept, solution.board, solution.wavenumber * frequencies, not lossless
    systems = [model.systems(k, lossy) * (1j * k * ETA0)[:, None, None] for model in swept.models]
    # A column is one experiment: a volt behind one termination, or in series with one part.
    sources = np.column_stack([port_drives(solution), through_parts(swept).T])
    halves = zip(systems, np.split(sources, [systems[0].shape[1]]), strict=False)
    amps = np.sum([own.T @ np.linalg.solve(system, own[None]) for system, own in halves], axis=0)
    unit, ports = np.eye(sources.shape[1]), len(board.ports)
    volts, fed = unit[:ports] - TERMINATION * amps[:, :ports], TERMINATION * amps[:, :ports]
    a, b, c, d = np.stack([own.chain(k, lossy) for own in solution.sources], axis=-1)[..., None]
    volts, drop = d * volts - b * fed, (a * fed - c * volts) * board.impedance / TERMINATION
    scale, in_parts = 2 * board.impedance**0.5, np.broadcast_to(unit[ports:], amps[:, ports:].shape)
    causes = np.concatenate([(volts + drop) / scale, in_parts], axis=1)
    found = np.concatenate([(volts - drop) / scale, amps[:, ports:]], axis=1) @ np.linalg.inv(causes)
    return Embedding(
        frequencies,
        lossless,
        passive(found[:, :ports, :ports]),
        found[:, ports:, :ports],
        found[:, ports:, ports:],
        impedances(board.chips, frequencies / (1 + solution.plan.offset), lossy),
        mutual_factors(board.chips, board.substrate.depth),
        1 / (1 + solution.plan.offset),
    )
