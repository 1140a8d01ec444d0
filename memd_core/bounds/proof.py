"""`prove`: how far a plan can be from the best possible, and whether its ports are the right ones."""

import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from memd_core.bounds.routing_bound import RoutingBound
from memd_core.errors import InputError
from memd_core.language import tr, translated
from memd_core.leader.partial_covering import reserve_sets
from memd_core.leader.proof_status import is_least_unmet, ports_proof
from memd_core.leader.set_bounds import SetBounds
from memd_core.limits import TOLERANCE, check_seconds, slack
from memd_core.model.instance import IndexedRoute, Instance
from memd_core.model.money import in_unit, unit_that_makes
from memd_core.model.preference import comes_first, score_of
from memd_core.model.verdict import check, solution_of
from memd_core.plan import Plan
from memd_core.progress import OnProgress, Progress, ShouldStop, never
from memd_core.search.instance_arrays import InstanceArrays
from memd_core.travel import Travel

# In a unit that makes `lower` so large, TOLERANCE is at most one part in 10¹⁰ of it.
_WORKING_COST = 1e4


def prove(
    plan: Plan,
    travel: Travel,
    *,
    seconds: float,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop = never,
) -> Plan:
    """The plan with `lower_bound` set. Progress carries it with a first floor as soon as there is one."""
    check_seconds(seconds)
    if not plan.found:
        raise InputError(tr("There is no plan to prove a bound for."))
    verdict = check(plan.scenario, travel, plan)
    if not verdict.valid or verdict.costs is None:
        raise InputError(
            tr("The plan breaks the rules of its own scenario."),
            *(translated(each.message) for each in verdict.violations),
        )
    instance, deadline = Instance(plan.scenario, travel), time.monotonic() + seconds
    if not instance.deliveries:
        return plan.changed(lower_bound=0.0)
    # What can be proved must not depend on the unit of money.
    unit = unit_that_makes(verdict.costs.lower, _WORKING_COST)
    instance = in_unit(instance, unit)
    solution = solution_of(instance, plan)[0]
    score = score_of(instance, solution)
    costs, made = score.costs, sorted(index for route in solution.routes for index in route.deliveries)

    def carry_on() -> bool:
        left = deadline - time.monotonic()
        if on_progress is not None:
            on_progress(Progress("proving", min(1.0, 1 - left / seconds), plan))
        return left > 0 and not should_stop()

    def bound_of(reserves: frozenset[int], deliveries: list[int], routes: Sequence[IndexedRoute]) -> RoutingBound:
        position = {index: rank for rank, index in enumerate(deliveries)}
        known = [route._replace(deliveries=tuple(position[index] for index in route.deliveries)) for route in routes]
        return RoutingBound(InstanceArrays.of(replace(instance, only=tuple(deliveries))), reserves, known, costs.lower)

    def routes_cost_more(rival: frozenset[int], lower: float) -> bool:
        if not (carry_on() and (required := np.flatnonzero(sets.required(rival)).tolist())):
            return carry_on() and lower <= TOLERANCE
        bound = bound_of(rival, required, ())
        bound.improve(lower, deadline, carry_on, with_cuts=False)
        return bound.value >= lower - TOLERANCE

    # The plain floor and the ports come first, since cuts can use any amount of time.
    own = bound_of(solution.reserves, made, solution.routes) if made else None
    if own is not None:
        own.improve(costs.lower, deadline, carry_on, with_cuts=False)
    sets = reserve_sets(instance, hurry=lambda: not carry_on())
    bounds = SetBounds(sets, InstanceArrays.of(instance))
    proved, note = plan.ports_proved, plan.ports_note
    if not proved and carry_on():
        proved, note = ports_proof(sets, bounds, solution.reserves, score, carry_on, routes_cost_more)
    unmet_proved = plan.unmet_proved or (sets.may_idle and is_least_unmet(sets, score.unmet))
    if own is not None:
        plan = plan.changed(lower_bound=min(own.value, costs.lower) * unit, ports_proved=proved, ports_note=note)
        own.improve(costs.lower, deadline, carry_on, with_cuts=True)
    floor = 0.0 if own is None else own.value
    is_tight = floor >= costs.lower - TOLERANCE
    optimal = (
        proved
        and is_tight
        # Other deliveries of the same units might be cheaper to make.
        and sets.required(solution.reserves).sum() == len(made)
        and not comes_first(sets.least_unmet, score.unmet)
        # Among routes of equal `lower` the follower takes the least `upper`, so the loss must be at its floor too.
        and costs.satisfaction_loss <= bounds.least_loss(solution.reserves) + slack(costs.satisfaction_loss)
    )
    return plan.changed(
        status="optimal" if optimal else "feasible",
        # Rounding can leave a tight floor a hair above the cost.
        lower_bound=verdict.costs.lower if abs(floor - costs.lower) <= TOLERANCE else floor * unit,
        ports_proved=proved,
        ports_note=note,
        unmet_proved=unmet_proved,
    )
