"""When a ship arrives: as planned, and at the two ends of the sailing-time interval (34, 114)."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from memd_core.limits import TOLERANCE
from memd_core.model.deliveries import Delivery
from memd_core.model.instance import IndexedRoute, Instance
from memd_core.travel import Matrix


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


def direct_sailing_hours(instance: Instance) -> Matrix:
    """By class, reserve and point. Infinite where the reserve may not send the class, or the round trip is too long."""
    reserves, by_class = len(instance.scenario.reserves), []
    for index, craft in enumerate(instance.classes):
        travel = instance.travel.of_class(index)
        may_go = instance.most_craft[index, :, None] > 0
        if craft.range_nm is not None:
            round_trip = travel.nm[:reserves, reserves:] + travel.nm[reserves:, :reserves].T
            may_go = may_go & (round_trip <= craft.range_nm + TOLERANCE)
        by_class.append(np.where(may_go, travel.hours[:reserves, reserves:], np.inf))
    return np.array(by_class)


def slowest_hours(instance: Instance, sailing_h: Matrix) -> Matrix:
    """r + s(1 + δ), for hours of sailing by class, reserve and place."""
    return instance.ready_hours[:, :, None] + sailing_h * (1 + instance.scenario.uncertainty.time_ratio)


def response_hours(instance: Instance) -> Matrix:
    """By reserve and point: the slowest arrival of the quickest class, going direct."""
    return np.asarray(slowest_hours(instance, direct_sailing_hours(instance)).min(axis=0))
