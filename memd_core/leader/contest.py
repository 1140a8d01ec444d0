"""The leader's search: try the sets that could win, and spend the effort on the promising ones."""

import math
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from memd_core.leader.contender import Contender
from memd_core.leader.covering import ReserveSets
from memd_core.leader.field import Field
from memd_core.leader.floors import Floors
from memd_core.leader.neighbours import Neighbours
from memd_core.leader.serving import ServingSets
from memd_core.leader.supply import cargo_share
from memd_core.model.instance import Decision
from memd_core.model.preference import comes_first
from memd_core.search.schedule import Schedule
from memd_core.search.tables import Tables
from memd_core.search.tuning import Tuning

# The share of the budget at which each phase ends.
_LISTING_ENDS = 0.15
_EXPLORING_ENDS = 0.35
_EXPLORING_ENDS_UNDER_LIMITS = 0.5
_EXPLORING_ENDS_WITH_NO_PLAN = 0.9

_MOST_LISTED = 8
_FEW_RESERVES = 7  # Up to here, every set may be listed.
_NEIGHBOURS_A_STEP, _NEIGHBOURS_A_SET = 4, 24
_MENDING_SLICE = 0.03
_FILLS = (0.98, 0.95, 0.9, 0.8, 0.65, 0.5)  # Of a ship's room for cargo
_FILLS_TO_SERVE_MORE = (0.9, 0.7, 0.4, 0.1, 0.01)  # Of ships and stocks
_RACE_SHARE = 0.4
_MOST_IN_RACE = 8
# A short search can be off by about this share of what the routes decide; each round of the race halves it.
_FIRST_MARGIN = 0.1
_FINAL_SLICES = 3


