"""A scenario joined to its travel times, and plans in terms of positions in its lists."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from memd_core.model.deliveries import Delivery, deliveries_of
from memd_core.names import with_display_names
from memd_core.scenario import Scenario
from memd_core.travel import Travel


class IndexedRoute(NamedTuple):
    """One ship: an index into the reserves, and indices into the deliveries in sailing order."""

    reserve: int
    deliveries: tuple[int, ...]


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

    @cached_property
    def deliveries(self) -> tuple[Delivery, ...]:
        every = deliveries_of(self.scenario)
        return every if self.only is None else tuple(every[index] for index in self.only)

    @cached_property
    def named(self) -> Scenario:
        """The scenario for use in sentences: a name that repeats comes with its id."""
        return with_display_names(self.scenario)

    def site_of(self, delivery: Delivery) -> int:
        """The delivery's row in the travel matrices."""
        return len(self.scenario.reserves) + delivery.point

    def deliveries_on(self, route: IndexedRoute) -> list[Delivery]:
        return [self.deliveries[index] for index in route.deliveries]

    def sites_of(self, route: IndexedRoute) -> list[int]:
        """Matrix rows from the reserve, through every stop, and home."""
        return [route.reserve, *map(self.site_of, self.deliveries_on(route)), route.reserve]

    def unit_cost(self, reserve: int, level: int) -> float:
        own = self.scenario.reserves[reserve].unit_costs
        cost = None if own is None else own[level - 1]
        return self.scenario.levels[level - 1].unit_cost if cost is None else cost
