"""How many seeded, realisable specifications does each of the mask-tuned structures meet?

    python benchmarks/structures.py [KIND...] [--count 30] [--tune em|circuit] [--seed 1]

Each is drawn to be realisable by rules that know nothing of the tuner: the board is under λ0/35 thick at the
highest frequency that is named, the ideal filter has the rejection to spare, and the lines' Q allows it.
"""

import argparse
import math
import random
import time
from collections.abc import Callable
from typing import Any

from stripwright.base.constants import C0
from stripwright.base.errors import StripwrightError
from stripwright.engine.drafting import Method
from stripwright.engine.pipeline import design
from stripwright.spec.reader import job_from_mapping
from stripwright.synth.generalised import Generalised
from stripwright.synth.specification import Specification, ripple_factor
from stripwright.synth.transformation import frequencies_at

Keys = dict[str, Any]
_LAMINATES = {
    "ro4003c-20mil": 0.508e-3,
    "ro4003c-32mil": 0.813e-3,
    "ro4350b-20mil": 0.508e-3,
    "ro4350b-30mil": 0.762e-3,
    "ro3003-20mil": 0.508e-3,
    "ro3010-25mil": 0.635e-3,
    "rt5880-31mil": 0.787e-3,
}


def _spread(chance: random.Random, low: float, high: float) -> float:
    return math.exp(chance.uniform(math.log(low), math.log(high)))


def _hz(frequency: float) -> str:
    return f"{frequency / 1e6:.1f} MHz"


def _laminate(chance: random.Random, top: float) -> str:
    return chance.choice([name for name, height in _LAMINATES.items() if height * top / C0 < 1 / 35])


def _range(start: float, stop: float, by: float) -> Keys:
    return {"from": _hz(start), "to": _hz(stop), "by": f"{by:.0f} dB"}


def _band(centre: float, width: float) -> Specification:
    half = width / 2
    return Specification(
        "bandpass", "chebyshev", tuple(centre * (math.hypot(1, half) + s * half) for s in (-1, 1))
    )


def radial_stub(chance: random.Random) -> Keys:
    edge = _spread(chance, 1.2e9, 3.6e9)
    start, stop = edge * chance.uniform(1.6, 2.1), edge * chance.uniform(3, 4.5)
    return {
        "response": "lowpass",
        "passband": _hz(edge),
        "return_loss": chance.choice((14, 16, 18)),
        "reject": [_range(start, stop, chance.choice((25, 30, 35)))],
        "substrate": _laminate(chance, stop),
    }


def coupled_notch(chance: random.Random) -> Keys:
    """A notch under 3 % wide is as shallow as the lines' Q leaves it."""
    centre, width = _spread(chance, 1e9, 5e9), _spread(chance, 0.015, 0.2)
    band = _band(centre, width)
    return {
        "response": "bandstop",
        "passband": [*map(_hz, band.passband)],
        "return_loss": chance.choice((12, 15)),
        "reject": [
            _range(
                *frequencies_at(band, chance.uniform(0.05, 0.12)),
                10 if width < 0.03 else 15 if width < 0.06 else 20,
            )
        ],
        "substrate": _laminate(chance, 2 * centre),
    }


def open_loop(chance: random.Random) -> Keys:
    """The ideal filter of the drawn order, with its zeros at the start of the range, has 6 dB to spare."""
    band = _band(_spread(chance, 1.2e9, 5e9), _spread(chance, 0.035, 0.08))
    order, omega, loss = chance.randint(3, 6), chance.uniform(1.8, 2.8), chance.choice((13, 16))
    sides = (chance.choice((-1, 1)),) if order % 2 else (-1, 1)
    ideal = Generalised(order, tuple(1.08 * omega * side for side in sides), 1 / ripple_factor(loss))
    by = min(35.0, float(ideal.loss([sides[0] * omega * (1 + k / 20) for k in range(21)]).min()) - 6)
    ends = [sorted(frequencies_at(band, k * omega)[side > 0] for k in (1, 2)) for side in sides]
    return {
        "response": "bandpass",
        "passband": [*map(_hz, band.passband)],
        "return_loss": loss,
        "reject": [_range(*own, max(by, 6)) for own in ends],
        "zeros": "auto",
        "substrate": _laminate(chance, 2.2 * band.centre),
    }


