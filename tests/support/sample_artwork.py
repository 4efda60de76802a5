"""A small board with one of everything that artwork holds, and two faults."""

from dataclasses import replace

from shapely import Polygon, box

from stripwright.layout.board.model import Note
from support.drawings import drawn

SAMPLE = replace(
    drawn(
        box(0, 5, 4, 6.1),
        box(4, 2, 5, 12),
        box(5.15, 2, 6.15, 12),  # exactly at the least gap
        box(6.27, 2, 7.27, 12),  # under it
        Polygon([(7.27, 5), (9, 5), (10, 6), (10, 9), (14, 9), (14, 10.1), (9, 10.1), (9, 6), (7.27, 6)]),
        box(11, 2, 13.5, 4) - box(11.5, 2.5, 13, 3.5),
        vias=[(4.5 + 2.4j, 0.4), (5.65 + 11.65j, 0.4)],  # a ring at the limit, and one under it
    ),
    outline=box(0, 0, 14e-3, 14e-3),
    notes=(Note(5.55e-3j, "P1", 1e-3), Note(14e-3 + 9.55e-3j, "P2", 1e-3)),
)
