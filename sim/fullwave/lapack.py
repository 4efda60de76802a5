"""The few LAPACK routines that take most of a sweep, called so that other threads run meanwhile.

SciPy's own wrappers of these hold the interpreter's lock, which would leave the second core idle. Its Cython
interface has the same routines as plain C functions, and ctypes lets go of the lock while one runs.

LAPACK reads our arrays by columns, so its upper triangle is our lower one.
"""

import ctypes
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.linalg import cython_blas, cython_lapack

from stripwright.base.arrays import Floats

_BLOCK = 64  # columns of workspace, with which the factorisation runs at full speed
_MANY_COLUMNS = 6  # from here it pays to rearrange the factors, so that all columns are solved together


@cache
def _routine(name: str, count: int) -> Callable[..., None]:
    capsule = (cython_lapack.__pyx_capi__ | cython_blas.__pyx_capi__)[name]
    name_of = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(("PyCapsule_GetName", ctypes.pythonapi))
    pointer = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    address = pointer(("PyCapsule_GetPointer", ctypes.pythonapi))(capsule, name_of(capsule))
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * count)(address)


def _call(name: str, *arguments: bytes | int | np.ndarray) -> None:
    """Fortran takes everything by address."""
    held = [np.array([each], np.intc) if isinstance(each, int) else each for each in arguments]
    if not all(isinstance(each, bytes) or each.flags.c_contiguous for each in held):
        raise ValueError(f"{name} needs contiguous arrays")
    _routine(name, len(held))(*(each if isinstance(each, bytes) else each.ctypes.data for each in held))


@dataclass(frozen=True)
class Symmetric:
    """Bunch and Kaufman's factors of a real symmetric matrix, which need not be definite."""

    factors: Floats
    pivots: np.ndarray

    @classmethod
    def overwriting(cls, lower: Floats) -> "Symmetric":
        size = len(lower)
        pivots, work = np.empty(size, np.intc), np.empty(_BLOCK * size)
        _call("dsytrf", b"U", size, lower, size, pivots, work, len(work), 0)
        return cls(lower, pivots)

    def solve(self, columns: Floats) -> Floats:
        (size, count), rows = columns.shape, np.array(columns.T, float, order="C")
        shared = b"U", size, count, self.factors, size, self.pivots, rows, size
        if count < _MANY_COLUMNS:
            _call("dsytrs", *shared, 0)
        else:
            _call("dsytrs2", *shared, np.empty(size), 0)
        return rows.T


def whiten(definite: np.ndarray, rows: np.ndarray) -> None:
    """In single precision, and in place: `definite` becomes its Cholesky factor F, and each row r is F⁻¹r."""
    size, failed = len(definite), np.zeros(1, np.intc)
    if definite.dtype != np.float32 or rows.dtype != np.float32:
        raise TypeError("whiten takes single precision")
    _call("spotrf", b"L", size, definite, size, failed)
    if failed[0]:
        raise np.linalg.LinAlgError("a matrix of the cells' potentials is not positive definite")
    _call(
        "strsm", b"L", b"L", b"N", b"N", size, len(rows), np.ones(1, np.float32), definite, size, rows, size
    )
