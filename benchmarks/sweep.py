"""Builds seeded specifications, and counts how many of the realisable ones are met.

python benchmarks/sweep.py                      200 in the four basic topologies
python benchmarks/sweep.py --further --count 140
python benchmarks/sweep.py --tune em --count 40 --highest-order 7 --keep boards

With `--tune em`, only realisable specifications are drawn.
"""

import argparse
import time
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from specifications import FIRST, FURTHER, Case, cases

from stripwright import Design
from stripwright.base.errors import StripwrightError
from stripwright.base.printing import table
from stripwright.engine.drafting import Method, Tuning
from stripwright.engine.pipeline import design


def chosen(arguments: argparse.Namespace) -> Iterator[Case]:
    families = arguments.family or list(FURTHER if arguments.further else FIRST)
    drawn = cases(families, 100 * arguments.count, arguments.seed)
    if arguments.tune == "em":
        drawn = (case for case in drawn if not case.obstacle)
    return islice((case for case in drawn if case.order <= arguments.highest_order), arguments.count)


def outcome(case: Case, tune: Tuning, keep: Path | None) -> tuple[bool, str]:
    try:
        built = design(case.job, Method(tune, "usual"))
    except StripwrightError as error:
        return False, f"refused: {error}"
    if keep:
        Design.of(built).write(keep, ["json", "s2p"])
    missed = [f"{each.name} {each.predicted:.3g}" for each in built.verdict.requirements if not each.met]
    return built.met, "; ".join([f"order {built.order}", *missed, *built.verdict.misses])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--further", action="store_true", help="the other topologies")
    parser.add_argument("--family", action="append", choices=[*FIRST, *FURTHER])
    parser.add_argument("--tune", choices=["none", "circuit", "em"], default="circuit")
    parser.add_argument("--highest-order", type=int, default=9)
    parser.add_argument("--keep", type=Path, help="a folder for the design and Touchstone files")
    arguments = parser.parse_args()

    results: dict[str, list[tuple[bool, bool, float]]] = defaultdict(list)
    for case in chosen(arguments):
        start = time.process_time()
        met, text = outcome(case, arguments.tune, arguments.keep)
        seconds = time.process_time() - start
        for group in (case.family, "all"):
            results[group].append((not case.obstacle, met, seconds))
        rule = f" [{case.obstacle}]" if case.obstacle else ""
        print(f"{'met ' if met else 'MISS'} {case.job.name}{rule}, {seconds:.1f} s, {text}", flush=True)

    rows = [("", "Drawn", "Realisable", "Met of those", "Median CPU s", "Most CPU s")]
    for group, found in sorted(results.items(), key=lambda item: item[0] == "all"):
        times = sorted(seconds for *_, seconds in found)
        counts = (len(found), sum(r for r, *_ in found), sum(r and met for r, met, _ in found))
        rows.append((group, *map(str, counts), f"{times[len(times) // 2]:.1f}", f"{times[-1]:.1f}"))
    print(f"\n{table(rows)}")


if __name__ == "__main__":
    main()
