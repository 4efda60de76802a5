"""`build` beside that of another commit, on the same files, each in a process of its own.

    python benchmarks/against_release.py speed                 time and memory, on the examples at order 5
    python benchmarks/against_release.py met --keep boards     100 seeded specifications: verdicts and yields

Both are told that the copper is bare. What `--keep` holds already is not built again, and `--part 1/2` does
every second case, so that two processes can share the work.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import yaml
from build_speed import EXAMPLES, at_order, run
from default_build import realisable

from stripwright.spec.writer import job_to_mapping

_RELEASE = "3dea305d6753007f1f984d126a375ed56b479a3f"
_GIVEN = ("coupled-line", "hairpin", "interdigital", "open-stub-lowpass", "stepped-impedance")
_OTHERS = ("wifi", "open-loop", "cascade", "diplexer")
_OF_EVERY_RELEASE = ("name", "min_width", "min_gap", "via_drill", "min_drill", "annular_ring")
_NOTABLY_LOWER = 0.05


def installed(commit: str, folder: Path) -> Path:
    source, target = folder / "source", folder / "installed"
    subprocess.run(["git", "clone", "-q", EXAMPLES.parent, source], check=True)
    subprocess.run(["git", "-C", source, "checkout", "-q", commit], check=True)
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "-t", target, source], check=True
    )
    return target


def bare(path: Path, folder: Path) -> Path:
    keys = yaml.safe_load(path.read_text("utf-8"))
    own = keys["substrate"]
    keys["substrate"] = ({"base": own} if isinstance(own, str) else own) | {"finish": "bare"}
    (folder / path.name).write_text(yaml.safe_dump(keys), "utf-8")
    return folder / path.name


def speed(release: Path, folder: Path) -> None:
    given = (at_order(name, 5, folder) for name in _GIVEN)
    for path in (*given, *(EXAMPLES / f"{name}.yaml" for name in _OTHERS)):
        build = ["build", str(bare(path, folder)), "-o"]
        found = (run([*build, f"{folder}/{side}"], code) for side, code in (("then", release), ("now", None)))
        figures = (f"{seconds:6.1f} s {memory:5.0f} MB, status {status}" for seconds, memory, status in found)
        print(f"{path.stem:20}", *figures, sep="   ", flush=True)


def specifications(seed: int, count: int, folder: Path) -> Iterator[Path]:
    for number, job in enumerate(islice(realisable(seed), count)):
        keys = job_to_mapping(job.made())
        fab = keys["fab"]
        keys["fab"] = {key: fab[key] for key in (*_OF_EVERY_RELEASE, "etch_tolerance", "via_tolerance")}
        path = folder / f"{number:02}-{job.name}.yaml"
        path.write_text(yaml.safe_dump(keys), "utf-8")
        yield path


def yield_of(path: Path, keep: Path, code: Path | None) -> float | None:
    """None unless it is met by full wave."""
    if not (folder := keep / path.stem).exists():
        run(["build", str(path), "--format", "json", "-o", str(folder)], code)
    verdicts = (json.loads(each.read_text("utf-8"))["verdict"] for each in folder.glob("*.json"))
    return next((own["yield"] or 0.0 for own in verdicts if own["met"] and own["model"] == "em"), None)


def met(paths: list[Path], release: Path, keep: Path) -> None:
    pairs = []
    for path in paths:
        pairs.append((yield_of(path, keep / "then", release), yield_of(path, keep / "now", None)))
        print(f"{path.stem:36}", *pairs[-1], sep="  ", flush=True)
    both = [(then, now) for then, now in pairs if then is not None and now is not None]
    for side, name in enumerate(("Then", "Now")):
        count = sum(pair[side] is not None for pair in pairs)
        mean = statistics.mean(pair[side] for pair in both)
        print(f"{name}: {count} of {len(pairs)} are met. The {len(both)} that both meet yield {mean:.1%}.")
    for word, sign in (("lower", 1), ("higher", -1)):
        count = sum(sign * (then - now) > _NOTABLY_LOWER for then, now in both)
        print(f"{count} yields are over {100 * _NOTABLY_LOWER:g} points {word}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("what", choices=["speed", "met"])
    parser.add_argument("--commit", default=_RELEASE)
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--seed", type=int, default=27)
    parser.add_argument("--part", default="1/1")
    parser.add_argument("--keep", type=Path, help="a folder for the design files")
    arguments = parser.parse_args()
    part, parts = map(int, arguments.part.split("/"))
    with tempfile.TemporaryDirectory() as name:
        release = installed(arguments.commit, folder := Path(name))
        if arguments.what == "speed":
            speed(release, folder)
        else:
            paths = [*specifications(arguments.seed, arguments.count, folder)]
            met(paths[part - 1 :: parts], release, arguments.keep or folder)


if __name__ == "__main__":
    main()
