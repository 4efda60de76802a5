"""The ways in which a topology can lay one order out, each with its first cut."""

import difflib
import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from stripwright.base.errors import InputError, UnrealisableError
from stripwright.base.printing import mm
from stripwright.layout.board.rules import violations
from stripwright.layout.topologies.contract import Dimensions, Frame, Knob
from stripwright.layout.topologies.folding import folds_of
from stripwright.layout.topologies.options import Options
from stripwright.layout.topologies.registry import alternatives
from stripwright.sim.circuit.layout import Layout
from stripwright.synth.networks.network import IdealNetwork
from stripwright.synth.specification import Specification

# A first cut this many times past a bound is no layout at all. Money can move a process limit.
_HOPELESS, _HOPELESS_LIMIT = 1.6, 8.0
TOO_LARGE = 1.3  # times the size that is allowed; tuning moves a length by a few per cent
_HEADROOM, _GROWTH = 1.2, 1.02


@dataclass(frozen=True)
class FirstCut:
    layout: Layout
    knobs: dict[str, Knob]

    @property
    def dimensions(self) -> dict[str, float]:
        """With the parts that can be bought."""
        return {
            name: min(knob.stock or [knob.start], key=lambda own: abs(own - knob.start))
            for name, knob in self.knobs.items()
        }

    @property
    def excess(self) -> float:
        """How many times past its bound the worst first cut lies; 1 when all are inside."""
        return max(_excess(knob) for knob in self.knobs.values())

    @cached_property
    def overshoot(self) -> float:
        """The factor by which it is too large, if tuning makes its lines a little longer."""
        grown = {name: knob.start * _GROWTH ** (knob.kind == "length") for name, knob in self.knobs.items()}
        return self.layout.overshoot(grown)

    @property
    def has_room(self) -> bool:
        return self.overshoot == 1

    @property
    def is_cramped(self) -> bool:
        """Whether a gap has too little room to close in tuning."""
        gaps = [knob for knob in self.knobs.values() if knob.kind == "gap" and knob.tuned]
        return any(knob.start < _HEADROOM * knob.low for knob in gaps)

    @property
    def is_out_of_reach(self) -> bool:
        """Whether it will most likely serve only to say what process it would need."""
        return self.excess > _HOPELESS

    def network(self, spec: Specification) -> IdealNetwork:
        frame = self.layout.frame
        return self.layout.topology.network(spec, frame.order, frame.options)

    def is_process_limit(self, name: str) -> bool:
        fab, knob = self.layout.frame.fab, self.knobs[name]
        return knob.kind in ("gap", "width", "length") and knob.low in (fab.min_gap, fab.min_width)

    def without_process_limits(self) -> "FirstCut":
        freed = {
            name: replace(knob, low=knob.low / 50)
            for name, knob in self.knobs.items()
            if self.is_process_limit(name)
        }
        return replace(self, knobs=self.knobs | freed)

    def held_by_process(self, dimensions: Dimensions) -> list[str]:
        """The dimensions that are on or under a fabrication limit."""
        return [
            name
            for name, knob in self.knobs.items()
            if self.is_process_limit(name) and dimensions[name] < knob.low * (1.002 if knob.tuned else 0.9999)
        ]


def first_cuts(asked: Layout, aim: Specification) -> Iterator[FirstCut]:
    """Those well inside their bounds in the topology's own order, then the others from the nearest."""
    topology, frame = asked.topology, asked.frame
    outside: list[FirstCut] = []
    refusals: list[UnrealisableError | InputError] = []
    any_inside = False
    for options in _choices(asked, refusals):
        try:
            cut = _cut(asked.but(options=options), frame, aim)
            cut = cut if cut.has_room else _folded(cut, frame, aim)
        except (UnrealisableError, InputError) as error:
            refusals.append(error)
            continue
        if cut.excess > 1 or cut.is_cramped or not cut.has_room:
            outside.append(cut)
        else:
            any_inside = True
            yield cut
    if not any_inside and not outside:
        refusal = next((error for error in refusals if isinstance(error, UnrealisableError)), refusals[0])
        if isinstance(refusal, InputError):
            raise refusal
        cause = refusal.cause.rstrip(".")
        raise UnrealisableError(
            f"order {frame.order} of {topology.name} cannot be laid out{_given(frame)}: {cause}",
            alternatives(frame.spec, topology.name),
        )
    yield from sorted(outside, key=lambda cut: (cut.is_out_of_reach, round(cut.overshoot, 1), cut.excess))


