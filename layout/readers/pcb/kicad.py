"""A KiCad board or footprint, of version 5 to 10. Zones are taken as they were last filled."""

import cmath
import math
import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely

from stripwright.base.arrays import Complexes
from stripwright.base.errors import InputError
from stripwright.base.spelling import quoted
from stripwright.layout.board.polygons import moved, xy
from stripwright.layout.readers.pcb import shapes
from stripwright.layout.readers.pcb.kicad_shapes import (
    as_on,
    drawn,
    drill_row,
    extent,
    pad_shape,
    path_of,
    points_of,
    text_extent,
)
from stripwright.layout.readers.pcb.kicad_words import DRAWN, TEXTS, UNDRAWN, not_understood, strangers
from stripwright.layout.readers.pcb.marks import Mark, ground_points, painted, reaching
from stripwright.layout.readers.pcb.model import (
    Choice,
    Component,
    Hole,
    Omission,
    Pad,
    Pcb,
    TwoPadPart,
    holes_within,
)
from stripwright.layout.readers.pcb.parts import chip_on
from stripwright.layout.readers.pcb.sexpr import Item, parse
from stripwright.layout.readers.pcb.stackups import kicad_stackup

_MASKS = "F.Mask", "B.Mask"
_COPPER = re.compile(r"(F|B|In\d+)\.Cu")
_OWN_CHIP = re.compile(r"([CLR]\d+) ([\d.]+ \S?[FHΩ])")  # as our footprints label a part
_OWN_COPPER = ("printed wiring", "net tie printed lines")
_UNSTROKED = 20250210  # from this version on, a zone's fill never has a line round it
_LISTS_ZONES = 20220914  # from this one on, a via or a pad lists the layers on which a zone joins it
_MOST_TRACKS = 10_000
_AS_GERBERS = "Plot the board as Gerbers, and give those"
_ANYWHERE = shapely.box(-100, -100, 100, 100)


def read_kicad(text: str, choice: Choice) -> Pcb:
    root = parse(text)
    if not root or root[0] not in ("kicad_pcb", "footprint", "module"):
        raise InputError("it is neither a KiCad board nor a footprint. Give a .kicad_pcb or a .kicad_mod.")
    if (count := len(list(root.all("segment", "via")))) > _MOST_TRACKS and not (
        choice.footprint or choice.region
    ):
        raise InputError(
            f"it has {count:,} tracks and vias, which is more than a filter. "
            "Choose that with --footprint or --region."
        )
    return _Reader(root).pcb(choice)


def _depth(name: str) -> int:
    return 0 if name == "F.Cu" else 1000 if name == "B.Cu" else int(name[2:-3])


def _copper_names(root: Item) -> dict[str, str]:
    """The usual name of each copper layer, by the one in the file. KiCad 5 lets the user change those."""
    if root[0] != "kicad_pcb":
        named = ["F.Cu", *(name for item in root.all("pad", "zone", *DRAWN) for name in _named(item))]
        return {name: name for name in named if _COPPER.fullmatch(name)}
    return {
        name: name if _COPPER.fullmatch(name) else {"0": "F.Cu", "31": "B.Cu"}.get(number, f"In{number}.Cu")
        for number, name, kind, *_ in root.one("layers")[1:]
        if _COPPER.fullmatch(name) or kind in ("signal", "power", "mixed", "jumper")
    }


