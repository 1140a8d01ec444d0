"""From a scenario to its miles, hours and tracks, in any of the three distance modes."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from geodata.direct import DirectLegs
from geodata.drift import Sailing
from geodata.sea.atlas import sea_legs
from geodata.sea.legs import SeaLegs
from geodata.sea.placement import objection_to
from memd_core.scenario import Reserve, Scenario, Site
from memd_core.travel import LonLat, Matrix, Travel

# A search draws the same few legs again for every better plan.
_TRACKS_KEPT = 10_000


def travel_for(scenario: Scenario, on_progress: Callable[[float], None] | None = None) -> Travel:
    """The scenario's matrices and tracks.

    `on_progress` hears a fraction from 0 to 1 while new waters are charted, and may raise to abandon the work.
    """
    positions = tuple((site.lon, site.lat) for site in scenario.sites)
    legs: SeaLegs | DirectLegs
    if scenario.distance.mode == "sea":
        legs = sea_legs(positions, [_name_of(site) for site in scenario.sites], on_progress or (lambda _: None))
    else:
        legs = _direct_legs(positions)
    sailing = Sailing(scenario.fleet.speed_kn, *scenario.sea_state.drift)
    given = scenario.distance.nm
    nm = legs.nm.copy() if given is None else np.array(given, dtype=np.float64).reshape(legs.nm.shape)
    if sailing.calm:
        hours = nm / sailing.speed_kn
    elif given is None:
        hours = _hours_in_drift(legs, sailing).copy()
    else:
        # A user's miles are sailed at the great circle's pace. Sites at one position have no heading to drift on.
        hours = np.divide(nm * _hours_in_drift(legs, sailing), legs.nm, out=nm / sailing.speed_kn, where=legs.nm > 0)
    return Travel(nm, hours, lru_cache(_TRACKS_KEPT)(lambda start, end: tuple(legs.track(start, end))))


def placement_problem(scenario: Scenario, name: str, lon: float, lat: float) -> str | None:
    """Why a site cannot stand at this position, or None if it can. Only sea routes mind."""
    objection = objection_to((lon, lat)) if scenario.distance.mode == "sea" else None
    return objection and f"{name} {objection}"


def prepare_sea() -> None:
    """Load the coastline and the compiled search now, so that the first move of a site is as quick as the rest."""
    from geodata.sea.charting import extended

    # Either side of Bornholm: any two places make the search load or compile.
    extended(SeaLegs.empty(), [(14.5, 55.1), (15.3, 55.1)], lambda _: None)


def _name_of(site: Site) -> str:
    kind = "Reserve" if isinstance(site, Reserve) else "Point"
    return f"{kind} {site.id}" if site.name == site.id else f"{kind} {site.name} (id {site.id})"


@lru_cache(maxsize=2)
def _direct_legs(positions: tuple[LonLat, ...]) -> DirectLegs:
    return DirectLegs(positions)


@lru_cache(maxsize=2)
def _hours_in_drift(legs: SeaLegs | DirectLegs, sailing: Sailing) -> Matrix:
    return legs.hours(sailing)
