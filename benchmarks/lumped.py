"""Filters of coils and capacitors: six usual jobs or seeded ones, each with its subcircuit in ngspice.

python benchmarks/lumped.py jobs
python benchmarks/lumped.py seeded [SEED [COUNT [TUNE]]]
python benchmarks/lumped.py openems
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import yaml
from fullwave_common import by_openems

import stripwright
from stripwright.synth.attenuation import half_power_edges
from stripwright.synth.coverage import in_passband

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.spice import through_ngspice

FR4 = {"substrate": "fr4-1.6mm", "topology": "lumped"}


def example(name):
    return yaml.safe_load((Path(__file__).parents[1] / "examples" / f"{name}.yaml").read_text())


def jobs():
    yield FR4 | {
        "name": "70 MHz high-pass",
        "response": "highpass",
        "passband": "70 MHz",
        "ripple": "0.5 dB",
        "reject": [{"below": "40 MHz", "by": "35 dB"}],
    }
    yield FR4 | {
        "name": "80 to 110 MHz band-pass",
        "response": "bandpass",
        "approximation": "butterworth",
        "passband": ["80 MHz", "110 MHz"],
        "reject": [{"at": "40 MHz", "by": "30 dB"}, {"at": "200 MHz", "by": "30 dB"}],
    }
    yield FR4 | {
        "name": "148 MHz low-pass, 25 W",
        "response": "lowpass",
        "passband": "148 MHz",
        "return_loss": "18 dB",
        "reject": [{"from": "288 MHz", "to": "1 GHz", "by": "45 dB"}],
        "power": "25 W",
        "max_size": ["80 mm", "50 mm"],
    }
    yield FR4 | {
        "name": "FM band-stop",
        "response": "bandstop",
        "passband": ["70 MHz", "130 MHz"],
        "return_loss": "14 dB",
        "reject": [{"from": "88 MHz", "to": "108 MHz", "by": "30 dB"}],
    }
    yield example("lumped")
    yield example("coupled-lc")


def seeded(seed, count):
    """Each asks for what an ideal ladder of order 3 to 7 gives."""
    random = np.random.default_rng(seed)
    for number in range(count):
        kind = ("lowpass", "highpass", "bandpass", "narrow", "elliptic", "bandstop", "lowpass", "diplexer")[
            number % 8
        ]
        f = np.exp(random.uniform(np.log(2e6), np.log({"narrow": 4e8, "lowpass": 2.5e9}.get(kind, 1e9))))
        by, ratio = f"{random.integers(20, 41)} dB", random.uniform(1.7, 2.5)

        def at(*factors, f=f):
            return [f"{f * own / 1e6:.4g} MHz" for own in factors]

        def stops(*factors, by=by):
            return [{"at": own, "by": by} for own in at(*factors)]

        width = random.uniform(0.03, 0.12) if kind == "narrow" else random.uniform(0.2, 0.6)
        band = {
            "response": "bandpass",
            "passband": at(1, 1 + width),
            "reject": stops(1 / (1 + 2 * width), (1 + width) * (1 + 3 * width)),
        }
        yield {
            "name": f"{number} {kind} {f / 1e6:.4g} MHz",
            "substrate": "jlc7628" if f > 3e8 or number % 3 == 0 else "fr4-1.6mm",
            "topology": "coupled-lc" if kind == "narrow" else "lumped",
            "return_loss": f"{random.integers(12, 18)} dB",
        } | {
            "lowpass": {"response": "lowpass", "passband": at(1), "reject": stops(ratio, 1.4 * ratio)},
            "highpass": {"response": "highpass", "passband": at(1), "reject": stops(1 / ratio)},
            "elliptic": {
                "response": "lowpass",
                "approximation": "elliptic",
                "passband": at(1),
                "reject": [{"from": at(ratio / 1.3)[0], "to": at(3)[0], "by": by}],
            },
            "bandstop": {
                "response": "bandstop",
                "passband": at(1, ratio),
                "reject": [{"from": at(ratio**0.42)[0], "to": at(ratio**0.58)[0], "by": "20 dB"}],
            },
            "diplexer": {
                "response": "multiplexer",
                "isolation": by,
                "channels": [
                    {"response": "lowpass", "passband": at(1)},
                    {"response": "highpass", "passband": at(1.2 * ratio)},
                ],
            },
        }.get(kind, band)


def run(spec, tune):
    start = time.perf_counter()
    try:
        design = stripwright.build(spec, tune=tune)
    except stripwright.StripwrightError as error:
        print(f"{spec['name']:28} refused: {error}", flush=True)
        return False
    with tempfile.TemporaryDirectory() as folder:
        [path] = (
            own for own in design.write(folder, None if tune == "auto" else ["spice"]) if own.suffix == ".cir"
        )
        seconds, passing = time.perf_counter() - start, in_passband(design.spec, design.sweep.frequencies)
        own = np.abs(design.sweep.s[passing, 1:, 0]).max(axis=1)
        theirs = np.abs(through_ngspice(path, design.sweep.frequencies[passing])).max(axis=1)
    misses = [f"{each.name} by {-each.margin:.2g}" for each in design.verdict.requirements if not each.met]
    print(
        f"{spec['name']:28} {'met' if design.met else 'MISSED':6} order {design.order}, "
        f"{len(design.board.chips):2} parts, "
        f"yield {design.verdict.yield_fraction or 0:4.0%}, {seconds:4.1f} s, ngspice within "
        f"{np.abs(20 * np.log10(own / theirs)).max():.2f} dB",
        *misses,
        *design.verdict.misses * (not misses),
        flush=True,
    )
    return design.met


def against_openems(spec, top, cell):
    """Its edge at 3 dB, and its rejections."""
    design = stripwright.build(spec)
    theirs = by_openems(design.board, top / 20, top, cell)
    curves = (design.sweep.frequencies, design.sweep.insertion_loss), (theirs.f, -theirs.s_db[:, 1, 0])
    ours, edge = (half_power_edges(design.spec, *own)[0] for own in curves)
    print(f"{design.name}: the edge is {ours / 1e6:.1f} MHz, and by openEMS {edge / ours - 1:+.2%} from that")
    for at in (own for each in design.spec.reject for own in dict.fromkeys((each.start, each.stop)) if own):
        print(f"  at {at / 1e6:.0f} MHz", *(f"{np.interp(at, *own):.1f} dB" for own in curves), flush=True)


if __name__ == "__main__" and sys.argv[1:] == ["openems"]:
    against_openems(example("lumped"), 3e9, 0.1e-3)
    against_openems(
        example("lumped")
        | {
            "name": "high-pass",
            "response": "highpass",
            "passband": "1.2 GHz",
            "reject": [{"at": "600 MHz", "by": "25 dB"}],
        },
        3e9,
        0.1e-3,
    )
elif __name__ == "__main__":
    _, kind, seed, count, tune = [*sys.argv, *["", "jobs", "1", "50", "auto"][len(sys.argv) :]]
    found = [run(spec, tune) for spec in (jobs() if kind == "jobs" else seeded(int(seed), int(count)))]
    print(f"{sum(found)} of {len(found)} are met")
