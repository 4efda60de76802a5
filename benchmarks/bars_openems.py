"""A bar filter as drawn, with perfect metal and no screws, in openEMS.

    python benchmarks/bars_openems.py [SPEC] [--cells 24] [--feed coupled] [--plot FILE.png]

Exits with 1 unless the half-power band is centred within 2 % of the one asked for, and as wide within 15 %.
"""

import argparse
import subprocess
import sys
import tempfile
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from stripwright.bars.box import BarBox
from stripwright.bars.design import bar_filter
from stripwright.base.arrays import Complexes, Floats, loss_db
from stripwright.base.constants import C0
from stripwright.engine.drafting import Method
from stripwright.spec.reader import read_job
from stripwright.synth.attenuation import ideal_loss
from stripwright.synth.specification import HALF_POWER_DB, Specification

SQUARE_PER_ROUND = 1 / 1.18  # the side of a square pin with a round one's impedance, over its diameter
RINGING = 9  # simulated time, over the reciprocal of the bandwidth


def grid(stops: list[float], fine: float) -> Floats:
    """Lines through `stops`, `fine` apart beside them and growing in between."""
    kept = [min(stops)]
    for stop in sorted(stops):
        if stop - kept[-1] > 0.4 * fine:
            kept.append(stop)
    lines = kept[:1]
    for a, b in pairwise(kept):
        along = np.linspace(a, b, 500)
        size = np.minimum(6 * fine, fine * 0.8 + 0.45 * np.minimum(along - a, b - along))
        count = np.concatenate([[0], np.cumsum(np.diff(along) / size[1:])])
        lines += list(np.interp(np.linspace(0, count[-1], max(1, round(count[-1])) + 1), count, along)[1:])
    return np.array(lines)


def solid(tag: str, attributes: str, low: Floats, high: Floats) -> str:
    corners = "".join(
        f'<P{k} X="{x:.12g}" Y="{y:.12g}" Z="{z:.12g}"/>' for k, (x, y, z) in enumerate((low, high), 1)
    )
    return f'<{tag} {attributes}><Primitives><Box Priority="10">{corners}</Box></Primitives></{tag}>'


def model(box: BarBox, spec: Specification, fine: float) -> str:
    """Each pin starts one cell from its wall, and a resistor across that cell is the port."""
    top, half = box.bar_thickness / 2, box.pin_diameter * SQUARE_PER_ROUND / 2
    axis = 0 if box.tap else 1
    blocks = [
        np.array([[bar.left, box.y(bar, 0), -top], [bar.right, box.y(bar, bar.length), top]])
        for bar in box.bars
    ]
    ports = []
    for wall, bar in box.pins():
        inside = wall + fine * (bar - wall) / abs(bar - wall)
        spread = np.outer([-half, half], np.arange(3) != axis)
        blocks.append(np.array([[z.real, z.imag, 0] for z in (inside, bar)]) + spread)
        ports.append(np.array([[z.real, z.imag, 0] for z in (wall, inside)]) + spread)
    room = np.array([[0, 0, -box.plate_spacing / 2], [box.length, box.width, box.plate_spacing / 2]])
    lines = [grid(list(stops), fine) for stops in np.vstack([room, *blocks]).T]

    def snapped(block: Floats) -> Floats:
        return np.array(
            [[on[np.abs(on - at).argmin()] for on, at in zip(lines, end, strict=True)] for end in block]
        )

    parts = [solid("Metal", f'Name="metal{k}"', *snapped(block)) for k, block in enumerate(blocks)]
    for k, port in enumerate(map(snapped, ports)):
        inward, lengthwise = np.sign(port[1, axis] - port[0, axis]), np.arange(3) == axis
        resistor = f'Name="r{k}" Direction="{axis}" Caps="1" R="{spec.impedance}"'
        parts.append(solid("LumpedElement", resistor, *port))
        if k == 0:
            field = ",".join(str(int(value)) for value in lengthwise)
            parts.append(solid("Excitation", f'Name="drive" Type="0" Excite="{field}"', *port))
        voltage, current = np.where(lengthwise, port, port.mean(0)), np.where(lengthwise, port.mean(0), port)
        parts.append(solid("ProbeBox", f'Name="v{k}" Type="0" Weight="{-inward}"', *voltage))
        parts.append(solid("ProbeBox", f'Name="i{k}" Type="1" Weight="{inward}" NormDir="{axis}"', *current))
    step = 1 / (C0 * np.sqrt(sum(np.diff(each).min() ** -2 for each in lines)))
    steps = int(RINGING / (spec.passband[1] - spec.passband[0]) / step)
    print(f"{' × '.join(str(len(each)) for each in lines)} lines, at most {steps} steps", flush=True)
    mesh = "".join(
        f"<{name}Lines>{','.join(f'{at:.12g}' for at in each)}</{name}Lines>"
        for name, each in zip("XYZ", lines, strict=True)
    )
    walls = " ".join(f'{name}{end}="PEC"' for name in "xyz" for end in ("min", "max"))
    # A narrower filter takes in less of the pulse, so its ringing must be followed further down.
    left = 1e-5 * min(1, spec.fractional_bandwidth / 0.04) ** 2
    return (
        f'<openEMS><FDTD NumberOfTimesteps="{steps}" endCriteria="{left:.3g}" f_max="{1.4 * spec.centre}">'
        f'<Excitation Type="0" f0="{spec.centre}" fc="{0.4 * spec.centre}"/><BoundaryCond {walls}/></FDTD>'
        f'<ContinuousStructure CoordSystem="0"><Properties>{"".join(parts)}</Properties>'
        f'<RectilinearGrid DeltaUnit="1" CoordSystem="0">{mesh}</RectilinearGrid>'
        "</ContinuousStructure></openEMS>"
    )


