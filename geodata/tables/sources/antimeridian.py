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
    world = shapely.box(-180, -90, 180, 90)
    parts = [shapely.make_valid(_continuous(part)) for part in polygons_of(area)]
    pieces = (translate(part, turn).intersection(world) for part in parts for turn in (-360, 0, 360))
    return shapely.union_all([polygon for piece in pieces for polygon in polygons_of(piece)])


def polygons_of(shape: Geometry) -> list[Polygon]:
    """The polygons in a shape, however they are grouped."""
    if hasattr(shape, "geoms"):
        return [polygon for part in shape.geoms for polygon in polygons_of(part)]
    return [shape] if isinstance(shape, Polygon) and not shape.is_empty else []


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
    if on_180.sum() > 1 or (np.ptp(lon) < 270 and Polygon(corners).is_valid):
        return corners
    pole = np.copysign(90, lat.mean())  # The ring goes right round the world.
    return np.vstack([joined, [joined[-1, 0], pole], [joined[0, 0], pole]])
