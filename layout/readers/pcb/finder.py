"""From a whole board to the filter on it as a `Board`, with an account of what was done."""

import cmath
import math
from dataclasses import dataclass, field, replace

import shapely

from stripwright.base.errors import InputError
from stripwright.base.printing import mm
from stripwright.base.spelling import quoted
from stripwright.layout.board.ground import circuit_of, pours
from stripwright.layout.board.model import Artwork, Board, Port, Via
from stripwright.layout.board.placement import Placement
from stripwright.layout.board.polygons import islands, rectangle, xy
from stripwright.layout.board.squaring import End, as_port, cut_off, main_direction
from stripwright.layout.readers.pcb import account, feeds, shapes
from stripwright.layout.readers.pcb.ends import line_ends
from stripwright.layout.readers.pcb.levels import (
    circuit_in,
    find_circuit,
    finish_of,
    holes_through,
    levels_of,
    substrate_of,
)
from stripwright.layout.readers.pcb.model import ROUND_FOOTPRINT, Choice, Component, Omission, Pcb
from stripwright.layout.readers.pcb.survey import Survey
from stripwright.layout.readers.ports import as_multiplexer
from stripwright.substrates.model import Fab, Substrate
from stripwright.substrates.stack import Enclosure

_SURROUNDINGS, _LEAST_SURROUNDINGS = 12, 4e-3  # kept round a footprint: in depths of the ground, and metres
_CUT_PITCH, _CUT_DRILL = 1.5e-3, 0.3e-3  # of the vias that ground a pour where it was cut
_OF_THE_CUT = 0.25  # copper that so much of the cut runs through is a pour, and no line
_TOUCHING = 5e-6


@dataclass(frozen=True)
class Understood:
    """Its shapes are in the filter's coordinates."""

    board: Board
    facts: dict[str, str]
    warnings: tuple[str, ...]
    omitted: tuple[Omission, ...] = field(repr=False)
    beyond: shapely.Geometry = field(repr=False)  # the rest of the filter's layer, to draw
    inner: shapely.Geometry = field(repr=False)  # ground that was brought up from an inner layer

    @property
    def frame(self) -> Placement:
        return self.board.placement


def find_filter(pcb: Pcb, choice: Choice, given: Substrate | None) -> Understood:
    """`given` replaces the file's stack-up."""
    return _Finder(pcb, choice, given).understood()


