"""The deliveries that a plan makes, and proof by example that other ports or a longer delay could make them too."""

from collections.abc import Collection
from dataclasses import replace

from memd_core.leader.assignment import assign
from memd_core.leader.reach import Reach
from memd_core.leader.supply import Supply
from memd_core.model.instance import IndexedRoute, Instance, Solution
from memd_core.model.rules import broken_rules
from memd_core.model.verdict import solution_of
from memd_core.plan import Plan
from memd_core.progress import never

# Which ports may open is for the caller to settle.
_RULES_OF_CHOICE = ("reserve choice", "build budget", "outage")


def served_part(instance: Instance, plan: Plan | None) -> Instance:
    """Under `serve_most`, only the deliveries that the plan makes; with no plan, those that some reserve reaches."""
    scenario = instance.scenario
    if not scenario.policy.serves_most:
        return instance
    if plan is not None:
        made = sorted(index for route in solution_of(instance, plan)[0].routes for index in route.deliveries)
        return replace(instance, only=tuple(made))
    allowed = [row for row, reserve in enumerate(scenario.reserves) if reserve.status != "closed"]
    slowest = instance.travel.hours[allowed].min(axis=0, initial=float("inf")) * (1 + scenario.uncertainty.time_ratio)
    deliveries = enumerate(instance.deliveries)
    return replace(
        instance,
        only=tuple(at for at, delivery in deliveries if slowest[instance.site_of(delivery)] <= delivery.deadline_h),
    )


def at_points(instance: Instance, points: Collection[int]) -> Instance:
    """Only the deliveries to these points."""
    positions = range(len(instance.deliveries)) if instance.only is None else instance.only
    deliveries = zip(positions, instance.deliveries, strict=True)
    return replace(instance, only=tuple(at for at, delivery in deliveries if delivery.point in points))


def surely_served(instance: Instance, reserves: Collection[int], delay: float, *, each_serves: bool) -> bool:
    """Whether one ship for each delivery, sailing directly from these reserves, passes the model's own check.

    The assignment model errs towards finding a way, so its word alone would prove nothing.
    """
    # Copied unchecked, since a tipping point may lie beyond the greatest delay that can be set.
    uncertainty = instance.scenario.uncertainty.model_copy(update={"time_ratio": delay})
    delayed = replace(instance, scenario=instance.scenario.model_copy(update={"uncertainty": uncertainty}))
    reach = Reach.of(delayed)
    reach = replace(reach, possible=reach.direct)
    if not (len(reach.points) and reach.direct[sorted(reserves)].any(axis=0).all()):
        return not len(reach.points)
    reserve_of = assign(delayed, reach, Supply.of(delayed, reach), reserves, never, each_serves=each_serves).reserve_of
    if reserve_of is None:
        return False
    supplier = dict(zip(reach.points.tolist(), reserve_of.tolist(), strict=True))
    routes = tuple(
        IndexedRoute(supplier[delivery.point], (index,)) for index, delivery in enumerate(delayed.deliveries)
    )
    opened = frozenset(reserves if each_serves else supplier.values())
    return all(broken.rule in _RULES_OF_CHOICE for broken in broken_rules(delayed, Solution(opened, routes)))
