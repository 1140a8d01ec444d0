import re

import pytest

from geodata.travel import travel_for
from memd_core.leader.covering import ReserveSets
from memd_core.leader.set_bounds import SetBounds
from memd_core.leader.supply import cargo_share
from memd_core.model.instance import Instance
from memd_core.search.tuning import Tuning
from memd_core.settings import with_settings
from memd_core.solver import solve
from tests.memd_core.enumeration import enumerated
from tests.memd_core.random_cases import quick_or_thorough
from tests.memd_core.tiny import tiny
from tests.support import case


def solved(instance, **options):
    return solve(instance.scenario, instance.travel, workers=1, tuning=Tuning(exact_up_to=0), **options)


@pytest.mark.parametrize("seed", quick_or_thorough(range(60), 18))
def test_every_workable_set_is_listed_in_order_and_above_its_lower_bound(seed):
    instance, answers, _ = enumerated("plain", seed)
    sets = ReserveSets(instance)
    listed = list(iter(sets.next_cheapest, None))
    assert sets.exact
    assert set(answers) <= set(listed)
    assert listed == sorted(listed, key=sets.construction)
    if not sets.supply.limited and (sets.reach.direct == sets.reach.possible).all():
        assert set(answers) == set(listed)
    for reserves, (_, costs) in answers.items():
        objective = costs.total if instance.scenario.policy.objective == "joint" else costs.upper
        assert SetBounds(sets).of(reserves) <= objective + 1e-6


def test_a_point_out_of_reach_is_explained_and_each_remedy_works():
    harsh = {"reserves.B.status": "closed", "uncertainty.time_ratio": 0.5}
    plan = solved(tiny(harsh))
    (missed,) = plan.out_of_reach
    assert plan.status == "infeasible"
    assert (missed.point, missed.nearest_reserve, missed.earliest_h, missed.deadline_h) == ("Q", "A", 4.5, 4)
    assert "allow B to open" in missed.remedy
    assert [float(figure) for figure in re.findall(r"\d+(?:\.\d+)?", missed.remedy)] == [0.5, 1.25, 33.3, 11.3]
    for remedy in ({"policy.window_scale": 1.25}, {"uncertainty.time_ratio": 0.333}, {"fleet.speed_kn": 11.3}):
        assert solved(tiny(harsh | remedy)).found


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"reserves.A.status": "closed", "reserves.B.status": "closed"}, "no reserve that may open"),
        ({"policy.reserve_count": 3}, "only 2 reserves may open"),
        ({"policy.reserve_count": 1, "policy.window_scale": 0.1}, "The cheapest set that can has 2: A, B"),
        ({"policy.reserve_count": 2, "points.Q.demands": []}, "only 1 need supplies"),
        ({"reserves.B.status": "open", "reserves.B.max_ships": 0}, "B must be open"),
        (
            {"policy.survive_outage": True, "policy.window_scale": 0.45},
            "Point Q is reached directly in time from only B",
        ),
        ({"reserves.A.stock": 10, "reserves.B.stock": 2}, "can send 12: 3 short. The limit is the stock at A, B."),
        ({"reserves.A.stock": 9, "reserves.B.stock": 9}, "Point P needs 10 units from one reserve"),
        ({"reserves.A.stock": 11, "reserves.B.stock": 4.5}, "no way of sharing out the 15 units"),
        ({"reserves.A.max_ships": 1, "fleet.capacity": 12, "reserves.B.status": "closed"}, "3 short"),
    ],
)
def test_infeasible_comes_with_its_cause(settings, reason):
    plan = solved(tiny(settings))
    assert plan.status == "infeasible"
    assert reason in " ".join(plan.reasons)


