"""The real part of L(k) - P/k² between the unknowns, from the kernels between cells, ready to factorise.

Of compressed kernels only the near part is taken. The sweep's corrections supply the rest.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from stripwright.base.arrays import Floats, Integers
from stripwright.base.constants import EPS0, MU0
from stripwright.sim.fullwave.cores import bands
from stripwright.sim.fullwave.couplings import Couplings
from stripwright.sim.fullwave.frontal import Frontal
from stripwright.sim.fullwave.lapack import Symmetric
from stripwright.sim.fullwave.network import Network
from stripwright.sim.fullwave.slices import Compressed, Kernel

_ROWS_AT_ONCE = 64  # few enough to stay in the cache
Factors = Symmetric | Frontal


class _Kernels(NamedTuple):
    charge: Floats  # with the static potential
    moments: list[np.ndarray]  # for each of the network's
    cross: np.ndarray
    post: np.ndarray


def system(
    net: Network, k: float, potential: Kernel, magnetic: Couplings, post_cells: Integers
) -> Callable[[], Factors]:
    parity, series = net.parity, [chip.henry / MU0 - EPS0 / (chip.farad * k**2) for chip in net.chips]
    in_parts = np.unique(net.through_chips.indices)
    through = net.through_chips[:, in_parts].toarray()
    of_parts = through.T * series @ through
    between_cells = [potential, magnetic.charge[parity]] + [
        magnetic.current[number % 2][its] for number, (_, its) in enumerate(net.moments)
    ]

    def kernels(cells: list[np.ndarray], cross: np.ndarray, post: np.ndarray) -> _Kernels:
        charge = cells[0] * -(k**-2)
        charge += cells[1]
        return _Kernels(charge, cells[2:], cross, post)

    if not isinstance(potential, Compressed):
        whole = [np.asarray(own) for own in between_cells]
        matrix = _lower(net, kernels(whole, magnetic.cross[parity], magnetic.post[parity]))
        matrix[np.ix_(in_parts, in_parts)] += of_parts
        return partial(Symmetric.overwriting, matrix)

    windows, compressed = (
        list(potential.slices.windows()),
        [own for own in between_cells if isinstance(own, Compressed)],
    )
    touching = sum((abs(rows) for rows, _ in net.moments), abs(net.outflow))
    unknowns = [np.unique(touching[cells].indices) for cells, _ in windows]

    def matrices() -> Iterator[Floats]:
        yield of_parts
        for number, ((cells, first), own) in enumerate(zip(windows, unknowns, strict=True)):
            posts = np.flatnonzero(np.isin(np.tile(post_cells, net.sides), cells))
            is_second = np.isin(np.tile(post_cells, net.sides)[posts], cells[first:])
            cross, post = (
                magnetic.cross[parity][np.ix_(cells, posts)],
                magnetic.post[parity][np.ix_(posts, posts)],
            )
            cross[first:, is_second] = post[np.ix_(is_second, is_second)] = 0  # the next window has them
            squares = [kernel.window(number) for kernel in compressed]
            lower = np.tril(_lower(_within(net, cells, posts, own), kernels(squares, cross, post)))
            yield lower + np.tril(lower, -1).T

    return partial(Frontal, [in_parts, *unknowns], matrices())


def _within(net: Network, cells: Integers, posts: Integers, unknowns: Integers) -> Network:
    return replace(
        net,
        outflow=net.outflow[cells][:, unknowns],
        moments=[(rows[cells][:, unknowns], parity) for rows, parity in net.moments],
        posts=net.posts[posts][:, unknowns],
        drives=net.drives[unknowns],
    )


def _first_rows(matrix: sparse.csr_array, count: int) -> sparse.csr_array:
    """Without the copy that a slice makes."""
    end = matrix.indptr[count]
    parts = matrix.data[:end], matrix.indices[:end], matrix.indptr[: count + 1]
    return sparse.csr_array(parts, shape=(count, matrix.shape[1]), copy=False)


def _lower(net: Network, kernels: _Kernels) -> Floats:
    """The matrix is symmetric, and only its lower triangle is set."""
    # Charge needs double precision, since a loop's must cancel. The rest does with single.
    charges, moments = net.outflow.T.tocsr(), [rows.T.tocsr().astype(np.float32) for rows, _ in net.moments]
    all_moments, matrix = sparse.hstack(moments, format="csr"), np.zeros((net.size, net.size))
    for band in bands(net.size, _ROWS_AT_ONCE):
        half = np.empty((len(moments), len(kernels.charge), band.stop - band.start), np.float32)
        for own, rows, kernel in zip(half, moments, kernels.moments, strict=True):
            own[:] = (rows[band] @ kernel).T
        volts = charges[band] @ kernels.charge
        block = _first_rows(charges, band.stop) @ np.ascontiguousarray(volts.T)
        block += _first_rows(all_moments, band.stop) @ half.reshape(all_moments.shape[1], -1)
        matrix[band, : band.stop] = block.T
    rising = slice(net.size - net.posts.shape[0] // net.sides, None)
    shares = net.posts[:, rising]
    coupling = net.outflow.T @ (kernels.cross @ shares)
    matrix[rising] += coupling.T
    matrix[rising, rising] += shares.T @ kernels.post @ shares + coupling[rising]
    return matrix
