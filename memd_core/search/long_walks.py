"""Where the budget allows, tabu search cools slowly over many colonies instead of quickly within each."""

from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from memd_core.search.records import SearchRoute
from memd_core.search.tuning import Tuning


class Walk(NamedTuple):
    """Where a walk stands: routes that may be overloaded, and its price of overload."""

    routes: list[SearchRoute]
    overload_price: float


class LongWalks:
    """A few walks side by side. `progress()` runs from 0 to 1 over the `moves` that they will have."""

    def __init__(self, tuning: Tuning, deliveries: int, moves: float, progress: Callable[[], float]) -> None:
        self._tuning, self._progress = tuning, progress
        self._coolings = max(1, round(moves / (tuning.walks * tuning.cooling_moves_per_delivery * deliveries)))
        self._waiting: deque[Walk] = deque()
        self._begun = 0

    @property
    def temperature(self) -> float:
        tuning = self._tuning
        cooled = min(self._progress(), 1 - 1e-9) * self._coolings % 1
        return float(tuning.walk_hot * (tuning.walk_cold / tuning.walk_hot) ** cooled)

    def lend(self, best: list[SearchRoute]) -> Walk | None:
        """The walk that has waited longest, or None while all are under way."""
        if self._begun < self._tuning.walks:
            self._begun += 1
            return Walk(best, self._tuning.overload_price)
        return self._waiting.popleft() if self._waiting else None

    def give_back(self, walk: Walk) -> None:
        self._waiting.append(walk)

    def go_on_from(self, routes: list[SearchRoute]) -> None:
        """One walk leaves its own routes for better ones that were found elsewhere."""
        if self._waiting:
            self._waiting[0] = self._waiting[0]._replace(routes=routes)
