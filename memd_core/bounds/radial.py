"""Prices that are valid before any linear program is solved: each delivery's share of a full round trip."""

import numpy as np

from memd_core.bounds.master import Duals
from memd_core.bounds.one_class import may_carry, one_class, round_trips, soonest_arrivals
from memd_core.limits import slack
from memd_core.search.records import Numbers, Problem


def radial_duals(problem: Problem, stock_use: Numbers) -> Duals:
    """No route has a negative reduced cost at these prices, so they give a floor as they stand.

    A route costs at least the round trip to any one of its stops, and its deliveries' shares add up to at most 1.
    What its class costs to dispatch above the cheapest is shared out in the same way.
    """
    rules, deliveries, reserves = problem.rules[0], problem.deliveries, len(problem.reserves)
    points, least_dispatch = deliveries["site"] - reserves, problem.classes["dispatch"].min()
    prices = np.full(len(deliveries), np.inf)
    for index, craft in enumerate(problem.classes):
        legs = one_class(problem, index).legs
        lateness = rules["late"] * np.maximum(0.0, soonest_arrivals(problem, index) - deliveries["expected"])
        trips = round_trips(legs["cost"], reserves)[:, points] + craft["dispatch"] - least_dispatch
        costs = (
            problem.supply.T * deliveries["units"]
            + trips * stock_use / (craft["capacity"] + slack(craft["capacity"]))
            + lateness
        )
        prices = np.minimum(prices, np.where(may_carry(problem, index), costs, np.inf).min(axis=0))
    # Any price is valid for a delivery that no craft can make.
    prices[np.isinf(prices)] = 0.0
    unpriced = np.zeros(reserves), np.zeros(len(problem.classes)), np.zeros(problem.stations.shape)
    return Duals(prices, np.full(reserves, least_dispatch), *unpriced)
