"""The parametric model against full solutions of the moved board, and what it costs.

python benchmarks/parametric.py accuracy [NAME ...]
python benchmarks/parametric.py cost
"""

import argparse
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely
import yaml

import stripwright as sw
from stripwright.base.errors import StripwrightError
from stripwright.engine.design import BuiltFilter
from stripwright.layout.board.etching import etched
from stripwright.layout.board.model import Board
from stripwright.sim.fullwave.limits import CONFIRMING_REFINE
from stripwright.sim.fullwave.parametric.making import parametric
from stripwright.sim.fullwave.parametric.steps import NUDGE, Step
from stripwright.sim.fullwave.solve import solve
from stripwright.synth.coverage import tuning_range

EXAMPLES = Path(__file__).parent.parent / "examples"
SURROUNDINGS = {
    "box": {"enclosure": {"width": "30 mm", "length": "75 mm", "lid": "6 mm"}},
    "pour": {"pour": {"gap": "1.5 mm"}},
    "stripline": {
        "substrate": {
            "er": 3.66,
            "height": "0.762 mm",
            "loss_tangent": 0.004,
            "above": [{"er": 3.66, "height": "0.762 mm", "loss_tangent": 0.004}],
        },
        "enclosure": {"lid": "0.762 mm"},
    },
    "mask": {"substrate": {"base": "ro4003c-32mil", "mask": "typical"}},
}
Variables = dict[str, tuple[Callable[[float], Board], float]]  # the board at a change, and a usual change


def design_of(name: str) -> BuiltFilter:
    example = "hairpin" if name in SURROUNDINGS else name
    keys = yaml.safe_load((EXAMPLES / f"{example}.yaml").read_text()) | SURROUNDINGS.get(name, {})
    return sw.build(keys, tune="circuit")


def dimensions_of(design: BuiltFilter) -> Variables:
    def moved(name: str) -> Callable[[float], Board]:
        return lambda by: design.layout.board({**design.dimensions, name: design.dimensions[name] + by})

    return {
        name: (moved(name), value * (0.1 if "gap" in name else 0.01))
        for name, value in design.dimensions.items()
    }


def materials_of(board: Board) -> Variables:
    own, artwork = board.substrate, board.artwork
    found: Variables = {
        "etch": (lambda by: etched(board, by), 20e-6),
        "er": (lambda by: replace(board, substrate=own.with_er(own.er + by)), 0.02 * own.er),
        "height": (lambda by: replace(board, substrate=own.with_height(own.height + by)), 0.05 * own.height),
        "copper": (lambda by: replace(board, substrate=replace(own, copper=own.copper + by)), own.copper / 2),
        "loss": (
            lambda by: replace(board, substrate=own.with_loss_tangent(own.loss_tangent + by)),
            min(2e-3, own.loss_tangent or 2e-3),
        ),
    }
    if mask := own.mask:
        found["mask"] = (
            lambda by: replace(board, substrate=replace(own, mask=mask._replace(height=mask.height + by))),
            15e-6,
        )
    if vias := artwork.vias:
        found["via"] = (
            lambda by: replace(
                board, artwork=replace(artwork, vias=(replace(vias[0], at=vias[0].at + by * 1j), *vias[1:]))
            ),
            100e-6,
        )
    return found


def steps_of(variables: Variables) -> list[Step]:
    sizes = (min(NUDGE, usual / 10) if usual < 1e-3 else usual / 100 for _, usual in variables.values())
    return [Step(moved(size), size) for (moved, _), size in zip(variables.values(), sizes, strict=True)]


