"""Seeded filter specifications, and the rules that say which of them can be realised.

The rules know nothing of the tuner:

- the board is thinner than λ0/20 at the highest frequency that is named;
- a 50 Ω feed can be etched, and is narrower than a tenth of a guided wavelength;
- the loss that the lines' unloaded Q implies (Cohn's formula) is under 6 dB;
- the bandwidth lies in the topology's usual range, and a comb works at 6 GHz or below;
- a via's pad is shorter than a twentieth of a guided wavelength, where there are vias;
- the textbook's stubs for a high-pass or band-stop are wide enough to etch.

Up to 40 GHz the lines are so small that etching decides more often, so two more rules hold there:

- the textbook's dimensions, untuned, keep the fabrication limits;
- a low-pass's narrowest line has at least 1.6 times the system's impedance.
"""

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from stripwright.base.constants import C0
from stripwright.base.errors import StripwrightError
from stripwright.engine.frames import frame_of
from stripwright.layout.lines.single import microstrip, width_for
from stripwright.layout.topologies.options import Options
from stripwright.layout.topologies.registry import ideal_network, topology_for
from stripwright.sim.circuit.layout import Layout
from stripwright.sim.tuning.first_cuts import first_cuts
from stripwright.spec.job import Job
from stripwright.substrates.model import Fab, Substrate
from stripwright.synth.attenuation import ideal_loss
from stripwright.synth.prototype import g_values
from stripwright.synth.specification import Approximation, Rejection, Response, Specification
from stripwright.synth.transformation import frequencies_at


@dataclass(frozen=True)
class Family:
    topology: str
    response: Response
    drawn: tuple[float, float] = (0.0, 0.0)  # the fractional bandwidths that are drawn
    usual: tuple[float, float] = (0.0, 0.0)  # and those that count as realisable
    gigahertz: tuple[float, float] = (0.4, 24.0)
    vias: bool = False
    elliptic: bool = False


FIRST = {
    "stepped-impedance": Family("stepped-impedance", "lowpass"),
    "coupled-line": Family("coupled-line", "bandpass", (0.02, 0.30), (0.02, 0.25)),
    "comb": Family("comb", "bandpass", (0.02, 0.20), (0.02, 0.15), (0.4, 7.0), vias=True),
    "interdigital": Family("interdigital", "bandpass", (0.02, 0.30), (0.02, 0.30), vias=True),
}
FURTHER = {
    "hairpin": Family("hairpin", "bandpass", (0.02, 0.25), (0.02, 0.20)),
    "end-coupled": Family("end-coupled", "bandpass", (0.02, 0.05), (0.02, 0.04), (5.0, 24.0)),
    "shorted-stub band-pass": Family(
        "shorted-stub", "bandpass", (0.3, 1.0), (0.3, 1.0), (0.4, 12.0), vias=True
    ),
    "shorted-stub high-pass": Family("shorted-stub", "highpass", gigahertz=(0.4, 8.0), vias=True),
    "open-stub low-pass": Family("open-stub", "lowpass"),
    "open-stub elliptic": Family("open-stub", "lowpass", gigahertz=(0.4, 12.0), elliptic=True),
    "open-stub band-stop": Family("open-stub", "bandstop", (0.7, 1.5), (0.7, 1.5), (0.4, 12.0)),
}
FAMILIES = FIRST | FURTHER

_LAMINATES = (
    (2.2, 0.0009),
    (3.0, 0.001),
    (3.55, 0.0027),
    (3.66, 0.0037),
    (4.4, 0.018),
    (6.15, 0.002),
    (10.2, 0.0023),
)
_HEIGHTS = (0.254e-3, 0.381e-3, 0.508e-3, 0.635e-3, 0.787e-3, 1.27e-3, 1.524e-3)
_CHEAP = Fab()
_FINE = Fab(min_width=0.076e-3, min_gap=0.076e-3, via_drill=0.2e-3, min_drill=0.15e-3, annular_ring=0.1e-3)


@dataclass(frozen=True)
class Case:
    family: str
    job: Job
    order: int  # that the rejection was drawn for
    obstacle: str  # the first rule that it breaks, if any

    @property
    def thickness(self) -> float:
        """The board's height in free-space wavelengths at the top of the stated band."""
        assert self.job.substrate
        return self.job.substrate.height * self.job.specification.passband[-1] / C0


