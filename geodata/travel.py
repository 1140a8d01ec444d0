"""From a scenario to its miles, hours and tracks, in any of the three distance modes."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from geodata.direct import DirectLegs
from geodata.drift import Sailing
from geodata.sea.approaches import departures_of, is_known_coastal
from geodata.sea.cut_off import cut_off_sites
from geodata.sea.legs import SeaLegs
from geodata.sea.notices import approach_notices
from geodata.sea.placement import objections_to
from geodata.sea.selection import Waters
from geodata.sea.ways import TRACKS_KEPT, sea_ways
from memd_core.errors import InputError
from memd_core.fleet import ShipClass
from memd_core.language import tr
from memd_core.limits import MAX_CLASSES
from memd_core.plan import Plan
from memd_core.scenario import Reserve, Scenario, Site
from memd_core.travel import LonLat, Matrix, Travel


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
    return Travel(nm, hours, lru_cache(TRACKS_KEPT)(lambda start, end: tuple(legs.track(start, end))))


def placement_problem(scenario: Scenario, name: str, lon: float, lat: float, *, reserve: bool = False) -> str | None:
    """Why a point, or a reserve, cannot stand at this position; None if it can. Only sea routes mind."""
    return placement_problems(scenario, [(lon, lat)], lambda _: name, reserve=reserve).get(0)


def placement_problems(
    scenario: Scenario, positions: Sequence[LonLat], name_of: Callable[[int], str], *, reserve: bool
) -> dict[int, str]:
    """As `placement_problem`, by row, for many positions at once."""
    by_sea = scenario.distance.mode == "sea"
    return objections_to(positions, scenario.channels, name_of, reserve=reserve) if by_sea else {}


def with_approach_notices(plan: Plan) -> Plan:
    """The plan, with the `approach_notices` of the reserves that its ships sail from."""
    flying = {each.id for each in plan.scenario.classes if each.flies}
    added = approach_notices(plan.scenario, {route.reserve for route in plan.routes if route.ship_class not in flying})
    return plan.model_copy(update={"notices": tuple(dict.fromkeys((*plan.notices, *added)))}) if added else plan


def prepare_sea() -> None:
    """Load the coastline and the compiled search now, so that the first move of a site is as quick as the rest."""
    from geodata.sea.charting import extended

    # Either side of Bornholm: any two places make the search load or compile.
    extended(SeaLegs.empty(), [(14.5, 55.1), (15.3, 55.1)], (), lambda _: None, compile_now=True)


def _by_sea(scenario: Scenario, sailing: Sailing, on_progress: Callable[[float], None]) -> Travel:
    if not is_known_coastal(scenario):
        refuse_misplaced(scenario)
    departures, waters = departures_of(scenario), Waters.of(scenario)
    ways = sea_ways(departures.positions, departures.reaches, waters, on_progress)
    added_nm = departures.added_nm(waters.closed)
    nm = ways.nm + added_nm
    # An approach's headings are not known, and the sea's current does not run up it.
    hours = ways.hours(sailing) + added_nm / sailing.speed_kn
    track = partial(departures.track, ways)
    channels = lru_cache(TRACKS_KEPT)(ways.channels)
    return Travel(nm, hours, track, channels=channels, cut_off=cut_off_sites(scenario, departures, nm))


def _name_of(site: Site) -> str:
    name = site.id if site.name == site.id else tr("{place} (id {id})", place=site.name, id=site.id)
    return tr("Reserve {name}", name=name) if isinstance(site, Reserve) else tr("Point {name}", name=name)


def refuse_misplaced(scenario: Scenario, name_of: Callable[[Site], str] = _name_of) -> None:
    def problems_of(sites: Sequence[Site], *, reserve: bool) -> list[str]:
        positions = [(site.lon, site.lat) for site in sites]
        return list(placement_problems(scenario, positions, lambda row: name_of(sites[row]), reserve=reserve).values())

    if problems := problems_of(scenario.reserves, reserve=True) + problems_of(scenario.points, reserve=False):
        raise InputError(*problems)


@lru_cache(maxsize=2)
def _direct_legs(positions: tuple[LonLat, ...]) -> DirectLegs:
    return DirectLegs(positions)


@lru_cache(maxsize=MAX_CLASSES + 1)
def _hours_in_drift(legs: DirectLegs, sailing: Sailing) -> Matrix:
    return legs.hours(sailing)
