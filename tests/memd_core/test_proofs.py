"""What is called infeasible, proved or optimal is true, whatever the rounding and the size of the amounts."""

import random
from collections import Counter

import pytest

from geodata.travel import travel_for
from memd_core.bounds.proof import prove
from memd_core.formats import read_orders
from memd_core.leader.partial_covering import reserve_sets
from memd_core.leader.proof_status import PROOF_FAILED
from memd_core.limits import slack
from memd_core.model.assembly import carry_over
from memd_core.model.costs import costs_of
from memd_core.model.deliveries import deliveries_of, worst_load
from memd_core.model.preference import comes_first, leader_prefers, score_of
from memd_core.model.rules import broken_rules
from memd_core.model.shortfall import left_out
from memd_core.model.verdict import check, solution_of
from memd_core.scenario import Scenario
from memd_core.settings import with_settings
from tests.memd_core.enumeration import enumerated, every_partial_solution
from tests.memd_core.random_cases import quick_or_thorough, random_instance, seeds, short_instance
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


def true_claims(family, seed):
    """Solve and prove a random case, hold each claim against enumeration, and name those that were made."""
    instance, answers, best = enumerated(family, seed)
    policy, sets = instance.scenario.policy, reserve_sets(instance)
    for reserves, score in answers.items():
        assert not sets.is_impossible(reserves), seed
        assert not comes_first(score.unmet, sets.least_unmet_of(reserves)), seed
    # With this little effort, some of the plans are not the best.
    plan = solved(instance.scenario, effort=0.001, algorithm="aco")
    if not plan.found:
        assert plan.status != "infeasible" or best is None, seed
        return [plan.status]
    proved, chosen = prove(plan, instance.travel, seconds=60), solution_of(instance, plan)[0]
    assert PROOF_FAILED not in proved.notices, seed
    score = score_of(instance, chosen)
    as_good = [other.costs.construction for other in answers.values() if not comes_first(score.unmet, other.unmet)]
    claims = {
        "unmet": (proved.unmet_proved, not comes_first(best.unmet, score.unmet)),
        "ports": (proved.ports_proved, not leader_prefers(best, answers[chosen.reserves], policy)),
        "cheapest": (
            "cheaper to build" in plan.ports_note + proved.ports_note,
            not comes_first([min(as_good)], [score.costs.construction]),
        ),
        "optimal": (proved.status == "optimal", not leader_prefers(best, score, policy)),
    }
    assert [name for name, (is_made, is_true) in claims.items() if is_made and not is_true] == [], seed
    # The plain family is larger, and test_proof.py checks its bounds for every set.
    for other in every_partial_solution(instance) if family != "plain" else ():
        if other.reserves == chosen.reserves and left_out(instance, other) == left_out(instance, chosen):
            lower = costs_of(instance, other).lower
            assert proved.lower_bound <= lower + slack(lower) or broken_rules(instance, other), seed
    return [name for name, (is_made, _) in claims.items() if is_made]


@pytest.mark.parametrize("family", ["plain", "short", "fleet", "season", "stocks"])
@seeds(18, 60)
def test_what_is_called_proved_is_true(family, seeds):
    made = Counter(claim for seed in seeds for claim in true_claims(family, seed))
    assert min(made["ports"], made["optimal"]) >= len(seeds) / 6
    assert made["infeasible" if family == "plain" else "unmet"] >= len(seeds) / 12


@seeds(60, 600)
def test_extreme_amounts_with_classes_and_a_surge_break_no_proof(seeds):
    made = Counter(claim for seed in seeds for claim in true_claims("extreme", seed))
    assert min(made["ports"], made["optimal"], made["unmet"]) >= len(seeds) / 6
    assert made["cheapest"] >= len(seeds) / 20


@pytest.mark.parametrize("late_per_h", [1e7, 1e9, 1e12])
def test_a_huge_penalty_does_not_hide_a_needless_port(late_per_h):
    assert solved(case("faults/false-cheapest", {"penalty.late_per_h": late_per_h})).open_reserves == ("R0",)


@pytest.mark.parametrize("huge", [{}, {"policy.satisfaction_weight": 1e12}])
def test_a_needless_port_is_never_called_cheapest_to_build(huge):
    scenario = case("faults/false-cheapest", huge)
    travel = travel_for(scenario)
    both = carry_over(scenario, travel, solved(with_settings(scenario, {"policy.reserve_count": 2})))
    assert "cheaper to build" not in prove(both, travel, seconds=60).ports_note


def test_tight_stocks_in_large_units_have_a_plan():
    scenario = case("faults/called-infeasible")
    assert check(scenario, travel_for(scenario), read_orders(FIXTURES / "faults/called-infeasible-plan.json")).valid
    assert solved(scenario).found


@pytest.mark.parametrize("seed", quick_or_thorough(range(40), 12))
def test_a_case_built_round_a_known_plan_is_never_infeasible(seed):
    assert solved(round_a_known_plan(seed), effort=0.02).status != "infeasible"


@pytest.mark.parametrize("seed", quick_or_thorough(range(20), 8))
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
