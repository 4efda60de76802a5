"""From a solution and a step of each variable to the model."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import shapely
from scipy.linalg import block_diag, eigh

from stripwright.base.arrays import Complexes, Floats, single
from stripwright.base.constants import EPS0, MU0
from stripwright.layout.board.model import Board, Port
from stripwright.sim.fullwave.cores import each, sharing_cores
from stripwright.sim.fullwave.kernels import Kernels
from stripwright.sim.fullwave.outline import coordinates, points
from stripwright.sim.fullwave.parametric.linear import CHIP_ELASTANCE, CHIP_OHMS, ELASTANCE, Linear
from stripwright.sim.fullwave.parametric.model import ChainSlopes, Parametric
from stripwright.sim.fullwave.parametric.morph import Deformation, Morph, rim_of
from stripwright.sim.fullwave.parametric.slopes import Slopes
from stripwright.sim.fullwave.parametric.steps import Outline, Step, stacks_round, with_losses_as_er
from stripwright.sim.fullwave.parts import port_drives, through_parts
from stripwright.sim.fullwave.ports import AddedFeed, Gap, gap_at, short_open
from stripwright.sim.fullwave.solve import FullWave
from stripwright.sim.fullwave.sommerfeld import Tables
from stripwright.sim.fullwave.sweep import Swept
from stripwright.substrates.model import Substrate
from stripwright.substrates.stack import Stack

_ROUNDING = 0.005  # of a step's largest move: what is smaller comes from the grid of the vertices
_STEP = 0.01  # of a width or a stack, for a port's own differences


@dataclass(frozen=True)
class _Stacks:
    """Two, with their kernels, between which a variable rises by `size`."""

    ends: tuple[Stack, Stack]
    tables: list[Tables]
    size: float


@dataclass(frozen=True)
class _Material:
    """What a step of that size does to the substrate."""

    substrate: Substrate
    size: float
    stacks: _Stacks | None
    losses: _Stacks | None

    @classmethod
    def of(cls, step: Step, kernels: Kernels) -> "_Material | None":
        if step.board.substrate == kernels.band.substrate:
            return None

        def towards(other: Stack) -> _Stacks | None:
            if not (found := stacks_round(kernels.band.stack, other)):
                return None
            return _Stacks(found[:2], [kernels.tables_on(own) for own in found[:2]], found[2] * step.size)

        moved = replace(kernels.band, substrate=step.board.substrate).stack
        return cls(
            step.board.substrate,
            step.size,
            towards(moved),
            towards(with_losses_as_er(kernels.band.stack, moved)),
        )


def _on_materials(
    swept: Swept, drives: Floats, materials: list[_Material | None], more: int
) -> tuple[Linear, Slopes]:
    """With room for `more` variables."""
    pairs = [own.ends for one in materials if one for own in (one.stacks, one.losses) if own]
    slopes, network = Slopes(swept, pairs), Linear.of(swept, drives, len(materials) + more)
    cells, posts = swept.mesh.cells, swept.mesh.posts
    still = Deformation(0 * cells.centre, 0 * cells.variance, 0 * cells.area, 0 * cells.faces.middle)
    for variable, material in enumerate(materials):
        if not material:
            continue
        network.add_metal(variable, material.substrate, 1 / material.size)
        for own, add in ((material.losses, network.add_loss), (material.stacks, network.add)):
            if own:
                add(variable, slopes.by_stack(pairs.index(own.ends), own.tables), 1 / own.size)
        if material.stacks and (
            thickening := material.stacks.ends[1].copper - material.stacks.ends[0].copper
        ):
            network.add(
                variable, slopes.by_motion(still, 0 * posts.at, 0, thickening), 1 / material.stacks.size
            )
    return network, slopes


@sharing_cores()
def parametric(solution: FullWave, steps: Sequence[Step]) -> Parametric:
    """Each step is the board that was solved, with one variable a little larger. It may change anything."""
    swept, board = solution.swept, solution.board
    materials = [_Material.of(step, swept.kernels) for step in steps]
    values = np.reshape(
        [_part_values(step.board) - _part_values(board) for step in steps], (len(steps), -1, 3)
    )
    values /= np.reshape([step.size for step in steps], (-1, 1, 1))
    varied = np.flatnonzero(values[..., 0].any(axis=0))
    network, slopes = _on_materials(swept, port_drives(solution), materials, len(varied))
    widenings = _add_motions(solution, steps, network, slopes)
    for number, branch in enumerate(through_parts(swept)):
        through = np.outer(branch, branch)
        network.matrices[: len(steps), :ELASTANCE] += values[:, number, 1, None, None, None] / MU0 * through
        network.matrices[: len(steps), CHIP_OHMS] += values[:, number, 2, None, None] * through
        network.matrices[len(steps) + np.flatnonzero(varied == number), CHIP_ELASTANCE] = EPS0 * through
        for variable, step in enumerate(steps):
            old, new = board.chips[number], step.board.chips[number]
            if old.circuit != new.circuit and (any(old.circuit[4:]) or old.circuit[3:] != new.circuit[3:]):
                network.add_strays(variable, (old, new), through, 1 / step.size)
    chains = _chains(solution, materials, widenings, slopes)
    farads = np.array([board.chips[number].farad for number in varied])
    return Parametric(
        solution, network, chains, farads, values[:, varied, 0], _strains(network)[: len(steps)]
    )


def _part_values(board: Board) -> Floats:
    """An inductor or a resistor has no capacitance that could change."""
    return np.nan_to_num([(chip.farad, chip.henry, chip.ohm) for chip in board.chips], posinf=0).reshape(
        -1, 3
    )


def _add_motions(solution: FullWave, steps: Sequence[Step], network: Linear, slopes: Slopes) -> Floats:
    """Gives how each variable widens each port's feed, as a share."""
    mesh, board, turn = solution.swept.mesh, solution.board, solution.turn
    rim, symmetry, posts = rim_of(mesh), mesh.symmetry, mesh.posts

    def with_image(at: Floats) -> Complexes:
        return points(np.vstack([at, symmetry.image(at)] if symmetry else [at])) * turn

    def by_parity(moves: np.ndarray) -> list[np.ndarray]:
        """Of the board's moves at those points, what the image shares and what it opposes."""
        own, *image = np.split(moves / turn if np.iscomplexobj(moves) else moves, 1 + bool(symmetry))
        if not symmetry:
            return [own]
        other = points(coordinates(image[0]) * symmetry.signs) if np.iscomplexobj(moves) else image[0]
        return [(own + other) / 2, (own - other) / 2]

    outline = Outline(board, with_image(rim.middle))
    meshed = sorted((drive, number) for number, (drive, side) in enumerate(solution.places) if side > 0)
    numbers = [number for _, number in meshed]
    numbers += [solution.places.index((drive, -1)) for drive, _ in meshed if symmetry]
    feeds = [solution.ports[number] for _, number in meshed]
    ways = coordinates(outline.normals[: len(rim.cell)] / turn)
    morph = Morph(mesh, rim, ways, feeds, 0.0 if board.walls else solution.plan.feed_length)
    widenings = np.zeros((len(steps), len(board.ports)))
    slopes.prepare_for_motions()

    def add(variable: int) -> None:
        moved, shift = outline.prepared(step := steps[variable])
        pairs = list(zip(board.ports, moved.ports, strict=True))
        widenings[variable] = [new.width / old.width - 1 for old, new in pairs]
        outward, vias = outline.outward(moved, shift), outline.via_moves(moved, shift, with_image(posts.at))
        shifts = np.array([new.at - old.at - shift for old, new in pairs], complex)[numbers]
        least = _ROUNDING * max(np.abs(outward).max(), np.abs(vias).max(initial=0))
        parts = zip(*map(by_parity, (outward, shifts, widenings[variable, numbers], vias)), strict=True)
        for parity, (edges, of_ports, wider, of_posts) in enumerate(parts):
            for number, port in enumerate(feeds):  # a source's posts go with its feed
                aside = ((points(posts.at) - port.at) / port.facing).imag * 1j * port.facing
                of_posts = np.where(
                    posts.port == numbers[number], of_ports[number] + wider[number] * aside, of_posts
                )
            if max(np.abs(edges).max(), np.abs(of_posts).max(initial=0)) > least:
                change = morph.deformed(edges, coordinates(of_posts), of_ports, wider, parity)
                network.add(variable, slopes.by_motion(change, coordinates(of_posts), parity), 1 / step.size)

    each(add, range(len(steps)))
    network.others.sort(key=lambda own: own[0])  # the threads' order would show in the last digits
    return widenings / np.reshape([step.size for step in steps], (-1, 1))


