"""The land as maps draw it, at each level of detail."""

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from geodata.coast.derive.source import Polygons
from geodata.coast.land import TOLERANCES
from geodata.coast.rings import STEPS_PER_DEGREE, Rings, pack

# Routes touch the shore at headlands. Drawn this many degrees inside it, the land stays clear of them.
_CLEARANCE = 0.0004


def land_arrays(land: Polygons) -> dict[str, NDArray[np.uint8]]:
    """The contents of land.npz."""
    finest = _on_grid(_shrunk(land))
    arrays: dict[str, NDArray[np.uint8]] = {}
    for level, tolerance in enumerate(TOLERANCES):
        polygons = _coarser(finest, tolerance) if tolerance else finest
        outlines = [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(polygons)]
        arrays |= Rings.of(outlines).pack(f"land{level}")
        arrays[f"land{level}_rings"] = pack(shapely.get_num_interior_rings(polygons) + 1)
    return arrays


def _shrunk(land: Polygons) -> Polygons:
    shrunk = shapely.buffer(land, -_CLEARANCE, join_style="mitre", mitre_limit=2)
    # Antarctica's edges at 180° and at the pole are no shores, and go back to where they were.
    (antarctica,) = np.flatnonzero(shapely.bounds(land)[:, 1] == -90)
    limits = np.array([180, 90])
    shrunk[antarctica] = shapely.transform(
        shrunk[antarctica], lambda at: np.where(np.abs(at) > limits - 2 * _CLEARANCE, np.sign(at) * limits, at)
    )
    return shrunk


def _coarser(land: Polygons, tolerance: float) -> Polygons:
    visible = land[shapely.area(land) > 2 * tolerance**2]
    simple = shapely.make_valid(
        shapely.simplify(visible, tolerance, preserve_topology=False), method="structure", keep_collapsed=False
    )
    return _on_grid(_merged(_on_grid(simple)))


def _merged(land: Polygons) -> Polygons:
    """Simplified one by one, neighbours may overlap. Uniting only those is far quicker than uniting all."""
    one, other = shapely.STRtree(land).query(land)
    sizes = shapely.get_num_coordinates(land)
    larger_first = (one != other) & (sizes[one] >= sizes[other])
    one, other = one[larger_first], other[larger_first]
    shapely.prepare(land)
    meet = shapely.intersects(land[one], land[other])
    _, groups = connected_components(coo_array((np.ones(meet.sum()), (one[meet], other[meet])), shape=(len(land),) * 2))
    members = np.bincount(groups)
    # The largest comes last, so that it is worked on once.
    crowds = (land[groups == group][sizes[groups == group].argsort()] for group in np.flatnonzero(members > 1))
    return np.array([*land[members[groups] == 1], *(crowd[-1] | shapely.union_all(crowd[:-1]) for crowd in crowds)])


def _on_grid(shapes: Polygons) -> Polygons:
    parts = shapely.get_parts(shapely.set_precision(shapes, 1 / STEPS_PER_DEGREE))
    return parts[shapely.area(parts) > 0]
