import math
from itertools import count, islice

import numpy as np
import pytest

from dashboard import api
from geodata.travel import travel_for
from memd_core import solver
from memd_core.bounds import master, pricer, routing_bound
from memd_core.bounds.cuts import Columns, SubsetRowCuts
from memd_core.bounds.order_cuts import OrderCuts
from memd_core.bounds.proof import prove
from memd_core.bounds.routing_bound import RoutingBound
from memd_core.errors import InputError
from memd_core.leader.proof_status import PROOF_FAILED
from memd_core.model.assembly import plan_of
from memd_core.model.instance import Instance
from memd_core.model.verdict import solution_of
from memd_core.plan import SearchRecord
from memd_core.search.instance_arrays import InstanceArrays
from memd_core.search.records import NONE, SearchRoute
from memd_core.search.subproblem import cut_out
from memd_core.search.timed_solution import TimedSolution
from memd_core.solver import solve
from tests.memd_core.enumeration import enumerated, every_solution
from tests.memd_core.random_cases import random_instance, seeds, stocks_instance
from tests.memd_core.search.test_kernels import unhurried
from tests.memd_core.tiny import A, B, solution, tiny
from tests.support import FIXTURES, case

pytestmark = pytest.mark.usefixtures("no_exact_method")


@pytest.mark.parametrize("as_if_large", [False, True])
@seeds(18, 60)
def test_the_bound_never_passes_the_enumerated_optimum_wherever_it_is_stopped(seeds, as_if_large, monkeypatch):
    if as_if_large:
        monkeypatch.setattr(routing_bound, "_MANY_DELIVERIES", 0)
    cases = [enumerated("plain", seed) for seed in seeds]
    cases += [
        enumerated("stocks", seed) for seed in seeds[::2] if not stocks_instance(seed).scenario.policy.serves_most
    ]
    optima = [(instance, *answer) for instance, answers, _ in cases for answer in answers.items()]
    assert len(optima) >= len(seeds)
    cuts_on_one_reserve = 0
    for instance, reserves, (_, costs) in optima:
        values = []
        for steps in (0, 20, math.inf):
            bound, taken = RoutingBound(InstanceArrays(instance), reserves, (), costs.lower), count()
            bound.improve(
                2 * costs.lower + 1, math.inf, lambda taken=taken, steps=steps: next(taken) < steps, with_cuts=True
            )
            values.append(bound.value)
        assert values == sorted(values)
        assert values[-1] <= costs.lower + 1e-6
        cuts_on_one_reserve += (bound._master.subset_row_cuts.reserves != NONE).sum()
    assert cuts_on_one_reserve or as_if_large


@pytest.mark.parametrize("seed", range(3))
def test_half_routes_round_a_ring_of_five_are_cut_off_and_no_plan_is(seed):
    instance = next(each for rank in count(100 * seed) if len((each := random_instance(rank, 5, 2)).deliveries) == 5)
    problem = cut_out(InstanceArrays(instance), [0, 1], TimedSolution.empty(5), np.arange(5))
    ring = Columns.of([SearchRoute(0, (stop, (stop + 1) % 5), 0) for stop in range(5)])
    cuts, halves = SubsetRowCuts(problem), np.full(5, 0.5)
    cuts.add_broken(ring, halves)
    assert (cuts.limits.tolist(), (cuts.coefficients(ring) @ halves).tolist()) == ([2], [2.5])
    for _, routes in islice(every_solution(instance), 0, None, 7):
        assert cuts.coefficients(Columns.of(routes)).sum() <= 2


@pytest.mark.parametrize("seed", [11, 19, 22])
def test_order_cuts_close_a_gap_that_comes_from_the_priority_rule_between_ships(seed, monkeypatch):
    instance, answers, _ = enumerated("plain", seed)

    def gap_of_single_reserves():
        gap = 0.0
        for reserves, (_, costs) in answers.items():
            if len(reserves) == 1:
                bound = RoutingBound(InstanceArrays(instance), reserves, (), costs.lower)
                bound.improve(2 * costs.lower, math.inf, lambda: True, with_cuts=True)
                gap += abs(costs.lower - bound.value)
        return gap

    assert gap_of_single_reserves() < 1e-5
    monkeypatch.setattr(OrderCuts, "add_broken", lambda *_: None)
    assert gap_of_single_reserves() > 10


def test_dropping_routes_from_the_master_does_not_change_the_bound(monkeypatch):
    instance, answers, _ = enumerated("plain", 15)

    def values():
        for reserves, (_, costs) in answers.items():
            bound = RoutingBound(InstanceArrays(instance), reserves, (), costs.lower)
            bound.improve(costs.lower, math.inf, lambda: True, with_cuts=True)
            yield bound.value, len(bound._master._columns)

    bounds, routes = zip(*values(), strict=True)
    monkeypatch.setattr(master, "_ROUTES_A_DELIVERY", 1)
    same_bounds, fewer_routes = zip(*values(), strict=True)
    assert same_bounds == pytest.approx(bounds)
    assert sum(fewer_routes) < sum(routes)


def test_a_class_too_small_for_the_surge_still_gets_a_bound():
    scenario = case("faults/bound-crashes")
    plan = prove(solve(scenario, travel_for(scenario), workers=1), travel_for(scenario), seconds=60)
    assert plan.notices == ()
    assert 0.5 * plan.costs.lower < plan.lower_bound <= plan.costs.lower


