"""Plain routes that need no compiled code. They may break a rule, so the caller checks them."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from memd_core.limits import TOLERANCE
from memd_core.model.costs import route_cost
from memd_core.model.deliveries import worst_load
from memd_core.model.instance import IndexedRoute, Instance
from memd_core.model.timing import arrivals_of, miles_of

_NEXT_POINTS_TRIED = 8


def direct_routes(instance: Instance, suppliers: NDArray[np.intp]) -> tuple[IndexedRoute, ...]:
    """One craft for each delivery that has a supplier, while craft last."""
    craft = _Craft(instance)
    return tuple(
        route
        for (reserve, _), deliveries in _by_point(instance, suppliers).items()
        for route in craft.send_each(reserve, deliveries)
    )


def nearest_neighbour_routes(instance: Instance, suppliers: NDArray[np.intp]) -> tuple[IndexedRoute, ...]:
    """Each craft begins with the tightest point left, and goes on to the nearest that it can take too.

    A point's deliveries stay together and in order, which keeps the priority rule between ships.
    """
    craft = _Craft(instance)
    waiting = _by_point(instance, suppliers)
    routes = []
    while waiting:
        reserve, site = next(iter(waiting))
        deliveries = waiting.pop((reserve, site))
        options = [IndexedRoute(reserve, tuple(deliveries), index) for index in craft.left_at(reserve)]
        if not (options := [route for route in options if _is_valid(instance, route)]):
            routes += craft.send_each(reserve, deliveries)
            continue
        route = min(
            (_extended(instance, option, waiting) for option in options),
            key=lambda route: route_cost(instance, route) / sum(each.units for each in instance.deliveries_on(route)),
        )
        for delivery in instance.deliveries_on(route):
            waiting.pop((reserve, instance.site_of(delivery)), None)
        routes.append(craft.send(route))
    return tuple(routes)


def _by_point(instance: Instance, suppliers: NDArray[np.intp]) -> dict[tuple[int, int], list[int]]:
    """Deliveries by reserve and site, those with the least time to spare first."""
    grouped = defaultdict(list)
    for index, reserve in enumerate(suppliers.tolist()):
        if reserve >= 0:
            grouped[reserve, instance.site_of(instance.deliveries[index])].append(index)

    def spare_h(key: tuple[int, int]) -> float:
        return min(instance.deliveries[index].deadline_h for index in grouped[key]) - instance.travel.hours[key]

    return {key: grouped[key] for key in sorted(grouped, key=spare_h)}


def _extended(instance: Instance, route: IndexedRoute, waiting: dict[tuple[int, int], list[int]]) -> IndexedRoute:
    sites = [site for reserve, site in waiting if reserve == route.reserve]
    miles = instance.travel.of_class(route.ship_class).nm
    while sites:
        for rank in np.argsort(miles[instance.sites_of(route)[-2], sites])[:_NEXT_POINTS_TRIED]:
            longer = route._replace(deliveries=(*route.deliveries, *waiting[route.reserve, sites[rank]]))
            if _is_valid(instance, longer):
                route = longer
                del sites[rank]
                break
        else:
            break
    return route


def _is_valid(instance: Instance, route: IndexedRoute) -> bool:
    craft, aboard = instance.classes[route.ship_class], instance.deliveries_on(route)
    levels = [delivery.level for delivery in aboard]
    return (
        worst_load(aboard, instance.scenario.uncertainty.gamma) <= craft.capacity + TOLERANCE
        and (instance.scenario.policy.priority != "ship" or levels == sorted(levels))
        and all(arrival.slowest <= arrival.delivery.deadline_h + TOLERANCE for arrival in arrivals_of(instance, route))
        and (craft.range_nm is None or miles_of(instance, route) <= craft.range_nm + TOLERANCE)
    )


class _Craft:
    """The craft that have not yet been sent."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._sent = instance, np.zeros(instance.most_craft.shape)

    def left_at(self, reserve: int) -> list[int]:
        instance, sent = self._instance, self._sent
        if sent[:, reserve].sum() == instance.scenario.reserves[reserve].max_ships:
            return []
        return [
            index
            for index, craft in enumerate(instance.classes)
            if sent[index, reserve] < instance.most_craft[index, reserve] and sent[index].sum() != craft.count
        ]

    def send(self, route: IndexedRoute) -> IndexedRoute:
        self._sent[route.ship_class, route.reserve] += 1
        return route

    def send_each(self, reserve: int, deliveries: Sequence[int]) -> list[IndexedRoute]:
        """A craft for each of a point's deliveries, none arriving before a more urgent one."""
        instance = self._instance
        routes = []
        not_before = 0.0
        for index in deliveries:
            options = [IndexedRoute(reserve, (index,), ship_class) for ship_class in self.left_at(reserve)]
            hours = {route: arrivals_of(instance, route)[0].planned for route in options if _is_valid(instance, route)}
            if in_order := [route for route, hour in hours.items() if hour >= not_before - TOLERANCE]:
                routes.append(self.send(min(in_order, key=hours.__getitem__)))
                not_before = 0.0 if instance.scenario.policy.priority == "none" else hours[routes[-1]]
        return routes
