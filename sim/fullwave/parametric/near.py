"""How the static fields of the basis change with each side of each cell, and with the stack.

Thick copper's two sheets keep the charges that they have, since the energy is stationary in those.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from stripwright.base.arrays import Floats, single
from stripwright.sim.fullwave.cores import each
from stripwright.sim.fullwave.gaussians import Overlaps, plane_weights, rates_for, sheet_weights
from stripwright.sim.fullwave.parametric.sources import CHARGE, Sources, X, Y
from stripwright.sim.fullwave.statics import DEFINITE, box_overlaps, boxes_of, integrated, with_halo
from stripwright.sim.fullwave.sweep import Swept
from stripwright.substrates.stack import Stack

_THIN = 1e-8  # metres: half the width of an interval that stands for a side
_ROWS_A_TABLE, _ROWS_AT_ONCE = 512, 64
_IN_A_BOX = {X: ("even", "odd"), Y: ("odd", "even"), CHARGE: ("odd", "odd")}  # the images across x and y


@dataclass(frozen=True)
class Static:
    """One kernel on one kind of source. The last two axes are the cell and the column."""

    sheets: np.ndarray  # the whole source, and perhaps the part of it on the upper sheet
    fields: np.ndarray  # (nominal or pair of stacks, sheet): for a pair, the change from one to the other
    gradients: np.ndarray  # (sheet, side): low and high in x, then in y

    def moved(self, sides: np.ndarray) -> np.ndarray:
        """The change of each cell's field on each sheet, as its own sides move."""
        return np.einsum("seic,ei->sic", self.gradients, sides)

    def energy(self, fields: np.ndarray) -> np.ndarray:
        return self.sheets.reshape(-1, fields.shape[-1]).T @ fields.reshape(-1, fields.shape[-1])


@dataclass(frozen=True)
class Near:
    statics: dict[int, Static]  # by kind: the vector potential along x and y, and the potential
    planes: list[dict[int, Static]]  # as `plane_weights`, along x and y


def static_weights(rates: Floats, kind: int, stack: Stack) -> Floats:
    return np.array(sheet_weights(rates, stack if kind == CHARGE else stack.emptied()))


def _plane_weights(rates: Floats, number: int, stack: Stack) -> Floats:
    return plane_weights(rates, stack)[number][None]


