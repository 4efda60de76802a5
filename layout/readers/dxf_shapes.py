"""DXF entities as shapes, seen from above in world coordinates."""

import cmath
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import shapely
from ezdxf.entities.boundary_paths import ArcEdge, EllipseEdge, LineEdge, PolylinePath
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.math import Vec3
from ezdxf.render.trace import TraceBuilder

from stripwright.base.arrays import Complexes
from stripwright.layout.board.edges import as_points
from stripwright.layout.board.model import GRID
from stripwright.layout.readers.drawing import Shape, check_size
from stripwright.layout.readers.regions import check_crossings, filled, nested
from stripwright.layout.readers.tracks import track

_SAG = 40 * GRID  # of a chord from its arc: within the slack of the fabrication rules
_STEPS = (2 * math.pi / 2048, 2 * math.pi / 64)  # the least and most of an arc that one chord spans
_CURVE_POINTS = 256  # on an ellipse, and on every eight control points of a spline
_UNREAD = {"REGION", "BODY", "3DSOLID", "SURFACE", "PLANESURFACE", "MESH", "MLINE", "ACAD_PROXY_ENTITY"}


def flat(vertices: Iterable[Any]) -> Complexes:
    return np.array([complex(vertex[0], vertex[1]) for vertex in vertices], complex)


def shapes_of(entity: Any, layer: str | None, unit: float) -> Iterator[Shape]:
    """Dimensions, leaders, points, images and the like give nothing."""
    dxf, kind, sag = entity.dxf, entity.dxftype(), _SAG / unit
    match kind:
        case "LINE":
            yield Shape("line", layer, flat([dxf.start, dxf.end]))
        case "CIRCLE":
            yield Shape("loop", layer, _world(entity, _arc(dxf.center, dxf.radius, 0, 360, sag)[:-1]))
        case "ARC":
            arc = _arc(dxf.center, dxf.radius, dxf.start_angle, dxf.end_angle, sag)
            yield Shape("line", layer, _world(entity, arc))
        case "ELLIPSE":
            yield Shape("line", layer, _ellipse(entity.construction_tool()))
        case "SPLINE":
            yield Shape("line", layer, _spline(entity.construction_tool()))
        case "LWPOLYLINE":
            rows = entity.get_points("xybse")
            yield from _polyline(entity, layer, rows, entity.closed, (dxf.const_width,) * 2, sag)
        case "POLYLINE" if entity.is_2d_polyline or entity.is_3d_polyline:
            on_curve = [vertex for vertex in entity.vertices if not vertex.dxf.flags & 16]
            rows = [vertex.format("xybse") for vertex in on_curve]
            widths = (dxf.default_start_width, dxf.default_end_width)
            yield from _polyline(entity, layer, rows, entity.is_closed, widths, sag)
        case "SOLID" | "TRACE" | "3DFACE":
            yield Shape("area", layer, flat(entity.wcs_vertices()))
        case "HATCH" | "MPOLYGON":
            yield from _hatch(entity, layer, unit)
        case "TEXT" | "MTEXT":
            at = flat([dxf.insert]) if kind == "MTEXT" else _world(entity, flat([entity.get_placement()[1]]))
            height = dxf.char_height if kind == "MTEXT" else dxf.height
            text = decode_dxf_unicode(entity.plain_text())
            yield Shape("text", layer, at + np.array([0, 1j * height]), text=text)
        case _ if kind in _UNREAD or kind == "POLYLINE":
            yield Shape("unread", layer, np.empty(0, complex), text=f"a {kind.replace('POLYLINE', 'MESH')}")


def _world(entity: Any, points: Complexes) -> Complexes:
    """A mirrored entity keeps its points, and turns over the plane that they lie in."""
    x_axis, y_axis = flat(entity.ocs().points_to_wcs([Vec3(1, 0), Vec3(0, 1)]))
    return points.real * x_axis + points.imag * y_axis


def _angles(sweep: float, radius: float, sag: float) -> Complexes:
    """Unit vectors along an arc. A circle gets a multiple of four chords, and so keeps its extent."""
    step = min(max(math.sqrt(8 * sag / abs(radius)), _STEPS[0]), _STEPS[1]) if radius else _STEPS[1]
    return np.exp(1j * np.linspace(0, sweep, 4 * math.ceil(abs(sweep) / step / 4 - 1e-9) + 1))


