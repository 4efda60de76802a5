"""Names for the array types that signatures share."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Integers = NDArray[np.intp]


def loss_db(wave: Complexes) -> Floats:
    """Attenuation of an S-parameter as positive decibels, finite even at an exact zero."""
    return -20 * np.log10(np.maximum(np.abs(wave), 1e-15))


def single(values: ArrayLike) -> np.ndarray:
    """In single precision, as the solver's kernels are."""
    return np.asarray(values, np.float32)
