"""A scenario joined to its travel times, and plans in terms of positions in its lists."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from memd_core.fleet import ShipClass
from memd_core.model.deliveries import ALL_LEVELS, Delivery, deliveries_of
from memd_core.names import with_display_names
from memd_core.scenario import Scenario
from memd_core.travel import Matrix, Travel


class IndexedRoute(NamedTuple):
    """One ship: indices into the reserves, into the deliveries in sailing order, and into the classes."""

    reserve: int
    deliveries: tuple[int, ...]
    ship_class: int = 0


class Solution(NamedTuple):
    """The leader's open reserves and the follower's routes."""

    reserves: frozenset[int]
    routes: tuple[IndexedRoute, ...]


@dataclass(frozen=True, eq=False)
class Instance:
    scenario: Scenario
    travel: Travel
    only: tuple[int, ...] | None = None  # Positions among the scenario's deliveries, if not all of them count

    def __post_init__(self) -> None:
        size = len(self.scenario.sites)
        if self.travel.nm.shape != (size, size) or self.travel.hours.shape != (size, size):
            raise ValueError(f"The travel matrices must be {size} by {size}: reserves first, then points.")
        if len(self.travel.others) != len(self.scenario.ship_classes):
            raise ValueError("Travel.others must have the matrices of each of the scenario's ship_classes.")

    @cached_property
    def deliveries(self) -> tuple[Delivery, ...]:
        every = deliveries_of(self.scenario)
        return every if self.only is None else tuple(every[index] for index in self.only)

    @cached_property
    def named(self) -> Scenario:
        """The scenario for use in sentences: a name that repeats comes with its id."""
        return with_display_names(self.scenario)

    @cached_property
    def classes(self) -> tuple[ShipClass, ...]:
        return self.scenario.classes

    def ready_h(self, reserve: int, ship_class: int) -> float:
        """r: the hour at which such a craft leaves the reserve."""
        return self.classes[ship_class].ready_h + self.scenario.reserves[reserve].ready_h

    @cached_property
    def ready_hours(self) -> Matrix:
        """`ready_h` by class and reserve."""
        return np.add.outer([each.ready_h for each in self.classes], [each.ready_h for each in self.scenario.reserves])

    @cached_property
    def most_craft(self) -> Matrix:
        """By class and reserve: how many it may send, if it sends no others."""
        scenario = self.scenario
        return np.array([[scenario.most_craft(row, each) for row in scenario.reserves] for each in self.classes], float)

    @cached_property
    def stays_idle(self) -> NDArray[np.bool_]:
        """By reserve: whether it is open by its status but closed this month, and so need not send a ship."""
        scenario = self.scenario
        return np.array(
            [row.status == "open" and scenario.is_closed_this_month(row) for row in scenario.reserves], bool
        )

    def working(self, reserves: Iterable[int]) -> list[int]:
        """In order, those of these reserves that do not stay idle."""
        return sorted(row for row in reserves if not self.stays_idle[row])

    def with_all_craft_free(self) -> "Instance":
        """With the same travel times, but with no craft kept in port by the month or the wind."""
        sea_state = self.scenario.sea_state.changed(month=None, wind_kn=0.0)
        return replace(self, scenario=self.scenario.model_copy(update={"sea_state": sea_state}))

    @cached_property
    def may_open(self) -> NDArray[np.bool_]:
        """By reserve: whether its status allows it to open."""
        return np.array([reserve.status != "closed" for reserve in self.scenario.reserves], bool)

    @cached_property
    def limits_craft(self) -> bool:
        """Whether some craft can run out, so that one for each delivery may not be allowed."""
        return bool((np.isfinite(self.most_craft) & (self.most_craft > 0)).any())

    @cached_property
    def stocks(self) -> Matrix:
        """By level and reserve, and infinite where there is no limit. The row ALL_LEVELS limits their sum.

        If no reserve limits any one level, that is the only row.
        """
        stocks = np.full((1 + len(self.scenario.levels), len(self.scenario.reserves)), np.inf)
        for row, reserve in enumerate(self.scenario.reserves):
            for level, units in enumerate((reserve.stock, *(reserve.stocks or ()))):
                stocks[level, row] = np.inf if units is None else units
        return stocks if np.isfinite(stocks[1:]).any() else stocks[:1]

    @cached_property
    def draws_on(self) -> NDArray[np.bool_]:
        """By row of `stocks` and delivery: whether the delivery comes out of that stock."""
        levels = np.arange(len(self.stocks))[:, None]
        return np.asarray((levels == ALL_LEVELS) | (levels == [delivery.level for delivery in self.deliveries]))

    def limited_stocks(self, reserve: int) -> Iterator[tuple[int, float]]:
        """The level and the units of each of the reserve's limits."""
        return ((level, units) for level, units in enumerate(self.stocks[:, reserve].tolist()) if units < np.inf)

    def site_of(self, delivery: Delivery) -> int:
        """The delivery's row in the travel matrices."""
        return len(self.scenario.reserves) + delivery.point

    def deliveries_on(self, route: IndexedRoute) -> list[Delivery]:
        return [self.deliveries[index] for index in route.deliveries]

    def sites_of(self, route: IndexedRoute) -> list[int]:
        """Matrix rows from the reserve, through every stop, and home."""
        return [route.reserve, *map(self.site_of, self.deliveries_on(route)), route.reserve]

    def unit_cost(self, reserve: int, level: int) -> float:
        return self.scenario.unit_cost(reserve, level)
