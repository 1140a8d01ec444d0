"""The world's mapped rivers, and the way along them between two positions."""

from pathlib import Path

import numpy as np
import pyogrio
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from geodata.sphere import RADIUS_NM, Floats, arc_nm, vectors_of
from memd_core.travel import LonLat

_STEP_DEGREES = 0.004
_TOLERANCE_DEGREES = 0.003
# How far an entered position may be from the mapped river.
_NEAR_NM = 3.0
# The sources draw a river in pieces, and a wide one as two banks. A way may step across to a line beside it,
# and further where a line ends, with a penalty that keeps it from cutting the neck of a meander.
_BESIDE_NM = 0.2
_GAP_NM = 4.0
_STEPPING_PENALTY = 4.0


class Rivers:
    def __init__(self, natural_earth: Path, gshhg: Path) -> None:
        centre_lines = shapely.get_parts(pyogrio.read_dataframe(natural_earth).geometry.dropna().to_numpy())
        self._lines = shapely.STRtree([*centre_lines, *_gshhg_rivers(gshhg)])

    def between(self, start: LonLat, end: LonLat) -> list[LonLat]:
        """From the mapped place nearest to one position to that nearest to the other."""
        chord = shapely.LineString([start, end])
        box = chord.buffer(0.2 + 0.3 * chord.length).bounds
        lines = shapely.get_parts(
            shapely.clip_by_rect(self._lines.geometries[self._lines.query(shapely.box(*box))], *box)
        )
        positions, line_of = shapely.get_coordinates(shapely.segmentize(lines, _STEP_DEGREES), return_index=True)
        places = KDTree(vectors_of(positions) * RADIUS_NM)
        off_nm, (first, last) = places.query(vectors_of([start, end]) * RADIUS_NM)
        if off_nm.max() > _NEAR_NM:
            raise ValueError(f"no river is mapped within {_NEAR_NM:g} nm of {(start, end)[off_nm.argmax()][::-1]}")
        weights, before = dijkstra(_network(places, line_of), directed=False, indices=last, return_predecessors=True)
        if np.isinf(weights[first]):
            raise ValueError(f"no mapped river leads from {start[::-1]} to {end[::-1]}")
        way = [first]
        while way[-1] != last:
            way.append(before[way[-1]])
        return list(shapely.LineString(positions[way]).simplify(_TOLERANCE_DEGREES).coords)


def _network(places: KDTree, line_of: np.ndarray) -> coo_array:
    goes_on = line_of[:-1] == line_of[1:]
    along = np.flatnonzero(goes_on)[:, None] + (0, 1)
    ends = np.flatnonzero(~(np.append(goes_on, False) & np.append(False, goes_on)))
    gaps = [(end, other) for end in ends for other in places.query_ball_point(places.data[end], _GAP_NM)]
    steps = np.concatenate([places.query_pairs(_BESIDE_NM, output_type="ndarray"), gaps])
    steps = np.unique(steps[line_of[steps[:, 0]] != line_of[steps[:, 1]]], axis=0)
    pairs = np.concatenate([along, steps])
    # A sparse array takes a weight of 0 for no link at all.
    weights = arc_nm(*(places.data[pairs.T] / RADIUS_NM)) + 1e-9
    weights[len(along) :] *= _STEPPING_PENALTY
    return coo_array((weights, tuple(pairs.T)), shape=(places.n, places.n))


def _gshhg_rivers(folder: Path) -> list[shapely.LineString]:
    vertices = (folder / "rivers_f.dat").read_bytes()
    rivers: list[Floats] = []
    for line in (folder / "riversmeta_f.dat").read_text().splitlines():
        _, _, count, _, _, offset, *_ = line.split()
        rivers.append(np.frombuffer(vertices, "<f4", 2 * int(count), int(offset)).reshape(-1, 2).astype(float))
    return [shapely.LineString(river) for river in rivers if len(river) > 1]
