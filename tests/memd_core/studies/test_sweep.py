import threading
from itertools import combinations

import pytest

from geodata.travel import travel_for
from memd_core.errors import InputError
from memd_core.model.costs import costs_of
from memd_core.model.instance import IndexedRoute, Solution
from memd_core.model.verdict import check
from memd_core.plan import SearchRecord
from memd_core.settings import with_settings
from memd_core.studies.paper import DELAY, GAMMA, SURGE
from memd_core.studies.sweeps.board import _still_proved
from memd_core.studies.sweeps.grid import neighbours_of, parse_axes
from memd_core.studies.sweeps.passing import SweepProblem
from memd_core.studies.sweeps.runners import LocalRunner
from memd_core.studies.sweeps.runs import FinishedRuns, RunResult
from memd_core.studies.sweeps.sweep import sweep
from tests.memd_core.studies.made_up import instance_of, timetable
from tests.support import case

# So little search that its noise alone would make the curves fall.
NOISY = 0.003
DELAYS = {DELAY: [0, 0.01, 0.02]}


class Counting:
    """Runs in this process, in the given order, and keeps what it was asked."""

    def __init__(self, order=list):
        self.runs, self.order = [], order

    def __call__(self, runs, should_stop):
        self.runs += runs
        yield from self.order(list(LocalRunner(1)(runs, should_stop)))


def swept(scenario, axes, **options):
    return sweep(scenario, axes, travel_for, **{"effort": NOISY, "runner": LocalRunner(1), **options})


@pytest.fixture(scope="module")
def whole():
    """One sweep of the Bohai case and its runs, for the tests that make it again in another way."""
    runner = Counting()
    return swept(case("bohai"), DELAYS, runner=runner), runner.runs


def answers(result):
    return [(plan.routes, plan.costs) for _, plan in result.results]


def falls(result, part="lower"):
    """Pairs with the same ports, in which the harsher setting costs less; and how many pairs there are."""
    pairs = [
        (mild, harsh)
        for one, other in combinations(result.results, 2)
        for mild, harsh in ((one, other), (other, one))
        if all(mild.settings[key] <= harsh.settings[key] for key in mild.settings)
        and mild.plan.open_reserves == harsh.plan.open_reserves
    ]
    assert len(pairs) >= len(result.results) - 3
    return [
        (mild.settings, harsh.settings)
        for mild, harsh in pairs
        if getattr(harsh.plan.costs, part) < getattr(mild.plan.costs, part) - 1e-6
    ]


@pytest.mark.parametrize(
    ("changes", "axes"),
    [
        ({}, {DELAY: [0.03, 0, 0.02, 0.01, 0.21, 0.2, 0.22]}),
        pytest.param({}, {SURGE: [0.2, 0.21], GAMMA: [2.5, 10, 11], DELAY: [0, 0.01]}, marks=pytest.mark.thorough),
        ({"uncertainty.whole_units": True, "policy.satisfaction": "linear"}, {SURGE: [0.1, 0.11], GAMMA: [2.5, 7, 8]}),
    ],
)
def test_curves_never_fall_and_every_point_is_a_checked_plan(changes, axes):
    scenario = case("bohai", changes)
    result = swept(scenario, axes)
    assert result.complete
    assert falls(result) == []
    for settings, plan in result.results:
        assert plan.scenario == with_settings(scenario, settings)
        verdict = check(plan.scenario, travel_for(plan.scenario), plan)
        assert (verdict.violations, verdict.costs) == ((), plan.costs)


def test_without_passing_the_same_curve_would_fall(monkeypatch):
    monkeypatch.setattr("memd_core.studies.sweeps.board.neighbours_of", lambda axes: ())
    assert falls(swept(case("bohai"), {DELAY: [0, 0.001, 0.002, 0.003, 0.004, 0.005]}))


def test_under_one_solution_maker_the_total_never_falls():
    assert falls(swept(case("bohai", {"policy.objective": "joint"}), {DELAY: [0, 0.01, 0.02, 0.03]}), "total") == []


def test_a_surge_that_splits_a_demand_gets_plans_of_its_own():
    result = swept(timetable([[1]], units=18, settings={GAMMA: 1}), {SURGE: [0, 0.1, 0.2]})
    deliveries = [[stop.units for route in plan.routes for stop in route.stops] for _, plan in result.results]
    assert deliveries == [[18], [18], [9, 9]]