def _chains(
    solution: FullWave, materials: list[_Material | None], widenings: Floats, slopes: Slopes
) -> list[ChainSlopes]:
    """Each source is a function of the substrate and of its feed's width."""
    distinct = {id(source): source for source in solution.sources}
    found = {
        key: (
            _feed_slopes(source, materials)
            if isinstance(source, AddedFeed)
            else _gap_slopes(source, materials, slopes)
        )
        for key, source in distinct.items()
    }
    chains: dict[tuple[int, bytes], ChainSlopes] = {}
    return [
        chains.setdefault((id(source), own.tobytes()), partial(_with_widening, found[id(source)], own))
        for source, own in zip(solution.sources, widenings.T, strict=True)
    ]


def _with_widening(slopes: ChainSlopes, widening: Floats, k: Floats, lossy: bool) -> Complexes:
    """`slopes` are by each variable's substrate, and last by the width."""
    found = slopes(k, lossy)
    return found[:, :-1] + widening[:, None] * found[:, -1:]


def _feed_slopes(feed: AddedFeed, materials: list[_Material | None]) -> ChainSlopes:
    swept, used = feed.swept, [number for number, own in enumerate(materials) if own]
    mesh, drives = swept.mesh, block_diag(*(model.drives for model in swept.models))
    network, slopes = _on_materials(swept, drives, [materials[number] for number in used], 1)
    rim, (low, high) = rim_of(mesh), np.reshape(shapely.total_bounds(mesh.shapes), (2, 2))
    ways = rim.normal / np.hypot(*rim.normal.T)[:, None]
    morph = Morph(mesh, rim, ways, [Port(0j, high[1] - low[1], -1 + 0j)], -low[0])
    wider = morph.deformed(np.zeros(len(ways)), 0 * mesh.posts.at, np.zeros(1, complex), np.ones(1), 0)
    network.add(len(used), slopes.by_motion(wider, mesh.posts.at * [0, 1], 0), 1.0)

    def chain(k: Floats, lossy: bool) -> Complexes:
        found = np.zeros((4, len(materials) + 1, len(k)), complex)
        currents = network.currents(np.zeros(len(used) + 1), k, lossy, network.nominal(k, lossy))
        raw, changes = network.scattering(currents, k), network.slopes(currents, k, lossy)
        for number, change in zip([*used, -1], changes, strict=True):
            step = 1e-5 / (np.abs(change).max() or 1)
            up, down = (
                short_open(own[:, :1, :1], own[:, 1:, 1:])
                for own in (raw + step * change, raw - step * change)
            )
            found[:, number] = (up - down) / (2 * step)
        return found

    return chain