def fail(*_, **__):
    raise ValueError("A made-up fault")


def test_a_fault_in_the_bound_keeps_the_plan_and_says_so_until_a_proof_succeeds(monkeypatch, memd, tmp_path):
    with monkeypatch.context() as patch:
        patch.setattr(RoutingBound, "improve", fail)
        arguments = "--bound", "--workers", 1, "--effort", 0.01, "-o", tmp_path / "plan.json"
        outcome = memd("solve", FIXTURES / "faults/bound-crashes.json", *arguments)
    plan = api.read_plan(tmp_path / "plan.json")
    assert outcome.code == 0 and "A proof failed" in outcome.err
    assert (len(plan.routes), plan.lower_bound, plan.notices) == (2, None, (PROOF_FAILED,))
    assert api.prove(plan).notices == ()


def test_a_fault_in_the_proof_of_the_ports_keeps_the_plan(monkeypatch):
    monkeypatch.setattr(solver, "ports_proof", fail)
    plan = solve(tiny().scenario, tiny().travel, workers=1, effort=0.01)
    assert (plan.open_reserves, plan.ports_proved, plan.notices) == (("A",), False, (PROOF_FAILED,))


def test_an_error_in_the_callers_own_callback_is_not_hidden():
    plan = plan_of(tiny(), solution((A, 0, 1), (A, 2)), SearchRecord())
    with pytest.raises(ValueError, match="made-up"):
        prove(plan, tiny().travel, seconds=60, on_progress=fail)


def test_pricing_in_short_stretches_proves_the_same_and_can_be_stopped_sooner(monkeypatch):
    instance = tiny({"uncertainty.time_ratio": 0.1})

    def bound_and_chances_to_stop():
        bound, chances = RoutingBound(InstanceArrays(instance), frozenset({A}), (), 1e6), count(1)
        bound.improve(1e6, math.inf, lambda: next(chances) > 0, with_cuts=False)
        return bound.value, next(chances)

    whole, few = bound_and_chances_to_stop()
    monkeypatch.setattr(pricer, "_STEPS_A_STRETCH", 1)
    in_stretches, many = bound_and_chances_to_stop()
    assert in_stretches == whole
    assert many > 2 * few


def test_the_bohai_gets_a_first_bound_within_two_per_cent_and_cuts_raise_it():
    scenario, bounds = case("bohai"), []
    travel = travel_for(scenario)

    def note(progress):
        bounds.extend(filter(None, [progress.best.lower_bound]))

    def has_risen():
        return bool(bounds) and bounds[-1] > bounds[0] + 10

    plan = solve(scenario, travel, workers=1, effort=0.2)
    plan = prove(plan, travel, seconds=600, on_progress=note, should_stop=has_risen)
    assert plan.costs.lower / 1.02 < bounds[0] < plan.lower_bound - 10
    assert plan.lower_bound < 27_847  # The best plan known.
    assert plan.status == "feasible"


def test_fitted_prices_alone_raise_the_bound_of_a_large_case(monkeypatch):
    monkeypatch.setattr(routing_bound, "_MANY_DELIVERIES", 0)
    scenario = case("bohai")
    instance = Instance(scenario, travel_for(scenario))
    plan = solve(scenario, instance.travel, workers=1, effort=0.2)
    reserves = solution_of(instance, plan)[0].reserves
    bound = RoutingBound(InstanceArrays(instance), reserves, (), plan.costs.lower)
    at_first = bound.value
    bound.improve(plan.costs.lower, math.inf, lambda: True, with_cuts=False)
    assert at_first < 27_847 / 1.02 < bound.value < 27_847


@seeds(4, 12)
def test_cuts_and_branches_never_cut_off_a_searched_plan(seeds):
    instances = [unhurried(seed, 14) for seed in seeds]
    plans = [(each, solve(each.scenario, each.travel, workers=1, effort=0.2)) for each in instances]
    found = [(instance, plan) for instance, plan in plans if plan.found]
    assert len(found) >= len(seeds) / 2
    for instance, plan in found:
        reserves = solution_of(instance, plan)[0].reserves
        bound, chances = RoutingBound(InstanceArrays(instance), reserves, (), plan.costs.lower), count()
        bound.improve(2 * plan.costs.lower, math.inf, lambda chances=chances: next(chances) < 3000, with_cuts=True)
        assert bound.value <= plan.costs.lower * (1 + 1e-9)


def test_only_the_best_plan_is_called_optimal():
    instance = tiny({"uncertainty.time_ratio": 0.1})
    plans = [
        plan_of(instance, routes, SearchRecord()) for routes in (solution((A, 0, 1), (A, 2)), solution((B, 2, 0, 1)))
    ]
    best = solve(instance.scenario, instance.travel, workers=1)
    best, more_ships, dearer_port = (prove(plan, instance.travel, seconds=600) for plan in (best, *plans))
    assert (best.status, best.gap) == ("optimal", 0)
    assert (more_ships.status, more_ships.ports_proved) == ("feasible", True)
    assert more_ships.lower_bound == pytest.approx(best.costs.lower)
    assert (dearer_port.status, dearer_port.ports_proved) == ("feasible", False)


def test_no_plan_has_no_bound():
    instance = tiny({"policy.reserve_count": 0})
    with pytest.raises(InputError, match="no plan"):
        prove(solve(instance.scenario, instance.travel), instance.travel, seconds=1)
