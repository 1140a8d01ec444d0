import math
from itertools import count

import pytest

from geodata.travel import travel_for
from memd_core.bounds import pricer, routing_bound
from memd_core.bounds.proof import prove
from memd_core.bounds.routing_bound import RoutingBound
from memd_core.errors import InputError
from memd_core.model.assembly import plan_of
from memd_core.model.instance import Instance
from memd_core.model.verdict import solution_of
from memd_core.plan import SearchRecord
from memd_core.search.instance_arrays import InstanceArrays
from memd_core.solver import solve
from tests.memd_core.enumeration import solved_by_enumeration
from tests.memd_core.search.test_kernels import unhurried
from tests.memd_core.tiny import A, B, solution, tiny
from tests.support import case


@pytest.mark.parametrize("as_if_large", [False, True])
@pytest.mark.parametrize("seed", range(60))
def test_the_floor_never_passes_the_enumerated_optimum_wherever_it_is_stopped(seed, as_if_large, monkeypatch):
    if as_if_large:
        monkeypatch.setattr(routing_bound, "_MANY_DELIVERIES", 0)
    instance, answers, _ = solved_by_enumeration(seed)
    for reserves, costs in answers.items():
        bounds = []
        for steps in (0, 20, math.inf):
            floor, taken = RoutingBound(InstanceArrays.of(instance), reserves, (), costs.lower), count()
            floor.improve(
                2 * costs.lower + 1, math.inf, lambda taken=taken, steps=steps: next(taken) < steps, with_cuts=True
            )
            bounds.append(floor.value)
        assert bounds == sorted(bounds)
        assert bounds[-1] <= costs.lower + 1e-6


@pytest.mark.parametrize("seed", range(60))
def test_what_is_called_proved_is_true(seed):
    instance, answers, best = solved_by_enumeration(seed)
    # So little effort that some of these plans are not the best.
    plan = solve(instance.scenario, instance.travel, workers=1, effort=0.001, algorithm="aco")
    if plan.found:
        proved = prove(plan, instance.travel, seconds=60)
        chosen = frozenset(int(reserve[1:]) for reserve in plan.open_reserves)
        assert not proved.ports_proved or answers[chosen].total == pytest.approx(best.total)
        assert proved.status != "optimal" or plan.costs.total == pytest.approx(best.total)
    else:
        assert plan.status != "infeasible" or best is None


def test_pricing_in_short_stretches_proves_the_same_and_can_be_stopped_sooner(monkeypatch):
    instance = tiny({"uncertainty.time_ratio": 0.1})

    def floor_and_chances_to_stop():
        floor, chances = RoutingBound(InstanceArrays.of(instance), frozenset({A}), (), 1e6), count(1)
        floor.improve(1e6, math.inf, lambda: next(chances) > 0, with_cuts=False)
        return floor.value, next(chances)

    whole, few = floor_and_chances_to_stop()
    monkeypatch.setattr(pricer, "_STEPS_A_STRETCH", 1)
    in_stretches, many = floor_and_chances_to_stop()
    assert in_stretches == whole
    assert many > 2 * few


def test_the_bohai_gets_a_first_floor_within_two_per_cent_and_cuts_raise_it():
    scenario, floors = case("bohai"), []
    travel = travel_for(scenario)

    def note(progress):
        floors.extend(filter(None, [progress.best.lower_bound]))

    plan = solve(scenario, travel, workers=1, effort=0.2)
    plan = prove(plan, travel, seconds=600, on_progress=note, should_stop=lambda: len(floors) > 250)
    assert plan.costs.lower / 1.02 < floors[0] < plan.lower_bound - 10
    assert plan.lower_bound < 27_847  # The best plan known.
    assert plan.status == "feasible"


def test_fitted_prices_alone_raise_the_floor_of_a_large_case(monkeypatch):
    monkeypatch.setattr(routing_bound, "_MANY_DELIVERIES", 0)
    scenario = case("bohai")
    instance = Instance(scenario, travel_for(scenario))
    plan = solve(scenario, instance.travel, workers=1, effort=0.2)
    reserves = solution_of(instance, plan)[0].reserves
    floor = RoutingBound(InstanceArrays.of(instance), reserves, (), plan.costs.lower)
    at_first = floor.value
    floor.improve(plan.costs.lower, math.inf, lambda: True, with_cuts=False)
    assert at_first < 27_847 / 1.02 < floor.value < 27_847


@pytest.mark.parametrize("seed", range(12))
def test_cuts_and_branches_never_cut_off_a_searched_plan(seed):
    instance = unhurried(seed, 14)
    plan = solve(instance.scenario, instance.travel, workers=1, effort=0.2)
    if plan.found:
        reserves = solution_of(instance, plan)[0].reserves
        floor, chances = RoutingBound(InstanceArrays.of(instance), reserves, (), plan.costs.lower), count()
        floor.improve(2 * plan.costs.lower, math.inf, lambda: next(chances) < 3000, with_cuts=True)
        assert floor.value <= plan.costs.lower * (1 + 1e-9)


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
