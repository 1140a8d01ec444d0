"""From a decision to a Plan that people see. Nothing that breaks a rule gets through."""

from itertools import pairwise

from memd_core.model.costs import costs_of
from memd_core.model.deliveries import split_notices
from memd_core.model.instance import Decision, Instance, Trip
from memd_core.model.rules import broken_rules
from memd_core.model.shortfall import unserved_of
from memd_core.model.timing import arrivals_of, miles_of
from memd_core.model.verdict import decision_of
from memd_core.plan import Plan, Route, SearchRecord, Stop
from memd_core.scenario import Scenario
from memd_core.travel import LonLat, Travel


def plan_of(instance: Instance, decision: Decision, search: SearchRecord) -> Plan | None:
    """The decision as a feasible plan with its times, tracks and costs, or None if it breaks a rule."""
    if broken_rules(instance, decision):
        return None
    scenario = instance.scenario
    return Plan(
        status="feasible",
        open_reserves=tuple(scenario.reserves[index].id for index in sorted(decision.reserves)),
        routes=tuple(_route_of(instance, trip) for trip in decision.trips),
        unserved=unserved_of(instance, decision),
        costs=costs_of(instance, decision),
        notices=split_notices(instance.named, instance.deliveries),
        scenario=scenario,
        search=search,
    )


def carry_over(scenario: Scenario, travel: Travel, plan: Plan) -> Plan | None:
    """The same ports and routes as a plan for another scenario, or None if they are not valid there."""
    instance = Instance(scenario, travel)
    decision, mismatches = decision_of(instance, plan)
    if mismatches or not plan.found:
        return None
    return plan_of(instance, decision, plan.search.changed(warm_start=True, history=()))


def _route_of(instance: Instance, trip: Trip) -> Route:
    scenario = instance.scenario
    stops = tuple(
        Stop(
            point=scenario.points[arrival.delivery.point].id,
            level=arrival.delivery.level,
            units=arrival.delivery.units,
            arrival_h=arrival.planned,
        )
        for arrival in arrivals_of(instance, trip)
    )
    return Route(
        reserve=scenario.reserves[trip.reserve].id,
        load=sum(stop.units for stop in stops),
        distance_nm=miles_of(instance, trip),
        path=_path_of(instance, trip),
        stops=stops,
    )


def _path_of(instance: Instance, trip: Trip) -> tuple[LonLat, ...]:
    sites, track = instance.scenario.sites, instance.travel.track
    path = [(sites[trip.reserve].lon, sites[trip.reserve].lat)]
    for start, end in pairwise(instance.sites_of(trip)):
        if start != end:
            path += list(track(start, end))[1:] if track else [(sites[end].lon, sites[end].lat)]
    return tuple(path)
