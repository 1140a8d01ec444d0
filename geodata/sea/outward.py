"""Ways by sea from a few reserves to very many positions, such as those of a grid."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from geodata.coast.rings import Ints
from geodata.drift import Sailing, hours_on_arcs
from geodata.sea.approaches import Departures, departures_of
from geodata.sea.atlas import sea_legs
from geodata.sea.channel_ways import BySea, ChannelWays
from geodata.sea.closed import Polygons
from geodata.sea.ends import Ends
from geodata.sea.legs import NONE, SeaLegs, hours_to_turns
from geodata.sea.lines import TOUCH_NM
from geodata.sea.locating import world_triangles_holding
from geodata.sea.network import Sites
from geodata.sea.open_water import Berths, OpenWater, open_water
from geodata.sea.placement import landfall_of
from geodata.sea.search import Tree, navigator, search_threads
from geodata.sea.selection import Waters, shortest_ways
from geodata.sea.waterways import Waterway, gates_of
from geodata.sea.ways import ashore_reach
from geodata.sphere import Floats, vectors_of
from memd_core.fleet import ShipClass
from memd_core.scenario import Scenario, SeaState
from memd_core.travel import LonLat, Matrix


def afloat(positions: ArrayLike) -> np.ndarray:
    """For rows of (lon, lat), whether each is on the water, closed or not."""
    return _located(np.asarray(positions, dtype=np.float64).tobytes())[1] != NONE


class WaysOut:
    """`nm` runs from reserves to positions, and is infinite ashore, in closed waters and where there is no way."""

    def __init__(self, ways: "_Ways", approach_nm: Floats, sea_state: SeaState) -> None:
        self._ways = ways
        self._approach_nm = approach_nm[:, None]
        self._sea_state = sea_state
        self.nm: Matrix = ways.nm + self._approach_nm

    def hours(self, ship_class: ShipClass, sea_state: SeaState | None = None) -> Matrix:
        """Of sailing outward alone, in the scenario's sea state unless another is given."""
        return self.hours_at(Sailing(ship_class.speed_kn, *(sea_state or self._sea_state).drift))

    def hours_at(self, sailing: Sailing) -> Matrix:
        return self._ways.hours(sailing) + self._approach_nm / sailing.speed_kn


def ways_out(
    scenario: Scenario, reserve_ids: Sequence[str], positions: ArrayLike, within_nm: float = np.inf
) -> WaysOut:
    """The same miles and hours as `travel_for` gives to a point at each of the positions that is afloat.

    Ways longer than `within_nm` may be left out, which spares a search round a continent.
    """
    rows = {reserve.id: row for row, reserve in enumerate(scenario.reserves)}
    departures, waters = departures_of(scenario).only([rows[each] for each in reserve_ids]), Waters.of(scenario)
    places, triangles = _located(np.asarray(positions, dtype=np.float64).tobytes())
    ends = Ends(places, places, triangles, np.where(triangles == NONE, -1, TOUCH_NM))
    return ways_to(ends, departures, waters, scenario.sea_state, within_nm)


def ways_to(
    ends: Ends, departures: Departures, waters: Waters, sea_state: SeaState, within_nm: float = np.inf
) -> WaysOut:
    """As `ways_out`, to ends that may lie ashore."""
    ashore_nm = np.array([each.nm * each.inland for each in map(landfall_of, departures.positions)])
    starts = Sites(vectors_of(departures.positions), ashore_reach(ashore_nm, departures.reaches))
    searches: dict[Polygons, _Searches] = {}

    def measure(waterways: list[Waterway], closed: Polygons) -> _Ways:
        if closed not in searches:
            water = open_water(closed)
            searches.clear()
            searches[closed] = _Searches(water, water.afloat_in(ends.berths, ends.triangles_open(closed)), within_nm)
        legs = sea_legs((*departures.positions, *gates_of(waterways)), closed, lambda _: None)
        return _Ways(legs, searches[closed], starts, ends, waterways, waters.closed, closed)

    ways = shortest_ways(starts, Sites(ends.vectors, ends.reach_nm), waters, measure)
    return WaysOut(ways, departures.approach_nm(waters.closed), sea_state)


@lru_cache(maxsize=2)
def _located(positions: bytes) -> tuple[Floats, Ints]:
    """The same grid is asked about for one reserve after another."""
    places = vectors_of(np.frombuffer(positions))
    return places, world_triangles_holding(places)


