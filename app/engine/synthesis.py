"""The classical synthesis, and the circuits that follow from it."""

import math
from dataclasses import dataclass, replace

from stripwright.base.arrays import Floats
from stripwright.base.errors import InputError
from stripwright.base.printing import hz
from stripwright.engine.ideal import ideal_component
from stripwright.layout.topologies.options import Options
from stripwright.sim.judging.requirements import requirements
from stripwright.sim.sweep import Sweep
from stripwright.spec.job import Job
from stripwright.synth import spice
from stripwright.synth.coupling_matrix import in_line
from stripwright.synth.coverage import near_frequencies
from stripwright.synth.ladder import Ladder
from stripwright.synth.multiplexer import LumpedMultiplexer, changed, lumped_multiplexer
from stripwright.synth.networks.cross_coupled import cross_coupled
from stripwright.synth.networks.inverter import quarter_wave_coupled
from stripwright.synth.networks.network import IdealNetwork
from stripwright.synth.networks.response import network_response
from stripwright.synth.networks.targets import CLASSICAL
from stripwright.synth.performance import Check, Performance, ladder_performance, network_performance
from stripwright.synth.practical import rounded, staggered, with_finite_q
from stripwright.synth.ratings import Rating, ratings
from stripwright.synth.specification import Specification
from stripwright.synth.sweep import sweep_limits
from stripwright.synth.synthesis import Synthesis, synthesize
from stripwright.synth.zeros import needed_order

NO_LADDER = "a filter with `zeros` has a coupling matrix, and no LC ladder. Leave out `zeros` for a ladder."
_NO_RATINGS = (
    "synth uses `power` only for a single LC ladder, and not with `zeros` or `channels`. "
    "Leave it out; `build` judges it on a board."
)


@dataclass(frozen=True)
class Departures:
    """How the ladder as built differs from the ideal. They apply in this order, each to the one before."""

    stagger: float | None = None
    e_series: str | None = None
    inductor_q: float | None = None
    capacitor_q: float | None = None


@dataclass(frozen=True)
class LumpedCircuit:
    label: str
    ladder: Ladder
    performance: Performance


@dataclass(frozen=True)
class LineCircuit:
    label: str
    network: IdealNetwork
    performance: Performance


@dataclass(frozen=True)
class Study:
    name: str
    synthesis: Synthesis
    ladders: tuple[LumpedCircuit, ...]  # the ideal one first, the one as built last
    quarter_wave: LineCircuit | None  # a band-pass as shunt resonators joined by λ/4 lines
    topology: LineCircuit | None
    # With zeros this is the filter, and the ladders are only the all-pole ones of its order.
    with_zeros: LineCircuit | None = None

    @property
    def coupling_matrix(self) -> Floats | None:
        """Of a band-pass that resonators can give."""
        for circuit in (self.with_zeros, self.topology):
            if circuit and circuit.network.cross_coupled:
                return circuit.network.cross_coupled.matrix
        spec = self.synthesis.specification
        return in_line(self.synthesis.g) if spec.response == "bandpass" and not spec.has_notches else None

    @property
    def ratings(self) -> tuple[Rating, ...]:
        """Of the ladder as built, if the specification has a power."""
        spec = self.synthesis.specification
        return ratings(self.ladders[-1].ladder, spec, spec.power) if spec.power else ()

    @property
    def result(self) -> LumpedCircuit | LineCircuit:
        """That by which the specification is met or missed."""
        return self.with_zeros or self.ladders[-1]

    @property
    def lines(self) -> LineCircuit | None:
        return self.topology or self.with_zeros or self.quarter_wave

    def netlist(self) -> str:
        """Of the ladder as built."""
        if self.with_zeros:
            raise InputError(NO_LADDER)
        built, (start, stop) = self.ladders[-1], sweep_limits(self.synthesis)
        return spice.netlist(built.ladder, f"{self.name}, {built.label}", start or stop / 401, stop)


def left_out(job: Job) -> list[str]:
    """The keys that are given, and of which ideal parts and lines know nothing."""
    spec = job.specification
    given = {
        "substrate": job.substrate,
        "enclosure": job.enclosure,
        "pour": job.pour_gap,
        "max_size": job.form.max_size,
        "temperature": spec.temperature,
        "min_yield": spec.min_yield,
        "minimise": job.form.minimise,
        "require": spec.require,
    }
    return [key for key, value in given.items() if value]


