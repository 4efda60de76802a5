"""Holds design files against a full-wave solver: another one, or else our own.

python benchmarks/referee.py --thinner 50 boards/*.json
python benchmarks/referee.py --solver "python benchmarks/referees/mom.py --refine 1.3" boards/*.json
python benchmarks/referee.py --solver "python benchmarks/referees/fdtd.py" --cells 0.1 0.06 wifi/wifi.json

The solver is run as SOLVER DESIGN.json OUT.s2p --start GHZ --stop GHZ [--cell MM]. With two cell sizes its
edges are extrapolated to a cell of nothing, and its return loss is the finer run's, moved as its centre is.
"""

import argparse
import shlex
import subprocess
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
import skrf

from stripwright import Design, read_design, simulate
from stripwright.base.arrays import Floats, loss_db
from stripwright.base.constants import C0
from stripwright.base.printing import table
from stripwright.synth.attenuation import half_power_edges, ideal_loss
from stripwright.synth.coverage import highest_required, in_passband, skirt_range
from stripwright.synth.specification import Specification


def solved(
    solver: str | None, path: Path, design: Design, cell: float | None, seconds: float
) -> skrf.Network:
    spec = design.spec
    low, high = skirt_range(spec)
    ours = [edge for edge in design.verdict.figures.half_power_edges if edge]
    if spec.response == "lowpass":
        high = max(1.7 * spec.centre, 1.2 * ours[0])
    elif spec.response in ("bandpass", "multiplexer"):
        low, high = min(low, ours[0] / 1.05), max(high, 1.05 * ours[-1])
    low = max(low, high / 9)
    if solver is None:
        return simulate(design, np.linspace(low, high, 401))
    out, network = path.with_suffix(f".{cell or 'other'}.s{len(design.board.ports)}p"), skrf.Network()
    band = ["--start", str(low / 1e9), "--stop", str(high / 1e9)]
    command = [*shlex.split(solver), str(path), str(out), *band, *(["--cell", str(cell)] if cell else [])]
    subprocess.run(command, check=True, capture_output=True, text=True, timeout=seconds)
    network.read_touchstone(str(out))
    return network


def edges(spec: Specification, frequencies: Floats, loss: Floats) -> Floats:
    return np.array([edge or np.nan for edge in half_power_edges(spec, frequencies, loss)])


def errors(found: Floats, expected: Floats) -> tuple[float, float]:
    """Per cent, of the centre or cut-off, and of the width."""
    width = np.ptp(found) / np.ptp(expected) if len(found) == 2 else np.nan
    return 100 * (found.mean() / expected.mean() - 1), 100 * (width - 1)


def judged(design: Design, port: int, runs: list[skrf.Network], cells: list[float]) -> list[float]:
    """Of the channel at that port, counted from 0."""
    spec = design.spec.filters[port - 1]
    found = [edges(spec, run.f, loss_db(run.s[:, port, 0])) for run in runs]
    theirs = found[-1] + (cells[1] * (found[1] - found[0]) / (cells[0] - cells[1]) if len(runs) == 2 else 0)
    f, ours = (
        runs[-1].f * np.nan_to_num(theirs.mean() / found[-1].mean(), nan=1.0),
        design.sweep.channels[port - 1],
    )
    swept = ours.frequencies >= 0.99 * runs[-1].f[0]  # 3 dB is counted from the same peak
    asked = edges(spec, ours.frequencies, ideal_loss(spec, design.order, ours.frequencies))
    return [
        *errors(theirs, edges(spec, ours.frequencies[swept], ours.insertion_loss[swept])),
        *errors(theirs, asked),
        loss_db(runs[-1].s[:, 0, 0])[in_passband(spec, f)].min(),
        -10 * np.log10(1 - 10 ** (-spec.edge_loss / 10)),
    ]


def summary(results: dict[str, list[list[float]]]) -> str:
    headings = ("Centre, %", "Width, %", "Centre, ideal", "Width, ideal", "Return loss short, dB")
    rows = [("Median / worst", "Boards", *headings)]
    for kind, found in sorted(results.items()):
        values = np.array(found)
        short = np.maximum(0.0, np.minimum(values[:, 5], 18) - values[:, 4])
        columns = [column[np.isfinite(column)] for column in (*np.abs(values[:, :4]).T, short)]
        cells = (f"{np.median(each):.2f} / {each.max():.2f}" if len(each) else "" for each in columns)
        rows.append((kind, str(len(found)), *cells))
    return table(rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("designs", type=Path, nargs="+")
    parser.add_argument("--solver")
    parser.add_argument("--cells", type=float, nargs=2, help="mm, the larger first")
    parser.add_argument("--thinner", type=float, default=0, help="skip boards thicker than λ0 over this")
    parser.add_argument("--highest-order", type=int, default=15)
    parser.add_argument("--each", type=int, default=1000, help="at most this many of a kind")
    parser.add_argument("--timeout", type=float, default=900)
    arguments = parser.parse_args()

    print("centre and width against ours, then against the ideal, %; return loss and that asked, dB")
    results: dict[str, list[list[float]]] = defaultdict(list)
    counts: Counter[str] = Counter()
    for path in arguments.designs:
        design = read_design(path)
        spec = design.spec
        kind = f"{design.topology} {'elliptic' if spec.has_notches else spec.response}, {design.tuning}"
        is_thick = design.board.substrate.height * highest_required(spec) / C0 * arguments.thinner > 1
        is_wanted = (design.met or design.tuning == "none") and design.order <= arguments.highest_order
        has_edges = all(design.verdict.figures.half_power_edges)  # a gentle skirt can outrun our own sweep
        if is_thick or not is_wanted or not has_edges or counts[kind] == arguments.each:
            continue
        try:
            runs = [
                solved(arguments.solver, path, design, cell, arguments.timeout)
                for cell in arguments.cells or [None]
            ]
        except subprocess.SubprocessError as error:
            print(f"{design.name}: not solved, {(getattr(error, 'stderr', '') or 'timed out').strip()[-90:]}")
            continue
        counts[kind] += 1
        is_warned = design.tuning == "circuit" and "--tune em" in " ".join(design.verdict.warnings).lower()
        for port in range(1, len(design.board.ports)):
            row = judged(design, port, runs, arguments.cells)
            results[kind + ", warned" * is_warned].append(row)
            print(f"{design.name}, order {design.order}: " + " ".join(f"{x:+.2f}" for x in row), flush=True)
    print(f"\n{summary(results)}")


if __name__ == "__main__":
    main()
