"""The true optimum of a tiny instance, from trying every plan against the plain model."""

from functools import cache
from itertools import product

from memd_core.model.costs import costs_of
from memd_core.model.instance import Decision, Trip
from memd_core.model.preference import follower_prefers, leader_prefers
from memd_core.model.rules import broken_rules
from tests.memd_core.random_cases import random_instance


def every_decision(instance):
    """Every way to give each point a reserve and to order each reserve's deliveries into routes."""
    points = sorted({delivery.point for delivery in instance.deliveries})
    for homes in product(range(len(instance.scenario.reserves)), repeat=len(points)):
        home_of = [homes[points.index(delivery.point)] for delivery in instance.deliveries]
        reserves = sorted(set(homes))
        shares = [[index for index, home in enumerate(home_of) if home == reserve] for reserve in reserves]
        for fleets in product(*map(_every_fleet, shares)):
            trips = (Trip(reserve, route) for reserve, fleet in zip(reserves, fleets, strict=True) for route in fleet)
            yield Decision(frozenset(reserves), tuple(trips))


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
def solved_by_enumeration(seed, deliveries=5):
    """A random instance, the follower's best costs for each workable set, and the leader's choice among them."""
    instance = random_instance(seed, deliveries)
    policy, answers, best = instance.scenario.policy, {}, None
    for decision in every_decision(instance):
        costs, known = costs_of(instance, decision), answers.get(decision.reserves)
        if (known is None or follower_prefers(costs, known, policy)) and not broken_rules(instance, decision):
            answers[decision.reserves] = costs
    for costs in answers.values():
        if best is None or leader_prefers(costs, best, policy):
            best = costs
    return instance, answers, best
