"""Calibrates on boards that another solver "measured", and on a real one.

    python benchmarks/calibration.py --referee [--case NAME]
    python benchmarks/calibration.py --measured FOLDER

The other solver is referees/mom.py. FOLDER holds a clone of gerber2ems, as measured_boards.py says.
docs/accuracy.md gives the figures.
"""

import argparse
import contextlib
import io
import json
import sys
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path

import measured_boards
import numpy as np
import shapely
from fullwave_common import band
from referees import mom

from stripwright.base.arrays import Complexes, Floats, loss_db
from stripwright.cli import run
from stripwright.layout.board.etching import etched
from stripwright.layout.board.file import read_board
from stripwright.layout.export.touchstone import touchstone_bytes
from stripwright.layout.readers.artwork import read_artwork
from stripwright.sim.calibration.touchstone import read_measurement
from stripwright.sim.fullwave.solve import solve
from stripwright.substrates.library import load_substrate

from support.analyser import measured_file  # isort: skip

LIMIT = 0.3  # per cent, in centre


@dataclass(frozen=True)
class Case:
    flags: str
    sweep: tuple[float, float]  # GHz
    er: float  # the true one over the stated
    height: float
    etch: float  # mm
    forward_only: bool = False


_S_BAND = "--bandpass 3.3GHz 3.6GHz --ripple 0.1dB --order 3 --topology"
CASES = {
    "interdigital": Case(f"{_S_BAND} interdigital --substrate ro4003c-32mil", (2.6, 4.4), 1.05, 0.94, 0.02),
    "fr4": Case(f"{_S_BAND} interdigital --substrate fr4-1.0mm", (2.6, 4.4), 1.07, 1.05, 0.03, True),
    "coupled-line": Case(f"{_S_BAND} coupled-line --substrate ro4350b-30mil", (2.6, 4.4), 0.955, 1.06, 0.025),
    "comb": Case(f"{_S_BAND} comb --substrate ro4003c-32mil", (2.6, 4.4), 1.04, 1.05, 0.015),
    "low-pass": Case(
        "--lowpass 1.4GHz --ripple 0.1dB --order 6 --topology stepped-impedance --substrate fr4-0.8mm",
        *((0.3, 2.8), 1.06, 0.95, 0.02, True),
    ),
}


def _command(*arguments: object) -> str:
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(out):
        status = run([str(argument) for argument in arguments])
    if status > 1:
        sys.exit(out.getvalue())
    return out.getvalue()


def _as_made(design: Path, laminate: dict[str, float], etch: float, f: Floats) -> Complexes:
    """The referee's S of the design's GDS, less `etch` on every edge. None of our etching is used."""
    content = json.loads(design.read_text())
    board, lost = content["board"], etch - content["export"]["etch_mm"]
    drawn = shapely.transform(read_artwork(design.with_suffix(".gds")).copper, lambda xy: xy * 1e3)
    board["polygons"] = [
        list(shape.exterior.coords) for shape in shapely.buffer(drawn, -etch, join_style="mitre")
    ]
    for port in board["ports"]:
        port["width"] -= 2 * lost
        port[port["facing"][1]] -= lost if port["facing"][0] == "+" else -lost
    for chip in board["capacitors"]:
        chip["length"] += 2 * lost
    return mom.solve(board | {"substrate": laminate}, f / 1e9)


def _error(design: Path, f: Floats, s: Complexes) -> float:
    """Per cent, of the 3 dB centre or cut-off from the one that the design's verdict gives."""
    promised = json.loads(design.read_text())["verdict"]["edges_3db_hz"]
    middle, width = band(f, s[:, 1, 0], 3)
    return 100 * ((middle if len(promised) == 2 else middle + width / 2) / float(np.mean(promised)) - 1)


def second_boards(name: str, folder: Path) -> bool:
    case, first, fitted = CASES[name], folder / "first" / "a.json", folder / "fitted.yaml"
    common = ("--name", "a", "--format", "json,gds")
    _command("build", *case.flags.split(), *common, "-o", first.parent)
    stated, f = json.loads(first.read_text())["board"]["substrate"], np.linspace(*case.sweep, 601) * 1e9
    true = stated | {"er": stated["er"] * case.er, "h_mm": stated["h_mm"] * case.height}
    s = _as_made(first, true, case.etch, f)
    (folder / "a.s2p").write_bytes(measured_file(f, s, forward_only=case.forward_only))
    began = time.process_time()
    print(_command("calibrate", first, folder / "a.s2p", "-o", fitted))
    print(f"{name}: calibrated in {time.process_time() - began:.0f} s")
    print(f"  true: er {true['er']:.3f}, height {true['h_mm']:.3f} mm, etch {case.etch * 1e3:g} um")
    print(f"  {'first board':28}{_error(first, f, s):+6.2f} %")
    errors = []
    for tune in ("circuit", "em"):
        second = folder / tune / "a.json"
        _command("build", first, "--substrate", fitted, "--tune", tune, *common, "-o", second.parent)
        s = _as_made(second, true, case.etch, f)
        errors.append(_error(second, f, s))
        middle, width = band(f, s[:, 1, 0], 3)
        inside = (f >= 3.3e9) & (f <= 3.6e9) if name != "low-pass" else f <= 1.4e9
        print(
            f"  {'second, --tune ' + tune:28}{errors[-1]:+6.2f} %   "
            f"3 dB from {(middle - width / 2) / 1e9:.3f} to {(middle + width / 2) / 1e9:.3f} GHz, "
            f"return loss {loss_db(s[inside, 0, 0]).min():.1f} dB"
        )
    return max(map(abs, errors)) <= LIMIT


def real_board(clones: Path, folder: Path) -> bool:
    """Judged on a fresh sweep of the substrate file, with no connectors."""
    content, network = measured_boards.interdigital(clones)
    (folder / "board.json").write_text(json.dumps(content))
    (folder / "measured.s2p").write_bytes(touchstone_bytes(network.f, network.s, 50))
    began = time.process_time()
    print(_command("calibrate", folder / "board.json", folder / "measured.s2p", "-o", folder / "fitted.yaml"))
    print(f"interdigital: calibrated in {time.process_time() - began:.0f} s")
    fitted, measured = load_substrate("fitted.yaml", folder), read_measurement(folder / "measured.s2p")
    board = etched(replace(read_board(folder / "board.json"), substrate=fitted), fitted.etch)
    inside = (measured.frequencies > 2.7e9) & (measured.frequencies < 4.2e9)
    f = measured.frequencies[inside]
    ours, theirs = band(f, solve(board, f).s[:, 1, 0], 3), band(f, measured.s[inside, 1, 0], 3)
    centre, width = 100 * (np.divide(ours, theirs) - 1)
    print(f"  centre {centre:+.2f} %, 3 dB width {width:+.1f} %")
    return bool(abs(centre) <= LIMIT)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--referee", action="store_true")
    parser.add_argument("--measured", type=Path)
    parser.add_argument("--case", choices=CASES, action="append")
    arguments, met = parser.parse_args(), []
    if not arguments.referee and not arguments.measured:
        parser.error("give --referee or --measured")
    with tempfile.TemporaryDirectory() as folder:
        if arguments.referee:
            met += [second_boards(name, Path(folder)) for name in arguments.case or CASES]
        if arguments.measured:
            met.append(real_board(arguments.measured, Path(folder)))
    print(f"{sum(met)} of {len(met)} within {LIMIT} %")
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
