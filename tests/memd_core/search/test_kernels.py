"""The compiled search keeps its own costs and rules; these hold them equal to the plain model's."""

import random

import numpy as np
import pytest

from geodata.travel import travel_for
from memd_core.model.costs import costs_of
from memd_core.model.instance import IndexedRoute, Instance, Solution
from memd_core.model.rules import broken_rules
from memd_core.search.colony_run import ColonyInput, run_colony_input
from memd_core.search.fleet_size import fewest_ships
from memd_core.search.instance_arrays import InstanceArrays
from memd_core.search.pheromone import Pheromone
from memd_core.search.records import CONTROL, SHORT_ROUTE, SearchRoute
from memd_core.search.subproblem import cut_out, starting_routes
from memd_core.search.timed_solution import TimedSolution
from memd_core.settings import with_settings
from tests.memd_core.enumeration import every_solution
from tests.memd_core.random_cases import fleet_instance, quick_or_thorough, random_instance, stocks_instance
from tests.support import case

LEADERS_RULES = {"reserve choice", "build budget", "outage"}


def run(arrays, reserves, solution, members, routes, pheromone=None, seed=1, **settings):
    control = np.zeros(1, CONTROL)
    defaults = {
        "keep_start": 1,
        "most_removed": 12,
        "first_temperature": 0.3,
        "last_temperature": 0.02,
        "overload_penalty": 3,
        "least_pheromone": 1e-9,
    }
    for name, value in (defaults | settings).items():
        control[name] = value
    trail = (pheromone or Pheromone(len(arrays.deliveries), len(reserves))).trail(members)
    problem = cut_out(arrays, reserves, solution, members)
    outcome = run_colony_input(
        ColonyInput(problem, control, trail, starting_routes(routes, members, len(arrays.classes)), seed)
    )
    found = [route._replace(deliveries=tuple(members[list(route.deliveries)].tolist())) for route in outcome.routes]
    return outcome, solution.with_routes(members, found, outcome.hour, outcome.loss_rate)


def run_whole(arrays, reserves, routes=(), **settings):
    deliveries = len(arrays.deliveries)
    return run(arrays, reserves, TimedSolution.empty(deliveries), np.arange(deliveries), routes, **settings)


def judged(instance, reserves, routes):
    """The follower's objective and the satisfaction loss by the plain model, and whether its rules hold."""
    solution = Solution(
        frozenset(reserves), tuple(IndexedRoute(reserves[reserve], *route) for reserve, *route in routes)
    )
    costs, joint = costs_of(instance, solution), instance.scenario.policy.objective == "joint"
    valid = {violation.rule for violation in broken_rules(instance, solution)} <= LEADERS_RULES
    return costs.lower + joint * costs.satisfaction_loss, costs.satisfaction_loss, valid


def unhurried(seed, deliveries):
    """Windows wide enough that most such scenarios have a plan. Some have classes, and some stocks by level."""
    instance = (random_instance, fleet_instance, stocks_instance)[seed % 3](seed, deliveries)
    return Instance(
        with_settings(instance.scenario, {"policy.window_scale": 3, "policy.shortfall": "refuse"}), instance.travel
    )


@pytest.mark.parametrize("seed", quick_or_thorough(range(40), 24))
def test_any_routes_that_the_kernel_accepts_are_valid_and_cost_the_same(seed):
    instance = unhurried(seed, 4)
    arrays, solutions = InstanceArrays(instance), list(every_solution(instance))
    for solution in random.Random(seed).sample(solutions, min(40, len(solutions))):
        reserves = sorted(solution.reserves)
        routes = [SearchRoute(reserves.index(reserve), *route) for reserve, *route in solution.routes]
        before = run_whole(arrays, reserves, routes)[0].before
        cost, loss, valid = judged(instance, reserves, routes)
        if before.valid:
            assert valid
            assert (before.cost, before.loss) == pytest.approx((cost, loss))
        elif valid:
            # The kernel keeps equal arrivals on one ship in the order of their levels.
            levels = [[delivery.level for delivery in instance.deliveries_on(route)] for route in solution.routes]
            assert any(each != sorted(each) for each in levels)


@pytest.mark.parametrize("seed", quick_or_thorough(range(40), 24))
def test_costs_stay_equal_through_a_search_and_through_a_search_of_a_region(seed):
    instance, reserves = unhurried(seed, 30), [0, 1, 2]
    arrays = InstanceArrays(instance)
    outcome, solution = run_whole(arrays, reserves, ants=2, fewest_ships=3, moves=150, tenure=50, return_tenure=5)
    cost, loss, valid = judged(instance, reserves, solution.routes)
    assert outcome.after.valid == valid
    assert solution.violation(arrays, reserves) == pytest.approx((outcome.after.faults, outcome.after.excess))
    if valid:
        assert (outcome.after.cost, outcome.after.loss) == pytest.approx((cost, loss))
        routes = solution.routes[::2]
        members = np.sort(np.concatenate([route.deliveries for route in routes]))
        outcome, solution = run(arrays, reserves, solution, members, routes, moves=2000, tenure=50)
        new_cost, _, still_valid = judged(instance, reserves, solution.routes)
        assert outcome.before.valid
        assert still_valid
        assert outcome.after.cost - outcome.before.cost == pytest.approx(new_cost - cost, abs=1e-6)


