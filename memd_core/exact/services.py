"""The ways in which one reserve can make all the deliveries of a load, without those that the follower never takes."""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from memd_core.exact.routes import CostedRoute, members, priority_pairs, routes_by_load
from memd_core.exact.work import Work
from memd_core.limits import TOLERANCE, slack
from memd_core.model.deliveries import of_level, worst_load
from memd_core.model.instance import IndexedRoute, Instance


class Service(NamedTuple):
    """Routes from one reserve. `craft` counts them by class. `hours` and `rates` go by delivery."""

    cost: float
    routes: tuple[IndexedRoute, ...]
    craft: tuple[int, ...]
    hours: dict[int, float]
    rates: dict[int, float]


class Services:
    """Reserves share only the counts of classes and the budget Γ, so every other rule on routes is settled here."""

    def __init__(self, instance: Instance, work: Work) -> None:
        self._instance, self._work = instance, work
        self._routes = routes_by_load(instance, work)
        self._pairs = priority_pairs(instance)
        self._most_craft = instance.most_craft.T.tolist()
        self._joint = instance.scenario.policy.objective == "joint"
        self.counts = tuple(math.inf if craft.count is None else craft.count for craft in instance.classes)
        self.of = cache(self._of)
        self._first_ships = cache(self._first_ships_of)
        self._least_rates = cache(self._least_rates_of)

    def _of(self, reserve: int, load: int) -> list[Service]:
        instance, kept = self._instance, list[Service]()
        if not self._first_ships(reserve, load) or not self._is_in_stock(reserve, load):
            return kept
        most_ships = instance.scenario.reserves[reserve].max_ships
        # With no more craft than these, enough are left for every other delivery.
        spare = [count - len(instance.deliveries) + load.bit_count() for count in self.counts]

        def is_beaten(service: Service, rest: float, others: Sequence[Service]) -> bool:
            self._work.spend(1 + len(others) // 4)
            most, cost = [*map(max, service.craft, spare)], service.cost + rest
            return any(self._is_as_good(each, cost, service.rates, most) for each in others)

        def complete(service: Service, left: int) -> None:
            if not left:
                kept[:] = [*(each for each in kept if not is_beaten(each, 0.0, [service])), service]
            for least, part, rest in self._first_ships(reserve, left):
                if is_beaten(service, least, kept):
                    break
                if len(service.routes) + 1 == most_ships and part != left:
                    continue
                for route in self._routes[reserve, part]:
                    if is_beaten(service, route.cost + rest, kept):
                        break
                    if (longer := self._with_route(service, route)) and not is_beaten(longer, rest, kept):
                        complete(longer, left ^ part)

        # Until a delivery has its route, it has the least rate of any.
        rates = {index: self._least_rates(reserve)[index] for index in members(load)}
        complete(Service(0.0, (), (0,) * len(self.counts), {}, rates), load)
        return kept

    def _is_in_stock(self, reserve: int, load: int) -> bool:
        instance = self._instance
        deliveries, gamma = [instance.deliveries[index] for index in members(load)], instance.scenario.uncertainty.gamma
        limits = instance.limited_stocks(reserve)
        return all(worst_load(of_level(deliveries, level), gamma) <= stock + slack(stock) for level, stock in limits)

    def _first_ships_of(self, reserve: int, load: int) -> list[tuple[float, int, float]]:
        """Each part of the load that could go with its first delivery, between lower bounds on all and on the rest."""
        choices, part = [], load
        while part:
            if part & load & -load and (routes := self._routes.get((reserve, part))):
                others = self._first_ships(reserve, load ^ part)
                if others or part == load:
                    rest = others[0][0] if others else 0.0
                    choices.append((routes[0].cost + rest, part, rest))
            part = (part - 1) & load
        self._work.spend(1 + len(choices) // 4)
        return sorted(choices)

    def _least_rates_of(self, reserve: int) -> list[float]:
        least = [math.inf] * len(self._instance.deliveries)
        for load in range(2 ** len(least)):
            for each in self._routes.get((reserve, load), ()):
                for index, rate in zip(sorted(each.route.deliveries), each.rates, strict=True):
                    least[index] = min(least[index], rate)
        return least

    def _with_route(self, service: Service, added: CostedRoute) -> Service | None:
        """None if the reserve has no such craft left, or the levels at a point would arrive out of order."""
        reserve, stops, ship_class = added.route.reserve, sorted(added.route.deliveries), added.route.ship_class
        craft, hours = list(service.craft), service.hours | dict(zip(stops, added.hours, strict=True))
        craft[ship_class] += 1
        if craft[ship_class] > self._most_craft[reserve][ship_class] or any(
            hours.get(later, math.inf) < hours.get(urgent, 0.0) - TOLERANCE for urgent, later in self._pairs
        ):
            return None
        rates = service.rates | dict(zip(stops, added.rates, strict=True))
        return Service(service.cost + added.cost, (*service.routes, added.route), tuple(craft), hours, rates)

    def _is_as_good(self, one: Service, cost: float, rates: dict[int, float], most_craft: Sequence[float]) -> bool:
        """Whether it is no worse for the follower than this cost and these rates, whatever the other reserves do."""
        margin = slack(cost)
        if one.cost > cost + margin or any(used > most for used, most in zip(one.craft, most_craft, strict=True)):
            return False
        if not self._joint and one.cost < cost - margin:
            return True
        more = [(one.rates[index] - rate, self._instance.deliveries[index]) for index, rate in rates.items()]
        in_a_surge = sum(rate * delivery.surge for rate, delivery in more if rate > 0)
        if self._joint:
            return one.cost + in_a_surge <= cost + margin
        return in_a_surge + sum(rate * delivery.units for rate, delivery in more) <= TOLERANCE
