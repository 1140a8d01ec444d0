import json

import pytest

from dashboard import api
from geodata.travel import travel_for
from memd_core.bounds.proof import prove
from memd_core.errors import InputError
from memd_core.model.deliveries import deliveries_of
from memd_core.model.verdict import check
from memd_core.search.tuning import Tuning, default_moves
from memd_core.settings import with_settings
from memd_core.solver import solve
from tests.memd_core.enumeration import enumerated
from tests.memd_core.random_cases import quick_or_thorough, random_instance, seeds
from tests.memd_core.tiny import TINY
from tests.support import FIXTURES, case

OPTIMA = json.loads((FIXTURES / "small/expected.json").read_bytes())
REFERENCE_ROWS = json.loads((FIXTURES / "bohai-reference.json").read_bytes())


def solved(scenario, **options):
    """Search in this process, however small the case, and check any plan again from its ids."""
    tuning = Tuning(exact_up_to=0, tabu_search=options.get("algorithm") != "aco")
    travel = travel_for(scenario)
    plan = solve(scenario, travel, **{"workers": 1, "tuning": tuning, **options})
    if plan.found:
        verdict = check(scenario, travel, plan)
        assert verdict.violations == ()
        assert dict(verdict.costs) == pytest.approx(dict(plan.costs))
    return plan


@pytest.mark.parametrize("name", OPTIMA)
def test_small_cases_reach_their_enumerated_optimum(name):
    plan = solved(case(f"small/{name}"))
    assert list(plan.open_reserves) == OPTIMA[name]["open_reserves"]
    assert dict(plan.costs) == pytest.approx(OPTIMA[name]["costs"], abs=1e-3)


@pytest.mark.parametrize(
    "row",
    quick_or_thorough(REFERENCE_ROWS[::4] + [row for row in REFERENCE_ROWS if row not in REFERENCE_ROWS[::4]], 4),
    ids=lambda row: str(row["set"]),
)
def test_bohai_rows_match_the_reference(row):
    plan = solved(case("bohai", row["set"]), workers=2)
    assert plan.costs.upper == pytest.approx(row["upper"])
    assert plan.costs.lower <= row["lower"] * 1.015


@pytest.mark.parametrize("family", ["plain", "short", "fleet", "season", "stocks"])
@seeds(18, 60)
def test_random_tiny_scenarios_reach_the_optimum_or_have_none(family, seeds):
    found = 0
    for seed in seeds:
        instance, _, best = enumerated(family, seed)
        plan = solved(instance.scenario)
        assert plan.found == (best is not None) != bool(plan.reasons), seed
        if best is not None:
            found += 1
            assert (*plan.unmet, plan.costs.total) == pytest.approx((*best.unmet, best.costs.total)), seed
            assert instance.scenario.policy.objective == "joint" or plan.costs.upper == pytest.approx(best.costs.upper)
    assert len(seeds) / 3 <= found < len(seeds)


@pytest.mark.parametrize("algorithm", ["aco-ts", "aco"])
@seeds(4, 12)
def test_larger_random_scenarios_give_a_checked_plan_or_reasons(seeds, algorithm):
    scenarios = (random_instance(seed, deliveries=40, reserves=9).scenario for seed in seeds)
    plans = [solved(scenario, effort=0.05, algorithm=algorithm) for scenario in scenarios]
    assert all(plan.found != bool(plan.reasons) for plan in plans)
    assert sum(plan.found for plan in plans) >= len(seeds) / 2


def test_a_search_with_no_valid_plan_goes_on_until_it_has_one():
    # Port 4 alone passes the covering tests but cannot be routed, and its first colonies use up so small a budget.
    scenario = api.load_scenario("bohai-fleet", {"fleet.ready_h": 2})
    alone, shared = (solved(scenario, effort=0.001, workers=workers) for workers in (1, 2))
    assert alone.found
    assert alone.search.work < 0.1 * default_moves(len(deliveries_of(scenario)))
    assert (shared.routes, shared.search.work) == (alone.routes, alone.search.work)


