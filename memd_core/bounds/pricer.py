"""Finding new columns: the arrays round the compiled labelling, sized to what the scenario allows."""

from collections.abc import Callable

import numpy as np

from memd_core.bounds.knapsacks import knapsacks_of
from memd_core.bounds.labelling import LABEL, NEIGHBOURS_REMEMBERED, Pricing, extend_routes, floor_the_rest
from memd_core.bounds.one_class import may_carry, one_class
from memd_core.limits import TOLERANCE
from memd_core.search.records import FAR, NONE, Numbers, Problem, SearchRoute

# These keep one pricing to a few hundred megabytes and, on all but the largest cases, a fraction of a second.
_MOST_STEPS = 1e8
_MOST_CELLS, _FEWEST_CELLS = 320, 40
_MOST_SLICES = 48
_MOST_LABELS = 3_000_000
_ROUTES_A_CALL = 40
# Compiled code cannot be stopped, so it works in stretches.
_STEPS_A_STRETCH = 2e7


class Pricer:
    """`beam` limits the partial routes kept. A narrow beam is quick and gives a weaker floor, never a wrong one."""

    def __init__(self, problem: Problem, ship_class: int) -> None:
        rules, deliveries = problem.rules[0], problem.deliveries
        self._ship_class, self._ready = ship_class, problem.stations["ready"][:, ship_class]
        self.may_carry = may_carry(problem, ship_class)
        pairs = len(deliveries) ** 2
        cells = int(np.clip(_MOST_STEPS / pairs, _FEWEST_CELLS, _MOST_CELLS))
        self.knapsacks = knapsacks_of(deliveries, problem.classes["capacity"][ship_class], rules["gamma"], cells)
        self._cells = 1 + max(knapsack.cells for knapsack in self.knapsacks)
        self.affordable = pairs * self._cells <= 10 * _MOST_STEPS
        self.beam = 2
        self._problem = one_class(problem, ship_class)
        if not (rules["clocked"] or rules["early"] or rules["late"]):
            # Where time neither costs nor binds, ignoring it lets far more partial routes dominate each other.
            self._problem.legs["hours"] = 0
        timed = self._problem.legs["hours"].any()
        self._slices = int(np.clip(_MOST_STEPS / (pairs * self._cells), 1, _MOST_SLICES)) if timed else 1
        self._ranks = np.full((len(deliveries), len(deliveries)) if self.affordable else (0, 0), NONE, np.int64)
        if self.affordable:
            near = problem.near[:, :NEIGHBOURS_REMEMBERED]
            np.put_along_axis(self._ranks, near, np.arange(near.shape[1]), axis=1)

    def widen(self) -> bool:
        """Keep more partial routes from now on, unless memory forbids it."""
        has_room = 3 * self.beam * self._cells * len(self._ranks) <= _MOST_LABELS
        self.beam *= 3 if has_room else 1
        return has_room

    def cheapest(
        self, reserve: int, knapsack: int, opening: float, prizes: Numbers, going: Callable[[], bool]
    ) -> tuple[float, list[SearchRoute]] | None:
        """A floor, at most 0, on the reduced cost of such routes, and the best found below 0. None if it is stopped."""
        deliveries, hold = len(prizes), self.knapsacks[knapsack]
        table, buckets = (hold.cells + 1, deliveries, self._slices), (hold.cells + 1) * deliveries
        pricing = Pricing(
            problem=self._problem,
            knapsack=hold,
            reserve=reserve,
            ready=float(self._ready[reserve]),
            opening=float(opening),
            prizes=np.where(self.may_carry[reserve], prizes, -FAR),
            hours_a_slice=float(self._problem.deliveries["deadline"].max() + 1e3 * TOLERANCE) * 1.001 / self._slices,
            neighbour_rank=self._ranks,
            to_come=np.empty(table),
            arriving=np.empty(table),
            labels=np.empty(buckets * self.beam + 1, LABEL),
            beam=self.beam,
            counts=np.zeros(buckets, np.int64),
            ends=np.full(deliveries, NONE, np.int64),
            values=np.full(deliveries, -TOLERANCE),
        )
        fills = np.arange(hold.cells + 1)
        stretches = 1 + min(hold.cells, int(buckets * deliveries * max(self._slices, self.beam) / _STEPS_A_STRETCH))
        for stretch in np.array_split(fills[:0:-1].copy(), stretches):
            if not going():
                return None
            floor_the_rest(pricing, stretch)
        floor = 0.0
        for stretch in np.array_split(fills, stretches):
            if not going():
                return None
            floor = min(floor, extend_routes(pricing, stretch))
        best_ends = pricing.ends[np.argsort(pricing.values)[: max(_ROUTES_A_CALL, deliveries // 8)]]
        return floor, [
            SearchRoute(reserve, _stops_to(pricing, end), self._ship_class) for end in best_ends if end != NONE
        ]


def _stops_to(pricing: Pricing, place: int) -> tuple[int, ...]:
    stops = []
    while place != NONE:
        stops.append(int(pricing.labels["delivery"][place]))
        place = pricing.labels["parent"][place]
    return tuple(reversed(stops))
