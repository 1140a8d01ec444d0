import numpy as np
import pytest

from memd_core.errors import InputError
from memd_core.model.assembly import carry_over, plan_of
from memd_core.model.deliveries import deliveries_of
from memd_core.model.instance import Instance
from memd_core.model.rules import broken_rules
from memd_core.model.verdict import Orders, check
from memd_core.plan import SearchRecord
from memd_core.travel import Travel
from tests.memd_core.tiny import A, B, solution, tiny

ONE_SHIP = solution((A, 0, 2, 1))
SURGE = {"uncertainty.demand_ratio": 0.5, "uncertainty.gamma": 1}  # The worst case is 15 + 3 units.


@pytest.mark.parametrize(
    ("rule", "settings", "plan"),
    [
        ("delivery", {}, solution((A, 0, 2))),
        ("delivery", {}, solution((A, 0, 2, 1), (A, 2))),
        ("delivery", {}, solution((A, 0, 2, 1), (A,))),
        ("one reserve", {}, solution((A, 0), (B, 2, 1))),
        ("open reserves", {}, solution((A, 0, 2, 1), reserves=[A, B])),
        ("open reserves", {}, solution((A, 0, 1), (B, 2), reserves=[A])),
        ("reserve choice", {"reserves.A.status": "closed"}, ONE_SHIP),
        ("reserve choice", {"reserves.B.status": "open"}, ONE_SHIP),
        ("reserve choice", {"policy.reserve_count": 2}, ONE_SHIP),
        ("capacity", {"fleet.capacity": 14.99}, ONE_SHIP),
        ("capacity", {"fleet.capacity": 17.99, **SURGE}, ONE_SHIP),
        ("deadline", {"uncertainty.time_ratio": 0.34}, ONE_SHIP),
        ("deadline", {"policy.window_scale": 0.49}, ONE_SHIP),
        ("deadline", {"fleet.unload_h_per_unit": 0.26}, ONE_SHIP),
        ("priority", {}, solution((A, 1), (A, 2, 0))),
        ("priority", {"fleet.unload_h_per_unit": 0.01}, solution((A, 1, 0, 2))),
        ("ship priority", {"policy.priority": "ship"}, solution((A, 0, 1, 2))),
        ("stock", {"reserves.A.stock": 17.99, **SURGE}, ONE_SHIP),
        ("max ships", {"reserves.A.max_ships": 1}, solution((A, 0, 1), (A, 2))),
        ("outage", {"policy.survive_outage": True}, ONE_SHIP),
    ],
)
def test_each_broken_rule_is_caught_and_no_other(rule, settings, plan):
    assert {violation.rule for violation in broken_rules(tiny(settings), plan)} == {rule}


@pytest.mark.parametrize(
    ("settings", "plan"),
    [
        ({"fleet.capacity": 18, "reserves.A.stock": 18, "reserves.A.max_ships": 1, **SURGE}, ONE_SHIP),
        ({"uncertainty.time_ratio": 1 / 3}, ONE_SHIP),
        ({}, solution((A, 1, 0, 2))),  # Equal times are in order.
        ({"policy.priority": "none"}, solution((A, 1), (A, 2, 0))),
        ({"policy.survive_outage": True}, solution((A, 0, 1), (B, 2))),
    ],
)
def test_a_plan_right_at_its_limits_is_valid(settings, plan):
    assert broken_rules(tiny(settings), plan) == []


def test_a_leg_with_no_waterway_leaves_no_costs():
    instance = tiny()
    plan = plan_of(instance, ONE_SHIP, SearchRecord())
    cut_off = instance.travel.nm.copy()
    cut_off[2, 3] = np.inf
    verdict = check(instance.scenario, Travel(cut_off, cut_off / 10), plan)
    assert [violation.rule for violation in verdict.violations] == ["waterway"]
    assert verdict.costs is None


def test_check_names_what_the_scenario_does_not_have():
    stops = [{"point": "P", "level": 1, "units": 3}, {"point": "Z", "level": 1}]
    orders = Orders.from_data({"open_reserves": ["A", "X"], "routes": [{"reserve": "A", "stops": stops}]})
    instance = tiny()
    text = " ".join(violation.message for violation in check(instance.scenario, instance.travel, orders).violations)
    for part in ("no reserve with id 'X'", "with 3 units, not 4", "point 'Z'", "Point Q, level 1 is delivered 0"):
        assert part in text


def test_a_plan_is_carried_over_only_where_it_is_valid():
    plan = plan_of(tiny(), ONE_SHIP, SearchRecord())
    mild, harsh = tiny({"uncertainty.time_ratio": 0.1}), tiny({"uncertainty.time_ratio": 0.5})
    assert carry_over(mild.scenario, mild.travel, plan).costs.lower > plan.costs.lower
    assert carry_over(harsh.scenario, harsh.travel, plan) is None


@pytest.mark.parametrize(
    ("settings", "deliveries"),
    [
        ({"fleet.capacity": 6}, [4, 6, 5]),
        ({"fleet.capacity": 5}, [4, 3, 3, 5]),
        ({"fleet.capacity": 6, **SURGE}, [4, 3, 3, 2.5, 2.5]),
        ({"fleet.capacity": 4.9, **SURGE, "uncertainty.whole_units": True}, [2, 2, 2, 2, 2, 2.5, 2.5]),
    ],
)
def test_an_oversized_delivery_is_split_into_the_fewest_equal_loads(settings, deliveries):
    assert [delivery.units for delivery in tiny(settings).deliveries] == deliveries


def test_a_split_is_announced_and_every_part_must_be_delivered():
    instance = tiny({"fleet.capacity": 5})
    plan = plan_of(instance, solution((A, 0), (A, 1), (A, 2), (A, 3)), SearchRecord())
    assert "split into 2 loads of 3" in plan.notices[0]
    assert check(instance.scenario, instance.travel, plan).valid
    assert not check(instance.scenario, instance.travel, plan.changed(routes=plan.routes[:2] + plan.routes[3:])).valid


def test_splitting_past_the_limit_is_refused():
    with pytest.raises(InputError, match="limit of 10,000 deliveries"):
        deliveries_of(tiny({"fleet.capacity": 0.001}).scenario)


def test_matrices_of_the_wrong_size_are_refused():
    with pytest.raises(ValueError, match="4 by 4"):
        Instance(tiny().scenario, Travel(np.zeros((3, 3)), np.zeros((3, 3))))
