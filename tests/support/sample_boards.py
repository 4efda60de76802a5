"""Boards drawn by hand, with every kind of copper and every way that two ports can face."""

import shapely

from stripwright.layout.board.model import Artwork, Board, Chip, Note, Port, Via
from stripwright.layout.board.polygons import islands
from stripwright.substrates.model import Fab, Substrate

ROGERS = Substrate(3.66, 0.508e-3, loss_tangent=0.0037, name="RO4350B")
FR4 = Substrate(4.5, 1.6e-3, loss_tangent=0.02, er_at=1e9, name="FR-4")
THICK = Substrate(2.2, 1.575e-3, loss_tangent=0.0009)
ALUMINA = Substrate(9.8, 0.254e-3, 4e-6, 1e-4, name="alumina")
THIN_FILM = Fab(25e-6, 25e-6, 0.25e-3, 0.2e-3, 0.075e-3, 2.5e-6)


def _board(substrate, outline, shapes, ports, vias=(), drill=0.4, chips=()):
    """In millimetres. A shape is a box's bounds or a list of corners; a port is (point, width, facing)."""
    polygons = [
        shapely.box(*shape) if isinstance(shape, tuple) else shapely.Polygon(shape) for shape in shapes
    ]
    *copper, edge = shapely.transform([*polygons, shapely.box(*outline)], lambda xy: xy * 1e-3)
    ports = tuple(Port(complex(at) * 1e-3, width * 1e-3, complex(facing)) for at, width, facing in ports)
    notes = tuple(Note(port.at, f"P{k}", 1e-3) for k, port in enumerate(ports, 1))
    vias = tuple(Via(complex(at) * 1e-3, drill * 1e-3) for at in vias)
    return Board(Artwork(islands(copper), vias, edge, notes), substrate, ports, chips)


def _chip(x):
    return Chip((x + 9.25j) * 1e-3, "y", 0.5e-3, 0.5e-3, 1.2e-12, 1e-10, 0.2, "0402", 0.5e-3)


FLOATING = _board(
    ROGERS,
    (0, -3, 46, 6),
    [
        (0, -0.55, 5, 0.55),
        (5, -0.4, 23, 0.4),
        (5.2, 0.55, 40.8, 1.35),
        (23, 1.5, 41, 2.3),
        (41, 1.35, 46, 2.45),
    ],
    [(0, 1.1, -1), (46 + 1.9j, 1.1, 1)],
)
STEPPED = _board(
    FR4,
    (0, -14, 32, 14),
    [(0, -1.5, 3, 1.5), (3, -6, 10, 6), (10, -0.2, 22, 0.2), (22, -6, 29, 6), (29, -1.5, 32, 1.5)],
    [(0, 3, -1), (32, 3, 1)],
)
COMB = _board(
    ROGERS,
    (0, -3, 9, 14),
    [
        *[(0, 1.45, 3, 2.55), (3, -0.4, 4.1, 9), (4.9, -0.4, 6, 9), (6, 1.45, 9, 2.55)],
        *[(3.15, 9.5, 3.95, 11), (5.05, 9.5, 5.85, 11)],
    ],
    [(2j, 1.1, -1), (9 + 2j, 1.1, 1)],
    [3.55, 5.45, 3.55 + 10.6j, 5.45 + 10.6j],
    chips=(_chip(3.55), _chip(5.45)),
)
# Both ports on one side, closer than two connectors can sit; mitres; and a hole in the copper.
SAME_SIDE = _board(
    ROGERS,
    (-3, 0, 9, 14),
    [
        [(0, 0), (1, 0), (1, 10), (5, 10), (5, 0), (6, 0), (6, 10), (5, 11), (1, 11), (0, 10)],
        (1, 6, 5, 6.5),
    ],
    [(0.5, 1, -1j), (5.5, 1, -1j)],
)
# A wide feed that is shorter than a track's round end, and ports at a right angle.
CORNER = _board(
    THICK,
    (0, -13, 24, 8),
    [(0, -2.4, 3, 2.4), (3, -5, 16, 5), (7, 5, 11.8, 8)],
    [(0, 4.8, -1), (9.4 + 8j, 4.8, 1j)],
    [14 - 3j],
)
TINY = _board(
    ALUMINA,
    (-1.3, 0, 2.5, 2.6),
    [(0.2, 0, 0.44, 1), (0, 1, 1.2, 1.24), (0, 1.27, 1.2, 1.7), (0.8, 1.7, 1.04, 2.6)],
    [(0.32, 0.24, -1j), (0.92 + 2.6j, 0.24, 1j)],
    [0.215 + 1.485j],
    drill=0.25,
)
SAMPLES = {
    "floating": (FLOATING, Fab()),
    "stepped": (STEPPED, Fab()),
    "capacitors": (COMB, Fab()),
    "same-side": (SAME_SIDE, Fab()),
    "corner": (CORNER, Fab()),
    "tiny": (TINY, THIN_FILM),
}
