import random

import pytest

from geodata.travel import travel_for
from memd_core.bounds.proof import prove
from memd_core.exact import work
from memd_core.model.instance import Instance
from memd_core.model.preference import follower_prefers, leader_prefers, score_of
from memd_core.model.verdict import check, solution_of
from memd_core.search.workers import Workers
from memd_core.sentences import codes_of
from memd_core.settings import with_settings
from memd_core.solver import solve
from tests.memd_core.enumeration import FAMILIES, enumerated
from tests.memd_core.random_cases import seeds
from tests.memd_core.test_shortfall import OPTIMA
from tests.memd_core.tiny import TINY, tiny
from tests.support import case


def solved(scenario, **options):
    return solve(scenario, travel_for(scenario), workers=1, **options)


@pytest.mark.parametrize("family", FAMILIES)
@seeds(18, 200)
def test_random_cases_get_the_enumerated_optimum_or_are_proved_to_have_none(family, seeds, monkeypatch):
    monkeypatch.delattr(Workers, "get_ready")  # No kernel may be needed.
    found = 0
    for seed in seeds:
        instance, answers, best = enumerated(family, seed)
        plan, policy = solved(instance.scenario, effort=0.001), instance.scenario.policy
        if best is None:
            assert (plan.status, bool(plan.reasons)) == ("infeasible", True), seed
            continue
        found += 1
        assert check(instance.scenario, instance.travel, plan).valid, seed
        assert (plan.status, plan.gap, plan.ports_proved) == ("optimal", 0, True), seed
        assert plan.unmet_proved == policy.serves_most, seed
        solution = solution_of(instance, plan)[0]
        score = score_of(instance, solution)
        assert not follower_prefers(answers[solution.reserves], score, policy), seed
        assert not leader_prefers(best, score, policy), seed
    assert found >= len(seeds) / 3


@pytest.mark.parametrize("name", OPTIMA)
def test_known_optima_are_reached_and_proved(name):
    plan = solved(case(f"fleet/{name}"))
    assert (plan.status, list(plan.open_reserves)) == ("optimal", OPTIMA[name]["open_reserves"])
    assert dict(plan.costs) == pytest.approx(OPTIMA[name]["costs"], abs=1e-3)


def test_a_point_in_range_only_by_way_of_another_is_served_with_it():
    # Q is 90 nm from A and back, but A, P, Q and home by way of P again is 60 nm: P's two deliveries must part.
    miles = [[0, 40, 10, 90], [40, 0, 90, 90], [10, 90, 0, 20], [90, 90, 20, 0]]
    plan = solved(tiny({"distance.nm": miles, "fleet.range_nm": 60}).scenario, effort=0.001)
    assert plan.status == "optimal"
    assert [[(stop.point, stop.level) for stop in route.stops] for route in plan.routes] == [
        [("P", 1), ("Q", 1), ("P", 2)]
    ]


def test_the_one_craft_that_a_reserve_may_send_is_of_the_class_that_takes_both_loads():
    # The boat is quicker and cheaper for either load, but then nothing is left to take the other.
    boat = {"id": "boat", "capacity": 5, "speed_kn": 100, "dispatch_cost": 0, "cost_per_nm": 0.1}
    scenario = with_settings(
        TINY.changed(ship_classes=[boat], points=[each.changed(demands=each.demands[:1]) for each in TINY.points]),
        {"reserves.A.max_ships": 1, "reserves.B.status": "closed"},
    )
    plan = solved(scenario, effort=0.001)
    assert (plan.status, [route.ship_class for route in plan.routes]) == ("optimal", ["standard"])


def test_a_case_that_passes_the_covering_tests_is_proved_to_have_no_plan():
    # Two ships of 7.5 hold 15 units in all, yet no two of 4, 5 and 6 fit together.
    plan = solved(tiny({"reserves.A.max_ships": 2, "fleet.capacity": 7.5, "reserves.B.status": "closed"}).scenario)
    assert (plan.status, codes_of(plan.reasons[0])) == ("infeasible", {"no_routes"})
    assert "The limit is the number of craft at A" in plan.reasons[1]


@pytest.mark.parametrize(
    ("policy", "opened"),
    [({}, 1), ({"survive_outage": True}, 2), ({"reserve_count": 20, "shortfall": "serve_most"}, 20)],
)
def test_six_deliveries_with_86_ports_that_cost_the_same_are_proved(policy, opened):
    rng, bohai = random.Random(0), case("bohai", {"policy.window_scale": 3})
    ports = [
        {"id": f"R{row}", "lon": rng.uniform(118, 122), "lat": rng.uniform(37, 41), "build_cost": 200_000}
        for row in range(86)
    ]
    points = [point.changed(demands=point.demands[:1]) for point in bohai.points[::7]]
    scenario = bohai.changed(reserves=ports, points=points, policy=bohai.policy.changed(**policy))
    assert len(Instance(scenario, travel_for(scenario)).deliveries) == 6
    plan = solved(scenario)
    assert (plan.status, len(plan.open_reserves)) == ("optimal", opened)


def test_past_the_limit_on_work_the_search_takes_over_and_claims_no_optimum(monkeypatch):
    exact = solved(TINY)
    monkeypatch.setattr(work, "_MOST_STEPS", -1)
    searched = solved(TINY, effort=0.05)
    assert (exact.solved_exactly, searched.solved_exactly) == (True, False)
    assert (searched.status, searched.lower_bound, searched.costs) == ("feasible", None, exact.costs)


def test_a_stop_ends_the_exact_method_with_nothing_claimed():
    plan = solved(TINY, should_stop=lambda: True)
    assert (plan.status, plan.search.stopped) == ("feasible", True)


def test_a_proof_keeps_an_exact_optimum_but_not_the_claim_of_an_edited_plan():
    plan = solved(with_settings(TINY, {"policy.satisfaction": "linear", "reserves.B.build_cost": 1000}))
    assert prove(plan, travel_for(plan.scenario), seconds=60) == plan
    from_b = solved(with_settings(TINY, {"reserves.A.status": "closed"}))
    assert from_b.status == "optimal"
    assert prove(from_b.changed(scenario=TINY), travel_for(TINY), seconds=60).status == "feasible"
