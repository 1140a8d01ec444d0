"""The search for one set of reserves: it hands out colonies and learns from what they bring back."""

import math
from collections import deque
from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

import numpy as np

from memd_core.limits import TOLERANCE
from memd_core.model.instance import Decision, Trip
from memd_core.model.preference import comes_first
from memd_core.model.shortfall import units_by_level
from memd_core.search.briefing import Brief, Briefing
from memd_core.search.neighbourhood import Regions
from memd_core.search.pheromone import Pheromone
from memd_core.search.records import NONE, Indices, Problem, Voyage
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
        wanted: Indices,
        start: Sequence[Trip],
        homes: Indices | None,
        seed: int,
        tuning: Tuning,
    ) -> None:
        """`wanted` are the deliveries to make if it can be done. `start` may be partial or break rules.

        `homes` gives each delivery a reserve for the first plan, or NONE to leave it out.
        """
        self.trouble = (math.inf, math.inf)
        self.version = 0
        self.has_work = len(wanted) > 0
        self._tables, self._tuning, self._reserves = tables, tuning, sorted(reserves)
        self._wanted = wanted
        self._start = [Voyage(self._reserves.index(row), loads) for row, loads in start if row in reserves]
        self._homes = homes
        self._rng = np.random.default_rng([seed, *self._reserves])
        self._no_routes = self._routing = Routing.empty(len(tables.loads))
        self._pheromone = Pheromone(len(tables.loads), len(reserves))
        self._recent_costs: deque[float] = deque(maxlen=_PLANS_COMPARED)
        self._figures: Sequence[float] | None = None
        self._first_is_out = False
        large = len(wanted) > tuning.whole_up_to
        self._briefing = Briefing(tuning, self._rng, by_regions=large)
        self._regions = Regions(tables, wanted, tuning.region_size, self._rng) if large else None
        self._whole = self._problem(wanted) if self.has_work and not large else None

    @property
    def decision(self) -> Decision:
        trips = (Trip(self._reserves[depot], loads) for depot, loads in sorted(self._routing.voyages))
        return Decision(frozenset(self._reserves), tuple(trips))

    def compete_with(self, ships: int) -> None:
        """Another set of reserves gets by with so many ships, so this one very likely can."""
        self._briefing.rival_ships = ships

    def next_errand(self, most_moves: int) -> Errand | None:
        """The next colony to run, or None until one comes back. `most_moves` is this follower's share of the work."""
        if self._figures is None:
            return None if self._first_is_out or not self.has_work else self._first_errand(most_moves)
        choosing, left_out = self._next_aim()
        if self._regions is None:
            members, voyages = self._whole_part(choosing, left_out)
        elif part := self._regions.lend(self._routing, self._overloaded(), left_out):
            members, voyages = part
            fair_share = most_moves * len(members) // (len(self._wanted) * self._tuning.region_visits)
            most_moves = min(most_moves, max(fair_share, _FEWEST_MOVES_IN_A_REGION))
        else:
            return None
        problem = self._whole if self._whole and len(members) == len(self._wanted) else self._problem(members)
        briefing = self._briefing
        brief = (
            briefing.choosing(problem, most_moves) if choosing else briefing.later(problem, most_moves, len(voyages))
        )
        return self._errand(problem, brief, members, voyages)

    def take(self, errand: Errand, outcome: Outcome | None) -> None:
        """Learn from a colony. With no outcome, the errand was abandoned."""
        self._first_is_out = False
        if self._regions:
            self._regions.give_back(errand.members)
        if outcome is None:
            return
        found = [Voyage(depot, tuple(errand.members[list(loads)].tolist())) for depot, loads in outcome.voyages]
        self._briefing.learn(errand.brief, len(errand.voyages), len(found))
        if self._regions and self._figures is not None:
            self._take_region(errand, outcome, found)
        else:
            self._take_whole(errand, outcome, found)

    def _next_aim(self) -> tuple[bool, int]:
        """Whether the colony chooses what to leave out, and how many of the loads now left out it is given."""
        tuning = self._tuning
        if not self._tables.serves_most or (not self.trouble[1] and (self._routing.depot[self._wanted] != NONE).all()):
            return False, 0
        draw = self._rng.random()
        if draw < tuning.choosing_share or self.trouble[1] or not self._routing.voyages:
            return True, tuning.region_size // 2
        return False, int(draw < tuning.choosing_share + tuning.one_more_share)

    def _whole_part(self, choosing: bool, left_out: int) -> tuple[Indices, list[Voyage]]:
        voyages = self._routing.voyages
        if choosing or not self._tables.serves_most:
            return self._wanted, [] if choosing and self._rng.random() < self._tuning.fresh_share else voyages
        placed = self._routing.depot[self._wanted] != NONE
        return np.sort(np.r_[self._wanted[placed], self._rng.permutation(self._wanted[~placed])[:left_out]]), voyages

    def _overloaded(self) -> list[int]:
        overloads = self._routing.overloads(self._tables, self._reserves) if self.trouble[1] else ()
        return [load for loads, _ in overloads for load in loads]

    def _problem(self, members: Indices) -> Problem:
        return cut_out(self._tables, self._reserves, self._routing, members)

    def _first_errand(self, most_moves: int) -> Errand:
        self._first_is_out = True
        if self._homes is None:
            members, problem = self._wanted, self._whole or self._problem(self._wanted)
        else:
            members = np.flatnonzero(self._homes != NONE)
            problem = self._problem(members)
            problem.loads["home"] = np.searchsorted(self._reserves, self._homes[members])
        reserves = (self._tables.instance.scenario.reserves[row] for row in self._reserves)
        if self._tables.serves_most and any(each.stock is not None or each.max_ships is not None for each in reserves):
            brief = self._briefing.choosing(problem, most_moves)
        else:
            brief = self._briefing.first(problem, most_moves, has_start=bool(self._start))
        return self._errand(problem, brief, members, self._start)

    def _errand(self, problem: Problem, brief: Brief, members: Indices, voyages: list[Voyage]) -> Errand:
        trail, seed = self._pheromone.trail(members), int(self._rng.integers(2**63))
        return Errand(
            Task(problem, brief.control, trail, starting_routes(voyages, members), seed), brief, members, voyages
        )

    def _figures_of(self, standing: Standing, voyages: list[Voyage]) -> Sequence[float]:
        """What routes are ranked by. Where loads may be left out, no overload comes first and then most served."""
        if not self._tables.serves_most:
            return standing
        served = units_by_level(self._tables.instance, (load for voyage in voyages for load in voyage.loads))
        return (standing.excess, *(-units for units in served), standing.cost, standing.loss)

    def _take_whole(self, errand: Errand, outcome: Outcome, found: list[Voyage]) -> None:
        figures = self._figures_of(outcome.after, found)
        if self._figures is None or comes_first(figures, self._figures):
            self._figures = figures
            routing = self._no_routes.with_voyages(errand.members, found, outcome.hour, outcome.loss_rate)
            self._adopt(routing, (0 if self._tables.serves_most else outcome.after.faults, outcome.after.excess))
        if outcome.after.valid:
            self._lay_pheromone(found, 0.0 if self._regions else outcome.after.cost, self._routing.voyages)

    def _take_region(self, errand: Errand, outcome: Outcome, found: list[Voyage]) -> None:
        best = errand.voyages
        if comes_first(self._figures_of(outcome.after, found), self._figures_of(outcome.before, best)):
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
