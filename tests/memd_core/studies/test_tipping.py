import math
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from geodata.travel import travel_for
from memd_core.leader.assignment import Assignment
from memd_core.model.assembly import carry_over
from memd_core.settings import with_settings
from memd_core.studies.tipping import ports_limit, routes_limit, staircases
from tests.memd_core.studies.made_up import direct, instance_of, sailing, timetable
from tests.support import case


def staircase(scenario):
    *_, whole = staircases(instance_of(scenario))
    assert whole.complete
    return whole


def is_exact(found):
    return found.proved and all(step.exact for step in found.steps)


def steps(scenario):
    return [("".join(step.reserves), round(step.bears, 4)) for step in staircase(scenario).steps]


def test_the_bohai_staircase():
    found = staircase(case("bohai"))
    assert [(step.reserves, step.construction, round(100 * step.bears, 2)) for step in found.steps[:3]] == [
        (("4",), 200_000, 16.65),
        (("2", "5"), 360_000, 36.25),
        (("1", "5"), 380_000, 59.53),
    ]
    assert found.steps[0].point == "38"
    assert is_exact(found)


def test_the_limit_is_where_the_models_own_check_tips():
    scenario = case("bohai")
    plan, limit = direct(scenario, 3), ports_limit(instance_of(scenario), ["4"]).bears

    def valid_at(delay):
        return carry_over(with_settings(scenario, {"uncertainty.time_ratio": delay}), travel_for(scenario), plan)

    assert valid_at(limit)
    assert not valid_at(limit + 1e-9)


def test_of_equal_costs_the_set_that_bears_most_is_the_step():
    assert steps(timetable([[5], [3], [4]])) == [("B", 1.0)]


def test_delays_go_past_100_percent_and_may_have_no_end():
    assert steps(timetable([[4], [1], [0]], [100, 200, 300])) == [("A", 0.5), ("B", 5.0), ("C", math.inf)]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, [("A", 0.2), ("B", 0.5), ("AB", 1.0)]),
        ({"uncertainty.time_ratio": 0.9}, [("A", 0.2), ("B", 0.5), ("AB", 1.0)]),
        ({"reserves.A.status": "closed"}, [("B", 0.5)]),
        ({"reserves.B.status": "open"}, [("B", 0.5), ("AB", 1.0)]),
        ({"policy.reserve_count": 2}, [("AB", 1.0)]),
        ({"policy.survive_outage": True}, [("AB", 0.2)]),
        ({"policy.window_scale": 0.5}, [("B", 0.0), ("AB", 0.3333)]),  # due at 4 h
        ({"policy.window_scale": 0}, []),
        ({"policy.build_budget": 249}, [("A", 0.2), ("B", 0.5)]),
        ({"policy.build_budget": 99}, []),
        ({"reserves.A.stock": 10}, [("B", 0.5), ("AB", 1.0)]),
    ],
)
def test_the_scenarios_rules_shape_the_staircase(changes, expected):
    assert steps(timetable([[2, 5], [4, 3]], [100, 150], changes)) == expected


def test_a_current_along_the_track_changes_the_limit():
    # The point lies due north of the port: 4 miles at 1 − 0.2 kn take 5 h.
    against = timetable([[4]], settings={"sea_state.current_kn": 0.2, "sea_state.current_to_deg": 180})
    assert steps(against) == [("A", 0.2)]


@pytest.mark.parametrize("changes", [{}, {"reserves.A.stock": 10}])
def test_a_port_that_must_share_the_work_binds_before_any_point_is_out_of_reach(changes):
    limit = ports_limit(instance_of(timetable([[1, 1], [4, 5]], settings=changes)), ["A", "B"])
    assert (round(limit.bears, 4), limit.point, limit.cause, limit.exact) == (0.5, "1", "sharing", True)


def test_a_limit_that_needs_a_detour_or_shared_ships_is_only_a_ceiling():
    detour = ports_limit(instance_of(timetable([[1, 5]], between={(0, 1): 1})), ["A"])
    assert (round(detour.bears, 4), detour.exact) == (2.0, False)
    assert not is_exact(staircase(timetable([[1, 2]], settings={"reserves.A.max_ships": 1})))
    assert is_exact(staircase(timetable([[1, 2]], settings={"reserves.A.max_ships": 2})))


def test_ports_that_never_work_have_no_limit():
    assert ports_limit(instance_of(timetable([[7]])), ["A"]) is None


def test_a_stopped_staircase_keeps_only_settled_steps():
    seen = []
    for last in staircases(instance_of(case("bohai")), should_stop=lambda: bool(seen)):
        seen.append(last)
    assert ([step.reserves for step in last.steps], last.complete) == ([("4",)], False)


