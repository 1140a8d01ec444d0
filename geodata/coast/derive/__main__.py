"""Write assets/coastline/land.npz and water.npz: python -m geodata.coast.derive"""

from typing import Any

import geopandas
import numpy as np
import shapely

from geodata.coast.derive.drawn import land_arrays
from geodata.coast.derive.mesh import water_arrays
from geodata.coast.derive.simplify import simplified
from geodata.coast.derive.source import Polygons, square_km, world_land
from geodata.coast.rings import LAND_FILE, STEPS_PER_DEGREE, WATER_FILE

SMALLEST_ISLET_KM2 = 0.1


def main() -> None:
    land = world_land()
    land = tidied(simplified(land[square_km(land) >= SMALLEST_ISLET_KM2]))
    print(f"{len(land):,} continents and islands, {shapely.get_num_coordinates(land).sum():,} vertices")
    for path, arrays_of in ((LAND_FILE, land_arrays), (WATER_FILE, water_arrays)):
        arrays: dict[str, Any] = arrays_of(land)
        np.savez_compressed(path, **arrays)
        print(f"{path.name}: {path.stat().st_size / 1e6:.1f} MB")


def tidied(land: Polygons) -> Polygons:
    """Valid, none inside another, and with neighbours on the map next to each other in the list."""
    land = shapely.remove_repeated_points(land)
    for index in np.flatnonzero(~shapely.is_valid(land)):
        land[index] = _without_loops(land[index])
    # A simplified coast can pass outside an islet that lay close to it.
    corners = shapely.get_point(shapely.get_exterior_ring(land), 0)
    holders, held = shapely.STRtree(corners).query(land, "contains_properly")
    land = np.delete(land, held[holders != held])
    order = geopandas.GeoSeries(land).hilbert_distance().to_numpy().argsort(kind="stable")
    return land[order]


def _without_loops(polygon: shapely.Polygon) -> shapely.Polygon:
    def main_loop(ring: shapely.LinearRing) -> shapely.LinearRing:
        loops = shapely.get_parts(shapely.make_valid(shapely.Polygon(ring), method="structure"))
        return loops[shapely.area(loops).argmax()].exterior

    mended = shapely.Polygon(main_loop(polygon.exterior), [main_loop(lake) for lake in polygon.interiors])
    # A shape remembers its grid and would round every later result to it, unless told to forget.
    return shapely.set_precision(shapely.set_precision(mended, 1 / STEPS_PER_DEGREE), 0)


if __name__ == "__main__":
    main()
