"""The leader's search: try the sets that could win, and spend the effort on the promising ones."""

import math
from collections.abc import Iterable, Iterator
from itertools import chain, cycle, islice

from memd_core.leader.candidates import Candidate, Candidates
from memd_core.leader.covering import ReserveSets
from memd_core.leader.neighbours import Neighbours
from memd_core.leader.partial_covering import PartialCovering
from memd_core.leader.set_bounds import SetBounds
from memd_core.leader.supply import cargo_share
from memd_core.model.instance import Solution
from memd_core.model.money import in_unit, working_unit
from memd_core.model.preference import comes_first
from memd_core.search.instance_arrays import InstanceArrays
from memd_core.search.schedule import Schedule
from memd_core.search.tuning import Tuning, default_moves

# The share of the budget at which each phase ends.
_LISTING_ENDS = 0.15
_EXPLORING_ENDS = 0.35
_EXPLORING_ENDS_UNDER_LIMITS = 0.5
_EXPLORING_ENDS_WITH_NO_PLAN = 0.9

_MOST_LISTED = 8
_FEW_RESERVES = 7  # Up to here, every set may be listed.
_NEIGHBOURS_A_STEP, _NEIGHBOURS_A_SET = 4, 24
_FEW_BEST, _SETS_WITHOUT_GAIN = 3, 72
_REPAIRING_SLICE = 0.03
_FILLS = (0.98, 0.95, 0.9, 0.8, 0.65, 0.5)  # Of a ship's room for cargo
_FILLS_TO_SERVE_MORE = (0.9, 0.7, 0.4, 0.1, 0.01)  # Of ships and stocks
_RACE_SHARE = 0.4
_MOST_IN_RACE = 8
_RESTART_ROUNDS = (0.5, 0.3)  # Of the work that is left once the sets have raced
_FEWEST_COLONIES_TO_RESTART = 24  # With fewer, the new searches would not even reach the fewest ships.
# A short search can be off by about this share of what the routes decide; each round of the race halves it.
_FIRST_MARGIN = 0.1
_FIRST_MARGIN_UNDER_LIMITS = 0.25  # A set whose stocks are all drawn to the full improves slowly.
# Where each part of the last phase ends. Between them, routes are recombined.
_FINAL_SLICES = (0.5, 0.75, 0.93, 1.0)
_RECOMBINING_SHARE = 0.035
_FURTHER_EFFORT = 0.5  # The most that is added to a search which ends with no valid plan


