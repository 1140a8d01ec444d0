"""The shore that routes keep to, and the nearest place on it to any position."""

from collections.abc import Collection, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from geodata.coast.rings import STEPS_PER_DEGREE, WATER_FILE, Rings, unpack
from geodata.sphere import RADIUS_NM, Floats, arc_nm, cross, dot, unit, vectors_of
from memd_core.travel import LonLat

# The nearest edge is looked for in bundles of this many edges, and those in groups of this many bundles.
_BUNDLE = 64
# No edge is longer than this, as a share of the earth's radius.
_LONGEST_EDGE = 0.002
# Keeps the nearest place just clear of an edge's ends, where it would belong to two edges.
_END_MARGIN = 1e-4
_PAIRS_AT_ONCE = 200_000
# A chord that is worked out from a cosine may be this far out.
_CHORD_ERROR = 1e-7


class Landfall(NamedTuple):
    """The nearest place on any shore. Edge v runs from vertex v to the next, with the water on its left."""

    edge: int
    vector: Floats
    nm: float
    inland: bool


class Shore:
    def __init__(self) -> None:
        with np.load(WATER_FILE) as file:
            rings = Rings.unpack(file, "shore")
            self._body_of_ring = unpack(file["bodies"])
        self._ring_starts = rings.starts
        self.vectors = shore_vectors(rings)
        self.following = rings.following()
        self._bundles = _balls(self.vectors, np.full(len(self.vectors), _LONGEST_EDGE))
        self._groups = _balls(*self._bundles)

    def bodies_at(self, edges: np.ndarray | int) -> np.ndarray:
        """Which body of water each edge borders. No way leads from one body to another."""
        return self._body_of_ring[np.searchsorted(self._ring_starts, edges, side="right") - 1]

    def edges_near(self, site: Floats, within_nm: float) -> np.ndarray:
        """Every edge that comes within this distance, and perhaps some that do not."""
        centres, radii = self._bundles
        bundles = np.flatnonzero(np.linalg.norm(centres - site, axis=1) - radii <= within_nm / RADIUS_NM)
        return _members(bundles, len(self.vectors))

    def landfalls(self, sites: Floats) -> list[Landfall]:
        if not len(sites):
            return []
        groups = _may_hold_nearest(sites, *self._groups, np.arange(len(self._groups[0])))
        found = dict(self._by_halves(sites, np.arange(len(sites)), _members(groups, len(self._bundles[0]))))
        return [found[row] for row in range(len(sites))]

    def landfall_on(self, bodies: Collection[int], position: LonLat, within_nm: float) -> Landfall | None:
        """The nearest place on the shore of these bodies of water, if it is near enough."""
        sites = vectors_of(position)
        edges = self.edges_near(sites[0], within_nm)
        edges = edges[np.isin(self.bodies_at(edges), list(bodies))]
        landfall = self._nearest_of(edges, sites)[0] if len(edges) else None
        return landfall if landfall and landfall.nm <= within_nm else None

    def _by_halves(self, sites: Floats, rows: np.ndarray, bundles: np.ndarray) -> Iterator[tuple[int, Landfall]]:
        """The sites are halved until those of one part lie so close together that few edges can be nearest."""
        bundles = _may_hold_nearest(sites, *self._bundles, bundles)
        if len(sites) == 1 or len(sites) * len(bundles) * _BUNDLE <= _PAIRS_AT_ONCE:
            yield from zip(rows.tolist(), self._nearest_of(_members(bundles, len(self.vectors)), sites), strict=True)
            return
        for half in np.array_split(np.argsort(sites[:, np.ptp(sites, axis=0).argmax()]), 2):
            yield from self._by_halves(sites[half], rows[half], bundles)

    def _nearest_of(self, edges: np.ndarray, sites: Floats) -> list[Landfall]:
        starts = self.vectors[edges]
        along = self.vectors[self.following[edges]] - starts
        # No place on an edge is nearer than its start by more than its length.
        reach = np.sqrt(dot(along, along)) + _CHORD_ERROR
        near = _may_hold_nearest(sites, starts, reach, np.arange(len(edges)))
        chords = np.sqrt(np.abs(2 - 2 * np.einsum("ik,kj->ij", sites, starts[near].T.copy())))
        rows, columns = np.divmod(np.flatnonzero(chords - reach[near] <= chords.min(axis=1)[:, None]), len(near))
        columns = near[columns]
        site, edges, starts, along = sites[rows], edges[columns], starts[columns], along[columns]
        seaward = cross(starts, along)
        offshore = dot(site - starts, seaward) / np.sqrt(dot(seaward, seaward))
        # Scaling the site onto each edge's tangent plane makes the nearest place a plain projection.
        share = (dot(site / dot(site, starts)[:, None] - starts, along) / dot(along, along)).clip(0, 1)
        miles = arc_nm(site, unit(starts + share[:, None] * along))
        firsts = np.searchsorted(rows, np.arange(len(sites)))
        # Of two edges that meet at the nearest vertex, the one that faces the site tells land from water.
        facing = np.where(miles <= np.minimum.reduceat(miles, firsts)[rows] + 1e-9, np.abs(offshore), -1)
        nearest = np.lexsort((-facing, rows))[firsts]
        places = unit(starts[nearest] + share[nearest, None].clip(_END_MARGIN, 1 - _END_MARGIN) * along[nearest])
        inland = offshore[nearest] <= 0
        return list(map(Landfall, edges[nearest].tolist(), places, miles[nearest].tolist(), inland.tolist()))


@cache
def world_shore() -> Shore:
    return Shore()


def shore_vectors(rings: Rings) -> Floats:
    """The vertices, each moved a fixed few centimetres off the grid so that no three lie on one great circle."""
    index = np.arange(len(rings.positions), dtype=np.uint32)
    scrambled = index * (index + np.uint32(12345)) * np.uint32(2654435761)
    scrambled = (scrambled ^ (scrambled >> 15)) * np.uint32(2246822519)
    nudges = np.column_stack([scrambled >> 16, scrambled & 0xFFFF]) / 0xFFFF - 0.5
    return vectors_of(rings.positions + nudges * (0.02 / STEPS_PER_DEGREE))


def _balls(centres: Floats, radii: Floats) -> tuple[Floats, Floats]:
    """For each bundle of consecutive balls, one that holds them all and is centred on the first."""
    firsts = np.arange(0, len(centres), _BUNDLE)
    offsets = centres - np.repeat(centres[firsts], _BUNDLE, axis=0)[: len(centres)]
    return centres[firsts], np.maximum.reduceat(np.sqrt(dot(offsets, offsets)) + radii, firsts)


def _may_hold_nearest(sites: Floats, centres: Floats, radii: Floats, among: np.ndarray) -> np.ndarray:
    # Each centre is on the shore, so the nearest place is no farther than the nearest centre.
    middle = (sites.min(axis=0) + sites.max(axis=0)) / 2
    offsets, spread = centres[among] - middle, sites - middle
    apart = np.sqrt(dot(offsets, offsets))
    return among[apart - radii[among] <= apart.min() + 2 * np.sqrt(dot(spread, spread).max())]


def _members(bundles: np.ndarray, count: int) -> np.ndarray:
    members = (bundles[:, None] * _BUNDLE + np.arange(_BUNDLE)).ravel()
    return members[members < count]
