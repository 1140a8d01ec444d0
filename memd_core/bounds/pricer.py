"""Finding new columns: the arrays round the compiled labelling, sized to what the scenario allows."""

from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from memd_core.bounds import labelling
from memd_core.bounds.cuts import SubsetRowCuts
from memd_core.bounds.knapsacks import Knapsack, knapsacks_of
from memd_core.bounds.labelling import CUT_WORDS, LABEL, NEAR_ZERO, NEIGHBOURS_REMEMBERED, Pricing
from memd_core.bounds.one_class import may_carry, one_class, soonest_arrivals
from memd_core.limits import TOLERANCE
from memd_core.search.records import FAR, NONE, Indices, Numbers, Problem, Records, SearchRoute

MOST_CUTS_PRICED = 64 * CUT_WORDS
# These keep one pricing to a few hundred megabytes and, on all but the largest cases, a fraction of a second.
_MOST_STEPS = 1e8
_MOST_CELLS, _FEWEST_CELLS = 320, 40
_MOST_SLICES, _MOST_COMPLETION_BOUNDS = 128, 1_500_000
_MOST_LABELS, _MOST_EXTENSIONS = 2_500_000, 1e9
_ROUTES_A_CALL = 40
_QUICK_SLICES, _QUICK_BEAM = 16, 3
# The beam widens until the bound is within this factor of the best route found.
_FIRST_BEAM, _WIDEST_BEAM, _LOOSENESS = 8, 500, 1.5
_SPREAD = 0.8  # Of a typical prize
# Compiled code cannot be stopped, so it works in stretches.
_STEPS_A_STRETCH = 2e7


class CutDuals(NamedTuple):
    """What the cuts add to a route's reduced cost. See `Pricing` for the subset rows and the steps."""

    rebates: Numbers
    step_offsets: Indices
    steps: Records
    members: NDArray[np.uint64]
    memory: NDArray[np.uint64]
    penalties: Numbers

    @classmethod
    def of(
        cls, rebates: Numbers, steps: tuple[Indices, Records], cuts: SubsetRowCuts, duals: Numbers, reserve: int
    ) -> Self:
        priced = np.flatnonzero((duals < 0) & np.isin(cuts.reserves[: len(duals)], (NONE, reserve)))

        def bits(table: NDArray[np.bool_]) -> NDArray[np.uint64]:
            padded = np.zeros((table.shape[1], MOST_CUTS_PRICED), bool)
            padded[:, : len(priced)] = table[priced].T
            return np.packbits(padded, axis=1, bitorder="little").view("<u8")

        return cls(rebates, *steps, bits(cuts.members), bits(cuts.memory), -duals[priced])


class Priced(NamedTuple):
    """Lower bounds by delivery, at most 0; and the best routes below 0.

    Every route makes some delivery whose bound is at most the route's reduced cost.
    """

    bounds: Numbers
    routes: list[SearchRoute]


