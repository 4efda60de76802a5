"""Unites placed parts into a board."""

from collections.abc import Sequence
from dataclasses import replace

import shapely

from stripwright.base.errors import UnrealisableError
from stripwright.layout.board.boxing import require_room
from stripwright.layout.board.model import GRID, Artwork, Board, Chip, Note, Port, Via
from stripwright.layout.board.polygons import xy
from stripwright.layout.board.pouring import Pour, poured
from stripwright.layout.parts.joints import Joint, find_joints
from stripwright.layout.parts.model import Fan, Part, Strip
from stripwright.substrates.model import Substrate

_MARGIN = 5  # substrate heights of bare laminate round the copper, where its fringing field has faded


def assemble(
    parts: Sequence[Part], substrate: Substrate, impedance: float, pour: Pour | None = None
) -> Board:
    """The finished board, with its outline's corner at the origin and the ports on its edge."""
    strips, turn = [part for part in parts if isinstance(part, Strip)], upright_turn(parts)
    ports = [replace(part, facing=_axis(part.facing * turn)) for part in parts if isinstance(part, Port)]
    joints = find_joints(strips)
    shapes = _shapes(parts, joints)
    left, bottom, right, top = _outline(
        _reach(shapes, turn), ports, substrate, pour.reach if pour else _MARGIN * substrate.depth
    )
    origin = complex(left, bottom)

    def moved(point: complex) -> complex:
        point = point * turn - origin
        return complex(round(point.real / GRID) * GRID, round(point.imag / GRID) * GRID)

    # Shapes that abut on a slant would part in rounding, so they are united before they are turned.
    polygons = [shapely.Polygon(xy(shape if turn != 1 else [*map(moved, shape)])) for shape in shapes]
    united = shapely.union_all(polygons, grid_size=GRID if turn == 1 else GRID / 1000).simplify(GRID / 2)
    if turn != 1:
        united = shapely.transform(united, lambda own: xy([*map(moved, own @ (1, 1j))])).simplify(2 * GRID)
    copper = tuple(sorted(shapely.get_parts(shapely.normalize(united)), key=lambda island: island.bounds))
    if len(copper) != _islands(len(strips), joints):
        raise UnrealisableError("two lines of this layout touch; widen the gaps, or choose another topology")
    corner = moved(complex(right, top) / turn)
    placed = tuple(Port(moved(port.at), port.width, port.facing) for port in ports)
    artwork = Artwork(
        copper,
        tuple(Via(moved(part.at), part.drill) for part in parts if isinstance(part, Via)),
        shapely.box(0, 0, corner.real, corner.imag),
        tuple(Note(port.at, f"P{k}", min(1e-3, port.width)) for k, port in enumerate(placed, 1)),
    )
    chips = tuple(replace(part, at=moved(part.at)) for part in parts if isinstance(part, Chip))
    board = Board(artwork, substrate, placed, chips, impedance)
    return poured(board, pour) if pour else board


def upright_turn(parts: Sequence[Part]) -> complex:
    """That which takes the parts to the board, where the ports face along an axis."""
    facing = next(part.facing for part in parts if isinstance(part, Port))
    return 1 if facing == _axis(facing) else _axis(facing) / facing


def copper_size(parts: Sequence[Part]) -> tuple[float, float]:
    """Along x and y on the board, feeds included."""
    joints = find_joints([part for part in parts if isinstance(part, Strip)])
    reach = _reach(_shapes(parts, joints), upright_turn(parts))
    return reach[1] + reach[-1], reach[1j] + reach[-1j]


def copper_reach(parts: Sequence[Part]) -> dict[complex, float]:
    """How far the parts reach in each direction along the axes, to within a mitre."""
    corners = [part.corners for part in parts if isinstance(part, Fan)]
    for strip in (part for part in parts if isinstance(part, Strip)):
        side = 0.5j * strip.direction * strip.width
        corners.append([strip.start + side, strip.start - side, strip.end + side, strip.end - side])
    return _reach(corners, 1)


def _axis(direction: complex) -> complex:
    return max((1 + 0j, -1 + 0j, 1j, 0 - 1j), key=lambda axis: (direction / axis).real)


def _shapes(parts: Sequence[Part], joints: Sequence[Joint]) -> list[list[complex]]:
    """A rectangle a strip, stopping short of each bend, and a triangle a bend: the 50 % mitre.

    At a kink, both strips end on the line that halves it.
    """
    shapes, bends = [part.corners for part in parts if isinstance(part, Fan)], set()
    slants: dict[tuple[int, complex], complex] = {}
    for joint in joints:
        if joint.kind == "bend":
            a, b = (arm.direction * arm.width / 2 for arm in joint.arms)
            shapes.append([joint.at + a + b, joint.at + a - b, joint.at - a + b])
            bends |= {(arm.strip, arm.direction) for arm in joint.arms}
        elif joint.kind == "kink":
            halving = sum(arm.direction for arm in joint.arms)
            slants |= {
                (arm.strip, arm.direction): halving / (halving / arm.direction).imag for arm in joint.arms
            }
    for number, strip in enumerate(part for part in parts if isinstance(part, Strip)):
        corners = []
        for end, inward in ((strip.start, strip.direction), (strip.end, -strip.direction)):
            end += inward * strip.width / 2 * ((number, inward) in bends)
            across = slants.get((number, inward), 1j * inward) * strip.width / 2
            corners += [end + across, end - across]
        shapes.append(corners)
    return shapes


def _reach(shapes: list[list[complex]], turn: complex) -> dict[complex, float]:
    points = [point * turn for shape in shapes for point in shape]
    return {outward: max((point / outward).real for point in points) for outward in (-1, -1j, 1, 1j)}


def _outline(
    reach: dict[complex, float], ports: Sequence[Port], substrate: Substrate, margin: float
) -> list[float]:
    """In a box, it is the walls."""
    fed = {port.facing for port in ports}
    margins = dict.fromkeys((1, 1j), margin)
    if box := substrate.walls:
        size = reach[1] + reach[-1], reach[1j] + reach[-1j]
        require_room(size, fed, substrate)
        for way, room, used in zip((1, 1j), (box.length, box.width), size, strict=True):
            margins[way] = (room - used) / max(1, len({way, -way} - fed))
    return [
        (far + (outward not in fed) * margins[1j if outward.imag else 1]) * (outward.real + outward.imag)
        for outward, far in reach.items()
    ]


def _islands(count: int, joints: Sequence[Joint]) -> int:
    """How many separate pieces of copper the joints imply."""
    group = list(range(count))
    for joint in joints:
        joined = {group[arm.strip] for arm in joint.arms}
        group = [min(joined) if number in joined else number for number in group]
    return len(set(group))
