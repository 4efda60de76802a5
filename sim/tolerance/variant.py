"""The circuit of a filter whose copper is fixed, while the laminate and the process vary."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from stripwright.base.arrays import Complexes, Floats, loss_db
from stripwright.base.errors import UnrealisableError
from stripwright.layout.board.model import Chip
from stripwright.layout.lines.single import microstrip
from stripwright.layout.parts.model import Part, Strip
from stripwright.layout.topologies.contract import Dimensions
from stripwright.sim.circuit.layout import Layout
from stripwright.sim.circuit.model import Circuit
from stripwright.sim.circuit.of_parts import with_parts
from stripwright.sim.judging.requirements import Requirement, requirements
from stripwright.sim.sweep import Sweep
from stripwright.sim.tolerance.batch import band_shift
from stripwright.sim.tolerance.deviations import Variable, deviated, widened
from stripwright.substrates.model import Substrate
from stripwright.synth.attenuation import Edges, half_power_edges
from stripwright.synth.coverage import (
    merged,
    notch_frequencies,
    required_frequencies,
    skirt_range,
)
from stripwright.synth.limits import for_yield
from stripwright.synth.specification import Specification


@dataclass(frozen=True)
class Variant:
    asked: Specification
    order: int
    topology: str
    laminate: Substrate
    parts: tuple[Part, ...]
    scale: float = 1.0  # of the band on this laminate, over that on the one it was designed for
    is_lumped: bool = False

    @classmethod
    def of(cls, layout: Layout, dimensions: Dimensions) -> "Variant":
        frame, own, parts = layout.frame, layout.topology, tuple(layout.parts(dimensions))
        return cls(frame.spec, frame.order, own.name, frame.laminate, parts, is_lumped=own.is_lumped)

    def on(self, laminate: Substrate) -> "Variant":
        """The same artwork etched on another laminate."""
        parts = widened(self.parts, 2 * (self.laminate.etch - laminate.etch))
        other = replace(self, laminate=laminate, parts=tuple(parts))
        other = replace(other, scale=self.scale * self._likely_scale(other))
        shift = band_shift(self.edges, other.edges)
        return other if shift is None else replace(other, scale=self.scale * (1 + shift))

    def varied(self, variables: Sequence[Variable], x: Floats) -> "Variant":
        parts, laminate = deviated(self.parts, self.laminate, variables, x)
        return replace(self, laminate=laminate, parts=tuple(parts))

    def circuit(self, frequencies: Floats, lossless: bool = False) -> Complexes:
        if min(part.width for part in self.parts if isinstance(part, Strip)) <= 0:
            raise UnrealisableError("the etch takes a strip away")
        if self.is_lumped:
            return with_parts(self.parts, self.laminate, self.spec, frequencies, lossless)
        scale = self.laminate.circuit_scale(self.topology)
        circuit = Circuit(self.laminate, scale * frequencies, self.spec.centre, lossless=lossless)
        return circuit.response(self.parts, self.spec.impedance)

    def sweep(self, frequencies: Floats) -> Sweep:
        return Sweep(frequencies, self.circuit(frequencies), self.circuit(frequencies, True))

    def requirements(self) -> tuple[Requirement, ...]:
        return requirements(self.spec, self.sweep(required_frequencies(self.spec, self.order)))

    @cached_property
    def spec(self) -> Specification:
        """What a board must meet to count towards the yield."""
        return for_yield(self.asked)

    @cached_property
    def expected(self) -> Specification:
        """The specification moved to where the band lies on this laminate."""
        return self.spec.scaled(self.scale)

    @cached_property
    def edges(self) -> Edges:
        """Where the circuit is 3 dB below its peak."""
        found: Edges = ()
        for port, own in enumerate(self.expected.filters, 1):
            near = self._edges_within(own, port, 1.08, 50)
            found += near if all(near) else self._edges_within(own, port, 2.0, 200)
        return found

    @property
    def edge_ports(self) -> list[int]:
        return [port for port, own in enumerate(self.spec.filters, 1) for _ in own.passband]

    def _edges_within(self, spec: Specification, port: int, reach: float, count: int) -> Edges:
        low, high = skirt_range(spec)
        f = merged(np.linspace(low / reach, high * reach, count), notch_frequencies(spec, 1.02))
        loss = loss_db(self.circuit(f)[:, port, 0])
        steps, spacing = np.linspace(-0.875, 0.875, 8), np.gradient(f)
        found = filter(None, half_power_edges(spec, f, loss))
        near = [(edge + steps * np.interp(edge, f, spacing)).clip(f[0]) for edge in found]
        if near:
            added = np.concatenate(near)
            f, kept = np.unique(np.concatenate([f, added]), return_index=True)
            loss = np.concatenate([loss, loss_db(self.circuit(added)[:, port, 0])])[kept]
        return half_power_edges(spec, f, loss)

    def _likely_scale(self, other: "Variant") -> float:
        """From the speed on the longest line. A band-pass may be narrow, so its band is searched for."""
        if self.is_lumped:
            return 1.0
        width = max((part for part in self.parts if isinstance(part, Strip)), key=lambda s: s.length).width
        centre = self.spec.centre * self.scale
        before, after = (
            float(microstrip(width, each.laminate.at(centre), centre).beta) for each in (self, other)
        )
        ratio = before / after
        if self.spec.response != "bandpass":
            return ratio
        reach = 1.5 if any(isinstance(part, Chip) for part in self.parts) else 1.1
        low, high = min(ratio, 1) / reach, max(ratio, 1) * reach
        count = math.ceil(math.log(high / low) / self.spec.fractional_bandwidth * 6)
        scales = np.geomspace(low, high, min(1500, max(60, count)))
        loss = loss_db(other.circuit(centre * scales)[:, 1, 0])
        passing = np.flatnonzero(loss < loss.min() + 6)
        return float(np.median(scales[passing[scales[passing] < 1.5 * scales[passing[0]]]]))