def _neighbourhoods(swept: Swept) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Cells, and all that couple to them exactly."""
    if not (slices := swept.slices):
        yield (everything := np.arange(len(swept.mesh.cells.area))), everything
        return
    order, starts = slices.order, slices.starts
    for k in range(len(starts) - 2):
        yield order[starts[k] : starts[k + 1]], order[starts[max(k - 1, 0)] : starts[k + 2]]


def _groups(swept: Swept, x: Overlaps, y: Overlaps) -> list[tuple[set[int], tuple[np.ndarray, np.ndarray]]]:
    """The kinds that share their means."""
    if swept.mesh.walls is None:
        return [({X, Y, CHARGE}, (x.odd, y.odd))]
    return [({kind}, (getattr(x, a), getattr(y, b))) for kind, (a, b) in _IN_A_BOX.items()]


def _upper_sheets(swept: Swept, sources: Sources, boxes: Floats, rates: Floats) -> np.ndarray:
    """For each kind, the part of the sources that puts both sheets at one potential."""
    mesh, stack = swept.mesh, swept.kernels.band.stack
    found = np.zeros((3, *sources.kinds[X].shape), np.float32)
    for own, _ in _neighbourhoods(swept):
        chosen = with_halo(own, swept.slices, stack) if swept.slices else own
        x, y = box_overlaps(boxes[chosen], boxes[chosen], rates, mesh.symmetry, mesh.walls)
        for (kinds, tables), alike in product(_groups(swept, x, y), ({X, Y}, {CHARGE})):
            _, step, split = static_weights(rates, min(alike), stack)
            halves = integrated(x, y, tables, {"step": [step], "split": [split]}) if kinds & alike else ()
            for parity, matrices in enumerate(halves):
                matrices["split"][np.diag_indices(len(chosen))] *= DEFINITE
                factor = cho_factor(matrices["split"].T, overwrite_a=True, check_finite=False)
                for kind in kinds & alike:
                    columns = np.flatnonzero(sources.image(kind) == (-1) ** parity)
                    pushed = matrices["step"] @ sources.kinds[kind][np.ix_(chosen, columns)]
                    found[kind][np.ix_(own, columns)] = -cho_solve(factor, pushed, check_finite=False)[
                        : len(own)
                    ]
    return found


def near_fields(swept: Swept, sources: Sources, stacks: list[tuple[Stack, Stack]]) -> Near:
    mesh, stack = swept.mesh, swept.kernels.band.stack
    boxes = boxes_of(mesh.cells, stack)
    rates, whole = rates_for(np.diff(boxes, axis=1).min(), stack), np.array(sources.kinds[:3])[:, None]
    both = np.hstack([whole, _upper_sheets(swept, sources, boxes, rates)[:, None]]) if stack.copper else whole

    def kernel(
        weights: Callable[[Stack], Floats], kinds: list[int], sheets: np.ndarray
    ) -> tuple[np.ndarray, dict[int, Static]]:
        shape, changes = sheets.shape[1:], [weights(after) - weights(before) for before, after in stacks]
        empty = partial(np.zeros, dtype=np.float32)
        return single([weights(stack), *changes]), {
            kind: Static(sheets[kind], empty((1 + len(stacks), *shape)), empty((shape[0], 4, *shape[1:])))
            for kind in kinds
        }

    kernels = [kernel(partial(static_weights, rates, own[0]), own, both) for own in ([X, Y], [CHARGE])]
    kernels += [
        kernel(partial(_plane_weights, rates, n), [X, Y], whole)
        for n in range((1 + stack.closed) * bool(stack.copper))
    ]

    def with_image(kind: int, sheets: np.ndarray) -> np.ndarray:
        signs = single([np.ones(sheets.shape[-1]), sources.image(kind)][: 1 + bool(mesh.symmetry)])
        return (sheets[:, :, None] * signs).reshape(len(sheets), -1, sheets.shape[-1])

    def add_rows(job: tuple[np.ndarray, np.ndarray]) -> None:
        rows, others = job
        thin = [boxes[rows, side, None] + [[-_THIN], [_THIN]] for side in (0, 1)]
        x, y = box_overlaps(np.vstack([boxes[rows], *thin]), boxes[others], rates, mesh.symmetry, mesh.walls)
        acting = [with_image(kind, own[:, others]) for kind, own in enumerate(both)]
        for kinds, tables in _groups(swept, x, y):
            used = [(weights, own) for weights, own in kernels if kinds & own.keys()]
            for first in range(0, len(rows), _ROWS_AT_ONCE):
                band = np.arange(first, min(first + _ROWS_AT_ONCE, len(rows)))
                for (weights, statics), (plain, slopes) in zip(
                    used, _between(x, y, tables, band, [own for own, _ in used]), strict=True
                ):
                    for kind in kinds & statics.keys():
                        static = statics[kind]
                        source = acting[kind][: len(static.sheets)]
                        for number, matrices in zip(
                            np.flatnonzero(weights.any(axis=(1, 2))), plain, strict=True
                        ):
                            static.fields[number][:, rows[band]] = _applied(matrices, source)
                        found = _applied(slopes, source).reshape(len(source), len(band), 4, -1)
                        static.gradients[:, :, rows[band]] = found.swapaxes(1, 2)

    chunks = (
        (own[k : k + _ROWS_A_TABLE], others)
        for own, others in _neighbourhoods(swept)
        for k in range(0, len(own), _ROWS_A_TABLE)
    )
    each(add_rows, list(chunks))
    for static in (own for _, statics in kernels for own in statics.values()):
        static.gradients[:] /= single(np.diff(boxes, axis=1)[:, 0].T.repeat(2, axis=0))[..., None]
    return Near(kernels[0][1] | kernels[1][1], [own for _, own in kernels[2:]])


def _between(
    x: Overlaps,
    y: Overlaps,
    tables: tuple[np.ndarray, np.ndarray],
    band: np.ndarray,
    weights: list[np.ndarray],
) -> list[tuple[np.ndarray, np.ndarray]]:
    """For each kernel, its means between those rows and all others, by each set of weights that is not zero.

    With them comes what each side of a row's cell has beyond its mean, as (sheet, row and side, other).
    """
    changing = [own[own.any(axis=(1, 2))] for own in weights]
    plain, nominal = (
        np.vstack([np.concatenate(own) for own in changing]),
        np.vstack([own[0] for own in weights]),
    )
    count, others, rates = len(x.rows) // 3, len(x.columns), plain.shape[1]
    means = np.empty((len(plain), len(band), others), np.float32)
    slopes = np.empty((len(nominal), len(band), 4 * others), np.float32)
    along = np.empty((2, 3, others, rates), np.float32)
    for k, row in enumerate(band):
        for own, table, found in zip((x, y), tables, along, strict=True):
            mean, low, high = (table[each] for each in own.rows[row::count])
            np.array([mean, mean - low, high - mean]).take(own.columns, axis=1, out=found, mode="clip")
        means[:, k] = plain @ (along[0, 0] * along[1, 0]).T
        slopes[:, k] = nominal @ (along[:, 1:] * along[::-1, :1]).reshape(-1, rates).T
    means_of = np.split(means, np.cumsum([own[..., 0].size for own in changing])[:-1])
    slopes_of = np.split(
        slopes.reshape(len(slopes), -1, others), np.cumsum([own.shape[1] for own in weights])[:-1]
    )
    return [
        (own.reshape(*its.shape[:2], len(band), others), slope)
        for own, its, slope in zip(means_of, changing, slopes_of, strict=True)
    ]


def _applied(kernels: np.ndarray, source: np.ndarray) -> np.ndarray:
    """The field on each sheet. The kernels are the lower sheet's, and its two differences upward."""
    return np.array(
        [sum(kernels[sheet + k] @ own for k, own in enumerate(source)) for sheet in range(len(source))]
    )
