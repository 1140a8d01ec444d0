"""How a reserve up a river reaches open water. The coastline has no rivers, so the miles are given or estimated."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from geodata.sea.atlas import is_charted
from geodata.sea.placement import MAX_INLAND_NM, MAX_UPRIVER_NM, landfall_of, objection_to
from geodata.sea.shore import Landfall, world_shore
from geodata.sphere import positions_of
from memd_core.limits import MAX_RESERVES
from memd_core.scenario import Scenario
from memd_core.travel import LonLat, Matrix

# Miles by river for each mile of the straight line: an assumption.
WINDING = 1.5


class Approach(NamedTuple):
    """From a reserve at `start` to the open water at `mouth`. Unless `given`, the miles are an estimate."""

    start: LonLat
    mouth: LonLat
    nm: float
    given: bool


def approaches_of(scenario: Scenario) -> dict[str, Approach]:
    """By id, for each reserve that is up a river or has an `approach_nm`. Only sea routes have any.

    A track from such a reserve begins `start`, `mouth`, and a track to it ends `mouth`, `start`.
    """
    if scenario.distance.mode != "sea":
        return {}
    # Only sites on the coast are charted where they stand. Knowing that spares loading the shore.
    if all(reserve.approach_nm is None for reserve in scenario.reserves) and is_charted(
        tuple((site.lon, site.lat) for site in scenario.sites)
    ):
        return {}
    approaches, waters = {}, None
    for reserve in scenario.reserves:
        start = (reserve.lon, reserve.lat)
        if objection_to(start, reserve=True):
            continue
        landfall = landfall_of(start)
        if landfall.inland and landfall.nm > MAX_INLAND_NM:
            waters = _waters_with_points(scenario) if waters is None else waters
            landfall = _river_mouth(start, waters)
        elif reserve.approach_nm is None:
            continue
        ((lon, lat),) = positions_of(landfall.vector[None]).tolist() if landfall.inland else [start]
        nm = WINDING * landfall.nm if reserve.approach_nm is None else reserve.approach_nm
        approaches[reserve.id] = Approach(start, (lon, lat), nm, given=reserve.approach_nm is not None)
    return approaches


def approach_miles(size: int, approaches: Mapping[int, Approach]) -> Matrix:
    """What the approaches, by row, add to each leg between `size` sites."""
    each = np.zeros(size)
    each[list(approaches)] = [approach.nm for approach in approaches.values()]
    miles = each[:, None] + each
    for row, approach in approaches.items():
        miles[row, [other for other in approaches if approaches[other].start == approach.start]] = 0.0
    return miles


def with_approaches(track: Sequence[LonLat], leaving: Approach | None, arriving: Approach | None) -> list[LonLat]:
    """A track on the water, carried on to the reserve at either end."""
    if leaving and arriving and leaving.start == arriving.start:
        return [leaving.start, arriving.start]
    before, after = ([end.start] if end and end.start != end.mouth else [] for end in (leaving, arriving))
    return [*before, *track, *after]


def _waters_with_points(scenario: Scenario) -> frozenset[int]:
    return frozenset(world_shore().body_at(landfall_of((point.lon, point.lat)).edge) for point in scenario.points)


@lru_cache(maxsize=2 * MAX_RESERVES)
def _river_mouth(position: LonLat, waters: frozenset[int]) -> Landfall:
    """A lake that holds no point leads nowhere, so it is passed over if water that does is near enough."""
    nearest, shore = landfall_of(position), world_shore()
    if shore.body_at(nearest.edge) in waters:
        return nearest
    return shore.landfall_on(waters, position, MAX_UPRIVER_NM) or nearest
