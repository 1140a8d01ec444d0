"""The search against the plainest method there is: Dijkstra over every line of sight."""

import numpy as np
import pyproj
import pytest
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from geodata.coast.rings import WATER_FILE, Rings
from geodata.sea.mesh import SHORE, world_mesh
from geodata.sea.placement import landfall_of
from geodata.sphere import dot
from geodata.travel import travel_for
from tests.geodata.voyages import SPHERE, scattered, scenario_at

ARCHIPELAGOS = {
    "Miaodao": (120.5, 37.88, 121.0, 38.45),
    "Cyclades": (25.0, 36.75, 25.95, 37.25),
    "Faroes": (-7.8, 61.9, -6.2, 62.45),
    "Taveuni": (179.8, -17.1, 180.6, -16.6),
}


def islands_in(west, south, east, north):
    with np.load(WATER_FILE) as file:
        shore = Rings.unpack(file, "shore")
    inside = ((shore.positions > (west, south)) & (shore.positions < (east, north))).all(axis=1)
    rings = np.flatnonzero(np.logical_or.reduceat(inside, shore.starts[:-1]))
    return [shore.positions[shore.starts[ring] : shore.starts[ring + 1]] for ring in rings]


def shortest_by_brute_force(positions, box):
    # Great circles are straight lines in the gnomonic projection.
    chart = pyproj.Proj(proj="gnom", lon_0=positions[0][0], lat_0=positions[0][1], R=SPHERE.a)
    west, south, east, north = box
    surroundings = (west - 0.1, south - 0.1, east + 0.1, north + 0.1)
    islands = [shapely.clip_by_rect(shapely.Polygon(ring), *surroundings) for ring in islands_in(*surroundings)]
    # Half a metre in, so that a line along the shore is clear.
    land = shapely.transform(shapely.union_all(islands), chart, interleaved=False).buffer(-0.5, join_style="mitre")
    shapely.prepare(land)
    nodes = np.concatenate([positions, np.unique(shapely.get_coordinates(islands), axis=0)])
    one, other = np.triu_indices(len(nodes), 1)
    plane = np.column_stack(chart(*nodes.T))
    clear = ~shapely.intersects(land, shapely.linestrings(np.stack([plane[one], plane[other]], axis=1)))
    one, other = one[clear], other[clear]
    miles = SPHERE.inv(*nodes[one].T, *nodes[other].T)[2] / 1852
    sights = coo_array((miles, (one, other)), shape=(len(nodes),) * 2)
    return dijkstra(sights, directed=False, indices=range(len(positions)))[:, : len(positions)]


@pytest.mark.parametrize(
    "name", ["Miaodao", "Taveuni", *(pytest.param(name, marks=pytest.mark.thorough) for name in ("Cyclades", "Faroes"))]
)
def test_ways_are_the_shortest_there_are(name):
    box = ARCHIPELAGOS[name]
    positions = scattered(box, 25, accept=lambda at: not landfall_of(at).inland and landfall_of(at).nm < 1)
    nm = travel_for(scenario_at(positions)).nm
    assert (nm > 1.01 * travel_for(scenario_at(positions, "great_circle")).nm).sum() > 40, "Too easy to show anything."
    assert nm == pytest.approx(shortest_by_brute_force(positions, box), abs=2e-3)


def test_the_mesh_is_whole():
    mesh = world_mesh()
    ends = mesh.origin.reshape(-1, 3)[:, [1, 2, 0]].ravel()
    inner = mesh.across != SHORE
    assert (mesh.origin[mesh.across[inner]] == ends[inner]).all()
    assert (ends[mesh.across[inner]] == mesh.origin[inner]).all()
    assert (ends[mesh.shore_side] == mesh.following).all()
    # The search's pruning counts on no side spanning 60°, whose cosine is 0.5.
    for first in range(0, len(ends), 50_000):  # Small arrays stay in the processor's cache.
        sides = slice(first, first + 50_000)
        assert dot(mesh.vectors[mesh.origin[sides]], mesh.vectors[ends[sides]]).min() > 0.5
