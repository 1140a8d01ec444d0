"""From a solution to a Plan that people see. Nothing that breaks a rule gets through."""

from itertools import pairwise

from memd_core.model.conditions import condition_notices
from memd_core.model.costs import costs_of
from memd_core.model.deliveries import split_notices
from memd_core.model.instance import IndexedRoute, Instance, Solution
from memd_core.model.rules import broken_rules
from memd_core.model.timing import arrivals_of, miles_of
from memd_core.model.unserved import unserved_of
from memd_core.model.verdict import solution_of
from memd_core.plan import Plan, Route, SearchRecord, Stop
from memd_core.scenario import Scenario
from memd_core.travel import LonLat, Travel


def plan_of(instance: Instance, solution: Solution, search: SearchRecord) -> Plan | None:
    """The solution as a feasible plan with its times, tracks and costs, or None if it breaks a rule."""
    if broken_rules(instance, solution):
        return None
    scenario = instance.scenario
    return Plan(
        status="feasible",
        open_reserves=tuple(scenario.reserves[index].id for index in sorted(solution.reserves)),
        routes=tuple(_route_of(instance, route) for route in solution.routes),
        unserved=unserved_of(instance, solution),
        costs=costs_of(instance, solution),
        notices=notices_of(instance),
        scenario=scenario,
        search=search,
    )


def notices_of(instance: Instance) -> tuple[str, ...]:
    """What to tell of a case, with or without a plan."""
    return (*condition_notices(instance.named), *split_notices(instance.named, instance.deliveries))


def carry_over(scenario: Scenario, travel: Travel, plan: Plan) -> Plan | None:
    """The same ports and routes as a plan for another scenario, or None if they are not valid there."""
    instance = Instance(scenario, travel)
    solution, mismatches = solution_of(instance, plan)
    if mismatches or not plan.found:
        return None
    return plan_of(instance, solution, plan.search.changed(warm_start=True, history=()))


def _route_of(instance: Instance, route: IndexedRoute) -> Route:
    scenario = instance.scenario
    stops = tuple(
        Stop(
            point=scenario.points[arrival.delivery.point].id,
            level=arrival.delivery.level,
            units=arrival.delivery.units,
            arrival_h=arrival.planned,
        )
        for arrival in arrivals_of(instance, route)
    )
    return Route(
        reserve=scenario.reserves[route.reserve].id,
        ship_class=instance.classes[route.ship_class].id,
        load=sum(stop.units for stop in stops),
        distance_nm=miles_of(instance, route),
        path=_path_of(instance, route),
        stops=stops,
        channels=_channels_of(instance, route),
    )


def _channels_of(instance: Instance, route: IndexedRoute) -> tuple[str, ...]:
    on_leg = instance.travel.of_class(route.ship_class).channels
    legs = pairwise(instance.sites_of(route))
    return tuple(dict.fromkeys(name for leg in legs for name in on_leg(*leg))) if on_leg else ()


def _path_of(instance: Instance, route: IndexedRoute) -> tuple[LonLat, ...]:
    sites, track = instance.scenario.sites, instance.travel.of_class(route.ship_class).track
    path = [(sites[route.reserve].lon, sites[route.reserve].lat)]
    for start, end in pairwise(instance.sites_of(route)):
        if start != end:
            path += list(track(start, end))[1:] if track else [(sites[end].lon, sites[end].lat)]
    return tuple(path)
