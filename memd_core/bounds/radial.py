"""Prices that are valid before any linear program is solved: each delivery's share of a full round trip."""

import numpy as np

from memd_core.bounds.master import Duals
from memd_core.leader.reach import shortest_via_points
from memd_core.limits import slack
from memd_core.search.records import Numbers, Problem


def radial_duals(problem: Problem, stock_use: Numbers) -> Duals:
    """No route has a negative reduced cost at these prices, so they give a floor as they stand.

    A route costs at least the round trip to any one of its stops, and its deliveries' shares add up to at most 1.
    """
    rules, deliveries, reserves = problem.rules[0], problem.deliveries, len(problem.reserves)
    cost, hours = problem.legs["cost"], problem.legs["hours"]
    between = np.ascontiguousarray(cost[reserves:, reserves:])
    out = shortest_via_points(cost[:reserves, reserves:], between)
    back = shortest_via_points(cost[reserves:, :reserves].T, np.ascontiguousarray(between.T))
    soonest = shortest_via_points(hours[:reserves, reserves:], np.ascontiguousarray(hours[reserves:, reserves:]))
    points = deliveries["site"] - reserves
    lateness = rules["late"] * np.maximum(0.0, soonest[:, points] * (1 + rules["delay"]) - deliveries["expected"])
    sailing = (out + back)[:, points] * stock_use / (rules["capacity"] + slack(rules["capacity"]))
    prices = (problem.supply.T * deliveries["units"] + sailing + lateness).min(axis=0)
    return Duals(prices, np.full(reserves, rules["dispatch"]), np.zeros(reserves))
