"""The contract of a topology that is made of others, from theirs.

Every stage shares the whole filter's `feed_width` and `feed_length`. Its other dimensions get its prefix.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TypeVar

from stripwright.base.errors import InputError
from stripwright.layout.board.model import Port
from stripwright.layout.parts.joints import TOUCHING
from stripwright.layout.parts.model import Part, Strip
from stripwright.layout.topologies.contract import Composition, Dimensions, Frame, Knob, Topology
from stripwright.layout.topologies.form import Form
from stripwright.layout.topologies.options import Options, Stage
from stripwright.layout.topologies.registry import topology_for
from stripwright.synth.networks.network import IdealNetwork
from stripwright.synth.specification import Specification
from stripwright.synth.zeros import needed_order

Value = TypeVar("Value")
_SHARED = ("feed_width", "feed_length")


@dataclass(frozen=True)
class Member:
    """One stage, ready to be designed or placed as a filter of its own."""

    prefix: str
    topology: Topology
    frame: Frame
    is_channel: bool

    def name(self, own: str) -> str:
        return own if own in _SHARED else self.prefix + own

    def untwinned(self, own: Mapping[str, Value]) -> dict[str, Value]:
        """With the far end's dimensions apart from the near end's, which must suit its neighbours."""
        return {name: own[twin] for name, twin in self.twins.items() if twin in own} | dict(own)

    @property
    def twins(self) -> dict[str, str]:
        """The dimensions that it has only as a channel, each with the one that stands for it otherwise."""
        n, is_untwinned = self.frame.order, self.topology.has_ends and self.is_channel
        pairs = {"far_tap": "tap", f"length{n}": "length1", f"gap{n - 1}": "gap1"}
        return {name: twin for name, twin in pairs.items() if is_untwinned and name != twin}

    def parts(self, d: Dimensions) -> list[Part]:
        return list(self.topology.place(self.frame, _own(d, self.prefix)))


def _own(dimensions: Dimensions, prefix: str) -> dict[str, float]:
    return {
        name.removeprefix(prefix): value
        for name, value in dimensions.items()
        if name.startswith(prefix) or name in _SHARED
    }


def _staged(
    composition: Composition, spec: Specification, stages: tuple[Stage, ...]
) -> Iterator[tuple[str, Topology, Specification, Stage]]:
    for prefix, share, stage in zip(
        composition.prefixes, composition.shares(spec, stages), stages, strict=False
    ):
        share = replace(share, order=stage.order or share.order, require=())
        topology = topology_for(stage.topology or "", share, stage.options)
        if topology.is_lumped:
            raise InputError(
                f"{topology.name} cannot be one stage or channel. Give `topology: lumped` for the whole."
            )
        yield prefix, topology, share, stage


def _order(topology: Topology, spec: Specification) -> int:
    return spec.order or topology.least_order(spec, needed_order(spec))


def members(composition: Composition, frame: Frame, way: tuple[Stage, ...] = ()) -> list[Member]:
    """Of those stages, or else of the frame's. An order that they leave open is the least that can serve."""
    found = []
    for prefix, topology, spec, stage in _staged(composition, frame.spec, way or frame.options.stages or ()):
        own = replace(
            frame,
            spec=spec,
            order=_order(topology, spec),
            options=replace(stage.options, feed_length=frame.options.feed_length),
            fixed=_own(frame.fixed, prefix),
            form=Form(avoid=frame.form.avoid, stock=frame.form.stock),
        )
        member = Member(prefix, topology, own, bool(frame.spec.channels))
        fixed = {name: value for name, value in own.fixed.items() if name not in member.twins}
        found.append(replace(member, frame=replace(own, fixed=fixed)))
    return found


def stage_choices(composition: Composition, frame: Frame) -> Iterator[Options]:
    """For each way, its stages' first choices."""
    for way in composition.ways(frame.spec, frame.options):
        own = members(composition, frame, way)
        stages = (
            Stage(each.topology.name, each.frame.order, next(iter(each.topology.choices(each.frame))))
            for each in own
        )
        yield replace(frame.options, stages=tuple(stages))


def stage_networks(
    composition: Composition, spec: Specification, options: Options
) -> tuple[IdealNetwork, ...]:
    staged = _staged(composition, spec, next(iter(composition.ways(spec, options))))
    return tuple(
        topology.network(own, _order(topology, own), stage.options) for _, topology, own, stage in staged
    )


def stage_knobs(composition: Composition, frame: Frame, network: IdealNetwork) -> dict[str, Knob]:
    return {
        member.name(name): knob
        for member, own in reversed([*zip(members(composition, frame), network.stages, strict=True)])
        for name, knob in member.untwinned(member.topology.knobs(member.frame, own)).items()
    }


def opened(parts: list[Part], number: int, longer: float = 0.0) -> tuple[list[Part], complex]:
    """Without that port, and with its feed made `longer`; and where the feed then ends."""
    port = [part for part in parts if isinstance(part, Port)][number]
    feed = next(part for part in parts if isinstance(part, Strip) and abs(part.end - port.at) < TOUCHING)
    end = port.at + port.facing * longer
    return [replace(feed, end=end) if part is feed else part for part in parts if part is not port], end
