"""`tune` on copper that is off: each example's DXF, spoiled in three ways.

python benchmarks/drawings.py examples FOLDER [NAME ...]   # FOLDER keeps the designs and the results
python benchmarks/drawings.py referee FOLDER [NAME ...]   # those results, as referees/mom.py judges them
python benchmarks/drawings.py antmicro GERBERS   # examples/filter/fab of github.com/antmicro/gerber2ems
"""

import argparse
import json
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely
from referees import mom

import stripwright as sw
from stripwright.layout.board.file import board_to_json
from stripwright.layout.board.model import Board
from stripwright.layout.board.moves import moves_between
from stripwright.layout.export.registry import export
from stripwright.layout.export.settings import ExportSettings
from stripwright.sim.judging.requirements import requirements
from stripwright.sim.sweep import Sweep
from stripwright.substrates.keys import substrate_to_mapping
from stripwright.synth.coverage import required_frequencies

EXAMPLES = Path(__file__).parent.parent / "examples"
WAYS = ("scaled", "laminate", "random")


def scaled(board: Board, factor: float) -> Board:
    """As a plotter would: the holes keep their drills, and the parts their values."""
    own = board.artwork
    *copper, outline = shapely.transform([*own.copper, own.outline], lambda xy: xy * factor)
    vias, notes = (
        tuple(replace(each, at=each.at * factor) for each in all_) for all_ in (own.vias, own.notes)
    )
    return replace(
        board,
        artwork=replace(own, copper=tuple(copper), outline=outline, vias=vias, notes=notes),
        ports=tuple(replace(port, at=port.at * factor, width=port.width * factor) for port in board.ports),
        chips=tuple(replace(c, at=c.at * factor, length=c.length * factor) for c in board.chips),
    )


def at_random(design: sw.Design, random: np.random.Generator) -> Board:
    """Gaps by up to 20 %, and every other dimension but the feeds' width and the parts by up to 2 %."""
    dimensions = {
        name: value * (1 + random.uniform(-1, 1) * (0.2 if "gap" in name else 0.02))
        if value > 1e-6 and name != "feed_width"
        else value
        for name, value in design.dimensions.items()
    }
    return design.lines.board(dimensions)


def spoiled(design: sw.Design, way: str, folder: Path, seed: int) -> tuple[Path, dict | None]:
    """The file, and the laminate if it is another. A DXF cannot hold chips, so those get a board file."""
    random, board, laminate = np.random.default_rng([seed, *design.name.encode()]), design.board, None
    if way == "laminate":
        own = board.substrate.within(None)
        laminate = substrate_to_mapping(own.with_er(1.08 * own.er).with_height(0.9 * own.height))
    else:
        board = (
            scaled(board, 1.03 ** random.choice([-1, 1])) if way == "scaled" else at_random(design, random)
        )
    path = folder / f"{way}.{'json' if board.chips else 'dxf'}"
    (drawing,) = export(board, design.fab, way, ["dxf"], ExportSettings()).values()
    path.write_bytes(
        json.dumps(board_to_json(board, design.spec.centre)).encode() if board.chips else drawing
    )
    return path, laminate


def example(name: str, folder: Path, ways: list[str], seed: int) -> None:
    spec, stored = EXAMPLES / f"{name}.yaml", folder / name / f"{name}.json"
    if not stored.exists():
        sw.build(spec, name=name).write(stored.parent, ["json"])
    design = sw.read_design(stored)
    for way in ways:
        path, laminate = spoiled(design, way, stored.parent, seed)
        start = time.perf_counter()
        try:
            found = sw.tune(path, spec, substrate=laminate)
        except sw.StripwrightError as error:
            print(f"{name:22} {way:8} REFUSED {error}", flush=True)
            continue
        seconds, moves = time.perf_counter() - start, moves_between(found.layout.before, found.board.artwork)
        found.write(stored.parent / way, ["json"], force=True)
        missed = [f"{own.name} {own.margin:+.2f}" for own in found.verdict.requirements if not own.met]
        print(
            f"{name:22} {way:8} {'met   ' if found.met else 'MISSED'} {seconds:5.1f} s, yield "
            f"{found.verdict.yield_fraction or 0:4.0%} (as built {design.verdict.yield_fraction:4.0%}), "
            f"largest move {abs(moves[0].by) * 1e3 if moves else 0:.2f} mm",
            *(missed or found.verdict.misses),
            flush=True,
        )


def refereed(name: str, folder: Path, ways: list[str], _: int) -> None:
    """The referee keeps its dielectric's loss, so a ripple is read from S11 alone."""
    for way in ways:
        design = sw.read_design(path := next((folder / name / way).glob("*.json")))
        needed = required_frequencies(design.spec, design.order)
        f = np.linspace(max(needed[0], needed[-1] / 20), needed[-1], 1201)
        s = mom.solve(mom.read_board(path), f / 1e9, 1.0, False)
        lossless = s.copy()
        lossless[:, 1, 0] = np.sqrt(np.maximum(1 - np.abs(s[:, 0, 0]) ** 2, 1e-12))
        theirs = requirements(design.spec, Sweep(f, s, lossless))
        figures = (
            f"{own.name} {own.predicted:.3g}, ours {ours.predicted:.3g}, asked {own.asked:.3g};"
            for own, ours in zip(theirs, design.verdict.requirements, strict=False)
        )
        print(
            f"{name:22} {way:8}", "met" if all(own.met for own in theirs) else "MISSED", *figures, flush=True
        )


def antmicro(gerbers: Path, factor: float) -> None:
    """The limits are those that it meets as it is, moved by that factor. Its holes are of 0.2 mm."""
    spec = {
        "response": "bandpass",
        "passband": [f"{edge * factor} GHz" for edge in (3.24, 3.62)],
        "return_loss": "15 dB",
        "reject": [{"at": f"{at * factor} GHz", "by": "18 dB"} for at in (2.93, 3.86)],
        "fab": {"via_drill": "0.2 mm", "min_drill": "0.2 mm", "annular_ring": "0.15 mm"},
    }
    start = time.perf_counter()
    found = sw.tune(
        gerbers, spec, progress=lambda text: print(f"{time.perf_counter() - start:5.1f} s {text}")
    )
    print(f"{found}\n{time.perf_counter() - start:.0f} s")
    found.write(f"antmicro-{factor}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["examples", "referee", "antmicro"])
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--ways", nargs="+", choices=WAYS, default=WAYS)
    parser.add_argument("--seed", type=int, default=28)
    parser.add_argument("--factor", type=float, default=1.05)
    arguments = parser.parse_args()
    if arguments.what == "antmicro":
        antmicro(arguments.folder, arguments.factor)
        raise SystemExit
    every = [path.stem for path in sorted(EXAMPLES.glob("*.yaml")) if path.stem != "bars"]
    run = example if arguments.what == "examples" else refereed
    for each in arguments.names or every:
        run(each, arguments.folder, arguments.ways, arguments.seed)