class _Reader:
    def __init__(self, root: Item) -> None:
        self.root, self.is_board = root, root[0] == "kicad_pcb"
        self.version = [*root.numbers("version"), 0][0]
        self.usual = _copper_names(root)
        self.names = sorted(set(self.usual.values()), key=_depth)
        self.nets = {each.words[0]: each.words[-1] for each in root.all("net") if each.words}
        self.on: dict[str, list[Mark]] = defaultdict(list)
        # Pads that go from a layer with no use for them, and their drills.
        self.if_joined: dict[str, dict[Mark, float]] = defaultdict(dict)
        self.edges: list[Complexes] = []
        self.holes: list[Hole] = []
        self.chips: list[TwoPadPart] = []
        self.unfilled: list[tuple[str, int, shapely.Geometry]] = []
        self.omitted: list[Omission] = []

    def pcb(self, choice: Choice) -> Pcb:
        root = self.root
        components = tuple(map(self._component, root.all("footprint", "module") if self.is_board else [root]))
        if self.is_board:
            self._drawings(root, 1, 0)
            for via in root.all("via"):
                self._via(via)
            for item in strangers(root):
                layers = self._numbers(list(self._layers_within(item)))
                what = f"the keyword {quoted(str(item[0]))}, which is not known"
                self.omitted.append(
                    Omission(what, (extent(item) or _ANYWHERE) if layers else None, layers, _AS_GERBERS)
                )
        window = choice.window(components, True)
        for name, pads in self.if_joined.items():
            self.on[name] += _joined(reaching([*pads], window), pads, reaching(self.on[name], window))
        top, bottom = (painted(self.on[name], window) for name in _MASKS)
        return Pcb(
            tuple(self.names),
            tuple(painted(self.on[name], window) for name in self.names),
            holes_within(self.holes, window),
            shapes.board_edge(self.edges),
            (top, bottom),
            kicad_stackup(root, len(self.names)) if self.is_board else None,
            components,
            tuple(self.chips),
            unfilled=tuple(self.unfilled),
            grounds=tuple(ground_points(self.on[name], window) for name in self.names),
            omitted=tuple(self.omitted),
            y_runs_down=True,
        )

    def _layers(self, item: Item) -> list[str]:
        found = []
        for name in _named(item):
            if name in ("*.Cu", "*In.Cu"):
                found += self.names if name == "*.Cu" else self.names[1:-1]
            elif name.startswith(("*.", "F&B.")):
                found += [side + name[name.index(".") :] for side in "FB"]
            else:
                found.append(self.usual.get(name, name))
        return [name for name in found if name in (*self.names, *_MASKS, "Edge.Cuts")]

    def _layers_within(self, item: Item) -> Iterator[str]:
        yield from self._layers(item)
        for each in (each for each in item if isinstance(each, Item)):
            yield from self._layers_within(each)

    def _numbers(self, layers: list[str]) -> tuple[int, ...]:
        return tuple(number for number, name in enumerate(self.names) if name in layers)

    def _net(self, item: Item) -> str:
        """From KiCad 10 on, it is named and not numbered."""
        given = [*item.one("net").words[-1:], ""][0]
        return self.nets.get(given, given)

    def _account(self, item: Item, layers: list[str], shape: shapely.Geometry) -> None:
        """For whatever in a piece of copper is not understood."""
        for words in dict.fromkeys(not_understood(item) if self._numbers(layers) else ()):
            what = f"{quoted(words)} in a {item[0]}, which is not understood"
            self.omitted.append(Omission(what, shape, self._numbers(layers), _AS_GERBERS))

    def _drawings(self, owner: Item, turn: complex, at: complex) -> dict[str, list[Mark]]:
        own = defaultdict(list)
        for item in owner.all(*DRAWN, "segment", "arc"):
            layers = self._layers(item)
            if "Edge.Cuts" in layers:
                self.edges.append(path_of(item) * turn + at)
            elif layers:
                mark = drawn(item)._replace(net=self._net(item))
                mark = mark if turn == 1 and not at else mark.placed(turn, at)
                if any(not_understood(item)):
                    self._account(item, layers, mark.shape.convex_hull or moved(extent(item), turn, at))
                for name in layers:
                    own[name].append(mark)
        for item in owner.all(*TEXTS, *UNDRAWN):
            is_hidden = item.says("hide") or item.one("effects").says("hide")
            if (numbers := self._numbers(self._layers(item))) and not is_hidden:
                self.omitted.append(Omission(*_undrawn(item, turn, at), numbers, _AS_GERBERS))
        for zone in owner.all("zone"):
            for name, mark in self._zone(zone):
                own[name].append(mark)
        for name, marks in own.items():
            self.on[name] += marks
        return own

    def _put(self, item: Item, name: str, mark: Mark, ends: list[str]) -> None:
        """A pad or a via, on one of its layers."""
        is_end = name in ends and (item.says("keep_end_layers") or item.says("start_end_only"))
        in_zone = name in item.one("zone_layer_connections").words
        may_go = item.says("remove_unused_layers") or item.says("start_end_only")
        if name not in self.names or is_end or in_zone or not may_go:
            self.on[name].append(mark)
        elif not item.says("start_end_only"):
            self.if_joined[name][mark] = item.length("drill") if self.version < _LISTS_ZONES else -math.inf

    def _via(self, via: Item) -> None:
        first, *_, last = self._numbers(self._layers(via))
        at, layers = via.point("at"), self.names[first : last + 1]
        self.holes.append(Hole(at, via.length("drill") or via.length("size") / 2, (first, last)))
        point, net = shapes.line([at]), self._net(via)
        for name in layers:
            mark = Mark(point, as_on(via, name).length("size") / 2, net=net, at=at)
            self._put(via, name, mark, [layers[0], layers[-1]])
        if any(not_understood(via)):
            self._account(via, layers, extent(via))

    def _zone(self, zone: Item) -> Iterator[tuple[str, Mark]]:
        if zone.one("keepout") or not (layers := self._layers(zone)):
            return
        is_stroked = zone.word("filled_areas_thickness") != "no" and self.version < _UNSTROKED
        radius, net = is_stroked * zone.length("min_thickness") / 2, self._net(zone)
        outline, fills = shapes.area(points_of(zone.one("polygon"))), list(zone.all("filled_polygon"))
        self._account(zone, layers, outline)
        for fill in fills:
            for name in self._layers(fill) if fill.one("layer") else layers[:1]:
                yield name, Mark(shapes.area(points_of(fill)), radius, net=net)
        if not fills and not self.is_board:  # in a library there is nothing to keep clear of
            yield from ((name, Mark(outline)) for name in layers)
        elif not fills and "yes" not in zone.one("fill").words:
            title = zone.word("name") or zone.word("net_name") or net or "with no net"
            self.unfilled += [(title, number, outline) for number in self._numbers(layers)]

    def _pad(self, pad: Item, turn: complex, at: complex, own: dict[str, list[Mark]]) -> Pad | None:
        # A pad's place is in the footprint's frame, but its angle is in the board's.
        centre, facing = (
            pad.point("at") * turn + at,
            cmath.rect(1, math.radians([*pad.numbers("at"), 0.0][2])),
        )
        layers, net, is_unplated = self._layers(pad), self._net(pad), pad.words[1] == "np_thru_hole"
        shape, (row, drill) = moved(pad_shape(pad), facing, centre), drill_row(pad)
        places = [centre + facing * each for each in row]
        if pad.words[1] == "thru_hole":
            self.holes += [Hole(each, drill) for each in places]
        elif is_unplated and places:
            hole = shapes.stroke(places, drill)
            self.omitted.append(Omission("an unplated hole", hole, self._numbers(self.names)))
        self._account(pad, layers, shape)
        if is_unplated and max(pad.numbers("size")) <= max(pad.numbers("drill"), default=0):
            return None
        for name in layers:
            form = as_on(pad, name)
            mark = Mark(shape if form is pad else moved(pad_shape(form), facing, centre), net=net, at=centre)
            self._put(pad, name, mark, self.names if pad.words[1] != "thru_hole" else ["F.Cu", "B.Cu"])
            own[name].append(mark)
        return Pad(pad.words[0], shape, numbers, net) if (numbers := self._numbers(layers)) else None

    def _component(self, item: Item) -> Component:
        at, degrees = (item.point("at"), [*item.numbers("at"), 0.0][2]) if self.is_board else (0j, 0.0)
        turn = cmath.rect(1, math.radians(degrees))
        own = self._drawings(item, turn, at)
        pads = tuple(filter(None, [self._pad(pad, turn, at, own) for pad in item.all("pad")]))
        texts = {
            each.words[0].lower(): _text_of(each)
            for each in item.all("property", "fp_text")
            if each.words[1:]
        }
        copper = {number: painted(own[name]) for number, name in enumerate(self.names) if own[name]}
        reference, is_fitted = texts.get("reference", ""), "dnp" not in item.one("attr").words
        for each in strangers(item):
            what = f"the keyword {quoted(str(each[0]))} in {reference or 'a footprint'}, which is not known"
            shape = shapely.GeometryCollection([*copper.values(), moved(extent(each), turn, at)]).convex_hull
            self.omitted.append(Omission(what, shape or None, self._numbers(self.names), _AS_GERBERS))
        component = Component(
            reference,
            item.words[0],
            at,
            turn,
            pads,
            copper,
            is_fitted,
            item.word("tags") in _OWN_COPPER,
        )
        self.chips += [
            *filter(None, [chip_on(component, texts.get("value", ""), texts.get("model", ""))]),
            *_own_chips(item, component, texts),
        ]
        return component