def test_routes_that_please_the_leader_by_chance_do_not_displace_the_followers_answer():
    # Both ports cost the same. From B the ship arrives just as expected, so the leader loses nothing.
    problem = SweepProblem("", instance_of(timetable([[3], [2]], settings={"policy.satisfaction": "linear"})))
    from_a, from_b = (Solution(frozenset({port}), (IndexedRoute(port, (0,)),)) for port in (0, 1))
    problem.record(RunResult(from_a, None, SearchRecord(), {}))
    problem.offer(from_b)
    assert (problem.chosen().solution, problem.most_promising().solution) == (from_a, from_b)
    problem.record(RunResult(from_b, None, SearchRecord(), {}))
    assert problem.chosen().solution == from_b


def test_routes_from_another_setting_do_not_displace_a_proved_optimum():
    # B is cheaper to build. These routes lose no less satisfaction than A's, but the follower's own might lose more.
    problem = SweepProblem("", instance_of(timetable([[3], [3]], settings={"reserves.B.build_cost": 1})))
    from_a, from_b = (Solution(frozenset({port}), (IndexedRoute(port, (0,)),)) for port in (0, 1))
    problem.record(RunResult(from_a, None, SearchRecord(), {"status": "optimal"}))
    problem.offer(from_b)
    assert (problem.chosen().solution, problem.most_promising().solution) == (from_a, from_b)


def test_an_infeasible_setting_is_a_result_and_is_not_searched_twice():
    runner = Counting()
    (_, possible), (_, impossible) = swept(timetable([[4]]), {DELAY: [0.5, 0.6]}, runner=runner).results
    assert (possible.found, impossible.status, impossible.out_of_reach[0].point) == (True, "infeasible", "1")
    assert sum(run.scenario.uncertainty.time_ratio == 0.6 for run in runner.runs) == 1


def test_settings_that_change_the_travel_times_get_their_own():
    result = swept(timetable([[4]]), {"fleet.speed_kn": [1, 2]})
    assert [plan.routes[0].stops[0].arrival_h for _, plan in result.results] == [4, 2]


def test_equal_problems_are_solved_once():
    runner = Counting()
    result = swept(case("small/nominal"), {SURGE: [0, 0.1, 0.2], GAMMA: [0, 7, 50]}, runner=runner)
    assert len({run.problem for run in runner.runs}) == 3  # Nominal, and all seven deliveries at each surge.
    assert [plan.scenario.uncertainty.gamma for _, plan in result.results] == [0, 7, 50] * 3


def test_a_stopped_sweep_keeps_its_results_and_goes_on_from_them(whole):
    scenario, axes, finished, seen = case("bohai"), DELAYS, FinishedRuns(), []
    stopped = swept(scenario, axes, finished=finished, on_progress=seen.append, should_stop=lambda: bool(seen))
    assert [plan is not None for _, plan in stopped.results] == [True, False, False]
    assert 0 < stopped.fraction < 1

    resumed, again = Counting(), Counting()
    expected = answers(whole[0])
    assert answers(swept(scenario, axes, finished=finished, runner=resumed)) == expected
    assert answers(swept(scenario, axes, finished=finished, runner=again)) == expected
    assert (len(resumed.runs), again.runs) == (len(whole[1]) - 1, [])


def test_the_result_depends_on_the_seed_but_not_on_the_workers_or_the_order_of_arrival(whole):
    scenario, axes = case("bohai"), DELAYS
    expected = answers(whole[0])
    assert answers(swept(scenario, axes, runner=Counting(reversed))) == expected
    assert answers(swept(scenario, axes, runner=LocalRunner(2))) == expected
    assert answers(swept(scenario, axes, seed=1)) != expected


def test_a_stop_frees_the_pool_from_runs_that_would_take_hours():
    scenario, axes, stop = case("bohai"), DELAYS, threading.Event()
    threading.Timer(0.5, stop.set).start()
    stopped = swept(scenario, axes, effort=1000, runner=LocalRunner(2), should_stop=stop.is_set)
    assert [plan for _, plan in stopped.results] == [None] * 3
    assert swept(timetable([[4]]), axes, runner=LocalRunner(2)).complete


def test_a_known_plan_that_is_better_is_taken():
    scenario = case("bohai")
    good = swept(scenario, {}, effort=0.1).results[0].plan
    assert swept(scenario, {}).results[0].plan.costs.lower > good.costs.lower
    assert swept(scenario, {}, known=[good]).results[0].plan.costs.lower <= good.costs.lower