def accuracy(name: str) -> None:
    """A derivative's error is the largest over the band and the ports, as a share of its largest value."""
    design = design_of(name)
    board, dimensions = design.layout.board(design.dimensions), dimensions_of(design)
    f, variables = np.linspace(*tuning_range(design.spec), 101), dimensions | materials_of(board)
    solution = solve(board, f, CONFIRMING_REFINE)
    model = parametric(solution, steps_of(variables))

    def solved(moved: Board) -> np.ndarray:
        return solve(moved, f, CONFIRMING_REFINE, like=solution.plan).untrimmed(f, False)

    errors = {}
    for (key, (moved, usual)), ours in zip(variables.items(), model.derivatives(f), strict=True):
        # Large against what meshing afresh changes, and small against the width of a resonance.
        step = min(usual, 0.05 / max(np.abs(ours).max(), 1e-300))
        try:
            theirs = (solved(moved(step)) - solved(moved(-step))) / (2 * step)
        except StripwrightError:
            continue
        if np.abs(theirs).max() * step > 2e-3:
            errors[key] = np.abs(ours - theirs).max() / np.abs(theirs).max()
    together, random = [], np.random.default_rng(0)
    for _ in range(3):
        point = random.uniform(-1, 1, len(dimensions)) * [usual for _, usual in dimensions.values()]
        sizes = zip(design.dimensions.items(), point, strict=True)
        moved = design.layout.board({key: value + by for (key, value), by in sizes})
        point = np.pad(point, (0, len(variables) - len(point)))
        miss = np.abs(np.abs(model.at(point, f)) - np.abs(solved(moved))).max()
        together.append(f"{miss:.4f} ({model.error(point):.4f})")
    print(
        f"{name:22} {sum(own <= 0.02 for own in errors.values())} of {len(errors)} within 2 %, "
        f"median {np.median([*errors.values()]):.1%}; all moved (as estimated): {', '.join(together)}\n    "
        + ", ".join(f"{key} {own:.1%}" for key, own in errors.items() if own > 0.02),
        flush=True,
    )


def waves(board: Board, count: int) -> list[Step]:
    """So many smooth motions of the whole outline."""
    random, steps = np.random.default_rng(0), []
    for _ in range(count):
        rates, phases = random.uniform(100, 500, 2), random.uniform(0, 6, 2)

        def moved(xy: np.ndarray, rates: np.ndarray = rates, phases: np.ndarray = phases) -> np.ndarray:
            return xy + NUDGE * np.sin(xy * rates + phases)

        copper = tuple(shapely.transform(each, moved) for each in board.artwork.copper)
        steps.append(Step(replace(board, artwork=replace(board.artwork, copper=copper)), NUDGE))
    return steps


def cost(name: str) -> None:
    design = design_of(name)
    board, f = design.layout.board(design.dimensions), np.linspace(*tuning_range(design.spec), 301)

    def timed(work: Callable[[], object]) -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    def peak(work: Callable[[], object]) -> float:
        tracemalloc.start()
        work()
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    solution = solve(board, f, CONFIRMING_REFINE)
    sweep = min(timed(lambda: solve(board, f, CONFIRMING_REFINE).s) for _ in range(3))
    memory, found = peak(lambda: solve(board, f, CONFIRMING_REFINE)), []
    for count in (20, 200):
        steps = waves(board, count)
        seconds = min(timed(lambda steps=steps: parametric(solution, steps)) for _ in range(2))
        most = peak(lambda steps=steps: parametric(solve(board, f, CONFIRMING_REFINE), steps))
        found.append(f"{count} variables {seconds / sweep:.1f} sweeps and {most / memory - 1:+.0%} of memory")
    print(f"{name:22} a sweep {sweep:.2f} s and {memory / 1e6:.0f} MB; {'; '.join(found)}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["accuracy", "cost"])
    parser.add_argument("names", nargs="*")
    arguments = parser.parse_args()
    every = [path.stem for path in sorted(EXAMPLES.glob("*.yaml")) if path.stem != "bars"] + [*SURROUNDINGS]
    usual = every if arguments.what == "accuracy" else ["coupled-line", "hairpin", "interdigital", "comb"]
    for each in arguments.names or usual:
        {"accuracy": accuracy, "cost": cost}[arguments.what](each)
