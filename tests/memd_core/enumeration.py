"""The true optimum of a tiny instance, from trying every plan against the plain model."""

from dataclasses import replace
from functools import cache, partial
from itertools import combinations, product

from memd_core.model.instance import IndexedRoute, Solution
from memd_core.model.preference import comes_first, follower_prefers, leader_prefers, score_of
from memd_core.model.rules import broken_rules
from memd_core.model.shortfall import unmet_of
from tests.memd_core.random_cases import (
    extreme_instance,
    fleet_instance,
    random_instance,
    season_instance,
    short_instance,
    stocks_instance,
)

_RULES_OF_ONE_ROUTE = {
    "capacity",
    "range",
    "deadline",
    "priority",
    "ship priority",
    "stock",
    "class count",
    "month",
    "wind",
}
FAMILIES = {
    "plain": random_instance,
    "short": short_instance,
    "fleet": partial(fleet_instance, reserves=2),
    "season": season_instance,
    "stocks": stocks_instance,
    "extreme": extreme_instance,
    "ports": partial(stocks_instance, deliveries=2, reserves=6),
}


def every_solution(instance):
    """Every way to give each point a reserve and to order each reserve's deliveries into routes."""
    points = sorted({delivery.point for delivery in instance.deliveries})
    month, ports = instance.scenario.sea_state.month, instance.scenario.reserves
    idle = {row for row, port in enumerate(ports) if port.status == "open" and month in port.closed_months}
    for suppliers in product(range(len(ports)), repeat=len(points)):
        supplier_of = [suppliers[points.index(delivery.point)] for delivery in instance.deliveries]
        reserves = sorted(set(suppliers))
        shares = [[index for index, supplier in enumerate(supplier_of) if supplier == reserve] for reserve in reserves]
        for fleets in product(*map(_every_fleet, shares)):
            routes = [(reserve, route) for reserve, fleet in zip(reserves, fleets, strict=True) for route in fleet]
            for classes in product(range(len(instance.classes)), repeat=len(routes)):
                yield Solution(
                    frozenset(reserves) | idle,
                    tuple(IndexedRoute(*route, index) for route, index in zip(routes, classes, strict=True)),
                )


def _every_fleet(deliveries):
    fleets = [()]
    for delivery in deliveries:
        alone = [(*fleet, (delivery,)) for fleet in fleets]
        fleets = alone + [
            (*fleet[:ship], (*route[:stop], delivery, *route[stop:]), *fleet[ship + 1 :])
            for fleet in fleets
            for ship, route in enumerate(fleet)
            for stop in range(len(route) + 1)
        ]
    return fleets


@cache
def enumerated(family, seed):
    """A random instance, the follower's best score for each workable set, and the leader's choice among them."""
    instance = FAMILIES[family](seed)
    every = every_partial_solution if instance.scenario.policy.serves_most else every_solution
    return instance, *_answers(instance, every(instance))


def every_partial_solution(instance):
    """Also with any deliveries left out, and with any further reserves open."""
    for made in _subsets(range(len(instance.deliveries))):
        for reserves, routes in every_solution(replace(instance, only=made)):
            routes = tuple(
                route._replace(deliveries=tuple(made[stop] for stop in route.deliveries)) for route in routes
            )
            for idle in _subsets(set(range(len(instance.scenario.reserves))) - reserves):
                yield Solution(reserves.union(idle), routes)


def _subsets(items):
    return (subset for size in range(len(items), -1, -1) for subset in combinations(sorted(items), size))


def _answers(instance, solutions):
    policy, answers, best = instance.scenario.policy, {}, None

    @cache
    def is_hopeless(route):
        """Most solutions have a route that breaks a rule by itself, and this spares checking them in full."""
        broken = broken_rules(instance, Solution(frozenset({route.reserve}), (route,)))
        return any(each.rule in _RULES_OF_ONE_ROUTE for each in broken)

    for solution in solutions:
        if any(map(is_hopeless, solution.routes)):
            continue
        known = answers.get(solution.reserves)
        if known is not None and comes_first(known.unmet, unmet_of(instance, solution)):
            continue
        score = score_of(instance, solution)
        if (known is None or follower_prefers(score, known, policy)) and not broken_rules(instance, solution):
            answers[solution.reserves] = score
    for score in answers.values():
        if best is None or leader_prefers(score, best, policy):
            best = score
    return answers, best
