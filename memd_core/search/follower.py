"""The search for one set of reserves: it hands out colonies and learns from what they bring back."""

import math
from collections import deque
from collections.abc import Callable, Sequence
from statistics import median
from typing import NamedTuple

import numpy as np

from memd_core.limits import TOLERANCE
from memd_core.model.instance import IndexedRoute, Solution
from memd_core.model.preference import comes_first
from memd_core.model.shortfall import units_by_level
from memd_core.progress import ShouldStop
from memd_core.search.colony_run import ColonyInput, ColonyResult, SearchScore
from memd_core.search.fleet_size import fewest_ships
from memd_core.search.instance_arrays import InstanceArrays
from memd_core.search.parameters import ColonyParameters, LongWalks, ParameterChoice, Walk
from memd_core.search.pheromone import Pheromone
from memd_core.search.records import FAR, NONE, Indices, Problem, SearchRoute
from memd_core.search.regions import Regions
from memd_core.search.route_pool import RoutePool
from memd_core.search.subproblem import cut_out, starting_routes
from memd_core.search.timed_solution import TimedSolution
from memd_core.search.tuning import Tuning

_PLANS_COMPARED = 8
_FEWEST_MOVES_IN_A_REGION = 1500
_MOST_SEARCHED_WHOLE = 500
_FEWEST_REBUILT = 3


class ColonyTask(NamedTuple):
    """A task, with what is needed to take its result in."""

    input: ColonyInput
    parameters: ColonyParameters
    members: Indices
    routes: list[SearchRoute]
    walk: Walk | None = None


