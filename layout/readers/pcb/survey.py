"""All that lies round a filter that has been cut out of a board: its parts, its mask and the rest."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import shapely

from stripwright.base.errors import InputError
from stripwright.layout.board.ground import circuit_of
from stripwright.layout.board.model import Board, Via
from stripwright.layout.board.placement import Placement
from stripwright.layout.board.squaring import End
from stripwright.layout.readers.pcb import account, feeds
from stripwright.layout.readers.pcb.ends import line_ends
from stripwright.layout.readers.pcb.fitting import Fitting
from stripwright.layout.readers.pcb.levels import Levels
from stripwright.layout.readers.pcb.model import Choice, Component, Omission, Pcb
from stripwright.substrates.model import Substrate
from stripwright.substrates.stack_keys import TYPICAL_MASK

_TOUCHING, _ROUND_PARTS, _ROUND_PORTS = 5e-6, 1e-3, 2e-3
_LIES_OVER = 0.005  # of the circuit's area


@dataclass
class Survey:
    """All shapes but the `pcb`'s are in the filter's coordinates."""

    pcb: Pcb
    choice: Choice
    frame: Placement
    levels: Levels
    part: Component | None  # that holds the filter
    window: shapely.Polygon | None
    board: Board
    ends: Sequence[End]
    risers: Sequence[Via]  # the vias that do not reach the ground
    pours: Sequence[shapely.Polygon]  # that a port ends in
    facts: dict[str, str] = field(default_factory=dict)
    assumed: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        board, pours = self.board, shapely.union_all(self.pours)
        self.copper, self.depth = shapely.MultiPolygon(board.artwork.copper), board.substrate.depth
        self.fed = shapely.union_all([account.port_ends(board.ports), *(end.shape for end in self.ends)])
        circuit = [each for each in circuit_of(board).copper if (each & pours).area < each.area / 2]
        if not any(each.dwithin(self.fed, _TOUCHING) for each in circuit):
            raise InputError("its ports lie on ground, and on no circuit. Give --port X,Y for each.")
        if self.part:
            own = self.frame.shape(self.part.copper[self.levels.signal])
            self.path = shapely.MultiPolygon([each for each in circuit if each.dwithin(own, _TOUCHING)])
        else:
            self.path = account.signal_path(circuit, self.fed, self.depth)
        self.unfitted: list[Omission] = []

    def fitted_and_masked(self) -> Board:
        signal = self.levels.signal
        fitting = Fitting(
            self.pcb, self.choice, self.frame, signal, self.part, self.copper, self.path, self.fed
        )
        chips, self.unfitted = fitting.chips()
        self.facts |= {"Chips": ", ".join(chips)} if chips else {}
        bodies = [*(chip.body() for chip in chips.values()), *(each.shape for each in self.unfitted)]
        substrate = self._masked(shapely.union_all(bodies).buffer(_ROUND_PARTS))
        return replace(self.board, substrate=substrate, chips=tuple(chips.values()))

    def _masked(self, soldered: shapely.Geometry) -> Substrate:
        """The openings decide, unless --mask does."""
        side, stackup, substrate = int(self.levels.down < 0), self.pcb.stackup, self.board.substrate
        openings, said = self.pcb.openings[side], self.choice.mask
        if substrate.above:
            return substrate
        share = float(said == "all")
        if openings is not None and not said:
            share, lesser = account.masked_share(
                self.path, self.board.ports, self.frame.shape(openings), soldered
            )
            self.unfitted += account.partly_masked(share, lesser)
        elif not said and not substrate.mask:
            self.facts["Mask"] = "there is no file of it, so the copper is taken as bare"
        if share < 0.5:
            if substrate.mask and not said:
                self.warnings.append(
                    "the file leaves the filter bare, but --substrate has a mask, which is used"
                )
            return replace(substrate, mask=None) if said else substrate
        mask = substrate.mask or (stackup and stackup.masks[side])
        self.assumed += ["the solder mask's thickness and permittivity"] * (not mask)
        mask = mask or TYPICAL_MASK
        return replace(substrate, mask=mask, mask_tolerance=substrate.mask_tolerance or mask.height / 2)

    def omitted(self) -> Iterator[Omission]:
        """After `fitted_and_masked`."""
        pcb, frame, levels, path = self.pcb, self.frame, self.levels, self.path
        yield from self.unfitted
        planes = [each for each in (levels.ground, levels.lid) if each is not None]
        for number in planes:
            plane = frame.shape(pcb.copper[number]) & path.envelope.buffer(10 * self.depth).envelope
            yield from account.ground_openings(plane, pcb.names[number], path, self.board.ports, self.depth)
        risers = [via for via in self.risers if shapely.intersects_xy(self.copper, via.at.real, via.at.imag)]
        yield from account.stray_vias(risers, path, self.fed)
        if not self.choice.ports and not self.part and pcb.outline:
            yield from feeds.unchosen(line_ends(path.geoms), self.board, frame.shape(pcb.outline), self.fed)
        modelled = {levels.signal, *levels.cleared, *planes}
        yield from self._from_files(modelled)
        yield from self._other_layers([n for n in range(len(pcb.names)) if n not in modelled], planes)
        if self.window is not None:
            yield Omission(f"all beyond {'what is round the footprint' if self.part else 'the --region'}")

    def _from_files(self, modelled: set[int]) -> Iterator[Omission]:
        rings = self.pcb.outline.interiors if self.pcb.outline else ()
        cut_outs = [Omission("a cut-out in the board", shapely.Polygon(ring), (*modelled,)) for ring in rings]
        for each in (*self.pcb.omitted, *cut_outs):
            if not each.shape:
                yield replace(each, shape=None)
            elif (shape := self.frame.shape(each.shape)).intersects(self.window or shape):
                is_near = shape.dwithin(self.path, account.REACH * self.depth)
                yield replace(each, shape=shape, matters=is_near and not modelled.isdisjoint(each.layers))

    def _other_layers(self, others: list[int], planes: list[int]) -> Iterator[Omission]:
        """Beyond a plane they are screened. On the filter's open side they are not."""
        for number in others:
            name, signal = self.pcb.names[number], self.levels.signal
            if not any((number - plane) * (plane - signal) > 0 for plane in planes):
                over = (self.frame.shape(self.pcb.copper[number]) & self.path) - self.fed.buffer(_ROUND_PORTS)
                if over.area > _LIES_OVER * self.path.area:
                    what = f"copper on {name} that lies across the filter"
                    yield Omission(what, over, way_on="Choose a --region without it", matters=True)
        if others:
            yield Omission(f"the copper on {', '.join(self.pcb.names[number] for number in others)}")