def _choices(asked: Layout, refusals: list[UnrealisableError | InputError]) -> Iterator[Options]:
    try:
        yield from asked.topology.choices(asked.frame)
    except UnrealisableError as error:
        refusals.append(error)


def _cut(layout: Layout, frame: Frame, aim: Specification) -> FirstCut:
    """`frame` has the options as they were asked, before the open ones were filled in."""
    topology, options = layout.topology, layout.frame.options
    knobs = topology.knobs(replace(layout.frame, spec=aim), topology.network(aim, frame.order, options))
    cut = FirstCut(layout, _with_fixed(knobs, frame))
    _refuse_hopeless(cut)
    layout.require_buildable(cut.dimensions)
    return cut


def _folded(straight: FirstCut, frame: Frame, aim: Specification) -> FirstCut:
    """With the fewest turns that make it fit, or else as small as it gets."""
    best, topology = straight, straight.layout.topology
    for options in folds_of(straight.layout.frame.options, topology.options):
        with suppress(UnrealisableError, InputError):
            cut = _cut(straight.layout.but(options=options), frame, aim)
            if cut.overshoot < best.overshoot / 1.01 or cut.has_room:
                copper = cut.layout.bare_copper(cut.dimensions)
                best = best if cut.excess == 1 and violations(copper, frame.fab) else cut
        if best.has_room:
            break
    return best


def _excess(knob: Knob) -> float:
    if knob.start <= 0 or knob.high <= knob.low:
        return math.inf
    return max(1.0, knob.low / knob.start, knob.start / knob.high)


def _refuse_hopeless(cut: FirstCut) -> None:
    for name, knob in cut.knobs.items():
        process = cut.is_process_limit(name) and 0 < knob.start < knob.low
        if _excess(knob) <= (_HOPELESS_LIMIT if process else _HOPELESS):
            continue
        if knob.start <= 0 or knob.high <= knob.low:
            raise UnrealisableError(f"there is no room for {name} at this frequency, on this substrate")
        bound = f"at least {mm(knob.low)}" if knob.start < knob.low else f"at most {mm(knob.high)}"
        source = "the fabrication limits" if process else "the layout"
        raise UnrealisableError(
            f"{name} would be {mm(knob.start)}, and {source} need{'s' * (not process)} {bound}"
        )


def _with_fixed(knobs: dict[str, Knob], frame: Frame) -> dict[str, Knob]:
    for name, value in frame.fixed.items():
        if name not in knobs:
            near = "".join(f" Did you mean {match}?" for match in difflib.get_close_matches(name, knobs, 1))
            raise InputError(f"this filter has no dimension '{name}' to fix.{near} It has {', '.join(knobs)}")
        knob = knobs[name]
        if knob.kind == "offset" and knob.tuned and not 0.5 * knob.low <= value <= knob.high / 0.9:
            raise UnrealisableError(
                f"{name} must lie between {mm(knob.low)} and {mm(knob.high)} to be on its line"
            )
    found = dict(knobs)
    # Widths that were only chosen make up for the freedom that a fixed dimension takes.
    asked = frame.options
    if any(knobs[name].tuned for name in frame.fixed) and not (
        asked.resonator_impedance or asked.z_high or asked.z_low
    ):
        for name, knob in knobs.items():
            if knob.kind == "width" and not knob.tuned and name not in ("feed_width", "tap_width"):
                found[name] = replace(knob, tuned=True, high=2 * max(knob.start, knob.low))
    return found | {name: Knob(knobs[name].kind, value, tuned=False) for name, value in frame.fixed.items()}


def _given(frame: Frame) -> str:
    """What the user chose, which is the likeliest cause of a refusal."""
    options = [name for name, value in vars(frame.options).items() if value not in (None, "microstrip")]
    names = [*options, *(f"fixed {name}" for name in frame.fixed)]
    return f" with the given {', '.join(names)}" if names else ""
