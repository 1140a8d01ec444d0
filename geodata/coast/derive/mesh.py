"""Cuts all the water of the world into triangles whose corners are the shore's vertices."""

import numpy as np
import shapely
import triangle
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from geodata.coast.derive.source import Polygons
from geodata.coast.rings import Ints, Rings, pack
from geodata.sea.mesh import pack_triangles
from geodata.sea.shore import shore_vectors
from geodata.sphere import Floats, dot

# Routes keep south of this latitude, just north of all land, since a map of the usual kind ends at 85°.
_POLAR_CAP = 84.0
_CAP_VERTICES = 3600


def water_arrays(land: Polygons) -> dict[str, NDArray[np.uint8]]:
    """The contents of water.npz."""
    shore = _shore_of(land)
    vectors = shore_vectors(shore)
    following = shore.following()
    # Seen from the South Pole, which is on land, circles stay circles: Delaunay triangles carry over to the sphere.
    plane = vectors[:, :2] / (1 + vectors[:, 2:])
    edges = np.column_stack([np.arange(len(following)), following])
    result = triangle.triangulate({"vertices": plane, "segments": edges}, "pn")
    if len(result["vertices"]) != len(plane):
        raise ValueError("Two shores cross.")
    triangles, body_of_vertex = _water_among(result["triangles"], result["neighbors"], following)
    a, b, c = vectors[triangles.T]
    if (dot(np.cross(b - a, c - a), a) <= 0).any():
        raise ValueError("A triangle turns over on the sphere.")
    _, bodies = np.unique(body_of_vertex[shore.starts[:-1]], return_inverse=True)
    return {**shore.pack("shore"), "bodies": pack(bodies), **pack_triangles(triangles)}


def _shore_of(land: Polygons) -> Rings:
    rings = shapely.get_rings(shapely.orient_polygons(land, exterior_cw=True))
    outlines = [_without_pole(shapely.get_coordinates(ring)[:-1]) for ring in rings]
    cap = np.linspace((180, _POLAR_CAP), (-180, _POLAR_CAP), _CAP_VERTICES, endpoint=False)
    return Rings.of([*outlines, cap])


def _without_pole(outline: Floats) -> Floats:
    """On the sphere, Antarctica's outline closes at 180° without going down to the pole and back."""
    lon, lat = outline.T
    if lat.min() > -90:
        return outline
    return outline[(lon > -180) & (lat > -90) & ((lon < 180) | (lat == lat[lon == 180].max()))]


def _water_among(triangles: Ints, neighbours: Ints, following: Ints) -> tuple[Ints, Ints]:
    """The triangles on the left of the shore, and for each vertex a label of the water that it borders."""
    # The neighbour in column k lies across the side that is opposite vertex k.
    starts, ends = triangles[:, [1, 2, 0]], triangles[:, [2, 0, 1]]
    wet_side, dry_side = following[starts] == ends, following[ends] == starts
    here, side = np.nonzero(~wet_side & ~dry_side & (neighbours >= 0))
    touching = coo_array((np.ones(len(here)), (here, neighbours[here, side])), shape=(len(triangles),) * 2)
    _, regions = connected_components(touching, directed=False)
    body_of_vertex = np.full(len(following), -1, dtype=np.int32)
    body_of_vertex[starts[wet_side]] = regions[np.nonzero(wet_side)[0]]
    water = np.isin(regions, body_of_vertex)
    if dry_side[water].any() or (body_of_vertex < 0).any():
        raise ValueError("A shore has water on both sides, or on neither.")
    return triangles[water], body_of_vertex
