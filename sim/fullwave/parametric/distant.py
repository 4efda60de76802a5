"""The fields of the basis through kernels that depend on distance alone, and their gradients."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from stripwright.base.arrays import Floats, single
from stripwright.sim.fullwave.cores import bands, each
from stripwright.sim.fullwave.couplings import ALONG, OF_VARIANCE, SCALAR, reflections, within
from stripwright.sim.fullwave.mesh import Mesh
from stripwright.sim.fullwave.parametric.sources import CHARGE, Sources
from stripwright.sim.fullwave.sommerfeld import Tables, squared_distances
from stripwright.sim.fullwave.spectra import BETWEEN, CURRENT

_ROWS_AT_ONCE = 128


def distances(tables: Tables) -> Floats:
    """Of its levels."""
    return tables.reach * np.linspace(0, 1, tables.values.shape[-1]) ** 2


def _images(
    mesh: Mesh, sources: Sources, kinds: range, at: Floats, reach: float
) -> Iterator[tuple[np.ndarray, Floats, list[np.ndarray]]]:
    """Which points have an image within reach of the board, where those lie, and their sources."""
    for half, own in enumerate([at, mesh.symmetry.image(at)] if mesh.symmetry else [at]):
        for reversed_, images in [(np.zeros(2, bool), own), *reflections(own, mesh.walls)]:
            chosen = within(images, mesh.cells.centre, reach) if reversed_.any() else np.arange(len(at))
            signs = (
                single(np.prod(np.array(ALONG[kind] if kind < CHARGE else SCALAR)[reversed_]))
                * sources.image(kind) ** half
                for kind in kinds
            )
            yield (
                chosen,
                images[chosen],
                [sources.kinds[kind][chosen] * sign for kind, sign in zip(kinds, signs, strict=True)],
            )


def distant_fields(
    mesh: Mesh, sources: Sources, tables: Tables, with_gradients: bool, slices: np.ndarray | None = None
) -> list[np.ndarray]:
    """For each kind, shaped (table, part, point, column).

    The parts are the field, and perhaps its slopes with the point's x, its y and its variance. With each
    cell's number among `slices`, only the slices that are not neighbours count.
    """
    origin, posts = mesh.cells.centre.mean(axis=0), mesh.posts
    spreads = single(OF_VARIANCE * mesh.cells.variance.sum(axis=1)), np.zeros(len(posts.at), np.float32)
    groups = [(range(3), mesh.cells.centre), (range(3, len(sources.kinds)), posts.at)][
        : 1 + (slices is None and len(posts.at) > 0)
    ]
    found = [
        np.zeros((len(tables.values), 1 + 3 * with_gradients, *own.shape), np.float32)
        for own in sources.kinds
    ]
    slopes = single(np.gradient(tables.values, axis=-1) / np.gradient(distances(tables) ** 2))
    slopes[..., -2:] = 0  # a table ends with a step
    is_used = tables.values.any(axis=-1)

    def add_between(a: int, b: int) -> None:
        (row_kinds, rows), (kinds, at) = groups[a], groups[b]
        chosen, images, acting = zip(*_images(mesh, sources, kinds, at, tables.reach), strict=True)
        others, images_at = np.concatenate(chosen), np.vstack(images)
        strengths = dict(zip(kinds, map(np.vstack, zip(*acting, strict=True)), strict=True))
        weighted = single(np.column_stack([np.ones(len(others)), images_at - origin]))[:, :, None]
        spread_out = {
            kind: (weighted * own[:, None]).reshape(len(own), -1)
            for kind, own in strengths.items()
            if with_gradients
        }
        pairs = {
            (row, kind): CURRENT if kind < CHARGE else BETWEEN[row - CHARGE, kind - CHARGE]
            for row, kind in product(row_kinds, kinds)
            if row == kind or min(row, kind) >= CHARGE
        }

        def add(band: slice) -> None:
            squares = squared_distances(rows[band], images_at) + np.add.outer(
                spreads[a][band], spreads[b][others]
            )
            least = np.outer(posts.radius[band], posts.radius[others]) if a and b else 0.0
            levels = tables.level(np.maximum(squares, least)).astype(np.intp)
            is_left = np.abs(slices[band, None] - slices[others]) <= 1 if slices is not None else None
            for number, kernel in zip(*np.nonzero(is_used), strict=True):
                own = [pair for pair, its in pairs.items() if its == kernel]
                if not own:
                    continue
                value = tables.values[number, kernel].take(levels)
                slope = slopes[number, kernel].take(levels) if with_gradients else value
                if is_left is not None:
                    value[is_left] = slope[is_left] = 0
                if a and b and with_gradients:
                    slope[squares < least] = 0
                for row, kind in own:
                    parts = found[row][number, :, band]
                    parts[0] += value @ strengths[kind]
                    if with_gradients:
                        total, *moments = (slope @ spread_out[kind]).reshape(len(slope), 3, -1).swapaxes(0, 1)
                        parts[1:3] += 2 * (single(rows[band] - origin).T[..., None] * total - moments)
                        parts[3] += OF_VARIANCE * total

        each(add, bands(len(rows), _ROWS_AT_ONCE))

    for pair in product(range(len(groups)), repeat=2):
        add_between(*pair)
    return found
