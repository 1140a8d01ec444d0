"""Where a site meets the water, and in which triangle."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from geodata.sea.mesh import SHORE, Mesh, world_mesh
from geodata.sea.placement import landfall_of
from geodata.sphere import RADIUS_NM, Floats, cross, dot, vectors_of
from memd_core.limits import MAX_POINTS, MAX_RESERVES
from memd_core.travel import LonLat

# About a metre. On the shore itself, rounding would decide whether a line runs over land or water.
_STAND_OFF_NM = 0.0005


class Berth(NamedTuple):
    vector: Floats
    triangle: int


@lru_cache(maxsize=2 * (MAX_POINTS + MAX_RESERVES))
def berth_of(position: LonLat) -> Berth:
    """The position itself if it is afloat, or else the nearest water."""
    mesh = world_mesh()
    landfall = landfall_of(position)
    side = int(mesh.shore_side[landfall.edge])
    if not landfall.inland and landfall.nm > _STAND_OFF_NM:
        (site,) = vectors_of(position)
        # Nothing lies between a position at sea and its nearest shore.
        if (triangle := _walk(mesh, side, landfall.vector, site)) != SHORE:
            return Berth(site, triangle)
    inward = mesh.vectors[mesh.origin[_sides_from(side)]].mean(axis=0) - landfall.vector
    inside = landfall.vector + inward * min(1.0, _STAND_OFF_NM / RADIUS_NM / np.sqrt(dot(inward, inward)))
    return Berth(inside / np.sqrt(dot(inside, inside)), side // 3)


def _walk(mesh: Mesh, side: int, start: Floats, end: Floats) -> int:
    """The triangle that holds `end`, going straight in through a side from `start`; or SHORE if land is met."""
    leftward = cross(start, end - start)
    while side != SHORE:
        _, right_side, left_side = sides = _sides_from(side)
        left, right, apex = mesh.vectors[mesh.origin[sides]]
        way_out, a, b = (right_side, right, apex) if dot(leftward, apex - start) > 0 else (left_side, apex, left)
        if dot(cross(a, b - a), end - a) >= 0:
            return side // 3
        side = int(mesh.across[way_out])
    return SHORE


def _sides_from(side: int) -> list[int]:
    """The three sides of its triangle, anticlockwise from this one."""
    return [side - side % 3 + (side + turn) % 3 for turn in range(3)]
