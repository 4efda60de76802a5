"""Runs the full-wave solver and openEMS on the same band-pass boards, with thin perfect copper.

    python benchmarks/fullwave_openems.py [BOARD...] [--cell MM...] [--refine X...] [--threads 1]

Errors are against our own solver at refine 2. Band edges lie 6 dB below the peak. Takes minutes a board.
"""

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import skrf
from fullwave_common import band, boards, timed
from threadpoolctl import threadpool_limits

from stripwright.base.arrays import Complexes, Floats
from stripwright.layout.board.model import Board
from stripwright.layout.export.openems import openems_files
from stripwright.sim.fullwave.solve import solve
from stripwright.sim.fullwave.sommerfeld import tabulate

BOARDS = {
    "interdigital": (boards.interdigital(substrate=boards.IDEAL), 3.6e9, 6.4e9),
    "comb": (boards.comb(substrate=boards.IDEAL), 2e9, 3.8e9),
    "coupled-line": (boards.coupled(((0.75, 0.2), (1.05, 0.5)), 4.5, boards.IDEAL), 8e9, 12e9),
}


def run_openems(board: Board, frequencies: Floats, cell: float, threads: int) -> Complexes:
    with tempfile.TemporaryDirectory() as folder:
        for name, content in openems_files(board, frequencies[0], frequencies[-1], "board", cell).items():
            Path(folder, name).write_bytes(content)
        flags = ["--symmetric", f"--threads={threads}", f"--points={len(frequencies)}"]
        subprocess.run(
            [sys.executable, "board-openems.py", *flags], cwd=folder, check=True, capture_output=True
        )
        network = skrf.Network()
        network.read_touchstone(Path(folder, "board-openems.s2p"))
    return network.s


def compare(name: str, cells: list[float], refines: list[float], threads: int) -> None:
    board, start, stop = BOARDS[name]
    frequencies = np.linspace(start, stop, 401)
    with threadpool_limits(threads):
        finest = band(frequencies, solve(board, frequencies, 2).s[:, 1, 0], 6)
    ours: list[tuple[float, Floats]] = []

    def measured(label: str, work: Callable[[], Complexes]) -> tuple[float, Floats]:
        s, _, cpu = timed(work)
        errors = 100 * (np.divide(band(frequencies, s[:, 1, 0], 6), finest) - 1)
        print(
            f"{name}, {label}: CPU {cpu:.3g} s, centre {errors[0]:+.2f} %, width {errors[1]:+.1f} %",
            flush=True,
        )
        return cpu, np.abs(errors)

    for refine in refines:
        tabulate.cache_clear()  # a first sweep pays for its tables
        with threadpool_limits(threads):
            ours.append(measured(f"refine {refine:g}", lambda r=refine: solve(board, frequencies, r).s))
    for cell in cells:
        work = partial(run_openems, board, frequencies, cell * 1e-3, threads)
        cpu, errors = measured(f"openEMS at {cell:g} mm", work)
        as_good = [seconds for seconds, own in ours if (own <= errors).all()]
        print(
            f"  {cpu / min(as_good):.0f} times our quickest that is as accurate"
            if as_good
            else "  more accurate"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", default=list(BOARDS), metavar="BOARD", help=", ".join(BOARDS))
    parser.add_argument("--cell", type=float, nargs="*", default=[0.1])
    parser.add_argument("--refine", type=float, nargs="+", default=[0.4, 0.6, 1])
    parser.add_argument("--threads", type=int, default=1)
    arguments = parser.parse_args()
    for name in arguments.names:
        compare(name, arguments.cell, arguments.refine, arguments.threads)


if __name__ == "__main__":
    main()
