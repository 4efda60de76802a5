"""Small boards of every kind that the full-wave solver meets, drawn in millimetres."""

import shapely

from stripwright.layout.board.model import Artwork, Board, Chip, Port, Via
from stripwright.substrates.model import Substrate

MM = 1e-3
ROGERS = Substrate(3.66, 0.508 * MM, 35e-6, 0.0037)
FR4 = Substrate(4.4, 1.6 * MM, 35e-6, 0.02)
IDEAL = Substrate(3.66, 0.508 * MM, 0.0)


def board(shapes, ports, substrate=ROGERS, vias=(), chips=()):
    """`shapes` are polygons or (x0, y0, x1, y1); `ports` are (at, width, facing); `vias` are (at, drill)."""
    shapes = [shapely.box(*shape) if isinstance(shape, tuple) else shape for shape in shapes]
    copper = shapely.union_all(shapely.transform(shapes, lambda xy: xy * MM), grid_size=1e-9)
    artwork = Artwork(tuple(shapely.get_parts(copper)), tuple(Via(at * MM, drill * MM) for at, drill in vias))
    ports = tuple(Port(complex(at) * MM, width * MM, complex(facing)) for at, width, facing in ports)
    return Board(artwork, substrate, ports, tuple(chips))


def line(width=1.1, length=20.0, substrate=ROGERS):
    return board([(0, -width / 2, length, width / 2)], [(0, width, -1), (length, width, 1)], substrate)


def coupled(sections=((0.75, 0.15), (1.05, 0.5), (1.08, 0.65)), length=18.2, substrate=ROGERS, feed=1.1):
    """A staircase with the given (width, gap) sections and then their mirror image."""
    shapes, x, y = [(-4, -feed / 2, 0, feed / 2)], 0.0, 0.0
    for width, gap in [*sections, *sections[::-1]]:
        shapes.append((x, y - width / 2, x + length - 0.2, y + width / 2))
        y += width + gap
        shapes.append((x + 0.2, y - width / 2, x + length, y + width / 2))
        x += length
    shapes.append((x, y - feed / 2, x + 4, y + feed / 2))
    return board(shapes, [(-4, feed, -1), (x + 4 + 1j * y, feed, 1)], substrate)


def interdigital(gaps=(0.6, 0.6), length=8.6, tap=1.5, substrate=ROGERS):
    shapes, vias, x = [(-4, tap - 0.55, 0, tap + 0.55)], [], 0.0
    for number, gap in enumerate([*gaps, 0]):
        up = number % 2 == 0
        shapes.append((x, -0.4 * up, x + 1.1, length + 0.4 * (not up)))
        vias.append((x + 0.55 + 1j * length * (not up), 0.4))
        x += 1.1 + gap
    y = tap if up else length - tap
    shapes.append((x, y - 0.55, x + 4, y + 0.55))
    return board(shapes, [(-4 + 1j * tap, 1.1, -1), (x + 4 + 1j * y, 1.1, 1)], substrate, vias)


def comb(farad=1.2e-12, substrate=ROGERS):
    shapes, vias, chips = [(-4, 1.45, 0, 2.55), (3.9, 1.45, 7.9, 2.55)], [], []
    for x in (0.55, 1.95, 3.35):
        shapes += [(x - 0.55, -0.4, x + 0.55, 6), (x - 0.4, 6.5, x + 0.4, 7.8)]
        vias += [(x + 0j, 0.4), (x + 7.4j, 0.4)]
        chips.append(Chip((x + 6.25j) * MM, "y", 0.5 * MM, 0.5 * MM, farad, 1e-10, 0.2))
    return board(shapes, [(-4 + 2j, 1.1, -1), (7.9 + 2j, 1.1, 1)], substrate, vias, chips)


def hairpin(gaps=(0.3, 0.3), arm=17.5, tap=5.0, substrate=ROGERS):
    bend = [(0, arm), (0, 1.1), (1.1, 0), (2.6, 0), (3.7, 1.1), (3.7, arm), (2.6, arm), (2.6, 1.3)]
    bend = [*bend[:-1], (2.6, 1.1), (1.1, 1.1), (1.1, arm)]
    bend[1:5] = [(0, 1.3), (1.3, 0), (2.4, 0), (3.7, 1.3)]
    shapes, x = [(-4, tap - 0.55, 0, tap + 0.55)], 0.0
    for number, gap in enumerate([*gaps, 0]):
        shapes.append(shapely.Polygon([(x + u, arm - v if number % 2 else v) for u, v in bend]))
        x += 3.7 + gap
    y = arm - tap if len(gaps) % 2 else tap
    shapes.append((x, y - 0.55, x + 4, y + 0.55))
    return board(shapes, [(-4 + 1j * tap, 1.1, -1), (x + 4 + 1j * y, 1.1, 1)], substrate)


def stepped(sections=((3, 5), (12, 4), (0.2, 6), (12, 7), (0.2, 6), (12, 4), (3, 5)), substrate=FR4):
    """A low-pass of (width, length) sections."""
    shapes, x = [], 0.0
    for width, length in sections:
        shapes.append((x, -width / 2, x + length, width / 2))
        x += length
    return board(shapes, [(0, sections[0][0], -1), (x, sections[-1][0], 1)], substrate)
