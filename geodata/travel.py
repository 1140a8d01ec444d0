"""From a scenario to its miles, hours and tracks, in any of the three distance modes."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import lru_cache

import numpy as np

from geodata.direct import DirectLegs
from geodata.drift import Sailing
from geodata.sea.approaches import WINDING, approach_miles, approaches_of, with_approaches
from geodata.sea.atlas import is_charted, sea_legs
from geodata.sea.legs import SeaLegs
from geodata.sea.placement import objection_to
from memd_core.errors import InputError
from memd_core.fleet import ShipClass
from memd_core.limits import MAX_CLASSES
from memd_core.plan import Plan
from memd_core.scenario import Reserve, Scenario, Site
from memd_core.travel import LonLat, Matrix, Travel

# A search draws the same few legs again for every better plan.
_TRACKS_KEPT = 10_000


def travel_for(scenario: Scenario, on_progress: Callable[[float], None] | None = None) -> Travel:
    """The scenario's matrices and tracks.

    `on_progress` hears a fraction from 0 to 1 while new waters are charted, and may raise to abandon the work.
    """
    standard, *others = (_travel_of(scenario, each, on_progress or (lambda _: None)) for each in scenario.classes)
    return replace(standard, others=tuple(others))


def _travel_of(scenario: Scenario, ship_class: ShipClass, on_progress: Callable[[float], None]) -> Travel:
    sailing = Sailing(ship_class.speed_kn, *((0.0, 0.0) if ship_class.flies else scenario.sea_state.drift))
    if scenario.distance.mode == "sea" and not ship_class.flies:
        return _by_sea(scenario, sailing, on_progress)
    legs = _direct_legs(tuple((site.lon, site.lat) for site in scenario.sites))
    given = None if ship_class.flies else scenario.distance.nm
    nm = legs.nm.copy() if given is None else np.array(given, dtype=np.float64).reshape(legs.nm.shape)
    if sailing.calm:
        hours = nm / sailing.speed_kn
    elif given is None:
        hours = _hours_in_drift(legs, sailing).copy()
    else:
        # A user's miles are sailed at the great circle's pace. Sites at one position have no heading to drift on.
        hours = np.divide(nm * _hours_in_drift(legs, sailing), legs.nm, out=nm / sailing.speed_kn, where=legs.nm > 0)
    return Travel(nm, hours, lru_cache(_TRACKS_KEPT)(lambda start, end: tuple(legs.track(start, end))))


def placement_problem(scenario: Scenario, name: str, lon: float, lat: float, *, reserve: bool = False) -> str | None:
    """Why a point, or a reserve, cannot stand at this position; None if it can. Only sea routes mind."""
    objection = objection_to((lon, lat), reserve=reserve) if scenario.distance.mode == "sea" else None
    return objection and f"{name} {objection}"


def approach_notices(scenario: Scenario, reserve_ids: Collection[str]) -> tuple[str, ...]:
    """Which of these reserves have an estimated approach, or else that the approaches given have no effect."""
    if scenario.distance.mode != "sea":
        unused = any(reserve.approach_nm is not None for reserve in scenario.reserves)
        return ("The reserves' approach_nm has no effect, since distances are not measured by sea.",) if unused else ()
    approaches = approaches_of(scenario)
    return tuple(
        f"{_name_of(reserve)} lies inland. Its approach to open water is an estimate: {approach.nm:,.1f} nm, which is "
        f"{WINDING:g} times the straight line. Set its approach_nm if you know the real distance."
        for reserve in scenario.reserves
        if reserve.id in reserve_ids and (approach := approaches.get(reserve.id)) and not approach.given
    )


def with_approach_notices(plan: Plan) -> Plan:
    """The plan, with a notice of each estimated approach that its ships sail."""
    added = approach_notices(plan.scenario, {route.reserve for route in plan.routes})
    return plan.model_copy(update={"notices": tuple(dict.fromkeys((*plan.notices, *added)))}) if added else plan


def prepare_sea() -> None:
    """Load the coastline and the compiled search now, so that the first move of a site is as quick as the rest."""
    from geodata.sea.charting import extended

    # Either side of Bornholm: any two places make the search load or compile.
    extended(SeaLegs.empty(), [(14.5, 55.1), (15.3, 55.1)], lambda _: None)


def _by_sea(scenario: Scenario, sailing: Sailing, on_progress: Callable[[float], None]) -> Travel:
    """Legs are charted from the mouth of each approach, so changing its miles searches nothing."""
    by_id = approaches_of(scenario)
    approaches = {row: by_id[reserve.id] for row, reserve in enumerate(scenario.reserves) if reserve.id in by_id}
    positions = tuple(
        approaches[row].mouth if row in approaches else (site.lon, site.lat) for row, site in enumerate(scenario.sites)
    )
    if not is_charted(positions):
        _refuse_misplaced(scenario)
    legs = sea_legs(positions, on_progress)
    added_nm = approach_miles(len(positions), approaches)
    nm = legs.nm + added_nm
    # An approach's headings are not known, and the sea's current does not run up it.
    hours = nm / sailing.speed_kn if sailing.calm else _hours_in_drift(legs, sailing) + added_nm / sailing.speed_kn

    @lru_cache(_TRACKS_KEPT)
    def track(start: int, end: int) -> tuple[LonLat, ...]:
        return tuple(with_approaches(legs.track(start, end), approaches.get(start), approaches.get(end)))

    return Travel(nm, hours, track)


def _refuse_misplaced(scenario: Scenario) -> None:
    problems = [
        placement_problem(scenario, _name_of(site), site.lon, site.lat, reserve=isinstance(site, Reserve))
        for site in scenario.sites
    ]
    if any(problems):
        raise InputError(*filter(None, problems))


def _name_of(site: Site) -> str:
    kind = "Reserve" if isinstance(site, Reserve) else "Point"
    return f"{kind} {site.id}" if site.name == site.id else f"{kind} {site.name} (id {site.id})"


@lru_cache(maxsize=2)
def _direct_legs(positions: tuple[LonLat, ...]) -> DirectLegs:
    return DirectLegs(positions)


@lru_cache(maxsize=MAX_CLASSES + 1)
def _hours_in_drift(legs: SeaLegs | DirectLegs, sailing: Sailing) -> Matrix:
    return legs.hours(sailing)
