"""A part of the solution, cut out as a small problem of its own that keeps every rule with the rest."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from memd_core.search.instance_arrays import InstanceArrays
from memd_core.search.records import FAR, LEG, NONE, RESERVE, SLACK, Indices, Numbers, Problem, Records, SearchRoute
from memd_core.search.timed_solution import TimedSolution


def cut_out(arrays: InstanceArrays, rows: Sequence[int], solution: TimedSolution, members: Indices) -> Problem:
    """The problem of routing `members`, in rising order, while all other placed deliveries stay as they are."""
    outside = solution.reserve != NONE
    outside[members] = False
    deliveries = arrays.deliveries[members]
    _bind_to_siblings(arrays, solution, outside, deliveries)
    points, deliveries["site"] = np.unique(deliveries["site"], return_inverse=True)
    deliveries["first_sibling"] = np.searchsorted(deliveries["site"], deliveries["site"], side="left")
    deliveries["end_sibling"] = np.searchsorted(deliveries["site"], deliveries["site"], side="right")
    deliveries["site"] += len(rows)

    unit_costs, surges = arrays.unit_costs[list(rows)], arrays.deliveries["surge"]
    rates = unit_costs[solution.reserve, arrays.deliveries["level"] - 1]
    competing = [(rates * surges)[outside], (solution.loss_rate * surges)[outside]]
    competing += [surges[outside & (solution.reserve == reserve)] for reserve in range(len(rows))]
    rivals, budgets, settled = _rivals(competing, arrays.gamma, len(members))

    rules = arrays.rules.copy()
    rules["surge_cost_varies"] = arrays.gamma > 0 and (rules["joint"][0] or np.ptp(unit_costs, axis=0).any())
    legs = _legs(arrays, np.r_[rows, points])
    reserves = _reserves(arrays, rows, solution, outside, settled[-len(rows) :])
    supply = np.ascontiguousarray(unit_costs[:, deliveries["level"] - 1].T)
    near = arrays.near if len(members) == len(arrays.deliveries) else arrays.nearest(members)
    return Problem(deliveries, reserves, legs, rules, supply, rivals, budgets, near)


def starting_routes(routes: Sequence[SearchRoute], members: Indices) -> Indices:
    """Routes over `members` in the flat form that the kernels read. Stops for other deliveries are dropped."""
    local = dict(zip(members.tolist(), range(len(members)), strict=True))
    entries = (entry for reserve, deliveries in routes for entry in (-1 - reserve, *map(local.get, deliveries)))
    return np.array([entry for entry in entries if entry is not None], np.int64)


def _bind_to_siblings(
    arrays: InstanceArrays, solution: TimedSolution, outside: NDArray[np.bool_], deliveries: Records
) -> None:
    everyone = arrays.deliveries
    for other in np.flatnonzero(outside & np.isin(everyone["site"], deliveries["site"])):
        siblings = deliveries[slice(*np.searchsorted(deliveries["site"], everyone["site"][other] + np.array([0, 1])))]
        siblings["supplier"] = solution.reserve[other]
        if arrays.rules["point_order"][0]:
            level, hour = everyone["level"][other], solution.hour[other]
            np.maximum(siblings["earliest"], hour - SLACK, out=siblings["earliest"], where=siblings["level"] > level)
            np.minimum(siblings["latest"], hour + SLACK, out=siblings["latest"], where=siblings["level"] < level)


def _rivals(competing: list[Numbers], gamma: float, members: int) -> tuple[Numbers, Numbers, Numbers]:
    """For each use of Γ: the outside values that members could displace, the Γ left, and the sum of the rest."""
    rivals = np.zeros((len(competing), min(members + 1, math.ceil(gamma), max(map(len, competing)))))
    budgets, settled = np.zeros(len(competing)), np.zeros(len(competing))
    for row, values in enumerate(competing):
        ranked = -np.sort(-values)[: math.ceil(gamma)] if gamma else values[:0]
        safe = min(len(ranked), max(0, int(gamma) - members))
        rivals[row, : len(ranked) - safe] = ranked[safe:]
        budgets[row], settled[row] = gamma - safe, ranked[:safe].sum()
    return rivals, budgets, settled


def _legs(arrays: InstanceArrays, sites: NDArray[np.intp]) -> Records:
    travel, block = arrays.instance.travel, np.ix_(sites, sites)
    legs = np.empty((len(sites), len(sites)), LEG)
    legs["hours"] = np.minimum(travel.hours[block], FAR)
    legs["cost"] = np.minimum(travel.nm[block], FAR) * arrays.instance.scenario.fleet.cost_per_nm
    return legs


def _reserves(
    arrays: InstanceArrays,
    rows: Sequence[int],
    solution: TimedSolution,
    outside: NDArray[np.bool_],
    settled_surges: Numbers,
) -> Records:
    busy = Counter(route.reserve for route in solution.routes if outside[route.deliveries[0]])
    reserves = np.zeros(len(rows), RESERVE)
    for reserve, row in enumerate(rows):
        limits, ships = arrays.instance.scenario.reserves[row], len(arrays.deliveries)
        taken = arrays.deliveries["units"][outside & (solution.reserve == reserve)].sum() + settled_surges[reserve]
        reserves[reserve] = (
            (ships if limits.max_ships is None else min(ships, limits.max_ships)) - busy[reserve],
            busy[reserve] == 0 and not arrays.serves_most,
            FAR if limits.stock is None else limits.stock - taken,
        )
    return reserves
