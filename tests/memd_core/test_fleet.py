"""Classes of craft and the time to get under way, from the rules to the bound."""

import numpy as np
import pytest

from geodata.travel import travel_for
from memd_core.bounds.proof import prove
from memd_core.errors import InputError
from memd_core.leader.construction import nearest_neighbour_routes
from memd_core.model.instance import Instance, Solution
from memd_core.model.rules import broken_rules
from memd_core.model.verdict import Orders, check
from memd_core.settings import with_settings
from tests.memd_core.random_cases import fleet_instance, seeds
from tests.memd_core.test_shortfall import OPTIMA
from tests.memd_core.test_solver import solved
from tests.support import case

HELICOPTER = {"id": "air", "capacity": 8, "speed_kn": 140, "dispatch_cost": 50, "cost_per_nm": 1, "flies": True}


@pytest.mark.parametrize("name", OPTIMA)
def test_no_bound_is_above_a_known_optimum(name):
    scenario = case(f"fleet/{name}")
    plan = prove(solved(scenario), travel_for(scenario), seconds=60)
    assert 0.5 * plan.costs.lower < plan.lower_bound <= OPTIMA[name]["costs"]["lower"] + 1e-3


@seeds(5, 10)
def test_larger_random_fleets_get_a_checked_plan_or_reasons(seeds):
    instances = (fleet_instance(seed, 600 if seed % 5 == 4 else 40, reserves=5) for seed in seeds)
    plans = [solved(instance.scenario, effort=0.03) for instance in instances]
    assert all(plan.found != bool(plan.reasons) for plan in plans)
    assert sum(plan.found for plan in plans) >= 2


@pytest.mark.parametrize(
    ("ready_h", "choices", "construction"),
    [(1, ["4"], 200_000), (1.5, ["25"], 360_000), (2, ["15", "45"], 380_000), (3, ["13"], 400_000)],
)
def test_the_time_to_get_under_way_moves_the_bohai_ports(ready_h, choices, construction):
    plan = solved(case("bohai", {"fleet.ready_h": ready_h}), effort=0.03)
    assert "".join(plan.open_reserves) in choices
    assert plan.costs.construction == construction
    assert min(stop.arrival_h for route in plan.routes for stop in route.stops) > ready_h


def test_check_takes_a_route_with_no_class_as_standard_and_names_each_limit():
    scenario = case("bohai", {"policy.shortfall": "serve_most"})
    reserves = [reserve.changed(ships={"standard": 1}) for reserve in scenario.reserves]
    scenario = scenario.changed(ship_classes=[{**HELICOPTER, "count": 0, "range_nm": 50}], reserves=reserves)

    def broken(**ship_class):
        route = {"reserve": "4", "stops": [{"point": "2", "level": 1}], **ship_class}
        orders = Orders.from_data({"open_reserves": ["4"], "routes": [route]})
        return [each.rule for each in check(scenario, travel_for(scenario), orders).violations]

    assert broken() == []
    assert broken(ship_class="air") == ["range", "class count", "class count"]
    assert broken(ship_class="tug") == ["ship class"]


def test_a_flight_goes_by_great_circle_and_feels_no_drift():
    scenario = case("bohai").changed(ship_classes=[HELICOPTER])
    straight = travel_for(scenario).nm
    matrix = {"distance.mode": "matrix", "distance.nm": (2 * straight).tolist(), "sea_state.current_kn": 5}
    flight = travel_for(with_settings(scenario, matrix)).of_class(1)
    assert flight.nm == pytest.approx(straight)
    assert flight.hours == pytest.approx(straight / 140)


def test_too_few_craft_for_the_far_points_is_proved_and_explained():
    scenario = case("bohai", {"fleet.speed_kn": 6}).changed(ship_classes=[{**HELICOPTER, "capacity": 12, "count": 1}])
    plan = solved(scenario)
    assert plan.status == "infeasible"
    assert "Only craft of these classes" in plan.reasons[0] and ": air." in plan.reasons[0]


def test_what_is_out_of_range_says_so():
    plan = solved(case("bohai", {"fleet.range_nm": 100, "policy.shortfall": "serve_most"}), effort=0.03)
    assert plan.unserved and all("Out of range" in each.reason for each in plan.unserved)
    assert max(route.distance_nm for route in plan.routes) <= 100


@pytest.mark.parametrize(
    ("changes", "problem"),
    [
        ({"ship_classes": [HELICOPTER, HELICOPTER]}, "duplicate id 'air'"),
        ({"ship_classes": [{**HELICOPTER, "id": "standard"}]}, "belongs to the class in fleet"),
        ({"ship_classes": [{**HELICOPTER, "ready_h": -1}]}, r"id 'air'\).ready_h: must be at least 0"),
        ({"ship_classes": [{**HELICOPTER, "id": str(number)} for number in range(10)]}, "limit is 9"),
        (
            {"ship_classes": [{**HELICOPTER, "flies": False, "speed_kn": 2}], "sea_state": {"current_kn": 3}},
            "ship_classes.air.speed_kn 2 cannot sail",
        ),
        ({"reserves": [{"id": "1", "lon": 0, "lat": 0, "build_cost": 0, "ships": {"tug": 1}}]}, "no class 'tug'"),
    ],
)
def test_a_bad_fleet_is_refused_by_field(changes, problem):
    with pytest.raises(InputError, match=problem):
        case("bohai").changed(**changes)


@pytest.mark.parametrize(
    "settings", [{}, {"policy.priority": "ship"}, {"uncertainty.demand_ratio": 0.3, "uncertainty.gamma": 2}]
)
def test_plain_routes_are_valid_and_share_ships(settings):
    scenario = case("bohai", settings)
    instance = Instance(scenario, travel_for(scenario))
    routes = nearest_neighbour_routes(instance, np.full(len(instance.deliveries), 3))
    assert broken_rules(instance, Solution(frozenset({3}), routes)) == []
    assert len(routes) <= 45
