"""The compiled search keeps its own costs and rules; these hold them equal to the plain model's."""

import random

import numpy as np
import pytest

from geodata.travel import travel_for
from memd_core.model.costs import costs_of
from memd_core.model.instance import Decision, Instance, Trip
from memd_core.model.rules import broken_rules
from memd_core.search.fleet_size import fewest_ships
from memd_core.search.pheromone import Pheromone
from memd_core.search.records import CONTROL, Voyage
from memd_core.search.region import cut_out, starting_routes
from memd_core.search.routing import Routing
from memd_core.search.tables import Tables
from memd_core.search.task import Task, run_task
from memd_core.settings import with_settings
from tests.memd_core.enumeration import every_decision
from tests.memd_core.random_cases import random_instance
from tests.support import case

LEADERS_RULES = {"reserve choice", "outage"}


def run(tables, reserves, routing, members, voyages, pheromone=None, seed=1, **settings):
    control = np.zeros(1, CONTROL)
    defaults = {"keep_start": 1, "first_heat": 0.3, "last_heat": 0.02, "overload_price": 3, "trail_floor": 1e-9}
    for name, value in (defaults | settings).items():
        control[name] = value
    trail = (pheromone or Pheromone(len(tables.loads), len(reserves))).trail(members)
    problem = cut_out(tables, reserves, routing, members)
    outcome = run_task(Task(problem, control, trail, starting_routes(voyages, members), seed))
    found = [Voyage(depot, tuple(members[list(loads)].tolist())) for depot, loads in outcome.voyages]
    return outcome, routing.with_voyages(members, found, outcome.hour, outcome.loss_rate)


def run_whole(tables, reserves, voyages=(), **settings):
    loads = len(tables.loads)
    return run(tables, reserves, Routing.empty(loads), np.arange(loads), voyages, **settings)


def judged(instance, reserves, voyages):
    """The follower's objective and the satisfaction loss by the plain model, and whether its rules hold."""
    decision = Decision(frozenset(reserves), tuple(Trip(reserves[depot], loads) for depot, loads in voyages))
    costs, joint = costs_of(instance, decision), instance.scenario.policy.objective == "joint"
    valid = {violation.rule for violation in broken_rules(instance, decision)} <= LEADERS_RULES
    return costs.lower + joint * costs.satisfaction_loss, costs.satisfaction_loss, valid


def unhurried(seed, deliveries):
    """Windows wide enough that most such scenarios have a plan."""
    instance = random_instance(seed, deliveries)
    return Instance(with_settings(instance.scenario, {"policy.window_scale": 3}), instance.travel)


@pytest.mark.parametrize("seed", range(40))
def test_any_routes_that_the_kernel_accepts_are_valid_and_cost_the_same(seed):
    instance = unhurried(seed, 4)
    tables, decisions = Tables.of(instance), list(every_decision(instance))
    for decision in random.Random(seed).sample(decisions, min(40, len(decisions))):
        reserves = sorted(decision.reserves)
        voyages = [Voyage(reserves.index(reserve), loads) for reserve, loads in decision.trips]
        before = run_whole(tables, reserves, voyages)[0].before
        cost, loss, valid = judged(instance, reserves, voyages)
        if before.valid:
            assert valid
            assert (before.cost, before.loss) == pytest.approx((cost, loss))
        elif valid:
            # The kernel keeps equal arrivals on one ship in the order of their levels.
            levels = [[load.level for load in instance.loads_of(trip)] for trip in decision.trips]
            assert any(route != sorted(route) for route in levels)


@pytest.mark.parametrize("seed", range(40))
def test_costs_stay_equal_through_a_search_and_through_a_search_of_a_region(seed):
    instance, reserves = unhurried(seed, 30), [0, 1, 2]
    tables = Tables.of(instance)
    outcome, routing = run_whole(tables, reserves, ants=2, fewest_ships=3, moves=150, tenure=50)
    cost, loss, valid = judged(instance, reserves, routing.voyages)
    assert outcome.after.valid == valid
    assert routing.trouble(tables, reserves) == pytest.approx((outcome.after.faults, outcome.after.excess))
    if valid:
        assert (outcome.after.cost, outcome.after.loss) == pytest.approx((cost, loss))
        voyages = routing.voyages[::2]
        members = np.sort(np.concatenate([voyage.loads for voyage in voyages]))
        outcome, routing = run(tables, reserves, routing, members, voyages, moves=2000, tenure=50)
        new_cost, _, still_valid = judged(instance, reserves, routing.voyages)
        assert outcome.before.valid
        assert still_valid
        assert outcome.after.cost - outcome.before.cost == pytest.approx(new_cost - cost, abs=1e-6)


def test_ants_follow_a_strong_trail():
    scenario = case("bohai", {"policy.priority": "none"})
    tables = Tables.of(Instance(scenario, travel_for(scenario)))
    good = run_whole(tables, [3], ants=1, fewest_ships=21, moves=3000, valid_share=0.4)[1].voyages
    pheromone = Pheromone(len(tables.loads), 1)
    pheromone.lay(good, evaporation=1.0)
    ant = {"ants": 1, "fewest_ships": len(good), "keep_start": 0}
    guided, blind = run_whole(tables, [3], pheromone=pheromone, **ant)[1], run_whole(tables, [3], **ant)[1]
    assert len(set(guided.voyages) & set(good)) >= 0.8 * len(good)
    assert len(set(blind.voyages) & set(good)) <= 0.3 * len(good)


def test_squeezing_packs_a_nearly_full_fleet_more_often():
    scenario = case("bohai", {"uncertainty.demand_ratio": 0.3, "uncertainty.gamma": 90})
    tables, ships = Tables.of(Instance(scenario, travel_for(scenario))), 27

    def times_packed(squeeze_share):
        aim = {"ants": 1, "fewest_ships": ships, "valid_share": 0.45, "squeeze_share": squeeze_share}
        outcomes = (run_whole(tables, [3], seed=seed, moves=8000, **aim)[0] for seed in range(10))
        return sum(outcome.after.valid and len(outcome.voyages) == ships for outcome in outcomes)

    assert times_packed(0.5) >= times_packed(0) + 3


@pytest.mark.parametrize("seed", range(30))
def test_no_packing_needs_fewer_ships_than_the_floor(seed):
    instance = random_instance(seed, deliveries=5, reserves=1)
    tables = Tables.of(instance)
    packings = (
        len(decision.trips)
        for decision in every_decision(instance)
        if all(trip.deliveries == tuple(sorted(trip.deliveries)) for trip in decision.trips)
        and all(violation.rule != "capacity" for violation in broken_rules(instance, decision))
    )
    assert 1 <= fewest_ships(tables.loads, instance.scenario.fleet.capacity, tables.gamma) <= min(packings)