@dataclass(frozen=True)
class ComponentStudy:
    name: str
    topology: str
    order: int
    network: IdealNetwork
    sweep: Sweep
    checks: tuple[Check, ...]


def component_study(job: Job) -> ComponentStudy:
    spec = job.specification
    topology, order, network = ideal_component(spec, job.topology, job.options)
    s = network_response(network, f := near_frequencies(spec, order))
    found = requirements(replace(spec, require=()), sweep := Sweep(f, s, s))
    checks = tuple(Check(own.name, own.predicted, own.at, own.margin, own.unit) for own in found)
    return ComponentStudy(job.name, topology, order, network, sweep, checks)


def multiplexer_study(job: Job, departures: Departures) -> LumpedMultiplexer:
    if any(own.power for own in job.specification.filters):
        raise InputError(_NO_RATINGS)
    if departures.stagger is not None:
        raise InputError("--stagger is for a single band-pass or band-stop. Leave it out for a multiplexer.")
    return changed(
        lumped_multiplexer(job.specification),
        lambda ladder, own: _ladders(ladder, own.centre, departures)[-1][1],
    )


def study(job: Job, departures: Departures, equal_terminations: bool = False) -> Study:
    spec, options = job.specification, job.options
    if spec.channels:
        raise InputError("this specification is of a multiplexer. Use synthesize_multiplexer for it.")
    if spec.component:
        raise InputError(f"this specification is of a {spec.response}. Use synthesize_component for it.")
    if spec.zeros and departures != Departures():
        raise InputError(NO_LADDER)
    if spec.zeros and spec.power:
        raise InputError(_NO_RATINGS)
    at_order = replace(spec, order=needed_order(spec)) if spec.zeros else spec
    synthesis = synthesize(at_order, options.first or "series", equal_terminations)

    def of_lines(label: str, network: IdealNetwork) -> LineCircuit:
        return LineCircuit(label, network, network_performance(synthesis, network))

    quarter_wave = topology = None
    if spec.response == "bandpass" and spec.approximation in CLASSICAL:
        quarter_wave = of_lines("λ/4-coupled", quarter_wave_coupled(spec, synthesis.order))
    if name := job.topology or ("interdigital" if options.medium == "bars" else None):
        topology = of_lines(name, _topology_network(name, spec, synthesis.order, options))
    ladders = tuple(
        LumpedCircuit(label, ladder, ladder_performance(synthesis, ladder))
        for label, ladder in _ladders(synthesis.ladder, spec.centre, departures)
    )
    with_zeros = of_lines("coupling matrix", cross_coupled(spec, synthesis.order)) if spec.zeros else None
    return Study(job.name, synthesis, ladders, quarter_wave, topology, with_zeros)


def _topology_network(name: str, spec: Specification, order: int, options: Options) -> IdealNetwork:
    from stripwright.layout.topologies.registry import candidates, ideal_network, topology_for

    # `first` always chooses the ladder, so it is no mistake beside a topology that has no such choice.
    has_choice = any(each.name == name and "first" in each.options for each in candidates(spec))
    options = options if has_choice else replace(options, first=None)
    if (
        not spec.order
        and options.medium != "bars"
        and (topology := topology_for(name, spec, options)).shaping
    ):
        order = topology.least_order(spec, order)
    return ideal_network(name, spec, order, options)


def _ladders(ideal: Ladder, centre: float, departures: Departures) -> list[tuple[str, Ladder]]:
    ladders = [("ideal", ideal)]
    if departures.stagger is not None:
        label = f"staggered by {100 * departures.stagger:g} %"
        ladders.append((label, staggered(ladders[-1][1], departures.stagger)))
    if departures.e_series is not None:
        ladders.append((f"rounded to {departures.e_series}", rounded(ladders[-1][1], departures.e_series)))
    qs = {"inductor": departures.inductor_q, "capacitor": departures.capacitor_q}
    if named := [f"{part} Q {q:g}" for part, q in qs.items() if q is not None]:
        lossy = with_finite_q(ladders[-1][1], centre, *(math.inf if q is None else q for q in qs.values()))
        ladders.append((f"with {' and '.join(named)} at {hz(centre)}", lossy))
    return ladders