class _Finder:
    def __init__(self, pcb: Pcb, choice: Choice, given: Substrate | None) -> None:
        self.pcb, self.choice, self.facts, self.warnings = pcb, choice, dict(pcb.notes), list[str]()
        self.part, self.region = _component(pcb, choice), choice.area(pcb.y_runs_down)
        self.fed = [*map(pcb.as_seen, choice.ports)] or feeds.connector_points(pcb.components)
        self.omitted: list[Omission] = []
        self.assumed: list[str] = []
        if all(layer.is_empty for layer in pcb.copper) and not self.region:
            raise InputError("it holds no copper. Check that the board was drawn and saved.")
        if self.part:
            fed = {pad.layers[0] for pad in self.part.pads if len(pad.layers) == 1}
            own = ((number, copper) for number, copper in self.part.copper.items() if number in fed)
            signal, circuit = max(own, key=lambda each: each[1].length, default=(0, shapely.Polygon()))
        else:
            signal, circuit = find_circuit(pcb, self.region, self.fed)
        if circuit.is_empty:
            raise InputError(
                f"there is no copper but ground {'in that --region' if self.region else 'on it'}. "
                "Check the file and the coordinates, or give --port X,Y for each port."
            )
        self.levels = levels_of(pcb, signal, circuit)
        self._refuse_unfilled(circuit)
        self.substrate = self._substrate(given)
        origin, turn = (self.part.at, self.part.turn) if self.part else (0j, main_direction(circuit))
        self.frame = Placement(origin, turn, self.levels.down < 0, pcb.y_runs_down, is_cut_out=True)
        self.where = self.frame.where

    def _refuse_unfilled(self, circuit: shapely.Geometry) -> None:
        for name, layer, outline in self.pcb.unfilled:
            words = f"the zone {quoted(name)} on {self.pcb.names[layer]} is not filled"
            if outline.dwithin(circuit, _LEAST_SURROUNDINGS):
                raise InputError(f"{words}. In KiCad, press B to fill the zones, and save the board.")
            self.omitted.append(
                Omission(f"{words}, away from the filter".replace(" is not", ", which is not"))
            )

    def _substrate(self, given: Substrate | None) -> Substrate:
        pcb, levels, names = self.pcb, self.levels, self.pcb.names
        missing = f"no copper layer is a ground plane under the filter on {names[levels.signal]}"
        if levels.ground is None and len(names) > 1 and not given:
            raise InputError(
                f"{missing}. Pour one and fill it; or give --substrate, whose ground is then assumed."
            )
        if levels.ground is None:
            self.warnings += [f"{missing}, so that of --substrate is assumed"] * (len(names) > 1)
        planes = [names[each] for each in (levels.ground, levels.lid) if each is not None]
        seen = ", seen from below" * (levels.down < 0)
        self.facts["Layers"] = f"the filter on {names[levels.signal]}{seen}; " + (
            f"ground on {' and '.join(planes)}" if planes else "the ground is that of --substrate"
        )
        finish = finish_of(pcb.stackup)
        self.assumed += ["the finish"] * (not finish and (not given or "finish" in given.assumed))
        if given:
            given = given.finished(finish or Fab.finish)
            is_stripline = levels.lid is not None and given.above
            return (
                given.within(Enclosure(sum(layer.height for layer in given.above))) if is_stripline else given
            )
        listed = len(pcb.stackup.copper) if pcb.stackup else 0
        # gerber2ems lists the layers only as far as it simulates them.
        is_enough = listed == len(names) or (levels.down > 0 and (levels.ground or 0) < listed < len(names))
        if not pcb.stackup or not is_enough:
            lacks = (
                f"its stack-up has {listed} copper layers, not its {len(names)}"
                if pcb.stackup
                else "it holds no stack-up"
            )
            raise InputError(f"{lacks}. Give --substrate; 'stripwright substrates' lists them.")
        if pcb.stackup.unknown:
            raise InputError(f"{pcb.stackup.unknown}. Give --substrate, with the data sheet's figures.")
        self.warnings += pcb.stackup.doubts
        self.assumed.append("the copper's roughness")
        return substrate_of(pcb.stackup, levels)

    def understood(self) -> Understood:
        pcb, frame, levels = self.pcb, self.frame, self.levels
        whole = frame.shape(pcb.copper[levels.signal])
        vias, risers = self._vias()
        own_ends = (
            [self._turned(end) for end in feeds.pad_ends(self.part, levels.signal)] if self.part else []
        )
        window = self._window(own_ends)
        copper = whole
        for end in own_ends:
            copper = cut_off(copper, end)
        copper = copper if window is None else shapes.united([copper & window, self._own_copper()])
        circuit = self._circuit(copper, vias)
        ends = own_ends or self._ends(circuit, risers, window)
        copper = self._less_strangers(copper, circuit, ends)
        copper, ends, inner = self._with_inner_ground(copper, ends, vias, window)
        ports = []
        for end in ends:
            copper, port = as_port(copper, end)
            ports.append(port)
        copper = self._less_crumbs(copper)
        kept = [via for via in vias if shapely.intersects_xy(copper, via.at.real, via.at.imag)]
        kept += self._where_cut(whole | inner, window, vias, copper)
        copper, kept, round_ports = self._out_of_pours(copper, ports, kept)
        board = Board(Artwork(islands([copper]), tuple(kept)), self.substrate, tuple(ports), placement=frame)
        survey = Survey(pcb, self.choice, frame, levels, self.part, window, board, ends, risers, round_ports)
        board = survey.fitted_and_masked()
        self.facts |= survey.facts
        self._describe(board, self.assumed + survey.assumed)
        ignored = [frame.of(pcb.as_seen(at)) for at in self.choice.ignore]
        omitted = account.settled([*self.omitted, *survey.omitted()], ignored, frame)
        return Understood(
            board, self.facts, (*self.warnings, *survey.warnings), omitted, whole - copper, inner
        )

    def _own_copper(self) -> shapely.Geometry:
        return self.frame.shape(self.part.copper[self.levels.signal]) if self.part else shapely.Polygon()

    def _turned(self, end: End) -> End:
        return replace(end, at=self.frame.of(end.at), facing=self.frame.direction(end.facing))

    def _vias(self) -> tuple[list[Via], list[Via]]:
        """Those that reach the ground plane, and the others."""
        levels, found = self.levels, (list[Via](), list[Via]())
        plane = None if levels.ground is None else self.pcb.copper[levels.ground]
        if plane is not None:  # a pad in its clearance is not the plane
            parts = shapely.get_parts(plane)
            plane = shapely.MultiPolygon(list(parts[shapely.area(parts) > 0.05 * shapely.area(parts).max()]))
            shapely.prepare(plane)
        reaching = set(
            holes_through(self.pcb, levels.signal, levels.signal if levels.ground is None else levels.ground)
        )
        for hole in dict.fromkeys(holes_through(self.pcb, levels.signal)):
            is_ground = hole in reaching and (
                plane is None or plane.dwithin(shapely.Point(hole.at.real, hole.at.imag), hole.drill / 2)
            )
            found[not is_ground].append(Via(self.frame.of(hole.at), hole.drill))
        return found

    def _window(self, ends: list[End]) -> shapely.Polygon | None:
        """A footprint's surroundings end just short of its pads' ends, where the host's pour may begin."""
        if not self.part:
            return self.region and self.frame.shape(self.region)
        margin = min(max(_SURROUNDINGS * self.substrate.depth, _LEAST_SURROUNDINGS), 0.8 * ROUND_FOOTPRINT)
        bounds = self._own_copper().bounds
        limits = [
            edge
            + (way.real + way.imag)
            * (-_TOUCHING if any((end.facing / way).real > 0.99 for end in ends) else margin)
            for edge, way in zip(bounds, (-1 + 0j, -1j, 1 + 0j, 1j), strict=True)
        ]
        return shapely.box(*limits)

    def _circuit(self, copper: shapely.Geometry, vias: list[Via]) -> Artwork:
        return circuit_in(islands([copper]), vias, self.substrate, [*map(self.frame.of, self.fed)])

    def _ends(self, circuit: Artwork, risers: list[Via], window: shapely.Polygon | None) -> list[End]:
        pcb, frame, ends = self.pcb, self.frame, line_ends(circuit.copper)
        if self.choice.ports:
            return feeds.ends_at([frame.of(pcb.as_seen(at)) for at in self.choice.ports], ends, self.where)
        clues = [
            window.exterior if window else shapely.Polygon(),
            frame.shape(feeds.connector_pads(pcb.components, self.levels.signal)),
            shapes.united(shapes.disc(via.at, via.drill / 2) for via in risers),
        ]
        edge = pcb.outline and frame.shape(pcb.outline)
        found = feeds.likely_ends(ends, circuit.copper, circuit.vias, clues, edge, self.where)
        return as_multiplexer(found) or sorted(
            found, key=lambda end: (round(frame.back(end.at).real, 5), frame.back(end.at).imag)
        )

    def _less_strangers(
        self, copper: shapely.Geometry, circuit: Artwork, ends: list[End]
    ) -> shapely.Geometry:
        """A coupon's through line would resonate with its ends open, as it never does in use."""
        others, edge = line_ends(circuit.copper), self.pcb.outline and self.frame.shape(self.pcb.outline)
        lines = [
            island
            for island in circuit.copper
            if edge
            and feeds.is_plain_line(island, others)
            and not any(end.shape.dwithin(island, _TOUCHING) for end in ends)
            and sum(
                end.shape.dwithin(island, _TOUCHING) and feeds.to_edge(end, edge) < 6e-3 for end in others
            )
            == 2
            and island.length > 1.2 * math.sqrt(edge.area)
            and shapely.distance(island, [each for each in circuit.copper if each is not island]).min()
            > 5 * self.substrate.depth
        ]
        self.omitted += [Omission("a plain line across the board", each) for each in lines]
        return copper - shapely.union_all(lines) if lines else copper

    def _with_inner_ground(
        self, copper: shapely.Geometry, ends: list[End], vias: list[Via], window: shapely.Polygon | None
    ) -> tuple[shapely.Geometry, list[End], shapely.Geometry]:
        """Ground round a cut-out is brought into the filter's plane. A feed over it ends at its edge."""
        depth, inner = self.substrate.depth, shapely.Polygon()
        pads = shapely.MultiPoint(xy([via.at for via in vias])).buffer(0.8e-3, quad_segs=4)
        for layer in self.levels.cleared:
            parts = [
                part
                for part in shapely.get_parts(self.frame.shape(self.pcb.copper[layer]))
                if part.length > 4e-3
            ]
            own = shapes.united(part for part in parts if not pads.covers(part))
            own = own if window is None else shapes.united([own & window])
            if own.is_empty:
                continue
            circuit = shapely.MultiPolygon(self._circuit(copper, vias).copper)
            for over in islands([circuit & own]):
                if any(end.shape.dwithin(over, depth) for end in ends):
                    copper = copper - over.buffer(_TOUCHING, join_style="mitre")
                    rest = [
                        each
                        for each in line_ends(islands([circuit - over]))
                        if each.shape.dwithin(over, _TOUCHING)
                    ]
                    number = min(range(len(ends)), key=lambda n: ends[n].shape.distance(over))
                    if len(rest) == 1:
                        ends[number] = replace(rest[0], at=rest[0].at - rest[0].facing * 3 * _TOUCHING)
                        self.facts[f"Port {number + 1}'s feed"] = (
                            f"cut where it leaves the cut-out in {self.pcb.names[layer]}"
                        )
                        continue
                if not pads.covers(over):
                    raise InputError(
                        f"copper on {self.pcb.names[layer]} lies under part of the filter, at "
                        f"{self.where(complex(*over.centroid.coords[0]))}, which cannot "
                        "be solved. Widen the cut-out, "
                        "or choose a --region within it."
                    )
            circuit = shapely.MultiPolygon(self._circuit(copper, vias).copper)
            inner = shapes.united([inner, own - circuit.buffer(depth / 4, join_style="mitre")])
            if own.distance(circuit) < depth / 2:
                self.warnings.append(
                    f"the edge of {self.pcb.names[layer]} lies within {mm(depth / 2)} of the "
                    "circuit, where the model of it is rough"
                )
            self.facts["Inner ground"] = (
                f"that on {self.pcb.names[layer]} is modelled in the filter's own plane"
            )
        return shapes.united([copper, inner]), ends, inner

    def _less_crumbs(self, copper: shapely.Geometry) -> shapely.Geometry:
        return shapely.MultiPolygon(
            [part for part in islands([copper]) if not part.buffer(-2 * _TOUCHING).is_empty]
        )

    def _where_cut(
        self, whole: shapely.Geometry, window: shapely.Polygon | None, vias: list[Via], kept: shapely.Geometry
    ) -> list[Via]:
        """A pour that goes on beyond the window is grounded along the cut, lest the piece resonate."""
        if window is None:
            return []
        near = [part for part in islands([whole]) if part.intersects(window)]
        ground = pours(Board(Artwork(tuple(near), tuple(vias)), self.substrate, ()))
        for part in near:
            is_plane = (part & window.exterior).length > _OF_THE_CUT * window.length
            if is_plane and not part.intersects(ground):
                ground |= part
                self.warnings.append(
                    "the pour round the filter has no via to ground; it is taken to have some"
                )
        path = window.buffer(-_CUT_DRILL, join_style="mitre").exterior.segmentize(_CUT_PITCH)
        points = shapely.points(shapely.get_coordinates(path)[:-1])
        inside = shapely.intersects(ground.buffer(-_CUT_DRILL / 2), points) & shapely.intersects(kept, points)
        places = shapely.get_coordinates(points[inside]) @ (1, 1j)
        return [
            Via(at, _CUT_DRILL)
            for at in places.tolist()
            if all(abs(at - via.at) > 2 * via.drill for via in vias)
        ]

    def _out_of_pours(
        self, copper: shapely.Geometry, ports: list[Port], vias: list[Via]
    ) -> tuple[shapely.Geometry, list[Via], list[shapely.Polygon]]:
        """A line that ends in a pour gets a way out. The pour is grounded beside it, as by a connector."""
        depth, holes = self.substrate.depth, shapely.MultiPoint(xy([via.at for via in vias]))
        found: list[shapely.Polygon] = []
        broad = [each for each in islands([copper]) if each.area > (_SURROUNDINGS * depth) ** 2 / 2]
        for pour in (each for each in broad if not each.dwithin(account.port_ends(ports), _TOUCHING)):
            for number, port in enumerate(ports, 1):
                spot, way = (
                    shapes.line([port.at]),
                    rectangle(port.at, port.facing, 0, 1.0, port.width + 2 * depth),
                )
                if not pour.convex_hull.contains(spot) or not pour.intersects(way):
                    continue
                copper, found = copper - (pour & way), [*found, pour]
                self.facts[f"Port {number}'s feed"] = "ends inside a pour, which is cut away in front of it"
                if not pour.intersects(holes):
                    inside = islands([(pour - way).buffer(-_CUT_DRILL)])
                    nearest = shapely.get_coordinates(shapely.shortest_line(inside, spot))[::2] @ (1, 1j)
                    vias = [*vias, *(Via(at, _CUT_DRILL) for at in nearest.tolist())]
                    self.warnings.append(f"the pour has no via; it is taken to have one at port {number}")
        return copper, [via for via in vias if shapely.intersects_xy(copper, via.at.real, via.at.imag)], found

    def _describe(self, board: Board, assumed: list[str]) -> None:
        circuit = shapely.MultiPolygon(circuit_of(board).copper)
        ground = 1e6 * (sum(island.area for island in board.artwork.copper) - circuit.area)
        left, bottom, right, top = shapely.total_bounds(board.artwork.copper)
        count = len(circuit.geoms)
        self.facts["Copper kept"] = (
            f"{(right - left) * 1e3:.1f} × {(top - bottom) * 1e3:.1f} mm: "
            + f"{count} piece{'s' * (count != 1)} of circuit"
            + f", and {ground:.0f} mm² of ground beside it" * (ground > 0.5)
        )
        if assumed:
            self.facts["Typical values"] = f"for {', '.join(assumed)}, which the file does not give"
        if abs(degrees := math.degrees(cmath.phase(self.frame.turn))) > 0.01:
            self.facts["Turned"] = f"back by {degrees:.4g}°, so that its lines run along x and y"
        self.facts |= {
            f"Port {n}": f"{self.where(port.at)}, {mm(port.width)} wide"
            for n, port in enumerate(board.ports, 1)
        }


def _component(pcb: Pcb, choice: Choice) -> Component | None:
    """A footprint's file is its own choice."""
    if choice.footprint is None:
        is_lone = (
            pcb.y_runs_down
            and len(pcb.components) == 1
            and len(pcb.copper) < 3
            and pcb.outline is None
            and pcb.stackup is None
        )
        return (
            pcb.components[0]
            if is_lone and not choice.ports and not choice.region and pcb.components[0].pads
            else None
        )
    return choice.component(pcb.components)
