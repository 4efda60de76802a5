"""Runs the full-wave solver and openEMS on the same band-pass boards, with thin perfect copper.

    python benchmarks/fullwave_openems.py [BOARD...] [--cell MM...] [--threads 2]

Errors are against our own solver at refine 2. Band edges lie 6 dB below the peak. Takes minutes a board.
"""

import argparse
import subprocess
import sys
import tempfile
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


def compare(name: str, cells: list[float], threads: int) -> None:
    board, start, stop = BOARDS[name]
    frequencies = np.linspace(start, stop, 401)
    with threadpool_limits(threads):
        runs = {"Stripwright": timed(lambda: solve(board, frequencies).s)}
        finest = solve(board, frequencies, 2).s
    for cell in cells:
        runs[f"openEMS, {cell:g} mm"] = timed(partial(run_openems, board, frequencies, cell * 1e-3, threads))
    print(name)
    for label, (s, wall, cpu) in runs.items():
        found = band(frequencies, s[:, 1, 0], 6)
        centre, width = 100 * (np.divide(found, band(frequencies, finest[:, 1, 0], 6)) - 1)
        print(
            f"  {label:18}{wall:7.2f} s, CPU {cpu:6.2f} s ({cpu / runs['Stripwright'][2]:4.0f} times)   "
            f"centre {found[0] / 1e9:.4f} GHz ({centre:+.2f} %)   width {width:+.1f} %   "
            f"S within {np.abs(s - finest).max():.3f}",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", default=list(BOARDS), metavar="BOARD", help=", ".join(BOARDS))
    parser.add_argument("--cell", type=float, nargs="+", default=[0.1, 0.05])
    parser.add_argument("--threads", type=int, default=2)
    arguments = parser.parse_args()
    for name in arguments.names:
        compare(name, arguments.cell, arguments.threads)


if __name__ == "__main__":
    main()
