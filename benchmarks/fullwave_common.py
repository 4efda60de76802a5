"""What the full-wave benchmarks share: their boards, a clock, and the figures read off a response."""

import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import numpy as np
import skrf

from stripwright.base.arrays import Complexes, Floats, loss_db
from stripwright.layout.board.model import Board
from stripwright.layout.export.openems import openems_files

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support import designs
from support import fullwave_boards as boards

__all__ = ["band", "boards", "by_openems", "designs", "peak_megabytes", "timed"]

T = TypeVar("T")


def by_openems(board: Board, start: float, stop: float, cell: float | None = None) -> skrf.Network:
    """With every port driven, on one core."""
    with tempfile.TemporaryDirectory() as folder:
        for name, content in openems_files(board, start, stop, "board", cell).items():
            (Path(folder) / name).write_bytes(content)
        command = [sys.executable, "board-openems.py", "--threads", "1"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        return skrf.Network(next(Path(folder).glob("*.s?p")))


def band(frequencies: Floats, s21: Complexes, down: float) -> tuple[float, float]:
    """Centre and width between the outermost points `down` decibels below the peak."""
    loss = loss_db(s21)
    level = loss.min() + down
    first, last = np.flatnonzero(loss < level)[[0, -1]]
    low, high = (
        np.interp(level, loss[pair], frequencies[pair])
        for pair in ([first, max(first - 1, 0)], [last, min(last + 1, len(loss) - 1)])
    )
    return float(low + high) / 2, float(high - low)


def timed(work: Callable[[], T]) -> tuple[T, float, float]:
    """The result, the seconds that passed, and the CPU seconds of this process and its children."""

    def clocks() -> Floats:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return np.array([time.perf_counter(), time.process_time() + children.ru_utime + children.ru_stime])

    began, result = clocks(), work()
    wall, cpu = clocks() - began
    return result, wall, cpu


def peak_megabytes() -> float:
    """The most memory that this process has held."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
