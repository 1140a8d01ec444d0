"""A route's saved path, read as the legs between its calls."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from geodata.drift import Sailing, hours_on_arcs
from geodata.sphere import arc_nm, vectors_of
from memd_core.plan import Plan
from memd_core.travel import LonLat, Travel

Leg = tuple[LonLat, ...]

_SAME_PLACE_NM = 1e-3


def legs_between(path: Leg, calls: Sequence[LonLat]) -> list[Leg]:
    """The path cut at each call. The last leg is the way home."""
    vectors, cuts = vectors_of(path), [0]
    for call in vectors_of(calls):
        # A place may have two longitudes, so distances are compared. Rounding them finds the first passing.
        cuts.append(cuts[-1] + int(arc_nm(call, vectors[cuts[-1] :]).round(6).argmin()))
    return [path[start : end + 1] for start, end in pairwise([*cuts, len(path) - 1])]


def along_saved_paths(plan: Plan, today: Travel) -> Travel | None:
    """Today's travel for a plan of one class, but with each leg that it sails measured along its own path.

    None if a path misses one of its calls.
    """
    scenario = plan.scenario
    nm = today.nm.copy()
    hours = today.hours.copy()
    reserves = {each.id: row for row, each in enumerate(scenario.reserves)}
    points = {each.id: row for row, each in enumerate(scenario.points, start=len(reserves))}
    positions = [(site.lon, site.lat) for site in scenario.sites]
    sailing = Sailing(scenario.fleet.speed_kn, *scenario.sea_state.drift)
    for route in plan.routes:
        if not route.path or route.reserve not in reserves or any(stop.point not in points for stop in route.stops):
            return None
        calls, home = [points[stop.point] for stop in route.stops], reserves[route.reserve]
        legs = legs_between(route.path, [positions[call] for call in calls])
        for (start, end), leg in zip(pairwise([home, *calls, home]), legs, strict=True):
            line = vectors_of(leg)
            if arc_nm(line[[0, -1]], vectors_of([positions[start], positions[end]])).max() > _SAME_PLACE_NM:
                return None
            nm[start, end] = arc_nm(line[:-1], line[1:]).sum()
            hours[start, end] = hours_on_arcs(line[:-1], line[1:], sailing)[0].sum()
    return replace(today, nm=nm, hours=hours)
