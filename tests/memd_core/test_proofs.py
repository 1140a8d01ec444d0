"""What is called infeasible or optimal does not depend on rounding, or on the units of goods and money."""

import random

import pytest

from geodata.travel import travel_for
from memd_core.bounds.proof import prove
from memd_core.formats import read_orders
from memd_core.model.deliveries import deliveries_of, worst_load
from memd_core.model.verdict import check
from memd_core.scenario import Scenario
from tests.memd_core.random_cases import random_instance, short_instance
from tests.memd_core.test_solver import solved
from tests.support import FIXTURES, case

_GOODS = {"units", "capacity", "stock"}
_MONEY = {"build_cost", "build_budget", "dispatch_cost", "cost_per_nm", "early_per_h", "late_per_h"}
_MONEY_A_UNIT = {"unit_cost", "unit_costs", "satisfaction_weight"}


def in_other_units(scenario, goods, money):
    factors = dict.fromkeys(_GOODS, goods) | dict.fromkeys(_MONEY, money) | dict.fromkeys(_MONEY_A_UNIT, money / goods)
    factors["unload_h_per_unit"] = 1 / goods

    def scaled(value, key=""):
        if isinstance(value, dict):
            return {name: scaled(each, name) for name, each in value.items()}
        if isinstance(value, list):
            return [scaled(each, key) for each in value]
        return value * factors[key] if key in factors and value is not None else value

    return Scenario.from_data(scaled(scenario.model_dump(mode="json")))


def round_a_known_plan(seed):
    """Each point is given a reserve, and each reserve just the stock that its points may need."""
    rng, base = random.Random(seed), case("faults/called-infeasible")
    size = 10 ** rng.randint(0, 9)
    surge = rng.choice([{}, {}, {"demand_ratio": 0.2, "gamma": rng.choice([1, 2.5, 50])}])
    points = [
        point.changed(demands=[point.demands[0].changed(units=round(rng.uniform(0.3, 0.9) * size, 2))])
        for point in base.points
    ]
    scenario = base.changed(points=points, uncertainty=surge, fleet=base.fleet.changed(capacity=4.0 * size))
    homes, gamma = [0, 1, 2, *rng.choices(range(3), k=7)], scenario.uncertainty.gamma
    loads = [[load for load in deliveries_of(scenario) if homes[load.point] == row] for row in range(3)]
    stocked = [reserve.changed(stock=worst_load(own, gamma)) for reserve, own in zip(base.reserves, loads, strict=True)]
    return scenario.changed(reserves=stocked)


def test_tight_stocks_in_large_units_have_a_plan():
    scenario = case("faults/called-infeasible")
    assert check(scenario, travel_for(scenario), read_orders(FIXTURES / "faults/called-infeasible-plan.json")).valid
    assert solved(scenario).found


@pytest.mark.parametrize("seed", range(40))
def test_a_case_built_round_a_known_plan_is_never_infeasible(seed):
    assert solved(round_a_known_plan(seed), effort=0.02).status != "infeasible"


@pytest.mark.parametrize("seed", range(20))
def test_the_units_of_goods_and_money_change_no_status(seed):
    scenario, rng = (short_instance if seed % 2 else random_instance)(seed).scenario, random.Random(seed)
    # Rounding up to whole units is the one rule that does depend on the unit.
    scenario = scenario.changed(uncertainty=scenario.uncertainty.changed(whole_units=False))

    def claims(goods, money):
        plan = solved(in_other_units(scenario, goods, money), effort=0.3)
        if not plan.found:
            return plan.status
        plan = prove(plan, travel_for(scenario), seconds=60)
        return plan.status, plan.ports_proved, plan.unmet_proved, round(plan.costs.total / money, 4)

    as_given = claims(1, 1)
    assert claims(10.0 ** rng.choice([-2, 3, 6, 8]), 1) == as_given
    assert claims(1, 10.0 ** rng.choice([-6, -3, 4, 9])) == as_given