def simulate(xml: str, frequencies: Floats, impedance: float) -> tuple[Complexes, Complexes]:
    """S11 and S21."""
    with tempfile.TemporaryDirectory() as folder:

        def spectrum(probe: str) -> Complexes:
            time, value = np.loadtxt(Path(folder, probe), comments="%").T
            return np.array([np.exp(-2j * np.pi * f * time) @ value for f in frequencies])

        Path(folder, "model.xml").write_text(xml)
        command = ["openEMS", "model.xml", "--engine=sse-compressed"]
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
        (v0, i0), (v1, i1) = ((spectrum(f"v{k}"), impedance * spectrum(f"i{k}")) for k in (0, 1))
    return (v0 - i0) / (v0 + i0), (v1 - i1) / (v0 + i0)


def band(frequencies: Floats, loss: Floats) -> Floats:
    """The outermost half-power points, wherever the band has landed."""
    return frequencies[loss < loss.min() + HALF_POWER_DB][[0, -1]]


def plot(path: Path, frequencies: Floats, responses: dict[str, tuple[Complexes, Complexes]]) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots(subplot_kw={"xlabel": "GHz", "ylabel": "dB", "ylim": (-50, 1)})
    for colour, (name, (s11, s21)) in enumerate(responses.items()):
        axes.plot(frequencies / 1e9, -loss_db(s21), f"C{colour}", label=f"S21, {name}")
        axes.plot(frequencies / 1e9, -loss_db(s11), f"C{colour}--", label=f"S11, {name}")
    axes.legend(loc="center right")
    figure.savefig(path)


def main() -> int:
    cli = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    cli.add_argument("spec", nargs="?", type=Path, default=Path(__file__).parents[1] / "examples/bars.yaml")
    cli.add_argument("--cells", type=int, default=24, help="the plate spacing over the smallest cell")
    cli.add_argument("--feed", choices=["tapped", "coupled"])
    cli.add_argument("--plot", type=Path)
    arguments = cli.parse_args()
    job = read_job(arguments.spec)
    spec, options = job.specification, replace(job.options, feed=arguments.feed or job.options.feed)
    design = bar_filter(replace(job, specification=spec, options=options), Method()).bars
    frequencies = spec.centre * (1 + (0.03 + 2 * spec.fractional_bandwidth) * np.linspace(-1, 1, 6001))
    xml = model(design.box, spec, design.box.plate_spacing / arguments.cells)
    s = design.circuit.response(design.box, frequencies, lossless=True)
    responses = {"model": (s[:, 0, 0], s[:, 1, 0]), "openEMS": simulate(xml, frequencies, spec.impedance)}
    if arguments.plot:
        plot(arguments.plot, frequencies, responses)
    asked = band(frequencies, ideal_loss(spec, design.order, frequencies))
    for name, (s11, s21) in responses.items():
        edges = band(frequencies, loss_db(s21))
        centre, width = np.sqrt(edges.prod() / asked.prod()) - 1, np.ptp(edges) / np.ptp(asked) - 1
        inside = np.abs(frequencies - edges.mean()) < (spec.passband[1] - spec.passband[0]) / 2
        match = loss_db(s11)[inside].min()
        print(f"{name}: centre {centre:+.2%}, width {width:+.1%}, return loss in its own band {match:.1f} dB")
    return int(abs(centre) > 0.02 or abs(width) > 0.15)


if __name__ == "__main__":
    sys.exit(main())
