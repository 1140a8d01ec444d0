"""The search for one set of reserves: it hands out colonies and learns from what they bring back."""

import math
from collections import deque
from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

import numpy as np

from memd_core.limits import TOLERANCE
from memd_core.model.instance import Decision, Trip
from memd_core.search.briefing import Brief, Briefing
from memd_core.search.neighbourhood import Regions
from memd_core.search.pheromone import Pheromone
from memd_core.search.records import Indices, Problem, Voyage
from memd_core.search.region import cut_out, starting_routes
from memd_core.search.routing import Routing
from memd_core.search.tables import Tables
from memd_core.search.task import Outcome, Standing, Task
from memd_core.search.tuning import Tuning

_PLANS_COMPARED = 8
_FEWEST_MOVES_IN_A_REGION = 1500


class Errand(NamedTuple):
    """A task, with what is needed to take its outcome in."""

    task: Task
    brief: Brief
    members: Indices
    voyages: list[Voyage]


class Follower:
    """Routes for a fixed set of reserves. A small scenario is searched whole; a large one, region by region.

    `trouble` is the faults and the overload that keep the best routes from being valid. `version` counts
    their changes.
    """

    def __init__(
        self,
        tables: Tables,
        reserves: frozenset[int],
        start: Sequence[Trip],
        homes: Indices | None,
        seed: int,
        tuning: Tuning,
    ) -> None:
        """`start` may be partial or break rules. `homes` gives each delivery a reserve for the first plan."""
        self.trouble = (math.inf, math.inf)
        self.version = 0
        self._tables, self._tuning, self._reserves = tables, tuning, sorted(reserves)
        self._everyone = np.arange(len(tables.loads))
        self._start = [Voyage(self._reserves.index(row), loads) for row, loads in start if row in reserves]
        self._homes = homes
        self._rng = np.random.default_rng([seed, *self._reserves])
        self._routing = Routing.empty(len(tables.loads))
        self._pheromone = Pheromone(len(tables.loads), len(reserves))
        self._recent_costs: deque[float] = deque(maxlen=_PLANS_COMPARED)
        self._standing: Standing | None = None
        self._first_is_out = False
        large = len(tables.loads) > tuning.whole_up_to
        self._briefing = Briefing(tuning, self._rng, by_regions=large)
        self._regions = Regions(tables, tuning.region_size, self._rng) if large else None
        self._whole = None if large else self._problem(self._everyone)

    @property
    def decision(self) -> Decision:
        trips = (Trip(self._reserves[depot], loads) for depot, loads in sorted(self._routing.voyages))
        return Decision(frozenset(self._reserves), tuple(trips))

    def compete_with(self, ships: int) -> None:
        """Another set of reserves gets by with so many ships, so this one very likely can."""
        self._briefing.rival_ships = ships

    def next_errand(self, most_moves: int) -> Errand | None:
        """The next colony to run, or None until one comes back. `most_moves` is this follower's share of the work."""
        if self._standing is None:
            return None if self._first_is_out else self._first_errand(most_moves)
        part = (
            self._regions.lend(self._routing, self._overloaded())
            if self._regions
            else (self._everyone, self._routing.voyages)
        )
        if part is None:
            return None
        members, voyages = part
        problem = self._whole or self._problem(members)
        if self._regions:
            fair_share = most_moves * len(members) // (len(self._everyone) * self._tuning.region_visits)
            most_moves = min(most_moves, max(fair_share, _FEWEST_MOVES_IN_A_REGION))
        return self._errand(problem, self._briefing.later(problem, most_moves, len(voyages)), members, voyages)

    def take(self, errand: Errand, outcome: Outcome | None) -> None:
        """Learn from a colony. With no outcome, the errand was abandoned."""
        self._first_is_out = False
        if self._regions:
            self._regions.give_back(errand.members)
        if outcome is None:
            return
        found = [Voyage(depot, tuple(errand.members[list(loads)].tolist())) for depot, loads in outcome.voyages]
        self._briefing.learn(errand.brief, len(errand.voyages), len(found))
        if self._regions and self._standing is not None:
            self._take_region(errand, outcome, found)
        else:
            self._take_whole(outcome, found)

    def _overloaded(self) -> list[int]:
        overloads = self._routing.overloads(self._tables, self._reserves) if self.trouble[1] else ()
        return [load for loads, _ in overloads for load in loads]

    def _problem(self, members: Indices) -> Problem:
        return cut_out(self._tables, self._reserves, self._routing, members)

    def _first_errand(self, most_moves: int) -> Errand:
        self._first_is_out = True
        problem = self._whole or self._problem(self._everyone)
        if self._homes is not None:
            problem = problem._replace(loads=problem.loads.copy())
            problem.loads["home"] = np.searchsorted(self._reserves, self._homes)
        brief = self._briefing.first(problem, most_moves, has_start=bool(self._start))
        return self._errand(problem, brief, self._everyone, self._start)

    def _errand(self, problem: Problem, brief: Brief, members: Indices, voyages: list[Voyage]) -> Errand:
        trail, seed = self._pheromone.trail(members), int(self._rng.integers(2**63))
        return Errand(
            Task(problem, brief.control, trail, starting_routes(voyages, members), seed), brief, members, voyages
        )

    def _take_whole(self, outcome: Outcome, found: list[Voyage]) -> None:
        if self._standing is None or outcome.after.beats(self._standing):
            self._standing = outcome.after
            routing = self._routing.with_voyages(self._everyone, found, outcome.hour, outcome.loss_rate)
            self._adopt(routing, (outcome.after.faults, outcome.after.excess))
        if outcome.after.valid:
            self._lay_pheromone(found, 0.0 if self._regions else outcome.after.cost, self._routing.voyages)

    def _take_region(self, errand: Errand, outcome: Outcome, found: list[Voyage]) -> None:
        best = errand.voyages
        if outcome.after.beats(outcome.before):
            routing = self._routing.with_voyages(errand.members, found, outcome.hour, outcome.loss_rate)
            # Regions searched at once each counted on the same spare stock and ships.
            trouble = routing.trouble(self._tables, self._reserves)
            if trouble <= (self.trouble[0], self.trouble[1] + TOLERANCE):
                self._adopt(routing, trouble)
                best = found
        if outcome.after.valid:
            self._lay_pheromone(found, outcome.after.cost - outcome.before.cost, best)

    def _adopt(self, routing: Routing, trouble: tuple[float, float]) -> None:
        self._routing, self.trouble = routing, trouble
        self.version += 1

    def _lay_pheromone(self, found: list[Voyage], cost: float, best: list[Voyage]) -> None:
        """A colony's plan lays pheromone if it is among the better recent ones; otherwise the best plan does."""
        self._recent_costs.append(cost)
        if self._tuning.pheromone:
            self._pheromone.lay(found if cost <= median(self._recent_costs) else best, self._tuning.evaporation)