class Contest:
    """Sets come from the covering model, cheapest first, until construction alone rules out the rest.

    If too many remain, the search goes on by opening, closing and swapping. The best then race.
    """

    def __init__(
        self, sets: ReserveSets, schedule: Schedule, start: Decision | None, seed: int, tuning: Tuning
    ) -> None:
        self.sets, self.tables = sets, Tables.of(sets.instance)
        self.floors = Floors(sets, self.tables)
        self.field = Field(sets, self.floors)
        self._schedule, self._start, self._seed, self._tuning = schedule, start, seed, tuning
        self._stalled: set[Contender] = set()

    def run(self, cheapest: frozenset[int]) -> None:
        all_listed = self._list_cheapest(cheapest)
        if isinstance(self.sets, ServingSets):
            all_listed = self._list_fuller(self.sets) and all_listed
        else:
            self._list_roomier()
        if not all_listed:
            self._explore()
        self._mend()
        self._race()
        self._finish()

    def _list_cheapest(self, cheapest: frozenset[int]) -> bool:
        """Says whether every set that could win was listed. Sets are scouted in pairs, to fill two workers."""
        batch = [self._start.reserves] if self._start and self.sets.covers(self._start.reserves) else []
        ceiling = self.sets.construction(cheapest) + self.floors.greatest_loss(self.sets.target_unmet)
        self._scout([*(reserves for reserves in batch if self.sets.construction(reserves) <= ceiling), cheapest])
        if self.field.may_serve_more():
            self._mend()  # Until one set serves all that it might, no other is too dear.
        for _ in range(2**_FEW_RESERVES if self.sets.usable.sum() <= _FEW_RESERVES else _MOST_LISTED):
            if self._schedule.must_end() or self._schedule.spent > _LISTING_ENDS:
                break
            reserves = self.sets.next_cheapest()
            if reserves is None or self.field.too_dear(reserves):
                self._scout(batch)
                return self.sets.exact or reserves is not None
            batch.append(reserves)
            if len(batch) >= 2:
                self._scout(batch)
                batch = []
        self._scout(batch)
        return False

    def _list_roomier(self) -> None:
        """Under ship limits the cheapest sets may need every ship brim-full, so ask for more and more to spare."""
        field, instance = self.field, self.sets.instance
        if not field.unsolved() or all(reserve.max_ships is None for reserve in instance.scenario.reserves):
            return
        full = cargo_share(instance)
        for fill in _FILLS:
            roomier = self.sets.with_ships_filled_to(fill * full)
            reserves = roomier.next_cheapest() if self._may_explore() else None
            if reserves is None or field.too_dear(reserves):
                return
            known = field.contenders.get(reserves)
            if known is None or known.score is None:
                self._enter([reserves], roomier)
                self._mend_one(field.contenders[reserves])
            if field.contenders[reserves].score is not None:
                return

    def _list_fuller(self, sets: ServingSets) -> bool:
        """Where the listed sets fall short, any other might serve more, or as much for less. Says if none can."""
        field = self.field
        if not field.may_serve_more():
            return True
        if sets.usable.sum() <= _FEW_RESERVES:
            for reserves in sets.every_set():
                if not self._may_explore():
                    return False
                self._scout([reserves])
            return True
        for fill in _FILLS_TO_SERVE_MORE if sets.supply.limited else ():
            if not (field.may_serve_more() and self._may_explore()):
                break
            if (roomier := sets.with_ships_filled_to(fill).next_cheapest()) is not None:
                self._scout([roomier])
        return False

    def _explore(self) -> None:
        if self._schedule.must_end():
            return
        field, neighbours = self.field, Neighbours(self.sets, self.tables)
        self._scout([neighbours.descend(contender.reserves) for contender in field.ranked()[:2]])
        untried: dict[Contender, Iterator[frozenset[int]]] = {}
        while self._may_explore():
            self._mend()
            for contender in field.ranked():
                if contender not in untried:
                    steps = neighbours.ranked(contender.reserves)
                    if contender.score is None:  # Limits or detours leave it short, and more reserves can only help.
                        steps = iter(sorted(steps, key=len, reverse=True))
                    elif field.may_serve_more():
                        steps = _larger_in_turn(list(steps))
                    untried[contender] = islice(filter(field.is_open_question, steps), _NEIGHBOURS_A_SET)
                if batch := list(islice(filter(field.is_worth_trying, untried[contender]), _NEIGHBOURS_A_STEP)):
                    self._scout(batch)
                    break
            else:
                return

    def _may_explore(self) -> bool:
        ends = _EXPLORING_ENDS_UNDER_LIMITS if self.sets.supply.limited else _EXPLORING_ENDS
        if self.field.leader() is None:
            ends = _EXPLORING_ENDS_WITH_NO_PLAN
        return not self._schedule.must_end() and self._schedule.spent < ends

    def _scout(self, sets: Iterable[frozenset[int]]) -> None:
        self._enter(filter(self.field.is_worth_trying, sets), self.sets)

    def _enter(self, sets: Iterable[frozenset[int]], source: ReserveSets) -> None:
        """A short first search of each set, from the way that `source` shares out the points."""
        newcomers = []
        for reserves in sets:
            newcomers.append(Contender(source, self.tables, reserves, self._best_start(), self._seed, self._tuning))
            self.field.contenders[reserves] = newcomers[-1]
        self._search_briefly(newcomers)
        for contender in newcomers if self.sets.may_idle else ():
            self._close_idle(contender)

    def _best_start(self) -> Decision | None:
        """Which deliveries to leave out is hard to find again, so under limits a new set starts from the leader's."""
        best = self.field.leader() if self.sets.may_idle and self.sets.supply.limited else None
        return self._start if best is None else best.decision

    def _search_briefly(self, newcomers: list[Contender]) -> None:
        work = self._tuning.scouting_work(len(self.tables.loads), self._schedule.moves)
        # Under limits the first colony keeps to the assignment model's choice, and a second is free to better it.
        for _ in range(1 + self.sets.supply.limited):
            self._schedule.scout([contender.follower for contender in newcomers], work)
        for contender in newcomers:
            contender.refresh()
            contender.fall_back_on_direct_trips()

    def _close_idle(self, contender: Contender) -> Contender | None:
        """The same routes without the reserves that send nothing, where the rules let those close."""
        if contender.decision is None:
            return None
        reserves, trips = contender.decision
        for row in sorted(reserves - {trip.reserve for trip in trips}, key=lambda row: -self.sets.build_costs[row]):
            reserves = reserves - {row} if self.sets.covers(reserves - {row}) else reserves
        if reserves == contender.reserves:
            return None
        fewer = Decision(reserves, trips)
        if reserves not in self.field.contenders:
            self.field.contenders[reserves] = Contender(
                self.sets, self.tables, reserves, fewer, self._seed, self._tuning
            )
        self.field.contenders[reserves].offer(fewer)
        return self.field.contenders[reserves]

    def _mend(self) -> None:
        """Of the sets that could win but fall short, work on the closest while it gains."""
        if closest := next((each for each in self.field.unsolved() if each not in self._stalled), None):
            self._mend_one(self._shared_anew(closest))

    def _shared_anew(self, contender: Contender) -> Contender:
        """The better of this contender and one that starts from the most that stocks allow."""
        sets, reserves = self.sets, contender.reserves
        if not isinstance(sets, ServingSets) or not self._may_explore() or (homes := sets.best_homes(reserves)) is None:
            return contender
        other = Contender(sets, self.tables, reserves, None, self._seed, self._tuning, homes)
        self._search_briefly([other])
        self.field.contenders[reserves] = self.field.ranked([contender, other])[0]
        return self.field.contenders[reserves]

    def _mend_one(self, contender: Contender) -> None:
        while self.field.falls_short(contender) and contender not in self._stalled and self._may_explore():
            (faults, excess), before = contender.follower.trouble, contender.score
            self._schedule.run([contender.follower], self._schedule.spent + _MENDING_SLICE)
            contender.refresh()
            serves_more = before and contender.score and comes_first(contender.score.unmet, before.unmet)
            if contender.follower.trouble >= (faults, 0.8 * excess) and not serves_more:
                self._stalled.add(contender)

    def _race(self) -> None:
        runners = self.field.finalists = self.field.shortlist(None, _FIRST_MARGIN, _MOST_IN_RACE)
        rounds = math.ceil(math.log2(len(runners)))
        share = _RACE_SHARE * (1 - self._schedule.spent) / max(rounds, 2)
        for number in range(1, rounds + 1):
            if len(runners) == 1:
                break
            self.field.finalists = runners
            if fleets := [len(runner.decision.trips) for runner in runners if runner.decision is not None]:
                for runner in runners:
                    runner.follower.compete_with(min(fleets))
            self._schedule.run([runner.follower for runner in runners], self._schedule.spent + share)
            runners = self.field.shortlist(runners, _FIRST_MARGIN / 2**number, math.ceil(len(runners) / 2))

    def _finish(self) -> None:
        """The rest goes to whichever set leads, which can change: better routes may cost the leader more."""
        field, schedule = self.field, self._schedule
        for slices_left in range(_FINAL_SLICES if len(field.contenders) > 1 else 1, 0, -1):
            best = field.ranked()[0]
            if best not in field.finalists and not schedule.must_end():
                field.finalists.append(best)
            schedule.run([best.follower], schedule.spent + (1 - schedule.spent) / slices_left)
            if self.sets.may_idle and (fewer := self._close_idle(best)) and fewer not in field.finalists:
                field.finalists.append(fewer)
        if field.leader() is None or (field.may_serve_more() and field.ranked()[0] not in field.finalists):
            field.finalists = []


def _larger_in_turn(steps: list[frozenset[int]]) -> Iterator[frozenset[int]]:
    """More reserves may serve more, and fewer may serve as much."""
    return iter(dict.fromkeys(chain.from_iterable(zip(sorted(steps, key=len, reverse=True), steps, strict=True))))
