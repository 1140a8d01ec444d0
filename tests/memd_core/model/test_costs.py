import pytest
from hypothesis import given
from hypothesis import strategies as st

from memd_core.highs import Program
from memd_core.model.costs import costs_of, route_cost
from memd_core.model.instance import Instance
from memd_core.model.surge import counted_shares, surge_of, top
from memd_core.scenario import Uncertainty
from memd_core.settings import with_settings
from tests.memd_core.enumeration import every_solution
from tests.memd_core.random_cases import random_instance
from tests.memd_core.tiny import A, solution, tiny

# Arrives at P at 1 h, at Q at 3 h and at P again at 5 h, after 60 miles in all.
ONE_SHIP = solution((A, 0, 2, 1))
VALUES = st.lists(st.integers(0, 5000).map(lambda cents: cents / 100), min_size=1, max_size=12)


def test_nominal_costs():
    assert dict(costs_of(tiny(), ONE_SHIP)) == {
        "construction": 1000,
        "satisfaction_loss": 11,  # Only P's level 1 is on the hour.
        "upper": 1011,
        "distribution": 4 * 5 + 5 * 5 + 6 * 3,
        "dispatch": 100,
        "sailing": 120,
        "time_penalty": 40,  # Two deliveries are an hour late.
        "lower": 323,
        "total": 1334,
    }


def test_each_delivery_is_charged_at_the_worse_end_of_its_interval():
    # Straight to P twice: level 2 comes 3.1 h early at the fastest, level 1 0.1 h late at the slowest.
    costs = costs_of(tiny({"uncertainty.time_ratio": 0.1}), solution((A, 0, 1, 2)))
    assert costs.time_penalty == pytest.approx(20 * 0.1 + 10 * 3.1 + 20 * 1.3)
    assert costs.satisfaction_loss == 15


def test_unloading_delays_later_stops_and_is_not_stretched_by_the_delay():
    instance = tiny({"fleet.unload_h_per_unit": 0.1, "uncertainty.time_ratio": 0.1})
    slowest = (1.1, 3.3 + 0.4, 5.5 + 0.9)
    assert costs_of(instance, ONE_SHIP).time_penalty == pytest.approx(20 * (sum(slowest) - (1 + 2 + 4)))


def test_linear_satisfaction_falls_on_both_sides_of_the_expected_hour():
    costs = costs_of(tiny({"policy.satisfaction": "linear"}), solution((A, 0, 1, 2)))
    assert costs.satisfaction_loss == pytest.approx(6 * 3 / 4 + 5 * 1 / 2)


def test_a_fractional_budget_counts_part_of_the_next_surge():
    costs = costs_of(tiny({"uncertainty.demand_ratio": 0.5, "uncertainty.gamma": 1.5}), ONE_SHIP)
    assert costs.distribution == 63 + 12.5 + 0.5 * 10
    assert costs.satisfaction_loss == 11 + 3 + 0.5 * 2.5


def test_a_reserve_may_price_some_levels_itself():
    assert costs_of(tiny({"reserves.A.unit_costs": [7, None]}), ONE_SHIP).distribution == 9 * 7 + 6 * 3


def test_whole_units_are_not_misled_by_floating_point():
    assert surge_of(25, Uncertainty(demand_ratio=0.28, whole_units=True)) == 7
    assert surge_of(26, Uncertainty(demand_ratio=0.28, whole_units=True)) == 8


@given(VALUES, st.floats(0, 15))
def test_top_is_the_optimum_of_the_papers_inner_problem(values, gamma):
    program = Program(primal_feasibility_tolerance=1e-10)
    program.add_row(program.add_variables([-value for value in values], upper=1), most=gamma)
    assert program.solve() == "optimal"
    assert top(values, gamma) == pytest.approx(-program.objective, abs=1e-6)


@given(VALUES, st.floats(0, 15), st.integers(0, 12))
def test_counted_shares_give_top_and_never_overstate_a_part(values, gamma, cut):
    counted = [share * value for share, value in zip(counted_shares(values, gamma), values, strict=True)]
    assert sum(counted) == pytest.approx(top(values, gamma))
    assert sum(counted[:cut]) <= top(values[:cut], gamma) + 1e-9


@pytest.mark.parametrize("seed", range(15))
def test_no_delay_and_no_budget_is_the_nominal_model(seed):
    instance = random_instance(seed, deliveries=3)
    roomy = with_settings(instance.scenario, {"fleet.capacity": 60})
    nominal = Instance(roomy.changed(uncertainty={}), instance.travel)
    unprotected = Instance(roomy.changed(uncertainty={"demand_ratio": 0.7, "whole_units": True}), instance.travel)
    for plan in every_solution(nominal):
        costs = costs_of(nominal, plan)
        assert costs_of(unprotected, plan) == costs
        assert sum(route_cost(nominal, route) for route in plan.routes) == pytest.approx(costs.lower)
