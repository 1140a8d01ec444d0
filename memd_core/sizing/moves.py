"""Compiled: the changes that the search tries on a purchase.

A move may buy far too much. What the replay does not use is dropped afterwards, so the need is read off the replay.
"""

import math

import numpy as np

from memd_core.compiler import kernel
from memd_core.limits import TOLERANCE
from memd_core.replay.kernel import Indices
from memd_core.sizing.judging import Bench, room_for
from memd_core.sizing.problem import FIRST_ITEM, OPEN, Market, Purchase, SizingProblem

NONE = -1
_DOUBLINGS_OF_CRAFT = 11
_DOUBLINGS_OF_STOCK = 41


@kernel
def uniform(bench: Bench) -> float:
    """A number in [0, 1), from a 64-bit linear congruential generator with Knuth's constants."""
    bench.random[0] = bench.random[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(bench.random[0] >> np.uint64(11)) * 2.0**-53


@kernel
def _below(bench: Bench, count: int) -> int:
    return int(uniform(bench) * count)


@kernel
def _buy(market: Market, purchase: Purchase, reserve: int, item: int, amount: int) -> None:
    """As many as the limits allow. A negative amount takes some away."""
    if amount > 0:
        amount = int(min(float(amount), room_for(market, purchase, reserve, item)))
    purchase[reserve, item] = max(0, purchase[reserve, item] + amount)


@kernel
def buy_plenty(market: Market, purchase: Purchase) -> None:
    """At every open reserve. It is bought in doubling lots, so that what a limit allows is shared out."""
    for doubling in range(_DOUBLINGS_OF_STOCK):
        for item in range(FIRST_ITEM, purchase.shape[1]):
            for reserve in range(len(purchase)):
                if purchase[reserve, OPEN] and (doubling < _DOUBLINGS_OF_CRAFT or item >= FIRST_ITEM + market.classes):
                    _buy(market, purchase, reserve, item, max(1, 2**doubling // 2))


@kernel
def _any_reserve(market: Market, purchase: Purchase, bench: Bench, is_open: bool, may_close: bool) -> int:
    """One that is open, or one that is not. With `may_close`, not one that must stay open."""
    chosen, seen = NONE, 0
    for reserve in range(len(purchase)):
        if (purchase[reserve, OPEN] == 1) == is_open and not (may_close and market.must_open[reserve]):
            seen += 1
            if _below(bench, seen) == 0:
                chosen = reserve
    return chosen


@kernel
def _near_reserve(market: Market, purchase: Purchase, bench: Bench, reserve: int, is_open: bool) -> int:
    """Another one, most likely among the nearest."""
    chosen = NONE
    for place in range(len(purchase)):
        other = market.nearest[reserve, place]
        if other != reserve and (purchase[other, OPEN] == 1) == is_open:
            chosen = other
            if uniform(bench) < (0.5 if is_open else 0.25):
                break
    return chosen


@kernel
def _any_item(purchase: Purchase, bench: Bench) -> int:
    return FIRST_ITEM + _below(bench, purchase.shape[1] - FIRST_ITEM)


@kernel
def _step(problem: SizingProblem, purchase: Purchase, bench: Bench, reserve: int, item: int) -> int:
    """An amount to change an item by: the size of some demand, or any part of what there is, small parts most often."""
    level = item - FIRST_ITEM - problem.market.classes
    demands = problem.demands
    if level >= 0 and uniform(bench) < 0.5:
        for _ in range(20):
            due = _below(bench, len(demands.units))
            if demands.level[due] == level:
                return math.ceil(demands.units[due])
    most = purchase[reserve, item] + (3 if level >= 0 else 1)
    return int(math.exp(uniform(bench) * math.log(most + 0.5)))


@kernel
def _sell_some(problem: SizingProblem, purchase: Purchase, bench: Bench, reserve: int) -> None:
    for _ in range(8):
        item = _any_item(purchase, bench)
        if purchase[reserve, item] > 0:
            _buy(problem.market, purchase, reserve, item, -_step(problem, purchase, bench, reserve, item))
            return


@kernel
def _buy_some(problem: SizingProblem, purchase: Purchase, bench: Bench, reserve: int) -> None:
    item = _any_item(purchase, bench)
    _buy(problem.market, purchase, reserve, item, _step(problem, purchase, bench, reserve, item))


@kernel
def _transfer(problem: SizingProblem, purchase: Purchase, bench: Bench, source: int, goal: int, item: int) -> None:
    """A goal that is full gives some other item in return, or two full reserves could never change their mix."""
    amount = min(purchase[source, item], _step(problem, purchase, bench, source, item))
    purchase[source, item] -= amount
    if room_for(problem.market, purchase, goal, item) < amount:
        other = _any_item(purchase, bench)
        returned = min(amount, purchase[goal, other])
        purchase[goal, other] -= returned
        _buy(problem.market, purchase, source, other, returned)
    _buy(problem.market, purchase, goal, item, amount)


@kernel
def _swap_class(market: Market, purchase: Purchase, bench: Bench, reserve: int) -> None:
    """Give up some craft of one class for about as much money's worth of another."""
    old, new = FIRST_ITEM + _below(bench, market.classes), FIRST_ITEM + _below(bench, market.classes)
    if old != new and purchase[reserve, old] > 0:
        given_up = 1 + _below(bench, min(purchase[reserve, old], 4))
        worth = given_up * market.price[reserve, old] / max(market.price[reserve, new], TOLERANCE)
        purchase[reserve, old] -= given_up
        _buy(market, purchase, reserve, new, 1 + _below(bench, int(min(worth, 8.0)) + 1))


@kernel
def _hand_over(market: Market, purchase: Purchase, bench: Bench, source: int, goal: int, chance: float) -> None:
    """Close the source. Each of its items goes to the goal with this chance."""
    purchase[source, OPEN] = 0
    for item in range(FIRST_ITEM, purchase.shape[1]):
        amount = purchase[source, item]
        purchase[source, item] = 0
        if goal != NONE and uniform(bench) < chance:
            _buy(market, purchase, goal, item, amount)


@kernel
def _serve(problem: SizingProblem, purchase: Purchase, bench: Bench, row: int, may_open: bool) -> None:
    """Give craft and stock for a missed incident to a reserve that is in time for it."""
    market = problem.market
    demands = problem.demands
    stations = problem.stations
    first, end = demands.start[row], demands.start[row + 1]
    deadline_h = demands.deadline_h[first if uniform(bench) < 0.7 else end - 1]
    chosen, seen = NONE, 0
    for station in range(len(stations.reserve)):
        is_candidate = (purchase[stations.reserve[station], OPEN] == 0) == may_open
        if is_candidate and stations.lead_h[station, row] <= deadline_h + TOLERANCE:
            seen += 1
            if _below(bench, seen) == 0:
                chosen = station
    if chosen == NONE:
        return
    reserve, craft = stations.reserve[chosen], FIRST_ITEM + stations.ship_class[chosen]
    purchase[reserve, OPEN] = 1
    units = 0.0
    for due in range(first, end):
        if may_open or uniform(bench) < 0.7:
            units += demands.units[due]
            _buy(
                market,
                purchase,
                reserve,
                FIRST_ITEM + market.classes + demands.level[due],
                math.ceil(demands.units[due]),
            )
    if purchase[reserve, craft] + market.held[reserve, craft] == 0 or uniform(bench) < 0.4:
        loads = math.ceil(units / stations.capacity[chosen])
        _buy(market, purchase, reserve, craft, int(math.exp(uniform(bench) ** 2 * math.log(loads + 1.0))))


@kernel
def _split(market: Market, purchase: Purchase, bench: Bench, source: int) -> None:
    """Open a reserve near the source, with some of its craft and a copy of its stock."""
    goal = _near_reserve(market, purchase, bench, source, False)
    if goal == NONE:
        return
    purchase[goal, OPEN] = 1
    for item in range(FIRST_ITEM, purchase.shape[1]):
        amount = purchase[source, item]
        if item < FIRST_ITEM + market.classes:
            amount = _below(bench, amount + 1)
            purchase[source, item] -= amount
        _buy(market, purchase, goal, item, amount)


@kernel
def change_reserves(
    problem: SizingProblem, purchase: Purchase, bench: Bench, missed: Indices, keep_number: bool
) -> None:
    """Move a reserve, with all that it has; or, unless `keep_number`, open one or close one."""
    market = problem.market
    closing = _any_reserve(market, purchase, bench, True, True)
    choice = uniform(bench) * (0.5 if keep_number else 1.0)
    if choice < 0.5 and closing != NONE:
        goal = _near_reserve(market, purchase, bench, closing, False)
        if goal != NONE:
            purchase[goal, OPEN] = 1
            _hand_over(market, purchase, bench, closing, goal, 1.0)
        return
    if choice < 0.8 and closing != NONE:
        _hand_over(market, purchase, bench, closing, _near_reserve(market, purchase, bench, closing, True), 0.6)
        if choice < 0.7 and market.reserve_count < 0:
            return
    source = _any_reserve(market, purchase, bench, True, False)
    if len(missed) and (source == NONE or uniform(bench) < 0.7):
        _serve(problem, purchase, bench, missed[_below(bench, len(missed))], True)
    elif source != NONE:
        _split(market, purchase, bench, source)


@kernel
def change_items(problem: SizingProblem, purchase: Purchase, bench: Bench, missed: Indices) -> None:
    market = problem.market
    reserve = _any_reserve(market, purchase, bench, True, False)
    if reserve == NONE:
        return
    other = _near_reserve(market, purchase, bench, reserve, True)
    choice = uniform(bench)
    if choice < 0.35:
        _sell_some(problem, purchase, bench, reserve)
    elif choice < 0.45:
        _buy_some(problem, purchase, bench, reserve)
    elif choice < 0.55 and len(missed):
        _serve(problem, purchase, bench, missed[_below(bench, len(missed))], False)
    elif choice < 0.75 and other != NONE:
        _transfer(problem, purchase, bench, reserve, other, _any_item(purchase, bench))
    elif choice < 0.85 and market.classes > 1:
        _swap_class(market, purchase, bench, reserve)
    else:
        _sell_some(problem, purchase, bench, reserve)
        _buy_some(problem, purchase, bench, reserve if other == NONE or uniform(bench) < 0.5 else other)