class Pricer:
    """For one class. A `beam` limits the partial routes kept: a narrow one gives a weaker bound, never a wrong one."""

    def __init__(self, problem: Problem, ship_class: int) -> None:
        rules, deliveries = problem.rules[0], problem.deliveries
        self._ship_class, self._ready = ship_class, problem.stations["ready"][:, ship_class]
        self.may_carry = may_carry(problem, ship_class)
        self._soonest = soonest_arrivals(problem, ship_class)
        pairs = len(deliveries) ** 2
        cells = int(np.clip(_MOST_STEPS / pairs, _FEWEST_CELLS, _MOST_CELLS))
        self.knapsacks = knapsacks_of(deliveries, problem.classes["capacity"][ship_class], rules["gamma"], cells)
        self._buckets = len(deliveries) * (1 + max(knapsack.cells for knapsack in self.knapsacks))
        self.affordable = len(deliveries) * self._buckets <= 10 * _MOST_STEPS
        self._problem = one_class(problem, ship_class)
        self._slices = int(np.clip(_MOST_COMPLETION_BOUNDS / self._buckets, 1, _MOST_SLICES))
        if not (rules["clocked"] or rules["early"] or rules["late"]):
            # Where time neither costs nor binds, ignoring it lets far more partial routes dominate each other.
            self._problem.legs["hours"], self._slices = 0, 1
        self._beams: dict[int, int] = {}
        self._ranks = np.full((len(deliveries), len(deliveries)) if self.affordable else (0, 0), NONE, np.int64)
        if self.affordable:
            near = problem.near[:, :NEIGHBOURS_REMEMBERED]
            np.put_along_axis(self._ranks, near, np.arange(near.shape[1]), axis=1)

    def cheapest(
        self,
        reserve: int,
        knapsack: Knapsack,
        opening: float,
        prizes: Numbers,
        cuts: CutDuals,
        carry_on: Callable[[], bool],
        *,
        quickly: bool,
    ) -> Priced | None:
        """Of the routes from this reserve within this knapsack. None if stopped. Quick bounds are only guesses."""
        deliveries = len(prizes)
        slices = min(self._slices, _QUICK_SLICES) if quickly else self._slices
        table, buckets = (knapsack.cells + 1, deliveries, slices), (knapsack.cells + 1) * deliveries
        legs = self._problem.legs.copy()
        legs["cost"] -= cuts.rebates
        pricing = Pricing(
            problem=self._problem._replace(legs=legs),
            knapsack=knapsack,
            reserve=reserve,
            ready=float(self._ready[reserve]),
            soonest=self._soonest[reserve],
            opening=float(opening),
            prizes=np.where(self.may_carry[reserve], prizes, -FAR),
            cut_members=cuts.members,
            cut_memory=cuts.memory,
            cut_penalties=cuts.penalties,
            step_offsets=cuts.step_offsets,
            steps=cuts.steps,
            near_only=quickly,
            spread=_SPREAD * float(np.abs(prizes).mean()),
            hours_a_slice=float(self._problem.deliveries["deadline"].max() + 1e3 * TOLERANCE) * 1.001 / slices,
            neighbour_rank=self._ranks,
            completion=np.zeros(table),
            arriving=np.empty(table),
            best_arrival=np.empty(table[:2]),
            labels=np.empty(0, LABEL),
            beam=0,
            counts=np.zeros(buckets, np.int64),
            ends=np.full(deliveries, NONE, np.int64),
            values=np.zeros(deliveries),
            dropped=np.zeros(deliveries),
        )
        fills = np.arange(knapsack.cells + 1)
        for stretch in self._stretches(fills[:0:-1].copy(), 4):
            if not carry_on():
                return None
            labelling.bound_completions(pricing, stretch)
        beam = _QUICK_BEAM if quickly else max(_FIRST_BEAM, self._beams.get(reserve, 0) * 3 // 4)
        while True:
            pricing = pricing._replace(labels=np.empty(buckets * beam + 1, LABEL), beam=beam)
            pricing.counts[:] = pricing.dropped[:] = 0
            pricing.ends[:], pricing.values[:] = NONE, -NEAR_ZERO
            for stretch in self._stretches(fills, beam):
                if not carry_on():
                    return None
                labelling.extend_routes(pricing, stretch)
            is_tight = pricing.dropped.min() >= _LOOSENESS * min(pricing.values.min(), -TOLERANCE)
            widest = min(_WIDEST_BEAM, _MOST_LABELS / buckets, _MOST_EXTENSIONS / buckets / deliveries)
            if quickly or is_tight or 3 * beam > widest:
                break
            beam *= 3
        if not quickly:
            self._beams[reserve] = beam
        best = np.argsort(pricing.values)[: max(_ROUTES_A_CALL, deliveries // 8)]
        ends = pricing.ends[best[pricing.values[best] < -TOLERANCE]]
        routes = [SearchRoute(reserve, _stops_to(pricing, end), self._ship_class) for end in ends]
        return Priced(pricing.values if quickly else np.minimum(pricing.values, pricing.dropped), routes)

    def _stretches(self, fills: Indices, weight: int) -> list[Indices]:
        count = 1 + int(self._buckets * len(self._ranks) * weight / _STEPS_A_STRETCH)
        # There are no fills where a knapsack is too small for any delivery.
        return [stretch for stretch in np.array_split(fills, count) if len(stretch)]


def _stops_to(pricing: Pricing, place: int) -> tuple[int, ...]:
    stops = []
    while place != NONE:
        stops.append(int(pricing.labels["delivery"][place]))
        place = pricing.labels["parent"][place]
    return tuple(reversed(stops))