def _gap_slopes(gap: Gap, materials: list[_Material | None], slopes: Slopes) -> ChainSlopes:
    cells, stack = slopes.swept.mesh.cells, slopes.swept.kernels.band.stack
    across = np.abs([gap.port.facing.imag, gap.port.facing.real])
    aside = (cells.centre - coordinates(np.array(gap.port.at))) * across
    wider = Deformation(aside, 2 * cells.variance * across, cells.area, cells.faces.middle)
    gains = np.zeros(len(materials) + 1)
    gains[-1] = (
        gap_at(gap.port, slopes.reshaped(wider, _STEP, stack.copper), stack).capacitance - gap.capacitance
    ) / _STEP
    for number, material in enumerate(materials):
        if material and material.stacks:
            before, after = (gap_at(gap.port, cells, own).capacitance for own in material.stacks.ends)
            gains[number] = (after - before) / material.stacks.size
    return lambda k, lossy: (
        (Gap(gap.port, 1.0).chain(k, lossy) - Gap(gap.port, 0.0).chain(k, lossy))[:, None] * gains[:, None]
    )


def _strains(network: Linear) -> Floats:
    """By the eigenvalues of each change of L and of P against their sum, at the top of the band."""
    swept = network.swept
    k = swept.kernels.band.high
    energy = block_diag(*(model.inductance[-1].real + model.elastance / k**2 for model in swept.models))
    sizes, vectors = eigh(energy)
    whitening = single(vectors[:, sizes > 0] / np.sqrt(sizes[sizes > 0]))
    changes = network.matrices[:, [ELASTANCE - 1, ELASTANCE]] * single([1, k**-2])[:, None, None]
    return np.abs(np.linalg.eigvalsh(whitening.T @ changes @ whitening)).max(axis=(1, 2)).astype(float)
