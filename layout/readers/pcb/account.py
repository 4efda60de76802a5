"""What lies on a board and is not in the model of its filter, and whether that could change the response."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from stripwright.base.errors import InputError
from stripwright.layout.board.model import Port, Via
from stripwright.layout.board.placement import Placement
from stripwright.layout.board.polygons import islands, rectangle
from stripwright.layout.readers.pcb import shapes
from stripwright.layout.readers.pcb.model import Omission

REACH = 2  # depths of the ground, from the copper that the signal reaches
_COUPLED = 3  # depths: copper so near to that carries the signal too
_AT_PORT = 1e-3  # of a feed's end, which is the connector's
# The square of the return current's density, over that under the strip, out to so many depths from its edge.
_RETURN = (0.0, 1.0), (0.5, 0.85), (1.0, 0.42), (REACH, 0.1)
_HAIRLINE = 25e-6  # as between zones that abut; no etching opens it
_HARMLESS = 0.1  # depths of added line
_PART_MASKED = 0.1  # of the filter's copper
_IGNORED_WITHIN = 1e-3
_NAMED = 3


def signal_path(circuit: Sequence[shapely.Polygon], fed: shapely.Geometry, depth: float) -> shapely.Geometry:
    """The islands that are fed, those that lie between them, and all that couple to those in turn."""
    parts = np.array(circuit, object)
    is_on = shapely.dwithin(parts, fed, _AT_PORT / 10)
    is_on |= shapely.intersects(shapely.centroid(parts), shapely.MultiPolygon(list(parts[is_on])).convex_hull)
    one, other = shapely.STRtree(parts).query(parts, "dwithin", _COUPLED * depth)
    while not is_on[other[is_on[one]]].all():
        is_on[other[is_on[one]]] = True
    return shapely.MultiPolygon(list(parts[is_on]))


def port_ends(ports: Sequence[Port]) -> shapely.Geometry:
    return shapely.union_all([rectangle(p.at, p.facing, -_AT_PORT / 10, p.width / 2, p.width) for p in ports])


def ground_openings(
    plane: shapely.Geometry, name: str, path: shapely.Geometry, ports: Sequence[Port], depth: float
) -> Iterator[Omission]:
    """The solver's ground is solid.

    A small aperture of diameter d has a magnetic polarisability of d³/6 (Bethe, 1944). Under a strip whose
    field is four depths wide, it acts as d³/(24 h²) more of line. That is weighted by the return current over
    the opening, and is only an estimate of which openings matter.
    """
    near = [path.buffer(out * depth, quad_segs=4) for out, _ in _RETURN]
    launches = [
        rectangle(p.at, p.facing, -_AT_PORT - 1.5 * depth, 4 * REACH * depth, p.width + 8 * REACH * depth)
        for p in ports
    ]
    holes = (shapely.Polygon(ring) for part in shapely.get_parts(plane) for ring in part.interiors)
    ends = port_ends(ports)
    clearances = [each for each in holes if each.intersects(ends) and each.length < 15e-3]
    bare = islands([near[-1] - plane - shapely.union_all([*launches, *clearances])])
    openings, added = [each for each in bare if each.buffer(-_HAIRLINE / 2)], []
    for opening in openings:
        size = min(2 * shapely.minimum_bounding_radius(opening), 8 * depth)
        # A slit across the strip turns the current aside as a far wider opening would.
        widened = size / 8 - shapely.maximum_inscribed_circle(opening).length
        acting = opening.buffer(widened) if widened > 0 and opening.intersects(path) else opening
        areas = np.diff(shapely.area(shapely.intersection(acting, near)), prepend=0.0)
        added.append(size * 4 / np.pi * (areas @ [weight for _, weight in _RETURN]) / (24 * depth**2))
    # Many small ones, as in a hatched plane, add up.
    limit = _HARMLESS * depth * (1 if sum(added) < 3 * _HARMLESS * depth else 1 / len(added))
    for opening, length in zip(openings, added, strict=True):
        way_on = "Close it, or choose a --region without it"
        yield Omission(f"an opening in the ground on {name}", opening, way_on=way_on, matters=length > limit)


def stray_vias(vias: Sequence[Via], path: shapely.Geometry, ends: shapely.Geometry) -> Iterator[Omission]:
    """`vias` are those that do not reach the ground. One at a port is its feed."""
    for hole in (shapes.disc(via.at, via.drill / 2) for via in vias):
        if not hole.dwithin(ends, _AT_PORT):
            way_on = "If it is a feed, give --port there; else choose a --region that ends before it"
            yield Omission(
                "a via that does not reach the ground", hole, way_on=way_on, matters=hole.intersects(path)
            )


def masked_share(
    path: shapely.Geometry, ports: Sequence[Port], openings: shapely.Geometry, soldered: shapely.Geometry
) -> tuple[float, shapely.Geometry]:
    """Of the filter without its feeds, lands and parts; and where the lesser share lies."""
    feeds = shapely.union_all([rectangle(p.at, p.facing, -1.0, 0, 2.5 * p.width) for p in ports])
    ends = port_ends(ports)
    unfed = [part for part in path.geoms if not part.dwithin(ends, _AT_PORT / 10)]
    body = shapely.union_all([path - feeds, *unfed]).envelope & path
    if (
        body.area < 0.1 * path.area
    ):  # it is all on one axis, so leave out only what a connector's land may take
        lands = [rectangle(p.at, p.facing, -min(7e-3, path.length / 8), 0, 4 * p.width) for p in ports]
        body = path - shapely.union_all(lands)
    holes = islands([openings])
    pads = [own for own in holes if own.intersects(soldered) and (own & path).area > own.area / 2]
    body = (
        (body - shapely.union_all([soldered, *pads, *_leads(path - openings, holes, ends)])) or body or path
    )
    share = (body - openings).area / body.area
    return share, body & openings if share > 0.5 else body - openings


def _leads(
    covered: shapely.Geometry, holes: Sequence[shapely.Polygon], ends: shapely.Geometry
) -> Iterator[shapely.Polygon]:
    """The plain lines from a connector's land to another opening, whichever way they bend."""
    lands = [own for own in holes if own.dwithin(ends, _AT_PORT / 10)]
    others = [own for own in holes if own not in lands]
    for piece in islands([covered]):
        if all(shapely.dwithin(piece, own, _HAIRLINE).any() for own in (lands, others)):
            width = 2 * shapely.maximum_inscribed_circle(piece).length
            length, span = piece.length / 2 - width, 2 * shapely.minimum_bounding_radius(piece)
            if piece.area > 0.75 * width * length and length < 1.2 * span:
                yield piece


