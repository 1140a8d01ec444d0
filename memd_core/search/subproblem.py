"""A part of the solution, cut out as a small problem of its own that keeps every rule with the rest."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from memd_core.search import records
from memd_core.search.instance_arrays import InstanceArrays
from memd_core.search.records import FAR, NONE, SLACK, Indices, Numbers, Problem, Records, SearchRoute
from memd_core.search.timed_solution import TimedSolution, count_ships

_ROWS_AT_ONCE = 64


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
    served = [outside & (solution.reserve == reserve) for reserve in range(len(rows))]
    drawing = [own & of_level for of_level in arrays.instance.draws_on for own in served]
    competing += [surges[each] for each in drawing]
    outside_surges, budgets, settled = _outside_surges(competing, arrays.gamma, len(members))

    rules = arrays.rules.copy()
    rules["surge_cost_varies"] = arrays.gamma > 0 and (rules["joint"][0] or np.ptp(unit_costs, axis=0).any())
    sites = np.r_[rows, points]
    legs, least_nm = _between(sites, arrays.legs), _between(sites, arrays.least_nm)
    legs_in = legs if arrays.is_symmetric else np.ascontiguousarray(legs.transpose(0, 2, 1))
    other_routes = (route for route in solution.routes if outside[route.deliveries[0]])
    busy = count_ships(other_routes, len(rows), len(arrays.classes))
    taken = [arrays.deliveries["units"][each].sum() for each in drawing] + settled[records.STOCK_BUDGETS :]
    stocks = np.minimum(arrays.instance.stocks[:, rows].ravel() - taken, FAR)
    reserves = _reserves(arrays, rows, busy.sum(axis=1))
    classes, stations = arrays.classes.copy(), np.zeros(busy.shape, records.STATION)
    classes["count"] -= busy.sum(axis=0)
    stations["most"] = np.minimum(arrays.instance.most_craft[:, rows].T, len(arrays.deliveries)) - busy
    stations["ready"] = arrays.instance.ready_hours[:, rows].T
    supply = np.ascontiguousarray(unit_costs[:, deliveries["level"] - 1].T)
    near = arrays.near if len(members) == len(arrays.deliveries) else arrays.nearest(members)
    return Problem(
        deliveries,
        reserves,
        classes,
        stations,
        legs,
        legs_in,
        least_nm,
        rules,
        stocks,
        supply,
        outside_surges,
        budgets,
        near,
    )


def starting_routes(routes: Sequence[SearchRoute], members: Indices, classes: int) -> Indices:
    """Routes over `members` in the flat form that the kernels read. Stops for other deliveries are dropped."""
    local = dict(zip(members.tolist(), range(len(members)), strict=True))
    entries = (
        entry
        for reserve, deliveries, ship_class in routes
        for entry in (-1 - reserve * classes - ship_class, *map(local.get, deliveries))
    )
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


def _outside_surges(competing: list[Numbers], gamma: float, members: int) -> tuple[Numbers, Numbers, Numbers]:
    """For each use of Γ: the outside values that members could displace, the Γ left, and the sum of the rest."""
    outside_surges = np.zeros((len(competing), min(members + 1, math.ceil(gamma), max(map(len, competing)))))
    budgets, settled = np.zeros(len(competing)), np.zeros(len(competing))
    for row, values in enumerate(competing):
        ranked = -np.sort(-values)[: math.ceil(gamma)] if gamma else values[:0]
        safe = min(len(ranked), max(0, int(gamma) - members))
        outside_surges[row, : len(ranked) - safe] = ranked[safe:]
        budgets[row], settled[row] = gamma - safe, ranked[:safe].sum()
    return outside_surges, budgets, settled


def _between(sites: NDArray[np.intp], tables: Records) -> Records:
    """The rows and columns of these sites. They are copied in blocks, whose indices stay in the CPU's cache."""
    parts = np.empty((len(tables), len(sites), len(sites)), tables.dtype)
    for table, part in zip(tables, parts, strict=True):
        for first in range(0, len(sites), _ROWS_AT_ONCE):
            rows = slice(first, first + _ROWS_AT_ONCE)
            # In any other mode, `take` would copy twice.
            table.take(sites[rows, None] * len(table) + sites, out=part[rows], mode="clip")
    return parts


def _reserves(arrays: InstanceArrays, rows: Sequence[int], busy: Indices) -> Records:
    reserves = np.zeros(len(rows), records.RESERVE)
    for reserve, row in enumerate(rows):
        limits, is_idle = arrays.instance.scenario.reserves[row], arrays.instance.stays_idle[row]
        ships = 0 if is_idle else len(arrays.deliveries)
        reserves[reserve] = (
            (ships if limits.max_ships is None else min(ships, limits.max_ships)) - busy[reserve],
            busy[reserve] == 0 and not (arrays.serves_most or is_idle),
        )
    return reserves
