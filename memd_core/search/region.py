"""A part of the routing, cut out as a small problem of its own that keeps every rule with the rest."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from memd_core.search.records import DEPOT, FAR, LEG, NONE, SLACK, Indices, Numbers, Problem, Records, Voyage
from memd_core.search.routing import Routing
from memd_core.search.tables import Tables


def cut_out(tables: Tables, reserves: Sequence[int], routing: Routing, members: Indices) -> Problem:
    """The problem of routing `members`, in rising order, while all other placed deliveries stay as they are."""
    outside = routing.depot != NONE
    outside[members] = False
    loads = tables.loads[members]
    _bind_to_siblings(tables, routing, outside, loads)
    points, loads["site"] = np.unique(loads["site"], return_inverse=True)
    loads["first_sibling"] = np.searchsorted(loads["site"], loads["site"], side="left")
    loads["end_sibling"] = np.searchsorted(loads["site"], loads["site"], side="right")
    loads["site"] += len(reserves)

    unit_costs, surges = tables.unit_costs[list(reserves)], tables.loads["surge"]
    rates = unit_costs[routing.depot, tables.loads["level"] - 1]
    contests = [(rates * surges)[outside], (routing.loss_rate * surges)[outside]]
    contests += [surges[outside & (routing.depot == depot)] for depot in range(len(reserves))]
    rivals, budgets, settled = _rivals(contests, tables.gamma, len(members))

    rules = tables.rules.copy()
    rules["surge_cost_varies"] = tables.gamma > 0 and (rules["joint"][0] or np.ptp(unit_costs, axis=0).any())
    legs = _legs(tables, np.r_[reserves, points])
    depots = _depots(tables, reserves, routing, outside, settled[-len(reserves) :])
    supply = np.ascontiguousarray(unit_costs[:, loads["level"] - 1].T)
    near = tables.near if len(members) == len(tables.loads) else tables.nearest(members)
    return Problem(loads, depots, legs, rules, supply, rivals, budgets, near)


def starting_routes(voyages: Sequence[Voyage], members: Indices) -> Indices:
    """Voyages over `members` in the flat form that the kernels read. Stops for other loads are dropped."""
    local = dict(zip(members.tolist(), range(len(members)), strict=True))
    entries = (entry for depot, loads in voyages for entry in (-1 - depot, *map(local.get, loads)))
    return np.array([entry for entry in entries if entry is not None], np.int64)


def _bind_to_siblings(tables: Tables, routing: Routing, outside: NDArray[np.bool_], loads: Records) -> None:
    everyone = tables.loads
    for other in np.flatnonzero(outside & np.isin(everyone["site"], loads["site"])):
        siblings = loads[slice(*np.searchsorted(loads["site"], everyone["site"][other] + np.array([0, 1])))]
        siblings["home"] = routing.depot[other]
        if tables.rules["point_order"][0]:
            level, hour = everyone["level"][other], routing.hour[other]
            np.maximum(siblings["earliest"], hour - SLACK, out=siblings["earliest"], where=siblings["level"] > level)
            np.minimum(siblings["latest"], hour + SLACK, out=siblings["latest"], where=siblings["level"] < level)


def _rivals(contests: list[Numbers], gamma: float, members: int) -> tuple[Numbers, Numbers, Numbers]:
    """For each use of Γ: the outside values that members could displace, the Γ left, and the sum of the rest."""
    rivals = np.zeros((len(contests), min(members + 1, math.ceil(gamma), max(map(len, contests)))))
    budgets, settled = np.zeros(len(contests)), np.zeros(len(contests))
    for row, values in enumerate(contests):
        ranked = -np.sort(-values)[: math.ceil(gamma)] if gamma else values[:0]
        safe = min(len(ranked), max(0, int(gamma) - members))
        rivals[row, : len(ranked) - safe] = ranked[safe:]
        budgets[row], settled[row] = gamma - safe, ranked[:safe].sum()
    return rivals, budgets, settled


def _legs(tables: Tables, sites: NDArray[np.intp]) -> Records:
    travel, block = tables.instance.travel, np.ix_(sites, sites)
    legs = np.empty((len(sites), len(sites)), LEG)
    legs["hours"] = np.minimum(travel.hours[block], FAR)
    legs["cost"] = np.minimum(travel.nm[block], FAR) * tables.instance.scenario.fleet.cost_per_nm
    return legs


def _depots(
    tables: Tables, reserves: Sequence[int], routing: Routing, outside: NDArray[np.bool_], settled_surges: Numbers
) -> Records:
    busy = Counter(voyage.depot for voyage in routing.voyages if outside[voyage.loads[0]])
    depots = np.zeros(len(reserves), DEPOT)
    for depot, row in enumerate(reserves):
        reserve, ships = tables.instance.scenario.reserves[row], len(tables.loads)
        taken = tables.loads["units"][outside & (routing.depot == depot)].sum() + settled_surges[depot]
        depots[depot] = (
            (ships if reserve.max_ships is None else min(ships, reserve.max_ships)) - busy[depot],
            busy[depot] == 0 and not tables.serves_most,
            FAR if reserve.stock is None else reserve.stock - taken,
        )
    return depots
