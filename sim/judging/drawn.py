"""What stands in the place of a layout where the copper was drawn by somebody else."""

from dataclasses import dataclass, replace

from stripwright.layout.board.model import Artwork
from stripwright.layout.topologies.contract import Frame
from stripwright.sim.sweep import Sweep
from stripwright.substrates.model import Substrate

DRAWN = "drawn"  # as its topology


@dataclass(frozen=True)
class Drawn:
    frame: Frame
    before: Artwork  # it was tuned
    response: Sweep  # of that, on a coarse mesh
    like: str = ""  # the laminate on which that is, if the limits were read off it

    def on(self, laminate: Substrate) -> "Drawn":
        return replace(self, frame=replace(self.frame, laminate=laminate))
