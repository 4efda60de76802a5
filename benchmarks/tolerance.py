"""Times 1000 trials of order-5 filters, and holds the reduced model against the circuit model.

python benchmarks/tolerance.py [--direct N] [TOPOLOGY ...]
"""

import argparse
import time

import numpy as np

from stripwright.base.printing import table
from stripwright.engine.comparison import best_design
from stripwright.engine.pipeline import Method
from stripwright.engine.tolerance import YieldRequest, specimen_of
from stripwright.sim.judging.margin import Margin
from stripwright.sim.tolerance.reduced import ReducedModel
from stripwright.sim.tolerance.trials import Trials, draw, run_trials
from stripwright.spec.reader import job_from_mapping

BANDPASS = {"response": "bandpass", "center": "2.4 GHz", "bandwidth": "10 %"}
FILTERS = {
    "coupled-line": BANDPASS,
    "hairpin": BANDPASS,
    "interdigital": BANDPASS,
    "comb": BANDPASS | {"center": "915 MHz"},
    "shorted-stub": BANDPASS | {"bandwidth": "60 %"},
    "stepped-impedance": {"response": "lowpass", "passband": "1.5 GHz"},
    "open-stub": {"response": "bandstop", "passband": ["1.4 GHz", "3.4 GHz"]},
}
COMMON = {"order": 5, "return_loss": "14 dB", "substrate": "ro4003c-32mil"}
# With some margin, many trials lie near the limit, which is the hard case for a reduced model.
MARGIN = Margin(guard=0.01, slack=4.0)


def row(topology: str, direct: int) -> tuple[str, ...]:
    design = best_design(
        job_from_mapping(FILTERS[topology] | COMMON | {"topology": topology}), Method("circuit", MARGIN)
    )
    start = time.process_time()
    study = YieldRequest().applied(design).tolerance
    seconds = time.process_time() - start
    assert study
    specimen = specimen_of(design)
    model = ReducedModel(specimen, YieldRequest().variables(specimen, design.fab))
    points = draw(direct, len(model.variables), 0)
    fast = run_trials(model, points)
    values = [[each.predicted for each in specimen.varied(model.variables, x).requirements()] for x in points]
    exact = Trials(fast.nominal, np.array(values), fast.envelope)
    differing = ((fast.rooms >= 0).all(axis=1) != (exact.rooms >= 0).all(axis=1)).sum()
    error = np.abs(fast.values - exact.values)[:, 0].max()
    found = f"{seconds:.1f}", f"{study.fraction:.1%}", f"{error:.2f} dB", f"{differing} of {direct}"
    return topology, str(len(model.variables)), *found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("topologies", nargs="*", default=list(FILTERS))
    parser.add_argument("--direct", type=int, default=200, help="trials to repeat with the circuit model")
    arguments = parser.parse_args()
    head = ("Topology", "Variables", "CPU s", "Yield", "Worst return loss error", "Verdicts that differ")
    print(table([head, *(row(name, arguments.direct) for name in arguments.topologies)]))


if __name__ == "__main__":
    main()
