"""Compiled: the limits, the cost and the replay of a purchase."""

import math
from typing import Any, NamedTuple

import numpy as np

from memd_core.compiler import kernel
from memd_core.limits import ROUNDING, TOLERANCE
from memd_core.replay.kernel import BOOKED, IN_USE, LOG_IS_FULL, ON_TIME, Holdings, Indices, State, dispatch
from memd_core.sizing.problem import FIRST_ITEM, MOST_CRAFT, OPEN, Market, Purchase, SizingProblem

# A sortie costs about as much work as looking at this many more stations.
_WORK_OF_A_SORTIE = 12


class Bench(NamedTuple):
    """Working space for one search. `work[0]` counts its work, and `random[0]` is the state of its random numbers."""

    holdings: Holdings
    state: State
    most_missed: Indices
    any_number: Indices
    work: Indices
    random: Any


@kernel
def cost_of(market: Market, purchase: Purchase) -> float:
    cost = 0.0
    for reserve in range(len(purchase)):
        if purchase[reserve, OPEN]:
            for column in range(purchase.shape[1]):
                cost += market.price[reserve, column] * purchase[reserve, column]
    return cost


@kernel
def _craft_in_all(market: Market, purchase: Purchase, item: int) -> float:
    craft = 0.0
    for reserve in range(len(purchase)):
        if purchase[reserve, OPEN]:
            craft += market.held[reserve, item] + purchase[reserve, item]
    return craft


@kernel
def room_for(market: Market, purchase: Purchase, reserve: int, item: int) -> float:
    """How many more of the item may be bought for the reserve."""
    if not market.is_for_sale[item]:
        return 0.0
    first_level = FIRST_ITEM + market.classes
    is_craft = item < first_level
    room = market.most_craft[reserve] if is_craft else market.most_units[reserve]
    for other in range(FIRST_ITEM, purchase.shape[1]):
        if (other < first_level) == is_craft:
            room -= market.held[reserve, other] + purchase[reserve, other]
    if is_craft:
        room = min(room, MOST_CRAFT - market.held[reserve, item] - purchase[reserve, item])
        room = min(room, market.most_of_class[item - FIRST_ITEM] - _craft_in_all(market, purchase, item))
    return max(0.0, np.floor(room + TOLERANCE))


@kernel
def is_allowed(market: Market, purchase: Purchase) -> bool:
    """Whether its reserves may be open together. Items are only ever bought within `room_for`."""
    reserves, construction = 0, 0.0
    for reserve in range(len(purchase)):
        if purchase[reserve, OPEN]:
            reserves += 1
            construction += market.build_cost[reserve]
    for index in range(market.classes):
        if _craft_in_all(market, purchase, FIRST_ITEM + index) > market.most_of_class[index]:
            return False
    is_in_budget = construction <= market.build_budget + TOLERANCE + ROUNDING * construction
    return is_in_budget and (market.reserve_count < 0 or market.reserve_count == reserves)


@kernel
def set_out(market: Market, purchase: Purchase, bench: Bench) -> None:
    """Give the replay this purchase's craft and stock."""
    holdings, state = bench.holdings, bench.state
    for reserve in range(len(purchase)):
        for item in range(FIRST_ITEM, purchase.shape[1]):
            amount = market.held[reserve, item] + purchase[reserve, item] if purchase[reserve, OPEN] else 0.0
            level = item - FIRST_ITEM - market.classes
            if level < 0:
                station = reserve * market.classes + item - FIRST_ITEM
                holdings.craft[station] = int(amount)
                state.most_away[station] = 0
            else:
                holdings.stocks[reserve, level] = amount
                state.least_in_place[reserve, level] = amount
    bench.work[0] += purchase.size


@kernel
def count_missed(problem: SizingProblem, bench: Bench, rows: Indices, alone: bool, most_missed: Indices) -> int:
    """More than there are rows, if the replay was ended early."""
    state = bench.state
    missed = dispatch(problem.demands, problem.stations, bench.holdings, state, rows, alone, most_missed)
    bench.work[0] += (state.counts[BOOKED] + len(rows) // 8) * (state.counts[IN_USE] + _WORK_OF_A_SORTIE)
    return len(rows) + 1 if missed == LOG_IS_FULL else missed


@kernel
def design_shortfall(problem: SizingProblem, bench: Bench) -> float:
    """0 if every design incident is on time. Each that is not adds from 1 to 2, by how much of it was late."""
    missed = count_missed(problem, bench, problem.design, True, bench.any_number)
    if missed == 0 or missed > len(problem.design):
        return 2.0 * missed
    demands = problem.demands
    log = bench.state.log
    shortfall = 0.0
    for row in problem.design:
        if bench.state.results[row] == ON_TIME:
            continue
        shortfall += 1.0
        first, end = demands.start[row], demands.start[row + 1]
        for tier in range(first, end):
            due = on_scene = 0.0
            for earlier in range(first, tier + 1):
                if demands.level[earlier] == demands.level[tier]:
                    due += demands.units[earlier]
            for sortie in range(bench.state.counts[BOOKED]):
                if log.incident[sortie] == row and log.arrival_h[sortie] <= demands.deadline_h[tier] + TOLERANCE:
                    on_scene += log.units[sortie, demands.level[tier]]
            shortfall += max(0.0, 1 - on_scene / due) / (end - first)
    return shortfall


@kernel
def drop_unused(market: Market, purchase: Purchase, bench: Bench) -> None:
    """Cut the purchase down to the most that its replay had out at once. That changes no sortie."""
    state = bench.state
    for reserve in range(len(purchase)):
        if not purchase[reserve, OPEN]:
            continue
        is_idle = True
        for item in range(FIRST_ITEM, purchase.shape[1]):
            level = item - FIRST_ITEM - market.classes
            if level < 0:
                away = state.most_away[reserve * market.classes + item - FIRST_ITEM]
                is_idle = is_idle and away == 0
                needed = away - int(market.held[reserve, item])
            else:
                needed = purchase[reserve, item] - math.floor(state.least_in_place[reserve, level] + TOLERANCE / 100)
            purchase[reserve, item] = max(0, min(purchase[reserve, item], needed))
        if is_idle and not market.must_open[reserve] and market.reserve_count < 0:
            purchase[reserve, OPEN] = 0
