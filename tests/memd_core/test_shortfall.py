"""Serving what can be served, and the building budget, from the rules to the bound."""

import json

import pytest

from memd_core.model.rules import broken_rules
from tests.memd_core.random_cases import short_instance
from tests.memd_core.test_solver import solved
from tests.memd_core.tiny import A, B, solution, tiny
from tests.support import FIXTURES, case

OPTIMA = json.loads((FIXTURES / "fleet/expected.json").read_bytes())
SERVE_MOST = {"policy.shortfall": "serve_most"}


@pytest.mark.parametrize("name", OPTIMA)
def test_small_cases_reach_their_enumerated_optimum(name):
    plan = solved(case(f"fleet/{name}"))
    assert list(plan.open_reserves) == OPTIMA[name]["open_reserves"]
    assert plan.unmet == pytest.approx(OPTIMA[name]["unmet"])
    assert dict(plan.costs) == pytest.approx(OPTIMA[name]["costs"], abs=1e-3)


@pytest.mark.parametrize("algorithm", ["aco-ts", "aco"])
@pytest.mark.parametrize(("deliveries", "seeds"), [(40, range(8)), (300, range(8, 11))])
def test_larger_random_scenarios_list_all_that_they_leave_out(seeds, deliveries, algorithm):
    unserved = []
    for seed in seeds:
        instance = short_instance(seed, deliveries, reserves=9)
        plan = solved(instance.scenario, effort=0.03, algorithm=algorithm)
        assert plan.found != bool(plan.reasons), seed
        if plan.found:
            unserved.append(len(plan.unserved))
            assert len(plan.unserved) + sum(len(route.stops) for route in plan.routes) == len(instance.deliveries)
    assert len(unserved) >= len(seeds) / 2 and any(unserved)


def test_the_rules_let_deliveries_out_and_reserves_idle_only_under_serve_most():
    partial = solution((A, 1), reserves={A, B})
    assert {broken.rule for broken in broken_rules(tiny(), partial)} == {"delivery", "open reserves"}
    assert not broken_rules(tiny(SERVE_MOST), partial)
    assert [broken.rule for broken in broken_rules(tiny(SERVE_MOST), solution((A, 1), (A, 1)))] == ["delivery"]
    over = tiny({**SERVE_MOST, "policy.build_budget": 2499})
    assert [broken.rule for broken in broken_rules(over, partial)] == ["build budget"]


@pytest.mark.parametrize(
    ("settings", "cause", "reason"),
    [
        (
            {"points.Q.demands": [{"level": 1, "units": 5, "expected_h": 0, "latest_h": 0.5}]},
            "too_far",
            "B, may take 1.00 h",
        ),
        ({"policy.window_scale": 0.1, "policy.build_budget": 1000}, "not_built", "B would be, but the building budget"),
        (
            {"policy.window_scale": 0.1, "reserves.B.status": "closed"},
            "not_built",
            "B could reach it in time, but is marked",
        ),
        ({"reserves.A.stock": 4, "reserves.B.stock": 5}, "limits", "too little stock"),
        (
            {"reserves.A.max_ships": 1, "reserves.B.status": "closed", "fleet.capacity": 10},
            "limits",
            "no ship to spare",
        ),
    ],
)
def test_what_is_left_out_comes_with_its_reason(settings, cause, reason):
    plan = solved(tiny(SERVE_MOST | settings).scenario)
    (missed,) = plan.unserved
    assert (plan.status, plan.unmet_proved, missed.cause) == ("feasible", True, cause)
    assert reason in missed.reason


def test_one_urgent_unit_comes_before_any_number_of_less_urgent_ones():
    demands = [{"level": 2, "units": 15, "expected_h": 1, "latest_h": 6}]
    plan = solved(
        tiny(SERVE_MOST | {"points.P.demands": demands, "reserves.A.stock": 15, "reserves.B.stock": 0}).scenario
    )
    assert plan.unmet == (0, 15)


def test_with_nothing_in_reach_the_plan_is_empty():
    plan = solved(tiny(SERVE_MOST | {"fleet.speed_kn": 1}).scenario)
    assert (plan.found, plan.open_reserves, plan.routes, plan.unmet, plan.unmet_proved) == (True, (), (), (9, 6), True)


def test_outage_cover_is_asked_only_where_two_reserves_could_give_it():
    settings = {"policy.survive_outage": True, "policy.window_scale": 0.45}
    assert solved(tiny(settings).scenario).status == "infeasible"
    assert solved(tiny(SERVE_MOST | settings).scenario).open_reserves == ("A", "B")


@pytest.mark.parametrize("settings", [{}, SERVE_MOST | {"reserves.A.status": "open"}])
def test_a_budget_that_is_a_hair_too_small_says_what_is_needed(settings):
    plan = solved(tiny(settings | {"policy.build_budget": 999.999}).scenario)
    assert plan.status == "infeasible"
    assert "costs 1,000: A" in plan.reasons[0]


def test_serve_most_changes_nothing_where_all_can_be_served():
    strict, lenient = (solved(case("bohai", settings), effort=0.1) for settings in ({}, SERVE_MOST))
    assert (lenient.routes, lenient.unserved, lenient.unmet_proved) == (strict.routes, (), True)


def test_short_stocks_go_to_the_most_urgent_levels():
    scenario = case("bohai", SERVE_MOST)
    scenario = scenario.changed(reserves=[reserve.changed(stock=50) for reserve in scenario.reserves])
    plan = solved(scenario, effort=0.2)
    # 300 units in all: the 201 of level 1, and 99 of the 229 of level 2.
    assert (plan.unmet, plan.unmet_proved) == ((0, 130, 191), True)


def test_a_budget_buys_the_ports_that_serve_most():
    scenario = case("tenfold", SERVE_MOST | {"policy.build_budget": 400_000})
    plan = solved(scenario, effort=0.02)
    assert plan.costs.construction <= 400_000
    assert plan.unmet_proved
    assert {each.cause for each in plan.unserved} == {"not_built"}
