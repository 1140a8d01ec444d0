"""Deliveries: each point's demands, cut into loads that fit a ship."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.limits import MAX_DELIVERIES, TOLERANCE
from memd_core.model.surge import surge_of, top
from memd_core.scenario import Demand, Scenario
from memd_core.sentences import stored

# In place of a level: the stock of all levels together.
ALL_LEVELS = 0


@dataclass(frozen=True, slots=True)
class Delivery:
    """One load for `Scenario.points[point]`. Its demand was cut into `parts` equal loads."""

    point: int
    level: int
    units: float
    surge: float
    expected_h: float
    deadline_h: float
    parts: int


def deadline_of(demand: Demand, scenario: Scenario) -> float:
    """L: the latest arrival allowed, with the window scaled."""
    return demand.expected_h + (demand.latest_h - demand.expected_h) * scenario.policy.window_scale


def worst_load(deliveries: Iterable[Delivery], gamma: float) -> float:
    """Σ D + top(D̂): the most that these deliveries can need together (92)."""
    aboard = list(deliveries)
    return sum(delivery.units for delivery in aboard) + top((delivery.surge for delivery in aboard), gamma)


def of_level(deliveries: Iterable[Delivery], level: int) -> list[Delivery]:
    """Those that come out of the stock of this level, or of ALL_LEVELS."""
    return [delivery for delivery in deliveries if level in (ALL_LEVELS, delivery.level)]


def deliveries_of(scenario: Scenario) -> tuple[Delivery, ...]:
    """Every delivery, by point and then by level."""
    deliveries: list[Delivery] = []
    for index, point in enumerate(scenario.points):
        for demand in sorted(point.demands, key=lambda demand: demand.level):
            if demand.units == 0:
                continue
            parts = _fewest_parts(demand.units, scenario)
            if len(deliveries) + parts > MAX_DELIVERIES:
                raise InputError(
                    tr(
                        "points[{row}] (id {id!r}): with its {units:g} units of level {level} split to fit ships of "
                        "{capacity:g}, the case passes the limit of {limit:,} deliveries.",
                        row=index,
                        id=point.id,
                        units=demand.units,
                        level=demand.level,
                        capacity=scenario.largest_load,
                        limit=MAX_DELIVERIES,
                    )
                )
            units = demand.units / parts
            surge = surge_of(units, scenario.uncertainty)
            deadline = deadline_of(demand, scenario)
            deliveries += [Delivery(index, demand.level, units, surge, demand.expected_h, deadline, parts)] * parts
    return tuple(deliveries)


def split_notices(scenario: Scenario, deliveries: Iterable[Delivery]) -> tuple[str, ...]:
    """A sentence for each demand that was too large for one load."""
    return tuple(_split_notice(scenario, delivery) for delivery in dict.fromkeys(deliveries) if delivery.parts > 1)


def _split_notice(scenario: Scenario, delivery: Delivery) -> str:
    what = {"point": scenario.points[delivery.point].name, "level": delivery.level}
    loads = {"units": delivery.units * delivery.parts, "parts": delivery.parts, "each": delivery.units}
    if scenario.policy.largest_load is None:
        return stored("demand_split", **what, **loads)
    return stored("demand_over_largest_load", **what, **loads)


def _fewest_parts(units: float, scenario: Scenario) -> int:
    room, uncertainty = scenario.largest_load + TOLERANCE, scenario.uncertainty
    parts = max(1, math.floor(units / room))
    while parts <= MAX_DELIVERIES:
        part = units / parts
        if part + top([surge_of(part, uncertainty)], uncertainty.gamma) <= room:
            break
        parts += 1
    return parts
