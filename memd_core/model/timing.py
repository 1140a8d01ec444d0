"""When a ship arrives: as planned, and at the two ends of the sailing-time interval (34, 114)."""

from itertools import pairwise
from typing import NamedTuple

from memd_core.model.deliveries import Delivery
from memd_core.model.instance import IndexedRoute, Instance


class Arrival(NamedTuple):
    delivery: Delivery
    sailing_h: float
    unloading_h: float
    time_ratio: float
    ready_h: float = 0.0

    @property
    def planned(self) -> float:
        return self.ready_h + self.sailing_h + self.unloading_h

    @property
    def fastest(self) -> float:
        return self.ready_h + self.sailing_h * (1 - self.time_ratio) + self.unloading_h

    @property
    def slowest(self) -> float:
        return self.ready_h + self.sailing_h * (1 + self.time_ratio) + self.unloading_h


def arrivals_of(instance: Instance, route: IndexedRoute) -> list[Arrival]:
    """One arrival for each stop. The ship leaves as soon as it is ready, and never waits."""
    scenario, hours = instance.scenario, instance.travel.of_class(route.ship_class).hours
    ready_h = instance.ready_h(route.reserve, route.ship_class)
    arrivals = []
    sailing = unloading = 0.0
    for delivery, leg in zip(instance.deliveries_on(route), pairwise(instance.sites_of(route)), strict=False):
        sailing += float(hours[leg])
        arrivals.append(Arrival(delivery, sailing, unloading, scenario.uncertainty.time_ratio, ready_h))
        unloading += scenario.fleet.unload_h_per_unit * delivery.units
    return arrivals


def miles_of(instance: Instance, route: IndexedRoute) -> float:
    """The route's length, with the leg home."""
    miles = instance.travel.of_class(route.ship_class).nm
    return sum(float(miles[leg]) for leg in pairwise(instance.sites_of(route)))
