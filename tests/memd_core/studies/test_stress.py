import tracemalloc

import pytest

from geodata.travel import travel_for
from memd_core.errors import InputError
from memd_core.solver import solve
from memd_core.studies import paper
from memd_core.studies import stress as stress_module
from memd_core.studies.stress import Share, stress
from tests.memd_core.studies.made_up import sailing, timetable
from tests.support import case


def solved(scenario):
    return solve(scenario, travel_for(scenario), effort=0.02, workers=1)


def stressed(plan, **options):
    return stress(plan, travel_for(plan.scenario), **options)


@pytest.mark.parametrize("changes", [{}, {"uncertainty.whole_units": True, "fleet.unload_h_per_unit": 0.05}])
def test_a_fully_protected_plan_never_fails_and_never_costs_more_than_planned(changes):
    plan = solved(paper.robust(case("bohai", changes), 0.3, 0.3))
    result = stressed(plan)
    assert (result.time_ratio, result.demand_ratio, result.failed.value, result.weakest_routes) == (0.3, 0.3, 0, ())
    assert result.lower.least < result.lower.most <= plan.costs.lower
    assert result.upper.most <= plan.costs.upper


def test_a_nominal_plan_fails_in_both_ways():
    result = stressed(solved(case("bohai")), time_ratio=0.3, demand_ratio=0.3)
    assert result.missed_deadline.low > 0.05
    assert result.overloaded.low > 0.5
    assert result.failed.value >= result.weakest_routes[0].failed > result.weakest_routes[-1].failed > 0


@pytest.mark.parametrize("name", ["nominal", "linear", "on-time", "unloading", "two-reserves", "joint"])
def test_with_nothing_random_a_sample_costs_what_the_model_says(name):
    plan = solved(paper.nominal(case(f"small/{name}")))
    result = stressed(plan, samples=3)
    assert (result.upper.mean, result.lower.mean) == pytest.approx((plan.costs.upper, plan.costs.lower))


def test_shares_match_those_worked_out_by_hand():
    # Ship 1 sails two legs of 2.5 ± 1 h and is late if their sum gains over 1 h: a corner of 1/8 of the square.
    # It is full, so its two demands overload it half the time. Ship 2's 5 ± 2 h pass 6 h a quarter of the time.
    plan = sailing(timetable([[2.5, 5, 5]], between={(0, 1): 2.5}), (0, [0, 1]), (0, [2]))
    result = stressed(plan, samples=200_000, time_ratio=0.4, demand_ratio=0.2)
    first, second = result.weakest_routes
    assert (first.ship, first.late_point, second.ship, second.late_point) == (1, "2", 2, "3")
    found = first.missed_deadline, first.overloaded, second.missed_deadline, second.overloaded
    assert found == pytest.approx((1 / 8, 1 / 2, 1 / 4, 0), abs=0.005)
    assert result.missed_deadline.value == pytest.approx(1 - 7 / 8 * 3 / 4, abs=0.005)
    assert result.failed.value == pytest.approx(1 - 7 / 8 * 3 / 4 / 2, abs=0.005)


def test_a_reserve_can_run_out_of_stock():
    # 10 ± 4 units pass a stock of 12 a quarter of the time.
    result = stressed(sailing(timetable([[1]], settings={"reserves.A.stock": 12}), (0, [0])), demand_ratio=0.4)
    assert result.failed == result.out_of_stock
    assert result.out_of_stock.value == pytest.approx(0.25, abs=0.02)


def test_the_interval_is_the_exact_binomial_one():
    assert Share.of(0, 100).high == pytest.approx(1 - 0.025 ** (1 / 100))
    assert Share.of(100, 100).low == pytest.approx(0.025 ** (1 / 100))
    assert (Share.of(5, 10).low, Share.of(5, 10).high) == pytest.approx((0.1871, 0.8129), abs=1e-4)


def test_the_seed_fixes_the_result():
    plan = sailing(timetable([[5]]), (0, [0]))
    first, again, other = (stressed(plan, time_ratio=0.5, seed=seed).lower for seed in (1, 1, 2))
    assert first == again != other


def test_memory_does_not_grow_with_the_samples(monkeypatch):
    monkeypatch.setattr(stress_module, "_MOST_COSTS_KEPT", 1_000)
    monkeypatch.setattr(stress_module, "_STOPS_IN_A_BATCH", 1_000)
    plan = sailing(timetable([[5]]), (0, [0]))
    tracemalloc.start()
    result = stressed(plan, samples=500_000, time_ratio=0.5)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.samples == 500_000
    assert peak < 500_000 * 2  # Keeping each sample's two costs would take 16 bytes.


def test_a_stopped_test_describes_the_samples_drawn():
    result = stressed(sailing(timetable([[5]]), (0, [0])), samples=10**7, time_ratio=0.4, should_stop=lambda: True)
    assert 0 < result.samples < 10**7
    assert result.failed.value == pytest.approx(0.25, abs=0.01)


def test_a_plan_with_nothing_to_deliver_never_fails():
    assert stressed(sailing(timetable([[5]], units=0)), time_ratio=0.5).failed.value == 0


def test_routes_that_break_their_own_scenario_are_refused():
    plan = sailing(timetable([[5]]), (0, [0]))
    with pytest.raises(InputError, match="after its deadline"):
        stressed(plan.changed(scenario=timetable([[7]])))