def test_ants_follow_a_strong_trail():
    scenario = case("bohai", {"policy.priority": "none"})
    arrays = InstanceArrays(Instance(scenario, travel_for(scenario)))
    good = run_whole(arrays, [3], ants=1, fewest_ships=21, moves=3000, valid_share=0.4)[1].routes
    pheromone = Pheromone(len(arrays.deliveries), 1)
    pheromone.lay(good, evaporation=1.0)
    ant = {"ants": 1, "fewest_ships": len(good), "keep_start": 0}
    guided, blind = run_whole(arrays, [3], pheromone=pheromone, **ant)[1], run_whole(arrays, [3], **ant)[1]
    assert len(set(guided.routes) & set(good)) >= 0.8 * len(good)
    assert len(set(blind.routes) & set(good)) <= 0.3 * len(good)


def test_ants_leave_the_kept_routes_whole():
    scenario = case("bohai", {"policy.priority": "none"})
    arrays = InstanceArrays(Instance(scenario, travel_for(scenario)))
    start = run_whole(arrays, [3], ants=1, fewest_ships=23, moves=500, overload_penalty=1e10)[1].routes
    kept = len(starting_routes(start[:15], np.arange(len(arrays.deliveries)), 1))
    built = run_whole(arrays, [3], start, ants=1, kept=kept, fewest_ships=len(start) + 2, keep_start=0)[1].routes
    assert set(start[:15]) <= set(built) != set(start)


def test_tabu_search_mends_a_plan_sooner_where_the_trail_shows_the_fault():
    scenario = case("bohai", {"policy.priority": "none"})
    arrays = InstanceArrays(Instance(scenario, travel_for(scenario)))
    good = run_whole(arrays, [3], ants=1, fewest_ships=21, moves=10_000, valid_share=0.4)[1].routes
    pheromone = Pheromone(len(arrays.deliveries), 1)
    pheromone.lay(good, evaporation=1.0)
    longest = max(good, key=lambda route: len(route.deliveries))
    split = [*(route for route in good if route != longest), *(SearchRoute(0, (each,)) for each in longest.deliveries)]
    cold = {"moves": 5, "first_temperature": 0.01, "last_temperature": 0.01, "overload_penalty": 1e10}

    def saved(redraw):
        runs = (run_whole(arrays, [3], split, pheromone=pheromone, seed=n, redraw=redraw, **cold)[0] for n in range(30))
        return sum(run.before.cost - run.after.cost for run in runs)

    assert saved(1.0) > 1.3 * saved(0.0) > 0


def test_a_trail_can_count_both_ways():
    pheromone, members = Pheromone(2, 1), np.arange(2)
    pheromone.lay([SearchRoute(0, (0, 1))], evaporation=0.5)
    assert pheromone.trail(members).targets.tolist() == [1, 2, 0]
    assert pheromone.trail(members, both_ways=True).targets.tolist() == [1, 2, 0, 2, 0, 1]


def test_a_surcharge_and_squeezing_each_pack_a_nearly_full_fleet_more_often():
    scenario = case("bohai", {"uncertainty.demand_ratio": 0.3, "uncertainty.gamma": 90})
    arrays, ships = InstanceArrays(Instance(scenario, travel_for(scenario))), 27

    def times_packed(**changes):
        aim = {"ants": 1, "fewest_ships": ships, "valid_share": 0.55, "first_temperature": 0.8, "moves": 3000}
        packing = {"surcharge": 1e6, "overload_penalty": 40, "squeeze_share": 0.7}
        outcomes = (run_whole(arrays, [3], seed=seed, **aim, **packing | changes)[0] for seed in range(30))
        return sum(outcome.after.valid and len(outcome.routes) == ships for outcome in outcomes)

    with_both = times_packed()
    assert with_both >= times_packed(surcharge=0) + 5
    assert with_both >= times_packed(squeeze_share=0) + 5


def without_times(seed, deliveries):
    """Long routes whose hours do not matter, so that the kernels keep running sums and try only near places."""
    instance = unhurried(seed, deliveries)
    free = {"penalty.early_per_h": 0, "penalty.late_per_h": 0, "policy.objective": "bilevel", "uncertainty.gamma": 0}
    roomy = {"policy.priority": "none", "policy.window_scale": 10_000, "fleet.capacity": 200}
    return Instance(with_settings(instance.scenario, free | roomy), instance.travel)


def test_running_sums_stay_equal_to_the_model_on_long_routes():
    compared = 0
    for seed in range(24):
        instance, reserves = without_times(seed, 60), [0, 1, 2]
        arrays = InstanceArrays(instance)
        outcome, solution = run_whole(arrays, reserves, moves=3000, valid_share=0.5)
        cost, loss, valid = judged(instance, reserves, solution.routes)
        assert outcome.after.valid == valid
        if valid:
            assert (outcome.after.cost, outcome.after.loss) == pytest.approx((cost, loss))
            longest = max(len(route.deliveries) for route in solution.routes)
            compared += bool(arrays.rules["additive"][0]) and longest > SHORT_ROUTE
    assert compared >= 12


@pytest.mark.parametrize("seed", range(30))
def test_no_packing_needs_fewer_ships_than_the_lower_bound(seed):
    instance = random_instance(seed, deliveries=5, reserves=1)
    arrays = InstanceArrays(instance)
    packings = (
        len(solution.routes)
        for solution in every_solution(instance)
        if all(route.deliveries == tuple(sorted(route.deliveries)) for route in solution.routes)
        and all(violation.rule != "capacity" for violation in broken_rules(instance, solution))
    )
    assert 1 <= fewest_ships(arrays.deliveries, instance.scenario.fleet.capacity, arrays.gamma) <= min(packings)
