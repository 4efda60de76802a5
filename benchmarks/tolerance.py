"""Times 1000 trials of order-5 filters by the full-wave model, and solves some of those boards in full.

python benchmarks/tolerance.py [--boards N] [TOPOLOGY ...]
"""

import argparse
import time

import numpy as np

from stripwright.base.printing import table
from stripwright.engine.comparison import best_design
from stripwright.engine.drafting import Method
from stripwright.engine.tolerance import full_wave_batch
from stripwright.sim.judging.requirements import requirements
from stripwright.sim.judging.solved import Solved
from stripwright.sim.tolerance.deviations import ChipTolerance, draw
from stripwright.sim.tolerance.made import Made
from stripwright.spec.reader import job_from_mapping

BANDPASS = {"response": "bandpass", "center": "2.4 GHz", "bandwidth": "10 %"}
FILTERS = {
    "coupled-line": BANDPASS,
    "interdigital": BANDPASS,
    "comb": BANDPASS | {"center": "915 MHz"},
}
COMMON = {"order": 5, "return_loss": "14 dB", "substrate": "ro4003c-32mil"}


def row(topology: str, boards: int) -> tuple[str, ...]:
    # With the usual margin many trials lie near a limit, which is the hard case for a model.
    design = best_design(
        job_from_mapping(FILTERS[topology] | COMMON | {"topology": topology}), Method("em", "usual")
    )
    solved = design.solved()
    batch = full_wave_batch(solved, design.sweep, design.spec, design.order, design.fab, ChipTolerance())
    points, start = draw(1000, len(batch.variables), 0), time.perf_counter()
    passed = (batch.rooms(points, per_ripple=6) >= 0).all(axis=1)
    seconds, made, f = time.perf_counter() - start, Made(design.board), batch.frequencies(per_ripple=6)
    sweeps = (Solved.again(made.at(batch.variables, x), solved.meshings).sampled(f) for x in points[:boards])
    in_full = np.array([all(each.met for each in requirements(batch.spec, sweep)) for sweep in sweeps])
    counts = len(batch.variables), passed[:boards].sum(), in_full.sum(), (passed[:boards] != in_full).sum()
    return topology, f"{seconds:.2f}", f"{passed.mean():.1%}", *map(str, counts)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("topologies", nargs="*", default=list(FILTERS))
    parser.add_argument("--boards", type=int, default=40, help="trials to solve in full")
    arguments = parser.parse_args()
    head = ("Topology", "Seconds", "Yield", "Variables", "Pass by the model", "Pass in full", "Differ")
    print(table([head, *(row(each, arguments.boards) for each in arguments.topologies)]))


if __name__ == "__main__":
    main()
