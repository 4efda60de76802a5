"""Does plain `build` give a board that one can order?

    python benchmarks/default_build.py met --keep boards    100 seeded specifications: how many end in MET?
    python benchmarks/default_build.py finer boards/*.json  do those hold on a mesh twice as fine?
    python benchmarks/default_build.py yield --keep roomy   with a guard band, how many yield 90 %?

`--part 1/2` does every second case, so that two machines can share the work.
"""

import argparse
import math
import random
import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np
from specifications import FAMILIES, cases

from stripwright import Design, read_design
from stripwright.base.errors import StripwrightError
from stripwright.engine.comparison import best_design
from stripwright.engine.drafting import Method
from stripwright.engine.tolerance import variant_of
from stripwright.layout.board.model import Board
from stripwright.sim.judging.margin import OUTWARD, Margin
from stripwright.sim.judging.requirements import requirements
from stripwright.sim.judging.solved import Solved, near_and_far
from stripwright.sim.sweep import with_leaks_resolved
from stripwright.sim.tolerance.batch import band_shift
from stripwright.sim.tolerance.deviations import ChipTolerance, variables_of
from stripwright.sim.tuning.solver import Solver
from stripwright.spec.job import Job
from stripwright.spec.reader import read_job
from stripwright.synth.attenuation import half_power_edges
from stripwright.synth.coverage import tuning_range
from stripwright.synth.specification import Rejection, Specification, ripple_factor
from stripwright.synth.transformation import frequencies_at

_LOW_LOSS = (
    "ro4003c-20mil",
    "ro4003c-32mil",
    "ro4350b-20mil",
    "ro4350b-30mil",
    "ro3003-20mil",
    "rt5880-31mil",
)


def realisable(seed: int) -> Iterator[Job]:
    """Every family in turn. One in five is left free, and half leave a ripple of 0.1 dB unsaid."""
    drawn = (case for case in cases(list(FAMILIES), 10_000, seed, to_40_ghz=True) if not case.obstacle)
    for number, case in enumerate(drawn):
        spec = case.job.specification
        spec = replace(spec, ripple_is_default=spec.ripple == 0.1 and number % 2 == 0)
        yield replace(case.job, specification=spec, topology=None if number % 5 == 4 else case.job.topology)


def with_guard_bands(seed: int) -> Iterator[Job]:
    """Free in order and topology. The guard band is twice the shift of all tolerances together: a lumped
    filter of order 3 to 5 that is widened by that shift gives each rejection with the shift to spare.
    """
    for number in range(10_000):
        chance = random.Random(f"{number} {seed}")
        centre, width = round(math.exp(chance.uniform(0, 2.3)), 2), round(chance.uniform(4, 15))
        keys: dict[str, object] = {
            "name": f"roomy-{number}",
            "substrate": chance.choice(_LOW_LOSS),
            "order": 3,
        }
        if number % 5 == 4:
            keys |= {"response": "lowpass", "passband": f"{centre / 2} GHz", "topology": "open-stub"}
        else:
            keys |= {
                "response": "bandpass",
                "center": f"{centre} GHz",
                "bandwidth": f"{width} %",
                "topology": "hairpin",
            }
        job = read_job(keys)
        variant = variant_of(best_design(job, Method("none")))
        variables = variables_of(variant.parts, variant.laminate, job.fab, ChipTolerance())
        shift = sum(
            abs(band_shift(variant.edges, variant.varied(variables, x).edges) or 0)
            for x in np.eye(len(variables))
        )
        yield replace(job, topology=None, specification=_rejecting(job, chance, shift))


def _rejecting(job: Job, chance: random.Random, shift: float) -> Specification:
    spec, order, by = job.specification, chance.randint(3, 5), chance.choice((20.0, 25.0, 30.0))
    widened = Margin(guard=shift, allowance=0.0).applied(spec)
    omega = math.cosh(math.acosh(ripple_factor(by) / spec.epsilon) / order)
    stops = [
        f * (1 + shift) ** sign
        for f, sign in zip(frequencies_at(widened, omega), OUTWARD[spec.response], strict=True)
    ]
    stops = chance.sample(stops, chance.randint(1, len(stops)))
    return replace(
        spec, order=None, reject=tuple(Rejection(round(f, -5), round(f, -5), by) for f in sorted(stops))
    )


