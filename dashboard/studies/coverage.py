"""Joins the points, the water and the best sets into one Coverage."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import lru_cache

from geodata.coverage.area import CoverageArea, area_of
from geodata.coverage.bands import water_coverage
from geodata.coverage.measured import Coverage
from geodata.travel import travel_for
from memd_core.coverage.best_sets import best_sets
from memd_core.coverage.response import hours_to_points, response_at_points
from memd_core.errors import InputError
from memd_core.language import english
from memd_core.plan import Plan
from memd_core.progress import ShouldStop, never
from memd_core.scenario import Scenario
from memd_core.waters import CoverageStandard

# A fraction of the work, and all that is known so far. It may raise to abandon the work.
OnCoverage = Callable[[float, Coverage | None], None]

BEST_SECONDS = 30.0
_DOCUMENT_SECONDS = 10.0


def coverage_of(
    scenario: Scenario,
    reserves: Collection[str],
    *,
    area: CoverageArea | None = None,
    water: bool = True,
    best: bool = True,
    seconds: float = BEST_SECONDS,
    on_progress: OnCoverage = lambda fraction, found: None,
    should_stop: ShouldStop = never,
) -> Coverage:
    """Of the reserves with these ids. `area` stands in for the scenario's.

    `seconds` limits the search for the best sets, and `should_stop` ends it.
    """
    rows = [row for row, reserve in enumerate(scenario.reserves) if reserve.id in reserves]
    by_matrix, stages = scenario.distance.mode == "matrix", 1 + water + best
    # First, so that a bad area is refused before any charting.
    area = (area or area_of(scenario)) if water and not by_matrix else None
    hours = hours_to_points(scenario, travel_for(scenario, lambda fraction: on_progress(fraction / stages, None)))
    found = Coverage(scenario, tuple(scenario.reserves[row].id for row in rows), response_at_points(hours, rows))
    if area is not None:
        measured = water_coverage(scenario, area, rows, lambda fraction: on_progress((1 + fraction) / stages, found))
        found = replace(found, water=measured)
    elif water:
        found = replace(found, no_water=_why_no_water(by_matrix=by_matrix))
    for each in best_sets(scenario, hours, seconds=seconds, should_stop=should_stop) if best else ():
        found = replace(found, best_sets=(*found.best_sets, each))
        on_progress((stages - 1 + each.once) / stages, found)
    return found


def points_reached(plan: Plan, standard: CoverageStandard | None = None) -> Coverage:
    """Only the shares of points, which take no time: by this standard, or else the plan's own."""
    scenario = plan.scenario.model_copy(update={"coverage": standard or plan.scenario.coverage})
    return coverage_of(scenario, plan.open_reserves, water=False, best=False)


def for_documents(plan: Plan) -> Coverage:
    """The whole coverage of a plan. An area with no water costs a report its bands, and not the rest."""
    return _for_documents(plan.scenario, plan.open_reserves)


@lru_cache(maxsize=1)
def _for_documents(scenario: Scenario, reserves: tuple[str, ...]) -> Coverage:
    try:
        area_of(scenario)
    except InputError:
        reason = english("There are no shares of water, since the area of responsibility holds none.")
        return replace(coverage_of(scenario, reserves, water=False, seconds=_DOCUMENT_SECONDS), no_water=reason)
    return coverage_of(scenario, reserves, seconds=_DOCUMENT_SECONDS)


def _why_no_water(*, by_matrix: bool) -> str:
    if by_matrix:
        return english("There are no shares of water, since the distance table gives miles only between the sites.")
    return english("There are no shares of water, since the sites enclose none and no area is given.")
