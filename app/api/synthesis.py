"""The classical synthesis, which needs no substrate."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from stripwright.api.arguments import Given, number
from stripwright.base.arrays import Floats
from stripwright.base.errors import InputError
from stripwright.engine.synthesis import (
    Departures,
    LineCircuit,
    Study,
    component_study,
    left_out,
    multiplexer_study,
    study,
)
from stripwright.show.synthesis.text import left_out_text, study_text
from stripwright.spec.reader import read_job
from stripwright.synth.ladder import Ladder
from stripwright.synth.multiplexer import LumpedMultiplexer
from stripwright.synth.networks.network import IdealNetwork, Section
from stripwright.synth.networks.response import to_skrf
from stripwright.synth.transfer import TransferFunction

if TYPE_CHECKING:
    import skrf


@dataclass(frozen=True)
class IdealLines:
    """Lossless TEM lines with no junction effects, in order from the source."""

    sections: tuple[Section, ...]
    couplings: tuple[float, ...]  # empty unless they are coupled resonators
    external_q: tuple[float, ...]
    _network: IdealNetwork = field(repr=False)

    @property
    def ladder(self) -> Ladder | None:
        """Of a match of coils and capacitors, which has no `sections`."""
        return next(iter(self._network.ladders), None)

    def to_skrf(self, frequencies: ArrayLike) -> "skrf.Network":
        return to_skrf(self._network, frequencies)


@dataclass(frozen=True, repr=False)
class Synthesis:
    """Each step from a specification to its LC ladder and ideal lines. `str` of it shows them all."""

    order: int
    fractional_order: float | None  # that the rejection needs; None where none is asked
    epsilon: float
    g: tuple[float, ...]  # g0 … g(n+1), scaled to the stated edge
    normalised: TransferFunction  # with the edge at 1 rad/s
    transfer: TransferFunction  # in rad/s
    ladder: Ladder  # staggered, rounded and lossy, if that was asked
    met: bool  # by that ladder; with `zeros`, by the coupling matrix
    lines: IdealLines | None  # of the topology; with none, a band-pass has resonators joined by λ/4 lines
    _study: Study
    _left_out: list[str]

    @property
    def coupling_matrix(self) -> Floats | None:
        """Of a band-pass: normalised, with the source first and the load last."""
        return self._study.coupling_matrix

    def netlist(self) -> str:
        """The ladder as a SPICE deck."""
        return self._study.netlist()

    def __repr__(self) -> str:
        return f"<Synthesis {self._study.name}: order {self.order}>"

    def __str__(self) -> str:
        return study_text(self._study) + left_out_text(self._left_out)


def synthesize(
    spec: Given | None = None,
    *,
    equal_terminations: bool = False,
    stagger: float | None = None,
    e_series: str | None = None,
    inductor_q: float | None = None,
    capacitor_q: float | None = None,
    **keys: object,
) -> Synthesis:
    """Do what `stripwright synth` does. `stagger` is a fraction of the centre; `keys` override `spec`."""
    departures = _departures(e_series, stagger=stagger, inductor_q=inductor_q, capacitor_q=capacitor_q)
    job = read_job(spec, keys)
    found = study(job, departures, equal_terminations)
    steps, built = found.synthesis, found.ladders[-1]
    return Synthesis(
        order=steps.order,
        fractional_order=steps.choice.fractional,
        epsilon=steps.epsilon,
        g=steps.g,
        normalised=steps.normalised,
        transfer=steps.transfer,
        ladder=built.ladder,
        met=found.result.performance.met,
        lines=_ideal_lines(found.lines) if found.lines else None,
        _study=found,
        _left_out=left_out(job),
    )


def synthesize_multiplexer(
    spec: Given | None = None,
    *,
    e_series: str | None = None,
    inductor_q: float | None = None,
    capacitor_q: float | None = None,
    **keys: object,
) -> LumpedMultiplexer:
    """The LC diplexer or triplexer that `stripwright synth` gives."""
    job = read_job(spec, keys)
    if not job.specification.channels:
        raise InputError("this specification has no `channels`. Use synthesize for it.")
    return multiplexer_study(job, _departures(e_series, inductor_q=inductor_q, capacitor_q=capacitor_q))


def synthesize_component(spec: Given | None = None, **keys: object) -> IdealLines:
    """The ideal divider, hybrid, coupler, match or bias tee that `stripwright synth` gives."""
    job = read_job(spec, keys)
    if not job.specification.component:
        raise InputError("this specification is of a filter. Use synthesize for it.")
    network = component_study(job).network
    return IdealLines(network.sections, (), (), network)


def _departures(e_series: str | None, **given: float | None) -> Departures:
    numbers = {name: number(value, name) for name, value in given.items() if value is not None}
    return Departures(e_series=e_series and str(e_series).upper(), **numbers)


def _ideal_lines(circuit: LineCircuit) -> IdealLines:
    network = circuit.network
    return IdealLines(network.sections, network.couplings, network.external_q, network)
