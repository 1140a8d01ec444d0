"""Stocks by level, from the rules to the studies."""

import json

import pytest

from dashboard.reports import summary
from geodata.travel import travel_for
from memd_core.bounds.proof import prove
from memd_core.model.rules import broken_rules
from memd_core.studies.outage import losses
from memd_core.studies.stress import stress
from memd_core.studies.sweeps.grid import routing_form
from tests.memd_core.random_cases import seeds, stocks_instance
from tests.memd_core.test_solver import solved
from tests.memd_core.tiny import A, solution, tiny
from tests.support import FIXTURES, case

EXPECTED = json.loads((FIXTURES / "history/expected.json").read_text())
OPTIMA = {name: answer for name, answer in EXPECTED.items() if answer["command"] == "solve"}
SURGE = {"uncertainty.demand_ratio": 0.2, "uncertainty.gamma": 1}


def stocked(at_a, at_b, settings=None):
    return tiny({"reserves.A.stocks": at_a, "reserves.B.stocks": at_b, **(settings or {})})


@pytest.mark.parametrize("name", OPTIMA)
def test_known_optima_are_reached_with_no_bound_above_them(name):
    scenario, best = case(f"history/{name}"), OPTIMA[name]
    plan = prove(solved(scenario), travel_for(scenario), seconds=60)
    assert (list(plan.open_reserves), list(plan.unmet)) == (best["open_reserves"], best["unmet"])
    assert dict(plan.costs) == pytest.approx(best["costs"], abs=1e-3)
    assert 0.9 * plan.costs.lower < plan.lower_bound <= best["costs"]["lower"] + 1e-3


@pytest.mark.parametrize(
    ("stocks", "settings", "broken"),
    [
        ([9, 6], {}, []),
        ([None, 5], {}, ["A may have to supply 6 units of level 2, over its stock of 5."]),
        ([9, None], SURGE, ["A may have to supply 10 units of level 1, over its stock of 9."]),
        ([9, 6], {"reserves.A.stock": 14}, ["A may have to supply 15 units, over its stock of 14."]),
    ],
)
def test_each_level_and_their_sum_are_checked_in_the_worst_case(stocks, settings, broken):
    assert [each.message for each in broken_rules(stocked(stocks, None, settings), solution((A, 0, 1, 2)))] == broken


@pytest.mark.parametrize(
    ("at_a", "at_b", "reason"),
    [
        ([None, 5], [None, 0], "Level 2 is short. Point P needs 6 units from one reserve"),
        ([5, None], [3, None], "8: 1 short. The limit is the stock of level 1 at A, B."),
        ([9, 0], [0, 6], "none in reach can send enough of every level"),
    ],
)
def test_a_shortage_is_proved_and_names_the_level(at_a, at_b, reason):
    plan = solved(stocked(at_a, at_b).scenario)
    assert plan.status == "infeasible" and reason in plan.reasons[0]


def test_what_is_left_out_and_the_stock_to_hold_name_the_level():
    plan = solved(stocked([5, None], [0, 0], {"policy.shortfall": "serve_most"}).scenario)
    assert (plan.unmet, plan.unmet_proved) == ((4, 0), True)
    assert plan.unserved[0].reason == "A is in reach, but has too little stock of level 1 left."
    assert summary.stock_caveat(plan) == "All the stock is used: Urgent at A."


def test_the_studies_count_a_level_running_out():
    instance = stocked([4, 6], [5, 6], {"uncertainty.demand_ratio": 0.2})
    plan = solved(instance.scenario)
    assert plan.open_reserves == ("A", "B")
    assert [loss.others for loss in losses(plan, instance.travel)] == ["short", "short"]
    assert stress(plan, instance.travel, samples=2000).out_of_stock.value == pytest.approx(7 / 8, abs=0.03)
    guarded = stocked([9, 9], None, SURGE | {"fleet.capacity": 8, "uncertainty.gamma": 3})
    assert routing_form(guarded) == guarded.scenario


@seeds(5, 20)
def test_larger_random_cases_get_a_checked_plan_or_reasons(seeds):
    instances = (stocks_instance(seed, 600 if seed % 10 == 7 else 40, reserves=5) for seed in seeds)
    plans = [solved(instance.scenario, effort=0.03) for instance in instances]
    assert all(plan.found != bool(plan.reasons) for plan in plans)
    assert sum(plan.found for plan in plans) >= 2
