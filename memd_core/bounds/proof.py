"""`prove`: how far a plan can be from the best possible, and whether its ports are the right ones."""

import time

from memd_core.bounds.floor import Floor
from memd_core.errors import InputError
from memd_core.leader.covering import ReserveSets
from memd_core.leader.floors import Floors
from memd_core.leader.standing import ports_standing
from memd_core.limits import TOLERANCE, check_seconds
from memd_core.model.instance import Instance
from memd_core.model.verdict import check, decision_of
from memd_core.plan import Plan
from memd_core.progress import OnProgress, Progress, ShouldStop, never
from memd_core.search.tables import Tables
from memd_core.travel import Travel


def prove(
    plan: Plan,
    travel: Travel,
    *,
    seconds: float,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop = never,
) -> Plan:
    """The plan with `lower_bound` set. Time left over goes to the sets of ports that could rival its own."""
    check_seconds(seconds)
    if not plan.found:
        raise InputError("There is no plan to prove a bound for.")
    verdict = check(plan.scenario, travel, plan)
    if not verdict.valid or verdict.costs is None:
        raise InputError(
            "The plan breaks the rules of its own scenario.", *(each.message for each in verdict.violations)
        )
    instance, costs, deadline = Instance(plan.scenario, travel), verdict.costs, time.monotonic() + seconds
    if not instance.deliveries:
        return plan.changed(lower_bound=0.0)

    def carry_on() -> bool:
        left = deadline - time.monotonic()
        if on_progress is not None:
            on_progress(Progress("proving", min(1.0, 1 - left / seconds), plan))
        return left > 0 and not should_stop()

    def routes_cost_more(rival: frozenset[int], lower: float) -> bool:
        if not carry_on():
            return False
        rival_floor = Floor(tables, rival, (), costs.lower)
        rival_floor.improve(lower, deadline, carry_on)
        return rival_floor.value >= lower - TOLERANCE

    tables, decision = Tables.of(instance), decision_of(instance, plan)[0]
    sets = ReserveSets(instance, hurry=lambda: not carry_on())
    floors = Floors(sets, tables)
    floor = Floor(tables, decision.reserves, decision.trips, costs.lower)
    floor.improve(costs.lower, deadline, carry_on)

    proved, note = plan.ports_proved, plan.ports_note
    if not proved and carry_on():
        proved, note = ports_standing(sets, floors, decision.reserves, costs, carry_on, routes_cost_more)
    # Among routes of equal `lower` the follower takes the least `upper`, so the loss must be at its floor too.
    optimal = (
        proved
        and floor.value >= costs.lower - TOLERANCE
        and costs.satisfaction_loss <= floors.least_loss(decision.reserves) + TOLERANCE
    )
    status = "optimal" if optimal else "feasible"
    # Rounding can leave a tight floor a hair above the cost.
    bound = costs.lower if abs(floor.value - costs.lower) <= TOLERANCE else floor.value
    return plan.changed(status=status, lower_bound=bound, ports_proved=proved, ports_note=note)
