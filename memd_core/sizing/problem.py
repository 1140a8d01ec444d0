"""A sizing as arrays: the incidents to choose by, what may be bought, at what price, and within which limits.

A *purchase* is a matrix with a row for each reserve that is not closed. Its first column is 1 if the reserve is open.
The other columns are its *items*: the craft bought of each class, and then the units bought of each level.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from memd_core.limits import MAX_SORTIES_OF_AN_INCIDENT, TOLERANCE, or_infinite
from memd_core.replay.compiled import demands_at, demands_of, stations_of
from memd_core.replay.kernel import Demands, Floats, Indices, Stations
from memd_core.replay.legs import SortieLegs
from memd_core.replay.network import Holding, Network
from memd_core.scenario import Scenario
from memd_core.sizing.prices import item_prices, own_holding
from memd_core.sizing.questions import usable_reserves

Purchase = NDArray[np.int64]
OPEN = 0
FIRST_ITEM = 1
# Of one class at one reserve, both held and bought.
MOST_CRAFT = MAX_SORTIES_OF_AN_INCIDENT


class Market(NamedTuple):
    """`held` and `price` have the shape of a purchase: what a reserve has once it is open, and what each column costs.

    `most_craft` and `most_units` are by reserve and `most_of_class` is by class; infinite means no limit.
    `reserve_count` is -1 if it is free. `nearest[r]` lists the reserves, those nearest to `r` first.
    """

    classes: int
    held: Floats
    price: Floats
    is_for_sale: NDArray[np.bool_]
    must_open: NDArray[np.bool_]
    build_cost: Floats
    build_budget: float
    reserve_count: int
    most_craft: Floats
    most_units: Floats
    most_of_class: Floats
    nearest: Indices


class SizingProblem(NamedTuple):
    """The incidents are numbered with the dated ones first, in turn. Station `r × classes + c` is class `c` at `r`."""

    demands: Demands
    stations: Stations
    dated: Indices
    design: Indices
    market: Market


def problem_of(scenario: Scenario, legs: SortieLegs, dated: Indices, design: Indices) -> SizingProblem:
    """Nothing in it depends on any incident but these."""
    usable, classes = usable_reserves(scenario), len(scenario.classes)
    rows = np.concatenate([dated, design])
    stations = stations_of(scenario, legs, [(row, index) for row in usable for index in range(classes)], rows)
    stations = stations._replace(reserve=np.repeat(np.arange(len(usable)), classes))
    numbers = np.arange(len(rows))
    demands = demands_at(demands_of(scenario), rows)
    return SizingProblem(demands, stations, numbers[: len(dated)], numbers[len(dated) :], _market(scenario, legs, rows))


def _market(scenario: Scenario, legs: SortieLegs, rows: Indices) -> Market:
    usable = usable_reserves(scenario)
    reserves = [scenario.reserves[row] for row in usable]
    prices = item_prices(scenario)
    held = np.zeros((len(usable), FIRST_ITEM + len(prices)))
    price = np.zeros_like(held)
    for place, reserve in enumerate(reserves):
        own = own_holding(reserve, scenario)
        held[place, FIRST_ITEM:] = [*(min(count, MOST_CRAFT) for count in own.craft), *own.stocks]
        price[place] = [0 if reserve.status == "open" else reserve.build_cost, *(each or 0 for each in prices)]
    policy = scenario.policy
    return Market(
        classes=len(scenario.classes),
        held=held,
        price=price,
        is_for_sale=np.array([True, *(each is not None for each in prices)]),
        must_open=np.array([reserve.status == "open" for reserve in reserves], bool),
        build_cost=np.array([reserve.build_cost for reserve in reserves], float),
        build_budget=float(or_infinite(policy.build_budget)),
        reserve_count=-1 if policy.reserve_count is None else policy.reserve_count,
        most_craft=np.array([or_infinite(reserve.max_ships) for reserve in reserves], float),
        most_units=np.array([or_infinite(reserve.stock) for reserve in reserves], float),
        most_of_class=np.array([or_infinite(each.count) for each in scenario.classes], float),
        nearest=_nearest(legs, usable, rows),
    )


def _nearest(legs: SortieLegs, usable: list[int], rows: Indices) -> Indices:
    """Two reserves are near if their miles to the incidents are alike. So no way between reserves need be charted."""
    sample = rows[:: max(1, len(rows) // 200)]
    nm = np.array([legs.legs[row, 0].nm[sample] for row in usable]).reshape(len(usable), len(sample))
    nm = np.minimum(nm, 2 * nm[np.isfinite(nm)].max(initial=1.0))
    apart = np.array([np.abs(nm - own).sum(axis=1) for own in nm]).reshape(len(usable), len(usable))
    return np.argsort(apart - np.eye(len(usable)), axis=1, kind="stable")


def network_of_purchase(scenario: Scenario, purchase: Purchase) -> Network:
    classes, network = len(scenario.classes), {}
    for row, (is_open, *bought) in zip(usable_reserves(scenario), purchase.tolist(), strict=True):
        if is_open:
            own = own_holding(scenario.reserves[row], scenario)
            total = [held + added for held, added in zip((*own.craft, *own.stocks), bought, strict=True)]
            network[row] = Holding(tuple(total[:classes]), tuple(total[classes:]), own.stock)
    return network


def least_on_time(share: float, incidents: int) -> int:
    """The fewest incidents that make up this share."""
    return math.ceil(share * incidents - TOLERANCE)
