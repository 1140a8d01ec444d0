"""How a reserve far from any water or channel reaches them. The miles are given or estimated."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from geodata.sea.atlas import Positions, known_legs
from geodata.sea.closed import Polygons, enters
from geodata.sea.lines import TOUCH_NM
from geodata.sea.placement import (
    MAX_INLAND_NM,
    MAX_LATITUDE,
    MAX_UPRIVER_NM,
    landfall_of,
    landfalls_of,
    nearest_channel,
    objections_to,
)
from geodata.sea.selection import Waters
from geodata.sea.shore import Landfall, world_shore
from geodata.sea.ways import Reaches, SeaWays, first_closed
from geodata.sphere import Floats, positions_of
from memd_core.limits import MAX_RESERVES
from memd_core.scenario import Scenario
from memd_core.travel import LonLat, Matrix

# Miles by river for each mile of the straight line: an assumption.
WINDING = 1.5


class Approach(NamedTuple):
    """From a reserve at `start` to the open water or channel at `mouth`. Unless `given`, the miles are an estimate."""

    start: LonLat
    mouth: LonLat
    nm: float
    given: bool


class Departures(NamedTuple):
    """Where each site's ways start. That is the mouth of its approach, so a change of its miles needs no search."""

    positions: Positions
    approaches: Mapping[int, Approach]

    @property
    def reaches(self) -> Reaches:
        """Miles that are given run all the way to open water, so they leave no choice of a channel."""
        return tuple((row, -1.0 if each.given else TOUCH_NM) for row, each in self.approaches.items())

    def only(self, rows: Sequence[int]) -> "Departures":
        approaches = {place: self.approaches[row] for place, row in enumerate(rows) if row in self.approaches}
        return Departures(tuple(self.positions[row] for row in rows), approaches)

    def approach_nm(self, closed: Polygons) -> Floats:
        """By site; infinite where the approach meets closed waters."""
        shut = enters(closed, [(each.start, each.mouth) for each in self.approaches.values()])
        miles = np.zeros(len(self.positions))
        miles[list(self.approaches)] = np.where(shut, np.inf, [each.nm for each in self.approaches.values()])
        return miles

    def added_nm(self, closed: Polygons) -> Matrix:
        """What the approaches add to each leg."""
        each = self.approach_nm(closed)
        miles = each[:, None] + each
        for row, approach in self.approaches.items():
            miles[row, [other for other, its in self.approaches.items() if its.start == approach.start]] = 0.0
        return miles

    def track(self, ways: SeaWays, start: int, end: int) -> tuple[LonLat, ...]:
        """The track on the water, carried on to the reserve at either end."""
        leaving, arriving = self.approaches.get(start), self.approaches.get(end)
        if leaving and arriving and leaving.start == arriving.start:
            return leaving.start, arriving.start
        before, after = ([each.start] if each and each.start != each.mouth else [] for each in (leaving, arriving))
        return (*before, *ways.track(start, end), *after)


def departures_of(scenario: Scenario) -> Departures:
    by_id = approaches_of(scenario)
    approaches = {row: by_id[reserve.id] for row, reserve in enumerate(scenario.reserves) if reserve.id in by_id}
    positions = tuple(
        approaches[row].mouth if row in approaches else (site.lon, site.lat) for row, site in enumerate(scenario.sites)
    )
    return Departures(positions, approaches)


def approaches_of(scenario: Scenario) -> dict[str, Approach]:
    """By id, for each reserve that is far from any water or channel, or has an `approach_nm`. Only sea routes have any.

    A track from such a reserve begins `start`, `mouth`, and a track to it ends `mouth`, `start`.
    """
    if scenario.distance.mode != "sea":
        return {}
    if all(reserve.approach_nm is None for reserve in scenario.reserves) and is_known_coastal(scenario):
        return {}
    approaches = {}
    waters = None
    starts = [(reserve.lon, reserve.lat) for reserve in scenario.reserves]
    misplaced = objections_to(starts, scenario.channels, str, reserve=True)
    for row, (reserve, start) in enumerate(zip(scenario.reserves, starts, strict=True)):
        given = reserve.approach_nm
        if row in misplaced:
            continue
        landfall = landfall_of(start)
        mouth, straight_nm = landfall.vector, landfall.nm
        if landfall.inland and landfall.nm > MAX_INLAND_NM:
            waters = _waters_with_points(scenario) if waters is None else waters
            _, mouth, straight_nm, _ = _river_mouth(start, waters)
            if given is None:
                mouth, straight_nm = nearest_channel(start, scenario.channels, straight_nm) or (mouth, straight_nm)
        if given is not None or (landfall.inland and straight_nm > MAX_INLAND_NM):
            ((lon, lat),) = positions_of(mouth[None]).tolist() if landfall.inland else [start]
            nm = WINDING * straight_nm if given is None else given
            approaches[reserve.id] = Approach(start, (lon, lat), nm, given=given is not None)
    return approaches


def is_known_coastal(scenario: Scenario) -> bool:
    """Whether the sites have been charted before, and found to be on the water or the coast.

    Knowing that spares loading the shore.
    """
    positions = tuple((site.lon, site.lat) for site in scenario.sites)
    legs = known_legs(positions, first_closed(positions, Waters.of(scenario)))
    charted = all(abs(lat) <= MAX_LATITUDE for _, lat in positions)
    return charted and legs is not None and bool((legs.ashore_nm <= MAX_INLAND_NM).all())


def _waters_with_points(scenario: Scenario) -> frozenset[int]:
    landfalls = landfalls_of([(point.lon, point.lat) for point in scenario.points])
    edges = np.array([landfall.edge for landfall in landfalls], dtype=np.int32)
    return frozenset(world_shore().bodies_at(edges).tolist())


@lru_cache(maxsize=2 * MAX_RESERVES)
def _river_mouth(position: LonLat, waters: frozenset[int]) -> Landfall:
    """A lake that holds no point leads nowhere, so it is passed over if water that does is near enough."""
    nearest = landfall_of(position)
    shore = world_shore()
    if int(shore.bodies_at(nearest.edge)) in waters:
        return nearest
    return shore.landfall_on(waters, position, MAX_UPRIVER_NM) or nearest