def partly_masked(share: float, lesser: shapely.Geometry) -> Iterator[Omission]:
    if _PART_MASKED < share < 1 - _PART_MASKED:
        what = f"solder mask over {100 * share:.0f} % of the filter, where the model has it on all or on none"
        yield Omission(what, lesser, way_on="Give --mask all or --mask none, or try both", matters=True)


def settled(
    omitted: Iterable[Omission], ignored: Sequence[complex], frame: Placement
) -> tuple[Omission, ...]:
    """With what --ignore accepts. Its points are in the filter's coordinates."""
    found = list(omitted)
    for at in ignored:
        near = [
            k
            for k, each in enumerate(found)
            if each.shape and each.shape.dwithin(shapes.line([at]), _IGNORED_WITHIN)
        ]
        if not near:
            raise InputError(
                f"--ignore {frame.where(at)}: nothing is left out there. Check the point, or drop it."
            )
        for k in (k for k in near if found[k].matters):
            found[k] = replace(found[k], what=f"{found[k].what}, by --ignore", matters=False)
    return tuple(found)


def listed(omitted: Iterable[Omission], frame: Placement) -> list[str]:
    """One line for each kind, with its places."""
    places: dict[str, list[str]] = defaultdict(list)
    for each in omitted:
        places[each.what] += [frame.where(_spot(each.shape))] if each.shape else []
    return [
        what
        + f", at {', '.join(own[:_NAMED])}" * bool(own)
        + f" and {len(own) - _NAMED} more" * (len(own) > _NAMED)
        for what, own in places.items()
    ]


def refuse_what_matters(omitted: Iterable[Omission], frame: Placement) -> None:
    if not (found := [each for each in omitted if each.matters and each.shape]):
        return
    ways = {each.what: f" {each.way_on}." * bool(each.way_on) for each in found}
    lines = [f"{line}.{way}" for line, way in zip(listed(found, frame), ways.values(), strict=True)]
    assert found[0].shape
    at = frame.seen(_spot(found[0].shape)) * 1e3
    raise InputError(
        f"this is not in the model, and could change the response: {' Also '.join(lines[:_NAMED])} To solve "
        f"without it all the same, give each place, as in --ignore {at.real:zg},{at.imag:zg}."
    )


def _spot(shape: shapely.Geometry) -> complex:
    """On it, and as near to its middle as may be."""
    middle = (
        shape.centroid if shape.dwithin(shape.centroid, _IGNORED_WITHIN / 2) else shape.point_on_surface()
    )
    return complex(round(middle.x, 5), round(middle.y, 5))
