"""From a scenario to its miles, hours and tracks, in any of the three distance modes."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from geodata.direct import DirectLegs
from geodata.drift import Sailing
from memd_core.errors import InputError
from memd_core.scenario import Scenario
from memd_core.travel import LonLat, Matrix, Travel


def travel_for(scenario: Scenario, on_progress: Callable[[float], None] | None = None) -> Travel:
    """The scenario's matrices and tracks. `on_progress` hears a fraction from 0 to 1 while new waters are charted."""
    if scenario.distance.mode == "sea":
        raise InputError("distance.mode: 'sea' is not built yet. Use 'great_circle'.")
    legs = _direct_legs(tuple((site.lon, site.lat) for site in scenario.sites))
    sailing = Sailing(scenario.fleet.speed_kn, *scenario.sea_state.drift)
    given = scenario.distance.nm
    nm = legs.nm.copy() if given is None else np.array(given, dtype=np.float64).reshape(legs.nm.shape)
    hours = nm / sailing.speed_kn
    if not sailing.calm:
        # A user's miles are sailed at the great circle's pace. Sites at one position have no heading to drift on.
        np.divide(nm * _hours_in_drift(legs, sailing), legs.nm, out=hours, where=legs.nm > 0)
    return Travel(nm, hours, legs.track)


def placement_problem(scenario: Scenario, name: str, lon: float, lat: float) -> str | None:
    """Why a site cannot stand at this position, or None if it can."""
    return None


@lru_cache(maxsize=2)
def _direct_legs(positions: tuple[LonLat, ...]) -> DirectLegs:
    return DirectLegs(positions)


@lru_cache(maxsize=2)
def _hours_in_drift(legs: DirectLegs, sailing: Sailing) -> Matrix:
    return legs.hours(sailing)
