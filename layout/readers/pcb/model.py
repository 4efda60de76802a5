"""A circuit board as its files describe it. Metres, seen from the top with y up."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import shapely

from stripwright.base.errors import InputError
from stripwright.base.spelling import quoted
from stripwright.substrates.model import Substrate
from stripwright.substrates.stack import Layer

ROUND_FOOTPRINT, _ROUND_REGION = 25e-3, 10e-3  # of the board that is read, beyond what is chosen


@dataclass(frozen=True)
class Choice:
    """What the user says of a board. Points are in the file's own coordinates."""

    footprint: str | None = None
    region: tuple[complex, complex] | None = None
    ports: Sequence[complex] = ()
    files: Mapping[str, str] = field(default_factory=dict)  # what each is for, by its name
    parts: Mapping[str | complex, str] = field(default_factory=dict)  # values, by reference or by place
    mask: str | None = None  # "all" or "none"
    ignore: Sequence[complex] = ()

    def area(self, y_runs_down: bool) -> shapely.Polygon | None:
        if not self.region:
            return None
        a, b = (at.conjugate() if y_runs_down else at for at in self.region)
        return shapely.box(a.real, a.imag, b.real, b.imag).envelope

    def component(self, components: Sequence["Component"]) -> "Component | None":
        if self.footprint is None:
            return None
        if self.region or self.ports:
            raise InputError(
                "--footprint has its pads as ports, so it goes with neither --region nor --port. Keep one."
            )
        found = [part for part in components if part.reference.casefold() == self.footprint.casefold()]
        if len(found) != 1:
            largest = sorted(
                components, key=lambda part: -max((own.area for own in part.copper.values()), default=0)
            )
            problem = f"{len(found)} footprints are" if found else "no footprint is"
            offer = ", ".join(part.reference for part in largest[:6])
            raise InputError(
                f"--footprint: {problem} called {quoted(self.footprint)}. "
                + (f"The largest are {offer}." if offer else "It has none, so give --region X0,Y0,X1,Y1.")
            )
        return found[0]

    def window(self, components: Sequence["Component"], y_runs_down: bool) -> shapely.Polygon | None:
        """The part of the board that is worth reading. None for all."""
        if part := self.component(components):
            own = shapely.GeometryCollection(
                [*part.copper.values(), shapely.Point(part.at.real, part.at.imag)]
            )
            return own.envelope.buffer(ROUND_FOOTPRINT).envelope
        area = self.area(y_runs_down)
        return area and area.buffer(_ROUND_REGION).envelope


@dataclass(frozen=True)
class Omission:
    """Something in the files that is not in the model."""

    what: str
    shape: shapely.Geometry | None = None  # None if it has no place on the board
    layers: tuple[int, ...] = ()  # the copper layers that it lies on
    way_on: str = ""  # beside --ignore
    matters: bool = False  # it could change the response; only the finder can tell


@dataclass(frozen=True)
class Hole:
    """A plated one. A slot is a row of them."""

    at: complex
    drill: float
    layers: tuple[int, int] = (0, 1000)  # the first and last copper layer that it joins


def holes_within(holes: Iterable[Hole], window: shapely.Polygon | None) -> tuple[Hole, ...]:
    return tuple(
        hole for hole in holes if not window or shapely.intersects_xy(window, hole.at.real, hole.at.imag)
    )


@dataclass(frozen=True)
class Pad:
    number: str
    shape: shapely.Geometry
    layers: tuple[int, ...]
    net: str = ""


@dataclass(frozen=True)
class TwoPadPart:
    """A part with two terminals, which are the middles of the pads' inner edges."""

    name: str
    value: str
    ends: tuple[complex, complex]
    width: float
    layer: int
    is_fitted: bool = True
    model: str = ""  # as `chip_text` writes it


@dataclass(frozen=True)
class Component:
    reference: str
    kind: str  # the name of its footprint
    at: complex
    turn: complex  # of unit length
    pads: tuple[Pad, ...]
    copper: dict[int, shapely.Geometry]  # its own, with its pads, by layer
    is_fitted: bool = True
    is_copper: bool = False  # by its own word


@dataclass(frozen=True)
class Stackup:
    copper: tuple[float, ...]  # each layer's thickness, from the top
    dielectrics: tuple[tuple[Layer, ...], ...]  # between each two
    masks: tuple[Layer | None, Layer | None] = (None, None)
    finish: str = ""
    laminates: tuple[Substrate, ...] = ()  # of the library, which the dielectrics are named as
    doubts: tuple[str, ...] = ()
    unknown: str = ""  # why it cannot be used, if it cannot


@dataclass(frozen=True)
class Pcb:
    names: tuple[str, ...]  # of the copper layers, from the top
    copper: tuple[shapely.Geometry, ...]
    holes: tuple[Hole, ...]
    outline: shapely.Polygon | None = None
    # On the top and on the bottom. None stands for a board that has no mask there.
    openings: tuple[shapely.Geometry | None, shapely.Geometry | None] = (None, None)
    stackup: Stackup | None = None
    components: tuple[Component, ...] = ()
    chips: tuple[TwoPadPart, ...] = ()
    paste: tuple[shapely.Geometry, ...] = ()  # where parts are soldered, on the top and on the bottom
    unfilled: tuple[tuple[str, int, shapely.Geometry], ...] = ()  # zones: name, layer and outline
    grounds: tuple[shapely.Geometry, ...] = ()  # for each layer, points of the copper that is on a ground net
    omitted: tuple[Omission, ...] = ()
    resolution: float = 0.0  # the step of the files' coordinates
    y_runs_down: bool = False  # in the coordinates that the user sees
    notes: dict[str, str] = field(default_factory=dict)

    def as_seen(self, at: complex) -> complex:
        """To the file's own coordinates, or back."""
        return at.conjugate() if self.y_runs_down else at
