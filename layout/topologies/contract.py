"""What a topology gives, and what it is given."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from stripwright.layout.board.model import PartKind
from stripwright.layout.board.pouring import Pour
from stripwright.layout.lines.coplanar import coplanar_for
from stripwright.layout.lines.single import microstrip, width_for
from stripwright.layout.parts.model import Part
from stripwright.layout.stock.catalogue import families
from stripwright.layout.stock.family import Family
from stripwright.layout.topologies.form import Form
from stripwright.layout.topologies.options import Feed, Options, Stage
from stripwright.substrates.model import Fab, Substrate
from stripwright.synth.networks.network import IdealNetwork
from stripwright.synth.specification import Approximation, Rejection, Response, Specification

Dimensions = Mapping[str, float]  # metres, farads or henries, by name

MAX_ORDER = 15


@dataclass(frozen=True)
class Knob:
    """One named dimension: its first cut and its bounds. A `length` scales with the wavelength."""

    kind: Literal["length", "offset", "width", "gap", "capacitor", "inductor", "resistor"]
    start: float
    low: float = 0.0
    high: float = math.inf
    tuned: bool = True
    stock: tuple[float, ...] = ()  # the values that can be bought


@dataclass(frozen=True)
class Frame:
    """All that a layout depends on besides its dimensions."""

    spec: Specification
    order: int
    laminate: Substrate
    fab: Fab
    options: Options
    fixed: Dimensions = field(default_factory=dict)  # held by the user
    pour: Pour | None = None
    form: Form = field(default_factory=Form)

    @cached_property
    def substrate(self) -> Substrate:
        return self.laminate.at(self.spec.centre)

    @cached_property
    def families(self) -> dict[PartKind, dict[str, Family]]:
        """The parts that it may use."""
        kinds: tuple[PartKind, ...] = ("capacitor", "inductor")
        return {kind: families(kind, self.form.stock, self.laminate.depth) for kind in kinds}

    def __getstate__(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if key != "families"}

    def width(self, impedance: float) -> float:
        return width_for(impedance, self.substrate, self.spec.centre)

    @property
    def feed_width(self) -> float:
        """In a pour, the feeds are coplanar."""
        if not self.pour:
            return self.width(self.spec.impedance)
        return coplanar_for([self.spec.impedance], self.pour.gap, self.substrate, self.spec.centre)[0]

    def impedance(self, width: float) -> float:
        return float(microstrip(width, self.substrate, self.spec.centre).z0)

    def beta(self, width: float, frequency: float | None = None) -> float:
        return float(microstrip(width, self.substrate, frequency or self.spec.centre).beta)


@dataclass(frozen=True)
class Composition:
    """How a topology is made of others. `stages.py` gives the rest of its contract."""

    prefixes: tuple[str, ...]  # of each stage's dimensions
    ways: Callable[[Specification, Options], Iterable[tuple[Stage, ...]]]  # with topologies named, best first
    shares: Callable[[Specification, tuple[Stage, ...]], tuple[Specification, ...]]  # what each must do
    # The lines that may take any length up to their bound.
    phasing: Callable[[Specification], tuple[str, ...]] = lambda _: ()


@dataclass(frozen=True)
class Topology:
    name: str
    realises: Mapping[Response, tuple[Approximation, ...]]  # `stripwright new` starts from the first
    suits: str  # where it does well, for the message that refuses it
    options: tuple[str, ...]  # those of `Options` that it reads, beside `feed_length`
    network: Callable[[Specification, int, Options], IdealNetwork]  # whose response the first fit aims at
    choices: Callable[[Frame], Iterable[Options]]  # the open options filled in, best first
    knobs: Callable[[Frame, IdealNetwork], dict[str, Knob]]  # first estimates and bounds; twins share a name
    # Strips join where their centre lines meet, and couple where they run along x or y.
    place: Callable[[Frame, Dimensions], Iterable[Part]]
    feeds: tuple[Feed, ...] = ()
    also_called: str = ""  # the other names that people give it, with commas between
    # The order at which a search begins, from that which the lumped filter needs.
    least_order: Callable[[Specification, int], int] = field(default=lambda spec, lumped: lumped)
    orders: Sequence[int] = range(1, MAX_ORDER + 1)  # that it can have
    phase: float | None = None  # of a hybrid
    order_step: int = 1  # by which a free order rises
    # Effects that the circuit model leaves out, where they matter for this copper.
    cautions: Callable[[Frame, Dimensions], Iterable[str]] = field(default=lambda frame, dimensions: ())
    # Where lines cannot follow the ideal response, tuning goes by the requirements alone. This gives the
    # rejections that keep the filter of its order in shape, where the specification asks for none that do.
    shaping: Callable[[Specification, int], tuple[Rejection, ...]] | None = None
    # Why a free choice need not try it for this specification, if it need not.
    needless: Callable[[Frame], str] = field(default=lambda frame: "")
    has_zeros: bool = False  # it takes `zeros`
    # It takes `far_tap`, and its last length and gap by their own numbers, to differ at its two ends.
    has_ends: bool = False
    slants: bool = False  # its ports come into line by turning the whole filter
    composition: Composition | None = None  # if it is made of other topologies, with a `Seam` between them
    # Its parts make the response. It lies under solder mask, within a fenced pour.
    is_lumped: bool = False


def twin(stem: str, k: int, count: int) -> str:
    """The name that item `k` of `count` shares with its mirror image."""
    return f"{stem}{min(k, count - 1 - k) + 1}"


def pick(dimensions: Dimensions, stem: str, k: int, count: int) -> float:
    """Item `k`'s own dimension, or its twin's where the layout is symmetric."""
    return dimensions.get(f"{stem}{k + 1}") or dimensions[twin(stem, k, count)]


def named(stem: str, knobs: list[Knob]) -> dict[str, Knob]:
    """Numbers the knobs from 1. Twins share a name when the list reads the same both ways."""
    symmetric = all(
        math.isclose(a.start, b.start, rel_tol=1e-4) for a, b in zip(knobs, knobs[::-1], strict=True)
    )
    kept = knobs[: (len(knobs) + 1) // 2] if symmetric else knobs
    return {f"{stem}{k}": knob for k, knob in enumerate(kept, 1)}