class ReserveSearch:
    """Sets come from the covering model, cheapest first, until construction alone rules out the rest.

    If too many remain, the search goes on by opening, closing and swapping. The best then race.
    """

    def __init__(
        self, sets: ReserveSets, schedule: Schedule, start: Solution | None, seed: int, tuning: Tuning
    ) -> None:
        self.sets = sets
        unit = working_unit(sets.instance)
        self.arrays = sets.arrays if unit == 1 else InstanceArrays(in_unit(sets.instance, unit))
        self.bounds = SetBounds(sets)
        self.candidates = Candidates(sets, self.bounds)
        self._schedule, self._start = schedule, start
        self._seed, self._tuning = seed, tuning
        self._stalled: set[Candidate] = set()
        self._any_plan_will_do = False

    def run(self, cheapest: frozenset[int]) -> None:
        self._try_sets(cheapest)
        if self._leads_with_a_tight_fleet():
            self._schedule.enlarge(self._tuning.tight_effort)
        self._race()
        if self._leads_with_a_tight_fleet():
            self._race_restarts(self.candidates.ranked()[0])
        self._finish()
        if self.candidates.leader() is None and not self._schedule.must_end():
            self._find_any_plan(cheapest)

    def _find_any_plan(self, cheapest: frozenset[int]) -> None:
        """A small budget can go wholly on one set that passes the covering tests and yet cannot be routed."""
        self._any_plan_will_do = True
        self._schedule.renew(round(_FURTHER_EFFORT * default_moves(len(self.arrays.deliveries))))
        self._try_sets(cheapest)
        for closest in islice(cycle(self.candidates.ranked()[:_FEW_BEST]), math.ceil(1 / _REPAIRING_SLICE)):
            if self._may_go_on(until=1.0):
                self._schedule.run([closest.follower], self._schedule.spent + _REPAIRING_SLICE)

    def _may_go_on(self, until: float) -> bool:
        is_done = self._any_plan_will_do and self.candidates.leader() is not None
        return not (is_done or self._schedule.must_end()) and self._schedule.spent < until

    def _try_sets(self, cheapest: frozenset[int]) -> None:
        all_listed = self._list_cheapest(cheapest)
        if isinstance(self.sets, PartialCovering):
            all_listed = self._list_fuller(self.sets) and all_listed
        else:
            self._list_roomier()
        if not all_listed:
            self._explore()
        self._repair()

    def _list_cheapest(self, cheapest: frozenset[int]) -> bool:
        """Says whether every set that could win was listed. Sets are screened in pairs, to fill two workers."""
        batch = [self._start.reserves] if self._start and self.sets.covers(self._start.reserves) else []
        ceiling = self.sets.construction(cheapest) + self.bounds.greatest_loss(self.sets.target_unmet)
        self._screen([*(reserves for reserves in batch if self.sets.construction(reserves) <= ceiling), cheapest])
        if self.candidates.may_serve_more():
            self._repair()  # Until one set serves all that it might, construction rules out no other.
        for _ in range(2**_FEW_RESERVES if self.sets.usable.sum() <= _FEW_RESERVES else _MOST_LISTED):
            if not self._may_go_on(_LISTING_ENDS):
                break
            reserves = self.sets.next_cheapest()
            if reserves is None or self.candidates.construction_rules_out(reserves):
                self._screen(batch)
                return self.sets.exact or reserves is not None
            batch.append(reserves)
            if len(batch) >= 2:
                self._screen(batch)
                batch = []
        self._screen(batch)
        return False

    def _list_roomier(self) -> None:
        """Under ship limits the cheapest sets may need every ship to be full, so ask for more and more spare room."""
        candidates, instance = self.candidates, self.sets.instance
        if not candidates.unsolved() or not instance.limits_craft:
            return
        full = cargo_share(instance)
        for fill in _FILLS:
            roomier = self.sets.with_ships_filled_to(fill * full)
            reserves = roomier.next_cheapest() if self._may_explore() else None
            if reserves is None or candidates.construction_rules_out(reserves):
                return
            known = candidates.by_set.get(reserves)
            if known is None or known.score is None:
                self._enter([reserves], roomier)
                self._repair_one(candidates.by_set[reserves])
            if candidates.by_set[reserves].score is not None:
                return

    def _list_fuller(self, sets: PartialCovering) -> bool:
        """Try other sets where the listed ones serve too little. Says whether every set that could win was tried."""
        candidates = self.candidates
        if not candidates.may_serve_more():
            return True
        if sets.usable.sum() <= _FEW_RESERVES:
            for reserves in sets.every_set():
                if not self._may_explore():
                    return False
                self._screen([reserves])
            return True
        for fill in _FILLS_TO_SERVE_MORE if sets.supply.limited else ():
            if not (candidates.may_serve_more() and self._may_explore()):
                break
            if (roomier := sets.with_ships_filled_to(fill).next_cheapest()) is not None:
                self._screen([roomier])
        return False

    def _explore(self) -> None:
        if not self._may_go_on(until=math.inf):
            return
        candidates, neighbours = self.candidates, Neighbours(self.sets)
        self._screen([neighbours.descend(candidate.reserves) for candidate in candidates.ranked()[:2]])
        untried: dict[Candidate, Iterator[frozenset[int]]] = {}
        while self._may_explore() and not self._has_stopped_gaining():
            self._repair()
            for candidate in candidates.ranked():
                if candidate not in untried:
                    steps = neighbours.ranked(candidate.reserves)
                    if candidate.score is None:  # Limits or detours leave it short, and more reserves can only help.
                        steps = iter(sorted(steps, key=len, reverse=True))
                    elif candidates.may_serve_more():
                        steps = _larger_in_turn(list(steps))
                    untried[candidate] = islice(filter(candidates.is_open_question, steps), _NEIGHBOURS_A_SET)
                if batch := list(islice(filter(candidates.is_worth_trying, untried[candidate]), _NEIGHBOURS_A_STEP)):
                    self._screen(batch)
                    break
            else:
                return

    def _has_stopped_gaining(self) -> bool:
        """Whether the best few sets were all found long ago, so that the work is better spent on their routes."""
        candidates = self.candidates
        if candidates.leader() is None or candidates.may_serve_more() or candidates.unsolved():
            return False
        tried = list(candidates.by_set)
        latest = max(tried.index(each.reserves) for each in candidates.ranked()[:_FEW_BEST])
        return len(tried) - latest > max(_SETS_WITHOUT_GAIN, latest)

    def _may_explore(self) -> bool:
        ends = _EXPLORING_ENDS_UNDER_LIMITS if self.sets.supply.limited else _EXPLORING_ENDS
        if self.candidates.leader() is None:
            ends = _EXPLORING_ENDS_WITH_NO_PLAN
        return self._may_go_on(ends)

    def _screen(self, sets: Iterable[frozenset[int]]) -> None:
        self._enter(filter(self.candidates.is_worth_trying, sets), self.sets)

    def _enter(self, sets: Iterable[frozenset[int]], source: ReserveSets) -> None:
        """A short first search of each set, from the way that `source` shares out the points."""
        newcomers = []
        for reserves in sets:
            newcomers.append(Candidate(source, self.arrays, reserves, self._best_start(), self._seed, self._tuning))
            self.candidates.by_set[reserves] = newcomers[-1]
        self._search_briefly(newcomers)
        for candidate in newcomers if self.sets.may_idle else ():
            self._close_idle(candidate)

    def _best_start(self) -> Solution | None:
        """Which deliveries to leave out is hard to find again, so under limits a new set starts from the leader's."""
        best = self.candidates.leader() if self.sets.may_idle and self.sets.supply.limited else None
        return self._start if best is None else best.solution

    def _search_briefly(self, newcomers: list[Candidate]) -> None:
        work = self._tuning.screening_work(len(self.arrays.deliveries), self._schedule.moves)
        # Under limits the first colony keeps to the assignment model's choice, and a second is free to better it.
        for _ in range(2 if self.sets.supply.limited else 1):
            self._schedule.screen([candidate.follower for candidate in newcomers], work)
        for candidate in newcomers:
            candidate.refresh()
            candidate.fall_back_on_direct_routes()

    def _close_idle(self, candidate: Candidate) -> Candidate | None:
        """The same routes without the reserves that send nothing, where the rules let those close."""
        if candidate.solution is None:
            return None
        reserves, routes = candidate.solution
        for row in sorted(reserves - {route.reserve for route in routes}, key=lambda row: -self.sets.build_costs[row]):
            reserves = reserves - {row} if self.sets.covers(reserves - {row}) else reserves
        if reserves == candidate.reserves:
            return None
        fewer, by_set = Solution(reserves, routes), self.candidates.by_set
        if reserves not in by_set:
            by_set[reserves] = Candidate(self.sets, self.arrays, reserves, fewer, self._seed, self._tuning)
        by_set[reserves].offer(fewer)
        return by_set[reserves]

    def _repair(self) -> None:
        """Of the sets that could win but fall short, work on the closest while it gains."""
        if closest := next((each for each in self.candidates.unsolved() if each not in self._stalled), None):
            self._repair_one(self._shared_anew(closest))

    def _shared_anew(self, candidate: Candidate) -> Candidate:
        """The better of this candidate and one that starts from the most that stocks allow."""
        sets, reserves = self.sets, candidate.reserves
        if (
            not isinstance(sets, PartialCovering)
            or not self._may_explore()
            or (suppliers := sets.best_suppliers(reserves)) is None
        ):
            return candidate
        other = Candidate(sets, self.arrays, reserves, None, self._seed, self._tuning, suppliers)
        self._search_briefly([other])
        self.candidates.by_set[reserves] = self.candidates.ranked([candidate, other])[0]
        return self.candidates.by_set[reserves]

    def _repair_one(self, candidate: Candidate) -> None:
        while self.candidates.falls_short(candidate) and candidate not in self._stalled and self._may_explore():
            (faults, excess), before = candidate.follower.violation, candidate.score
            self._schedule.run([candidate.follower], self._schedule.spent + _REPAIRING_SLICE)
            candidate.refresh()
            serves_more = before and candidate.score and comes_first(candidate.score.unmet, before.unmet)
            if candidate.follower.violation >= (faults, 0.8 * excess) and not serves_more:
                self._stalled.add(candidate)

    def _race(self) -> None:
        margin = _FIRST_MARGIN_UNDER_LIMITS if self.sets.supply.limited else _FIRST_MARGIN
        runners = self.candidates.finalists = self.candidates.shortlist(None, margin, _MOST_IN_RACE)
        rounds = math.ceil(math.log2(len(runners)))
        share = _RACE_SHARE * (1 - self._schedule.spent) / max(rounds, 2)
        for number in range(1, rounds + 1):
            if len(runners) == 1:
                break
            self.candidates.finalists = runners
            if fleets := [len(runner.solution.routes) for runner in runners if runner.solution is not None]:
                for runner in runners:
                    runner.follower.compete_with(min(fleets))
            self._schedule.run([runner.follower for runner in runners], self._schedule.spent + share)
            runners = self.candidates.shortlist(runners, margin / 2**number, math.ceil(len(runners) / 2))

    def _leads_with_a_tight_fleet(self) -> bool:
        best = self.candidates.ranked()[0]
        return best.score is not None and best.follower.is_tight and not self.candidates.may_serve_more()

    def _race_restarts(self, best: Candidate) -> None:
        """A search seldom leaves its first packing of a tight fleet, so several start afresh and the best goes on."""
        schedule, tuning = self._schedule, self._tuning
        left = 1 - schedule.spent
        if left * schedule.moves < _FEWEST_COLONIES_TO_RESTART * tuning.colony_work(len(self.arrays.deliveries)):
            return
        seeds = (self._seed + number * 2**32 for number in range(1, tuning.restarts + 1))
        runners = [best.follower, *(best.new_follower(seed=seed) for seed in seeds)]
        for share in _RESTART_ROUNDS:
            schedule.run(runners, schedule.spent + share * left)
            runners = sorted(runners, key=lambda each: tuple(each.figures))[: math.ceil(len(runners) / 2)]
            best.go_on_with(runners[0])

    def _finish(self) -> None:
        """The rest goes to whichever set leads, which can change: better routes may cost the leader more."""
        candidates, schedule = self.candidates, self._schedule
        began, left = schedule.spent, max(1 - schedule.spent, 1e-9)
        for number, ends in enumerate(_FINAL_SLICES):
            best = candidates.ranked()[0]
            if number:
                best.follower.recombine(schedule.within(_RECOMBINING_SHARE))
            else:
                best.follower.expect(left * schedule.moves, lambda: (schedule.spent - began) / left)
            if best not in candidates.finalists and not schedule.must_end():
                candidates.finalists.append(best)
            schedule.run([best.follower], began + ends * left)
            if self.sets.may_idle and (fewer := self._close_idle(best)) and fewer not in candidates.finalists:
                candidates.finalists.append(fewer)
        if candidates.leader() is None or (
            candidates.may_serve_more() and candidates.ranked()[0] not in candidates.finalists
        ):
            candidates.finalists = []


def _larger_in_turn(steps: list[frozenset[int]]) -> Iterator[frozenset[int]]:
    """More reserves may serve more, and fewer may serve as much."""
    return iter(dict.fromkeys(chain.from_iterable(zip(sorted(steps, key=len, reverse=True), steps, strict=True))))
