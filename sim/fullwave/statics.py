"""The static part of the Green's functions, between every two cells.

The layers and the walls are images, and each 1/R is a sum of Gaussians.
Thick copper is two sheets at one potential, folded into one unknown a cell.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from stripwright.base.arrays import Floats
from stripwright.layout.lines.images import DRIFT_STEP
from stripwright.sim.fullwave.cells import Cells
from stripwright.sim.fullwave.cores import bands, each
from stripwright.sim.fullwave.edge_cells import edge_potentials
from stripwright.sim.fullwave.gaussians import Overlaps, overlaps, plane_weights, rates_for, sheet_weights
from stripwright.sim.fullwave.lapack import whiten
from stripwright.sim.fullwave.outline import resolution
from stripwright.sim.fullwave.slices import Compressed, Kernel, Slices
from stripwright.sim.fullwave.sommerfeld import squared_distances
from stripwright.sim.fullwave.symmetry import Symmetry
from stripwright.substrates.stack import Stack

DEFINITE = 1 + 1e-5  # on the diagonal, keeps a matrix positive definite in single precision
_HALO = 2  # depths beyond a window, whose cells share in the folding of its own
_FADED = 5  # rate times distance, beyond which a Gaussian is left out
_ROWS_AT_ONCE = 64  # few enough to stay in the cache


@dataclass(frozen=True)
class Statics:
    """Means between cells, for one parity."""

    potential: Kernel  # volts for a charge of ε0
    # The vector potential for a moment of 1/μ0 along x, and along y. Without walls they are one matrix.
    inductance: tuple[Kernel, Kernel]
    planes: list[Kernel]  # as `plane_weights`; none for thin copper
    drift: Kernel | None  # the slope of `potential` with the logarithm of the lossiest layer's er


def _fold(low: np.ndarray, *upward: np.ndarray) -> np.ndarray:
    """Lets charge move between the sheets until they are at one potential. It overwrites its arguments."""
    if not upward:
        return low
    step, split = upward
    split[np.diag_indices(len(split))] *= DEFINITE
    whiten(split, step)
    return np.subtract(low, np.matmul(step, step.T, out=split), out=low)


def integrated(
    x: Overlaps, y: Overlaps, tables: tuple[np.ndarray, np.ndarray], kernels: dict[str, list[Floats]]
) -> list[dict[str, np.ndarray]]:
    """For each parity, the folded matrix of each kernel."""
    (gx, gy), count = tables, len(x.rows)
    halves, weights = len(x.columns) // count, [sheet for kernel in kernels.values() for sheet in kernel]
    # A row of the product below holds a cell and its image, so one product also adds and subtracts them.
    mixing = np.kron([[1, 1], [1, -1]] if halves == 2 else [[1]], weights).astype(np.float32)
    blocks: list[np.ndarray] = [np.empty((count, count), np.float32) for _ in mixing]

    def integrate(band: slice) -> None:
        xs, ys = x.columns[: halves * band.stop], y.columns[: halves * band.stop]
        rows = np.empty((band.stop - band.start, len(mixing), band.stop), np.float32)
        for row, own_x, own_y in zip(rows, x.rows[band], y.rows[band], strict=True):
            product = gx[own_x].take(xs, axis=0)
            product *= gy[own_y].take(ys, axis=0)
            np.matmul(mixing, product.reshape(band.stop, -1).T, out=row)
        for block, values in zip(blocks, rows.transpose(1, 0, 2), strict=True):
            square = np.tril(values[:, band])
            values[:, band] = square + np.tril(square, -1).T
            block[band, : band.stop], block[: band.stop, band] = values, values.T

    each(integrate, bands(count, _ROWS_AT_ONCE))
    result = []
    while blocks:
        sheets = [[blocks.pop(0) for _ in kernel] for kernel in kernels.values()]
        result.append(dict(zip(kernels, each(lambda own: _fold(*own), sheets), strict=True)))
    return result


def _weights(
    rates: Floats, stack: Stack, with_drift: bool
) -> tuple[dict[str, list[Floats]], dict[str, list[Floats]]]:
    """Of the Gaussians in each kernel of charge, and in each of current."""
    electric = {"potential": sheet_weights(rates, stack)}
    if with_drift:
        electric["drifted"] = sheet_weights(rates, stack, drifted=True)
    planes = {f"plane{n}": [own] for n, own in enumerate(plane_weights(rates, stack) if stack.copper else [])}
    return electric, {"x": sheet_weights(rates, stack.emptied())} | planes


def boxes_of(cells: Cells, stack: Stack) -> Floats:
    """None is thinner than the solver resolves."""
    boxes = cells.boxes.copy()
    boxes[:, 1] = np.maximum(boxes[:, 1], boxes[:, 0] + resolution(stack.nearest_ground))
    return boxes


def box_overlaps(
    boxes: Floats, others: Floats, rates: Floats, symmetry: Symmetry | None, walls: Floats | None
) -> list[Overlaps]:
    """Along x and along y. Each of `others` is followed by its image."""
    others = np.stack([others, np.sort(symmetry.image(others), axis=1)] if symmetry else [others], axis=1)
    return [
        overlaps(
            boxes[..., axis],
            others[..., axis].reshape(-1, 2),
            rates,
            None if walls is None else walls[:, axis],
        )
        for axis in (0, 1)
    ]


def _matrices(
    cells: Cells, stack: Stack, symmetry: Symmetry | None, walls: Floats | None, with_drift: bool
) -> list[dict[str, np.ndarray]]:
    boxes = boxes_of(cells, stack)
    rates = rates_for(np.diff(boxes, axis=1).min(), stack)
    x, y = box_overlaps(boxes, boxes, rates, symmetry, walls)
    electric, magnetic = _weights(rates, stack, with_drift)
    # A wall changes the planes' loss only close to it, so current along y borrows those kernels.
    groups = [
        ((x.odd, y.odd), electric),
        ((x.even, y.odd), magnetic),
        ((x.odd, y.even), {"y": magnetic["x"]}),
    ]
    if walls is None:
        groups = [((x.odd, y.odd), electric | magnetic)]
    result = []
    for parts in zip(*(integrated(x, y, *group) for group in groups), strict=True):
        own = {name: matrix for part in parts for name, matrix in part.items()}
        for name in electric:
            own[name][np.diag_indices(len(boxes))] += edge_potentials(cells, stack, name == "drifted")
        result.append(_with_slope(own))
    return result


def _with_slope(own: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    if "drifted" in own:
        own["drifted"] -= own["potential"]
        own["drifted"] *= np.float32((1 + DRIFT_STEP) / DRIFT_STEP)  # potential goes about as 1/er
    return own | {"potential": own.pop("potential").astype(float)}


def _named(own: dict[str, Any]) -> Statics:
    planes = [kernel for name, kernel in own.items() if name.startswith("plane")]
    return Statics(own["potential"], (own["x"], own.get("y", own["x"])), planes, own.get("drifted"))


def statics(cells: Cells, stack: Stack, symmetry: Symmetry | None, walls: Floats | None) -> list[Statics]:
    """For the whole board, or for the even and the odd half. `walls` is shaped (low or high, axis)."""
    with_drift = bool(stack.lossiest) and not stack.is_slab
    return [_named(own) for own in _matrices(cells, stack, symmetry, walls, with_drift)]


def with_halo(own: np.ndarray, slices: Slices, stack: Stack) -> np.ndarray:
    """Those cells, and after them the ones that share in their folding."""
    places, halo = slices.places, _HALO * stack.depth
    beside = np.flatnonzero((places > places[own].min() - halo) & (places < places[own].max() + halo))
    return np.append(own, np.setdiff1d(beside, own))


def compressed_statics(
    cells: Cells, stack: Stack, symmetry: Symmetry | None, slices: Slices
) -> list[Statics]:
    with_drift = bool(stack.lossiest)

    def near(window: tuple[np.ndarray, int]) -> list[dict[str, np.ndarray]]:
        own, first = window
        chosen = with_halo(own, slices, stack)
        return [
            {name: matrix[:first, : len(own)].copy() for name, matrix in half.items()}
            for half in _matrices(cells.among(chosen), stack, symmetry, None, with_drift)
        ]

    windows = each(near, list(slices.windows()))
    return [
        _named(
            {
                name: Compressed(slices, [own[parity][name] for own in windows], grid.astype(np.float32))
                for name, grid in far.items()
            }
        )
        for parity, far in enumerate(_far(slices, stack, symmetry, with_drift))
    ]


def _far(
    slices: Slices, stack: Stack, symmetry: Symmetry | None, with_drift: bool
) -> list[dict[str, np.ndarray]]:
    """From afar, thick copper is taken to hold half its charge and current on each sheet."""
    grid, rates = slices.grid, rates_for(stack.depth, stack)
    electric, magnetic = _weights(rates, stack, with_drift)
    kernels = electric | magnetic
    weights = np.array(
        [np.array([1, -1, 0.25][: len(sheets)]) @ sheets for sheets in kernels.values()], np.float32
    )
    halves = np.zeros((1 + bool(symmetry), len(kernels), len(grid), len(grid)), np.float32)
    for half, others in zip(halves, [grid, symmetry.image(grid)] if symmetry else [grid], strict=True):
        for band in bands(len(grid), _ROWS_AT_ONCE):
            squares = np.where(slices.is_far[band], squared_distances(grid[band], others), np.inf)
            wide = rates**2 * squares.min() < _FADED**2
            gaussians = np.exp(
                -np.minimum(rates[wide, None, None].astype(np.float32) ** 2 * squares, 2 * _FADED**2)
            )
            half[:, band] = np.tensordot(weights[:, wide], gaussians, 1)
    parities = [halves[0] + halves[1], halves[0] - halves[1]] if symmetry else halves
    return [_with_slope(dict(zip(kernels, own, strict=True))) for own in parities]
