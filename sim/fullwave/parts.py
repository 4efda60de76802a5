"""The parts in a solved board. One solution of the copper serves for any values of them."""

from dataclasses import replace

import numpy as np
from scipy.linalg import block_diag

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


def through_parts(swept: Swept) -> list[Floats]:
    """For each part, the matrix that one ohm in it adds. One in the image has its twin's currents."""
    symmetry, count = swept.mesh.symmetry, len(swept.mesh.chips)
    twins = symmetry.twins([chip.at for chip in swept.mesh.chips]) if symmetry and count else np.arange(count)
    found = []
    for chip, twin in zip(swept.mesh.chips, twins, strict=True):
        rows = [
            [
                net.through_chips[[k for k, own in enumerate(net.chips) if own is part]] @ basis
                for net, basis in zip(swept.nets, swept.bases, strict=True)
            ]
            for part in (chip, swept.mesh.chips[twin])
        ]
        if swept.mesh.chips[twin] is chip:
            found.append(block_diag(*(own.T @ own for own in rows[0])))
        else:
            both = np.vstack([np.hstack(rows[0]), np.hstack([rows[1][0], -rows[1][1]])])
            found.append(both.T @ both / 2)
    return found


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
    """Each part is taken as one branch, which carries its current as that is spread now."""
    swept, board, k, lossy = solution.swept, solution.board, solution.wavenumber * frequencies, not lossless
    drives, ports = port_drives(solution), len(board.ports)
    systems = [model.systems(k, lossy) * (1j * k * ETA0)[:, None, None] for model in swept.models]

    def driven(columns: Floats, step: int = 1) -> np.ndarray:
        halves = np.split(columns, [systems[0].shape[1]])
        return np.concatenate(
            [np.linalg.solve(a[::step], b) for a, b in zip(systems, halves, strict=False)], 1
        )

    samples = np.hstack(list(driven(drives, 1 + len(k) // 16)))
    samples, branches = np.hstack([samples.real, samples.imag]), []
    for through in through_parts(swept):
        squares = (samples * (through @ samples)).sum(axis=0)
        branches.append(through @ samples[:, squares.argmax()] / np.sqrt(squares.max()))
    sources = np.column_stack([drives, *branches])
    # A column is one experiment: a volt behind one termination, or in series with one part.
    amps, unit = sources.T @ driven(sources), np.eye(sources.shape[1])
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
