"""What a network costs on top of what the agency has, in plain Python."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from memd_core.limits import or_infinite, slack
from memd_core.replay.network import Holding, Network
from memd_core.scenario import Reserve, Scenario


class Addition(NamedTuple):
    """One reserve of a network: whether it must be built, what it keeps, what is bought for it, and the cost of all."""

    reserve: int
    is_built: bool
    kept: Holding
    bought: Holding
    investment: float


def item_prices(scenario: Scenario) -> list[float | None]:
    """Of a craft of each class, and then of a unit of each level. A class with no price is not bought."""
    by_level = [level.unit_cost if level.price is None else level.price for level in scenario.levels]
    return [*(each.price for each in scenario.classes), *by_level]


def own_holding(reserve: Reserve, scenario: Scenario) -> Holding:
    """What the reserve holds, or comes with. In a sizing, a figure that is not given is none."""
    craft = tuple((reserve.ships or {}).get(each.id, 0) for each in scenario.classes)
    stocks = tuple(units or 0.0 for units in reserve.stocks or [0.0] * len(scenario.levels))
    return Holding(craft, stocks, or_infinite(reserve.stock))


def additions_of(scenario: Scenario, network: Network) -> list[Addition]:
    prices, additions = item_prices(scenario), []
    for row, holding in network.items():
        reserve = scenario.reserves[row]
        kept = own_holding(reserve, scenario)
        bought = Holding(
            tuple(round(now - before) for now, before in zip(holding.craft, kept.craft, strict=True)),
            tuple(round(now - before) for now, before in zip(holding.stocks, kept.stocks, strict=True)),
        )
        amounts = zip((*bought.craft, *bought.stocks), prices, strict=True)
        goods = math.fsum(amount * (price or 0.0) for amount, price in amounts)
        is_built = reserve.status != "open"
        additions.append(Addition(row, is_built, kept, bought, goods + (reserve.build_cost if is_built else 0.0)))
    return additions


def investment_of(scenario: Scenario, network: Network) -> float:
    """The building of the reserves not already open, and the price of all craft and stock added."""
    return math.fsum(addition.investment for addition in additions_of(scenario, network))


def present_cost(scenario: Scenario, investment: float, yearly_cost: float) -> float:
    """The investment, and the upkeep and the sorties of each year, discounted."""
    finance = scenario.finance
    each_year = finance.upkeep * investment + yearly_cost
    return investment + math.fsum(each_year / (1 + finance.discount) ** year for year in range(1, finance.years + 1))


def broken_limits(scenario: Scenario, network: Network) -> Iterator[str]:
    """The keys of the limits that the network breaks. What a reserve already holds may pass its own limits."""
    policy, prices = scenario.policy, item_prices(scenario)
    for row, reserve in enumerate(scenario.reserves):
        if reserve.status == ("closed" if row in network else "open"):
            yield f"reserves.{reserve.id}.status"
    if policy.reserve_count not in (None, len(network)):
        yield "policy.reserve_count"
    construction = math.fsum(scenario.reserves[row].build_cost for row in network)
    if policy.build_budget is not None and construction > policy.build_budget + slack(construction):
        yield "policy.build_budget"
    for index, each in enumerate(scenario.classes):
        if each.count is not None and sum(holding.craft[index] for holding in network.values()) > each.count:
            yield f"ship_classes.{each.id}.count"
    for addition in additions_of(scenario, network):
        reserve = scenario.reserves[addition.reserve]
        holding = network[addition.reserve]
        bought = addition.bought
        if any(bought.craft) and reserve.max_ships is not None and sum(holding.craft) > reserve.max_ships:
            yield f"reserves.{reserve.id}.max_ships"
        if any(bought.stocks) and sum(holding.stocks) > holding.stock + slack(holding.stock):
            yield f"reserves.{reserve.id}.stock"
        amounts = zip((*bought.craft, *bought.stocks), prices, strict=True)
        if any(amount < 0 or (amount > 0 and price is None) for amount, price in amounts):
            yield f"reserves.{reserve.id}"