def cases(families: Sequence[str], count: int, seed: int = 1, to_40_ghz: bool = False) -> Iterator[Case]:
    """`to_40_ghz` stretches each family's range from 0.5 GHz to 5/3 of its top, and adds a 5 mil sheet."""
    for number in range(count):
        name = families[number % len(families)]
        yield _draw(name, number // len(families), seed, to_40_ghz)


def _draw(name: str, number: int, seed: int, to_40_ghz: bool) -> Case:
    family, chance = FAMILIES[name], random.Random(f"{name} {number} {seed}")

    def spread(low: float, high: float) -> float:
        return math.exp(chance.uniform(math.log(low), math.log(high)))

    (low, high), heights = family.gigahertz, (0.127e-3,) * to_40_ghz + _HEIGHTS
    centre = round(spread(max(low, 0.5), high * 5 / 3) if to_40_ghz else spread(low, high), 2) * 1e9
    passband: tuple[float, ...] = (centre,)
    if family.drawn[1]:
        half = spread(*family.drawn) / 2
        passband = tuple(round(centre * (math.hypot(1, half) + sign * half), -5) for sign in (-1, 1))
    order = chance.randint(3, 7) if family.elliptic else chance.randint(2, 9)
    approximation: Approximation = "butterworth" if chance.random() < 0.25 else "chebyshev"
    ripple = None if approximation == "butterworth" else chance.choice((0.05, 0.1, 0.2, 0.5))
    spec = Specification(family.response, approximation, passband, ripple, order=order)
    if family.elliptic:
        reject = Rejection(centre * (1.1 + 3.6 / order**1.2), centre * 2.2, 30.0)
        spec = Specification("lowpass", "elliptic", passband, ripple or 0.2, reject=(reject,))
    elif chance.random() < 0.4 and family.response != "bandstop":
        # A free order, from a rejection that the lumped filter of the drawn order just gives.
        at = frequencies_at(spec, 1.5 + 1 / order)[-1 if len(passband) == 1 else 0]
        by = min(40.0, math.floor(0.85 * float(ideal_loss(spec, order, at))))
        if by >= 10:
            spec = Specification(
                family.response, approximation, passband, ripple, reject=(Rejection(at, at, by),)
            )
    er, tangent = chance.choice(_LAMINATES)
    # People choose a thinner board for a higher frequency, though not always thin enough.
    fitting = [height for height in heights if height * passband[-1] * er**0.5 / C0 < 0.045]
    height = chance.choice(fitting[-4:] if fitting and chance.random() < 0.93 else heights[:3])
    substrate = Substrate(er, height, chance.choice((18e-6, 35e-6)), tangent)
    substrate = replace(substrate, er_tolerance=0.014 * er, height_tolerance=0.06 * height)  # as for RO4000
    fab = _FINE if height < 0.5e-3 or centre > 8e9 else _CHEAP
    job = Job(f"{name.replace(' ', '-')}-{number}", spec, family.topology, substrate=substrate, fab=fab)
    if _obstacle(family, job, order) == "loss" and chance.random() < 0.6:
        # Most would then buy a better laminate.
        job = replace(job, substrate=replace(substrate, loss_tangent=0.001, height=max(fitting or [height])))
    return Case(
        name, job, order, _obstacle(family, job, order) or (_unetchable(job, order) if to_40_ghz else "")
    )


def _highest_stub(job: Job, order: int) -> float:
    assert job.topology
    options = Options(resonator_angle=58.0) if job.specification.response == "highpass" else Options()
    return max(
        section.z0 or 0.0
        for section in ideal_network(job.topology, job.specification, order, options).sections
    )


def _obstacle(family: Family, job: Job, order: int) -> str:
    spec, substrate, fab = job.specification, job.substrate, job.fab
    assert substrate
    matched = 2 * spec.centre if spec.response in ("highpass", "bandstop") else 0.0
    top = max(*spec.passband, matched, *(each.stop for each in spec.reject))
    width = width_for(spec.impedance, substrate, spec.centre)
    line = microstrip(width, substrate, spec.centre)
    band = spec.fractional_bandwidth
    loss = 4.343 * sum(g_values(spec, order)[1:-1]) / ((band or 2.0) * line.unloaded_q)
    rules = {
        "thick board": substrate.height * top / C0 > 1 / 20,
        "feed width": not fab.min_width <= width <= line.wavelength * spec.centre / top / 10,
        "loss": loss > 6,
        "bandwidth": not family.usual[0] <= band <= family.usual[1]
        or (family.topology == "comb" and top > 6e9),
        "via size": family.vias and fab.via_drill + 2 * fab.annular_ring > line.wavelength / 20,
        "stub width": bool(matched)
        and _highest_stub(job, order) > microstrip(fab.min_width, substrate, top).z0,
    }
    return next((rule for rule, broken in rules.items() if broken), "")


def _unetchable(job: Job, order: int) -> str:
    assert job.topology
    frame = replace(frame_of(job), order=order)
    if frame.spec.response == "lowpass" and frame.impedance(job.fab.min_width) < 1.6 * frame.spec.impedance:
        return "high impedance"
    try:
        layouts = first_cuts(Layout(topology_for(job.topology, frame.spec, job.options), frame), frame.spec)
        return "" if any(cut.excess == 1 for cut in layouts) else "first cut"
    except StripwrightError:
        return "first cut"
