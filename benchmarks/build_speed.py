"""Wall time and peak memory of whole `stripwright` processes, on the examples at a given order.

python benchmarks/build_speed.py                    plain `build` at order 5, and the other commands
python benchmarks/build_speed.py --tune circuit --order 5 11
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import yaml

EXAMPLES = Path(__file__).parent.parent / "examples"
NAMES = (
    "coupled-line",
    "hairpin",
    "interdigital",
    "comb",
    "end-coupled",
    "shorted-stub-bandpass",
    "shorted-stub-highpass",
    "open-stub-lowpass",
    "open-stub-elliptic",
    "open-stub-bandstop",
    "stepped-impedance",
)
_OUTCOMES = {0: "", 1: "not met", 2: "refused"}


def run(arguments: list[str], code: Path | None = None) -> tuple[float, float, int]:
    """Seconds, megabytes and exit status. `code` holds another installation of the package."""
    start = time.perf_counter()
    child = subprocess.Popen(
        [sys.executable, "-m", "stripwright", *arguments],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | ({"PYTHONPATH": str(code)} if code else {}),
    )
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    return time.perf_counter() - start, usage.ru_maxrss / 1024, child.returncode


def report(label: str, arguments: list[str], repeats: int) -> None:
    seconds, megabytes, statuses = zip(*(run(arguments) for _ in range(repeats)), strict=True)
    outcome = _OUTCOMES.get(statuses[0], "failed")
    print(f"{label:32}{statistics.median(seconds):6.2f} s {max(megabytes):5.0f} MB  {outcome}", flush=True)


def at_order(name: str, order: int, folder: Path, is_free: bool = False) -> Path:
    """The example's rejections stay, so that the margin is sought, unless this order cannot give them."""
    keys = yaml.safe_load((EXAMPLES / f"{name}.yaml").read_text("utf-8"))
    path = folder / f"{name}.yaml"
    path.write_text(yaml.safe_dump(keys | {"order": order}), "utf-8")
    is_missed = run(["build", str(path), "--tune", "circuit", "--margin", "usual", "-o", f"{folder}/out"])[2]
    dropped = ["reject"] * (is_missed > 0 and keys.get("approximation") != "elliptic")
    dropped += ["topology", "options"] * is_free
    kept = {key: value for key, value in keys.items() if key not in dropped}
    path.write_text(yaml.safe_dump(kept | {"order": order}), "utf-8")
    return path


def other_commands(folder: Path, repeats: int) -> None:
    hairpin, out = str(at_order("hairpin", 5, folder)), str(folder / "out")
    report("compare, order 5", ["compare", hairpin], repeats)
    run(["build", hairpin, "--tune", "circuit", "-o", out])
    sweep = ["simulate", f"{out}/hairpin.json", "--start", "0", "--stop", "14.4GHz"]
    report("hairpin swept to 6 × its centre", [*sweep, "-o", f"{out}/wide.s2p"], repeats)
    report("--help", ["--help"], 5)
    report("line", ["line", "--substrate", "ro4350b-20mil", "--frequency", "2.45GHz", "--z0", "50"], 5)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", default=NAMES)
    parser.add_argument("--order", type=int, nargs="+", default=[5])
    parser.add_argument("--tune", choices=["auto", "circuit"], default="auto")
    parser.add_argument("--free", action="store_true", help="leave the topology to be chosen")
    parser.add_argument("--repeats", type=int, default=1, help="the median is printed")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for order in arguments.order:
            for name in arguments.names:
                spec = at_order(name, order, Path(folder), arguments.free)
                build = ["build", str(spec), "--tune", arguments.tune, "-o", f"{folder}/out"]
                report(f"{name}, order {order}", build, arguments.repeats)
        if arguments.tune == "auto" and not arguments.free:
            other_commands(Path(folder), arguments.repeats)


if __name__ == "__main__":
    main()