@pytest.mark.parametrize(
    ("axes", "cause"),
    [
        ({DELAY: [0] * 26, GAMMA: [0] * 20}, "520 combinations, and the limit is 500"),
        ({"uncertainty.gama": [1]}, "Did you mean 'uncertainty.gamma'"),
        ({DELAY: [0, 2]}, "time_ratio=2: .*at most 1"),
        ({"fleet.speed_kn": [25, 3], "sea_state.current_kn": [0, 4]}, "speed_kn=3, sea_state.current_kn=4: .*drift"),
        ({"fleet.capacity": [30, 0.001]}, "limit of 10,000 deliveries"),
        ({DELAY: []}, "no values"),
    ],
)
def test_a_bad_combination_is_refused_before_any_run(axes, cause):
    runner = Counting()
    with pytest.raises(InputError, match=cause):
        swept(case("bohai"), axes, runner=runner)
    assert runner.runs == []


def test_neighbours_go_by_size_along_one_axis_at_a_time():
    assert sorted(neighbours_of({"a": [3, 1, 2], "b": ["x", "y"]})) == [
        (0, 1), (2, 3), (2, 4), (3, 5), (4, 0), (4, 5), (5, 1),
    ]  # fmt: skip


def test_values_as_people_type_them():
    typed = ["uncertainty.gamma = 1, 2.5,", "policy.priority=none,ship", "reserves.1.unit_costs=[1,2],null"]
    assert list(parse_axes(typed).values()) == [[1, 2.5], ["none", "ship"], [[1, 2], None]]


def test_a_neighbours_cheaper_plan_that_serves_less_is_not_taken():
    scenario = timetable([[1, 5]], settings={"policy.shortfall": "serve_most"})
    mild, harsh = (plan for _, plan in swept(scenario, {DELAY: [0, 0.5]}).results)
    assert (mild.unmet, harsh.unmet, harsh.unmet_proved) == ((0,), (10,), True)
    assert harsh.costs.lower < mild.costs.lower


def test_a_proof_about_some_deliveries_is_not_carried_to_a_plan_that_makes_others():
    scenario = timetable([[1, 2]], settings={"policy.shortfall": "serve_most", "reserves.A.stock": 10})
    problem = SweepProblem("", instance_of(scenario))
    near, far = (Solution(frozenset({0}), (IndexedRoute(0, (point,)),)) for point in (0, 1))
    findings = {"status": "optimal", "lower_bound": 162.0, "unmet_proved": True}
    problem.record(RunResult(near, costs_of(problem.instance, near), SearchRecord(), findings))
    assert _still_proved(problem, problem.chosen()) == findings
    problem.offer(far)
    assert (problem.chosen().solution, _still_proved(problem, problem.chosen())) == (far, {"unmet_proved": True})


def searches(runner, gamma):
    return sum(run.scenario.uncertainty.gamma == gamma for run in runner.runs)


@pytest.mark.usefixtures("no_exact_method")
@pytest.mark.parametrize(("changes", "shared"), [({}, True), ({"reserves.A.stock": 99}, False)])
def test_budgets_that_allow_the_same_routes_share_a_search(changes, shared):
    # A budget of 1 lets three deliveries aboard, and any greater budget two.
    near = dict.fromkeys(combinations(range(5), 2), 0.1)
    scenario, runner = timetable([[2] * 5], None, {SURGE: 0.2} | changes, between=near, units=6), Counting()
    result = swept(scenario, {GAMMA: [1, 2, 3, 4]}, runner=runner)
    assert [len(plan.routes) for _, plan in result.results] == [2, 3, 3, 3]
    assert (searches(runner, 3) == 1, searches(runner, 2) > 1) == (shared, True)
    assert all(plan.ports_note for _, plan in result.results)


@pytest.mark.usefixtures("no_exact_method")
def test_the_whole_curve_is_drawn_first_and_refined_only_where_it_can_move():
    runner, seen = Counting(), []
    scenario = timetable([[2, 2]], None, {SURGE: 0.01}, between={(0, 1): 0.1}, units=9.92)
    swept(
        scenario, {GAMMA: [0, 1, 2]}, runner=runner, on_progress=lambda so_far: seen.append((len(runner.runs), so_far))
    )
    assert any(runs == 3 and all(plan for _, plan in so_far.results) for runs, so_far in seen)
    # Γ = 2 needs a second ship, and Γ = 1 costs hardly more than none.
    assert searches(runner, 1) < searches(runner, 2)
