"""Douglas-Peucker that keeps every strait open and every isthmus whole.

GEOS can preserve topology too, but takes hours over the world, and leaves shores as close together as it likes.
"""

import numpy as np
import shapely
from numpy.typing import NDArray

from geodata.coast.derive.source import Polygons
from geodata.coast.rings import STEPS_PER_DEGREE

TOLERANCE = 0.0025
# Short enough that an edge is the same line on the sphere and on any map.
_LONGEST_EDGE = 0.1
# Shores that come closer than this get their detail back.
_NARROWEST = 0.0003

Indices = NDArray[np.intp]


def simplified(land: Polygons) -> Polygons:
    """The land on the storage grid, within TOLERANCE degrees of where it was."""
    _, positions, (ring_starts, first_rings) = shapely.to_ragged_array(shapely.segmentize(land, _LONGEST_EDGE / 2))
    positions = np.rint(positions * STEPS_PER_DEGREE) / STEPS_PER_DEGREE
    kept = np.zeros(len(positions), dtype=bool)
    kept[ring_starts[:-1]] = kept[ring_starts[1:] - 1] = True

    def edges() -> tuple[Indices, Indices]:
        vertices = np.flatnonzero(kept)
        inside_ring = ~np.isin(vertices[1:], ring_starts)
        return vertices[:-1][inside_ring], vertices[1:][inside_ring]

    # Two rounds leave even the smallest islet four corners.
    for _ in range(2):
        kept[_farthest(positions, *_with_dropped(*edges()))[0]] = True
    _refine(positions, kept, *edges())
    starts, ends = edges()
    suspect = np.ones(len(starts), dtype=bool)
    while len((crowded := _with_dropped(*_crowded(positions, starts, ends, suspect)))[0]):
        before = kept.copy()
        kept[_farthest(positions, *crowded)[0]] = True
        starts, ends = edges()
        fresh = ~(before[starts] & before[ends])
        _refine(positions, kept, starts[fresh], ends[fresh])
        starts, ends = edges()
        suspect = ~(before[starts] & before[ends])
    offsets = np.concatenate([[0], kept.cumsum()])[ring_starts], first_rings
    return shapely.from_ragged_array(shapely.GeometryType.POLYGON, positions[kept], offsets)


def _with_dropped(starts: Indices, ends: Indices) -> tuple[Indices, Indices]:
    """Only the edges that can still be split."""
    return starts[ends > starts + 1], ends[ends > starts + 1]


def _refine(positions: NDArray[np.float64], kept: NDArray[np.bool_], starts: Indices, ends: Indices) -> None:
    """Split edges at their farthest dropped vertex until all are close and short enough."""
    starts, ends = _with_dropped(starts, ends)
    while len(starts):
        farthest, strays = _farthest(positions, starts, ends)
        too_long = np.hypot(*(positions[ends] - positions[starts]).T) > _LONGEST_EDGE
        split = (strays > TOLERANCE) | too_long
        middles = np.where(strays > TOLERANCE, farthest, (starts + ends) // 2)[split]
        kept[middles] = True
        starts, ends = _with_dropped(np.append(starts[split], middles), np.append(middles, ends[split]))


def _farthest(positions: NDArray[np.float64], starts: Indices, ends: Indices) -> tuple[Indices, NDArray[np.float64]]:
    """For each edge, the dropped vertex that is farthest from it, and how far that is."""
    sizes = ends - starts - 1
    firsts = sizes.cumsum() - sizes
    dropped = np.arange(sizes.sum()) + np.repeat(starts + 1 - firsts, sizes)
    plane = positions.view(np.complex128).ravel()
    edge = np.repeat(plane[ends] - plane[starts], sizes)
    offset = plane[dropped] - np.repeat(plane[starts], sizes)
    share = ((offset * edge.conj()).real / np.maximum(np.abs(edge) ** 2, 1e-18)).clip(0, 1)
    strays = np.abs(offset - share * edge)
    worst = np.maximum.reduceat(strays, firsts)
    return np.maximum.reduceat(np.where(strays == np.repeat(worst, sizes), dropped, 0), firsts), worst


def _crowded(
    positions: NDArray[np.float64], starts: Indices, ends: Indices, suspect: NDArray[np.bool_]
) -> tuple[Indices, Indices]:
    """Both edges of each pair that comes too close, where one is suspect. Neighbours in a ring meet by right."""
    lines = shapely.linestrings(np.stack([positions[starts], positions[ends]], axis=1))
    one, other = shapely.STRtree(lines).query(lines[suspect], "dwithin", _NARROWEST)
    one = np.flatnonzero(suspect)[one]
    plane = positions.view(np.complex128).ravel()
    apart = (one != other) & (plane[starts[one]] != plane[ends[other]]) & (plane[ends[one]] != plane[starts[other]])
    crowded = np.union1d(one[apart], other[apart])
    return starts[crowded], ends[crowded]
