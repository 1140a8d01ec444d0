"""Response times: how soon a reserve can have a craft at a position, and the shares of points reached in time."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from memd_core.limits import slack
from memd_core.model import timing
from memd_core.model.instance import Instance
from memd_core.scenario import Scenario
from memd_core.travel import Matrix, Travel

Hours = NDArray[np.float64]
NO_RESERVE = -1


class ResponseLegs(NamedTuple):
    """From one reserve to many positions, for one class: the hours out, and the miles there and back."""

    hours: Hours
    round_trip_nm: NDArray[np.float64]


def response_hours(scenario: Scenario, reserve: int, size: int, legs_of: Callable[[int], ResponseLegs]) -> Hours:
    """The least r + s(1 + δ) over the classes that the reserve may send; infinite where none can go.

    `legs_of` takes a position in `Scenario.classes`, and gives the legs to the `size` positions.
    """
    home, least = scenario.reserves[reserve], np.full(size, np.inf)
    for index, ship_class in enumerate(scenario.classes):
        if scenario.most_craft(home, ship_class) < 1:
            continue
        legs = legs_of(index)
        hours = home.ready_h + ship_class.ready_h + legs.hours * (1 + scenario.uncertainty.time_ratio)
        if ship_class.range_nm is not None:
            hours[legs.round_trip_nm > ship_class.range_nm + slack(ship_class.range_nm)] = np.inf
        np.minimum(least, hours, out=least)
    return least


def hours_to_points(scenario: Scenario, travel: Travel) -> Matrix:
    """Response times, with a row for each reserve and a column for each point."""
    return timing.response_hours(Instance(scenario, travel))


def in_time(hours: Hours, standard_h: float) -> NDArray[np.bool_]:
    return hours <= standard_h + slack(standard_h)


class Response(NamedTuple):
    """By position: the soonest response and the next, each with its row in `Scenario.reserves` or NO_RESERVE."""

    first_h: Hours
    first: NDArray[np.int16]
    second_h: Hours
    second: NDArray[np.int16]

    @classmethod
    def of(cls, size: int, hours_by_reserve: Iterable[tuple[int, Hours]]) -> "Response":
        first_h, second_h = np.full((2, size), np.inf)
        first, second = np.full((2, size), NO_RESERVE, dtype=np.int16)
        for reserve, hours in hours_by_reserve:
            sooner, next_best = hours < first_h, (first_h <= hours) & (hours < second_h)
            second_h[sooner], second[sooner] = first_h[sooner], first[sooner]
            first_h[sooner], first[sooner] = hours[sooner], reserve
            second_h[next_best], second[next_best] = hours[next_best], reserve
        return cls(first_h, first, second_h, second)


class PointShares(NamedTuple):
    """By weight. The mean is of the points that a craft can get to; `worst_h` is infinite if there are others."""

    once: float
    twice: float
    mean_h: float
    worst_h: float


def weights_of(scenario: Scenario) -> NDArray[np.float64]:
    return np.array([point.weight for point in scenario.points], dtype=np.float64)


def share_of(weights: NDArray[np.float64], chosen: NDArray[np.bool_]) -> float:
    return math.fsum(weights[chosen]) / math.fsum(weights)


def response_at_points(hours: Matrix, reserves: Sequence[int]) -> Response:
    """From these rows of `hours_to_points`."""
    return Response.of(hours.shape[1], ((reserve, hours[reserve]) for reserve in reserves))


def point_shares(scenario: Scenario, response: Response) -> PointShares | None:
    """None if no point has any weight."""
    weights, standard_h = weights_of(scenario), scenario.coverage.hours
    if not weights.any():
        return None
    timed = (weights > 0) & np.isfinite(response.first_h)
    return PointShares(
        once=share_of(weights, in_time(response.first_h, standard_h)),
        twice=share_of(weights, in_time(response.second_h, standard_h)),
        mean_h=float(np.average(response.first_h[timed], weights=weights[timed])) if timed.any() else math.inf,
        worst_h=float(response.first_h[weights > 0].max()),
    )
