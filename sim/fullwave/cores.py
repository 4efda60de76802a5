"""Shares the work among as many cores as the linear algebra library may use, so OMP_NUM_THREADS rules both.

That library's threads pay only on very large matrices, and stall on a busy machine; elsewhere they are off.
"""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import TypeVar

from threadpoolctl import ThreadpoolController

Item = TypeVar("Item")
Result = TypeVar("Result")

_LARGE = 2000  # rows, from which the library's own threads gain more than they wait
_MOST_THREADS = 8  # beyond this, memory and not arithmetic sets the pace
_cores = ContextVar("cores", default=1)


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


@contextmanager
def sharing_cores() -> Iterator[None]:
    token = _cores.set(min((library["num_threads"] for library in _blas().info()), default=1))
    try:
        with _blas().limit(limits=1):
            yield
    finally:
        _cores.reset(token)


@contextmanager
def factorising(rows: int, matrices: int) -> Iterator[None]:
    """Matrices that are factorised side by side share the cores."""
    with _blas().limit(limits=max(1, _cores.get() // matrices) if rows > _LARGE else 1):
        yield


def each(work: Callable[[Item], Result], items: Sequence[Item], most: int = _MOST_THREADS) -> list[Result]:
    """`work` must spend its time in NumPy. At most `most` items are in hand at once."""
    threads = min(_cores.get(), len(items), most)
    if threads < 2:
        return [work(item) for item in items]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(work, items))


def bands(size: int, rows: int) -> list[slice]:
    """Of a triangular matrix, the longest first."""
    return [slice(first, min(first + rows, size)) for first in range(0, size, rows)][::-1]
