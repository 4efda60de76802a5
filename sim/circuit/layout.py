"""A topology with its choices made: the link between dimensions, parts and the circuit's response."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from stripwright.base.arrays import Complexes, Floats
from stripwright.base.dimensions import is_length, unit_of
from stripwright.base.errors import UnrealisableError
from stripwright.layout.board.boxing import ON_WALL, room_needed
from stripwright.layout.board.model import Artwork, Board, Chip, Port, Via, references
from stripwright.layout.parts.assembly import assemble, copper_size
from stripwright.layout.parts.housing import fed_from_walls, require_buildable
from stripwright.layout.parts.lining_up import lined_up
from stripwright.layout.parts.model import Part
from stripwright.layout.stock.catalogue import LIBRARY
from stripwright.layout.stock.family import Family
from stripwright.layout.topologies.contract import Dimensions, Frame, Topology
from stripwright.layout.topologies.feeds import feed_length
from stripwright.layout.topologies.loading import capacitors, package_of, resistors
from stripwright.sim.circuit.model import Circuit
from stripwright.sim.circuit.of_parts import embedding, with_parts
from stripwright.sim.embedding import Embedding
from stripwright.sim.sweep import Sweep, characteristic
from stripwright.substrates.model import Substrate
from stripwright.synth.specification import Rejection

_ALIKE = 0.02  # a meander that leans one way leaves the ports this nearly alike


@dataclass(frozen=True)
class Layout:
    topology: Topology
    frame: Frame

    def parts(self, dimensions: Dimensions) -> list[Part]:
        frame = self.frame
        may_shorten = not frame.options.feed_length and "feed_length" not in frame.fixed
        return fed_from_walls(self._placed(dimensions), frame.laminate, may_shorten)

    def _placed(self, dimensions: Dimensions) -> list[Part]:
        frame, parts = self.frame, list(self.topology.place(self.frame, dimensions))
        parts.sort(key=lambda own: isinstance(own, Chip) and own.kind == "inductor")  # as stored
        # Walls and a pour run along x and y, and so must the filter within them.
        may_slant = self.topology.slants and not frame.laminate.walls and not frame.pour
        return lined_up(parts, may_slant) if frame.form.in_line else parts

    @property
    def shaping(self) -> tuple[Rejection, ...]:
        """The rejection that tuning aims at, beyond what is asked."""
        return self.topology.shaping(self.frame.spec, self.frame.order) if self.topology.shaping else ()

    def size(self, dimensions: Dimensions) -> tuple[float, float]:
        """Of the copper with its own feeds: less any pour, and what they gain to reach a wall."""
        fed = copper_size(self.parts(dimensions))
        if not self.frame.laminate.walls or "feed_length" in self.frame.fixed:
            return fed
        own = copper_size(self._placed({**dimensions, "feed_length": feed_length(self.frame)}))
        return min(fed[0], own[0]), min(fed[1], own[1])

    def as_fed(self, dimensions: dict[str, float]) -> dict[str, float]:
        """With the length that the feeds have once they run to the walls."""
        if not self.frame.laminate.walls or "feed_length" in self.frame.fixed:
            return dimensions
        placed, fed = (
            next(part for part in parts if isinstance(part, Port))
            for parts in (self._placed(dimensions), self.parts(dimensions))
        )
        return dimensions | {
            "feed_length": round(dimensions["feed_length"] + ((fed.at - placed.at) / fed.facing).real, 7)
        }

    def require_buildable(self, dimensions: Dimensions) -> None:
        for name, kind in (("vias", Via), ("parts", Chip)):
            if name in self.frame.form.avoid and any(isinstance(p, kind) for p in self.parts(dimensions)):
                raise UnrealisableError(f"it needs {name}, which `avoid` rules out")
        if not self.frame.laminate.stack.is_slab:
            require_buildable(self.parts(dimensions), self.frame.laminate)

    def fits(self, dimensions: Dimensions) -> bool:
        return self.overshoot(dimensions) == 1

    def overshoot(self, dimensions: Dimensions) -> float:
        """The factor by which it is too large for the walls and for `max_size`; 1 if it fits."""
        return max(1.0, self.fullness(dimensions))

    def fullness(self, dimensions: Dimensions) -> float:
        """Of the room that the walls and `max_size` leave, the share that it takes; 0 with neither."""
        box, form = self.frame.laminate.walls, self.frame.form
        if not box:
            return form.fullness(copper_size(self.parts(dimensions))) if form.max_size else 0.0
        parts = self.parts(dimensions)
        ports = {part.facing for part in parts if isinstance(part, Port)}
        needs = zip(room_needed(copper_size(parts), ports, self.frame.laminate), box[1:], strict=True)
        # Feeds that end on the walls fill the box exactly, whatever the dimensions.
        shares = (need / room for need, room in needs if abs(need - room) > ON_WALL)
        return max([form.fullness(self.size(dimensions)), *shares])

    def board(self, dimensions: Dimensions) -> Board:
        return assemble(
            self.parts(dimensions), self.frame.laminate, self.frame.spec.impedance, self.frame.pour
        )

    def bare_copper(self, dimensions: Dimensions) -> Artwork:
        """Whether or not it fits its box."""
        return assemble(
            self.parts(dimensions), self.frame.laminate.within(None), self.frame.spec.impedance
        ).artwork

    def circuit(self, frequencies: Floats, *, lossless: bool = False) -> Callable[[Dimensions], Complexes]:
        """S-parameters as a function of the dimensions."""
        spec = self.frame.spec
        if self.topology.is_lumped:
            return lambda own: with_parts(self.parts(own), self.frame.laminate, spec, frequencies, lossless)
        scale = self.frame.laminate.circuit_scale(self.topology.name)
        circuit = Circuit(self.frame.laminate, scale * frequencies, spec.centre, lossless=lossless)
        return lambda dimensions: circuit.response(self.parts(dimensions), spec.impedance)

    def embedding(self, dimensions: Dimensions, frequencies: Floats, lossless: bool) -> Embedding:
        return embedding(self.parts(dimensions), self.frame.laminate, self.frame.spec, frequencies, lossless)

    def restocked(self, home: Dimensions) -> Callable[[Dimensions], list[Chip]]:
        """The parts of a lumped filter for any values, out of their places."""
        families = self.families(home)
        return lambda dimensions: [own.part(dimensions[name]) for name, own in families.items()]

    def families(self, dimensions: Dimensions) -> dict[str, Family]:
        """Of a lumped filter's parts, by their dimensions' names."""
        chips = [part for part in self.parts(dimensions) if isinstance(part, Chip)]
        return {
            name.lower(): own.get(LIBRARY) or own[chip.package]
            for name, chip in zip(references(chips), chips, strict=True)
            for own in [self.frame.families[chip.kind]]
        }

    def stock(self, name: str, dimensions: Dimensions) -> tuple[float, ...]:
        """The values that are sold of the part that this dimension is."""
        if is_length(name):
            return ()
        if unit_of(name) == "ohm":
            return resistors(self.frame, dimensions[name])
        return (
            self.families(dimensions)[name]
            if self.topology.is_lumped
            else capacitors(self.frame, package_of(self.frame))
        ).values

    def characteristic(self, frequencies: Floats) -> Callable[[Dimensions], Complexes]:
        """S11/S21 without loss, as a function of the dimensions."""
        response = self.circuit(frequencies, lossless=True)
        return lambda dimensions: characteristic(response(dimensions))

    def sweep(self, dimensions: Dimensions, frequencies: Floats) -> Sweep:
        lossy, lossless = (self.circuit(frequencies, lossless=flag)(dimensions) for flag in (False, True))
        return Sweep(frequencies, lossy, lossless)

    def is_symmetric(self, dimensions: Dimensions) -> bool:
        """Whether the filter looks the same from both ports."""
        s = self.circuit(np.array(self.frame.spec.passband), lossless=True)(dimensions)
        return bool(np.abs(s[:, 0, 0] - s[:, 1, 1]).max() < _ALIKE)

    def but(self, **changes: Any) -> Self:
        """With these fields of its frame changed."""
        return replace(self, frame=replace(self.frame, **changes))

    def on(self, laminate: Substrate) -> "Layout":
        """The same layout on another laminate."""
        return Layout(self.topology, replace(self.frame, laminate=laminate))