@pytest.mark.parametrize(
    ("settings", "limits"),
    [
        ({"fleet.count": 1}, ["number owned of these classes: standard"]),
        (
            {"fleet.count": 1, "reserves.A.stock": 99, "reserves.B.stock": 99},
            ["number owned of these classes: standard"],
        ),
        ({"fleet.count": 2, "fleet.capacity": 7}, ["number owned of these classes: standard"]),
        ({"reserves.A.max_ships": 1, "reserves.A.stock": 99, "reserves.B.status": "closed"}, ["number of craft at A"]),
        ({"reserves.A.ships": {"standard": 1}, "reserves.B.status": "closed"}, ["number of craft at A"]),
        ({"reserves.A.max_ships": 5, "reserves.A.stock": 12, "reserves.B.status": "closed"}, ["stock at A"]),
        ({"reserves.A.max_ships": 1, "reserves.B.stock": 2}, ["stock at B", "number of craft at A"]),
    ],
)
def test_a_shortage_names_the_limit_that_binds(settings, limits):
    plan = solved(tiny({"fleet.capacity": 12} | settings))
    assert plan.status == "infeasible"
    assert re.findall(r"The limit is the ([^.]+)", " ".join(plan.reasons)) == limits


def test_craft_that_the_reserves_share_are_counted_once():
    scenario = case("bohai", {"fleet.count": 2})
    (reason,) = solved(Instance(scenario, travel_for(scenario))).reasons
    assert "carry 60: 561 short. The limit is the number owned" in reason


def test_a_failed_search_is_unknown_and_not_infeasible():
    # Two ships of 7.5 hold 15 units in all, yet no two of 4, 5 and 6 fit together; covering cannot see that.
    plan = solved(tiny({"reserves.A.max_ships": 2, "fleet.capacity": 7.5, "reserves.B.status": "closed"}))
    assert plan.status == "unknown"
    assert "not proved" in plan.reasons[0]


def test_a_point_reached_in_time_only_by_a_detour_is_served():
    miles = [[0, 40, 10, 90], [40, 0, 30, 90], [10, 30, 0, 20], [90, 90, 20, 0]]
    (route,) = solved(tiny({"distance.nm": miles})).routes
    assert [stop.arrival_h for stop in route.stops if stop.point == "Q"] == [3]  # 9 h directly.


def test_a_set_that_ship_limits_defeat_gives_way_to_a_dearer_one():
    plan = solved(tiny({"reserves.A.max_ships": 2, "fleet.capacity": 7.5}))
    assert plan.open_reserves == ("B",)
    assert not plan.ports_proved


def test_the_cargo_share_allows_for_each_ship_s_own_surge():
    surge = {"uncertainty.demand_ratio": 0.5, "uncertainty.gamma": 1, "fleet.capacity": 13}
    assert cargo_share(tiny()) == 1
    # Ships of (4, 6) and (5) keep 3 and 2.5 free; one stock would keep only 3.
    assert cargo_share(tiny(surge)) == pytest.approx(18 / 20.5)


def test_ship_limits_that_defeat_the_cheapest_sets_do_not_cost_an_extra_port():
    scenario = case("tenfold", {"uncertainty.demand_ratio": 0.2, "uncertainty.gamma": 2})
    scenario = scenario.changed(reserves=[reserve.changed(max_ships=41) for reserve in scenario.reserves])
    instance = Instance(scenario, travel_for(scenario))
    assert len(solved(instance, effort=0.2).open_reserves) == len(ReserveSets(instance).next_cheapest())


def test_outage_cover_of_the_bohai_case():
    scenario = case("bohai", {"policy.survive_outage": True})
    assert solved(Instance(scenario, travel_for(scenario)), effort=0.02).open_reserves == ("4", "6")


def test_cheap_ports_under_a_joint_objective_are_found_by_opening_and_swapping():
    scenario = case("tenfold", {"policy.objective": "joint", "fleet.dispatch_cost": 0})
    scenario = scenario.changed(
        points=scenario.points[:40], reserves=[reserve.changed(build_cost=150) for reserve in scenario.reserves]
    )
    instance = Instance(scenario, travel_for(scenario))
    fewest = len(ReserveSets(instance).next_cheapest())
    free = solved(instance, effort=0.3)
    counted = Instance(with_settings(scenario, {"policy.reserve_count": fewest}), instance.travel)
    assert len(free.open_reserves) > fewest
    assert free.costs.total < solved(counted, effort=0.3).costs.total
