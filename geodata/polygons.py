"""A scenario's polygons as shapes in degrees, and shapes as polygons that a scenario can hold."""

from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry, Polygon
from shapely.affinity import translate

from memd_core.language import tr
from memd_core.outlines import unwrapped
from memd_core.waters import MAX_VERTICES, MAX_VERTICES_IN_ALL, Polygons, Rings, Vertices

# About 10 cm.
_DECIMALS = 6
# A longer side might be read as going the other way round the world.
_LONGEST_SIDE = 90


class Fitted(NamedTuple):
    """`grown_nm` is the most that an edge moved outwards, apart from the gaps that this closed."""

    polygons: Polygons
    grown_nm: float


def shape_of(polygons: Polygons) -> Geometry:
    """Their union, less their holes. Longitudes run on past 180°, so that each piece lies beside the first."""
    parts = [_piece(rings) for rings in polygons]
    return parts[0] if len(parts) == 1 else shapely.union_all([_beside(part, parts[0]) for part in parts])


def joined_at_180(shape: Geometry) -> Geometry:
    """The polygons of a shape that may be cut at 180°, each moved beside the largest."""
    parts = polygon_parts(shapely.make_valid(shape))
    if len(parts) == 1:
        return parts[0]
    largest = max(parts, key=lambda part: part.area, default=None)
    return shapely.union_all([_beside(part, largest) for part in parts], grid_size=1e-9)


def fitted(shape: Geometry) -> Fitted:
    """The largest piece comes first. A shape of too many vertices is simplified outwards, so none of it is lost."""
    simple, tolerance = shape, 0.0
    west, _, east, _ = shape.bounds
    world = shapely.box(west, -90, east, 90) if east - west >= 360 else shapely.box(west - 90, -90, east + 90, 90)
    while True:
        pieces = [_rings_of(part) for part in sorted(_without_slivers(simple), key=lambda part: -part.area)]
        counts = [len(ring) for rings in pieces for ring in rings]
        if max(counts, default=0) <= MAX_VERTICES and sum(counts) <= MAX_VERTICES_IN_ALL:
            # Simplifying moves an edge by one tolerance at most, and a mitre reaches two more.
            return Fitted(tuple(pieces), 3 * 60 * tolerance)
        tolerance = 2 * tolerance or max(shape.length / sum(counts) / 8, 1e-5)
        simple = shape.simplify(0.9 * tolerance).buffer(tolerance, join_style="mitre", mitre_limit=1.5) & world


def growth_notices(name: str, area: Fitted) -> list[str]:
    if not area.grown_nm:
        return []
    return [
        tr(
            "“{name}” had too many vertices, so it was simplified outwards, by up to {miles:.2g} nm.",
            name=name,
            miles=area.grown_nm,
        )
    ]


def vertices_of(line: Geometry, decimals: int = _DECIMALS) -> Vertices:
    """With longitudes from -180 to 180."""
    positions = shapely.get_coordinates(line)
    positions[:, 0] -= 360 * np.round(positions[:, 0] / 360)
    return tuple((lon, lat) for lon, lat in positions.round(decimals).tolist())


def polygon_parts(shape: Geometry) -> list[Polygon]:
    """Without the lines and points that are left where two shapes only touch."""
    return [part for part in shapely.get_parts(shapely.get_parts(shape)) if part.area > 0]


def valid(shape: Geometry) -> Geometry:
    return shape if shape.is_valid else shapely.make_valid(shape, method="structure", keep_collapsed=False)


def _piece(rings: Rings) -> Geometry:
    outline, *holes = (valid(Polygon(unwrapped(ring))) for ring in rings)
    # An outline round a pole may begin at a meridian that passes through a hole.
    turns = (-360, 0, 360) if outline.bounds[2] - outline.bounds[0] > 180 else (0,)
    copies = [translate(_beside(hole, outline), turn) for hole in holes for turn in turns]
    return outline - shapely.union_all(copies) if holes else outline


def _beside(shape: Geometry, other: Geometry) -> Geometry:
    turns = round((sum(other.bounds[::2]) - sum(shape.bounds[::2])) / 720)
    return translate(shape, 360 * turns) if turns else shape


def _without_slivers(shape: Geometry) -> list[Polygon]:
    """Rounding could make a sound outline cross itself, so the shape is first put on the grid of its decimals."""
    on_grid = shapely.set_precision(shape.segmentize(_LONGEST_SIDE), 10.0**-_DECIMALS, mode="pointwise")
    if not on_grid.is_valid:
        on_grid = shapely.set_precision(shape.segmentize(_LONGEST_SIDE), 10.0**-_DECIMALS)
    return [part for part in polygon_parts(on_grid) if not _is_sliver(part)]


def _rings_of(part: Polygon) -> Rings:
    holes = [ring for ring in part.interiors if not _is_sliver(Polygon(ring))]
    return tuple(vertices_of(ring)[:-1] for ring in (part.exterior, *holes))


def _is_sliver(polygon: Polygon) -> bool:
    return polygon.area < polygon.length * 10.0**-_DECIMALS