def _arc(centre: Any, radius: float, start: float, end: float, sag: float) -> Complexes:
    sweep = math.radians((end - start) % 360 or 360 * (end != start))
    return flat([centre]) + cmath.rect(radius, math.radians(start)) * _angles(sweep, radius, sag)


def _ellipse(curve: Any) -> Complexes:
    return flat(curve.vertices(curve.params(_CURVE_POINTS + 1)))


def _spline(curve: Any) -> Complexes:
    """Each knot is among the points, since a spline may have a corner there."""
    knots = np.unique(curve.knots()[curve.degree : curve.count + 1])
    each = 1 if curve.degree == 1 else max(32, _CURVE_POINTS // (len(knots) - 1))
    check_size(0, each * len(knots))
    where = np.interp(np.arange((len(knots) - 1) * each + 1) / each, np.arange(len(knots)), knots)
    return flat(curve.points(where))


def _bulged(rows: Sequence[Sequence[float]], closed: bool, sag: float) -> Complexes:
    """A bulge, the third of a row, is the tangent of a quarter of the arc to the next vertex."""
    corners = flat([*rows, *rows[: int(closed)]])
    if not any(row[2] for row in rows):
        return corners
    pieces, count = [corners[:1]], 0
    for start, end, row in zip(corners, corners[1:], rows, strict=False):
        if abs(row[2]) > 1e-9 and start != end:
            sweep = 4 * math.atan(row[2])
            arm = (end - start) / (cmath.exp(1j * sweep) - 1)
            pieces.append(start + arm * (_angles(sweep, abs(arm), sag)[1:-1] - 1))
            check_size(0, count := count + len(pieces[-1]))
        pieces.append(np.array([end]))
    return np.concatenate(pieces)


def _polyline(
    entity: Any, layer: str | None, rows: list[Any], closed: bool, default: tuple[float, float], sag: float
) -> Iterator[Shape]:
    if len(rows) < 2:
        return
    points = _world(entity, _bulged(rows, closed, sag))
    widths = {
        width for row in rows[: None if closed else -1] for width in (row[3:] if any(row[3:]) else default)
    }
    if widths == {0}:
        closed = closed or (len(points) > 3 and abs(points[0] - points[-1]) < sag)
        yield Shape("loop" if closed else "line", layer, points)
    elif len(widths) == 1:
        yield from track(layer, points, abs(widths.pop()))
    else:
        check_size(len(rows), len(points))
        for face in TraceBuilder.from_polyline(entity, segments=_CURVE_POINTS).faces():
            yield Shape("area", layer, _world(entity, flat(face)))


def _hatch(entity: Any, layer: str | None, unit: float) -> Iterator[Shape]:
    """Any pattern counts as solid."""
    rings, count = [], 0
    for path in entity.paths.rendering_paths(
        entity.dxf.get("hatch_style", 0) if entity.dxftype() == "HATCH" else 0
    ):
        rings.append(_world(entity, _boundary(path, _SAG / unit)) * unit)
        check_size(0, count := count + len(rings[-1]))
    if rings:
        check_crossings(rings)
    loops = [loop for loop in map(filled, rings) if not loop.is_empty]
    for part in shapely.get_parts(nested(loops) or shapely.Polygon()):
        if not part.is_empty:
            shell, *holes = (as_points(ring) / unit for ring in shapely.get_rings(part))
            yield Shape("area", layer, shell, tuple(holes))


def _boundary(path: Any, sag: float) -> Complexes:
    if isinstance(path, PolylinePath):
        return _bulged(path.vertices, True, sag)
    pieces: list[Complexes] = []
    count = 0
    for edge in path.edges:
        if isinstance(edge, LineEdge):
            piece = flat([edge.start, edge.end])
        elif isinstance(edge, ArcEdge):
            piece = _arc(edge.center, edge.radius, edge.start_angle, edge.end_angle, sag)
        else:
            piece = (_ellipse if isinstance(edge, EllipseEdge) else _spline)(edge.construction_tool())
        check_size(0, count := count + len(piece))
        # Writers disagree on the direction of edges, so each is turned to meet the one before.
        if (
            len(pieces) == 1
            and abs(piece[[0, -1]] - pieces[0][0]).min() + sag < abs(piece[[0, -1]] - pieces[0][-1]).min()
        ):
            pieces[0] = pieces[0][::-1]
        backwards = bool(pieces) and abs(piece[-1] - pieces[-1][-1]) + sag < abs(piece[0] - pieces[-1][-1])
        pieces.append(piece[::-1] if backwards else piece)
    return np.concatenate([np.empty(0, complex), *pieces])