class _Searches:
    """From each source to the targets on its body of water, made once."""

    def __init__(self, water: OpenWater, targets: Berths, within_nm: float) -> None:
        self.water = water
        self.targets = targets
        self._within_nm = within_nm
        by_triangle = np.argsort(targets.triangles, kind="stable")
        self._on_body = {body: by_triangle[targets.bodies[by_triangle] == body] for body in np.unique(targets.bodies)}
        self._trees: dict[LonLat, tuple[np.ndarray, Tree] | None] = {}

    def from_each(self, sources: Sequence[LonLat]) -> list[tuple[np.ndarray, Tree] | None]:
        """The columns of the targets, and the tree that leads to them."""
        new = list(dict.fromkeys(source for source in sources if source not in self._trees))
        with ThreadPoolExecutor(search_threads()) as threads:
            self._trees |= zip(new, threads.map(self._search, *self.water.berths(new)), strict=True)
        return [self._trees[source] for source in sources]

    def _search(self, start: Floats, triangle: int, body: int) -> tuple[np.ndarray, Tree] | None:
        if body == NONE or (columns := self._on_body.get(body)) is None:
            return None
        ends = self.targets.vectors[columns], self.targets.triangles[columns]
        with navigator(self.water.mesh) as pilot:
            return columns, pilot.tree(start, int(triangle), *ends, lambda: None, within_nm=self._within_nm)


class _Ways:
    """`legs` hold the reserves and then the gates of the waterways."""

    def __init__(
        self,
        legs: SeaLegs,
        searches: _Searches,
        starts: Sites,
        ends: Ends,
        waterways: list[Waterway],
        own: Polygons,
        closed: Polygons,
    ) -> None:
        self._legs = legs
        self._count = len(starts.vectors)
        self._ends = ends
        self._targets = searches.targets
        self._closed = closed
        self._sources = [(lon, lat) for lon, lat in legs.positions.tolist()]
        to_gates = legs.nm[:, self._count :]
        sites = Sites(ends.vectors, ends.reach_nm)
        self._channels = ChannelWays(waterways, starts, sites, own, to_gates) if waterways else None
        used = np.append(np.ones(self._count), self._channels.comes_out.any(axis=0) if self._channels else [])
        rows = np.flatnonzero(used).tolist()
        self._trees = dict(zip(rows, searches.from_each([self._sources[row] for row in rows]), strict=True))
        self.turns = np.concatenate([legs.sites, *(search[1].turns for search in self._trees.values() if search)])
        to_ends = self._by_sea(None)
        self.nm: Matrix = self._channels.finish(BySea(to_gates, to_ends)) if self._channels else to_ends

    def hours(self, sailing: Sailing) -> Matrix:
        if sailing.calm and not (self._channels and self._channels.slows(sailing.speed_kn)):
            return self.nm / sailing.speed_kn
        to_ends = self._by_sea(None) / sailing.speed_kn if sailing.calm else self._by_sea(sailing)
        if self._channels is None:
            return to_ends
        return self._channels.hours(BySea(self._legs.hours(sailing)[:, self._count :], to_ends), sailing.speed_kn)

    def bodies(self, gates: Sequence[LonLat]) -> tuple[set[int], np.ndarray]:
        water = open_water(self._closed)
        reached = np.union1d(water.berths(self._sources).bodies, self._targets.bodies)
        return set(reached.tolist()), water.berths(gates).bodies

    def _by_sea(self, sailing: Sailing | None) -> Matrix:
        """From every source: the hours, or else the miles."""
        legs, totals = self._legs, np.full((len(self._sources), len(self._targets.vectors)), np.inf)
        to_water = legs.ashore_nm if sailing is None else hours_on_arcs(legs.sites, legs.berths, sailing)[0]
        from_water = self._ends.ashore_nm
        if sailing is not None:
            ashore = np.flatnonzero(from_water)
            from_water[ashore] = hours_on_arcs(self._ends.berths[ashore], self._ends.vectors[ashore], sailing)[0]
        for row, search in self._trees.items():
            if search is None:
                continue
            columns, tree = search
            onward = tree.miles
            if sailing is not None:
                last = hours_on_arcs(tree.turns[tree.last_turn], self._targets.vectors[columns], sailing)[0]
                to_turns = hours_to_turns(tree.turns, tree.turn_before, sailing)[0]
                onward = np.where(np.isfinite(tree.miles), to_turns[tree.last_turn] + last, np.inf)
            totals[row, columns] = to_water[row] + onward + from_water[columns]
        # Sites at one position are 0 apart, even ashore.
        for row, site in enumerate(legs.sites):
            columns = np.flatnonzero(self._ends.vectors[:, 0] == site[0])
            totals[row, columns[(self._ends.vectors[columns] == site).all(axis=1)]] = 0.0
        return totals