def test_a_delay_stretches_sailing_but_not_unloading():
    # Point 2 is reached after 4 h of sailing and 1 h of unloading, and is due at 6 h.
    scenario = timetable([[2, 4]], settings={"fleet.unload_h_per_unit": 0.1}, between={(0, 1): 2})
    limit = routes_limit(sailing(scenario, (0, [0, 1])), travel_for(scenario))
    assert (round(limit.delay, 4), limit.point, limit.ship) == (0.25, "2", 1)


@settings(max_examples=30)
@given(
    st.lists(st.lists(st.integers(1, 7), min_size=3, max_size=3), min_size=3, max_size=3),
    st.lists(st.sampled_from([100, 200]), min_size=3, max_size=3),
)
def test_the_staircase_equals_enumeration(hours, costs):
    bears = {}
    for size in (1, 2, 3):
        for ports in combinations(range(3), size):
            for suppliers in (suppliers for suppliers in product(ports, repeat=3) if set(suppliers) == set(ports)):
                cost, slowest = sum(costs[r] for r in ports), max(hours[r][p] for p, r in enumerate(suppliers))
                bears[cost] = max(bears.get(cost, -1), 6 / slowest - 1)
    expected = [
        (cost, round(delay, 4))
        for cost, delay in sorted(bears.items())
        if delay >= 0 and all(delay > other for cheaper, other in bears.items() if cheaper < cost)
    ]
    assert [(step.construction, round(step.bears, 4)) for step in staircase(timetable(hours, costs)).steps] == expected


def test_under_serve_most_a_limit_is_that_of_the_deliveries_made_and_a_port_may_fall_idle():
    # Point 3 is out of everyone's reach. B reaches nothing beyond 20%, and A then takes over its point.
    scenario = timetable([[1, 4, 9], [9, 5, 9]], settings={"policy.shortfall": "serve_most"})
    plan = sailing(scenario, (0, [0]), (1, [1]))
    limit = ports_limit(instance_of(scenario), plan.open_reserves, plan)
    assert (round(limit.bears, 4), limit.point, limit.exact) == (0.5, "2", True)
    *_, fewer = staircases(instance_of(scenario), plan=sailing(scenario, (0, [0])))
    assert [(step.reserves, round(step.bears, 4)) for step in fewer.steps] == [(("A",), 5.0)]
    assert steps(scenario) == [("A", 0.5)]


def test_a_step_is_exact_only_if_its_plan_passes_the_models_own_check(monkeypatch):
    # An assignment model that errs towards finding a way may overdraw a stock.
    scenario = timetable([[1, 1], [2, 2]], settings={"reserves.A.stock": 19.99, "reserves.B.stock": 10})
    assert ports_limit(instance_of(scenario), ["A", "B"]).exact
    scenario = with_settings(scenario, {"policy.shortfall": "serve_most"})
    monkeypatch.setattr("memd_core.studies.served.assign", lambda *_, **__: Assignment(np.zeros(2, int)))
    assert not ports_limit(instance_of(scenario), ["A", "B"]).exact


@settings(max_examples=25)
@given(
    st.lists(st.lists(st.integers(1, 8), min_size=3, max_size=3), min_size=3, max_size=3),
    st.lists(st.sampled_from([0, 10, 20, None]), min_size=3, max_size=3),
    st.sampled_from([None, 100, 250]),
)
def test_under_serve_most_the_staircase_equals_enumeration(hours, stocks, budget):
    costs, bears = [100, 150, 200], {}
    points = [p for p in range(3) if min(row[p] for row in hours) <= 6]
    for suppliers in product(range(3), repeat=len(points)):
        cost = sum(costs[r] for r in set(suppliers))
        fits = all(stock is None or 10 * suppliers.count(r) <= stock for r, stock in enumerate(stocks))
        delay = min((6 / hours[r][p] - 1 for p, r in zip(points, suppliers, strict=True)), default=math.inf)
        if fits and delay >= 0 and cost <= (budget or math.inf):
            bears[cost] = max(bears.get(cost, -1), delay)
    expected = [
        (cost, round(delay, 4))
        for cost, delay in sorted(bears.items())
        if all(delay > other for cheaper, other in bears.items() if cheaper < cost)
    ]
    changes = {f"reserves.{name}.stock": stock for name, stock in zip("ABC", stocks, strict=True)}
    found = staircase(
        timetable(hours, costs, changes | {"policy.shortfall": "serve_most", "policy.build_budget": budget})
    )
    assert [(step.construction, round(step.bears, 4)) for step in found.steps] == expected
    assert is_exact(found)
