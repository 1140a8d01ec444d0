"""Which closed waters cut each site off."""

from collections import deque
from collections.abc import Mapping, Sequence

import numpy as np

from geodata.sea.approaches import Departures
from geodata.sea.closed import enters
from geodata.sea.selection import Waters
from geodata.sea.ways import SeaWays, sea_ways
from memd_core.scenario import Scenario
from memd_core.travel import Matrix
from memd_core.waters import ClosedWaters

_recent: deque[tuple[object, dict[int, str]]] = deque(maxlen=4)


def cut_off_sites(scenario: Scenario, departures: Departures, nm: Matrix) -> Mapping[int, str]:
    """As `Travel.cut_off`. A site that has no way even with all waters open is not among them."""
    areas = scenario.waters_closed_now
    count = len(scenario.reserves)
    if not areas:
        return {}
    usable = [row for row, reserve in enumerate(scenario.reserves) if reserve.status != "closed"]
    points = list(range(count, len(nm)))
    served = np.isfinite(nm[:count, count:])
    without_way = np.flatnonzero(~np.concatenate([served.any(axis=1), served[usable].any(axis=0)])).tolist()
    ways_in = [[(site.lon, site.lat), mouth] for site, mouth in zip(scenario.sites, departures.positions, strict=True)]
    found: dict[int, str] = {}
    for area in areas:
        inside = enters(area.polygons, [ways_in[row] for row in without_way])
        found = {row: area.name for row, is_inside in zip(without_way, inside, strict=True) if is_inside} | found
    others = {row: points if row < count else usable for row in without_way if row not in found}
    if others := {row: ends for row, ends in others.items() if ends}:
        key = (others, areas, departures, scenario.channels)
        barriers = next((barriers for known, barriers in list(_recent) if known == key), None)
        if barriers is None:
            barriers = _barriers(others, areas, departures, Waters.of(scenario))
            _recent.appendleft((key, barriers))
        found |= barriers
    return dict(sorted(found.items()))


def _barriers(
    ends: Mapping[int, list[int]],
    areas: Sequence[ClosedWaters],
    departures: Departures,
    waters: Waters,
) -> dict[int, str]:
    """The area to blame for each site.

    It is one of those on the site's shortest way with all waters open: the first that alone cuts it off, if any does.
    """
    rows = sorted({*ends, *(row for each in ends.values() for row in each)})
    index = {row: place for place, row in enumerate(rows)}
    few = departures.only(rows)
    trials: dict[ClosedWaters | None, SeaWays] = {}

    def ways_with(area: ClosedWaters | None) -> SeaWays:
        if area not in trials:
            closed = area.polygons if area else ()
            trials[area] = sea_ways(few.positions, few.reaches, waters._replace(closed=closed), lambda _: None)
        return trials[area]

    found = {}
    for row, others in ends.items():
        start, columns = index[row], [index[other] for other in others]
        nearest = columns[int(ways_with(None).nm[start, columns].argmin())]
        if np.isfinite(ways_with(None).nm[start, nearest]):
            track = few.track(ways_with(None), start, nearest)
            met = [area for area in areas if enters(area.polygons, [track])[0]]
            alone = (area for area in met if len(met) > 1 and np.isinf(ways_with(area).nm[start, columns]).all())
            if barrier := next(alone, met[0] if met else None):
                found[row] = barrier.name
    return found
