"""The leader's search: try the sets that could win, and spend the effort on the promising ones."""

import math
from collections.abc import Iterable
from itertools import islice

from memd_core.leader.contender import Contender
from memd_core.leader.covering import ReserveSets
from memd_core.leader.floors import Floors
from memd_core.leader.neighbours import Neighbours
from memd_core.limits import TOLERANCE
from memd_core.model.instance import Decision
from memd_core.plan import Costs
from memd_core.search.schedule import Schedule
from memd_core.search.tables import Tables
from memd_core.search.tuning import Tuning

# Shares of the budget, each counted from the start.
_LISTING_ENDS, _EXPLORING_ENDS = 0.15, 0.35
_RACE_SHARE = 0.4
_FINAL_SLICES = 3
_MOST_LISTED, _MOST_LISTED_IF_FEW_RESERVES, _FEW_RESERVES = 8, 127, 7
_NEIGHBOURS_A_STEP = 4
_MOST_IN_RACE = 8
# A short search can be off by about this share of what the routes decide; each round of the race halves it.
_FIRST_MARGIN = 0.1


class Contest:
    """Sets come from the covering model, cheapest first, until construction alone rules out the rest.

    If too many remain, the search goes on by opening, closing and swapping. The best then race.
    """

    def __init__(
        self, sets: ReserveSets, schedule: Schedule, start: Decision | None, seed: int, tuning: Tuning
    ) -> None:
        self.sets, self.tables = sets, Tables.of(sets.instance)
        self.contenders: dict[frozenset[int], Contender] = {}
        self._schedule, self._start, self._seed, self._tuning = schedule, start, seed, tuning
        self._joint = sets.instance.scenario.policy.objective == "joint"
        self.floors = Floors(sets, self.tables)
        self._scouting_moves = max(600, min(schedule.moves // 100, 30 * len(self.tables.loads) + 1000))
        self._finalists: list[Contender] = []

    def run(self, cheapest: frozenset[int]) -> None:
        if not self._list_cheapest(cheapest):
            self._explore()
        self._race()
        self._finish()

    def leader(self) -> Contender | None:
        """The best set so far. Once the race is over, only sets that were searched at length count."""
        ranked = self._ranked(self._finalists or self.contenders.values())
        return ranked[0] if ranked and ranked[0].costs is not None else None

    def _list_cheapest(self, cheapest: frozenset[int]) -> bool:
        """Says whether every set that could win was listed."""
        earlier = [self._start.reserves] if self._start and self.sets.covers(self._start.reserves) else []
        self._scout([cheapest, *(reserves for reserves in earlier if self._could_tie(reserves, cheapest))])
        batch = earlier
        for _ in range(_MOST_LISTED_IF_FEW_RESERVES if self.sets.usable.sum() <= _FEW_RESERVES else _MOST_LISTED):
            if self._schedule.must_end() or self._schedule.spent > _LISTING_ENDS:
                break
            reserves = self.sets.next_cheapest()
            if reserves is None or self._beaten(self.floors.of_dearer_sets(self.sets.construction(reserves))):
                self._scout(batch)
                return self.sets.exact or reserves is not None
            batch = [*batch, reserves]
            if len(batch) >= 2:
                self._scout(batch)
                batch = []
        self._scout(batch)
        return False

    def _could_tie(self, reserves: frozenset[int], cheapest: frozenset[int]) -> bool:
        return self.sets.construction(reserves) <= self.sets.construction(cheapest) + self.floors.greatest_loss

    def _explore(self) -> None:
        neighbours = Neighbours(self.sets, self.tables)
        leading = self._ranked(self.contenders.values())
        self._scout(neighbours.descend(contender.reserves) for contender in leading[:2])
        while not self._schedule.must_end() and self._schedule.spent < _EXPLORING_ENDS:
            for contender in self._ranked(self.contenders.values()):
                steps = neighbours.ranked(contender.reserves)
                if contender.costs is None:  # Its limits or detours leave it short, and more reserves can only help.
                    steps = iter(sorted(steps, key=len, reverse=True))
                batch = list(islice(filter(self._worth_trying, steps), _NEIGHBOURS_A_STEP))
                if batch:
                    self._scout(batch)
                    break
            else:
                return

    def _worth_trying(self, reserves: frozenset[int]) -> bool:
        return (
            reserves not in self.contenders
            and not self._beaten(self.floors.of_dearer_sets(self.sets.construction(reserves)))
            and not self._beaten(self.floors.of(reserves))
            and not self.sets.assignment(reserves).impossible
        )

    def _scout(self, sets: Iterable[frozenset[int]]) -> None:
        newcomers = []
        for reserves in filter(self._worth_trying, sets):
            contender = Contender(self.sets, self.tables, reserves, self._start, self._seed, self._tuning)
            self.contenders[reserves] = contender
            newcomers.append(contender)
        # Under limits the first colony keeps to the assignment model's choice, and a second is free to better it.
        for _ in range(1 + self.sets.supply.limited):
            self._schedule.scout([contender.follower for contender in newcomers], self._scouting_moves)
        for contender in newcomers:
            contender.refresh()
            contender.fall_back_on_direct_trips()

    def _race(self) -> None:
        field = self._within(self.contenders.values(), _FIRST_MARGIN, _MOST_IN_RACE)
        rounds = math.ceil(math.log2(max(len(field), 1)))
        share = _RACE_SHARE * (1 - self._schedule.spent) / max(rounds, 2)
        for number in range(1, rounds + 1):
            if len(field) == 1:
                break
            self._schedule.run([contender.follower for contender in field], self._schedule.spent + share)
            self._finalists = field
            field = self._within(field, _FIRST_MARGIN / 2**number, math.ceil(len(field) / 2))
        self._finalists = self._finalists or field

    def _finish(self) -> None:
        """The rest goes to whichever set leads, which can change: better routes may cost the leader more."""
        slices = _FINAL_SLICES if len(self.contenders) > 1 else 1
        for left in range(slices, 0, -1):
            best = self._ranked(self.contenders.values())[0]
            if not self._schedule.must_end() and best not in self._finalists:
                self._finalists.append(best)
            self._schedule.run([best.follower], self._schedule.spent + (1 - self._schedule.spent) / left)
        if self.leader() is None:
            self._finalists = []

    def _within(self, contenders: Iterable[Contender], margin: float, most: int) -> list[Contender]:
        """The best, and those that more search could still put ahead of it."""
        ranked = self._ranked(contenders)
        best = ranked[0].costs
        if best is None:
            return ranked[:most]
        close = [each for each in ranked if each.costs is not None and self._is_close(each.costs, best, margin)]
        # A cheaper set whose limits have so far defeated the search deserves a longer try.
        unsolved = [each for each in ranked if each.costs is None and not self._beaten(self.floors.of(each.reserves))]
        unsolved = unsolved[: most // 2]
        return close[: most - len(unsolved)] + unsolved

    def _is_close(self, costs: Costs, best: Costs, margin: float) -> bool:
        if self._joint:
            return costs.total - best.total <= margin * (best.total - best.construction)
        if abs(costs.upper - best.upper) <= TOLERANCE:
            return costs.lower - best.lower <= margin * best.lower
        routes_matter = min(costs.satisfaction_loss, best.satisfaction_loss) < self.floors.greatest_loss - TOLERANCE
        return routes_matter and costs.upper - best.upper <= 3 * margin * costs.satisfaction_loss

    def _beaten(self, floor: float) -> bool:
        best = self.leader()
        return best is not None and floor > self._rank(best)[1] + TOLERANCE

    def _ranked(self, contenders: Iterable[Contender]) -> list[Contender]:
        field = list(contenders)
        for contender in field:
            contender.refresh()
        return sorted(field, key=self._rank)

    def _rank(self, contender: Contender) -> tuple[bool, float, float]:
        costs = contender.costs
        if costs is None:
            return (True, *contender.follower.trouble)
        return (False, costs.total, 0.0) if self._joint else (False, round(costs.upper, 6), costs.lower)
