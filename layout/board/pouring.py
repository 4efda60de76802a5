"""Pours ground round a filter, and fences it with vias."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import shapely

from stripwright.base.constants import C0
from stripwright.layout.board.model import GRID, Board, Via
from stripwright.layout.board.polygons import islands, rectangle
from stripwright.substrates.model import Fab, Substrate

_VIAS_A_WAVE, _WIDEST_PITCH = 20, 2.5e-3


@dataclass(frozen=True)
class Pour:
    gap: float  # from the filter's copper
    fab: Fab
    pitch: float  # of the vias, at most
    band: float  # its width beside the filter

    @classmethod
    def of(
        cls, gap: float, fab: Fab, substrate: Substrate, highest: float, is_lumped: bool = False
    ) -> "Pour":
        """Beside parts a pour carries little current, and needs fewer vias."""
        pitch = min(
            _WIDEST_PITCH * (1 + is_lumped), C0 / highest / substrate.stack.densest**0.5 / _VIAS_A_WAVE
        )
        return cls(gap, fab, pitch, max(2 * fab.via_pad, 2 * substrate.depth))

    @property
    def reach(self) -> float:
        return self.gap + self.band


def beside(board: Board, margin: float) -> list[float]:
    """The bounds of the copper, moved out by `margin` on each side that has no port."""
    fed = {port.facing for port in board.ports}
    sides = zip(
        shapely.total_bounds(board.artwork.copper).tolist(), (-1, -1j, 1, 1j), (-1, -1, 1, 1), strict=True
    )
    return [edge + sign * margin * (side not in fed) for edge, side, sign in sides]


def least_pitch(fab: Fab) -> float:
    return max(fab.via_pad + 0.2e-3, 2.5 * fab.via_drill)


def fence(path: shapely.Geometry, pitch: float, fab: Fab) -> list[Via]:
    """Vias at the corners of `path` and evenly between, as near to `pitch` apart as the process allows."""
    places: list[complex] = []
    closest = least_pitch(fab)
    for run in shapely.get_parts(shapely.line_merge(path)):
        for start, end in pairwise(shapely.get_coordinates(run.simplify(GRID)) @ (1, 1j)):
            steps = max(1, min(math.ceil(abs(end - start) / pitch), math.floor(abs(end - start) / closest)))
            for at in (start + (end - start) * k / steps for k in range(steps + 1)):
                places += [at] * all(abs(at - other) > 0.99 * closest for other in places)
    # A drill file holds tenths of a micrometre.
    return [Via(complex(round(at.real, 7), round(at.imag, 7)), fab.via_drill) for at in places]


def poured(board: Board, pour: Pour) -> Board:
    """Within its outline. The window is a rectangle, which changes smoothly as the filter is tuned."""
    artwork, rim = board.artwork, pour.fab.via_pad / 2 + 1e-6
    assert artwork.outline
    copper = shapely.MultiPolygon(artwork.copper)
    middle = complex(*copper.envelope.centroid.coords[0])
    feeds = shapely.union_all([
        rectangle(port.at, port.facing, ((middle - port.at) / port.facing).real, 1.0, port.width + 4 * GRID)
        for port in board.ports
    ])  # fmt: skip
    window = shapely.union_all([(copper - feeds).envelope, feeds]).buffer(pour.gap, join_style="mitre")
    # What is too narrow for a via is left out.
    core = (artwork.outline - window).buffer(-rim, join_style="mitre")
    ground = islands([core.buffer(rim, join_style="mitre") & artwork.outline])
    vias = fence(core.boundary & window.buffer(rim + 5 * GRID, join_style="mitre"), pour.pitch, pour.fab)
    copper_ = tuple(sorted((*artwork.copper, *ground), key=lambda island: island.bounds))
    return replace(
        board, artwork=replace(artwork, copper=copper_, vias=(*artwork.vias, *vias)), clearance=0.0
    )
