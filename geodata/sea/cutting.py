"""Cuts closed waters out of the mesh. Their outlines become shore, so the search needs to know nothing of them."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np
import shapely

from geodata.coast.rings import Ints
from geodata.polygons import valid
from geodata.sea.closed import Polygons
from geodata.sea.closed_shapes import closed_shape, nudged
from geodata.sea.locating import REGION_DEGREES, Region
from geodata.sea.mesh import SHORE, Mesh, world_mesh
from geodata.sphere import Floats, dot, vectors_of

_TILE_OVERLAP, _TILE_SIDE = 0.2, 0.5
_ATTEMPTS = 4


class Cut(NamedTuple):
    """The world's triangles keep their numbers. The `removed` ones lead nowhere, and the `added` ones follow them."""

    mesh: Mesh
    removed: Ints
    added: Ints


def cut_out(polygons: Polygons) -> Cut:
    pieces = list(_pieces_of(closed_shape(polygons)))
    regions = [Region(*piece.bounds) for piece in pieces]
    removed = np.unique(np.concatenate([np.empty(0, np.int32), *(region.world_triangles() for region in regions)]))
    for attempt in range(_ATTEMPTS):
        # Should an outline pass exactly through a vertex of the mesh, another nudge moves it off.
        outlines = [nudged(piece, attempt) for piece in pieces] if attempt else pieces
        if mesh := _mesh_without(outlines, regions, removed):
            return Cut(mesh, removed, np.arange(len(world_mesh().origin) // 3, len(mesh.origin) // 3, dtype=np.int32))
    raise RuntimeError("The closed waters could not be cut out of the mesh.")


def _pieces_of(shape: shapely.Geometry) -> Iterator[shapely.Geometry]:
    """The shape in pieces that each fit a region, without its copies past 180°. A large polygon's pieces overlap."""
    large = []
    for part in shapely.get_parts(shape):
        west, south, east, north = part.bounds
        if max(east - west, north - south) > REGION_DEGREES:
            large.append(part)
        elif -180 <= (west + east) / 2 < 180:
            yield part
    corners = product(range(-180, 180, REGION_DEGREES), range(-90, 90, REGION_DEGREES)) if large else ()
    for seed, (west, south) in enumerate(corners, start=_ATTEMPTS):
        tile = shapely.box(west, south, west + REGION_DEGREES, south + REGION_DEGREES)
        tile = shapely.segmentize(tile.buffer(_TILE_OVERLAP, join_style="mitre"), _TILE_SIDE)
        if (piece := tile & shapely.MultiPolygon(large)).area:
            yield nudged(piece, seed)


def _mesh_without(pieces: list[shapely.Geometry], regions: list[Region], removed: Ints) -> Mesh | None:
    world = world_mesh()
    # The work is done on these vertices alone, numbered afresh.
    old, renumbered = np.unique(world.origin.reshape(-1, 3)[removed], return_inverse=True)
    vectors, triangles = world.vectors[old], renumbered.astype(np.int32)
    for piece, region in zip(pieces, regions, strict=True):
        vectors, triangles = _without(piece, region, vectors, triangles)
    numbers = np.concatenate([old, len(world.vectors) + np.arange(len(vectors) - len(old))]).astype(np.int32)
    return _stitched(np.concatenate([world.vectors, vectors[len(old) :]]), numbers[triangles], removed)


def _without(piece: shapely.Geometry, region: Region, vectors: Floats, triangles: Ints) -> tuple[Floats, Ints]:
    """Triangles inside the piece go, and the water left of those that its outline crosses is triangulated anew."""
    plane = region.projected(vectors)
    closed = valid(shapely.transform(piece, lambda positions: region.projected(vectors_of(positions))))
    shapely.prepare(closed)
    near = np.flatnonzero(region.may_meet(plane, triangles))
    shapes = shapely.polygons(plane[triangles[near]])
    met = shapely.intersects(closed, shapes)
    crossed = shapes[met][~shapely.contains(closed, shapes[met])]
    water = shapely.union_all(crossed) - closed
    fresh = shapely.orient_polygons(shapely.get_parts(shapely.constrained_delaunay_triangles(water)))
    corners = shapely.get_coordinates(fresh).reshape(-1, 4, 2)[:, :3]

    known = np.unique(triangles[near[met]])
    # As complex numbers, positions sort and compare as single values.
    places, old = corners.reshape(-1, 2) @ (1, 1j), plane[known] @ (1, 1j)
    new = np.setdiff1d(places, old)
    both, numbers = np.concatenate([old, new]), np.concatenate([known, len(vectors) + np.arange(len(new))])
    order = np.argsort(both)
    added = numbers[order[np.searchsorted(both[order], places)]].astype(np.int32).reshape(-1, 3)
    return (
        np.concatenate([vectors, region.unprojected(np.column_stack([new.real, new.imag]))]),
        np.concatenate([np.delete(triangles, near[met], axis=0), added]),
    )


def _stitched(vectors: Floats, triangles: Ints, removed: Ints) -> Mesh | None:
    """The world's mesh with these triangles for the removed ones, or None if they do not fit."""
    world = world_mesh()
    gone = (3 * removed[:, None] + np.arange(3)).ravel()
    border = np.setdiff1d(world.across[gone], np.append(gone, SHORE))
    origin = np.concatenate([world.origin, triangles.ravel()])
    sides = np.concatenate([border, np.arange(len(world.origin), len(origin))])
    starts, ends = origin[sides].astype(np.int64), origin[sides - sides % 3 + (sides + 1) % 3].astype(np.int64)
    _, one, other = np.intersect1d(starts << 32 | ends, ends << 32 | starts, return_indices=True)
    across = np.concatenate([world.across, np.empty(triangles.size, dtype=np.int32)])
    across[gone] = across[sides] = SHORE
    across[sides[one]] = sides[other]

    on_shore = across[sides] == SHORE
    starts, ends = starts[on_shore], ends[on_shore]
    between_old = np.maximum(starts, ends) < len(world.vectors)
    a, b, c = vectors[triangles.T]
    if (
        on_shore[: len(border)].any()
        or len(np.unique(starts)) < len(starts)
        or (world.following[starts[between_old]] != ends[between_old]).any()
        or (dot(np.cross(b - a, c - a), a) <= 0).any()
    ):
        return None
    following, preceding, shore_side = (
        np.pad(each, (0, len(vectors) - len(each))) for each in (world.following, world.preceding, world.shore_side)
    )
    following[starts], preceding[ends], shore_side[starts] = ends, starts, sides[on_shore]
    return Mesh(vectors, following, preceding, origin, across, shore_side)
