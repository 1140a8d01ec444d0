"""Every route that keeps the rules by itself, timed and costed for all reserves at once."""

from collections import defaultdict
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from memd_core.exact.work import Work
from memd_core.limits import TOLERANCE, slack
from memd_core.model.deliveries import worst_load
from memd_core.model.instance import IndexedRoute, Instance
from memd_core.travel import Matrix


class CostedRoute(NamedTuple):
    """`cost` is its part of `lower`, or of `total` if joint, at nominal demand. The lists follow `members`."""

    cost: float
    route: IndexedRoute
    hours: list[float]
    rates: list[float]  # w, the satisfaction lost for each unit


def members(load: int) -> list[int]:
    return [index for index in range(load.bit_length()) if load >> index & 1]


def priority_pairs(instance: Instance) -> list[tuple[int, int]]:
    """Two deliveries at one point, of which the first must not arrive after the second (20)."""
    pairs = combinations(enumerate(instance.deliveries), 2) if instance.scenario.policy.priority != "none" else ()
    return [(i, j) for (i, one), (j, other) in pairs if one.point == other.point and one.level < other.level]


def routes_by_load(instance: Instance, work: Work) -> dict[tuple[int, int], list[CostedRoute]]:
    """By reserve and load, the cheapest first."""
    deliveries, rows = instance.deliveries, range(len(instance.scenario.reserves))
    goods = [[instance.unit_cost(row, each.level) * each.units for each in deliveries] for row in rows]
    routes, goods_costs = defaultdict(list), np.reshape(goods, (len(rows), len(deliveries)))
    for load in range(1, 2 ** len(deliveries)):
        stops = members(load)
        aboard = worst_load([deliveries[index] for index in stops], instance.scenario.uncertainty.gamma)
        orders = np.array([order for order in permutations(stops) if _is_allowed(instance, order)])
        for ship_class, craft in enumerate(instance.classes):
            if aboard > craft.capacity + slack(craft.capacity):
                continue
            costs, hours, rates = _costed(instance, orders, ship_class)
            costs += goods_costs[:, stops].sum(axis=1, keepdims=True)
            keep = _worth_keeping(instance, stops, costs, hours, rates)
            work.spend(hours.size // 100 + int(keep.sum()))
            reserves, columns = np.nonzero(keep)
            parts = (part.tolist() for part in (reserves, orders[columns], costs[keep], hours[keep], rates[keep]))
            for row, order, cost, *by_delivery in zip(*parts, strict=True):
                routes[row, load].append(CostedRoute(cost, IndexedRoute(row, tuple(order), ship_class), *by_delivery))
    return {key: sorted(found) for key, found in routes.items()}


def _is_allowed(instance: Instance, order: tuple[int, ...]) -> bool:
    """The equal loads of a split demand need only one order."""
    deliveries, by_ship = instance.deliveries, instance.scenario.policy.priority == "ship"
    return not any(
        (by_ship and deliveries[i].level > deliveries[j].level) or (i > j and deliveries[i] == deliveries[j])
        for i, j in combinations(order, 2)
    )


def _worth_keeping(
    instance: Instance, stops: list[int], costs: Matrix, hours: Matrix, rates: Matrix
) -> NDArray[np.bool_]:
    """By reserve and order: whether the route is valid, and the follower could prefer it to the cheapest order."""
    valid, hours_matter = np.isfinite(costs), False
    for urgent, later in priority_pairs(instance):
        if urgent in stops and later in stops:
            valid &= hours[..., stops.index(later)] >= hours[..., stops.index(urgent)] - TOLERANCE
        hours_matter |= (urgent in stops) != (later in stops)
    if hours_matter:
        return valid
    cheapest = np.arange(len(costs))[:, None], np.where(valid, costs, np.inf).argmin(axis=1, keepdims=True)
    most = costs[cheapest] + slack(costs[cheapest])
    if instance.scenario.policy.objective == "joint":
        # A dearer order may lose less satisfaction in a surge.
        most = most + (rates[cheapest] - rates).clip(min=0) @ [instance.deliveries[index].surge for index in stops]
    return np.asarray(valid & (costs <= most))


def _costed(instance: Instance, orders: NDArray[np.intp], ship_class: int) -> tuple[Matrix, Matrix, Matrix]:
    """By reserve and order: the cost without goods, or infinity if invalid; and each delivery's hour and rate."""
    scenario, travel, craft = instance.scenario, instance.travel.of_class(ship_class), instance.classes[ship_class]
    policy, penalty, reserves = scenario.policy, scenario.penalty, len(scenario.reserves)
    sites = np.array([instance.site_of(each) for each in instance.deliveries])[orders]
    table = np.array([(each.units, each.expected_h, each.deadline_h) for each in instance.deliveries])
    units, expected, deadline = table.T[:, orders]

    def outward(matrix: Matrix) -> Matrix:
        between = np.pad(matrix[sites[:, :-1], sites[:, 1:]], ((0, 0), (1, 0)))
        return np.asarray(matrix[:reserves, sites[:, :1]] + between.cumsum(axis=1))

    # A leg with no way by water gives NaN, and fails the tests at the end.
    with np.errstate(invalid="ignore", divide="ignore"):
        sailing, miles = outward(travel.hours), outward(travel.nm)[..., -1] + travel.nm[sites[:, -1], :reserves].T
        unloading = scenario.fleet.unload_h_per_unit * np.pad(units[:, :-1], ((0, 0), (1, 0))).cumsum(axis=1)
        planned = instance.ready_hours[ship_class, :, None, None] + sailing + unloading
        delay = sailing * scenario.uncertainty.time_ratio
        # P and φ rise on both sides of the expected hour, so only these two can be the worst (1, 2, 3).
        early, late = expected - (planned - delay), planned + delay - expected
        missed = [
            np.where(off > policy.on_time_h + TOLERANCE, 1 if policy.satisfaction == "step" else off / most, 0)
            for off, most in ((early, expected), (late, deadline - expected))
        ]
        rates = policy.satisfaction_weight * np.maximum(*missed).clip(max=1)
        at_stops = np.maximum(penalty.early_per_h * early, penalty.late_per_h * late)
        at_stops += rates * units if policy.objective == "joint" else 0
        cost = craft.dispatch_cost + craft.cost_per_nm * miles + at_stops.sum(axis=2)
    valid = (planned + delay <= deadline + TOLERANCE).all(axis=2) & np.isfinite(miles)
    valid &= (instance.may_open & (instance.most_craft[ship_class] > 0))[:, None]
    valid &= craft.range_nm is None or miles <= craft.range_nm + TOLERANCE
    in_order = slice(None), np.arange(len(orders))[:, None], orders.argsort()
    return np.where(valid, cost, np.inf), planned[in_order], rates[in_order]
