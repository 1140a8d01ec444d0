"""OR-Tools and PyVRP on our scenarios. Each gives orders for our checker to judge."""

import time
from itertools import product
from typing import NamedTuple

import numpy as np

from geodata.travel import travel_for
from memd_core.model.instance import Instance
from memd_core.model.verdict import Orders
from memd_core.scenario import Scenario

# Both peers work in whole numbers.
_SCALE = 100_000


class PeerResult(NamedTuple):
    orders: Orders
    costs: list[tuple[float, float]]  # Each better cost of its own, without the goods, and the seconds to it


def or_tools(scenario: Scenario, reserve_id: str, seconds: float) -> PeerResult:
    """The whole nominal model from one reserve: guided local search, from one ship a point."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    instance, fleet, penalty = Instance(scenario, travel_for(scenario)), scenario.fleet, scenario.penalty
    reserve = [each.id for each in scenario.reserves].index(reserve_id)
    loads, sites = instance.deliveries, [reserve, *map(instance.site_of, instance.deliveries)]
    by_point = [
        [n for n, load in enumerate(loads, 1) if load.point == point] for point in sorted({x.point for x in loads})
    ]
    manager = pywrapcp.RoutingIndexManager(len(sites), len(by_point), 0)
    model = pywrapcp.RoutingModel(manager)

    def transit(matrix: np.ndarray) -> int:
        return int(model.RegisterTransitMatrix(np.round(matrix[np.ix_(sites, sites)] * _SCALE).astype(int).tolist()))

    model.SetArcCostEvaluatorOfAllVehicles(transit(instance.travel.nm * fleet.cost_per_nm))
    model.SetFixedCostOfAllVehicles(round(fleet.dispatch_cost * _SCALE))
    units = model.RegisterUnaryTransitVector([0, *(round(load.units) for load in loads)])
    model.AddDimension(units, 0, round(fleet.capacity), True, "units")
    model.AddDimension(transit(instance.travel.hours), 0, 1000 * _SCALE, True, "hours")
    hours = model.GetDimensionOrDie("hours")
    for node, load in enumerate(loads, 1):
        index, expected = manager.NodeToIndex(node), round(load.expected_h * _SCALE)
        hours.CumulVar(index).SetMax(round(load.deadline_h * _SCALE))
        hours.SetCumulVarSoftLowerBound(index, expected, round(penalty.early_per_h))
        hours.SetCumulVarSoftUpperBound(index, expected, round(penalty.late_per_h))
        if node > 1 and loads[node - 2].point == load.point:
            model.solver().Add(hours.CumulVar(manager.NodeToIndex(node - 1)) <= hours.CumulVar(index))

    found: list[tuple[int, float]] = []
    began = time.perf_counter()
    model.AddAtSolutionCallback(lambda: found.append((model.CostVar().Value(), time.perf_counter() - began)))
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    parameters.time_limit.FromMilliseconds(round(seconds * 1000))
    model.CloseModelWithParameters(parameters)
    start = model.ReadAssignmentFromRoutes([[manager.NodeToIndex(n) for n in nodes] for nodes in by_point], True)
    solution = model.SolveFromAssignmentWithParameters(start, parameters)

    routes = []
    for ship in range(len(by_point)):
        index, stops = solution.Value(model.NextVar(model.Start(ship))), []
        while not model.IsEnd(index):
            stops.append(manager.IndexToNode(index) - 1)
            index = solution.Value(model.NextVar(index))
        routes.append((reserve, stops, 0))
    return PeerResult(_orders(instance, routes), [(cost / _SCALE, seconds) for cost, seconds in found])


def pyvrp_can_express(scenario: Scenario) -> bool:
    """It has no soft windows, order between ships, stock or cost of opening a depot."""
    free_depots = all(reserve.build_cost == 0 and reserve.stock is None for reserve in scenario.reserves)
    return (
        free_depots and len(scenario.levels) == 1 and scenario.penalty.early_per_h == scenario.penalty.late_per_h == 0
    )


def pyvrp(scenario: Scenario, seed: int, seconds: float) -> Orders:
    from pyvrp import Model
    from pyvrp.stop import MaxRuntime

    instance, model = Instance(scenario, travel_for(scenario)), Model()
    miles, loads = instance.travel.nm, instance.deliveries
    # Its penalties are tuned for distances of ordinary size, so whole costs go in as they are. Loads scale with costs.
    is_whole = all(((miles * craft.cost_per_nm) % 1 == 0).all() for craft in instance.classes)
    scale = 1 if is_whole else 100 if scenario.ship_classes else 1000
    load_scale = scale if scenario.ship_classes else 1
    places = [model.add_location(site.lon, site.lat) for site in scenario.sites]
    depots = [model.add_depot(place) for place in places[: len(scenario.reserves)]]
    for load in loads:
        model.add_client(places[instance.site_of(load)], delivery=round(load.units * load_scale))
    profiles = {}
    for per_nm in {craft.cost_per_nm for craft in instance.classes}:
        profiles[per_nm] = profile = model.add_profile()
        for (row, column), distance in np.ndenumerate(miles * per_nm * scale):
            model.add_edge(places[row], places[column], round(distance), profile=profile)
    kinds = list(product(range(len(depots)), range(len(instance.classes))))
    for reserve, index in kinds:
        craft, depot = instance.classes[index], depots[reserve]
        most = int(min(instance.most_craft[index, reserve], len(loads)))
        capacity, fixed_cost = round(craft.capacity * load_scale), round(craft.dispatch_cost * scale)
        model.add_vehicle_type(most, capacity, depot, depot, fixed_cost, profile=profiles[craft.cost_per_nm])
    routes = model.solve(MaxRuntime(seconds), seed=seed, display=False).best.routes()
    return _orders(
        instance,
        [(r.start_depot(), [stop.idx for stop in r if stop.is_client()], kinds[r.vehicle_type()][1]) for r in routes],
    )


def _orders(instance: Instance, indexed: list[tuple[int, list[int], int]]) -> Orders:
    scenario, loads = instance.scenario, instance.deliveries
    routes = [
        {
            "reserve": scenario.reserves[reserve].id,
            "ship_class": instance.classes[ship_class].id,
            "stops": [{"point": scenario.points[loads[stop].point].id, "level": loads[stop].level} for stop in stops],
        }
        for reserve, stops, ship_class in indexed
        if stops
    ]
    return Orders.from_data({"open_reserves": sorted({str(route["reserve"]) for route in routes}), "routes": routes})
