"""Dividers, hybrids, couplers, matches and bias tees: seeded specifications, or the examples against openEMS.

python benchmarks/components.py KIND [SEED [COUNT [TUNE]]]
python benchmarks/components.py openems [NAME[=CELL]...]
"""

import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import skrf
from fullwave_common import by_openems

import stripwright
from stripwright.sim.fullwave.extrapolation import extrapolated
from stripwright.sim.fullwave.limits import CONFIRMING_REFINE
from stripwright.sim.fullwave.solve import solve
from stripwright.synth.component import COMPONENTS
from stripwright.synth.coverage import mid_band, skirt_range


def seeded(kind, seed, count):
    """From 0.4 to 24 GHz, each on a laminate that is thin enough for its band."""
    random = np.random.default_rng([seed, COMPONENTS.index(kind)])
    for number in range(count):
        ghz, pick = np.exp(random.uniform(np.log(0.4), np.log(24))), random.choice
        substrate = next(
            name
            for top, name in (
                (1.5, "fr4-1.6mm"),
                (5, "ro4003c-32mil"),
                (11, "ro4350b-20mil"),
                (25, "ro4350b-10mil"),
            )
            if ghz < top
        )
        wide = random.uniform(0.03, 0.6)
        width, keys = {
            "divider": (
                wide,
                {"isolation": "17 dB", "balance": "0.5 dB", **pick([{}, {}, {"split": "2 dB"}, {"ways": 4}])},
            ),
            "hybrid": (
                wide / 2.5,
                {
                    "phase": pick(["90 deg", "180 deg"]),
                    "isolation": "17 dB",
                    "balance": "0.8 dB",
                    "phase_balance": "9 deg",
                },
            ),
            "coupler": (
                wide / 2,
                {"coupling": f"{random.integers(12, 31)} dB", "balance": "0.8 dB", "directivity": "15 dB"},
            ),
            "match": (
                wide / 2.5,
                {
                    "load": f"{(ohms := random.integers(15, 150))}"
                    f"{ohms * random.uniform(-1, 1) * pick([0, 1, 1]):+.0f}j ohm"
                },
            ),
            "bias-tee": (wide, {"isolation": f"{random.integers(20, 31)} dB"}),
        }[kind]
        band = [f"{ghz * (1 + side * width / 2):.4g} GHz" for side in (-1, 1)]
        yield {
            "name": f"{number}",
            "response": kind,
            "passband": band,
            "return_loss": "15 dB",
            "substrate": substrate,
            "fab": "fine-pcb",
        } | keys


def run(spec, tune):
    start, asked = (
        time.perf_counter(),
        " ".join(map(str, [spec["name"], *spec["passband"], *[*spec.values()][6:]])),
    )
    try:
        design = stripwright.build(spec, tune=tune)
    except stripwright.StripwrightError as error:
        print(f"{asked}: refused: {error}", flush=True)
        return False, time.perf_counter() - start
    seconds = time.perf_counter() - start
    misses = [f"{own.name} by {-own.margin:.2g}" for own in design.verdict.requirements if not own.met]
    said = f"{'met' if design.met else 'MISSED'}, {design.topology} {design.order}, "
    said += f"yield {design.verdict.yield_fraction or 0:.0%}, {seconds:.1f} s"
    print(f"{asked}: {said}", *(misses or design.verdict.misses), design.verdict.fallback, flush=True)
    return design.met, seconds


def against_openems(name, cell=None):
    """At mid-band; and the centre, as the shift that best lays the waves over each other.

    openEMS has thin perfect copper, so our solver is given that too. `cell` is in millimetres.
    """
    design = stripwright.build(Path(__file__).parents[1] / f"examples/{name}.yaml")
    thin = replace(design.board.substrate, copper=0.0, finish="bare", roughness=0.0)
    board = replace(design.board, substrate=thin)
    theirs = by_openems(board, *skirt_range(design.spec), cell and float(cell) * 1e-3)
    solved = extrapolated(solve(board, theirs.f, CONFIRMING_REFINE))
    ours, f = skrf.Network(f=theirs.f, s=solved.s, f_unit="Hz"), np.linspace(*design.spec.passband, 41)

    def at(network, frequencies):
        return np.transpose([np.interp(frequencies, network.f, own) for own in network.s[:, :, 0].T])

    one, other = (at(own, [mid_band(design.spec)])[0] for own in (ours, theirs))
    shifts = np.linspace(-0.05, 0.05, 201)
    shift = min(shifts, key=lambda by: np.abs(at(ours, f / (1 + by)) - at(theirs, f)).sum())
    print(
        name,
        *(
            f"S{k}1 {20 * np.log10(abs(a)):.2f}/{20 * np.log10(abs(b)):.2f} dB"
            for k, (a, b) in enumerate(zip(one, other, strict=True), 1)
        ),
    )
    phase = np.angle(
        other[2] / other[1] / (one[2] / one[1]) if len(one) > 2 and name != "bias-tee" else other[1] / one[1],
        deg=True,
    )
    print(f"  the phase differs by {phase:+.1f} deg, and the centre by {shift:+.2%}", flush=True)


if __name__ == "__main__" and sys.argv[1] == "openems":
    for own in sys.argv[2:] or COMPONENTS:
        against_openems(*own.split("="))
elif __name__ == "__main__":
    _, kind, seed, count, tune = [*sys.argv, *["", "", "1", "20", "auto"][len(sys.argv) :]]
    met, seconds = np.transpose([run(spec, tune) for spec in seeded(kind, int(seed), int(count))])
    print(
        f"{kind}: {met.sum():.0f} of {count} are met; "
        f"the median takes {np.median(seconds):.1f} s, and {(seconds < 10).sum()} under 10 s"
    )
