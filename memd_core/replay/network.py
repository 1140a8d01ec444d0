"""The network: the open reserves, with the craft and the stock that each holds."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from memd_core.errors import InputError
from memd_core.fleet import STANDARD
from memd_core.language import tr
from memd_core.limits import or_infinite
from memd_core.model.surge import surge_of, top
from memd_core.plan import Plan
from memd_core.scenario import Reserve, Scenario


class Holding(NamedTuple):
    """What one open reserve holds: craft by class, units by level, and units in all. Infinite means no limit."""

    craft: tuple[float, ...]
    stocks: tuple[float, ...]
    stock: float = math.inf


# By row of `Scenario.reserves`, in rising order.
Network = Mapping[int, Holding]


def network_of(scenario: Scenario) -> Network:
    """Refuses a network that has more craft of a class than its `count`."""
    if problems := list(too_many_craft(scenario)):
        raise InputError(*problems)
    return stated_network(scenario)


def stated_network(scenario: Scenario) -> Network:
    """What the open reserves say that they hold, whether or not there are so many craft."""
    return {
        row: _holding(reserve, scenario) for row, reserve in enumerate(scenario.reserves) if reserve.status == "open"
    }


def states_stocks(scenario: Scenario) -> bool:
    """Whether an open reserve says what it holds of each level, so that the case has a network with no plan."""
    return any(reserve.status == "open" and reserve.stocks is not None for reserve in scenario.reserves)


def with_network(scenario: Scenario, network: Network) -> Scenario:
    """A copy in which these reserves, and no others, are open and hold just this."""
    reserves = []
    for row, reserve in enumerate(scenario.reserves):
        if row in network:
            craft = zip(scenario.classes, network[row].craft, strict=True)
            ships = {ship_class.id: int(count) for ship_class, count in craft if count}
            stocks = [None if math.isinf(units) else units for units in network[row].stocks]
            reserve = reserve.changed(status="open", ships=ships, stocks=stocks)
        elif reserve.status == "open":
            reserve = reserve.changed(status="candidate")
        reserves.append(reserve)
    return scenario.changed(reserves=reserves)


def network_of_plan(plan: Plan) -> Network:
    """The plan's reserves, a craft for each of its routes, and each level's stock for the worst case."""
    scenario, network = plan.scenario, {}
    for row, reserve in enumerate(scenario.reserves):
        if reserve.id in plan.open_reserves:
            routes = [route for route in plan.routes if route.reserve == reserve.id]
            sent = Counter(route.ship_class for route in routes)
            stops = [stop for route in routes for stop in route.stops]
            stocks = (
                _worst_case([stop.units for stop in stops if stop.level == level], scenario)
                for level in range(1, len(scenario.levels) + 1)
            )
            craft = tuple(sent[each.id] for each in scenario.classes)
            network[row] = Holding(craft, tuple(stocks), or_infinite(reserve.stock))
    return network


def _worst_case(units: Sequence[float], scenario: Scenario) -> float:
    surges = (surge_of(each, scenario.uncertainty) for each in units)
    return math.fsum(units) + top(surges, scenario.uncertainty.gamma)


def _holding(reserve: Reserve, scenario: Scenario) -> Holding:
    ships: Mapping[str, float] = {STANDARD: or_infinite(reserve.max_ships)} if reserve.ships is None else reserve.ships
    stocks = reserve.stocks or [None] * len(scenario.levels)
    craft = tuple(ships.get(each.id, 0) for each in scenario.classes)
    return Holding(craft, tuple(map(or_infinite, stocks)), or_infinite(reserve.stock))


def too_many_craft(scenario: Scenario) -> Iterator[str]:
    network = stated_network(scenario)
    for index, ship_class in enumerate(scenario.classes):
        held = sum(holding.craft[index] for holding in network.values())
        if ship_class.count is None or held <= ship_class.count:
            continue
        key = "fleet.count" if ship_class.id == STANDARD else f"ship_classes.{ship_class.id}.count"
        unlimited = [scenario.reserves[row] for row, holding in network.items() if math.isinf(holding.craft[index])]
        if unlimited:
            yield tr(
                "{reserve} is open and does not say which craft it has, but {key} allows only {count} in all. "
                "Give each open reserve its craft, as in reserves.{id}.ships.standard=1.",
                reserve=unlimited[0].name,
                id=unlimited[0].id,
                key=key,
                count=ship_class.count,
            )
        else:
            yield tr(
                "The open reserves have {held} craft of the class {name}, but {key} allows only {count}. "
                "Raise that count, or take some from a reserve.",
                held=int(held),
                name=ship_class.name,
                key=key,
                count=ship_class.count,
            )
