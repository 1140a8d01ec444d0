"""Areas in degrees that cross 180°, whether they are cut there, jump from 179 to -179 or run on to 181."""

import numpy as np
import shapely
from shapely import Geometry, Polygon
from shapely.affinity import translate

from geodata.sphere import Floats


def centre_in_degrees(area: Geometry) -> tuple[float, float]:
    """The centroid of all its parts, as (lon, lat)."""
    parts = [_continuous(part) for part in polygons_of(area)]
    middle = max(parts, key=lambda part: part.area).centroid.x
    centre = shapely.MultiPolygon([_beside(part, middle) for part in parts]).centroid
    return centre.x if abs(centre.x) <= 180 else centre.x - 360 * round(centre.x / 360), centre.y


def cut_at_180(area: Geometry) -> Geometry:
    """The same area as valid polygons between -180 and 180."""
    polygons = []
    for polygon in polygons_of(area):
        # Each ring is cut alone, since a hole round a pole need not start at the same meridian as its outline.
        outline, *holes = map(_cut_ring, shapely.get_rings(polygon))
        polygons.append(outline.difference(shapely.union_all(holes)) if holes else outline)
    return shapely.union_all(polygons)


def _cut_ring(ring: Geometry) -> Geometry:
    inside = shapely.make_valid(_continuous(Polygon(ring)))
    pieces = (translate(inside, turn).intersection(shapely.box(-180, -90, 180, 90)) for turn in (-360, 0, 360))
    return shapely.union_all([polygon for piece in pieces for polygon in polygons_of(piece)])


def parts_of(shape: Geometry) -> list[Geometry]:
    """The points, lines and polygons in a shape, however they are grouped. The pieces of one line are joined up."""
    if isinstance(shape, shapely.MultiLineString):
        return list(shapely.get_parts(shapely.line_merge(shape)))
    if hasattr(shape, "geoms"):
        return [part for each in shape.geoms for part in parts_of(each)]
    return [] if shape.is_empty else [shape]


def polygons_of(shape: Geometry) -> list[Polygon]:
    return [part for part in parts_of(shape) if isinstance(part, Polygon)]


def _continuous(polygon: Polygon) -> Polygon:
    west, _, east, _ = polygon.bounds
    if east - west <= 180:
        return polygon
    shell, *holes = (Polygon(_continuous_ring(shapely.get_coordinates(ring))) for ring in shapely.get_rings(polygon))
    return Polygon(shell.exterior, [_beside(hole, shell.centroid.x).exterior for hole in holes])


def _beside(polygon: Polygon, lon: float) -> Polygon:
    return translate(polygon, 360 * round((lon - polygon.centroid.x) / 360))


def _continuous_ring(corners: Floats) -> Floats:
    """Each side goes the short way round, unless the ring makes sense only as it is written."""
    lon, lat = corners.T
    if np.abs(lon).max() > 180.001:
        return corners  # Counted on past 180°, so it has no jumps.
    steps = np.diff(lon)
    turns = np.where(np.abs(steps) > 180, -np.sign(steps), 0)
    # A long side that ends on 180° belongs to an area that was cut there.
    on_180 = np.abs(lon) >= 180
    turns[(on_180[:-1] | on_180[1:]) & (np.abs(steps) < 270)] = 0
    joined = np.column_stack([lon + 360 * np.concatenate([[0], np.cumsum(turns)]), lat])
    if not turns.sum():
        return joined if np.ptp(joined[:, 0]) else corners
    # An area that was cut at 180° has several corners there. A ring round a pole may too, but crosses in a short step.
    crossing = 360 - np.abs(steps[turns != 0])
    was_cut = on_180[:-1].sum() > 1 and not np.all((crossing > 0.01) & (crossing < 5))
    if was_cut or (np.ptp(lon) < 270 and Polygon(corners).is_valid):
        return corners
    pole = np.copysign(90, lat.mean())  # The ring goes right round the world.
    return np.vstack([joined, [joined[-1, 0], pole], [joined[0, 0], pole]])