def cascade(chance: random.Random) -> Keys:
    is_wide = chance.random() < 0.3
    band = _band(
        _spread(chance, 1.8e9, 4e9), chance.uniform(0.5, 1.1) if is_wide else _spread(chance, 0.06, 0.15)
    )
    low, high = frequencies_at(band, 2.0 if is_wide else chance.uniform(4, 6))
    top = band.centre * chance.uniform(2.6, 3.3)
    return {
        "response": "bandpass",
        "passband": [*map(_hz, band.passband)],
        "return_loss": chance.choice((12, 14)),
        "reject": [{"at": _hz(low), "by": 15}, _range(high, max(top, 1.2 * high), chance.choice((25, 30)))],
        "substrate": _laminate(chance, top),
    }


def multiplexer(chance: random.Random) -> Keys:
    """Two band-passes from a bandwidth to an octave apart, or a low-pass with a high-pass or a band-pass."""
    kind, low = chance.random(), _spread(chance, 1e9, 4.5e9)
    if kind < 0.3:
        edge = low / 2
        upper = {"response": "highpass", "passband": _hz(edge * chance.uniform(1.6, 2.2))}
        if kind < 0.12:
            upper = _channel(_band(edge * chance.uniform(1.8, 2.4), _spread(chance, 0.06, 0.12)))
        channels, top = [{"response": "lowpass", "passband": _hz(edge)}, upper], 4.4 * edge
    else:
        widths = [_spread(chance, 0.04, 0.09) for _ in range(2)]
        top = low * _spread(chance, 1 + 1.25 * sum(widths), 2.0)
        channels = [_channel(_band(centre, width)) for centre, width in zip((low, top), widths, strict=True)]
    return {
        "response": "multiplexer",
        "channels": channels,
        "return_loss": chance.choice((12, 14)),
        "isolation": chance.choice((20, 25, 30)),
        "substrate": _laminate(chance, 1.5 * top),
    }


def _channel(band: Specification) -> Keys:
    return {"response": "bandpass", "passband": [*map(_hz, band.passband)]}


KINDS: dict[str, Callable[[random.Random], Keys]] = {
    "radial-stub": radial_stub,
    "coupled-notch": coupled_notch,
    "open-loop": open_loop,
    "cascade": cascade,
    "multiplexer": multiplexer,
}


def is_met(kind: str, number: int, seed: int, tune: str) -> bool:
    keys = KINDS[kind](random.Random(f"{kind} {number} {seed}")) | {"topology": kind}
    job, began = job_from_mapping(keys), time.perf_counter()
    try:
        if tune == "circuit":
            built = design(job, Method("circuit", "usual"))
        else:
            built = design(job, Method("em", "usual"))
    except StripwrightError as error:
        print(f"MISS {kind} {number}: {error} {keys}", flush=True)
        return False
    missed = [f"{each.name} {each.predicted:.3g}" for each in built.verdict.requirements if not each.met]
    why = "" if built.met else f" {[*missed, *built.verdict.misses]} {keys}"
    seconds = time.perf_counter() - began
    print(
        f"{'ok  ' if built.met else 'MISS'} {kind} {number}: order {built.order}, {seconds:.0f} s{why}",
        flush=True,
    )
    return built.met


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("kinds", nargs="*", default=list(KINDS), metavar="KIND", help=", ".join(KINDS))
    parser.add_argument("--count", type=int, default=30)
    parser.add_argument("--first", type=int, default=0, help="the number of the first case")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--tune", choices=["em", "circuit"], default="em")
    given = parser.parse_args()
    for kind in given.kinds:
        met = [is_met(kind, number, given.seed, given.tune) for number in range(given.first, given.count)]
        print(f"{kind}: {sum(met)} of {len(met)} are met.", flush=True)


if __name__ == "__main__":
    main()
