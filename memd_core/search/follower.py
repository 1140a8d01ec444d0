"""The search for one set of reserves: it hands out colonies and learns from what they bring back."""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from memd_core.model.instance import Decision, Trip
from memd_core.search.fleet_size import fewest_ships
from memd_core.search.neighbourhood import choose_region
from memd_core.search.pheromone import Pheromone
from memd_core.search.records import CONTROL, HARD_PRICE, NONE, Indices, Problem, Records
from memd_core.search.region import cut_out, starting_routes
from memd_core.search.routing import Routing, Voyage
from memd_core.search.tables import Tables
from memd_core.search.task import Outcome, Standing, Task
from memd_core.search.tuning import Tuning

# An ant's step looks at every load, so one ant takes about as long as this many moves for each load.
_MOVES_AN_ANT_STEP = 0.25


class Errand(NamedTuple):
    """A task, with what is needed to take its outcome in."""

    task: Task
    work: int
    members: Indices
    replaces: list[Voyage]


class Follower:
    """Routes for a fixed set of reserves. A small scenario is searched whole; a large one, region by region."""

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
        self.reserves = sorted(reserves)
        self.work = 0
        self.version = 0
        self._tables, self._tuning = tables, tuning
        self._everyone = np.arange(len(tables.loads))
        self._start = [
            Voyage(self.reserves.index(trip.reserve), trip.deliveries) for trip in start if trip.reserve in reserves
        ]
        self._homes = None if homes is None else np.searchsorted(self.reserves, homes)
        self._rng = np.random.default_rng([seed, *self.reserves])
        self._routing = Routing.empty(len(tables.loads))
        self._pheromone = Pheromone(len(tables.loads), len(reserves))
        self._standing: Standing | None = None
        self._recent_costs: deque[float] = deque(maxlen=8)
        self._whole: Problem | None = None
        self._errands = 0
        self._last_errand = np.zeros(len(tables.loads))
        self._locked = np.zeros(len(tables.instance.scenario.sites), bool)
        self._failed_drops = 0

    @property
    def decision(self) -> Decision:
        """The best routes so far, which may still break rules if none better were found."""
        voyages = sorted(self._routing.voyages)
        return Decision(frozenset(self.reserves), tuple(Trip(self.reserves[depot], loads) for depot, loads in voyages))

    @property
    def trouble(self) -> tuple[float, float]:
        """The faults and the overload that stand between these routes and a valid plan."""
        return (np.inf, np.inf) if self._standing is None else (self._standing.faults, self._standing.excess)

    def next_errand(self, most_moves: int) -> Errand | None:
        """The next colony to run, or None until one that is under way has come back."""
        if self._errands == 0:
            errand = self._first_errand(most_moves)
        elif self._standing is None:
            return None
        elif self._is_small:
            errand = self._errand(self._whole_problem(), self._everyone, self._routing.voyages, most_moves)
        else:
            members, voyages = self._next_region()
            if not len(members):
                return None
            errand = self._errand(
                cut_out(self._tables, self.reserves, self._routing, members), members, voyages, most_moves
            )
            self._locked[self._tables.loads["site"][members]] = True
        self._errands += 1
        return errand

    def take(self, errand: Errand, outcome: Outcome | None) -> None:
        """Learn from a colony. With no outcome, the errand was abandoned."""
        self._locked[self._tables.loads["site"][errand.members]] = False
        if outcome is None:
            self._errands *= self._standing is not None
            return
        self.work += errand.work
        voyages = [Voyage(depot, tuple(errand.members[list(loads)].tolist())) for depot, loads in outcome.voyages]
        if errand.task.control["fewest_ships"][0] < len(errand.replaces):
            self._failed_drops = 0 if len(voyages) < len(errand.replaces) else self._failed_drops + 1
        whole = self._standing is None or self._is_small
        rival = self._standing if whole else outcome.before
        improved = rival is None or outcome.after.beats(rival)
        if improved and self._adopt(errand, outcome, voyages, whole):
            self.version += 1
        if outcome.after.valid and self._tuning.pheromone:
            self._lay_pheromone(voyages, self._routing.voyages if whole else errand.replaces, outcome, rival)

    @property
    def _is_small(self) -> bool:
        return len(self._everyone) <= self._tuning.whole_up_to

    def _whole_problem(self) -> Problem:
        problem = self._whole or cut_out(self._tables, self.reserves, self._routing, self._everyone)
        self._whole = problem if self._is_small else None
        return problem

    def _first_errand(self, most_moves: int) -> Errand:
        problem, tuning = self._whole_problem(), self._tuning
        if self._homes is not None:
            problem = problem._replace(loads=problem.loads.copy())
            problem.loads["home"] = self._homes
        control = self._control(
            self._fewest(problem) if self._is_small else 0, tuning.warm if self._start else tuning.hot
        )
        control["keep_start"] = True
        if not self._is_small:
            control["overload_price"] = HARD_PRICE  # Some ship or other would always be overloaded.
        with_ants = self._is_small and not self._start
        return self._packed(problem, control, self._everyone, self._start, most_moves, with_ants)._replace(replaces=[])

    def _errand(self, problem: Problem, members: Indices, voyages: list[Voyage], most_moves: int) -> Errand:
        tuning, rng = self._tuning, self._rng
        ships, floor = len(voyages), self._fewest(problem)
        patience = 1 + self._failed_drops / 4 if self._is_small else 1
        if ships > floor and rng.random() < tuning.drop_share * max(1 / patience, 0.3):
            ships = max(floor, ships - 1 - (ships - floor) // 4)
        with_ants = not tuning.tabu_search or rng.random() < tuning.ant_share
        heat = tuning.warm * (tuning.hot / tuning.warm) ** rng.random()
        control = self._control(max(ships, floor), heat)
        return self._packed(problem, control, members, voyages, most_moves, with_ants)

    def _control(self, ships: int, heat: float) -> Records:
        tuning, control = self._tuning, np.zeros(1, CONTROL)
        for name in (
            "tenure",
            "overload_price",
            "valid_share",
            "trail_floor",
            "greed",
            "variant",
            "p1",
            "p2",
            "p3",
            "p4",
        ):
            control[name] = getattr(tuning, name)
        control["fewest_ships"], control["first_heat"], control["last_heat"] = ships, heat, tuning.cold
        return control

    def _packed(
        self,
        problem: Problem,
        control: Records,
        members: Indices,
        voyages: list[Voyage],
        most_moves: int,
        with_ants: bool,
    ) -> Errand:
        tuning = self._tuning
        work = min(most_moves, tuning.colony_moves(len(members)))
        if tuning.tabu_search:
            control["moves"], control["ants"] = (
                work,
                tuning.ants * (with_ants and len(members) <= 2 * tuning.whole_up_to),
            )
        else:
            control["ants"] = with_ants * max(1, int(work / (_MOVES_AN_ANT_STEP * len(members))))
            control["overload_price"] = HARD_PRICE
        control["keep_start"] |= control["ants"] == 0
        seed = int(self._rng.integers(2**63))
        task = Task(problem, control, self._pheromone.trail(members), starting_routes(voyages, members), seed)
        return Errand(task, work, members, voyages)

    def _fewest(self, problem: Problem) -> int:
        return fewest_ships(problem.loads, problem.rules["capacity"][0], self._tables.gamma)

    def _next_region(self) -> tuple[Indices, list[Voyage]]:
        """Round the load that has waited longest; unplaced loads come first."""
        waited = self._errands - self._last_errand + self._rng.random(len(self._everyone))
        waited[self._routing.depot == NONE] *= 4
        waited[self._locked[self._tables.loads["site"]]] = -1
        size = self._tuning.region_size
        voyages, members = choose_region(
            self._tables, self._routing, int(waited.argmax()), self._locked, size, self._rng
        )
        if self._locked.any() and len(members) < size // 2:
            return members[:0], []
        self._last_errand[members] = self._last_errand[waited.argmax()] = self._errands
        return members, voyages

    def _adopt(self, errand: Errand, outcome: Outcome, voyages: list[Voyage], whole: bool) -> bool:
        routing = self._routing.with_voyages(errand.members, voyages, outcome.hour, outcome.loss_rate)
        if whole or self._standing is None:
            standing = outcome.after
        else:
            # Regions searched at once each counted on the same spare stock and ships.
            faults, excess = routing.trouble(self._tables, self.reserves)
            standing = Standing(faults, excess, outcome.after.cost - outcome.before.cost, 0.0)
            if Standing(*self.trouble, np.inf, 0.0).beats(standing):  # type: ignore[call-arg]
                return False
        self._routing, self._standing = routing, standing
        return True

    def _lay_pheromone(self, found: list[Voyage], best: list[Voyage], outcome: Outcome, rival: Standing | None) -> None:
        """A colony's plan lays pheromone if it is among the better recent ones; otherwise the best plan does."""
        shortfall = 0.0 if rival is None else outcome.after.cost - (0.0 if self._is_small else rival.cost)
        self._recent_costs.append(shortfall)
        good = rival is None or outcome.after.beats(rival) or shortfall <= np.median(self._recent_costs)
        self._pheromone.lay(found if good else best, self._tuning.evaporation)
