"""Time, memory and mesh error of one full-wave sweep of the example band-pass filters, with real copper.

    python benchmarks/fullwave_speed.py [EXAMPLE...] [--order 5] [--refine 1 1.3]

Each sweep has 401 points and a fresh process. Centre and width, 6 dB down, are against the last refinement.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import numpy as np
from fullwave_common import band, designs, peak_megabytes, timed

from stripwright.base.arrays import Floats
from stripwright.engine.comparison import best_design
from stripwright.engine.drafting import Method
from stripwright.layout.board.model import Board
from stripwright.sim.fullwave.solve import solve
from stripwright.spec.reader import read_job
from stripwright.synth.coverage import skirt_range


def sweep(board: Board, frequencies: Floats, refine: float) -> tuple[str, tuple[float, float]]:
    (result, s), wall, cpu = timed(lambda: ((solved := solve(board, frequencies, refine)), solved.s))
    cost = f"{result.unknowns:5} unknowns {wall:6.2f} s, CPU {cpu:5.2f} s {peak_megabytes():5.0f} MB"
    return cost, band(frequencies, s[:, 1, 0], 6)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", default=["coupled-line", "interdigital", "hairpin", "comb"])
    parser.add_argument("--order", type=int, default=5)
    parser.add_argument("--refine", type=float, nargs="+", default=[1, 1.3])
    arguments = parser.parse_args()
    for name in arguments.names:
        job = read_job(designs.example_path(name))
        spec = replace(job.specification, order=arguments.order, reject=())
        board = best_design(replace(job, specification=spec), Method("circuit")).board
        frequencies = np.linspace(*skirt_range(spec), 401)
        with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
            runs = [pool.submit(sweep, board, frequencies, refine).result() for refine in arguments.refine]
        for refine, (cost, found) in zip(arguments.refine, runs, strict=True):
            centre, width = 100 * (np.divide(found, runs[-1][1]) - 1)
            print(
                f"{name:14}refine {refine:<4g}{cost}   centre {centre:+.2f} %   width {width:+.1f} %",
                flush=True,
            )


if __name__ == "__main__":
    main()
