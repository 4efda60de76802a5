"""Artwork from shapes given in millimetres."""

import cmath
import math

import klayout.db as klayout
import shapely
from shapely import affinity

from stripwright.layout.board.model import GRID, Artwork, Via


def drawn(*shapes, degrees=0, vias=()):
    turned = affinity.rotate(shapely.union_all(shapes, grid_size=1e-7), degrees, origin=(0, 0))
    copper = shapely.set_precision(affinity.scale(turned, 1e-3, 1e-3, origin=(0, 0)), GRID)
    turn = cmath.rect(1e-3, math.radians(degrees))
    return Artwork(
        tuple(shapely.get_parts(copper)), tuple(Via(at * turn, drill * 1e-3) for at, drill in vias)
    )


def assert_copper(artwork, *shapes):
    """The same islands and holes, and no edge more than 0.1 µm out."""
    expected = drawn(*shapes).copper
    assert all(island.is_valid and island.geom_type == "Polygon" for island in artwork.copper)
    assert sorted(len(p.interiors) for p in artwork.copper) == sorted(len(p.interiors) for p in expected)
    one, other = shapely.MultiPolygon(artwork.copper), shapely.MultiPolygon(expected)
    assert one.buffer(1e-7).covers(other)
    assert other.buffer(1e-7).covers(one)


def rewritten_by_klayout(source, target, polygon_mode=0, dbu=0.001):
    loading, saving = klayout.LoadLayoutOptions(), klayout.SaveLayoutOptions()
    loading.dxf_unit = 1000
    saving.set_format_from_filename(str(target))
    saving.dxf_polygon_mode, saving.dbu = polygon_mode, dbu
    layout = klayout.Layout()
    layout.read(str(source), loading)
    if target.suffix == ".gds":  # GDS has no layer names
        numbers = {"COPPER": 1, "DRILL": 2, "OUTLINE": 3, "NOTES": 10}
        for index in layout.layer_indexes():
            if layout.get_info(index).name in numbers:
                layout.set_info(index, klayout.LayerInfo(numbers[layout.get_info(index).name], 0))
    layout.write(str(target), saving)
    return target