def built(jobs: Iterator[Job], keep: Path | None) -> Iterator[Design | None]:
    for job in jobs:
        began = time.process_time()
        try:
            design = Design.of(best_design(job, Method()))
        except StripwrightError as error:
            print(f"MISS {job.name}: refused, {error}", flush=True)
            yield None
            continue
        if keep:
            design.write(keep, "json")
        verdict, spec = design.verdict, design.spec
        missed = [f"{each.name} {each.predicted:.3g}" for each in verdict.requirements if not each.met]
        state = "met " if design.met and verdict.model == "em" else "MISS"
        what = f"{spec.centre / 1e9:.3g} GHz, {design.topology}{' (free)' * (not job.topology)}"
        found = f"order {design.order}, yield {verdict.yield_fraction}, {time.process_time() - began:.0f} s"
        print(f"{state} {job.name}, {what}, {found}", *missed, verdict.fallback, sep="  ", flush=True)
        yield design


def solved(design: Design, board: Board, frequencies: np.ndarray, refine: float, solver: Solver) -> Solved:
    near, far = near_and_far(frequencies, tuning_range(design.spec)[1])
    return Solved(
        solver.solved(board, near, refine), solver.solved(board, far, refine, True) if far.size else None
    )


def finer(design: Design) -> tuple[float, float]:
    """The dB by which the worst requirement is missed at refine 2, and the per cent that the band moves."""
    spec, f = design.spec, design.sweep.frequencies
    result = solved(design, design.board, f, 2.0, Solver(lambda _: None))
    sweep = with_leaks_resolved(spec, result.sampled(f), result.sampled)
    edges = half_power_edges(spec, sweep.frequencies, sweep.insertion_loss)
    pairs = [pair for pair in zip(design.verdict.figures.half_power_edges, edges, strict=True) if all(pair)]
    if not pairs:  # a skirt so gentle that it never falls by 3 dB
        pairs = [
            *zip(
                design.verdict.figures.ripple_edges,
                half_power_edges(spec, sweep.frequencies, sweep.mismatch, spec.edge_loss),
                strict=True,
            )
        ]
    moved = band_shift(*zip(*pairs, strict=True))
    return max(0.0, *(-each.margin for each in requirements(spec, sweep))), 100 * (
        math.nan if moved is None else moved
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("what", choices=["met", "finer", "yield"])
    parser.add_argument("designs", type=Path, nargs="*")
    parser.add_argument("--count", type=int, help="default: 100 specifications, or 30 with guard bands")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--part", default="1/1")
    parser.add_argument("--keep", type=Path, help="a folder for the design files")
    arguments = parser.parse_args()
    part, parts = map(int, arguments.part.split("/"))
    if arguments.what in ("met", "yield"):
        source, count = (realisable, 100) if arguments.what == "met" else (with_guard_bands, 30)
        designs = list(
            built(islice(source(arguments.seed), part - 1, arguments.count or count, parts), arguments.keep)
        )
        met = [each for each in designs if each and each.met and each.verdict.model == "em"]
        good = sum((each.verdict.yield_fraction or 0) >= 0.9 for each in met)
        print(f"Of {len(designs)}, {len(met)} are met by full wave, and {good} of those yield 90 % or more.")
        return
    for design in map(read_design, arguments.designs[part - 1 :: parts]):
        if design.met:
            try:
                short, moved = finer(design)
            except StripwrightError as error:
                print(f"---- {design.name}: {error}", flush=True)
                continue
            state = "ok  " if short <= 1 and abs(moved) <= 0.25 else "OVER"
            print(f"{state} {design.name}: short by {short:.2f} dB, band {moved:+.3f} %", flush=True)


if __name__ == "__main__":
    main()
