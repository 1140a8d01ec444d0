"""The deliveries that a plan makes, and proof by example that other ports or a harsher setting could make them too."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from memd_core.leader.assignment import assign
from memd_core.leader.construction import direct_routes, nearest_neighbour_routes
from memd_core.leader.reach import Reach
from memd_core.leader.supply import Supply
from memd_core.limits import slack
from memd_core.model.deliveries import Delivery, worst_load
from memd_core.model.instance import IndexedRoute, Instance, Solution
from memd_core.model.rules import broken_rules
from memd_core.model.shortfall import left_out
from memd_core.model.verdict import solution_of
from memd_core.plan import Plan
from memd_core.progress import never

# Which ports may open is for the caller to settle.
_RULES_OF_CHOICE = ("reserve choice", "build budget", "outage")

Routes = tuple[IndexedRoute, ...]


def served_part(instance: Instance, plan: Plan | None) -> Instance:
    """Under `serve_most`, only the deliveries that the plan makes; with no plan, those that some reserve reaches."""
    scenario = instance.scenario
    if not scenario.policy.serves_most:
        return instance
    if plan is not None:
        made = sorted(index for route in solution_of(instance, plan)[0].routes for index in route.deliveries)
        return replace(instance, only=tuple(made))
    allowed = [row for row, reserve in enumerate(scenario.reserves) if reserve.status != "closed"]
    return replace(instance, only=tuple(np.flatnonzero(Reach.of(instance).reaches[allowed].any(axis=0)).tolist()))


def at_points(instance: Instance, reach: Reach, columns: NDArray[np.bool_]) -> tuple[Instance, Reach]:
    """Only the deliveries to these points of the reach."""
    positions = range(len(instance.deliveries)) if instance.only is None else instance.only
    deliveries = zip(positions, instance.deliveries, strict=True)
    points = set(reach.points[columns].tolist())
    part = replace(instance, only=tuple(at for at, delivery in deliveries if delivery.point in points))
    direct_h, quickest_h = reach.direct_sailing_h[:, :, columns], reach.quickest_sailing_h[:, :, columns]
    fewer = replace(reach, points=reach.points[columns], direct_sailing_h=direct_h, quickest_sailing_h=quickest_h)
    return part, fewer.under(part)


def fitting_classes(instance: Instance, deliveries: Sequence[Delivery]) -> NDArray[np.bool_]:
    """By class and delivery: whether it can carry it."""
    gamma = instance.scenario.uncertainty.gamma
    loads = np.array([worst_load([delivery], gamma) for delivery in deliveries])
    return np.array([loads <= craft.capacity + slack(craft.capacity) for craft in instance.classes])


def valid_routes(
    instance: Instance, reach: Reach, reserves: Collection[int], plan: Plan | None = None, *, each_serves: bool
) -> Routes | None:
    """Routes from these reserves that make every delivery, if plain ones or the plan's own do.

    The assignment model errs towards finding a way, so its word alone would prove nothing.
    """
    tried = _plain_routes(instance, reach, reserves, plan, each_serves)
    return next((routes for routes in tried if keep_the_rules(instance, reserves, routes, each_serves)), None)


def keep_the_rules(instance: Instance, reserves: Collection[int], routes: Routes, each_serves: bool) -> bool:
    """By the model's own check, and with nothing left out."""
    sending = {route.reserve for route in routes}
    solution = Solution(frozenset(reserves if each_serves else sending), routes)
    return (
        sending <= set(reserves)
        and not left_out(instance, solution)
        and all(broken.rule in _RULES_OF_CHOICE for broken in broken_rules(instance, solution))
    )


def _plain_routes(
    instance: Instance, reach: Reach, reserves: Collection[int], plan: Plan | None, each_serves: bool
) -> Iterator[Routes]:
    if not instance.deliveries:
        yield ()
        return
    reach = replace(reach, possible=reach.direct & reach.possible)
    if reach.possible[sorted(reserves)].any(axis=0).all():
        shared = assign(instance, reach, Supply.of(instance, reach), reserves, never, each_serves=each_serves)
        if shared.reserve_of is not None:
            suppliers = shared.reserve_of[np.searchsorted(reach.points, [each.point for each in instance.deliveries])]
            yield direct_routes(instance, suppliers)
            yield nearest_neighbour_routes(instance, suppliers)
    if plan is not None:
        yield solution_of(instance, plan)[0].routes
