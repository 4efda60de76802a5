"""The static part of the slab's Green's functions, integrated exactly between rectangles.

The slab is a series of images. Each 1/R is a sum of Gaussians, which separate in x and y.
Thick copper is two sheets at one potential, folded into one unknown a cell.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from stripwright.base.arrays import Floats
from stripwright.sim.fullwave.cores import bands, each
from stripwright.sim.fullwave.lapack import whiten
from stripwright.sim.fullwave.mesh import Mesh
from stripwright.sim.fullwave.outline import resolution
from stripwright.substrates.model import Substrate

_STEP = 0.55  # between the Gaussians' widths, in nepers; the error is exp(-π²/2/step)
_WIDEST = 0.02  # the least rate, in inverse heights: the images cancel a charge at greater distances
_NARROWEST = 30  # the greatest rate, over the finest cell; a narrower Gaussian sees only its own cell
_FINEST = 200  # cells in the height; finer ones add no Gaussians
_THICKNESSES = 4  # the copper's thickness needs the Gaussians of a cell this many times its size
_IMAGES, _IMAGES_AN_ER = 60, 8  # terms of the series, which falls by (er - 1)/(er + 1) a term, to 1e-7
_FADED = 5  # rate times distance, beyond which a Gaussian is under 1e-10
_NOISE = 1e-12  # smaller means are rounding noise, whose products would be slow subnormal numbers
_DEFINITE = 1 + 1e-5  # on the diagonal, keeps a matrix positive definite in single precision
_DECIMALS = 12  # of a metre: interval ends that agree to this are one
_ROWS_AT_ONCE = 64  # few enough to stay in the cache


@dataclass(frozen=True)
class Statics:
    """Means between cells, for one parity."""

    potential: Floats  # volts for a charge of ε0
    inductance: np.ndarray  # the same in air, which is also the vector potential for a moment of 1/μ0
    ground: np.ndarray | None  # sheet current at twice the height from a unit moment; None for thin copper


def _overlaps(own: Floats, others: Floats, rates: Floats) -> tuple[Floats, np.ndarray, np.ndarray]:
    """Mean of exp(-(rate × distance)²) between the distinct intervals, and where each interval is in it."""

    def distinct(intervals: Floats) -> tuple[Floats, np.ndarray, np.ndarray, np.ndarray]:
        ends, index = np.unique(intervals.round(_DECIMALS), return_inverse=True)
        pairs, which = np.unique(index.reshape(-1, 2) @ [len(ends), 1], return_inverse=True)
        return ends, *np.divmod(pairs, len(ends)), which

    (a, a_low, a_high, rows), (b, b_low, b_high, columns) = distinct(own), distinct(others)
    distance = np.abs(a[:, None] - b)
    areas = np.outer(a[a_high] - a[a_low], b[b_high] - b[b_low])
    table = np.empty((len(rates), *areas.shape), np.float32)
    for mean, rate in zip(table, rates, strict=True):
        u = distance * rate
        twice, near = np.sqrt(np.pi) * u - 1, u < _FADED
        u = u[near]
        twice[near] = np.sqrt(np.pi) * u * special.erf(u) + np.expm1(-u * u)
        once = twice[a_high] - twice[a_low]
        np.divide(once[:, b_low] - once[:, b_high], 2 * rate**2 * areas, out=mean)
        mean[mean < _NOISE] = 0
    return np.ascontiguousarray(table.transpose(1, 2, 0)), rows, columns


def _weights(rates: Floats, er: float, height: float, thickness: float) -> list[Floats]:
    """Each Gaussian's share in the lower sheet's kernel, and in its first and second difference upward."""
    k, n = (er - 1) / (er + 1), np.arange(1, _IMAGES + int(_IMAGES_AN_ER * er))[:, None]

    def fade(distance: float | Floats) -> Floats:
        return np.exp(-((distance * rates) ** 2))

    def images(above: float) -> Floats:
        return -k * fade(above) - (1 - k * k) * ((-k) ** (n - 1) * fade(above + 2 * n * height)).sum(axis=0)

    scale = rates * _STEP / (2 * np.pi**1.5)
    scale[-1] /= 1 - np.exp(-_STEP)  # all narrower Gaussians, as a geometric tail
    low = scale * (1 + images(0))
    if not thickness:
        return [low]
    between, top = scale * (fade(thickness) + images(thickness)), scale * (1 + images(2 * thickness))
    return [low, low - between, low - 2 * between + top]


def _fold(low: np.ndarray, step: np.ndarray, split: np.ndarray) -> np.ndarray:
    """Lets charge move between the sheets until they are at one potential. It overwrites all three."""
    split[np.diag_indices(len(split))] *= _DEFINITE
    whiten(split, step)
    return np.subtract(low, np.matmul(step, step.T, out=split), out=low)


def statics(mesh: Mesh, substrate: Substrate) -> list[Statics]:
    """For the whole board, or for the even and the odd half."""
    height, thickness = substrate.height, substrate.copper
    boxes = mesh.cells.boxes.copy()
    boxes[:, 1] = np.maximum(boxes[:, 1], boxes[:, 0] + resolution(height))
    others = np.stack(
        [boxes, np.sort(mesh.symmetry.image(boxes), axis=1)] if mesh.symmetry else [boxes], axis=1
    )
    count, halves = others.shape[:2]
    finest = min(np.diff(boxes, axis=1).min(), thickness * _THICKNESSES or np.inf)
    greatest = _NARROWEST * height / max(finest, height / _FINEST)
    rates = np.exp(np.arange(np.log(_WIDEST), np.log(greatest), _STEP)) / height
    weights = [*_weights(rates, substrate.er, height, thickness), *_weights(rates, 1, height, thickness)]
    if thickness:
        gap = 2 * height + thickness
        weights.append(2 * gap * rates**3 * np.exp(-((gap * rates) ** 2)) * _STEP / np.pi**1.5)
    (gx, x_row, x_column), (gy, y_row, y_column) = (
        _overlaps(boxes[..., axis], others[..., axis].reshape(-1, 2), rates) for axis in (0, 1)
    )
    # A row of the product below holds a cell and its image, so one product also adds and subtracts them.
    mixing = np.kron([[1, 1], [1, -1]] if mesh.symmetry else [[1]], weights).astype(np.float32)
    blocks: list[np.ndarray] = [np.empty((count, count), np.float32) for _ in mixing]

    def integrate(band: slice) -> None:
        xs, ys = x_column[: halves * band.stop], y_column[: halves * band.stop]
        rows = np.empty((band.stop - band.start, len(mixing), band.stop), np.float32)
        for row, x, y in zip(rows, x_row[band], y_row[band], strict=True):
            product = gx[x].take(xs, axis=0)
            product *= gy[y].take(ys, axis=0)
            np.matmul(mixing, product.reshape(band.stop, -1).T, out=row)
        for block, values in zip(blocks, rows.transpose(1, 0, 2), strict=True):
            square = np.tril(values[:, band])
            values[:, band] = square + np.tril(square, -1).T
            block[band, : band.stop], block[: band.stop, band] = values, values.T

    each(integrate, bands(count, _ROWS_AT_ONCE))
    result = []
    while blocks:
        own, blocks = blocks[: len(weights)], blocks[len(weights) :]
        if thickness:
            potential, inductance = each(lambda sheets: _fold(*sheets), [own[:3], own[3:6]])
            result.append(Statics(potential.astype(float), inductance, own[6]))
        else:
            result.append(Statics(own[0].astype(float), own[1], None))
    return result