def test_sixty_candidates_are_settled_by_covering():
    plan = solved(case("tenfold"), effort=0.05)
    assert plan.costs.upper == 1_026_055
    assert plan.ports_proved
    assert plan.costs.lower < 260_050 * 1.1


def test_tabu_search_beats_the_ants_alone():
    ants, both = (solved(case("bohai"), effort=0.1, algorithm=algorithm) for algorithm in ("aco", "aco-ts"))
    assert ants.search.algorithm == "aco"
    assert both.costs.lower < ants.costs.lower < 1.3 * both.costs.lower


def test_duplicate_positions_and_fractional_units():
    demands = [{"level": 1, "units": 0.25, "expected_h": 0, "latest_h": 1}]
    here = {"lon": 120, "lat": 39}
    scenario = TINY.changed(
        distance={"mode": "great_circle"},
        reserves=[{"id": name, "build_cost": 5, **here} for name in "AB"],
        points=[{"id": name, "demands": demands, **here} for name in "PQR"],
    )
    plan = solved(scenario)
    assert [(route.load, route.distance_nm) for route in plan.routes] == [(0.75, 0)]


def test_one_point():
    plan = solved(with_settings(TINY, {"points.P.demands": []}))
    assert (plan.open_reserves, plan.costs.lower) == (("A",), 100 + 120 + 25 + 20)


@pytest.mark.parametrize("emptied", [{"points.P.demands": [], "points.Q.demands": []}, {"points": [], "reserves": []}])
def test_no_demand_needs_no_port(emptied):
    plan = solved(with_settings(TINY, {"distance.mode": "great_circle", **emptied}))
    assert (plan.status, plan.open_reserves, plan.costs.total) == ("optimal", (), 0)


def test_with_no_reserves_everything_is_unserved():
    plan = solved(case("faults/no-reserves"))
    assert (plan.routes, plan.unmet, plan.unmet_proved) == ((), (0, 0, 2.5), True)
    assert prove(plan, travel_for(plan.scenario), seconds=60).lower_bound == 0
    assert solved(case("faults/no-reserves", {"policy.shortfall": "refuse"})).status == "infeasible"


def test_a_starting_plan_is_never_made_worse():
    good = solved(case("bohai"), effort=0.2)
    again = solved(case("bohai"), effort=0.001, start=good, seed=9)
    assert again.costs.lower <= good.costs.lower
    assert not again.search.repeatable


def test_a_starting_plan_of_another_scenario_is_repaired():
    earlier = solved(case("bohai"), effort=0.05)
    changed = case("bohai", {"uncertainty.time_ratio": 0.1, "fleet.capacity": 25, "policy.priority": "ship"})
    plan = solved(changed.changed(points=changed.points[3:]), effort=0.05, start=earlier)
    assert len(plan.routes) <= 25


def test_stopping_keeps_the_best_plan_so_far():
    shown = []
    plan = solved(
        case("bohai"),
        effort=1000,
        on_progress=lambda progress: progress.best and shown.append(progress.best),
        should_stop=lambda: len(shown) >= 3,
    )
    assert plan.search.stopped
    assert plan.costs.total <= shown[-1].costs.total


def test_progress_without_plans_is_still_reported():
    heard = []
    assert solved(case("bohai"), effort=0.03, on_progress=heard.append, progress_plans=False).found
    assert {progress.best for progress in heard if progress.stage == "routing"} == {None}


def test_stopping_before_any_search_still_gives_a_valid_plan():
    assert len(solved(TINY, should_stop=lambda: True).routes) == 3


def test_a_timed_search_works_until_its_time_is_up():
    plan = solved(TINY, seconds=0.2)
    assert plan.search.seconds >= 0.2
    assert not plan.search.stopped


@pytest.mark.parametrize(
    "option",
    [
        {"seconds": 0},
        {"seconds": float("nan")},
        {"effort": 0},
        {"seconds": 1, "effort": 2},
        {"seed": -1},
        {"workers": 0},
    ],
)
def test_a_senseless_option_is_refused_by_name(option):
    with pytest.raises(InputError, match=next(iter(option))):
        solved(TINY, **option)
