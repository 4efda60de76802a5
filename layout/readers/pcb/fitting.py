"""The parts that are soldered to a filter: each is in the model, left open by choice, or in the way."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import shapely

from stripwright.base.errors import InputError
from stripwright.base.printing import place
from stripwright.base.spelling import quoted
from stripwright.layout.board.model import Chip
from stripwright.layout.board.placement import Placement
from stripwright.layout.board.polygons import xy
from stripwright.layout.readers.pcb import shapes
from stripwright.layout.readers.pcb.model import Choice, Component, Omission, Pcb, TwoPadPart
from stripwright.layout.readers.pcb.parts import (
    chip_between,
    is_connector,
    is_printed,
    kind_and_value,
    span_between,
)

_NOT_FITTED = re.compile(r"(open|dn[pfi]|n[cfp]|n/?[acf]|do not (fit|populate|place))\b.*", re.IGNORECASE)
_ON_COPPER, _NEAR_LAND = 0.1e-3, 2e-3


@dataclass(frozen=True)
class Fitting:
    """All shapes are in the filter's coordinates. `ends` are the circuit's, where its ports are."""

    pcb: Pcb
    choice: Choice
    frame: Placement
    layer: int
    own: Component | None
    copper: shapely.Geometry
    path: shapely.Geometry  # the copper that the signal reaches
    ends: shapely.Geometry

    def chips(self) -> tuple[dict[str, Chip], list[Omission]]:
        """Those in the model, by their names and values; and every part that is not."""
        found, omitted = {}, []
        chips = [chip for chip in self._said() if chip.layer == self.layer]
        for chip in chips:
            one, other = map(self.frame.of, chip.ends)
            touches = shapely.dwithin(self.copper, shapely.points(xy([one, other])), _ON_COPPER)
            body = shapes.stroke([one, other], chip.width)
            if not touches.any() or (not touches.all() and body.dwithin(self.ends, _ON_COPPER)):
                continue
            known = kind_and_value(chip.name, chip.value)
            is_square = one != other and abs((other - one) ** 4 / abs(other - one) ** 4 - 1) < 0.01
            if not chip.is_fitted or _NOT_FITTED.fullmatch(chip.value):
                omitted.append(Omission(f"{chip.name}, which is left open", body))
            elif known and is_square and touches.all():
                found[f"{chip.name} {chip.value}"] = chip_between(one, other, chip.width, *known, chip.model)
            elif known:
                why = "lies aslant" if touches.all() else "leads out of what is solved"
                omitted.append(self._unknown(f"{chip.name}, which {why}", body, f"--part {chip.name}=open"))
            else:
                why = f"whose value {quoted(chip.value)} is not known" if chip.value else "which has no value"
                omitted.append(
                    self._unknown(f"{chip.name}, {why}", body, f"--part {chip.name}=1.5pF, =0R or =open")
                )
        return found, [*omitted, *self._others(chips), *self._pasted(chips)]

    def _unknown(self, what: str, shape: shapely.Geometry, flag: str) -> Omission:
        return Omission(what, shape, way_on=f"Give {flag}", matters=shape.dwithin(self.path, _ON_COPPER))

    def _said(self) -> list[TwoPadPart]:
        """With what --part says of them."""
        chips = {chip.name.casefold(): chip for chip in self.pcb.chips}
        others = {part.reference.casefold() for part in self.pcb.components}
        said = {}
        for key, value in self.choice.parts.items():
            name = key if isinstance(key, str) else f"the part at {place(key)}"
            if not _NOT_FITTED.fullmatch(value) and not kind_and_value(name, value):
                raise InputError(
                    f"--part: {quoted(value)} is no value. Write it like 1.5pF, 4.7nH, 0R or open."
                )
            chip = chips.get(key.casefold()) if isinstance(key, str) else self._between_lands(key, name)
            if chip:
                said[chip.name] = replace(chip, value=value, is_fitted=True)
            elif name.casefold() not in others:
                raise InputError(
                    f"--part: no part is called {quoted(name)}. In Gerbers, give its place as X,Y."
                )
            elif not _NOT_FITTED.fullmatch(value):
                raise InputError(
                    f"--part: {name} has other than two surface pads, so it can only be left open."
                )
        return [*(chip for chip in self.pcb.chips if chip.name not in said), *said.values()]

    def _lands(self) -> list[shapely.Geometry]:
        """Where paste lies on the filter's side, in the board's coordinates."""
        is_outer = self.layer in (0, len(self.pcb.names) - 1)
        return list(shapely.get_parts(self.pcb.paste[self.layer > 0])) if self.pcb.paste and is_outer else []

    def _between_lands(self, at: complex, name: str) -> TwoPadPart:
        spot = shapes.line([self.pcb.as_seen(at)])
        lands = sorted((land for land in self._lands() if land.dwithin(spot, _NEAR_LAND)), key=spot.distance)
        if len(lands) < 2:
            raise InputError(
                f"--part: {place(at)} does not lie between two lands of solder paste. Give a part's middle."
            )
        return TwoPadPart(name, "", *span_between(*lands[:2]), self.layer)

    def _others(self, chips: list[TwoPadPart]) -> Iterator[Omission]:
        """One that only ends a port's line is the load, and no part of the filter."""
        named, opened = {chip.name for chip in chips}, {str(key).casefold() for key in self.choice.parts}
        for part in self.pcb.components:
            if (
                part is self.own
                or part.reference in named
                or len(part.pads) < 2
                or self.layer not in part.copper
            ):
                continue
            pads = shapely.GeometryCollection(
                [self.frame.shape(p.shape) for p in part.pads if self.layer in p.layers]
            )
            if is_printed(part) or (is_connector(part) and pads.dwithin(self.ends, _ON_COPPER)):
                continue
            touching = [
                pad
                for pad in pads.geoms
                if pad.intersects(self.copper) and not pad.dwithin(self.ends, _ON_COPPER)
            ]
            if not touching:
                continue
            shape = shapely.GeometryCollection(touching)
            if not part.is_fitted or part.reference.casefold() in opened:
                yield Omission(f"{part.reference}, which is left open", shape)
            else:
                what = f"{part.reference}, a part of unknown behaviour"
                yield self._unknown(
                    what, shape, f"--part {part.reference}=open, or a --region that ends before it"
                )

    def _pasted(self, chips: list[TwoPadPart]) -> Iterator[Omission]:
        """Gerbers that name no parts still show where they are soldered."""
        known = shapely.GeometryCollection(
            [shapes.line(chip.ends) for chip in chips]
            + [pad.shape for part in self.pcb.components if not is_printed(part) for pad in part.pads]
        )
        for land in self._lands():
            own = self.frame.shape(land)
            if (
                own.intersects(self.copper)
                and not land.dwithin(known, 2 * _ON_COPPER)
                and not own.dwithin(self.ends, 1e-3)
            ):
                yield self._unknown(
                    "a land with solder paste",
                    own,
                    "--part X,Y=1.5pF, =0R or =open, with the part's middle in mm",
                )
