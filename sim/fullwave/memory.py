"""Refuses a mesh that would not fit in memory, before any matrix is made."""

import os
from contextlib import suppress
from pathlib import Path

from stripwright.base.errors import UnrealisableError
from stripwright.substrates.model import Substrate

_BYTES_PER_PAIR = 110  # of cells, at the peak, in each half of a symmetric board
_MORE_FOR_LAYERS, _MORE_FOR_WALLS = 10, 10  # two more matrices in single precision each, and a little
_BYTES_PER_VECTOR = 160  # and cell: two currents a cell, as loops and as the rest, complex, with copies
_FEWEST_NEIGHBOURS = 1000  # of a cell, in its window
_ASSUMED = 8e9  # where the system does not say
_AT_REST = 1.5e8  # bytes of the interpreter and its libraries
_USABLE = 0.7  # of the memory; the rest is for the system and for error in the estimate


def _installed() -> float:
    limits = []
    with suppress(AttributeError, ValueError, OSError):
        limits.append(float(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")))
    with suppress(OSError, ValueError):
        limits.append(float(Path("/sys/fs/cgroup/memory.max").read_text()))
    with suppress(ImportError):
        import resource

        limits.append(float(resource.getrlimit(resource.RLIMIT_AS)[0]))
    return min((limit for limit in limits if limit > 0), default=_ASSUMED)


def estimate(cells: int, symmetric: bool, vectors: int, substrate: Substrate | None, pairs: int) -> float:
    """Bytes. The sweep keeps `vectors` fields: one for each of its currents at each of its nodes."""
    a_pair = _BYTES_PER_PAIR
    if substrate:
        a_pair += _MORE_FOR_LAYERS * (not substrate.stack.is_slab) + _MORE_FOR_WALLS * bool(substrate.walls)
    return _AT_REST + (1 + symmetric) * (a_pair * pairs + _BYTES_PER_VECTOR * vectors * cells)


def require_memory(
    cells: int, symmetric: bool, vectors: int = 0, substrate: Substrate | None = None, pairs: int = 0
) -> None:
    """Without `pairs`, the count of cells that couple exactly, the mesh is taken to compress well."""
    pairs = pairs or cells * min(cells, _FEWEST_NEIGHBOURS)
    needed, allowed = estimate(cells, symmetric, vectors, substrate, pairs), _USABLE * _installed()
    if needed > allowed:
        raise UnrealisableError(
            f"the full-wave mesh needs at least {needed / 1e9:.3g} GB of memory, and {allowed / 1e9:.3g} GB "
            "can be used",
            "Lower --refine or the highest frequency, or remove copper that is not the filter's.",
        )
