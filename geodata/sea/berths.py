"""Where a site meets the water, and what can be seen from there."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from geodata.coast.rings import Ints
from geodata.sea import kernels
from geodata.sea.graph import headlands_in_sight
from geodata.sea.legs import grained
from geodata.sea.mesh import SHORE, world_mesh
from geodata.sea.placement import landfall_of
from geodata.sea.shore import world_shore
from geodata.sphere import RADIUS_NM, Floats, arc_nm, vectors_of
from memd_core.limits import MAX_POINTS, MAX_RESERVES
from memd_core.travel import LonLat

# About a metre. On the shore itself, rounding would decide whether a line runs over land or water.
_STAND_OFF_NM = 0.0005


class Berth(NamedTuple):
    vector: Floats
    triangle: int
    body: int
    # The headlands that a ship could round first, and the miles to each.
    headlands: Ints
    miles: Floats


@lru_cache(maxsize=2 * (MAX_POINTS + MAX_RESERVES))
def berth_of(position: LonLat) -> Berth:
    """The position itself if it is afloat, or else the nearest water."""
    mesh, landfall = world_mesh(), landfall_of(position)
    vector, triangle = vectors_of(position), int(mesh.shore_side[landfall.edge]) // 3
    reached = np.array([SHORE], dtype=np.int32)
    if not landfall.inland and landfall.nm > _STAND_OFF_NM:
        # Nothing lies between a position at sea and its nearest shore.
        kernels.walk(mesh, triangle, landfall.vector[None], vector, reached)
    if reached[0] == SHORE:
        vector = _just_inside(triangle, landfall.vector)[None]
    else:
        triangle = int(reached[0])
    headlands, _ = headlands_in_sight(mesh, vector, np.array([3 * triangle], dtype=np.int32), from_shore=False)
    miles = grained(arc_nm(vector, mesh.vectors[headlands]))
    return Berth(vector[0], triangle, world_shore().body_at(landfall.edge), headlands, miles)


def _just_inside(triangle: int, on_side: Floats) -> Floats:
    mesh = world_mesh()
    inward = mesh.vectors[mesh.origin[3 * triangle : 3 * triangle + 3]].mean(axis=0) - on_side
    inside = on_side + inward * min(1.0, _STAND_OFF_NM / RADIUS_NM / np.linalg.norm(inward))
    return inside / np.linalg.norm(inside)
