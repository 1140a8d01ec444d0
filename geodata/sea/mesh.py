"""All the water of the world as triangles. Lines of sight are followed from one triangle to the next."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geodata.coast.rings import WATER_FILE, Ints, pack, unpack
from geodata.sea.shore import world_shore
from geodata.sphere import Floats

SHORE = -1


class Mesh(NamedTuple):
    """Triangle t has sides 3t, 3t + 1 and 3t + 2, anticlockwise. Its vertices are all on the shore."""

    vectors: Floats
    following: Ints
    preceding: Ints
    # By side: the vertex at which it starts, and the same side in the next triangle, or SHORE.
    origin: Ints
    across: Ints
    # By vertex: the side that runs along the shore from it.
    shore_side: Ints


@cache
def world_mesh() -> Mesh:
    shore = world_shore()
    with np.load(WATER_FILE) as file:
        first = unpack(file["first_corners"]).cumsum(dtype=np.int32)
        second = first + unpack(file["second_corners"])
        triangles = np.column_stack([first, second, second + unpack(file["third_corners"])])
    origin, end = triangles.ravel(), triangles[:, [1, 2, 0]].ravel()
    on_shore = shore.following[origin] == end

    shore_side, preceding = np.empty_like(shore.following), np.empty_like(shore.following)
    shore_side[origin[on_shore]] = np.flatnonzero(on_shore)
    preceding[shore.following] = np.arange(len(preceding))

    # Sorted by their two ends, the sides that run one way line up with those that run the other.
    up, down = np.flatnonzero(~on_shore & (origin < end)), np.flatnonzero(~on_shore & (origin > end))
    up, down = up[_order(origin[up], end[up])], down[_order(end[down], origin[down])]
    across = np.full_like(origin, SHORE)
    across[up], across[down] = down, up
    return Mesh(shore.vectors, shore.following, preceding, origin, across, shore_side)


def pack_triangles(triangles: Ints) -> dict[str, NDArray[np.uint8]]:
    """As `world_mesh` reads them: each from its lowest vertex, in order, with every vertex as a step from the last."""
    turned = np.take_along_axis(triangles, (triangles.argmin(axis=1)[:, None] + np.arange(3)) % 3, axis=1)
    first, second, third = turned[_order(turned[:, 0], turned[:, 1])].T
    return {
        "first_corners": pack(np.diff(first, prepend=0)),
        "second_corners": pack(second - first),
        "third_corners": pack(third - second),
    }


def _order(major: Ints, minor: Ints) -> NDArray[np.intp]:
    # The keys are nearly in order already, which the stable sort makes use of.
    return np.argsort(major.astype(np.int64) << 32 | minor, kind="stable")
