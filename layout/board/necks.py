"""The narrow places of copper, and of the space between it.

A neck is a chord that meets the boundary about squarely at both ends. A chord across a corner, a step or
a gentle curve does not, however short it is. The shortest chord between two edges ends on a vertex, so
only chords from a vertex to an edge are tried.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from stripwright.base.arrays import Complexes, Floats, Integers
from stripwright.layout.board.edges import Edges, as_points, connected, edges_of, segments
from stripwright.layout.board.model import GRID

_SQUARE = math.radians(15)  # sides that open wider than this are a corner, not a taper
_TIE = 40 * GRID
_BATCH = 512  # vertices a query, to bound memory on finely drawn curves


@dataclass(frozen=True)
class Neck:
    size: float
    place: complex


class _Chords(NamedTuple):
    vertex: Integers
    edge: Integers
    start: Complexes
    end: Complexes


def necks(copper: Sequence[shapely.Polygon], under: float, *, inside: bool) -> list[Neck]:
    """Each connected stretch of copper (or of space, if not `inside`) that is narrower than `under`."""
    if not copper or under <= 0:
        return []
    edges = edges_of(copper, copper_on_left=inside)
    chords = _chords(edges, under, inside)
    specks = {ring: speck for ring, speck in _specks(edges) if speck.size < under}
    found = []
    for stretch in _stretches(edges, chords):
        neck = _narrowest(chords.start[stretch], chords.end[stretch])
        ring, other = edges.ring[chords.vertex[stretch[0]]], edges.ring[chords.edge[stretch[0]]]
        if ring != other or ring not in specks:
            found.append(neck)
        elif neck.size < specks[ring].size - _TIE:
            specks[ring] = neck
    return sorted(
        [*found, *specks.values()], key=lambda n: (round(n.size / GRID), n.place.real, n.place.imag)
    )


def narrowest(copper: Sequence[shapely.Polygon], *, inside: bool) -> Neck | None:
    if not copper:
        return None
    left, bottom, right, top = shapely.total_bounds(copper)
    span = math.hypot(right - left, top - bottom)
    for reach in (span / 256, span / 64, span / 16, span / 4, span):
        if found := necks(copper, reach, inside=inside):
            return found[0]
    return None


def _specks(edges: Edges) -> Iterator[tuple[int, Neck]]:
    """The calliper width of each ring round the medium: a dot or a triangle has no facing sides."""
    for ring, points in enumerate(np.split(edges.start, np.flatnonzero(np.diff(edges.ring)) + 1)):
        outline = shapely.linearrings(points.real, points.imag)
        if not outline.is_ccw:
            continue
        hull = as_points(outline.convex_hull)[::-1]
        sides = np.diff(hull)
        heading = np.unwrap(np.angle(sides))
        opposite = np.searchsorted(np.concatenate([heading, heading + 2 * np.pi]), heading + np.pi)
        widths = abs(((hull[opposite % len(sides)] - hull[:-1]) * np.exp(-1j * heading)).imag)
        yield ring, Neck(float(widths.min()), complex(as_points(shapely.Polygon(outline).centroid)[0]))


def _chords(edges: Edges, under: float, inside: bool) -> _Chords:
    tree = shapely.STRtree(segments(edges.start, edges.end))
    middle, spread = edges.along[edges.before] * 1j * np.exp(0.5j * edges.turn), abs(edges.turn) / 2 + _SQUARE
    fan = middle[:, None] * np.exp(1j * spread[:, None] * np.linspace(-1, 1, 9))
    fan = edges.start[:, None] + np.pad(1.05 * under * fan, ((0, 0), (0, 1)))
    views = shapely.box(fan.real.min(1), fan.imag.min(1), fan.real.max(1), fan.imag.max(1))
    batches = []
    for first in range(0, len(views), _BATCH):
        vertex, edge = tree.query(views[first : first + _BATCH])
        batches.append(_square_chords(edges, vertex + first, edge, under, inside))
    chords = _Chords._make(map(np.concatenate, zip(*batches, strict=True)))
    # A chord may run along the end of its own strip or slot, but nothing else may be in its way.
    inset = _TIE * np.exp(1j * np.angle(chords.end - chords.start))
    chord, met = tree.query(segments(chords.start + inset, chords.end - inset), "dwithin", 3 * GRID)
    blocked = chord[(met != chords.vertex[chord]) & (met != edges.before[chords.vertex[chord]])]
    clear = ~np.isin(np.arange(len(inset)), blocked) | (abs(chords.end - chords.start) < 3 * _TIE)
    return _Chords._make(column[clear] for column in chords)


def _square_chords(edges: Edges, vertex: Integers, edge: Integers, under: float, inside: bool) -> _Chords:
    start = edges.start[vertex]
    local = (start - edges.start[edge]) / edges.along[edge]
    foot = np.clip(local.real, 0, edges.length[edge])
    size = abs(local - foot)
    near = (size < under) & (edge != vertex) & (edge != edges.before[vertex])
    vertex, edge, start, foot, size = vertex[near], edge[near], start[near], foot[near], size[near]
    end = edges.start[edge] + foot * edges.along[edge]
    chord = end - start

    side = _facing_side(edges, vertex, chord)
    corner = np.where(foot == 0, edge, edges.after[edge])
    on_corner = (foot == 0) | (foot == edges.length[edge])
    square = (side >= 0) & np.where(
        on_corner, _facing_side(edges, corner, -chord) >= 0, (chord / edges.along[edge]).imag < 0
    )

    # A nub or dent that is less than half as deep as it is wide is roughness, not a strip or slot.
    walk = abs(edges.travelled[vertex] - edges.travelled[edge] - foot)
    walk = np.minimum(walk, edges.perimeter[vertex] - walk)
    same_ring = edges.ring[vertex] == edges.ring[edge]
    deep = ~same_ring | (walk >= 2 * size) | (np.minimum(side, edges.length[edge]) >= size / 2)

    same_island = edges.island[vertex] == edges.island[edge]
    keep = np.where(size < GRID, ~same_ring & (same_island == inside), square & deep)
    return _Chords(vertex[keep], edge[keep], start[keep], end[keep])


def _facing_side(edges: Edges, vertex: Integers, chord: Complexes) -> Floats:
    """The length of the side that a chord leaves squarely; 0 if it leaves a jutting corner; else -1."""
    before = edges.before[vertex]
    off_before = np.angle(chord / (1j * edges.along[before]))
    off_after = np.angle(chord / (1j * edges.along[vertex]))
    jutting = (off_before <= 0) & (off_before >= edges.turn[vertex])
    # Leaning further than this, the chord would pass behind the corner's other side.
    room = np.pi / 2 - edges.turn[vertex] + _TIE / np.maximum(abs(chord), GRID)
    lean = np.minimum(room, _SQUARE)
    return np.select(
        [(-lean < off_before) & (off_before < _SQUARE), (off_after > -_SQUARE) & (off_after < lean), jutting],
        [edges.length[before], edges.length[vertex], 0.0],
        -1.0,
    )


def _stretches(edges: Edges, chords: _Chords) -> list[list[int]]:
    """Groups the chords that join the same two edges, and then the groups that all but touch."""
    first: dict[tuple[int, int], int] = {}
    links = [
        (k, first.setdefault((min(a, b), max(a, b)), k))
        for sides in (chords.vertex, edges.before[chords.vertex])
        for k, (a, b) in enumerate(zip(sides.tolist(), chords.edge.tolist(), strict=True))
    ]
    groups = connected(len(chords.vertex), links)
    if len(groups) < 2:
        return groups
    lines, sizes = segments(chords.start, chords.end), abs(chords.end - chords.start)
    bundles = [shapely.multilinestrings(lines[group]) for group in groups]
    near = shapely.STRtree(bundles).query(bundles, "dwithin", [sizes[group].min() / 4 for group in groups])
    rings = [{edges.ring[chords.vertex[group[0]]], edges.ring[chords.edge[group[0]]]} for group in groups]
    touching = [(a, b) for a, b in near.T if rings[a] == rings[b]]
    return [[k for part in parts for k in groups[part]] for parts in connected(len(groups), touching)]


def _narrowest(start: Complexes, end: Complexes) -> Neck:
    """The shortest chord, placed at the middle of a straight stretch of that size."""
    sizes = abs(end - start)
    least = sizes.argmin()
    places = ((start + end) / 2)[sizes <= sizes[least] + _TIE]
    across = np.exp(1j * np.angle(end[least] - start[least]))
    local = places / across
    if np.ptp(local.real) < 1e-3 * np.ptp(local.imag):
        place = (places[local.imag.argmin()] + places[local.imag.argmax()]) / 2
    else:
        place = places[abs(places - places.mean()).argmin()]
    return Neck(float(sizes[least]), complex(place))
