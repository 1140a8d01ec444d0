"""Finds the triangles of the mesh in a region, and those that hold very many positions."""

from collections.abc import Callable

import numpy as np
import shapely

from geodata.coast.frame import wrap
from geodata.coast.rings import Ints
from geodata.sea.berths import berth_of
from geodata.sea.legs import NONE
from geodata.sea.mesh import SHORE, world_mesh
from geodata.sea.shore import world_shore
from geodata.sphere import Floats, arc_nm, positions_of, vectors_of

# No side of the mesh spans 60°, so a triangle that meets a box this wide is well within its hemisphere.
REGION_DEGREES = 30
_HORIZON = 0.1
_UNSEEN = 16
_TRIANGLES_AT_ONCE = 1_000


class Region:
    """A box of degrees, seen from the earth's centre (the gnomonic projection), so that great circles are straight."""

    def __init__(self, west: float, south: float, east: float, north: float) -> None:
        self._middle = wrap((west + east) / 2), (south + north) / 2
        (self._up,) = vectors_of(self._middle)
        lon = np.radians(self._middle[0])
        eastward = np.array([-np.sin(lon), np.cos(lon), 0])
        self._axes = np.array([eastward, np.cross(self._up, eastward), self._up])
        samples = vectors_of(np.stack(np.meshgrid(np.linspace(west, east, 9), np.linspace(south, north, 9)), axis=-1))
        plane = self.projected(samples)
        margin = 0.01 * np.ptp(plane, axis=0).max() + 1e-6
        self._low, self._high = plane.min(axis=0) - margin, plane.max(axis=0) + margin
        self._radius_nm = float(arc_nm(self._up, self.unprojected(np.maximum(-self._low, self._high)[None]))[0])

    def projected(self, vectors: Floats) -> Floats:
        """NaN for what lies near or beyond the horizon."""
        local = vectors @ self._axes.T
        return local[..., :2] / np.where(local[..., 2:] > _HORIZON, local[..., 2:], np.nan)

    def unprojected(self, plane: Floats) -> Floats:
        vectors = plane @ self._axes[:2] + self._up
        return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)

    def may_meet(self, plane: Floats, triangles: Ints | None = None) -> np.ndarray:
        """True of every triangle that meets the box. Give their projected corners, or vertices and their numbers."""
        x, y = plane[..., 0], plane[..., 1]
        # One bit for each side of the box that a vertex lies beyond, and one for the horizon.
        beyond = np.zeros(x.shape, dtype=np.uint8)
        for bit, test in enumerate((x < self._low[0], x > self._high[0], y < self._low[1], y > self._high[1])):
            beyond |= test.view(np.uint8) << bit
        beyond[np.isnan(x)] = _UNSEEN
        a, b, c = (beyond if triangles is None else beyond[triangles]).T
        return (a & b & c == 0) & (a | b | c < _UNSEEN)

    def world_triangles(self) -> Ints:
        """Every stretch of water in the box either has a shore there or holds its middle, so all spread from those."""
        mesh = world_mesh()
        corners, across = mesh.origin.reshape(-1, 3), mesh.across.reshape(-1, 3)
        on_shore = mesh.shore_side[world_shore().edges_near(self._up, self._radius_nm)] // 3
        front = np.unique(np.append(on_shore, berth_of(self._middle).triangle))
        seen, found = np.zeros(len(corners), dtype=bool), []
        while len(front):
            seen[front] = True
            found.append(front[self.may_meet(self.projected(mesh.vectors[corners[front]]))])
            sides = across[found[-1]].ravel()
            neighbours = sides[sides != SHORE] // 3
            front = np.unique(neighbours[~seen[neighbours]])
        return np.concatenate(found).astype(np.int32)


def triangles_holding(places: Floats, candidates: Callable[[Region], tuple[Ints, Floats]]) -> Ints:
    """For each place, its triangle or NONE. `candidates` gives those of a region, and the vectors of their corners."""
    positions, holders = positions_of(places), np.full(len(places), NONE, dtype=np.int32)
    tiles = (positions // REGION_DEGREES) @ (1, 360)
    for tile in np.unique(tiles):
        rows = np.flatnonzero(tiles == tile)
        region = Region(*positions[rows].min(axis=0), *positions[rows].max(axis=0))
        triangles, corners = candidates(region)
        corners, points = region.projected(corners), region.projected(places[rows])
        near, tree = np.flatnonzero(region.may_meet(corners)), shapely.STRtree(shapely.points(points))
        for first in range(0, len(near), _TRIANGLES_AT_ONCE):
            some = near[first : first + _TRIANGLES_AT_ONCE]
            among, point = tree.query(shapely.polygons(corners[some]))
            triangle = some[among]
            for side in range(3):
                start, end = corners[triangle, side], corners[triangle, (side + 1) % 3]
                along, offset = (end - start).T, (points[point] - start).T
                on_left = along[0] * offset[1] >= along[1] * offset[0]
                triangle, point = triangle[on_left], point[on_left]
            holders[rows[point]] = triangles[triangle]
    return holders


def world_triangles_holding(places: Floats) -> Ints:
    """NONE for a place ashore."""
    mesh = world_mesh()

    def candidates(region: Region) -> tuple[Ints, Floats]:
        triangles = region.world_triangles()
        return triangles, mesh.vectors[mesh.origin.reshape(-1, 3)[triangles]]

    return triangles_holding(places, candidates)