class Follower:
    """Routes for a fixed set of reserves. A small scenario is searched whole; a large one, region by region.

    `violation` is the faults and the overload that keep the best routes from being valid. `version` counts
    their changes.
    """

    def __init__(
        self,
        arrays: InstanceArrays,
        reserves: frozenset[int],
        wanted: Indices,
        start: Sequence[IndexedRoute],
        suppliers: Indices | None,
        seed: int,
        tuning: Tuning,
    ) -> None:
        """`wanted` are the deliveries to make if it can be done. `start` may be partial or break rules.

        `suppliers` gives each delivery a reserve for the first plan, or NONE to leave it out.
        """
        self.violation = (math.inf, math.inf)
        self.version = 0
        self.has_work = len(wanted) > 0
        self._arrays = arrays
        self._tuning = tuning
        self._reserves = sorted(reserves)
        self._wanted = wanted
        self._start = [
            SearchRoute(self._reserves.index(row), deliveries, ship_class)
            for row, deliveries, ship_class in start
            if row in reserves
        ]
        self._suppliers = suppliers
        self._rng = np.random.default_rng([seed, *self._reserves])
        self._no_routes = self._solution = TimedSolution.empty(len(arrays.deliveries))
        self._pheromone = Pheromone(len(arrays.deliveries), len(reserves))
        self._recent_costs: deque[float] = deque(maxlen=_PLANS_COMPARED)
        self._figures: Sequence[float] | None = None
        self._first_is_out = False
        self._pool = RoutePool()
        self._walks: LongWalks | None = None
        self._recombined: list[SearchRoute] | None = None
        ships = max(1, fewest_ships(arrays.deliveries[wanted], arrays.classes["capacity"].max(), arrays.gamma))
        is_few = ships <= tuning.few_ships and len(wanted) <= _MOST_SEARCHED_WHOLE
        large = len(wanted) > tuning.whole_up_to and not is_few
        size = min(max(tuning.region_size, tuning.region_ships * len(wanted) // ships), _MOST_SEARCHED_WHOLE // 2)
        self._parameter_choice = ParameterChoice(tuning, self._rng, by_regions=large)
        self._regions = Regions(arrays, wanted, size, self._rng) if large else None
        self._whole = self._problem(wanted) if self.has_work and not large else None

    @property
    def solution(self) -> Solution:
        routes = (
            IndexedRoute(self._reserves[reserve], deliveries, ship_class)
            for reserve, deliveries, ship_class in sorted(self._solution.routes)
        )
        return Solution(frozenset(self._reserves), tuple(routes))

    @property
    def figures(self) -> Sequence[float]:
        """What its best routes are ranked by, the least first."""
        return self._figures or (math.inf,)

    @property
    def is_tight(self) -> bool:
        """Whether it searches the whole case at once, and the number of its ships is a matter of packing."""
        ships = len(self._solution.routes)
        return bool(self._whole and ships and self._parameter_choice.is_tight(self._whole, ships))

    def compete_with(self, ships: int) -> None:
        """Another set of reserves needs only this many ships, so this one very likely can."""
        self._parameter_choice.fewest_ships_elsewhere = ships

    def expect(self, moves: float, progress: Callable[[], float]) -> None:
        """Begin long walks if this many moves are enough. `progress()` will run from 0 to 1 as they are made."""
        tuning, deliveries = self._tuning, len(self._wanted)
        if self._walks is None and self._whole and tuning.tabu_search and moves >= tuning.long_from * deliveries:
            self._walks = LongWalks(tuning, deliveries, moves, progress)

    def recombine(self, should_stop: ShouldStop) -> None:
        """Look for a better plan among the routes met so far. The next colony checks and improves it.

        It takes as long as a short search, so only a long one does it.
        """
        if self._whole and self._walks and self.violation == (0, 0) and not should_stop():
            self._recombined = self._pool.recombine(self._whole, self._wanted, self._solution.routes, should_stop)

    def next_task(self, most_moves: int) -> ColonyTask | None:
        """The next colony to run, or None until one comes back. `most_moves` is this follower's share of the work."""
        if self._figures is None:
            return None if self._first_is_out or not self.has_work else self._first_task(most_moves)
        choosing, left_out = self._next_aim()
        if self._recombined:
            routes, self._recombined = self._recombined, None
            return self._polishing_task(routes, most_moves)
        is_complete = self.violation == (0, 0) and not (choosing or left_out) and self._makes_all()
        if self._whole and self._walks and is_complete and self._may_walk():
            return self._walk_on(self._whole, self._walks)
        if self._regions is None:
            return self._improving_task(*self._whole_part(choosing, left_out), most_moves, choosing)
        return self._region_task(self._regions, left_out, most_moves, choosing)

    def take(self, task: ColonyTask, result: ColonyResult | None) -> None:
        """Learn from a colony. With no result, the task was abandoned."""
        self._first_is_out = False
        if self._regions:
            self._regions.give_back(task.members)
        members = task.members.tolist()

        def renumbered(route: SearchRoute) -> SearchRoute:
            return route._replace(deliveries=tuple(members[index] for index in route.deliveries))

        if self._walks and task.walk:
            self._walks.give_back(
                Walk([*map(renumbered, result.last)], result.overload_penalty) if result else task.walk
            )
        if result is None:
            return
        found = [*map(renumbered, result.routes)]
        if self._whole:
            self._pool.add({renumbered(route): cost for route, cost in result.route_costs.items()})
        self._parameter_choice.learn(task.parameters, len(task.routes), result)
        if self._regions and self._figures is not None:
            self._take_region(task, result, found)
        else:
            self._take_whole(task, result, found)

    def _makes_all(self) -> bool:
        return bool((self._solution.reserve[self._wanted] != NONE).all())

    def _polishing_task(self, routes: list[SearchRoute], most_moves: int) -> ColonyTask:
        members = np.sort(np.concatenate([route.deliveries for route in routes]))
        problem = self._problem(members)
        return self._task(problem, self._parameter_choice.polishing(problem, most_moves, len(routes)), members, routes)

    def _region_task(self, regions: Regions, left_out: int, most_moves: int, choosing: bool) -> ColonyTask | None:
        overloads = self._solution.overloads(self._arrays, self._reserves) if self.violation[1] else ()
        overloaded = [delivery for deliveries, _ in overloads for delivery in deliveries]
        if (region := regions.lend(self._solution, overloaded, left_out)) is None:
            return None
        fair_share = most_moves * len(region[0]) // (len(self._wanted) * self._tuning.region_visits)
        return self._improving_task(*region, min(most_moves, max(fair_share, _FEWEST_MOVES_IN_A_REGION)), choosing)

    def _improving_task(self, members: Indices, routes: list[SearchRoute], moves: int, choosing: bool) -> ColonyTask:
        problem = self._whole if self._whole and len(members) == len(self._wanted) else self._problem(members)
        choice = self._parameter_choice
        parameters = choice.choosing(problem, moves) if choosing else choice.later(problem, moves, len(routes))
        if parameters.control["ants"][0] and self._whole and self._tuning.tabu_search and routes:
            kept, rebuilt = self._parted_for_ants(routes)
            routes = kept + rebuilt
            parameters.control["kept"] = len(starting_routes(kept, members, 1))
        return self._task(problem, parameters, members, routes)

    def _may_walk(self) -> bool:
        """A slow walk stays in one packing of a tight fleet, where many short colonies try many."""
        return not self.is_tight and self._rng.random() < self._tuning.walk_share

    def _walk_on(self, problem: Problem, walks: LongWalks) -> ColonyTask | None:
        best = self._solution.routes
        if (walk := walks.lend(best)) is None:
            return None
        parameters = self._parameter_choice.walking_on(problem, len(best), walks.temperature, walk.overload_penalty)
        return self._task(problem, parameters, self._wanted, walk.routes)._replace(walk=walk)

    def _next_aim(self) -> tuple[bool, int]:
        """Whether the colony chooses what to leave out, and how many of the deliveries now left out it is given."""
        tuning = self._tuning
        if not self._arrays.serves_most or (not self.violation[1] and self._makes_all()):
            return False, 0
        draw = self._rng.random()
        if draw < tuning.choosing_share or self.violation[1] or not self._solution.routes:
            return True, tuning.region_size // 2
        return False, int(draw < tuning.choosing_share + tuning.one_more_share)

    def _whole_part(self, choosing: bool, left_out: int) -> tuple[Indices, list[SearchRoute]]:
        routes = self._solution.routes
        if choosing or not self._arrays.serves_most:
            return self._wanted, [] if choosing and self._rng.random() < self._tuning.fresh_share else routes
        placed = self._solution.reserve[self._wanted] != NONE
        return np.sort(np.r_[self._wanted[placed], self._rng.permutation(self._wanted[~placed])[:left_out]]), routes

    def _parted_for_ants(self, routes: list[SearchRoute]) -> tuple[list[SearchRoute], list[SearchRoute]]:
        """The routes to keep, and a few neighbouring ones to rebuild. One colony cannot mend a wholly new plan."""
        sites = self._arrays.deliveries["site"]
        miles = self._arrays.nm[sites[self._rng.choice(self._wanted)], sites]
        routes = sorted(routes, key=lambda route: miles[list(route.deliveries)].min())
        count = max(_FEWEST_REBUILT, round(len(routes) * self._tuning.rebuilt_share * self._rng.uniform(0.5, 1.5)))
        return routes[count:], routes[:count]

    def _problem(self, members: Indices) -> Problem:
        return cut_out(self._arrays, self._reserves, self._solution, members)

    def _first_task(self, most_moves: int) -> ColonyTask:
        self._first_is_out = True
        if self._suppliers is None:
            members, problem = self._wanted, self._whole or self._problem(self._wanted)
        else:
            members = np.flatnonzero(self._suppliers != NONE)
            problem = self._problem(members)
            problem.deliveries["supplier"] = np.searchsorted(self._reserves, self._suppliers[members])
        if self._arrays.serves_most and (self._arrays.instance.limits_craft or (problem.stocks < FAR).any()):
            parameters = self._parameter_choice.choosing(problem, most_moves)
        else:
            parameters = self._parameter_choice.first(problem, most_moves, has_start=bool(self._start))
        return self._task(problem, parameters, members, self._start)

    def _task(
        self, problem: Problem, parameters: ColonyParameters, members: Indices, routes: list[SearchRoute]
    ) -> ColonyTask:
        trail = self._pheromone.trail(members, both_ways=not self._arrays.rules["timed"][0])
        start = starting_routes(routes, members, len(problem.classes))
        seed = int(self._rng.integers(2**63))
        return ColonyTask(ColonyInput(problem, parameters.control, trail, start, seed), parameters, members, routes)

    def _figures_of(self, score: SearchScore, routes: list[SearchRoute]) -> Sequence[float]:
        """What routes are ranked by. Where deliveries may be left out, no overload comes first and then most served."""
        if not self._arrays.serves_most:
            return score
        served = units_by_level(self._arrays.instance, (delivery for route in routes for delivery in route.deliveries))
        return (score.excess, *(-units for units in served), score.cost, score.loss)

    def _take_whole(self, task: ColonyTask, result: ColonyResult, found: list[SearchRoute]) -> None:
        figures = self._figures_of(result.after, found)
        if self._figures is None or comes_first(figures, self._figures):
            self._figures = figures
            if self._walks and not task.walk and len(found) < len(self._solution.routes):
                self._walks.go_on_from(found)
            solution = self._no_routes.with_routes(task.members, found, result.hour, result.loss_rate)
            self._adopt(solution, (0 if self._arrays.serves_most else result.after.faults, result.after.excess))
        if result.after.valid:
            self._lay_pheromone(found, 0.0 if self._regions else result.after.cost, self._solution.routes)

    def _take_region(self, task: ColonyTask, result: ColonyResult, found: list[SearchRoute]) -> None:
        best = task.routes
        if comes_first(self._figures_of(result.after, found), self._figures_of(result.before, best)):
            solution = self._solution.with_routes(task.members, found, result.hour, result.loss_rate)
            # Regions searched at once each counted on the same spare stock and ships.
            violation = solution.violation(self._arrays, self._reserves)
            if violation <= (self.violation[0], self.violation[1] + TOLERANCE):
                self._adopt(solution, violation)
                best = found
        if result.after.valid:
            self._lay_pheromone(found, result.after.cost - result.before.cost, best)

    def _adopt(self, solution: TimedSolution, violation: tuple[float, float]) -> None:
        self._solution, self.violation = solution, violation
        self.version += 1

    def _lay_pheromone(self, found: list[SearchRoute], cost: float, best: list[SearchRoute]) -> None:
        """A colony's plan lays pheromone if it is among the better recent ones; otherwise the best plan does."""
        self._recent_costs.append(cost)
        if self._tuning.pheromone:
            self._pheromone.lay(found if cost <= median(self._recent_costs) else best, self._tuning.evaporation)