def _named(item: Item) -> list[str]:
    return item.one("layer", "layers").words


def _text_of(item: Item) -> str:
    """KiCad 6 and 7 may put the word `locked` before it."""
    words = item.words[item[0] != "gr_text" :]
    return words[1] if words[1:] and words[0] == "locked" else [*words, ""][0]


def _undrawn(item: Item, turn: complex, at: complex) -> tuple[str, shapely.Geometry]:
    if item[0] in UNDRAWN:
        return f"a {item[0].removeprefix('gr_').removeprefix('fp_').replace('_', ' ')} in copper", moved(
            extent(item), turn, at
        )
    text = _text_of(item)
    return f"the text {quoted(text)} in copper", moved(
        text_extent(item, text), 1, item.point("at") * turn + at
    )


def _joined(pads: list[Mark], drills: dict[Mark, float], others: list[Mark]) -> list[Mark]:
    """Those that a track of their own net runs into, or whose hole a zone of it reaches."""
    if not pads or not others:
        return []
    reach = np.array([mark.radius for mark in others]) + max(pad.radius for pad in pads)
    near = shapely.STRtree([pad.core for pad in pads]).query([mark.core for mark in others], "dwithin", reach)

    def is_joined(pad: Mark, other: Mark) -> bool:
        if other.core.geom_type.endswith("Polygon") and other.at is None:
            return other.core.distance(shapes.line([pad.at or 0j])) <= other.radius + drills[pad] / 2
        return other.core.dwithin(pad.core, other.radius + pad.radius)

    found = {k for n, k in near.T if pads[k].net == others[n].net and is_joined(pads[k], others[n])}
    return [pads[k] for k in sorted(found)]


def _own_chips(item: Item, component: Component, texts: dict[str, str]) -> Iterator[TwoPadPart]:
    """The parts that one of our own footprints draws and labels."""
    turn, at = component.turn, component.at
    bodies = [
        path_of(each)[:-1] * turn + at for each in item.all("fp_poly") if each.word("layer").endswith(".Fab")
    ]
    bodies = [body for body in bodies if len(body) == 4]
    for text in item.all("fp_text") if bodies and component.copper else ():
        if found := _OWN_CHIP.fullmatch(_text_of(text)):
            body = min(bodies, key=lambda each: abs(each.mean() - text.point("at") * turn - at))
            layer, copper = max(component.copper.items(), key=lambda each: each[1].area)
            middles = (body + np.roll(body, 1)) / 2
            # The two sides that lie against copper are the terminals.
            gaps = shapely.distance(copper, shapely.points(xy(middles)))
            k = int(gaps[1::2].sum() < gaps[::2].sum())
            name = f"{component.reference} {found[1]}".removeprefix("REF** ")
            yield TwoPadPart(
                name,
                found[2],
                (middles[k], middles[k + 2]),
                abs(middles[1 - k] - middles[3 - k]),
                layer,
                model=texts.get(f"model {found[1].lower()}", ""),
            )
