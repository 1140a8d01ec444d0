"""What each colony is told: how to start, at what temperature to search, and how few ships to aim at."""

import math
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from memd_core.search.colony_run import ColonyResult
from memd_core.search.fleet_size import fewest_ships
from memd_core.search.records import CONTROL, HARD_PENALTY, Problem, Records, SearchRoute
from memd_core.search.tuning import Tuning, first_plan_work

# An ant's every step looks at every delivery, so one ant takes about as long as this many moves for each delivery.
_MOVES_AN_ANT_STEP = 0.25
_LEAST_CHANCE_OF_A_DROP = 0.3


class ColonyParameters(NamedTuple):
    """`work` is in moves, or the ants' equal of them."""

    control: Records
    work: int


class ParameterChoice:
    def __init__(self, tuning: Tuning, rng: np.random.Generator, by_regions: bool) -> None:
        self._tuning = tuning
        self._rng = rng
        self._by_regions = by_regions
        self._failed_drops = 0
        self._typical_cost = math.inf
        self.fewest_ships_elsewhere = math.inf  # The fewest that any other set of reserves needs

    def first(self, problem: Problem, most_moves: int, has_start: bool) -> ColonyParameters:
        """For the first plan of the whole scenario, which must be valid if it can be."""
        small = not self._by_regions
        temperature = self._tuning.warm if has_start else self._tuning.hot
        ships = _fewest_ships_of(problem) if small else 0
        parameters = self._parameters(problem, most_moves, ships, temperature, small and not has_start)
        parameters.control["keep_start"] = True
        if not small:
            parameters.control["overload_penalty"] = HARD_PENALTY  # Some ship or other would always be overloaded.
        return parameters

    def later(self, problem: Problem, most_moves: int, ships: int) -> ColonyParameters:
        """For improving routes that now use this many ships."""
        tuning, rng = self._tuning, self._rng
        fewest = _fewest_ships_of(problem)
        is_tight = self.is_tight(problem, ships)
        aim = max(ships, fewest)
        if self._aims_at_fewer(ships, is_tight) and ships > fewest:
            if is_tight:
                return self._packing(problem, most_moves, ships - 1)
            aim = ships - 1 - (ships - fewest) // 4
        ant_share = tuning.region_ant_share if self._by_regions else tuning.ant_share
        ants_are_quick = len(problem.deliveries) <= 2 * tuning.whole_up_to
        with_ants = not tuning.tabu_search or (ants_are_quick and rng.random() < ant_share)
        parameters = self._parameters(problem, most_moves, aim, self._any_temperature(), with_ants)
        if is_tight and rng.random() < tuning.keep_share:
            _set(parameters.control, surcharge=_surcharge(problem), overload_penalty=tuning.keep_penalty)
        return parameters

    def is_tight(self, problem: Problem, ships: int) -> bool:
        """Whether ships are dear, and their number is a matter of packing the goods more than of meeting deadlines."""
        tuning = self._tuning
        is_dear = problem.rules["dispatch"][0] > tuning.dear_ship * self._typical_cost
        return bool(tuning.tabu_search and is_dear and ships <= tuning.tight_fleet * _fewest_ships_of(problem) + 1)

    def _aims_at_fewer(self, ships: int, is_tight: bool) -> bool:
        tuning = self._tuning
        if self._by_regions:  # A failure in one region says nothing of the next.
            share = tuning.region_drop_share
        elif is_tight:
            most_failures = tuning.sure_drops * (3 if ships > self.fewest_ships_elsewhere else 1)
            share = 1.0 if self._failed_drops < most_failures else tuning.late_drop_share
        else:
            share = 1.0 if ships > self.fewest_ships_elsewhere else tuning.drop_share
            share *= max(1 / (1 + self._failed_drops / 4), _LEAST_CHANCE_OF_A_DROP)
        return self._rng.random() < share

    def _packing(self, problem: Problem, most_moves: int, ships: int) -> ColonyParameters:
        """For fitting the goods into this many ships, by small moves that mostly relieve an overloaded ship."""
        tuning = self._tuning
        parameters = self._parameters(problem, most_moves, ships, tuning.packing_hot, False)
        _set(
            parameters.control,
            surcharge=_surcharge(problem),
            overload_penalty=tuning.packing_penalty,
            last_temperature=tuning.packing_cold,
            squeeze_share=tuning.packing_squeeze_share,
            most_removed=tuning.packing_most_removed,
        )
        return parameters

    def walking_on(self, problem: Problem, ships: int, temperature: float, overload_penalty: float) -> ColonyParameters:
        """For the next stretch of a long walk."""
        control = self._parameters(problem, 1, ships, temperature, False).control
        moves = self._tuning.stretch_moves
        _set(control, moves=moves, walks_on=True, last_temperature=temperature, overload_penalty=overload_penalty)
        return ColonyParameters(control, moves * max(1, len(problem.deliveries) // self._tuning.whole_up_to))

    def polishing(self, problem: Problem, most_moves: int, ships: int) -> ColonyParameters:
        """For routes that were put together from several plans."""
        return self._parameters(problem, most_moves // 3 + 1, ships, 2 * self._tuning.cold, False)

    def choosing(self, problem: Problem, most_moves: int) -> ColonyParameters:
        """For deciding which deliveries to leave out. Ants build for a number of ships, which is not known here."""
        parameters = self._parameters(problem, most_moves, 0, self._any_temperature(), False)
        parameters.control["choosing"] = True
        return parameters

    def learn(self, parameters: ColonyParameters, ships_before: int, result: ColonyResult) -> None:
        """Each failure to save a ship makes another attempt less likely."""
        self._typical_cost = result.typical_cost
        if parameters.control["fewest_ships"][0] < ships_before and not parameters.control["choosing"][0]:
            self._failed_drops = 0 if len(result.routes) < ships_before else self._failed_drops + 1

    def _any_temperature(self) -> float:
        return float(self._tuning.warm * (self._tuning.hot / self._tuning.warm) ** self._rng.random())

    def _parameters(
        self, problem: Problem, most_moves: int, ships: int, temperature: float, with_ants: bool
    ) -> ColonyParameters:
        tuning, deliveries = self._tuning, len(problem.deliveries)
        work = min(most_moves, max(tuning.colony_work(deliveries), first_plan_work(deliveries)))
        # A move takes longer the more stops there are to try.
        moves = work * min(deliveries, tuning.whole_up_to) // deliveries
        ants = tuning.ants if tuning.tabu_search else max(1, int(work / (_MOVES_AN_ANT_STEP * deliveries)))
        stops = deliveries / max(1, _fewest_ships_of(problem))
        control = np.zeros(1, CONTROL)
        _set(
            control,
            ants=ants if with_ants else 0,
            keep_start=not with_ants,
            moves=moves if tuning.tabu_search else 0,
            fewest_ships=ships,
            most_removed=np.clip(stops, tuning.most_removed, 1.5 * tuning.most_removed),
            tenure=round(tuning.tenure * deliveries),
            return_tenure=round(tuning.return_tenure * deliveries),
            first_temperature=temperature,
            last_temperature=tuning.cold,
            overload_penalty=tuning.overload_penalty if tuning.tabu_search else HARD_PENALTY,
            valid_share=tuning.valid_share,
            squeeze_share=tuning.squeeze_share,
            least_pheromone=tuning.least_pheromone,
            greed=tuning.greed,
            redraw=tuning.redraw,
        )
        return ColonyParameters(control, work)


def _set(control: Records, **settings: float) -> None:
    for name, value in settings.items():
        control[name] = value


def _surcharge(problem: Problem) -> float:
    """So much that a colony overloads a ship rather than send another."""
    return float(1e3 * problem.rules["dispatch"][0])


def _fewest_ships_of(problem: Problem) -> int:
    return fewest_ships(problem.deliveries, problem.classes["capacity"].max(), problem.rules["gamma"][0])


class Walk(NamedTuple):
    """Where a walk stands: routes that may be overloaded, and its penalty on overload."""

    routes: list[SearchRoute]
    overload_penalty: float


class LongWalks:
    """A few walks that cool slowly over many colonies. `progress()` runs from 0 to 1 over their `moves`."""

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
            return Walk(best, self._tuning.overload_penalty)
        return self._waiting.popleft() if self._waiting else None

    def give_back(self, walk: Walk) -> None:
        self._waiting.append(walk)

    def go_on_from(self, routes: list[SearchRoute]) -> None:
        """One walk leaves its own routes for better ones that were found elsewhere."""
        if self._waiting:
            self._waiting[0] = self._waiting[0]._replace(routes=routes)
